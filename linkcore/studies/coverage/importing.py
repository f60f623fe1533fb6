"""Edits that put a user's footprints and boundaries into a scenario."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from linkcore.geo.distance import covers, distance_outside_km
from linkcore.geo.grid import quick_step_deg
from linkcore.geo.places import provinces_anew
from linkcore.geo.territory import border
from linkcore.io.shapes.boundaries import Boundary
from linkcore.io.shapes.reading import Contour
from linkcore.network.beams import Quantity
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario


def _wkt(shape: shapely.Geometry) -> str:
    """To a tenth of a metre, which keeps the file readable."""
    snapped = shapely.set_precision(shape, 1e-6)
    return str(shapely.to_wkt(snapped, rounding_precision=6) if not snapped.is_empty else shapely.to_wkt(shape, -1))


def using_contours(
    scenario: Scenario, beam_id: str, quantity: Quantity, contours: Sequence[Contour], peak_db: float, source: str
) -> dict[str, Any]:
    """The edit that makes contours a beam's EIRP or G/T. Its zones and spots keep only the other.

    `peak_db` is added to every level: 0 for absolute levels.
    """
    other = "gt_dbk" if quantity == "eirp_dbw" else "eirp_dbw"
    changes: dict[str, Any] = {}
    for table in ("zones", "spots"):
        for key, entry in getattr(scenario, table).items():
            if entry.beam != beam_id:
                continue
            if getattr(entry, other) is None:
                changes[f"{table}.{key}"] = None
            else:
                changes |= {f"{table}.{key}.{name}": None for name in (quantity, quantity.replace("_", "_max_"))}
    taken = {key for table in ("zones", "spots") for key in getattr(scenario, table) if f"{table}.{key}" not in changes}
    for contour in contours:
        level_db = round(contour.level_db + peak_db, 6)
        name = f"{beam_id[:30]} {quantity.partition('_')[0]} " + f"{level_db:g}".replace("-", "m").replace(".", "p")
        taken.add(zone_id := new_id(name, taken))
        changes[f"zones.{zone_id}"] = {
            "beam": beam_id,
            "area": source[:200],
            quantity: level_db,
            "outline_wkt": _wkt(contour.outline),
        }
    return changes


def fall_off_db_per_100km(contours: Sequence[Contour], territory: Territory) -> float | None:
    """How steeply the footprint falls from each contour to the next, near the territory: nine in ten points fall less.

    A beam's level falls from each contour at the scenario's slope. If that is gentler than this, a contour
    lifts the level outside the next one above what the file says.
    """
    slopes: list[float] = []
    near = shapely.box(*border(territory).bounds).buffer(1)
    for higher, lower in pairwise(contours):
        lon, lat = shapely.get_coordinates(shapely.segmentize(lower.outline, 0.25)).T
        here = np.flatnonzero(covers(near, lat, lon))
        here = here[:: len(here) // 500 + 1]
        apart_km = distance_outside_km(_wkt(higher.outline), lat[here], lon[here])
        slopes += (100 * (higher.level_db - lower.level_db) / apart_km[apart_km > 1]).tolist()
    return float(np.percentile(slopes, 90)) if slopes else None


def using_territory(scenario: Scenario, territory: Territory | dict[str, Any]) -> dict[str, Any]:
    """Another territory, with each site given the province in which it then stands."""
    changes = {"territory": territory}
    return changes | provinces_anew(edited(scenario, changes, name_paths=False), scenario.sites)


def using_boundaries(scenario: Scenario, boundaries: Sequence[Boundary], name: str, source: str) -> dict[str, Any]:
    own: dict[str, Any] = {}
    for area in boundaries:
        own[new_id(area.name, own)] = {
            "name": area.name[:500],
            "population": area.population,
            "outline_wkt": _wkt(area.outline),
        }
    whole = shapely.GeometryCollection([area.outline for area in boundaries])
    territory = {
        "name": name,
        "bundled": scenario.territory.bundled,  # its place names still serve
        "population_source": source[:200],
        "grid_step_deg": quick_step_deg(whole),
        "provinces": own,
    }
    return using_territory(scenario, territory)


def overlap_pct(boundaries: Sequence[Boundary]) -> float:
    """The share of the boundaries' area that is counted more than once."""
    shapes = [area.outline for area in boundaries]
    return float(100 * (1 - shapely.union_all(shapes).area / shapely.area(shapes).sum()))
