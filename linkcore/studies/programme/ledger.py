"""Every payment of a programme. Its totals, its bill, its yearly spending and each site's cost are sums over this."""

from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.scenario.model import Scenario
from linkcore.studies.programme.equipment import quantities
from linkcore.studies.programme.lease import Lease
from linkcore.studies.programme.prices import CAPACITY, HUB_CARRIER, MONEY, Level, PriceList, Rates

_NOTHING = 1e-12  # a quantity that is only rounding


class Ledger:
    """What the `sites` that have a `way` buy and lease. Where their column `built` is true, the capital is spent.

    `lines` tell how much of each item is needed, and for whom. `PriceList.rates` tells what one of an item costs, both
    to `payments` and to the optimiser.
    """

    def __init__(self, scenario: Scenario, sites: pd.DataFrame, lease: Lease) -> None:
        self.scenario, self.programme, self.lease = scenario, scenario.programme, lease
        self._site_ids, self._chosen = sites.index, sites[sites["way"] != ""]
        is_built = self._chosen["built"].to_numpy(bool) if "built" in sites else np.zeros(len(self._chosen), bool)
        self._built = self._chosen.index[is_built]

    def _bought_together(self, before: pd.Index, new: pd.Index) -> list[pd.DataFrame]:
        """The shared equipment that `new` sites need beyond that of the sites `before` them, divided among the new."""
        had, has = (self.lease.added(ids)["hub_carriers"] for ids in (before, before.append(new)))
        return [self.lease.divided(has.sub(had, fill_value=0), new).assign(item=HUB_CARRIER)]

    def _leased(self, site_ids: pd.Index) -> list[pd.DataFrame]:
        """The capacity that some sites would lease if they were the whole programme."""
        return [self.lease.divided(self.lease.added(site_ids)["leased_mhz"], site_ids).assign(item=CAPACITY)]

    def _listed(self, parts: list[pd.DataFrame]) -> pd.DataFrame:
        lines = pd.concat(parts, ignore_index=True)[["item", "site", "shared_by", "quantity"]]
        lines = lines[lines["quantity"] > _NOTHING].astype({"quantity": float})
        return lines.assign(spent=lines["site"].isin(self._built))

    @cached_property
    def _own(self) -> list[pd.DataFrame]:
        return [
            pd.DataFrame({"item": item, "site": count.index, "shared_by": "", "quantity": count.to_numpy()})
            for item, count in quantities(self._chosen, self.programme).items()
        ]

    @cached_property
    def lines(self) -> pd.DataFrame:
        """A row for each `item` and `site`: its `quantity`, and whether its capital is `spent`.

        What several sites share has a row for each one's part, and `shared_by` names the group, such as a spot's
        carriers. So the rows of any sites are their bill, and the bills of all the lots add up to the whole.
        """
        built, everyone = self._built, self._chosen.index
        first = self._bought_together(built[:0], built) if len(built) else []
        then = self._bought_together(built, everyone.difference(built, sort=False))
        return self._listed([*self._own, *first, *then, *self._leased(everyone)])

    def _priced(self, lines: pd.DataFrame, level: Level) -> pd.DataFrame:
        prices = PriceList(self.scenario, level)
        at, items = pd.factorize(lines["item"])
        rates = pd.DataFrame([prices.rates(item) for item in items], columns=Rates._fields, dtype=float)
        amounts = rates.iloc[at].set_axis(lines.index).mul(lines["quantity"], axis=0)
        amounts["spent_usd"] = amounts["capital_usd"] * lines["spent"]
        amounts["capital_usd"] -= amounts["spent_usd"]
        yearly_usd = amounts[list(Rates._fields[1:])].sum(axis=1)
        return lines.join(amounts).assign(
            yearly_usd=yearly_usd, cost_usd=prices.whole_usd(amounts["capital_usd"], yearly_usd)
        )

    def priced(self, level: Level = "base") -> pd.DataFrame:
        """The `lines` with their `MONEY`, their `spent_usd`, and the parts of `yearly_usd` that `Rates` names."""
        return self._priced(self.lines, level)

    def by_site(self, level: Level = "base") -> pd.DataFrame:
        """The `MONEY` of every candidate, with its part of what is shared. It is 0 where a site is not chosen.

        `own_capital_usd` and `fee_usd` leave out what is shared. `spent_usd` is the capital of a site that is built.
        """
        lines = self.priced(level)
        is_own = lines["shared_by"] == ""
        lines = lines.assign(own_capital_usd=lines["capital_usd"] * is_own, fee_usd=lines["fee_usd"] * is_own)
        sums = lines.groupby("site")[[*MONEY, "own_capital_usd", "fee_usd", "spent_usd"]].sum()
        return sums.reindex(self._site_ids, fill_value=0.0)

    def quantity_of(self, item: str) -> pd.Series:
        """For every candidate."""
        lines = self.lines[self.lines["item"] == item]
        return lines.groupby("site")["quantity"].sum().reindex(self._site_ids, fill_value=0.0)

    def payments(self, years: pd.Series, last_year: int) -> pd.DataFrame:
        """Every payment up to a `last_year`, given the year in which each site is built. Years count from 1.

        A row has the `item`, its `site` or whom it is `shared_by`, its `kind` (capital or running), and the
        `amount_usd` that is paid in each year from `first_year` to `last_year`. Shared equipment is paid for in the
        year of the first site that needs it.
        """
        years = (
            years.reindex(self._chosen.index)
            .fillna(1)
            .clip(lower=1)
            .astype(int)
            .mask(self._chosen.index.isin(self._built), 0)
        )
        bought, leased, starts = list(self._own), [], sorted(years.unique())
        for year, next_year in zip(starts, [*starts[1:], last_year + 1], strict=False):
            bought += self._bought_together(years.index[years < year], years.index[years == year])
            lease = self._listed(self._leased(years.index[years <= year]))
            leased.append(lease.assign(first_year=year, last_year=next_year - 1))
        equipment = self._listed([*bought, *self._leased(years.index[:0])])
        equipment = equipment.assign(first_year=equipment["site"].map(years), last_year=last_year)
        lines = self._priced(pd.concat([equipment, *leased], ignore_index=True), "base")
        lines["first_year"] = lines["first_year"].clip(lower=1)
        kinds = [
            lines.assign(kind="capital", amount_usd=lines["capital_usd"], last_year=lines["first_year"]),
            lines.assign(kind="running", amount_usd=lines["fee_usd"] + lines["upkeep_usd"]),
        ]
        payments = pd.concat(kinds, ignore_index=True).query("amount_usd > 0 and first_year <= last_year")
        return payments[["item", "site", "shared_by", "kind", "first_year", "last_year", "amount_usd"]]
