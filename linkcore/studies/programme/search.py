"""A quick search for a nearly best solution of the programme's mixed-integer problem, with a bound on the best.

The linear solution splits only a few sites between ways. What makes it optimistic is that it buys parts of carriers.
So the search branches on carriers alone, and then lets HiGHS settle the few split sites. Every limit on effort is a
count, not a time, so the same problem gives the same solution on every machine.
"""

import heapq
import math
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from linkcore.arrays import Array

CLOSE = 0.003  # the search stops this near to its bound
PROMISED = 0.005  # further away than this, HiGHS searches the whole problem
_MOST_BRANCHES = 24
_MOST_NODES = 200
_MOST_SECONDS = 20.0  # a last resort
_PRESOLVE_UP_TO = 5000
_WHOLE = 1e-6
_NARROW = 0.05  # of a transponder: less of a carrier than this hardly moves the bound


class Found(NamedTuple):
    """The `unknowns`, if any were found. No solution is below `bound`, which is infinite if there is none at all."""

    unknowns: Array | None
    bound: float


@dataclass(frozen=True)
class Problem:
    """Minimise `objective` · x, with x between `low` and `high`, and `matrix` x between `row_low` and `row_high`.

    The first unknowns count sites, and `site_class` has the class of each. `carrier_width` is 0 except for whole
    carriers. `step` is the least by which two solutions' objectives can differ, if that is known.
    """

    objective: Array
    matrix: Any
    row_low: Array
    row_high: Array
    low: Array
    high: Array
    site_class: Array
    carrier_width: Array
    step: float = 0.0

    @property
    def whole(self) -> Array:
        return (np.arange(len(self.low)) < len(self.site_class)) | (self.carrier_width > 0)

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
    if problem.step and math.isfinite(bound):
        bound = problem.step * math.ceil(bound / problem.step - 1e-4)
    return Found(np.where(whole, unknowns.round(), unknowns), float(bound))


def _linear(problem: Problem) -> Found:
    return _solved(problem, np.zeros(len(problem.low), dtype=bool))


def _limited(problem: Problem, gap: float) -> Found:
    return _solved(problem, problem.whole, mip_rel_gap=gap, node_limit=_MOST_NODES, time_limit=_MOST_SECONDS)


def exactly(problem: Problem) -> Found:
    """For a short list."""
    found = _solved(problem, problem.whole, mip_rel_gap=0.0, time_limit=_MOST_SECONDS)
    return nearly(problem) if found.unknowns is None and found.bound < math.inf else found


def _split(unknowns: Array) -> Array:
    return np.abs(unknowns - unknowns.round()) > _WHOLE


def _settled(problem: Problem, linear: Array) -> Array | None:
    """The best whole solution that differs from a linear one only in its split classes."""
    classes, counts = problem.site_class, linear[: len(problem.site_class)]
    kept = np.flatnonzero(~np.isin(classes, classes[_split(counts)]))
    rest = problem.between(kept, counts[kept].round(), counts[kept].round())
    return _limited(rest, 1e-5 if problem.step else 1e-4).unknowns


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
    sites = np.arange(len(problem.site_class))
    room = np.bincount(problem.site_class, (problem.high - unknowns)[sites] * (problem.objective[sites] < 0))
    high = np.minimum(problem.high[sites], unknowns[sites] + room[problem.site_class])
    fuller = _limited(problem.between(sites, unknowns[sites], high), 1e-5).unknowns
    return fuller if fuller is not None and problem.score(fuller) < problem.score(unknowns) - 1e-9 else unknowns


def nearly(problem: Problem, known: Array | None = None) -> Found:
    """A solution near the bound. With one that is `known` already, a better one only if it is quickly found."""
    best, order, closed, tried = known, count(), math.inf, set()
    waiting = [(-math.inf, next(order), problem)]
    for _branch in range(_MOST_BRANCHES):
        if not waiting or problem.is_near(best, min(waiting[0][0], closed), CLOSE):
            break
        node = heapq.heappop(waiting)[2]
        linear, bound = _linear(node)
        if linear is None or problem.is_near(best, bound, CLOSE):
            closed = min(closed, bound)
            continue
        is_stuck = False
        if (carriers := tuple(linear[problem.carrier_width > 0].round())) not in tried:
            tried.add(carriers)
            rounded = _with_whole_carriers(problem, linear)
            if rounded is not None and problem.score(rounded) < problem.score(best):
                best = min(best, settled := _settled(problem, rounded), key=problem.score)
                is_stuck = settled is None and known is not None
        parts = np.abs(linear - linear.round()) * problem.carrier_width * _split(linear)
        if parts.max(initial=0) <= _NARROW * is_stuck:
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
