"""Two hubs as one far end. Traffic takes whichever has the better weather, so it is lost only while both are faded.

At any level, each hub alone is under it for some share of the year, and the pair for their joint share (ITU-R P.618-13,
section 2.2.4.1). The pair therefore acts as the first hub does in milder weather: if both are out together for 0.02 %
at the level that the first misses for 0.3 %, then the pair's weather at 0.02 % is the first hub's at 0.3 %.
"""

from dataclasses import dataclass, replace

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.propagation.diversity import both_lost_pct
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.propagation.statistics import LN_LEAST, LN_MOST

LN_READINGS = np.linspace(LN_LEAST, LN_MOST, 161)
_NODES = 1024
_LN_NODES = np.linspace(LN_LEAST, LN_MOST, _NODES)


def pair_outage_pct(
    first_pct: Values, second_pct: Values, raining_pct: tuple[Values, Values], apart_km: Values
) -> Array:
    """The pair's outage, from each hub's alone. Nothing is gained if either is out for over 5 % of the year."""
    together_pct = np.maximum(both_lost_pct(first_pct, second_pct, raining_pct, apart_km), LEAST_PCT)
    return np.where(np.maximum(first_pct, second_pct) > MOST_PCT, first_pct, together_pct)


@dataclass(frozen=True)
class HubPair:
    """For each share of the year that the pair loses, the share that the first hub loses alone at the same level.

    `ln_alone` has a row for each way in which the hubs are equipped, and `rows` tells which row each link reads.
    """

    ln_alone: Array
    rows: Array

    def for_links(self, rows: Array) -> "HubPair":
        return replace(self, rows=rows)

    def ln_alone_at(self, ln_p: Values) -> Array:
        place = np.clip((ln_p - LN_LEAST) * ((_NODES - 1) / (LN_MOST - LN_LEAST)), 0, _NODES - 1)
        node = np.minimum(place.astype(np.intp), _NODES - 2)
        index = node + self.rows * _NODES
        # A path on the horizon can bring NaN to a search in 32 bits. It gets NaN back, and is solved again in 64.
        low, high = self.ln_alone.take(index, mode="clip"), self.ln_alone.take(index + 1, mode="clip")
        return low + (place - node) * (high - low)

    def together_pct(self, alone_pct: float) -> float:
        """The other way round, for hubs with one set of equipment. NaN where it is rarer than the rain law tells."""
        return float(np.exp(np.interp(np.log(alone_pct), self.ln_alone[0], _LN_NODES, left=np.nan)))


def _ln_alone(first_db: Array, second_db: Array, raining_pct: tuple[float, float], apart_km: float) -> Array:
    # The readings of both hubs are levels to look at, since either curve may have a knee where the other has none.
    ln_first = np.sort([*LN_READINGS, *np.interp(second_db, first_db, LN_READINGS)])
    ln_second = np.sort([*LN_READINGS, *np.interp(first_db, second_db, LN_READINGS, right=np.log(100))])
    ln_both = np.log(both_lost_pct(np.exp(ln_first), np.exp(ln_second), raining_pct, apart_km))
    return np.maximum(np.interp(_LN_NODES, np.maximum.accumulate(ln_both), ln_first), _LN_NODES)


def hub_pair(first_db: Array, second_db: Array, raining_pct: tuple[float, float], apart_km: float) -> HubPair:
    """From one carrier's C/(N+I) through each hub, at `LN_READINGS` of that hub's weather (down)."""
    columns = (np.maximum.accumulate(levels_db).T for levels_db in np.broadcast_arrays(first_db, second_db))
    table = [_ln_alone(first, second, raining_pct, apart_km) for first, second in zip(*columns, strict=True)]
    return HubPair(np.array(table), np.zeros(1, dtype=np.intp))
