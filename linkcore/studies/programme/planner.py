"""From candidates and limits to a scenario with the programme in it."""

import copy
import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, listing, number
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.scenario.existing_equipment import equipment_record
from linkcore.scenario.ground import POWER_RANGE_W
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.scenario.programme import MAX_CANDIDATES
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.candidates import (
    NUMBERS,
    PEOPLE_SOURCE,
    TEXTS,
    Candidates,
    network_of,
    without_programme,
)
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.optimiser import Aim, Choice, Optimiser
from linkcore.studies.programme.outcomes import outcomes
from linkcore.studies.programme.phasing import values_of
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.prospects import prospects
from linkcore.studies.programme.settings import AFTER_THE_CHOICE, choice_mark
from linkcore.studies.programme.supply import Key, room_left
from linkcore.studies.programme.survey import Progress, Survey
from linkcore.studies.programme.ways import Ways, ways_of
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids, too_weak

_MOST_TRIES = 8
_A_CENT = 0.01
_A_HAIR = 0.002  # of a transponder


def choice_basis(scenario: Scenario) -> Scenario:
    """The scenario without what changes neither the ways to choose from nor their costs."""
    later = ["budget_usd", *AFTER_THE_CHOICE]
    return edited(without_programme(scenario), dict.fromkeys([*(f"programme.{name}" for name in later), *LOADED_KEYS]))


def _usd_up(amount_usd: float) -> str:
    """Rounded up to three figures, so that the amount shown is really enough."""
    step = 10 ** max(math.floor(math.log10(max(amount_usd, 1))) - 2, 0)
    return _("US${amount}").format(amount=number(math.ceil(amount_usd * 1.002 / step) * step))


@dataclass(frozen=True)
class Proposal:
    """A programme that was chosen and checked. `changes` is the edit that puts it into the scenario."""

    programme: Adopted
    changes: dict[str, Any]
    choice: Choice


class Planner:
    """Chooses among some candidates with a scenario's needs, prices and goal. One planner serves every budget."""

    def __init__(
        self, scenario: Scenario, candidates: Candidates, survey: Survey | None = None, progress: Progress = float
    ) -> None:
        if candidates.sites.empty:
            raise InputError(
                _(
                    "The list has no site with a usable position, so there is nothing to plan. Check its latitude and"
                    " longitude columns."
                )
            )
        if (count := len(candidates.sites)) > MAX_CANDIDATES:
            message = _("A programme may have at most {most} candidates, not {count}. Split the list.")
            raise InputError(message.format(most=number(MAX_CANDIDATES), count=number(count)))
        self.scenario, self.candidates, self.programme = scenario, candidates, scenario.programme
        self.survey = survey or Survey(network_of(scenario), candidates.sites)
        self.needs = needs = with_needs(self.programme, candidates.sites).reset_index(names="id")
        if self.programme.goal == "people" and needs["people"].isna().all():
            raise InputError(
                _("To reach the most people, give the list a population column, or load a population raster.")
            )
        self._eligible = needs.assign(value=values_of(self.programme, needs))[needs["set_aside"] == ""]
        every_way = ways_of(scenario, self.survey, needs, progress)
        options = every_way.options[every_way.options["site"].isin(self._eligible.query("forced != 'out'").index)]
        self.ways = Ways(options, every_way.uses[every_way.uses["option"].isin(options.index)])
        self.optimiser = self.optimiser_with({})

    def on(self, scenario: Scenario, candidates: Candidates) -> "Planner":
        """The same planner for the same sites, and a scenario with the same `choice_basis`, such as another budget."""
        other = copy.copy(self)
        other.scenario, other.programme, other.candidates = scenario, scenario.programme, candidates
        return other

    def optimiser_with(self, more: Mapping[str, int]) -> Optimiser:
        """`more` gives services that many further transponders."""
        pools, limits = room_left(capacity_plan(self.survey.network), self.ways.uses, PriceList(self.scenario), more)
        return Optimiser(self.ways, self._eligible, pools, limits)

    @cached_property
    def _obstacles(self) -> np.ndarray:
        """A site that has a way needs no second look: the ways come from the same trials and the same test."""
        asked = (self.needs["set_aside"] == "") & ~self.needs.index.isin(self.ways.options["site"])
        return prospects(self.scenario, self.survey, self.needs, asked.to_numpy())["obstacle"].to_numpy()

    def aim(self, budget_usd: float | None) -> Aim:
        return Aim(budget_usd, self.programme.min_share_pct)

    @cached_property
    def unlimited(self) -> Choice | None:
        """The most that the satellite has room for, whatever it costs."""
        return self.optimiser.best(self.aim(None), cheapest=False)

    def _check_sites_can_keep_the_limits(self) -> None:
        eligible = self._eligible.assign(possible=self._eligible.index.isin(self.ways.options["site"]))
        forced = eligible[(eligible["forced"] == "in") & ~eligible["possible"]]
        if len(forced):
            message = _(
                "You forced in {names}, but none of the allowed ways can make the connection. Choose “Let the "
                "plan decide” there, or allow more ways to connect, such as microwave or fibre."
            )
            raise InputError(message.format(names=listing(forced["name"].tolist(), 3)))
        shares_pct = 100 * eligible[eligible["province"] != ""].groupby("province")["possible"].mean()
        if len(shares_pct) and shares_pct.min() < self.programme.min_share_pct - 1e-9:
            message = _(
                "The programme cannot connect {share} % of the candidates in every province: in {province}, only "
                "{most} % can be connected at any price. Lower the least share to that figure."
            )
            share, most = number(self.programme.min_share_pct, 1, trim=True), number(math.floor(shares_pct.min()))
            raise InputError(message.format(share=share, province=shares_pct.idxmin(), most=most))

    def _conflict(self, aim: Aim) -> InputError:
        """Which limits cannot hold together, and what would let them."""
        least_usd, share_pct = self.optimiser.least_budget_usd(aim), self.optimiser.most_share_pct(aim)
        words = {"share": number(aim.min_share_pct, 1, trim=True), "most": number(math.floor((share_pct or 0) + 1e-6))}
        if least_usd is None and share_pct is None:
            if aim.min_share_pct and self.optimiser.least_budget_usd(replace(aim, min_share_pct=0)) is not None:
                return self._conflict(replace(aim, budget_usd=None))  # the budget is short too, but room comes first
            message = _(
                "The satellite has no room for all the sites that are forced in. Choose “Let the plan decide” for"
                " some of them."
            )
        elif least_usd is None:
            message = _(
                "The satellite has no room for {share} % of the candidates in every province. Lower the least share "
                "to {most} %."
            )
        elif share_pct is None:
            message = _(
                "The budget is too small for the sites that are forced in. Raise it to {needed}, or choose “Let "
                "the plan decide” for some of them."
            )
        else:
            message = _(
                "The budget is too small for {share} % of the candidates in every province. Raise it to {needed}, "
                "or lower the share to {most} %."
            )
        return InputError(message.format(needed=_usd_up(least_usd or 0), **words))

    def _with_more_money(self, choice: Choice, aim: Aim) -> np.ndarray:
        """The sites of the plan with no budget, if the budget is what keeps this choice below it."""
        free = replace(aim, budget_usd=None)
        most = None if aim.budget_usd is None else self.optimiser.best(free, cheapest=False)
        if (
            not most
            or most.value <= choice.value
            or (choice.bound >= most.value and choice is self.optimiser.best(free))
        ):
            return np.zeros(0, int)
        return self.ways.options.loc[most.options, "site"].to_numpy()

    def _reasons(self, choice: Choice, aim: Aim) -> np.ndarray:
        """Why each site would be left out: for money if the plan with no budget has it, and otherwise for room."""
        needs = self.needs
        stopped = [
            needs["forced"] == "out",
            values_of(self.programme, needs) == 0,
            needs.index.isin(self._with_more_money(choice, aim)),
        ]
        not_chosen = np.select(stopped, ["forced_out", "no_people", "budget"], "no_room")
        return outcomes(needs["set_aside"], self._obstacles, not_chosen)["reason"].to_numpy()

    def _site(self, need: Any, option: Any) -> dict[str, Any]:
        """The site that a candidate becomes, if it uses the satellite."""
        own = {name: getattr(need, name) for name in ("name", "lat_deg", "lon_deg", "hs_km", "r001_mm_h")}
        own["province"] = self.survey.provinces[need.Index]
        site = {name: value for name, value in (own | {"population": need.people}).items() if pd.notna(value)}
        demand = {name: getattr(need, name) for name in ("down_mbps", "up_mbps", "contention")}
        site |= {"status": "candidate", "demand": demand | {"circuits": 0.0}}
        if option.way == "hop":
            return site | {"connections": [], "via": option.via}
        sizes = {"dish_m": option.dish_m, "power_w": option.power_w}
        sizes |= {"bought_w": option.amplifier_w} if option.amplifier_w > option.power_w else {}
        terminal_id = subject_of(self.survey.network, option.connection).terminal
        return site | {"connections": [option.connection], "equipment": {terminal_id: sizes}}

    def adopting(self, option_ids: np.ndarray, reasons: np.ndarray, budget_usd: float | None) -> dict[str, Any]:
        """The edit that puts some options into the scenario, in place of any earlier programme."""
        chosen = {option.site: option for option in self.ways.options.loc[option_ids].itertuples()}
        sites: dict[str, Any] = dict(self.survey.network.sites)
        candidates, given = {}, self.candidates.sites
        for need, own, reason in zip(self.needs.itertuples(), given.to_dict("records"), reasons, strict=True):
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
                    sites[need.id] = self._site(need, option)
            candidates[need.id] = entry
        return {
            "sites": sites,
            "candidates": candidates,
            "programme.budget_usd": budget_usd,
            "programme.chosen_under": choice_mark(self.scenario, budget_usd),
            "programme.unread_rows": self.candidates.unread_rows,
            **{f"programme.{name}": self.candidates.people_source.get(name) for name in PEOPLE_SOURCE},
            "programme.first_year": self.programme.first_year or datetime.date.today().year + 1,
            "programme.existing_equipment": equipment_record(self.survey.network),
        }

    def _lacking_room(self, found: Adopted) -> dict[Key, float]:
        """For each pool that the capacity plan cannot fit, by how many transponders."""
        used = set(zip(found.uses["service"], found.uses["spot"], strict=True))
        excess = {key: _overshoot_share(found.plan, key) for key in found.plan.overbooked}
        rivals = ((rival, key[1], share) for key, share in excess.items() for rival in found.plan.supply.rivals(key[0]))
        return {(key, spot): share for key, spot, share in sorted(rivals) if (key, spot) in used}  # the greatest stays

    def propose(self, budget_usd: float | None) -> Proposal:
        """The best programme within a budget, or None for no limit. Raises `InputError` if the limits conflict.

        The optimiser's straight lines only come close to the capacity plan. So each choice is put through the real
        plan, and if it passes a limit there, the optimiser tries again with that much less.
        """
        if budget_usd is not None and budget_usd <= 0:
            raise InputError(_("A budget of zero connects no site. Enter an amount, or leave it empty for no limit."))
        self._check_sites_can_keep_the_limits()
        limit_usd = None if self.programme.goal == "cost" else budget_usd
        aim, bound = self.aim(limit_usd), 0.0
        for attempt in range(1, _MOST_TRIES + 1):
            if (choice := self.optimiser.best(aim)) is None:
                raise self._conflict(aim)
            bound = max(bound, choice.bound)  # what is kept back on a later try does not lower it
            changes = self.adopting(choice.options, self._reasons(choice, aim), budget_usd)
            found = adopted(edited(self.scenario, changes))
            lacking, excess_usd = self._lacking_room(found), found.totals.cost_usd - (limit_usd or math.inf)
            if not lacking and excess_usd <= 0:
                break
            spare = {key: aim.spare.get(key, 0) + attempt * lacking.get(key, 0) for key in {*aim.spare, *lacking}}
            less_usd = aim.budget_usd and max(
                aim.budget_usd - attempt * max(excess_usd + _A_CENT, 0), aim.budget_usd / 2
            )
            aim = Aim(less_usd, aim.min_share_pct, spare)
        else:
            raise InputError(
                _(
                    "Every choice of sites that was tried went over the satellite's room or the budget when it "
                    "was checked in full. Try another budget, or another VSAT access (FDMA, TDMA or MF-TDMA)."
                )
            )
        if budget_usd is not None and found.totals.cost_usd > budget_usd:
            message = _(
                "Connecting every site that can be connected costs {needed}, which is over the budget. Raise the "
                "budget, or choose another goal."
            )
            raise InputError(message.format(needed=_usd_up(found.totals.cost_usd)))
        if hub_changes := _stronger_hubs(found):
            changes |= hub_changes
            changes["programme.chosen_under"] = choice_mark(edited(found.scenario, hub_changes), budget_usd)
            found = adopted(edited(self.scenario, changes))
        found.sites  # noqa: B018 (raises now if the yearly limits cannot be kept)
        return Proposal(found, changes, replace(choice, cost_usd=found.totals.cost_usd, bound=bound))


def _overshoot_share(plan: CapacityPlan, key: Key) -> float:
    """A whole carrier is left over when its transponder is full by a hair, and the hair is all that must be freed."""
    usable, left_over = plan.supply.usable[key[0]], plan.excess_share(*key)
    return min(left_over, plan.use_pct((usable[0], key[1])) / 100 - 1 + _A_HAIR) if len(usable) == 1 else left_over


def _stronger_hubs(found: Adopted) -> dict[str, Any]:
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
