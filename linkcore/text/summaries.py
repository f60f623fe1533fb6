"""The sentences that lead the pages, computed from the results."""

from collections.abc import Mapping

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.links import REASONS, Link
from linkcore.network.stations import is_overridden, site_labels
from linkcore.network.tables import link_table, planned_by_service
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.text import values


def service_path(scenario: Scenario, service: Service) -> str:
    """Such as `Luanda → VSAT · S1A · DVB-S2 8PSK 2/3 · 118.8 Mbit/s`."""
    ends = [scenario.sites[service.fixed_site].name, _(scenario.terminals[service.terminal].title)]
    path = " → ".join(ends if service.direction == "forward" else ends[::-1])
    return " · ".join([path, service.transponder, service.modcod, values.amount(service.bit_rate_mbps, "Mbit/s", 1)])


def counted(count: int, roles: tuple[str, ...]) -> str:
    """Such as `14 VSATs`."""
    if roles == ("vsat",):
        text = ngettext("{count} VSAT", "{count} VSATs", count)
    elif roles == ("minihub",):
        text = ngettext("{count} minihub", "{count} minihubs", count)
    else:
        text = ngettext("{count} site", "{count} sites", count)
    return text.format(count=number(count))


def weakest_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values("margin_db", na_position="first", kind="stable")


def sites_verdict(table: pd.DataFrame, service: Service) -> str:
    """Whether the sites for which a service is planned meet its target."""
    planned = weakest_first(table[table["planned"]])
    if planned.empty:
        return _("This service is planned for none of the sites.")
    words = {"sites": counted(len(planned), service.serves), "target": values.target(service.target_pct)}
    missing = planned[~(planned["margin_db"] >= 0)]
    weakest = planned.iloc[0]
    if planned["margin_db"].isna().all():
        return _("No site has this service. {reason}").format(reason=_(REASONS[weakest["reason"]]))
    if missing.empty:
        text = ngettext(
            "{name} meets {target}, with {margin} to spare.",
            "All {sites} meet {target}. The tightest is {name}, with {margin} to spare.",
            len(planned),
        )
        return text.format(name=weakest["name"], margin=values.margin(weakest["margin_db"]).lstrip("+"), **words)
    text = ngettext(
        "{count} of {sites} misses {target}: {names}.", "{count} of {sites} miss {target}: {names}.", len(missing)
    )
    return text.format(count=number(len(missing)), names=listing(missing["name"].tolist()), **words)


def area_verdict(scenario: Scenario, service: Service, share_pct: float) -> str:
    return _("{service} meets {target} over {share} of {territory}, with a {dish} dish.").format(
        service=_(service.title),
        target=values.target(service.target_pct),
        share=values.share(share_pct),
        territory=scenario.territory.name,
        dish=values.amount(scenario.terminals[service.terminal].dish_m, "m"),
    )


def services_verdict(scenario: Scenario, margins_db: pd.DataFrame, planned: pd.DataFrame) -> str:
    """Both tables have sites down and services across."""
    missing = planned & ~(margins_db >= 0)
    total, count = int(planned.to_numpy().sum()), int(missing.to_numpy().sum())
    if not count:
        text = ngettext(
            "The {total} planned link meets its target.", "All {total} planned links meet their targets.", total
        )
        return text.format(total=number(total))
    labels = site_labels(scenario)
    names = listing([labels[key] for key in missing.index[missing.any(axis=1)]])
    text = ngettext(
        "{count} of {total} planned links misses its target, at {names}.",
        "{count} of {total} planned links miss their targets, at {names}.",
        count,
    )
    return text.format(count=number(count), total=number(total), names=names)


def targets_verdict(service: Service, margins_db: pd.DataFrame) -> str:
    """The table has the planned sites down and the targets across."""
    if margins_db.empty:
        return _("This service is planned for none of the sites.")
    meeting = (margins_db >= 0).sum()
    sites = counted(len(margins_db), service.serves)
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


def link_verdict(link: Link, name: str) -> str:
    """For a link with one terminal."""
    return row_verdict(link_table(link, [name]).iloc[0])


def row_verdict(row: pd.Series) -> str:
    """For one row of a link table."""
    name, margin_db, available_pct = row["name"], row["margin_db"], row["availability_pct"]
    if row["reason"]:
        return _("{name} has no service. {reason}").format(name=name, reason=_(REASONS[row["reason"]]))
    words = {
        "name": name,
        "target": values.target(row["target_pct"]),
        "margin": values.margin(abs(margin_db)).lstrip("+"),
        "downtime": values.downtime(available_pct),
    }
    if available_pct == 0:
        return _("{name} does not work even in clear sky, and misses {target} by {margin}.").format(**words)
    if margin_db >= 0:
        return _("{name} meets {target} with {margin} to spare, and is down {downtime} a year.").format(**words)
    return _("{name} misses {target} by {margin}, and is down {downtime} a year.").format(**words)


def map_caveats(scenario: Scenario, service: Service) -> list[str]:
    """Why a site's own result may differ from the map under it."""
    labels = site_labels(scenario)
    overridden = [key for key, site in scenario.sites.items() if is_overridden(scenario, site)]
    equipped = [key for key, site in scenario.sites.items() if service.terminal in site.equipment]
    notes = []
    if overridden:
        text = _(
            "The map always uses the ITU climate. These sites have other values, so their results differ: {names}."
        )
        notes.append(text.format(names=listing([labels[key] for key in overridden])))
    if service.fixed_site in overridden:
        notes.append(_("The fixed end, {name}, keeps its own climate.").format(name=labels[service.fixed_site]))
    if equipped:
        text = _("The map shows the standard terminal. These sites have their own equipment: {names}.")
        notes.append(text.format(names=listing([labels[key] for key in equipped])))
    return notes


def other_misses(scenario: Scenario, service_id: str, links: Mapping[str, Link]) -> list[str]:
    """One service on target does not make a working site, so this names where the others miss."""
    names, planned = pd.Series(site_labels(scenario)), planned_by_service(scenario)
    missing = {key: names[planned[key] & ~(link.margin_db >= 0)] for key, link in links.items() if key != service_id}
    found = [f"{_(scenario.services[key].title)} ({listing(at.tolist(), 3)})" for key, at in missing.items() if len(at)]
    return [_("Other services that miss their targets: {services}.").format(services="; ".join(found))] if found else []
