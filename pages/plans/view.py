"""The workspace as the pages of one browser tab see it, with the choices that follow the user from page to page."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from linkcore.errors import InputError
from linkcore.scenario.model import Scenario
from linkcore.workspace.actions import PlanHandle
from linkcore.workspace.library import Library
from linkcore.workspace.plans import Plan
from linkcore.workspace.storage import Storage
from linkcore.workspace.tab import Workspace

_acting_on: ContextVar[PlanHandle | None] = ContextVar("acting_on", default=None)


@dataclass
class Drawn:
    """How a widget was last on screen."""

    run: int = -1
    labelled_by: object = None
    plan_serial: int = 0
    generation: int = 0  # part of its key
    has_committed: bool = False  # whether its own new value has come in since
    committed: tuple[object, ...] = ()  # the last such value, as it was typed


class WorkspaceView:
    """`scenario`, `edit` and the like concern the plan that the running page, or the clicked control, was drawn for."""

    def __init__(self, launched: Scenario, slots: Sequence[str] = ("",), choices: Mapping[str, Any] = {}) -> None:
        self.tab = Workspace(launched, f"launch-{slots[0]}")
        self.storage = Storage(self.tab, slots)
        # A second click starts another thread before the first has ended.
        self.lock = threading.RLock()
        self.choices = dict(choices)
        self.memos: dict[str, tuple[object, Any]] = {}
        self.refusal: tuple[str, str] | None = None  # the control whose edit was last refused, and why
        self.page = ""
        self.heading: list[str] = []  # the headline on screen and its notes, for images
        self.overbooked = ""  # what must stand beside this page's margins, if their transponder is booked past 100 %
        self.scope = ""  # which direction this page shows, if it is only part of the chosen connection
        self.runs = 0
        self.drawn: dict[str, Drawn] = {}

    def begin_run(self, page: str) -> None:
        self.page, self.heading, self.runs = page, [], self.runs + 1
        self.overbooked = self.scope = ""

    @contextmanager
    def acting_on(self, handle: PlanHandle) -> Iterator[None]:
        token = _acting_on.set(handle)
        try:
            yield
        finally:
            _acting_on.reset(token)

    def callback(self, action: Callable[[], object]) -> Callable[[], None]:
        """For a widget. Whenever it is called, it acts on the plan that is being drawn now."""
        handle = self.handle

        def act() -> None:
            with self.lock, self.acting_on(handle):
                action()

        return act

    @property
    def handle(self) -> PlanHandle:
        return _acting_on.get() or self.tab.opened

    @property
    def library(self) -> Library:
        return self.tab.library

    @property
    def plan_key(self) -> str:
        return self.handle.key

    @property
    def plan(self) -> Plan:
        return self.handle.plan

    @property
    def scenario(self) -> Scenario:
        return self.plan.scenario

    @property
    def start(self) -> Scenario:
        """The scenario as it was opened, and what Reset goes back to."""
        return self.plan.start

    @property
    def baseline(self) -> Scenario | None:
        return self.plan.baseline

    def attempt(self, control: str, action: Callable[[], object]) -> bool:
        """If the action is refused, remember the reason for that control to show."""
        self.refusal = None
        try:
            with self.lock:
                action()
        except InputError as error:
            self.refusal = control, str(error)
        return self.refusal is None

    def edit(self, control: str, changes: Mapping[str, Any]) -> bool:
        return self.attempt(control, lambda: self.handle.edit(changes))

    def undo(self) -> None:
        self.attempt("history", self.handle.undo)

    def redo(self) -> None:
        self.attempt("history", self.handle.redo)

    def reset(self) -> None:
        self.attempt("history", self.handle.reset)

    def pin(self, baseline: Scenario | None) -> None:
        self.attempt("history", lambda: self.handle.pin(baseline))

    def switch(self, key: str) -> None:
        self.attempt("history", lambda: self.tab.switch(key))

    def open_plans(self, plans: Sequence[Plan]) -> list[str]:
        self.refusal = None
        self.choices.pop("compared", None)  # so that Compare takes in the new plan
        with self.lock:
            return self.tab.open_plans(plans)

    def open(self, scenario: Scenario) -> None:
        """Start a new plan from a scenario."""
        self.open_plans([Plan(scenario, scenario)])

    def duplicate(self) -> None:
        self.open_plans([self.plan])
