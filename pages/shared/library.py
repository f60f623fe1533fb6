"""One tab's view of the user's plans, and the rules by which it and the browser's store are brought into step.

Every change gets a new revision. The browser writes it only over the revision that it was made from, and reports
whatever it holds that this tab has not seen. See storage.js for that half.
"""

import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.model import Scenario
from linkcore.scenario.plans import Plan, free_name
from pages.shared.packing import pack, unpack

KEPT_AFTER_DELETION_S = 30 * 24 * 3600


class Chose(NamedTuple):
    """A step that Undo takes back although it left the scenario alone, such as forcing a site into a programme."""

    name: str
    before: Any
    after: Any


History = list[tuple[Scenario, Scenario] | Chose]  # a pair is the scenario and its start, before an edit


def new_key() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class Entry:
    """One plan of the library. It is unpacked only when it is needed."""

    name: str
    held: Any  # a Plan, or the browser's text of one
    revision: str = ""  # empty while there is nothing to keep
    base: str = ""  # the stored revision that it was made from
    deleted_s: float = 0  # when, by the clock
    is_own: bool = False  # whether this tab made it what it is
    newer: "Entry | None" = None  # what another tab has made of it while it is open here
    history: History = field(default_factory=list)

    @property
    def is_unsent(self) -> bool:
        return self.revision != self.base

    @property
    def plan(self) -> Plan:
        return self.held if isinstance(self.held, Plan) else unpack(self.held)

    @property
    def is_readable(self) -> bool:
        with suppress(InputError):
            return bool(self.plan)
        return False

    def changed(self, **changes: Any) -> "Entry":
        return replace(self, revision=new_key(), is_own=True, **changes)

    def has_the_work_of(self, other: "Entry") -> bool:
        with suppress(InputError):
            return self.plan.called("") == other.plan.called("")
        return False


@dataclass
class Library:
    """The plans by their keys, deleted ones included."""

    entries: dict[str, Entry] = field(default_factory=dict)

    def names(self) -> dict[str, str]:
        """The plans that are not deleted, by name. Two tabs may have given one name twice."""
        found: dict[str, str] = {}
        for key, entry in sorted(self.entries.items(), key=lambda item: (item[1].name.casefold(), item[0])):
            if not entry.deleted_s:
                found[key] = free_name(entry.name, found.values())
        return found

    def deleted(self) -> dict[str, str]:
        """The plans that can be brought back, the latest first."""
        latest_first = sorted(self.entries.items(), key=lambda item: -item[1].deleted_s)
        return {key: own.name for key, own in latest_first if own.deleted_s > time.time() - KEPT_AFTER_DELETION_S}

    def free_name(self, name: str, but: str = "") -> str:
        others = Library({key: entry for key, entry in self.entries.items() if key != but})
        return free_name(name, others.names().values())

    def plan(self, key: str) -> Plan:
        entry = self.entries[key]
        try:
            self.entries[key] = replace(entry, held=(plan := entry.plan))
        except InputError as error:
            message = _("The plan “{name}” could not be opened, and is kept as it is. {reason}")
            raise InputError(message.format(name=entry.name, reason=error)) from None
        return plan

    def find(self, plan: Plan) -> str | None:
        """The key of an equal plan."""
        namesakes = (key for key, name in self.names().items() if name == plan.name and self.entries[key].is_readable)
        return next((key for key in namesakes if self.plan(key) == plan), None)

    def add(self, plan: Plan) -> str:
        plan, key = plan.called(self.free_name(plan.name)), new_key()
        self.entries[key] = Entry(plan.name, plan).changed()
        return key

    def put(self, key: str, plan: Plan, history: History) -> None:
        entry = replace(self.entries[key], history=history)
        self.entries[key] = entry if entry.held == plan else entry.changed(name=plan.name, held=plan)

    def delete(self, key: str) -> None:
        self.entries[key] = self.entries[key].changed(deleted_s=time.time())

    def restore(self, key: str) -> None:
        entry = self.entries[key]
        name = self.free_name(entry.name, but=key)
        held = entry.plan.called(name) if entry.is_readable else entry.held
        self.entries[key] = entry.changed(name=name, held=held, deleted_s=0)

    def catch_up(self, key: str) -> None:
        """Take what another tab made of a plan, unless this tab has changed it too."""
        entry = self.entries[key]
        if entry.newer and not entry.is_unsent:
            self.entries[key] = entry.newer

    def known(self) -> dict[str, str]:
        """The revision of each plan that this tab expects the store to hold."""
        seen = {key: own if own.is_unsent else own.newer or own for key, own in self.entries.items()}
        return {key: entry.revision for key, entry in seen.items() if entry.revision}

    def writes(self) -> list[dict[str, Any]]:
        return [
            {
                "key": key,
                "revision": entry.revision,
                "base": entry.base,
                "name": entry.name,
                "deleted_s": entry.deleted_s,
                "body": pack(entry.held) if isinstance(entry.held, Plan) else entry.held,
            }
            for key, entry in self.entries.items()
            if entry.is_unsent
        ]

    def confirm(self, written: Mapping[str, str], missing: list[str]) -> None:
        """The browser has stored these revisions, and has lost those plans, as when its data is cleared."""
        for key, entry in self.entries.items():
            if key in missing:
                self.entries[key] = entry.changed(base="", newer=None)
            elif written.get(key) == entry.revision:
                self.entries[key] = replace(entry, base=entry.revision)

    def receive(self, record: Mapping[str, Any], *, is_open: bool) -> str | None:
        """Take in a stored plan. If that would displace this tab's work, it becomes a new plan, whose key is given."""
        key, revision = record["key"], record["revision"]
        theirs = Entry(record["name"], record["body"], revision, revision, record["deleted_s"], record["is_own"])
        ours = self.entries.get(key)
        if ours and revision in (ours.base, ours.revision):
            return None
        self.entries[key] = theirs
        if ours is None or ours.deleted_s or not (is_open or ours.is_unsent):
            return None
        if not theirs.deleted_s and ours.has_the_work_of(theirs):
            return None
        if ours.is_unsent or (ours.is_own and not theirs.deleted_s):
            copy = self.add(ours.plan)
            self.entries[copy] = replace(self.entries[copy], history=ours.history)
            return copy
        self.entries[key] = replace(ours, newer=theirs)  # what is on screen does not change under the user's hands
        return None
