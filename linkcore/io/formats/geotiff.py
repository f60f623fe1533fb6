"""GeoTIFF rasters, read by window from memory. GDAL is given no path, so a file can make it open nothing else."""

import math
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import limits

GEOTIFF_ENDINGS = ("tif", "tiff")
MAX_RASTER_CELLS = 300_000_000
_MAX_BLOCK_CELLS = 40_000_000
_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# No file beside this one is looked for, and only the georeference inside it counts.
_ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_GEOREF_SOURCES": "INTERNAL"}

Bounds = tuple[float, float, float, float]  # west, south, east, north


class Raster:
    """The first band of a north-up grid in longitude and latitude."""

    def __init__(self, dataset: Any) -> None:
        self._dataset, grid = dataset, dataset.transform
        if not dataset.crs.is_geographic or grid.b or grid.d or not (1e-7 < grid.a < 90 and 1e-7 < -grid.e < 90):
            raise InputError(_("This raster is not a grid of longitude and latitude. Export it in WGS 84 (EPSG:4326)."))
        self.bounds: Bounds = tuple(dataset.bounds)
        self.cell_width_deg, self.cell_height_deg = float(grid.a), float(-grid.e)

    def strips(self, within: Bounds, most_cells: int) -> Iterator[tuple[float, float, NDArray[np.float64]]]:
        """The cells that touch some bounds, a few rows at a time: west edge, north edge and values (NaN if none)."""
        from rasterio.windows import Window

        west, _south, _east, north = self.bounds
        first, last = (within[0] - west) / self.cell_width_deg, (within[2] - west) / self.cell_width_deg
        top, bottom = (north - within[3]) / self.cell_height_deg, (north - within[1]) / self.cell_height_deg
        first, last = max(math.floor(first), 0), min(math.ceil(last), self._dataset.width)
        top, bottom = max(math.floor(top), 0), min(math.ceil(bottom), self._dataset.height)
        if first >= last or top >= bottom:
            return
        if (last - first) * (bottom - top) > MAX_RASTER_CELLS:
            message = _("The raster has over {limit} cells in this territory. Use a coarser one, such as 1 km.")
            raise limits.LimitError(message.format(limit=number(MAX_RASTER_CELLS)))
        rows = max(most_cells // (last - first), 1)
        for row in range(top, bottom, rows):
            stored = self._dataset.read(1, window=Window(first, row, last - first, min(rows, bottom - row)))
            missing = stored == self._dataset.nodata if self._dataset.nodata is not None else False
            values = np.where(missing, np.nan, np.real(stored).astype(float))
            yield west + first * self.cell_width_deg, north - row * self.cell_height_deg, values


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
    import rasterio  # slow to import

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
        raise InputError(
            _(
                "This GeoTIFF is damaged, or is stored in a way that cannot be read. Download it again, or export it "
                "from QGIS as a plain GeoTIFF."
            )
        ) from None
