"""Writes scenario files: one value a line, each marked with its origin."""

import hashlib
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import tomli_w

from linkcore.scenario.base import Entries
from linkcore.scenario.fields import children, is_table, leaves
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import UNSOURCED, origin

_HEADING = """\
# A linkcore scenario. A key ends in its unit. The mark after a value tells where it comes from:
# study (the design study), published (public data), assumed, or user. Saving renews the marks.
"""


_NEEDS_NO_ESCAPE = re.compile(r"[\w .,()-]*")


def to_toml(scenario: Scenario, *, marked: bool = True) -> str:
    """The text of a self-contained scenario file. Reading it back gives an equal scenario."""
    return _HEADING + "\n".join(_lines(scenario, "", scenario if marked else None)) + "\n"


def fingerprint(scenario: Scenario) -> str:
    """Eight characters that change whenever any value does."""
    parts = (_listed(name, value) for name, value in children(scenario).items() if value is not None)
    return hashlib.sha256(f"[{', '.join(filter(None, parts))}]".encode()).hexdigest()[:8]


@lru_cache(maxsize=128, typed=True)
def _listed(name: str, value: Any) -> str:
    """The paths and values under one key of a scenario, as they stand in a printed list."""
    return repr(list(leaves(value, name)) if is_table(value) else [(name, value)])[1:-1]


def _lines(node: Any, prefix: str, marks_from: Scenario | None) -> Iterator[str]:
    items = children(node)
    if prefix and not isinstance(node, dict):
        yield f"\n[{prefix[:-1]}]"
    for key, value in items.items():
        if value is not None and not is_table(value):
            mark = f"  # {origin(marks_from, prefix + key)}" if marks_from and key not in UNSOURCED else ""
            yield f"{key} = {_literal(value)}{mark}"
    for key, value in items.items():
        if isinstance(value, Entries) and not (prefix or marks_from):
            yield from _unmarked_table(value, f"{key}.")
        elif is_table(value):
            yield from _lines(value, f"{prefix}{key}.", marks_from)


@lru_cache(maxsize=64)
def _unmarked_table(entries: Entries, prefix: str) -> list[str]:
    """The browser saves the plan after every edit, and few edits touch its thousands of sites."""
    return ["\n".join(_lines(entries, prefix, None))] if entries else []


def _literal(value: Any) -> str:
    if type(value) is float or type(value) is int:  # most values, and TOML writes them as Python does
        return repr(value)
    if isinstance(value, str) and _NEEDS_NO_ESCAPE.fullmatch(value):
        return f'"{value}"'
    if isinstance(value, tuple) and any(" = " in str(item) or len(str(item)) > 60 for item in value):
        return "[\n" + "".join(f"    {_literal(item)},\n" for item in value) + "]"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_literal, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip("\n")
