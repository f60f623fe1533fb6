"""What a programme buys and leases, and when it pays."""

import pandas as pd

from linkcore.i18n import _
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.prices import UPKEEP, YEARLY_ITEMS, PriceList, item_title
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids

_NONE_MHZ = 1e-6


def bill(found: Adopted, site_ids: pd.Index | None = None) -> pd.DataFrame:
    """A row an item, indexed by its id, for the whole programme or for some of its sites. Upkeep comes last.

    Some sites' bill has their part of what is shared, so the bills of all the lots add up to the whole.
    """
    prices, lines = PriceList(found.scenario), found.ledger.priced()
    lines = lines if site_ids is None else lines[lines["site"].isin(site_ids)]
    needed = lines[~lines["spent"] | lines["item"].isin(YEARLY_ITEMS)]
    sums = needed.groupby("item", sort=False)[["quantity", "capital_usd", "fee_usd"]].sum()
    rows = {
        item: (item_title(item), count, prices.of(item), capital_usd, fee_usd)
        for item, count, capital_usd, fee_usd in sorted(sums.itertuples(), key=lambda row: row[0] in YEARLY_ITEMS)
        if count > _NONE_MHZ
    }
    rows[UPKEEP] = item_title(UPKEEP), prices.of(UPKEEP), float("nan"), 0.0, lines["upkeep_usd"].sum()
    names = ["price_item", "quantity", "unit_price_usd", "capital_usd", "yearly_usd"]
    return pd.DataFrame(list(rows.values()), list(rows), names).astype(dict.fromkeys(names[1:], float))


def lease(found: Adopted) -> pd.DataFrame:
    """For each service and spot that the programme adds to: the hub's new carriers, and the capacity to lease."""
    added = found.added()
    added = added[(added.abs() > _NONE_MHZ).any(axis=1)].reset_index()
    services = [found.scenario.services[key] for key in added["service"]]
    columns = {
        "plan_service": [_(service.title) for service in services],
        "plan_transponder": [service.transponder for service in services],
        "plan_spot": added["spot"],
        "hub_carriers": added["hub_carriers"],
        "leased_mhz": added["leased_mhz"],
    }
    table = pd.DataFrame(columns)
    return table if added["spot"].ne("").any() else table.drop(columns="plan_spot")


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
    """A row for each year of building. A site's running costs count in full from the year in which it is built."""
    sites, rows = found.sites, []
    payments = found.ledger.payments(sites["year"], int(sites["year"].fillna(0).max()))
    for year in sorted(sites["year"].dropna().unique()):
        due = payments[(payments["first_year"] <= year) & (year <= payments["last_year"])]
        spent_usd, yearly_usd = (due["amount_usd"][due["kind"] == kind].sum() for kind in ("capital", "running"))
        new = sites[(sites["year"] == year) & sites["connected"]]
        people = new["people"].sum() if found.totals.people is not None else float("nan")
        rows.append((found.calendar_year(year), len(new), people, spent_usd, yearly_usd, spent_usd + yearly_usd))
    names = ["calendar_year", "connected_sites", "people_served", "capital_usd", "yearly_usd", "spending_usd"]
    table = pd.DataFrame(rows, columns=names)
    return table if found.totals.people is not None else table.drop(columns="people_served")


def price_range_usd(found: Adopted) -> tuple[float, float]:
    """The cost of the same programme with every price at its low value, and with every price at its high one."""
    return float(found.ledger.priced("low")["cost_usd"].sum()), float(found.ledger.priced("high")["cost_usd"].sum())
