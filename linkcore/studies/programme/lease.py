"""The satellite capacity that a programme's sites take, what they add to the existing network, and what is paid for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.room.carriers import totals
from linkcore.network.room.needs import Need
from linkcore.network.room.plan import CapacityPlan
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.ways import USE_COLUMNS

POOL = ["service", "spot"]
_POOL_COLUMNS = ["hub_carriers", "capacity_mhz", "added_mhz", "unused_mhz"]


def taken_share(bandwidth_share: Array | float, uses: pd.DataFrame) -> Array:
    """The part of a transponder that each use takes: by bandwidth or by power, whichever is greater."""
    width, power_share = (uses["load"] + uses["own_width"]).to_numpy(float), uses["power_share"].to_numpy(float)
    return width * np.maximum(bandwidth_share, power_share)


def empty_share(scenario: Scenario, need: Need, power_share: float) -> float:
    """The part of a transponder that a standard carrier takes with no traffic. Only the hub still sends it then."""
    is_from_hub = scenario.services[need.service_id].direction == "forward"
    return max(need.bandwidth_share, power_share * is_from_hub)


def _unfilled(before: Need, after: Need, uses: pd.DataFrame) -> float:
    added = (totals(after.carriers)[1] - totals(before.carriers)[1]) / before.bandwidth_share
    return added - float(uses["load"].sum() + uses["own_width"].sum())


def pool_names(uses: pd.DataFrame) -> pd.Series:
    """Such as `vsat-forward Ku-05`."""
    return (uses["service"].astype(str) + " " + uses["spot"].astype(str)).str.strip()


@dataclass(frozen=True)
class Lease:
    """`uses` has a row for each chosen `site` and each service that it loads. `plan` has them, and `existing` not."""

    existing: CapacityPlan
    plan: CapacityPlan
    uses: pd.DataFrame

    def _transponder_mhz(self, service_id: str) -> float:
        scenario = self.plan.scenario
        return scenario.transponders[scenario.services[service_id].transponder].bandwidth_mhz

    @cached_property
    def _taken(self) -> pd.DataFrame:
        """The `uses`, each with its `capacity_mhz`."""
        services = self.uses["service"]
        shares = services.map({key: asks.blank.bandwidth_share for key, asks in self.plan.asks.items()})
        widths_mhz = services.map({key: self._transponder_mhz(key) for key in self.plan.asks}).to_numpy(float)
        return self.uses.assign(capacity_mhz=widths_mhz * taken_share(shares.to_numpy(float), self.uses))

    @property
    def by_site_mhz(self) -> pd.Series:
        """What each site that uses the satellite takes of it, in both directions."""
        return self._taken.groupby("site")["capacity_mhz"].sum()

    def unfilled(self, service_id: str, spot: str) -> float:
        """The standard carriers that the sites add, less those that they fill. Below 0, they fill the network's too."""
        uses = self.uses[(self.uses["service"] == service_id) & (self.uses["spot"] == spot)]
        return _unfilled(self.existing.need_of(service_id, spot), self.plan.need_of(service_id, spot), uses)

    def _pool(self, key: tuple[str, str], uses: pd.DataFrame, *, is_all: bool) -> tuple[float, ...]:
        scenario, before, width_mhz = self.plan.scenario, self.existing.need_of(*key), self._transponder_mhz(key[0])
        load, own_width, power_share = (uses[name].to_numpy(float) for name in USE_COLUMNS[2:])
        after = self.plan.need_of(*key) if is_all else before.with_sites(load, own_width, power_share)
        (had, *shares), (has, *new_shares) = totals(before.carriers), totals(after.carriers)
        unfilled = _unfilled(before, after, uses)
        return (
            round(has - had) * (scenario.services[key[0]].direction == "forward"),
            uses["capacity_mhz"].sum(),
            width_mhz * (max(new_shares) - max(shares)),
            width_mhz * unfilled * empty_share(scenario, before, float(np.median(power_share))),
        )

    def pools(self, site_ids: pd.Index | None = None) -> pd.DataFrame:
        """A row for each service and spot, for the whole programme, or for some sites as if they were all of it.

        The sites take `capacity_mhz`. They add `hub_carriers` and `added_mhz` to the existing network, and their own
        traffic leaves `unused_mhz` of the added carriers empty. They pay for `leased_mhz`, and take `free_mhz` unpaid.
        None is ever negative: a site that lowers the mean power of a carrier is not paid for joining it.
        """
        return self._pools(self._taken if site_ids is None else self._taken_by(site_ids))

    def _taken_by(self, site_ids: pd.Index) -> pd.DataFrame:
        return self._taken[site_ids.get_indexer(self._taken["site"]) >= 0]

    def _pools(self, uses: pd.DataFrame) -> pd.DataFrame:
        is_all = len(uses) == len(self.uses)
        rows = {key: self._pool(key, pool, is_all=is_all) for key, pool in uses.groupby(POOL, sort=False)}
        index = pd.MultiIndex.from_tuples(list(rows), names=POOL)
        amounts = np.array(list(rows.values()), float).reshape(-1, len(_POOL_COLUMNS))
        pools = dict(zip(_POOL_COLUMNS, np.maximum(amounts.T, 0), strict=True))
        by_use = self.plan.scenario.programme.capacity_cost == "use"
        leased_mhz = pools["capacity_mhz"] + pools["unused_mhz"] if by_use else pools["added_mhz"]
        free_mhz = np.maximum(pools["capacity_mhz"] - leased_mhz, 0)
        return pd.DataFrame(pools | {"leased_mhz": leased_mhz, "free_mhz": free_mhz}, index)

    def paid(self, site_ids: pd.Index) -> pd.DataFrame:
        """The MHz that some sites would pay for if they were the whole programme: `site`, `shared_by` and `quantity`.

        What is shared is divided among a pool's sites by their part of its traffic.
        """
        uses, by_use = self._taken_by(site_ids), self.plan.scenario.programme.capacity_cost == "use"
        width = (uses["load"] + uses["own_width"]).astype(float)
        part = width / width.groupby([uses[name] for name in POOL]).transform("sum")
        pools = self._pools(uses).reindex(pd.MultiIndex.from_frame(uses[POOL]))
        shared_mhz = part * pools["unused_mhz" if by_use else "added_mhz"].to_numpy()
        shared = pd.DataFrame({"site": uses["site"], "shared_by": pool_names(uses), "quantity": shared_mhz})
        taken = pd.DataFrame({"site": uses["site"], "shared_by": "", "quantity": uses["capacity_mhz"]})
        return pd.concat([taken, shared]) if by_use else shared
