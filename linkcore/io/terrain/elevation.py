"""Elevation GeoTIFFs, such as the Copernicus DEM's and SRTM's, in degrees or in a projected system."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import geotiff, limits
from linkcore.io.formats.text import quoted
from linkcore.io.terrain.grids import DEGREE_M, Floats, Tile, Window

# Three seconds of arc are 93 m. A coarser grid rounds off the very ridges that block a hop.
COARSEST_CELL_M = 100.0

_HEIGHT_TYPES = ("int16", "uint16", "int32", "uint32", "int64", "float32", "float64")
_METRES_IN = {"": 1.0, "m": 1.0, "metre": 1.0, "meter": 1.0, "metres": 1.0, "meters": 1.0}
_METRES_IN |= {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937}
# The Copernicus DEM leaves out each tile's last row and column, so a tile must answer for one whole cell more.
_RIM_CELLS = 1 + 1e-6


@contextmanager
def _named(filename: str) -> Iterator[None]:
    """Among many tiles, a message must say which is meant."""
    try:
        yield
    except InputError as error:
        error.args = (_("In {name}: {message}").format(name=quoted(filename), message=error),)
        raise


def _unit_m(dataset: Any) -> float:
    if geotiff.is_picture(dataset) or geotiff.value_bands(dataset) != [1] or dataset.dtypes[0] not in _HEIGHT_TYPES:
        raise InputError(
            _("This GeoTIFF is a picture or a mask, and holds no heights. Choose the file with DEM or DSM in its name.")
        )
    unit = dataset.units[0] or ""
    if (factor := _METRES_IN.get(unit.strip().lower())) is None:
        raise InputError(
            _("This raster's values are in {unit}, so they are not heights. Choose an elevation file.").format(
                unit=quoted(unit)
            )
        )
    return factor


def _cell_m(dataset: Any, is_projected: bool) -> float:
    """From north to south, which in degrees is the same at every latitude."""
    grid = dataset.transform
    cell_m = math.hypot(grid.b, grid.e) * (dataset.crs.linear_units_factor[1] if is_projected else DEGREE_M)
    if min(dataset.shape) < 2 or not (np.isfinite(grid[:6]).all() and abs(grid.determinant) > 1e-18 and cell_m > 0):
        raise geotiff.damaged()
    if cell_m > COARSEST_CELL_M:
        message = _(
            "This raster has one value every {cell} m, so it would miss the ridges that block a hop. "
            "Use elevation tiles of 30 m or 90 m."
        )
        raise InputError(message.format(cell=number(cell_m)))
    return cell_m


def _reader(dataset: Any, unit_m: float) -> Window:
    blocks, (high, wide) = set[tuple[int, int]](), dataset.block_shapes[0]

    def read(rows: slice, columns: slice) -> Floats:
        # A block is unpacked whole, however little of it is wanted.
        down, across = (range(s.start // n, (s.stop - 1) // n + 1) for s, n in ((rows, high), (columns, wide)))
        blocks.update((row, column) for row in down for column in across)
        if len(blocks) * high * wide > geotiff.MAX_RASTER_CELLS:
            raise limits.LimitError(_("This raster is stored in blocks that are too large. Export it with tiles."))
        return geotiff.band_values(dataset, 1, rows, columns) * unit_m

    return read


def geotiff_tile(load: Callable[[], bytes], filename: str) -> Tile:
    """`load` gives the file's bytes, now and whenever heights are read."""
    with _named(filename), geotiff.open_dataset(load()) as dataset:
        way, unit_m, shape = geotiff.way_to_wgs84(dataset), _unit_m(dataset), dataset.shape
        is_projected = way is not None and way.projected
        cell_m, grid = _cell_m(dataset, is_projected), dataset.transform
    to_cells, middle_deg = ~grid, grid.c + (grid.a * shape[1] + grid.b * shape[0]) / 2

    def place(lat_deg: Floats, lon_deg: Floats) -> Floats:
        x, y = lon_deg, lat_deg
        if way is not None:
            x, y = np.array(way.transformer.transform(x.tolist(), y.tolist(), direction="INVERSE"), float)
        with np.errstate(invalid="ignore", over="ignore"):  # a projection gives infinity far from its zone
            x = x if is_projected else (x - middle_deg + 180) % 360 - 180 + middle_deg
            # GDAL puts a height at the middle of its cell, whether the file calls its pixels points or areas.
            row, column = to_cells.d * x + to_cells.e * y + to_cells.f, to_cells.a * x + to_cells.b * y + to_cells.c
        return np.array([row, column]) - 0.5

    @contextmanager
    def opened() -> Iterator[Window]:
        with _named(filename), geotiff.open_dataset(load()) as dataset:
            yield _reader(dataset, unit_m)

    return Tile(filename, shape, cell_m, place, _RIM_CELLS, opened)
