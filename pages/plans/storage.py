"""Keeps plans in the user's own browser, so that they outlive a reload and a restart. The server stores nothing."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from linkcore import __version__
from linkcore.resources import bundled_names
from pages.shared import state

# The cookie only says that there may be work to wait for, so that a first visit does not wait.
_COOKIE = "linkcore_has_work"
_KEY = "browser_storage"
_SCRIPT = "".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in ("clicks.js", "storage.js"))
# These choices also pass to a new tab. The rest outlast only a reload of their own.
_LASTING = ("service", "direction", "site", "language", "compare_mode")
_LASTING_LISTS = ("compared",)


def _is_plain(value: object) -> bool:
    """Whether it comes back from the browser as it went."""
    if isinstance(value, tuple):  # such as a point
        return all(not isinstance(item, list | tuple) and _is_plain(item) for item in value)
    if isinstance(value, list):
        return all(isinstance(item, str) for item in value)
    return value is None or isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))


def _choices_in(view: Mapping[str, Any]) -> dict[str, Any]:
    choices: dict[str, Any] = {name: str(view[name]) for name in _LASTING if name in view}
    choices |= {name: list(map(str, view[name])) for name in _LASTING_LISTS if isinstance(view.get(name), list)}
    passing = view.get("passing")
    # Another release may mean something else by the same name.
    if not isinstance(passing, dict) or view.get("release") != __version__:
        return choices
    return {
        name: tuple(value["tuple"]) if isinstance(value, dict) else value for name, value in passing.items()
    } | choices


def _receive() -> None:
    work, report = state.workspace(), st.session_state[_KEY].get("report")
    with work.lock:
        if report and (view := work.storage.take(report)) is not None:
            work.choices = _choices_in(view) | work.choices


def sync() -> None:
    """Wait for the kept plans on a session's first run, before anything is drawn from them. Then save each change."""
    work = state.workspace()
    slots, waiting = work.storage.slots, not work.storage.restored and st.context.cookies.get(_COOKIE) == "1"
    with work.lock:
        lasting = {name: work.choices[name] for name in _LASTING + _LASTING_LISTS if name in work.choices}
        order = work.storage.order() | {
            "waiting": waiting,
            "cookie": _COOKIE,
            "slot": slots[0],
            "earlier": [*slots, *bundled_names()],
            "view": {"plan": work.plan_key, "release": __version__, **lasting},
            "passing": {
                name: {"tuple": value} if isinstance(value, tuple) else value
                for name, value in work.choices.items()
                if _is_plain(value)
            },
        }
    st.components.v2.component("linkcore_storage", js=_SCRIPT)(key=_KEY, data=order, on_report_change=_receive)
    if waiting:
        st.stop()
