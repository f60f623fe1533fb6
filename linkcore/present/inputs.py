"""A scenario's inputs in words."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd

from linkcore.i18n import NO_VALUE, _, country_name, listing, ngettext, number
from linkcore.network.stations import site_labels
from linkcore.present import values
from linkcore.scenario.differences import changed_inputs
from linkcore.scenario.fields import is_table, spec_at, value_at
from linkcore.scenario.footprints import Footprint, LevelRows
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, POPULATION, ListChoices, Upload
from linkcore.units import unit_of


def names_in(scenario: Scenario, table: str) -> dict[str, str]:
    """What to call each entry of a table: its name or title, and its id where that is all it has or needs."""
    if table == "sites":
        return site_labels(scenario)
    names = {key: entry_name(key, entry) for key, entry in value_at(scenario, table).items()}
    counts = Counter(names.values())
    return {key: name if counts[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def subject_names(scenario: Scenario) -> dict[str, str]:
    """Connections, then the single services."""
    alone = _("{service} on its own")
    services = {key: alone.format(service=name) for key, name in names_in(scenario, "services").items()}
    return names_in(scenario, "connections") | services


def entry_name(key: str, entry: Any) -> str:
    return _(getattr(entry, "title", "")) or getattr(entry, "name", getattr(entry, "province", key))


def path_label(scenario: Scenario, path: str) -> str:
    """Such as `VSAT: Dish`. An entry that has only an id is named with its table."""
    steps, owners = path.split("."), []
    if steps[0] == "uploads":
        return {LIST: _("List of sites"), POPULATION: _("Population map")}.get(steps[-1], _("File loaded"))
    for end in range(2, len(steps) + 1):
        table_path, key = ".".join(steps[: end - 1]), steps[end - 1]
        table, spec = value_at(scenario, table_path), spec_at(table_path)
        if spec and spec.kind is dict:
            entries = {"equipment": scenario.terminals}.get(spec.name, table or {})
            name = entry_name(key, entries.get(key))
            owners.append(f"{spec.label} › {name}" if name == key or end == len(steps) else name)
    # A connection has no target of its own, but sweeps and exports speak of the one that its services share.
    field = spec_at(re.sub(r"^connections(?=\.[^.]+\.target_pct$)", "services", path))
    return " › ".join(owners) + (": " if owners and field else "") + (field.label if field else "")


def _shape_text(path: str, value: Any) -> str:
    """A footprint, or a part of its shape, in a few words."""
    if isinstance(value, Footprint):
        return value.note or _("present")
    if isinstance(value, LevelRows):
        rows, columns = value.relative_db.shape
        return _("Grid of {columns} by {rows} points").format(columns=number(columns), rows=number(rows))
    if path.endswith(".contours") and value:
        points = sum(line.outline_wkt.count(",") + 1 for line in value.values())
        text = ngettext("{count} contour of {points} points", "{count} contours of {points} points", len(value))
        return text.format(count=number(len(value)), points=number(points))
    if path.endswith(".boresights") and value:
        return listing([values.position(peak.lat_deg, peak.lon_deg) for peak in value.values()], 3)
    return _("present") if value else NO_VALUE


def _choices_text(choices: ListChoices) -> str:
    text = _("{corrections} corrected, {forced_in} forced in, {forced_out} forced out")
    return text.format(
        corrections=number(len(choices.columns) + len(choices.meanings) + len(choices.positions) + choices.mend),
        forced_in=number(len(choices.forced_in or ())),
        forced_out=number(len(choices.forced_out or ())),
    )


def value_text(scenario: Scenario, path: str, value: Any) -> str:
    spec = spec_at(path)
    if value is None:
        return NO_VALUE
    if isinstance(value, Upload):
        return f"{value.name} ({number(value.size_bytes)} B)"
    if isinstance(value, ListChoices):
        return _choices_text(value)
    if is_table(value):
        return _shape_text(path, value) if path.startswith("footprints.") else _("present")
    if isinstance(value, tuple):
        return listing([value_text(scenario, path, item) for item in value], 20) or NO_VALUE
    if path == "programme.first_year":
        return str(value)
    if path.endswith("routes_wkt"):
        return _("Lines of {count} points").format(count=number(value.count(",") + 1))
    if path.endswith("_wkt"):
        return _("Outline of {count} points").format(count=number(value.count(",") + 1))
    if path.endswith((".covers", ".country")):
        return country_name(values.word(value))
    if spec and spec.refers_to:
        return entry_name(value, getattr(scenario, spec.refers_to).get(value))
    if isinstance(value, str) and not (spec and spec.choices):
        return _(value) or NO_VALUE
    return values.word(value) if isinstance(value, bool | str) else values.amount(value, unit_of(path), 4)


def change_table(baseline: Scenario, scenario: Scenario) -> pd.DataFrame:
    rows = [
        (
            path_label(baseline if new is None else scenario, path),
            value_text(baseline, path, old),
            value_text(scenario, path, new),
        )
        for path, old, new in changed_inputs(baseline, scenario)
    ]
    return pd.DataFrame(rows, columns=["input", "before", "after"])


def entries_table(scenario: Scenario, table: str) -> pd.DataFrame:
    """A row an entry, and a column for each plain field that any entry sets."""
    rows: list[Mapping[str, str]] = []
    for key, name in names_in(scenario, table).items():
        specs = {
            path: spec_at(path)
            for path in (f"{table}.{key}.{field}" for field, _value in value_at(scenario, f"{table}.{key}"))
        }
        cells = {
            spec.label: value_text(scenario, path, value)
            for path, spec in specs.items()
            if spec and (value := value_at(scenario, path)) is not None and not is_table(value)
        }
        rows.append({_("Name"): name} | cells | {_("Name"): name})
    return pd.DataFrame(rows).fillna(NO_VALUE)


def changes_counted(count: int) -> str:
    return ngettext("{count} change", "{count} changes", count).format(count=number(count))
