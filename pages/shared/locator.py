"""A box for a place name or coordinates."""

import streamlit as st

from linkcore.errors import InputError
from linkcore.geo.places import Place, locate
from linkcore.geo.territory import border
from linkcore.i18n import _
from linkcore.io.formats.coordinates import position_warning
from linkcore.present import values
from linkcore.scenario.model import Scenario
from pages.shared import state, widgets


def _described(place: Place) -> str:
    return " · ".join(filter(None, [place.name, place.province, values.position(place.lat_deg, place.lon_deg)]))


def locator(scenario: Scenario, name: str, label: str = "", example: str = "") -> Place | None:
    """The place that the user means, or None while the box is empty or not understood."""
    text = state.remembered(name, "")
    st.text_input(
        label or _("Place name or coordinates"),
        placeholder=example or _("Lobito, or 12°21'S 13°32'E"),
        help=_("Accents are optional. Coordinates may be decimal, or degrees, minutes and seconds."),
        **state.kept(name, text),
    )
    if not text.strip():
        return None
    try:
        found = {_described(place): place for place in locate(scenario, text)}
    except InputError as error:
        widgets.error(str(error))
        return None
    if len(found) > 1:
        # The choice is kept with the text, so that an earlier search cannot decide this one.
        options = {f"{text} → {label}": label for label in found}
        return found[options[widgets.choice(_("Which one?"), f"{name}_match", options)]]
    ((described, place),) = found.items()
    widgets.caption(described)
    widgets.notes(filter(None, [position_warning(place.lat_deg, place.lon_deg, border(scenario.territory))]))
    return place
