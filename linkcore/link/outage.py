"""The share of the year in which a circuit has no signal to spare. `circuit.py` defines it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from linkcore.arrays import Array, Values, at_least
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.propagation.statistics import LN_LEAST, LN_MOST
from linkcore.propagation.total import CLEAR_SKY_PCT
from linkcore.roots import crossing

Faded = Literal["site", "far_end", "both"]
FADED: tuple[Faded, ...] = ("site", "far_end", "both")
# The decibels over the threshold, in the weather that is exceeded for exp(ln p) % of the year. It never falls with p.
Spare = Callable[[Faded, Values], Array]
# The same for some of the sites, by their positions. A search takes those that are slowest to settle on alone.
Narrowing = Callable[[Array], Spare]

LN_CLEAR = float(np.log(CLEAR_SKY_PCT))

_LAST_STEP_DB = 1e-3  # from this close, a search takes one more step without looking
_LN_PROBES = np.log([LEAST_PCT, 0.03, 1.0, MOST_PCT, CLEAR_SKY_PCT])
_SOFTENING_DB = 0.3
_LEAST_WEIGHT = 0.02  # a smaller ρ allows no coarser search for the two ends fading together
# The fade distribution bends at 1 %, and runs straight from 5 % to clear sky.
_LN_TABLE = np.array([*np.linspace(LN_LEAST, 0, 46), *np.linspace(0, LN_MOST, 15)[1:], LN_CLEAR])
_READINGS_AT_ONCE = 20_000  # few enough to stay in the processor's cache


@dataclass(frozen=True)
class Outage:
    """The shares of the year that weather takes: in all, at the site, and at the far end.

    Each end counts at least 0.001 %, where the rain law ends. They add up to less than the total if they share rain.
    """

    total_pct: Array
    site_pct: Array
    far_end_pct: Array

    @property
    def availability_pct(self) -> Array:
        return np.round(100 - self.total_pct, 10)


def _combined(
    clear_db: Array, correlation: Array | None, site_pct: Array, far_end_pct: Array, same_pct: Values = 0.0
) -> Outage:
    total_pct = site_pct + far_end_pct
    if correlation is not None:
        total_pct = total_pct + correlation * np.maximum(same_pct - total_pct, 0)
    return Outage(np.where(clear_db >= 0, np.minimum(total_pct, 100), 100.0), site_pct, far_end_pct)


def _excess(spare_db: Spare, clear_db: Array, faded: Faded) -> Callable[[Values], Array]:
    """A fade is nearly a power of p, so the search is for the zero of a ratio's logarithm, which is nearly straight."""
    bearable_db = at_least(clear_db, 0.0) + _SOFTENING_DB

    def excess(ln_p: Values) -> Array:
        is_clear = np.ndim(ln_p) == 0 and ln_p >= LN_CLEAR
        fade_db = 0.0 if is_clear else at_least(clear_db - spare_db(faded, ln_p), 0.0)
        return bearable_db * np.log(bearable_db / (fade_db + _SOFTENING_DB))

    return excess


def solved_outage(
    spare_db: Spare, clear_db: Array, correlation: Array | None, narrowed: Narrowing | None = None
) -> Outage:
    """Searches each kind of weather for the time at which nothing is spare. `clear_db` is spare in clear sky."""
    excess = {faded: _excess(spare_db, clear_db, faded) for faded in FADED}
    every_site = np.arange(clear_db.size).reshape(clear_db.shape)

    def bracket(faded: Faded) -> tuple[Array, Array, Array]:
        # Readings at percentages that all sites share are cheap, and narrow the search to one smooth stretch.
        probed = np.array([np.broadcast_to(excess[faded](ln_p), clear_db.shape) for ln_p in _LN_PROBES])
        after = (probed < 0).sum(axis=0, dtype=np.uint8).clip(1, len(_LN_PROBES) - 1).astype(np.intp)
        at = after * clear_db.size + every_site
        return _LN_PROBES.take(after - 1), _LN_PROBES.take(after), probed.take([at - clear_db.size, at])

    def lost_pct(faded: Faded, low: Array, high: Array, ends: Array, tolerance_db: Values = _LAST_STEP_DB) -> Array:
        at = (lambda rows: _excess(narrowed(rows), clear_db[rows], faded)) if narrowed else None
        ln_p = crossing(excess[faded], low, high, tolerance_db, ends=ends, last_step=True, narrowed=at)
        # In 32 bits, the rain law's end would come out a hair off its percentage.
        return np.exp(np.where(ln_p <= LN_LEAST, np.float64(LN_LEAST), ln_p))

    site_pct, far_end_pct = lost_pct("site", *bracket("site")), lost_pct("far_end", *bracket("far_end"))
    if correlation is None:
        return _combined(clear_db, correlation, site_pct, far_end_pct)
    # Fading together counts only beyond the sum, which is also close to it, and only by the share ρ.
    low, high, ends = bracket("both")
    start = np.clip(np.log(site_pct + far_end_pct), low, high)
    ends[0] = excess["both"](start)
    same_pct = lost_pct("both", start, high, ends, _LAST_STEP_DB / np.maximum(correlation, _LEAST_WEIGHT))
    return _combined(clear_db, correlation, site_pct, far_end_pct, same_pct)


def _time_under_pct(table_db: Array, level_db: float) -> Array:
    """Where each column of a table passes a level, on a straight line between two of `_LN_TABLE`."""
    under = (table_db < level_db).sum(axis=0, dtype=np.uint8)  # several times quicker than in wide integers
    after, sites = np.clip(under, 1, len(_LN_TABLE) - 1).astype(np.intp), np.arange(table_db.shape[1])
    low_db, high_db = table_db[after - 1, sites], table_db[after, sites]
    part = np.clip((level_db - low_db) / np.maximum(high_db - low_db, 1e-12), 0, 1)
    return np.exp(_LN_TABLE[after - 1] + part * (_LN_TABLE[after] - _LN_TABLE[after - 1]))


def tabulated_outages(
    spare_db: Spare, clear_db: Array, correlation: Array | None, losses_db: Sequence[float]
) -> Iterator[Outage]:
    """The outage at each loss, read from one table. A search for each of a modem's modes would slow a map."""
    kinds = FADED[:2] if correlation is None else FADED
    rows = max(_READINGS_AT_ONCE // max(len(clear_db), 1), 1)
    tables_db = np.empty((len(kinds), len(_LN_TABLE), len(clear_db)))
    tables_db[:, -1] = clear_db
    for faded, table_db in zip(kinds, tables_db[:, :-1], strict=True):
        for start in range(0, len(table_db), rows):
            table_db[start : start + rows] = spare_db(faded, _LN_TABLE[:-1, None][start : start + rows])
    for loss_db in losses_db:
        yield _combined(clear_db - loss_db, correlation, *(_time_under_pct(each, loss_db) for each in tables_db))
