"""The sites that share the satellite, as columns. A user's list can join them without being put in the scenario."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from threading import Lock

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached

from linkcore.arrays import Array
from linkcore.link.leg import Stations
from linkcore.network.connections import Assessment
from linkcore.network.mesh import Partners
from linkcore.network.room.demand import demand_table
from linkcore.network.stations import scenario_stations, subset
from linkcore.network.subjects import is_taken, subject_of
from linkcore.scenario.model import Scenario

_BATCH = 25_000  # keeps a long list within a few hundred megabytes
_KEPT_SITES = 5000


@dataclass(frozen=True, eq=False)
class Roster:
    """Sites, in the order in which they get room.

    `demand` is a demand table. `takes` tells, by connection, which sites take it. `stations` gives all the sites'
    stations for a terminal type.
    """

    scenario: Scenario
    demand: pd.DataFrame
    takes: dict[str, Array]
    stations: Callable[[str], Stations]

    def takers(self, subject_id: str) -> Array:
        """Which sites take a connection, or any that holds a service."""
        held = [self.takes[key] for key in subject_of(self.scenario, subject_id).connection_ids]
        return np.any([np.zeros(len(self.demand), dtype=bool), *held], axis=0)

    def assessed(self, subject_id: str, rows: Array) -> Iterator[tuple[Array, Assessment]]:
        """The sites at those positions, a batch at a time, each with its positions."""
        subject = subject_of(self.scenario, subject_id)
        stations, partners = self.stations(subject.terminal), None
        if subject.is_mesh:
            members = self.takes[subject_id]
            names = self.demand["name"][members].tolist()
            partners = Partners.among(self.scenario, subject.service_ids[0], subset(stations, members), names)
        for start in range(0, len(rows), _BATCH):
            part = rows[start : start + _BATCH]
            yield part, Assessment(self.scenario, subject_id, subset(stations, part), partners)

    def takers_assessed(self, subject_id: str) -> Iterable[tuple[Array, Assessment]]:
        """`assessed` for all that take a connection. Room, verdicts and risks all ask, so a single batch is kept."""
        rows = np.flatnonzero(self.takers(subject_id))
        return _only_batch(self, subject_id) if len(rows) <= _BATCH else self.assessed(subject_id, rows)


def _kept_size(batches: list[tuple[Array, Assessment]]) -> int:
    """In sites, so that the cache holds many short lists, but only three or four long ones."""
    return min(50 + sum(len(rows) for rows, _weather in batches), _KEPT_SITES // 3)


@cached(LRUCache(_KEPT_SITES, _kept_size), lock=Lock())
def _only_batch(roster: Roster, subject_id: str) -> list[tuple[Array, Assessment]]:
    return list(roster.assessed(subject_id, np.flatnonzero(roster.takers(subject_id))))


def roster_of(scenario: Scenario) -> Roster:
    """The scenario's own sites."""
    return Roster(
        scenario,
        demand_table(scenario),
        {key: is_taken(scenario, key) for key in scenario.connections},
        partial(scenario_stations, scenario),
    )
