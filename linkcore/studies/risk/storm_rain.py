"""The stormy day's rain on a grid, for drawing. It is the same G that decides which sites fail."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from linkcore.arrays import Array
from linkcore.geo.distance import covers
from linkcore.geo.territory import border
from linkcore.studies.risk.storm import StormDay
from linkcore.studies.risk.storm_levels import FINE

# The values of G at the two ends of the rain's colour scale. They are passed for half the year, and for 0.07 %.
# Below `RAIN_LEVEL`, which is half-way, it is drawn as cloud.
FAINTEST, DARKEST = 0.0, 3.2

_CELLS = 104  # along the longer side of what the map shows
_FADING_CELLS = 7  # beyond the border, over which the rain fades out of the picture
_BLUR_CELLS = 0.9
_KM_A_DEGREE = 111.2


@dataclass(frozen=True)
class RainGrid:
    """`shades` run from 0 to 1, by step, by row from the north, and by column from the west."""

    lat_deg: Array
    lon_deg: Array
    shades: Array

    def cells_of(self, lat_deg: Array, lon_deg: Array) -> tuple[Array, Array]:
        """The row and the column nearest to each place."""
        rows, columns = (
            np.rint((given - axis[0]) / (axis[1] - axis[0])).astype(int)
            for given, axis in ((lat_deg, self.lat_deg), (lon_deg, self.lon_deg))
        )
        return rows, columns


def _places_that_matter(day: StormDay) -> tuple[Array, Array]:
    """The latitudes and longitudes of the sites' dishes, and then of the gateways."""
    gateways = np.reshape([(place.lat_deg, place.lon_deg) for place in day.gateways], (-1, 2))
    lat_deg, lon_deg = np.vstack([day.sites[["dish_lat_deg", "dish_lon_deg"]].to_numpy(), gateways]).T
    return lat_deg, lon_deg


def _empty_grid(day: StormDay, lat_deg: Array, lon_deg: Array) -> RainGrid:
    west, south, east, north = border(day.territory).bounds
    west, east = min(west, lon_deg.min()), max(east, lon_deg.max())
    south, north = min(south, lat_deg.min()), max(north, lat_deg.max())
    cell_deg = max(east - west, north - south, 0.5) / _CELLS
    margin_deg = (_FADING_CELLS + 1) * cell_deg
    rows_deg = np.arange(north + margin_deg, south - margin_deg, -cell_deg)
    return RainGrid(rows_deg, np.arange(west - margin_deg, east + margin_deg, cell_deg), np.zeros(0))


def rain_grid(day: StormDay) -> RainGrid:
    """G averaged over each cell and its neighbours in time, since the grid cannot show finer showers.

    A shower that takes a site down, or falls on a gateway, is put back, so the picture always shows the cause.
    """
    lat_deg, lon_deg = _places_that_matter(day)
    grid = _empty_grid(day, lat_deg, lon_deg)
    rows, columns = grid.cells_of(lat_deg, lon_deg)
    cell_lon_deg, cell_lat_deg = np.meshgrid(grid.lon_deg, grid.lat_deg)
    is_home = covers(border(day.territory), cell_lat_deg, cell_lon_deg)
    is_home[rows, columns] = True
    beyond = np.minimum(ndimage.distance_transform_edt(~is_home) / _FADING_CELLS, 1)
    shown, blur_km = beyond < 1, _BLUR_CELLS * _KM_A_DEGREE * (grid.lon_deg[1] - grid.lon_deg[0])

    smooth = day.field.averaged_at(cell_lat_deg[shown], cell_lon_deg[shown], blur_km)
    g = np.zeros((len(smooth), *shown.shape), np.float32)
    g[:, shown] = ndimage.convolve1d(smooth, [0.25, 0.5, 0.25], axis=0, mode="nearest")

    is_wet = np.column_stack([day.runs[0].by_own_rain > FINE, *(weather > 0 for weather in day.gateway_weather)])
    ever_wet = np.flatnonzero(is_wet.any(axis=0))
    steps, among = np.nonzero(is_wet[:, ever_wet])
    cells = steps, rows[ever_wet][among], columns[ever_wet][among]
    lacking = np.zeros_like(g)
    np.maximum.at(lacking, cells, day.field.at(lat_deg[ever_wet], lon_deg[ever_wet])[steps, among] - g[cells])
    g += ndimage.gaussian_filter(ndimage.maximum_filter(lacking, (1, 3, 3)), (0, 0.7, 0.7))

    shades = np.clip((g - FAINTEST) / (DARKEST - FAINTEST), 0, 1) * ((1 - beyond**2) ** 2).astype(np.float32)
    return RainGrid(grid.lat_deg, grid.lon_deg, shades)
