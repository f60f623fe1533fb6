"""The model's money: what each variable costs, and the limits on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.room.carriers import whole
from linkcore.studies.programme.built import is_gateway_built
from linkcore.studies.programme.lease import empty_share, taken_share
from linkcore.studies.programme.ledger import Ledger
from linkcore.studies.programme.model.linear import Model, Terms, value_of
from linkcore.studies.programme.model.variables import PoolVariables, Variables
from linkcore.studies.programme.prices import CAPACITY, HUB_CARRIER, MONEY, SECOND_GATEWAY, SPARES, PriceList
from linkcore.studies.programme.purses import PURSES as PURSES
from linkcore.studies.programme.purses import Purses as Purses
from linkcore.studies.programme.purses import purses_of as purses_of

# The columns of the options that the costs are read from. Options that differ in one of them are never merged.
PRICED_BY = (*MONEY, "spare_kit")

# So much of an item is bought for each one of some variables: their positions, and the quantity for each.
_Purchase = tuple[str, Array | int, Array | float]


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


def _hub_carriers(variables: Variables, pool: PoolVariables, prices: PriceList) -> list[_Purchase]:
    is_from_hub = prices.scenario.services[pool.pool.existing.service_id].direction == "forward"
    return [(HUB_CARRIER, pool.carriers, 1), (HUB_CARRIER, variables.one, -pool.pool.carriers)] * is_from_hub


def _added_capacity(variables: Variables, pool: PoolVariables) -> list[_Purchase]:
    """Only what the pool leases beyond the existing network."""
    width_mhz = pool.pool.transponder_mhz
    return [(CAPACITY, pool.lease, width_mhz), (CAPACITY, variables.one, -width_mhz * pool.pool.leased_share)]


def _used_capacity(
    model: Model, variables: Variables, pool: PoolVariables, prices: PriceList, built: Ledger | None
) -> list[_Purchase]:
    """What each site takes, and the part of the added carriers that the sites leave unused."""
    need, width_mhz = pool.pool.existing, pool.pool.transponder_mhz
    unfilled = built.lease.unfilled(*pool.pool.key) if built else 0.0
    unused = model.add_variable("unused", whole=False)
    filled: Terms = [(unused, 1), (pool.ways, pool.uses["load"].to_numpy()), (pool.carriers, -1)]
    model.add_row("unused", filled, low=unfilled - pool.pool.carriers)
    empty_mhz = width_mhz * empty_share(prices.scenario, need, float(pool.uses["power_share"].median()))
    return [
        (CAPACITY, pool.ways, width_mhz * taken_share(need.bandwidth_share, pool.uses)),
        (CAPACITY, unused, empty_mhz),
        (CAPACITY, variables.one, -empty_mhz * max(unfilled, 0)),  # the built sites' own cost holds this already
    ]


def _spares(model: Model, variables: Variables, prices: PriceList, built: Ledger | None) -> list[_Purchase]:
    """Each kit has a share of its units in store, rounded up. The spares of built sites may cover some new ones."""
    share, purchases = prices.spare_share, list[_Purchase]()
    built_units = built.spare_kits.value_counts() if built else pd.Series()
    for kit, columns in variables.classes.columns.groupby("spare_kit").indices.items():
        if kit and share:
            units = built_units.get(kit, 0)
            uncovered = units - whole(share * units) / share
            # Where the row alone keeps it from going below 0, the row has a price even while the kit is not used.
            # `kit_sets.py` then does not take untried kits to need no spares.
            spares = model.add_variable(SPARES, whole=True, low=0 if uncovered < 0 else -1)
            model.add_row(SPARES, [(spares, 1 / share), (variables.ways[columns], -1)], low=uncovered)
            purchases += [(item, spares, 1) for item in kit.split()]
    return purchases


def add_costs(model: Model, variables: Variables, prices: PriceList, built: Ledger | None = None) -> Costs:
    """The same quantities as in the ledger, at the same rates. `built` is the ledger of the built sites alone."""
    scenario, columns = prices.scenario, variables.classes.columns
    purchases = _spares(model, variables, prices, built)
    purchases += [(SECOND_GATEWAY, variables.one, 1)] * scenario.outages.second_hub
    for pool in variables.pools.values():
        if scenario.programme.capacity_cost == "use":
            purchases += _used_capacity(model, variables, pool, prices, built)
        else:
            purchases += _added_capacity(variables, pool)
        purchases += _hub_carriers(variables, pool, prices)
    totals: dict[str, list[tuple[Array | int, Array | float]]] = {
        total: [(variables.ways, columns[total].to_numpy())] for total in MONEY
    }
    if built:
        lines = built.priced()
        for total, usd in lines.loc[lines["item"] != SECOND_GATEWAY, MONEY].sum().items():
            totals[total].append((variables.one, usd))
    has_gateway = built.is_gateway_built if built else is_gateway_built(scenario)
    for item, at, quantity in purchases:
        is_spent = item == SECOND_GATEWAY and has_gateway
        for total, usd in prices.money({item: quantity}, spent=is_spent).items():
            totals[total].append((at, usd))
    site_usd = max(float(columns["cost_usd"].median()), 1.0) if len(columns) else 1.0
    return Costs(totals, site_usd, variables.one)


def add_purses(model: Model, costs: Costs, purses: Purses) -> None:
    """No total passes its limit."""
    for purse, limit_usd in {"budget_usd": math.inf, **purses}.items():
        usd = model.vector(costs.totals[PURSES[purse]])
        fixed_usd, usd[costs.one] = usd[costs.one], 0
        at = np.flatnonzero(usd)
        model.add_row(purse, [(at, usd[at] / costs.site_usd)], high=(limit_usd - fixed_usd) / costs.site_usd)
