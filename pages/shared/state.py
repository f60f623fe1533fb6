"""One user's work: the scenario being edited, and the choices that follow them from page to page."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeVar

import streamlit as st

from linkcore.errors import InputError
from linkcore.geo.grid import check_size
from linkcore.geo.places import provinces_anew
from linkcore.i18n import language
from linkcore.network.subjects import first_subject_id, subject_ids, subject_of
from linkcore.resources import SCENARIO_VARIABLE
from linkcore.scenario.editing import edited, for_whole_connections
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import DEFAULT_SCENARIO, load_scenario

_T = TypeVar("_T")
_UNDO_DEPTH = 50
_loaded = lru_cache(maxsize=1)(load_scenario)


@dataclass
class Workspace:
    scenario: Scenario
    start: Scenario  # as it was opened, and what Reset goes back to
    baseline: Scenario | None = None
    history: list[tuple[Scenario, Scenario]] = field(default_factory=list)
    choices: dict[str, Any] = field(default_factory=dict)
    refusal: tuple[str, str] | None = None  # the control whose edit was last refused, and why
    restored: bool = False  # whether the browser has handed back what it kept
    unreadable: str = ""  # why that could not be opened
    page: str = ""
    heading: list[str] = field(default_factory=list)  # the headline on screen and its notes, for images
    overbooked: str = ""  # what must stand beside this page's margins, if their transponder is booked past 100 %
    scope: str = ""  # which direction this page shows, if it is only part of the chosen connection
    runs: int = 0
    drawn: dict[str, tuple[int, object]] = field(default_factory=dict)  # when and where each widget was last on screen

    def begin_run(self, page: str) -> None:
        self.drawn = {key: seen for key, seen in self.drawn.items() if seen[0] == self.runs}
        self.page, self.heading, self.runs = page, [], self.runs + 1
        self.overbooked = self.scope = ""

    def _adopt(self, scenario: Scenario, start: Scenario) -> None:
        check_size(scenario.territory)
        self.refusal = None
        if (scenario, start) != (self.scenario, self.start):
            self.history = [*self.history, (self.scenario, self.start)][-_UNDO_DEPTH:]
            self.scenario, self.start = scenario, start

    def edit(self, control: str, changes: Mapping[str, Any]) -> bool:
        """Apply the changes, or keep the last good scenario and remember the reason for that control to show."""
        try:
            scenario = edited(self.scenario, for_whole_connections(self.scenario, changes), name_paths=False)
            moved = {match[1] for path in changes if (match := re.fullmatch(r"sites\.([^.]+)\.(lat|lon)_deg", path))}
            scenario = edited(scenario, provinces_anew(scenario, moved)) if moved else scenario
            self._adopt(scenario, self.start)
        except InputError as error:
            self.refusal = control, str(error)
        return self.refusal is None

    def open(self, scenario: Scenario) -> None:
        self._adopt(scenario, scenario)

    def undo(self) -> None:
        self.refusal = None
        if self.history:
            self.scenario, self.start = self.history.pop()

    def reset(self) -> None:
        self._adopt(self.start, self.start)

    def pin(self, baseline: Scenario | None) -> None:
        self.baseline = baseline


def launched() -> Scenario:
    """The scenario with which the server was started."""
    return _loaded(os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO))


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(launched(), launched())
    return st.session_state["workspace"]


def bound(key: str, value: Any, commit: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand a new one to `commit`. The workspace stays the one truth."""
    work = workspace()
    setting = work.page, language(), work.scenario if isinstance(value, str) else None  # these decide its labels
    steady = work.drawn.get(key) == (work.runs - 1, setting)
    work.drawn[key] = work.runs, setting
    # A widget that is new on screen, or relabelled, would fall back on its first option unless it is told its value.
    # One that is steady is left alone, since the user may already be typing in it.
    if not steady or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: commit(st.session_state[key])}


def remembered(name: str, default: Any) -> Any:
    return workspace().choices.get(name, default)


def remember(name: str, value: Any) -> None:
    workspace().choices[name] = value


def chosen(name: str, options: Sequence[_T], default: _T | None = None) -> _T:
    """The remembered option if it still exists, or else the default, or else the first."""
    value = remembered(name, default)
    return next((option for option in (value, default) if option is not None and option in options), options[0])


def kept(name: str, value: Any) -> dict[str, Any]:
    """Arguments for a widget whose value is a choice to remember."""
    return bound(f"choice_{name}", value, lambda new: remember(name, new))


def subject_id() -> str | None:
    """The chosen connection or service."""
    scenario = workspace().scenario
    return chosen("service", subject_ids(scenario), first_subject_id(scenario)) if scenario.services else None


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
    known, inputs = remembered(f"{name}_memo", None), (inputs, language())
    if known is None or known[0] != inputs:
        remember(f"{name}_memo", known := (inputs, compute()))
    return known[1]
