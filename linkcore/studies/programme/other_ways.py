"""Why not another way? The mix of ways beside each way alone, for the same list, money and rules."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from linkcore.errors import InputError
from linkcore.i18n import language
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.fibre import can_be_joined
from linkcore.studies.programme.phasing import values_of
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.required import Shortfall, shortfalls
from linkcore.studies.programme.settings import has_aged, is_as_asked
from linkcore.studies.programme.variants import best_or_nearest
from linkcore.studies.programme.ways import Ways

MIX = "mix"
SINGLE_WAYS = ("vsat", "fibre", "bought")


@dataclass(frozen=True)
class WayPlan:
    """The best plan by one way, or by the `MIX`. If it cannot keep the rules, it is the nearest plan.

    There is no `programme` where no fibre can be joined, or for the reason `refusal`.
    A plan `misses_the_goal` if that is every possible site, and the money does not pay for them all.
    """

    programme: Adopted | None
    refusal: str = ""
    misses_the_goal: bool = False

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        return shortfalls(self.programme.programme, self.programme.costed) if self.programme else []

    @property
    def merit(self) -> tuple[float, float, float]:
        """As the optimiser ranks plans: first the rules, then the goal, then the cost."""
        if self.programme is None:
            return -math.inf, 0.0, 0.0
        sites = self.programme.costed
        missing = sum(short.least - short.connected for short in self.shortfalls)
        value = values_of(self.programme.programme, sites)[sites["connected"]].sum()
        return -missing, round(float(value), 6), -round(self.programme.totals.cost_usd)

    @property
    def hospitals(self) -> int:
        if self.programme is None:
            return 0
        sites = self.programme.costed
        return int((sites["connected"] & (sites["profile"] == "hospital")).sum())


@dataclass(frozen=True)
class Comparison:
    """`plans` has the `MIX` and each of `SINGLE_WAYS`. The mix is the programme `shown`, unless it was chosen again."""

    shown: Adopted
    plans: dict[str, WayPlan]

    @property
    def mix(self) -> Adopted:
        return self.plans[MIX].programme or self.shown

    @property
    def is_chosen_again(self) -> bool:
        return self.mix.totals != self.shown.totals

    def is_allowed(self, way: str) -> bool:
        return way != "bought" or self.shown.programme.bought


def _best_plan(planner: Planner) -> WayPlan:
    try:
        return WayPlan(best_or_nearest(planner).proposal.programme)
    except InputError as error:
        if planner.programme.goal != "cost":
            return WayPlan(None, refusal=str(error))
    most_sites = planner.on(edited(planner.scenario, {"programme.goal": "sites"}), planner.candidates)
    return replace(_best_plan(most_sites), misses_the_goal=True)


def _narrowed(planner: Planner, way: str, has_second_hub: bool) -> Planner:
    """The same sites, money and rules with one way, and with the second gateway settled."""
    is_tried = planner.programme.second_hub_choice == "try"
    planner = planner.with_second_hub(has_second_hub) if way == "vsat" else planner
    changes = {"outages.second_hub": has_second_hub} | ({"programme.second_hub_choice": None} if is_tried else {})
    scenario = edited(planner.scenario, changes)
    if way == "bought" and not scenario.programme.bought:
        planner = Planner(edited(scenario, {"programme.bought": True}), planner.candidates, planner.survey)
    else:
        planner = planner.on(scenario, planner.candidates)
    options, uses = planner.ways.options, planner.ways.uses
    options = options[options["way"] == way]
    planner.ways = Ways(options, uses[uses["option"].isin(options.index)])
    planner.optimiser = planner.optimiser_with({})
    vars(planner).pop("unlimited", None)  # the copy remembers the mix's
    return planner


def _second_hub_choices(planner: Planner, way: str) -> list[bool]:
    """A way that needs no satellite pays for no second gateway, unless built sites may rely on it."""
    has_one = planner.scenario.outages.second_hub
    if has_one and planner.installed.site_ids:
        return [True]
    if way != "vsat":
        return [False]
    return [False, True] if planner.programme.second_hub_choice == "try" else [has_one]


def _alone(planner: Planner, way: str, mix: WayPlan) -> WayPlan:
    if way == "fibre" and not can_be_joined(planner.programme):
        return WayPlan(None)
    if way == "vsat" and mix.programme and mix.programme.costed["way"].isin(["", way]).all():
        return mix
    try:
        plans = [_best_plan(_narrowed(planner, way, has_one)) for has_one in _second_hub_choices(planner, way)]
    except InputError as error:  # such as a way that has no price
        return WayPlan(None, refusal=str(error))
    return max(plans, key=lambda plan: plan.merit)


def compare_ways(shown: Adopted, planner: Planner | None = None) -> Comparison:
    """`planner` is one for the programme's list and settings, if there is one at hand: it saves a new survey.

    A programme that was chosen under other settings, or has since been edited, would be no fair match for fresh plans,
    so the mix is then chosen again. A plan by one allowed way is a mix too, and counts as the mix if it is better.
    """
    scenario = shown.scenario
    planner = planner or Planner(scenario, shown.candidates)
    mix = WayPlan(shown)
    if not is_as_asked(scenario) or has_aged(scenario) or len(shown.failing):
        mix = _best_plan(planner)
    comparison = Comparison(shown, {way: _alone(planner, way, mix) for way in SINGLE_WAYS})
    allowed = [plan for way, plan in comparison.plans.items() if comparison.is_allowed(way)]
    return replace(comparison, plans={MIX: max(mix, *allowed, key=lambda plan: plan.merit), **comparison.plans})


@lru_cache(maxsize=2)
def _kept_comparison(scenario: Scenario, _language: str) -> Comparison:
    return compare_ways(adopted(scenario))


def kept_comparison(scenario: Scenario) -> Comparison:
    """For a scenario that holds a programme. Callers must not modify the result."""
    return _kept_comparison(scenario, language())  # a refusal is in words
