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
from dataclasses import dataclass
from functools import cache, cached_property, partial, reduce
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from linkcore.arrays import Array, Values
from linkcore.link.budget import Budget, Effect
from linkcore.link.hub_pair import HubPair
from linkcore.link.margin import Margin, solved_margin
from linkcore.link.outage import LN_CLEAR, Faded, Outage, Spare, solved_outage, tabulated_outages
from linkcore.propagation.statistics import LN_LEAST, LN_MOST

_Weather = Callable[[Values], Effect]  # what the weather at a ln p does to one leg
_NODES = 4096  # a straight line between two of them is within 0.0001 dB
_LN_NODES = np.linspace(LN_LEAST, LN_MOST, _NODES)
_LN_TELLING = np.log([0.001, 0.1, 1.5, 2.5, 4.0])  # in rain, and in each stretch of the maps of vapour and cloud


class _FarEndCurve:
    """The far end's weather in a table. A hub is one station, so every site reads the same curve."""

    def __init__(self, weather_at: _Weather) -> None:
        self._columns = [np.full(_NODES, column) for column in weather_at(_LN_NODES)]
        self._steps = [np.diff(column, append=column[-1]) for column in self._columns]

    def __call__(self, ln_p: Values) -> Effect:
        place = np.maximum(ln_p - LN_LEAST, 0) * ((_NODES - 1) / (LN_MOST - LN_LEAST))
        node = place.astype(np.intp)
        part = place - node
        first, second = (
            column.take(node, mode="clip") + part * step.take(node, mode="clip")
            for column, step in zip(self._columns, self._steps, strict=True)
        )
        return first, second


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
    return lambda ln_p: weather_at(ln_p) if np.ndim(ln_p) else kept(float(ln_p))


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
    def _far_end_weather(self) -> _Weather:
        weather_at = partial(self._effect, not self.site_sends)
        alone_at = (
            _far_end_curve(weather_at) if self.budget.has_one_station(sending=not self.site_sends) else weather_at
        )
        if (pair := self.pair) is None:
            return alone_at
        return lambda ln_p: alone_at(pair.ln_alone_at(ln_p))

    def spare_over(self, threshold_db: Values) -> Spare:
        """Its C/(N+I) over a threshold, in any weather. The result holds on to readings, so drop it after use."""
        budget = self.budget
        site_at = _keeping_common_readings(partial(self._effect, self.site_sends))
        far_end_at = _keeping_common_readings(self._far_end_weather)

        def spare_db(faded: Faded, ln_p: Values) -> Array:
            ln_rain = np.minimum(ln_p, LN_MOST)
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

    def _spares(self) -> list[Spare]:
        return [each.spare_over(db) for each, db in zip(self.directions, self.thresholds_db, strict=True)]

    def _least_spare(self) -> Spare:
        spares = self._spares()
        if len(spares) == 1:
            return spares[0]
        return lambda faded, ln_p: reduce(np.minimum, (spare_db(faded, ln_p) for spare_db in spares))

    @property
    def _clear_spare_db(self) -> Array:
        pairs = zip(self.directions, self.thresholds_db, strict=True)
        return reduce(np.minimum, (each.budget.clear_cni_db - db for each, db in pairs))

    @cached_property
    def outage(self) -> Outage:
        """The share of the year in which some carrier is under its threshold; all of it if one fails in clear sky."""
        return solved_outage(self._least_spare(), self._clear_spare_db, self.correlation)

    def outages_pct(self, losses_db: Sequence[float]) -> Array:
        """The outage with each loss (down) taken off every signal, at each site (across), to within 1 % of itself."""
        outages = tabulated_outages(self._least_spare(), self._clear_spare_db, self.correlation, losses_db)
        return np.array([outage.total_pct for outage in outages])

    @cached_property
    def margin(self) -> Margin:
        """The decibels that every carrier could lose before the outage reaches what the target allows."""
        return solved_margin(self._least_spare(), self._clear_spare_db.shape, self.correlation, self.target_pct)

    @cached_property
    def limiting_direction(self) -> Array:
        """The index of the carrier that fails first at the end whose weather takes more of the allowed outage."""
        if len(self.directions) == 1:
            return np.zeros(self._clear_spare_db.shape, dtype=int)
        ln_site, ln_far = np.log(self.margin.site_pct), np.log(self.margin.far_end_pct)
        spares_db = [
            np.where(self.margin.site_limits, spare_db("site", ln_site), spare_db("far_end", ln_far))
            for spare_db in self._spares()
        ]
        return np.argmin(spares_db, axis=0)

    @property
    def limiting_leg(self) -> Array:
        """That carrier's leg at that end."""
        site_sends = np.array([each.site_sends for each in self.directions])[self.limiting_direction]
        return np.where(site_sends == self.margin.site_limits, "uplink", "downlink")
