"""A plan with the versions that Undo and Redo lead to, and the record in which a browser lists their pieces."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from linkcore.workspace.packing import Piece, Version, whole_files
from linkcore.workspace.plans import PARTS, Plan

UNDO_DEPTH = 50


@dataclass(frozen=True, eq=False)
class Timeline:
    """`past` and `future` both end with the version that is nearest to the present."""

    present: Version
    past: tuple[Version, ...] = ()
    future: tuple[Version, ...] = ()
    stored_body: Any = None  # what it was read from, so that a plan which cannot be opened is kept as it is

    def moved_on(self, plan: Plan) -> "Timeline":
        return Timeline(Version(plan), (*self.past, self.present)[-UNDO_DEPTH:])

    def called(self, name: str) -> "Timeline":
        """A new name is no step. Raises `InputError` if the plan cannot be read."""
        plan = self.present.plan
        return self if plan.name == name else Timeline(Version(plan.called(name)), self.past, self.future)

    def undone(self) -> "Timeline":
        return Timeline(self.past[-1], self.past[:-1], (*self.future, self.present)).called(self.present.plan.name)

    def redone(self) -> "Timeline":
        return Timeline(self.future[-1], (*self.past, self.present), self.future[:-1]).called(self.present.plan.name)

    @cached_property
    def pieces(self) -> dict[str, str]:
        """The text of every piece, by its id."""
        versions = (self.present, *self.past, *self.future)
        return {piece.id: piece.text for version in versions for part in version.packed.values() for piece in part}

    @cached_property
    def body(self) -> Any:
        """Each version gives its pieces by their places in the list `pieces`."""
        if self.stored_body is not None:
            return self.stored_body
        places = {key: place for place, key in enumerate(self.pieces)}

        def listed(version: Version) -> dict[str, list[int]]:
            return {part: [places[piece.id] for piece in pieces] for part, pieces in version.packed.items()}

        steps = {"past": list(map(listed, self.past)), "future": list(map(listed, self.future))}
        return {"pieces": list(places), "present": listed(self.present), **steps}


def piece_ids(body: Any) -> list[str]:
    """The pieces that a stored plan refers to."""
    listed = body.get("pieces") if isinstance(body, dict) else None
    return [key for key in listed if isinstance(key, str)] if isinstance(listed, list) else []


def stored_timeline(body: Any, texts: Mapping[str, str]) -> Timeline:
    """From a browser's record and the texts of its pieces. Whatever is wrong with it shows when it is opened."""
    pieces = [Piece(key, texts.get(key, "")) for key in piece_ids(body)]

    def version(listed: Mapping[str, list[int]]) -> Version:
        return Version({part: tuple(pieces[place] for place in listed[part]) for part in PARTS if part in listed})

    try:
        past, future = (tuple(map(version, body[steps])) for steps in ("past", "future"))
        return Timeline(version(body["present"]), past, future, body)
    except (LookupError, TypeError):
        return Timeline(Version(whole_files(body)), stored_body=body)
