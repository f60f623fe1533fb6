"""Mending a user's list in the page: one step for swapped or unsigned positions, and a position for a row set aside."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from linkcore.i18n import _, ngettext, number
from linkcore.io.formats.export import to_csv
from linkcore.io.formats.table import distinct
from linkcore.io.sites.reading import SiteList, corrected_list
from linkcore.present import style, values
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage import figures, words
from pages.shared import state, uploads, widgets
from pages.shared.locator import locator

# A list to choose from is no use beyond this. Each row that is corrected lets another in.
_MOST_ROWS = 2_000
_ANCHOR = "rows-set-aside"


@dataclass(frozen=True)
class _Changes:
    """What the user has changed in one list. They are not for another file or sheet, hence `source`."""

    source: object = None
    mend: bool = False
    corrections: dict[str, tuple[float, float]] = field(default_factory=dict)


def _changes(slot: str) -> _Changes:
    return state.remembered(f"{slot}:changes", _Changes())


def _change(slot: str, **new: Any) -> None:
    # The colon keeps them from being forgotten with the columns, whose names start with an underscore.
    state.remember(f"{slot}:changes", replace(_changes(slot), **new))


def reader_options(slot: str, upload: uploads.Upload) -> dict[str, Any]:
    """The changes to this list, as options of its reader."""
    if _changes(slot).source != (source := (upload, state.remembered(f"{slot}_layer", None))):
        _change(slot, source=source, mend=False, corrections={})
    return {"mend": _changes(slot).mend, "corrections": _changes(slot).corrections}


def _is_mostly_mistyped(found: SiteList) -> bool:
    return not found.mended and len(found.moves) > 0 and 2 * len(found.moves) >= len(found.sites)


def headline(found: SiteList) -> str:
    """What a page must lead with when most of a list is mistyped, since its results would mislead. Else empty."""
    if not _is_mostly_mistyped(found) or len(found.moves) == 1:
        return ""
    return words.slips_sentence(found) + " " + _("Mend the list to see its results.")


def _shows_moves(found: SiteList, slot: str) -> bool:
    return len(found.moves) > 0 and state.remembered(f"{slot}_moves", _is_mostly_mistyped(found))


def offer(found: SiteList, slot: str) -> None:
    """The one step that mends a list, or undoes that. Nothing is shown for a list that needs none."""
    if not (count := len(found.moves)):
        return

    def mend(wanted: bool) -> None:
        _change(slot, mend=wanted)
        state.remember(f"{slot}_moves", True)

    with st.container(border=True, gap="xsmall"):
        st.markdown(widgets.plain(words.slips_sentence(found)))
        widgets.notes(filter(None, [words.doubt_sentence(found)]))
        with st.container(horizontal=True, vertical_alignment="center"):
            if found.mended:
                st.button(
                    _("Back to as typed"), key=f"{slot}_mend", icon=":material/undo:", on_click=mend, args=[False]
                )
            else:
                label = ngettext("Mend {count} position", "Mend {count} positions", count).format(count=number(count))
                st.button(label, key=f"{slot}_mend", type="primary", on_click=mend, args=[True])
            widgets.toggle(_("Show the moves on the map"), f"{slot}_moves", _is_mostly_mistyped(found))


def moves_drawn(scenario: Scenario, found: SiteList, slot: str) -> bool:
    """Draw the map of the moves if it is wanted. A page draws its own map only if this one was not."""
    if drawn := _shows_moves(found, slot):
        widgets.chart(figures.moves_map(scenario.territory, found.moves, 500), "moves_map", image=False)
    return drawn


def link_to_rows(found: SiteList) -> None:
    """The rows that are set aside are at the foot of a long page."""
    if len(found.rejected):
        label = _("See and correct the rows set aside")
        st.caption(f"[{widgets.plain(label)}](#{_ANCHOR})")


def _correction_form(scenario: Scenario, found: SiteList, slot: str) -> None:
    rows = found.rejected.head(_MOST_ROWS)
    provinces = found.cells.loc[rows["row"]].get(found.columns.get("province"), [""] * len(rows))
    labels = {
        row: " · ".join(filter(None, [str(row), style.shortened(name, 60), style.shortened(province)]))
        for row, name, province in zip(rows["row"].tolist(), rows["name"], provinces, strict=True)
    }
    first, second, third = st.columns([1.4, 1.4, 1])
    with first:
        row = widgets.choice(_("Row to correct"), f"{slot}_row", labels)
    with second:
        place = locator(scenario, f"{slot}_place", _("Its coordinates, or a place that it is in"))

    def correct() -> None:
        if place:
            site_id = rows.set_index("row").at[row, "site_id"]
            _change(slot, corrections=_changes(slot).corrections | {site_id: (place.lat_deg, place.lon_deg)})
            state.remember(f"{slot}_row", next((later for later in labels if later > row), None))
            state.forget(f"{slot}_place")

    with third:
        st.space(16)  # the height of the other controls' labels
        st.button(_("Use this position"), key=f"{slot}_correct", disabled=not place, on_click=correct, width="stretch")


def _corrected_rows(found: SiteList, slot: str) -> None:
    sites = found.sites[found.sites["row"].isin(found.corrected)]
    widgets.section(_("Rows corrected"))
    widgets.table(sites[["row", "name", "lat_deg", "lon_deg", "province", "warning"]], "rows_corrected", most_rows=6)
    labels = {
        site.row: f"{site.row} · {style.shortened(site.name, 60)} · {values.position(site.lat_deg, site.lon_deg)}"
        for site in sites.itertuples()
    }
    first, second, _rest = st.columns([1.4, 1, 1.4], vertical_alignment="bottom")
    with first:
        row = widgets.choice(_("Corrected row"), f"{slot}_corrected", labels, label_visibility="collapsed")

    def undo() -> None:
        site_id = sites.set_index("row").at[row, "site_id"]
        _change(slot, corrections={key: own for key, own in _changes(slot).corrections.items() if key != site_id})

    second.button(_("Set it aside again"), key=f"{slot}_uncorrect", icon=":material/undo:", on_click=undo)


def details(scenario: Scenario, found: SiteList, slot: str) -> None:
    """The rows that are set aside, corrected or moved, across the page."""
    if len(found.rejected):
        st.subheader(_("Rows set aside"), anchor=_ANCHOR)
        headers = distinct(["row", "name", "column", "problem", *found.rejected.columns[4:]])
        widgets.table(found.rejected.set_axis(headers, axis=1), "rows_set_aside", headers[:4], 8)
        _correction_form(scenario, found, slot)
    if found.corrected:
        _corrected_rows(found, slot)
    if len(found.moves):
        widgets.section(_("Positions mended") if found.mended else _("Positions that look mistyped"))
        moves = found.moves.assign(slip=words.slip_texts(found.moves)).drop(columns="doubtful")
        widgets.table(moves, "moves", most_rows=6)
    if found.corrected or found.mended:
        widgets.caption(_("Your file is not changed, and these changes end when you close the page. To keep them:"))
        widgets.download_file(
            _("Download the corrected list"),
            lambda: to_csv(corrected_list(found)).encode("utf-8-sig"),
            "corrected_list.csv",
            type="secondary",
        )
