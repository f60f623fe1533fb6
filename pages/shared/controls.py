"""The controls that every page shares. They edit the scenario itself, so all pages and downloads agree."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from linkcore.i18n import _
from linkcore.network.subjects import Subject, subject_of
from linkcore.present import summaries, values
from linkcore.present.inputs import changes_counted, names_in, subject_names
from linkcore.scenario.differences import change_count
from linkcore.scenario.model import Scenario
from linkcore.studies.whatif.sliders import Slider, sending_service, sliders_of
from linkcore.units import labelled
from pages.dragging.slider import beside
from pages.plans import menu
from pages.shared import fields, glossary, language, own_values, state, widgets
from pages.shared.number_box import number_box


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


def _target_control(slider: Slider) -> None:
    about, subject, work = fields.spec(slider.path), slider.subject, state.workspace()
    allowed = _("{target} allows {hours} a year.")
    allowed = allowed.format(target=values.target(slider.value), hours=values.downtime(slider.value))
    with beside(slider, _("Availability target"), values.downtime):
        number_box(
            fields.marked(labelled(_("Availability target"), about.unit), slider.path),
            "control_target",
            slider.value,
            fields.number_rule(about),
            lambda pct: work.edit("control_target", slider.changes(pct)),
            help=f"{_(about.explanation)} {allowed}",
        )
    if subject.promised_pct < subject.target_pct:
        widgets.caption(
            _("It is raised for bad years. The promise is {target}.").format(target=values.target(subject.promised_pct))
        )


def _sliding_field(slider: Slider, label: str = "", explanation: str = "") -> None:
    with beside(slider, label or fields.spec(slider.path).label):
        fields.number_field(slider.path, f"control_{slider.name}", label, explanation, required=True)


def _dish_control(slider: Slider) -> None:
    explanation = _(
        "The diameter of the standard dish. It applies at every site that has not been given a size of its own."
    )
    _sliding_field(slider, explanation=explanation)


def _power_control(slider: Slider) -> None:
    service = sending_service(slider.subject)
    label = _("Hub amplifier") if service.direction == "forward" else _("Amplifier")
    explanation = _("The rating of the amplifier that sends {service}.").format(service=widgets.plain(_(service.title)))
    if service.power_set_by == "share":
        explanation += " " + _(
            "The station sends only enough power to fill the carrier's share of the transponder. A larger amplifier "
            "helps only if this one is too weak for that."
        )
    _sliding_field(slider, label, explanation)


def slider_controls(subject: Subject) -> list[Callable[[], None]]:
    """A function that draws each slider and its typed field, in their order on screen."""
    work = state.workspace()
    sliders = sliders_of(work.scenario, subject, work.start)
    drawers: dict[str, Callable[[Slider], None]] = {
        "target": _target_control,
        "dish": _dish_control,
        "power": _power_control,
        "satellite": _sliding_field,
        "rain": _sliding_field,
    }
    return [partial(drawer, sliders[name]) for name, drawer in drawers.items() if name in sliders]


def _rain_source_control(scenario: Scenario) -> None:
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
        **fields.editing("control_rain_source", path),
    )
    own_values.notice(path, "control_rain_source")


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
        for draw_slider in slider_controls(subject):
            draw_slider()
        _rain_source_control(scenario)
    _history_buttons()
    count = change_count(work.start, scenario)
    slot = _("Satellite at {slot}.").format(slot=values.longitude(scenario.satellite.lon_deg))
    changed = _("{changes} so far.").format(changes=changes_counted(count)) if count else ""
    widgets.caption(slot, _(scenario.notice), changed)
    glossary.button()
