"""Which places are faded at the same moment (P.1853-2).

Each place has a standard normal variable. It is faded past a threshold that it loses for p of the year while that
variable is over Q⁻¹(p). The constants were read from other implementations, not from the ITU's text.
"""

import numpy as np
from scipy.special import ndtri

from linkcore.arrays import Array, Values
from linkcore.propagation.diversity import both_exceed

_SCALING_STEPS = 6  # each gains over a digit


def weather_correlation(apart_km: Values) -> Array:
    """The correlation of the variables at two places: 0.84 at 10 km, 0.50 at 50 km and 0.28 at 300 km."""
    return 0.59 * np.exp(-apart_km / 31) + 0.41 * np.exp(-apart_km / 800)


def fade_level(outage_pct: Values) -> Array:
    """The value that a place's variable passes for that share of the year."""
    return -ndtri(outage_pct / 100)


def both_faded_pct(first_pct: Values, second_pct: Values, apart_km: Values) -> Array:
    """The share of the year in which two places are both faded, given the share for each."""
    levels = np.broadcast_arrays(fade_level(first_pct), fade_level(second_pct), weather_correlation(apart_km))
    return 100 * both_exceed(*levels)


def scaled_shares_pct(total_pct: Array, site_pct: Array, far_pct: Array, apart_km: Array) -> tuple[Array, Array]:
    """Both ends' shares times the one factor with which at least one end is faded for exactly `total_pct`."""
    factor = total_pct / (site_pct + far_pct)
    for _step in range(_SCALING_STEPS):
        shared_pct = both_faded_pct(factor * site_pct, factor * far_pct, apart_km)
        factor = factor * total_pct / (factor * (site_pct + far_pct) - shared_pct)
    return factor * site_pct, factor * far_pct
