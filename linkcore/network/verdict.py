"""The one verdict for a site: connected, or the one reason why not. Every page, command and export counts from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.connections import Assessment
from linkcore.network.subjects import Subject

CONNECTED, NOT_TAKEN = "connected", "not_taken"
ON_TARGET = "on_target"  # the best that a single service can get: one direction connects nobody
# A site that fails in several ways is given the first of them.
OBSTACLES = ("no_coverage", "weather", "no_room")


def best_verdict(subject: Subject) -> str:
    """The verdict when nothing stops a site: connected, or merely on target for a single service."""
    return CONNECTED if subject.is_connection else ON_TARGET


def verdicts(found: Assessment, has_room: Array, takes: Array | bool = True) -> Array:
    """Each site's verdict: connected if it is covered, meets its target and has room, or else the first obstacle."""
    failing = np.broadcast_arrays(np.logical_not(takes), ~found.served, ~found.on_target, ~has_room)
    return np.select(failing, [NOT_TAKEN, *OBSTACLES], best_verdict(found.subject))


def is_connected(table: pd.DataFrame) -> pd.Series:
    """Whether each site of a table has the best verdict."""
    return table["verdict"].isin([CONNECTED, ON_TARGET])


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
    stopped = sorted((key for key in OBSTACLES if key in counts), key=lambda key: -counts[key])
    return Tally(int(is_connected(table).sum()), {key: int(counts[key]) for key in stopped})
