"""An imported footprint at work: its level at any point, whether contours or a grid describe it."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array
from linkcore.network.footprints.contoured import ContouredSurface
from linkcore.network.footprints.gridded import GriddedSurface
from linkcore.scenario.footprints import ContourLine, Footprint, LevelRows, Peak

Surface = ContouredSurface | GriddedSurface
_At = Callable[[Array, Array, float], tuple[Array, Array]]


@lru_cache(maxsize=8)
def _built(contours: tuple[ContourLine, ...], peaks: tuple[Peak, ...], grid: LevelRows | None) -> tuple[Surface, _At]:
    """A surface, and its levels with a cache that lasts only as long as it does."""
    surface = GriddedSurface(grid) if grid else ContouredSurface(contours, peaks)
    return surface, cached_on_arrays(megabytes=16)(surface.at)


def _built_for(footprint: Footprint) -> tuple[Surface, _At]:
    return _built(tuple(footprint.contours.values()), tuple(footprint.boresights.values()), footprint.grid)


def surface_of(footprint: Footprint) -> Surface:
    """A footprint's shape, in dB from its peak. It is built once, whatever the peak."""
    return _built_for(footprint)[0]


def footprint_levels(footprint: Footprint, slope_db_km: float, lat_deg: Array, lon_deg: Array) -> tuple[Array, Array]:
    """The level at each point in dB from the peak, and the distance outside the footprint, which is 0 inside it.

    `slope_db_km` is the fall-off to assume where the footprint shows none of its own.
    """
    relative_db, outside_km = _built_for(footprint)[1](np.ravel(lat_deg), np.ravel(lon_deg), slope_db_km)
    return relative_db.reshape(lat_deg.shape), outside_km.reshape(lat_deg.shape)
