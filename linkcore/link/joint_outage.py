"""The weather outage of several carriers between the same two ends, all of which must work.

One shower at an end fades every carrier there, so each end counts once. With m dB taken off every carrier's margin:

    apart(m)  = (longest outage from the site's weather) + (longest outage from the far end's)
    same(m)   = the longest outage with both ends faded to the same percentage at once
    outage(m) = apart(m) + ρ max(0, same(m) − apart(m))

ρ is the correlation of fades at two stations (ITU-R P.618-13, section 2.2.4.1). The blend is this project's own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial, reduce
from typing import Literal

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link.availability import BEST_PCT
from linkcore.link.budget import Budget
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.propagation.statistics import LN_LEAST, LN_MOST
from linkcore.propagation.total import CLEAR_SKY_PCT
from linkcore.roots import crossing

Faded = Literal["site", "far_end", "both"]
_Weather = Callable[[Values], tuple[Array, Array]]
_FADED: tuple[Faded, ...] = ("site", "far_end", "both")

_LN_CLEAR = float(np.log(CLEAR_SKY_PCT))
_TOLERANCE_DB = 1e-5
_LAST_STEP_DB = 1e-3  # from this close, an outage's search takes one more step without looking
_LN_PROBES = np.log([LEAST_PCT, 0.03, 1.0, MOST_PCT, CLEAR_SKY_PCT])
_SOFTENING_DB = 0.3
_MOST_ROUNDS = 80
_LEAST_SHARE = float(np.exp(-1.5))  # of its time that a kind of weather keeps in one round
_LEAST_WEIGHT = 0.02  # a smaller ρ allows no coarser search for the two ends fading together
_NODES = 4096  # a straight line between two of them is within 0.0001 dB


def fade_correlation(apart_km: Values) -> Array:
    """The correlation ρ of rain fades at two stations (ITU-R P.618-13, section 2.2.4.1).

    It is 1 for two dishes side by side, 0.38 at 32 km and 0.05 at 200 km.
    """
    return 0.94 * np.exp(-apart_km / 30) + 0.06 * np.exp(-((apart_km / 500) ** 2))


class _FarEndCurve:
    """The far end's weather in a table. A hub is one station, so every site reads the same curve."""

    def __init__(self, weather_at: _Weather) -> None:
        self._columns = [np.full(_NODES, column) for column in weather_at(np.linspace(LN_LEAST, LN_MOST, _NODES))]
        self._steps = [np.diff(column, append=column[-1]) for column in self._columns]

    def __call__(self, ln_p: Values) -> tuple[Array, Array]:
        place = np.maximum(ln_p - LN_LEAST, 0) * ((_NODES - 1) / (LN_MOST - LN_LEAST))
        node = place.astype(np.intp)
        part = place - node
        first, second = (
            column.take(node, mode="clip") + part * step.take(node, mode="clip")
            for column, step in zip(self._columns, self._steps, strict=True)
        )
        return first, second


def _keeping_common_readings(weather_at: _Weather) -> _Weather:
    """The solvers start from percentages that all sites share, and read each for one end and again for both."""
    kept = cache(weather_at)
    return lambda ln_p: weather_at(ln_p) if np.ndim(ln_p) else kept(float(ln_p))


@dataclass(frozen=True)
class Direction:
    """One carrier between the site and the far end. It works while its C/(N+I) is at least `threshold_db`."""

    budget: Budget
    site_sends: bool
    threshold_db: Values

    @cached_property
    def _weather_at(self) -> dict[bool, _Weather]:
        """For the uplink (True) and the downlink: what the weather at a ln p does to the carrier."""
        budget = self.budget
        found: dict[bool, _Weather] = {
            True: lambda ln_p: budget.uplink_effect(budget.uplink.fades.at(ln_p)),
            False: lambda ln_p: budget.downlink_effect(budget.downlink.fades.at(ln_p)),
        }
        if all(np.size(column) == 1 for column in found[not self.site_sends](LN_MOST)):
            found[not self.site_sends] = _FarEndCurve(found[not self.site_sends])
        return {is_uplink: _keeping_common_readings(weather_at) for is_uplink, weather_at in found.items()}

    def spare_db(self, faded: Faded, ln_p: Values) -> Array:
        """The level over the threshold in the weather that is exceeded for exp(ln_p) % of the year."""
        ln_rain = np.minimum(ln_p, LN_MOST)
        uplink, downlink = (
            self._weather_at[is_uplink](ln_rain) if faded == "both" or (faded == "site") == at_site else None
            for is_uplink, at_site in ((True, self.site_sends), (False, not self.site_sends))
        )
        level_db = self.budget.cni_db(uplink, downlink)
        if np.any(ln_p > LN_MOST):  # the rain law ends at 5 %; from there the level runs straight to clear sky
            level_db = level_db + (self.budget.clear_cni_db - level_db) * (ln_p - ln_rain) / (_LN_CLEAR - LN_MOST)
        return level_db - self.threshold_db


@dataclass(frozen=True)
class Outage:
    """The shares of the year that weather takes: in all, at the site, and at the far end.

    The two ends' own outages add up to less than the total where they share their rain.
    """

    total_pct: Array
    site_pct: Array
    far_end_pct: Array

    @property
    def availability_pct(self) -> Array:
        return np.clip(np.round(100 - self.total_pct, 10), 0, BEST_PCT)


@dataclass(frozen=True)
class JointMargin:
    """The margin at a target, and the share of the year that each end's weather takes there."""

    margin_db: Array
    site_pct: Array
    far_end_pct: Array


def _least_spare_db(directions: Sequence[Direction], faded: Faded, ln_p: Values) -> Array:
    return reduce(np.minimum, (direction.spare_db(faded, ln_p) for direction in directions))


def outage(directions: Sequence[Direction], correlation: Array) -> Outage:
    """The share of the year in which some carrier is under its threshold; all of it if one fails in clear sky."""

    clear_db = reduce(np.minimum, (each.budget.clear_cni_db - each.threshold_db for each in directions))
    bearable_db = np.maximum(clear_db, 0) + _SOFTENING_DB

    def excess(faded: Faded, ln_p: Values) -> Array:
        # A fade is nearly a power of p, so the search is for the zero of a ratio's logarithm, which is nearly straight.
        fade_db = np.maximum(clear_db - _least_spare_db(directions, faded, ln_p), 0)
        return bearable_db * np.log(bearable_db / (fade_db + _SOFTENING_DB))

    def bracket(faded: Faded) -> tuple[Array, Array, Array]:
        # Readings at percentages that all sites share are cheap, and narrow the search to one smooth stretch.
        probed = np.array([np.broadcast_to(excess(faded, ln_p), clear_db.shape) for ln_p in _LN_PROBES])
        after = np.clip((probed < 0).sum(axis=0), 1, len(_LN_PROBES) - 1)
        return _LN_PROBES[after - 1], _LN_PROBES[after], np.take_along_axis(probed, np.array([after - 1, after]), 0)

    def lost_pct(faded: Faded, low: Array, high: Array, ends: Array, tolerance_db: Values = _LAST_STEP_DB) -> Array:
        return np.exp(crossing(partial(excess, faded), low, high, tolerance_db, ends=ends, last_step=True))

    site_pct, far_end_pct = lost_pct("site", *bracket("site")), lost_pct("far_end", *bracket("far_end"))
    apart_pct = site_pct + far_end_pct
    # Fading together counts only beyond the sum, which is also close to it, and only by the share ρ.
    low, high, ends = bracket("both")
    start = np.clip(np.log(apart_pct), low, high)
    ends[0] = excess("both", start)
    same_pct = lost_pct("both", start, high, ends, _LAST_STEP_DB / np.maximum(correlation, _LEAST_WEIGHT))
    total_pct = apart_pct + correlation * np.maximum(same_pct - apart_pct, 0)
    return Outage(np.where(clear_db >= 0, total_pct, 100.0), site_pct, far_end_pct)


def _shared_out(
    time_pct: Array, least_pct: Array, spare_db: Array, pct_per_db: Array, weight: Array
) -> tuple[Array, Array]:
    """The common level, and new times with the same weighted sum, if each time were a straight line in its level."""
    free = np.ones(time_pct.shape, dtype=bool)
    released_pct = weight * (time_pct - least_pct)
    for _pass in range(len(_FADED)):  # each pass holds at its least whatever the last one took under it
        rate = np.where(free, weight * pct_per_db, 0.0)
        level_db = np.where(free, rate * spare_db, released_pct).sum(axis=0) / rate.sum(axis=0)
        wanted_pct = time_pct + (level_db - spare_db) * pct_per_db
        under = free & (wanted_pct < least_pct) & (spare_db > spare_db.min(axis=0))
        if not under.any():
            break
        free &= ~under
    return level_db, np.where(free, np.maximum(wanted_pct, least_pct), least_pct)


def margin(directions: Sequence[Direction], correlation: Array, target_pct: float) -> JointMargin:
    """The decibels that every carrier could lose before the outage reaches what the target allows.

    Searching for m would need three more searches at every step. This shares the allowed outage out among the three
    kinds of weather instead, and moves time to the one with the lowest level until the levels meet. Any sharing
    gives a level that the carriers do keep, so the answer never errs upward.
    """
    allowed_pct = 100 - target_pct
    shape = np.broadcast_shapes(correlation.shape, *(each.budget.clear_cni_db.shape for each in directions))
    rho = np.broadcast_to(np.clip(correlation, 1e-9, 1 - 1e-6), shape)
    weight = np.array([1 - rho, 1 - rho, rho])
    floor_pct = np.array([LEAST_PCT, LEAST_PCT, allowed_pct]).reshape(3, 1)

    def levels_db(ln_p: Array) -> Array:
        rows = (_least_spare_db(directions, faded, row) for faded, row in zip(_FADED, ln_p, strict=True))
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
    return JointMargin(best_db, best_pct[0], best_pct[1])
