"""Places that a hop might join."""

import numpy as np

from linkcore.geo.distance import distance_km
from linkcore.geo.places import Place
from linkcore.geo.territory import bundled_rows
from linkcore.network.stations import site_labels
from linkcore.scenario.model import Scenario

_MOST_HUBS = 20
_USUAL_HOP_KM = 25.0


def hop_ends(scenario: Scenario) -> tuple[dict[str, Place], str | None, str | None]:
    """The sites, then the bundled towns near a hub or minihub; and the keys of a usual hop to show first."""
    labels = site_labels(scenario)
    places = {
        key: Place(labels[key], site.lat_deg, site.lon_deg, site.province) for key, site in scenario.sites.items()
    }
    hubs = [key for key, site in scenario.sites.items() if site.role != "vsat"][:_MOST_HUBS]
    if not hubs:
        return places, None, None
    rows, named = bundled_rows(scenario.territory, "places.csv"), {site.name for site in scenario.sites.values()}
    towns = [Place(row["name"], float(row["lat_deg"]), float(row["lon_deg"]), "") for row in rows]
    every = places | {f"town {town.name} {town.lat_deg}": town for town in towns if town.name not in named}
    lat, lon = np.array([(place.lat_deg, place.lon_deg) for place in every.values()]).T
    hub_lat, hub_lon = np.array([(places[key].lat_deg, places[key].lon_deg) for key in hubs]).T
    apart_km = distance_km(lat[:, None], lon[:, None], hub_lat, hub_lon)
    near = dict(zip(every, apart_km.min(axis=1) <= scenario.backhaul.search_km, strict=True))
    places |= {key: every[key] for key in sorted(every) if near[key]}
    # A minihub comes before the hub, because it is villages that need hops.
    cost_km = np.abs(apart_km - _USUAL_HOP_KM) + [_USUAL_HOP_KM * (scenario.sites[key].role == "hub") for key in hubs]
    cost_km[[key not in places or key in hubs for key in every]] = np.inf
    start, end = np.unravel_index(cost_km.argmin(), cost_km.shape)
    return places, list(every)[start] if np.isfinite(cost_km.min()) else None, hubs[end]
