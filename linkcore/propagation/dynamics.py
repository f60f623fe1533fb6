"""How fades fall in time: their duration (P.1623-1) and the worst month (P.841)."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.imports import import_turn

_V = TypeVar("_V", float, Array)

HOURS_A_YEAR = 365.25 * 24
DURATION_RANGE_GHZ = (10.0, 50.0)
DURATION_RANGE_DEG = (5.0, 60.0)


def hours_a_year(p_pct: _V) -> _V:
    """A percentage of the year, in hours."""
    return p_pct / 100 * HOURS_A_YEAR


def worst_month_pct(p_pct: Values) -> Array:
    """The share of the worst month that matches a share of the year, up to 30 % (P.841, global parameters)."""
    return p_pct * np.minimum(2.85 * np.clip(p_pct, 1e-9, 3) ** -0.13, 12)


@dataclass(frozen=True)
class FadeDurations:
    """Durations of the fades deeper than one threshold: a power law up to Dt, and log-normal beyond."""

    d0_s: Array
    dt_s: Array
    d2_s: Array
    sigma: Array
    gamma: Array

    def _tail(self, duration_s: Values, centre_s: Array) -> Array:
        with import_turn:  # on demand: importing SciPy takes longer than drawing a map
            from scipy.special import ndtr

        return ndtr(-np.log(duration_s / centre_s) / self.sigma)

    @property
    def _short_share(self) -> Array:
        """The share of fade time in fades shorter than Dt."""
        long_fades = np.sqrt(self.d0_s * self.d2_s) * (1 - self.gamma) * self._tail(self.dt_s, self.d0_s)
        return 1 / (1 + long_fades / (self.dt_s * self.gamma * self._tail(self.dt_s, self.d2_s)))

    def share_of_fades(self, duration_s: Values) -> Array:
        """Probability that a fade lasts longer than `duration_s`, which is at least 1 s."""
        long_fades = self.dt_s**-self.gamma * self._tail(duration_s, self.d2_s) / self._tail(self.dt_s, self.d2_s)
        return np.where(duration_s <= self.dt_s, duration_s**-self.gamma, long_fades)

    def share_of_time(self, duration_s: Values) -> Array:
        """Share of all fade time that falls in fades longer than `duration_s`."""
        k = self._short_share
        long_fades = (1 - k) * self._tail(duration_s, self.d0_s) / self._tail(self.dt_s, self.d0_s)
        return np.where(duration_s <= self.dt_s, 1 - k * (duration_s / self.dt_s) ** (1 - self.gamma), long_fades)

    def fades_a_year(self, duration_s: Values, exceeded_s: Values) -> Array:
        """Fades longer than `duration_s`, when the threshold is exceeded for `exceeded_s` seconds a year."""
        every = exceeded_s * self._short_share * (1 - self.gamma) / (self.gamma * self.dt_s ** (1 - self.gamma))
        return every * self.share_of_fades(duration_s)


def fade_durations(threshold_db: Values, f_ghz: Values, el_deg: Values) -> FadeDurations:
    """How long the fades deeper than a threshold last (P.1623-1). Stated for 10 to 50 GHz, and 5 to 60°."""
    a = np.asarray(threshold_db)
    d0_s = 80 * el_deg**-0.4 * f_ghz**1.4 * a**-0.39
    sigma = 1.85 * f_ghz**-0.05 * a**-0.027
    gamma = 0.055 * f_ghz**0.65 * a**-0.003
    dt_s = d0_s * np.exp((0.885 * gamma - 0.814) * sigma**2 + (-1.05 * gamma**2 + 2.23 * gamma - 1.61) * sigma - 0.39)
    return FadeDurations(d0_s, dt_s, d0_s * np.exp(-(sigma**2)), sigma, gamma)
