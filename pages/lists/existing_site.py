"""Adding one place to the network as a site that is built already."""

from typing import Any

import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage import words
from linkcore.studies.coverage.site_lists import adopting
from pages.shared import fields, state, widgets


def offer(scenario: Scenario, subject_id: str, place: pd.DataFrame) -> None:
    """`place` is a list's one site. What it would do to room is said before the click."""

    def addition() -> tuple[dict[str, Any], str]:
        try:
            changes = adopting(scenario, subject_id, place)
        except InputError as error:
            return {}, str(error)
        return changes, words.addition_effect(scenario, subject_id, place) if changes else _(
            "The network has this site."
        )

    changes, effect = state.memo("place_addition", (scenario, subject_id, place.to_json()), addition)
    with st.expander(_("Does this place have a terminal already?")):
        widgets.caption(effect)
        label = _("Add it as an existing site")
        objection = fields.add_button(label, "add_sites", changes, key="add_sites", icon=":material/add_location:")
        widgets.notes(filter(None, [objection]))
        fields.refusal("add_sites")
