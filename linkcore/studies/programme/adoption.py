"""The edit that puts a choice of sites into the scenario."""

import math
from typing import Any

import numpy as np
import pandas as pd

from linkcore.network.subjects import subject_of
from linkcore.scenario.existing_equipment import equipment_record
from linkcore.scenario.ground import POWER_RANGE_W
from linkcore.scenario.second_hub import hub_id, position_deg
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.candidates import NUMBERS, PEOPLE_SOURCE, TEXTS
from linkcore.studies.programme.changes import as_last_chosen, changes_between, framed, record_of
from linkcore.studies.programme.marking import OF_A_WAY, as_built, next_first_year
from linkcore.studies.programme.settings import choice_mark
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids, too_weak


def _site(brief: Brief, need: Any, option: Any) -> dict[str, Any]:
    """The site that a candidate becomes, if it uses the satellite."""
    own = {name: getattr(need, name) for name in ("name", "lat_deg", "lon_deg", "hs_km", "r001_mm_h")}
    own["province"] = brief.survey.provinces[need.Index]
    site = {name: value for name, value in (own | {"population": need.people}).items() if pd.notna(value)}
    demand = {name: getattr(need, name) for name in ("down_mbps", "up_mbps", "contention")}
    site |= {"status": "candidate", "demand": demand | {"circuits": 0.0}}
    if option.way == "hop":
        return site | {"connections": [], "via": option.via}
    sizes = {"dish_m": option.dish_m, "power_w": option.power_w}
    sizes |= {"bought_w": option.amplifier_w} if option.amplifier_w > option.power_w else {}
    terminal_id = subject_of(brief.survey.network, option.connection).terminal
    return site | {"connections": [option.connection], "equipment": {terminal_id: sizes}}


def _keeping_built(brief: Brief, candidates: dict[str, Any], sites: dict[str, Any]) -> None:
    """Put in the built sites. Only their names and people follow the list, and one that it lacks comes last."""
    scenario = brief.scenario
    for key, was in as_built(scenario, brief.installed.site_ids).items():
        listed = candidates.get(key)
        way = {name: was[name] for name in OF_A_WAY}
        candidates[key] = listed | way | {"reason": None} if listed else was | {"unlisted": True}
        if site := scenario.sites.get(key):
            row = candidates[key]
            sites[key] = dict(site) | {"name": row["name"], "population": row.get("people")}


def _gateway_record(brief: Brief) -> dict[str, Any]:
    """One that is built is remembered while it is switched off."""
    scenario = brief.scenario
    is_built = brief.is_gateway_built and brief.programme.second_hub_choice != "built"
    if not (is_built or (scenario.outages.second_hub and hub_id(scenario))):
        return {}
    lat_deg, lon_deg = (round(angle_deg, 5) for angle_deg in position_deg(scenario))
    return {"second_gateway": {"lat_deg": lat_deg, "lon_deg": lon_deg, "built": is_built}}


def _last_choice(brief: Brief, chosen: dict[int, Any], first_year: int) -> dict[str, Any]:
    """The record of what this choice changes. If it changes nothing, that of the one before it stays."""
    scenario, built = brief.scenario, list(brief.installed.site_ids)
    record = {"first_year": first_year, "built": sorted(built), **_gateway_record(brief)}
    if not scenario.candidates:
        return record
    before, needs = as_last_chosen(scenario), brief.needs[["id", "name", "province"]].to_dict("records")
    new = framed({needs[at]["id"]: option._asdict() | needs[at] for at, option in chosen.items()})
    changed = changes_between(before, pd.concat([before[before.index.isin(built)].assign(built=True), new]))
    earlier = scenario.programme.last_choice
    return record | {"before": earlier.before if earlier and changed.empty else record_of(changed)}


def adopting(brief: Brief, option_ids: np.ndarray, reasons: np.ndarray, budget_usd: float | None) -> dict[str, Any]:
    """The edit that puts some options into the scenario, in place of all of an earlier programme that is not built."""
    chosen = {option.site: option for option in brief.ways.options.loc[option_ids].itertuples()}
    sites: dict[str, Any] = dict(brief.survey.network.sites)
    candidates, given = {}, brief.candidates.sites
    for need, own, reason in zip(brief.needs.itertuples(), given.to_dict("records"), reasons, strict=True):
        entry = {name: own[name] for name in NUMBERS if not math.isnan(own[name])}
        entry |= {name: own[name] for name in TEXTS if own[name]}
        entry |= {"mains": bool(entry["mains"])} if "mains" in entry else {}
        if (option := chosen.get(need.Index)) is None:
            entry["reason"] = str(reason)
        else:
            details = {"via": option.via or None, "length_km": option.length_km, "masts_m": option.masts_m}
            entry |= {name: value for name, value in details.items() if pd.notna(value)} | {"way": option.way}
            entry |= {"screened": bool(option.screened)} if option.way == "hop" else {}
            if option.way == "vsat" or (option.way == "hop" and sites[option.via].role != "hub"):
                sites[need.id] = _site(brief, need, option)
        candidates[need.id] = entry
    _keeping_built(brief, candidates, sites)
    sites = dict(brief.survey.network.sites) | {key: sites[key] for key in candidates if key in sites}  # in list order
    first_year = next_first_year(brief.scenario, brief.installed.site_ids)
    return {
        "sites": sites,
        "candidates": candidates,
        "programme.budget_usd": budget_usd,
        "programme.chosen_under": choice_mark(brief.scenario, budget_usd),
        "programme.unread_rows": brief.candidates.unread_rows,
        **{f"programme.{name}": brief.candidates.people_source.get(name) for name in PEOPLE_SOURCE},
        "programme.first_year": first_year,
        "programme.last_choice": _last_choice(brief, chosen, first_year),
        "programme.existing_equipment": equipment_record(brief.survey.network),
    }


def stronger_hubs(found: Adopted) -> dict[str, Any]:
    """The edit that gives each hub the power for the carriers that the programme adds, whose price includes it."""
    scenario, added = found.scenario, found.added()
    senders = {scenario.services[key].fixed_terminal for key, _spot in added.index[added["hub_carriers"] > 0]}
    weak = too_weak(amplifiers(scenario, hub_ids(scenario)))
    return {
        f"sites.{row.site_id}.equipment.{row.terminal}.bought_w": float(
            min(math.ceil(row.power_w), 100 * POWER_RANGE_W[1])
        )
        for row in weak[weak["terminal"].isin(senders)].itertuples()
    }
