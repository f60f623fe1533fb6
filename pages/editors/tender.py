"""The programme as a tender: the choice of lots, their bills and sites, the service levels, and what was measured."""

import pandas as pd
import streamlit as st

from linkcore.i18n import _
from linkcore.present import style
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.groups import own_cells
from linkcore.studies.programme import lot_bills, lots, tables
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.commissioning import commissioning
from linkcore.studies.programme.listed import lot_header, readable_list
from linkcore.studies.programme.words import tender as words
from pages.shared import fields, state, widgets

_PATH = "programme.lot_column"


def _lot_choice(scenario: Scenario) -> None:
    """Only a list has columns to choose from. A blank one would make a single lot, called “Not given”."""
    if (listed := readable_list(scenario)) is None:
        return
    cells, work, about = own_cells(listed), state.workspace(), fields.spec(_PATH)
    chosen = lot_header(listed, scenario.programme.lot_column) or ""
    headers = [header for header in cells if header == chosen or cells[header].ne("").any()]
    titles = {"": _("Province")} | {
        header: _("Column “{column}”").format(column=style.shortened(header, 60))
        for header in dict.fromkeys(filter(None, [*headers, chosen]))
    }
    tie = state.bound("programme_lots", chosen, lambda header: work.edit("programme_lots", {_PATH: header or None}))
    st.selectbox(about.label, list(titles), format_func=titles.__getitem__, help=_(about.explanation), **tie)
    fields.refusal("programme_lots")


def _priced_table(programme: Adopted, table: pd.DataFrame, name: str, rows: int = 21) -> None:
    widgets.table(tables.in_currency(programme.programme, table), name, most_rows=rows)


def _one_lot(programme: Adopted) -> None:
    bills = lot_bills.bills(programme)
    widgets.section(_("One lot"))
    with st.columns(3)[0]:
        titles = {lot: style.shortened(lot, 60) for lot in bills}
        lot = widgets.choice(_("Lot"), "programme_lot", titles, label_visibility="collapsed")
    _priced_table(programme, bills[lot], "programme_lot_bill")
    sites = words.site_rows(programme).drop(columns=words.TO_FILL_IN, errors="ignore")
    if len(sites := sites[sites["lot"] == lot]):
        hidden: tuple[str, ...] = ("listed_site_id", "lot", "province", "kind", "lat_deg", "lon_deg", "power_supply")
        hidden += ("down_polarisation", "up_polarisation", *("way",) * (sites["way"].nunique() == 1))
        widgets.table(sites, "programme_lot_sites", [name for name in sites if name not in hidden], 8)
        widgets.caption(words.acceptance_sentence(programme))


def _measurements(programme: Adopted) -> None:
    if (result := commissioning(programme)).is_empty:
        return
    widgets.section(words.commissioning_headline(result))
    for sentence in words.commissioning_sentences(result):
        st.markdown(widgets.plain(sentence))
    rows = words.commissioning_rows(result)
    if len(short := rows[rows["falls_short"]]):
        shown = [
            name
            for name in short
            if name not in ("listed_site_id", "falls_short") and not name.startswith(("expected", "difference"))
        ]
        widgets.table(short, "programme_short", shown, 10, with_download=False)
    if len(rows):
        widgets.download(rows, "programme_commissioning")


def view(programme: Adopted) -> None:
    _measurements(programme)
    sentence, choice = st.columns([2, 1], vertical_alignment="bottom")
    with sentence:
        widgets.section(words.lots_sentence(programme), words.shared_sentence())
    if not lots.is_tendered(programme).any():
        return
    with choice:
        _lot_choice(programme.scenario)
    _priced_table(programme, lot_bills.lot_table(programme), "programme_lots")
    _one_lot(programme)
    widgets.section(_("Service levels"))
    widgets.table(words.level_rows(programme), "programme_levels")
    widgets.caption(words.levels_sentence())
