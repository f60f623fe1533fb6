"""How a programme answers to more or less of one kind of money."""

from dataclasses import replace

import pandas as pd

from linkcore.scenario.editing import edited
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.optimiser import Aim, Choice
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.purses import PURSES, purses_of
from linkcore.studies.programme.survey import Progress

_CURVE_SHARES = (0.05, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.85, 1.0)  # from what the rules need to all that can be spent


def binding_purses(programme: Adopted) -> list[str]:
    """The limits on money that leave sites out."""
    settings = programme.programme
    if not (programme.costed["reason"] == "budget").any():
        return []
    return [key for key in settings.binding_limits or ["budget_usd"] if getattr(settings, key) is not None]


def purses_to_vary(programme: Adopted) -> list[str]:
    """The limits that are set, with those that bind first. With none, the budget."""
    limits = purses_of(programme.programme, programme.programme.budget_usd)
    return list(dict.fromkeys([*binding_purses(programme), *limits])) or ["budget_usd"]


def _connected(planner: Planner, choice: Choice) -> pd.DataFrame:
    needs = planner.needs
    return needs[needs["built"] | needs.index.isin(planner.ways.options.loc[choice.options, "site"])]


def _without(planner: Planner, purse: str) -> Aim:
    """If the rules conflict even with that purse unlimited, it asks for as much of them as can be had."""
    return planner.optimiser.nearest(planner.aim(planner.programme.budget_usd).without(purse))


def _for_goal(planner: Planner, goal: str) -> Planner:
    if (goal == "people") == (planner.programme.goal == "people"):
        return planner
    return Planner(edited(planner.scenario, {"programme.goal": goal}), planner.candidates, planner.survey)


def money_curve(planner: Planner, purse: str = "budget_usd", progress: Progress = float) -> pd.DataFrame:
    """The most sites, and the most people, at several values of one limit. The other limits and the rules stay.

    The two come from different programmes: the one with most sites leaves out dear sites that serve many people.
    An amount that allows no plan has no row.
    """
    unlimited = _without(planner, purse)
    most = planner.optimiser.best(unlimited)
    least = planner.optimiser.least_for_groups(unlimited, PURSES[purse]) if unlimited.least else None
    least_usd = least.totals_usd[PURSES[purse]] if least else 0.0
    most_usd = 1.001 * most.totals_usd[PURSES[purse]] if most else 0.0
    goals = {"connected_sites": "sites"} | (
        {"people_served": "people"} if planner.needs["people"].notna().any() else {}
    )
    columns: dict[str, dict[float, float]] = {name: {} for name in goals}
    for goals_done, (name, goal) in enumerate(goals.items()):
        chooser = _for_goal(planner, goal)
        aim = _without(chooser, purse)
        for share in _CURVE_SHARES:
            progress((goals_done + share) / len(goals))
            amount_usd = least_usd + share * (most_usd - least_usd)
            limited = replace(aim, purses={**aim.purses, purse: amount_usd})
            if choice := chooser.optimiser.best(limited, cheapest=False):
                sites = _connected(chooser, choice)
                columns[name][amount_usd] = len(sites) if goal == "sites" else float(sites["people"].sum())
    return pd.DataFrame(columns).rename_axis(purse).reset_index()
