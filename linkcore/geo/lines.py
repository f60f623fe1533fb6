"""Lines on the ground, indexed so that the nearest point on them is found quickly."""

from collections.abc import Sequence

import numpy as np
import shapely

from linkcore.arrays import Array
from linkcore.imports import import_turn
from linkcore.link.geometry import earth_fixed_km

# Edges are straight in longitude and latitude. Chords this short follow them to a few metres.
CHORD_DEG = 0.1
_MEAN_RADIUS_KM = 6371.0


def in_space_km(lat_deg: Array, lon_deg: Array) -> Array:
    """A row of Earth-centred x, y and z for each point."""
    return np.column_stack(earth_fixed_km(lat_deg, lon_deg))


def over_ground_km(straight_km: Array) -> Array:
    """The distance over the ground between points so far apart in a straight line; within 0.1 km up to 3,000 km."""
    return 2 * _MEAN_RADIUS_KM * np.arcsin(np.minimum(straight_km / (2 * _MEAN_RADIUS_KM), 1))


def chords_of(rings: Sequence[shapely.Geometry] | Array) -> Array:
    """Rings as short chords, in their order. The axes are chord, end, and longitude or latitude."""
    points, ring = shapely.get_coordinates(shapely.segmentize(rings, CHORD_DEG), return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]


class Lines:
    """Some chords, as `chords_of` gives them. Any may be left out."""

    def __init__(self, chords_deg: Array) -> None:
        with import_turn:
            from scipy.spatial import KDTree

        # Each run of chords becomes a run of vertices, so that a vertex knows the chord on either side of it.
        last = np.append((chords_deg[:-1, 1] != chords_deg[1:, 0]).any(axis=1), True)
        self.vertices_deg = np.insert(chords_deg[:, 0], np.flatnonzero(last) + 1, chords_deg[last, 1], axis=0)
        self.vertices_km = in_space_km(self.vertices_deg[:, 1], self.vertices_deg[:, 0])
        ends = np.flatnonzero(last) + np.arange(1, last.sum() + 1)
        starts, count = np.append(0, ends[:-1] + 1), len(self.vertices_deg)
        closed = (self.vertices_deg[starts] == self.vertices_deg[ends]).all(axis=1)
        self._next, self._previous = np.arange(1, count + 1), np.arange(-1, count - 1)
        self._next[ends] = np.where(closed, starts + 1, ends)
        self._previous[starts] = np.where(closed, ends - 1, starts)
        self._tree = KDTree(self.vertices_km, leafsize=32, compact_nodes=False)

    def _nearest(self, points_km: Array) -> tuple[Array, Array, Array, Array]:
        """The distance, the two ends of the nearest chord, and how far along it the nearest point lies."""
        first = self._tree.query(points_km)[1]
        start_km = self.vertices_km[first]
        offset_km, found = points_km - start_km, []
        for second in (self._next[first], self._previous[first]):
            step_km = self.vertices_km[second] - start_km
            along = np.einsum("ij,ij->i", offset_km, step_km) / (np.einsum("ij,ij->i", step_km, step_km) + 1e-18)
            gap_km = offset_km - (along := np.clip(along, 0, 1))[:, None] * step_km
            found.append((np.einsum("ij,ij->i", gap_km, gap_km), second, along))
        gap_km2, second, along = (np.where(found[0][0] <= found[1][0], *pair) for pair in zip(*found, strict=True))
        return over_ground_km(np.sqrt(gap_km2)), first, second, along

    def distance_km(self, points_km: Array) -> Array:
        """From each point, as `in_space_km` gives it, to the nearest line."""
        return self._nearest(points_km)[0]

    def distance_and_value(self, points_km: Array, values: Array) -> tuple[Array, Array]:
        """The same distance, and what a value, or a row of values, for each vertex comes to at the nearest point."""
        distance_km, first, second, along = self._nearest(points_km)
        return distance_km, values[first] + (along * (values[second] - values[first]).T).T
