"""The tables that the slides, the report and the workbook share."""

import pandas as pd

from linkcore.i18n import _
from linkcore.network.links import Link, link_at_sites
from linkcore.report.findings import Findings, ranked
from linkcore.text import briefing, columns, values


def services_table(found: Findings) -> pd.DataFrame:
    """A row a service, with its weakest planned site."""
    rows = {}
    for key, service in found.scenario.services.items():
        planned = ranked(found.table(key)).query("planned")
        rows[key] = {
            "service_title": _(service.title),
            "target_pct": service.target_pct,
            "planned_sites": len(planned),
            "sites_on_target": int((planned["margin_db"] >= 0).sum()),
            "weakest_site": planned["name"].iloc[0] if len(planned) else "",
            "availability_pct": planned["availability_pct"].min(skipna=False),
            "outage_hours": planned["outage_hours"].max(skipna=False),
            "lowest_margin_db": planned["margin_db"].min(skipna=False),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def services_in_words(table: pd.DataFrame) -> pd.DataFrame:
    """The table of services for a reader who is no engineer."""
    return pd.DataFrame(
        {
            columns.label("service_title"): table["service_title"],
            columns.label("weakest_site"): table["weakest_site"].map(values.word),
            columns.label("outage_hours"): [
                briefing.time_down(pct) if count else values.word("")
                for pct, count in zip(table["availability_pct"], table["planned_sites"], strict=True)
            ],
            _("Allowed"): table["target_pct"].map(values.downtime),
            columns.label("target_pct"): table["target_pct"].map(values.target),
            columns.label("sites_on_target"): list(
                map(briefing.out_of, table["sites_on_target"], table["planned_sites"])
            ),
        }
    )


def margins_table(found: Findings) -> pd.DataFrame:
    """A row for each service at each site."""
    tables = [found.table(key).assign(service_title=_(own.title)) for key, own in found.scenario.services.items()]
    names = ["name", "service_title", "planned", "coverage", "margin_db", "availability_pct", "target_pct"]
    return pd.concat(tables)[[*names, "outage_hours", "limiting_leg", "dish_m", "reason"]]


def weakest_link(found: Findings, service_id: str) -> tuple[Link, str]:
    """A service's link to the weakest of its sites that have one, and that site's name."""
    sites = ranked(found.table(service_id))
    site_id = (sites.dropna(subset="margin_db") if sites["margin_db"].notna().any() else sites).index[0]
    return link_at_sites(found.scenario, service_id, [site_id]), sites.at[site_id, "name"]
