"""From rings as they are drawn to valid areas between −180° and 180°."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing

Area: TypeAlias = Polygon | MultiPolygon
Ring = NDArray[np.float64]

MENDED = N_("Outlines that cross themselves were mended: {places}.")
DATE_LINE = N_("Outlines that cross the date line were split there: {places}.")
POLE = N_("Outlines that circle the Earth were closed through the nearer pole: {places}.")
CLOSED = N_("Lines whose ends do not meet were closed with a straight line: {places}.")
NO_AREA = N_("Skipped, because they enclose no area: {places}.")

# Mending costs far more than in proportion to the crossings, and this many mean that the order is lost.
_MOST_CROSSINGS = 2_000
_SAMPLED_EDGES = 100
_MENDING_GRID_DEG = 1e-7
_SLIVER_WIDTH_DEG = 0.005


class Remarks:
    """What was done to which features, told once for each kind of change."""

    def __init__(self) -> None:
        self._places: dict[str, dict[str, None]] = defaultdict(dict)

    def add(self, message: str, place: str) -> None:
        self._places[message][place] = None

    def notes(self) -> list[str]:
        return [_(message).format(places=listing(list(places), most=8)) for message, places in self._places.items()]


def simple_parts(geometry: BaseGeometry | None) -> list[BaseGeometry]:
    """The points, lines and polygons in a geometry, however they are nested."""
    parts, waiting = [], [geometry]
    while waiting:
        part = waiting.pop()
        if hasattr(part, "geoms"):
            waiting += reversed(shapely.get_parts(part))
        elif part is not None and not part.is_empty:
            parts.append(part)
    return parts


def polygons_of(geometry: BaseGeometry) -> Area:
    polygons = [part for part in simple_parts(geometry) if isinstance(part, Polygon)]
    return polygons[0] if len(polygons) == 1 else MultiPolygon(polygons)


def merged(areas: Iterable[Area]) -> Area:
    areas = list(areas)
    return areas[0] if len(areas) == 1 else polygons_of(shapely.union_all(areas))


def without_holes(area: BaseGeometry) -> BaseGeometry:
    """All the ground within an area's outer lines. A point stays as it is."""
    return merged(Polygon(part.exterior) for part in shapely.get_parts(area)) if area.area else area


def is_sliver(polygon: Polygon) -> bool:
    """Whether a polygon is under about 500 m wide, and far longer than that: a slip of the pen."""
    return bool(2 * polygon.area <= polygon.length * min(_SLIVER_WIDTH_DEG, 0.02 * polygon.length))


def _is_tangled(ring: Ring) -> bool:
    edges = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    sample = edges[np.linspace(0, len(edges) - 1, min(len(edges), _SAMPLED_EDGES)).astype(int)]
    tree = shapely.STRtree(edges)
    # A few real crossings on one long edge must not be scaled up, so the busiest edges are left out.
    crossings = sorted(len(tree.query(edge, predicate="crosses")) for edge in sample)[: -len(sample) // 10]
    return sum(crossings) * len(edges) / len(sample) / 2 > _MOST_CROSSINGS


def plane_area(ring: Ring, place: str, remarks: Remarks) -> Area:
    """The valid area inside a ring, with longitude and latitude taken as flat."""
    if len(ring) < 3:
        return MultiPolygon()
    polygon = Polygon(ring)
    if polygon.is_valid:
        return polygon
    if _is_tangled(shapely.get_coordinates(polygon)):
        raise InputError(
            _("{place}: the outline crosses itself too often to be mended. Are its vertices in order?").format(
                place=place
            )
        )
    area = polygons_of(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
    if not area.is_valid:
        # Where edges all but coincide, the crossings that mending adds are rounded onto other edges.
        area = polygons_of(shapely.set_precision(shapely.make_valid(area), _MENDING_GRID_DEG))
    if not area.is_empty:
        remarks.add(MENDED, place)
    return area


def wrapped(area: Area, place: str, remarks: Remarks) -> Area:
    """An area whose longitudes run past ±180°, cut there and brought back."""
    if area.is_empty:
        return area
    west, _south, east, _north = area.bounds
    if west >= -180 and east <= 180:
        return area
    if east - west > 720:
        raise InputError(_("{place}: the outline goes round the Earth more than once.").format(place=place))
    turns = range(math.floor((west + 180) / 360), math.ceil((east + 180) / 360))
    if len(turns) > 1:
        remarks.add(DATE_LINE, place)
    world = shapely.box(-180, -90, 180, 90)
    # The shift rounds coordinates, which can make a nearly touching ring touch.
    return merged(polygons_of(shapely.make_valid(translate(area, -360 * turn)) & world) for turn in turns)


def ring_area(ring: Ring, place: str, remarks: Remarks) -> Area:
    """The area inside a ring of (lon, lat). An edge takes the shorter way round the Earth."""
    ring = np.vstack([ring, ring[:1]])
    lon_deg, steps = ring[:, 0], np.diff(ring, axis=0)
    jumps = np.abs(steps[:, 0]) > 180
    on_date_line = np.abs(lon_deg) == 180
    # A ring that follows the edge of the map has been cut already, so its long edges are meant.
    follows_edge = (on_date_line[1:] & (steps[:, 0] == 0) & (steps[:, 1] != 0)).any()
    if jumps.any() and not (follows_edge and (on_date_line[1:] | on_date_line[:-1])[jumps].all()):
        turns = np.concatenate([[0], np.cumsum(np.where(jumps, -np.round(steps[:, 0] / 360), 0))])
        ring[:, 0] += 360 * turns
        if turns[-1]:
            pole_deg = math.copysign(90, ring[:, 1].mean())
            ring = np.vstack([ring, [ring[-1, 0], pole_deg], [ring[0, 0], pole_deg]])
            remarks.add(POLE, place)
    return wrapped(plane_area(ring, place, remarks), place, remarks)


def polygon_area(polygon: Polygon, place: str, remarks: Remarks) -> Area:
    west, _south, east, _north = polygon.bounds
    if west >= -180 and east <= 180 and east - west <= 180 and polygon.is_valid:
        return polygon
    shell, *holes = (ring_area(shapely.get_coordinates(ring), place, remarks) for ring in shapely.get_rings(polygon))
    # Some writers list the separate parts of an area as if they were its holes.
    strays = [hole for hole in holes if not hole.is_empty and not (hole & shell).area]
    if strays or not all(shell.covers(hole) for hole in holes if not hole.is_empty):
        remarks.add(MENDED, place)
    return merged([polygons_of(shell - shapely.union_all(holes)), *strays]) if holes else shell


def nested(areas: Sequence[Area]) -> Area:
    """The area bounded by closed lines: a line inside another is a hole, and a line inside a hole is an island."""
    # A line that is drawn twice must not cancel itself.
    unique = list({area.simplify(0).normalize().wkb: area for area in areas if not area.is_empty}.values())
    if len(unique) < 2:
        return merged(unique)
    tree = shapely.STRtree(unique)
    by_depth = defaultdict(list)
    for area in unique:
        by_depth[sum(unique[n].area > area.area for n in tree.query(area, predicate="covered_by"))].append(area)
    result = MultiPolygon()
    for depth, layer in sorted(by_depth.items()):
        result = result - merged(layer) if depth % 2 else result | merged(layer)
    return polygons_of(result)
