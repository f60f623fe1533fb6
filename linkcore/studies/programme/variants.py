"""The same list planned again after one change to the scenario, exactly as the page would plan it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from linkcore.errors import InputError
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.binding import too_dear
from linkcore.studies.programme.candidates import network_of
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.model.search import PROMISED, PROMISED_WITH_KITS
from linkcore.studies.programme.planner import Planner, Proposal, choice_basis
from linkcore.studies.programme.purses import passed, purses_of
from linkcore.studies.programme.required import shortfalls
from linkcore.studies.programme.survey import Survey

Changes = Mapping[str, Any]

_LEAST_SAVING = 0.005  # of the cost: the solver's model and the ledger can differ by less
_ROUNDING = 1e-6


class Planned(NamedTuple):
    """With a `conflict`, the `proposal` is the nearest plan."""

    proposal: Proposal
    conflict: Conflict | None = None


def best_or_nearest(planner: Planner) -> Planned:
    """Raises `InputError` if there is not even a nearest plan."""
    try:
        return Planned(planner.propose(planner.programme.budget_usd))
    except Conflict as conflict:
        nearest, limits_usd = conflict.nearest, purses_of(planner.programme, planner.programme.budget_usd)
        if passed(limits_usd, nearest.programme.totals):  # the goal of every site is planned with any money
            raise too_dear(limits_usd, nearest.programme.totals) from None
        if (has_second_hub := nearest.programme.scenario.outages.second_hub) != planner.scenario.outages.second_hub:
            nearest = replace(nearest, changes=nearest.changes | {"outages.second_hub": has_second_hub})
        return Planned(nearest, conflict)


@dataclass(frozen=True)
class Reach:
    """What a plan connects and costs, and how much better the best plan might be.

    `missing` counts the sites that the rules ask for in vain. `in_use` has each transponder and spot with traffic.
    """

    sites: int
    people: float
    by_profile: Mapping[str, int]
    cost_usd: float
    missing: int
    value: float
    bound: float
    least_cost_usd: float
    in_use: frozenset[tuple[str, str]] = frozenset()
    missing_gap: int = 0  # by how many the search for the nearest plan may have fallen short

    @property
    def gap_sites(self) -> int:
        """The solver's gap, as a number of sites."""
        return math.ceil(self.sites * (self.bound / self.value - 1) - _ROUNDING) if self.value else 0

    def connects_more_than(self, other: "Reach") -> bool:
        """Than the best plan of the other's problem could, and so not by the luck of the search."""
        if self.missing != other.missing:
            return self.missing == 0 or self.missing < other.missing - other.missing_gap
        return self.value > other.bound + _ROUNDING

    def is_cheaper_than(self, other: "Reach") -> bool:
        """While it connects as many, and again beyond the solver's gap."""
        least_usd = min(other.least_cost_usd, other.cost_usd * (1 - _LEAST_SAVING))
        return self.missing <= other.missing and self.value >= other.value - _ROUNDING and self.cost_usd < least_usd

    def is_better_than(self, other: "Reach") -> bool:
        return self.connects_more_than(other) or self.is_cheaper_than(other)


def reach_of(proposal: Proposal) -> Reach:
    programme, choice = proposal.programme, proposal.choice
    sites, totals = programme.costed, programme.totals
    short = shortfalls(programme.programme, sites)
    gap = PROMISED_WITH_KITS if programme.programme.most_kits else PROMISED
    return Reach(
        totals.sites,
        totals.people or 0.0,
        {str(key): int(count) for key, count in sites.groupby("profile")["connected"].sum().items()},
        totals.cost_usd,
        sum(group.least - group.connected for group in short),
        choice.value,
        choice.bound,
        choice.least_cost_usd,
        frozenset(key for key, bookings in programme.plan.by_copy.items() if bookings),
        math.floor(gap * sum(group.connected for group in short)),
    )


class Variants:
    """A planner's own plan, and its plans after single changes. Each is made once, and kept only when it is whole."""

    def __init__(self, planner: Planner, planned: Planned | None = None) -> None:
        self.planner, self.scenario = planner, planner.scenario
        self.proposal, self.conflict = planned or best_or_nearest(planner)
        self.present = reach_of(self.proposal)
        self._reaches: dict[str, Reach | None] = {}

    def _survey(self, scenario: Scenario) -> Survey:
        survey, network = self.planner.survey, network_of(scenario)
        return survey if network == survey.network else survey.on(network)

    def _planner(self, changes: Changes) -> Planner:
        scenario, candidates = edited(self.scenario, changes), self.planner.candidates
        if choice_basis(scenario) == choice_basis(self.scenario):
            return self.planner.on(scenario, candidates)
        return Planner(scenario, candidates, self._survey(scenario))

    def after(self, changes: Changes) -> Reach | None:
        """None if the scenario refuses the change, or no plan can be made with it."""
        if (key := repr(dict(changes))) not in self._reaches:
            reach = None
            with suppress(InputError):
                reach = reach_of(best_or_nearest(self._planner(changes)).proposal)
            self._reaches[key] = reach
        return self._reaches[key]


@lru_cache(maxsize=2)
def kept_variants(scenario: Scenario) -> Variants:
    """For a scenario that holds a programme. Its sites are chosen again, so that like is compared with like."""
    return Variants(Planner(scenario, adopted(scenario).candidates))
