"""The whole model: which rules it has, and the questions that can be put to it. See docs/programme-model.md."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.installed import Installed
from linkcore.studies.programme.model import money, rules
from linkcore.studies.programme.model.classes import Classes
from linkcore.studies.programme.model.linear import Model, Terms
from linkcore.studies.programme.model.solver import Problem
from linkcore.studies.programme.model.variables import add_variables
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.required import Group
from linkcore.studies.programme.supply import Key, Room

MOST_FURTHER_TRANSPONDERS = 8  # in one spot, for one service
_FORCED_WEIGHT = 3  # where not every group can be served, a site that was forced in counts for this many


@dataclass(frozen=True)
class Aim:
    """What is asked of a choice: limits on money, and the `least` sites to choose of some groups.

    `spare` keeps back part of a pool's room, in transponders.
    """

    purses: money.Purses = field(default_factory=dict)
    least: Mapping[Group, int] = field(default_factory=dict)
    spare: Mapping[Key, float] = field(default_factory=dict)

    @property
    def with_any_money(self) -> "Aim":
        return replace(self, purses={})

    def without(self, purse: str) -> "Aim":
        return replace(self, purses={key: usd for key, usd in self.purses.items() if key != purse})

    @property
    def key(self) -> Hashable:
        return frozenset(self.purses.items()), frozenset(self.least.items()), frozenset(self.spare.items())


class Formulation:
    """The rules that hold for every aim are added once. Each question adds those of its aim to a copy.

    A solution of any question starts with the `size` variables that they all share.
    """

    def __init__(
        self,
        classes: Classes,
        room: Room,
        grown_room: Room,
        prices: PriceList,
        installed: Installed,
        *,
        is_short: bool,
    ) -> None:
        self.classes, self._limits = classes, (room.limits, grown_room.limits)
        self._model = model = Model()
        self.variables = variables = add_variables(model, classes, room.pools, grown_room.pools)
        rules.add_one_way(model, variables)
        for pool in (*variables.pools.values(), *variables.grown_pools.values()):
            rules.add_enough_carriers(model, pool)
            rules.add_widest_peak(model, variables, pool)
            rules.add_bandwidth(model, pool)
            rules.add_power(model, pool)
        for pool in variables.pools.values():
            money.add_lease(model, pool)
        self.costs = money.add_costs(model, variables, prices, installed.ledger)

        kits_in_use = installed.kits
        is_new, most_kits = [kit not in kits_in_use for kit in classes.kits], prices.scenario.programme.most_kits
        self._new_kits = np.flatnonzero(is_new)
        self.most_kits, self._picked = None, np.zeros(0, int)
        if most_kits and (allowed := max(most_kits - len(kits_in_use), 0)) < sum(is_new):
            self.most_kits = allowed
            self._picked = rules.add_most_kits(model, variables, allowed, kits_in_use, by_class=is_short)

        self.size, self.values = model.size, classes.batches["value"].to_numpy(float)
        # Value is scaled to about 1 a site, which keeps the solver's tolerances meaningful.
        self.value_unit = max(float(self.values.mean()), 1e-9) if self.values.max(initial=0) > 1000 else 1.0

    def _asked(self, aim: Aim, further: Mapping[Key, int] | None = None, model: Model | None = None) -> Model:
        model, variables = model or self._model.copy(), self.variables
        for pools, limits in zip((variables.pools, variables.grown_pools), self._limits, strict=True):
            rules.add_room(model, pools, limits, aim.spare, further or {})
        rules.add_least_sites(model, variables, aim.least)
        money.add_purses(model, self.costs, aim.purses)
        return model

    def _problem(self, model: Model, objective: Terms) -> Problem:
        """As the arrays that the search works on."""
        variables, columns = self.variables, self.classes.columns
        site_class, kit = np.full((2, model.size), -1)
        site_class[variables.ways] = columns["site_class"]
        site_class[variables.chosen] = self.classes.batches["site_class"]
        if self.most_kits is not None:
            numbers = np.full(len(self._picked) + 1, -1)  # a kit that is in use needs no picking
            numbers[self._new_kits] = np.arange(len(self._new_kits))
            kit[variables.ways], kit[self._picked] = numbers[columns["kit"]], numbers[:-1]
        pools = *variables.pools.values(), *variables.grown_pools.values()
        problem = Problem(
            model.vector(objective),
            *model.constraints(),
            model.low,
            model.high,
            model.whole,
            site_class,
            is_way=model.vector([(variables.ways, 1)]) > 0,
            carrier_width=model.vector([(pool.carriers, pool.pool.existing.bandwidth_share) for pool in pools])
            * model.whole,
            limit_rows=np.setdiff1d(np.arange(model.row_count), model.rows_named(rules.ONE_WAY)),
            kit=kit,
            most_kits=self.most_kits,
        )
        return problem.with_kits(np.zeros(0, int)) if self.most_kits == 0 else problem

    def _of_groups_only(self, problem: Problem, groups: Collection[Group]) -> Problem:
        """Where only some groups count, no other site need be chosen, and the problem is far smaller."""
        counts = np.any([np.zeros(len(self.values), bool), *(self.classes.is_in[group] for group in groups)], axis=0)
        has_member = np.isin(self.classes.columns["site_class"], self.classes.batches["site_class"][counts])
        return problem.between(np.append(self.variables.chosen[~counts], self.variables.ways[~has_member]), 0, 0)

    def most_value(self, aim: Aim, values: Array | None = None) -> Problem:
        """`values` stand in for those of the batches."""
        weights, unit = (self.values, self.value_unit) if values is None else (values, 1.0)
        problem = self._problem(self._asked(aim), [(self.variables.chosen, -weights / unit)])
        return replace(problem, step=1 / unit if (weights % 1 == 0).all() else 0.0)

    def least_cost(self, aim: Aim, least_value: float | None = None) -> Problem:
        model, goal_row = self._asked(aim), None
        if least_value is not None:
            value = [(self.variables.chosen, self.values / self.value_unit)]
            goal_row = model.add_row("least value", value, low=least_value / self.value_unit - 1e-6)
        return replace(self._problem(model, self.costs.scaled("cost_usd")), goal_row=goal_row)

    def least_for_groups(self, aim: Aim, total: str) -> Problem:
        """The least of one total of money that connects what the aim asks of each group."""
        return self._of_groups_only(self._problem(self._asked(aim), self.costs.scaled(total)), aim.least)

    def most_of_groups(self, aim: Aim) -> Problem:
        """As many as can be of the sites that the aim asks of each group."""
        model, objective = self._asked(replace(aim, least={})), []
        for group, count in aim.least.items():
            kept = model.add_variable("kept", whole=False, high=count)
            model.add_row("kept", [(self.variables.chosen[self.classes.is_in[group]], 1), (kept, -1)], low=0)
            objective.append((kept, -_FORCED_WEIGHT if group.rule == "forced" else -1))
        return replace(self._of_groups_only(self._problem(model, objective), aim.least), step=1.0)

    def most_share(self, aim: Aim, sizes: Mapping[Group, tuple[int, int]]) -> Problem:
        """The greatest share, in %, that some groups can all have. `sizes` has each one's sites, and the built ones."""
        model = self._asked(replace(aim, least={key: count for key, count in aim.least.items() if key not in sizes}))
        share_pct = model.add_variable("share", whole=False, high=100)
        for group, (size, built) in sizes.items():
            chosen = self.variables.chosen[self.classes.is_in[group]]
            model.add_row("share", [(chosen, 1), (share_pct, -size / 100)], low=-built)
        return self._of_groups_only(self._problem(model, [(share_pct, -1)]), {*aim.least, *sizes})

    def fewest_transponders(self, aim: Aim) -> tuple[Problem, dict[Key, int]]:
        """The fewest further transponders that make room for the aim's groups, and their variable for each pool."""
        model, variables = self._model.copy(), self.variables
        further = {
            key: model.add_variable("further transponders", whole=True, high=MOST_FURTHER_TRANSPONDERS)
            for key in variables.pools
        }
        pools = *variables.pools.values(), *variables.grown_pools.values()
        for pool in pools:
            more = [(pool.carriers, 1), (further[pool.pool.key], -pool.pool.carriers_a_transponder)]
            model.add_row("most carriers", more, high=max(pool.pool.most_carriers, pool.pool.carriers))
        at = np.array(list(further.values()), dtype=int)
        problem = self._problem(self._asked(aim, further, model), [(at, 1)])
        carriers = np.array([pool.carriers for pool in pools], dtype=int)
        problem = self._of_groups_only(problem.between(carriers, problem.low[carriers], np.inf), aim.least)
        return replace(problem, carrier_width=problem.carrier_width + model.vector([(at, 2)]), step=1.0), further
