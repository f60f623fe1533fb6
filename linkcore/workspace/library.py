"""One tab's view of the user's plans, and the rules by which another tab's changes are taken in.

Every change gets a new revision. The browser writes it only over the revision that it was made from.
"""

import time
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.workspace.packing import Version
from linkcore.workspace.plans import Plan, free_name
from linkcore.workspace.timeline import Timeline

KEPT_AFTER_DELETION_S = 30 * 24 * 3600


def new_key() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Entry:
    """One plan of the library."""

    name: str
    timeline: Timeline
    revision: str = ""  # empty while there is nothing to keep
    base: str = ""  # the stored revision that it was made from
    deleted_s: float = 0  # when, by the clock
    is_own: bool = False  # whether this tab made it what it is
    newer: "Entry | None" = None  # what another tab has made of it while it is open here

    @property
    def is_unsent(self) -> bool:
        return self.revision != self.base

    @property
    def plan(self) -> Plan:
        return self.timeline.present.plan

    @property
    def is_readable(self) -> bool:
        with suppress(InputError):
            return bool(self.plan)
        return False

    def salvaged(self) -> dict[str, bytes]:
        return self.timeline.present.salvaged(self.timeline.stored_body)

    def changed(self, **changes: Any) -> "Entry":
        return replace(self, revision=new_key(), is_own=True, **changes)

    def has_the_work_of(self, other: "Entry") -> bool:
        """Whether nothing would be lost if `other` took its place, not even a version that was undone."""
        undone = {piece.id for version in self.timeline.future for piece in version.unnamed_pieces}
        with suppress(InputError):
            return undone <= other.timeline.pieces.keys() and self.plan.called("") == other.plan.called("")
        return False


def entry_of(plan: Plan) -> Entry:
    return Entry(plan.name, Timeline(Version(plan)))


@dataclass
class Library:
    """The plans by their keys, deleted ones included."""

    entries: dict[str, Entry] = field(default_factory=dict)

    def names(self) -> dict[str, str]:
        """The plans that are not deleted, by name. Two tabs may have given one name twice."""
        names: dict[str, str] = {}
        for key, entry in sorted(self.entries.copy().items(), key=lambda item: (item[1].name.casefold(), item[0])):
            if not entry.deleted_s:
                names[key] = free_name(entry.name, names.values())
        return names

    def deleted(self) -> dict[str, Entry]:
        """The plans that can be brought back, the latest first."""
        latest_first = sorted(self.entries.copy().items(), key=lambda item: -item[1].deleted_s)
        return {key: entry for key, entry in latest_first if entry.deleted_s > time.time() - KEPT_AFTER_DELETION_S}

    def free_name(self, name: str, but: str = "") -> str:
        others = Library({key: entry for key, entry in self.entries.items() if key != but})
        return free_name(name, others.names().values())

    def plan(self, key: str) -> Plan:
        entry = self.entries[key]
        try:
            return entry.plan
        except InputError as error:
            message = _("The plan “{name}” could not be opened, and is kept as it is. {reason}")
            raise InputError(message.format(name=entry.name, reason=error)) from None

    def find(self, plan: Plan) -> str | None:
        """The key of an equal plan."""
        namesakes = (key for key, name in self.names().items() if name == plan.name and self.entries[key].is_readable)
        return next((key for key in namesakes if self.plan(key) == plan), None)

    def add(self, timeline: Timeline) -> str:
        name, key = self.free_name(timeline.present.plan.name), new_key()
        self.entries[key] = Entry(name, timeline.called(name)).changed()
        return key

    def set_aside(self, name: str, timeline: Timeline) -> None:
        """Keep a version among the deleted plans, from where it can be brought back."""
        self.entries[new_key()] = Entry(name, timeline).changed(deleted_s=time.time())

    def put(self, key: str, timeline: Timeline) -> None:
        self.entries[key] = self.entries[key].changed(name=timeline.present.plan.name, timeline=timeline)

    def delete(self, key: str) -> None:
        if not self.entries[key].deleted_s:
            self.entries[key] = self.entries[key].changed(deleted_s=time.time())

    def restore(self, key: str) -> None:
        if (entry := self.entries[key]).deleted_s:
            name = self.free_name(entry.name, but=key)
            timeline = entry.timeline.called(name) if entry.is_readable else entry.timeline
            self.entries[key] = entry.changed(name=name, timeline=timeline, deleted_s=0)

    def catch_up(self, key: str) -> None:
        """Take what another tab made of a plan, unless this tab has changed it too."""
        entry = self.entries[key]
        if entry.newer and not entry.is_unsent:
            self.entries[key] = entry.newer

    def known(self) -> dict[str, str]:
        """The revision of each plan that this tab expects the store to hold."""
        seen = {key: entry if entry.is_unsent else entry.newer or entry for key, entry in self.entries.items()}
        return {key: entry.revision for key, entry in seen.items() if entry.revision}

    def confirm(self, written: Mapping[str, str], missing: Sequence[str]) -> None:
        """The browser has stored these revisions, and has lost those plans, as when its data is cleared."""
        for key, entry in self.entries.items():
            if key in missing:
                self.entries[key] = entry.changed(base="", newer=None)
            elif written.get(key) == entry.revision:
                self.entries[key] = replace(entry, base=entry.revision)

    def receive(self, key: str, theirs: Entry, *, is_open: bool) -> str | None:
        """Take in a stored plan. If that would displace this tab's work, it becomes a new plan, whose key is given."""
        ours = self.entries.get(key)
        if ours and theirs.revision in (ours.base, ours.revision):
            return None
        self.entries[key] = theirs
        if ours is None or not ours.is_readable or not (is_open or ours.is_unsent):
            return None
        if (not theirs.deleted_s or ours.deleted_s) and ours.has_the_work_of(theirs):
            return None
        if ours.deleted_s:  # it may have been edited before it was deleted
            self.set_aside(ours.name, ours.timeline)
            return None
        if ours.is_unsent or (ours.is_own and not theirs.deleted_s):
            return self.add(ours.timeline)
        self.entries[key] = replace(ours, newer=theirs)  # what is on screen does not change under the user's hands
        return None
