"""Results as tables. Column names carry their units."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.link.availability import LOWEST_SHOWN_PCT
from linkcore.network.cautions import caution_keys
from linkcore.network.links import Link, link_at_sites
from linkcore.network.stations import site_labels
from linkcore.propagation.dynamics import hours_a_year
from linkcore.scenario.model import Scenario

TARGETS_PCT = (99.0, 99.5, 99.7, 99.8, 99.9, 99.95, 99.98, 99.99)


def link_table(link: Link, names: Sequence[str] | Array) -> pd.DataFrame:
    """A row a terminal."""
    available_pct, count = link.availability_pct, len(link.served)
    return pd.DataFrame(
        {
            "name": pd.array(names, dtype="str"),
            "lat_deg": link.terminals.lat_deg,
            "lon_deg": link.terminals.lon_deg,
            "service": link.service_id,
            "coverage": link.coverage,
            "margin_db": link.margin_db,
            "availability_pct": available_pct,
            "target_pct": link.service.target_pct,
            "outage_hours": np.where(available_pct >= LOWEST_SHOWN_PCT, hours_a_year(100 - available_pct), np.nan),
            "limiting_leg": link.limiting_leg,
            "dish_m": np.broadcast_to(link.terminals.dish_m, count),
            "elevation_deg": link.where_served(link.terminal_leg.look.elevation_deg),
            "reason": link.reason,
            "cautions": caution_keys(link),
        }
    )


def site_table(scenario: Scenario, service_id: str, link: Link | None = None) -> pd.DataFrame:
    """A row a site, indexed by its id. `planned` tells whether the service is meant for that site."""
    link = link or link_at_sites(scenario, service_id)
    table = link_table(link, list(site_labels(scenario).values()))
    table["role"] = [site.role for site in scenario.sites.values()]
    table["province"] = [site.province for site in scenario.sites.values()]
    table["planned"] = table["role"].isin(link.service.serves)
    return table.set_axis(list(scenario.sites))


def planned_ids(scenario: Scenario, service_id: str) -> list[str]:
    return [key for key, site in scenario.sites.items() if site.role in scenario.services[service_id].serves]


def margins_by_target(link: Link) -> pd.DataFrame:
    """Terminals down, availability targets across, the service's own among them."""
    return pd.DataFrame(
        {target: link.margin_at_db(target) for target in sorted({*TARGETS_PCT, link.service.target_pct})}
    )


def planned_by_service(scenario: Scenario) -> pd.DataFrame:
    roles = pd.Series({key: site.role for key, site in scenario.sites.items()})
    return pd.DataFrame({key: roles.isin(service.serves) for key, service in scenario.services.items()})


def pointing_table(link: Link, names: Sequence[str]) -> pd.DataFrame:
    """For a link with one terminal: that terminal, then the fixed end. An end that sees no satellite gets NaN."""
    rows = []
    for name, leg in zip(names, (link.terminal_leg, link.fixed_leg), strict=True):
        look = {key: value.item() for key, value in vars(leg.look).items()}
        rows.append({"name": name} | (look if look["elevation_deg"] > 0 else dict.fromkeys(look, np.nan)))
    return pd.DataFrame(rows)
