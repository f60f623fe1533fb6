"""The smooth surface that a footprint's grid of levels describes: bilinear within each cell."""

from functools import cached_property
from typing import Any

import contourpy
import numpy as np
import shapely

from linkcore.arrays import Array
from linkcore.geo.lines import Lines, in_space_km
from linkcore.network.footprints.ground import edge_chords, on_map
from linkcore.scenario.footprints import LevelRows

_KM_A_DEGREE = 111.2
# A point this close to a cell, in cells, lies on its edge.
_ON_EDGE = 1e-6
_LINE_STEPS_DB = (0.5, 1, 2, 5, 10)
_MOST_LINES = 10


class GriddedSurface:
    """A footprint that is a grid, in dB from its peak. It covers each cell that has a level at all four corners."""

    has_own_slope = True

    def __init__(self, grid: LevelRows) -> None:
        self._grid, known = grid, ~np.isnan(grid.relative_db)
        self._covered = known[1:, 1:] & known[1:, :-1] & known[:-1, 1:] & known[:-1, :-1]
        self._lon_axis_deg = grid.west_deg + grid.lon_step_deg * np.arange(known.shape[1])
        self._lat_axis_deg = np.maximum(grid.north_deg - grid.lat_step_deg * np.arange(known.shape[0]), -90)
        # A box for each run of covered cells along a row.
        row, column = np.nonzero(np.diff(self._covered, prepend=False, append=False, axis=1))
        lon_deg, lat_deg, row = self._lon_axis_deg[column], self._lat_axis_deg, row[::2]
        self._ground = shapely.union_all(shapely.box(lon_deg[::2], lat_deg[row + 1], lon_deg[1::2], lat_deg[row]))
        chords = edge_chords(self._ground)
        self._rim = Lines(chords) if len(chords) else None
        if self._rim:
            self._rim_db, self._rim_slope_db_km = self._within(*self._rim.vertices_deg.T[::-1])

    def _within(self, lat_deg: Array, lon_deg: Array) -> tuple[Array, Array]:
        """The level and its steepest slope, in dB/km, at each point; NaN where no cell covers it."""
        grid, (rows, columns) = self._grid, self._covered.shape
        slack_deg = _ON_EDGE * grid.lon_step_deg
        x = ((lon_deg - grid.west_deg + slack_deg) % 360 - slack_deg) / grid.lon_step_deg
        y = (grid.north_deg - lat_deg) / grid.lat_step_deg
        level_db, slope_db_km = np.full((2, len(x)), np.nan)
        rest = np.flatnonzero((x <= columns + _ON_EDGE) & (y >= -_ON_EDGE) & (y <= rows + _ON_EDGE))
        # A point on a grid line belongs to whichever of the cells beside it is covered.
        for nudge_x, nudge_y in 2 * _ON_EDGE * np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)]):
            column = np.clip(x[rest] + nudge_x, 0, columns - 1).astype(np.intp)
            row = np.clip(y[rest] + nudge_y, 0, rows - 1).astype(np.intp)
            found = self._covered[row, column]
            here, row, column, rest = rest[found], row[found], column[found], rest[~found]
            east, south = np.clip(x[here] - column, 0, 1), np.clip(y[here] - row, 0, 1)
            (nw, ne), (sw, se) = ([grid.relative_db[row + i, column + j] for j in (0, 1)] for i in (0, 1))
            upper_db, lower_db = nw + east * (ne - nw), sw + east * (se - sw)
            level_db[here] = upper_db + south * (lower_db - upper_db)
            width_deg = grid.lon_step_deg * np.maximum(np.cos(np.radians(lat_deg[here])), 0.01)
            eastward_db = ne - nw + south * (se - sw - ne + nw)
            slope_db_km[here] = np.hypot(eastward_db / width_deg, (lower_db - upper_db) / grid.lat_step_deg)
        return level_db, slope_db_km / _KM_A_DEGREE

    @cached_property
    def outline_wkt(self) -> str:
        """The ground that the footprint covers."""
        return str(shapely.to_wkt(on_map(self._ground.simplify(0)), rounding_precision=-1))

    @cached_property
    def areas(self) -> dict[float, shapely.Geometry]:
        """The ground that reaches each of some round steps under the peak, highest first, and last the whole grid."""
        levels_db = self._grid.relative_db
        depth_db = -float(np.nanmin(levels_db))
        step_db = next((step for step in _LINE_STEPS_DB if depth_db <= step * _MOST_LINES), _LINE_STEPS_DB[-1])
        tracer = contourpy.contour_generator(
            self._lon_axis_deg,
            self._lat_axis_deg,
            np.ma.masked_invalid(levels_db),
            corner_mask=False,
            fill_type="OuterOffset",
        )
        found = {}
        for level_db in (-np.arange(step_db, depth_db, step_db)).tolist():
            traced: Any = tracer.filled(level_db, np.inf)
            rings = (np.split(points, offsets[1:-1]) for points, offsets in zip(*traced, strict=True))
            polygons = shapely.make_valid([shapely.Polygon(shell, holes) for shell, *holes in rings])
            if not (area := on_map(shapely.union_all(polygons))).is_empty:
                found[level_db] = area
        return found | {0.0 - depth_db: shapely.from_wkt(self.outline_wkt)}

    def at(self, lat_deg: Array, lon_deg: Array, assumed_db_km: float) -> tuple[Array, Array]:
        """The level at each point, and its distance outside the footprint."""
        level_db, outside_km = self._within(lat_deg, lon_deg)[0], np.zeros(len(lat_deg))
        if self._rim and (outside := np.isnan(level_db)).any():
            # A grid may be cut off where it is flat, so the level falls at least as fast as is assumed for zones.
            rim = np.stack([self._rim_db, np.maximum(self._rim_slope_db_km, assumed_db_km)], axis=1)
            points_km = in_space_km(lat_deg[outside], lon_deg[outside])
            outside_km[outside], nearest = self._rim.distance_and_value(points_km, rim)
            level_db[outside] = nearest[:, 0] - nearest[:, 1] * outside_km[outside]
        return np.nan_to_num(level_db, nan=np.nanmin(self._grid.relative_db)), outside_km
