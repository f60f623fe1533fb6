"""The log-normal fit of P.618-13, section 2.2.4.1. The references give thresholds in dB; linkcore needs none."""

from dataclasses import dataclass

import numpy as np
import scipy

from linkcore.arrays import Array, Values
from linkcore.propagation.diversity import _joint_pct
from linkcore.propagation.rain import RainLaw

_FITTED_PCT = np.array([0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10])[:, None]


@dataclass(frozen=True)
class LogNormalFades:
    """The rain fades of some paths, as a law in which ln A is normal while it rains.

    Mean and spread are NaN where there is too little rain to fit.
    """

    raining_pct: Array
    mean: Array
    spread: Array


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


def joint_outage_pct(
    first: LogNormalFades, first_db: Values, second: LogNormalFades, second_db: Values, apart_km: Values
) -> Array:
    """The share of the year in which each path's rain fade is over its own threshold."""
    deep = (np.log(first_db) - first.mean) / first.spread, (np.log(second_db) - second.mean) / second.spread
    return _joint_pct([first.raining_pct, second.raining_pct], deep, apart_km)
