"""The best choice of sites and ways within the limits, as a mixed-integer programme for HiGHS.

Sites with the same ways form a class, and the solver counts how many of a class take each way. That is the same
problem as a yes or no for each site and way, but a list of thousands has only hundreds of classes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from cachetools import LRUCache

from linkcore.arrays import Array
from linkcore.network.room.carriers import SLACK, totals
from linkcore.studies.programme.search import PROMISED, Found, Problem, exactly, filled, nearly
from linkcore.studies.programme.supply import Key, Limit, Pool
from linkcore.studies.programme.ways import Ways

_EXACT_SITES = 25  # up to here, the search runs to the end
_UNROUNDED_SITES = 200
_SAME_LN = 0.02  # in a longer list, loads and powers this close count as the greatest of them


@dataclass(frozen=True)
class Aim:
    """What is asked of a choice. `spare` keeps back part of a pool's room, in transponders."""

    budget_usd: float | None = None
    min_share_pct: float = 0.0
    spare: Mapping[Key, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Choice:
    """The chosen `options`, one a site, with their `value` and cost.

    No choice can have a value above `bound`, and none that is worth as much can cost less than `least_cost_usd`.
    """

    options: Array
    value: float
    cost_usd: float
    bound: float
    least_cost_usd: float = 0.0

    @property
    def cost_gap_pct(self) -> float:
        return 100 * max(1 - self.least_cost_usd / self.cost_usd, 0) if self.cost_usd > 0 else 0.0

    @property
    def gap_pct(self) -> float:
        return 100 * max(self.bound - self.value, 0) / self.bound if self.bound > 0 else 0.0


class _Rows:
    """Linear constraints, gathered a row at a time."""

    def __init__(self) -> None:
        self.entries: list[tuple[Array, Array, Array]] = []
        self.low: list[float] = []
        self.high: list[float] = []

    def add(self, terms: Sequence[tuple[Array | int, Array | float]], low: float, high: float) -> int:
        for columns, weights in terms:
            columns, weights = np.broadcast_arrays(np.atleast_1d(columns), weights)
            self.entries.append((np.full(len(columns), len(self.low)), columns, weights.astype(float)))
        self.low.append(low)
        self.high.append(high)
        return len(self.low) - 1


def _classes(ways: Ways, exact: bool) -> tuple[pd.Series, pd.Series]:
    """Each option's column of the programme, and each site's class."""
    alike = ways.uses[["service", "spot", "load", "own_width", "power_share"]].copy()
    for name in () if exact else ("load", "own_width", "power_share"):
        alike[name] = np.ceil(np.log(alike[name] + 1e-30) / _SAME_LN)
    use_marks = pd.util.hash_pandas_object(alike, index=False).groupby(ways.uses["option"].to_numpy()).sum()
    about = ways.options[["way", "connection", "dish_m", "power_w", "cost_usd"]]
    marks = pd.util.hash_pandas_object(about.assign(uses=use_marks.reindex(about.index, fill_value=0)), index=False)
    by_site = marks.groupby(ways.options["site"]).sum()
    site_class = pd.Series(pd.factorize(by_site)[0], by_site.index)
    pairs = pd.MultiIndex.from_arrays([site_class[ways.options["site"]].to_numpy(), marks.to_numpy()])
    return pd.Series(pd.factorize(pairs)[0] if len(pairs) else np.zeros(0, int), ways.options.index), site_class


class Optimiser:
    """`sites` has a row for each position that `ways` names, with its `value`, `people`, `province` and `forced`.

    The unknowns are, in order: how many sites take each column; how many of each batch are chosen, a batch being the
    sites that nothing tells apart; each pool's carriers, bandwidth, power and lease; the least share of a province;
    and a 1, which takes what the existing network costs out of an objective.
    """

    def __init__(self, ways: Ways, sites: pd.DataFrame, pools: Sequence[Pool], limits: Sequence[Limit]) -> None:
        self._ways, self._pools, self._exact = ways, pools, len(sites) <= _EXACT_SITES
        self._column, site_class = _classes(ways, len(sites) <= _UNROUNDED_SITES)
        self._sites = sites.loc[site_class.index].assign(site_class=site_class)
        self._sites["batch"] = self._sites.groupby(["site_class", "value", "province", "forced"], sort=False).ngroup()
        batches = self._sites.groupby("batch").agg(
            size=("value", "size"), **{name: (name, "first") for name in ("site_class", "value", "province", "forced")}
        )
        options = ways.options.assign(site_class=site_class[ways.options["site"]].to_numpy())
        columns = options.groupby(self._column)[["site_class", "cost_usd"]].first()
        self._column_class, self._batch_class = columns["site_class"].to_numpy(), batches["site_class"].to_numpy()
        self._x, self._y = np.arange(len(columns)), len(columns) + np.arange(len(batches))
        self._pool_at = [len(columns) + len(batches) + 4 * index for index in range(len(pools))]
        self._share_at = len(columns) + len(batches) + 4 * len(pools)
        self._one_at = size = self._share_at + 1

        self._low, self._high, self._cost, self._value = (np.zeros(size + 1) for _vector in range(4))
        self._carrier_width = np.zeros(size + 1)
        self._low[self._one_at] = self._high[self._one_at] = 1
        self._high[self._x] = site_class.value_counts().reindex(self._column_class).to_numpy()
        self._low[self._y], self._high[self._y] = batches["size"] * (batches["forced"] == "in"), batches["size"]
        self._cost[self._x], self._value[self._y] = columns["cost_usd"], batches["value"]
        self._existing_usd, rows = 0.0, _Rows()
        by_class = [
            pd.Series(at).groupby(own).indices
            for at, own in ((self._x, self._column_class), (self._y, self._batch_class))
        ]
        for key, own in by_class[0].items():
            rows.add([(self._x[own], 1), (self._y[by_class[1][key]], -1)], 0, 0)
        self._add_pools(rows)
        at = {pool.key: first for pool, first in zip(pools, self._pool_at, strict=True)}
        self._limit_rows = [
            (limit.keys, rows.add([(at[key] + offset, 1) for key in limit.keys], -np.inf, most + SLACK))
            for limit in limits
            for offset, most in ((1, limit.bandwidth), (2, limit.power))
        ]
        self._candidates = sites["province"][sites["province"] != ""].value_counts(sort=False)
        self._province_rows = [
            rows.add([(self._y[batches["province"] == name], 1), (self._share_at, -count)], 0, np.inf)
            for name, count in self._candidates.items()
        ]
        # Money and value are scaled to about 1 a site, which keeps the solver's tolerances meaningful.
        self._usd = max(float(columns["cost_usd"].median()), 1.0) if len(columns) else 1.0
        self._unit = (
            max(float(batches["value"].mean()), 1e-9) if len(batches) and batches["value"].max() > 1000 else 1.0
        )
        self._cost_row = rows.add(
            [(np.flatnonzero(self._cost), self._cost[self._cost != 0] / self._usd)], -np.inf, np.inf
        )
        self._value_row = rows.add([(self._y, self._value[self._y] / self._unit)], -np.inf, np.inf)
        self._row_low, self._row_high = np.array(rows.low, dtype=float), np.array(rows.high, dtype=float)
        from scipy.sparse import csc_array

        row, column, weight = (np.concatenate(part) for part in zip(*rows.entries, strict=True))
        self._matrix = csc_array((weight, (row, column)), shape=(len(rows.low), size + 1))
        self._greatest: LRUCache[object, Found] = LRUCache(16)
        self._unlimited: dict[object, Choice | None] = {}

    def _add_pools(self, rows: _Rows) -> None:
        """A pool has enough whole carriers for its load, and leases the greater of their bandwidth and their power."""
        uses = self._ways.uses.assign(column=self._column[self._ways.uses["option"]].to_numpy())
        worst = uses.groupby(["service", "spot", "column"])[["load", "own_width", "power_share"]].max()
        peaks = uses.groupby(["service", "spot", "column"])["peak"].max()
        site = self._ways.options["site"][uses["option"]].to_numpy()
        asked = uses.groupby(["service", "spot", site])["load"].median().groupby(["service", "spot"]).sum()
        for pool, carriers in zip(self._pools, self._pool_at, strict=True):
            bandwidth, power, lease = carriers + 1, carriers + 2, carriers + 3
            own, need, idle = worst.loc[pool.key], pool.existing, pool.idle_power_share
            x = own.index.to_numpy()
            load, width, share = (own[name].to_numpy() for name in own)
            _count, own_bandwidth, own_power = totals(need.own)
            rows.add([(x, load), (carriers, -1)], -np.inf, -need.load * (1 - SLACK))
            wider = peaks.loc[pool.key][lambda peak, now=pool.carriers: peak > now]
            for _class, alike in wider.groupby(self._column_class[wider.index]):  # TDMA is never narrower than a peak
                at = alike.index.to_numpy()
                rows.add([(at, alike.to_numpy() / self._high[at]), (carriers, -1)], -np.inf, 0)
            step = need.bandwidth_share
            rows.add([(x, step * width), (carriers, step), (bandwidth, -1)], -own_bandwidth, -own_bandwidth)
            existing = idle * need.load - need.power_load - own_power
            # A carrier always draws its senders' mean power, so each counts for more in one that stays part empty.
            weight = max(max(pool.carriers, 1) / max(need.load + asked[pool.key], 1e-9), 1) if pool.is_whole else 1
            drawn = weight * load * (share - idle) + width * share
            rows.add([(x, drawn), (carriers, idle), (power, -1)], existing, existing)
            for taken in (bandwidth, power):
                rows.add([(taken, 1), (lease, -1)], -np.inf, 0)
            self._high[carriers : lease + 1] = max(pool.most_carriers, pool.carriers), np.inf, np.inf, np.inf
            self._low[carriers], self._carrier_width[carriers] = pool.carriers, step * pool.is_whole
            self._low[lease] = pool.leased_share  # a site that lowers a carrier's mean power earns no credit
            self._cost[[carriers, lease]] = pool.carrier_usd, pool.lease_usd
            self._existing_usd += pool.carrier_usd * pool.carriers + pool.lease_usd * pool.leased_share

    def _problem(self, objective: Array, aim: Aim, least_value: float = -np.inf) -> Problem:
        row_low, row_high = self._row_low.copy(), self._row_high.copy()
        row_low[self._province_rows] = np.ceil(self._candidates.to_numpy() * aim.min_share_pct / 100 - 1e-9)
        for keys, row in self._limit_rows:
            row_high[row] -= sum(aim.spare.get(key, 0.0) for key in keys)
        if aim.budget_usd is not None:
            row_high[self._cost_row] = (aim.budget_usd + self._existing_usd) / self._usd
        row_low[self._value_row] = least_value / self._unit - 1e-6
        site_class = np.append(self._column_class, self._batch_class)
        return Problem(
            objective,
            self._matrix,
            row_low,
            row_high,
            self._low,
            self._high,
            site_class,
            len(self._x),
            self._carrier_width,
            goal_row=self._value_row if np.isfinite(least_value) else None,
        )

    def _solved(self, problem: Problem, known: Array | None = None) -> Found:
        return exactly(problem) if self._exact else nearly(problem, known)

    def _costing(self, aim: Aim, least_value: float = -np.inf) -> Problem:
        objective = self._cost / self._usd
        objective[self._one_at] = -self._existing_usd / self._usd
        return self._problem(objective, aim, least_value)

    def _trimmed(self, unknowns: Array, aim: Aim) -> Array:
        """The same sites and ways, with no more carriers and no more lease than they need."""
        counts = np.append(self._x, self._y)
        problem = self._costing(aim).between(counts, unknowns[counts], unknowns[counts])
        trimmed = exactly(problem).unknowns
        return unknowns if trimmed is None else trimmed

    def _cheapest(self, aim: Aim, known: Array, value: float) -> tuple[Array, float]:
        """The cheapest choice of some value, given one that has it, and the least that any such choice can cost."""
        problem = self._costing(aim, value)
        found, bound = self._solved(problem, known)
        if found is not None and problem.score(found) < problem.score(known):
            known = self._trimmed(found, aim)
        return known, max(min(bound, problem.score(known)), 0.0) * self._usd

    def _economical(self, aim: Aim, known: Array, bound: float) -> Choice:
        """The cheapest choice that is worth as much as a known one.

        On a full satellite, the very last site can leave the search no freedom, and the cost far above its bound.
        That site is then given up, if the value stays within its promised gap.
        """
        value = float(self._value @ known)
        unknowns, least_usd = self._cheapest(aim, known, value)
        choice = replace(self._choice(unknowns, bound), least_cost_usd=least_usd)
        less = value - self._value[self._y].mean() if len(self._y) else value
        is_full = value < self._value[self._y] @ self._high[self._y] - 1e-9
        if self._exact or not is_full or choice.cost_gap_pct <= 100 * PROMISED or less < bound * (1 - PROMISED):
            return choice
        unknowns, least_usd = self._cheapest(aim, unknowns, less)
        other = replace(self._choice(unknowns, bound), least_cost_usd=least_usd)
        return other if other.cost_gap_pct < choice.cost_gap_pct else choice

    def _most(self, aim: Aim) -> Found:
        """The choice of greatest value, and the most that any can be worth."""
        step = 1 / self._unit if (self._value % 1 == 0).all() else 0.0
        problem = replace(self._problem(-self._value / self._unit, aim), step=step)
        unknowns, bound = self._solved(problem)
        if unknowns is None and bound < np.inf:  # limits that can only just be kept: start from the cheapest that does
            unknowns = self._solved(self._costing(replace(aim, budget_usd=None))).unknowns
            if unknowns is not None and self._cost @ unknowns - self._existing_usd > (aim.budget_usd or np.inf):
                unknowns = None
        if unknowns is not None and not problem.is_near(unknowns, bound, 0):
            unknowns = filled(problem, unknowns)
        return Found(None if unknowns is None else self._trimmed(unknowns, aim), -bound * self._unit)

    def _choice(self, unknowns: Array, bound: float) -> Choice:
        """Within a batch, the sites with most people are chosen. Within a class, they take the columns in turn."""
        sites = self._sites.sort_values("people", ascending=False, kind="stable")
        chosen = sites[sites.groupby("batch").cumcount() < unknowns[self._y][sites["batch"]]]
        order = np.argsort(self._column_class, kind="stable")
        taken = np.repeat(self._x[order], unknowns[self._x][order].astype(int))
        wanted = pd.MultiIndex.from_arrays([chosen.sort_values("site_class", kind="stable").index, taken])
        offered = pd.MultiIndex.from_arrays([self._ways.options["site"], self._column])
        options = self._ways.options.index.to_numpy()[offered.isin(wanted) & ~offered.duplicated()]
        cost_usd = max(float(self._cost @ unknowns - self._existing_usd), 0.0) if len(options) else 0.0
        return Choice(options, value := float(chosen["value"].sum()), cost_usd, max(bound, value))

    def _best(self, aim: Aim, cheapest: bool) -> Choice | None:
        if (key := (aim.min_share_pct, frozenset(aim.spare.items()), aim.budget_usd)) not in self._greatest:
            self._greatest[key] = self._most(aim)
        unknowns, bound = self._greatest[key]
        if unknowns is not None and cheapest:
            # A budget that does not bind gives the very plan that no budget gives.
            free = replace(aim, budget_usd=None)
            if aim.budget_usd is not None and (most := self.best(free, cheapest=False)) and most.value <= bound:
                most = self.best(free)
                if most and most.cost_usd <= aim.budget_usd:
                    return most
            return self._economical(aim, unknowns, bound)
        return None if unknowns is None else self._choice(unknowns, bound)

    def best(self, aim: Aim, *, cheapest: bool = True) -> Choice | None:
        """The choice of greatest value, and if asked the cheapest such. None if the limits cannot all be kept."""
        if aim.budget_usd is not None:
            return self._best(aim, cheapest)
        if (key := (aim.min_share_pct, frozenset(aim.spare.items()), cheapest)) not in self._unlimited:
            self._unlimited[key] = self._best(aim, cheapest)
        return self._unlimited[key]

    def least_budget_usd(self, aim: Aim) -> float | None:
        """What the forced sites and the least share cost; None if they do not fit the satellite."""
        unknowns = self._solved(self._costing(replace(aim, budget_usd=None))).unknowns
        return None if unknowns is None else float(self._cost @ unknowns - self._existing_usd)

    def most_share_pct(self, aim: Aim) -> float | None:
        """The greatest share that every province can have within the budget; None if the forced sites alone fail."""
        objective = -100.0 * (np.arange(len(self._low)) == self._share_at)
        problem = self._problem(objective, replace(aim, min_share_pct=0)).between(self._share_at, 0, 1)
        unknowns = self._solved(problem).unknowns
        return None if unknowns is None else 100 * float(unknowns[self._share_at])
