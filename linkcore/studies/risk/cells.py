"""Gathers the dishes of a list into cells, each of which has one weather."""

import heapq

import numpy as np

from linkcore.arrays import Array
from linkcore.link.geometry import earth_fixed_km

_DECIMALS = 3  # dishes within about 100 m always share a cell


def gathered(lat_deg: Array, lon_deg: Array, most_cells: int) -> tuple[Array, Array]:
    """The centre of each cell as x, y and z in km, and each dish's cell. Neither depends on the dishes' order.

    With more places than `most_cells`, the cell that is widest for its number of dishes is halved until there are that
    many. So the cells are smallest where the dishes are densest.
    """
    rounded_deg = np.round(np.column_stack([lat_deg, lon_deg]), _DECIMALS)
    places_deg, place_of, dishes = np.unique(rounded_deg, axis=0, return_inverse=True, return_counts=True)
    places_km = np.column_stack(earth_fixed_km(*places_deg.T))
    if len(places_km) <= most_cells:
        return places_km, place_of.ravel()

    def ranked(members: Array) -> tuple[float, int, Array]:
        width_km = np.ptp(places_km[members], axis=0).max()
        return -width_km * dishes[members].sum() ** 2, members[0], members

    cells = [ranked(np.arange(len(places_km)))]
    while len(cells) < most_cells:
        members = heapq.heappop(cells)[2]
        along_km = places_km[members, np.ptp(places_km[members], axis=0).argmax()]
        is_lower = along_km <= (along_km.min() + along_km.max()) / 2
        heapq.heappush(cells, ranked(members[is_lower]))
        heapq.heappush(cells, ranked(members[~is_lower]))
    cell_of = np.empty(len(places_km), dtype=np.intp)
    for cell, (*_rank, members) in enumerate(cells):
        cell_of[members] = cell
    centres_km = [np.average(places_km[members], axis=0, weights=dishes[members]) for *_rank, members in cells]
    return np.array(centres_km), cell_of[place_of.ravel()]
