"""Edits that put a user's boundaries into a scenario."""

from collections.abc import Sequence
from typing import Any

import shapely

from linkcore.geo.grid import quick_step_deg
from linkcore.geo.places import provinces_anew
from linkcore.io.shapes.boundaries import Boundary
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario


def rounded_wkt(shape: shapely.Geometry) -> str:
    """To a tenth of a metre, which keeps the file readable."""
    snapped = shapely.set_precision(shape, 1e-6)
    return str(shapely.to_wkt(snapped, rounding_precision=6) if not snapped.is_empty else shapely.to_wkt(shape, -1))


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
            "outline_wkt": rounded_wkt(area.outline),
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
