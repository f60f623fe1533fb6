"""Rain month by month (P.837-7, annex 1). In each month the rain rate is log-normal while it rains."""

from dataclasses import dataclass

import numpy as np
import scipy  # it loads each of its parts on first use, and a plain map needs none

from linkcore.arrays import Array, Values
from linkcore.propagation import maps
from linkcore.roots import bisect

MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

_RAINFALL = maps.Lattice(-90.125, 0.25, -180.125, 0.25)
_YEAR_SHARE = MONTH_DAYS / MONTH_DAYS.sum()
_MOST_RAINING_PCT = 70.0


@dataclass(frozen=True)
class Seasons:
    """The rain of each month at some points. The last axis of each array is the month, January first."""

    rainfall_mm: Array
    raining_pct: Array
    mean_rate_mm_h: Array

    @property
    def yearly_raining_pct(self) -> Array:
        """P0: the share of the year in which it rains."""
        return self.raining_pct @ _YEAR_SHARE

    def _exceeded_pct(self, ln_rate: Array) -> Array:
        return self.raining_pct * scipy.special.ndtr((np.log(self.mean_rate_mm_h) - 0.7938 - ln_rate[..., None]) / 1.26)

    def _ln_rate(self, p_pct: Values) -> Array:
        return bisect(lambda ln_rate: self._exceeded_pct(ln_rate) @ _YEAR_SHARE <= p_pct, -20.0, 8.0, steps=40)

    def rate_mm_h(self, p_pct: Values) -> Array:
        """The rain rate exceeded for p of the year; 0 where it rains for less than that."""
        return np.where(p_pct < self.yearly_raining_pct, np.exp(self._ln_rate(p_pct)), 0.0)

    def shares(self, p_pct: Values) -> Array:
        """How the wettest p of the year divides among the months. Where it never rains, by their length."""
        weights = self._exceeded_pct(self._ln_rate(p_pct)) * _YEAR_SHARE
        weights = np.where(weights.any(axis=-1, keepdims=True), weights, _YEAR_SHARE)
        return weights / weights.sum(axis=-1, keepdims=True)


def seasons_at(lat_deg: Values, lon_deg: Values) -> Seasons:
    """The monthly rain at some points, from the ITU's maps of rainfall and temperature (P.837-7, annex 1)."""

    def monthly(stem: str, lattice: maps.Lattice) -> Array:
        return np.stack([maps.bilinear(f"{stem}{month:02}", lattice, lat_deg, lon_deg) for month in range(1, 13)], -1)

    rainfall_mm = monthly("837/v7_mt_month", _RAINFALL)
    rate_mm_h = 0.5874 * np.exp(
        0.0883 * np.maximum(monthly("1510/v1_t_month", maps.SURFACE) - scipy.constants.zero_Celsius, 0)
    )
    steady_mm_h = rainfall_mm / (24 * MONTH_DAYS)
    rate_mm_h = np.maximum(rate_mm_h, steady_mm_h * 100 / _MOST_RAINING_PCT)
    return Seasons(rainfall_mm, 100 * steady_mm_h / rate_mm_h, rate_mm_h)
