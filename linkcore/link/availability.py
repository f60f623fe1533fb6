"""What a circuit's margin and outage mean for its target, and the fade that a link can bear."""

from dataclasses import replace
from typing import Any

import numpy as np

from linkcore.arrays import Array
from linkcore.link.budget import Budget
from linkcore.link.circuit import Circuit, Direction
from linkcore.link.outage import solved_outage
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.propagation.statistics import LN_MOST
from linkcore.roots import bisect

TARGET_RANGE_PCT = (95.0, 99.99)
BEST_PCT = 100 - 2 * LEAST_PCT
LOWEST_SHOWN_PCT = 100 - MOST_PCT

_TIE_DB = 2e-3
_AT_THRESHOLD_DB = 1e-4


def meets_target(margin_db: Any) -> Any:
    """Whether a margin meets its target; it may be an array or a table. With no link it is NaN, and does not."""
    return margin_db >= 0


def availability_pct(circuit: Circuit) -> Array:
    """The share of the year in which every carrier works; 0 if one fails in clear sky.

    The searches for the outage and for the margin round apart. So within 0.002 dB of the target, this is moved to the
    side of it that the margin is on, or a link could get two verdicts.
    """
    available_pct, margin_db, target_pct = circuit.outage.availability_pct, circuit.margin.margin_db, circuit.target_pct
    settled_pct = np.where(
        meets_target(margin_db), np.maximum(available_pct, target_pct), np.minimum(available_pct, target_pct - 1e-9)
    )
    return np.where(np.abs(margin_db) < _TIE_DB, settled_pct, available_pct)


def bearable_attenuation_db(budget: Budget, leg: str) -> Array:
    """The total attenuation on one leg that takes the link to its threshold; NaN if that comes over 5 % of the time."""
    threshold_db = budget.carrier.required_esn0_db
    if leg == "uplink":
        fades, cni_db = budget.uplink.fades, budget.cni_with_uplink_db
    else:
        fades, cni_db = budget.downlink.fades, budget.cni_with_downlink_db
    spare_db = Direction(budget, site_sends=leg == "uplink").spare_over(threshold_db)
    outage = solved_outage(spare_db, budget.clear_cni_db - threshold_db, correlation=None)

    # A link that outlasts the rarest modelled fade is given more rain until it fails, at that fade's XPD.
    weather = fades.at(np.minimum(np.log(outage.site_pct), LN_MOST))
    rain_db = bisect(
        lambda rain_db: cni_db(replace(weather, rain_db=rain_db)) <= threshold_db + _AT_THRESHOLD_DB,
        weather.rain_db,
        weather.rain_db + 200,
        steps=22,
    )
    total_db = replace(weather, rain_db=rain_db).total_db
    return np.where(cni_db(fades.at(LN_MOST)) >= threshold_db, total_db, np.nan)
