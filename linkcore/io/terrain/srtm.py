"""SRTM `.hgt` tiles: a square degree of big-endian metres, north row first, named after its south-west corner."""

import re
from collections.abc import Mapping
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, listing, number
from linkcore.io.formats import limits
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.sources import any_bytes
from linkcore.io.formats.text import quoted

TILE_ENDINGS = (".hgt", ".zip")

Corner = tuple[int, int]
Tiles = Mapping[Corner, NDArray[np.int16]]

_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)(?!\d)", re.I | re.ASCII)
_SIDES = {2 * side**2: side for side in (1201, 3601)}
# A void is −32768, and some writers use −9999. Nothing outside this range is ground.
_GROUND_M = (-500, 9000)
_EDGE_DEG = 1e-9


def corner_of(filename: str) -> Corner | None:
    """S09E013.hgt gives (−9, 13)."""
    match = _NAME.match(PurePosixPath(filename.replace("\\", "/")).name)
    if match is None:
        return None
    return int(match[2]) * (-1 if match[1] in "Ss" else 1), int(match[4]) * (-1 if match[3] in "Ww" else 1)


def tile_name(corner: Corner) -> str:
    lat, lon = corner
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02}{'W' if lon < 0 else 'E'}{abs(lon):03}.hgt"


def _tile(data: bytes, filename: str) -> tuple[Corner, NDArray[np.int16]]:
    if (corner := corner_of(filename)) is None:
        message = _("{name} is not named like S09E013.hgt. Only its name tells where a tile lies.")
        raise InputError(message.format(name=quoted(filename)))
    if (side := _SIDES.get(len(data))) is None:
        message = _("{name} has {size} bytes, so it is not a whole SRTM tile of 1201 or 3601 points a side.")
        raise InputError(message.format(name=quoted(filename), size=number(len(data))))
    return corner, np.frombuffer(data, ">i2").reshape(side, side)


def read_tiles(data: bytes, filename: str) -> Tiles:
    """One tile, or all of those in a zip file."""
    limits.check("file", len(data))
    with any_bytes():
        if not data.startswith(b"PK") and not filename.lower().endswith(".zip"):
            return dict([_tile(data, filename)])
        archive = Archive(data)
        if not (names := archive.ending_in(".hgt")):
            raise InputError(_("{name} holds no .hgt tile.").format(name=quoted(filename)))
        return dict(_tile(archive.read(name), name) for name in names)


def corners_under(lat_deg: NDArray[np.float64], lon_deg: NDArray[np.float64]) -> list[Corner]:
    corners = np.floor([lat_deg, (lon_deg + 180) % 360 - 180]).astype(int)
    return list(dict.fromkeys(zip(*corners.tolist(), strict=True)))


def heights_m(tiles: Tiles, lat_deg: NDArray[np.float64], lon_deg: NDArray[np.float64]) -> NDArray[np.float64]:
    """Bilinear, and NaN beside a void. A point on an edge is read from either tile."""
    found_m, covered = np.full(lat_deg.shape, np.nan), np.zeros(lat_deg.shape, bool)
    for (south, west), grid in tiles.items():
        down, across = south + 1 - lat_deg, (lon_deg - west + 180) % 360 - 180
        here = np.maximum(np.abs(down - 0.5), np.abs(across - 0.5)) <= 0.5 + _EDGE_DEG
        cells = len(grid) - 1
        place = np.clip([down[here], across[here]], 0, 1) * cells
        first = np.minimum(place.astype(int), cells - 1)
        total_m = np.zeros(here.sum())
        for step in np.ndindex(2, 2):
            node = first + np.array(step)[:, None]
            weight, node_m = (1 - np.abs(place - node)).prod(axis=0), grid[node[0], node[1]]
            void = ((node_m < _GROUND_M[0]) | (node_m > _GROUND_M[1])) & (weight > 1e-6)
            total_m += np.where(void, np.nan, weight * np.clip(node_m, *_GROUND_M))
        found_m[here] = np.fmax(found_m[here], total_m)
        covered |= here
    if not covered.all():
        missing = [tile_name(corner) for corner in corners_under(lat_deg[~covered], lon_deg[~covered])]
        raise InputError(_("Terrain is missing for part of the path. Add {names}.").format(names=listing(missing, 8)))
    return found_m
