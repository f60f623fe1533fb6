"""Throughput through the year: adaptive coding takes the most efficient mode that closes."""

from functools import cached_property

import numpy as np

from linkcore.arrays import Array
from linkcore.network.links import Link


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
    def _working_pct(self) -> Array:
        """The share of the year in which each mode closes (down), and last the service's own, at each terminal."""
        losses_db = self._thresholds_db - self.link.budget.carrier.required_esn0_db
        return 100 - self.link.circuit.outages_pct([*losses_db, 0.0])

    @cached_property
    def time_pct(self) -> Array:
        """The share of the year on each step (down) at each terminal (across)."""
        return self.link.where_served(-np.diff(self._working_pct[:-1], axis=0, prepend=100, append=0))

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
        return self.link.where_served(self.link.service.bit_rate_mbps * self._working_pct[-1] / 100)

    @property
    def gain_pct(self) -> Array:
        """Of the mean rate over fixed coding; NaN where fixed coding gives nothing."""
        return 100 * (self.mean_mbps / np.where(self.fixed_mbps > 0, self.fixed_mbps, np.nan) - 1)

    def mode_names(self, steps: Array) -> Array:
        names = np.array(["", *(mode.mode for mode in self.modes)])
        return np.where(self.link.served, names[steps], "")
