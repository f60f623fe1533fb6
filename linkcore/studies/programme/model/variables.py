"""What the optimiser decides. Each field holds the positions of one block of variables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.studies.programme.model.classes import Classes
from linkcore.studies.programme.model.linear import Model
from linkcore.studies.programme.supply import Key, Pool
from linkcore.studies.programme.ways import GROWN


@dataclass(frozen=True, eq=False)
class PoolVariables:
    """A pool's standard `carriers`, and the `bandwidth`, `power` and `lease` of them in transponders.

    All four include the existing network. `uses` has what one site takes of the pool, indexed by its column, and `ways`
    has the variable of each of those columns. `asked_load` is about what all the candidates together would take.
    """

    pool: Pool
    uses: pd.DataFrame
    asked_load: float
    ways: Array
    carriers: int
    bandwidth: int
    power: int
    lease: int


@dataclass(frozen=True, eq=False)
class Variables:
    """`ways` counts the sites that take each of the classes' columns, and `chosen` those chosen of each batch.

    `pools` carry today's traffic, and are paid for. `grown_pools` carry the design year's, if traffic grows, and must
    only fit. `one` is always 1: it puts a constant into a sum.
    """

    classes: Classes
    ways: Array
    chosen: Array
    pools: dict[Key, PoolVariables]
    grown_pools: dict[Key, PoolVariables]
    one: int


def _add_pool(model: Model, classes: Classes, ways: Array, pool: Pool, *, grown: bool) -> PoolVariables:
    uses, most = classes.uses[pool.key], max(pool.most_carriers, pool.carriers)
    return PoolVariables(
        pool,
        uses.assign(**{name: uses[later] for name, later in GROWN.items()}) if grown else uses,
        classes.asked_loads.at[pool.key, GROWN["load"] if grown else "load"],
        ways[uses.index],
        model.add_variable("carriers", whole=pool.is_whole, low=pool.carriers, high=most),
        model.add_variable("bandwidth", whole=False),
        model.add_variable("power", whole=False),
        # A site that lowers a carrier's mean power earns no credit.
        model.add_variable("lease", whole=False, low=pool.leased_share, high=pool.leased_share if grown else np.inf),
    )


def add_variables(model: Model, classes: Classes, pools: Sequence[Pool], grown_pools: Sequence[Pool]) -> Variables:
    ways = model.add_variables("ways", len(classes.columns), whole=True, high=classes.columns["sites"].to_numpy())
    return Variables(
        classes,
        ways,
        model.add_variables("chosen", len(classes.batches), whole=True, high=classes.batches["size"].to_numpy()),
        {pool.key: _add_pool(model, classes, ways, pool, grown=False) for pool in pools},
        {pool.key: _add_pool(model, classes, ways, pool, grown=True) for pool in grown_pools},
        model.add_variable("one", whole=False, low=1, high=1),
    )
