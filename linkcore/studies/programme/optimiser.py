"""The best choice of sites and ways within the limits: most value first, and then least cost."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow
from cachetools import LRUCache

from linkcore.arrays import Array
from linkcore.studies.programme.installed import Installed
from linkcore.studies.programme.model import money
from linkcore.studies.programme.model.classes import Classes
from linkcore.studies.programme.model.formulation import Aim, Formulation
from linkcore.studies.programme.model.search import PROMISED, PROMISED_WITH_KITS, beats, exactly, filled, nearly
from linkcore.studies.programme.model.solver import Found, Problem
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.required import Group
from linkcore.studies.programme.supply import Key, Room
from linkcore.studies.programme.ways import EXACT_SITES

__all__ = ["Aim", "Choice", "Optimiser"]

_REMEMBERED_AIMS = 16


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


class _Greatest(NamedTuple):
    """The choice of greatest value, the most that any can be worth, and the `value_prices` of its search."""

    unknowns: Array | None
    bound: float
    prices: list[Array]


class Optimiser:
    """`rooms` are today's, and the design year's or an empty one."""

    def __init__(self, classes: Classes, rooms: tuple[Room, Room], prices: PriceList, installed: Installed) -> None:
        self._classes, self._exact = classes, len(classes.candidates) <= EXACT_SITES
        self._model = Formulation(classes, *rooms, prices, installed, is_short=self._exact)
        pyarrow.default_memory_pool().release_unused()  # of the tables of options, which HiGHS could not use again
        self._variables, self._costs, self._values = self._model.variables, self._model.costs, self._model.values
        self._greatest: LRUCache[Hashable, _Greatest] = LRUCache(_REMEMBERED_AIMS)
        self._unlimited: LRUCache[Hashable, Choice | None] = LRUCache(_REMEMBERED_AIMS)
        self._nearest: LRUCache[Hashable, Array | None] = LRUCache(_REMEMBERED_AIMS)

    @property
    def formulation(self) -> Formulation:
        return self._model

    def _solved(self, problem: Problem, known: Array | None = None) -> Found:
        return exactly(problem) if self._exact else nearly(problem, known)

    def _value(self, unknowns: Array) -> float:
        return float(unknowns[self._variables.chosen] @ self._values)

    def _trimmed(self, unknowns: Array, aim: Aim) -> Array:
        """The same sites and ways, with no more carriers and no more lease than they need."""
        counts = np.append(self._variables.ways, self._variables.chosen)
        problem = self._model.least_cost(aim).between(counts, unknowns[counts], unknowns[counts])
        trimmed = exactly(problem).unknowns
        return unknowns if trimmed is None else trimmed

    def _with_every_site_that_fits(self, unknowns: Array, aim: Aim) -> Array:
        """Beside a value of 1,000, one of 0.001 is lost in the solver's tolerances. So here all sites count alike."""
        if len(np.unique(self._values)) <= 1:
            return unknowns
        fuller = filled(self._model.most_value(aim, 1.0 * (self._values > 0)), unknowns)
        return unknowns if fuller is unknowns else self._trimmed(fuller, aim)

    def _cheapest(self, aim: Aim, known: Array, value: float, prices: list[Array]) -> tuple[Array, float]:
        """The cheapest choice of some value, given one that has it, and the least that any such choice can cost."""
        problem = replace(self._model.least_cost(aim, value), value_prices=prices)
        found, bound = self._solved(problem, known)
        if found is not None and problem.score(found) < problem.score(known):
            known = self._trimmed(found, aim)
        return known, max(min(bound, problem.score(known)), 0.0) * self._costs.site_usd

    def _economical(self, aim: Aim, known: Array, bound: float, prices: list[Array]) -> Choice:
        """The cheapest choice that is worth as much as a known one.

        On a full satellite, the very last site can leave the search no freedom, and the cost far above its bound.
        That site is then given up, if the value stays within its promised gap.
        """
        value = self._value(known)
        unknowns, least_usd = self._cheapest(aim, known, value, prices)
        less = value - self._values.mean() if len(self._values) else value
        is_full = value < self._values @ self._classes.batches["size"].to_numpy() - 1e-9
        cost_gap = 1 - least_usd / max(self._costs.usd("cost_usd", unknowns), 1e-9)
        # With kits that search is slower, and is kept for a satellite that is full whatever the money.
        promised = PROMISED if self._model.most_kits is None else np.inf if aim.purses else PROMISED_WITH_KITS
        if not self._exact and is_full and cost_gap > promised and less >= bound * (1 - PROMISED):
            fewer, fewer_least_usd = self._cheapest(aim, unknowns, less, prices)
            if 1 - fewer_least_usd / max(self._costs.usd("cost_usd", fewer), 1e-9) < cost_gap:
                unknowns, least_usd = fewer, fewer_least_usd
        return replace(self._choice(self._with_every_site_that_fits(unknowns, aim), bound), least_cost_usd=least_usd)

    def _most(self, aim: Aim, start: Array | None = None) -> _Greatest:
        """The choice of greatest value, and the most that any can be worth. `start` is one that meets the aim."""
        problem = self._model.most_value(aim)
        unknowns, bound = self._solved(problem)
        if unknowns is None and start is not None:  # limits that can only just be kept
            cheapest = self._solved(self._model.least_for_groups(aim, "cost_usd"), start).unknowns
            unknowns, bound = start if cheapest is None else cheapest, bound if bound < np.inf else -np.inf
        if unknowns is not None and not problem.is_near(unknowns, bound, 0):
            unknowns = filled(problem, unknowns)
        most = min(-bound * self._model.value_unit, float(self._values @ self._classes.batches["size"].to_numpy()))
        return _Greatest(None if unknowns is None else self._trimmed(unknowns, aim), most, problem.value_prices)

    def _choice(self, unknowns: Array, bound: float) -> Choice:
        options, value = self._classes.chosen(unknowns[self._variables.ways], unknowns[self._variables.chosen])
        totals_usd = {total: max(round(self._costs.usd(total, unknowns), 4), 0.0) for total in self._costs.totals}
        return Choice(options, value, totals_usd["cost_usd"], max(bound, value), totals_usd=totals_usd)

    def _best(self, aim: Aim, cheapest: bool) -> Choice | None:
        if aim.key not in self._greatest:
            if self.nearest(aim) != aim:
                return None
            self._greatest[aim.key] = self._most(aim, self._for_the_groups(aim) if aim.least else None)
        unknowns, bound, prices = self._greatest[aim.key]
        if unknowns is not None and cheapest:
            # Money that does not bind gives the very plan that no limit gives.
            if aim.purses and (most := self.best(aim.with_any_money, cheapest=False)) and most.value <= bound:
                most = self.best(aim.with_any_money)
                if most and all(most.totals_usd[money.PURSES[purse]] <= usd for purse, usd in aim.purses.items()):
                    return most
            return self._economical(aim, unknowns, bound, prices)
        return None if unknowns is None else self._choice(unknowns, bound)

    def best(self, aim: Aim, *, cheapest: bool = True) -> Choice | None:
        """The choice of greatest value, and if asked the cheapest such. None if the limits cannot all be kept."""
        if aim.purses:
            return self._best(aim, cheapest)
        if (key := (aim.key, cheapest)) not in self._unlimited:
            self._unlimited[key] = self._best(aim, cheapest)
        return self._unlimited[key]

    def can_exceed(self, aim: Aim, value: float, lifted: Collection[str] = ()) -> bool:
        """Whether a choice that meets the aim, but for some `lifted` purses, is worth more than a value."""
        problem = self._model.most_value(replace(aim, purses={**aim.purses, **dict.fromkeys(lifted, np.inf)}))
        if aim.key in self._greatest:  # the rows are the same, so their prices spare most of the search
            problem = replace(problem, value_prices=list(self._greatest[aim.key].prices))
        score = -(value + 1e-6) / self._model.value_unit
        return problem.score(exactly(problem).unknowns) < score if self._exact else beats(problem, score)

    def _for_the_groups(self, aim: Aim) -> Array | None:
        """A choice that has as many as can be of the sites that the aim asks for."""
        if aim.key not in self._nearest:
            problem = self._model.most_of_groups(aim)
            unknowns, bound = self._solved(problem)
            with_all = problem.objective @ np.where(problem.objective < 0, problem.high, 0)
            if bound < with_all + 0.5 < problem.score(unknowns):  # some are missing, but may be possible
                complete = self._only_just(aim)
                unknowns = unknowns if complete is None else complete
            self._nearest[aim.key] = None if unknowns is None else unknowns[: self._model.size]
        return self._nearest[aim.key]

    def _only_just(self, aim: Aim) -> Array | None:
        """The search for most sites may stop a few short. Those that must have them all, for least money, do not."""
        asked = [(aim.without(purse), money.PURSES[purse]) for purse in aim.purses]
        for looser, total in [*asked, *([] if list(aim.purses) == ["budget_usd"] else [(aim, "cost_usd")])]:
            unknowns = self._solved(self._model.least_for_groups(looser, total)).unknowns
            if unknowns is not None and self._is_affordable(unknowns, aim):
                return unknowns
        return None

    def _is_affordable(self, unknowns: Array, aim: Aim) -> bool:
        return all(self._costs.usd(money.PURSES[purse], unknowns) <= usd for purse, usd in aim.purses.items())

    def nearest(self, aim: Aim) -> Aim:
        """The aim itself if it can be met. Otherwise one that asks for as many of the groups' sites as can be had."""
        if not aim.least:
            return aim
        if (unknowns := self._for_the_groups(aim)) is None:
            return replace(aim, least={})
        chosen, is_in = unknowns[self._variables.chosen], self._classes.is_in
        had = {group: min(round(chosen[is_in[group]].sum()), count) for group, count in aim.least.items()}
        lowered = replace(aim, least={group: count for group, count in had.items() if count})
        self._nearest[lowered.key] = unknowns
        return lowered

    def least_for_groups(self, aim: Aim, total: str) -> Choice | None:
        """The choice that meets the aim with least of one total of money, and connects no other site."""
        if self.nearest(aim) != aim:
            return None
        problem, start = self._model.least_for_groups(aim, total), self._for_the_groups(aim)
        unknowns = min(self._solved(problem).unknowns, start, key=problem.score)
        return None if unknowns is None else self._choice(self._trimmed(unknowns, aim), 0.0)

    def most_share_pct(self, aim: Aim, sizes: Mapping[Group, tuple[int, int]]) -> float | None:
        """The greatest share that some groups can all have; None if the aim's other groups fail even without them."""
        problem = self._model.most_share(aim, sizes)
        unknowns = self._solved(problem).unknowns
        return None if unknowns is None else -problem.score(unknowns)

    def further_transponders(self, aim: Aim) -> dict[Key, int] | None:
        """The fewest with which the aim's groups have room, by service and spot. None if no number is enough."""
        problem, further = self._model.fewest_transponders(aim)
        unknowns = self._solved(problem).unknowns
        return None if unknowns is None else {key: round(unknowns[at]) for key, at in further.items() if unknowns[at]}
