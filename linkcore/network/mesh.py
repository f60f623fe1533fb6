"""The remote sites that a mesh terminal may call, and which of them make its hardest calls."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from linkcore.arrays import Array
from linkcore.imports import import_turn
from linkcore.link.geometry import earth_fixed_km
from linkcore.link.leg import Stations
from linkcore.network.links import Link
from linkcore.network.stations import site_stations, subset
from linkcore.network.subjects import planned_ids, subject_of
from linkcore.scenario.model import Scenario

_MOST_PAIRS = 2500  # up to here, every pair is tried
_WEAKEST, _NEAREST = 2, 3


@dataclass(frozen=True, eq=False)
class Partners:
    """The covered members of one mesh. `names` has one for each station."""

    scenario: Scenario
    service_id: str
    stations: Stations
    names: Array

    @classmethod
    def among(cls, scenario: Scenario, service_id: str, stations: Stations, names: Sequence[str]) -> "Partners":
        """A member with no coverage has its own verdict, and is left out of the others'."""
        covered = Link(scenario, service_id, stations, stations).served
        return cls(scenario, service_id, subset(stations, covered), np.array(names, dtype=object)[covered])

    @cached_property
    def _weakest_first(self) -> tuple[Array, Array]:
        """The members by how weakly they send, and by how weakly they receive, all against the same one."""
        yardstick = subset(self.stations, slice(1))
        there, back = (
            Link(self.scenario, self.service_id, self.stations, yardstick, reverse=way) for way in (False, True)
        )
        return np.argsort(there.margin_db, kind="stable"), np.argsort(back.margin_db, kind="stable")

    def _one_a_place(self, order: Array) -> Array:
        """Members in that order, without those that stand where an earlier one does."""
        places = np.column_stack([self.stations.lat_deg, self.stations.lon_deg])[order]
        return order[np.sort(np.unique(places, axis=0, return_index=True)[1])]

    @cached_property
    def _distinct(self) -> tuple[Array, ...]:
        return tuple(map(self._one_a_place, self._weakest_first))

    def _nearest(self, terminals: Stations) -> Array:
        with import_turn:  # on demand: importing SciPy takes longer than drawing a map
            from scipy.spatial import KDTree

        members = self._distinct[0]
        tree = KDTree(np.column_stack(earth_fixed_km(self.stations.lat_deg[members], self.stations.lon_deg[members])))
        points_km = np.column_stack(earth_fixed_km(terminals.lat_deg, terminals.lon_deg))
        return members[tree.query(points_km, k=list(range(1, min(_NEAREST + 1, len(members)) + 1)))[1]]

    def pairs_to_try(self, terminals: Stations) -> tuple[Array, Array]:
        """Indices of terminals and of members. Nobody calls a member at their own position, which is themselves.

        The hardest call is with one of the weakest members, or with a neighbour that shares the terminal's rain.
        """
        count, members = len(terminals.lat_deg), len(self.names)
        if count * members <= _MOST_PAIRS:
            tried = np.broadcast_to(np.arange(members), (count, members))
        else:
            weakest = np.concatenate([order[:_WEAKEST] for order in self._distinct])
            tried = np.sort(np.hstack([np.broadcast_to(weakest, (count, len(weakest))), self._nearest(terminals)]))
        elsewhere = (self.stations.lat_deg[tried] != terminals.lat_deg[:, None]) | (
            self.stations.lon_deg[tried] != terminals.lon_deg[:, None]
        )
        kept = elsewhere & (np.diff(tried, prepend=-1) != 0)
        return np.nonzero(kept)[0], tried[kept]


@lru_cache(maxsize=8)
def scenario_partners(scenario: Scenario, connection_id: str) -> Partners:
    """The sites that take a mesh connection."""
    subject = subject_of(scenario, connection_id)
    sites = [scenario.sites[key] for key in planned_ids(scenario, connection_id)]
    stations = site_stations(scenario, subject.terminal, sites)
    return Partners.among(scenario, subject.service_ids[0], stations, [site.name for site in sites])
