"""Widgets that edit one value of the scenario, each with its unit, its origin and its help."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.geo.territory import provinces
from linkcore.i18n import _, number
from linkcore.io.formats.typed_numbers import NumberRule, rule_for
from linkcore.link.modems import modcods
from linkcore.present import values
from linkcore.present.inputs import names_in
from linkcore.scenario.countries import country_names
from linkcore.scenario.editing import edited, removing
from linkcore.scenario.fields import FieldSpec, children, is_table, spec_at, value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import ORIGIN_LABELS, UNSOURCED, origin
from linkcore.scenario.restating import typing_in
from linkcore.scenario.space import EVERYWHERE
from linkcore.terms import tip
from linkcore.units import labelled, with_unit
from pages.shared import own_values, previews, state, widgets
from pages.shared.number_box import number_box, number_list_box, refusal

_BADGE_COLOURS = {"study": "gray", "published": "gray", "assumed": "orange", "user": "blue"}


def marked(label: str, path: str) -> str:
    """A label with a badge for where the value comes from."""
    scenario = state.workspace().scenario
    if value_at(scenario, path) is None or path.rpartition(".")[2] in UNSOURCED:
        return widgets.plain(label)
    kind = origin(scenario, path)
    return f"{widgets.plain(label)} :{_BADGE_COLOURS[kind]}-badge[{_(ORIGIN_LABELS[kind])}]"


def editing(key: str, path: str) -> dict[str, Any]:
    """Arguments that tie a widget to a value of the scenario."""
    work = state.workspace()
    value = value_at(work.scenario, path)
    shown = bool(value) if spec(path).kind is bool else value
    return state.bound(key, shown, lambda new: work.edit(key, typing_in(work.scenario, path, new)))


def spec(path: str) -> FieldSpec:
    found = spec_at(path)
    if found is None:
        raise KeyError(path)
    return found


def number_rule(about: FieldSpec) -> NumberRule:
    return rule_for(about.name, about.low, about.high, whole=about.kind is int)


def scenario_number(label: str, key: str, path: str, *, required: bool = False, **look: Any) -> None:
    """A number box for a value of the scenario. Only an optional value can be cleared."""
    about, work = spec(path), state.workspace()

    def commit(new: float | None) -> None:
        work.edit(key, typing_in(work.scenario, path, new))

    optional = about.optional and not required
    number_box(label, key, value_at(work.scenario, path), number_rule(about), commit, optional=optional, **look)


def number_field(path: str, key: str, label: str = "", explanation: str = "", *, required: bool = False) -> None:
    """A number of the scenario, with its origin in the label and its range in the tip."""
    about = spec(path)
    low, high = (number(end or 0, 4, trim=True) for end in (about.low, about.high))
    span = _("From {low} to {high}.").format(low=low, high=with_unit(high, about.unit))
    scenario_number(
        marked(labelled(label or about.label, about.unit), path),
        key,
        path,
        required=required,
        placeholder=_("None"),
        help=tip(about.title, f"{explanation or _(about.explanation)} {span}"),
    )
    own_values.notice(path, key)


def _options(scenario: Scenario, about: FieldSpec) -> dict[Any, str]:
    if about.refers_to:
        return names_in(scenario, about.refers_to)
    if about.name == "modcod":
        return {name: name for name in modcods()}
    if about.name in ("covers", "country"):
        return ({EVERYWHERE: values.word(EVERYWHERE)} if about.name == "covers" else {}) | country_names()
    if about.name == "provinces":
        return {province.name: province.name for province in provinces(scenario.territory)}
    return {choice: values.word(choice) for choice in about.choices}


def field(path: str, label: str = "") -> None:
    """The widget that suits the value at a path. An edit that is refused is explained under it."""
    about, key, work = spec(path), f"field_{path}", state.workspace()
    options, value = _options(work.scenario, about), value_at(work.scenario, path)
    text = labelled(label or about.label, about.unit)
    look: dict[str, Any] = {"label": marked(text, path), "help": tip(about.title, _(about.explanation)) or None}
    listed: dict[str, Any] = {"format_func": lambda option: options.get(option, str(option)), "placeholder": _("None")}
    if about.many and about.kind is float:
        rule = number_rule(about)
        number_list_box(control=key, numbers=value, rule=rule, commit=lambda new: work.edit(key, {path: new}), **look)
        return
    if about.many:
        if value is None:  # a site that lists no connections shows those of its role
            value = work.scenario.connections_of(value_at(work.scenario, path.rpartition(".")[0]))
        tie = state.bound(key, list(value), lambda new: work.edit(key, {path: new}))
        st.multiselect(options=list(dict.fromkeys([*options, *value])), **listed, **look, **tie)
    elif options or about.refers_to:
        st.selectbox(options=list(options), index=None if about.optional else 0, **listed, **look, **editing(key, path))
    elif about.kind in (float, int):
        number_field(path, key, label)
        return
    elif about.kind is bool:
        st.toggle(**look, **editing(key, path))
    elif about.name.endswith("_wkt"):
        st.text_area(**look, **editing(key, path))
    else:
        st.text_input(**look, **state.bound(key, _(value), lambda text: work.edit(key, {path: text})))
    refusal(key)


def form(path: str, names: Sequence[str] | None = None, across: int = 3) -> None:
    """A grid of fields for the part at a path: those named, or else all of its plain values."""
    if names is None:
        names = [
            name for name, value in children(value_at(state.workspace().scenario, path)).items() if not is_table(value)
        ]
    for start in range(0, len(names), across):
        for column, name in zip(st.columns(across), names[start : start + across], strict=False):
            with column:
                field(f"{path}.{name}" if path else name)


def edit_button(label: str, control: str, changes: Mapping[str, Any], **more: Any) -> None:
    """A button that applies an edit, and is off while there is none. Show `refusal(control)` near it."""

    def apply() -> None:
        state.workspace().edit(control, changes)

    widgets.button(widgets.plain(label), on_click=apply, disabled=not changes, **more)


def add_button(
    label: str, control: str, changes: Mapping[str, Any], then: Callable[[], object] = tuple, **more: Any
) -> str:
    """A button that is on only if the scenario would take the edit. Returns why it would not, to show near it."""
    work = state.workspace()

    def objection() -> str:
        try:
            edited(work.scenario, changes, name_paths=False)
        except InputError as error:
            return str(error)
        return ""

    def apply() -> None:
        if work.edit(control, changes):
            then()

    reason = state.memo(f"adding_{control}", (work.scenario, changes), objection) if changes else ""
    widgets.button(widgets.plain(label), on_click=apply, disabled=bool(reason) or not changes, **more)
    return reason


def delete_button(table: str, key: str) -> None:
    """Show `refusal(f"delete_{table}")` under it."""
    work = state.workspace()
    control = f"delete_{table}"
    previews.removal_button(
        _("Delete"), control, lambda: removing(work.scenario, table, key), f"{control}_{key}", icon=":material/delete:"
    )
