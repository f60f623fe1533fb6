"""The steps that tell how things stand: the network, its people, its reliability and its rain."""

import math

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.figures import style
from linkcore.figures.story_bars import PALE, Bars, Series
from linkcore.figures.story_maps import Bands, downtime_map, overview_map
from linkcore.i18n import _, listing, month_name, ngettext, number
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.cautions import CAUTIONS, caution_sentences, cautions
from linkcore.network.links import link_at_sites
from linkcore.network.provinces import national
from linkcore.network.rain_outages import monthly_outage
from linkcore.network.tables import planned_by_service
from linkcore.propagation.dynamics import hours_a_year
from linkcore.report.findings import Findings, Step
from linkcore.text import briefing, coverage, summaries, values
from linkcore.text.outage_summaries import months_verdict

_MOST_PROVINCES = 21
_MOST_SITES = 18


def hours_down(available_pct: Array) -> list[float]:
    """For a bar. No service is the whole year, and an outage beyond the rain model is drawn at the model's end."""
    known_pct = np.nan_to_num(np.asarray(available_pct, dtype=float))
    return hours_a_year(100 - np.where(known_pct > 0, np.maximum(known_pct, LOWEST_SHOWN_PCT), 0)).tolist()


def network(found: Findings) -> Step:
    scenario, sites = found.scenario, found.sites
    margins_db = pd.DataFrame({key: found.link(key).margin_db for key in scenario.services}, index=sites.index)
    planned, roles = planned_by_service(scenario), sites["role"].value_counts()
    labels = {
        "hub": ngettext("Hub: the main station", "Hubs: the main stations", roles.get("hub", 0)),
        "minihub": ngettext("Minihub: a regional station", "Minihubs: regional stations", roles.get("minihub", 0)),
        "vsat": ngettext("VSAT: a small dish", "VSATs: small dishes", roles.get("vsat", 0)),
    }
    warning = ""
    if margins_db.isna().all(axis=None):
        warning = briefing.no_service(sites)
    elif (planned & ~(margins_db >= 0)).any(axis=None):
        warning = summaries.services_verdict(scenario, margins_db, planned)
    services = listing([_(service.title) for service in scenario.services.values()], 9)
    return Step(
        briefing.network_headline(scenario),
        overview_map(scenario, sites),
        sites[["name", "role", "province", "lat_deg", "lon_deg"]],
        [(number(roles[role]), label) for role, label in labels.items() if role in roles],
        [_("Services: {services}.").format(services=services)],
        warning,
    )


def covered(found: Findings) -> Step:
    scenario, table, totals = found.scenario, found.provinces, national(found.provinces)
    figures = [(values.share(totals["covered_pct"]), _("Area that the signal reaches"))]
    if totals["population"] > 0:
        size, title = "population", _("People by province, and the share with reliable service")
        rest = max(totals["population"] - totals["on_target_people"], 0)
        figures.append((coverage.people(totals["on_target_people"]), _("People where service is reliable")))
        figures.append((coverage.people(rest), _("People where it is not")))
    else:
        size, title = "area_km2", _("Area by province, and the share with reliable service")
    shown = table.assign(share=table["on_target_pct"].round(6)).sort_values(["share", size], ascending=[True, False])
    shown = shown.head(_MOST_PROVINCES)
    served, labels = shown[size] * shown["share"] / 100, [values.share(pct) for pct in shown["on_target_pct"]]
    series = [
        Series(_("With reliable service"), style.GOOD, served.tolist()),
        Series(_("Without it"), style.BAD, (shown[size] - served).tolist(), labels),
    ]
    counted = _("People are an estimate, as if they lived evenly across each province ({source}).")
    source = _(scenario.territory.population_source) or _("source not given")
    notes = [briefing.reliable_means(found.service), counted.format(source=source) if size == "population" else ""]
    if len(shown) < len(table):
        notes.append(_("The chart shows the {count} weakest.").format(count=number(len(shown))))
    return Step(
        briefing.covered_headline(scenario, found.service, totals),
        Bars(title, shown["province"].tolist(), series, mode="stack"),
        table,
        figures,
        notes,
        found.people_warning,
    )


def reliable(found: Findings) -> Step:
    scenario, field, service = found.scenario, found.field, found.service
    available_pct = field.link.availability_pct
    figures = [(values.downtime(service.target_pct), _("Down a year that the target allows"))]
    if field.link.served.any():
        figures.append((values.downtime(np.nanmax(available_pct)), _("In the best place")))
        figures.append((values.downtime(np.nanmin(available_pct)), _("In the worst place that has a signal")))
    key = _("With a {dish} dish. Blue meets the target of {target}, and red misses it.").format(
        dish=values.amount(scenario.terminals[service.terminal].dish_m, "m"), target=values.target(service.target_pct)
    )
    cells = {"lat_deg": field.grid.lat_deg, "lon_deg": field.grid.lon_deg, "availability_pct": available_pct}
    low = [_(CAUTIONS["low_elevation"])] if cautions(field.link)["low_elevation"].any() else []
    return Step(
        briefing.reliable_headline(scenario, service, field.meeting_pct),
        downtime_map(field, found.sites),
        pd.DataFrame(cells),
        figures,
        [key, *summaries.map_caveats(scenario, service), *low],
        found.area_warning,
    )


def site_bars(found: Findings) -> Bars:
    """A bar a site, or for a long list a count of the sites in each band of the map."""
    sites, target_pct = found.ranked, found.service.target_pct
    meets = (sites["margin_db"] >= 0).tolist()
    if len(sites) > _MOST_SITES:
        bands = Bands.around(target_pct)
        counts = np.bincount(bands.of(sites["availability_pct"].to_numpy()), minlength=len(bands.labels))
        title, names = _("Number of sites, by time down a year"), [*bands.labels, _("No service")][: len(counts)]
        lengths, labels = counts.tolist(), [number(count) for count in counts]
        kinds = ["meets" if band <= bands.of(np.array([target_pct]))[0] else "misses" for band in range(len(counts))]
    else:
        available_pct = np.array([target_pct, *sites["availability_pct"]])
        title, names = _("Hours down in an average year"), [_("Allowed"), *sites["name"]]
        lengths, labels = hours_down(available_pct), [briefing.time_down(pct) for pct in available_pct]
        kinds = ["allowed", *("meets" if met else "misses" for met in meets)]
    looks = {
        "allowed": (_("Allowed by the target"), style.INK),
        "misses": (_("Misses the target"), style.BAD),
        "meets": (_("Meets the target"), style.GOOD),
    }
    series = [Series(*look, lengths, labels).only(own == kind for own in kinds) for kind, look in looks.items()]
    return Bars(title, names, series)


def sites(found: Findings) -> Step:
    table, weakest = found.ranked, found.ranked.iloc[0]
    figures = [
        (briefing.out_of(int((table["margin_db"] >= 0).sum()), len(table)), _("Sites on target")),
        (briefing.time_down(weakest["availability_pct"]), _("Down a year at {name}").format(name=weakest["name"])),
    ]
    link = link_at_sites(found.scenario, found.service_id, table.index)
    unplanned = "" if table["planned"].any() else _("This service is planned for none of the sites.")
    return Step(
        briefing.sites_headline(table, found.service, found.partner_misses),
        site_bars(found),
        table,
        figures,
        [
            _("Only weather is counted, not failures of power or equipment."),
            *caution_sentences(link, table["name"].tolist())[:2],
        ],
        unplanned or found.site_warning,
    )


def rain(found: Findings) -> Step:
    modelled = found.ranked["availability_pct"] >= LOWEST_SHOWN_PCT
    table = found.ranked[modelled] if modelled.any() else found.ranked
    name, available_pct = table["name"].iloc[0], table["availability_pct"].iloc[0]
    link = link_at_sites(found.scenario, found.service_id, table.index[:1])
    months = monthly_outage(link)
    if LOWEST_SHOWN_PCT <= available_pct < BEST_PCT - 1e-9:
        headline, amounts = briefing.rain_headline(name, months, available_pct), months["month_outage_hours"]
        title, labels = _("Hours down in each month at {name}"), [values.hours(hours) for hours in amounts]
        label = _("Of the time down falls in {months}")
    else:  # nothing to share out, so the rain itself is shown
        headline, amounts = months_verdict(link, months, name), months["month_rainfall_mm"]
        title, labels = _("Rainfall in each month at {name} (mm)"), [number(depth) for depth in amounts]
        label = _("Of the rain falls in {months}")
    worst = months.index.isin(amounts.nlargest(3).index)
    share_pct = 100 * amounts[worst].sum() / amounts.sum() if amounts.sum() else math.nan
    worst_names = listing([month_name(month) for month in months["month"][worst]])
    figures = [(values.amount(share_pct, "%", 0), label.format(months=worst_names))]
    figures += [
        (briefing.time_down(row.availability_pct), _("Down a year at {name}").format(name=row.name))
        for row in found.ranked[modelled].iloc[1:3].itertuples()
    ]
    series = [
        Series(_("The three worst months"), style.GOOD, amounts.tolist(), labels).only(worst),
        Series(_("Other months"), PALE, amounts.tolist(), labels).only(~worst),
    ]
    names = [month_name(month, short=True) for month in months["month"]]
    left_out = found.ranked["name"][~modelled].tolist() if modelled.any() else []
    return Step(
        headline,
        Bars(title.format(name=style.shortened(name)), names, series, upright=True),
        months,
        figures,
        [_("An estimate for an average year, for {service}.").format(service=_(found.service.title))],
        " ".join(filter(None, [briefing.beyond_rain_warning(left_out), found.site_warning])),
    )
