"""What the optimiser decides. Each field holds the positions of one block of variables."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from linkcore.arrays import Array
from linkcore.studies.programme.model.classes import Classes
from linkcore.studies.programme.model.linear import Model
from linkcore.studies.programme.supply import Key, Pool


@dataclass(frozen=True, eq=False)
class PoolVariables:
    """A pool's standard `carriers`, and the `bandwidth`, `power` and `lease` of them in transponders.

    All four include the existing network. `uses` has what one site takes of the pool, indexed by its column, and `ways`
    has the variable of each of those columns.
    """

    pool: Pool
    uses: pd.DataFrame
    ways: Array
    carriers: int
    bandwidth: int
    power: int
    lease: int


@dataclass(frozen=True, eq=False)
class Variables:
    """`ways` counts the sites that take each of the classes' columns, and `chosen` those chosen of each batch.

    `least_share` is the least share of a province that is connected; it stays 0 unless it is sought.
    `one` is always 1: it puts a constant into a sum.
    """

    classes: Classes
    ways: Array
    chosen: Array
    pools: dict[Key, PoolVariables]
    least_share: int
    one: int


def _add_pool(model: Model, pool: Pool, uses: pd.DataFrame, ways: Array) -> PoolVariables:
    most = max(pool.most_carriers, pool.carriers)
    return PoolVariables(
        pool,
        uses,
        ways[uses.index],
        model.add_variable("carriers", whole=pool.is_whole, low=pool.carriers, high=most),
        model.add_variable("bandwidth", whole=False),
        model.add_variable("power", whole=False),
        # A site that lowers a carrier's mean power earns no credit.
        model.add_variable("lease", whole=False, low=pool.leased_share),
    )


def add_variables(model: Model, classes: Classes, pools: Sequence[Pool]) -> Variables:
    columns, batches = classes.columns, classes.batches
    ways = model.add_variables("ways", len(columns), whole=True, high=columns["sites"].to_numpy())
    sizes, is_forced = batches["size"].to_numpy(), (batches["forced"] == "in").to_numpy()
    return Variables(
        classes,
        ways,
        model.add_variables("chosen", len(batches), whole=True, low=sizes * is_forced, high=sizes),
        {pool.key: _add_pool(model, pool, classes.uses.loc[pool.key], ways) for pool in pools},
        model.add_variable("least share", whole=False, high=0),
        model.add_variable("one", whole=False, low=1, high=1),
    )
