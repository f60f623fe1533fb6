"""The whole scenario, and the rules that span its parts."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Literal, Self

from pydantic import model_validator

from linkcore.i18n import N_, _, number
from linkcore.scenario.backhaul import Backhaul, Hop
from linkcore.scenario.base import (
    Count,
    Entries,
    Id,
    Name,
    Part,
    Table,
    Text,
    quantity,
    setting,
    table,
    unchecked_copy,
)
from linkcore.scenario.connections import Connection, check_connection
from linkcore.scenario.footprints import Footprint
from linkcore.scenario.ground import Catalogue, Equipment, Region, Site, StudyRain, Terminal, Territory
from linkcore.scenario.names import suggestion
from linkcore.scenario.neighbours import Limits, Neighbour
from linkcore.scenario.outages import Outages
from linkcore.scenario.programme import Candidate, Programme
from linkcore.scenario.quoted import check_quoted_figures
from linkcore.scenario.services import Conditions, Service
from linkcore.scenario.space import Beam, OperatingPoint, Satellite, Spot, Transponder, Zone
from linkcore.scenario.specs import references
from linkcore.scenario.starting_values import StartingValues
from linkcore.scenario.traffic import Traffic
from linkcore.scenario.uploads import MAX_UPLOADS_BYTES, ListChoices, Option, Upload

FORMAT_VERSION = 3
MAX_SITES = 25_000
# The keys that hold what the user has loaded. No link or capacity plan reads them.
LOADED_KEYS = ("site_list", "upload_options", "uploads")


_Reference = tuple[str, Any, str]  # a field's path, the id or ids that it holds, and the table that they must be in


def _references_of(path: str, part: Part) -> Iterator[_Reference]:
    yield from ((path + name, getattr(part, name), target) for name, target in references(type(part)).items())
    for key, own in part.equipment.items() if isinstance(part, Site) else ():
        yield from _references_of(f"{path}equipment.{key}.", own)
        yield f"{path}equipment.{key}", key, "terminals"


@lru_cache(maxsize=64)
def _references_in(name: str, entries: Entries) -> list[_Reference]:
    """The first place at which a table makes each reference. Thousands of sites make only a few."""
    first: dict[tuple[Any, str], _Reference] = {}
    for key, part in entries.items():
        for found in _references_of(f"{name}.{key}.", part):
            first.setdefault(found[1:], found)
    return list(first.values())


@lru_cache(maxsize=4)
def _each_equipped(sites: Entries) -> list[Site]:
    """One site for each set of equipment that occurs."""
    return list({site.equipment: site for site in sites.values()}.values())


@lru_cache(maxsize=1024)
def _fitted(kind: Terminal, own: Equipment) -> Terminal:
    sizes = own.model_dump(exclude={"terminal", "bought_w"}, exclude_none=True)
    return unchecked_copy(kind, **sizes | kind.figures_for(own.dish_m or kind.dish_m))


class Scenario(Part):
    """A satellite network, with its sites and perhaps a programme. `load_scenario` gives one.

    It cannot be changed, but `edit` makes a changed copy. Its public attributes are exactly the keys of its file, and
    each name ends in its unit. Tables such as `terminals` and `sites` are read-only dictionaries, by id. Two scenarios
    with the same values are equal. No method is public.

    Examples
    --------
    >>> scenario = linkcore.load_scenario("angosat")
    >>> scenario.satellite.lon_deg, scenario.terminals["vsat"].dish_m, "internet" in scenario.connections
    (14.5, 1.2, True)
    """

    format_version: Literal[3]
    name: Name = setting(N_("Scenario name"))
    notice: Text = setting(N_("Notice"), N_("Shown on every page and export."), "")
    based_on: Id | None = setting(
        N_("Based on"),
        N_(
            "The scenario supplied with linkcore that this one started from. Values that differ from it are "
            "marked as yours."
        ),
        None,
    )
    based_on_edition: Count | None = quantity(
        N_("Edition that it is based on"),
        1,
        1000,
        N_("Bundled scenarios can change between releases. If you leave this empty, today's edition is used."),
        None,
    )
    default_connection: Id | None = setting(N_("Connection shown first"), default=None, refers_to="connections")
    default_service: Id | None = setting(
        N_("Default service"),
        N_("The service that is shown first by commands and pages that study one direction at a time."),
        None,
        refers_to="services",
    )
    satellite: Satellite
    conditions: Conditions = Conditions()
    territory: Territory = setting(N_("Territory"))
    regions: Table[Region] = table(N_("Regions"))
    beams: Table[Beam] = table(N_("Beams"))
    zones: Table[Zone] = table(N_("Zones"))
    spots: Table[Spot] = table(N_("Spot beams"))
    footprints: Table[Footprint] = table(N_("Footprints"))
    operating_points: Table[OperatingPoint] = table(N_("Operating points"))
    transponders: Table[Transponder] = table(N_("Transponders"))
    terminals: Table[Terminal] = table(N_("Terminal types"))
    services: Table[Service] = table(N_("Services"))
    connections: Table[Connection] = table(N_("Connections"))
    neighbours: Table[Neighbour] = table(N_("Neighbouring satellites"))
    limits: Limits = setting(N_("Limits"), default=Limits())
    traffic: Traffic = Traffic()
    outages: Outages = setting(N_("Outages"), default=Outages())
    backhaul: Backhaul = setting(N_("Backhaul"), default=Backhaul())
    hops: Table[Hop] = table(N_("Microwave hops"))
    catalogue: Catalogue = setting(N_("Catalogue of standard sizes"), default=Catalogue())
    study_rain: Table[StudyRain] = table(N_("The study's rain"))
    programme: Programme = setting(N_("Programme"), default=Programme())
    sites: Table[Site] = table(N_("Sites"))
    candidates: Table[Candidate] = table(N_("Candidates"))
    started_with: StartingValues | None = None
    site_list: ListChoices | None = setting(N_("Corrections and forced sites in the list"), default=None)
    upload_options: Table[Option] = table(N_("How the files are read"))
    uploads: Table[Upload] = table(N_("Files loaded"))

    def __repr__(self) -> str:
        """Short, because a notebook prints it, and every value would fill hundreds of lines."""
        counts = f"{len(self.sites)} sites" + (f", {len(self.candidates)} candidates" if self.candidates else "")
        return f"<Scenario {self.name!r}: {counts}; connections {', '.join(self.connections) or 'none'}>"

    __str__ = __repr__

    def terminal_at(self, terminal_id: str, site: Site | None) -> Terminal:
        """A terminal type as one site has it."""
        own = site.equipment.get(terminal_id) if site else None
        if own is None:
            return self.terminals[terminal_id]
        return _fitted(self.terminals[own.terminal or terminal_id], own)

    def connections_of(self, site: Site) -> tuple[str, ...]:
        """The ids of the connections that a site takes."""
        return self.default_connections(site.role) if site.connections is None else site.connections

    def default_connections(self, role: str) -> tuple[str, ...]:
        return tuple(key for key, connection in self.connections.items() if role in connection.default_for)

    def _references(self) -> Iterator[_Reference]:
        yield from _references_of("", self)
        for name in type(self).model_fields:
            if name not in LOADED_KEYS and isinstance(entries := getattr(self, name), Entries):
                yield from _references_in(name, entries)

    @model_validator(mode="after")
    def _ids_exist(self) -> Self:
        if len(self.sites) > MAX_SITES:
            message = _("A scenario may hold at most {most} sites, not {count}.")
            raise ValueError(message.format(most=number(MAX_SITES), count=number(len(self.sites))))
        for where, value, target in self._references():
            keys = value if isinstance(value, tuple) else (value,)
            for key in keys:
                if key is not None and key not in getattr(self, target):
                    message = _("{where} names “{key}”, which is not in [{table}]. {hint}")
                    hint = suggestion(key, getattr(self, target))
                    raise ValueError(message.format(where=where, key=key, table=target, hint=hint))
                if keys.count(key) > 1:
                    raise ValueError(_("{where} names “{key}” twice.").format(where=where, key=key))
        return self

    @model_validator(mode="after")
    def _uploads_fit(self) -> Self:
        if sum(upload.size_bytes for upload in self.uploads.values()) > MAX_UPLOADS_BYTES:
            message = _("A plan may hold at most {most} MB of files. Remove some, or load smaller ones.")
            raise ValueError(message.format(most=number(MAX_UPLOADS_BYTES / 2**20)))
        return self

    @model_validator(mode="after")
    def _connections_hold_together(self) -> Self:
        for key, connection in self.connections.items():
            check_connection(key, connection, self.services)
        return self

    @model_validator(mode="after")
    def _further_transponders_share_the_beams(self) -> Self:
        for service_id, service in self.services.items():
            first = self.transponders[service.transponder]
            for key in service.further_transponders:
                other = self.transponders[key]
                if (other.uplink_beam, other.downlink_beam) != (first.uplink_beam, first.downlink_beam):
                    message = _(
                        "Service {service} lists {further} as a further transponder, but that one uses different "
                        "beams from the service's own."
                    )
                    raise ValueError(message.format(service=service_id, further=key))
        return self

    @model_validator(mode="after")
    def _spots_are_told_from_zones(self) -> Self:
        if both := sorted(self.spots.keys() & self.zones.keys()):
            raise ValueError(_("“{key}” names both a zone and a spot. Give each its own id.").format(key=both[0]))
        if both := sorted(self.footprints.keys() & {*self.zones, *self.spots}):
            message = _("“{key}” names both a footprint and a zone or spot. Give each its own id.")
            raise ValueError(message.format(key=both[0]))
        return self

    @model_validator(mode="after")
    def _carriers_fit(self) -> Self:
        carried = Counter(service.transponder for service in self.services.values())
        for service_id, service in self.services.items():
            transponder = self.transponders[service.transponder]
            names = {"service": service_id, "transponder": service.transponder}
            if service.occupied_mhz > transponder.bandwidth_mhz + 1e-9:
                message = _("Service {service} occupies {wide} MHz, but transponder {transponder} has only {room} MHz.")
                wide, room = number(service.occupied_mhz, 2, trim=True), number(transponder.bandwidth_mhz, 2, trim=True)
                raise ValueError(message.format(wide=wide, room=room, **names))
            if carried[service.transponder] > 1 and not self.operating_points[transponder.operating_point].shared:
                message = _(
                    "Transponder {transponder} carries several services, so its operating point must be shared. "
                    "Choose one that is marked “Shared by several carriers”."
                )
                raise ValueError(message.format(**names))
        return self

    @model_validator(mode="after")
    def _senders_have_amplifiers(self) -> Self:
        for service_id, service in self.services.items():
            sites = (
                [self.sites[service.fixed_site]]
                if service.direction == "forward"
                else [None, *_each_equipped(self.sites)]  # type: ignore[arg-type]
            )
            for site in sites:
                terminal = self.terminal_at(service.sender, site)
                if terminal.power_w is None and not service.receive_only:
                    message = _(
                        "Service {service} sends from “{terminal}”, which has no amplifier. Give it one, or "
                        "choose another terminal."
                    )
                    raise ValueError(message.format(service=service_id, terminal=_(terminal.title)))
        return self

    @model_validator(mode="after")
    def _quoted_figures_fit(self) -> Self:
        for service_id, service in self.services.items():
            transponder = self.transponders[service.transponder]
            if self.beams[transponder.uplink_beam].base_dbw_m2 is None and not service.receive_only:
                message = _(
                    "Service {service} goes up through beam {beam}, but no saturation flux (SFD) is given for that "
                    "beam. Enter it from the satellite's datasheet."
                )
                raise ValueError(message.format(service=service_id, beam=transponder.uplink_beam))
            sites = self.sites[service.fixed_site], _each_equipped(self.sites)  # type: ignore[arg-type]
            check_quoted_figures(service_id, service, transponder, self.terminals, *sites)
        return self
