"""Results as tables. Column names carry their units."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.cautions import caution_keys
from linkcore.network.connections import Assessment, assess_sites, lost_hours
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.network.hop_sites import hop_sites
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.stations import site_labels
from linkcore.network.subjects import is_taken, planned_ids, shown_sites, subject_of
from linkcore.network.verdict import NOT_TAKEN, OBSTACLES, tally, verdicts
from linkcore.scenario.model import Scenario

TARGETS_PCT = (99.0, 99.5, 99.7, 99.8, 99.9, 99.95, 99.98, 99.99)
# These close a command's table, so that the columns before them keep their released places.
LAST_COLUMNS = ("cut_off_hours", "working_pct", "on_target", "limiting_service", "partner", "verdict")
HOP_COLUMNS = ("hop_to", "hop_verdict")


def result_table(found: Assessment, names: Sequence[str] | Array, plan: CapacityPlan | None = None) -> pd.DataFrame:
    """A row a terminal, with its results in the weather. `plan` stands in for the scenario's own capacity plan."""
    return pd.DataFrame(
        {
            "name": pd.array(names, dtype="str"),
            "lat_deg": found.terminals.lat_deg,
            "lon_deg": found.terminals.lon_deg,
            "service": found.subject.id,
            "coverage": found.coverage,
            "margin_db": found.margin_db,
            "availability_pct": found.availability_pct,
            "target_pct": found.target_pct,
            "outage_hours": lost_hours(found.availability_pct),
            "limiting_leg": found.limiting_leg,
            "dish_m": np.broadcast_to(found.terminals.dish_m, len(found.served)),
            "elevation_deg": found.elevation_deg,
            "reason": found.reason,
            "cautions": caution_keys(found, plan),
            "cut_off_hours": lost_hours(found.working_pct),
            "working_pct": found.working_pct,
            "on_target": found.on_target,
            "limiting_service": found.limiting_service,
            "partner": pd.array(np.where(found.served, found.partner, ""), dtype="str"),
        }
    )


def site_table(scenario: Scenario, subject_id: str, found: Assessment | None = None) -> pd.DataFrame:
    """A row a site, indexed by its id, with its verdict. `planned` tells whether the site takes the connection.

    If any site hangs on a hop, `HOP_COLUMNS` follow, with the name of its far end and the hop's own verdict.
    """
    found, planned = found or assess_sites(scenario, subject_id), is_taken(scenario, subject_id)
    table = result_table(found, list(site_labels(scenario).values()))
    table["role"] = [site.role for site in scenario.sites.values()]
    table["province"] = [site.province for site in scenario.sites.values()]
    table["planned"] = planned
    table["verdict"] = np.where(planned, verdicts(found, capacity_plan(scenario)), NOT_TAKEN)
    table = table.set_axis(list(scenario.sites))
    if any(site.via for site in scenario.sites.values()):
        hops = hop_sites(scenario).reindex(table.index)
        table["hop_to"], table["hop_verdict"] = hops["via"].map(table["name"]).fillna(""), hops["verdict"].fillna("")
    return with_verdict_last(table)


def at_planned_sites(scenario: Scenario, subject_id: str) -> Assessment:
    """How a connection fares at the sites that take it."""
    batches = list(capacity_plan(scenario).roster.takers_assessed(subject_id))
    return batches[0][1] if len(batches) == 1 else assess_sites(scenario, subject_id, planned_ids(scenario, subject_id))


def at_sites(scenario: Scenario, subject_id: str, site_ids: Sequence[str] | None = None) -> Assessment:
    """`assess_sites`, spared where the capacity plan has assessed just those sites. Do not modify the result."""
    if site_ids is not None and list(site_ids) == planned_ids(scenario, subject_id):
        return at_planned_sites(scenario, subject_id)
    return assess_sites(scenario, subject_id, site_ids)


def planned_verdicts(scenario: Scenario, subject_id: str) -> pd.Series:
    """By id, for the sites that take a connection, of which there must be some."""
    at = np.flatnonzero(is_taken(scenario, subject_id))
    verdict = verdicts(at_planned_sites(scenario, subject_id), capacity_plan(scenario), at)
    return pd.Series(verdict, planned_ids(scenario, subject_id))


def planned_table(scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """The results and verdicts of the sites that take a connection. It is quick where few of many do."""
    planned = is_taken(scenario, subject_id)
    if not planned.any():
        return site_table(scenario, subject_id)[:0]
    found = at_planned_sites(scenario, subject_id)
    table = result_table(found, list(compress(site_labels(scenario).values(), planned)))
    verdict = planned_verdicts(scenario, subject_id)
    return table.set_axis(verdict.index).assign(verdict=verdict)


def with_verdict_last(table: pd.DataFrame) -> pd.DataFrame:
    """The same table, with the verdict's columns at its end."""
    return table[sorted(table.columns, key=lambda name: (name in HOP_COLUMNS, name in LAST_COLUMNS))]


def weakest_first(table: pd.DataFrame) -> pd.DataFrame:
    """The same table, with the sites that have no link first and the rest by rising margin."""
    return table.sort_values("margin_db", na_position="first", kind="stable")


def planned_or_all(sites: pd.DataFrame) -> pd.DataFrame:
    """The rows of a site table whose sites take the connection, or all rows if none does."""
    return sites[shown_sites(sites["planned"].to_numpy())]


def longest_outage_first(sites: pd.DataFrame) -> pd.DataFrame:
    """The same sites, with the longest time under the promised rate first."""
    return weakest_first(planned_or_all(sites)).sort_values("availability_pct", na_position="first", kind="stable")


def stopped_by(table: pd.DataFrame, obstacle: str) -> list[str]:
    """The names of the sites that one of `OBSTACLES` stops, weakest first."""
    return weakest_first(table[table["verdict"] == obstacle])["name"].tolist()


def gateway_rain_count(table: pd.DataFrame) -> int:
    """Of the sites whose verdict is `weather`, how many the gateway's rain stops."""
    return int(table["cautions"][table["verdict"] == "weather"].str.contains(GATEWAY_RAIN).sum())


def connection_summary(scenario: Scenario, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each site table, by its id: how many sites are connected, what stops the rest, and the weakest."""
    plan, rows = capacity_plan(scenario), {}
    for key, table in tables.items():
        subject, counted = subject_of(scenario, key), tally(table)
        planned = weakest_first(table[table["planned"]])
        rows[key] = {
            "connection": subject.title,
            "target_pct": subject.target_pct,
            "planned_sites": counted.total,
            "connected_sites": counted.connected,
            **{f"{name}_sites": counted.stopped.get(name, 0) for name in OBSTACLES},
            "room_needed_pct": plan.room_needed_pct(key),
            "weakest_site": planned["name"].iloc[0] if len(planned) else "",
            "availability_pct": planned["availability_pct"].min(skipna=False),
            "outage_hours": planned["outage_hours"].max(skipna=False),
            "cut_off_hours": planned["cut_off_hours"].max(skipna=False),
            "working_pct": planned["working_pct"].min(skipna=False),
            "lowest_margin_db": planned["margin_db"].min(skipna=False),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
