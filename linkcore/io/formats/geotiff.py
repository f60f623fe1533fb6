"""GeoTIFF rasters, read by window from memory. GDAL is given no path, so a file can make it open nothing else."""

import math
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.imports import import_turn
from linkcore.io.formats import limits
from linkcore.io.formats.crs import Projection, projection

GEOTIFF_ENDINGS = ("tif", "tiff")
MAX_RASTER_CELLS = 300_000_000
_MAX_BLOCK_CELLS = 40_000_000
_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# No file beside this one is looked for, and only the georeference inside it counts.
_ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_GEOREF_SOURCES": "INTERNAL"}

_STRAIGHT_DEG = 0.05

Floats = NDArray[np.float64]
Bounds = tuple[float, float, float, float]  # the least column and row, and then the greatest


def is_picture(dataset: Any) -> bool:
    """Whether the values stand for colours."""
    return bool({"red", "palette", "cyan", "Y"} & {kind.name for kind in dataset.colorinterp})


def value_bands(dataset: Any) -> list[int]:
    """The numbers of the bands that are not a mask."""
    return [band for band, kind in enumerate(dataset.colorinterp, 1) if kind.name != "alpha"]


def band_values(dataset: Any, band: int, rows: slice, columns: slice) -> Floats:
    """With the band's scale and offset, and NaN where the file marks a cell as having no value, in whichever way."""
    window = (rows.start, rows.stop), (columns.start, columns.stop)
    stored = dataset.read(band, window=window, masked=True)
    missing = np.ma.getmaskarray(stored)
    # GDAL heeds only one of a mask, a value for no data and an alpha band, and the last only among whole numbers.
    if (nodata := dataset.nodatavals[band - 1]) is not None:
        missing |= stored.data == nodata
    if dataset.colorinterp[-1].name == "alpha" and band != dataset.count:
        missing |= dataset.read(dataset.count, window=window) == 0
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.real(stored.data).astype(float) * dataset.scales[band - 1] + dataset.offsets[band - 1]
    return np.where(missing, np.nan, values)


def way_to_wgs84(dataset: Any) -> Projection | None:
    """From the raster's own system, without the vertical datum that some files add. None if that is WGS 84."""
    with import_turn:
        from pyproj import CRS

    flat = CRS.from_wkt(dataset.crs.to_wkt()).to_2d()
    code = flat.to_epsg()
    return projection(f"EPSG:{code}" if code else flat.to_wkt(), None)


def damaged() -> InputError:
    return InputError(
        _(
            "This GeoTIFF is damaged, or is stored in a way that cannot be read. Download it again, or export it "
            "from QGIS as a plain GeoTIFF."
        )
    )


class Raster:
    """The first band of a grid, in degrees or in a projection, whichever way its rows run.

    A place on it is a column and a row, with fractions. The first cell reaches from (0, 0) to (1, 1).
    """

    def __init__(self, dataset: Any) -> None:
        self._dataset, self._grid = dataset, dataset.transform
        if is_picture(dataset) or (dataset.count >= 3 and dataset.dtypes[0] == "uint8"):
            raise InputError(_("This GeoTIFF is a picture in colours. Choose the raster that holds the numbers."))
        if not (np.isfinite(self._grid[:6]).all() and abs(self._grid.determinant) > 1e-14):
            raise damaged()
        # One datum's degrees lie within a few hundred metres of another's, which is less than a cell.
        self._way = None if dataset.crs.is_geographic else way_to_wgs84(dataset)
        self.extent = shapely.box(0, 0, dataset.width, dataset.height)

    def lon_lat_deg(self, columns: Floats, rows: Floats) -> tuple[Floats, Floats]:
        return self._converted(*_moved(self._grid, columns, rows), "FORWARD")

    def _converted(self, x: Floats, y: Floats, direction: str) -> tuple[Floats, Floats]:
        if self._way is None:
            return x, y
        # Lists, because pyproj takes an array of one element for a scalar.
        x, y = np.array(self._way.transformer.transform(x.tolist(), y.tolist(), direction=direction), float)
        return x, y

    def placed(self, outline: shapely.Geometry) -> shapely.Geometry:
        """An outline in degrees, as places on the raster. It is empty if the projection does not reach it."""
        # A line that is straight in degrees is a curve in a projection.
        outline = shapely.segmentize(outline, _STRAIGHT_DEG) if self._way else outline
        lon_deg, lat_deg = shapely.get_coordinates(outline).T
        places = np.column_stack(_moved(~self._grid, *self._converted(lon_deg, lat_deg, "INVERSE")))
        if not np.isfinite(places).all():
            return shapely.Polygon()
        return shapely.make_valid(shapely.transform(outline, lambda _degrees: places), method="structure")

    def cell_deg(self, column: float, row: float) -> tuple[float, float]:
        """The longitude and the latitude that a cell at this place spans."""
        lon_deg, lat_deg = self.lon_lat_deg(column + np.array([0, 1, 0]), row + np.array([0, 0, 1]))
        if self._way is None and not (self._grid.b or self._grid.d):
            return abs(self._grid.a), abs(self._grid.e)
        return math.hypot(*lon_deg[1:] - lon_deg[0]), math.hypot(*lat_deg[1:] - lat_deg[0])

    def strips(self, within: Bounds, most_cells: int) -> Iterator[tuple[int, int, Floats]]:
        """The cells that touch some bounds, a few rows at a time: first column, first row and values (NaN if none)."""
        first, last = max(math.floor(within[0]), 0), min(math.ceil(within[2]), self._dataset.width)
        top, bottom = max(math.floor(within[1]), 0), min(math.ceil(within[3]), self._dataset.height)
        if first >= last or top >= bottom:
            return
        if (last - first) * (bottom - top) > MAX_RASTER_CELLS:
            message = _("The raster has over {limit} cells in this territory. Use a coarser one, such as 1 km.")
            raise limits.LimitError(message.format(limit=number(MAX_RASTER_CELLS)))
        rows = max(most_cells // (last - first), 1)
        for row in range(top, bottom, rows):
            yield first, row, band_values(self._dataset, 1, slice(row, min(row + rows, bottom)), slice(first, last))


def _moved(grid: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    with np.errstate(invalid="ignore", over="ignore"):  # a projection gives infinity far from its zone
        return grid.a * x + grid.b * y + grid.c, grid.d * x + grid.e * y + grid.f


def is_tiff(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


@contextmanager
def open_geotiff(data: bytes) -> Iterator[Raster]:
    """Raises `InputError` for a file that is not one, or is damaged."""
    limits.check("file", len(data))
    with open_dataset(data) as dataset:
        yield Raster(dataset)


@contextmanager
def open_dataset(data: bytes) -> Iterator[Any]:
    """A GeoTIFF in any coordinate system, as rasterio gives it. The caller has checked the file's size."""
    if not is_tiff(data):
        raise InputError(_("This is not a GeoTIFF. Choose a raster whose name ends in .tif."))
    with import_turn:  # slow to import
        import rasterio

    try:
        with ExitStack() as stack:
            stack.enter_context(rasterio.Env(**_ALONE))
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            # Overviews are never read, because a file may name another path as the place where they are.
            dataset = stack.enter_context(rasterio.MemoryFile(data)).open(driver="GTiff", OVERVIEW_LEVEL="NONE")
            stack.enter_context(dataset)
            if dataset.crs is None or dataset.transform.is_identity:
                raise InputError(_("This TIFF does not say where it lies. Export it as a GeoTIFF."))
            if math.prod(dataset.block_shapes[0]) * dataset.count > _MAX_BLOCK_CELLS:
                raise limits.LimitError(_("This raster is stored in blocks that are too large. Export it with tiles."))
            yield dataset
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeDecodeError):
        raise damaged() from None
