"""Places by name or by coordinates, and sites added or moved to them."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from linkcore.errors import InputError
from linkcore.geo.cities import cities
from linkcore.geo.territory import border, bundled_rows, province_at
from linkcore.i18n import _, listing
from linkcore.io.formats.coordinates import parse_position
from linkcore.scenario.editing import new_id
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import spelling

_MOST_MATCHES = 12
_CLIMATE = ("hs_km", "r001_mm_h", "rain_zone", "h0_km")


@dataclass(frozen=True)
class Place:
    """A point on the ground, with its province. `name` is empty for bare coordinates."""

    name: str
    lat_deg: float
    lon_deg: float
    province: str


def place_at(territory: Territory, lat_deg: float, lon_deg: float, name: str = "") -> Place:
    """The place at some coordinates, in the province that holds it."""
    return Place(name, lat_deg, lon_deg, province_at(territory, np.array([lat_deg]), np.array([lon_deg]))[0])


def cities_of(territory: Territory) -> list[Place]:
    """The bundled world cities that lie in a territory, largest first."""
    west, south, east, north = border(territory).bounds
    near = [city for city in cities() if south - 1 < city.lat_deg < north + 1 and west - 1 < city.lon_deg < east + 1]
    lat, lon = np.array([(city.lat_deg, city.lon_deg) for city in near]).reshape(-1, 2).T
    # Outlines are coarse, so a country's own list settles which side of a border a city is on.
    code = territory.country if territory.country and len(territory.country) == 2 else None
    return [
        Place(city.name, city.lat_deg, city.lon_deg, province)
        for city, province in zip(near, province_at(territory, lat, lon), strict=True)
        if province and code in (None, city.country)
    ]


def places_of(territory: Territory) -> list[Place]:
    """Those that can be found by name, largest first."""
    return [place for place, _spellings in _gazetteer(territory)]


@lru_cache(maxsize=4)
def _gazetteer(territory: Territory) -> list[tuple[Place, list[str]]]:
    """Places, largest first, each with its spellings: its own name, then any others."""
    if territory.bundled is None:
        return [(place, [spelling(place.name)]) for place in cities_of(territory)]
    rows = bundled_rows(territory, "places.csv")
    lat, lon = (np.array([float(row[column]) for row in rows]) for column in ("lat_deg", "lon_deg"))
    places = map(Place, (row["name"] for row in rows), lat.tolist(), lon.tolist(), province_at(territory, lat, lon))
    spellings = ([spelling(name) for name in (row["name"], *row["other_names"].split("|")) if name] for row in rows)
    return list(zip(places, spellings, strict=True))


def spelled_places(territory: Territory) -> list[tuple[Place, list[str]]]:
    """The same places, each with its spellings: its own name, then any others."""
    return _gazetteer(territory)


def bundled_places(territory: Territory) -> list[Place]:
    """The places that come with a territory, largest first."""
    return [place for place, _spellings in _gazetteer(territory)]


def locate(scenario: Scenario, text: str) -> list[Place]:
    """What some text may mean, the likeliest first: sites and bundled places of that name, or else its coordinates."""
    wanted = spelling(text)
    bundled = {(names[0], place.province): (place, names) for place, names in reversed(_gazetteer(scenario.territory))}
    known = []
    for site in scenario.sites.values():  # a site stands in for the town of its name, under all of its spellings
        _town, names = bundled.get((spelling(site.name), site.province), (None, [spelling(site.name)]))
        known.append((Place(site.name, site.lat_deg, site.lon_deg, site.province), names))
    taken = {(names[0], place.province) for place, names in known}
    known += [
        (place, names) for place, names in _gazetteer(scenario.territory) if (names[0], place.province) not in taken
    ]
    if re.search(r"\d", text) and not any(wanted in names for _place, names in known):
        return [place_at(scenario.territory, *parse_position(text))]
    ranks = [
        (next((rank for rank, fits in enumerate(_ways_to_match(wanted, names)) if fits), None), index)
        for index, (_place, names) in enumerate(known)
    ]
    matches = [known[index][0] for _rank, index in sorted(pair for pair in ranks if pair[0] is not None and wanted)]
    if matches:
        return list(dict.fromkeys(matches))[:_MOST_MATCHES]
    by_spelling = {names[0]: place.name for place, names in known}
    near = [by_spelling[key] for key in difflib.get_close_matches(wanted[:80], by_spelling, n=3, cutoff=0.7)]
    hint = _("Similar names: {names}.").format(names=listing(near)) if near else _("Type its coordinates instead.")
    raise InputError(_("No place is called “{name}”. {hint}").format(name=text[:80], hint=hint))


def _ways_to_match(wanted: str, spellings: list[str]) -> Iterable[bool]:
    return (
        wanted == spellings[0],
        wanted in spellings,
        spellings[0].startswith(wanted),
        len(wanted) > 2 and wanted in spellings[0],
    )


def adding(scenario: Scenario, place: Place, name: str) -> tuple[str, dict[str, Any]]:
    """The id of a new VSAT site, and the edit that adds it."""
    site_id = new_id(name, scenario.sites)
    return site_id, {f"sites.{site_id}": vars(place) | {"name": name}}


def moving(site_id: str, place: Place) -> dict[str, Any]:
    """The edit that moves a site. It takes the place's name if there is one, and leaves its own climate behind."""
    moved = {key: value for key, value in vars(place).items() if value != "" or key == "province"}
    return {f"sites.{site_id}.{key}": value for key, value in (moved | dict.fromkeys(_CLIMATE)).items()}


def provinces_anew(scenario: Scenario, site_ids: Iterable[str]) -> dict[str, Any]:
    """The edit that gives sites the provinces in which they stand."""
    sites = {key: scenario.sites[key] for key in site_ids}
    lat, lon = np.array([(site.lat_deg, site.lon_deg) for site in sites.values()]).reshape(-1, 2).T
    return {
        f"sites.{key}.province": name
        for key, name in zip(sites, province_at(scenario.territory, lat, lon), strict=True)
    }
