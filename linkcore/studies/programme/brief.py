"""What a programme is chosen from: the candidates with their needs, every way to connect them, and the optimiser."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import MAX_CANDIDATES
from linkcore.studies.programme.built import is_gateway_built
from linkcore.studies.programme.candidates import Candidates, network_of
from linkcore.studies.programme.growth import growth_factor
from linkcore.studies.programme.installed import installed
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.model.classes import UNROUNDED_SITES, Classes
from linkcore.studies.programme.model.money import PRICED_BY, purses_of
from linkcore.studies.programme.optimiser import Aim, Choice, Optimiser
from linkcore.studies.programme.outcomes import outcomes
from linkcore.studies.programme.phasing import values_of
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.prospects import prospects
from linkcore.studies.programme.required import groups_of
from linkcore.studies.programme.supply import Room, room_left
from linkcore.studies.programme.survey import Progress, Survey
from linkcore.studies.programme.ways import Ways, ways_of


class Brief:
    """Some candidates under a scenario's needs, prices and goal. One brief serves every budget."""

    def __init__(
        self,
        scenario: Scenario,
        candidates: Candidates,
        survey: Survey | None = None,
        progress: Progress = float,
        list_size: int = 0,
    ) -> None:
        """`list_size` is that of the whole list, if the candidates are a part of it."""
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
        self.groups, self._list_size = groups_of(self.programme, self.eligible), list_size or len(self.eligible)
        self._in_design_year = self.installed.grown(self.programme)
        every_way = self._in_design_year.leaving(ways_of(scenario, self.survey, needs, progress))
        open_sites = self.eligible.index[(self.eligible["forced"] != "out") & ~self.eligible["built"]]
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
        installed, uses, grows = self.installed, self.ways.uses, growth_factor(self.programme) > 1
        rooms = (
            room_left(installed.plan, uses, more),
            room_left(self._in_design_year.plan, uses, more) if grows else Room(),
        )
        members = {group: inside for group, (inside, _least) in self.groups.items()}
        classes = Classes(self.ways, self.eligible, PRICED_BY, members, rounded=self._list_size > UNROUNDED_SITES)
        return Optimiser(classes, rooms, PriceList(self.scenario), installed)

    @cached_property
    def _obstacles(self) -> np.ndarray:
        """A site that has a way needs no second look: the ways come from the same trials and the same test."""
        asked = (
            (self.needs["set_aside"] == "") & ~self.needs["built"] & ~self.needs.index.isin(self.ways.options["site"])
        )
        return prospects(self.scenario, self.survey, self.needs, asked.to_numpy())["obstacle"].to_numpy()

    @property
    def is_gateway_built(self) -> bool:
        """With the sites that only the newer list calls built."""
        return ledger.is_gateway_built if (ledger := self.installed.ledger) else is_gateway_built(self.scenario)

    def aim(self, budget_usd: float | None) -> Aim:
        """Built sites count towards each group's share."""
        to_choose = {
            key: least - int(self.eligible["built"][inside].sum()) for key, (inside, least) in self.groups.items()
        }
        return Aim(purses_of(self.programme, budget_usd), {key: count for key, count in to_choose.items() if count > 0})

    @property
    def in_groups(self) -> pd.DataFrame:
        """The eligible sites that some rule counts."""
        return self.eligible[np.any([inside for inside, _least in self.groups.values()], axis=0)]

    def for_groups(self, scenario: Scenario) -> "Brief":
        """A brief of those sites alone, under a changed scenario. It tells quickly whether the rules could be kept."""
        rows, network = self.in_groups.index.to_numpy(), network_of(scenario)
        survey = self.survey.at(rows) if network == self.survey.network else self.survey.at(rows).on(network)
        candidates = replace(self.candidates, sites=self.candidates.sites.iloc[rows])
        return Brief(scenario, candidates, survey, list_size=self._list_size)

    @property
    def without_a_way(self) -> np.ndarray:
        """Why each site would have no way."""
        stopped = [self.needs["forced"] == "out", self._obstacles != ""]
        return np.select(stopped, ["forced_out", self._obstacles], "no_room")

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
