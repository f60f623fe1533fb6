"""What a page may remember, and how a widget is tied to it."""

import os
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Literal, TypeVar

import streamlit as st

from linkcore.i18n import language
from linkcore.imports import import_turn
from linkcore.network.subjects import first_subject_id, subject_ids, subject_of
from linkcore.resources import DEFAULT_SCENARIO, SCENARIO_VARIABLE, bundled_names
from linkcore.scenario.migration import format_1_fingerprint
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario
from linkcore.scenario.writing import fingerprint
from pages.plans.view import Drawn, WorkspaceView

_T = TypeVar("_T")
_Shows = Literal["plan", "which plan", "choice"]
_SUFFIX = "--"


@lru_cache(maxsize=1)
def _launch(name: str) -> tuple[Scenario, list[str]]:
    """The scenario with which the server was started, and what it is called in a browser. A changed file is another."""
    scenario = load_scenario(name)
    return scenario, [name] if name in bundled_names() else [fingerprint(scenario), format_1_fingerprint(scenario)]


def workspace() -> WorkspaceView:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = WorkspaceView(*_launch(os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO)))
    return st.session_state["workspace"]


def numbered_key(key: str, number: int) -> str:
    """To Streamlit, a widget under a new key is another widget. Nothing sent for the old one can reach it."""
    return f"{key}{_SUFFIX}{number}" if number else key


def plain_key(key: str) -> str:
    stem, _suffix, number = key.rpartition(_SUFFIX)
    return stem if stem and number.isdecimal() else key


def bound(key: str, value: Any, commit: Callable[[Any], object], *, shows: _Shows = "plan") -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand a new one to `commit`. The workspace stays the one truth.

    With every click, a browser sends the value of every widget as it last saw it. After Undo, or a switch of plan, that
    would pass for an edit. So a widget that `shows` a value of the plan gets a new key with each plan, and whenever
    something else changes that value. One that shows a choice of the tab keeps its key, and the focus.
    """
    work = workspace()
    named_by = (work.scenario, work.baseline, work.library.names()) if isinstance(value, str | list) else None
    labelled_by, serial = (work.page, language(), named_by), work.handle.serial
    last = work.drawn.get(key, Drawn(plan_serial=serial))
    is_overruled = st.session_state.get(numbered_key(key, last.generation), value) != value and not last.has_committed
    generation = (
        last.generation
        + {"plan": is_overruled or serial != last.plan_serial, "which plan": is_overruled, "choice": 0}[shows]
    )
    work.drawn[key] = drawn = Drawn(
        work.runs, labelled_by, serial, generation, committed=last.committed if generation == last.generation else ()
    )
    widget = numbered_key(key, generation)
    # A widget that is new on screen, or relabelled, would fall back on its first option unless it is told its value.
    # One that is steady is left alone, since the user may already be typing in it.
    is_steady = (last.run, last.labelled_by) == (work.runs - 1, labelled_by)
    if not is_steady or widget not in st.session_state or st.session_state[widget] != value:
        st.session_state[widget] = value

    def changed() -> None:
        new, is_current = st.session_state.get(widget, value), work.drawn[key] is drawn
        if is_current or new not in (value, *drawn.committed):  # Streamlit takes a retired widget's old value for new
            drawn.has_committed, drawn.committed = True, (new,)
            commit(new)

    return {"key": widget, "on_change": work.callback(changed)}


class UploadOption(str):
    """The name of a choice about reading an upload. It is kept in the plan, where other choices belong to the tab."""


def remembered(name: str, default: Any) -> Any:
    work = workspace()
    return (work.scenario.upload_options if isinstance(name, UploadOption) else work.choices).get(name, default)


def remember(name: str, value: Any) -> None:
    if isinstance(name, UploadOption):
        workspace().edit(f"choice_{name}", {f"upload_options.{name}": value})
    else:
        workspace().choices[name] = value


def chosen(name: str, options: Sequence[_T], default: _T | None = None) -> _T:
    """The remembered option if it still exists, or else the default, or else the first."""
    value = remembered(name, default)
    return next((option for option in (value, default) if option is not None and option in options), options[0])


def kept(name: str, value: Any) -> dict[str, Any]:
    """Arguments for a widget whose value is a choice to remember."""
    return bound(
        f"choice_{name}",
        value,
        lambda new: remember(name, new),
        shows="plan" if isinstance(name, UploadOption) else "choice",
    )


def subject_id() -> str | None:
    """The chosen connection or service. Until one is chosen, Outages takes the one that most of a programme uses."""
    work = workspace()
    if not (scenario := work.scenario).services:
        return None
    default = first_subject_id(scenario)
    if work.page == "outages" and scenario.candidates:
        with import_turn:  # the first page opens sooner without that code
            from linkcore.studies.risk.exposure import busiest_connection

        default = busiest_connection(scenario)
    return chosen("service", subject_ids(scenario), default)


def service_id() -> str | None:
    """The chosen service, or the chosen direction of the chosen connection."""
    scenario, whole_id = workspace().scenario, subject_id()
    return whole_id and chosen("direction", subject_of(scenario, whole_id).service_ids, scenario.default_service)


def forget(prefix: str) -> None:
    """Drop every choice whose name starts so."""
    work = workspace()
    work.choices = {name: value for name, value in work.choices.items() if not name.startswith(prefix)}


def memo(name: str, inputs: object, compute: Callable[[], _T]) -> _T:
    """One result under each name, kept for this user until its inputs change."""
    memos, inputs = workspace().memos, (inputs, language())
    if (known := memos.get(name)) is None or known[0] != inputs:
        memos[name] = known = inputs, compute()
    return known[1]


def last_memo(name: str) -> Any:
    """The result that `memo` keeps under a name, whatever its inputs were. None if there is none."""
    return workspace().memos.get(name, (None, None))[1]
