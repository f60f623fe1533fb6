"""The map's cells, and how much of each province lies in each."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.geo.distance import WGS84
from linkcore.geo.territory import border, provinces
from linkcore.i18n import _, number
from linkcore.scenario.ground import Territory

MAX_CELLS = 2_000_000
_GRID_STEPS_DEG = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0)
_QUICK_CELLS = 25_000


@dataclass(frozen=True)
class Grid:
    """The cells that touch a territory, centred on multiples of the step. Each stands for its centre."""

    step_deg: float
    lat_axis_deg: Array
    lon_axis_deg: Array
    row: Array
    column: Array
    # A piece is the part of one cell that lies in one province.
    piece_cell: Array
    piece_province: Array
    piece_km2: Array

    @property
    def lat_deg(self) -> Array:
        return self.lat_axis_deg[self.row]

    @property
    def lon_deg(self) -> Array:
        return self.lon_axis_deg[self.column]

    def raster(self, values: Array) -> Array:
        """A value a cell, laid out as rows of latitude; NaN off the territory."""
        image = np.full((len(self.lat_axis_deg), len(self.lon_axis_deg)), np.nan)
        image[self.row, self.column] = values
        return image

    def area_share_pct(self, holds: Array) -> float:
        """The share of the territory's true area over which something holds."""
        return float(100 * np.average(holds[self.piece_cell], weights=self.piece_km2))


def _axis_deg(low: float, high: float, step: float, limit: float) -> Array:
    return np.clip(np.round(np.arange(round(low / step), round(high / step) + 1) * step, 9), -limit, limit)


def _cell_km2(lat_deg: float, step_deg: float) -> float:
    south, north = max(lat_deg - step_deg / 2, -90), min(lat_deg + step_deg / 2, 90)
    return abs(WGS84.polygon_area_perimeter([0, step_deg, step_deg, 0], [south, south, north, north])[0]) / 1e6


def _axes_deg(territory: Territory) -> tuple[Array, Array]:
    west, south, east, north = border(territory).bounds
    return _axis_deg(south, north, territory.grid_step_deg, 90), _axis_deg(west, east, territory.grid_step_deg, 180)


def quick_step_deg(shape: shapely.Geometry) -> float:
    """The finest round cell size at which a map of that ground is still quick."""
    west, south, east, north = shape.bounds
    quick = (step for step in _GRID_STEPS_DEG if (east - west) * (north - south) / step**2 <= _QUICK_CELLS)
    return next(quick, _GRID_STEPS_DEG[-1])


def check_size(territory: Territory) -> None:
    """Refuses a territory whose map would have too many cells."""
    lat_axis, lon_axis = _axes_deg(territory)
    if (count := len(lat_axis) * len(lon_axis)) > MAX_CELLS:
        message = _("A map of {name} at {step}° has {count} cells; the limit is {most}. Choose a larger map cell size.")
        step = number(territory.grid_step_deg, 3, trim=True)
        raise InputError(message.format(name=territory.name, step=step, count=number(count), most=number(MAX_CELLS)))


def _area_within(shape: shapely.Geometry, box: shapely.Polygon) -> float:
    try:
        return float(shapely.clip_by_rect(shape, *box.bounds).area)
    except shapely.errors.GEOSException:  # the quick way can fail where a vertex lies on the box's edge
        return float(shape.intersection(box).area)


def _cover(shape: shapely.Geometry, lat_axis: Array, lon_axis: Array, step: float) -> tuple[Array, Array, Array]:
    """Row and column of each cell that a shape touches, and the share of the cell that it covers."""
    west, south, east, north = shape.bounds
    rows = np.flatnonzero((lat_axis > south - step) & (lat_axis < north + step))
    columns = np.flatnonzero((lon_axis > west - step) & (lon_axis < east + step))
    row, column = (index.ravel() for index in np.meshgrid(rows, columns, indexing="ij"))
    lat, lon, half = lat_axis[row], lon_axis[column], step / 2
    shapely.prepare(shape)
    share = shapely.contains_xy(shape, lon, lat).astype(float)
    boxes, edge = shapely.box(lon - half, lat - half, lon + half, lat + half), shape.boundary
    shapely.prepare(edge)
    for cell in np.flatnonzero(shapely.intersects(edge, boxes)).tolist():
        share[cell] = _area_within(shape, boxes[cell]) / step**2
    touched = share > 1e-9
    return row[touched], column[touched], share[touched]


@lru_cache(maxsize=4)
def grid_of(territory: Territory) -> Grid:
    """The map's cells for a territory."""
    check_size(territory)
    step, (lat_axis, lon_axis) = territory.grid_step_deg, _axes_deg(territory)
    cells, owners, areas_km2 = [], [], []
    row_km2 = np.array([_cell_km2(lat, step) for lat in lat_axis])
    for index, province in enumerate(provinces(territory)):
        row, column, share = _cover(province.outline.simplify(step / 200), lat_axis, lon_axis, step)
        cells.append(row * len(lon_axis) + column)
        owners.append(np.full(len(row), index))
        areas_km2.append(share * row_km2[row])
    used, piece_cell = np.unique(np.concatenate(cells), return_inverse=True)
    place = np.divmod(used, len(lon_axis))
    return Grid(step, lat_axis, lon_axis, *place, piece_cell, np.concatenate(owners), np.concatenate(areas_km2))
