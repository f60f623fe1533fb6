"""Check sites: the zones that cover a user's places, and the smallest kit with which a link can work at each."""

from pages.shared.navigation import opening

with opening():
    from collections.abc import Mapping
    from dataclasses import replace
    from typing import Any

    import pandas as pd
    import streamlit as st

    from linkcore.errors import InputError
    from linkcore.i18n import _
    from linkcore.io.formats.export import to_csv
    from linkcore.io.sites.reading import SiteList
    from linkcore.network.beam_areas import terminal_beams
    from linkcore.network.connections import assess_points
    from linkcore.present import columns, values
    from linkcore.present.map_overlay import MOST_COUNTED
    from linkcore.report.funnel import funnel_figure
    from linkcore.scenario.editing import plain_letters
    from linkcore.scenario.uploads import LIST
    from linkcore.studies.coverage import words as coverage
    from linkcore.studies.coverage.figures import list_map
    from linkcore.studies.coverage.groups import own_cells, workable_by
    from linkcore.studies.coverage.held_list import choices_of
    from linkcore.studies.coverage.site_lists import read_list
    from linkcore.studies.coverage.zones import BANDS, user_beams
    from linkcore.studies.programme.candidates import from_list, network_of, without_programme
    from linkcore.studies.programme.columns import REASONS
    from linkcore.studies.programme.list_check import ListCheck, check_list
    from linkcore.studies.programme.planner import choice_basis
    from linkcore.studies.programme.survey import Survey, vsat_connections
    from linkcore.studies.programme.words import outcomes as words
    from linkcore.workspace.lists import PASTED
    from pages.editors.terrain import held_tiles
    from pages.lists import existing_site, meanings, mending, own_columns, picker
    from pages.lists.survey import shared_survey
    from pages.shared import navigation, state, widgets
    from pages.shared.locator import locator
    from pages.shared.results import current

_KIT_COLUMNS = ["row_outcome", "connection", "dish_m", "amplifier_w", "margin_db"]

now = current(shows_margins=False)
scenario, subject = now.scenario, now.subject
beams = [beam_id for beam_ids in user_beams(scenario).values() for beam_id in beam_ids]
top = st.container()
left, right = st.columns([1.55, 1], gap="medium")


def chosen_beams() -> list[str]:
    """One at a time, since two would tangle. The map starts from that of the chosen connection."""
    if len(beams) < 2:
        return beams
    titles = {key: _("{beam} beam").format(beam=key) for key in beams}
    return [widgets.switch(_("Background"), "coverage_beam", titles, terminal_beams(scenario, subject)[0])]


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def one_place() -> SiteList | InputError | None:
    """It becomes a list of one row, so that one reader serves all three sources."""
    if (place := locator(scenario, "coverage_place")) is None:
        return None
    name = place.name or values.position(place.lat_deg, place.lon_deg)
    row = to_csv(pd.DataFrame([{"name": name, "lat": place.lat_deg, "lon": place.lon_deg}])).encode()
    headers = {key: key for key in ("name", "lat", "lon")}  # or a name made of coordinates is taken for a position
    listed = state.memo(
        "coverage_place", (row, scenario.territory), lambda: read_list(scenario, row, "place.csv", columns=headers)
    )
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


def checked(listed: SiteList, is_list: bool) -> tuple[ListCheck, pd.DataFrame]:
    """The check, and its sites for the map. A place that was typed in is checked wherever it is."""

    def computed() -> tuple[ListCheck, pd.DataFrame]:
        candidates = from_list(scenario if is_list else without_programme(scenario), listed)
        if is_list:
            survey = shared_survey(scenario, candidates)
        else:
            candidates = replace(candidates, sites=candidates.sites.assign(set_aside=""))
            survey = Survey(network_of(scenario), candidates.sites, held_tiles())
        with widgets.progress(_("Trying each dish at each site…")) as report:
            check = check_list(scenario, listed, candidates, survey, report)
        return check, words.map_groups(scenario, check.table)

    inputs = (
        listed,
        choice_basis(scenario),
        scenario.candidates,
        scenario.sites,
        choices_of(scenario).confirmed,
        held_tiles(),
    )
    return state.memo("list_check" if is_list else "place_check", inputs, computed)


def filtered(table: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Which rows have the chosen outcome, and which have the chosen province and name."""
    present, is_warned = set(table["reason"].unique()), table["warning"] != ""
    outcomes = {
        "all": _("All"),
        "works": _("A link can work"),
        **{key: _(title) for key, title in REASONS.items() if key in present},
        **({"warned": _("With a warning")} if is_warned.any() else {}),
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
    special = {"all": keep.copy(), "works": table["reason"] == "", "warned": is_warned}
    if provinces:
        keep &= table["province"].isin(provinces)
    if text.strip():
        keep &= table["name"].map(plain_letters).str.contains(plain_letters(text.strip()), regex=False)
    return special.get(outcome, table["reason"] == outcome), keep


def site_card(row: pd.Series) -> None:
    facts = {columns.label("row_outcome"): _(REASONS[row["reason"]]) if row["reason"] else _("A link can work")}
    if row["connection"]:
        facts[columns.label("connection")] = words.connection_titles(scenario)[row["connection"]]
    if pd.notna(row["dish_m"]):
        facts[_("Smallest kit")] = f"{words.kit_text(row)} · {values.margin(row['margin_db'])}"
    for band in (band for band in BANDS if row.get(f"{band}_zone")):
        distance_km = row[f"{band}_distance_km"]
        text = _("{status}, {distance} in") if distance_km >= 0 else _("{status}, {distance} out")
        text = text.format(status=values.word(row[f"{band}_status"]), distance=values.amount(abs(distance_km), "km", 0))
        facts[columns.label(f"{band}_zone")] = f"{row[f'{band}_zone']} · {text}"
    if subject.id not in {own.id for own in vsat_connections(scenario)}:  # such as television, which has no kits
        assessed = assess_points(scenario, subject.id, row["lat_deg"], row["lon_deg"])
        label = _("{subject}, with its standard terminal").format(subject=_(subject.title))
        facts[label] = values.margin(assessed.margin_db.item()) if assessed.served.item() else _("No service")
    with st.container(border=True):
        widgets.section(" · ".join(filter(None, [row["name"], row["province"]])))
        widgets.facts(facts)
        widgets.notes(filter(None, [row["warning"]]))


def pick_row(point: Mapping[str, Any]) -> None:
    if point.get("customdata"):
        state.remember("coverage_row", point["customdata"][0])


def show_way_on(listed: SiteList, check: ListCheck) -> None:
    """The list's outcomes, and the way to the stage that this page does not answer."""
    widgets.chart(funnel_figure(check.tally), "list_outcomes")
    label = _("Next: which to connect, and at what cost")
    if not mending.headline(listed) and widgets.button(label, "to_programme", type="primary", width="stretch"):
        state.remember("programme_step", "result")
        navigation.go_to("programme")
    meanings.summary(scenario, listed)
    mending.link_to_rows(scenario, listed)


def show_table(listed: SiteList, check: ListCheck) -> pd.Series:
    """Returns which rows the filters keep."""
    table, keep, own = check.table, check.table["name"].notna(), check.table[[]]
    widgets.section(_("Results"))
    if len(table) > 1:
        has_outcome, keep = filtered(table)
        selection = own_columns.controls(own_cells(listed))
        keep, own = keep & selection.keep, selection.cells
        if selection.groups is not None:  # of every outcome, or else each share would be all or nothing
            summed = own_columns.headed(workable_by(table["reason"][keep], selection.groups), selection.groups)
            widgets.table(summed, "coverage_groups", most_rows=12, user_columns=summed.columns[:1])
        keep &= has_outcome
    users = list(check.whole.columns[len(table.columns) + 1 :])
    # The columns that filter or group are shown beside the names, under headers that cannot be taken for ours.
    kept = words.check_in_words(scenario, table[keep]).join(own[keep].reset_index(drop=True))
    zones = list(table.filter(regex="_(zone|distance_km)$"))
    shown = ["row", "name", "province", *own, *_KIT_COLUMNS, *zones, "warning"]
    own_columns.filtered_table(check.whole, kept, "coverage", shown, users)
    widgets.caption(words.kit_basis(scenario))
    widgets.notes(coverage.list_cautions(table))
    return keep


def show_results(listed: SiteList, is_list: bool) -> None:
    with top:
        check, placed = checked(listed, is_list)
    is_one = check.tally.rows == 1
    lead(
        words.place_headline(scenario, check.table.iloc[0])
        if is_one
        else mending.headline(listed) or words.check_headline(scenario, check.tally)
    )
    shown = placed[show_table(listed, check)[placed.index]]
    row = state.chosen("coverage_row", shown.index) if len(shown) else None
    with left:
        if not (is_list and mending.moves_drawn(scenario, listed)):
            widgets.chart(list_map(scenario, shown, chosen_beams(), row), "list_map", pick_row)
            widgets.caption(
                _("The map shows a sample of the sites, with more of those that have no link.")
                if len(shown) > MOST_COUNTED
                else ""
            )
    with right:
        if is_list:
            show_way_on(listed, check)
        if row is not None:
            site_card(check.table.loc[row])
        if not is_list:
            existing_site.offer(scenario, subject.id, listed.sites)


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
            widgets.chart(list_map(scenario, None, chosen_beams()), "list_map")
if found is not None and is_list:
    meanings.panel(scenario, found)
    if isinstance(found, SiteList):
        mending.details(scenario, found)
with left:
    widgets.caption(coverage.edge_explained(scenario))
