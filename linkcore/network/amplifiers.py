"""The amplifier that a hub or minihub needs for all its carriers together."""

import numpy as np
import pandas as pd

from linkcore.link.radio import from_db
from linkcore.network.bill import sized_alone
from linkcore.network.links import link_at_sites
from linkcore.scenario.model import Scenario

_CARRIER_COLUMNS = ["terminal", "service", "clear_power_w", "upc_db", "rain_power_w"]


def carriers(scenario: Scenario, site_id: str) -> pd.DataFrame:
    """The carriers of the site's hub and minihub terminals, with the power that each takes.

    A remote terminal whose one carrier takes all that its amplifier gives has nothing to size.
    """
    site, rows = scenario.sites[site_id], []
    sized = {service.sender for service in scenario.services.values() if not sized_alone(service)}
    for service_id, service in scenario.services.items():
        forward = service.direction == "forward"
        if service.sender in sized and (service.fixed_site == site_id if forward else site.role in service.serves):
            link = link_at_sites(scenario, service_id, [site_id])
            heard = link.fixed_beam if forward else link.terminal_beam
            if link.budget.uplink.look.elevation_deg.item() > 0 and heard.status.item() != "outside":
                power_w, upc_db = link.budget.wanted_power_w.item(), link.budget.uplink.stations.upc_db.item()
                rows.append((service.sender, service_id, power_w, upc_db, power_w * float(from_db(upc_db))))
    return pd.DataFrame(rows, columns=_CARRIER_COLUMNS)


def amplifiers(scenario: Scenario, site_id: str) -> pd.DataFrame:
    """A row a terminal at the site. Its carriers share one amplifier, and rain raises them all at once."""
    catalogue, rows = scenario.catalogue, []
    for terminal_id, sent in carriers(scenario, site_id).groupby("terminal", sort=False):
        backoff_db = catalogue.multicarrier_backoff_db if len(sent) > 1 else catalogue.one_carrier_backoff_db
        needed_w = sent["rain_power_w"].sum() * float(from_db(backoff_db))
        present_w = scenario.terminal_at(terminal_id, scenario.sites[site_id]).power_w
        standard_w = min((size for size in catalogue.amplifiers_w if size >= needed_w), default=np.nan)
        sums = sent["clear_power_w"].sum(), sent["rain_power_w"].sum()
        rows.append((terminal_id, len(sent), *sums, backoff_db, needed_w, standard_w, present_w))
    columns = ["carrier_count", "clear_power_w", "rain_power_w", "backoff_db", "power_w", "standard_power_w"]
    return pd.DataFrame(rows, columns=["terminal", *columns, "present_power_w"])
