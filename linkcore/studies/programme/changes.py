"""What one programme has that the one before it had not: sites added, dropped, connected otherwise, or built."""

from typing import Any

import numpy as np
import pandas as pd

from linkcore.scenario.last_choice import Decision
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import way_of
from linkcore.studies.programme.built import chosen_ids
from linkcore.studies.programme.equipment import BLANK

# A site gets the first that applies.
CHANGES = ("added", "dropped", "way", "kit", "built")
_WAY, _KIT = ["way", "connection", "via"], ["dish_m", "amplifier_w"]
_DECIDED = list(Decision.model_fields)


def framed(rows: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """A row for each chosen site, by its id, with the keys of a `Decision` and the `power_w` of one carrier."""
    blank = BLANK | {"built": False}
    table = pd.DataFrame([blank | row for row in rows.values()], pd.Index(rows, dtype="str"), [*_DECIDED, "power_w"])
    table = table.astype(dict.fromkeys([*_KIT, "power_w"], float) | {"built": bool})
    return table[table["way"] != ""]


def decisions(scenario: Scenario) -> pd.DataFrame:
    """What the scenario's programme has for each of its sites, `framed`."""
    rows = {}
    for key in chosen_ids(scenario):
        row = scenario.candidates[key]
        about = {"name": row.name, "province": row.province, "built": bool(row.built)}
        rows[key] = about | way_of(scenario, row, scenario.sites.get(key), "")
    return framed(rows)


def as_last_chosen(scenario: Scenario) -> pd.DataFrame:
    """The same, with only those sites built that were so when the sites were last chosen."""
    table, last = decisions(scenario), scenario.programme.last_choice
    return table.assign(built=table.index.isin(last.built if last else ()))


def changes_between(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """A row for each site that has a `change`, with what it has now and, as in `way_before`, what it had."""
    ids = before.index.union(after.index)
    blank = dict.fromkeys(_WAY, "") | {"built": False}
    old, new = (table[_DECIDED].reindex(ids).fillna(blank).astype({"built": bool}) for table in (before, after))
    differs = [
        old["way"] == "",
        new["way"] == "",
        (old[_WAY] != new[_WAY]).any(axis=1),
        (old[_KIT].fillna(0) != new[_KIT].fillna(0)).any(axis=1),
        new["built"] & ~old["built"],
    ]
    table = new.fillna({name: old[name] for name in ("name", "province")}).join(old.add_suffix("_before"))
    table["change"] = pd.Categorical(np.select(differs, CHANGES, None), CHANGES)  # type: ignore[call-overload]
    return table.dropna(subset="change").sort_values(["change", "province", "name"], kind="stable")


def record_of(changed: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """Some changes as `last_choice.before` holds them."""
    before = changed[[f"{name}_before" for name in _DECIDED]].set_axis(_DECIDED, axis=1)
    before = before.fillna({name: changed[name] for name in ("name", "province")})
    rows = before.to_dict("index").items()
    return {str(key): {str(name): value for name, value in row.items() if pd.notna(value)} for key, row in rows}


def changes_from(earlier: Scenario, later: Scenario) -> pd.DataFrame:
    """What planning again has changed. The first programme of all changes nothing."""
    after = decisions(later)
    return changes_between(as_last_chosen(earlier) if earlier.candidates else after, after)


def last_changes(scenario: Scenario) -> pd.DataFrame:
    """What the last choice that changed anything did, and the sites that have been marked as built since."""
    last = scenario.programme.last_choice
    recorded = {key: row.model_dump(exclude_none=True) for key, row in (last.before if last else {}).items()}
    unchanged = as_last_chosen(scenario).drop(list(recorded), errors="ignore")
    return changes_between(pd.concat([unchanged, framed(recorded)]), decisions(scenario))
