"""The controls that every page shares. They edit the scenario itself, so all pages and downloads agree."""

import streamlit as st

from linkcore.i18n import _
from linkcore.network.comparison import changed_inputs
from linkcore.network.tables import TARGETS_PCT
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import bundled_names, load_scenario
from linkcore.text import summaries, values
from linkcore.text.inputs import changes_counted, names_in
from pages.shared import fields, language, state, widgets


def service_control(scenario: Scenario) -> str:
    titles = names_in(scenario, "services")
    return widgets.choice(
        _("Service"), "service", titles, scenario.default_service, help=_("One direction of one carrier.")
    )


def target_control(scenario: Scenario, service_id: str) -> None:
    path = f"services.{service_id}.target_pct"
    st.selectbox(
        fields.marked(_("Availability target"), path),
        sorted({95.0, 98.0, *TARGETS_PCT, 99.96, scenario.services[service_id].target_pct}),
        format_func=lambda pct: _("{target} ({hours} down a year)").format(
            target=values.target(pct), hours=values.downtime(pct)
        ),
        help=_(fields.spec(path).explanation),
        **fields.editing("control_target", path),
    )


def dish_control(scenario: Scenario, service_id: str) -> None:
    path = f"terminals.{scenario.services[service_id].terminal}.dish_m"
    explanation = _("Diameter of this service's terminal, at every site that has no dish of its own.")
    fields.number_field(path, "control_dish", explanation=explanation)


def _power_control(scenario: Scenario, service_id: str) -> None:
    service = scenario.services[service_id]
    path = f"terminals.{service.sender}.power_w"
    if service.direction == "forward":
        own = scenario.sites[service.fixed_site].equipment.get(service.sender)
        if own and own.power_w is not None:
            path = f"sites.{service.fixed_site}.equipment.{service.sender}.power_w"
        elif own and own.terminal:
            path = f"terminals.{own.terminal}.power_w"
    label = _("Hub amplifier") if service.direction == "forward" else _("Amplifier")
    explanation = _("The rating of the amplifier that sends this carrier.")
    if service.power_set_by == "share":
        explanation += " " + _(
            "It sends only what its share of the transponder takes, so more matters only if that is short."
        )
    fields.number_field(path, "control_power", label, explanation, required=True)


def _rain_control(scenario: Scenario) -> None:
    path = "conditions.rain_source"
    about = fields.spec(path)
    st.segmented_control(
        about.label,
        about.choices,
        format_func=values.word,
        required=True,
        help=_(about.explanation),
        width="stretch",
        disabled=not scenario.study_rain,
        **fields.editing("control_rain", path),
    )


def _scenario_control() -> None:
    """Another bundled scenario. Undo brings back the one that was open."""
    work = state.workspace()
    names = {name: name for name in bundled_names()}
    own = work.start.name if work.start.name in names and work.start == load_scenario(work.start.name) else ""
    if not own:
        names = {"": _("{name} (file)").format(name=work.start.name)} | names
    tie = state.bound("control_scenario", own, lambda name: work.open(load_scenario(name)) if name else None)
    tip = _("Undo brings back the scenario that was open before.")
    st.selectbox(_("Scenario"), list(names), format_func=lambda key: names.get(key, ""), help=tip, **tie)


def draw() -> None:
    work = state.workspace()
    scenario = work.scenario
    language.switch(width="stretch")
    _scenario_control()
    if scenario.services:
        service_id = service_control(scenario)
        widgets.caption(summaries.service_path(scenario, scenario.services[service_id]))
        target_control(scenario, service_id)
        dish_control(scenario, service_id)
        _power_control(scenario, service_id)
        _rain_control(scenario)
    with st.container(horizontal=True):
        st.button(_("Undo"), icon=":material/undo:", on_click=work.undo, disabled=not work.history, width="stretch")
        st.button(
            _("Reset"),
            icon=":material/restart_alt:",
            on_click=work.reset,
            disabled=scenario == work.start,
            width="stretch",
        )
    count = sum(1 for _change in changed_inputs(work.start, scenario))
    slot = _("Satellite at {slot}.").format(slot=values.longitude(scenario.satellite.lon_deg))
    changed = _("{changes} so far.").format(changes=changes_counted(count)) if count else ""
    widgets.caption(slot, _(scenario.notice), changed)
