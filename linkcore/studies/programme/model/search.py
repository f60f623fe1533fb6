"""A quick search for a nearly best solution of the programme's mixed-integer problem, with a bound on the best.

The linear solution splits only a few sites between ways. What makes it optimistic is that it buys parts of carriers.
So the search branches on carriers alone, and then lets HiGHS settle the few split sites. On a full satellite they
cannot be settled alone, and HiGHS may also change the other sites that are cheapest to change.

Effort is limited by counts, so the same problem gives the same solution on every machine. A time limit is only a last
resort.
"""

import heapq
import math
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.model.solver_output import solver_silenced

CLOSE = 0.003  # the search stops this near to its bound
CLOSE_IN_COST = 0.004  # the search for the cheapest of equal plans is slower, and stops sooner
PROMISED = 0.005  # further away than this, HiGHS searches the whole problem
_MOST_BRANCHES = 24
_MOST_NODES = 200
_MOST_SECONDS = 20.0  # a last resort
_PRESOLVE_UP_TO = 5000
_REWARDED_FROM = 20_000  # unknowns
_WHOLE = 1e-6
_CHEAPEST_CHANGES = 200
_CHANGES_A_LIMIT = 12


class Found(NamedTuple):
    """The `unknowns`, if any were found. No solution is below `bound`, which is infinite if there is none at all."""

    unknowns: Array | None
    bound: float


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` · x, with x between `low` and `high`, and `matrix` x between `row_low` and `row_high`.

    `whole` marks the unknowns that must be whole numbers. `site_class` has the class of each that counts sites, and -1
    for the others; `is_way` marks those that count the sites which take one way. `carrier_width` is 0 except for whole
    carriers. `limit_rows` are the rows that sites of different classes compete in. `step` is the least by which two
    solutions' objectives can differ, if that is known. `goal_row` is the row, if any, that asks for a least value.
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
    step: float = 0.0
    goal_row: int | None = None

    @property
    def counts_sites(self) -> Array:
        return self.site_class >= 0

    def rounded_up(self, bound: float) -> float:
        """The least objective that a whole solution can have, if none is below `bound`."""
        return self.step * math.ceil(bound / self.step - 1e-4) if self.step and math.isfinite(bound) else bound

    def between(self, at: Array | int, low: Array | float, high: Array | float) -> "Problem":
        lows, highs = self.low.copy(), self.high.copy()
        lows[at], highs[at] = low, high
        return replace(self, low=lows, high=highs)

    def score(self, unknowns: Array | None) -> float:
        return math.inf if unknowns is None else float(self.objective @ unknowns)

    def is_near(self, unknowns: Array | None, bound: float, share: float) -> bool:
        return math.isfinite(bound) and self.score(unknowns) <= bound + share * abs(bound) + 1e-9


def _solved(problem: Problem, whole: Array, **options: float) -> Found:
    """HiGHS is given only the unknowns that are still free, and one more that stands for all the fixed ones."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array, hstack

    free = problem.low < problem.high
    unknowns = np.where(free, 0.0, problem.low)
    matrix = hstack([problem.matrix[:, free], csc_array((problem.matrix @ unknowns)[:, None])], format="csc")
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


def _rewarded(problem: Problem, row: int) -> Problem:
    """The same problem and the same scores, with two more unknowns: the goal's surplus, and a 1.

    Value is rewarded in the objective, and the reward is taken back through those two. The simplex method then starts
    with the sites chosen, which on a long list is six times quicker than adding them one by one.
    """
    from scipy.sparse import csc_array, hstack

    least, row_high = problem.row_low[row], problem.row_high.copy()
    row_high[row] = least
    surplus_and_one = csc_array(([-1.0], ([row], [0])), shape=(len(row_high), 2))
    return replace(
        problem,
        objective=np.append(problem.objective - problem.matrix[[row], :].toarray()[0], [1, least]),
        matrix=hstack([problem.matrix, surplus_and_one], format="csc"),
        row_high=row_high,
        low=np.append(problem.low, [0, 1]),
        high=np.append(problem.high, [np.inf, 1]),
    )


def _linear(problem: Problem) -> Found:
    size = len(problem.low)
    if problem.goal_row is not None and size > _REWARDED_FROM:
        problem = _rewarded(problem, problem.goal_row)
    unknowns, bound = _solved(problem, np.zeros(len(problem.low), dtype=bool))
    return Found(None if unknowns is None else unknowns[:size], bound)


def _limited(problem: Problem, gap: float, nodes: int = _MOST_NODES) -> Found:
    return _solved(problem, problem.whole, mip_rel_gap=gap, node_limit=nodes, time_limit=_MOST_SECONDS)


def exactly(problem: Problem) -> Found:
    """For a short list."""
    found = _solved(problem, problem.whole, mip_rel_gap=0.0, time_limit=_MOST_SECONDS)
    return nearly(problem) if found.unknowns is None and found.bound < math.inf else found


def _split(unknowns: Array) -> Array:
    return np.abs(unknowns - unknowns.round()) > _WHOLE


def _changing(problem: Problem, linear: Array, changes: Array, gap: float, nodes: int) -> Array | None:
    """The best whole solution that differs from a linear one only in its split classes, and by some `changes`."""
    classes = problem.site_class
    free = np.isin(classes, classes[_split(linear)])
    free |= np.isin(classes, classes[changes]) & ((linear > _WHOLE) | ~problem.is_way)
    free[changes] = True
    kept = np.flatnonzero(problem.counts_sites & ~free)
    return _limited(problem.between(kept, linear[kept].round(), linear[kept].round()), gap, nodes).unknowns


def _cheap_changes(problem: Problem, linear: Array, share: float) -> Array:
    """The counts that cost least to move from a linear solution: overall, and for the room they free in each limit.

    `share` is how many of them to give, as a part of the usual number.
    """
    from scipy.optimize import linprog
    from scipy.sparse import vstack

    rows, low, high = problem.matrix.tocsr(), problem.row_low, problem.row_high
    equal = low == high
    above, below = ~equal & np.isfinite(high), ~equal & np.isfinite(low)
    with solver_silenced():
        priced = linprog(  # the same solver as `milp`, but this entry also gives the reduced costs
            problem.objective,
            vstack([rows[above], -rows[below]]),
            np.append(high[above], -low[below]),
            rows[equal],
            low[equal],
            np.column_stack([problem.low, problem.high]),
            options={"presolve": False},
        )
    if priced.status != 0:
        return np.zeros(0, int)
    penalty = np.abs(priced.lower.marginals + priced.upper.marginals) * problem.counts_sites
    dearer = np.flatnonzero(penalty > 1e-9)
    changes = [dearer[np.argsort(penalty[dearer], kind="stable")[: round(share * _CHEAPEST_CHANGES)]]]
    ways = np.flatnonzero(problem.is_way)
    classes, counts = problem.site_class[ways], linear[ways]
    chosen = np.bincount(classes, counts)[classes]
    for taken in rows[problem.limit_rows][:, ways].toarray():
        freed = np.bincount(classes, taken * counts)[classes] / np.maximum(chosen, _WHOLE) - taken
        at = np.flatnonzero((chosen > _WHOLE) & (counts < _WHOLE) & (freed > 1e-9))
        for rank in (penalty[ways[at]], penalty[ways[at]] / freed[at]):
            changes.append(ways[at[np.argsort(rank, kind="stable")[: round(share * _CHANGES_A_LIMIT)]]])
    return np.concatenate(changes)


def _settled(problem: Problem, linear: Array) -> Array | None:
    """A whole solution near a linear one whose carriers are whole. Only its split classes change."""
    return _changing(problem, linear, np.zeros(0, int), 1e-5 if problem.step else 1e-4, _MOST_NODES // 4)


def _widely_settled(problem: Problem, linear: Array) -> Array | None:
    """The same, when the sites that are cheapest to change may change too."""
    at = np.flatnonzero(problem.carrier_width)
    with_carriers = problem.between(at, linear[at].round(), linear[at].round())

    def tried(share: float) -> Array | None:
        return _changing(problem, linear, _cheap_changes(with_carriers, linear, share), CLOSE / 2, 1)

    if problem.goal_row is None:
        return tried(1)
    # The search for the least cost has a plan already. If a few changes give no other, it does not wait for more.
    first = tried(0.4)
    if first is None or problem.is_near(first, problem.score(linear), CLOSE):
        return first
    return min(first, tried(1), key=problem.score)


def _with_whole_carriers(problem: Problem, linear: Array) -> Array | None:
    """The linear solution with each number of carriers at its nearest whole number, or failing that the next."""
    at = np.flatnonzero(problem.carrier_width)
    if not _split(linear[at]).any():
        return linear
    nearest, above = linear[at].round(), np.ceil(linear[at] - _WHOLE)
    found = _linear(problem.between(at, nearest, nearest)).unknowns
    return _linear(problem.between(at, above, above)).unknowns if found is None else found


def filled(problem: Problem, unknowns: Array) -> Array:
    """With every further site that fits beside the chosen ones."""
    sites = np.flatnonzero(problem.counts_sites)
    room = np.bincount(problem.site_class[sites], (problem.high - unknowns)[sites] * (problem.objective[sites] < 0))
    high = np.minimum(problem.high[sites], unknowns[sites] + room[problem.site_class[sites]])
    fuller = _limited(problem.between(sites, unknowns[sites], high), 1e-5).unknowns
    return fuller if fuller is not None and problem.score(fuller) < problem.score(unknowns) - 1e-9 else unknowns


def nearly(problem: Problem, known: Array | None = None) -> Found:
    """A solution near the bound. With one that is `known` already, a better one only if it is quickly found."""
    best, order, closed, tried = known, count(), math.inf, set()
    close, has_widened = CLOSE if known is None else CLOSE_IN_COST, False
    waiting = [(-math.inf, next(order), problem)]
    for _branch in range(_MOST_BRANCHES):
        if not waiting or problem.is_near(best, min(waiting[0][0], closed), close):
            break
        node = heapq.heappop(waiting)[2]
        linear, bound = _linear(node)
        if linear is None or problem.is_near(best, bound, close):
            closed = min(closed, bound)
            continue
        if (carriers := tuple(linear[problem.carrier_width > 0].round())) not in tried:
            tried.add(carriers)
            rounded = _with_whole_carriers(problem, linear)
            if rounded is not None and not problem.is_near(best, problem.score(rounded), CLOSE / 2):
                best = min(best, _settled(problem, rounded), key=problem.score)
                if not (has_widened or problem.is_near(best, problem.rounded_up(problem.score(rounded)), CLOSE)):
                    best, has_widened = min(best, _widely_settled(problem, rounded), key=problem.score), True
                    if known is not None and best is known and problem.score(known) > 1.02 * problem.score(rounded):
                        return Found(known, min([closed, bound, *(own[0] for own in waiting)]))  # too tight to settle
        parts = np.abs(linear - linear.round()) * problem.carrier_width * _split(linear)
        if parts.max(initial=0) == 0:
            closed = min(closed, bound)
            continue
        at = int(np.argmax(parts))
        for ends in ((node.low[at], math.floor(linear[at])), (math.ceil(linear[at]), node.high[at])):
            heapq.heappush(waiting, (bound, next(order), node.between(at, *ends)))
    bound = min([closed, *(own[0] for own in waiting)])
    if known is not None or bound == math.inf or problem.is_near(best, bound, PROMISED):
        return Found(best, bound)
    found = _limited(problem, CLOSE)
    return Found(min(best, found.unknowns, key=problem.score), max(bound, found.bound))
