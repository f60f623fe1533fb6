"""The ground that a scenario plans for: its provinces, its places and the countries around it."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import shapely

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array
from linkcore.geo.distance import covers
from linkcore.resources import DATA_DIR
from linkcore.scenario.base import outline
from linkcore.scenario.countries import country_outlines, named_outlines
from linkcore.scenario.ground import StudyRain, Territory, census_years
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import spelling

# Outlines are coarse, so a coastal town can fall just off its own province.
_SHORE_DEG = 0.1
_FEW_LOST = 300  # so many points are searched for sooner than `_surroundings` is made


@dataclass(frozen=True)
class Area:
    """A province or a country: its name, its outline and perhaps its population."""

    name: str
    outline: shapely.Geometry
    population: float | None = None


def bundled_rows(territory: Territory, name: str) -> list[dict[str, str]]:
    """A table that comes with a bundled territory; empty for any other."""
    if territory.bundled is None:
        return []
    with (DATA_DIR / "territories" / territory.bundled / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def census_year(territory: Territory) -> int | None:
    """The year of the bundled census that gives the people; None where the provinces are the user's own."""
    if territory.provinces or territory.bundled is None:
        return None
    return territory.census_year or census_years(territory.bundled)[-1]


@lru_cache(maxsize=8)
def provinces(territory: Territory) -> tuple[Area, ...]:
    """The territory's own provinces, or else the bundled ones with the people of their census."""
    if territory.country and not territory.provinces:  # no provinces are bundled for it, so it is its own only one
        return (Area(territory.name, country_outlines()[territory.country]),)
    if territory.provinces or territory.bundled is None:
        return tuple(Area(p.name, outline(p.outline_wkt), p.population) for p in territory.provinces.values())
    people: dict[str, float] = defaultdict(float)
    for row in bundled_rows(territory, f"census_{census_year(territory)}.csv"):
        people[row.get("drawn_in", row["province"])] += float(row["population"])  # a newer province has no outline
    features = named_outlines(DATA_DIR / "territories" / territory.bundled / "provinces.geojson")
    return tuple(Area(name, polygon, people[name]) for name, polygon in features)


@lru_cache(maxsize=8)
def border(territory: Territory) -> shapely.Geometry:
    """The outline of all the provinces together."""
    return shapely.union_all([province.outline for province in provinces(territory)])


@cache
def countries() -> tuple[Area, ...]:
    """The countries that the base map draws."""
    return tuple(Area(name, polygon) for name, polygon in country_outlines().items())


@lru_cache(maxsize=8)
def _surroundings(territory: Territory) -> shapely.Geometry:
    """A rough shape that holds every point near a province, and spares the others the slow search for the nearest."""
    rough = shapely.simplify([area.outline for area in provinces(territory)], _SHORE_DEG / 2)
    return shapely.union_all(shapely.buffer(rough, 2 * _SHORE_DEG, quad_segs=2))


def province_at(territory: Territory, lat_deg: Array, lon_deg: Array) -> Array:
    """The name of each point's province, or of one within about 10 km; otherwise empty."""
    names = np.array([*(area.name for area in provinces(territory)), ""], dtype=object)
    return names[_province_numbers(territory, np.asarray(lat_deg, float), np.asarray(lon_deg, float))]


@cached_on_arrays(megabytes=4)
def _province_numbers(territory: Territory, lat_deg: Array, lon_deg: Array) -> Array:
    areas, found = provinces(territory), np.full(len(lat_deg), -1, np.int32)
    for index, area in enumerate(areas):
        found[(found < 0) & covers(area.outline, lat_deg, lon_deg)] = index
    lost = np.flatnonzero(found < 0)
    if len(lost) > _FEW_LOST:
        lost = lost[covers(_surroundings(territory), lat_deg[lost], lon_deg[lost])]
    if lost.size:
        tree = shapely.STRtree([area.outline for area in areas])
        point, nearest = tree.query_nearest(shapely.points(lon_deg[lost], lat_deg[lost]), max_distance=_SHORE_DEG)
        found[lost[point]] = nearest
    return found


def is_among(province: str, names: Iterable[str]) -> bool:
    return spelling(province) in map(spelling, names)


def region_of(scenario: Scenario, province: str) -> str | None:
    """The id of the region that holds a province, if any."""
    return next((key for key, region in scenario.regions.items() if is_among(province, region.provinces)), None)


def study_rain_of(scenario: Scenario, province: str) -> StudyRain | None:
    """The study's own rain for a province, if it gives any."""
    return next((rain for rain in scenario.study_rain.values() if is_among(province, [rain.province])), None)
