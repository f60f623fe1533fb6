"""Outages: the sun calendar, rain by month, and a second site for the hub."""

import datetime

import streamlit as st

from linkcore.arrays import single_value
from linkcore.i18n import _
from linkcore.io.formats.icalendar_file import to_icalendar
from linkcore.io.formats.typed_numbers import NumberRule
from linkcore.link.sun import YEAR_RANGE
from linkcore.network.cautions import caution_sentences
from linkcore.present import values
from linkcore.studies.outages import figures as charts
from linkcore.studies.outages import rain as rain_outages
from linkcore.studies.outages import sun as sun_outages
from linkcore.studies.outages import words
from pages.shared import fields, places, state, widgets
from pages.shared.number_box import remembered_number
from pages.shared.results import current_service

now = current_service()
plan = now.scenario.outages
VIEWS = {"sun": _("Sun"), "months": _("Rain by month"), "diversity": _("Second hub")}

top = st.container()
bar = st.container(horizontal=True, vertical_alignment="bottom")
with bar:
    view = widgets.switch(_("View"), "outages_view", VIEWS)
    results_of, name = places.choose_place(now, "outages_at")
found = results_of(now.service_id)
link = found.links[0]


def show_sun() -> None:
    # The next transits to plan for: from November, those of the coming year.
    coming = (datetime.date.today() + datetime.timedelta(days=61)).year
    with bar:
        rule = NumberRule(*YEAR_RANGE, whole=True)
        year = remembered_number(_("Year"), "sun_year", coming, rule, label_visibility="collapsed", width=130)
    calendar = sun_outages.sun_calendar(link, year)
    with top:
        widgets.headline(words.sun_verdict(link, calendar, name, year))
    if not calendar.empty:
        clock = state.chosen("sun_clock", ["local", "utc"])
        widgets.chart(charts.sun_chart(calendar, plan.utc_offset_hours if clock == "local" else 0), "sun_calendar")
        widgets.caption(words.sun_receiver(link, name))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            widgets.switch(_("Clock"), "sun_clock", {"local": _("Local time"), "utc": "UTC"})
            widgets.download_file(
                _("Download iCalendar"), lambda: to_icalendar(words.sun_events(link, calendar, name)), "sun_outages.ics"
            )
            st.space("stretch")
            with st.popover(words.time_zone(plan.utc_offset_hours), icon=":material/schedule:"):
                fields.field("outages.utc_offset_hours")
        times = [f"{moment}_{clock}" for moment in ("start", "peak", "end", "lost_from", "lost_until")]
        widgets.table(calendar, "sun_outages", ["local_date", *times, "lost_minutes", "loss_db", "sun_margin_db"])
        widgets.notes(words.sun_caveats(link))
    if now.link.served.any():
        widgets.section(_("Every site in {year}").format(year=year))
        table = sun_outages.sun_by_site(now.scenario, now.service_id, year, now.link).loc[now.ranked.index]
        widgets.table(table.sort_values("yearly_lost_minutes", ascending=False), "sun_outages_by_site")


def show_months() -> None:
    months = rain_outages.monthly_outage(found)
    with top:
        widgets.headline(words.months_verdict(found, months, name))
    if months["month_outage_hours"].notna().all():
        widgets.chart(charts.months_chart(months, name, words.fixed_name(link)), "outage_months")
        widgets.caption(
            _(
                "This is an estimate for an average year. The hours lost at each end of the link follow that end's "
                "rainy season (ITU-R P.837)."
            ),
            _("The seasons always come from the ITU's maps."),
        )
        widgets.table(months, "outage_by_month")


def show_diversity() -> None:
    table = rain_outages.hub_diversity(link)
    with top:
        widgets.headline(words.diversity_verdict(link, table, name))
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
            widgets.chart(charts.diversity_chart(table, plan.second_hub_km), "hub_diversity")
        services = rain_outages.diversity_by_service(results_of(key).links[0] for key in now.scenario.services)
        if len(services):
            widgets.chart(charts.diversity_by_service_chart(services), "hub_diversity_by_service")
            widgets.download(services, "hub_diversity_by_service")
    if table["saved_minutes"].notna().any():
        shown = ["separation_km", "joint_outage_pct", "hub_outage_minutes", "saved_minutes", "availability_pct"]
        widgets.table(table, "hub_diversity", [*shown, "outage_hours"])


{"sun": show_sun, "months": show_months, "diversity": show_diversity}[view]()
widgets.notes(caution_sentences(link))
