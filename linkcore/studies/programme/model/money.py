"""The model's money: what each variable costs, and the limits on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.model.linear import Model, Terms, value_of
from linkcore.studies.programme.model.variables import PoolVariables, Variables
from linkcore.studies.programme.prices import CAPACITY, PriceList

# The columns of the options that the costs are read from. Options that differ in one of them are never merged.
PRICED_BY = ("cost_usd",)
# Each limit on money, by its key in the programme, and the total that it limits: a name in `Totals` and in `Costs`.
PURSES = {"budget_usd": "cost_usd"}

# The limits that are set, by their keys in `PURSES`.
Purses = Mapping[str, float]


def purses_of(programme: Programme, budget_usd: float | None) -> Purses:
    return {} if budget_usd is None else {"budget_usd": budget_usd}


@dataclass(frozen=True)
class Costs:
    """Each of the programme's totals as a sum of variables, without what the existing network costs.

    Money is divided by `site_usd`, to about 1 a site, which keeps the solver's tolerances meaningful.
    """

    totals: Mapping[str, Terms]
    site_usd: float
    one: int

    def scaled(self, total: str) -> Terms:
        return [(at, usd / self.site_usd) for at, usd in self.totals[total]]

    def usd(self, total: str, solution: Array) -> float:
        return value_of(self.totals[total], solution)


def add_lease(model: Model, pool: PoolVariables) -> None:
    """A pool leases the greater of its bandwidth and its power."""
    for taken in (pool.bandwidth, pool.power):
        model.add_row("lease", [(taken, 1), (pool.lease, -1)], high=0)


def _pool_cost(variables: Variables, pool: PoolVariables, prices: PriceList) -> Terms:
    """The hub's added carriers, and the added lease."""
    scenario = prices.scenario
    service = scenario.services[pool.pool.existing.service_id]
    carrier_usd = prices.cost_usd(prices.of("hub-carrier")) if service.direction == "forward" else 0.0
    lease_usd = prices.cost_usd(0.0, prices.of(CAPACITY) * pool.pool.transponder_mhz)
    existing_usd = carrier_usd * pool.pool.carriers + lease_usd * pool.pool.leased_share
    return [(pool.carriers, carrier_usd), (pool.lease, lease_usd), (variables.one, -existing_usd)]


def add_costs(model: Model, variables: Variables, prices: PriceList) -> Costs:
    own_usd = variables.classes.columns["cost_usd"]
    shared = [term for pool in variables.pools.values() for term in _pool_cost(variables, pool, prices)]
    site_usd = max(float(own_usd.median()), 1.0) if len(own_usd) else 1.0
    return Costs({"cost_usd": [(variables.ways, own_usd.to_numpy()), *shared]}, site_usd, variables.one)


def add_purses(model: Model, costs: Costs, purses: Purses) -> None:
    """No total passes its limit."""
    for purse, total in PURSES.items():
        usd = model.vector(costs.totals[total])
        fixed_usd, usd[costs.one] = usd[costs.one], 0
        at = np.flatnonzero(usd)
        model.add_row(
            purse, [(at, usd[at] / costs.site_usd)], high=(purses.get(purse, math.inf) - fixed_usd) / costs.site_usd
        )
