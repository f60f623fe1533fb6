"""The best linear solution that uses only a few kits, without trying every set of them.

A yes or no for each kit makes HiGHS slow. But the prices of the rows in one set's linear solution put a bound on every
other set: at those prices each class of sites simply takes its best way (Lagrangian relaxation). So the set with the
best bound is solved, its prices tighten all the bounds, and so on, until no bound is better than a set that is solved.
"""

import math
from functools import reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.model.relaxation import Relaxation
from linkcore.studies.programme.model.solver import Problem

_CLOSE = 0.001
_MOST_SETS = 7000  # 15 kits, which the bundled prices give, make at most 6,435 sets
_MOST_SETS_A_BRANCH = 12
_MOST_SETS_IN_ALL = 60  # after which each branch solves only one
_MOST_SETS_FOR_COST = 8  # the same, in the search for the cheapest of equal plans
_SETS_AT_ONCE = 50
_NOISE = 1e-7


class _Cut(NamedTuple):
    """What some prices prove: a bound for each set, to which the unknowns that count no sites add their part."""

    by_set: Array
    other_costs: Array
    of_failure: bool  # such prices prove only that a set has no solution, where the bound is above 0


class Relaxed(NamedTuple):
    """A linear solution with some `kits`. No solution with any set of kits is below `bound`."""

    unknowns: Array | None
    bound: float
    kits: Array


class KitSets:
    """For a problem with `most_kits`, and the branches of it that only narrow unknowns which count no sites."""

    def __init__(self, problem: Problem, relaxation: Relaxation, first_kits: Array | None = None) -> None:
        self._relaxation = relaxation
        self._problem, self._kit_count, self._solves = problem, int(problem.kit.max()) + 1, 0
        self._others, self._class_count = ~problem.counts_sites, int(problem.site_class.max()) + 1
        ways = np.flatnonzero(problem.is_way & (problem.high > 0))
        # Ways in order of their kit and then their class. The last kit stands for the ways that need none.
        cells = problem.kit[ways] % (self._kit_count + 1) * self._class_count + problem.site_class[ways]
        order = np.argsort(cells, kind="stable")
        self._ways, (self._cells, self._starts) = ways[order], np.unique(cells[order], return_index=True)
        self._batches = np.flatnonzero(problem.counts_sites & ~problem.is_way)
        self._sets = self._sets_to_try(min(problem.most_kits or 0, self._kit_count), first_kits)
        self._cuts = [self._cut(np.zeros(len(problem.row_low)), of_failure=False)]
        if problem.goal_row is not None:  # the search for value has shown which sets cannot reach the goal
            self._cuts += [self._cut(np.append(prices, 1.0), of_failure=True) for prices in problem.value_prices]
        else:  # or a search under other limits has, since any prices give a bound
            self._cuts += [self._cut(prices, of_failure=False) for prices in problem.value_prices]
        self._first = None if first_kits is None else int(np.isin(self._sets, first_kits).sum(axis=1).argmax())

    def _sets_to_try(self, size: int, first_kits: Array | None) -> Array:
        """Every set. Of a long catalogue, only those of the kits that are used most when there is no limit."""
        count, kits = self._kit_count, np.arange(self._kit_count)
        while math.comb(count, size) > _MOST_SETS:
            count -= 1
        self._floor = math.inf  # the bound for the sets that are left out
        if count < self._kit_count:
            problem, ways = self._problem, self._problem.is_way & (self._problem.kit >= 0)
            unknowns, self._floor, _prices = Relaxation(problem).solved(problem.with_kits(kits))
            sites = np.bincount(problem.kit[ways], (problem.high if unknowns is None else unknowns)[ways], len(kits))
            kits = np.sort(np.lexsort([-sites, ~np.isin(kits, [] if first_kits is None else first_kits)])[:count])
        return np.array(list(combinations(kits, size)), dtype=int)

    def _gains(self, costs: Array) -> Array:
        """Kits down and classes across: the least that a class adds to the objective, with that kit or with none."""
        problem, count = self._problem, self._class_count
        cheapest = np.full((self._kit_count + 1) * count, np.inf)
        cheapest[self._cells] = np.minimum.reduceat(costs[self._ways], self._starts)
        by_kit = cheapest.reshape(-1, count)
        classes, sizes = problem.site_class[self._batches], problem.high[self._batches]
        by_batch = sizes * np.minimum(np.minimum(by_kit, by_kit[-1])[:, classes] + costs[self._batches], 0)
        return np.array([np.bincount(classes, row, count) for row in by_batch])

    def _cut(self, row_prices: Array, *, of_failure: bool) -> _Cut:
        problem, prices = self._problem, np.zeros(len(row_prices))
        prices[problem.limit_rows] = row_prices[problem.limit_rows]
        ends = np.where(prices > 0, problem.row_low, problem.row_high)
        prices[~np.isfinite(ends)] = 0
        costs = (0 if of_failure else problem.objective) - prices @ problem.matrix
        gains = self._gains(costs)[:-1]
        depends = gains.min(axis=0) < gains.max(axis=0)  # most classes are left out with any kit
        by_kit = np.ascontiguousarray(gains[:, depends])
        parts = np.array_split(self._sets, len(self._sets) // _SETS_AT_ONCE + 1)
        by_set = np.concatenate([reduce(np.minimum, (by_kit[kits] for kits in part.T)).sum(axis=1) for part in parts])
        by_set += gains[0, ~depends].sum()
        return _Cut(by_set + prices[prices != 0] @ ends[prices != 0], costs[self._others], of_failure)

    def _bounds(self, cut: _Cut, branch: Problem) -> Array:
        counted = np.abs(cut.other_costs) > _NOISE
        ends = np.where(cut.other_costs > 0, branch.low[self._others], branch.high[self._others])
        bounds = cut.by_set + cut.other_costs[counted] @ ends[counted]
        return np.where(bounds > 100 * _NOISE, np.inf, -np.inf) if cut.of_failure else bounds

    def relaxed(self, branch: Problem, good_enough: float) -> Relaxed:
        """The search stops early once it is known that no set is below `good_enough`."""
        bounds = np.max([self._bounds(cut, branch) for cut in self._cuts], axis=0)
        best, best_score, tried = Relaxed(None, -math.inf, self._sets[0]), math.inf, set()
        most_solves = _MOST_SETS_IN_ALL if branch.goal_row is None else _MOST_SETS_FOR_COST
        for _try in range(_MOST_SETS_A_BRANCH if self._solves < most_solves else 1):
            at, self._first = int(bounds.argmin()) if self._first is None else self._first, None
            least = branch.rounded_up(bounds.min())
            if at in tried or least >= good_enough or best_score <= least + _CLOSE * abs(least):
                break
            tried.add(at)
            self._solves += 1
            unknowns, score, prices = self._relaxation.solved(part := branch.with_kits(self._sets[at]))
            if unknowns is not None and branch.goal_row is None:
                branch.value_prices.append(prices)
            if score < best_score and unknowns is not None:
                best, best_score = Relaxed(unknowns, score, self._sets[at]), score
            prices = self._relaxation.prices_of_failure(part) if unknowns is None else prices
            self._cuts.append(self._cut(prices, of_failure=unknowns is None))
            bounds = np.maximum(bounds, self._bounds(self._cuts[-1], branch))
            bounds[at] = max(bounds[at], score)
        return best._replace(bound=branch.rounded_up(min(float(bounds.min()), self._floor)))
