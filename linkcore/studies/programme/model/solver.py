"""A mixed-integer problem as arrays, and single calls to HiGHS on it."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.model.solver_output import solver_silenced

_PRESOLVE_UP_TO = 5000
_REWARDED_FROM = 20_000  # unknowns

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


class Priced(NamedTuple):
    """A linear solution with the price of each row: by how much the objective rises as the row's limit does."""

    unknowns: Array | None
    bound: float
    row_prices: Array


def solved(problem: Problem, whole: Array, **options: float) -> Found:
    """HiGHS is given only the unknowns that are still free, and one more that stands for all the fixed ones."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array, hstack

    checkpoint()
    free = problem.free
    unknowns = np.where(free, 0.0, problem.low)
    matrix = hstack([problem.matrix[:, free], csc_array(_fixed_part(problem, unknowns)[:, None])], format="csc")
    with solver_silenced():
        found = milp(
            np.append(problem.objective[free], problem.score(unknowns)),
            constraints=LinearConstraint(matrix, problem.row_low, problem.row_high),
            integrality=np.append(whole[free], False),
            bounds=Bounds(np.append(problem.low[free], 1), np.append(problem.high[free], 1)),
            options={"presolve": bool(whole.any() and free.sum() <= _PRESOLVE_UP_TO), **options},
        )
    if found.x is None:
        return Found(None, math.inf if found.status == 2 else -math.inf)
    unknowns[free] = found.x[:-1]
    bound = found.fun if found.get("mip_dual_bound") is None or not whole[free].any() else found.mip_dual_bound
    return Found(np.where(whole, unknowns.round(), unknowns), float(problem.rounded_up(bound)))


def _fixed_part(problem: Problem, fixed: Array) -> Array:
    at = np.flatnonzero(fixed)
    return problem.matrix[:, at] @ fixed[at]


def _with_unknowns(problem: Problem, columns: Any, objective: Array, low: Array, high: Array) -> Problem:
    """Only for a linear solve: the marks of the unknowns are not extended."""
    from scipy.sparse import hstack

    return replace(
        problem,
        objective=np.append(problem.objective, objective),
        matrix=hstack([problem.matrix, columns], format="csc"),
        low=np.append(problem.low, low),
        high=np.append(problem.high, high),
    )


def _free_part(problem: Problem) -> Problem:
    """Only for a linear solve: the free unknowns, and a last one that stands for all the fixed ones."""
    from scipy.sparse import csc_array

    free = problem.free
    fixed = np.where(free, 0.0, problem.low)
    ends = {name: getattr(problem, name)[free] for name in ("objective", "low", "high")}
    part, one = replace(problem, matrix=problem.matrix[:, free], **ends), np.ones(1)
    return _with_unknowns(part, csc_array(_fixed_part(problem, fixed)[:, None]), problem.score(fixed) * one, one, one)


def _rewarded(problem: Problem, row: int) -> Problem:
    """The same problem and the same scores, with two more unknowns: the goal's surplus, and a 1.

    Value is rewarded in the objective, and the reward is taken back through those two. The simplex method then starts
    with the sites chosen, which on a long list is six times quicker than adding them one by one.
    """
    from scipy.sparse import csc_array

    least, row_high = problem.row_low[row], problem.row_high.copy()
    row_high[row] = least
    rewarded = replace(problem, objective=problem.objective - problem.matrix[[row], :].toarray()[0], row_high=row_high)
    surplus_and_one = csc_array(([-1.0], ([row], [0])), shape=(len(row_high), 2))
    return _with_unknowns(rewarded, surplus_and_one, np.array([1, least]), np.array([0, 1]), np.array([np.inf, 1]))


def _rewards(problem: Problem) -> bool:
    return problem.goal_row is not None and problem.free.sum() > _REWARDED_FROM


def linear(problem: Problem) -> Found:
    """The best solution if nothing had to be whole."""
    asked = _rewarded(problem, problem.goal_row or 0) if _rewards(problem) else problem
    unknowns, bound = solved(asked, np.zeros(len(asked.low), dtype=bool))
    return Found(None if unknowns is None else unknowns[: len(problem.low)], bound)


def _priced(problem: Problem) -> Priced:
    """`linprog` is the same solver as `milp`, but it also gives the prices."""
    from scipy.optimize import linprog
    from scipy.sparse import vstack

    checkpoint()
    rows, low, high = problem.matrix.tocsr(), problem.row_low, problem.row_high
    equal, prices = low == high, np.zeros(len(low))
    above, below = ~equal & np.isfinite(high), ~equal & np.isfinite(low)
    with solver_silenced():
        found = linprog(
            problem.objective,
            vstack([rows[above], -rows[below]]),
            np.append(high[above], -low[below]),
            rows[equal],
            low[equal],
            np.column_stack([problem.low, problem.high]),
            options={"presolve": False},
        )
    if found.status != 0:
        return Priced(None, math.inf if found.status == 2 else -math.inf, prices)
    prices[equal], prices[above] = found.eqlin.marginals, found.ineqlin.marginals[: above.sum()]
    prices[below] -= found.ineqlin.marginals[above.sum() :]
    return Priced(found.x, found.fun, prices)


def priced(problem: Problem) -> Priced:
    part = _free_part(problem)
    solution, bound, prices = _priced(_rewarded(part, problem.goal_row or 0) if _rewards(problem) else part)
    if solution is None:
        return Priced(None, bound, prices)
    if _rewards(problem):
        prices[problem.goal_row] += 1
    unknowns = problem.low.copy()
    unknowns[problem.free] = solution[: problem.free.sum()]
    return Priced(unknowns, bound, prices)


def prices_of_failure(problem: Problem) -> Array:
    """For a problem with no linear solution: the prices when the only aim is to miss the limits by least."""
    from scipy.sparse import csc_array

    low, high = problem.row_low, problem.row_high
    rows = np.flatnonzero((low < high) & (np.isfinite(low) | np.isfinite(high)))
    signs, count = np.where(np.isfinite(low[rows]), 1.0, -1.0), len(rows)
    misses = csc_array((signs, (rows, np.arange(count))), shape=(len(low), count))
    aimless = _free_part(replace(problem, objective=np.zeros(len(problem.low))))
    return _priced(_with_unknowns(aimless, misses, np.ones(count), np.zeros(count), np.full(count, np.inf))).row_prices
