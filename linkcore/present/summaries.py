"""Sentences on a connection's path, its map and its tables of margins."""

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.link.availability import meets_target
from linkcore.network.stations import is_overridden, site_labels
from linkcore.network.subjects import Subject
from linkcore.present import values
from linkcore.present.verdicts import subject_name
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service


def service_path(scenario: Scenario, service: Service) -> str:
    """Such as `Luanda → VSAT · S1A · DVB-S2 8PSK 2/3 · 118.8 Mbit/s`."""
    ends = [scenario.sites[service.fixed_site].name, _(scenario.terminals[service.terminal].title)]
    path = " → ".join(ends if service.direction == "forward" else ends[::-1])
    return " · ".join([path, service.transponder, service.modcod, values.amount(service.bit_rate_mbps, "Mbit/s", 1)])


def subject_path(scenario: Scenario, subject: Subject) -> str:
    """The same for a connection, such as `Luanda ↔ VSAT · S1A and S2A`."""
    if len(subject.services) == 1 and not subject.is_mesh:
        return service_path(scenario, subject.services[0])
    terminal = _(scenario.terminals[subject.terminal].title)
    far_end = terminal if subject.is_mesh else scenario.sites[subject.fixed_site].name
    return f"{far_end} ↔ {terminal} · {listing([service.transponder for service in subject.services])}"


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


def services_verdict(scenario: Scenario, margins_db: pd.DataFrame, planned: pd.DataFrame) -> str:
    """Both tables have sites down and services across."""
    missing = planned & ~meets_target(margins_db)
    total, count = int(planned.to_numpy().sum()), int(missing.to_numpy().sum())
    if not count:
        text = ngettext(
            "On its own, the {total} planned link meets its target.",
            "Taken one at a time, all {total} planned links meet their targets.",
            total,
        )
        return text.format(total=number(total))
    labels = site_labels(scenario)
    names = listing([labels[key] for key in missing.index[missing.any(axis=1)]])
    text = ngettext(
        "Taken one at a time, {count} of {total} planned links misses its target, at {names}.",
        "Taken one at a time, {count} of {total} planned links miss their targets, at {names}.",
        count,
    )
    return text.format(count=number(count), total=number(total), names=names)


def connections_verdict(table: pd.DataFrame) -> str:
    """From the summary of the connections."""
    taken = table[table["planned_sites"] > 0] if len(table) else table
    if taken.empty:
        return _("No site takes any connection.")
    short = taken[taken["connected_sites"] < taken["planned_sites"]]
    if short.empty:
        return _("Every site has all of its connections.")
    each = _("{subject} ({count} of {total})")
    names = [
        each.format(
            subject=_(row.connection),
            count=number(row.planned_sites - row.connected_sites),
            total=number(row.planned_sites),
        )
        for row in short.itertuples()
    ]
    return _("Some sites are not connected: {connections}.").format(connections=listing(names, 3))


def targets_verdict(subject: Subject, margins_db: pd.DataFrame) -> str:
    """The table has the planned sites down and the targets across."""
    if margins_db.empty:
        return _("No site takes {subject}.").format(subject=_(subject.title))
    meeting, sites = meets_target(margins_db).sum(), counted(len(margins_db))
    by_all, short = meeting.index[meeting == len(margins_db)], meeting.index[meeting < len(margins_db)]
    if short.empty:
        return _("Even {target} is met everywhere ({sites}).").format(target=values.target(by_all[-1]), sites=sites)
    rest = _("{target} is met by {count} of {sites}.").format(
        target=values.target(short[0]), count=number(meeting[short[0]]), sites=sites
    )
    return (
        rest
        if by_all.empty
        else _("Every site reaches {target}.").format(target=values.target(by_all[-1])) + " " + rest
    )


def map_caveats(scenario: Scenario, subject: Subject) -> list[str]:
    """Why a site's own result may differ from the map under it."""
    labels = site_labels(scenario)
    overridden = [key for key, site in scenario.sites.items() if is_overridden(scenario, site)]
    equipped = [key for key, site in scenario.sites.items() if subject.terminal in site.equipment]
    notes = []
    if overridden:
        text = _(
            "The map always uses the ITU climate. These sites have other values, so their results differ: {names}."
        )
        notes.append(text.format(names=listing([labels[key] for key in overridden])))
    if subject.fixed_site in overridden and not subject.is_mesh:
        notes.append(_("The fixed end, {name}, keeps its own climate.").format(name=labels[subject.fixed_site]))
    if equipped:
        text = _("The map shows the standard terminal. These sites have their own equipment: {names}.")
        notes.append(text.format(names=listing([labels[key] for key in equipped])))
    return notes
