"""Footprints: an operator's or the ITU's contours, or a grid of levels, as a beam's EIRP or G/T."""

from pages.shared.navigation import opening

with opening():
    from typing import Any

    import streamlit as st

    from linkcore.errors import InputError
    from linkcore.i18n import _, ngettext, number
    from linkcore.io.formats.typed_numbers import rule_for
    from linkcore.io.shapes.footprints import FOOTPRINT_ENDINGS, FootprintFile, Pattern, read_footprint
    from linkcore.network.beams import Quantity
    from linkcore.network.footprints import surface_of
    from linkcore.present import values
    from linkcore.present.network_map import network_map
    from linkcore.scenario.editing import edited
    from linkcore.scenario.footprints import Footprint
    from linkcore.scenario.model import Scenario
    from linkcore.studies.footprints import words
    from linkcore.studies.footprints.figures import surface_map
    from linkcore.studies.footprints.importing import footprint_of, using_footprint
    from linkcore.units import labelled, unit_of
    from linkcore.workspace.uploads import loading
    from pages.shared import fields, previews, state, uploads, widgets
    from pages.shared.number_box import remembered_number
    from pages.shared.results import current

SLOT = "footprint"
QUANTITIES: dict[Quantity, str] = {"eirp_dbw": _("EIRP"), "gt_dbk": _("G/T")}

now = current()
scenario = now.scenario
top = st.container()
left, right = st.columns([1.55, 1], gap="medium")


def show_used(beam_id: str, quantity: Quantity) -> None:
    state.remember("shown_footprint", (beam_id, quantity))
    st.toast(_("Every page now computes with this footprint."))


def show_surface(footprint: Footprint, quantity: Quantity, *, peak_known: bool = True) -> None:
    title = labelled(QUANTITIES[quantity], unit_of(quantity)) if peak_known else labelled(_("From the peak"), "dB")
    with left:
        views = {"home": scenario.territory.name, "all": _("Whole footprint")}
        whole = widgets.switch(_("View"), "surface_extent", views) == "all"
        peak_db = getattr(footprint, quantity) if peak_known else 0.0
        widgets.chart(surface_map(scenario, footprint, peak_db, title, whole=whole), "contour_preview")
        width = values.amount(scenario.conditions.edge_km, "km")
        text = _("The colours are the levels that budgets use. Service ends {width} beyond the outermost line.")
        assumed = _(
            "A single contour does not show how fast the signal falls, so outside it the level is assumed to fall"
            " by {slope} every 100 km."
        )
        slope = values.amount(scenario.conditions.beam_slope_db_per_100km, "dB")
        widgets.caption(
            text.format(width=width), "" if surface_of(footprint).has_own_slope else assumed.format(slope=slope)
        )


def read_as(pattern: Pattern) -> tuple[Quantity, bool, float | None]:
    """The user's reading of the levels: their quantity, whether they count from the peak, and the level there."""
    proposed = pattern.reading()
    with st.container(horizontal=True):
        quantity: Quantity = widgets.switch(
            _("The levels are"),
            uploads.option(SLOT, "quantity"),
            QUANTITIES,
            "gt_dbk" if proposed.quantity == "gt" else "eirp_dbw",
        )
        kinds = {"absolute": _("Absolute"), "relative": _("From the peak")}
        scale = widgets.switch(
            _("Scale"), uploads.option(SLOT, "scale"), kinds, "relative" if proposed.relative else "absolute"
        )
    widgets.caption(proposed.why, _("Please confirm this reading."))
    if scale == "absolute":
        return quantity, False, None
    label = labelled(_("Level at the peak"), unit_of(quantity))
    peak_db = remembered_number(
        label, uploads.option(SLOT, "peak"), None, rule_for(quantity), placeholder=_("Not in the file")
    )
    return quantity, True, peak_db


def confirm(source: FootprintFile) -> str:
    """The user's reading of the levels, a preview, and the button. Returns the headline."""
    first, second = st.columns(2) if source.fields else (st.container(),) * 2
    with first:
        names, label = {name: name for name in source.fields}, _("Field with the level")
        level_field = widgets.choice(label, uploads.option(SLOT, "level"), names, source.level_field) if names else None
    with second:
        beams, in_use = {key: key for key in scenario.beams}, now.assessment.links[0].transponder.downlink_beam
        beam_id = widgets.choice(_("Beam"), uploads.option(SLOT, "beam"), beams, in_use)
    pattern = state.memo(f"{SLOT}_pattern", (source, level_field), lambda: source.pattern(level_field))
    quantity, relative, peak_db = read_as(pattern)
    waiting = relative and peak_db is None

    def tried() -> tuple[dict[str, Any], Scenario]:
        # Until the peak is typed, any level serves to show the shape.
        changes = using_footprint(scenario, beam_id, quantity, pattern, 0.0 if waiting else peak_db, source.name)
        return changes, edited(scenario, changes, name_paths=False)

    changes, changed = state.memo(f"{SLOT}_tried", (scenario, pattern, beam_id, quantity, relative, peak_db), tried)
    label = _("Use as the {quantity} of beam {beam}").format(quantity=QUANTITIES[quantity], beam=beam_id)
    using = {} if waiting else changes | loading(scenario, SLOT, None)
    previews.button(
        label, "use_footprint", using, lambda: show_used(beam_id, quantity), type="primary", width="stretch"
    )
    fields.refusal("use_footprint")
    cautions = words.hubs_left_out(changed, beam_id, quantity), words.other_slot(source.sat_lon_deg, scenario)
    widgets.notes(filter(None, [*cautions, *pattern.notes]))
    show_surface(footprint_of(changed, beam_id, quantity), quantity, peak_known=not waiting)
    if waiting:
        return f"{words.contents(pattern, None, None)} {_('Type the level at the peak.')}"
    return f"{words.contents(pattern, quantity, peak_db)} {words.reach(changed, beam_id, quantity)}"


def show_present() -> str:
    """The footprints that the scenario has, or else its zones. Returns the headline."""
    name = _("{quantity} of beam {beam}")
    present = {
        (own.beam, quantity): name.format(quantity=label, beam=own.beam)
        for own in scenario.footprints.values()
        for quantity, label in QUANTITIES.items()
        if getattr(own, quantity) is not None
    }
    if not present:
        with left:
            drawing = network_map(scenario, now.sites, layers=(), beams=list(scenario.beams), whole_footprint=True)
            widgets.chart(drawing, "footprints")
        count = len(scenario.zones) + len(scenario.spots)
        text = ngettext("The scenario's beams have {count} zone.", "The scenario's beams have {count} zones.", count)
        return text.format(count=number(count))
    beam_id, quantity = widgets.choice(_("Footprint in use"), "shown_footprint", present)
    footprint = footprint_of(scenario, beam_id, quantity)
    if footprint.note:
        widgets.caption(_("Imported from {file}.").format(file=footprint.note))
    show_surface(footprint, quantity)
    text = _("A footprint gives the {level}.").format(level=present[beam_id, quantity])
    return f"{text} {words.reach(scenario, beam_id, quantity)}"


with right:
    upload = uploads.uploader(
        SLOT,
        _("Contours or a grid of levels: GXT, KML, GeoJSON, GeoPackage, shapefile, GeoTIFF or a table"),
        FOOTPRINT_ENDINGS,
    )
    if upload is None:
        widgets.caption(
            _(
                "Upload an operator's or the ITU's footprint to use it as a beam's EIRP or G/T. You can preview "
                "it before it is used."
            )
        )
        sentence = show_present()
    else:
        source, sentence = uploads.attempt(SLOT, upload, read_footprint), _("The footprint could not be used yet.")
        try:
            if isinstance(source, InputError):
                raise source
            sentence = confirm(source)
        except InputError as error:
            widgets.error(str(error))
        uploads.source_options(SLOT, source)
with top:
    widgets.headline(sentence)
