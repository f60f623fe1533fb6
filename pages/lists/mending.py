"""Mending a user's list in the page: one step for swapped or unsigned positions, and a position for a row set aside."""

import pandas as pd
import streamlit as st

from linkcore.i18n import _, ngettext, number
from linkcore.io.formats.export import spreadsheet_csv
from linkcore.io.formats.table import distinct
from linkcore.io.sites.reading import SiteList, corrected_list
from linkcore.present import style, values
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage import figures, words
from linkcore.studies.coverage.held_list import choices_of
from linkcore.studies.coverage.rows import is_confirmed, looks_misplaced, outside_territory_km
from linkcore.workspace import lists
from pages.shared import fields, state, widgets
from pages.shared.locator import locator

# A list to choose from is no use beyond this. Each row that is corrected lets another in.
_MOST_ROWS = 2_000
_ANCHOR = "rows-set-aside"
_MOVES = "list_moves"


def _is_mostly_mistyped(found: SiteList) -> bool:
    if found.mended or found.moves.empty:
        return False
    confirmed = found.sites["row"][is_confirmed(state.workspace().scenario, found.sites)]
    return bool(2 * (~found.moves["row"].isin(confirmed)).sum() >= len(found.sites))


def headline(found: SiteList) -> str:
    """What a page must lead with when most of a list is mistyped, since its results would mislead. Else empty."""
    if not _is_mostly_mistyped(found) or len(found.moves) == 1:
        return ""
    return words.slips_sentence(found) + " " + _("Mend the list to see its results.")


def _shows_moves(found: SiteList) -> bool:
    return len(found.moves) > 0 and state.remembered(_MOVES, _is_mostly_mistyped(found))


def offer(found: SiteList) -> None:
    """The one step that mends a list, or undoes that. Nothing is shown for a list that needs none."""
    if not (count := len(found.moves)):
        return

    work = state.workspace()

    def mend(wanted: bool) -> None:
        work.edit("list_mend", lists.choosing(work.scenario, mend=wanted))
        state.remember(_MOVES, True)

    with st.container(border=True, gap="xsmall"):
        st.markdown(widgets.plain(words.slips_sentence(found)))
        widgets.notes(filter(None, [words.doubt_sentence(found)]))
        with st.container(horizontal=True, vertical_alignment="center"):
            if found.mended:
                widgets.button(
                    _("Back to as typed"), key="list_mend", icon=":material/undo:", on_click=mend, args=[False]
                )
            else:
                label = ngettext("Mend {count} position", "Mend {count} positions", count).format(count=number(count))
                widgets.button(label, key="list_mend", type="primary", on_click=mend, args=[True])
            widgets.toggle(_("Show the moves on the map"), _MOVES, _is_mostly_mistyped(found))


def moves_drawn(scenario: Scenario, found: SiteList) -> bool:
    """Draw the map of the moves if it is wanted. A page draws its own map only if this one was not."""
    if drawn := _shows_moves(found):
        widgets.chart(figures.moves_map(scenario.territory, found.moves, 500), "moves_map", image=False)
    return drawn


def _misplaced(scenario: Scenario, found: SiteList) -> pd.DataFrame:
    """The rows that look mistyped or lie abroad, confirmed or not."""

    def gathered() -> pd.DataFrame:
        sites = found.sites.assign(outside_km=outside_territory_km(scenario, found.sites))
        return sites[looks_misplaced(scenario, sites)]

    return state.memo("list_misplaced", (found, scenario.territory, scenario.sites), gathered)


def doubtful_count(scenario: Scenario, found: SiteList) -> int:
    """How many rows are left out until their positions are confirmed."""
    return int((~is_confirmed(scenario, _misplaced(scenario, found))).sum())


def _confirmation(scenario: Scenario, sites: pd.DataFrame) -> None:
    """Of a long list, the rows that are confirmed stay on offer, so that each can be taken back."""
    work, are_confirmed = state.workspace(), is_confirmed(scenario, sites)
    offered = pd.concat([sites[are_confirmed], sites[~are_confirmed].head(_MOST_ROWS)])
    labels = {
        site.site_id: f"{site.row} · {style.shortened(site.name, 60)} · {values.amount(site.outside_km, 'km', 0)}"
        for site in offered[["site_id", "row", "name", "outside_km"]].itertuples()
    }
    given = choices_of(scenario).confirmed or ()

    def commit(site_ids: list[str]) -> None:
        work.edit("list_confirm", lists.confirming(work.scenario, site_ids))

    st.multiselect(
        _("Rows outside the territory are left out. Choose any whose position is right."),
        list(labels),
        format_func=lambda key: labels.get(key, ""),
        placeholder=_("Choose"),
        **state.bound("list_confirm", [key for key in given if key in labels], commit),
    )
    fields.refusal("list_confirm")


def link_to_rows(scenario: Scenario, found: SiteList) -> None:
    """The rows that are set aside are at the foot of a long page."""
    if len(found.rejected) or len(_misplaced(scenario, found)):
        label = _("See and correct the rows set aside")
        st.caption(f"[{widgets.plain(label)}](#{_ANCHOR})")


def _correction_form(scenario: Scenario, found: SiteList) -> None:
    rows = found.rejected.head(_MOST_ROWS)
    provinces = found.cells.loc[rows["row"]].get(found.columns.get("province"), [""] * len(rows))
    labels = {
        row: " · ".join(filter(None, [str(row), style.shortened(name, 60), style.shortened(province)]))
        for row, name, province in zip(rows["row"].tolist(), rows["name"], provinces, strict=True)
    }
    first, second, third = st.columns([1.4, 1.4, 1])
    with first:
        row = widgets.choice(_("Row to correct"), "list_row", labels)
    with second:
        place = locator(scenario, "list_place", _("Its coordinates, or a place that it is in"))

    def correct() -> None:
        if place:
            site_id = rows.set_index("row").at[row, "site_id"]
            work = state.workspace()
            work.edit("list_correct", lists.placing(work.scenario, site_id, (place.lat_deg, place.lon_deg)))
            state.remember("list_row", next((later for later in labels if later > row), None))
            state.forget("list_place")

    with third:
        st.space(16)  # the height of the other controls' labels
        widgets.button(
            _("Use this position"), key="list_correct", disabled=not place, on_click=correct, width="stretch"
        )


def _corrected_rows(found: SiteList) -> None:
    sites = found.sites[found.sites["row"].isin(found.corrected)]
    widgets.section(_("Rows corrected"))
    widgets.table(sites[["row", "name", "lat_deg", "lon_deg", "province", "warning"]], "rows_corrected", most_rows=6)
    labels = {
        site.row: f"{site.row} · {style.shortened(site.name, 60)} · {values.position(site.lat_deg, site.lon_deg)}"
        for site in sites.itertuples()
    }
    first, second, _rest = st.columns([1.4, 1, 1.4], vertical_alignment="bottom")
    with first:
        row = widgets.choice(_("Corrected row"), "list_corrected", labels, label_visibility="collapsed")

    def undo() -> None:
        site_id = sites.set_index("row").at[row, "site_id"]
        work = state.workspace()
        work.edit("list_correct", lists.placing(work.scenario, site_id, None))

    with second:
        widgets.button(_("Set it aside again"), key="list_uncorrect", icon=":material/undo:", on_click=undo)


def details(scenario: Scenario, found: SiteList) -> None:
    """The rows that are set aside, corrected or moved, across the page."""
    misplaced = _misplaced(scenario, found)
    if len(found.rejected) or len(misplaced):
        st.subheader(_("Rows set aside"), anchor=_ANCHOR)
    if len(misplaced):
        _confirmation(scenario, misplaced)
    if len(found.rejected):
        headers = distinct(["row", "name", "column", "problem", *found.rejected.columns[4:]])
        widgets.table(
            found.rejected.set_axis(headers, axis=1), "rows_set_aside", headers[:4], 8, user_columns=headers[5:]
        )
        _correction_form(scenario, found)
    if found.corrected:
        _corrected_rows(found)
    if len(found.moves):
        widgets.section(_("Positions mended") if found.mended else _("Positions that look mistyped"))
        moves = found.moves.assign(slip=words.slip_texts(found.moves)).drop(columns="doubtful")
        widgets.table(moves, "moves", most_rows=6)
    if found.corrected or found.mended:
        widgets.download_file(
            _("Download the corrected list"),
            lambda: spreadsheet_csv(corrected_list(found)),
            "corrected_list.csv",
            type="secondary",
        )
