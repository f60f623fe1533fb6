"""End-to-end availability and margin, with the two legs fading at different times.

U(p) is the overall C/(N+I) with the uplink faded to p and the downlink clear, and D(p) the reverse.
The link is under a level c for p_u + p_d of the year, where U(p_u) = D(p_d) = c.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link.budget import Budget
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.propagation.statistics import LN_LEAST, LN_MOST
from linkcore.propagation.total import CLEAR_SKY_PCT
from linkcore.roots import bisect, crossing

TARGET_RANGE_PCT = (95.0, 99.99)
BEST_PCT = 100 - 2 * LEAST_PCT
LOWEST_SHOWN_PCT = 100 - MOST_PCT

_TOLERANCE_DB = 1e-5
_TIE_DB = 2e-3
_AT_THRESHOLD_DB = 1e-4


@dataclass(frozen=True)
class Margin:
    """The margin at a target, and how the allowed outage divides between the legs there."""

    margin_db: Array
    uplink_pct: Array
    downlink_pct: Array

    @property
    def limiting_leg(self) -> Array:
        """The leg that uses more of the allowed outage."""
        return np.where(self.uplink_pct > self.downlink_pct, "uplink", "downlink")


def meets_target(margin_db: Any) -> Any:
    """Whether a margin meets its target; it may be an array or a table. With no link it is NaN, and does not."""
    return margin_db >= 0


def _uplink_faded_db(budget: Budget, ln_p: Values) -> Array:
    return budget.cni_with_uplink_db(budget.uplink.fades.at(ln_p))


def _downlink_faded_db(budget: Budget, ln_p: Values) -> Array:
    return budget.cni_with_downlink_db(budget.downlink.fades.at(ln_p))


def margin(budget: Budget, target_pct: Values) -> Margin:
    """The level that the link keeps for the target share of the year, less the modem's threshold."""
    allowed_pct = 100 - np.asarray(target_pct)

    def levels_db(split: Array) -> tuple[Array, Array]:
        ln_downlink = np.log(allowed_pct / (1 + np.exp(split)))
        return _uplink_faded_db(budget, ln_downlink + split), _downlink_faded_db(budget, ln_downlink)

    # The unknown is ln(p_u / p_d), which resolves either leg equally well when it gets almost nothing.
    widest = np.log(allowed_pct / LEAST_PCT - 1)
    split = crossing(lambda split: np.subtract(*levels_db(split)), -widest, widest, _TOLERANCE_DB)
    downlink_pct = allowed_pct / (1 + np.exp(split))
    level_db = np.minimum(*levels_db(split))
    return Margin(level_db - budget.carrier.required_esn0_db, allowed_pct - downlink_pct, downlink_pct)


def _leg_outage_pct(faded_db: Callable[[Budget, Values], Array], budget: Budget, level_db: Values) -> Array:
    ln_p = crossing(lambda ln_p: faded_db(budget, ln_p) - level_db, LN_LEAST, LN_MOST, _TOLERANCE_DB / 10)
    # The rain law ends at 5 %. From there the level runs straight, in ln p, to clear sky at 50 %.
    edge_db = faded_db(budget, LN_MOST)
    beyond = np.clip((level_db - edge_db) / np.maximum(budget.clear_cni_db - edge_db, 1e-12), 0, 1)
    return np.exp(ln_p) * (CLEAR_SKY_PCT / MOST_PCT) ** beyond


def outage_pct(budget: Budget, level_db: Values) -> tuple[Array, Array]:
    """The shares of the year for which the uplink, and the downlink, hold the link under a level.

    Each counts at least 0.001 %, where the rain law ends.
    """
    return _leg_outage_pct(_uplink_faded_db, budget, level_db), _leg_outage_pct(_downlink_faded_db, budget, level_db)


def availability_pct(budget: Budget) -> Array:
    """The share of the year at or above the modem's threshold; 0 if the link fails in clear sky."""
    threshold_db = budget.carrier.required_esn0_db
    uplink_pct, downlink_pct = outage_pct(budget, threshold_db)
    available_pct = np.clip(np.round(100 - uplink_pct - downlink_pct, 10), 0, BEST_PCT)
    return np.where(budget.clear_cni_db >= threshold_db, available_pct, 0.0)


def tie_settled(available_pct: Array, margin_db: Array, target_pct: Values) -> Array:
    """The availability, moved to the side of the target that the margin is on where the two nearly tie.

    The two solvers round apart, so a link within 0.002 dB of its target could otherwise get two verdicts.
    """
    settled_pct = np.where(
        meets_target(margin_db), np.maximum(available_pct, target_pct), np.minimum(available_pct, target_pct - 1e-9)
    )
    return np.where(np.abs(margin_db) < _TIE_DB, settled_pct, available_pct)


def bearable_attenuation_db(budget: Budget, leg: str) -> Array:
    """The total attenuation on one leg that takes the link to its threshold; NaN if that comes over 5 % of the time."""
    threshold_db = budget.carrier.required_esn0_db
    if leg == "uplink":
        fades, faded_db, cni_db = budget.uplink.fades, _uplink_faded_db, budget.cni_with_uplink_db
    else:
        fades, faded_db, cni_db = budget.downlink.fades, _downlink_faded_db, budget.cni_with_downlink_db

    # A link that outlasts the rarest modelled fade is given more rain until it fails, at that fade's XPD.
    weather = fades.at(np.minimum(np.log(_leg_outage_pct(faded_db, budget, threshold_db)), LN_MOST))
    rain_db = bisect(
        lambda rain_db: cni_db(replace(weather, rain_db=rain_db)) <= threshold_db + _AT_THRESHOLD_DB,
        weather.rain_db,
        weather.rain_db + 200,
        steps=22,
    )
    total_db = replace(weather, rain_db=rain_db).total_db
    return np.where(faded_db(budget, LN_MOST) >= threshold_db, total_db, np.nan)
