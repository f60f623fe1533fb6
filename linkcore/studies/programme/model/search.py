"""A quick search for a nearly best solution of the programme's mixed-integer problem, with a bound on the best.

The linear solution splits only a few sites between ways. What makes it optimistic is that it buys parts of carriers.
So the search branches on carriers alone, and then lets HiGHS settle the few split sites. On a full satellite they
cannot be settled alone, and HiGHS may also change the other sites that are cheapest to change.

Effort is limited by counts, so the same problem gives the same solution on every machine. A time limit is only a last
resort.
"""

import heapq
import math
from itertools import count

import numpy as np

from linkcore.arrays import Array
from linkcore.studies.programme.model.kit_sets import KitSets
from linkcore.studies.programme.model.relaxation import Priced, Relaxation
from linkcore.studies.programme.model.solver import Found, Problem, solved

CLOSE = 0.003  # the search stops this near to its bound
CLOSE_IN_COST = 0.0035  # the search for the cheapest of equal plans is slower, and stops sooner
CLOSE_IN_COST_WITH_KITS = 0.009
PROMISED = 0.005  # further away than this, HiGHS searches the whole problem
PROMISED_WITH_KITS = 0.01
_MOST_BRANCHES = 24
_MOST_FAILURES = 2  # after which a known solution is taken to be too tight to improve
_MOST_WIDENINGS = 4
_MOST_NODES = 200
_MOST_SECONDS = 20.0  # a last resort
_WHOLE = 1e-6
_CHEAPEST_CHANGES = 200
_CHANGES_A_LIMIT = 12
_FILLED_WITH_ANY_KIT_UP_TO = 5000  # unknowns
# A limited search is after a good solution, and HiGHS need not spend time on proving it the best.
_BRISK = {
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_root_reduced_cost": False,
}


def _limited(problem: Problem, gap: float, nodes: int = _MOST_NODES) -> Found:
    return solved(problem, mip_rel_gap=gap, mip_max_nodes=nodes, time_limit=_MOST_SECONDS, **_BRISK)


def exactly(problem: Problem) -> Found:
    """For a short list."""
    found = solved(problem, mip_rel_gap=0.0, time_limit=_MOST_SECONDS)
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


def _cheap_changes(problem: Problem, linear: Array, prices: Array, share: float) -> Array:
    """The counts that cost least to move from a linear solution: overall, and for the room they free in each limit.

    `share` is how many of them to give, as a part of the usual number.
    """
    movable = problem.counts_sites & problem.free
    penalty = np.abs(problem.objective - prices @ problem.matrix) * movable
    dearer = np.flatnonzero(penalty > 1e-9)
    changes = [dearer[np.argsort(penalty[dearer], kind="stable")[: round(share * _CHEAPEST_CHANGES)]]]
    ways = np.flatnonzero(problem.is_way & movable)
    classes, counts = problem.site_class[ways], linear[ways]
    chosen = np.bincount(classes, counts)[classes]
    for taken in problem.matrix[:, ways].tocsr()[problem.limit_rows].toarray():
        freed = np.bincount(classes, taken * counts)[classes] / np.maximum(chosen, _WHOLE) - taken
        at = np.flatnonzero((chosen > _WHOLE) & (counts < _WHOLE) & (freed > 1e-9))
        for rank in (penalty[ways[at]], penalty[ways[at]] / freed[at]):
            changes.append(ways[at[np.argsort(rank, kind="stable")[: round(share * _CHANGES_A_LIMIT)]]])
    return np.concatenate(changes)


def _settled(problem: Problem, linear: Array) -> Array | None:
    """A whole solution near a linear one whose carriers are whole. Only its split classes change."""
    return _changing(problem, linear, np.zeros(0, int), 1e-5 if problem.step else 1e-4, _MOST_NODES // 4)


def _widely_settled(problem: Problem, linear: Array, prices: Array) -> Array | None:
    """The same, when the sites that are cheapest to change may change too."""
    at = np.flatnonzero(problem.carrier_width)
    with_carriers = problem.between(at, linear[at].round(), linear[at].round())

    # With its carriers fixed, the search for the least cost gets nearer to its bound, and sooner.
    searched = with_carriers if problem.goal_row is not None and problem.most_kits is None else problem

    def tried(share: float) -> Array | None:
        return _changing(searched, linear, _cheap_changes(with_carriers, linear, prices, share), CLOSE / 2, 1)

    if problem.goal_row is None:
        return tried(1)
    # The search for the least cost has a plan already. If a few changes give no other, it does not wait for more.
    first = tried(0.4)
    if first is None or problem.is_near(first, problem.score(linear), CLOSE):
        return first
    return min(first, tried(1), key=problem.score)


def _with_whole_carriers(relaxation: Relaxation, problem: Problem, linear: Array) -> Priced:
    """The linear solution with each number of carriers at its nearest whole number, or failing that the next."""
    at = np.flatnonzero(problem.carrier_width)
    nearest, above = linear[at].round(), np.ceil(linear[at] - _WHOLE)
    rounded = relaxation.solved(problem.between(at, nearest, nearest))
    return relaxation.solved(problem.between(at, above, above)) if rounded.unknowns is None else rounded


def filled(problem: Problem, unknowns: Array) -> Array:
    """With further sites that fit beside the chosen ones, and add most to the objective."""
    if problem.most_kits is not None:
        kits = problem.kits_of(unknowns)
        if len(kits) == problem.most_kits or len(unknowns) > _FILLED_WITH_ANY_KIT_UP_TO:
            problem = problem.with_kits(kits)
    sites = np.flatnonzero(problem.counts_sites)
    room = np.bincount(problem.site_class[sites], (problem.high - unknowns)[sites] * (problem.objective[sites] < 0))
    high = np.minimum(problem.high[sites], unknowns[sites] + room[problem.site_class[sites]])
    fuller = _limited(problem.between(sites, unknowns[sites], high), 1e-5).unknowns
    return fuller if fuller is not None and problem.score(fuller) < problem.score(unknowns) - 1e-9 else unknowns


class _Search:
    """Branch and bound on the carriers. Under a limit on kits, each branch also takes the set of kits that suits it.

    No solution is of interest unless it is below `to_beat`.
    """

    def __init__(self, problem: Problem, known: Array | None, close: float, to_beat: float = math.inf) -> None:
        self._to_beat = to_beat
        self.problem, self.best, self._known, self._close = problem, known, known, close
        first_kits = None if known is None else problem.kits_of(known)
        self._relaxation = Relaxation(problem)
        self._kit_sets = None if problem.most_kits is None else KitSets(problem, self._relaxation, first_kits)
        self.first_part: Problem | None = None  # the problem with the kits of the first linear solution
        self._order, self._closed, self._tried, self._widenings = count(), math.inf, set[object](), 0
        self._failures, self._may_improve = 0, True
        self._waiting = [(-math.inf, next(self._order), problem)]

    @property
    def bound(self) -> float:
        return min([self._closed, *(bound for bound, _order, _branch in self._waiting)])

    def _relaxed(self, branch: Problem) -> tuple[Found, Problem, tuple[int, ...]]:
        """The linear solution and the branch's bound; the whole problem with that solution's kits; and those kits."""
        if self._kit_sets is None:
            unknowns, bound, _prices = self._relaxation.solved(branch)
            return Found(unknowns, branch.rounded_up(bound)), self.problem, ()
        score = self.problem.score(self.best)
        good_enough = score - 0.99 * self._close * abs(score) if math.isfinite(score) else score
        unknowns, bound, kits = self._kit_sets.relaxed(branch, min(good_enough, self._to_beat))
        return Found(unknowns, bound), self.problem.with_kits(kits), tuple(kits)

    def _settle(self, part: Problem, linear: Array) -> bool:
        """Looks for a whole solution near a linear one. False if a known one is too tight to be improved so."""
        rounded, _bound, prices = _with_whole_carriers(self._relaxation, part, linear)
        if rounded is None or part.is_near(self.best, part.score(rounded), CLOSE / 2):
            return True
        if part.rounded_up(part.score(rounded)) >= self._to_beat:
            return True
        settled = _settled(part, rounded)
        self.best, self._failures = min(self.best, settled, key=part.score), self._failures + (settled is None)
        if part.score(self.best) < self._to_beat < math.inf:
            return True
        if self._known is not None and self._kit_sets and self._failures >= _MOST_FAILURES:
            return False
        # A group that only just gets its share may leave the split classes no whole solution at all.
        most_widenings = _MOST_WIDENINGS if settled is None and self._known is None else 1
        if self._widenings >= most_widenings or part.is_near(self.best, part.rounded_up(part.score(rounded)), CLOSE):
            return True
        self.best = min(self.best, _widely_settled(part, rounded, prices), key=part.score)
        self._widenings += 1
        return self.best is None or self.best is not self._known or part.score(self.best) <= 1.02 * part.score(rounded)

    def branch(self) -> bool:
        """Works on the branch with the best bound. False when there is nothing more to gain."""
        if not self._waiting or self.problem.is_near(self.best, self.bound, self._close):
            return False
        parents_bound, _order, branch = heapq.heappop(self._waiting)
        (linear, bound), part, kits = self._relaxed(branch)
        bound = max(bound, parents_bound)
        if linear is None or bound >= self._to_beat or part.is_near(self.best, bound, self._close):
            self._closed = min(self._closed, bound)
            return True
        self.first_part = self.first_part or part
        if self._may_improve and (carriers := (*linear[part.carrier_width > 0].round(), *kits)) not in self._tried:
            self._tried.add(carriers)
            self._may_improve = self._settle(part, linear)  # if not, the search goes on only to tighten the bound
        parts = np.abs(linear - linear.round()) * part.carrier_width * _split(linear)
        if parts.max(initial=0) == 0:
            self._closed = min(self._closed, bound)
            return True
        at = int(np.argmax(parts))
        for ends in ((branch.low[at], math.floor(linear[at])), (math.ceil(linear[at]), branch.high[at])):
            heapq.heappush(self._waiting, (bound, next(self._order), branch.between(at, *ends)))
        return True


def beats(problem: Problem, score: float) -> bool:
    """Whether a solution below some score is quickly found. The search stops as soon as that is settled."""
    search = _Search(problem, None, 0.0, score)
    for _branch in range(_MOST_BRANCHES // 3):
        if not search.branch() or problem.score(search.best) < score or search.bound >= score:
            break
    return problem.score(search.best) < score


def nearly(problem: Problem, known: Array | None = None) -> Found:
    """A solution near the bound. With one that is `known` already, a better one only if it is quickly found."""
    has_kits = problem.most_kits is not None
    search = _Search(problem, known, CLOSE if known is None else CLOSE_IN_COST_WITH_KITS if has_kits else CLOSE_IN_COST)
    for _branch in range(_MOST_BRANCHES // 3 if has_kits and known is not None else _MOST_BRANCHES):
        if not search.branch():
            break
    best, bound = search.best, search.bound
    if (
        known is not None
        or bound == math.inf
        or problem.is_near(best, bound, PROMISED_WITH_KITS if has_kits else PROMISED)
    ):
        return Found(best, bound)
    if not has_kits:
        found = _limited(problem, CLOSE)
        return Found(min(best, found.unknowns, key=problem.score), max(bound, found.bound))
    # HiGHS is given one set of kits, so its bound says nothing of the others.
    part = search.first_part if best is None else problem.with_kits(problem.kits_of(best))
    return Found(min(best, _limited(part, PROMISED).unknowns, key=problem.score) if part else best, bound)
