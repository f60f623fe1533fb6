"""Carriers between the same two ends, all of which must work. Every outage and margin comes from here.

One shower at an end fades every carrier there, so each end counts once. With m dB taken off every carrier's signal:

    apart(m)  = (longest outage from the site's weather) + (longest outage from the far end's)
    same(m)   = the longest outage with both ends faded to the same percentage at once
    outage(m) = apart(m) + ρ max(0, same(m) − apart(m))

ρ is the correlation of fades at two stations (ITU-R P.618-13, section 2.2.4.1). The blend is this project's own.
A single service is the simple case: one carrier, and ends that never fade together.
With a second hub, the far end's weather is that of the pair: see `hub_pair.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, partial, reduce
from threading import Lock
from typing import TypeVar

import numpy as np
from cachetools import LRUCache, cached

from linkcore.arrays import Array, Values, at_least, at_most, in_single_precision
from linkcore.link.budget import Budget, Effect
from linkcore.link.hub_pair import HubPair
from linkcore.link.margin import Margin, solved_margin
from linkcore.link.outage import LN_CLEAR, Faded, Outage, Spare, solved_outage, tabulated_outages
from linkcore.propagation.statistics import LN_LEAST, LN_MOST

_Weather = Callable[[Values], Effect]  # what the weather at a ln p does to one leg
_Result = TypeVar("_Result", Margin, Outage)
_SINGLE_RANGE_DB = 300.0  # 32 bits hold a ratio of up to 385 dB
_NODES = 4096  # a straight line between two of them is within 0.0001 dB
_LN_NODES = np.linspace(LN_LEAST, LN_MOST, _NODES)
_LN_TELLING = np.log([0.001, 0.1, 1.5, 2.5, 4.0])  # in rain, and in each stretch of the maps of vapour and cloud


class _FarEndCurve:
    """The far end's weather in a table. A hub is one station, so every site reads the same curve."""

    def __init__(self, weather_at: _Weather) -> None:
        readings = np.column_stack([np.full(_NODES, column, dtype=float) for column in weather_at(_LN_NODES)])
        # A row holds both readings and their steps to the next row, since fetching a row takes as long as a number.
        self._double = np.hstack([readings, np.diff(readings, axis=0, append=readings[-1:])])
        with np.errstate(over="ignore"):
            self._single = in_single_precision(self._double)

    def __call__(self, ln_p: Values) -> Effect:
        place = at_least(ln_p - LN_LEAST, 0.0) * ((_NODES - 1) / (LN_MOST - LN_LEAST))
        node = np.floor(place)
        table, part = self._single if place.dtype == np.float32 else self._double, place - node
        rows = table.take(node.astype(np.intp), axis=0, mode="clip")
        return rows[..., 0] + part * rows[..., 2], rows[..., 1] + part * rows[..., 3]


def _fingerprint(weather_at: _Weather) -> tuple[bytes, ...]:
    """Whatever changes a station's curve changes these readings of it."""
    return tuple(np.asarray(column).tobytes() for column in weather_at(_LN_TELLING))


@cached(LRUCache(64), key=_fingerprint, lock=Lock())
def _far_end_curve(weather_at: _Weather) -> _FarEndCurve:
    """Most edits leave the hub as it was, and its table takes longer to fill than a few sites take to solve."""
    return _FarEndCurve(weather_at)


def _keeping_common_readings(weather_at: _Weather) -> _Weather:
    """The solvers start from percentages that all sites share, and read each for one end and again for both."""
    kept = cache(weather_at)
    return lambda ln_p: weather_at(ln_p) if np.ndim(ln_p) else kept(np.ravel(ln_p)[0])


@dataclass(frozen=True)
class Direction:
    """One carrier between the site and the far end, which may be a `pair` of hubs. The budget is the first one's."""

    budget: Budget
    site_sends: bool
    pair: HubPair | None = None

    def _effect(self, is_uplink: bool, ln_p: Values) -> Effect:
        if is_uplink:
            return self.budget.uplink_effect(self.budget.uplink.fades.at(ln_p))
        return self.budget.downlink_effect(self.budget.downlink.fades.at(ln_p))

    @cached_property
    def _in_single_precision(self) -> "Direction":
        site_leg, far_leg = ("uplink", "downlink") if self.site_sends else ("downlink", "uplink")
        legs = [site_leg] if self._hub_curve else [site_leg, far_leg]
        return replace(self, budget=self.budget.in_single_precision(legs))

    @cached_property
    def _hub_curve(self) -> _FarEndCurve | None:
        is_hub = self.budget.has_one_station(sending=not self.site_sends)
        return _far_end_curve(partial(self._effect, not self.site_sends)) if is_hub else None

    def spare_over(self, threshold_db: Values, *, single: bool = False) -> Spare:
        """Its C/(N+I) over a threshold, in any weather. The result holds on to readings, so drop it after use.

        With `single`, it works in 32 bits.
        """
        reader, precision = (self._in_single_precision, np.float32) if single else (self, np.float64)
        budget, pair, threshold_db = reader.budget, self.pair, np.asarray(threshold_db, dtype=precision)
        alone_at = self._hub_curve or partial(reader._effect, not self.site_sends)
        site_at = _keeping_common_readings(partial(reader._effect, self.site_sends))
        far_end_at = _keeping_common_readings(
            alone_at if pair is None else lambda ln_p: alone_at(pair.ln_alone_at(ln_p).astype(precision))
        )

        def spare_db(faded: Faded, ln_p: Values) -> Array:
            ln_p = np.asarray(ln_p, dtype=precision)
            ln_rain = at_most(ln_p, LN_MOST)
            site = None if faded == "far_end" else site_at(ln_rain)
            far_end = None if faded == "site" else far_end_at(ln_rain)
            level_db = budget.cni_db(site, far_end) if self.site_sends else budget.cni_db(far_end, site)
            if (ln_rain < ln_p).any():  # the rain law ends at 5 %; from there the level runs straight to clear sky
                level_db = level_db + (budget.clear_cni_db - level_db) * (ln_p - ln_rain) / (LN_CLEAR - LN_MOST)
            return level_db - threshold_db

        return spare_db


@dataclass(frozen=True)
class Circuit:
    """Carriers that each work while their C/(N+I) is at least their threshold. Results have a value a site.

    `correlation` is ρ, or None where the ends are taken to fade at different times.
    For another target or other thresholds, use `dataclasses.replace`.
    """

    directions: Sequence[Direction]
    thresholds_db: Sequence[Values]
    target_pct: float
    correlation: Array | None = None

    def _spares(self, *, single: bool = False) -> list[Spare]:
        pairs = zip(self.directions, self.thresholds_db, strict=True)
        return [each.spare_over(db, single=single) for each, db in pairs]

    def _least_spare(self, *, single: bool = False) -> Spare:
        spares = self._spares(single=single)
        if len(spares) == 1:
            return spares[0]
        return lambda faded, ln_p: reduce(np.minimum, (spare_db(faded, ln_p) for spare_db in spares))

    def _solved(self, solve: Callable[[Spare, Array, Array | None], _Result]) -> _Result:
        """With shared rain there are three searches, so they run in 32 bits, which hold a level to 0.00001 dB.

        A path that grazes the horizon can lose more than those bits can count. Such sites are solved in 64.
        """
        if self.correlation is None:
            return solve(self._least_spare(), self._clear_spare_db, None)
        with np.errstate(all="ignore"):
            quick = solve(
                self._least_spare(single=True), *in_single_precision((self._clear_spare_db, self.correlation))
            )
        fits, names = self._fits_single_precision, [field.name for field in fields(quick)]
        full = quick if fits.all() else solve(self._least_spare(), self._clear_spare_db, self.correlation)
        return type(quick)(*(np.where(fits, getattr(quick, name), getattr(full, name)).astype(float) for name in names))

    @cached_property
    def _fits_single_precision(self) -> Array:
        with np.errstate(all="ignore"):
            return self._least_spare(single=True)("both", LN_LEAST) > -_SINGLE_RANGE_DB

    @property
    def _clear_spare_db(self) -> Array:
        pairs = zip(self.directions, self.thresholds_db, strict=True)
        return reduce(np.minimum, (each.budget.clear_cni_db - db for each, db in pairs))

    @cached_property
    def outage(self) -> Outage:
        """The share of the year in which some carrier is under its threshold; all of it if one fails in clear sky."""
        return self._solved(solved_outage)

    def outages_pct(self, losses_db: Sequence[float]) -> Array:
        """The outage with each loss (down) taken off every signal, at each site (across), to within 1 % of itself."""
        outages = tabulated_outages(self._least_spare(), self._clear_spare_db, self.correlation, losses_db)
        return np.array([outage.total_pct for outage in outages])

    @cached_property
    def margin(self) -> Margin:
        """The decibels that every carrier could lose before the outage reaches what the target allows."""
        return self._solved(
            lambda spare_db, clear_db, rho: solved_margin(spare_db, clear_db.shape, rho, self.target_pct)
        )

    @property
    def most_margin_db(self) -> Array:
        """A bound that takes one reading and no search: the margin if the site's weather had all of the outage."""
        return self._least_spare()("site", np.log(100 - self.target_pct))

    @cached_property
    def limiting_direction(self) -> Array:
        """The index of the carrier that fails first at the end whose weather takes more of the allowed outage."""
        if len(self.directions) == 1:
            return np.zeros(self._clear_spare_db.shape, dtype=int)
        ln_site, ln_far = np.log(self.margin.site_pct), np.log(self.margin.far_end_pct)
        single, site_limits = (
            self.correlation is not None and self._fits_single_precision.all(),
            self.margin.site_limits,
        )
        spares_db = [
            np.where(site_limits, spare_db("site", ln_site), spare_db("far_end", ln_far))
            for spare_db in self._spares(single=bool(single))
        ]
        return np.argmin(spares_db, axis=0)

    @property
    def limiting_leg(self) -> Array:
        """That carrier's leg at that end."""
        site_sends = np.array([each.site_sends for each in self.directions])[self.limiting_direction]
        return np.where(site_sends == self.margin.site_limits, "uplink", "downlink")
