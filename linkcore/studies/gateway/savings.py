"""The hours that a second gateway would save: at one place for every site, and at every place for a typical site."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from linkcore.arrays import Array
from linkcore.geo.distance import WGS84, distance_km, straight_km
from linkcore.geo.grid import grid_of
from linkcore.geo.places import places_of
from linkcore.geo.territory import border
from linkcore.link.hub_pair import pair_outage_pct
from linkcore.network.beams import illumination
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.links import Link
from linkcore.network.room.plan import capacity_plan
from linkcore.network.second_hub import can_switch, gateway_beam, in_gateway_beam, twins_of
from linkcore.network.subjects import planned_ids, subject_of
from linkcore.network.tables import planned_table
from linkcore.network.verdict import Tally, tally
from linkcore.propagation.dynamics import hours_a_year
from linkcore.propagation.rain import LEAST_PCT, MOST_PCT
from linkcore.propagation.seasons import seasons_at
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.second_hub import hub_id

NEAR_KM = 110.0

_RINGS_KM = (10, 25, 50, 100)
_KM_A_DEGREE = 111.0
_CELLS_ACROSS = 130
_MOST_TOWNS = 20
_SUBURB_KM = 30.0


def with_one_gateway(scenario: Scenario) -> Scenario:
    """The same network with no second gateway, and no trace of where one stood."""
    return edited(scenario, dict.fromkeys(f"outages.second_hub{key}" for key in ("", "_km", "_bearing_deg")))


@dataclass(frozen=True)
class SavingsMap:
    """The hours saved by a gateway in each cell, as rows of latitude. NaN is outside the beam or the territory."""

    lat_axis_deg: Array
    lon_axis_deg: Array
    saved_hours: Array


@dataclass(frozen=True)
class Ring:
    """A circle around the hub, and the hours that a gateway on it would save."""

    radius_km: float
    saved_hours: float
    lat_deg: Array
    lon_deg: Array


@dataclass(frozen=True)
class Year:
    """One network's year: the hours that the typical site loses to the gateway's rain, its verdicts and its room."""

    gateway_hours: float
    gateway_cut_off_hours: float
    counted: Tally
    room_needed_pct: float


class Savings:
    """What a second gateway could do for one connection of a network that has only one.

    The typical site is the median, by the hours lost to the gateway's rain, of those that take the connection.
    """

    def __init__(self, scenario: Scenario, subject_id: str) -> None:
        self.scenario, self.subject = scenario, subject_of(scenario, subject_id)
        self._site_ids = planned_ids(scenario, subject_id)

    @cached_property
    def sites(self) -> Assessment:
        return assess_sites(self.scenario, self.subject.id, self._site_ids)

    @cached_property
    def _typical_id(self) -> str:
        outage = self.sites.outage
        known = np.flatnonzero(self.sites.served & (outage.total_pct < 100) & (outage.far_end_pct <= MOST_PCT))
        ranked = known[np.argsort(outage.far_end_pct[known], kind="stable")]
        return self._site_ids[ranked[len(ranked) // 2]] if len(ranked) else ""

    @cached_property
    def obstacle(self) -> str:
        """Why there is nothing to save: `no_hub`, `no_sites`, `no_service`, `beyond_model`, `no_loss`, or empty."""
        if not all(can_switch(self.scenario, service) for service in self.subject.services):
            return "no_hub"
        if not self._site_ids:
            return "no_sites"
        if not self.sites.served.any():
            return "no_service"
        if not self._typical_id:
            return "beyond_model"
        return "" if self.alone.gateway_hours > 1.001 * hours_a_year(LEAST_PCT) else "no_loss"

    def year(self, scenario: Scenario) -> Year:
        """For this network with some second gateway, or none."""
        typical = assess_sites(scenario, self.subject.id, [self._typical_id])
        slow, cut_off = (hours_a_year(each.far_end_pct).item() for each in (typical.outage, typical.cut_off_outage))
        counted = tally(planned_table(scenario, self.subject.id))
        return Year(slow, cut_off, counted, capacity_plan(scenario).room_needed_pct(self.subject.id))

    @cached_property
    def alone(self) -> Year:
        return self.year(self.scenario)

    def in_beam(self, lat_deg: Array | float, lon_deg: Array | float) -> Array:
        """Where a gateway could carry every direction of the connection."""
        return np.all([in_gateway_beam(self.scenario, each, lat_deg, lon_deg) for each in self.subject.services], 0)

    def weaker_db(self, lat_deg: float, lon_deg: float) -> float:
        """How much more weakly the satellite hears a place than the hub. Zero if the hub sends nothing."""
        hub, weaker_db = self.scenario.sites[hub_id(self.scenario)], [0.0]
        places = np.array([hub.lat_deg, lat_deg]), np.array([hub.lon_deg, lon_deg])
        for service in (each for each in self.subject.services if each.direction == "forward"):
            at_hub_db, there_db = illumination(self.scenario, *gateway_beam(self.scenario, service), *places).level_db
            weaker_db.append(at_hub_db - there_db)
        return max(weaker_db)

    def saved_hours(self, lat_deg: Array, lon_deg: Array) -> Array:
        """What the typical site would gain from a gateway at each of some places in the beam."""
        typical, left_pct = assess_sites(self.scenario, self.subject.id, [self._typical_id]), []
        hub = self.scenario.sites[hub_id(self.scenario)]
        apart_km = distance_km(hub.lat_deg, hub.lon_deg, lat_deg, lon_deg)
        raining_pct = seasons_at(hub.lat_deg, hub.lon_deg), seasons_at(lat_deg, lon_deg)
        here_pct, there_pct = (each.yearly_raining_pct for each in raining_pct)
        for link in typical.links:
            twin = Link(self.scenario, link.service_id, link.terminals, twins_of(link.fixed, lat_deg, lon_deg))
            first_pct, second_pct = (each.circuit.outage.far_end_pct for each in (link, twin))
            left_pct.append(pair_outage_pct(first_pct, second_pct, (here_pct, there_pct), apart_km))
        return np.maximum(self.alone.gateway_hours - hours_a_year(np.max(left_pct, axis=0)), 0)

    @cached_property
    def map(self) -> SavingsMap | None:
        """Over the part of the territory that the gateway beam covers; None if it covers none."""
        grid = grid_of(self.scenario.territory)
        if not (covered := self.in_beam(grid.lat_deg, grid.lon_deg)).any():
            return None
        spans = [
            (own[covered].min() - grid.step_deg, own[covered].max() + grid.step_deg)
            for own in (grid.lat_deg, grid.lon_deg)
        ]
        return self._map_within(spans)

    @cached_property
    def near_map(self) -> SavingsMap | None:
        """Around the hub, where the saving grows with distance; None if no gateway could stand there.

        It reaches past `NEAR_KM` to fill a wide panel, so that its edge is not taken for the beam's.
        """
        hub, reach_deg = self.scenario.sites[hub_id(self.scenario)], 1.15 * NEAR_KM / _KM_A_DEGREE
        across_deg = 1.4 * reach_deg / np.cos(np.radians(min(abs(hub.lat_deg), 70)))
        field = self._map_within(
            [(hub.lat_deg - reach_deg, hub.lat_deg + reach_deg), (hub.lon_deg - across_deg, hub.lon_deg + across_deg)]
        )
        return None if np.isnan(field.saved_hours).all() else field

    @cached_property
    def rings(self) -> list[Ring]:
        """For each of `_RINGS_KM` at which a gateway could stand: what the median place at that distance saves."""
        hub, rings = self.scenario.sites[hub_id(self.scenario)], []
        bearings_deg, home = np.linspace(0, 360, 73), border(self.scenario.territory)
        for radius_km in _RINGS_KM:
            ones = np.ones_like(bearings_deg)
            lon_deg, lat_deg, _back = WGS84.fwd(
                hub.lon_deg * ones, hub.lat_deg * ones, bearings_deg, 1000 * radius_km * ones
            )
            if (usable := shapely.contains_xy(home, lon_deg, lat_deg) & self.in_beam(lat_deg, lon_deg)).any():
                saved_hours = float(np.median(self.saved_hours(lat_deg[usable], lon_deg[usable])))
                rings.append(Ring(radius_km, saved_hours, lat_deg, lon_deg))
        return rings

    def _map_within(self, spans: list[tuple[float, float]]) -> SavingsMap:
        """`spans` has the least and the greatest latitude, and then longitude."""
        step_deg = max(high - low for low, high in spans) / _CELLS_ACROSS
        lat_axis, lon_axis = (np.arange(low, high + step_deg, step_deg) for low, high in spans)
        lat_deg, lon_deg = np.meshgrid(lat_axis, lon_axis, indexing="ij")
        # The sea is drawn over the cells, so they must reach a little past the coast.
        shown = shapely.contains_xy(border(self.scenario.territory).buffer(step_deg, quad_segs=1), lon_deg, lat_deg)
        shown &= (np.abs(lat_deg) <= 90) & (np.abs(lon_deg) <= 180)
        shown[shown] = self.in_beam(lat_deg[shown], lon_deg[shown])
        saved_hours = np.full(shown.shape, np.nan)
        if shown.any():
            saved_hours[shown] = self.saved_hours(lat_deg[shown], lon_deg[shown])
        return SavingsMap(lat_axis, lon_axis, saved_hours)

    @cached_property
    def every_town(self) -> pd.DataFrame:
        """Those in the beam, largest first."""
        columns = ["name", "province", "lat_deg", "lon_deg"]
        towns = pd.DataFrame(map(vars, places_of(self.scenario.territory)), columns=columns)
        return towns[self.in_beam(*_positions(towns))]

    @cached_property
    def towns(self) -> pd.DataFrame:
        """The largest towns in the beam, largest first, each with its distance from the hub and the hours saved."""
        towns = _without_suburbs(self.every_town)
        hub, (lat_deg, lon_deg) = self.scenario.sites[hub_id(self.scenario)], _positions(towns)
        return towns.assign(
            from_hub_km=distance_km(hub.lat_deg, hub.lon_deg, lat_deg, lon_deg) if len(towns) else [],
            saved_hours=self.saved_hours(lat_deg, lon_deg) if len(towns) else [],
        )


def _without_suburbs(towns: pd.DataFrame) -> pd.DataFrame:
    """The first towns that are not beside an earlier one. Otherwise the capital's districts would fill the list."""
    (lat_deg, lon_deg), kept = _positions(towns), list[int]()
    for row in range(len(towns)):
        if len(kept) == _MOST_TOWNS:
            break
        if (straight_km(lat_deg[row], lon_deg[row], lat_deg[kept], lon_deg[kept]) > _SUBURB_KM).all():
            kept.append(row)
    return towns.iloc[kept].reset_index(drop=True)


def _positions(places: pd.DataFrame) -> tuple[Array, Array]:
    return places["lat_deg"].to_numpy(dtype=float), places["lon_deg"].to_numpy(dtype=float)
