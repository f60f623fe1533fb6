"""Sentences on a connection's path and its map, which several studies use."""

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.second_hub import can_switch, stands_outside_beam
from linkcore.network.stations import is_overridden, site_labels
from linkcore.network.subjects import Subject
from linkcore.present import values
from linkcore.present.verdicts import subject_name
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service


def service_path(scenario: Scenario, service: Service) -> str:
    """Such as `Luanda → VSAT · S1A · DVB-S2 8PSK 2/3 · 118.8 Mbit/s`."""
    ends = [scenario.sites[service.fixed_site].name, _(scenario.terminals[service.terminal].title)]
    if service.receive_only:  # its fixed site plays no part
        ends[0] = _(scenario.satellite.name)
    path = " → ".join(ends if service.direction == "forward" else ends[::-1])
    return " · ".join([path, service.transponder, service.modcod, values.amount(service.bit_rate_mbps, "Mbit/s", 1)])


def subject_path(scenario: Scenario, subject: Subject) -> str:
    """The same for a connection, such as `Luanda ↔ VSAT · S1A and S2A`."""
    if len(subject.services) == 1 and not subject.is_mesh:
        return service_path(scenario, subject.services[0])
    terminal = _(scenario.terminals[subject.terminal].title)
    far_end = terminal if subject.is_mesh else scenario.sites[subject.fixed_site].name
    if scenario.outages.second_hub and all(
        can_switch(scenario, service) and not stands_outside_beam(scenario, service) for service in subject.services
    ):
        far_end = _("{hub} and the second gateway").format(hub=far_end)
    return f"{far_end} ↔ {terminal} · {listing(list(dict.fromkeys(own.transponder for own in subject.services)))}"


def counted(count: int, roles: tuple[str, ...] = ()) -> str:
    """Such as `14 VSATs`."""
    if roles == ("vsat",):
        text = ngettext("{count} VSAT", "{count} VSATs", count)
    elif roles == ("minihub",):
        text = ngettext("{count} minihub", "{count} minihubs", count)
    else:
        text = ngettext("{count} site", "{count} sites", count)
    return text.format(count=number(count))


def area_verdict(scenario: Scenario, subject: Subject, share_pct: float) -> str:
    return _("{service} meets {target} over {share} of {territory}, with a {dish} dish.").format(
        service=subject_name(subject),
        target=values.target(subject.target_pct),
        share=values.share(share_pct),
        territory=scenario.territory.name,
        dish=values.amount(scenario.terminals[subject.terminal].dish_m, "m"),
    )


def map_caveats(scenario: Scenario, subject: Subject) -> list[str]:
    """Why a site's own result may differ from the map under it."""
    labels = site_labels(scenario)
    overridden = [key for key, site in scenario.sites.items() if is_overridden(scenario, site)]
    equipped = [key for key, site in scenario.sites.items() if subject.terminal in site.equipment]
    notes = []
    if overridden:
        text = _(
            "The map always uses the ITU's climate. These sites use other climate values, so they differ from "
            "the map: {names}."
        )
        notes.append(text.format(names=listing([labels[key] for key in overridden])))
    if subject.fixed_site in overridden and not subject.is_mesh:
        notes.append(
            _("At the other end of the link, {name} keeps its own climate values.").format(
                name=labels[subject.fixed_site]
            )
        )
    if equipped:
        text = _("The map shows the standard terminal. These sites have their own equipment: {names}.")
        notes.append(text.format(names=listing([labels[key] for key in equipped])))
    return notes
