"""Footprints: an operator's or the ITU's contours as a beam's EIRP or G/T."""

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, ngettext, number
from linkcore.io.shapes.reading import SHAPE_ENDINGS, Contour, ShapeSet, contours, propose_reading, read_shapes
from linkcore.network.beams import Quantity
from linkcore.present import values
from linkcore.present.network_map import network_map
from linkcore.studies.coverage.figures import contour_map
from linkcore.studies.coverage.importing import fall_off_db_per_100km, using_contours
from linkcore.units import labelled, unit_of
from pages.shared import fields, state, uploads, widgets
from pages.shared.results import current

SLOT = "footprint"
QUANTITIES: dict[Quantity, str] = {"eirp_dbw": _("EIRP"), "gt_dbk": _("G/T")}

now, work = current(), state.workspace()
scenario = now.scenario
top = st.container()
left, right = st.columns([1.55, 1], gap="medium")


def use(changes: dict[str, object]) -> None:
    if work.edit("use_footprint", changes):
        state.forget(SLOT)
        st.toast(_("Every page now computes with these contours."))


def steeper_slope(found: list[Contour]) -> dict[str, object]:
    own, present = fall_off_db_per_100km(found, scenario.territory), scenario.conditions.beam_slope_db_per_100km
    if own is None or own < 1.2 * present:
        return {}
    slope = round(min(own, fields.spec("conditions.beam_slope_db_per_100km").high or own), 1)
    words = {"own": values.amount(slope, "dB"), "present": values.amount(present, "dB")}
    tip = _(
        "These contours fall by about {own} every 100 km, but the scenario assumes {present}. That would lift the "
        "level between contours above what the file says. The new value applies to every beam."
    )
    on = widgets.toggle(
        _("Steepen the fall-off to {own} per 100 km").format(**words), f"{SLOT}_steepen", True, tip.format(**words)
    )
    return {"conditions.beam_slope_db_per_100km": slope} if on else {}


def confirm(shapes: ShapeSet, file_name: str) -> str:
    """The user's reading of the levels, a preview, and the button. Returns the headline."""
    first, second = st.columns(2)
    with first:
        level_field = (
            widgets.choice(
                _("Field with the level"), f"{SLOT}_level", {name: name for name in shapes.fields}, shapes.level_field
            )
            if shapes.fields
            else None
        )
    with second:
        beam_id = widgets.choice(
            _("Beam"),
            f"{SLOT}_beam",
            {key: key for key in scenario.beams},
            now.assessment.links[0].transponder.downlink_beam,
        )
    found = state.memo(f"{SLOT}_contours", (id(shapes), level_field), lambda: contours(shapes, level_field))
    proposed = propose_reading(shapes, level_field)
    with st.container(horizontal=True):
        quantity: Quantity = widgets.switch(
            _("The levels are"), f"{SLOT}_quantity", QUANTITIES, "gt_dbk" if proposed.quantity == "gt" else "eirp_dbw"
        )
        kinds = {"absolute": _("Absolute"), "relative": _("From the peak")}
        relative = (
            widgets.switch(_("Scale"), f"{SLOT}_scale", kinds, "relative" if proposed.relative else "absolute")
            == "relative"
        )
    widgets.caption(proposed.why, _("Please confirm this reading."))
    peak_db = state.remembered(f"{SLOT}_peak", None) if relative else 0.0
    if relative:
        label = labelled(_("Level at the peak"), unit_of(quantity))
        st.number_input(
            label,
            value=None,
            step=0.5,
            format="%g",
            placeholder=_("Not in the file"),
            **state.kept(f"{SLOT}_peak", peak_db),
        )
    changes = steeper_slope(found) | using_contours(scenario, beam_id, quantity, found, peak_db or 0.0, file_name)
    words = {"quantity": QUANTITIES[quantity], "beam": beam_id}
    label = widgets.plain(_("Use as the {quantity} of beam {beam}").format(**words))
    st.button(label, type="primary", on_click=use, args=(changes,), disabled=peak_db is None, width="stretch")
    fields.refusal("use_footprint")
    if shapes.sat_lon_deg is not None and abs(shapes.sat_lon_deg - scenario.satellite.lon_deg) > 0.5:
        slots = {"theirs": values.longitude(shapes.sat_lon_deg), "ours": values.longitude(scenario.satellite.lon_deg)}
        widgets.notes([_("The file is for a satellite at {theirs}, and the scenario's is at {ours}.").format(**slots)])
    unit = "dB" if peak_db is None else unit_of(quantity)
    with left:
        widgets.chart(contour_map(scenario.territory, found, peak_db or 0.0, unit), "contour_preview")
    low, high = (values.amount(contour.level_db + (peak_db or 0.0), unit) for contour in (found[-1], found[0]))
    text = ngettext(
        "The file has {count} contour, at {high}.", "The file has {count} contours, from {low} to {high}.", len(found)
    )
    return text.format(count=number(len(found)), low=low, high=high)


with right:
    upload = uploads.uploader(
        SLOT, _("Contours: GXT, KML, GeoJSON, GeoPackage, shapefile or a table of vertices"), SHAPE_ENDINGS
    )
    if upload is None:
        count = len(scenario.zones) + len(scenario.spots)
        sentence = ngettext(
            "The scenario's beams have {count} zone.", "The scenario's beams have {count} zones.", count
        ).format(count=number(count))
        widgets.caption(
            _("Upload an operator's or the ITU's contours to use them as a beam's EIRP or G/T. You see them first.")
        )
        with left:
            widgets.chart(
                network_map(scenario, now.sites, layers=(), beams=list(scenario.beams), whole_footprint=True),
                "footprints",
            )
    else:
        shapes, sentence = uploads.attempt(SLOT, upload, read_shapes), _("The contours could not be read yet.")
        try:
            if isinstance(shapes, InputError):
                raise shapes
            sentence = confirm(shapes, upload.name)
            widgets.notes(shapes.notes)
        except InputError as error:
            widgets.error(str(error))
        uploads.source_options(SLOT, shapes)
with top:
    widgets.headline(sentence)
