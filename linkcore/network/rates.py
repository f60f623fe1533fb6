"""Throughput through the year: adaptive coding takes the most efficient mode that closes."""

from functools import cached_property

import numpy as np

from linkcore.arrays import Array
from linkcore.network.links import Link
from linkcore.propagation.statistics import LN_LEAST, LN_MOST
from linkcore.propagation.total import CLEAR_SKY_PCT

# Where the fade distribution is tabulated, in ln %. It bends at 1 %, and runs straight from 5 % to clear sky.
_LN_PCT = np.array([*np.linspace(LN_LEAST, 0, 46), *np.linspace(0, LN_MOST, 15)[1:], np.log(CLEAR_SKY_PCT)])


class Throughput:
    """The rate of a whole carrier, at each terminal of a link. NaN where there is no link."""

    def __init__(self, link: Link) -> None:
        self.link, service = link, link.service
        self.modes = service.ladder if service.adapts else [service.mode]
        self._thresholds_db = np.array([mode.required_esn0_db(service.allowance_db) for mode in self.modes])
        # Step 0 is the outage, and step n the nth mode.
        self.step_mbps = service.symbol_rate_mbd * np.array([0, *(mode.info_bits_per_symbol for mode in self.modes)])
        self._clear_db = np.broadcast_to(link.budget.clear_cni_db, link.served.shape)

    def _step_at(self, level_db: Array) -> Array:
        return np.searchsorted(self._thresholds_db, level_db, side="right")

    @cached_property
    def _leg_levels_db(self) -> list[Array]:
        """For each leg, the level (down) at each terminal (across) with that leg faded to each of `_LN_PCT`."""
        budget, shape = self.link.budget, self._clear_db.shape
        legs = (budget.uplink, budget.cni_with_uplink_db), (budget.downlink, budget.cni_with_downlink_db)
        return [
            np.array([*(np.broadcast_to(cni_db(leg.fades.at(ln_p)), shape) for ln_p in _LN_PCT[:-1]), self._clear_db])
            for leg, cni_db in legs
        ]

    def _time_above_pct(self, level_db: float) -> Array:
        """As `availability.outage_pct` has it, but read from one table for all modes, which a map needs for speed."""
        below_pct, columns = np.zeros(self._clear_db.shape), np.arange(len(self._clear_db))
        for levels_db in self._leg_levels_db:
            after = np.clip((levels_db < level_db).sum(axis=0), 1, len(_LN_PCT) - 1)
            low_db, high_db = levels_db[after - 1, columns], levels_db[after, columns]
            part = np.clip((level_db - low_db) / np.maximum(high_db - low_db, 1e-12), 0, 1)
            below_pct += np.exp(_LN_PCT[after - 1] + part * (_LN_PCT[after] - _LN_PCT[after - 1]))
        return np.where(self._clear_db >= level_db, np.maximum(100 - below_pct, 0), 0.0)

    @cached_property
    def time_pct(self) -> Array:
        """The share of the year on each step (down) at each terminal (across)."""
        above_pct = np.array([self._time_above_pct(level_db) for level_db in self._thresholds_db])
        return self.link.where_served(-np.diff(above_pct, axis=0, prepend=100, append=0))

    @property
    def clear_step(self) -> Array:
        return self._step_at(self._clear_db)

    @property
    def committed_step(self) -> Array:
        return self._step_at(self.link.margin.margin_db + self.link.budget.carrier.required_esn0_db)

    @property
    def clear_mbps(self) -> Array:
        return self.link.where_served(self.step_mbps[self.clear_step])

    @property
    def committed_mbps(self) -> Array:
        """The rate that is kept for the target share of the year."""
        return self.link.where_served(self.step_mbps[self.committed_step])

    @property
    def mean_mbps(self) -> Array:
        return self.step_mbps @ self.time_pct / 100

    @cached_property
    def fixed_mbps(self) -> Array:
        """The mean rate of a carrier that stays on the service's own MODCOD."""
        above_pct = self._time_above_pct(self.link.budget.carrier.required_esn0_db)
        return self.link.where_served(self.link.service.bit_rate_mbps * above_pct / 100)

    @property
    def gain_pct(self) -> Array:
        """Of the mean rate over fixed coding; NaN where fixed coding gives nothing."""
        return 100 * (self.mean_mbps / np.where(self.fixed_mbps > 0, self.fixed_mbps, np.nan) - 1)

    def mode_names(self, steps: Array) -> Array:
        names = np.array(["", *(mode.mode for mode in self.modes)])
        return np.where(self.link.served, names[steps], "")
