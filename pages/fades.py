"""Fades: how deep, by whose rain, for how long, and in the worst month."""

import math
from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from linkcore.arrays import single_value
from linkcore.i18n import _, listing
from linkcore.network.cautions import caution_sentences
from linkcore.network.links import link_at_sites
from linkcore.present import columns, values
from linkcore.present.bars import grouped_bars
from linkcore.studies.fades import figures as charts
from linkcore.studies.fades import statistics as fades
from linkcore.studies.fades import words as fade_summaries
from pages.shared import state, widgets
from pages.shared.results import current_service

now = current_service()
scenario, names = now.scenario, now.sites["name"].to_dict()
VIEWS = {"depth": _("Depth"), "sources": _("ITU against study"), "duration": _("Duration"), "month": _("Worst month")}
ENDS = {"terminal": _("At the site"), "fixed": _("At {name}").format(name=names[now.service.fixed_site])}
if now.service.receive_only:  # its uplink is someone else's
    del ENDS["fixed"]

view = state.chosen("fades_view", list(VIEWS))
top = st.container()
left, right = st.columns([1, 1.15], vertical_alignment="center")
with left:
    widgets.switch(_("View"), "fades_view", VIEWS)
with right:
    first_and_last = list(dict.fromkeys([now.site_id, now.ranked.index[-1]]))
    picked = widgets.several(
        _("Sites"),
        "fade_sites",
        names,
        first_and_last,
        max_selections=6,
        label_visibility="collapsed",
        placeholder=_("Choose sites"),
    )
links = {names[key]: now.link_at(key) for key in picked if single_value(now.link_at(key).served)}
unserved = [names[key] for key in picked if names[key] not in links]


def lead(sentence: str) -> None:
    with top:
        widgets.headline(sentence)


def side_by_side(drawings: Sequence[go.Figure], key: str, across: int = 2) -> None:
    for start in range(0, len(drawings), across):
        for index, column in enumerate(st.columns(min(across, len(drawings))), start):
            with column:
                if index < len(drawings):
                    widgets.chart(drawings[index], f"{key}_{index}")


def stacked(tables: dict[str, pd.DataFrame], column: str = "name") -> pd.DataFrame:
    return pd.concat(tables, names=[column]).reset_index(level=0)


def choose_leg() -> str:
    end = widgets.switch(_("Where it rains"), "fade_end", ENDS)
    other = "uplink" if now.service.terminal_leg == "downlink" else "downlink"
    return now.service.terminal_leg if end == "terminal" else other


def show_depth() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        leg_name = choose_leg()
        legs = {name: fades.leg_of(link, leg_name) for name, link in links.items()}
        widgets.caption(f"{values.word(leg_name)}, {values.amount(next(iter(legs.values())).f_ghz, 'GHz')}")
    curves = {name: fades.exceedance(leg) for name, leg in legs.items()}
    bearable_db = {name: fades.bearable_db(link, leg_name) for name, link in links.items()}
    weakest = min(links, key=lambda name: single_value(links[name].margin_db))
    lead(fade_summaries.depth_verdict(weakest, legs[weakest], bearable_db[weakest]))
    top_db = max(
        [*(curve["total_db"].max() for curve in curves.values()), *filter(math.isfinite, bearable_db.values())]
    )
    common = {"target_pct": now.service.target_pct, "top_db": top_db}
    side_by_side(
        [
            charts.exceedance_chart(
                name, curves[name], bearable_db=bearable_db[name], margin_db=single_value(link.margin_db), **common
            )
            for name, link in links.items()
        ],
        "depth",
    )
    widgets.caption(
        _(
            "The red line is the deepest fade that the link survives. Where the total crosses it, read off the "
            "share of the year for which the link is lost."
        ),
        _("Rain at the other end adds its own outage, and the margin counts both."),
    )
    widgets.download(stacked(curves), "attenuation")


def show_sources() -> None:
    table = fades.rain_source_table(scenario, now.service_id)
    lead(fade_summaries.sources_verdict(table, now.service.target_pct))
    if table.empty:
        return
    drawings, curves = [], {}
    for key in (key for key in picked if key in table.index and names[key] in links):
        both = fades.under_each_rain_source(scenario, now.service_id, [key])
        pair = {source: fades.exceedance(link.terminal_leg) for source, link in both.items()}
        drawings.append(charts.rain_source_chart(names[key], pair, now.service.target_pct))
        curves[names[key]] = stacked(pair, "rain_source")
    series = {"itu_attenuation_db": values.word("itu"), "study_attenuation_db": values.word("study")}
    title = _("Attenuation at {target} (dB)").format(target=values.target(now.service.target_pct))
    side_by_side([grouped_bars(table.nlargest(10, "study_attenuation_db"), series, title), *drawings], "sources")
    if others := [names[key] for key in picked if key not in table.index]:
        widgets.notes([_("The study gives no rain of its own for {names}.").format(names=listing(others))])
    widgets.table(table, "rain_sources")
    if curves:
        widgets.download(stacked(curves), "rain_source_curves", _("Download the curves"))


def show_duration() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        leg_name = choose_leg()
        own = widgets.toggle(
            _("Choose the fade depth"),
            "own_depth",
            False,
            _(
                "If this is off, the fades counted are those deep enough to cut each link. Turn it on to count "
                "fades of a depth that you choose."
            ),
        )
        depth_db = state.remembered("depth_db", 3.0)
        if own:
            st.slider(
                columns.heading("threshold_db"),
                0.5,
                30.0,
                step=0.5,
                format="%g dB",
                label_visibility="collapsed",
                **state.kept("depth_db", depth_db),
            )
    legs = {name: fades.leg_of(link, leg_name) for name, link in links.items()}
    if not all(map(fades.has_durations, legs.values())):
        lead(_("Fade durations are not modelled under 10 GHz, where rain matters little."))
        widgets.info(_("ITU-R P.1623 is stated for 10 to 50 GHz. Choose a service in a higher band."))
        return
    depths_db = {name: depth_db if own else fades.bearable_db(link, leg_name) for name, link in links.items()}
    found = {name: fades.durations(legs[name], depth) for name, depth in depths_db.items() if math.isfinite(depth)}
    lead(fade_summaries.duration_verdict(found))
    if not found:
        return
    tables = {name: result.table.assign(threshold_db=result.threshold_db) for name, result in found.items()}
    titles = {
        "share_of_fades_pct": _("Chance that a fade outlasts D"),
        "share_of_fade_time_pct": _("Fade time in such fades"),
        "fades_a_year": _("Such fades in a year"),
    }
    shown = [column for column in titles if stacked(tables)[column].notna().any()]
    side_by_side([charts.duration_chart(tables, column, titles[column]) for column in shown], "duration", 3)
    widgets.notes(fade_summaries.duration_caveats(found, [name for name in links if name not in found]))
    table = stacked(tables)[["name", "threshold_db", "duration_s", *titles]]
    widgets.table(table[table["duration_s"].isin([10, 60, 300, 600, 1800, 3600])], "fade_durations")


def show_month() -> None:
    table = fades.with_worst_month(now.sites[now.sites["name"].isin(links)]).sort_values("margin_db")
    lead(fade_summaries.month_verdict(table))
    series = {"average_month_hours": _("Average month"), "worst_month_hours": _("Worst month")}
    if table["worst_month_hours"].notna().any():
        bars = table.assign(average_month_hours=table["outage_hours"] / 12)
        widgets.chart(grouped_bars(bars, series, _("Time under the promised rate (h)"), 330), "worst_month")
    widgets.table(
        table[["name", "availability_pct", "outage_hours", "worst_month_pct", "worst_month_hours"]], "worst_month"
    )
    widgets.caption(
        _("The worst month follows ITU-R P.841, with its worldwide parameters."),
        _(
            "The wettest month changes from year to year, and the worst of each year is counted. The result is "
            "therefore usually worse than the average for a fixed month, such as March."
        ),
    )


if links or view == "sources":
    {"depth": show_depth, "sources": show_sources, "duration": show_duration, "month": show_month}[view]()
else:
    lead(_("None of the chosen sites has this service.") if picked else _("Choose a site to see its fades."))
if unserved:
    widgets.notes([_("No service, and so no fades, at {names}.").format(names=listing(unserved))])
widgets.notes(caution_sentences(link_at_sites(scenario, now.service_id, picked), [names[key] for key in picked]))
