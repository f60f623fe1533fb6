"""The ITU's digital maps and line tables, read from the data files of `itur` without importing it."""

import atexit
import importlib.util
import math
import threading
import zipfile
from dataclasses import dataclass
from functools import cache, reduce
from operator import iadd
from pathlib import Path

import numpy as np

from linkcore.arrays import Array, Values


@dataclass(frozen=True)
class Lattice:
    """A regular grid: the first node's position and the step to the next row and column."""

    lat0_deg: float
    dlat_deg: float
    lon0_deg: float
    dlon_deg: float
    wraps: bool = False  # its longitudes run from 0 to 360

    def position(self, lat_deg: Values, lon_deg: Values) -> tuple[Array, Array]:
        """Fractional row and column."""
        lon = np.asarray(lon_deg)
        lon = lon + 360.0 * (lon < 0) if self.wraps else lon
        return (np.asarray(lat_deg) - self.lat0_deg) / self.dlat_deg, (lon - self.lon0_deg) / self.dlon_deg


RAIN_RATE = Lattice(-90, 0.125, -180, 0.125)
ISOTHERM = Lattice(90, -1.5, 0, 1.5, wraps=True)
TOPOGRAPHY = Lattice(90.125, -1 / 12, -180.125, 1 / 12)
SURFACE = Lattice(-90, 0.75, -180, 0.75)
WATER = Lattice(90, -1.125, 0, 1.125, wraps=True)
WATER_TOPOGRAPHY = Lattice(90.5, -0.5, -0.5, 0.5, wraps=True)

RAIN_RATE_MAP = "837/v7_r001"
TOPOGRAPHY_MAP = "1511/v2_topo"

_LARGE = {TOPOGRAPHY_MAP: TOPOGRAPHY, RAIN_RATE_MAP: RAIN_RATE}
_ROWS_AT_ONCE = 32
_SPARE_DEG = 20.0  # of latitude: about the height of a large country
_loading: dict[str, threading.Lock] = {}


def data_dir() -> Path:
    """The folder in which the installed `itur` keeps its data files."""
    spec = importlib.util.find_spec("itur")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("The ITU maps come with the itur package: pip install itur==0.4.0")
    return Path(spec.origin).parent / "data"


class _LargeMap:
    """Unpacked in 32 bits. Only the rows around the first that are read take memory, until one before them is read."""

    def __init__(self, name: str) -> None:
        with zipfile.ZipFile(data_dir() / f"{name}.npz") as archive:
            self._stream = archive.open("arr_0.npy")  # the file stays open for this stream
        atexit.register(self._stream.close)
        np.lib.format.read_magic(self._stream)
        shape, _by_column, self._stored_as = np.lib.format.read_array_header_1_0(self._stream)
        self._values, self._header_bytes = np.empty(shape, dtype=np.float32), self._stream.tell()
        self._spare_rows, self._unpacked = _SPARE_DEG / abs(_LARGE[name].dlat_deg), range(0)

    def rows(self, first_row: float, last_row: float) -> Array:
        """The whole table, of which only those rows may be read."""
        if not self._unpacked or max(first_row, 0) < self._unpacked.start:
            start = 0 if self._unpacked else int(np.clip(first_row - self._spare_rows, 0, len(self._values) - 1))
            self._stream.seek(self._header_bytes)
            for row in range(0, start, _ROWS_AT_ONCE):  # one long `seek` would hold many megabytes at once
                self._stream.read(min(start - row, _ROWS_AT_ONCE) * self._values.shape[1] * self._stored_as.itemsize)
            self._unpacked = range(start, start)
        while self._unpacked.stop <= min(last_row, len(self._values) - 1):
            rows = self._values[self._unpacked.stop : self._unpacked.stop + _ROWS_AT_ONCE]
            stored = self._stream.read(rows.size * self._stored_as.itemsize)
            rows[:] = np.frombuffer(stored, self._stored_as).reshape(rows.shape)
            self._unpacked = range(self._unpacked.start, self._unpacked.stop + len(rows))
        return self._values


_large_map = cache(_LargeMap)


def load(name: str, first_row: float = 0, last_row: float = math.inf) -> Array:
    """One map, such as `837/v7_r001`, of which only those rows will be read. All stay in memory."""
    with _loading.setdefault(name, threading.Lock()):  # sessions that start together must not each unpack 75 MB
        return _large_map(name).rows(first_row, last_row) if name in _LARGE else _read(name)


def load_largest() -> None:
    """Start unpacking the two large maps around the equator, for a caller that has other work to do first."""

    def unpack() -> None:  # in one thread, which leaves that caller a core
        for name, lattice in _LARGE.items():
            _around(name, lattice, 0.0)

    if TOPOGRAPHY_MAP not in _loading:
        threading.Thread(target=unpack).start()


@cache
def _read(name: str) -> Array:
    with zipfile.ZipFile(data_dir() / f"{name}.npz") as archive, archive.open("arr_0.npy") as stream:
        values = np.lib.format.read_array(stream)
    # The water maps lack part of the row at 88.875°N. Its neighbours bridge the gap.
    rows, columns = np.divmod(np.flatnonzero(np.isnan(values)), values.shape[1])
    values[rows, columns] = (values[rows - 1, columns] + values[rows + 1, columns]) / 2
    return values.astype(np.float32, copy=False) if values.size > 1_000_000 else values


@cache
def spectral_lines(gas: str) -> Array:
    """P.676-12 tables 1 and 2, for `oxygen` or `water_vapour`: a row a line, its frequency and six coefficients."""
    return np.loadtxt(data_dir() / "676" / f"v12_lines_{gas}.txt", delimiter=",", skiprows=1)


def corners(lattice: Lattice, shape: tuple[int, ...], lat_deg: Values, lon_deg: Values) -> list[tuple[Array, Array]]:
    """The four nodes around each point, as (flat index, bilinear weight)."""
    row, column = lattice.position(lat_deg, lon_deg)
    top, left = np.floor(row).clip(0, shape[0] - 2), np.floor(column).clip(0, shape[1] - 2)
    down, right = row - top, column - left
    up, back, first = 1 - down, 1 - right, (top * shape[1] + left).astype(np.intp)
    below = first + shape[1]
    return [(first, up * back), (first + 1, up * right), (below, down * back), (below + 1, down * right)]


def weighted(values: Array, nodes: list[tuple[Array, Array]]) -> Array:
    """The sum of a table's values at some `corners`, each times its weight."""
    return np.asarray(reduce(iadd, (values.take(index, mode="clip") * weight for index, weight in nodes)))


def _around(name: str, lattice: Lattice, lat_deg: Values) -> Array:
    """A map with every row that interpolating at those latitudes reads."""
    if name not in _LARGE:
        return load(name)
    rows = np.ravel(lattice.position(lat_deg, 0.0)[0])
    return load(name, np.fmin.reduce(rows, initial=math.inf) - 3, np.fmax.reduce(rows, initial=0) + 3)


def bilinear(name: str, lattice: Lattice, lat_deg: Values, lon_deg: Values) -> Array:
    """A map's value at each point, interpolated between the four nodes around it."""
    values = _around(name, lattice, lat_deg)
    return weighted(values, corners(lattice, values.shape, lat_deg, lon_deg))


def _keys_weights(t: Array) -> list[Array]:
    """Weights of the nodes at −1, 0, 1 and 2 for a point at t, from the Keys kernel with a = −0.5."""
    return [
        ((-0.5 * t + 1) * t - 0.5) * t,
        (1.5 * t - 2.5) * t * t + 1,
        ((-1.5 * t + 2) * t + 0.5) * t,
        (0.5 * t - 0.5) * t * t,
    ]


def bicubic(name: str, lattice: Lattice, lat_deg: Values, lon_deg: Values) -> Array:
    """A map's value at each point, interpolated between the 16 nodes around it (P.1144, annex 1, section 2).

    The maps that need it have a border beyond the poles and the seam.
    """
    values = _around(name, lattice, lat_deg)
    height, width = values.shape
    row, column = lattice.position(lat_deg, lon_deg)
    top = np.clip(np.floor(row).astype(np.intp), 1, height - 3)
    left = np.clip(np.floor(column).astype(np.intp), 1, width - 3)
    across = _keys_weights(column - left)
    first = (top - 1) * width + left - 1
    return np.asarray(
        sum(
            down * sum(weight * values.take(first + (i * width + j), mode="clip") for j, weight in enumerate(across))
            for i, down in enumerate(_keys_weights(row - top))
        )
    )
