"""The edits that mark sites as built, take that back, or take the rest of a programme out."""

import datetime
import math
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from linkcore.errors import InputError
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.rows import NO_SITE
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.built import built_ids, chosen_ids, newly_built, sites_with_only
from linkcore.studies.programme.candidates import without_programme
from linkcore.studies.programme.prospects import NO_LINK

_LATEST_YEAR = 2200
_OF_A_CHOICE = ("chosen_under", "existing_equipment", "last_choice", "binding_limits")
OF_A_WAY = ("way", "via", "length_km", "masts_m", "screened", "built", "built_for")


def first_year_of(scenario: Scenario) -> int:
    return scenario.programme.first_year or datetime.date.today().year + 1


def _years_filled(scenario: Scenario, count: int) -> float:
    """How many years of the schedule, as it was last chosen, so many newly built sites stand for."""
    if count and scenario.programme.yearly_capital_usd is not None:
        as_chosen = edited(scenario, dict.fromkeys(f"candidates.{key}.built" for key in newly_built(scenario)))
        with suppress(InputError):
            by_the_end = adopted(as_chosen).sites["year"].value_counts().sort_index().cumsum()
            return float(np.interp(count, [0, *by_the_end], range(len(by_the_end) + 1)))
    return count / scenario.programme.yearly_installations


def next_first_year(scenario: Scenario, built: Collection[str]) -> int:
    """For a new choice: the year after those in which the newly built sites went up, unless the user set another."""
    first_year, last = first_year_of(scenario), scenario.programme.last_choice
    then = last.first_year if last else first_year
    count = len(set(built) - set(last.built if last else ()))
    if not count or first_year < then:
        return first_year
    resumed = max(then + max(math.floor(_years_filled(scenario, count) + 0.5), 1), datetime.date.today().year)
    return min(max(first_year, resumed), _LATEST_YEAR)


def as_built(scenario: Scenario, site_ids: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Chosen candidates as built ones. Their needs are recorded, so that a later change of profile passes them by."""
    ids = list(site_ids)
    needs = adopted(scenario).needs_of(ids).to_dict("index") if ids else {}
    return {key: dict(scenario.candidates[key]) | {"built": True, "built_for": needs[key]} for key in ids}


def marking(scenario: Scenario, site_ids: Iterable[str], *, built: bool) -> dict[str, Any]:
    """The edit that marks some of the programme's sites as built, or takes their marks back. Empty if none changes.

    The first year moves past each year that is wholly built, so the other sites keep their years.
    """
    was_built, marked = set(built_ids(scenario)), set(newly_built(scenario))
    asked = set(site_ids)
    if not (ids := [key for key in chosen_ids(scenario) if key in asked and (key in was_built) != built]):
        return {}
    unbuilt = {"built": None, "built_for": None}
    rows = as_built(scenario, ids) if built else {key: dict(scenario.candidates[key]) | unbuilt for key in ids}
    counts = len(marked), len(marked | set(ids) if built else marked - set(ids))
    before, after = (math.floor(_years_filled(scenario, count)) for count in counts)
    changes = {
        "candidates": {**scenario.candidates, **rows},
        "programme.first_year": min(max(first_year_of(scenario) + after - before, 2000), _LATEST_YEAR),
    }
    if scenario.programme.last_choice is None:
        changes["programme.last_choice.first_year"] = first_year_of(scenario)
    return changes


def taking_out(scenario: Scenario, kept_ids: Collection[str] = ()) -> dict[str, Any]:
    """The edit that takes the programme out, but for some built sites. Beside those, the rest await a new plan."""
    if not kept_ids:
        records = (f"programme.{name}" for name in _OF_A_CHOICE)
        return {"candidates": None, "sites": dict(without_programme(scenario).sites), **dict.fromkeys(records)}
    kept, rows = as_built(scenario, kept_ids), dict[str, Any]()
    for key, row in scenario.candidates.items():
        if key in kept or row.reason in (*NO_SITE, *NO_LINK, "forced_out", "no_people"):
            rows[key] = kept.get(key, row)
        elif not row.unlisted:
            rows[key] = dict(row) | dict.fromkeys(OF_A_WAY) | {"reason": "outdated"}
    changes = {"candidates": rows, "sites": sites_with_only(scenario, kept_ids), "programme.chosen_under": None}
    return changes | ({"programme.last_choice.before": None} if scenario.programme.last_choice else {})
