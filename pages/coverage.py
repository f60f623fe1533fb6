"""Check sites: which of a user's places can be served."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.formats.export import to_csv
from linkcore.io.sites.reading import SiteList
from linkcore.network.tables import weakest_first
from linkcore.network.verdict import CONNECTED, best_verdict, tally
from linkcore.present import columns, values, verdicts
from linkcore.present.inputs import names_in
from linkcore.present.site_markers import MOST_MARKERS
from linkcore.scenario.editing import plain_letters
from linkcore.scenario.uploads import LIST
from linkcore.studies.coverage import words as coverage
from linkcore.studies.coverage.figures import list_map
from linkcore.studies.coverage.groups import own_cells, verdicts_by
from linkcore.studies.coverage.list_verdicts import list_margins
from linkcore.studies.coverage.site_lists import adopting, assigned_connections, read_list, with_extra, zone_checks
from linkcore.workspace.lists import PASTED
from pages.lists import meanings, mending, own_columns, picker
from pages.shared import fields, state, widgets
from pages.shared.locator import locator
from pages.shared.results import current

RESULT_COLUMNS = [
    "name",
    "province",
    "verdict",
    "coverage",
    "margin_db",
    "availability_pct",
    "outage_hours",
    "cut_off_hours",
    "sat_eirp_dbw",
    "sat_gt_dbk",
]

now, work = current(shows_margins=False), state.workspace()
scenario, subject = now.scenario, now.subject
beams = [
    link.transponder.downlink_beam if link.forward else link.transponder.uplink_beam for link in now.assessment.links
]
top = st.container()
left, right = st.columns([1.55, 1], gap="medium")


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def one_place() -> SiteList | InputError | None:
    """It becomes a list of one row, so that one reader serves all three sources."""
    if (place := locator(scenario, "coverage_place")) is None:
        return None
    name = place.name or values.position(place.lat_deg, place.lon_deg)
    row = to_csv(pd.DataFrame([{"name": name, "lat": place.lat_deg, "lon": place.lon_deg}])).encode()
    listed = state.memo("coverage_place", (row, scenario.territory), lambda: read_list(scenario, row, "place.csv"))
    return listed if len(listed.sites) else InputError(listed.rejected["reason"].iloc[0])


def choose_source() -> tuple[SiteList | InputError | None, bool]:
    """The sites to check, and whether they are the plan's list."""
    ways, held = (
        {"place": _("One place"), "paste": _("Paste rows"), "file": _("Upload a list")},
        scenario.uploads.get(LIST),
    )
    is_pasted = held is not None and held.name == PASTED
    way = widgets.switch(_("Source"), "coverage_source", ways, "paste" if is_pasted else "file" if held else "place")
    if way == "place":
        return one_place(), False
    if way == "file":
        picker.pick_file(scenario)
    else:
        picker.paste_rows(scenario)
    return picker.read(scenario) if way == "file" or is_pasted else None, True


def filtered(table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Which rows have the chosen outcome, and which have the chosen province and name."""
    outcomes = {
        "all": _("All"),
        best_verdict(subject): _("Can be connected") if subject.is_connection else _("On target"),
        **{key: values.word(key) for key in tally(table).stopped},
        "warned": _("With a warning"),
    }
    first, second, third = st.columns([2.6, 1, 1], vertical_alignment="center")
    with first:
        outcome = widgets.switch(_("Show"), "coverage_outcome", outcomes)
    with second:
        names = {name: name for name in sorted(table["province"].unique()) if name}
        provinces = widgets.several(
            _("Province"), "coverage_provinces", names, [], label_visibility="collapsed", placeholder=_("Any province")
        )
    text = state.remembered("coverage_search", "")
    third.text_input(
        _("Name"), label_visibility="collapsed", placeholder=_("Name contains…"), **state.kept("coverage_search", text)
    )
    keep = table["name"].notna()
    has_outcome = {"all": keep.copy(), "warned": table["warning"] != ""}.get(outcome, table["verdict"] == outcome)
    if provinces:
        keep &= table["province"].isin(provinces)
    if text.strip():
        keep &= table["name"].map(plain_letters).str.contains(plain_letters(text.strip()), regex=False)
    return has_outcome, keep


def show_groups(found: SiteList, table: pd.DataFrame, groups: pd.Series) -> None:
    summary = verdicts_by(table, groups, found.sites["population"])
    good = {"connected_sites": _("Can be connected") if subject.is_connection else _("On target")}
    summed = own_columns.headed(summary.rename(columns=good), groups)
    widgets.table(summed, "coverage_groups", most_rows=12, user_columns=summed.columns[:1])
    if summary["no_room_sites"].any():
        widgets.caption(_("The satellite's room goes to the sites in the order of your list, whatever their group."))


def additions(sites: pd.DataFrame) -> tuple[dict[str, Any], str]:
    """The edit that adds the sites, or else why there is none."""
    try:
        changes = adopting(scenario, subject.id, sites)
    except InputError as error:
        return {}, str(error)
    is_known = not changes and (sites["excluded"] == "").any()
    return changes, _("The scenario already has these sites.") if is_known else coverage.excluded_sentence(sites)


def add_button(found: SiteList, rows: pd.Index) -> None:
    """It counts only what it would add. Sites that look mistyped are added only when the filter shows nothing else."""
    sites = found.sites.loc[rows]
    wanted = sites if sites["mistyped"].all() else sites[~sites["mistyped"]]
    changes, why_not = state.memo("list_edit", (found, scenario, subject.id, rows.tolist()), lambda: additions(wanted))
    titles, roles = names_in(scenario, "connections"), set(wanted["role"]) - {"", "vsat"}
    taken = listing([titles[key] for key in assigned_connections(scenario, subject.id)]) or _("no connection")
    count = len(changes)
    label = ngettext("Add {count} site, with {connections}", "Add {count} sites, with {connections}", count)
    done = ngettext("{count} site added to the scenario.", "{count} sites added to the scenario.", count)
    objection = fields.add_button(
        label.format(count=number(count), connections=taken) if changes else _("No site to add"),
        "add_sites",
        changes,
        lambda: st.toast(done.format(count=number(count))),
        key="add_sites",
        icon=":material/add_location:",
        width="stretch",
    )
    widgets.notes(filter(None, [why_not, objection]))
    fields.refusal("add_sites")
    if more := [titles[key] for key in titles if any(key in scenario.default_connections(role) for role in roles)]:
        widgets.caption(_("Hubs and minihubs of the list also take {connections}.").format(connections=listing(more)))
    if len(wanted) < len(sites):
        text = _("Left out, because their coordinates look mistyped: {names}.")
        widgets.notes([text.format(names=listing(sites["name"][sites["mistyped"]].tolist(), 3))])


def site_card(row: pd.Series, checks: Mapping[str, pd.DataFrame]) -> None:
    nearest = sorted(checks, key=lambda zone: -checks[zone].at[row.name, "distance_km"])[:4]
    facts = {columns.label(key): text for key, text in (
        ("verdict", _("Can be connected") if row["verdict"] == CONNECTED else values.word(row["verdict"])),
        ("margin_db", values.word(row["reason"]) if row["reason"] else values.margin(row["margin_db"])),
        ("availability_pct", values.availability(row["availability_pct"])),
    )}  # fmt: skip
    for zone in nearest:
        status, distance_km = checks[zone].loc[row.name]
        text = _("{status}, {distance} in") if distance_km >= 0 else _("{status}, {distance} out")
        facts[_("Zone {zone}").format(zone=zone)] = text.format(
            status=values.word(status), distance=values.amount(abs(distance_km), "km", 0)
        )
    with st.container(border=True):
        widgets.section(" · ".join(filter(None, [row["name"], row["province"]])))
        widgets.facts(facts)
        widgets.notes(filter(None, [row["warning"]]))


def pick_row(point: Mapping[str, Any]) -> None:
    if point.get("customdata"):
        state.remember("coverage_row", point["customdata"][0])


def judged(found: SiteList) -> tuple[pd.DataFrame, str]:
    table, plan = list_margins(scenario, subject.id, found.sites)
    return table.assign(province=found.sites["counted_province"]), verdicts.overbooked_sentence(plan, subject.id)


def show_results(found: SiteList, is_list: bool) -> None:
    with top, st.spinner(_("Computing…")):
        table, work.overbooked = state.memo("list_margins", (found, scenario, subject.id), lambda: judged(found))
        geometry = found, scenario.zones, scenario.spots, scenario.footprints, scenario.satellite, scenario.conditions
        checks = state.memo("list_zones", geometry, lambda: zone_checks(scenario, found.sites))
    lead(
        verdicts.row_verdict(table.iloc[0])
        if len(table) == 1
        else mending.headline(found) or verdicts.sites_verdict(table, subject, listed=True)
    )
    if len(table) > 1 and (table["verdict"] == "no_room").any():
        with top:
            widgets.caption(
                _(
                    "This check assumes one standard dish and speed, unless your list gives its own. The Programme "
                    "page fits both to each site, and may connect many more."
                )
            )
    widgets.section(_("Results"))
    shown, own = table, table[[]]
    if len(table) > 1:
        has_outcome, keep = filtered(table)
        selection = own_columns.controls(state.memo("list_cells", found, lambda: own_cells(found)))
        keep &= selection.keep
        shown, own = weakest_first(table[keep & has_outcome]), selection.cells
        if selection.groups is not None:
            # Of every outcome, or else each share would be all or nothing.
            show_groups(found, table[keep], selection.groups)
    row = state.chosen("coverage_row", shown.index) if len(shown) else None
    with left:
        roles = found.sites["role"].replace("", "vsat")
        if not (is_list and mending.moves_drawn(scenario, found)):
            widgets.chart(list_map(scenario, shown.assign(role=roles[shown.index]), beams, row), "list_map", pick_row)
    with right:
        if is_list:
            meanings.summary(scenario, found, verdicts.people_connected(found.sites, table))
            mending.link_to_rows(found)
        if not mending.headline(found):
            add_button(found, shown.index.sort_values())
        if row is not None:
            site_card(shown.loc[row], checks)

    zones = {}
    for zone, check in checks.items():
        zones[f"{zone} status"], zones[f"{zone} distance_km"] = check["status"], check["distance_km"]
    fed = {"altitude": "hs_km", "rain_rate": "r001_mm_h", "terminal": "terminal"}  # so that the download reads back
    ours = table.assign(**zones, **{name: found.sites[name] for field, name in fed.items() if field in found.columns})
    everything = with_extra(ours, found).loc[shown.index]
    everything = everything.join(own.drop(columns=list(everything), errors="ignore"))
    headers = [*RESULT_COLUMNS[:2], *own, *RESULT_COLUMNS[2:], *zones, "azimuth_deg", "elevation_deg", "skew_deg"]
    if shown.empty:
        widgets.info(_("No site fits these filters."))
    else:
        columns_shown = list(dict.fromkeys([*headers, "warning"]))
        users = everything.columns.difference([*ours, "listed_province", "role", "demand_mbps", "population"]).tolist()
        widgets.table(everything, "coverage", columns_shown, 12, {CONNECTED: _("Can be connected")}, user_columns=users)
    thinned = _("The map shows the weakest site of each close group.") if len(shown) > MOST_MARKERS else ""
    warned = int(np.sum(table["warning"] != ""))
    warning = ngettext("{count} site has a warning.", "{count} sites have a warning.", warned).format(
        count=number(warned)
    )
    widgets.notes([*filter(None, [warning if warned else "", thinned]), *coverage.list_cautions(table)])


with right:
    found, is_list = choose_source()
    if isinstance(found, SiteList) and is_list:
        mending.offer(found)
if isinstance(found, SiteList) and len(found.sites):
    show_results(found, is_list)
else:
    lead(_("Which of your sites can be served?") if found is None else _("No site could be read yet."))
    with left:
        if isinstance(found, InputError):
            widgets.error(str(found))
        elif found is not None:
            mending.moves_drawn(scenario, found)
        else:
            widgets.chart(list_map(scenario, now.sites.head(0), beams), "list_map")
if found is not None and is_list:
    meanings.panel(scenario, found)
    if isinstance(found, SiteList):
        mending.details(scenario, found)
with right:
    widgets.caption(coverage.edge_explained(scenario))
