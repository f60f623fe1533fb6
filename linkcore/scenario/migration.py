"""Scenarios saved in format 1, brought up to the present format with every service's result unchanged."""

import copy
import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any
from weakref import WeakKeyDictionary

from linkcore.i18n import N_
from linkcore.link.radio import band_of
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.fields import leaves
from linkcore.scenario.model import FORMAT_VERSION, Scenario
from linkcore.scenario.outages import LATER_DEFAULTS
from linkcore.scenario.services import Service
from linkcore.scenario.space import HIGHEST_LEVELS
from linkcore.scenario.validation import validated

_INTERNET = "internet"
_TRUNKS = {
    "C": N_("Regional trunk, C band"),
    "X": N_("Regional trunk, X band"),
    "Ku": N_("Regional trunk, Ku band"),
    "Ka": N_("Regional trunk, Ka band"),
}
_BY_TOPOLOGY = {"mesh": ("telephony", N_("Telephony")), "broadcast": ("television", N_("Television"))}
# The values that opening a file had to correct. Its fingerprint in format 1 was taken with them.
_AS_SAVED: WeakKeyDictionary[Scenario, dict[str, float]] = WeakKeyDictionary()
# Every key that format 1 did not have.
_NEWER_KEY = re.compile(
    r"based_on_edition|default_connection|territory\.census_year|connections\..*"
    r"|services\.[^.]+\.further_transponders|sites\.[^.]+\.(connections|status)|programme\..*|footprints\..*"
    r"|site_list\..*|upload_options\..*|uploads\..*"
)


def _pairs(services: Mapping[str, Service]) -> Iterator[tuple[str, ...]]:
    """Star services in forward and return pairs. One that is left over pairs with the first that suits it."""
    paired: set[str] = set()
    for key, service in services.items():
        opposite = [
            name
            for name, other in services.items()
            if service.topology == other.topology == "star"
            and other.direction != service.direction
            and (other.terminal, other.fixed_site) == (service.terminal, service.fixed_site)
            and (set(other.serves) & set(service.serves) or other.serves == service.serves)
        ]
        if key not in paired:
            pair = (key, *sorted(opposite, key=paired.__contains__)[:1])
            paired.update(pair)
            yield tuple(sorted(pair, key=lambda name: services[name].direction))


def _roles_by_group(services: Mapping[str, Service]) -> dict[tuple[str, ...], set[str]]:
    """The services of each connection, and the roles that had them all."""
    groups = {keys: set.intersection(*(set[str](services[key].serves) for key in keys)) for keys in _pairs(services)}
    for key, service in services.items():  # a role that had one direction only keeps just that
        if left := set[str](service.serves).difference(*(roles for keys, roles in groups.items() if key in keys)):
            groups[key,] = left
    return groups


def _named(scenario: Scenario, keys: tuple[str, ...], roles: set[str], has_internet: bool) -> tuple[str, str]:
    """A connection's id and title."""
    service = scenario.services[keys[0]]
    if service.topology in _BY_TOPOLOGY:
        return _BY_TOPOLOGY[service.topology]
    if len(keys) == 2 and "vsat" in roles and not has_internet:
        return _INTERNET, N_("Internet")
    if len(keys) == 2 and roles == {"minihub"}:
        band = band_of(scenario.transponders[service.transponder].downlink_mhz, "downlink")
        return f"trunk-{band}", _TRUNKS[band]
    return f"{keys[0][:36]}-connection", service.title


def _connections(scenario: Scenario) -> dict[str, Any]:
    """The edit that groups the services into connections, and gives each site those that it had."""
    connections: dict[str, Any] = {}
    by_role, internet_id = defaultdict(list), None
    for keys, roles in _roles_by_group(scenario.services).items():
        stem, title = _named(scenario, keys, roles, internet_id is not None)
        key = new_id(stem, {*connections, *scenario.services})
        internet_id = key if stem == _INTERNET else internet_id
        # A site that is added from now on takes Internet or the trunks, and no telephony or television.
        default = roles if key == internet_id or title in _TRUNKS.values() else ()
        connections[key] = {"title": title, "services": keys, "default_for": sorted(default)}
        for role in roles:
            by_role[role].append(key)
    shown = (key for key, own in connections.items() if scenario.default_service in own["services"])
    return {
        "connections": connections,
        "default_connection": internet_id or next(shown, None),
        **{f"sites.{key}.connections": by_role[site.role] for key, site in scenario.sites.items()},
    }


def _highest_levels_raised(zones: Any) -> tuple[Any, dict[str, float]]:
    """Format 1 let a zone's highest level lie under its guaranteed one, and then computed with the guaranteed one.

    Gives the zones with such a level raised to match, and what it was, by its path.
    """
    zones, before = copy.deepcopy(zones), {}
    for key, zone in zones.items() if isinstance(zones, dict) else ():
        for name, highest in HIGHEST_LEVELS.items() if isinstance(zone, dict) else ():
            if {type(zone.get(name)), type(zone.get(highest))} <= {int, float} and zone[name] > zone[highest]:
                before[f"zones.{key}.{highest}"], zone[highest] = float(zone[highest]), zone[name]
    return zones, before


def from_format_1(content: Mapping[str, Any]) -> Scenario:
    """The scenario that the content of a format-1 file describes.

    The census and the source marks stay those of the bundled data as it was when the file was saved.
    """
    zones, lower_highest = _highest_levels_raised(content.get("zones", {}))
    scenario = validated({**content, "zones": zones, "format_version": FORMAT_VERSION})
    if scenario.connections:  # typed into an older file
        changes: dict[str, Any] = {}
    else:
        changes = _connections(scenario)
    if scenario.based_on and scenario.based_on_edition is None:
        changes["based_on_edition"] = 1
    if scenario.territory.bundled and scenario.territory.census_year is None:
        changes["territory.census_year"] = 2014
    scenario = edited(scenario, changes)
    if lower_highest:
        _AS_SAVED[scenario] = lower_highest
    return scenario


def format_1_fingerprint(scenario: Scenario) -> str:
    """The fingerprint that a scenario had in format 1, under which a browser may still keep work on it."""
    then = {path: value for path, value in leaves(scenario) if not _NEWER_KEY.fullmatch(path)} | {"format_version": 1}
    then = {path: value for path, value in then.items() if (path, value) not in LATER_DEFAULTS}
    then |= _AS_SAVED.get(scenario, {})
    return hashlib.sha256(repr(list(then.items())).encode()).hexdigest()[:8]
