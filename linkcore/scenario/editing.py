"""Changed copies of a scenario."""

import re
from collections.abc import Container, Mapping
from itertools import count
from typing import Any

from linkcore.errors import ScenarioError
from linkcore.i18n import _, listing
from linkcore.scenario.connections import COMMON_KEYS
from linkcore.scenario.existing_equipment import recording_equipment
from linkcore.scenario.fields import children, is_table, leaves, spec_at, value_at
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.scenario.names import plain_letters
from linkcore.scenario.second_hub import keeping_in_place
from linkcore.scenario.validation import validated


class _Opened(dict[str, Any]):
    """A table that an edit has copied. All others stay as they are, and are not validated again."""


def edited(scenario: Scenario, changes: Mapping[str, Any], *, name_paths: bool = True) -> Scenario:
    """A validated copy with new values at dotted paths. None removes a value, or a whole entry of a table."""
    root = _Opened(children(scenario))
    for path, value in _with_figures_following(scenario, changes).items():
        *parents, last = path.split(".")
        node = root
        for step in parents:
            child = {} if node.get(step) is None else node[step]
            if not is_table(child):
                raise ScenarioError(_("The scenario has no value at {path}.").format(path=path))
            if not isinstance(child, _Opened):
                child = node[step] = _Opened(children(child))
            node = child
        if value is None:
            node.pop(last, None)
        else:
            node[last] = value
    _drop_emptied(root)
    changed = validated(root, name_paths=name_paths)
    following = recording_equipment(scenario, changed) | keeping_in_place(scenario, changed)
    return edited(changed, following) if following else changed


def _with_figures_following(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The same edit, with the figures that were quoted for a dish size or a MODCOD moved to the new one.

    Otherwise a larger dish would keep the gain of the smaller, and a faster MODCOD the threshold of the slower.
    """
    following: dict[str, Any] = {}
    for path, value in changes.items():
        owner, _dot, name = path.rpartition(".")
        table, _dot, key = owner.partition(".")
        part = getattr(scenario, table).get(key) if table in ("terminals", "services") else None
        figures = part.figures_following(name, value) if part else {}
        following |= {f"{owner}.{figure}": new for figure, new in figures.items()}
    return {**changes, **{path: value for path, value in following.items() if path not in changes}}


def _drop_emptied(node: _Opened, path: str = "") -> None:
    """A site whose last value of its own is cleared equals one that never had any."""
    for key, child in list(node.items()):
        if isinstance(child, _Opened):
            _drop_emptied(child, f"{path}{key}.")
            if path.count(".") >= 2 and all(value is None for value in child.values()):
                del node[key]


def without_uploads(scenario: Scenario) -> Scenario:
    """For whatever does not read the files that were loaded, and so need not be done again when they change."""
    has_any = any(getattr(scenario, key) for key in LOADED_KEYS)
    return edited(scenario, dict.fromkeys(LOADED_KEYS)) if has_any else scenario


def new_id(name: str, taken: Container[str]) -> str:
    """A readable id for a table entry, made from its name."""
    stem = re.sub(r"[^a-z0-9]+", "-", plain_letters(name).replace("'", "")).strip("-")[:48] or "item"
    return next(key for n in count(2) if (key := f"{stem}-{n}") not in taken) if stem in taken else stem


def removing(scenario: Scenario, table: str, key: str) -> dict[str, Any]:
    """The edit that deletes an entry, with the optional values that name it. Refused while something needs it."""
    changes: dict[str, Any] = {f"{table}.{key}": None}
    needing = []
    for path, value in leaves(scenario):
        if table == "terminals" and f".equipment.{key}." in path:
            changes[path.rpartition(".")[0]] = None
        elif (
            key in (value if isinstance(value, tuple) else (value,))
            and (spec := spec_at(path))
            and spec.refers_to == table
        ):
            # A connection that lost a direction would look better than it is, so its services cannot just go.
            if spec.many and table != "services":
                changes[path] = tuple(other for other in value if other != key)
            elif spec.optional:
                changes[path] = None
            else:
                needing.append(path.split(".")[1])
    if needing:
        message = _("It cannot be deleted while it is used by {users}. Change or delete those first.")
        raise ScenarioError(message.format(users=listing(list(dict.fromkeys(needing)))))
    return changes


def duplicating(scenario: Scenario, table: str, key: str) -> tuple[str, dict[str, Any]]:
    """The id of a copy of an entry, and the edit that adds it."""
    entries = value_at(scenario, table)
    entry = children(entries[key])
    if "title" in entry:
        entry["title"] = _("{name} (copy)").format(name=_(entry["title"]))
    if table == "services":
        entry["transponder"] = _room_beside(scenario, entry["transponder"])
    if table == "connections":
        entry["default_for"] = ()
    taken = {*entries, *scenario.services, *scenario.connections}
    copy_id = next(f"{key[:50]}-{n}" for n in count(2) if f"{key[:50]}-{n}" not in taken)
    return copy_id, {f"{table}.{copy_id}": entry}


def connecting(scenario: Scenario, service_id: str) -> tuple[str, dict[str, Any]]:
    """The id of a new connection that holds one service, and the edit that adds it."""
    key = new_id(f"{service_id[:36]}-connection", {*scenario.services, *scenario.connections})
    return key, {f"connections.{key}": {"title": _(scenario.services[service_id].title), "services": [service_id]}}


def for_whole_connections(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The same edit, with a service's new terminal or fixed site given to the other services of its connections."""
    whole = dict(changes)
    waiting = [path for path in changes if re.fullmatch(rf"services\.[^.]+\.({'|'.join(COMMON_KEYS)})", path)]
    for path in waiting:
        _table, service_id, name = path.split(".")
        together = (own.services for own in scenario.connections.values() if service_id in own.services)
        for other in {f"services.{key}.{name}" for keys in together for key in keys} - whole.keys():
            whole[other] = whole[path]
            waiting.append(other)
    return whole


def _room_beside(scenario: Scenario, transponder_id: str) -> str:
    """That transponder if it is shared, or else a shared one of the same beam if there is any."""
    beam = scenario.transponders[transponder_id].downlink_beam
    alike = [key for key, other in scenario.transponders.items() if other.downlink_beam == beam]
    shared = (
        key
        for key in (transponder_id, *alike)
        if scenario.operating_points[scenario.transponders[key].operating_point].shared
    )
    return next(shared, transponder_id)
