"""The fibre that a plan holds, and the way from each site to where it can be joined."""

from collections import Counter
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.geo.distance import WGS84, distance_km
from linkcore.geo.territory import border, countries
from linkcore.i18n import _
from linkcore.imports import import_turn
from linkcore.io.shapes.fibre import FibreFile
from linkcore.link.geometry import earth_fixed_km
from linkcore.scenario.lines import routes
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Programme

NO_FIBRE = dict.fromkeys(
    f"programme.fibre_{name}" for name in ("lat_deg", "lon_deg", "routes_wkt", "anywhere", "set_aside")
)
_DECIMALS = 6  # of a degree: 0.1 m
_DETAIL_DEG = 1e-5  # a route is kept to about 1 m
_PIECE_DEG = 0.1  # so short a piece is as straight on Mercator's map as in degrees
_NEAR_DEG = 1.0
_OFFSHORE_DEG = 0.05  # the coast is coarsely drawn
_ALONG_A_ROUTE = np.linspace(0.05, 0.95, 10)


def routes_of(programme: Programme) -> list[shapely.LineString]:
    return list(shapely.get_parts(routes(programme.fibre_routes_wkt))) if programme.fibre_routes_wkt else []


def route_length_km(programme: Programme) -> float:
    return float(sum(map(WGS84.geometry_length, routes_of(programme)))) / 1000


@lru_cache(maxsize=4)
def _is_undersea(routes_wkt: str) -> Array:
    """For each route, whether most of it lies at sea. Files seldom say so, and only its landings can be joined."""
    lines = shapely.get_parts(routes(routes_wkt))
    points = shapely.line_interpolate_point(lines[:, None], _ALONG_A_ROUTE, normalized=True).ravel()
    outlines, at_sea = [country.outline for country in countries()], np.ones(len(points), bool)
    at_sea[shapely.STRtree(points).query(outlines, "dwithin", _OFFSHORE_DEG)[1]] = False
    return np.asarray(at_sea.reshape(len(lines), -1).mean(axis=1) > 0.5)


def undersea_km(programme: Programme) -> float:
    wkt = programme.fibre_routes_wkt
    return (
        float(sum(map(WGS84.geometry_length, shapely.get_parts(routes(wkt))[_is_undersea(wkt)]))) / 1000 if wkt else 0
    )


def is_joined_anywhere(programme: Programme) -> bool:
    wkt = programme.fibre_routes_wkt
    return bool(programme.fibre_anywhere and wkt and not _is_undersea(wkt).all())


def can_be_joined(programme: Programme) -> bool:
    """Routes alone cannot: a line may end where its draughtsman stopped, so its ends are not taken for nodes."""
    return bool(programme.fibre_lat_deg) or is_joined_anywhere(programme)


def loading_fibre(scenario: Scenario, file: FibreFile, *, adding: bool = False) -> dict[str, Any]:
    """The edit that gives a plan this fibre, in place of its own unless `adding`. What is given twice counts once."""
    programme, home = scenario.programme, border(scenario.territory)
    nodes = list(zip(programme.fibre_lon_deg, programme.fibre_lat_deg, strict=True)) if adding else []
    lines = routes_of(programme) if adding else []
    held_count = len(nodes) + len(lines)
    if not shapely.dwithin([shapely.MultiPoint(file.nodes), *file.routes], home, _NEAR_DEG).any():
        message = _("None of this fibre lies in or near {territory}. Are latitude and longitude swapped?")
        raise InputError(message.format(territory=scenario.territory.name))
    nodes += [(round(lon_deg, _DECIMALS), round(lat_deg, _DECIMALS)) for lon_deg, lat_deg in file.nodes]
    simpler = shapely.simplify(np.array(file.routes, object), _DETAIL_DEG)
    lines += list(shapely.transform(simpler, lambda xy: xy.round(_DECIMALS)))
    nodes, lines = list(dict.fromkeys(nodes)), [line for line in dict.fromkeys(lines) if line.length]
    set_aside = Counter[str](dict(programme.fibre_set_aside or {}) if adding else {})
    if len(nodes) + len(lines) > held_count:
        set_aside.update(objection.cause for objection in file.set_aside)
    return {
        "programme.fibre_set_aside": dict(+set_aside) or None,
        "programme.fibre_lon_deg": [float(lon_deg) for lon_deg, _lat_deg in nodes],
        "programme.fibre_lat_deg": [float(lat_deg) for _lon_deg, lat_deg in nodes],
        "programme.fibre_routes_wkt": shapely.to_wkt(shapely.MultiLineString(lines), _DECIMALS) if lines else None,
        **({} if lines else {"programme.fibre_anywhere": None}),
    }


def _to_nodes_km(programme: Programme, lat_deg: Array, lon_deg: Array) -> Array:
    with import_turn:
        from scipy.spatial import KDTree

    node_lat_deg, node_lon_deg = np.array(programme.fibre_lat_deg), np.array(programme.fibre_lon_deg)
    tree = KDTree(np.column_stack(earth_fixed_km(node_lat_deg, node_lon_deg)))
    nearest = tree.query(np.column_stack(earth_fixed_km(lat_deg, lon_deg)))[1]
    return distance_km(lat_deg, lon_deg, node_lat_deg[nearest], node_lon_deg[nearest])


def _mercator(lat_deg: Array, lon_deg: Array) -> Array:
    """It keeps angles, so the foot of a perpendicular on it is the nearest point on the ground."""
    return np.column_stack([np.radians(lon_deg), np.arcsinh(np.tan(np.radians(np.clip(lat_deg, -89.9, 89.9))))])


@lru_cache(maxsize=4)
def _pieces(routes_wkt: str) -> shapely.STRtree:
    lines = shapely.segmentize(shapely.get_parts(routes(routes_wkt))[~_is_undersea(routes_wkt)], _PIECE_DEG)
    xy, line = shapely.get_coordinates(lines, return_index=True)
    points = _mercator(xy[:, 1], xy[:, 0])
    return shapely.STRtree(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]))


def _to_routes_km(routes_wkt: str, lat_deg: Array, lon_deg: Array) -> Array:
    pieces, sites = _pieces(routes_wkt), shapely.points(_mercator(lat_deg, lon_deg))
    x, y = shapely.get_coordinates(shapely.shortest_line(sites, pieces.geometries[pieces.nearest(sites)]))[1::2].T
    return distance_km(lat_deg, lon_deg, np.degrees(np.arctan(np.sinh(y))), np.degrees(x))


def fibre_needed_km(programme: Programme, lat_deg: Array, lon_deg: Array) -> Array:
    """The fibre to lay from each site to the nearest place where it can be joined. Infinite if there is none."""
    straight_km = np.full(len(lat_deg), np.inf)
    if len(lat_deg) and programme.fibre_lat_deg:
        straight_km = _to_nodes_km(programme, lat_deg, lon_deg)
    if len(lat_deg) and is_joined_anywhere(programme):
        straight_km = np.minimum(straight_km, _to_routes_km(str(programme.fibre_routes_wkt), lat_deg, lon_deg))
    return np.asarray((programme.route_factor * straight_km).round(2))
