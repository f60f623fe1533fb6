"""Every payment of a programme. Its totals, its bill, its yearly spending and each site's cost are sums over this."""

from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.network.room.carriers import whole
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.blocks import columns_of, rows_of, stacked
from linkcore.studies.programme.built import is_gateway_built
from linkcore.studies.programme.equipment import BLANK, PRICED_NEEDS, quantities, spare_kits
from linkcore.studies.programme.lease import POOL, Lease, pool_names
from linkcore.studies.programme.prices import (
    CAPACITY,
    HUB_CARRIER,
    MONEY,
    SECOND_GATEWAY,
    YEARLY_ITEMS,
    Level,
    PriceList,
    Rates,
)

_NOTHING = 1e-12  # a quantity that is only rounding
_GROUP = ["item", "shared_by"]


class Ledger:
    """What the `sites` that have a `way` buy and lease. Where their column `built` is true, the capital is spent.

    `lines` tell how much of each item is needed, and for whom. `PriceList.rates` tells what one of an item costs, both
    here and in the optimiser.
    """

    def __init__(self, scenario: Scenario, sites: pd.DataFrame, lease: Lease) -> None:
        self.scenario, self.programme, self.lease = scenario, scenario.programme, lease
        self._site_ids, self._chosen = sites.index, sites[sites["way"] != ""]
        self._equipment = columns_of(self._chosen[[*BLANK, *PRICED_NEEDS]])
        self._is_built = self._chosen["built"].to_numpy(bool) if "built" in sites else np.zeros(len(self._chosen), bool)
        self.built, self.is_gateway_built = self._chosen.index[self._is_built], is_gateway_built(scenario)

    @cached_property
    def _installed(self) -> frozenset[str]:
        return frozenset(quantities(rows_of(self._equipment, self._is_built), self.programme)) - YEARLY_ITEMS

    def prices(self, level: Level = "base") -> PriceList:
        return PriceList(self.scenario, level, self._installed)

    def _hub_carriers(self) -> pd.DataFrame:
        from_hub = [key for key, service in self.scenario.services.items() if service.direction == "forward"]
        uses = self.lease.uses[self.lease.uses["service"].isin(from_hub)]
        pools = list(zip(*(uses[name].tolist() for name in POOL), strict=True))
        existing = {key: self.lease.existing.need_of(*key).load for key in set(pools)}
        filled = {"fills": uses["load"], "filled": [existing[key] for key in pools]}
        return pd.DataFrame({"item": HUB_CARRIER, "site": uses["site"], "shared_by": pool_names(uses), **filled})

    @cached_property
    def spare_kits(self) -> pd.Series:
        """For each chosen site, the items of one spare for its kit."""
        return pd.Series(spare_kits(self._equipment, self.programme), self._chosen.index, object)

    def _spares(self) -> pd.DataFrame:
        share, kits = self.prices().spare_share, self.spare_kits
        kits = kits[kits != ""] if share else kits[:0]
        rows = [(item, key, kit) for key, kit in zip(kits.index.tolist(), kits, strict=True) for item in kit.split()]
        return pd.DataFrame(rows, columns=["item", "site", "shared_by"], dtype="str").assign(fills=share, filled=0.0)

    def _second_gateway(self) -> pd.DataFrame:
        """It is put on the VSATs, and while it is still to be paid for, on those that are still to be built."""
        sites = self._chosen if self.scenario.outages.second_hub else self._chosen[:0]
        if not self.is_gateway_built and len(self.built) < len(sites):
            sites = sites.drop(self.built)
        sites = sites[sites["way"] == "vsat"] if (sites["way"] == "vsat").any() else sites
        filled = {"fills": 1 / max(len(sites), 1), "filled": 0.0}
        return pd.DataFrame({"item": SECOND_GATEWAY, "site": sites.index, "shared_by": "hub", **filled})

    @cached_property
    def shared_equipment(self) -> pd.DataFrame:
        """What is bought in whole units for several sites: a row for each `item`, group (`shared_by`) and `site`.

        The site `fills` part of a unit, and the existing network has `filled` some already. For example, with 5 % of
        spares a site fills 0.05 of its kit's spare, so 1 to 20 sites need one, and 21 need two.
        """
        parts = [self._hub_carriers(), self._spares(), self._second_gateway()]
        shared = pd.concat(parts, ignore_index=True).astype({"fills": float, "filled": float})
        return shared[shared["fills"] > 0]

    def _bought_together(self, before: pd.Index, new: pd.Index) -> pd.DataFrame:
        """The shared equipment that `new` sites need beyond that of the sites `before` them, divided among the new."""
        shared = self.shared_equipment
        groups, fills = shared.groupby(_GROUP).ngroup().to_numpy(), shared["fills"].to_numpy()
        is_before, is_new = (ids.get_indexer(shared["site"]) >= 0 for ids in (before, new))
        earlier, added = (np.bincount(groups, fills * is_in)[groups][is_new] for is_in in (is_before, is_new))
        had = shared["filled"].to_numpy()[is_new] + earlier
        count = np.array([*map(whole, (had + added).tolist())]) - [*map(whole, had.tolist())]
        return shared[is_new].assign(quantity=count * fills[is_new] / added)

    @cached_property
    def _own(self) -> pd.DataFrame:
        site_ids, counts = self._chosen.index.to_numpy(), quantities(self._equipment, self.programme)
        parts = [{"item": item, "site": site_ids, "quantity": count} for item, count in counts.items()]
        return stacked(parts, [len(site_ids)] * len(parts), {"item": "", "site": "", "shared_by": "", "quantity": 0.0})

    def _leased(self, site_ids: pd.Index) -> pd.DataFrame:
        return self.lease.paid(site_ids).assign(item=CAPACITY)

    def _listed(self, parts: list[pd.DataFrame]) -> pd.DataFrame:
        lines = pd.concat(parts, ignore_index=True)[["item", "site", "shared_by", "quantity"]]
        lines = lines[lines["quantity"] > _NOTHING].astype({"quantity": float})
        return lines.assign(
            spent=np.where(lines["item"] == SECOND_GATEWAY, self.is_gateway_built, lines["site"].isin(self.built))
        )

    @cached_property
    def lines(self) -> pd.DataFrame:
        """A row for each `item` and `site`: its `quantity`, and whether its capital is `spent`.

        What several sites share has a row for each one's part, and `shared_by` names the group, such as a spot's
        carriers. So the rows of any sites are their bill, and the bills of all the lots add up to the whole.
        """
        built, everyone = self.built, self._chosen.index
        first = [self._bought_together(built[:0], built)] if len(built) else []
        then = self._bought_together(built, everyone.difference(built, sort=False))
        return self._listed([self._own, *first, then, self._leased(everyone)])

    def _priced(self, lines: pd.DataFrame, level: Level) -> pd.DataFrame:
        prices = self.prices(level)
        at, items = pd.factorize(lines["item"])
        rates = np.array([prices.rates(item) for item in items], float).reshape(-1, len(Rates._fields))
        paid = Rates(*rates[at].T * lines["quantity"].to_numpy())
        spent_usd = paid.capital_usd * lines["spent"].to_numpy()
        capital_usd = paid.capital_usd - spent_usd
        amounts = paid._asdict() | {"capital_usd": capital_usd, "spent_usd": spent_usd}
        amounts["yearly_usd"] = paid.running_usd + paid.saving_usd
        amounts["cost_usd"] = prices.whole_usd(capital_usd, paid.running_usd, paid.replacements_usd)
        return pd.concat([lines, pd.DataFrame(amounts, lines.index)], axis=1)

    @cached_property
    def _at_base_prices(self) -> pd.DataFrame:
        return self._priced(self.lines, "base")

    def priced(self, level: Level = "base") -> pd.DataFrame:
        """The `lines` with their `MONEY`, their `spent_usd`, and the parts of `yearly_usd` that `Rates` names."""
        return self._at_base_prices if level == "base" else self._priced(self.lines, level)

    def by_site(self) -> pd.DataFrame:
        """The `MONEY` of every candidate, with its part of what is shared. It is 0 where a site is not chosen.

        `own_capital_usd` and `fee_usd` leave out what is shared. `spent_usd` is the capital of a site that is built.
        `capacity_mhz` is what the site takes of the satellite, whether it pays for it or not.
        """
        lines = self.priced()
        is_own = lines["shared_by"] == ""
        lines = lines.assign(own_capital_usd=lines["capital_usd"] * is_own, fee_usd=lines["fee_usd"] * is_own)
        sums = lines.groupby("site")[[*MONEY, "own_capital_usd", "fee_usd", "spent_usd"]].sum()
        return sums.reindex(self._site_ids).assign(capacity_mhz=self.lease.by_site_mhz).fillna(0.0)

    def _renewals(self, worn: pd.DataFrame, last_year: int) -> list[pd.DataFrame]:
        """Each replacement of some priced lines that falls by `last_year`, and the savings that pay for them."""
        first, price_usd = worn["first_year"], worn["capital_usd"] + worn["spent_usd"]
        payments, saving_years = [], pd.Series(0.0, worn.index)
        for age in self.prices().replacement_ages(last_year):
            again = first + int(age)
            payments.append(worn.assign(kind="replacement", amount_usd=price_usd, first_year=again, last_year=again))
            saving_years = saving_years.mask(again <= last_year, age)
        # With a life of 2.5 years, the saving ends with half a year's.
        end, saving = first + saving_years.astype(int), worn.assign(kind="saving")
        return [
            *payments,
            saving.assign(amount_usd=worn["saving_usd"], last_year=end - 1),
            saving.assign(amount_usd=worn["saving_usd"] * (saving_years % 1), first_year=end, last_year=end),
        ]

    def payments(self, years: pd.Series, last_year: int) -> pd.DataFrame:
        """Every payment up to a `last_year`, given the year in which each site is built. Years count from 1.

        A row has the `item`, its `site` and whom it is `shared_by`, its `kind`, and the `amount_usd` that is paid in
        each year from `first_year` to `last_year`. The kinds are capital, running, saving, and replacement, which is
        paid from the savings. Shared equipment is paid for in the year of the first site that needs it. Equipment that
        is built already counts as new in year 1.
        """
        years = years.reindex(self._chosen.index).fillna(1).astype(int).mask(self._chosen.index.isin(self.built), 0)
        bought, leased, starts = [self._own], [], sorted(years.unique()) or [1]
        for year, next_year in zip(starts, [*starts[1:], last_year + 1], strict=True):
            bought.append(self._bought_together(years.index[years < year], years.index[years == year]))
            lease = self._listed([self._leased(years.index[years <= year])])
            leased.append(lease.assign(first_year=year, last_year=next_year - 1))
        equipment = self._listed(bought)
        equipment = equipment.assign(first_year=equipment["site"].map(years), last_year=last_year)
        lines = self._priced(pd.concat([equipment, *leased], ignore_index=True), "base")
        lines["first_year"] = lines["first_year"].clip(lower=1)
        kinds = [
            lines.assign(kind="capital", amount_usd=lines["capital_usd"], last_year=lines["first_year"]),
            lines.assign(kind="running", amount_usd=lines["fee_usd"] + lines["upkeep_usd"]),
        ]
        kinds += self._renewals(lines[lines["saving_usd"] > 0], last_year)
        payments = pd.concat(kinds, ignore_index=True)
        is_due = (payments["amount_usd"] > 0) & (payments["first_year"] <= payments["last_year"].clip(upper=last_year))
        return payments.loc[is_due, ["item", "site", "shared_by", "kind", "first_year", "last_year", "amount_usd"]]
