"""What a programme buys and leases, and when it pays."""

import pandas as pd

from linkcore.i18n import _
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.equipment import YEARLY_ITEMS, quantities
from linkcore.studies.programme.prices import CAPACITY, PriceList, item_title
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids

_NONE_MHZ = 1e-6


def _counts(found: Adopted, site_ids: pd.Index) -> dict[str, float]:
    own = quantities(found.costed.loc[site_ids], found.programme.solar_w)
    hub_carriers, leased_mhz = found.added(None if len(site_ids) == len(found.costed) else site_ids).sum()
    counts = {item: count.sum() for item, count in own.items()} | {"hub-carrier": hub_carriers, CAPACITY: leased_mhz}
    return {item: float(count) for item, count in counts.items() if abs(count) > _NONE_MHZ}


def bill(found: Adopted, site_ids: pd.Index | None = None) -> pd.DataFrame:
    """A row an item, indexed by its id, for the whole programme or for some of its sites. Upkeep comes last."""
    prices, rows = PriceList(found.scenario), {}
    counts = _counts(found, found.costed.index if site_ids is None else site_ids)
    for item in sorted(counts, key=lambda item: item in YEARLY_ITEMS):
        count, price_usd, is_yearly = counts[item], prices.of(item), item in YEARLY_ITEMS
        rows[item] = (
            item_title(item),
            count,
            price_usd,
            count * price_usd * (not is_yearly),
            count * price_usd * is_yearly,
        )
    names = ["price_item", "quantity", "unit_price_usd", "capital_usd", "yearly_usd"]
    table = pd.DataFrame(list(rows.values()), list(rows), names).astype(dict.fromkeys(names[1:], float))
    upkeep_usd = prices.upkeep_share * table["capital_usd"].sum()
    table.loc["upkeep"] = item_title("upkeep"), prices.of("upkeep"), float("nan"), 0.0, upkeep_usd
    return table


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
    sites, rows, before_usd = found.sites, [], 0.0
    for year in sorted(sites["year"].dropna().unique()):
        capital_usd, yearly_usd = bill(found, sites.index[sites["year"] <= year])[["capital_usd", "yearly_usd"]].sum()
        new = sites[(sites["year"] == year) & sites["connected"]]
        spent_usd, before_usd = capital_usd - before_usd, capital_usd
        people = new["people"].sum() if found.totals.people is not None else float("nan")
        rows.append((found.calendar_year(year), len(new), people, spent_usd, yearly_usd, spent_usd + yearly_usd))
    names = ["calendar_year", "connected_sites", "people_served", "capital_usd", "yearly_usd", "spending_usd"]
    table = pd.DataFrame(rows, columns=names)
    return table if found.totals.people is not None else table.drop(columns="people_served")


def price_range_usd(found: Adopted) -> tuple[float, float]:
    """The cost of the same programme with every price at its low value, and with every price at its high one."""
    return float(found.money("low")["cost_usd"].sum()), float(found.money("high")["cost_usd"].sum())
