"""Writes scenario files: one value a line, each marked with its origin."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import tomli_w

from linkcore.scenario.completeness import END
from linkcore.scenario.fields import children, is_table, leaves
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.scenario.origins import UNSOURCED, origin
from linkcore.scenario.outages import LATER_DEFAULTS

_HEADING = """\
# A linkcore scenario. A key ends in its unit. The mark after a value tells where it comes from:
# study (the design study), published (public data), assumed, or user. Saving renews the marks.
"""
CLOSING = f"\n[{END}]  # Keep this line. It shows that the file was not cut short.\n"

_NEEDS_NO_ESCAPE = re.compile(r"[\w .,()-]*")
_SPOILS_A_BLOCK = re.compile(r"'''|[\x00-\x08\x0b-\x1f\x7f]")


def to_toml(scenario: Scenario, beside: Mapping[str, str] | None = None) -> str:
    """The text of a self-contained scenario file. Reading it back gives an equal scenario.

    `beside` is for a ZIP of plans. It gives, by their ids, the uploads that stand there as files, with their names.
    """
    content = children(scenario)
    content["uploads"] = dict(scenario.uploads) | {
        key: {"name": scenario.uploads[key].name, "in_archive": member} for key, member in (beside or {}).items()
    }
    return _HEADING + "".join(_lines(content, "", scenario)) + CLOSING


def unmarked(content: Mapping[str, Any]) -> str:
    """Some of a scenario's top-level keys as text. Such texts can be joined, if the plain values come first."""
    return "".join(_lines(content, "", None))


def fingerprint(scenario: Scenario) -> str:
    """Eight characters that change whenever any value does. A file keeps the one that format 2 gave it."""
    content = children(scenario) | {"format_version": 2}
    parts = (_listed(name, value) for name, value in content.items() if value is not None and name != "uploads")
    digest = hashlib.sha256(f"[{', '.join(filter(None, parts))}]".encode())
    for key, upload in scenario.uploads.items():
        digest.update(f"{key} {upload.name} {upload.encoding} {upload.text or upload.base64}".encode())
    return digest.hexdigest()[:8]


@lru_cache(maxsize=128, typed=True)
def _listed(name: str, value: Any) -> str:
    """The paths and values under one key of a scenario, as they stand in a printed list."""
    pairs = leaves(value, name) if is_table(value) else [(name, value)]
    return repr([pair for pair in pairs if pair not in LATER_DEFAULTS])[1:-1]


def _lines(node: Any, prefix: str, marks_from: Scenario | None) -> Iterator[str]:
    items = children(node)
    plain = {key: value for key, value in items.items() if value is not None and not is_table(value)}
    if prefix and (plain or not isinstance(node, dict)):
        yield f"\n[{prefix[:-1]}]\n"
    for key, value in plain.items():
        mark = f"  # {origin(marks_from, prefix + key)}" if marks_from and key not in UNSOURCED else ""
        yield f"{key} = {_literal(value)}{mark}\n"
    for key, value in items.items():
        if is_table(value):
            yield from _lines(value, f"{prefix}{key}.", None if not prefix and key in LOADED_KEYS else marks_from)


def _literal(value: Any) -> str:
    if type(value) is float or type(value) is int:  # most values, and TOML writes them as Python does
        return repr(value)
    if isinstance(value, str) and _NEEDS_NO_ESCAPE.fullmatch(value):
        return f'"{value}"'
    if isinstance(value, str) and "\n" in value and not (_SPOILS_A_BLOCK.search(value) or value.endswith("'")):
        return f"'''\n{value}'''"
    if isinstance(value, tuple) and any(" = " in str(item) or len(str(item)) > 60 for item in value):
        return "[\n" + "".join(f"    {_literal(item)},\n" for item in value) + "]"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_literal, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip("\n")
