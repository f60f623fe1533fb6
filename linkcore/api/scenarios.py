"""Changing and saving a scenario."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from linkcore.api.arguments import PathLike, checked_path, checked_scenario, wrong_kind
from linkcore.api.saving import write_file
from linkcore.errors import ScenarioError
from linkcore.imports import import_turn
from linkcore.scenario.editing import edited
from linkcore.scenario.fields import part_type, value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.scenario.writing import to_toml


def _plain(value: Any) -> Any:
    """Numbers from NumPy and pandas, as a loop over an array gives them."""
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _dotted(changes: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A dictionary changes only the keys that it names. Taken whole, it would put all the others back to defaults."""
    for key, value in changes.items():
        if not isinstance(key, str):
            raise ScenarioError(f"A key must be text, such as “terminals.vsat.dish_m”, not {key!r:.60}.")
        if isinstance(value, Mapping):
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _plain(value)


def _unknown_entry(scenario: Scenario, path: str) -> str:
    """A sentence on the first id in a path that its table lacks; empty if there is none. An unknown key is refused."""
    steps, found = path.split("."), ""
    for count, step in enumerate(steps):
        parent = ".".join(steps[:count])
        if (part := part_type(parent)) and step not in part.model_fields:
            raise ScenarioError(f"{path}: Unknown key “{step}”. {suggestion(step, part.model_fields)}")
        if not part and not found:
            entries = value_at(scenario, parent)
            if not isinstance(entries, dict | None):
                raise ScenarioError(f"{path}: {parent} is one value, and has no “{step}”.")
            if step not in (entries or ()):
                found = f"There is no “{step}” in [{parent}]. {suggestion(step, entries or ())}"
    return found


def _check_programme_ids(before: Scenario, after: Scenario) -> None:
    """A file may keep a price that is not needed now. But a new one that nothing could use is surely mistyped."""
    for name in ("prices", "profiles"):
        for key in getattr(after.programme, name).keys() - getattr(before.programme, name).keys():
            with import_turn:  # they need pandas, which few edits do
                from linkcore.studies.programme import kinds, prices

            known = (
                prices.PriceList(after).items if name == "prices" else list(kinds.profile_table(after.programme).index)
            )
            if key not in known:
                raise ScenarioError(f"There is no “{key}” in [programme.{name}]. {suggestion(key, known)}")


def edit(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """A copy of a scenario with some values changed, checked just as a scenario file is. The original stays as it was.

    Parameters
    ----------
    scenario
        What `load_scenario` or another `edit` gave.
    changes
        New values by their keys in the scenario file, joined with dots. A key ends in its unit: `dish_m` is in metres.
        A dictionary as a value sets each of its keys, which is how to add a site. None removes an entry, such as a
        site, or clears an optional value. If a datasheet's gain was given for a dish, it follows a new `dish_m`.

    Raises
    ------
    ScenarioError
        For an unknown key, a value out of range, or changes that do not fit together.

    Examples
    --------
    >>> scenario = linkcore.load_scenario("angosat")
    >>> linkcore.edit(scenario, {"terminals.vsat.dish_m": 1.8}).terminals["vsat"].dish_m
    1.8
    >>> lobito = {"name": "Lobito", "lat_deg": -12.36, "lon_deg": 13.54, "province": "Benguela"}
    >>> linkcore.edit(scenario, {"sites.lobito": lobito}).sites["lobito"].role
    'vsat'
    >>> linkcore.edit(scenario, {"terminals.vsat.dish_m": -1.2})
    Traceback (most recent call last):
    linkcore.errors.ScenarioError: terminals.vsat.dish_m: −1.2 is out of range: it must be from ...
    """
    checked_scenario(scenario)
    if not isinstance(changes, Mapping):
        raise wrong_kind("changes", "a dictionary, such as {'terminals.vsat.dish_m': 1.8}", changes)
    dotted = dict(_dotted(changes))
    unknown = {path: sentence for path in dotted if (sentence := _unknown_entry(scenario, path))}
    for path, sentence in unknown.items():
        if dotted[path] is None and part_type(path):  # removing what is not there would change nothing, silently
            raise ScenarioError(f"{path}: {sentence}")
    try:
        changed = edited(scenario, dotted)
    except ScenarioError as error:
        # A mistyped id makes a new entry, whose missing values would be all that the error told of.
        hints = [sentence for path, sentence in unknown.items() if "Did you mean" in sentence and path in changes]
        raise ScenarioError("\n".join([*hints[:1], str(error)])) from None
    _check_programme_ids(scenario, changed)
    return changed


def save_scenario(scenario: Scenario, path: PathLike) -> Path:
    """Write a scenario as a TOML file, which `load_scenario`, the commands and the dashboard all open.

    Parameters
    ----------
    scenario
        The scenario, with its programme if it has one. The file holds all of it, and needs no other file.
    path
        Where to write. An existing file is replaced only once the new one is whole.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> larger = linkcore.edit(linkcore.load_scenario("angosat"), {"terminals.vsat.dish_m": 1.8})
    >>> linkcore.load_scenario(linkcore.save_scenario(larger, "larger.toml")) == larger
    True
    """
    write_file(file := checked_path(path), to_toml(checked_scenario(scenario)).encode())
    return file
