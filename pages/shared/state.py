"""One user's work: their plans, the one being edited, and the choices that follow them from page to page."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar

import streamlit as st

from linkcore.errors import InputError
from linkcore.geo.grid import check_size
from linkcore.geo.places import provinces_anew
from linkcore.i18n import _, language
from linkcore.network.subjects import first_subject_id, subject_ids, subject_of
from linkcore.resources import SCENARIO_VARIABLE
from linkcore.scenario.editing import edited, for_whole_connections
from linkcore.scenario.migration import format_1_fingerprint
from linkcore.scenario.model import Scenario
from linkcore.scenario.plans import Plan, named
from linkcore.scenario.reading import DEFAULT_SCENARIO, bundled_names, load_scenario
from linkcore.scenario.writing import fingerprint
from pages.shared.library import Chose, Entry, History, Library, new_key

_T = TypeVar("_T")
_UNDO_DEPTH = 50
_loaded = lru_cache(maxsize=1)(load_scenario)


@dataclass
class Workspace:
    """Everything that one user has open.

    `scenario`, `start`, `baseline` and `history` are the open plan's. The library holds all the plans.
    """

    scenario: Scenario
    start: Scenario  # as it was opened, and what Reset goes back to
    baseline: Scenario | None = None
    history: History = field(default_factory=list)
    choices: dict[str, Any] = field(default_factory=dict)
    refusal: tuple[str, str] | None = None  # the control whose edit was last refused, and why
    library: Library = field(default_factory=Library)
    plan_key: str = field(default_factory=new_key)
    session: str = field(default_factory=new_key)
    restored: bool = False  # whether the browser has handed back what it kept
    reports: int = 0  # how often it has answered
    unsaved: bool = False  # whether it has failed to store a plan
    news: str = ""  # what has happened to a plan without the user's asking
    unopened: tuple[str, str] = ("", "")  # the last plan that could not be opened, and the news that said so
    page: str = ""
    heading: list[str] = field(default_factory=list)  # the headline on screen and its notes, for images
    overbooked: str = ""  # what must stand beside this page's margins, if their transponder is booked past 100 %
    scope: str = ""  # which direction this page shows, if it is only part of the chosen connection
    runs: int = 0
    drawn: dict[str, tuple[int, object]] = field(default_factory=dict)  # when and where each widget was last on screen

    def __post_init__(self) -> None:
        # Untouched, it is not stored, so that a newer release's own scenario takes its place.
        self.library.entries[self.plan_key] = Entry(self.scenario.name, self.plan)

    @property
    def plan(self) -> Plan:
        return Plan(self.scenario, self.start, self.baseline)

    def begin_run(self, page: str) -> None:
        self.drawn = {key: seen for key, seen in self.drawn.items() if seen[0] == self.runs}
        self.page, self.heading, self.runs = page, [], self.runs + 1
        self.overbooked = self.scope = ""

    def _adopt(self, scenario: Scenario, start: Scenario) -> None:
        check_size(scenario.territory)
        self.refusal = None
        if (scenario, start) != (self.scenario, self.start):
            self.history = [*self.history, (self.scenario, self.start)][-_UNDO_DEPTH:]
            self.scenario, self.start = scenario, named(start, scenario.name)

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

    def choose(self, name: str, value: Any, default: Any) -> None:
        """Remember a choice that changes a result, so that Undo takes it back in its turn."""
        self.history = [*self.history, Chose(name, self.choices.get(name, default), value)][-_UNDO_DEPTH:]
        self.choices[name] = value

    def undo(self) -> None:
        self.refusal = None
        step = self.history.pop() if self.history else None
        if isinstance(step, Chose):
            if self.choices.get(step.name) is step.after:  # or else it went with its list
                self.choices[step.name] = step.before
        elif step:
            self.scenario, self.start = (named(own, self.scenario.name) for own in step)

    def reset(self) -> None:
        self._adopt(self.start, self.start)

    def pin(self, baseline: Scenario | None) -> None:
        self.baseline = baseline

    def shelve(self) -> None:
        """Put the open plan's changes into the library."""
        self.library.put(self.plan_key, self.plan, self.history)

    def _show(self, *keys: str) -> None:
        """Open the first of these plans that can be read, or else any other, or else a new one."""
        names = self.library.names()
        for key in dict.fromkeys(key for key in (*keys, *names) if key in names):
            try:
                plan = self.library.plan(key)
            except InputError as error:
                self.news, self.unopened = str(error), (key, str(error))
                continue
            self.scenario, self.start, self.baseline = plan.scenario, plan.start, plan.baseline
            self.plan_key, self.history = key, self.library.entries[key].history
            return
        self._show(self.library.add(Plan(launched(), launched())))

    def switch(self, key: str) -> None:
        """Open another plan of the library. This one stays as it is, with its Undo."""
        self.shelve()
        self.library.catch_up(self.plan_key)
        self.refusal, self.news = None, ""
        self._show(key, self.plan_key)

    def catch_up(self) -> None:
        """Show what another tab has made of the open plan."""
        self.switch(self.plan_key)

    def open_plans(self, plans: Sequence[Plan]) -> list[str]:
        """Add plans, each under a name that is free, and open the first. Gives their keys."""
        for scenario in (own for plan in plans for own in (plan.scenario, plan.start, plan.baseline) if own):
            check_size(scenario.territory)
        self.shelve()
        first = self.library.entries[self.plan_key]
        if not first.revision and self.plan not in plans and any(plan.name == first.name for plan in plans):
            self.library.entries[self.plan_key] = replace(first, deleted_s=1)  # untouched, so it yields its name
        # Plans that come back from a colleague unchanged are not added twice.
        keys = [(len(plans) > 1 and self.library.find(plan)) or self.library.add(plan) for plan in plans]
        self.choices.pop("compared", None)  # so that Compare takes in the new plan
        self.switch(keys[0])
        return keys

    def open(self, scenario: Scenario) -> None:
        """Start a new plan from a scenario."""
        self.open_plans([Plan(scenario, scenario)])

    def duplicate(self) -> None:
        self.open_plans([self.plan])

    def rename(self, control: str, name: str) -> None:
        self.refusal, name = None, name.strip()
        try:
            edited(self.scenario, {"name": name}, name_paths=False)
            if self.library.free_name(name, but=self.plan_key) != name:
                raise InputError(_("There is already a plan called “{name}”.").format(name=name))
        except InputError as error:
            self.refusal = control, str(error)
        else:
            self.scenario, self.start = named(self.scenario, name), named(self.start, name)

    def delete(self) -> None:
        self.shelve()
        self.library.delete(self.plan_key)
        self.refusal = None
        self._show()

    def delete_unopened(self) -> None:
        self.library.delete(self.unopened[0])
        self.news = ""

    def restore(self, key: str) -> None:
        """Bring back a deleted plan, and open it."""
        self.library.restore(key)
        self.switch(key)

    def receive(
        self, records: Sequence[Mapping[str, Any]], written: Mapping[str, str], missing: list[str], *, on_screen: bool
    ) -> None:
        """Take in what the browser's store holds. `on_screen` is whether the user has been shown the open plan."""
        self.shelve()
        self.library.confirm(written, missing)
        for record in records:
            key, ours = record["key"], self.library.entries.get(record["key"])
            if copy := self.library.receive(record, is_open=on_screen and key == self.plan_key):
                self.plan_key = copy if key == self.plan_key else self.plan_key
                text = _("Another tab has changed “{name}”. Both are kept: this tab's version is now “{copy}”.")
                if not record["deleted_s"]:
                    self.news = text.format(name=record["name"], copy=self.library.entries[copy].name)
            elif ours and ours.deleted_s and ours.is_unsent and not self.library.entries[key].deleted_s:
                self.news = _("“{name}” was not deleted, because another tab has changed it.").format(name=ours.name)
        self._show(self.plan_key)

    def resume(self, key: str) -> None:
        """Open the plan that was open last. The untouched scenario of the launch gives way to a plan of its name."""
        untouched = self.plan_key if not self.library.entries[self.plan_key].revision else ""
        if not self.library.entries[self.plan_key].is_unsent:
            self._show(key, self.plan_key)
        if untouched and (name := self.library.free_name(launched().name, but=untouched)) != launched().name:
            if untouched == self.plan_key:
                self.rename("", name)
            else:
                del self.library.entries[untouched]


def launched() -> Scenario:
    """The scenario with which the server was started."""
    return _loaded(os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO))


def launch_slots() -> list[str]:
    """What the server was started on, and then what format 1 called that. A file that changes is another one."""
    name = os.environ.get(SCENARIO_VARIABLE, DEFAULT_SCENARIO)
    return [name] if name in bundled_names() else _fingerprints(launched())


@lru_cache(maxsize=1)
def _fingerprints(scenario: Scenario) -> list[str]:
    return [fingerprint(scenario), format_1_fingerprint(scenario)]


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(launched(), launched(), plan_key=f"launch-{launch_slots()[0]}")
    return st.session_state["workspace"]


def bound(key: str, value: Any, commit: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand a new one to `commit`. The workspace stays the one truth."""
    work = workspace()
    named_by = (work.scenario, work.baseline, work.library.names()) if isinstance(value, str | list) else None
    setting = work.page, language(), named_by  # these decide its labels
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
