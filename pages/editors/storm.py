"""The Outages page's view of a simulated stormy day."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from linkcore.i18n import _
from linkcore.studies.risk import storm_words
from linkcore.studies.risk.storm import storm_day
from pages.shared import storm_player, widgets
from pages.shared.results import Current


def show(results: Current, top: DeltaGenerator) -> None:
    """`top` is the container for the page's headline."""
    with top:
        with st.spinner(_("Simulating the day…")):
            day = storm_day(results.scenario, results.subject.id)
        widgets.headline(
            storm_words.headline(day)
            if day
            else _("No site has a working link here, so there is no stormy day to play.")
        )
    if day:
        storm_player.play(day, "storm_player")
        widgets.caption(storm_words.note(day))
