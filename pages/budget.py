"""Link budget: the sheet, the levels and the pointing, for one site or point."""

import html

import pandas as pd
import streamlit as st

from linkcore.figures.budget import level_diagram, sky_plot
from linkcore.i18n import _
from linkcore.io.export import to_json
from linkcore.link.cases import four_cases
from linkcore.network.cautions import caution_sentences
from linkcore.network.sheet import levels, only, record, sheet
from linkcore.network.tables import pointing_table
from linkcore.text import columns, summaries, values
from linkcore.text.sheet import LINE_HELP, sheet_as_text
from pages.shared import widgets
from pages.shared.places import choose_place
from pages.shared.results import current

KEY_LINES = ("eirp_dbw", "cn_db", "cni_db", "above_threshold_db")

now = current()
names = now.sites["name"].to_dict()
top = st.container()
with st.container(horizontal=True, vertical_alignment="bottom"):
    link_of, name = choose_place(now, "budget_at")
    st.space("stretch")
    view = widgets.switch(
        _("View"), "budget_view", {"sheet": _("Sheet"), "levels": _("Levels"), "pointing": _("Pointing")}
    )
link = link_of(now.service_id)


def show_figures() -> None:
    budget, available_pct = link.budget, only(link.availability_pct)
    delay_ms = only(budget.uplink.look.delay_ms + budget.downlink.look.delay_ms)
    for column, figure in zip(
        st.columns(5),
        [
            (columns.label("margin_db"), values.margin(only(link.margin_db)), columns.explanation("margin_db")),
            (
                columns.label("availability_pct"),
                values.availability(available_pct),
                columns.explanation("availability_pct"),
            ),
            (columns.label("limiting_leg"), values.word(only(link.limiting_leg)), columns.explanation("limiting_leg")),
            (columns.label("coverage"), values.word(only(link.coverage)), columns.explanation("coverage")),
            (
                _("Delay, one hop"),
                values.amount(delay_ms, "ms", 0),
                _("Up and down. Between two sites, a star takes two hops."),
            ),
        ],
        strict=True,
    ):
        with column:
            widgets.figure(figure[0], figure[1], explanation=figure[2])


def sheet_html(lines: pd.DataFrame) -> str:
    text = sheet_as_text(lines)

    def row(cells: list[str], tag: str, kind: str = "", tip: str = "") -> str:
        inner = "".join(
            f'<{tag} class="{"number" * (3 <= i <= 6)}">{html.escape(c)}</{tag}>' for i, c in enumerate(cells)
        )
        return f'<tr class="{kind}" title="{html.escape(tip)}">{inner}</tr>'

    body = [
        row(cells, "td", "first " * bool(cells[0]) + "key" * (key in KEY_LINES), _(LINE_HELP.get(key, "")))
        for cells, key in zip(text.to_numpy().tolist(), lines["name"], strict=True)
    ]
    return f'<table class="sheet"><thead>{row(list(text.columns), "th")}</thead><tbody>{"".join(body)}</tbody></table>'


def show_sheet() -> None:
    budget, lines = link.budget, sheet(link)
    text = _("Rain is that exceeded for {up} of the year on the uplink ({f_up}) and {down} on the downlink ({f_down}).")
    widgets.caption(
        text.format(
            up=values.amount(only(link.margin.uplink_pct), "%", 3),
            down=values.amount(only(link.margin.downlink_pct), "%", 3),
            f_up=values.amount(budget.uplink.f_ghz, "GHz", 3),
            f_down=values.amount(budget.downlink.f_ghz, "GHz", 3),
        ),
        _("Together they make the allowed outage, and the margin is what is left with rain on one leg at a time."),
    )
    st.html(sheet_html(lines))
    with st.container(horizontal=True):
        widgets.download(lines, "budget")
        widgets.download_file(_("Download JSON"), lambda: to_json(record(link)).encode(), "budget.json")


def show_levels() -> None:
    cases = four_cases(link.budget, link.margin)
    tables = {key: levels(link, cases[key]) for key in ("clear", "both_rain")}
    widgets.chart(level_diagram(tables), "levels")
    widgets.caption(_("At the satellite and at the ground, power is what an isotropic antenna would collect."))
    widgets.download(pd.concat(tables, names=["case"]).reset_index(level=0), "levels")


def show_pointing() -> None:
    table = pointing_table(link, [name, _("{name} (fixed end)").format(name=names[now.service.fixed_site])])
    left, right = st.columns([1, 1.5], gap="medium")
    with left:
        widgets.chart(sky_plot(table["azimuth_deg"][0], table["elevation_deg"][0]), "sky")
    with right:
        leg = link.terminal_leg
        widgets.table(table, "pointing")
        widgets.facts(
            {
                _("Polarisation"): leg.polarisation,
                _("Dish gain"): values.amount(only(leg.gain_dbi), "dBi", 1),
                _("Beamwidth"): values.amount(only(leg.beamwidth_deg), "°"),
                _("Pointing error"): values.amount(only(leg.pointing_error_deg), "°"),
                _("Pointing loss"): values.amount(only(leg.pointing_loss_db), "dB"),
            }
        )
        widgets.caption(*(f"{columns.label(key)}: {columns.explanation(key)}" for key in ("azimuth_deg", "skew_deg")))


with top:
    widgets.headline(summaries.link_verdict(link, name))
if only(link.served):
    show_figures()
    widgets.notes(caution_sentences(link))
    {"sheet": show_sheet, "levels": show_levels, "pointing": show_pointing}[view]()
