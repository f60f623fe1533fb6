"""The best choice of sites and ways within the limits: most value first, and then least cost."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from cachetools import LRUCache

from linkcore.arrays import Array
from linkcore.studies.programme.model import money, rules
from linkcore.studies.programme.model.classes import Classes
from linkcore.studies.programme.model.linear import Model, Terms, value_of
from linkcore.studies.programme.model.search import PROMISED, Found, Problem, exactly, filled, nearly
from linkcore.studies.programme.model.variables import add_variables
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.supply import Key, Limit, Pool
from linkcore.studies.programme.ways import Ways

_EXACT_SITES = 25  # up to here, the search runs to the end


@dataclass(frozen=True)
class Aim:
    """What is asked of a choice. `spare` keeps back part of a pool's room, in transponders."""

    purses: money.Purses = field(default_factory=dict)
    min_share_pct: float = 0.0
    spare: Mapping[Key, float] = field(default_factory=dict)

    @property
    def with_any_money(self) -> "Aim":
        return replace(self, purses={})

    @property
    def key(self) -> Hashable:
        return frozenset(self.purses.items()), self.min_share_pct, frozenset(self.spare.items())


@dataclass(frozen=True)
class Choice:
    """The chosen `options`, one a site, with their `value` and cost.

    No choice can have a value above `bound`, and none that is worth as much can cost less than `least_cost_usd`.
    `totals_usd` has each total that a purse can limit, as the optimiser reckons it.
    """

    options: Array
    value: float
    cost_usd: float
    bound: float
    least_cost_usd: float = 0.0
    totals_usd: Mapping[str, float] = field(default_factory=dict)

    @property
    def cost_gap_pct(self) -> float:
        return 100 * max(1 - self.least_cost_usd / self.cost_usd, 0) if self.cost_usd > 0 else 0.0

    @property
    def gap_pct(self) -> float:
        return 100 * max(self.bound - self.value, 0) / self.bound if self.bound > 0 else 0.0


class Optimiser:
    """`sites` has a row for each position that `ways` names, with its `value`, `people`, `province` and `forced`."""

    def __init__(
        self, ways: Ways, sites: pd.DataFrame, pools: Sequence[Pool], limits: Sequence[Limit], prices: PriceList
    ) -> None:
        self._limits, self._exact = limits, len(sites) <= _EXACT_SITES
        self._classes, self._model = Classes(ways, sites, money.PRICED_BY), Model()
        self._variables = variables = add_variables(self._model, self._classes, pools)
        rules.add_one_way(self._model, variables)
        for pool in variables.pools.values():
            rules.add_enough_carriers(self._model, pool)
            rules.add_widest_peak(self._model, variables, pool)
            rules.add_bandwidth(self._model, pool)
            rules.add_power(self._model, variables, pool)
            money.add_lease(self._model, pool)
        self._costs = money.add_costs(self._model, variables, prices)
        self._values = self._classes.batches["value"].to_numpy(float)
        # Value is scaled to about 1 a site, which keeps the solver's tolerances meaningful.
        self._unit = max(float(self._values.mean()), 1e-9) if self._values.max(initial=0) > 1000 else 1.0
        self._greatest: LRUCache[Hashable, Found] = LRUCache(16)
        self._unlimited: dict[Hashable, Choice | None] = {}

    def _problem(self, objective: Terms, aim: Aim, least_value: float | None = None) -> Problem:
        """The model with the rules that an aim sets, as the arrays that the search works on."""
        model, variables, classes = self._model.copy(), self._variables, self._classes
        rules.add_room(model, variables, self._limits, aim.spare)
        rules.add_province_share(model, variables, aim.min_share_pct)
        money.add_purses(model, self._costs, aim.purses)
        least = -np.inf if least_value is None else least_value / self._unit - 1e-6
        value_row = model.add_row("least value", [(variables.chosen, self._values / self._unit)], low=least)
        site_class = np.full(model.size, -1)
        site_class[variables.ways] = classes.columns["site_class"]
        site_class[variables.chosen] = classes.batches["site_class"]
        widths = [(pool.carriers, pool.pool.existing.bandwidth_share) for pool in variables.pools.values()]
        return Problem(
            model.vector(objective),
            *model.constraints(),
            model.low,
            model.high,
            model.whole,
            site_class,
            is_way=model.vector([(variables.ways, 1)]) > 0,
            carrier_width=model.vector(widths) * model.whole,
            limit_rows=np.setdiff1d(np.arange(model.row_count), model.rows_named(rules.ONE_WAY)),
            goal_row=None if least_value is None else value_row,
        )

    def _solved(self, problem: Problem, known: Array | None = None) -> Found:
        return exactly(problem) if self._exact else nearly(problem, known)

    def _costing(self, aim: Aim, least_value: float | None = None) -> Problem:
        return self._problem(self._costs.scaled("cost_usd"), aim, least_value)

    def _is_affordable(self, unknowns: Array, aim: Aim) -> bool:
        return all(self._costs.usd(money.PURSES[purse], unknowns) <= usd for purse, usd in aim.purses.items())

    def _trimmed(self, unknowns: Array, aim: Aim) -> Array:
        """The same sites and ways, with no more carriers and no more lease than they need."""
        counts = np.append(self._variables.ways, self._variables.chosen)
        problem = self._costing(aim).between(counts, unknowns[counts], unknowns[counts])
        trimmed = exactly(problem).unknowns
        return unknowns if trimmed is None else trimmed

    def _cheapest(self, aim: Aim, known: Array, value: float) -> tuple[Array, float]:
        """The cheapest choice of some value, given one that has it, and the least that any such choice can cost."""
        problem = self._costing(aim, value)
        found, bound = self._solved(problem, known)
        if found is not None and problem.score(found) < problem.score(known):
            known = self._trimmed(found, aim)
        return known, max(min(bound, problem.score(known)), 0.0) * self._costs.site_usd

    def _economical(self, aim: Aim, known: Array, bound: float) -> Choice:
        """The cheapest choice that is worth as much as a known one.

        On a full satellite, the very last site can leave the search no freedom, and the cost far above its bound.
        That site is then given up, if the value stays within its promised gap.
        """
        value = value_of([(self._variables.chosen, self._values)], known)
        unknowns, least_usd = self._cheapest(aim, known, value)
        choice = replace(self._choice(unknowns, bound), least_cost_usd=least_usd)
        less = value - self._values.mean() if len(self._values) else value
        is_full = value < self._values @ self._classes.batches["size"].to_numpy() - 1e-9
        if self._exact or not is_full or choice.cost_gap_pct <= 100 * PROMISED or less < bound * (1 - PROMISED):
            return choice
        unknowns, least_usd = self._cheapest(aim, unknowns, less)
        other = replace(self._choice(unknowns, bound), least_cost_usd=least_usd)
        return other if other.cost_gap_pct < choice.cost_gap_pct else choice

    def _most(self, aim: Aim) -> Found:
        """The choice of greatest value, and the most that any can be worth."""
        step = 1 / self._unit if (self._values % 1 == 0).all() else 0.0
        problem = replace(self._problem([(self._variables.chosen, -self._values / self._unit)], aim), step=step)
        unknowns, bound = self._solved(problem)
        if unknowns is None and bound < np.inf:  # limits that can only just be kept: start from the cheapest that does
            unknowns = self._solved(self._costing(aim.with_any_money)).unknowns
            if unknowns is not None and not self._is_affordable(unknowns, aim):
                unknowns = None
        if unknowns is not None and not problem.is_near(unknowns, bound, 0):
            unknowns = filled(problem, unknowns)
        return Found(None if unknowns is None else self._trimmed(unknowns, aim), -bound * self._unit)

    def _choice(self, unknowns: Array, bound: float) -> Choice:
        options, value = self._classes.chosen(unknowns[self._variables.ways], unknowns[self._variables.chosen])
        totals_usd = {
            total: max(self._costs.usd(total, unknowns), 0.0) if len(options) else 0.0 for total in self._costs.totals
        }
        return Choice(options, value, totals_usd["cost_usd"], max(bound, value), totals_usd=totals_usd)

    def _best(self, aim: Aim, cheapest: bool) -> Choice | None:
        if aim.key not in self._greatest:
            self._greatest[aim.key] = self._most(aim)
        unknowns, bound = self._greatest[aim.key]
        if unknowns is not None and cheapest:
            # Money that does not bind gives the very plan that no limit gives.
            if aim.purses and (most := self.best(aim.with_any_money, cheapest=False)) and most.value <= bound:
                most = self.best(aim.with_any_money)
                if most and all(most.totals_usd[money.PURSES[purse]] <= usd for purse, usd in aim.purses.items()):
                    return most
            return self._economical(aim, unknowns, bound)
        return None if unknowns is None else self._choice(unknowns, bound)

    def best(self, aim: Aim, *, cheapest: bool = True) -> Choice | None:
        """The choice of greatest value, and if asked the cheapest such. None if the limits cannot all be kept."""
        if aim.purses:
            return self._best(aim, cheapest)
        if (key := (aim.key, cheapest)) not in self._unlimited:
            self._unlimited[key] = self._best(aim, cheapest)
        return self._unlimited[key]

    def least_budget_usd(self, aim: Aim) -> float | None:
        """What the forced sites and the least share cost; None if they do not fit the satellite."""
        unknowns = self._solved(self._costing(aim.with_any_money)).unknowns
        return None if unknowns is None else self._costs.usd("cost_usd", unknowns)

    def most_share_pct(self, aim: Aim) -> float | None:
        """The greatest share that every province can have within the budget; None if the forced sites alone fail."""
        share = self._variables.least_share
        problem = self._problem([(share, -100.0)], replace(aim, min_share_pct=0)).between(share, 0, 1)
        unknowns = self._solved(problem).unknowns
        return None if unknowns is None else 100 * float(unknowns[share])
