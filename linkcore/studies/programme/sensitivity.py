"""How a programme answers to its budget, and what else would let it connect more."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.network.subjects import Subject
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Goal
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.optimiser import Choice, Optimiser
from linkcore.studies.programme.planner import Planner, Proposal
from linkcore.studies.programme.prices import PriceList, sized_item
from linkcore.studies.programme.survey import vsat_connections

MORE_MONEY_PCT = 10
LOWER_RATE_PCT = 25
_CURVE_SHARES = (0.05, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.85, 1.0)  # of the cost of all that can be connected
_LOWEST_TARGET_PCT = 95.0


def _counted(planner: Planner, choice: Choice) -> tuple[int, float]:
    needs = planner.needs
    chosen = needs[needs["built"] | needs.index.isin(planner.ways.options.loc[choice.options, "site"])]
    return len(chosen), float(chosen["people"].sum())


def _limit_usd(proposal: Proposal) -> float | None:
    programme = proposal.programme.programme
    return None if programme.goal == "cost" else programme.budget_usd


def lower_target_pct(target_pct: float) -> float:
    """The target that allows twice the hours lost: 99 % for 99.5 %."""
    return round(max(100 - 2 * (100 - target_pct), min(_LOWEST_TARGET_PCT, target_pct)), 6)


@dataclass(frozen=True)
class Lever:
    """One change, and what the best programme would then have beyond the present one.

    `kind` is `money`, `capacity` (of the connection `subject`), `rate` or `target`. Only `money` changes the budget.
    """

    kind: str
    subject: str
    more_sites: int
    more_people: float
    more_value: float
    more_cost_usd: float


class Sensitivity:
    """Variants of one planner. Each is set up once, and then serves every budget."""

    def __init__(self, planner: Planner) -> None:
        self.planner, self._scenario = planner, planner.scenario

    def _points(self, goal: Goal, most_usd: float) -> dict[float, tuple[int, float]]:
        """A budget that is too small for the forced sites, or for the least share, has no point."""
        is_own = (goal == "people") == (self._scenario.programme.goal == "people")
        planner = self.planner if is_own else self._variant(edited(self._scenario, {"programme.goal": goal}))
        budgets_usd = most_usd * np.array(_CURVE_SHARES)
        choices = {own: planner.optimiser.best(planner.aim(own), cheapest=False) for own in budgets_usd}
        return {budget_usd: _counted(planner, choice) for budget_usd, choice in choices.items() if choice}

    @cached_property
    def curve(self) -> pd.DataFrame:
        """The most sites, and the most people, that each budget can reach, up to the cost of all that can be connected.

        The two come from different programmes: the one with most sites leaves out dear sites that serve many people.
        """
        most = self.planner.optimiser.best(self.planner.aim(None))
        most_usd = 1.001 * most.cost_usd if most else 0.0
        columns = {"connected_sites": {key: own[0] for key, own in self._points("sites", most_usd).items()}}
        if self.planner.needs["people"].notna().any():
            columns["people_served"] = {key: own[1] for key, own in self._points("people", most_usd).items()}  # type: ignore[misc]
        return pd.DataFrame(columns).rename_axis("budget_usd").reset_index()

    def _variant(self, scenario: Scenario) -> Planner:
        return Planner(scenario, self.planner.candidates, self.planner.survey)

    def _slower(self) -> Planner:
        share, candidates = 1 - LOWER_RATE_PCT / 100, self.planner.candidates
        rates = share * profile_table(self._scenario.programme)[["down_mbps", "up_mbps"]]
        own = self._scenario.programme.profiles
        profiles = {
            f"programme.profiles.{key}": (own[key].model_dump() if key in own else {}) | row
            for key, row in rates.to_dict("index").items()
        }
        slower = replace(candidates, sites=candidates.sites.assign(down_mbps=share * candidates.sites["down_mbps"]))
        return Planner(edited(self._scenario, profiles), slower, self.planner.survey)

    def _less_available(self) -> Planner:
        services = {key: self._scenario.services[key] for own in self._connections for key in own.service_ids}
        targets = {f"services.{key}.target_pct": lower_target_pct(own.target_pct) for key, own in services.items()}
        return Planner(edited(self._scenario, targets), self.planner.candidates)

    @cached_property
    def _connections(self) -> list[Subject]:
        return vsat_connections(self._scenario)

    @cached_property
    def _variants(self) -> list[tuple[str, str, Planner, Optimiser]]:
        planner = self.planner
        roomier = [
            ("capacity", own.id, planner, planner.optimiser_with(dict.fromkeys(own.service_ids, 1)))
            for own in self._connections
        ]
        others = {"rate": self._slower(), **({"target": self._less_available()} if self._connections else {})}
        return [*roomier, *((kind, "", own, own.optimiser) for kind, own in others.items())]

    def levers(self, proposal: Proposal) -> list[Lever]:
        """The most helpful first. Where no more can be connected, that is the one which saves most."""
        limit_usd, totals = _limit_usd(proposal), proposal.programme.totals
        sites_now, people_now = _counted(self.planner, proposal.choice)
        trials = [(*variant, limit_usd) for variant in self._variants]
        if limit_usd is not None:
            trials.insert(
                0, ("money", "", self.planner, self.planner.optimiser, limit_usd * (1 + MORE_MONEY_PCT / 100))
            )
        found = []
        for kind, subject, planner, optimiser, budget_usd in trials:
            if (choice := optimiser.best(planner.aim(budget_usd))) is None:
                continue
            sites, people = _counted(planner, choice)
            gains = sites - sites_now, people - people_now, choice.value - proposal.choice.value
            more_cost_usd = choice.cost_usd - totals.cost_usd
            # The present programme is still possible after each change, so a loss is only the search's own gap.
            is_better = gains[2] > 0 or (gains[2] == 0 and more_cost_usd < -0.005 * totals.cost_usd)
            found.append(Lever(kind, subject, *gains, more_cost_usd) if is_better else Lever(kind, subject, 0, 0, 0, 0))
        return sorted(found, key=lambda lever: (-lever.more_value, lever.more_cost_usd))

    @cached_property
    def standard_dish_m(self) -> float | None:
        """The dish of the scenario's own VSAT, if it is on offer beside others."""
        offered = PriceList(self._scenario).offered("dish")
        dish_m = self._scenario.terminals[self._connections[0].terminal].dish_m if self._connections else None
        return dish_m if dish_m in offered and len(offered) > 1 else None

    @cached_property
    def _one_dish(self) -> Planner:
        others = [size for size in PriceList(self._scenario).offered("dish") if size != self.standard_dish_m]
        return self._variant(
            edited(self._scenario, {f"programme.prices.{sized_item('dish', size)}": {} for size in others})
        )

    def with_standard_dish(self, proposal: Proposal) -> int | None:
        """How many sites the same budget would connect if every VSAT had the standard dish."""
        if self.standard_dish_m is None:
            return None
        choice = self._one_dish.optimiser.best(self._one_dish.aim(_limit_usd(proposal)), cheapest=False)
        return None if choice is None else len(choice.options) + proposal.programme.totals.built
