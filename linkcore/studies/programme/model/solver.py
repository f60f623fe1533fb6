"""A mixed-integer problem as arrays, and HiGHS's solution of it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.model.solver_output import solver_silenced

_PRESOLVE_UP_TO = 5000

_before_each_solve: ContextVar[Callable[[], object]] = ContextVar("before_each_solve", default=float)


@contextmanager
def between_solves(hook: Callable[[], object]) -> Iterator[None]:
    """Within this, `hook` is called at each `checkpoint`. It stops the work by raising, and spoils no cache."""
    token = _before_each_solve.set(hook)
    try:
        yield
    finally:
        _before_each_solve.reset(token)


def checkpoint() -> None:
    """Before each call to HiGHS, and each pass of a survey."""
    _before_each_solve.get()()


class Found(NamedTuple):
    """The `unknowns`, if any were found. No solution is below `bound`, which is infinite if there is none at all."""

    unknowns: Array | None
    bound: float


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` · x, with x between `low` and `high`, and `matrix` x between `row_low` and `row_high`.

    `whole` marks the unknowns that must be whole numbers. `site_class` has the class of each that counts sites, and -1
    for the others; `is_way` marks those that count the sites which take one way. `carrier_width` is 0 except for whole
    carriers. `limit_rows` are the rows that sites of different classes compete in. `kit` numbers the kit that an
    unknown needs, or is -1, and `most_kits` of them may be used. `step` is the least by which two solutions'
    objectives can differ, if that is known. `goal_row` is the row, if any, that asks for a least value.
    `value_prices` gathers the rows' prices while kits are picked for the most value, for the problem with that goal.
    """

    objective: Array
    matrix: Any
    row_low: Array
    row_high: Array
    low: Array
    high: Array
    whole: Array
    site_class: Array
    is_way: Array
    carrier_width: Array
    limit_rows: Array
    kit: Array
    most_kits: int | None = None
    step: float = 0.0
    goal_row: int | None = None
    value_prices: list[Array] = field(default_factory=list)

    @property
    def counts_sites(self) -> Array:
        return self.site_class >= 0

    @property
    def free(self) -> Array:
        return self.low < self.high

    def rounded_up(self, bound: float) -> float:
        """The least objective that a whole solution can have, if none is below `bound`."""
        return self.step * math.ceil(bound / self.step - 1e-4) if self.step and math.isfinite(bound) else bound

    def between(self, at: Array | int, low: Array | float, high: Array | float) -> "Problem":
        lows, highs = self.low.copy(), self.high.copy()
        lows[at], highs[at] = low, high
        return replace(self, low=lows, high=highs)

    def with_kits(self, kits: Array) -> "Problem":
        """With only these kits to choose from."""
        is_allowed = np.isin(np.arange(self.kit.max() + 1), kits)
        return replace(self, high=np.where(np.append(is_allowed, True)[self.kit], self.high, 0.0), most_kits=None)

    def kits_of(self, unknowns: Array) -> Array:
        return np.unique(self.kit[self.is_way & (self.kit >= 0) & (unknowns > 0.5)])

    def score(self, unknowns: Array | None) -> float:
        return math.inf if unknowns is None else float(self.objective @ unknowns)

    def is_near(self, unknowns: Array | None, bound: float, share: float) -> bool:
        return math.isfinite(bound) and self.score(unknowns) <= bound + share * abs(bound) + 1e-9


def new_solver(row_low: Array, row_high: Array, **options: float | str) -> highspy.Highs:
    """With these rows, and no unknowns yet."""
    solver, starts = highspy.Highs(), np.zeros(len(row_low), int)
    for name, value in {"output_flag": False, "parallel": "off", **options}.items():
        solver.setOptionValue(name, value)
    solver.addRows(len(row_low), row_low, row_high, 0, starts, starts[:0], np.zeros(0))
    return solver


def add_unknowns(solver: highspy.Highs, problem: Problem, at: Array) -> None:
    columns = problem.matrix[:, at]
    ends = problem.low[at], problem.high[at]
    solver.addCols(len(at), problem.objective[at], *ends, columns.nnz, columns.indptr, columns.indices, columns.data)


def run(solver: highspy.Highs) -> bool:
    """False if it proves that there is no solution."""
    checkpoint()
    with solver_silenced():
        solver.run()
    status = highspy.HighsModelStatus
    return solver.getModelStatus() not in (status.kInfeasible, status.kUnboundedOrInfeasible)  # none is unbounded


def solved(problem: Problem, **options: float) -> Found:
    """HiGHS is given only the unknowns that are still free, and one more that stands for all the fixed ones."""
    free, unknowns = np.flatnonzero(problem.free), np.where(problem.free, 0.0, problem.low)
    whole = np.flatnonzero(problem.whole[free])
    presolve = "on" if len(whole) and len(free) <= _PRESOLVE_UP_TO else "off"
    solver = new_solver(problem.row_low, problem.row_high, presolve=presolve, **options)
    add_unknowns(solver, problem, free)
    rows = np.flatnonzero(fixed_part := problem.matrix @ unknowns)
    solver.addCol(problem.score(unknowns), 1, 1, len(rows), rows, fixed_part[rows])
    solver.changeColsIntegrality(len(whole), whole, np.full(len(whole), highspy.HighsVarType.kInteger.value))
    if not run(solver):
        return Found(None, math.inf)
    outcome = solver.getInfo()
    if outcome.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Found(None, -math.inf)
    unknowns[free] = solver.getSolution().col_value[:-1]
    bound = outcome.mip_dual_bound if len(whole) else outcome.objective_function_value
    return Found(np.where(problem.whole, unknowns.round(), unknowns), float(problem.rounded_up(bound)))
