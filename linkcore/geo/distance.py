"""Distances on the WGS-84 ellipsoid, between points and to outlines."""

import threading
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np
import shapely
from pyproj import Geod

from linkcore.arrays import Array, Values
from linkcore.imports import import_turn
from linkcore.link.geometry import earth_fixed_km, geodetic_deg
from linkcore.scenario.base import outline

WGS84 = Geod(ellps="WGS84")

# Edges are straight in longitude and latitude. Chords this short follow them to a few metres.
_CHORD_DEG = 0.1
_CANDIDATES = 4
_MEAN_RADIUS_KM = 6371.0
_ROUND_EARTH_KM = 400.0  # up to here, the arc over a chord on a sphere is within 1 m of the geodesic
_CELLS = 120  # each way, in the grid that spares most points the search for whether they are inside
_BATCH = 20_000
_MOST_PAIRS = 3_000_000
_CACHED_PAIRS = 60_000  # few enough to stay in the processor's cache

# GEOS builds a prepared geometry's index on first use, which two sessions must not do at once.
_geos = threading.Lock()


def distance_km(lat1_deg: Values, lon1_deg: Values, lat2_deg: Values, lon2_deg: Values) -> Array:
    """The length of the geodesic between two points. Arguments broadcast."""
    lon1, lat1, lon2, lat2 = np.broadcast_arrays(lon1_deg, lat1_deg, lon2_deg, lat2_deg)
    flat = [np.array(part, dtype=float).ravel() for part in (lon1, lat1, lon2, lat2)]
    ends: list[Any] = [part if part.size > 1 else part.tolist() for part in flat]  # pyproj warns of a one-element array
    metres = WGS84.inv(*ends)[2]
    return np.reshape(metres, lon1.shape) / 1000


def straight_km(lat1_deg: Values, lon1_deg: Values, lat2_deg: Values, lon2_deg: Values) -> Array:
    """The straight line between two points. It is quicker than the geodesic, and 1 m shorter at 100 km."""
    here, there = earth_fixed_km(lat1_deg, lon1_deg), earth_fixed_km(lat2_deg, lon2_deg)
    return np.sqrt(sum((a - b) ** 2 for a, b in zip(here, there, strict=True)))


def covers(shape: shapely.Geometry, lat_deg: Values, lon_deg: Values) -> Array:
    """Whether points lie in a shape or on its outline."""
    with _geos:
        shapely.prepare(shape)
        return np.asarray(shapely.intersects_xy(shape, lon_deg, lat_deg))


@dataclass(frozen=True)
class _Chords:
    start_km: Array
    step_km: Array

    @cached_property
    def _middles_km(self) -> Array:
        return self.start_km + self.step_km / 2

    @cached_property
    def _tree(self) -> Any:
        with import_turn:
            from scipy.spatial import KDTree

        return KDTree(self._middles_km, leafsize=64, compact_nodes=False)

    def nearest(self, points_km: Array) -> Array:
        """For each point, the few chords whose middles are nearest."""
        count, middles_km = min(_CANDIDATES, len(self.start_km)), self._middles_km
        if len(points_km) * len(middles_km) > _MOST_PAIRS:
            return self._tree.query(points_km, k=list(range(1, count + 1)))[1]
        # Trying every pair is quicker than importing the tree, and is all that the first page needs.
        near = np.empty((count, len(points_km)), np.intp)
        # Counted from the outline's centre, 32 bits are enough to rank the chords.
        centre_km, rows = middles_km.mean(axis=0), _CACHED_PAIRS // len(middles_km) + 1
        middles_km = middles_km - centre_km
        weights = np.vstack([-middles_km.T, (middles_km**2).sum(axis=1) / 2], dtype=np.float32)
        points = np.hstack([points_km - centre_km, np.ones((len(points_km), 1))], dtype=np.float32)
        row_starts = np.arange(rows) * len(middles_km)
        for first in range(0, len(points), rows):
            farness = points[first : first + rows] @ weights  # half the squared distance, less a constant for each row
            starts, (*earlier, last) = row_starts[: len(farness)], near[:, first : first + rows]
            for found in earlier:
                farness.put(starts + farness.argmin(axis=1, out=found), np.inf)
            farness.argmin(axis=1, out=last)
        return near.T


@lru_cache(maxsize=64)
def _chords(wkt: str) -> _Chords | None:
    rings = shapely.get_rings(shapely.get_parts(shapely.segmentize(outline(wkt), _CHORD_DEG)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    first, second = points[:-1], points[1:]
    # Where a zone was cut in two at the date line, or closed along a pole, the cut is no edge.
    cut = ((np.abs(first) == (180, 90)) & (first == second)).any(axis=1)
    keep = (ring[:-1] == ring[1:]) & ~cut
    if not keep.any():
        return None
    start_km, end_km = (np.column_stack(earth_fixed_km(ends[keep, 1], ends[keep, 0])) for ends in (first, second))
    return _Chords(start_km, end_km - start_km)


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...i,...i->...", first, second))


def distance_to_outline_km(wkt: str, lat_deg: Array, lon_deg: Array) -> Array:
    """The distance from each point to a shape's nearest edge, whichever side the point is on."""
    chords = _chords(wkt)
    if chords is None:  # the whole Earth
        return np.full(lat_deg.shape, np.inf)
    found_km = np.empty(lat_deg.shape)
    for first in range(0, len(lat_deg), _BATCH):
        batch = slice(first, first + _BATCH)
        here_km = np.column_stack(earth_fixed_km(lat_deg[batch], lon_deg[batch]))
        near = chords.nearest(here_km)
        offset_km, step_km = here_km[:, None] - chords.start_km.take(near, 0), chords.step_km.take(near, 0)
        along = np.clip(_dot(offset_km, step_km) / np.maximum(_dot(step_km, step_km), 1e-18), 0, 1)
        gap_km = offset_km - along[..., None] * step_km
        gap_km = gap_km[np.arange(len(near)), _dot(gap_km, gap_km).argmin(axis=1)]
        chord_km = np.sqrt(_dot(gap_km, gap_km))
        arc_km, far = chord_km + chord_km**3 / (24 * _MEAN_RADIUS_KM**2), chord_km > _ROUND_EARTH_KM
        if far.any():
            foot_deg = geodetic_deg(*(here_km - gap_km)[far].T)
            arc_km[far] = distance_km(lat_deg[batch][far], lon_deg[batch][far], *foot_deg)
        found_km[batch] = arc_km
    return found_km


@lru_cache(maxsize=64)
def _cell_states(wkt: str) -> Array:
    """For each cell of a grid over a shape's bounds: 1 if it is wholly inside, 0 if outside, and -1 near an edge.

    A ring of -1 around the grid stands for everywhere else.
    """
    west, south, east, north = (shape := outline(wkt)).bounds
    lon_step, lat_step = (east - west) / _CELLS, (north - south) / _CELLS
    middles = np.arange(_CELLS) + 0.5
    states = covers(shape, south + lat_step * middles[:, None], west + lon_step * middles).astype(np.int8)
    edge = shapely.get_coordinates(shapely.segmentize(shape.boundary, min(lon_step, lat_step)))
    columns, rows = ((edge - (west, south)) / (lon_step, lat_step)).astype(np.intp).T
    for down, right in product((-1, 0, 1), repeat=2):  # between two of its points, an edge may cross a cell beside
        states[(rows + down).clip(0, _CELLS - 1), (columns + right).clip(0, _CELLS - 1)] = -1
    return np.pad(states, 1, constant_values=-1)


def _covers_many(wkt: str, lat_deg: Array, lon_deg: Array) -> Array:
    """`covers`, which in a long list is asked only of the points near an edge."""
    west, south, east, north = (shape := outline(wkt)).bounds
    is_slender = not 0.1 < (east - west) / max(north - south, 1e-9) < 10
    if lat_deg.ndim != 1 or len(lat_deg) < _CELLS**2 or is_slender:
        return covers(shape, lat_deg, lon_deg)
    rows, columns = (
        ((given - low) * (_CELLS / (high - low)) + 1).clip(0, _CELLS + 1).astype(np.intp)
        for given, low, high in ((lat_deg, south, north), (lon_deg, west, east))
    )
    states = _cell_states(wkt).take(rows * (_CELLS + 2) + columns, mode="clip")
    is_inside, near = states > 0, np.flatnonzero(states < 0)
    is_inside[near] = covers(shape, lat_deg[near], lon_deg[near])
    return is_inside


def distance_outside_km(wkt: str, lat_deg: Array, lon_deg: Array) -> Array:
    """The distance from each point to a shape; zero for a point inside."""
    outside = ~_covers_many(wkt, lat_deg, lon_deg)
    found_km = np.zeros(lat_deg.shape)
    if outside.any():
        found_km[outside] = distance_to_outline_km(wkt, lat_deg[outside], lon_deg[outside])
    return found_km


def signed_distance_km(wkt: str, lat_deg: Array, lon_deg: Array) -> Array:
    """The distance from each point to a shape's outline, positive inside and negative outside."""
    return np.where(covers(outline(wkt), lat_deg, lon_deg), 1, -1) * distance_to_outline_km(wkt, lat_deg, lon_deg)
