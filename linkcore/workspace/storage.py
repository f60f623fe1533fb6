"""The server's half of keeping plans in a browser: the orders that it gives, and the reports that it takes in.

The browser's half is pages/plans/storage.js. It reports only when the server has something to learn.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from linkcore.workspace.first_release import carry_over
from linkcore.workspace.library import KEPT_AFTER_DELETION_S, Entry, new_key
from linkcore.workspace.packing import prepare
from linkcore.workspace.tab import Workspace
from linkcore.workspace.timeline import piece_ids, stored_timeline

# Pieces beyond this go in a later message, either way, since a message to or from the browser has a limit.
LETTERS_A_MESSAGE = 32_000_000


class Storage:
    """`slots` names what the dashboard was started on, and then what format 1 called that."""

    def __init__(self, workspace: Workspace, slots: Sequence[str]) -> None:
        self.workspace, self.slots = workspace, slots
        self.session = new_key()
        self.restored = False  # whether the browser has handed back what it kept
        self.failed = False  # whether it has failed to store a plan
        self._reports = 0
        self._delivered: set[str] = set()  # the pieces that the browser should have. It asks for any that it lacks
        self._arrived: dict[str, str] = {}  # pieces of plans that are not here whole yet

    def _texts(self) -> dict[str, str]:
        entries = [entry for entry in self.workspace.library.entries.values() if entry.revision]
        timelines = [entry.timeline for entry in entries] + [entry.newer.timeline for entry in entries if entry.newer]
        return {key: text for timeline in timelines for key, text in timeline.pieces.items() if text} | self._arrived

    def order(self) -> dict[str, Any]:
        """What the browser must write, and what it need not report."""
        library, pieces, letters = self.workspace.library, {}, 0
        prepare(self.workspace.opened.plan)
        unsent = {key: entry for key, entry in library.entries.items() if entry.is_unsent}
        for key, text in (piece for entry in unsent.values() for piece in entry.timeline.pieces.items()):
            if text and key not in self._delivered and letters < LETTERS_A_MESSAGE:
                pieces[key], letters = text, letters + len(text)
                self._delivered.add(key)
        return {
            "session": self.session,
            "reports": self._reports,
            "greeted": self.restored,
            "failed": self.failed,
            "kept_s": KEPT_AFTER_DELETION_S,
            "most_letters": LETTERS_A_MESSAGE,
            "is_own": library.entries[self.workspace.open_key].is_own,
            "known": library.known(),
            "held": list(self._texts()),
            "writes": [_write(key, entry) for key, entry in unsent.items()],
            "pieces": pieces,
        }

    def take(self, report: Mapping[str, Any]) -> dict[str, Any] | None:
        """The first whole report also opens the last plan, and gives the view that the browser kept with it."""
        if report["session"] != self.session:
            return None
        self.failed, self._reports = report["failed"], self._reports + 1
        self._delivered = (self._delivered | report["pieces"].keys()) - set(report["lacking"])
        self._arrived |= report["pieces"]
        self.workspace.library.confirm(report["written"], report["missing"])
        texts = self._texts()
        if any(key not in texts for record in report["records"] for key in piece_ids(record["body"])):
            return None  # the rest comes in the next report
        is_first, self._arrived = "view" in report and not self.restored, {}
        stored = {record["key"]: _entry(record, texts) for record in report["records"]}
        self.workspace.receive(stored, on_screen=not is_first)
        return self._greet(report) if is_first else None

    def _greet(self, report: Mapping[str, Any]) -> dict[str, Any]:
        workspace, view = self.workspace, report["view"]
        for slot in sorted(report["earlier"], key=lambda slot: slot not in self.slots):
            earlier = carry_over(workspace.library, slot, report["earlier"][slot], workspace.launched)
            view = view or (earlier if slot in self.slots else {})
        workspace.resume(str(view.get("plan", workspace.open_key)))
        self.restored = True
        return dict(view)


def _write(key: str, entry: Entry) -> dict[str, Any]:
    """`lost` are the pieces that the browser need not look for before it writes the record."""
    timeline = entry.timeline
    lost = [piece_id for piece_id in piece_ids(timeline.body) if not timeline.pieces.get(piece_id)]
    record = {"key": key, "revision": entry.revision, "name": entry.name, "deleted_s": entry.deleted_s}
    return record | {"base": entry.base, "body": timeline.body, "lost": lost}


def _entry(record: Mapping[str, Any], texts: Mapping[str, str]) -> Entry:
    timeline, revision = stored_timeline(record["body"], texts), record["revision"]
    return Entry(record["name"], timeline, revision, revision, record["deleted_s"], record["is_own"])
