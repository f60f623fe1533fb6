"""One user's work: the scenario being edited, and the choices that follow them from page to page."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from linkcore.errors import ScenarioError
from linkcore.resources import SCENARIO_VARIABLE
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import DEFAULT_SCENARIO, load_scenario

_T = TypeVar("_T")
_UNDO_DEPTH = 50


@dataclass
class Workspace:
    scenario: Scenario
    start: Scenario  # what Reset goes back to
    history: list[Scenario] = field(default_factory=list)
    choices: dict[str, Any] = field(default_factory=dict)
    refusal: tuple[str, str] | None = None  # the control whose edit was last refused, and why

    def adopt(self, scenario: Scenario) -> None:
        self.refusal = None
        if scenario != self.scenario:
            self.history = [*self.history, self.scenario][-_UNDO_DEPTH:]
            self.scenario = scenario

    def edit(self, control: str, changes: Mapping[str, Any]) -> bool:
        """Apply the changes, or keep the last good scenario and remember the reason for that control to show."""
        try:
            self.adopt(edited(self.scenario, changes, name_paths=False))
        except ScenarioError as error:
            self.refusal = control, str(error)
        return self.refusal is None

    def undo(self) -> None:
        self.refusal = None
        if self.history:
            self.scenario = self.history.pop()

    def reset(self) -> None:
        self.adopt(self.start)


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        start = load_scenario(os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO))
        st.session_state["workspace"] = Workspace(start, start)
    return st.session_state["workspace"]


def bound(key: str, value: Any, commit: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand a new one to `commit`. The workspace stays the one truth."""
    # Writing only a differing value leaves alone a field in which the user has already begun to type.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: commit(st.session_state[key]), "persist_state": "session"}


def remembered(name: str, default: _T) -> _T:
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


def service_id() -> str | None:
    scenario = workspace().scenario
    return chosen("service", list(scenario.services), scenario.default_service) if scenario.services else None
