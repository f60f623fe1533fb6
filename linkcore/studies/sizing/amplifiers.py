"""The amplifier that a hub or minihub needs, for every carrier that the demand makes it send."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from linkcore.link.radio import from_db
from linkcore.network.links import link_at_sites
from linkcore.network.room.carriers import totals, whole
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing.bill import sized_alone

_CARRIER_COLUMNS = ["terminal", "service", "carriers", "clear_power_w", "upc_db", "rain_power_w"]
_COLUMNS = [
    "terminal", "carriers", "power_w", "standard_power_w", "present_power_w", "clear_power_w", "rain_power_w",
    "backoff_db", "site_id", "name",
]  # fmt: skip


def _carrier_count(plan: CapacityPlan, service_id: str, site_id: str) -> int:
    """A hub sends all of a forward service's carriers, in every spot. A minihub sends what its own traffic takes."""
    service = plan.scenario.services[service_id]
    if service.direction == "forward":
        sent = (need for need in plan.needs if need.service_id == service_id and service.fixed_site == site_id)
        return round(totals(group for need in sent for group in need.carriers)[0])
    asks, at = plan.asks[service_id], plan.roster.demand.index.get_loc(site_id)
    return whole(asks.load[at] / (2 if service.topology == "mesh" else 1) + asks.own_width[at])


def carriers(scenario: Scenario, site_id: str) -> pd.DataFrame:
    """A row for each service that the site's hub or minihub terminals send, with the power of all its carriers.

    A remote terminal whose one carrier takes all that its amplifier gives has nothing to size.
    """
    plan, rows = capacity_plan(scenario), []
    sized = {service.sender for service in scenario.services.values() if not sized_alone(service)}
    for service_id, service in scenario.services.items():
        if (
            service.sender in sized
            and not service.receive_only
            and (count := _carrier_count(plan, service_id, site_id))
        ):
            budget = link_at_sites(scenario, service_id, [site_id]).budget
            power_w, upc_db = count * budget.wanted_power_w.item(), budget.uplink.stations.upc_db.item()
            rows.append((service.sender, service_id, count, power_w, upc_db, power_w * float(from_db(upc_db))))
    return pd.DataFrame(rows, columns=_CARRIER_COLUMNS)


def hub_ids(scenario: Scenario) -> list[str]:
    """The sites at which services start or end."""
    return list(dict.fromkeys(service.fixed_site for service in scenario.services.values()))


def station_ids(scenario: Scenario) -> list[str]:
    """The sites whose amplifiers can be sized: hubs, minihubs, and any site at which a service starts or ends."""
    fixed = hub_ids(scenario)
    return [key for key, site in scenario.sites.items() if key in fixed or site.role != "vsat"]


def amplifiers(scenario: Scenario, site_ids: Iterable[str]) -> pd.DataFrame:
    """A row a terminal at those sites. Its carriers share one amplifier, and rain raises them all at once."""
    catalogue, rows = scenario.catalogue, []
    for site_id in site_ids:
        for terminal_id, sent in carriers(scenario, site_id).groupby("terminal", sort=False):
            site, count = scenario.sites[site_id], int(sent["carriers"].sum())
            backoff_db = catalogue.multicarrier_backoff_db if count > 1 else catalogue.one_carrier_backoff_db
            needed_w = sent["rain_power_w"].sum() * float(from_db(backoff_db))
            standard_w = min((size for size in catalogue.amplifiers_w if size >= needed_w), default=np.nan)
            bought_w = site.equipment[terminal_id].bought_w if terminal_id in site.equipment else None
            sizes = needed_w, standard_w, max(scenario.terminal_at(terminal_id, site).power_w or 0, bought_w or 0)
            sums = sent["clear_power_w"].sum(), sent["rain_power_w"].sum()
            rows.append((terminal_id, count, *sizes, *sums, backoff_db, site_id, site.name))
    return pd.DataFrame(rows, columns=_COLUMNS)


def too_weak(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of an amplifier table that need more power than they have."""
    return table[table["power_w"] > table["present_power_w"]]


def upgrading(table: pd.DataFrame) -> dict[str, Any]:
    """The edit that gives each weak amplifier the next standard size, where the catalogue has one."""
    wanted = too_weak(table).dropna(subset="standard_power_w").itertuples()
    return {f"sites.{row.site_id}.equipment.{row.terminal}.power_w": row.standard_power_w for row in wanted}
