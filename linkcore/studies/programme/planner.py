"""From candidates and limits to a scenario with the programme in it."""

from dataclasses import replace

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.editing import edited
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.adoption import stronger_hubs
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.candidates import without_programme
from linkcore.studies.programme.checking import Proposal, checked
from linkcore.studies.programme.conflicts import check_sites_can_keep_the_limits, conflict, usd_up
from linkcore.studies.programme.model.money import PURSES
from linkcore.studies.programme.settings import AFTER_THE_CHOICE, choice_mark

__all__ = ["Planner", "Proposal", "choice_basis"]


def choice_basis(scenario: Scenario) -> Scenario:
    """The scenario without what changes neither the ways to choose from nor their costs."""
    later = [*PURSES, *AFTER_THE_CHOICE]
    return edited(without_programme(scenario), dict.fromkeys([*(f"programme.{name}" for name in later), *LOADED_KEYS]))


class Planner(Brief):
    """Chooses among some candidates with a scenario's needs, prices and goal. One planner serves every budget."""

    def _with_stronger_hubs(self, proposal: Proposal, budget_usd: float | None) -> Proposal:
        if not (hub_changes := stronger_hubs(proposal.programme)):
            return proposal
        mark = choice_mark(edited(proposal.programme.scenario, hub_changes), budget_usd)
        changes = proposal.changes | hub_changes | {"programme.chosen_under": mark}
        return replace(proposal, programme=adopted(edited(self.scenario, changes)), changes=changes)

    def propose(self, budget_usd: float | None) -> Proposal:
        """The best programme within a budget, or None for no limit. Raises `InputError` if the limits conflict."""
        if budget_usd is not None and budget_usd <= 0:
            raise InputError(_("A budget of zero connects no site. Enter an amount, or leave it empty for no limit."))
        check_sites_can_keep_the_limits(self)
        aim = self.aim(budget_usd)
        proposal = checked(self, aim.with_any_money if self.programme.goal == "cost" else aim, budget_usd)
        if not isinstance(proposal, Proposal):
            raise conflict(self, proposal)
        if budget_usd is not None and proposal.programme.totals.cost_usd > budget_usd:
            message = _(
                "Connecting every site that can be connected costs {needed}, which is over the budget. Raise the "
                "budget, or choose another goal."
            )
            raise InputError(message.format(needed=usd_up(proposal.programme.totals.cost_usd)))
        proposal = self._with_stronger_hubs(proposal, budget_usd)
        proposal.programme.sites  # noqa: B018 (raises now if the yearly limits cannot be kept)
        return proposal
