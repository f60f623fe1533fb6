"""A connection, or one service, at any set of stations. Sites, lists and maps all come through here."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from linkcore.array_cache import kept_if_repeated
from linkcore.arrays import Array, Values, checked_position
from linkcore.geo.distance import straight_km
from linkcore.link import availability
from linkcore.link.circuit import Circuit
from linkcore.link.leg import Stations
from linkcore.link.margin import Margin
from linkcore.link.outage import Outage
from linkcore.network.links import REASONS, Link
from linkcore.network.mesh import Partners, scenario_partners
from linkcore.network.stations import joined, scenario_stations, site_stations, stations_at, subset
from linkcore.network.subjects import subject_of
from linkcore.propagation.diversity import fade_correlation
from linkcore.propagation.dynamics import hours_a_year
from linkcore.scenario.model import Scenario

_PAIRS_AT_ONCE = 20_000
_POINTS_AT_ONCE = 20_000  # few enough for the solvers' arrays to stay in the processor's cache


def _together(links: Sequence[Link], target_pct: float) -> Circuit:
    """Links between the same two ends, which share more of their rain the nearer they are."""
    here, there = links[0].terminals, links[0].fixed
    return Circuit(
        [direction for link in links for direction in link.circuit.directions],
        [threshold_db for link in links for threshold_db in link.circuit.thresholds_db],
        target_pct,
        fade_correlation(straight_km(here.lat_deg, here.lon_deg, there.lat_deg, there.lon_deg)),
    )


def lost_hours(available_pct: Array) -> Array:
    """An outage as hours a year; NaN where there is no link, or it is longer than the rain model can tell."""
    return np.where(available_pct >= availability.LOWEST_SHOWN_PCT, hours_a_year(100 - available_pct), np.nan)


class Assessment:
    """How a connection fares in the weather at some terminals. Results have a value a terminal, NaN if not served.

    `links` are the carriers that must all work. For a single service it is the one link, whose results stand as they
    are. For a mesh they are the two directions of the call with each terminal's worst partner.

    `far_end` replaces columns of the stations at the other end, such as {"power_w": ...}.
    """

    def __init__(
        self,
        scenario: Scenario,
        subject_id: str,
        terminals: Stations,
        partners: Partners | None = None,
        far_end: Mapping[str, Array] | None = None,
    ) -> None:
        self.scenario, self.subject, self.terminals = scenario, subject_of(scenario, subject_id), terminals
        self._partners, self._far_end = partners, dict(far_end or {})
        self.partner: Array = np.full(len(terminals.lat_deg), "", dtype=object)
        # A terminal with no amplifier cannot call anyone, so it is measured to the fixed site.
        if self.subject.is_mesh and not np.isnan(terminals.power_w).any():
            self.links = self._calls(terminals, self._worst_partners())
        else:
            self.links = [
                Link(scenario, key, terminals, self._far(self._fixed(key))) for key in self.subject.service_ids
            ]
        self.served: Array = reduce(np.logical_and, (link.served for link in self.links))

    def _fixed(self, service_id: str) -> Stations:
        service = self.scenario.services[service_id]
        return site_stations(self.scenario, service.fixed_terminal, [self.scenario.sites[service.fixed_site]])

    def _far(self, stations: Stations, rows: Array | slice = slice(None)) -> Stations:
        own = {name: column[rows] if len(column) > 1 else column for name, column in self._far_end.items()}
        return replace(stations, **own)

    def _calls(self, terminals: Stations, partners: Stations) -> list[Link]:
        key = self.subject.service_ids[0]
        return [Link(self.scenario, key, terminals, partners, reverse=way) for way in (False, True)]

    def _worst_partners(self) -> Stations:
        """A station a terminal, and its name in `partner`. One with nobody else to call gets the fixed site."""
        pool = self._partners or scenario_partners(self.scenario, self.subject.id)
        caller, called = pool.pairs_to_try(self.terminals)
        margin_db = np.empty(len(caller))
        for start in range(0, len(caller), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            far = self._far(subset(pool.stations, called[part]), caller[part])
            links = self._calls(subset(self.terminals, caller[part]), far)
            margin_db[part] = _together(links, self.target_pct).margin.margin_db
        order = np.lexsort([margin_db, caller])
        callers, first = np.unique(caller[order], return_index=True)
        worst = np.full(len(self.partner), len(pool.names))
        worst[callers] = called[order[first]]
        self.partner = np.append(pool.names, self.scenario.sites[self.subject.fixed_site].name)[worst]
        fixed = self._fixed(self.subject.service_ids[0])
        fixed = replace(fixed, power_w=np.nan_to_num(fixed.power_w, nan=self.terminals.power_w.max(initial=1)))
        return self._far(subset(joined([pool.stations, fixed]), worst))

    def changed(self, own: Mapping[str, Array], far_end: Mapping[str, Array]) -> "Assessment":
        """The same with other equipment at the terminals, or at the far end: new columns of their stations."""
        terminals = replace(self.terminals, **own)
        return Assessment(self.scenario, self.subject.id, terminals, self._partners, self._far_end | dict(far_end))

    def where_served(self, values: Values) -> Array:
        return np.where(self.served, values, np.nan)

    @property
    def target_pct(self) -> float:
        return self.subject.target_pct

    @property
    def coverage(self) -> Array:
        at_edge = reduce(np.logical_or, (link.terminal_beam.outside_km > 0 for link in self.links))
        return np.array(["outside", "edge", "inside"]).take(self.served * (2 - at_edge))

    @property
    def reason(self) -> Array:
        """A key of `REASONS`, or empty where every link exists."""
        names, unserved = np.array(list(REASONS)), np.flatnonzero(~self.served)
        faults = np.any([[fault[unserved] for fault in link.faults] for link in self.links], axis=0)
        reason = np.zeros(len(self.served), names.dtype)
        reason[unserved] = names.take(faults.argmax(axis=0))
        return reason

    @property
    def elevation_deg(self) -> Array:
        return self.where_served(self.links[0].terminal_leg.look.elevation_deg)

    @cached_property
    def circuit(self) -> Circuit:
        return _together(self.links, self.target_pct) if self.subject.is_connection else self.links[0].circuit

    def joint_margin(self, target_pct: float, thresholds_db: Sequence[Values] | None = None) -> Margin:
        """`thresholds_db` stand in for those of the links' own MODCODs."""
        thresholds_db = thresholds_db or self.circuit.thresholds_db
        return replace(self.circuit, target_pct=target_pct, thresholds_db=thresholds_db).margin

    @cached_property
    def margin_db(self) -> Array:
        return self.where_served(self.circuit.margin.margin_db)

    @property
    def on_target(self) -> Array:
        return availability.meets_target(self.margin_db)

    @property
    def outage(self) -> Outage:
        """The share of the year under the promised rate, in all and by the end whose weather causes it."""
        return self.circuit.outage

    @cached_property
    def availability_pct(self) -> Array:
        """The share of the year at the promised rate or better."""
        return self.where_served(availability.availability_pct(self.circuit))

    @cached_property
    def cut_off_outage(self) -> Outage:
        """The share of the year in which it is cut off: adaptive modems may use their most robust mode."""
        if not self.subject.adapts:
            return self.outage
        return replace(self.circuit, thresholds_db=self._thresholds_db(slowest=True)).outage

    @cached_property
    def working_pct(self) -> Array:
        """The share of the year in which it is not cut off."""
        if not self.subject.adapts:
            return self.availability_pct
        return np.maximum(self.cut_off_outage.availability_pct, self.availability_pct)

    def _thresholds_db(self, slowest: bool) -> list[float]:
        """The Es/N0 that each link needs for its promised rate, or to work at all."""
        services = [link.service for link in self.links]
        modes = (each.slowest_mode if slowest else each.mode for each in services)
        return [mode.required_esn0_db(each.allowance_db) for mode, each in zip(modes, services, strict=True)]

    def outage_pct_at(self, extra_db: ArrayLike, slowest: bool = False) -> Array:
        """The share of the year that is lost with `extra_db` taken off every link's signal.

        That is the time under the promised rate or, with `slowest`, the time cut off. It is at least 0.002 %, where the
        rain model ends, and 100 % once a link fails in clear sky. `extra_db` broadcasts against the terminals, so a
        whole curve for one site takes one call.
        """
        thresholds_db = [db + np.asarray(extra_db, dtype=float) for db in self._thresholds_db(slowest)]
        return self.where_served(replace(self.circuit, thresholds_db=thresholds_db).outage.total_pct)

    @property
    def limiting_link(self) -> Array:
        """The index in `links` of the carrier that fails first at the end whose weather takes more of the outage."""
        return self.circuit.limiting_direction

    @property
    def limiting_service(self) -> Array:
        return np.where(self.served, np.array([link.service_id for link in self.links])[self.limiting_link], "")

    @property
    def limiting_leg(self) -> Array:
        """That carrier's leg at that end."""
        return np.where(self.served, self.circuit.limiting_leg, "")

    @property
    def attenuation_db(self) -> Array:
        """On the terminal's own path, at its most faded frequency, exceeded for the whole of the allowed outage."""
        ln_allowed = np.log(100 - self.target_pct)
        return self.where_served(np.max([link.terminal_leg.fades.at(ln_allowed).total_db for link in self.links], 0))


def assess_points(scenario: Scenario, subject_id: str, lat_deg: ArrayLike, lon_deg: ArrayLike) -> Assessment:
    """How a connection fares with the standard terminal at each point, under the climate of the ITU's maps."""
    terminal_id, position = subject_of(scenario, subject_id).terminal, checked_position(lat_deg, lon_deg)
    return Assessment(scenario, subject_id, stations_at([scenario.terminals[terminal_id]], *position))


def assess_sites(scenario: Scenario, subject_id: str, site_ids: Iterable[str] | None = None) -> Assessment:
    """How a connection fares at the scenario's sites, or some of them, each with its own equipment and climate."""
    terminal_id = subject_of(scenario, subject_id).terminal
    return Assessment(scenario, subject_id, scenario_stations(scenario, terminal_id, site_ids))


@dataclass(frozen=True)
class Evaluation:
    """The margin, availability and coverage at some positions, as scalars or arrays shaped like them.

    `coverage` is `inside`, `edge` or `outside`. Outside, the numbers are NaN and `reason` tells why:
    `below_horizon`, `outside_zones`, `fixed_end_below_horizon` or `fixed_end_outside_zones`.
    `limiting_leg` is `uplink` or `downlink`. The atmosphere models are out of range under an `elevation_deg` of 5.
    """

    margin_db: Any
    availability_pct: Any
    coverage: Any
    limiting_leg: Any
    reason: Any
    elevation_deg: Any


def evaluate(scenario: Scenario, service_id: str, lat_deg: ArrayLike, lon_deg: ArrayLike) -> Evaluation:
    """The margin at the target, and the availability, with the standard terminal at each position.

    This is the weather alone: whether the satellite has room depends on all the sites together, as in `margins`.

    Parameters
    ----------
    scenario
        The network.
    service_id
        A connection, such as `"internet"`, or one service, such as `"vsat-forward"`.
    lat_deg, lon_deg
        Numbers or arrays, in degrees, which broadcast. Each position takes the climate of the ITU's maps.

    Returns
    -------
    Evaluation
        `margin_db`, `availability_pct`, `coverage`, `limiting_leg`, `reason` and `elevation_deg`, each shaped like the
        positions. The margin is at least 0 dB exactly where the availability meets the target. Availability tops out
        at 99.998 %, and is 0 if a link fails in clear sky.

    Examples
    --------
    >>> huambo_and_lisbon = {"lat_deg": [-12.78, 38.72], "lon_deg": [15.74, -9.14]}
    >>> linkcore.evaluate(linkcore.load_scenario("angosat"), "internet", **huambo_and_lisbon).coverage.tolist()
    ['inside', 'outside']
    """
    lat, lon = checked_position(lat_deg, lon_deg)
    read = attrgetter("margin_db", "availability_pct", "coverage", "limiting_leg", "reason", "elevation_deg")

    def results(batch: Array) -> tuple[Array, ...]:
        with kept_if_repeated(batch):
            return read(assess_points(scenario, service_id, *batch))

    batches = np.array_split(np.array([lat.ravel(), lon.ravel()]), lat.size // _POINTS_AT_ONCE + 1, axis=1)
    columns = zip(*map(results, batches), strict=True)
    joined_up = ((np.concatenate(parts) if parts[1:] else parts[0]).reshape(lat.shape) for parts in columns)
    return Evaluation(*(column if lat.ndim else column.item() for column in joined_up))
