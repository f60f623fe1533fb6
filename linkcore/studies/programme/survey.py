"""What is physically possible at each candidate, whatever it needs and whatever things cost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.io.terrain.grids import Tiles
from linkcore.link import radio
from linkcore.network.connections import Assessment
from linkcore.network.room.needs import planning_mbps
from linkcore.network.subjects import Subject, subject_of
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.screening import best_hops
from linkcore.studies.coverage.site_lists import list_stations
from linkcore.studies.interference.limits import keeps_off_axis_limit

Progress = Callable[[float], object]


@dataclass(frozen=True)
class Carried:
    """One service through one trial terminal: a value a candidate. `sent_w` is what one standard carrier takes."""

    rate_mbps: Array
    power_share: Array
    sent_w: Array
    spot: Array


@dataclass(frozen=True)
class Trial:
    """One connection with one dish, and one power on each standard carrier, at every candidate."""

    connection_id: str
    dish_m: float
    power_w: float
    served: Array
    on_target: Array
    within_limits: Array
    services: dict[str, Carried]


def vsat_connections(scenario: Scenario) -> list[Subject]:
    """The connections that can carry a small site's data: two-way, through the hub, and built for VSATs."""
    subjects = (subject_of(scenario, key) for key in scenario.connections)
    return [
        subject
        for subject in subjects
        if {service.direction for service in subject.services} == {"forward", "return"}
        and all(service.topology == "star" and "vsat" in service.serves for service in subject.services)
    ]


def _trial(found: Assessment, dish_m: float, power_w: float) -> Trial:
    def each(values: Array) -> Array:
        return np.broadcast_to(values, found.served.shape)

    services = {
        link.service_id: Carried(
            planning_mbps(link),
            each(link.budget.power_share),
            each(radio.from_db(link.budget.power_dbw)),
            each(link.terminal_beam.spot),
        )
        for link in found.links
    }
    legal = np.all([keeps_off_axis_limit(link) for link in found.links if not link.forward], axis=0)
    return Trial(found.subject.id, dish_m, power_w, found.served, found.on_target, legal, services)


class Survey:
    """The trials and hops of some candidates, on an existing network. Each is worked out once, when it is asked for."""

    def __init__(self, network: Scenario, sites: pd.DataFrame, tiles: Tiles | None = None) -> None:
        self.network, self._sites, self._tiles = network, sites.reset_index(drop=True), tiles
        self._trials: dict[tuple[str, float, float], Trial] = {}

    def trials(
        self, dishes_m: Sequence[float], amplifiers_w: Sequence[float], progress: Progress = float
    ) -> list[Trial]:
        """Half of the smallest amplifier is tried too: a site that sends a wide carrier spreads its power over it."""
        subjects, powers_w = vsat_connections(self.network), [max(amplifiers_w[0] / 2, 0.01), *amplifiers_w]
        keys = list(product([subject.id for subject in subjects], dishes_m, powers_w))
        stations = {
            subject.id: list_stations(self.network, self._sites, pd.Series(subject.terminal, self._sites.index))
            for subject in subjects
        }
        for done, (connection_id, dish_m, power_w) in enumerate(keys, 1):
            if (key := (connection_id, dish_m, power_w)) not in self._trials:
                terminals = replace(stations[connection_id], dish_m=np.array([dish_m]), power_w=np.array([power_w]))
                self._trials[key] = _trial(Assessment(self.network, connection_id, terminals), dish_m, power_w)
                progress(done / len(keys))
        return [self._trials[key] for key in keys]

    @cached_property
    def hops(self) -> pd.DataFrame:
        """The candidates that reach a hub, or a connected minihub, indexed by their position."""
        return best_hops(self.network, self._sites, self._tiles)
