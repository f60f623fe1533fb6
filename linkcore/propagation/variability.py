"""How far one year's outage strays from the average of many years (P.678-3).

Its constants were read from other implementations, not from the ITU's text.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import ndtr, ndtri

from linkcore.arrays import Array, Values

RANGE_PCT = (0.01, 2.0)
BAD_YEAR_CHANCE = 0.1  # a bad year is the worst of ten

_MINUTES_A_YEAR = 525_960
_SETTLED = 1e-3  # a chance this near to 0 or 1 at the edge of the range is taken to be that beyond it


@cache
def _ln_linked_minutes() -> Chebyshev:
    """ln C against ln p, where C sums a minute's correlation with every minute of the year. Good to 1e-7."""
    ln_lag_s = np.log(60.0 * np.arange(1, _MINUTES_A_YEAR))

    def summed(ln_shares: Array) -> Array:
        return np.log(
            [1 + 2 * np.exp(-0.0265 * np.exp((0.286 - 0.0396 * ln_p) * ln_lag_s)).sum() for ln_p in ln_shares]
        )

    return Chebyshev.interpolate(summed, 8, np.log(np.divide(RANGE_PCT, 100)))


def yearly_spread_pct(outage_pct: Values, climatic_ratio: float) -> Array:
    """The standard deviation σ of one year's outage about its long-term value. NaN outside `RANGE_PCT`."""
    share = np.where((outage_pct >= RANGE_PCT[0]) & (outage_pct <= RANGE_PCT[1]), outage_pct, np.nan) / 100
    linked_minutes = np.exp(_ln_linked_minutes()(np.log(share)))
    return 100 * np.sqrt((climatic_ratio * share) ** 2 + share * (1 - share) * linked_minutes / _MINUTES_A_YEAR)


def year_band_pct(outage_pct: Values, climatic_ratio: float) -> tuple[Array, Array]:
    """The outage in the best year of ten, and in the worst. NaN outside `RANGE_PCT`."""
    reach_pct = -ndtri(BAD_YEAR_CHANCE) * yearly_spread_pct(outage_pct, climatic_ratio)
    return np.maximum(outage_pct - reach_pct, 0), outage_pct + reach_pct


def bad_year_pct(outage_pct: Values, climatic_ratio: float) -> Array:
    """The outage in the worst year of ten. NaN outside `RANGE_PCT`."""
    return year_band_pct(outage_pct, climatic_ratio)[1]


def miss_risk_pct(outage_pct: Values, allowed_pct: Values, climatic_ratio: float) -> Array:
    """The chance that one year's outage is longer than is allowed.

    The chance rises with the outage. So beyond `RANGE_PCT` it is 0 or 100 % if it already is at the edge, else NaN.
    """
    edge_pct = np.clip(outage_pct, *RANGE_PCT)
    chance = ndtr((edge_pct - allowed_pct) / yearly_spread_pct(edge_pct, climatic_ratio))
    under, over = outage_pct < edge_pct, outage_pct > edge_pct
    cases = [under & (chance < _SETTLED), over & (chance > 1 - _SETTLED), under | over]
    return 100 * np.select(cases, [0, 1, np.nan], chance)
