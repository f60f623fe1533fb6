"""How often rain fades two earth stations at once (P.618-13, section 2.2.4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # it loads each of its parts on first use, and a plain map needs none

from linkcore.arrays import Array, Values
from linkcore.propagation.rain import RainLaw

_FITTED_PCT = np.array([0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10])[:, None]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_TRACE = 1e-12  # keeps a deviate finite


@dataclass(frozen=True)
class LogNormalFades:
    """The rain fades of some paths, as a law in which ln A is normal while it rains.

    Mean and spread are NaN where there is too little rain to fit.
    """

    raining_pct: Array
    mean: Array
    spread: Array

    def exceeded_db(self, p_pct: Values) -> Array:
        """The fade exceeded for p of the year; NaN where it rains for less than that."""
        return np.exp(self.mean + self.spread * _deviate(p_pct, self.raining_pct))


def _deviate(p_pct: Values, raining_pct: Array) -> Array:
    """Q⁻¹(p/P0), or NaN from P0 up."""
    return -scipy.special.ndtri(p_pct / np.where(p_pct < raining_pct, raining_pct, np.nan))


def fitted(law: RainLaw, raining_pct: Array) -> LogNormalFades:
    """The least-squares line of ln A against Q⁻¹(p/P0), for a 1-D array of paths."""
    x, fade_db = np.broadcast_arrays(_deviate(_FITTED_PCT, raining_pct), law.exceeded_db(np.log(_FITTED_PCT)))
    used = np.isfinite(x) & (fade_db > 0)
    count = np.where(used.sum(axis=0) >= 2, used.sum(axis=0), np.nan)
    x, y = np.where(used, x, 0), np.log(np.where(used, fade_db, 1))
    mean_x, mean_y = x.sum(axis=0) / count, y.sum(axis=0) / count
    spread = ((x * y).sum(axis=0) / count - mean_x * mean_y) / ((x * x).sum(axis=0) / count - mean_x**2)
    return LogNormalFades(raining_pct, mean_y - spread * mean_x, spread)


def both_exceed(h: Values, k: Values, correlation: Values) -> Array:
    """The chance that two standard normals pass h and k together.

    Integrating over the arcsine of the correlation keeps its relative accuracy far out in the tail.
    """
    top = np.arcsin(np.minimum(correlation, 1.0))
    angle, a, b = top[..., None] * (_NODES + 1) / 2, np.asarray(h)[..., None], np.asarray(k)[..., None]
    density = np.exp(-((a - b) ** 2) / (2 * np.cos(angle) ** 2) - a * b / (1 + np.sin(angle)))
    return scipy.special.ndtr(-h) * scipy.special.ndtr(-k) + top * (density @ _WEIGHTS) / (4 * np.pi)


def fade_correlation(apart_km: Values) -> Array:
    """The correlation ρ of rain fades at two stations.

    It is 1 for two dishes side by side, 0.38 at 32 km and 0.05 at 200 km.
    """
    return 0.94 * np.exp(-apart_km / 30) + 0.06 * np.exp(-((apart_km / 500) ** 2))


def _joint_pct(raining_pct: Sequence[Values], deviates: Sequence[Values], apart_km: Values) -> Array:
    """The chance that it rains at both stations, times the chance that both fades then pass their deviates."""
    rain_correlation = 0.7 * np.exp(-apart_km / 60) + 0.3 * np.exp(-((apart_km / 700) ** 2))
    first, second = (-scipy.special.ndtri(np.where(np.asarray(wet) > 0, wet / 100, np.nan)) for wet in raining_pct)
    both_deep = both_exceed(deviates[0], deviates[1], fade_correlation(apart_km))
    return 100 * both_exceed(first, second, rain_correlation) * both_deep


def joint_outage_pct(
    first: LogNormalFades, first_db: Values, second: LogNormalFades, second_db: Values, apart_km: Values
) -> Array:
    """The share of the year in which each path's rain fade is over its own threshold."""
    deep = (np.log(first_db) - first.mean) / first.spread, (np.log(second_db) - second.mean) / second.spread
    return _joint_pct([first.raining_pct, second.raining_pct], deep, apart_km)


def both_lost_pct(first_pct: Values, second_pct: Values, raining_pct: tuple[Values, Values], apart_km: Values) -> Array:
    """The share of the year that two stations lose together, from the share that each loses alone.

    Each threshold is taken where the station's log-normal law gives its own outage. The fade in dB would let the error
    of that law's fit pass for a gain, even with two dishes side by side. An outage that outlasts the rain is due to
    cloud and vapour, which the recommendation leaves out, so that part of it is taken to strike both stations.
    """
    alone_pct = first_pct, second_pct
    deep = [
        -scipy.special.ndtri(np.clip(lost / np.maximum(wet, _TRACE), _TRACE, 1 - _TRACE))
        for lost, wet in zip(alone_pct, raining_pct, strict=True)
    ]
    in_rain_pct = _joint_pct([np.maximum(wet, _TRACE) for wet in raining_pct], deep, apart_km)
    dry_pct = sum(np.maximum(lost - wet, 0) for lost, wet in zip(alone_pct, raining_pct, strict=True))
    return np.minimum(in_rain_pct + dry_pct, np.minimum(first_pct, second_pct))
