"""The rules that a choice must keep, one function each. Those about money are in `money.py`."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from linkcore.arrays import Array
from linkcore.network.room.carriers import SLACK, totals
from linkcore.studies.programme.model.linear import Model, Terms
from linkcore.studies.programme.model.variables import PoolVariables, Variables
from linkcore.studies.programme.required import Group
from linkcore.studies.programme.supply import Key, Limit

ONE_WAY = "one way"

Kit = tuple[float, float]  # a dish in m and an amplifier in W


def add_one_way(model: Model, variables: Variables) -> None:
    """Each chosen site takes one of its ways."""
    classes = variables.classes
    taken = classes.columns["site_class"].to_numpy(), variables.ways, 1
    chosen = classes.batches["site_class"].to_numpy(), variables.chosen, -1
    model.add_rows(ONE_WAY, classes.count, [taken, chosen], 0, 0)


def add_enough_carriers(model: Model, pool: PoolVariables) -> None:
    """A pool's carriers hold the busy hour's load, with that of the existing sites."""
    load: Terms = [(pool.ways, pool.uses["load"].to_numpy()), (pool.carriers, -1)]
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
    taken: Terms = [(pool.ways, step * pool.uses["own_width"].to_numpy()), (pool.carriers, step), (pool.bandwidth, -1)]
    model.add_row("bandwidth", taken, -existing, -existing)


def add_power(model: Model, pool: PoolVariables) -> None:
    """A pool takes each sender's power for its part of the time, and the idle power for the rest."""
    need, idle = pool.pool.existing, pool.pool.idle_power_share
    load, width, share = (pool.uses[name].to_numpy() for name in ("load", "own_width", "power_share"))
    existing = idle * need.load - need.power_load - totals(need.own)[2]
    # A carrier always draws its senders' mean power, so each counts for more in one that stays part empty.
    most_load = max(need.load + pool.asked_load, 1e-9)
    weight = max(max(pool.pool.carriers, 1) / most_load, 1) if pool.pool.is_whole else 1
    drawn = weight * load * (share - idle) + width * share
    model.add_row("power", [(pool.ways, drawn), (pool.carriers, idle), (pool.power, -1)], existing, existing)


def add_room(
    model: Model,
    pools: Mapping[Key, PoolVariables],
    limits: Sequence[Limit],
    spare: Mapping[Key, float],
    further: Mapping[Key, int],
) -> None:
    """The pools on the same transponders share their bandwidth and their power.

    `spare` keeps some of both back. `further` has the variables, if any, that give pools further transponders.
    """
    for limit in limits:
        kept = sum(spare.get(key, 0.0) for key in limit.keys)
        more = [(further[key], -1) for key in limit.keys if key in further]
        bandwidth, power = ([(getattr(pools[key], name), 1) for key in limit.keys] for name in ("bandwidth", "power"))
        model.add_row("bandwidth limit", [*bandwidth, *more], high=limit.bandwidth + SLACK - kept)
        model.add_row("power limit", [*power, *more], high=limit.power + SLACK - kept)


def add_least_sites(model: Model, variables: Variables, least: Mapping[Group, int]) -> None:
    """At least so many sites are chosen of those forced in, of each province, and of each required group."""
    for group, count in least.items():
        model.add_row("least sites", [(variables.chosen[variables.classes.is_in[group]], 1)], low=count)


def add_most_kits(model: Model, variables: Variables, most: int, in_use: Collection[Kit], *, by_class: bool) -> Array:
    """No site takes a kit that is not picked, and only so many are picked beside those `in_use`. Returns their block.

    A row for each class and kit lets HiGHS pick them itself, on a short list. `kit_sets.py` needs one for each kit.
    """
    kits, columns = variables.classes.kits, variables.classes.columns[lambda ways: ways["kit"] >= 0]
    is_new = np.array([kit not in in_use for kit in kits], dtype=bool)
    picked = model.add_variables("kits", len(kits), whole=True, low=~is_new, high=1)
    by_row = columns.groupby(["kit", "site_class"] if by_class else ["kit"])
    rows, sites = by_row["kit"].first().to_numpy(), variables.classes.batches["size"].sum()
    taken = by_row.ngroup().to_numpy(), variables.ways[columns.index], 1
    allowed = np.arange(len(rows)), picked[rows], -(by_row["sites"].first().to_numpy() if by_class else sites)
    model.add_rows("picked kit", len(rows), [taken, allowed], high=0)
    model.add_row("most kits", [(picked[is_new], 1)], high=most)
    return picked
