"""The tables that the slides, the report and the workbook share."""

import pandas as pd

from linkcore.i18n import _, number
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.subjects import subject_ids, subject_of
from linkcore.network.tables import connection_summary, longest_outage_first
from linkcore.present import columns, values
from linkcore.report import words as briefing
from linkcore.report.findings import Findings


def services_table(found: Findings) -> pd.DataFrame:
    """A row a service, on its own, with its weakest planned site."""
    tables = {key: found.table(key) for key in found.scenario.services}
    table = connection_summary(found.scenario, tables).rename(columns={"connection": "service_title"})
    table["service_title"] = table["service_title"].map(_)
    table["sites_on_target"] = [int((own["planned"] & own["on_target"]).sum()) for own in tables.values()]
    names = ["service_title", "target_pct", "planned_sites", "sites_on_target", "weakest_site", "availability_pct"]
    return table[[*names, "outage_hours", "lowest_margin_db", "cut_off_hours"]]


def connections_in_words(table: pd.DataFrame) -> pd.DataFrame:
    """The summary of the connections that some site takes, for a reader who is no engineer."""
    taken = table[table["planned_sites"] > 0]
    return pd.DataFrame(
        {
            columns.label("connection"): taken["connection"].map(_),
            _("Connected"): list(map(briefing.out_of, taken["connected_sites"], taken["planned_sites"])),
            columns.label("no_room_sites"): taken["no_room_sites"].map(number),
            _("Hours allowed"): taken["target_pct"].map(values.downtime),
            _("Worst site: slow or cut off"): taken["availability_pct"].map(briefing.time_down),
            _("Worst site: cut off"): taken["working_pct"].map(briefing.time_down),
        }
    )


def margins_table(found: Findings) -> pd.DataFrame:
    """A row for each connection, and then each service, at each site."""
    tables = [
        found.table(key).assign(service_title=_(subject_of(found.scenario, key).title))
        for key in subject_ids(found.scenario)
    ]
    names = ["name", "service_title", "planned", "coverage", "margin_db", "availability_pct", "target_pct"]
    return pd.concat(tables)[[*names, "outage_hours", "limiting_leg", "dish_m", "reason", "cut_off_hours", "verdict"]]


def at_weakest_site(found: Findings, subject_id: str) -> tuple[Assessment, str]:
    """The results at the weakest of the sites that are covered, and that site's name."""
    sites = longest_outage_first(found.table(subject_id))
    site_id = (sites.dropna(subset="margin_db") if sites["margin_db"].notna().any() else sites).index[0]
    return assess_sites(found.scenario, subject_id, [site_id]), sites.at[site_id, "name"]
