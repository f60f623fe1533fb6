"""Where a new network stands: its territory, its hub and its first sites."""

import difflib
import re

import numpy as np

from linkcore.errors import InputError
from linkcore.geo.cities import cities, nearest_city
from linkcore.geo.distance import distance_km
from linkcore.geo.grid import quick_step_deg
from linkcore.geo.places import Place, place_at, places_of
from linkcore.geo.territory import border
from linkcore.i18n import _, country_name, listing, number, speaking
from linkcore.io.formats.coordinates import parse_position
from linkcore.link.geometry import look_angles
from linkcore.propagation.total import LOWEST_ELEVATION_DEG
from linkcore.resources import bundled_names
from linkcore.scenario.countries import country_code, country_outlines
from linkcore.scenario.ground import Territory
from linkcore.scenario.names import spelling
from linkcore.scenario.reading import load_scenario

_SITES = 10


def known_country(name: str) -> str:
    try:
        return country_code(name)
    except ValueError as error:
        raise InputError(str(error)) from None


def territory_of(code: str) -> Territory:
    """The country's outline, or its provinces and people if a bundled scenario has them."""
    with speaking("en"):
        english = country_name(code)
    bundled = (load_scenario(name).territory for name in bundled_names())
    plain = Territory(name=country_name(code), country=code, grid_step_deg=quick_step_deg(country_outlines()[code]))
    return next((territory for territory in bundled if territory.name == english), plain)


def hub_place(territory: Territory, text: str) -> Place:
    """From coordinates, or a name: in the territory first, and then abroad. `Tripoli, Lebanon` settles which."""
    name, _comma, country = text.partition(",")
    own = [] if country.strip() else places_of(territory)
    if found := next((place for place in own if spelling(place.name) == spelling(name)), None):
        return found
    named = [city for city in cities() if spelling(city.name) == spelling(name)]
    if not named and re.search(r"\d", text):
        return place_at(territory, *parse_position(text))
    code = known_country(country.strip()) if country.strip() else None
    if city := next((city for city in named if code in (None, city.country)), None):
        return place_at(territory, city.lat_deg, city.lon_deg, city.name)
    near = difflib.get_close_matches(name[:80].title(), [place.name for place in places_of(territory)], cutoff=0.6)
    hint = _("Similar names: {names}.").format(names=listing(near)) if near else ""
    message = _("No bundled city is called “{name}”. Give the hub's latitude and longitude instead. {hint}")
    raise InputError(message.format(name=text[:80], hint=hint).strip())


def _elevation_deg(place: Place, sat_lon_deg: float) -> float:
    return float(look_angles(place.lat_deg, place.lon_deg, sat_lon_deg).elevation_deg)


def check_in_sight(hub: Place, sat_lon_deg: float) -> None:
    if (elevation_deg := _elevation_deg(hub, sat_lon_deg)) < LOWEST_ELEVATION_DEG:
        message = _(
            "From the hub, {name}, a satellite at {slot}° has an elevation of {elevation}°, and a link needs 5°. "
            "Check the slot: west is negative."
        )
        name = hub.name or f"{number(hub.lat_deg, 2)}; {number(hub.lon_deg, 2)}"
        slot, elevation = number(sat_lon_deg, 2, trim=True), number(elevation_deg, 1)
        raise InputError(message.format(name=name, slot=slot, elevation=elevation))


def first_sites(territory: Territory, hub: Place, sat_lon_deg: float) -> list[Place]:
    """The largest cities that see the satellite, far enough from the hub and from each other to be no suburbs."""
    outline = border(territory)
    apart_km, middle = min(0.1 * 111 * np.sqrt(outline.area), 150), outline.representative_point()
    candidates = places_of(territory) or [place_at(territory, round(middle.y, 3), round(middle.x, 3), territory.name)]
    seeing = [place for place in candidates if _elevation_deg(place, sat_lon_deg) >= LOWEST_ELEVATION_DEG]
    if not seeing:
        message = _("No city of {country} sees a satellite at {slot}° at least 5° above the horizon.")
        raise InputError(message.format(country=territory.name, slot=number(sat_lon_deg, 2, trim=True)))
    chosen = [hub]
    for place in seeing:
        lat, lon = np.array([(other.lat_deg, other.lon_deg) for other in chosen]).T
        if len(chosen) <= _SITES and distance_km(place.lat_deg, place.lon_deg, lat, lon).min() > apart_km:
            chosen.append(place)
    return chosen[1:] or seeing[:1]


def utc_offset_hours(hub: Place) -> float:
    return nearest_city(hub.lat_deg, hub.lon_deg).utc_offset_hours
