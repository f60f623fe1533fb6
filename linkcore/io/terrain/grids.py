"""Grids of ground heights, whatever file they come from, and the height at any point of them."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Gives the heights in metres of some rows and columns, with NaN where there are none.
Window = Callable[[slice, slice], Floats]

DEGREE_M = 111_240.0  # along a meridian, near enough to size a cell

# A void is −32768, and some writers use −9999. Nothing outside this range is ground.
_GROUND_M = (-500, 9000)
_WINDOW_CELLS = 1024


@dataclass(frozen=True, eq=False)
class Tile:
    """One grid of heights. It is opened only while it is read, so a whole country's need not fit in memory."""

    name: str
    shape: tuple[int, int]
    cell_m: float
    # From latitudes and longitudes to rows and columns. Whole numbers fall on the heights themselves.
    place: Callable[[Floats, Floats], Floats] = field(repr=False)
    # How many cells beyond its outermost heights it still answers, with the nearest of them.
    rim: float
    opened: Callable[[], AbstractContextManager[Window]] = field(repr=False)

    def beyond(self, place: Floats) -> Floats:
        """By how many cells each place lies outside the grid; 0 inside it."""
        return np.maximum(np.maximum(-place, place - np.array(self.shape)[:, None] + 1).max(axis=0), 0)

    def heights_m(self, place: Floats) -> Floats:
        """Bilinear, and NaN beside a void. Only the windows that hold a point are read."""
        last = np.array(self.shape)[:, None] - 1
        place = np.clip(place, 0, last)
        first, found_m = np.minimum(place.astype(int), last - 1), np.zeros(place.shape[1])
        window = first[0] // _WINDOW_CELLS * self.shape[1] + first[1] // _WINDOW_CELLS
        order = window.argsort(kind="stable")
        with self.opened() as read:
            for here in np.split(order, np.flatnonzero(np.diff(window[order])) + 1):
                start, end = first[:, here].min(axis=1), first[:, here].max(axis=1) + 2
                grid_m = read(slice(int(start[0]), int(end[0])), slice(int(start[1]), int(end[1])))
                found_m[here] = _bilinear(grid_m, place[:, here] - start[:, None], first[:, here] - start[:, None])
        return found_m


def _bilinear(grid_m: Floats, place: Floats, first: NDArray[np.int_]) -> Floats:
    total_m = np.zeros(place.shape[1])
    for step in np.ndindex(2, 2):
        node = first + np.array(step)[:, None]
        weight, node_m = (1 - np.abs(place - node)).prod(axis=0), grid_m[node[0], node[1]]
        is_ground = (node_m >= _GROUND_M[0]) & (node_m <= _GROUND_M[1])
        total_m += np.where(is_ground | (weight <= 1e-6), weight * np.where(is_ground, node_m, 0), np.nan)
    return total_m


class Tiles:
    """Several tiles as one surface. Where they overlap the finest counts, and the others fill its voids."""

    def __init__(self, tiles: Iterable[Tile] = ()) -> None:
        self.tiles = sorted(tiles, key=lambda tile: (round(tile.cell_m, 1), tile.name))

    def __len__(self) -> int:
        return len(self.tiles)

    def cell_m(self, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """The cell size of the finest tile at each point, and infinity where there is no tile. No height is read."""
        finest_m = np.full(lat_deg.shape, np.inf)
        for tile in self.tiles:
            here = tile.beyond(tile.place(lat_deg, lon_deg)) <= tile.rim
            finest_m[here] = np.minimum(finest_m[here], tile.cell_m)
        return finest_m

    def heights_m(self, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """Metres above the sea, and NaN where there is no tile or only a void."""
        found_m, least = np.full(lat_deg.shape, np.nan), np.full(lat_deg.shape, np.inf)
        for tile in self.tiles:
            place = tile.place(lat_deg, lon_deg)
            beyond = tile.beyond(place)
            # On the seam between two tiles, the one whose heights lie nearer answers.
            if (here := np.flatnonzero((beyond <= tile.rim) & (beyond < least))).size:
                own_m = tile.heights_m(place[:, here])
                known = here[~np.isnan(own_m)]
                found_m[known], least[known] = own_m[~np.isnan(own_m)], beyond[known]
        return found_m
