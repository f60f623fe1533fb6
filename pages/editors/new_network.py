"""The short form that makes a new network from a satellite's datasheet."""

from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.network.new.bands import BANDS
from linkcore.network.new.plan import FIGURE_PATHS, Datasheet, new_network
from linkcore.scenario.countries import country_names
from linkcore.terms import tip
from linkcore.units import labelled
from pages.shared import fields, state, widgets
from pages.shared.number_box import form_number


def _figure(name: str, explanation: str, placeholder: str) -> float | InputError | None:
    about = fields.spec(FIGURE_PATHS[name])
    label = labelled(about.label, about.unit)
    explained = tip(about.title, explanation)
    return form_number(label, f"new_{name}", fields.number_rule(about), placeholder=placeholder, help=explained)


def _typed() -> dict[str, Any]:
    """The form's fields. Enter in any of them submits it."""
    typed: dict[str, Any] = {}

    def example(value: str) -> str:
        return _("such as {value}").format(value=value)

    slot, band, bandwidth = st.columns(3)
    with slot:
        typed["sat_lon_deg"] = _figure("sat_lon_deg", _("East is positive and west is negative."), example("36"))
    with band:
        look: dict[str, Any] = {"format_func": lambda key: BANDS[key].name, "width": "stretch", "required": True}
        typed["band"] = st.segmented_control(_("Band"), list(BANDS), default="ku", key="new_band", **look)
    with bandwidth:
        about = _("The width of one transponder. It will carry both directions.")
        typed["bandwidth_mhz"] = _figure("bandwidth_mhz", about, example("72"))
    eirp, gt, sfd = st.columns(3)
    with eirp:
        typed["eirp_dbw"] = _figure(
            "eirp_dbw", _("The level over the country, with the transponder at full power."), example("50")
        )
    with gt:
        typed["gt_dbk"] = _figure("gt_dbk", _("The level over the country."), example("4"))
    with sfd:
        about = _("Give it as the datasheet quotes it, for the gain step that you will use.")
        typed["sfd_dbw_m2"] = _figure("sfd_dbw_m2", about, example("-88"))
    country, hub, _spare = st.columns(3)
    with country:
        names = country_names()
        look = {"format_func": lambda code: names.get(code, ""), "placeholder": _("Choose")}
        typed["country"] = st.selectbox(_("Country"), list(names), index=None, key="new_country", **look)
    with hub:
        about = _("A city, in the country or abroad, or a latitude and longitude.")
        typed["hub"] = st.text_input(_("Hub"), placeholder=_("The largest city"), help=about, key="new_hub")
    beam, quoted, _spare = st.columns(3)
    with beam:
        beams = {False: _("Everywhere"), True: _("In the country only")}
        look = {"format_func": beams.get, "width": "stretch", "required": True, "key": "new_country_beam"}
        about = _("If you have the operator's footprint, import it afterwards. It then replaces these levels.")
        typed["country_beam"] = st.segmented_control(
            _("These levels hold"), list(beams), default=False, help=about, **look
        )
    with quoted:
        about = _(
            "The G/T at which the datasheet quotes the saturation flux. Some quote it at 0 dB/K, and some at "
            "the beam's peak."
        )
        typed["sfd_at_gt_dbk"] = _figure("sfd_at_gt_dbk", about, _("The satellite's G/T above"))
    return typed


def new_network_form() -> None:
    widgets.caption(
        _(
            "Type the satellite's figures. You get a hub, VSATs in the country's largest cities, and Internet both "
            "ways. Everything else is assumed and marked so, and you can change it."
        )
    )
    with st.form("new_network", border=False):
        typed = _typed()
        if not st.form_submit_button(_("Make the network"), type="primary", icon=":material/satellite_alt:"):
            return
    if any(isinstance(value, InputError) for value in typed.values()):  # each is explained under its field
        return
    labels = {name: fields.spec(path).label for name, path in FIGURE_PATHS.items()} | {"country": _("Country")}
    if missing := [label for name, label in labels.items() if typed[name] is None and name != "sfd_at_gt_dbk"]:
        widgets.error(_("Still needed: {names}.").format(names=listing(missing, len(labels))))
        return
    try:
        with st.spinner(_("Choosing equipment that works…")):
            state.workspace().open(new_network(Datasheet(**typed)))
    except InputError as error:
        widgets.error(str(error))
        return
    st.switch_page("pages/network.py")
