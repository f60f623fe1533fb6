"""A plan as the text that a browser keeps.

Each scenario's file is cut into compressed pieces, which are named by their content. An edit changes few of them, so
little has to be written again, and earlier versions and copies of a plan take almost no room.
"""

import base64
import hashlib
import json
import threading
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from cachetools import LRUCache, cached

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.base import Entries
from linkcore.scenario.fields import children, is_table
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import MAX_SCENARIO_BYTES, parse_scenario
from linkcore.scenario.writing import CLOSING, unmarked
from linkcore.workspace.plans import PARTS, Plan

_ENTRIES_A_PIECE = 500
_LETTERS_A_PIECE = 4_000_000
_CACHED_LETTERS = 300_000_000


@dataclass(frozen=True)
class Piece:
    """`text` is empty if the browser has lost it."""

    id: str
    text: str = field(compare=False, repr=False)


Packed = Mapping[str, tuple[Piece, ...]]  # the pieces of each of a plan's `PARTS`


def piece_with(text: str) -> Piece:
    return Piece(hashlib.sha256(text.encode()).hexdigest()[:20], text)


def _compressed(toml: str) -> tuple[Piece, ...]:
    parts = (toml[start : start + _LETTERS_A_PIECE].encode() for start in range(0, len(toml), _LETTERS_A_PIECE))
    return tuple(piece_with(base64.b64encode(zlib.compress(part, 3)).decode()) for part in parts)


def _letters(result: tuple[tuple[Piece, ...], Any]) -> int:
    return 100_000 + sum(len(piece.text) for piece in result[0])  # the constant stands for the objects that are held


# An edit leaves the parts that it does not touch as the same objects, and comparing their values would be slow. So
# both caches go by identity. Each holds its objects too, so that no others can take their identities.


@cached(LRUCache(_CACHED_LETTERS, _letters), lambda key, run: (key, *run, *map(id, run.values())), threading.Lock())
def _run_pieces(key: str, run: dict[str, Any]) -> tuple[tuple[Piece, ...], Any]:
    return _compressed(unmarked({key: run})), run


@cached(LRUCache(_CACHED_LETTERS, _letters), lambda key, table: (key, id(table)), threading.Lock())
def _table_pieces(key: str, table: Any) -> tuple[tuple[Piece, ...], Any]:
    if not isinstance(table, Entries) or key == "upload_options":
        return _compressed(unmarked({key: table})), table
    entries, length = iter(table.items()), 1 if key == "uploads" else _ENTRIES_A_PIECE
    runs = iter(lambda: dict(islice(entries, length)), {})
    return tuple(piece for run in runs for piece in _run_pieces(key, run)[0]), table


def _pieces(scenario: Scenario) -> tuple[Piece, ...]:
    content = children(scenario)
    head = _compressed(unmarked({key: value for key, value in content.items() if not is_table(value)}))
    tables = (_table_pieces(key, table)[0] for key, table in content.items() if is_table(table))
    return (*head, *chain.from_iterable(tables), *_compressed(CLOSING))


def prepare(plan: Plan) -> None:
    """Pack a plan as it opens, so that its first edit is saved as quickly as the rest."""
    for scenario in filter(None, (plan.scenario, plan.start, plan.baseline)):
        _pieces(scenario)


def _file(pieces: tuple[Piece, ...]) -> tuple[bytes, bool]:
    """As much of a scenario's file as can be read, and whether that is all of it."""
    content = bytearray()
    for piece in pieces:
        unpacker = zlib.decompressobj()
        try:
            content += unpacker.decompress(base64.b64decode(piece.text), MAX_SCENARIO_BYTES + 1 - len(content))
        except (ValueError, zlib.error):
            return bytes(content), False
        if not unpacker.eof or len(content) > MAX_SCENARIO_BYTES:
            return bytes(content), False
    return bytes(content), True


def _damaged() -> InputError:
    return InputError(_("What the browser kept of it is damaged."))


@lru_cache(maxsize=4)
def _scenario(pieces: tuple[Piece, ...]) -> Scenario:
    content, is_whole = _file(pieces)
    if not is_whole:
        raise _damaged()
    return parse_scenario(content)


def unpack(packed: Packed, left_out: Scenario | None = None) -> Plan:
    """`left_out` stands in for a scenario or a start that is not there. Raises `InputError` with the cause."""
    parts = {part: _scenario(pieces) for part, pieces in packed.items()}
    if not parts or not (scenario := parts.get("scenario", left_out)):
        raise _damaged()
    return Plan(scenario, parts.get("start", left_out or scenario), parts.get("baseline")).called(scenario.name)


def whole_files(body: Any) -> Packed:
    """Formats 1 and 2 kept each scenario in one piece."""
    texts = {part: body[part] for part in PARTS if part in body} if isinstance(body, dict) else {}
    is_text = all(isinstance(text, str) and text.isascii() for text in texts.values())
    return {part: (piece_with(text),) for part, text in texts.items()} if is_text else {}


class Version:
    """One state of a plan, which is packed or unpacked only when that is needed."""

    def __init__(self, held: Plan | Packed) -> None:
        self._plan = held if isinstance(held, Plan) else None
        self._packed = None if isinstance(held, Plan) else held

    @property
    def plan(self) -> Plan:
        """Raises `InputError` if it cannot be read."""
        if self._plan is None:
            self._plan = unpack(self.packed)
        return self._plan

    @property
    def packed(self) -> Packed:
        if self._packed is None:
            scenarios = {part: getattr(self.plan, part) for part in PARTS}
            self._packed = {part: _pieces(scenario) for part, scenario in scenarios.items() if scenario}
        return self._packed

    @property
    def unnamed_pieces(self) -> Iterator[Piece]:
        """All but the first of each scenario, which holds the plan's name."""
        return (piece for pieces in self.packed.values() for piece in pieces[1:])

    def salvaged(self, body: Any) -> dict[str, bytes]:
        """What is left of a plan that cannot be opened, by file name: its scenario files, or the browser's `body`."""
        files = {f"{part}.toml": _file(pieces)[0] for part, pieces in self.packed.items()}
        return {name: content for name, content in files.items() if content} or {"kept.json": json.dumps(body).encode()}
