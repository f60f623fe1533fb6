"""What is physically possible at each candidate, whatever it needs and whatever things cost."""

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.territory import province_at
from linkcore.io.terrain.grids import Tiles
from linkcore.link import radio
from linkcore.link.availability import meets_target
from linkcore.link.leg import Stations
from linkcore.network.connections import Assessment
from linkcore.network.gateway_rain import stopped_by_gateway_rain
from linkcore.network.off_axis import keeps_off_axis_limit
from linkcore.network.room.needs import planning_mbps
from linkcore.network.stations import joined
from linkcore.network.subjects import Subject, subject_of
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.screening import best_hops
from linkcore.studies.coverage.site_lists import list_stations, positions
from linkcore.studies.programme.model.solver import checkpoint

Progress = Callable[[float], object]
_Sizes = tuple[float, float]  # a dish in m and a power in W

_STATIONS_AT_ONCE = 2000  # with fewer, a pass spends its time in starting each step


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
    margin_db: Array
    within_limits: Array
    services: dict[str, Carried]

    def with_reserve(self, reserve_db: float) -> "Trial":
        """With that much of every margin kept back."""
        return replace(self, margin_db=self.margin_db - reserve_db)

    @property
    def on_target(self) -> Array:
        return meets_target(self.margin_db)

    def at(self, rows: Array) -> "Trial":
        """For some of the candidates."""
        flags = {name: getattr(self, name)[rows] for name in ("served", "margin_db", "within_limits")}
        services = {
            key: Carried(*(column[rows] for column in vars(own).values())) for key, own in self.services.items()
        }
        return replace(self, **flags, services=services)


def vsat_connections(scenario: Scenario) -> list[Subject]:
    """The connections that can carry a small site's data: two-way, through the hub, and built for VSATs."""
    subjects = (subject_of(scenario, key) for key in scenario.connections)
    return [
        subject
        for subject in subjects
        if {service.direction for service in subject.services} == {"forward", "return"}
        and all(service.topology == "star" and "vsat" in service.serves for service in subject.services)
    ]


def _trials(
    network: Scenario, connection_id: str, stations: Stations, sizes: Sequence[_Sizes], *, screening: bool
) -> Iterator[Trial]:
    """Several trials in one pass through the link core, with the stations repeated for each."""
    checkpoint()
    count = len(stations.lat_deg)
    dish_m, power_w = np.transpose(sizes) if len(sizes) == 1 else np.repeat(np.transpose(sizes), count, axis=1)
    repeated = stations if len(sizes) == 1 else joined([stations] * len(sizes))
    found = Assessment(network, connection_id, replace(repeated, dish_m=dish_m, power_w=power_w))

    if screening and not meets_target(found.where_served(found.circuit.most_margin_db)).any():
        nowhere = np.zeros(count, dtype=bool)
        yield from (
            Trial(connection_id, *own, found.served[:count], np.full(count, np.nan), nowhere, {}) for own in sizes
        )
        return

    def by_trial(*columns: Array) -> list[tuple[Array, ...]]:
        split = (np.broadcast_to(column, found.served.shape).reshape(len(sizes), count) for column in columns)
        return list(zip(*split, strict=True))

    carried = {
        link.service_id: by_trial(
            planning_mbps(link), link.budget.power_share, radio.from_db(link.budget.power_dbw), link.terminal_beam.spot
        )
        for link in found.links
    }
    legal = np.all([keeps_off_axis_limit(link) for link in found.links if not link.forward], axis=0)
    for index, (served, margin_db, within_limits) in enumerate(by_trial(found.served, found.margin_db, legal)):
        services = {key: Carried(*own[index]) for key, own in carried.items()}
        yield Trial(connection_id, *sizes[index], served, margin_db, within_limits, services)


class Survey:
    """The trials and hops of some candidates, on an existing network. Each is worked out once, when it is asked for."""

    def __init__(self, network: Scenario, sites: pd.DataFrame, tiles: Tiles | None = None) -> None:
        # Rain and regions go by where a site stands, whichever province its list counts it in.
        self.provinces = province_at(network.territory, *positions(sites))
        self._sites = sites.assign(province=pd.array(self.provinces, "str")).reset_index(drop=True)
        self.network, self._tiles = network, tiles
        self._trials: dict[tuple[str, float, float], Trial] = {}
        self._is_screening = False

    def on(self, network: Scenario) -> "Survey":
        """A new survey of the same sites and terrain, on another network."""
        return Survey(network, self._sites, self._tiles)

    def at(self, rows: Array) -> "Survey":
        """For some of the candidates, by their positions, with all that is known of them so far."""
        part = copy.copy(self)
        part.provinces, part._sites = self.provinces[rows], self._sites.iloc[rows].reset_index(drop=True)
        part._trials = {key: trial.at(rows) for key, trial in self._trials.items()}
        if "hops" in vars(self):
            part.hops = self.hops.reindex(rows).reset_index(drop=True).dropna(subset="via")
        return part

    def screening(self, rows: Array) -> "Survey":
        """The same as `at`, but a trial that could meet the target nowhere is not solved. It tells only `served`."""
        part = self.at(rows)
        part._is_screening = True
        return part

    def trials(
        self, dishes_m: Sequence[float], amplifiers_w: Sequence[float], progress: Progress = float
    ) -> list[Trial]:
        """Half of the smallest amplifier is tried too: a site that sends a wide carrier spreads its power over it."""
        subjects, powers_w = vsat_connections(self.network), [max(amplifiers_w[0] / 2, 0.01), *amplifiers_w]
        sizes, at_once = list(product(dishes_m, powers_w)), max(_STATIONS_AT_ONCE // max(len(self._sites), 1), 1)
        keys = [(subject.id, *own) for subject in subjects for own in sizes]
        for subject in subjects:
            stations = list_stations(self.network, self._sites, pd.Series(subject.terminal, self._sites.index))
            untried = [own for own in sizes if (subject.id, *own) not in self._trials]
            for first in range(0, len(untried), at_once):
                for trial in _trials(
                    self.network, subject.id, stations, untried[first : first + at_once], screening=self._is_screening
                ):
                    self._trials[subject.id, trial.dish_m, trial.power_w] = trial
                progress(sum(key in self._trials for key in keys) / len(keys))
        return [self._trials[key] for key in keys]

    def stopped_by_gateway_rain(self, dish_m: float, power_w: float) -> Array:
        """The candidates that the gateway's rain keeps off some connection, with that kit."""
        stopped = np.zeros(len(self._sites), dtype=bool)
        for subject in vsat_connections(self.network):
            stations = list_stations(self.network, self._sites, pd.Series(subject.terminal, self._sites.index))
            equipped = replace(stations, dish_m=np.array([dish_m]), power_w=np.array([power_w]))
            stopped |= stopped_by_gateway_rain(Assessment(self.network, subject.id, equipped))
        return stopped

    @cached_property
    def hops(self) -> pd.DataFrame:
        """The candidates that reach a hub, or a connected minihub, indexed by their position."""
        return best_hops(self.network, self._sites, self._tiles)
