"""Where the second gateway stands. A scenario holds that as a distance and a bearing from the hub."""

from pyproj import Geod

from linkcore.scenario.ground import Site
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service

_EARTH = Geod(ellps="WGS84")
_DISTANCE, _BEARING = "outages.second_hub_km", "outages.second_hub_bearing_deg"


def uses_a_hub(service: Service) -> bool:
    """Calls between sites pass through no hub, and a receive-only carrier is sent by someone else."""
    return service.topology == "star" and not service.receive_only


def hub_id(scenario: Scenario) -> str:
    """The site that the second gateway doubles: the hub of the first connection that has one. Empty if none has."""
    first = scenario.connections.get(scenario.default_connection or next(iter(scenario.connections), ""))
    leading_ids = first.services if first else filter(None, [scenario.default_service])
    services = (scenario.services[key] for key in (*leading_ids, *scenario.services))
    return next((service.fixed_site for service in services if uses_a_hub(service)), "")


def position_deg(scenario: Scenario) -> tuple[float, float]:
    """Its latitude and longitude, whether or not it is switched on. The scenario must have a hub."""
    hub, plan = scenario.sites[hub_id(scenario)], scenario.outages
    lon_deg, lat_deg, _back = _EARTH.fwd(
        hub.lon_deg, hub.lat_deg, plan.second_hub_bearing_deg, plan.second_hub_km * 1e3
    )
    return lat_deg, lon_deg


def _seen_from(hub: Site, lat_deg: float, lon_deg: float) -> dict[str, float]:
    bearing_deg, _back, metres = _EARTH.inv(hub.lon_deg, hub.lat_deg, lon_deg, lat_deg)
    return {_DISTANCE: min(round(metres / 1000, 3), 20_000.0), _BEARING: round(bearing_deg % 360, 4)}


def placing(scenario: Scenario, lat_deg: float, lon_deg: float) -> dict[str, float | bool]:
    """The edit that builds the second gateway at a place, to within a few metres."""
    return {"outages.second_hub": True, **_seen_from(scenario.sites[hub_id(scenario)], lat_deg, lon_deg)}


def keeping_in_place(before: Scenario, after: Scenario) -> dict[str, float]:
    """If an edit has moved the hub, and not the second gateway: the edit that keeps the second where it stood."""
    was, now = (
        (plan.second_hub, plan.second_hub_km, plan.second_hub_bearing_deg) for plan in (before.outages, after.outages)
    )
    if not before.outages.second_hub or was != now:
        return {}
    old_hub, new_hub = (scenario.sites.get(hub_id(scenario)) for scenario in (before, after))
    if not (old_hub and new_hub) or (old_hub.lat_deg, old_hub.lon_deg) == (new_hub.lat_deg, new_hub.lon_deg):
        return {}
    return _seen_from(new_hub, *position_deg(before))
