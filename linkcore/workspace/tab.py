"""The workspace of one browser tab: the user's plans, and which of them is open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from linkcore.errors import InputError
from linkcore.geo.grid import check_size
from linkcore.i18n import _
from linkcore.scenario.completeness import signs_of_a_cut
from linkcore.scenario.model import Scenario
from linkcore.workspace.actions import PlanHandle
from linkcore.workspace.library import Entry, Library, entry_of, new_key
from linkcore.workspace.plans import Plan


class Workspace:
    """The library holds the only copy of each plan. `launched` is the scenario on which the dashboard was started."""

    def __init__(self, launched: Scenario, key: str = "") -> None:
        self.launched, self.library = launched, Library()
        self.open_key = key or new_key()
        self.news = signs_of_a_cut(launched)  # what has happened to a plan without the user's asking
        self.unopened = "", ""  # the last plan that could not be opened, and the news that said so
        self.just_deleted = ""  # the key of a plan that the user may want back at once
        self._handles: dict[str, PlanHandle] = {}
        self._serials = count()
        # Untouched, it is not stored, so that a newer release's own scenario takes its place.
        self.library.entries[self.open_key] = entry_of(Plan(launched, launched))

    @property
    def opened(self) -> PlanHandle:
        key = self.open_key
        if key not in self._handles:
            self._handles[key] = PlanHandle(self.library, key, next(self._serials))
        return self._handles[key]

    def _show(self, *keys: str) -> None:
        """Open the first of these plans that can be read, or else any other, or else a new one."""
        names = self.library.names()
        for key in dict.fromkeys(key for key in (*keys, *names) if key in names):
            try:
                self.library.plan(key)
            except InputError as error:
                self.news, self.unopened = str(error), (key, str(error))
                continue
            self.open_key = key
            return
        self.open_key = self.library.add(entry_of(Plan(self.launched, self.launched)).timeline)

    def switch(self, key: str) -> None:
        """Open a plan of the library. For the open one, this shows what another tab has made of it."""
        self.library.catch_up(self.open_key)
        self.news = self.just_deleted = ""
        self._show(key, self.open_key)

    def open_plans(self, plans: Sequence[Plan]) -> list[str]:
        """Add plans, each under a name that is free, and open the first. Gives their keys."""
        for scenario in (part for plan in plans for part in (plan.scenario, plan.start, plan.baseline) if part):
            check_size(scenario.territory)
        first = self.library.entries[self.open_key]
        if not first.revision and first.plan not in plans and any(plan.name == first.name for plan in plans):
            self.library.entries[self.open_key] = replace(first, deleted_s=1)  # untouched, so it yields its name
        # Plans that come back from a colleague unchanged are not added twice.
        keys = [
            (len(plans) > 1 and self.library.find(plan)) or self.library.add(entry_of(plan).timeline) for plan in plans
        ]
        self.switch(keys[0])
        self.news = " ".join(filter(None, (signs_of_a_cut(plan.scenario) for plan in plans)))
        return keys

    def delete(self, key: str) -> None:
        self.library.delete(key)
        self.news, self.just_deleted = "", key
        self._show(self.open_key)

    def restore(self, key: str) -> None:
        """Bring back a deleted plan, and open it."""
        self.library.restore(key)
        self.switch(key)

    def receive(self, stored: Mapping[str, Entry], *, on_screen: bool) -> None:
        """Take in plans from the browser's store. `on_screen` is whether the user has been shown the open plan."""
        for key, theirs in stored.items():
            ours = self.library.entries.get(key)
            if copy := self.library.receive(key, theirs, is_open=on_screen and key == self.open_key):
                self._go_on_as(key, copy)
                text = _("Another tab has changed “{name}”. Both are kept: this tab's version is now “{copy}”.")
                if not theirs.deleted_s:
                    self.news = text.format(name=theirs.name, copy=self.library.entries[copy].name)
            elif ours and ours.deleted_s and ours.is_unsent and not self.library.entries[key].deleted_s:
                self.news = _("“{name}” was not deleted, because another tab has changed it.").format(name=ours.name)
        self._show(self.open_key)

    def _go_on_as(self, key: str, copy: str) -> None:
        if handle := self._handles.pop(key, None):
            handle.key, self._handles[copy] = copy, handle
        if key == self.open_key:
            self.open_key = copy

    def resume(self, key: str) -> None:
        """Open the plan that was open last. The untouched scenario of the launch gives way to a plan of its name."""
        launch_key, launch = self.open_key, self.library.entries[self.open_key]
        if not launch.is_unsent:
            self._show(key, launch_key)
        name = self.library.free_name(self.launched.name, but=launch_key)
        if not launch.revision and name != self.launched.name:
            if launch_key == self.open_key:
                self.opened.rename(name)
            else:
                self.library.entries[launch_key] = replace(launch, deleted_s=1)
