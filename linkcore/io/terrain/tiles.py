"""Elevation tiles as users bring them: SRTM `.hgt` files and GeoTIFFs, alone, zipped or in a folder."""

import re
from collections.abc import Callable, Collection, Iterable
from functools import partial
from pathlib import Path

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import geotiff, limits
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.sources import any_bytes
from linkcore.io.formats.text import quoted
from linkcore.io.terrain import srtm
from linkcore.io.terrain.elevation import geotiff_tile
from linkcore.io.terrain.grids import Tile, Tiles

_GRID_ENDINGS = (".hgt", ".tif", ".tiff")
TILE_ENDINGS = (*_GRID_ENDINGS, ".zip")

# Downloads put rasters of water, errors and quality beside the heights. Read as heights, they would be a flat plain.
_COMPANION = re.compile(r"_(?:wbm|edm|flm|hem|acm|src|msk|stk|num|att|ql\w*)\.tiff?$", re.I)
# The names of the Copernicus DEM's and the USGS's GeoTIFFs, each of one square degree.
_SQUARE_DEGREE = re.compile(r"(?:Copernicus_DSM_(?:COG_)?\d\d_)?([NS]\d\d)_(?:00_)?([EW]\d{3})_(?:00|[13]arc)", re.I)


def _holds_heights(name: str) -> bool:
    return name.lower().endswith(_GRID_ENDINGS) and not _COMPANION.search(name)


def _tile(load: Callable[[], bytes], name: str) -> Tile:
    if _COMPANION.search(name):
        message = _(
            "{name} describes a tile's quality, and holds no heights. Choose the file with DEM or DSM in its name."
        )
        raise InputError(message.format(name=quoted(name)))
    is_hgt = name.lower().endswith(".hgt") or not (name.lower().endswith(_GRID_ENDINGS) or geotiff.is_tiff(load()))
    return srtm.hgt_tile(load, name) if is_hgt else geotiff_tile(load, name)


def _tiles(load: Callable[[], bytes], filename: str) -> list[Tile]:
    def member(name: str) -> bytes:
        return Archive(load()).read(name)

    with any_bytes():
        if not filename.lower().endswith(".zip") and not load().startswith(b"PK\x03\x04"):
            return [_tile(load, filename)]
        if not (names := list(filter(_holds_heights, Archive(load()).names))):
            raise InputError(_("{name} holds no .hgt tile and no elevation GeoTIFF.").format(name=quoted(filename)))
        return [_tile(partial(member, name), name.rpartition("/")[2]) for name in names]


def read_tiles(data: bytes, filename: str) -> list[Tile]:
    """One tile, or all of those in a zip file."""
    limits.check("file", len(data))
    return _tiles(lambda: data, filename)


def _may_be_needed(name: str, needed: Collection[srtm.Corner]) -> bool:
    if match := _SQUARE_DEGREE.match(name):
        return srtm.corner_of(match[1] + match[2]) in needed
    # Any other GeoTIFF may be larger than its name suggests, so only its own header can tell.
    return name.lower().endswith((".tif", ".tiff")) or srtm.corner_of(name) in needed


def tiles_at(paths: Iterable[Path], needed: Collection[srtm.Corner]) -> Tiles:
    """The tiles in some files and folders. In a folder, those that are named after other ground are not opened."""
    found: list[Tile] = []
    for path in paths:
        files = [path]
        if path.is_dir():
            files = [
                file
                for file in sorted(path.glob("[!.]*"))
                if _holds_heights(file.name) or file.suffix.lower() == ".zip"
            ]
            if not files:
                message = _("The folder {path} holds no .hgt tile and no elevation GeoTIFF.")
                raise InputError(message.format(path=path))
            files = [file for file in files if _may_be_needed(file.name, needed)]
        for file in files:
            found += _tiles(partial(limits.read_file, file), file.name)
    return Tiles(found)
