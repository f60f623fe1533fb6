"""Coverage and service by province, in true area and in people."""

import numpy as np
import pandas as pd
import shapely

from linkcore.arrays import Array
from linkcore.geo.distance import covers, distance_outside_km
from linkcore.geo.grid import grid_of
from linkcore.geo.territory import province_at, provinces
from linkcore.link.geometry import look_angles
from linkcore.network.beams import zone_outlines
from linkcore.network.service_map import ServiceMap, service_map
from linkcore.network.subjects import subject_ids
from linkcore.network.tables import site_table
from linkcore.network.verdict import is_connected
from linkcore.scenario.base import outline
from linkcore.scenario.model import Scenario


def _table(scenario: Scenario, shares_pct: dict[str, Array]) -> pd.DataFrame:
    """People are taken as spread evenly over their province, so a share of its area is a share of them."""
    grid, areas = grid_of(scenario.territory), provinces(scenario.territory)
    table = pd.DataFrame(
        {
            "province": [area.name for area in areas],
            "area_km2": np.bincount(grid.piece_province, grid.piece_km2, len(areas)),
            "population": np.array([area.population for area in areas], dtype=float),
        }
    )
    for name, share_pct in shares_pct.items():
        table[f"{name}_pct"], table[f"{name}_people"] = share_pct, table["population"] * share_pct / 100
    return table


def _by_cells_pct(scenario: Scenario, holds: Array) -> Array:
    grid, count = grid_of(scenario.territory), len(provinces(scenario.territory))
    whole_km2 = np.bincount(grid.piece_province, grid.piece_km2, count)
    return (
        100
        * np.bincount(grid.piece_province, grid.piece_km2 * holds[grid.piece_cell], count)
        / np.maximum(whole_km2, 1e-12)
    )


def _equal_area(shape: shapely.Geometry) -> float:
    """Area on a cylindrical equal-area projection, in arbitrary units."""
    dense = shapely.segmentize(shape, 0.1)
    return float(shapely.transform(dense, lambda x, y: (x, np.sin(np.radians(y))), interleaved=False).area)


def zone_by_province(scenario: Scenario, zone_id: str) -> pd.DataFrame:
    """How much of each province a zone covers.

    `inside` is cut exactly along the outline. `covered` adds the edge, cell by cell.
    """
    grid, wkt = grid_of(scenario.territory), zone_outlines(scenario)[zone_id][1]
    seen = look_angles(grid.lat_deg, grid.lon_deg, scenario.satellite.lon_deg).elevation_deg > 0
    if seen.all():
        shapes = [area.outline for area in provinces(scenario.territory)]
        inside_pct = np.array(
            [100 * _equal_area(shape.intersection(outline(wkt))) / _equal_area(shape) for shape in shapes]
        )
    else:
        inside_pct = _by_cells_pct(scenario, seen & covers(outline(wkt), grid.lat_deg, grid.lon_deg))
    inside_pct = np.minimum(inside_pct.round(4), 100)
    near = distance_outside_km(wkt, grid.lat_deg, grid.lon_deg) <= scenario.conditions.edge_km
    return _table(
        scenario, {"covered": np.maximum(_by_cells_pct(scenario, seen & near), inside_pct), "inside": inside_pct}
    )


def service_by_province(field: ServiceMap, sites: pd.DataFrame | None = None) -> pd.DataFrame:
    """How much of each province a connection serves.

    `covered` is where there is a link at all, and `on_target` where the standard terminal meets its target.

    Given a site table, it also counts the sites that take the connection in each province, and those connected.
    """
    scenario, holds = field.cells.scenario, {"covered": field.cells.served, "on_target": field.cells.on_target}
    table = _table(scenario, {name: _by_cells_pct(scenario, cells) for name, cells in holds.items()})
    if sites is None:
        return table
    where = pd.Series(
        province_at(scenario.territory, sites["lat_deg"].to_numpy(), sites["lon_deg"].to_numpy()), sites.index
    )
    first = ~table["province"].duplicated()  # areas of one name must not count the same sites twice
    for name, counted in (("planned_sites", sites["planned"]), ("connected_sites", is_connected(sites))):
        table[name] = table["province"].map(where[counted].value_counts()).fillna(0).astype(int) * first
    return table


def national(table: pd.DataFrame) -> pd.Series:
    """The totals of a table by province. People are counted only if every province has a population."""
    totals = table.drop(columns="province").sum(skipna=False)
    for name in table.filter(regex="_pct$"):
        totals[name] = np.average(table[name], weights=table["area_km2"])
    return totals


def everything_by_province(scenario: Scenario) -> pd.DataFrame:
    """A row a province for every connection and service, and then for every zone."""
    services = [
        service_by_province(service_map(scenario, key), site_table(scenario, key)).assign(service=key)
        for key in subject_ids(scenario)
    ]
    zones = [zone_by_province(scenario, key).assign(zone=key) for key in zone_outlines(scenario)]
    table = pd.concat(services + zones, ignore_index=True)
    return table[sorted(table.columns, key=lambda name: name not in ("service", "zone"))]
