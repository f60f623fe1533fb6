"""The inputs in which two scenarios differ."""

from collections.abc import Iterator
from typing import Any

from linkcore.scenario.fields import children, is_table
from linkcore.scenario.model import Scenario

_RECORDS = ("name", "started_with", "programme.existing_equipment", "programme.last_choice")
_SET_BY_CHOOSING = ("programme.chosen_under", "programme.unread_rows", "programme.first_year")


def changed_inputs(before: Any, after: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each input that differs, as its path, old value and new value.

    An entry added to or removed from a top-level table is one change, and so are a footprint's contours or its grid. So
    is a loaded file, and so are all corrections to the list. A scenario's name is no input, nor is the record of what
    it started with, or of the equipment beside which its programme was chosen.
    """
    if path in _RECORDS or before is after or before == after:
        return
    whole_entry = (before is None or after is None) and path.count(".") == 1
    shape_of_footprint = path.startswith("footprints.") and path.count(".") == 2
    if (
        whole_entry
        or shape_of_footprint
        or path == "site_list"
        or path.startswith("uploads.")
        or not (is_table(before) or is_table(after))
    ):
        yield path, before, after
        return
    old, new = (children(side) if side is not None else {} for side in (before, after))
    for key in old | new:
        yield from changed_inputs(old.get(key), new.get(key), f"{path}.{key}" if path else key)


def change_count(before: Scenario, after: Scenario) -> int:
    """How many changes a user would say that they have made. Choosing a programme is one, however many its sites."""
    chosen = {f"{table}.{key}" for table in ("sites", "candidates") for key in (*before.candidates, *after.candidates)}
    paths = [path for path, _old, _new in changed_inputs(before, after)]
    if before.candidates == after.candidates:
        return len(paths)
    return 1 + sum(".".join(path.split(".")[:2]) not in chosen and path not in _SET_BY_CHOOSING for path in paths)
