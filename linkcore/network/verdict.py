"""The one verdict for a site: connected, or the one reason why not. Every page, command and export counts from it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.connections import Assessment
from linkcore.network.off_axis import keeps_off_axis_limit
from linkcore.network.room.plan import CapacityPlan
from linkcore.network.subjects import Subject, subject_of

CONNECTED, NOT_TAKEN = "connected", "not_taken"
ON_TARGET = "on_target"  # the best that a single service can get: one direction connects nobody
# A site that fails in several ways is given the first of them.
OBSTACLES = ("no_coverage", "weather", "no_room", "equipment", "far_end")
HOP_MOVED = "hop_moved"  # stops only a programme's hop, whose masts were chosen for the ground between its ends

_POWER_SLACK = 1.001  # 0.004 dB: an amplifier that is just enough must not fail by rounding


def best_verdict(subject: Subject) -> str:
    """The verdict when nothing stops a site: connected, or merely on target for a single service."""
    return CONNECTED if subject.is_connection else ON_TARGET


def amplifier_too_weak(needed_w: Array, rated_w: Array) -> Array:
    """For the two powers of `CapacityPlan.peak_power_w`."""
    return needed_w > rated_w * _POWER_SLACK


def _own_verdicts(found: Assessment, plan: CapacityPlan, at: Array | slice) -> Array:
    """By each site's own satellite link, whatever hop it hangs on."""
    subject = found.subject
    # A service that is in no connection is not booked at all, so there is no room to judge.
    has_room = plan.has_room(subject.id)[at] if subject.connection_ids else True
    failing = {"no_coverage": ~found.served, "weather": ~found.on_target, "no_room": np.logical_not(has_room)}
    if subject.is_connection:
        spilling = [~keeps_off_axis_limit(link) for link in found.links if not link.forward]
        failing["equipment"] = np.any([amplifier_too_weak(*plan.peak_power_w(subject.id))[at], *spilling], axis=0)
    return np.select(np.broadcast_arrays(*failing.values()), list(failing), best_verdict(subject))


def carries_data(subject: Subject) -> bool:
    """Whether it runs both ways through the hub, unlike television or calls between sites."""
    directions = {service.direction for service in subject.services if service.topology == "star"}
    return directions == {"forward", "return"}


def hop_verdicts(plan: CapacityPlan, via_ids: Iterable[str]) -> Array:
    """For sites that hang on hops to those sites: connected, `no_room` or `far_end`.

    A hub needs no satellite. Any other far end must be connected on a two-way connection for data, and have room on
    every connection that carries a part of its traffic.
    """
    roster = plan.roster
    ends, which = np.unique(roster.demand.index.get_indexer(list(via_ids)), return_inverse=True)
    is_hub = roster.demand["role"].to_numpy()[ends] == "hub"
    connected, crowded = is_hub.copy(), np.zeros(len(ends), dtype=bool)
    for key, takes in roster.takes.items():
        subject, taking = subject_of(plan.scenario, key), takes[ends] & ~is_hub
        loaded = np.any([plan.loading.load_per_mbps(service_id)[ends] > 0 for service_id in subject.service_ids], 0)
        crowded |= taking & loaded & ~plan.has_room(key)[ends]
        for rows, found in roster.assessed(key, ends[taking]) if carries_data(subject) and taking.any() else ():
            connected[np.searchsorted(ends, rows)] |= _own_verdicts(found, plan, rows) == CONNECTED
    return np.select([crowded, ~connected], ["no_room", "far_end"], CONNECTED)[which]


def verdicts(found: Assessment, plan: CapacityPlan, at: Array | slice = slice(None)) -> Array:
    """The verdict of each assessed site: connected, or else the first of `OBSTACLES` that stops it.

    A site is connected if it is covered, meets its target, has room, can send its peak rate with its own amplifier
    within the off-axis limit, and, if it hangs on a hop, its far end is connected. A single service is put only to the
    first three tests. `at` gives the sites' positions in the plan's roster.
    """
    verdict, via = _own_verdicts(found, plan, at), plan.roster.demand["via"].to_numpy(dtype=object)[at]
    if carries_data(found.subject) and (hanging := (verdict == CONNECTED) & (via != "")).any():
        verdict[hanging] = hop_verdicts(plan, via[hanging])
    return verdict


def is_connected(table: pd.DataFrame) -> pd.Series:
    """Whether each site of a table has the best verdict."""
    return (table["verdict"] == CONNECTED) | (table["verdict"] == ON_TARGET)


def is_left_out(table: pd.DataFrame) -> pd.Series:
    """The sites that take the connection and do not get it."""
    return table["verdict"].isin(OBSTACLES)


@dataclass(frozen=True)
class Tally:
    """Of the sites that take a connection: how many get it, and how many each obstacle stops, the largest first."""

    connected: int
    stopped: dict[str, int]

    @property
    def total(self) -> int:
        return self.connected + sum(self.stopped.values())

    @property
    def main_obstacle(self) -> str:
        """Empty if every site is connected."""
        return next(iter(self.stopped), "")


def tally(table: pd.DataFrame) -> Tally:
    """The count of each verdict, in any table with a `verdict` column."""
    counts = table["verdict"].value_counts()
    stopped = sorted((key for key in (*OBSTACLES, HOP_MOVED) if key in counts), key=lambda key: -counts[key])
    return Tally(int(is_connected(table).sum()), {key: int(counts[key]) for key in stopped})
