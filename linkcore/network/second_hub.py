"""The second gateway: where it stands, which services it serves, and its stations."""

from dataclasses import dataclass, replace

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.geo.distance import distance_km
from linkcore.geo.places import places_of
from linkcore.i18n import _
from linkcore.link.geometry import look_angles
from linkcore.link.leg import Stations
from linkcore.network.beams import Quantity, illumination
from linkcore.propagation import climate
from linkcore.scenario.ground import Site
from linkcore.scenario.model import Scenario
from linkcore.scenario.second_hub import hub_id, position_deg, uses_a_hub
from linkcore.scenario.services import Service

_SAME_TOWN_KM = 3.0
_NEAR_TOWN_KM = 40.0


@dataclass(frozen=True)
class SecondHub:
    """The second gateway's position, and its distance from the hub that it stands in for."""

    hub: Site
    lat_deg: float
    lon_deg: float
    apart_km: float


def can_switch(scenario: Scenario, service: Service) -> bool:
    """Whether a service runs through the hub that a second gateway would double."""
    return uses_a_hub(service) and service.fixed_site == hub_id(scenario)


def site_of_second_hub(scenario: Scenario) -> SecondHub | None:
    """Where the second gateway stands, or would if it were switched on. None if no service has a hub."""
    if not (key := hub_id(scenario)):
        return None
    return SecondHub(scenario.sites[key], *position_deg(scenario), scenario.outages.second_hub_km)


def second_hub_of(scenario: Scenario) -> SecondHub | None:
    """The second gateway, if the network has one."""
    return site_of_second_hub(scenario) if scenario.outages.second_hub else None


def nearest_town(scenario: Scenario, lat_deg: float, lon_deg: float) -> tuple[str, bool]:
    """The name of the nearest town, or empty if none is near, and whether the point is in it."""
    towns = places_of(scenario.territory)
    if not towns:
        return "", False
    away_km = distance_km(lat_deg, lon_deg, *np.array([(town.lat_deg, town.lon_deg) for town in towns]).T)
    nearest = int(away_km.argmin())
    return towns[nearest].name if away_km[nearest] <= _NEAR_TOWN_KM else "", bool(away_km[nearest] <= _SAME_TOWN_KM)


def second_hub_name(scenario: Scenario) -> str:
    """Such as "Second gateway (Sumbe)". The name follows the position, so an edit never leaves a wrong one behind."""
    second = site_of_second_hub(scenario)
    town, is_there = nearest_town(scenario, second.lat_deg, second.lon_deg) if second else ("", False)
    if not town:
        return _("Second gateway")
    return (_("Second gateway ({town})") if is_there else _("Second gateway (near {town})")).format(town=town)


def gateway_beam(scenario: Scenario, service: Service) -> tuple[str, Quantity]:
    """The beam between the satellite and a service's hub, and the quantity that gives its level."""
    transponder = scenario.transponders[service.transponder]
    return (
        (transponder.uplink_beam, "gt_dbk")
        if service.direction == "forward"
        else (transponder.downlink_beam, "eirp_dbw")
    )


def in_gateway_beam(scenario: Scenario, service: Service, lat_deg: Values, lon_deg: Values) -> Array:
    """Where a gateway could carry a service. Another spot is wired to other transponders, so it must be the hub's."""
    hub = scenario.sites[service.fixed_site]
    lat, lon = np.append(hub.lat_deg, lat_deg), np.append(hub.lon_deg, lon_deg)
    beam = illumination(scenario, *gateway_beam(scenario, service), lat, lon)
    covered = (beam.status != "outside") & (look_angles(lat, lon, scenario.satellite.lon_deg).elevation_deg > 0)
    return (covered & ((beam.spot == beam.spot[0]) | (beam.spot[0] == "")))[1:]


def stands_outside_beam(scenario: Scenario, service: Service) -> bool:
    """Whether the network has a second gateway that cannot carry this service, because of where it stands."""
    second = second_hub_of(scenario)
    if second is None or not can_switch(scenario, service):
        return False
    return not in_gateway_beam(scenario, service, second.lat_deg, second.lon_deg).item()


def twins_of(hub: Stations, lat_deg: Values, lon_deg: Values) -> Stations:
    """The hub's equipment at other places.

    Where the hub's climate departs from the ITU's maps, theirs departs as far. Otherwise a twin next door would seem
    to gain from a drier map, and heavier rain would fall on one gateway only.
    """
    here, there = (hub.lat_deg, hub.lon_deg), (np.atleast_1d(lat_deg), np.atleast_1d(lon_deg))
    twins = replace(hub, lat_deg=there[0], lon_deg=there[1])
    if np.isnan(np.concatenate([hub.r001_mm_h, hub.h0_km, hub.hs_km])).all():
        return twins
    wetter = hub.r001_mm_h / np.maximum(climate.rain_rate_mm_h(*here), 1e-6)
    return replace(
        twins,
        r001_mm_h=np.minimum(wetter * climate.rain_rate_mm_h(*there), np.maximum(hub.r001_mm_h, 300)),
        h0_km=np.maximum(hub.h0_km + climate.isotherm_km(*there) - climate.isotherm_km(*here), 0),
        hs_km=np.clip(hub.hs_km + climate.altitude_km(*there) - climate.altitude_km(*here), *climate.ALTITUDE_RANGE_KM),
    )
