"""The rules that a choice must keep, one function each. Those about money are in `money.py`."""

from collections.abc import Mapping, Sequence

import numpy as np

from linkcore.network.room.carriers import SLACK, totals
from linkcore.studies.programme.model.linear import Model
from linkcore.studies.programme.model.variables import PoolVariables, Variables
from linkcore.studies.programme.supply import Key, Limit

ONE_WAY = "one way"


def add_one_way(model: Model, variables: Variables) -> None:
    """Each chosen site takes one of its ways."""
    classes = variables.classes
    taken = classes.columns["site_class"].to_numpy(), variables.ways, 1
    chosen = classes.batches["site_class"].to_numpy(), variables.chosen, -1
    model.add_rows(ONE_WAY, classes.count, [taken, chosen], 0, 0)


def add_enough_carriers(model: Model, pool: PoolVariables) -> None:
    """A pool's carriers hold the busy hour's load, with that of the existing sites."""
    load = [(pool.ways, pool.uses["load"].to_numpy()), (pool.carriers, -1)]
    model.add_row("enough carriers", load, high=-pool.pool.existing.load * (1 - SLACK))


def add_widest_peak(model: Model, variables: Variables, pool: PoolVariables) -> None:
    """A plain TDMA carrier is never narrower than a site's peak."""
    peaks = pool.uses["peak"][pool.uses["peak"] > pool.pool.carriers]
    columns = variables.classes.columns.loc[peaks.index]
    classes, row = np.unique(columns["site_class"], return_inverse=True)
    widths = row, variables.ways[peaks.index], (peaks / columns["sites"]).to_numpy()
    model.add_rows("widest peak", len(classes), [widths, (np.arange(len(classes)), pool.carriers, -1)], high=0)


def add_bandwidth(model: Model, pool: PoolVariables) -> None:
    """A pool takes the bandwidth of its shared carriers, and of those that sites have to themselves."""
    step, existing = pool.pool.existing.bandwidth_share, totals(pool.pool.existing.own)[1]
    taken = [(pool.ways, step * pool.uses["own_width"].to_numpy()), (pool.carriers, step), (pool.bandwidth, -1)]
    model.add_row("bandwidth", taken, -existing, -existing)


def add_power(model: Model, variables: Variables, pool: PoolVariables) -> None:
    """A pool takes each sender's power for its part of the time, and the idle power for the rest."""
    need, idle = pool.pool.existing, pool.pool.idle_power_share
    load, width, share = (pool.uses[name].to_numpy() for name in ("load", "own_width", "power_share"))
    existing = idle * need.load - need.power_load - totals(need.own)[2]
    # A carrier always draws its senders' mean power, so each counts for more in one that stays part empty.
    most_load = max(need.load + variables.classes.asked_load[pool.pool.key], 1e-9)
    weight = max(max(pool.pool.carriers, 1) / most_load, 1) if pool.pool.is_whole else 1
    drawn = weight * load * (share - idle) + width * share
    model.add_row("power", [(pool.ways, drawn), (pool.carriers, idle), (pool.power, -1)], existing, existing)


def add_room(model: Model, variables: Variables, limits: Sequence[Limit], spare: Mapping[Key, float]) -> None:
    """The pools on the same transponders share their bandwidth and their power. `spare` keeps some of both back."""
    for limit in limits:
        pools, kept = [variables.pools[key] for key in limit.keys], sum(spare.get(key, 0.0) for key in limit.keys)
        model.add_row("bandwidth limit", [(pool.bandwidth, 1) for pool in pools], high=limit.bandwidth + SLACK - kept)
        model.add_row("power limit", [(pool.power, 1) for pool in pools], high=limit.power + SLACK - kept)


def add_province_share(model: Model, variables: Variables, share_pct: float) -> None:
    """Every province has at least a share of its candidates connected."""
    provinces, batches = variables.classes.candidates["province"], variables.classes.batches
    for name, count in provinces[provinces != ""].value_counts(sort=False).items():
        chosen = [(variables.chosen[batches["province"] == name], 1), (variables.least_share, -count)]
        model.add_row("province share", chosen, low=np.ceil(count * share_pct / 100 - 1e-9))
