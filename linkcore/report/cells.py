"""The map's cells as squares with their results, for a GIS or a notebook."""

import geopandas as gpd
import pandas as pd
import shapely

from linkcore.geo.territory import provinces
from linkcore.network.connections import lost_hours
from linkcore.network.service_map import ServiceMap


def cell_frame(field: ServiceMap) -> gpd.GeoDataFrame:
    """`area_km2` is the part of a cell that lies in the territory, and `province` the one that holds most of it."""
    grid, cells = field.grid, field.cells
    names = pd.array([area.name for area in provinces(cells.scenario.territory)], dtype="str")
    pieces_km2, every = pd.Series(grid.piece_km2).groupby(grid.piece_cell), pd.RangeIndex(len(grid.row))
    table = {
        "lat_deg": grid.lat_deg,
        "lon_deg": grid.lon_deg,
        "province": pd.Series(names[grid.piece_province[pieces_km2.idxmax()]], pieces_km2.size().index),
        "area_km2": pieces_km2.sum(),
        "coverage": cells.coverage,
        "on_target": cells.on_target,
        "margin_db": cells.margin_db,
        "availability_pct": cells.availability_pct,
        "outage_hours": lost_hours(cells.availability_pct),
        "cut_off_hours": lost_hours(cells.working_pct),
        "limiting_leg": cells.limiting_leg,
        "elevation_deg": cells.elevation_deg,
        "reason": cells.reason,
    }
    half = grid.step_deg / 2
    # Rounded, so that neighbours share their edges exactly and a GIS can dissolve them.
    sides = ((centre + step).round(9) for step in (-half, half) for centre in (grid.lon_deg, grid.lat_deg))
    return gpd.GeoDataFrame(pd.DataFrame(table, every), geometry=shapely.box(*sides), crs="EPSG:4326")
