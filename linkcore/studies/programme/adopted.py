"""The programme that a scenario holds, checked in the link core and the capacity plan, and costed.

The page, the command and every export read their figures from here, so they cannot disagree.
"""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array, is_among
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.gateway_rain import GATEWAY_RAIN, stopped_by_gateway_rain
from linkcore.network.hop_sites import hop_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.network.verdict import CONNECTED, carries_data, verdicts
from linkcore.scenario.editing import edited
from linkcore.scenario.existing_equipment import restoring_equipment
from linkcore.scenario.ground import Site
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Candidate
from linkcore.studies.programme.blocks import stacked
from linkcore.studies.programme.candidates import from_scenario, without_programme
from linkcore.studies.programme.equipment import BLANK
from linkcore.studies.programme.kinds import NEEDS, noun_for, with_needs
from linkcore.studies.programme.lease import Lease
from linkcore.studies.programme.ledger import Ledger
from linkcore.studies.programme.phasing import years_of
from linkcore.studies.programme.prices import MONEY
from linkcore.studies.programme.standing import is_abroad, moved_sites, out_of_reach
from linkcore.studies.programme.ways import USE_COLUMNS

WETTER = 1.25


@dataclass(frozen=True)
class Totals:
    """Of the connected sites. `people` is None where nobody has counted them.

    `built` of the sites are built. Their capital is `spent_usd`, and is in neither `capital_usd` nor `cost_usd`.
    """

    sites: int
    people: float | None
    capital_usd: float
    yearly_usd: float
    cost_usd: float
    illustrative: bool
    built: int = 0
    spent_usd: float = 0.0


def way_of(scenario: Scenario, candidate: Candidate, site: Site | None, hop_verdict: str | None) -> dict[str, object]:
    """A VSAT's equipment is read from its site, where the user may have changed it since."""
    if candidate.way is None:
        return {"reason": candidate.reason or "budget"}
    if candidate.way != "vsat":
        way = candidate.model_dump(include={"way", "via", "length_km", "masts_m", "screened"}, exclude_none=True)
        if candidate.way != "hop":
            return way
        if candidate.via is None or (site is None and hop_verdict is None and scenario.programme.hops):
            return {"reason": "removed"}
        return way | {"reason": hop_verdict or "removed"}
    connections = scenario.connections_of(site) if site else ()
    if site is None or not (taken := [key for key in connections if carries_data(subject_of(scenario, key))]):
        return {"reason": "removed"}
    terminal_id = scenario.services[scenario.connections[taken[0]].services[0]].terminal
    terminal, equipment = scenario.terminal_at(terminal_id, site), site.equipment.get(terminal_id)
    amplifier_w = max(terminal.power_w or 0, (equipment and equipment.bought_w) or 0)
    sizes = {"dish_m": terminal.dish_m, "power_w": terminal.power_w, "amplifier_w": amplifier_w}
    return {"way": "vsat", "connection": taken[0], **sizes}


def _built_for(scenario: Scenario, need: str) -> pd.Series:
    """One of the `NEEDS`, for the built sites that have a record of it."""
    records = {key: row.built_for for key, row in scenario.candidates.items() if row.built and row.built_for}
    return pd.Series({key: getattr(record, need) for key, record in records.items()}, name=need).dropna()


class Adopted:
    """A scenario's programme as it stands today. Raises `InputError` if something in it has no price."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.programme, self.network = scenario, scenario.programme, without_programme(scenario)
        self.plan, self.existing_plan = capacity_plan(scenario), capacity_plan(self.network)
        self.candidates = from_scenario(scenario)
        self.noun = noun_for(self.programme, self.candidates.sites)
        own_sites = {key: site for key, site in scenario.sites.items() if site.status == "candidate"}
        hops = hop_sites(scenario)["verdict"].to_dict()
        rows = [
            BLANK | {"reason": ""} | way_of(scenario, own, own_sites.get(key), hops.get(key))
            for key, own in scenario.candidates.items()
        ]
        decided = pd.DataFrame(rows, index=list(scenario.candidates))
        self._sites = with_needs(self.programme, self.candidates.sites).join(decided)
        for name in NEEDS if self._sites["built"].any() else ():
            self._sites.update(_built_for(scenario, name))
        on_satellite, in_roster = is_among(self._sites.index, own_sites), self._position(self._sites.index)
        for name in ("down_mbps", "up_mbps", "contention"):
            self._sites[name] = np.where(
                on_satellite, self.plan.roster.demand[name].to_numpy()[in_roster], self._sites[name]
            )
        moved, place = moved_sites(scenario, self._sites[on_satellite]), ["lat_deg", "lon_deg", "province"]
        if len(moved):
            self._sites.loc[moved.index, place] = moved[place]
        self._moved_abroad = moved.index[moved["left"].to_numpy(dtype=bool)]

    def needs_of(self, site_ids: list[str]) -> pd.DataFrame:
        return self._sites.loc[site_ids, NEEDS]

    def _position(self, site_ids: pd.Index | pd.Series) -> Array:
        return self.plan.roster.demand.index.get_indexer(site_ids)

    @cached_property
    def assessments(self) -> dict[str, tuple[pd.Index, Assessment]]:
        """For each connection, its chosen VSATs and their results in the weather."""
        vsats = self._sites[self._sites["way"] == "vsat"].groupby("connection", sort=False)
        return {key: (own.index, assess_sites(self.scenario, key, own.index)) for key, own in vsats}

    @cached_property
    def checked(self) -> pd.DataFrame:
        """The sites with the network's verdicts: a VSAT's own, and for a hop that of its far end."""
        reason = self._sites["reason"].to_numpy(object, copy=True)
        margin_db, availability_pct = np.full((2, len(reason)), np.nan)
        for ids, found in self.assessments.values():
            at, verdict = self._sites.index.get_indexer(ids), verdicts(found, self.plan, self._position(ids))
            reason[at] = np.where(stopped_by_gateway_rain(found), GATEWAY_RAIN, verdict)
            margin_db[at], availability_pct[at] = found.margin_db, found.availability_pct
        sites = self._sites.assign(
            reason=pd.array(reason, "str"), margin_db=margin_db, availability_pct=availability_pct
        )
        sites.loc[out_of_reach(self.network, sites), "reason"] = "removed"
        sites.loc[sites.index.isin(self._moved_abroad) & (sites["way"] == "vsat"), "reason"] = "position"
        sites["reason"] = sites["reason"].replace(CONNECTED, "")
        return sites.assign(connected=sites["reason"] == "")

    @cached_property
    def uses(self) -> pd.DataFrame:
        """What each chosen `site` takes of each service, in its standard carriers."""
        vsats, hops = (self._sites[self._sites["way"] == way] for way in ("vsat", "hop"))
        own_at, via_at, parts = self._position(vsats.index), self._position(hops["via"]), []
        site_ids = np.append(vsats.index, hops.index)
        down_mbps, up_mbps = ((hops[name] / hops["contention"]).to_numpy() for name in ("down_mbps", "up_mbps"))
        for key, asks in self.plan.asks.items():
            busy_mbps = down_mbps if self.scenario.services[key].direction == "forward" else up_mbps
            by_hop = busy_mbps * self.plan.loading.load_per_mbps(key)[via_at]
            at = np.concatenate([own_at, via_at])
            widths = np.append(asks.load[own_at], by_hop), np.append(asks.own_width[own_at], 0 * by_hop)
            columns = dict(zip(USE_COLUMNS, (key, asks.spot[at], *widths, asks.power_share[at]), strict=True))
            parts.append({"site": site_ids, **columns})
        blank = {"site": "", "service": "", "spot": "", **dict.fromkeys(USE_COLUMNS[2:], 0.0)}
        uses = stacked(parts, [len(site_ids)] * len(parts), blank)
        return uses[uses["load"] + uses["own_width"] > 0]

    @cached_property
    def lease(self) -> Lease:
        """Beside the existing sites as they were equipped at the choice."""
        if changes := restoring_equipment(self.scenario):
            return Adopted(edited(self.scenario, changes)).lease
        return Lease(self.existing_plan, self.plan, self.uses)

    def added(self) -> pd.DataFrame:
        """By service and spot: the `hub_carriers` that the programme adds, and the `leased_mhz` that it pays for."""
        return self.lease.pools()[["hub_carriers", "leased_mhz"]]

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.scenario, self._sites, self.lease)

    @cached_property
    def costed(self) -> pd.DataFrame:
        """A row a candidate: its needs, its way, whether it is `connected` or the `reason`, and its money."""
        return self.checked.join(self.ledger.by_site())

    @cached_property
    def sites(self) -> pd.DataFrame:
        """The same, with the `year` of each chosen site that is not yet built, counted from 1."""
        return self.costed.assign(year=years_of(self.ledger, self.costed))

    def calendar_year(self, year: Any) -> Any:
        """For a year of building, or a column of them."""
        return (self.programme.first_year or datetime.date.today().year + 1) + year - 1

    @cached_property
    def totals(self) -> Totals:
        sites = self.costed
        people = float(sites["people"][sites["connected"]].sum()) if sites["people"].notna().any() else None
        capital_usd, yearly_usd, cost_usd = sites[MONEY].sum()
        illustrative = not self.programme.prices_confirmed
        built = int((sites["connected"] & sites["built"]).sum()), float(sites["spent_usd"].sum())
        return Totals(int(sites["connected"].sum()), people, capital_usd, yearly_usd, cost_usd, illustrative, *built)

    @cached_property
    def failing(self) -> pd.DataFrame:
        """Chosen sites that a later change to the scenario has left unconnected. They still cost what they did."""
        return self.costed[(self.costed["way"] != "") & ~self.costed["connected"]]

    @cached_property
    def abroad(self) -> pd.DataFrame:
        """The connected sites that lie outside the territory."""
        connected = self.checked[self.checked["connected"]]
        return connected[is_abroad(self.scenario, connected)]

    @cached_property
    def missing_in_heavier_rain(self) -> pd.Index:
        """The connected VSATs that would miss their target if it rained `WETTER` times as hard, at the hub too."""
        missing, wetter_by = [], WETTER / self.scenario.conditions.rain_scale  # the links scale a given rate again
        for key, (ids, found) in self.assessments.items():
            here, hub = (
                wetter_by * leg.fades.sky.r001_mm_h for leg in (found.links[0].terminal_leg, found.links[0].fixed_leg)
            )
            wetter = Assessment(
                self.scenario, key, replace(found.terminals, r001_mm_h=here), far_end={"r001_mm_h": hub}
            )
            missing += ids[~wetter.on_target & self.costed["connected"][ids].to_numpy()].tolist()
        return pd.Index(missing)


@lru_cache(maxsize=4)
def adopted(scenario: Scenario) -> Adopted:
    """For a scenario that has candidates. Callers must not modify the result."""
    return Adopted(scenario)


def adopted_totals(scenario: Scenario) -> Totals | None:
    """None if the scenario holds no programme."""
    return adopted(scenario).totals if scenario.candidates else None
