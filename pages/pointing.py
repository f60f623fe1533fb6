"""Pointing: the installer's sheet for every site."""

import datetime

import streamlit as st

from linkcore.i18n import _
from linkcore.studies.outages import words as outage_summaries
from linkcore.studies.outages.figures import pointing_map
from linkcore.studies.outages.pointing import pointing_sheet
from pages.shared import state, widgets
from pages.shared.navigation import through_app

through_app()
scenario = state.workspace().scenario
date = datetime.date.fromisoformat(state.remembered("compass_date", datetime.date.today().isoformat()))
sheet = pointing_sheet(scenario, date)

widgets.headline(outage_summaries.pointing_verdict(scenario, sheet))
if sheet.empty:
    st.stop()
left, right = st.columns([1, 1.15], gap="medium")
with left:
    widgets.chart(pointing_map(scenario, sheet), "pointing_map")
    widgets.caption(
        _("Azimuth is clockwise from true north. Skew is clockwise as seen from behind the dish."),
        _("Elevation is that of the beam: an offset dish stands more upright, by its maker's offset angle."),
    )
with right:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.date_input(
            _("Installation date"),
            min_value=datetime.date(2000, 1, 1),
            max_value=datetime.date(2050, 12, 31),
            format="DD/MM/YYYY",
            help=_("Magnetic north drifts from year to year."),
            width=170,
            **state.bound("compass_day", date, lambda new: state.remember("compass_date", (new or date).isoformat())),
        )
        widgets.caption(outage_summaries.magnetic_source(date))
    widgets.notes(outage_summaries.pointing_caveats(sheet, date))
    widgets.table(sheet, "pointing", ["name", "azimuth_deg", "magnetic_azimuth_deg", "elevation_deg", "skew_deg"])
