"""From candidates and limits to a scenario with the programme in it."""

from dataclasses import replace
from weakref import WeakKeyDictionary

from linkcore.errors import InputError
from linkcore.scenario.editing import edited
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.adoption import stronger_hubs
from linkcore.studies.programme.binding import binding_limits, check_limits_leave_money, too_dear
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.candidates import network_of, without_programme
from linkcore.studies.programme.checking import Proposal, checked, no_choice_fits
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.optimiser import Aim, Optimiser
from linkcore.studies.programme.purses import PURSES, passed
from linkcore.studies.programme.required import check_groups_exist
from linkcore.studies.programme.settings import AFTER_THE_CHOICE, choice_mark

__all__ = ["Planner", "Proposal", "choice_basis"]

# By the optimiser, which a planner shares with its copies for other limits, so that those survey nothing again.
_TWINS: WeakKeyDictionary[Optimiser, "Planner"] = WeakKeyDictionary()


def choice_basis(scenario: Scenario) -> Scenario:
    """The scenario without what changes neither the ways to choose from nor their costs."""
    later = [*PURSES, *AFTER_THE_CHOICE]
    return edited(without_programme(scenario), dict.fromkeys([*(f"programme.{name}" for name in later), *LOADED_KEYS]))


class Planner(Brief):
    """Chooses among some candidates with a scenario's needs, prices and goal. One planner serves every budget."""

    def _checked(self, aim: Aim, budget_usd: float | None) -> Proposal:
        if not isinstance(proposal := checked(self, aim, budget_usd), Proposal):
            if not aim.least:
                raise no_choice_fits()
            raise Conflict(self, aim, proposal, lambda: self._nearest(aim, budget_usd))
        return proposal

    def _nearest(self, aim: Aim, budget_usd: float | None) -> Proposal:
        if not isinstance(proposal := checked(self, aim, budget_usd, nearest=True), Proposal):
            raise no_choice_fits()
        return self._finished(proposal, self.optimiser.nearest(aim), budget_usd)

    def _every_site(self, aim: Aim, budget_usd: float | None) -> Proposal:
        """The cheapest programme that connects all that can be. If it passes one purse, a dearer one may keep both."""
        cheapest = self._checked(aim.with_any_money, budget_usd)
        if not (over := passed(aim.purses, cheapest.programme.totals)):
            return cheapest
        within = None if "budget_usd" in over else checked(self, aim, budget_usd)
        if isinstance(within, Proposal) and within.choice.value >= cheapest.choice.value:
            return within
        raise too_dear(aim.purses, cheapest.programme.totals)

    def _finished(self, proposal: Proposal, aim: Aim, budget_usd: float | None) -> Proposal:
        """With hubs strong enough for the new carriers, and a record of the limits that held it back."""
        has_purse = bool(aim.purses.keys() - {"budget_usd"})
        is_stopped = has_purse and (proposal.programme.costed["reason"] == "budget").any()
        binding = tuple(binding_limits(self, aim, proposal.choice)) if is_stopped else None
        more: dict[str, object] = (
            {"programme.binding_limits": binding} if binding != self.programme.binding_limits else {}
        )
        if hub_changes := stronger_hubs(proposal.programme):
            mark = choice_mark(edited(proposal.programme.scenario, hub_changes), budget_usd)
            more |= hub_changes | {"programme.chosen_under": mark}
        changes = proposal.changes | more
        return (
            replace(proposal, programme=adopted(edited(self.scenario, changes)), changes=changes) if more else proposal
        )

    def _on_this_network(self, budget_usd: float | None) -> Proposal:
        aim = self.aim(budget_usd)
        check_limits_leave_money(self, aim.purses)
        check_groups_exist(self.programme, self.needs)
        best = self._every_site if self.programme.goal == "cost" else self._checked
        proposal = self._finished(best(aim, budget_usd), aim, budget_usd)
        proposal.programme.sites  # noqa: B018 (raises now if the yearly limits cannot be kept)
        return proposal

    def with_second_hub(self, has_one: bool) -> "Planner":
        """This planner, or its twin on the network with the second gateway switched the other way."""
        if has_one == self.scenario.outages.second_hub:
            return self
        scenario = edited(self.scenario, {"outages.second_hub": has_one})
        if self.optimiser not in _TWINS:
            _TWINS[self.optimiser] = Planner(scenario, self.candidates, self.survey.on(network_of(scenario)))
        return _TWINS[self.optimiser].on(scenario, self.candidates)

    def _with_and_without_second_hub(self, budget_usd: float | None) -> Proposal:
        """The one that connects more, or else the cheaper. If neither can be had, the fault of the one without."""
        proposals, faults = list[Proposal](), list[InputError]()
        for has_one in (False, True):
            try:
                proposal = self.with_second_hub(has_one)._on_this_network(budget_usd)
            except InputError as fault:
                faults.append(fault)
            else:
                proposals.append(replace(proposal, changes=proposal.changes | {"outages.second_hub": has_one}))
        if not proposals:
            raise faults[0]
        return max(proposals, key=lambda proposal: (round(proposal.choice.value, 6), -proposal.choice.cost_usd))

    def propose(self, budget_usd: float | None) -> Proposal:
        """The best programme within the purses and a budget, which may be None. Raises `InputError`.

        Where the groups that the rules ask for cannot all be connected, that error is a `Conflict`.
        """
        # Built sites may rely on the second gateway, so it is never taken from them.
        is_relied_on = self.scenario.outages.second_hub and self.installed.site_ids
        if self.programme.second_hub_choice == "try" and not is_relied_on:
            return self._with_and_without_second_hub(budget_usd)
        return self._on_this_network(budget_usd)
