"""Keeps plans in the user's own browser, so that they outlive a reload and a restart. The server stores nothing."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import streamlit as st

from linkcore.scenario.reading import bundled_names
from pages.shared import state
from pages.shared.first_release import carry_over
from pages.shared.library import KEPT_AFTER_DELETION_S

# The cookie only says that there may be work to wait for, so that a first visit does not wait.
_COOKIE = "linkcore_has_work"
_KEY = "browser_storage"
_SCRIPT = Path(__file__).with_name("storage.js").read_text(encoding="utf-8")
_CHOICES = ("service", "direction", "site", "language", "compare_mode")
_LISTS = ("compared",)


def _greet(work: state.Workspace, report: Mapping[str, Any]) -> None:
    """Go back to the plan and the choices of this tab, or else of the last one used."""
    slots, view = state.launch_slots(), report["view"]
    for slot in sorted(report["earlier"], key=lambda slot: slot not in slots):
        earlier = carry_over(work.library, slot, report["earlier"][slot], state.launched())
        view = view or (earlier if slot in slots else {})
    choices: dict[str, Any] = {name: str(view[name]) for name in _CHOICES if name in view}
    choices |= {name: list(map(str, view[name])) for name in _LISTS if isinstance(view.get(name), list)}
    work.choices = choices | work.choices
    work.resume(str(view.get("plan", work.plan_key)))


def _receive() -> None:
    work, report = state.workspace(), st.session_state[_KEY].get("report")
    if not report or report["session"] != work.session:
        return
    is_first = "view" in report and not work.restored
    work.unsaved, work.reports = report["failed"], work.reports + 1
    work.receive(report["records"], report["written"], report["missing"], on_screen=not is_first)
    if is_first:
        _greet(work, report)
        work.restored = True


def sync() -> None:
    """Wait for the kept plans on a session's first run, before anything is drawn from them. Then save each change."""
    work = state.workspace()
    work.shelve()
    waiting = not work.restored and st.context.cookies.get(_COOKIE) == "1"
    order = {
        "session": work.session,
        "reports": work.reports,
        "greeted": work.restored,
        "waiting": waiting,
        "failed": work.unsaved,
        "cookie": _COOKIE,
        "slot": state.launch_slots()[0],
        "earlier": [*state.launch_slots(), *bundled_names()],
        "kept_s": KEPT_AFTER_DELETION_S,
        "view": {"plan": work.plan_key} | {key: work.choices[key] for key in _CHOICES + _LISTS if key in work.choices},
        "is_own": work.library.entries[work.plan_key].is_own,
        "known": work.library.known(),
        "writes": work.library.writes(),
    }
    st.components.v2.component("linkcore_storage", js=_SCRIPT)(key=_KEY, data=order, on_report_change=_receive)
    if waiting:
        st.stop()
