"""Changed copies of a scenario."""

import re
import unicodedata
from collections.abc import Container, Mapping
from typing import Any

from linkcore.errors import ScenarioError
from linkcore.i18n import _
from linkcore.scenario.fields import children, is_table
from linkcore.scenario.model import Scenario
from linkcore.scenario.validation import validated


class _Opened(dict[str, Any]):
    """A table that an edit has copied. All others stay as they are, and are not validated again."""


def edited(scenario: Scenario, changes: Mapping[str, Any], *, name_paths: bool = True) -> Scenario:
    """A validated copy with new values at dotted paths. None removes a value, or a whole entry of a table."""
    root = _Opened(children(scenario))
    for path, value in changes.items():
        *parents, last = path.split(".")
        node = root
        for step in parents:
            child = node.get(step, {})
            if not is_table(child):
                raise ScenarioError(_("The scenario has no value at {path}.").format(path=path))
            if not isinstance(child, _Opened):
                child = node[step] = _Opened(children(child))
            node = child
        if value is None:
            node.pop(last, None)
        else:
            node[last] = value
    return validated(root, name_paths=name_paths)


def plain_letters(text: str) -> str:
    """Lower case without accents, for matching and for ids."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def new_id(name: str, taken: Container[str]) -> str:
    """A readable id for a table entry, made from its name."""
    stem = re.sub(r"[^a-z0-9]+", "-", plain_letters(name).replace("'", "")).strip("-")[:48] or "item"
    candidate, count = stem, 1
    while candidate in taken:
        count += 1
        candidate = f"{stem}-{count}"
    return candidate
