"""What a programme is chosen from: the candidates with their needs, every way to connect them, and the optimiser."""

import copy
from collections.abc import Mapping
from functools import cached_property
from typing import Self

import numpy as np

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import MAX_CANDIDATES
from linkcore.studies.programme.candidates import Candidates, network_of
from linkcore.studies.programme.installed import installed
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.model.money import purses_of
from linkcore.studies.programme.optimiser import Aim, Choice, Optimiser
from linkcore.studies.programme.outcomes import outcomes
from linkcore.studies.programme.phasing import values_of
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.prospects import prospects
from linkcore.studies.programme.supply import room_left
from linkcore.studies.programme.survey import Progress, Survey
from linkcore.studies.programme.ways import Ways, ways_of


class Brief:
    """Some candidates under a scenario's needs, prices and goal. One brief serves every budget."""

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
        self.eligible = needs.assign(value=values_of(self.programme, needs))[needs["set_aside"] == ""]
        self.installed = installed(scenario, candidates, self.survey.network)
        every_way = self.installed.leaving(ways_of(scenario, self.survey, needs, progress))
        open_sites = self.eligible.query("forced != 'out' and not built").index
        options = every_way.options[every_way.options["site"].isin(open_sites)]
        self.ways = Ways(options, every_way.uses[every_way.uses["option"].isin(options.index)])
        self.optimiser = self.optimiser_with({})

    def on(self, scenario: Scenario, candidates: Candidates) -> Self:
        """The same brief for the same sites, and a scenario with the same `choice_basis`, such as another budget."""
        other = copy.copy(self)
        other.scenario, other.programme, other.candidates = scenario, scenario.programme, candidates
        return other

    def optimiser_with(self, more: Mapping[str, int]) -> Optimiser:
        """`more` gives services that many further transponders."""
        pools, limits = room_left(self.installed.plan, self.ways.uses, more)
        return Optimiser(self.ways, self.eligible, pools, limits, PriceList(self.scenario))

    @cached_property
    def _obstacles(self) -> np.ndarray:
        """A site that has a way needs no second look: the ways come from the same trials and the same test."""
        asked = (
            (self.needs["set_aside"] == "") & ~self.needs["built"] & ~self.needs.index.isin(self.ways.options["site"])
        )
        return prospects(self.scenario, self.survey, self.needs, asked.to_numpy())["obstacle"].to_numpy()

    def aim(self, budget_usd: float | None) -> Aim:
        return Aim(purses_of(self.programme, budget_usd), self.programme.min_share_pct)

    @cached_property
    def unlimited(self) -> Choice | None:
        """The most that the satellite has room for, whatever it costs."""
        return self.optimiser.best(self.aim(None).with_any_money, cheapest=False)

    def _with_more_money(self, choice: Choice, aim: Aim) -> np.ndarray:
        """The sites of the plan with no budget, if the budget is what keeps this choice below it."""
        free = aim.with_any_money
        most = self.optimiser.best(free, cheapest=False) if aim.purses else None
        if (
            not most
            or most.value <= choice.value
            or (choice.bound >= most.value and choice is self.optimiser.best(free))
        ):
            return np.zeros(0, int)
        return self.ways.options.loc[most.options, "site"].to_numpy()

    def reasons(self, choice: Choice, aim: Aim) -> np.ndarray:
        """Why each site would be left out: for money if the plan with no budget has it, and otherwise for room."""
        needs = self.needs
        stopped = [
            needs["forced"] == "out",
            values_of(self.programme, needs) == 0,
            needs.index.isin(self._with_more_money(choice, aim)),
        ]
        not_chosen = np.select(stopped, ["forced_out", "no_people", "budget"], "no_room")
        return outcomes(needs["set_aside"], self._obstacles, not_chosen)["reason"].to_numpy()
