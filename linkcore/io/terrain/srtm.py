"""SRTM `.hgt` tiles: a square degree of big-endian metres, north row first, named after its south-west corner."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

import numpy as np

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats.text import quoted
from linkcore.io.terrain.grids import DEGREE_M, Floats, Tile, Window

Corner = tuple[int, int]

_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)(?!\d)", re.I | re.ASCII)
_SIDES = {2 * side**2: side for side in (1201, 3601)}
_EDGE_CELLS = 1e-6


def corner_of(filename: str) -> Corner | None:
    """S09E013.hgt gives (−9, 13)."""
    match = _NAME.match(PurePosixPath(filename.replace("\\", "/")).name)
    if match is None:
        return None
    return int(match[2]) * (-1 if match[1] in "Ss" else 1), int(match[4]) * (-1 if match[3] in "Ww" else 1)


def tile_name(corner: Corner) -> str:
    lat, lon = corner
    return f"{'S' if lat < 0 else 'N'}{abs(lat):02}{'W' if lon < 0 else 'E'}{abs(lon):03}.hgt"


def corners_under(lat_deg: Floats, lon_deg: Floats) -> list[Corner]:
    corners = np.floor([lat_deg, (lon_deg + 180) % 360 - 180]).astype(int)
    return list(dict.fromkeys(zip(*corners.tolist(), strict=True)))


def hgt_tile(load: Callable[[], bytes], filename: str) -> Tile:
    """`load` gives the file's bytes, now and whenever heights are read."""
    if (corner := corner_of(filename)) is None:
        message = _(
            "{name} is not named like S09E013.hgt. Only its name tells where a tile lies. Give it back the name "
            "that it had when it was downloaded."
        )
        raise InputError(message.format(name=quoted(filename)))
    if (side := _SIDES.get(size := len(load()))) is None:
        message = _(
            "{name} has {size} bytes, so it is not a whole SRTM tile of 1201 or 3601 points a side. Download it again."
        )
        raise InputError(message.format(name=quoted(filename), size=number(size)))
    south, west = corner

    def place(lat_deg: Floats, lon_deg: Floats) -> Floats:
        return np.array([south + 1 - lat_deg, (lon_deg - west + 180) % 360 - 180]) * (side - 1)

    @contextmanager
    def opened() -> Iterator[Window]:
        grid = np.frombuffer(load(), ">i2").reshape(side, side)
        yield lambda rows, columns: grid[rows, columns].astype(float)

    return Tile(filename, (side, side), DEGREE_M / (side - 1), place, _EDGE_CELLS, opened)
