"""Outages: the rain risk of all the sites together, and one site's sun calendar and rain by month."""

from pages.shared.navigation import opening

with opening():
    import datetime

    import pandas as pd
    import plotly.graph_objects as go
    import streamlit as st

    from linkcore.i18n import _
    from linkcore.io.formats.icalendar_file import to_icalendar
    from linkcore.io.formats.typed_numbers import NumberRule
    from linkcore.link.sun import YEAR_RANGE
    from linkcore.network.cautions import caution_sentences
    from linkcore.present.verdicts import subject_name
    from linkcore.studies.links.words import after_obstacle, end_names
    from linkcore.studies.outages import figures as charts
    from linkcore.studies.outages import rain as rain_outages
    from linkcore.studies.outages import sun as sun_outages
    from linkcore.studies.outages import words
    from pages.editors import gateway, risk, storm
    from pages.shared import cards, fields, places, state, widgets
    from pages.shared.number_box import remembered_number
    from pages.shared.results import current

whole = current()
plan = whole.scenario.outages
VIEWS = {
    "together": _("Together"),
    "storm": _("A stormy day"),
    "years": _("Bad years"),
    "diversity": _("Second gateway"),
    "months": _("Rain by month"),
    "sun": _("Sun"),
}
OF_ALL_SITES = {
    "together": risk.show_together,
    "storm": storm.show,
    "years": risk.show_years,
    "diversity": gateway.show,
}

top = st.container()
view = widgets.switch(_("View"), "outages_view", VIEWS)
if view in OF_ALL_SITES:
    OF_ALL_SITES[view](whole, top)
    st.stop()
with st.container(horizontal=True, vertical_alignment="bottom"):
    where = places.choose_place(whole)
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


{"sun": show_sun, "months": show_months}[view]()
widgets.notes(caution_sentences(found))
