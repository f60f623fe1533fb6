"""The controls that every page shares. They edit the scenario itself, so all pages and downloads agree."""

from typing import Any

import streamlit as st

from linkcore.i18n import _
from linkcore.network.subjects import Subject, subject_of
from linkcore.network.tables import TARGETS_PCT
from linkcore.present import summaries, values
from linkcore.present.inputs import changes_counted, names_in, subject_names
from linkcore.scenario.differences import change_count
from linkcore.scenario.model import Scenario
from pages.plans import menu
from pages.shared import fields, glossary, language, own_values, state, widgets


def subject_control(scenario: Scenario) -> Subject:
    about = _(
        "A connection is what a site gets, such as Internet. Further down the list are the services, each "
        "of which is one direction of a connection."
    )
    key = widgets.choice(_("Connection"), "service", subject_names(scenario), state.subject_id(), help=about)
    return subject_of(scenario, key)


def direction_control(scenario: Scenario, subject: Subject, **look: Any) -> None:
    titles = {key: title for key, title in names_in(scenario, "services").items() if key in subject.service_ids}
    if len(titles) > 1:
        widgets.choice(_("Direction"), "direction", titles, state.service_id(), **look)


def target_control(subject: Subject) -> None:
    """A connection's target is set for all of its services."""
    path, work = f"services.{subject.strictest_id}.target_pct", state.workspace()
    st.selectbox(
        fields.marked(_("Availability target"), path),
        sorted({95.0, 98.0, *TARGETS_PCT, 99.96, subject.target_pct}),
        format_func=lambda pct: _("{target} (allows {hours} a year)").format(
            target=values.target(pct), hours=values.downtime(pct)
        ),
        help=_(fields.spec(path).explanation),
        **state.bound(
            "control_target", subject.target_pct, lambda pct: work.edit("control_target", subject.with_target(pct))
        ),
    )
    if subject.promised_pct < subject.target_pct:
        widgets.caption(
            _("It is raised for bad years. The promise is {target}.").format(target=values.target(subject.promised_pct))
        )


def dish_control(subject: Subject) -> None:
    explanation = _(
        "The diameter of the standard dish. It applies at every site that has not been given a size of its own."
    )
    fields.number_field(f"terminals.{subject.terminal}.dish_m", "control_dish", explanation=explanation)


def _power_control(scenario: Scenario, subject: Subject) -> None:
    """The terminal's amplifier if it sends, and otherwise the hub's."""
    service = next((own for own in subject.services if own.direction == "return"), subject.services[0])
    if service.receive_only:
        return
    path = f"terminals.{service.sender}.power_w"
    if service.direction == "forward":
        own = scenario.sites[service.fixed_site].equipment.get(service.sender)
        if own and own.power_w is not None:
            path = f"sites.{service.fixed_site}.equipment.{service.sender}.power_w"
        elif own and own.terminal:
            path = f"terminals.{own.terminal}.power_w"
    label = _("Hub amplifier") if service.direction == "forward" else _("Amplifier")
    explanation = _("The rating of the amplifier that sends {service}.").format(service=widgets.plain(_(service.title)))
    if service.power_set_by == "share":
        explanation += " " + _(
            "The station sends only enough power to fill the carrier's share of the transponder. A larger amplifier "
            "helps only if this one is too weak for that."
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
    own_values.notice(path, "control_rain")


def _history_buttons() -> None:
    work = state.workspace()
    timeline = work.handle.timeline
    with st.container(horizontal=True, gap="xsmall", wrap=False, key="history"):
        widgets.button(
            _("Undo"), "undo", work.undo, icon=":material/undo:", disabled=not timeline.past, width="stretch"
        )
        widgets.button(_("Redo"), "redo", work.redo, icon=":material/redo:", disabled=not timeline.future)
        is_as_opened = work.scenario == work.start
        widgets.button(
            _("Reset"), "reset", work.reset, icon=":material/restart_alt:", disabled=is_as_opened, width="stretch"
        )
    fields.refusal("history")


def draw(*, one_direction: bool) -> None:
    """`one_direction` is for a page that studies one service of the connection at a time."""
    work = state.workspace()
    scenario = work.scenario
    language.switch(width="stretch")
    menu.control()
    if scenario.services:
        subject = subject_control(scenario)
        if one_direction:
            direction_control(scenario, subject)
        shown_id = state.service_id() if one_direction else subject.id
        widgets.caption(summaries.subject_path(scenario, subject_of(scenario, shown_id or subject.id)))
        target_control(subject)
        dish_control(subject)
        _power_control(scenario, subject)
        _rain_control(scenario)
    _history_buttons()
    count = change_count(work.start, scenario)
    slot = _("Satellite at {slot}.").format(slot=values.longitude(scenario.satellite.lon_deg))
    changed = _("{changes} so far.").format(changes=changes_counted(count)) if count else ""
    widgets.caption(slot, _(scenario.notice), changed)
    glossary.button()
