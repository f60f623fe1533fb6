"""Work that the first release kept, in one slot of the browser's localStorage for each scenario launched.

It is copied into the library and left where it is. Its key comes from its content, so it is copied only once.
"""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from linkcore.errors import InputError
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import bundled_edition
from linkcore.workspace.library import Entry, Library, entry_of
from linkcore.workspace.packing import unpack, whole_files
from linkcore.workspace.plans import PARTS, free_name
from linkcore.workspace.timeline import stored_timeline


def _content(text: str) -> dict[str, Any]:
    try:
        content = json.loads(text)
    except ValueError:
        content = None
    return content if isinstance(content, dict) else {"scenario": text}


def carry_over(library: Library, slot: str, texts: Sequence[str], launched: Scenario) -> dict[str, Any]:
    """Copy a slot's work, this tab's and the last one's. Gives the first one's choices, and its key as `plan`."""
    views = []
    for content in map(_content, texts):
        body = {part: content.pop(part) for part in PARTS if part in content}
        key = "kept " + hashlib.sha256(json.dumps([slot, body]).encode()).hexdigest()[:16]
        if body and key not in library.entries:
            try:
                # It left out each scenario that equalled the launched one. A bundled one has changed since.
                plan = unpack(whole_files(body), bundled_edition(slot, 1) or launched)
                # It keeps its name, and the untouched scenario of the launch then gives way to it.
                plan = plan.called(free_name(plan.name, (own.name for own in library.entries.values() if own.revision)))
                library.entries[key] = entry_of(plan).changed()
            except InputError:
                library.entries[key] = Entry(library.free_name(slot), stored_timeline(body, {}))
        views.append(content | {"plan": key} if body else content)
    return views[0] if views else {}
