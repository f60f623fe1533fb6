"""The signal that a circuit can lose and still meet its target. `circuit.py` defines it.

Searching for it would need an outage's searches at every step. Instead, the allowed outage is shared out among the
kinds of weather until their levels meet. Any sharing gives a level that the carriers do keep, so it never errs upward.
"""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array, at_least, at_most, at_rows
from linkcore.link.outage import FADED, Narrowing, Spare
from linkcore.propagation.rain import LEAST_PCT
from linkcore.propagation.total import CLEAR_SKY_PCT
from linkcore.roots import are_few, crossing

_TOLERANCE_DB = 1e-5
_SHARED_TOLERANCE_DB = 1e-4  # well over the rounding of 32 bits, as is the change in a level over the next
_LEAST_TELLING_STEP = 2e-4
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


def solved_margin(
    spare_db: Spare, shape: tuple[int, ...], correlation: Array | None, target_pct: float, narrowed: Narrowing | None
) -> Margin:
    """The margin at each of `shape` sites."""
    if correlation is None:
        return _between_ends(spare_db, 100 - target_pct)
    shape = np.broadcast_shapes(shape, correlation.shape)
    return _with_shared_rain(spare_db, np.broadcast_to(correlation, shape), 100 - target_pct, narrowed)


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
    # Levels count from that of both ends fading. Near the hub it has nearly all the weight, and its rounding would too.
    from_both_db, released_pct = spare_db - spare_db[2], time_pct - least_pct
    may_be_held = spare_db > spare_db.min(axis=0)
    rate, held_pct, free = weight * pct_per_db, np.zeros_like(spare_db[2]), np.ones(time_pct.shape, dtype=bool)
    for _pass in range(len(time_pct)):  # each pass holds at its least whatever the last one took under it
        level_db = ((rate * from_both_db).sum(axis=0) + held_pct) / rate.sum(axis=0)
        over_least_pct = released_pct + (level_db - from_both_db) * pct_per_db
        under = free & may_be_held & (over_least_pct < 0)
        if not under.any():
            break
        free &= ~under
        rate *= free
        held_pct += (weight * released_pct * under).sum(axis=0)
    return spare_db[2] + level_db, least_pct + at_least(over_least_pct, 0.0) * free


def _with_shared_rain(spare_at: Spare, correlation: Array, allowed_pct: float, narrowed: Narrowing | None) -> Margin:
    """Moves time among the three kinds of weather, to the one with the lowest level.

    Each kind's time is kept as the `extra_pct` over its floor, which may be far too small to show in their sum.
    """
    rho = np.clip(correlation, 1e-9, 1 - 1e-6)
    weight = np.array([1 - rho, 1 - rho, rho])
    floor_pct = np.array([LEAST_PCT, LEAST_PCT, allowed_pct], dtype=rho.dtype).reshape(3, 1)

    def levels_db(ln_p: Array) -> Array:
        rows_db = np.empty_like(weight)
        for row, faded in enumerate(FADED):
            rows_db[row] = spare_at(faded, ln_p[row])
        return rows_db

    # The search keeps the weighted sum of the times with which it starts, so the first two shares must add up to 1.
    start_pct, other_pct = (allowed_pct * np.array([[0.7, 0.3, 1.0], [1.0, 0.33, 0.7]])).astype(rho.dtype)
    time_pct = np.broadcast_to(start_pct.reshape(3, 1), weight.shape)
    extra_pct, ln_p, spare_db = time_pct - floor_pct, np.log(start_pct).reshape(3, 1), levels_db(np.log(start_pct))
    slope_db = (levels_db(np.log(other_pct)) - spare_db) / np.log(other_pct / start_pct).reshape(3, 1)
    lowest_db = spare_db.min(axis=0)
    best_db, best_pct = lowest_db, time_pct[:2]
    least_share, step, open_ = np.full_like(weight, _LEAST_SHARE), np.zeros_like(weight), np.ones(rho.shape, dtype=bool)
    everyone, rows = (best_db, best_pct), None
    for _round in range(_MOST_ROUNDS):
        least_pct = at_least(time_pct * least_share - floor_pct, 0.0)
        hoped_db, extra_pct = _shared_out(extra_pct, least_pct, spare_db, time_pct / at_least(slope_db, 1e-5), weight)
        is_reined_in = ((extra_pct <= least_pct) & (least_pct > 0)).any(axis=0)
        open_ &= (hoped_db - lowest_db > _SHARED_TOLERANCE_DB) | (is_reined_in & (hoped_db > best_db))
        if not open_.any():
            break
        if narrowed and rows is None and are_few(open_):
            everyone, rows = (best_db.copy(), best_pct.copy()), np.flatnonzero(open_)
            weight, extra_pct, ln_p, step, least_share = at_rows((weight, extra_pct, ln_p, step, least_share), rows)
            spare_db, slope_db, best_db, best_pct, open_ = at_rows((spare_db, slope_db, best_db, best_pct, open_), rows)
            spare_at = narrowed(rows)
        extra_pct = at_most(extra_pct, CLEAR_SKY_PCT - allowed_pct)
        time_pct = floor_pct + extra_pct
        earlier_ln_p, ln_p = ln_p, np.log(time_pct)
        earlier_step, step = step, ln_p - earlier_ln_p
        # Power control puts a knee in a level, across which equal steps could go back and forth for ever.
        least_share = np.maximum(least_share, np.sqrt(least_share) * (step * earlier_step < 0))
        earlier_db, spare_db = spare_db, levels_db(ln_p)
        moved = np.abs(step) > _LEAST_TELLING_STEP
        slope_db = np.where(moved, (spare_db - earlier_db) / (step + ~moved), slope_db)
        lowest_db = spare_db.min(axis=0)
        better = open_ & (lowest_db > best_db)
        best_db, best_pct = np.where(better, lowest_db, best_db), np.where(better, time_pct[:2], best_pct)
    if rows is not None:
        everyone[0][rows], everyone[1][:, rows] = best_db, best_pct
        best_db, best_pct = everyone
    return Margin(best_db, *best_pct)
