"""The smooth surface that a footprint's contour lines describe.

The lines cut the ground into faces. Between lines of two levels, the level is (L1 d2 + L2 d1) / (d1 + d2), where d1 and
d2 are the distances to the nearest line of each. A face within one level is a peak or a dip.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, chain

import numpy as np
import shapely
from shapely.affinity import translate

from linkcore.arrays import Array
from linkcore.geo.distance import covers
from linkcore.geo.lines import Lines, chords_of, in_space_km, over_ground_km
from linkcore.imports import import_turn
from linkcore.io.shapes import outlines
from linkcore.network.footprints.ground import edge_chords, on_map
from linkcore.scenario.base import outline
from linkcore.scenario.footprints import ContourLine, Peak

# Lines this close, about 100 m, are one line.
_SAME_LINE_DEG = 1e-3
# But for the smallest spots, lines come closer than this only where they run into the horizon. That shows no slope.
_NARROWEST_KM = 5.0
_MOST_SLOPES_A_LINE = 400
# A footprint that is traced more finely than this is followed to about 20 m, which keeps its maps quick.
_MOST_VERTICES = 30_000
_DETAIL_DEG = 2e-4


@dataclass
class _Face:
    """A connected piece of ground that no contour crosses."""

    ground: shapely.Polygon
    # The levels of the contours that the face lies inside and outside; infinite where there is no such contour.
    floor_db: float
    ceiling_db: float
    lines: dict[float, Lines]
    peaks: list[Peak] = field(default_factory=list)
    dip_slope_db_km: float | None = None

    @property
    def is_dip(self) -> bool:
        return list(self.lines) == [self.ceiling_db]

    def level_db(self, points_km: Array, assumed_db_km: float) -> Array:
        if len(self.lines) < 2 and not self.is_dip and not self.peaks:
            return np.full(len(points_km), self.floor_db)
        # The small length keeps a point on a line from dividing by zero.
        apart_km = {level_db: lines.distance_km(points_km) + 1e-9 for level_db, lines in self.lines.items()}
        if self.is_dip:
            slope_db_km = assumed_db_km if self.dip_slope_db_km is None else self.dip_slope_db_km
            return np.maximum(self.ceiling_db - slope_db_km * apart_km[self.ceiling_db], self.floor_db)
        weighted = sum(level_db / distance_km for level_db, distance_km in apart_km.items())
        weights = sum(1 / distance_km for distance_km in apart_km.values())
        found_db = np.asarray(weighted / weights)
        for peak in self.peaks:
            offset_km = points_km - in_space_km(np.array([peak.lat_deg]), np.array([peak.lon_deg]))
            weight = 1 / (over_ground_km(np.linalg.norm(offset_km, axis=1)) + 1e-9)
            top_db = min(peak.relative_db, self.ceiling_db)
            found_db = np.maximum(found_db, (weighted + weight * top_db) / (weights + weight))
        return found_db


def _in_one_piece(area: shapely.Geometry) -> shapely.Geometry:
    """An area that was cut at the date line, joined again between 0° and 360°."""
    west, east = area & shapely.box(-180, -90, 0, 90), area & shapely.box(0, -90, 180, 90)
    return outlines.polygons_of(shapely.make_valid(translate(west, 360)) | east)


def _without_slivers(area: shapely.Geometry) -> list[shapely.Polygon]:
    """Its polygons. A sliver, left where two outlines all but meet, would count as a line in mid-beam."""
    return [
        shapely.Polygon(
            part.exterior, [ring for ring in part.interiors if not outlines.is_sliver(shapely.Polygon(ring))]
        )
        for part in shapely.get_parts(outlines.polygons_of(area))
    ]


def _lies_on(chords: Array, edge: shapely.Geometry) -> Array:
    shapely.prepare(edge)
    return np.asarray(shapely.dwithin(edge, shapely.points(chords.mean(axis=1)), _SAME_LINE_DEG))


class ContouredSurface:
    """A footprint of contours, in dB from its peak."""

    def __init__(self, contours: Sequence[ContourLine], boresights: Sequence[Peak]) -> None:
        contours = sorted(contours, key=lambda line: -line.relative_db)
        areas = [outline(line.outline_wkt) for line in contours]
        if shapely.get_num_coordinates(areas).sum() > _MOST_VERTICES:
            areas = [
                outlines.polygons_of(area.simplify(_DETAIL_DEG, preserve_topology=False)) or area for area in areas
            ]
        west, _south, east, _north = shapely.total_bounds(areas)
        self._past_date_line = (west, east) == (-180, 180)
        if self._past_date_line:
            areas = [_in_one_piece(area) for area in areas]
        # Ground that reaches a level reaches every lower one, even where the file's lines cross.
        areas = [shapely.MultiPolygon(_without_slivers(area)) for area in accumulate(areas, shapely.union)]
        self._levels_db, self._areas = [line.relative_db for line in contours][::-1], areas[::-1]
        self._edges = [area.boundary for area in self._areas]
        # One contour shows no step, so nothing bounds the depth of a hole in it.
        self._ground = outlines.without_holes(self._areas[0]) if len(contours) > 1 else self._areas[0]
        self._bands = [self._faces(index) for index in range(-1, len(contours))]
        for peak in boresights:
            for face in (face for face in chain(*self._bands) if list(face.lines) == [face.floor_db]):
                if peak.relative_db > face.floor_db and covers(face.ground, peak.lat_deg, self._turned(peak.lon_deg)):
                    face.peaks.append(peak)

        chords = edge_chords(self._ground)
        self._rim = Lines(chords) if len(chords) else None
        slopes = self._slopes()
        self._rim_slope_db_km = slopes.near(self._rim.vertices_km) if slopes and self._rim else None
        for face in chain(*self._bands):
            if slopes and face.is_dip:
                face.dip_slope_db_km = float(np.median(slopes.near(face.lines[face.ceiling_db].vertices_km)))

    def _turned(self, lon_deg: Array | float) -> Array:
        return np.asarray(lon_deg) % 360 if self._past_date_line else np.asarray(lon_deg)

    def _faces(self, index: int) -> list[_Face]:
        """Those between the contour at `index` and the next higher. Index −1 gives the dips under the lowest."""
        levels_db, is_top = self._levels_db, index + 1 == len(self._levels_db)
        if index < 0 and len(levels_db) == 1:
            return []
        floor_db = levels_db[index] if index >= 0 else 2 * levels_db[0] - levels_db[1]
        ceiling_db = np.inf if is_top else levels_db[index + 1]
        band = self._areas[index] if index >= 0 else self._ground
        faces = []
        for ground in _without_slivers(band if is_top else band - self._areas[index + 1]):
            chords = edge_chords(ground)
            upper = np.zeros(len(chords), bool) if is_top else _lies_on(chords, self._edges[index + 1])
            by_level = {ceiling_db: chords[upper], floor_db: chords[~upper]}
            if index > 0:
                by_level |= self._lower_lines(ground, chords[~upper], index)
            lines = {level_db: Lines(own) for level_db, own in by_level.items() if len(own)}
            faces.append(_Face(ground, floor_db, ceiling_db, lines))
        return faces

    def _lower_lines(self, ground: shapely.Polygon, chords: Array, index: int) -> dict[float, Array]:
        """What a face's lower edge stands for, where lower contours share it.

        Contours share an edge where the horizon or the map's frame cuts them off, which is no line of any of them. They
        also share a hole where the file draws a dip at a lower level only. That hole is a line of the lowest of them.
        """
        floor_db, shared = self._levels_db[index], _lies_on(chords, self._edges[index - 1])
        if not shared.any():
            return {}
        found = {floor_db: chords if shared.all() else chords[~shared]}
        for hole in (chords_of([ring]) for ring in ground.interiors):
            lowest = next((n for n in range(index) if _lies_on(hole, self._edges[n]).all()), None)
            if lowest is not None:
                level_db = self._levels_db[lowest]
                found[level_db] = np.concatenate([found.get(level_db, hole[:0]), hole])
                found[floor_db] = found[floor_db][~_lies_on(found[floor_db], shapely.multilinestrings(hole))]
        return found

    def _slopes(self) -> "_Slopes | None":
        """How steep the surface is along each line that has a line of another level across a face from it."""
        points_km, slopes_db_km = [], []
        for face in (face for face in chain(*self._bands) if len(face.lines) > 1):
            low_db, high_db = min(face.lines), max(face.lines)
            for here, across in ((low_db, high_db), (high_db, low_db)):
                along_km = face.lines[here].vertices_km
                along_km = along_km[:: 1 if here == self._levels_db[0] else len(along_km) // _MOST_SLOPES_A_LINE + 1]
                width_km = face.lines[across].distance_km(along_km)
                apart = width_km > min(_NARROWEST_KM, np.median(width_km) / 4) + 1e-3
                points_km.append(along_km[apart])
                slopes_db_km.append((high_db - low_db) / width_km[apart])
        return _Slopes(np.vstack(points_km), np.concatenate(slopes_db_km)) if sum(map(len, points_km)) else None

    @property
    def has_own_slope(self) -> bool:
        return self._rim_slope_db_km is not None

    @cached_property
    def outline_wkt(self) -> str:
        """The ground that the footprint covers: all within its outermost lines."""
        return str(shapely.to_wkt(on_map(self._ground), rounding_precision=-1))

    @cached_property
    def areas(self) -> dict[float, shapely.Geometry]:
        """The ground that reaches each level, highest first."""
        return dict(zip(self._levels_db[::-1], map(on_map, self._areas[::-1]), strict=True))

    def at(self, lat_deg: Array, lon_deg: Array, assumed_db_km: float) -> tuple[Array, Array]:
        """The level at each point, and its distance outside the footprint."""
        points_km, lon_deg = in_space_km(lat_deg, lon_deg), self._turned(lon_deg)
        level_db, outside_km = np.full(len(lat_deg), self._levels_db[0]), np.zeros(len(lat_deg))
        inside = covers(self._ground, lat_deg, lon_deg)
        if self._rim and not inside.all():
            own_db_km = self._rim_slope_db_km
            slopes_db_km = np.full(len(self._rim.vertices_km), assumed_db_km) if own_db_km is None else own_db_km
            outside_km[~inside], slope_db_km = self._rim.distance_and_value(points_km[~inside], slopes_db_km)
            level_db[~inside] -= slope_db_km * outside_km[~inside]

        rest = np.flatnonzero(inside)
        for faces, higher in zip(self._bands, [*self._areas, None], strict=True):
            above = np.zeros(len(rest), bool) if higher is None else covers(higher, lat_deg[rest], lon_deg[rest])
            here, rest = rest[~above], rest[above]
            if faces:
                level_db[here] = faces[0].floor_db
            for face in faces:
                if not len(here):
                    break
                within = (
                    covers(face.ground, lat_deg[here], lon_deg[here]) if len(faces) > 1 else np.ones(len(here), bool)
                )
                if within.any():
                    level_db[here[within]] = face.level_db(points_km[here[within]], assumed_db_km)
                    here = here[~within]
        return level_db, outside_km


class _Slopes:
    """The surface's slope at some points of its lines."""

    def __init__(self, points_km: Array, slopes_db_km: Array) -> None:
        with import_turn:
            from scipy.spatial import KDTree

        self._tree, self._slopes_db_km = KDTree(points_km), slopes_db_km

    def near(self, points_km: Array) -> Array:
        return self._slopes_db_km[self._tree.query(points_km)[1]]
