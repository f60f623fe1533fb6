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
from functools import cached_property, partial, reduce
from threading import Lock
from typing import TypeVar

import numpy as np
from cachetools import LRUCache, cached

from linkcore.arrays import Array, Values, at_least, at_most, at_rows, in_single_precision
from linkcore.link.budget import Budget, Effect
from linkcore.link.hub_pair import HubPair
from linkcore.link.margin import Margin, solved_margin
from linkcore.link.outage import LN_CLEAR, Faded, Narrowing, Outage, Spare, solved_outage, tabulated_outages
from linkcore.propagation.rarity import Rarity
from linkcore.propagation.statistics import LN_LEAST, LN_MOST

_Weather = Callable[[Rarity], Effect]  # what the weather of some rarity does to one leg
_SpareAt = Callable[[Faded, Rarity], Array]
_Result = TypeVar("_Result", Margin, Outage)
_SINGLE_RANGE_DB = 300.0  # 32 bits hold a ratio of up to 385 dB
_MOST_KEPT_READINGS = 1_000_000  # for each end, counted over all sites: 16 MB at most
_NODES = 4096  # a straight line between two of them is within 0.0001 dB
_LN_NODES = np.linspace(LN_LEAST, LN_MOST, _NODES)
_LN_TELLING = np.log([0.001, 0.1, 1.5, 2.5, 4.0])  # in rain, and in each stretch of the maps of vapour and cloud


def _place_in_curve(ln_p: Array) -> tuple[Array, Array]:
    """The node before it, and how far it is toward the next."""
    place = at_least(ln_p - LN_LEAST, 0.0) * ((_NODES - 1) / (LN_MOST - LN_LEAST))
    node = np.floor(place)
    return node.astype(np.intp), place - node


def _within_rain_law(ln_p: Array) -> tuple[Rarity, Array | None]:
    """The law ends at 5 %. From there a level runs straight to clear sky, and any that do go this share of the way."""
    if not (ln_p > LN_MOST).any():
        return Rarity(ln_p), None
    ln_rain = at_most(ln_p, LN_MOST)
    return Rarity(ln_rain), (ln_p - ln_rain) / (LN_CLEAR - LN_MOST)


class _FarEndCurve:
    """The far end's weather in a table. A hub is one station, so every site reads the same curve."""

    def __init__(self, weather_at: _Weather) -> None:
        readings = np.column_stack([np.full(_NODES, column, dtype=float) for column in weather_at(Rarity(_LN_NODES))])
        # A row holds both readings and their steps to the next row, since fetching a row takes as long as a number.
        self._double = np.hstack([readings, np.diff(readings, axis=0, append=readings[-1:])])
        with np.errstate(over="ignore"):
            self._single = in_single_precision(self._double)

    def __call__(self, rarity: Rarity) -> Effect:
        node, part = rarity[_place_in_curve]
        rows = (self._single if part.dtype == np.float32 else self._double).take(node, axis=0, mode="clip")
        return rows[..., 0] + part * rows[..., 2], rows[..., 1] + part * rows[..., 3]


def _fingerprint(weather_at: _Weather) -> tuple[bytes, ...]:
    """Whatever changes a station's curve changes these readings of it."""
    return tuple(np.asarray(column).tobytes() for column in weather_at(Rarity(_LN_TELLING)))


@cached(LRUCache(64), key=_fingerprint, lock=Lock())
def _far_end_curve(weather_at: _Weather) -> _FarEndCurve:
    """Most edits leave the hub as it was, and its table takes longer to fill than a few sites take to solve."""
    return _FarEndCurve(weather_at)


def _keeping_common_readings(weather_at: _Weather) -> _Weather:
    """The solvers start from percentages that all sites share, and read each for one end and again for both."""
    readings: LRUCache[float, Effect] = LRUCache(_MOST_KEPT_READINGS, lambda effect: max(map(np.size, effect)))
    kept = cached(readings, key=float)(lambda ln_p: weather_at(Rarity(ln_p)))
    return lambda rarity: weather_at(rarity) if rarity.ln_p.ndim else kept(rarity.ln_p.flat[0])


def _least_of(spares: Sequence[_SpareAt], precision: type) -> Spare:
    def spare_db(faded: Faded, ln_p: Values) -> Array:
        rarity = Rarity(np.asarray(ln_p, dtype=precision))
        return reduce(np.minimum, [spare_at(faded, rarity) for spare_at in spares])

    return spare_db


@dataclass(frozen=True)
class Direction:
    """One carrier between the site and the far end, which may be a `pair` of hubs. The budget is the first one's."""

    budget: Budget
    site_sends: bool
    pair: HubPair | None = None

    def _effect(self, is_uplink: bool, rarity: Rarity) -> Effect:
        if is_uplink:
            return self.budget.uplink_effect(self.budget.uplink.fades.at(rarity))
        return self.budget.downlink_effect(self.budget.downlink.fades.at(rarity))

    @property
    def _legs_searched(self) -> list[str]:
        site_leg, far_leg = ("uplink", "downlink") if self.site_sends else ("downlink", "uplink")
        return [site_leg] if self._hub_curve else [site_leg, far_leg]

    @cached_property
    def _in_single_precision(self) -> "Direction":
        return replace(self, budget=self.budget.in_single_precision(self._legs_searched))

    @cached_property
    def _hub_curve(self) -> _FarEndCurve | None:
        is_hub = self.budget.has_one_station(sending=not self.site_sends)
        return _far_end_curve(partial(self._effect, not self.site_sends)) if is_hub else None

    def spare_over(self, threshold_db: Values) -> Spare:
        """Its C/(N+I) over a threshold, in any weather. The result holds on to readings, so drop it after use."""
        return _least_of([self._spare_at(threshold_db, np.float64)], np.float64)

    def _spare_at(self, threshold_db: Values, precision: type, rows: Array | None = None) -> _SpareAt:
        """In 32 bits, it can be for some `rows` of the sites."""
        reader, pair = self._in_single_precision if precision is np.float32 else self, self.pair
        threshold_db = np.asarray(threshold_db, dtype=precision)
        if rows is not None:
            pick = partial(at_rows, rows=rows)
            reader = replace(reader, budget=reader.budget.converted(self._legs_searched, pick))
            pair, threshold_db = pair and replace(pair, rows=pick(pair.rows)), pick(threshold_db)
        budget, alone_at = reader.budget, self._hub_curve or partial(reader._effect, not self.site_sends)

        def with_pair(rarity: Rarity) -> Effect:
            return alone_at(Rarity(pair.ln_alone_at(rarity.ln_p).astype(precision)) if pair else rarity)

        site_at = _keeping_common_readings(partial(reader._effect, self.site_sends))
        far_end_at = _keeping_common_readings(with_pair)

        def spare_db(faded: Faded, rarity: Rarity) -> Array:
            in_rain, cleared_share = rarity[_within_rain_law]
            site = None if faded == "far_end" else site_at(in_rain)
            far_end = None if faded == "site" else far_end_at(in_rain)
            level_db = budget.cni_db(site, far_end) if self.site_sends else budget.cni_db(far_end, site)
            if cleared_share is not None:
                level_db = level_db + (budget.clear_cni_db - level_db) * cleared_share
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

    def _spares(self, precision: type, rows: Array | None = None) -> list[_SpareAt]:
        pairs = zip(self.directions, self.thresholds_db, strict=True)
        return [each._spare_at(db, precision, rows) for each, db in pairs]

    def _least_spare(self, precision: type = np.float64, rows: Array | None = None) -> Spare:
        return _least_of(self._spares(precision, rows), precision)

    def _solved(self, solve: Callable[[Spare, Array, Array | None, Narrowing | None], _Result]) -> _Result:
        """With shared rain there are three searches, so they run in 32 bits, which hold a level to 0.00001 dB.

        A path that grazes the horizon can lose more than those bits can count. Such sites are solved in 64.
        """
        if self.correlation is None:
            return solve(self._least_spare(), self._clear_spare_db, None, None)
        with np.errstate(all="ignore"):
            clear_db, correlation = in_single_precision((self._clear_spare_db, self.correlation))
            quick = solve(self._least_spare(np.float32), clear_db, correlation, partial(self._least_spare, np.float32))
        fits, names = self._fits_single_precision, [field.name for field in fields(quick)]
        if fits.all():
            return type(quick)(*(getattr(quick, name).astype(float) for name in names))
        full = solve(self._least_spare(), self._clear_spare_db, self.correlation, None)
        return type(quick)(*(np.where(fits, getattr(quick, name), getattr(full, name)) for name in names))

    @cached_property
    def _fits_single_precision(self) -> Array:
        with np.errstate(all="ignore"):
            return self._least_spare(np.float32)("both", LN_LEAST) > -_SINGLE_RANGE_DB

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
            lambda spare_db, clear_db, rho, at: solved_margin(spare_db, clear_db.shape, rho, self.target_pct, at)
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
        precision = np.float32 if self.correlation is not None and self._fits_single_precision.all() else np.float64
        site, far_end = (
            Rarity(np.log(pct).astype(precision)) for pct in (self.margin.site_pct, self.margin.far_end_pct)
        )
        spares_db = [
            np.where(self.margin.site_limits, spare_at("site", site), spare_at("far_end", far_end))
            for spare_at in self._spares(precision)
        ]
        return np.argmin(spares_db, axis=0)

    @property
    def limiting_leg(self) -> Array:
        """That carrier's leg at that end."""
        site_sends = np.array([each.site_sends for each in self.directions])[self.limiting_direction]
        return np.where(site_sends == self.margin.site_limits, "uplink", "downlink")
