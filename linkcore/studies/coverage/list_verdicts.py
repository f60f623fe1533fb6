"""The verdict for each site of a user's list, as it would be once the list is in the scenario."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.link.leg import Stations
from linkcore.network.beams import Quantity, illumination
from linkcore.network.connections import Assessment
from linkcore.network.room.demand import demand_by_role, region_ids
from linkcore.network.room.plan import CapacityPlan, plan_for
from linkcore.network.room.roster import Roster, roster_of
from linkcore.network.stations import joined
from linkcore.network.subjects import same_dish_services, subject_of
from linkcore.network.tables import result_table, with_verdict_last
from linkcore.network.verdict import verdicts
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import (
    assigned_connections,
    known_ids,
    list_stations,
    listed_terminals,
    positions,
)


def _list_demand(scenario: Scenario, sites: pd.DataFrame) -> pd.DataFrame:
    roles = sites["role"].replace("", "vsat")
    by_role = pd.DataFrame({role: vars(demand) for role, demand in demand_by_role(scenario).items()}).T
    demand = by_role.loc[roles].set_axis(sites.index)
    own = {"down_mbps": sites["demand_mbps"].fillna(demand["down_mbps"]), "own_demand": sites["demand_mbps"].notna()}
    regions = region_ids(scenario, sites["province"].tolist())
    return demand.assign(
        name=sites["name"], role=roles, region_id=regions, via="", is_candidate=False, bought_w=0.0, **own
    ).rename(index="row {}".format)


def _roster_with(scenario: Scenario, subject_id: str, sites: pd.DataFrame) -> tuple[Roster, Array]:
    """The scenario's sites and then the list's, with each listed site's position among them.

    A row that the scenario already has is not counted twice. Rows that look mistyped, or are excluded, come last.
    """
    own, subject = roster_of(scenario), subject_of(scenario, subject_id)
    at = own.demand.index.get_indexer(known_ids(scenario, sites))
    fresh = np.flatnonzero(at < 0)
    comes_last = sites["mistyped"] | (sites["excluded"] != "")
    fresh = fresh[np.argsort(comes_last.to_numpy()[fresh], kind="stable")]
    at[fresh], new = len(own.demand) + np.arange(len(fresh)), sites.iloc[fresh]
    demand = pd.concat([own.demand, _list_demand(scenario, new)])
    takes = {key: np.append(taken, np.zeros(len(new), dtype=bool)) for key, taken in own.takes.items()}
    roles = demand["role"].to_numpy()[at]
    for role in set(roles):
        for key in assigned_connections(scenario, subject_id, role):
            takes[key][at[roles == role]] = True

    @cache
    def stations(terminal_id: str) -> Stations:
        typed = new["terminal"] if terminal_id == subject.terminal else pd.Series("", new.index)
        listed = list_stations(scenario, new, listed_terminals(scenario, terminal_id, typed)[0])
        return joined([own.stations(terminal_id), listed])

    return Roster(scenario, demand, takes, stations), at


def _rows(found: Assessment, sites: pd.DataFrame, plan: CapacityPlan, in_roster: Array) -> pd.DataFrame:
    scenario, link = found.scenario, found.links[0]
    table, look = result_table(found, sites["name"].tolist(), plan).set_axis(sites.index), link.terminal_leg.look
    seen = look.elevation_deg > 0
    for name in ("azimuth_deg", "elevation_deg", "skew_deg"):
        table[name] = np.where(seen, getattr(look, name), np.nan)
    received = next((each for each in found.links if each.forward), link).transponder
    sent = next((each for each in found.links if not each.forward), link).transponder
    levels: tuple[tuple[Quantity, str], ...] = (("eirp_dbw", received.downlink_beam), ("gt_dbk", sent.uplink_beam))
    for quantity, beam_id in levels:
        beam = illumination(scenario, beam_id, quantity, *positions(sites))
        table[f"sat_{quantity}"] = np.where(seen & (beam.status != "outside"), beam.level_db, np.nan)
    others = (Assessment(scenario, key, found.terminals) for key in same_dish_services(scenario, found.subject.id))
    table["same_dish_margin_db"] = np.min([each.margin_db for each in (found, *others)], axis=0)
    return table.assign(province=sites["province"], row=sites["row"], verdict=verdicts(found, plan, in_roster))


def list_margins(scenario: Scenario, subject_id: str, sites: pd.DataFrame) -> tuple[pd.DataFrame, CapacityPlan]:
    """A row a site, with its verdict, look angles and the satellite's levels; and the capacity plan with the list."""
    subject = subject_of(scenario, subject_id)
    roster, at = _roster_with(scenario, subject_id, sites)
    plan, in_roster = plan_for(roster), at
    terminal_ids, warnings = listed_terminals(scenario, subject.terminal, sites["terminal"])
    if not subject.is_connection:  # each row keeps the list's terminal and climate, even if the scenario has that site
        listed = list_stations(scenario, sites, terminal_ids)
        roster, at = replace(roster, stations=lambda _terminal_id: listed), np.arange(len(sites))
    parts, done = [], 0
    for rows, found in roster.assessed(subject_id, at):
        part = slice(done, done := done + len(rows))
        parts.append(_rows(found, sites.iloc[part], plan, in_roster[part]))
    warning = (sites["warning"] + " " + warnings.astype("str")).str.strip()
    return with_verdict_last(pd.concat(parts).assign(warning=warning)), plan
