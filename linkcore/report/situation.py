"""The steps that tell how things stand: the network, its people, its reliability and its rain."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.i18n import N_, _, listing, month_name, ngettext, number
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.cautions import CAUTIONS, cautions
from linkcore.network.connections import assess_sites
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.network.service_map import ServiceMap
from linkcore.network.subjects import Subject, is_taken
from linkcore.network.tables import gateway_rain_count
from linkcore.network.verdict import tally
from linkcore.present import style, summaries, values, verdicts
from linkcore.propagation.dynamics import hours_a_year
from linkcore.report import words as briefing
from linkcore.report.bars import PALE, Bars, Series
from linkcore.report.findings import Findings, Step
from linkcore.report.maps import downtime_map, overview_map
from linkcore.studies.coverage import words as coverage
from linkcore.studies.coverage.provinces import national
from linkcore.studies.outages.rain import monthly_outage
from linkcore.studies.outages.words import months_verdict
from linkcore.studies.whatif.words.leading import Leading, downtime_figure

_MOST_PROVINCES = 21
_MOST_SITES = 18
_MOST_CONNECTIONS = 8
_OBSTACLES = {
    "no_coverage": N_("Outside coverage"),
    "weather": N_("Too many hours lost to rain"),
    "no_room": N_("No room on the satellite"),
    "equipment": N_("Cannot send"),
    "far_end": N_("Far end not connected"),
}


def hours_down(available_pct: Array) -> list[float]:
    """For a bar. No service is the whole year, and an outage beyond the rain model is drawn at the model's end."""
    known_pct = np.nan_to_num(np.asarray(available_pct, dtype=float))
    return hours_a_year(100 - np.where(known_pct > 0, np.maximum(known_pct, LOWEST_SHOWN_PCT), 0)).tolist()


def network(found: Findings) -> Step:
    """The sites, and what they take."""
    scenario, sites = found.scenario, found.sites
    roles = sites["role"].value_counts()
    labels = {
        "hub": ngettext("Hub: the main station", "Hubs: the main stations", roles.get("hub", 0)),
        "minihub": ngettext("Minihub: a regional station", "Minihubs: regional stations", roles.get("minihub", 0)),
        "vsat": ngettext("Site with a small dish (VSAT)", "Sites with a small dish (VSAT)", roles.get("vsat", 0)),
    }
    takers = {key: int(is_taken(scenario, key).sum()) for key in scenario.connections}
    taken = [f"{_(scenario.connections[key].title)}: {summaries.counted(n)}." for key, n in takers.items() if n]
    return Step(
        briefing.network_headline(scenario),
        overview_map(scenario, sites),
        sites[["name", "role", "province", "lat_deg", "lon_deg"]],
        [(number(roles[role]), label) for role, label in labels.items() if role in roles],
        taken[:_MOST_CONNECTIONS],
    )


def covered(found: Findings) -> Step:
    """Where a dish would be reliable, by province."""
    scenario, table, totals = found.scenario, found.provinces, national(found.provinces)
    figures = [(values.share(totals["covered_pct"]), _("Area that the signal reaches"))]
    if totals["population"] > 0:
        size, title = "population", _("People by province, and the share living where a dish would be reliable")
        rest = max(totals["population"] - totals["on_target_people"], 0)
        figures.append((coverage.people(totals["on_target_people"]), _("People where a dish would be reliable")))
        figures.append((coverage.people(rest), _("People where it would not")))
    else:
        size, title = "area_km2", _("Area by province, and the share where a dish would be reliable")
    shown = table.assign(share=table["on_target_pct"].round(6)).sort_values(["share", size], ascending=[True, False])
    shown = shown.head(_MOST_PROVINCES)
    served, labels = shown[size] * shown["share"] / 100, [values.share(pct) for pct in shown["on_target_pct"]]
    series = [
        Series(_("Reliable"), style.GOOD, served.tolist()),
        Series(_("Not reliable"), style.BAD, (shown[size] - served).tolist(), labels),
    ]
    counted = _("People are an estimate, as if they lived evenly across each province ({source}).")
    source = _(scenario.territory.population_source) or _("source not given")
    notes = [briefing.reliable_means(found.subject), counted.format(source=source) if size == "population" else ""]
    if len(shown) < len(table):
        notes.append(_("The chart shows the {count} weakest.").format(count=number(len(shown))))
    return Step(
        briefing.covered_headline(scenario, found.subject, totals),
        Bars(title, shown["province"].tolist(), series, mode="stack"),
        table,
        figures,
        notes,
    )


def reliability_figures(field: ServiceMap) -> dict[str, Leading]:
    cells, lost = field.cells, briefing.lost_label(field.cells.subject)
    shown = {"allowed": (_("Hours a year that the target allows"), cells.target_pct)}
    if cells.served.any():
        shown["best"] = _("{lost} each year, in the best place").format(lost=lost), np.nanmax(cells.availability_pct)
        shown["worst"] = _("{lost} each year, in the worst place").format(lost=lost), np.nanmin(cells.availability_pct)
    return {name: downtime_figure(*figure) for name, figure in shown.items()}


def reliable(found: Findings) -> Step:
    """The hours lost to weather, over the map."""
    scenario, field, subject = found.scenario, found.field, found.subject
    available_pct, lost = field.cells.availability_pct, briefing.lost_label(subject)
    figures = [(figure.text, figure.label) for figure in reliability_figures(field).values()]
    key = _("The map is for a {dish} dish. Blue areas meet the target of {target}, and red areas miss it.").format(
        dish=values.amount(scenario.terminals[subject.terminal].dish_m, "m"), target=values.target(subject.target_pct)
    )
    cells = {"lat_deg": field.grid.lat_deg, "lon_deg": field.grid.lon_deg, "availability_pct": available_pct}
    low = [_(CAUTIONS["low_elevation"])] if cautions(field.cells)["low_elevation"].any() else []
    return Step(
        briefing.reliable_headline(scenario, subject, field.meeting_pct),
        downtime_map(field, found.sites, _("{lost} each year").format(lost=lost)),
        pd.DataFrame(cells),
        figures,
        [key, *summaries.map_caveats(scenario, subject), *low],
    )


def verdict_labels(subject: Subject, obstacles: Iterable[str]) -> list[str]:
    """For the bars of the connected sites, and then of those that each obstacle stops."""
    return [verdicts.connected_label(subject), *(_(_OBSTACLES[key]) for key in obstacles)]


def _verdict_bars(found: Findings) -> Bars:
    counted = tally(found.sites)
    names, counts = verdict_labels(found.subject, counted.stopped), [counted.connected, *counted.stopped.values()]
    if by_gateway := gateway_rain_count(found.sites):
        at = list(counted.stopped).index("weather") + 1
        parts = {values.word(GATEWAY_RAIN): by_gateway, names[at]: counts[at] - by_gateway}
        names[at : at + 1], counts[at : at + 1] = [name for name in parts if parts[name]], filter(None, parts.values())
    labels, is_first = list(map(number, counts)), np.arange(len(counts)) == 0
    series = [
        Series(names[0], style.GOOD, counts, labels).keeping(is_first),
        Series(_("Left out"), style.BAD, counts, labels).keeping(~is_first),
    ]
    return Bars(_("Number of sites"), names, series)


def site_bars(found: Findings) -> Bars:
    """Each site's hours lost; or, for a long list or where room is what lacks, a count of each verdict."""
    sites, subject = found.ranked, found.subject
    if sites["planned"].any() and (len(sites) > _MOST_SITES or "no_room" in tally(sites).stopped):
        return _verdict_bars(found)
    sites = sites.head(_MOST_SITES)
    available_pct = np.array([subject.target_pct, *sites["availability_pct"]])
    lengths, labels = hours_down(available_pct), [briefing.time_down(pct) for pct in available_pct]
    kinds = ["allowed", *("meets" if met else "misses" for met in sites["on_target"])]
    looks = {
        "allowed": (_("Allowed by the target"), style.INK),
        "misses": (_("Misses the target"), style.BAD),
        "meets": (_("Meets the target"), style.GOOD),
    }
    series = [Series(*look, lengths, labels).keeping(own == kind for own in kinds) for kind, look in looks.items()]
    title = _("Hours {state} in an average year").format(state=verdicts.lost_state(subject))
    return Bars(title, [_("Allowed"), *sites["name"]], series)


def sites(found: Findings) -> Step:
    """The verdict."""
    table, weakest, subject = found.ranked, found.ranked.iloc[0], found.subject
    counted, name = tally(table), style.shortened(weakest["name"], 40)
    figures = [
        (briefing.out_of(counted.connected, counted.total), verdicts.connected_label(subject)),
        (briefing.time_down(weakest["availability_pct"]), briefing.lost_at(subject, name)),
    ]
    if subject.adapts and not weakest["reason"]:
        figures.append((briefing.time_down(weakest["working_pct"]), _("Of that time, cut off altogether")))
    notes = [
        _("Connected means covered, reliable in the rain, and with room on the satellite.") * subject.is_connection,
        _("Only weather is counted, not failures of power or equipment."),
    ]
    return Step(verdicts.sites_verdict(table, subject, in_hours=True), site_bars(found), table, figures, notes)


def rain(found: Findings) -> Step:
    """The weakest site's year, month by month."""
    subject, modelled = found.subject, found.ranked["availability_pct"] >= LOWEST_SHOWN_PCT
    table = found.ranked[modelled] if modelled.any() else found.ranked
    name, available_pct = table["name"].iloc[0], table["availability_pct"].iloc[0]
    weakest = assess_sites(found.scenario, subject.id, table.index[:1])
    months = monthly_outage(weakest)
    if LOWEST_SHOWN_PCT <= available_pct < BEST_PCT - 1e-9:
        headline, amounts = briefing.rain_headline(subject, name, months, available_pct), months["month_outage_hours"]
        title, labels = _("Hours {state} in each month at {name}"), [values.hours(hours) for hours in amounts]
        label = _("Of those hours fall in {months}")
    else:  # nothing to share out, so the rain itself is shown
        headline, amounts = months_verdict(weakest, months, name), months["month_rainfall_mm"]
        title, labels = _("Rainfall in each month at {name} (mm)"), [number(depth) for depth in amounts]
        label = _("Of the rain falls in {months}")
    worst = months.index.isin(amounts.nlargest(3).index)
    share_pct = 100 * amounts[worst].sum() / amounts.sum() if amounts.sum() else math.nan
    worst_names = listing([month_name(month) for month in months["month"][worst]])
    figures = [(values.amount(share_pct, "%", 0), label.format(months=worst_names))]
    figures += [
        (briefing.time_down(row.availability_pct), briefing.lost_at(subject, style.shortened(row.name, 40)))
        for row in found.ranked[modelled].iloc[1:3].itertuples()
    ]
    series = [
        Series(_("The three worst months"), style.GOOD, amounts.tolist(), labels).keeping(worst),
        Series(_("Other months"), PALE, amounts.tolist(), labels).keeping(~worst),
    ]
    names = [month_name(month, short=True) for month in months["month"]]
    left_out = found.ranked["name"][~modelled].tolist() if modelled.any() else []
    estimate = _("An estimate for an average year, for {service}.").format(service=verdicts.subject_name(subject))
    return Step(
        headline,
        Bars(title.format(name=style.shortened(name), state=verdicts.lost_state(subject)), names, series, upright=True),
        months,
        figures,
        [estimate, briefing.beyond_rain_note(left_out)],
    )
