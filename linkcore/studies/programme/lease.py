"""The satellite capacity that a programme's sites take, and the carriers that they add to the existing network."""

from dataclasses import dataclass

import pandas as pd

from linkcore.network.room.carriers import totals
from linkcore.network.room.plan import CapacityPlan
from linkcore.studies.programme.ways import USE_COLUMNS


@dataclass(frozen=True)
class Lease:
    """`uses` has a row for each chosen `site` and each service that it loads. `plan` has them, and `existing` not."""

    existing: CapacityPlan
    plan: CapacityPlan
    uses: pd.DataFrame

    def added(self, site_ids: pd.Index | None = None) -> pd.DataFrame:
        """By service and spot: the `hub_carriers` and `leased_mhz` that the programme adds, or that some of it does.

        Neither is ever negative: a site that lowers the mean power of a carrier is not paid for joining it.
        """
        scenario, rows = self.plan.scenario, {}
        uses = self.uses if site_ids is None else self.uses[self.uses["site"].isin(site_ids)]
        for key, pool in uses.groupby(["service", "spot"], sort=False):
            service, before = scenario.services[key[0]], self.existing.need_of(*key)
            loads = (pool[name].to_numpy() for name in USE_COLUMNS[2:])
            after = self.plan.need_of(*key) if len(uses) == len(self.uses) else before.with_sites(*loads)
            (had, *shares), (has, *new_shares) = totals(before.carriers), totals(after.carriers)
            leased_mhz = scenario.transponders[service.transponder].bandwidth_mhz * (max(new_shares) - max(shares))
            rows[key] = round(has - had) * (service.direction == "forward"), leased_mhz
        index = pd.MultiIndex.from_tuples(list(rows), names=["service", "spot"])
        return pd.DataFrame(list(rows.values()), index, ["hub_carriers", "leased_mhz"], dtype=float).clip(lower=0)

    def divided(self, amounts: pd.Series, site_ids: pd.Index) -> pd.DataFrame:
        """Amounts by service and spot, divided among some sites by their use: `site`, `shared_by` and `quantity`."""
        uses = self.uses[self.uses["site"].isin(site_ids)]
        width = (uses["load"] + uses["own_width"]).astype(float)
        part = width / width.groupby([uses["service"], uses["spot"]]).transform("sum")
        whole = amounts.reindex(pd.MultiIndex.from_frame(uses[["service", "spot"]])).to_numpy()
        pools = (uses["service"].astype(str) + " " + uses["spot"].astype(str)).str.strip()
        return pd.DataFrame({"site": uses["site"], "shared_by": pools, "quantity": whole * part})
