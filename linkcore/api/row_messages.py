"""Messages about the rows of a list, with those that say the same thing told once."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from linkcore.i18n import number

# What differs between rows with the same fault: a quoted cell, or a number such as a distance or a coordinate.
_PARTICULARS = re.compile(r"“.*?”(?=[\s.,:]|$)|(?<![\w.])[-−]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?(?:°\s?[NSEW])?")


class RowMessage(NamedTuple):
    """What is said of one row of a file, and perhaps of one of its columns."""

    row: int
    name: str
    text: str
    column: str = ""


def grouped(messages: Iterable[RowMessage], fate: str = "") -> list[str]:
    """A line for each kind of message: the count, the first row's message in full, and every row's number.

    `fate` tells what became of the rows, such as "set aside".
    """
    kinds: dict[tuple[str, str], list[RowMessage]] = {}
    for message in messages:
        kinds.setdefault((message.column, _PARTICULARS.sub("…", message.text)), []).append(message)
    return [_line(alike, fate) for alike in kinds.values()]


def _line(alike: list[RowMessage], fate: str) -> str:
    first = alike[0]
    example = f"{first.row} ({first.name}){f', column {first.column}' if first.column else ''}: {first.text}"
    if len(alike) == 1:
        return f"Row {example}"
    count = f"{number(len(alike))} rows {fate}".strip()
    return f"{count}, such as row {example} They are rows {_spans(message.row for message in alike)}."


def _spans(rows: Iterable[int]) -> str:
    """Such as '2–5, 9, 10'."""
    spans = []
    for _offset, run in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0]):
        following = [str(row) for _position, row in run]
        spans += [f"{following[0]}–{following[-1]}"] if len(following) > 2 else following

    return ", ".join(spans)
