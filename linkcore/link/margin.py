"""The signal that a circuit can lose and still meet its target. `circuit.py` defines it.

Searching for it would need an outage's searches at every step. Instead, the allowed outage is shared out among the
kinds of weather until their levels meet. Any sharing gives a level that the carriers do keep, so it never errs upward.
"""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array
from linkcore.link.outage import FADED, Spare
from linkcore.propagation.rain import LEAST_PCT
from linkcore.propagation.total import CLEAR_SKY_PCT
from linkcore.roots import crossing

_TOLERANCE_DB = 1e-5
_MOST_ROUNDS = 80
_LEAST_SHARE = float(np.exp(-1.5))  # of its time that a kind of weather keeps in one round


@dataclass(frozen=True)
class Margin:
    """The margin at a target, and the share of the year that each end's weather takes there."""

    margin_db: Array
    site_pct: Array
    far_end_pct: Array

    @property
    def site_limits(self) -> Array:
        """Whether the site's weather takes more of the allowed outage than the far end's."""
        return self.site_pct >= self.far_end_pct


def solved_margin(spare_db: Spare, shape: tuple[int, ...], correlation: Array | None, target_pct: float) -> Margin:
    """The margin at each of `shape` sites."""
    if correlation is None:
        return _between_ends(spare_db, 100 - target_pct)
    shape = np.broadcast_shapes(shape, correlation.shape)
    return _with_shared_rain(spare_db, np.broadcast_to(correlation, shape), 100 - target_pct)


def _between_ends(spare_db: Spare, allowed_pct: float) -> Margin:
    """With no shared rain there is one unknown, so the shares come out exactly, as a budget sheet needs them."""

    def levels_db(split: Array) -> tuple[Array, Array]:
        ln_far = np.log(allowed_pct / (1 + np.exp(split)))
        return spare_db("site", ln_far + split), spare_db("far_end", ln_far)

    # The split is ln(p_site / p_far), which resolves either end equally well when it gets almost nothing.
    widest = np.log(allowed_pct / LEAST_PCT - 1)
    split = crossing(lambda split: np.subtract(*levels_db(split)), -widest, widest, _TOLERANCE_DB)
    far_end_pct = allowed_pct / (1 + np.exp(split))
    return Margin(np.minimum(*levels_db(split)), allowed_pct - far_end_pct, far_end_pct)


def _shared_out(
    time_pct: Array, least_pct: Array, spare_db: Array, pct_per_db: Array, weight: Array
) -> tuple[Array, Array]:
    """The common level, and new times with the same weighted sum, if each time were a straight line in its level."""
    free = np.ones(time_pct.shape, dtype=bool)
    released_pct = weight * (time_pct - least_pct)
    for _pass in range(len(time_pct)):  # each pass holds at its least whatever the last one took under it
        rate = np.where(free, weight * pct_per_db, 0.0)
        level_db = np.where(free, rate * spare_db, released_pct).sum(axis=0) / rate.sum(axis=0)
        wanted_pct = time_pct + (level_db - spare_db) * pct_per_db
        under = free & (wanted_pct < least_pct) & (spare_db > spare_db.min(axis=0))
        if not under.any():
            break
        free &= ~under
    return level_db, np.where(free, np.maximum(wanted_pct, least_pct), least_pct)


def _with_shared_rain(spare_at: Spare, correlation: Array, allowed_pct: float) -> Margin:
    """Moves time among the three kinds of weather, to the one with the lowest level."""
    shape, rho = correlation.shape, np.clip(correlation, 1e-9, 1 - 1e-6)
    weight = np.array([1 - rho, 1 - rho, rho])
    floor_pct = np.array([LEAST_PCT, LEAST_PCT, allowed_pct]).reshape(3, 1)

    def levels_db(ln_p: Array) -> Array:
        rows = (spare_at(faded, row) for faded, row in zip(FADED, ln_p, strict=True))
        return np.array([np.broadcast_to(row, shape) for row in rows])

    start_pct, other_pct = allowed_pct * np.array([[0.7, 0.3, 1.0], [1.0, 0.33, 0.7]])
    time_pct = np.broadcast_to(start_pct.reshape(3, 1), weight.shape)
    ln_p, spare_db = np.log(time_pct), levels_db(np.log(start_pct))
    slope_db = (levels_db(np.log(other_pct)) - spare_db) / np.log(other_pct / start_pct).reshape(3, 1)
    lowest_db = spare_db.min(axis=0)
    best_db, best_pct = lowest_db, time_pct
    least_share, step, open_ = np.full(weight.shape, _LEAST_SHARE), np.zeros(weight.shape), np.ones(shape, dtype=bool)
    for _round in range(_MOST_ROUNDS):
        least_pct = np.maximum(floor_pct, time_pct * least_share)
        hoped_db, time_pct = _shared_out(time_pct, least_pct, spare_db, time_pct / np.maximum(slope_db, 1e-5), weight)
        open_ &= (hoped_db - lowest_db > _TOLERANCE_DB) | (
            ((time_pct <= least_pct) & (least_pct > floor_pct)).any(axis=0) & (hoped_db > best_db + _TOLERANCE_DB / 100)
        )
        if not open_.any():
            break
        time_pct = np.minimum(time_pct, CLEAR_SKY_PCT)
        earlier_step, step = step, np.log(time_pct) - ln_p
        # Power control puts a knee in a level, across which equal steps could go back and forth for ever.
        np.sqrt(least_share, out=least_share, where=step * earlier_step < 0)
        ln_p = ln_p + step
        earlier_db, spare_db = spare_db, levels_db(ln_p)
        moved = np.abs(step) > 1e-9
        slope_db = np.where(moved, (spare_db - earlier_db) / np.where(moved, step, 1), slope_db)
        lowest_db = spare_db.min(axis=0)
        better = open_ & (lowest_db > best_db)
        best_db, best_pct = np.where(better, lowest_db, best_db), np.where(better, time_pct, best_pct)
    return Margin(best_db, best_pct[0], best_pct[1])
