"""What can be done to one plan. Each action is one step of Undo, and whatever it replaces can be brought back."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from linkcore.errors import InputError
from linkcore.geo.grid import check_size
from linkcore.geo.places import provinces_anew
from linkcore.i18n import _
from linkcore.scenario.editing import edited, for_whole_connections
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, POPULATION, TILE, Upload
from linkcore.workspace.library import Library
from linkcore.workspace.plans import Plan
from linkcore.workspace.timeline import Timeline


def _holds(new: Upload | None, old: Upload) -> bool:
    """Rows that are only added to lose nothing."""
    return new == old or bool(new and new.text and old.text and old.text in new.text)


def _loss(before: Scenario, after: Scenario) -> str:
    """What to call `before`, if it has a file or a programme that `after` lacks. Otherwise empty."""
    for key, upload in before.uploads.items():
        if (key in (LIST, POPULATION) or key.startswith(TILE)) and not _holds(after.uploads.get(key), upload):
            return _("{plan}, with {file}").format(plan=before.name[:250], file=upload.name[:200])
    if before.candidates and before.candidates != after.candidates:
        return _("{plan}, with its earlier programme").format(plan=before.name[:400])
    return ""


@dataclass(eq=False)
class PlanHandle:
    """A control is given the handle of the plan that it shows, so a late click cannot reach any other plan.

    The actions raise `InputError` and change nothing if they are refused.
    """

    library: Library
    key: str  # changes if another tab takes the key, and this tab's version goes on as a copy
    serial: int  # tells the handles of one tab apart

    @property
    def timeline(self) -> Timeline:
        return self.library.entries[self.key].timeline

    @property
    def plan(self) -> Plan:
        return self.library.plan(self.key)

    def _move_to(self, plan: Plan, replaced: str = "") -> None:
        """Undo reaches only so far back, so a plan that loses much is also set aside, under the name `replaced`."""
        timeline = self.timeline
        if plan == self.plan:
            return
        check_size(plan.scenario.territory)
        if replaced := replaced or _loss(self.plan.scenario, plan.scenario):
            self.library.set_aside(replaced, Timeline(timeline.present))
        with suppress(InputError):
            # Redo ends here, and an upload that was undone would go with it.
            furthest = timeline.future[0].plan.scenario if timeline.future else plan.scenario
            if _loss(furthest, self.plan.scenario) and (undone := _loss(furthest, plan.scenario)):
                self.library.set_aside(undone, Timeline(timeline.future[0]))
        self.library.put(self.key, timeline.moved_on(plan))

    def edit(self, changes: Mapping[str, Any]) -> None:
        scenario = edited(self.plan.scenario, for_whole_connections(self.plan.scenario, changes), name_paths=False)
        if moved := {match[1] for path in changes if (match := re.fullmatch(r"sites\.([^.]+)\.(lat|lon)_deg", path))}:
            scenario = edited(scenario, provinces_anew(scenario, moved))
        self._move_to(replace(self.plan, scenario=scenario).called(scenario.name))

    def reset(self) -> None:
        self._move_to(
            replace(self.plan, scenario=self.plan.start), _("{plan}, before Reset").format(plan=self.plan.name[:400])
        )

    def pin(self, baseline: Scenario | None) -> None:
        self._move_to(replace(self.plan, baseline=baseline))

    def undo(self) -> None:
        if self.timeline.past:
            self.library.put(self.key, self.timeline.undone())

    def redo(self) -> None:
        if self.timeline.future:
            self.library.put(self.key, self.timeline.redone())

    def rename(self, name: str) -> None:
        edited(self.plan.scenario, {"name": (name := name.strip())}, name_paths=False)
        if name == self.plan.name:
            return
        if self.library.free_name(name, but=self.key) != name:
            raise InputError(_("There is already a plan called “{name}”.").format(name=name))
        self.library.put(self.key, self.timeline.called(name))
