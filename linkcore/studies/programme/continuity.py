"""Keeping a new choice as near as it can be to the programme that the scenario holds."""

import math
from dataclasses import replace

from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.changes import decisions
from linkcore.studies.programme.model.like_last import Selection, most_like
from linkcore.studies.programme.optimiser import Aim, Choice
from linkcore.studies.programme.ways import EXACT_SITES

# On a long list the search itself stops further than this from the least cost.
_SAME_COST_SHARE = 0.002
_A_CENT = 0.01


def same_cost_usd(brief: Brief, cost_usd: float) -> float:
    """The most that counts as the same cost."""
    return cost_usd * (1 + _SAME_COST_SHARE * (len(brief.eligible) > EXACT_SITES)) + _A_CENT


def _last_selection(brief: Brief) -> Selection:
    """The sites that are chosen but not built, as far as the brief still has them."""
    open_sites = brief.eligible.loc[brief.ways.options["site"].unique(), ["id"]].reset_index(names="site")
    last = open_sites.join(decisions(brief.scenario), on="id", how="inner")
    alike = ["site", "way", "connection", "via", "dish_m", "amplifier_w"]
    offered = brief.ways.options[[*alike, "power_w"]].reset_index(names="option")
    same = offered.merge(last[[*alike, "power_w"]], on=alike, suffixes=("", "_last"))
    same = same.assign(apart_w=(same["power_w"] - same["power_w_last"]).abs()).sort_values("apart_w", kind="stable")
    return Selection(last["site"].to_numpy(), same.drop_duplicates("site")["option"].to_numpy())


def like_last(brief: Brief, aim: Aim, choice: Choice) -> Choice | None:
    """A choice that is as good, and changes less. None if there is no such other."""
    if not brief.scenario.candidates or not len((last := _last_selection(brief)).sites):
        return None
    sites = brief.ways.options["site"]
    best = Selection(sites[choice.options].to_numpy(), choice.options)
    options = most_like(brief.optimiser.formulation, aim, best, same_cost_usd(brief, choice.cost_usd), last)
    if set(options) == set(choice.options):
        return None
    return replace(choice, options=options, value=math.fsum(brief.eligible.loc[sites[options], "value"]))
