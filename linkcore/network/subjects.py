"""What a result is about: a connection, or one service on its own."""

from dataclasses import dataclass
from itertools import compress
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.scenario.services import Service


@dataclass(frozen=True)
class Subject:
    """A connection or a single service. `connection_ids` are the connections through which a site can take it."""

    id: str
    title: str
    is_connection: bool
    service_ids: tuple[str, ...]
    services: tuple[Service, ...]
    connection_ids: tuple[str, ...]

    @property
    def target_pct(self) -> float:
        return max(service.target_pct for service in self.services)

    @property
    def promised_pct(self) -> float:
        """What each year is held to. The target is higher where it allows for bad years, and is otherwise the same."""
        return max(min(service.promised_pct or 100, service.target_pct) for service in self.services)

    @property
    def strictest_id(self) -> str:
        """The service whose target is the connection's."""
        return self.service_ids[[service.target_pct for service in self.services].index(self.target_pct)]

    @property
    def terminal(self) -> str:
        return self.services[0].terminal

    @property
    def fixed_site(self) -> str:
        return self.services[0].fixed_site

    @property
    def is_mesh(self) -> bool:
        """Whether it is judged between two remote sites. A mesh service on its own is measured to its fixed site."""
        return self.is_connection and self.services[0].topology == "mesh"

    @property
    def adapts(self) -> bool:
        """Whether it slows down in rain before it is cut off."""
        return any(service.adapts for service in self.services)

    @property
    def terminal_sends(self) -> bool:
        return any(service.direction == "return" for service in self.services)

    def with_target(self, target_pct: float, promised_pct: float | None = None) -> dict[str, float | None]:
        """The edit that sets its availability target. That is also the new promise, unless a lower one is given."""
        targets = {"target_pct": target_pct, "promised_pct": promised_pct}
        return {f"services.{key}.{name}": pct for key in self.service_ids for name, pct in targets.items()}


def subject_of(scenario: Scenario, subject_id: str) -> Subject:
    """The connection or the service with that id, or an error that suggests one."""
    if not isinstance(scenario, Scenario):
        message = _("scenario must be what load_scenario() returns, not {kind}.")
        raise InputError(message.format(kind=type(scenario).__name__))
    if connection := scenario.connections.get(subject_id):
        services = tuple(scenario.services[key] for key in connection.services)
        return Subject(subject_id, connection.title, True, connection.services, services, (subject_id,))
    if service := scenario.services.get(subject_id):
        holding = tuple(key for key, own in scenario.connections.items() if subject_id in own.services)
        return Subject(subject_id, service.title, False, (subject_id,), (service,), holding)
    hint = suggestion(str(subject_id), subject_ids(scenario))
    raise InputError(_("There is no service or connection “{name}”. {hint}").format(name=subject_id, hint=hint))


def subject_ids(scenario: Scenario) -> list[str]:
    """The ids of the connections, then those of the services."""
    return [*scenario.connections, *scenario.services]


def first_subject_id(scenario: Scenario) -> str:
    """What the dashboard and the briefing open on. Empty if the scenario has no service."""
    return scenario.default_connection or next(iter(scenario.connections), default_service_id(scenario))


def default_service_id(scenario: Scenario) -> str:
    """The service that is meant when none is named. Empty if the scenario has no service."""
    return scenario.default_service or next(iter(scenario.services), "")


@cached(LRUCache(64), key=lambda scenario, wanted: (scenario.sites, scenario.connections, wanted), lock=Lock())
def _takes_any(scenario: Scenario, wanted: frozenset[str]) -> Array:
    return np.array([not wanted.isdisjoint(scenario.connections_of(site)) for site in scenario.sites.values()], bool)


def is_taken(scenario: Scenario, subject_id: str) -> Array:
    """For each site, whether it takes the connection, or one that holds the service. Callers must not modify it."""
    return _takes_any(scenario, frozenset(subject_of(scenario, subject_id).connection_ids))


def planned_ids(scenario: Scenario, subject_id: str) -> list[str]:
    """The ids of the sites that take a connection."""
    return list(compress(scenario.sites, is_taken(scenario, subject_id)))


def shown_sites(planned: Array) -> Array:
    """Which sites a study shows: those that take the connection, or all if none does."""
    return planned | ~planned.any()


def planned_or_all_ids(scenario: Scenario, subject_id: str) -> list[str]:
    """The ids of the sites that take a connection, or of all sites if none does."""
    return list(compress(scenario.sites, shown_sites(is_taken(scenario, subject_id))))


def same_dish_services(scenario: Scenario, subject_id: str) -> list[str]:
    """The other services of a service's connections, such as its opposite direction. A connection has none."""
    subject = subject_of(scenario, subject_id)
    together = (key for held in subject.connection_ids for key in scenario.connections[held].services)
    return [key for key in dict.fromkeys(together) if key not in subject.service_ids]
