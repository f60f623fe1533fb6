"""The one field for typed numbers. It is a text box, since a browser may drop the comma in a number box."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.typed_numbers import NumberRule, read_number, read_numbers, read_stepped, written
from pages.shared import state, widgets

RULES = "number_rules"  # in the session's state: the rule of each number box, by its widget's key
_SCRIPT = Path(__file__).with_name("number_box.js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("number_box.css")


def refusal(control: str) -> None:
    """Why this control's last edit was refused, if it was."""
    refused = state.workspace().refusal
    if refused and refused[0] == control:
        widgets.error(refused[1] + " " + _("Nothing was changed."))


def _tied(control: str, shown: str, take: Callable[[str], object]) -> dict[str, Any]:
    """Arguments for a text box that goes back to `shown` unless `take` accepts what was typed."""

    def commit(text: str) -> None:
        work = state.workspace()
        work.refusal = None
        try:
            take(text)
        except InputError as error:
            work.refusal = control, str(error)

    return state.bound(control, shown, commit)


def _draw(label: str, rule: NumberRule, **look: Any) -> str:
    st.session_state.setdefault(RULES, {})[look["key"]] = rule
    return st.text_input(label, autocomplete="off", **look)


def _listen_for_arrows() -> None:
    """The first box of a page brings the script that serves them all."""
    run = state.workspace().runs
    if st.session_state.get("number_keys_run") != run:
        st.session_state["number_keys_run"] = run
        st.html(_STYLE)
        st.components.v2.component("linkcore_number_keys", js=_SCRIPT)(key="number_keys")


def number_box(
    label: str,
    control: str,
    value: float | None,
    rule: NumberRule,
    commit: Callable[[Any], object],
    *,
    optional: bool = False,
    width: int | None = None,
    **look: Any,
) -> None:
    """Shows `value`, and hands a new one to `commit`. Emptied, it hands on None if `optional`, and else nothing.

    Give a `width` for a box in a row of controls.
    """

    def take(text: str) -> None:
        if text.strip():
            commit(read_stepped(text, rule))
        elif optional:
            commit(None)

    with st.container(key=f"number_box_{control}", width=width or "stretch"):
        _draw(label, rule, **look, **_tied(control, "" if value is None else written(value), take))
        _listen_for_arrows()
    refused = state.workspace().refusal
    if refused and refused[0] == control:
        with st.container(key=f"number_refusal_{control}") if width else nullcontext():
            refusal(control)


def remembered_number(label: str, name: str, default: Any, rule: NumberRule, **look: Any) -> Any:
    """A number that is a choice to remember, and no part of the scenario. With no default, it is optional."""
    value = state.remembered(name, default)
    number_box(label, f"choice_{name}", value, rule, partial(state.remember, name), optional=default is None, **look)
    return value


def number_list_box(
    label: str,
    control: str,
    numbers: Sequence[float],
    rule: NumberRule,
    commit: Callable[[list[float]], object],
    **look: Any,
) -> None:
    """Several numbers in one box."""
    tie = _tied(control, "; ".join(map(written, numbers)), lambda text: commit(read_numbers(text, rule)))
    st.text_input(label, **look, **tie)
    refusal(control)


def form_number(label: str, key: str, rule: NumberRule, **look: Any) -> float | InputError | None:
    """A box in an `st.form`, where nothing is read until it is submitted. Refused text stays, to be mended."""
    text = st.session_state.get(key, "")
    try:
        value = read_number(text, rule) if text.strip() else None
    except InputError as error:
        _draw(label, rule, key=key, **look)
        widgets.error(str(error))
        return error
    if value is not None and text != written(value):
        st.session_state[key] = written(value)
    _draw(label, rule, key=key, **look)
    return value
