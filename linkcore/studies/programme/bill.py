"""What a programme buys and leases, and when it pays."""

from math import nan

import pandas as pd

from linkcore.arrays import is_among
from linkcore.i18n import _, number
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.prices import LIFE, SPARE, UPKEEP, YEARLY_ITEMS, item_title
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids

_NONE_MHZ = 1e-6
_PAID = ["capital_usd", "running_usd", "saving_usd"]
YEARS_AMOUNTS = [*_PAID, "spending_usd", "replacement_usd"]


def bill(found: Adopted, site_ids: pd.Index | None = None) -> pd.DataFrame:
    """A row an item, indexed by its id, for the whole programme or for some of its sites. Upkeep comes last.

    Some sites' bill has their part of what is shared, so the bills of all the lots add up to the whole.
    """
    lines = found.ledger.priced()
    return bill_of(found, lines if site_ids is None else lines[is_among(lines["site"], site_ids)])


def bill_of(found: Adopted, lines: pd.DataFrame) -> pd.DataFrame:
    """The bill for some of the ledger's priced lines."""
    prices = found.ledger.prices()
    needed = lines[~lines["spent"] | lines["item"].isin(YEARLY_ITEMS)]
    sums = needed.groupby("item", sort=False)[["quantity", "capital_usd", "fee_usd"]].sum()
    places = {item: place for place, item in enumerate(sums.index)}

    def place_of(item: str) -> tuple[bool, bool, int]:
        """What is bought, then its spares in the same order, then what is paid each year."""
        return item in YEARLY_ITEMS, item.startswith(SPARE), places.get(item.removeprefix(SPARE), 0)

    in_order = sums.loc[sorted(places, key=place_of)].itertuples()
    rows = {
        item: (item_title(item), count, prices.of(item), capital_usd, fee_usd)
        for item, count, capital_usd, fee_usd in in_order
        if count > _NONE_MHZ
    }
    if saving_usd := lines["saving_usd"].sum():
        title = _("Saving to replace the electronics every {life} years")
        rows["replacement"] = title.format(life=number(prices.of(LIFE), 1, trim=True)), nan, nan, 0.0, saving_usd
    rows[UPKEEP] = item_title(UPKEEP), prices.of(UPKEEP), nan, 0.0, lines["upkeep_usd"].sum()
    names = ["price_item", "quantity", "unit_price_usd", "capital_usd", "yearly_usd"]
    return pd.DataFrame(list(rows.values()), list(rows), names).astype(dict.fromkeys(names[1:], float))


def lease(found: Adopted) -> pd.DataFrame:
    """For each service and spot that the programme uses: the hub's new carriers, the MHz taken and the MHz paid for."""
    pools = found.lease.pools().reset_index()
    services = [found.scenario.services[key] for key in pools["service"]]
    columns = {
        "plan_service": [_(service.title) for service in services],
        "plan_transponder": [service.transponder for service in services],
        "plan_spot": pools["spot"],
        **{name: pools[name] for name in ("hub_carriers", "capacity_mhz", "leased_mhz")},
    }
    table = pd.DataFrame(columns).sort_values(["plan_service", "plan_spot"], ignore_index=True)
    return table if pools["spot"].ne("").any() else table.drop(columns="plan_spot")


def hub_amplifiers(found: Adopted) -> pd.DataFrame:
    """Each hub terminal that sends more carriers with the programme: how many, and the power that they need in all."""
    scenario, added = found.scenario, found.added()
    senders = {scenario.services[key].fixed_terminal for key, _spot in added.index[added["hub_carriers"] > 0]}
    after = amplifiers(scenario, hub_ids(scenario))
    after = after[after["terminal"].isin(senders)]
    present_w = [
        found.network.terminal_at(row.terminal, found.network.sites[row.site_id]).power_w for row in after.itertuples()
    ]
    titles = [_(scenario.terminals[key].title) for key in after["terminal"]]
    table = after.assign(hub_terminal=titles, present_power_w=pd.Series(present_w, after.index, float))
    return table[["name", "hub_terminal", "carriers", "power_w", "present_power_w"]]


def by_year(found: Adopted) -> pd.DataFrame:
    """A row for each year of running, or of building if that takes longer, with what is paid in it.

    A site's running costs count in full from the year in which it is built. Replacements are paid from the
    savings, so `spending_usd` has the savings and leaves the replacements out.
    """
    sites = found.sites[found.sites["way"] != ""]
    years = pd.RangeIndex(1, max(found.programme.years, int(sites["year"].fillna(0).max())) + 1 if len(sites) else 1)
    new = sites[sites["connected"]].groupby("year")["people"].agg(["size", "sum"]).reindex(years, fill_value=0)
    table = pd.DataFrame({"calendar_year": found.calendar_year(years), "connected_sites": new["size"]}, years)
    if found.totals.people is not None:
        table["people_served"] = new["sum"]
    payments = found.ledger.payments(sites["year"], len(years))
    spans = payments.groupby(["kind", "first_year", "last_year"])["amount_usd"].sum()
    table[YEARS_AMOUNTS] = 0.0
    for (kind, first_year, last_year), amount_usd in spans.items():
        table.loc[first_year:last_year, f"{kind}_usd"] += amount_usd
    table["spending_usd"] = table[_PAID].sum(axis=1)
    unused = [] if table["saving_usd"].any() else ["saving_usd", "replacement_usd"]
    return table.drop(columns=unused).reset_index(drop=True)


def price_range_usd(found: Adopted) -> tuple[float, float]:
    """The cost of the same programme with every price at its low value, and with every price at its high one."""
    return float(found.ledger.priced("low")["cost_usd"].sum()), float(found.ledger.priced("high")["cost_usd"].sum())
