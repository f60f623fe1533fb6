"""The best solutions of a problem if nothing had to be whole, as a search narrows and widens its unknowns.

Each solve starts from the last one's solution, which is several times quicker than starting again.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import highspy
import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.model.solver import Problem, add_unknowns, new_solver, run


class Priced(NamedTuple):
    """A linear solution with the price of each row: by how much the objective rises as the row's limit does."""

    unknowns: Array | None
    bound: float
    row_prices: Array


class _Simplex:
    """HiGHS with a problem's rows. Each of the `slack_rows` gets one more unknown, which costs 1 and has that sign.

    The problem's own unknowns are handed over as they are first needed, since most belong to kits that are never tried.
    """

    def __init__(self, problem: Problem, slack_rows: Array, signs: Array) -> None:
        self._problem, self._slacks = problem, len(slack_rows)
        self._solver = new_solver(problem.row_low, problem.row_high, presolve="off")
        ones, count = np.ones(self._slacks), self._slacks
        self._solver.addCols(count, ones, 0 * ones, np.inf * ones, count, np.arange(count), slack_rows, signs)
        self._given, self._low, self._high = np.zeros(0, int), np.zeros(0), np.zeros(0)

    def _take_ends(self, low: Array, high: Array) -> None:
        moved = np.flatnonzero((low[self._given] != self._low) | (high[self._given] != self._high))
        at = self._given[moved]
        self._solver.changeColsBounds(len(moved), moved + self._slacks, low[at], high[at])
        is_new = (low != 0) | (high != 0)
        is_new[self._given] = False
        add_unknowns(self._solver, replace(self._problem, low=low, high=high), np.flatnonzero(is_new))
        self._given = np.append(self._given, np.flatnonzero(is_new))
        self._low, self._high = low[self._given], high[self._given]

    def solved(self, branch: Problem) -> Priced:
        self._take_ends(branch.low, branch.high)
        may_have_one = run(self._solver)
        if self._solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return Priced(None, -math.inf if may_have_one else math.inf, np.zeros(len(branch.row_low)))
        solution, unknowns = self._solver.getSolution(), np.zeros(len(branch.low))
        unknowns[self._given] = solution.col_value[self._slacks :]
        return Priced(unknowns, branch.score(unknowns), np.array(solution.row_dual))


class Relaxation:
    """For the branches of a problem, which differ from it only in the `low` and `high` of their unknowns.

    A branch keeps the limit on kits by shutting out the others, so the rows for that limit are lifted.
    """

    def __init__(self, problem: Problem) -> None:
        is_lifted = abs(problem.matrix) @ ((problem.kit >= 0) & ~problem.is_way) > 0
        self._problem = replace(problem, row_high=np.where(is_lifted, np.inf, problem.row_high))

    @cached_property
    def _for_the_objective(self) -> _Simplex:
        """Where a least value is asked for, value is rewarded, and the reward is taken back through its surplus.

        The simplex method then starts with the sites chosen, which is six times quicker than adding them one by one.
        """
        problem, row = self._problem, self._problem.goal_row
        if row is None:
            return _Simplex(problem, np.zeros(0, int), np.zeros(0))
        row_high = problem.row_high.copy()
        row_high[row] = problem.row_low[row]
        objective = problem.objective - problem.matrix[[row], :].toarray()[0]
        return _Simplex(replace(problem, objective=objective, row_high=row_high), np.array([row]), np.array([-1.0]))

    @cached_property
    def _for_the_misses(self) -> _Simplex:
        low, high = self._problem.row_low, self._problem.row_high
        rows = np.flatnonzero((low < high) & (np.isfinite(low) | np.isfinite(high)))
        aimless = replace(self._problem, objective=np.zeros(len(self._problem.low)))
        return _Simplex(aimless, rows, np.where(np.isfinite(low[rows]), 1.0, -1.0))

    def solved(self, branch: Problem) -> Priced:
        solution = self._for_the_objective.solved(branch)
        if solution.unknowns is not None and branch.goal_row is not None:
            solution.row_prices[branch.goal_row] += 1
        return solution

    def prices_of_failure(self, branch: Problem) -> Array:
        """For a branch with no linear solution: the prices when the only aim is to miss the limits by least."""
        return self._for_the_misses.solved(branch).row_prices
