"""Outages: the sun calendar, rain by month, and a second site for the hub."""

import datetime

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from linkcore.arrays import single_value
from linkcore.i18n import _
from linkcore.io.formats.icalendar_file import to_icalendar
from linkcore.io.formats.typed_numbers import NumberRule
from linkcore.link.sun import YEAR_RANGE
from linkcore.network.cautions import caution_sentences
from linkcore.present import values
from linkcore.present.verdicts import subject_name
from linkcore.studies.links.words import after_obstacle, end_names
from linkcore.studies.outages import figures as charts
from linkcore.studies.outages import rain as rain_outages
from linkcore.studies.outages import sun as sun_outages
from linkcore.studies.outages import words
from pages.editors import storm
from pages.shared import cards, controls, fields, places, state, widgets
from pages.shared.number_box import remembered_number
from pages.shared.results import current

whole = current()
plan = whole.scenario.outages
VIEWS = {"sun": _("Sun"), "months": _("Rain by month"), "storm": _("A stormy day"), "diversity": _("Second hub")}

top = st.container()
bar = st.container(horizontal=True, vertical_alignment="bottom")
with bar:
    view = widgets.switch(_("View"), "outages_view", VIEWS)
if view == "storm":  # it is about all the sites, so no place is chosen
    storm.show(whole, top)
    st.stop()
with bar:
    where = places.choose_place(whole)
    if view == "diversity":  # its model takes one service at a time
        controls.direction_control(whole.scenario, whole.subject, label_visibility="collapsed", width=220)
        now = whole.about(state.service_id() or whole.subject.id)
    else:
        now = places.choose_part(whole)
found, name = where.results(now.subject.id), where.name
ends = end_names(found, name)


def lead(sentence: str, *, titled: bool = False) -> None:
    """`titled` is for a sentence that does not itself name the connection or service."""
    title = f"{subject_name(now.subject)}: " if titled else ""
    with top:
        widgets.headline(title + after_obstacle(whole.subject, where.row(whole.subject.id), sentence))


def chart(drawing: go.Figure, key: str) -> None:
    widgets.chart(drawing, key, service_id=now.subject.id)


def show_calendar(calendar: pd.DataFrame) -> None:
    clock = state.chosen("sun_clock", ["local", "utc"])
    chart(charts.sun_chart(calendar, ends, plan.utc_offset_hours if clock == "local" else 0), "sun_calendar")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        widgets.switch(_("Clock"), "sun_clock", {"local": _("Local time"), "utc": "UTC"})
        widgets.download_file(
            _("Download iCalendar"), lambda: to_icalendar(words.sun_events(found, calendar, name)), "sun_outages.ics"
        )
        st.space("stretch")
        with st.popover(words.time_zone(plan.utc_offset_hours), icon=":material/schedule:"):
            fields.field("outages.utc_offset_hours")
    times = [f"{moment}_{clock}" for moment in ("start", "peak", "end", "lost_from", "lost_until")]
    lost = ["lost_minutes", *["sun_cut_off_minutes"] * now.subject.adapts]
    widgets.table(calendar, "sun_outages", ["local_date", "sun_dish", *lost, *times, "loss_db", "sun_margin_db"])
    widgets.caption(
        _("This assumes a quiet sun and a clear sky. The availability and margin on other pages leave sun outages out.")
    )


def show_sun() -> None:
    # The next transits to plan for: from November, those of the coming year.
    coming = (datetime.date.today() + datetime.timedelta(days=61)).year
    with st.container(horizontal=True, vertical_alignment="center"):
        figures = st.container(horizontal=True)
        year = remembered_number(_("Year"), "sun_year", coming, NumberRule(*YEAR_RANGE, whole=True), width=110)
    calendar, totals = sun_outages.connection_calendar(found, year, ends), sun_outages.sun_totals(found, year).iloc[0]
    lead(words.sun_verdict(found, calendar, totals, name, year))
    if totals.notna().all():
        with figures:
            for figure in words.sun_figures(found, totals, ends):
                widgets.figure(*figure)
    if not calendar.empty:
        show_calendar(calendar)
    if now.assessment.served.any():
        widgets.section(_("Every site in {year}").format(year=year))
        inputs = (now.scenario, now.subject.id, year)
        table = state.memo("sun_by_site", inputs, lambda: sun_outages.sun_by_site(*inputs, now.assessment))
        widgets.table(
            table.loc[now.ranked.index].sort_values("yearly_lost_minutes", ascending=False), "sun_outages_by_site"
        )


def show_months() -> None:
    months = rain_outages.monthly_outage(found)
    lead(words.months_verdict(found, months, name), titled=True)
    if months["month_outage_hours"].notna().all():
        cards.year_figures(now.subject, where.row(now.subject.id))
        chart(charts.months_chart(months, *ends), "outage_months")
        widgets.caption(
            _(
                "This is an estimate for an average year. The hours lost at each end of the link follow that end's "
                "rainy season (ITU-R P.837)."
            ),
            _("The seasons always come from the ITU's maps."),
        )
        widgets.table(months, "outage_by_month")


def show_diversity() -> None:
    link = found.links[0]
    table = rain_outages.hub_diversity(link)
    lead(words.diversity_verdict(link, table, name), titled=True)
    left, right = st.columns([2.4, 1], gap="medium")
    with right:
        fields.form("outages", ["second_hub_km", "second_hub_bearing_deg"], across=1)
        after_pct = table.set_index("separation_km").at[plan.second_hub_km, "availability_pct"]
        widgets.figure(_("Availability with one site"), values.availability(single_value(link.availability_pct)))
        widgets.figure(_("Availability with two"), values.availability(after_pct))
        widgets.caption(
            _("A second site helps only with rain at the hub, and traffic is taken to switch at once (ITU-R P.618)."),
            _("The second site is placed without regard to the coast, so check that it is on land."),
        )
    with left:
        if (table["saved_minutes"] > 0.01).any():
            chart(charts.diversity_chart(table, plan.second_hub_km), "hub_diversity")
        services = rain_outages.diversity_by_service(where.results(key).links[0] for key in now.scenario.services)
        if len(services):
            chart(charts.diversity_by_service_chart(services), "hub_diversity_by_service")
            widgets.download(services, "hub_diversity_by_service")
    if table["saved_minutes"].notna().any():
        shown = ["separation_km", "joint_outage_pct", "hub_outage_minutes", "saved_minutes", "availability_pct"]
        widgets.table(table, "hub_diversity", [*shown, "outage_hours"])


{"sun": show_sun, "months": show_months, "diversity": show_diversity}[view]()
widgets.notes(caution_sentences(found))
