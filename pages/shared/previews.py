"""The button for an edit that changes many things. Beside it stands what the edit would do."""

import html
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.imports import import_turn
from linkcore.network.effect import effect_of
from linkcore.present.effects import effect_lines
from linkcore.scenario.model import Scenario
from pages.shared import state, widgets

Changes = Mapping[str, Any]
_PANEL_PX = 440
_waiting: ContextVar[list[Callable[[], object]] | None] = ContextVar("waiting_previews", default=None)


@contextmanager
def computed_last() -> Iterator[None]:
    """The effects of the buttons in this block are worked out at its end, so that they hold up nothing else."""
    token = _waiting.set(waiting := list[Callable[[], object]]())
    try:
        yield
    finally:
        _waiting.reset(token)
    for show in waiting:
        show()


def _markup(kind: str, lines: list[str]) -> str:
    """style.css colours the button by the `kind` of the text beside it."""
    paragraphs = "".join(f"<p>{html.escape(line)}</p>" for line in lines)
    return f'<div class="effect {kind}" role="status">{paragraphs}</div>'


def _effect_markup(scenario: Scenario, make_changes: Callable[[], Changes]) -> str:
    with import_turn:  # the first page opens sooner without that code
        from linkcore.studies.programme.effect import with_programme

    try:
        effect = with_programme(effect_of(scenario, make_changes()))
    except InputError as error:
        return _markup("refused", [str(error)])
    return _markup("harmful" if effect.is_harmful else "harmless", effect_lines(effect))


def button(
    label: str,
    control: str,
    changes: Changes | Callable[[], Changes],
    then: Callable[[], object] = tuple,
    *,
    key: str = "",
    **look: Any,
) -> None:
    """Applies an edit, and calls `then` if it is taken. Show `refusal(control)` near it.

    It is off while there is no edit. An edit that is slow to make may be a function of nothing but the plan and `key`.
    """
    work = state.workspace()
    scenario, name = work.scenario, f"effect_{control}_{'' if callable(changes) else key or label}"
    inputs = scenario, key if callable(changes) else changes

    def make_changes() -> Changes:
        return changes() if callable(changes) else changes

    def apply() -> None:
        if work.attempt(control, lambda: work.handle.edit(make_changes())):
            then()

    is_off = look.pop("disabled", False) or not changes
    # A button as wide as its column has its effect underneath.
    with st.container(horizontal=look.get("width") != "stretch", vertical_alignment="center", gap="xsmall"):
        widgets.button(widgets.plain(label), key, apply, disabled=is_off, **look)
        if is_off:
            return
        place = st.empty()

    # One for each plan and edit: it is empty until the effect is known.
    known = state.memo(name, inputs, list[str])

    def show() -> None:
        known[:] = known or [_effect_markup(scenario, make_changes)]
        place.html(known[0])

    if not known:
        place.html(_markup("pending", [_("Working out the effect…")]))
    if known or (waiting := _waiting.get()) is None:
        show()
    else:
        waiting.append(show)


def folded(label: str, key: str, draw: Callable[[], object], **look: Any) -> None:
    """A panel that opens from a button. Only while it is open is it drawn, so until then its effects cost nothing."""
    panel = st.popover(label, key=state.numbered_key(key, state.workspace().handle.serial), on_change="rerun", **look)
    if panel.open:
        with panel, st.container(width=_PANEL_PX):
            draw()


def removal_button(label: str, control: str, changes: Changes | Callable[[], Changes], key: str, **look: Any) -> None:
    """For an edit that takes something away. A first click shows the effect, and the `button` that applies it.

    Give another `key` once it is applied, so that the panel shuts and a double click removes nothing more.
    """

    def draw() -> None:
        button(label, control, changes, key=key, width="stretch")

    folded(f"{widgets.plain(label)}…", f"ask_{key}", draw, disabled=not changes, **look)
