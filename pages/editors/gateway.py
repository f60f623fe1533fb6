"""The second gateway: its switch, its place, and what it saves."""

from collections.abc import Mapping
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from linkcore.i18n import _
from linkcore.network.second_hub import SecondHub, site_of_second_hub
from linkcore.present.network_map import network_map
from linkcore.scenario.editing import edited
from linkcore.scenario.second_hub import placing
from linkcore.studies.gateway import figures, words
from linkcore.studies.gateway.savings import NEAR_KM, Savings, with_one_gateway
from linkcore.studies.programme.settings import has_aged
from pages.shared import fields, previews, state, widgets
from pages.shared.locator import locator
from pages.shared.results import Current

_CONTROL = "second_gateway"
_TYPED, _CLICKED = "gateway_typed", "gateway_clicked"


def _forget_place() -> None:
    state.remember(_TYPED, "")
    state.remember(_CLICKED, None)


def _clicked(point: Mapping[str, Any]) -> None:
    _forget_place()
    state.remember(_CLICKED, (round(point["y"], 3), round(point["x"], 3)))


def _switch(is_on: bool, building: Mapping[str, Any]) -> None:
    """Switching on builds the gateway where the map shows it."""
    work, about = state.workspace(), fields.spec("outages.second_hub")

    def commit(wanted: bool) -> None:
        work.edit(_CONTROL, building if wanted else {"outages.second_hub": False})
        _forget_place()

    look: dict[str, Any] = {"help": _(about.explanation), "disabled": not (is_on or building)}
    st.toggle(_("Second gateway"), **look, **state.bound(_CONTROL, is_on, commit))


def _show_map(savings: Savings, second: SecondHub) -> None:
    """It opens near the hub, where the choice matters, unless the second gateway stands further off."""
    if not savings.map:
        widgets.info(words.no_map_sentence(savings.scenario))
        return
    field, place = savings.map, st.container()
    if second.apart_km <= NEAR_KM and savings.near_map:
        extents = {"near": _("Near {hub}").format(hub=second.hub.name), "beam": _("The whole gateway beam")}
        field = savings.near_map if widgets.switch(_("Show"), "gateway_extent", extents) == "near" else field
    with place:
        widgets.chart(figures.savings_map(savings, field, second), "gateway_map", _clicked)


def show(now: Current, top: DeltaGenerator) -> None:
    """The headline goes into `top`."""
    scenario, alone = now.scenario, with_one_gateway(now.scenario)
    savings = state.memo("gateway_savings", (alone, now.subject.id), lambda: Savings(alone, now.subject.id))
    if savings.obstacle:
        with top:
            widgets.headline(words.obstacle_sentence(savings))
        if scenario.outages.second_hub:  # it may serve another connection, and must not be stuck on
            _switch(True, {})
        widgets.chart(network_map(scenario, now.sites, layers=["star"], height_px=500), "gateway_network")
        return

    left, right = st.columns([2.1, 1], gap="medium")
    with right:
        switch = st.container()
        typed = locator(scenario, _TYPED, _("Name a place, or click on the map"), words.example_place(savings))
    position = (typed.lat_deg, typed.lon_deg) if typed else state.remembered(_CLICKED, None)
    building = placing(scenario, *position) if position else {"outages.second_hub": True}
    placed = edited(scenario, building)
    second, is_built = site_of_second_hub(placed), placed.outages == scenario.outages
    assert second is not None  # there is a hub, or there would be an obstacle
    in_beam = bool(savings.in_beam(second.lat_deg, second.lon_deg).item())

    with switch:
        _switch(scenario.outages.second_hub, building if in_beam else {})
    if in_beam:
        paired = state.memo("gateway_year", (placed, now.subject.id), lambda: savings.year(placed))
        headline = words.headline(savings, placed, paired, is_built=is_built)
    else:
        headline = words.outside_headline(placed, is_built=is_built)
    with top:
        widgets.headline(headline)
    with left:
        _show_map(savings, second)
    with right:
        for figure in words.figures(savings, paired) if in_beam else ():
            widgets.figure(*figure)
        if in_beam and not is_built:
            label = _("Move it here") if scenario.outages.second_hub else _("Add it to the plan")
            previews.button(
                label, _CONTROL, building, _forget_place, key="place_gateway", type="primary", width="stretch"
            )
        fields.refusal(_CONTROL)
        if in_beam:
            notes = words.programme_notes(savings, paired) if scenario.candidates and has_aged(placed) else []
            widgets.notes([*words.amplifier_notes(savings.weaker_db(second.lat_deg, second.lon_deg)), *notes])
        if not position:
            with st.popover(_("Distance and bearing"), type="tertiary", icon=":material/explore:"):
                fields.form("outages", ["second_hub_km", "second_hub_bearing_deg"], across=1)

    widgets.caption(
        _("The second gateway has the first's equipment, and traffic is taken to switch at once (ITU-R P.618)."),
        _("It needs a ground link to the first. It may stand at the beam's edge, just beyond the outline."),
    )
    if len(savings.towns):
        widgets.section(_("The largest towns in the gateway beam"))
        widgets.table(savings.towns, "gateway_towns", ["name", "province", "from_hub_km", "saved_hours"], most_rows=10)
