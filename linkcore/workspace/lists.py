"""The plan's list of sites: the edits that correct it."""

from collections.abc import Iterable, Mapping
from typing import Any

from linkcore.scenario.editing import new_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST
from linkcore.studies.coverage.held_list import NO_CHOICES, choices_of, forced_sites, held_list
from linkcore.workspace.uploads import loading, option_key

PASTED = "pasted.txt"


def choosing(scenario: Scenario, **values: Any) -> dict[str, Any]:
    """The edit that sets some of the list's choices."""
    choices = choices_of(scenario).model_copy(update=values)
    return {"site_list": None if choices == NO_CHOICES else choices}


def reading_as(scenario: Scenario, columns: Mapping[str, str | None], mend: bool) -> dict[str, Any]:
    """The edit that adds a command's options to what the plan says of reading its list."""
    choices = choices_of(scenario)
    named = {**choices.columns, **{field: header or "" for field, header in columns.items()}}
    return choosing(scenario, columns=named, mend=mend or choices.mend)


def removing_list(scenario: Scenario) -> dict[str, Any]:
    return loading(scenario, LIST, None) | {"site_list": None}


def taking_column(scenario: Scenario, field: str, header: str | None) -> dict[str, Any]:
    """None leaves the field unused."""
    return choosing(scenario, columns={**choices_of(scenario).columns, field: header or ""})


def detecting_again(scenario: Scenario) -> dict[str, Any]:
    return {f"upload_options.{option_key(LIST, 'crs')}": None} | choosing(scenario, columns={}, meanings={})


def taking_value(scenario: Scenario, field: str, text: str, means: str | None) -> dict[str, Any]:
    """For the column that the field is read from. None goes back to what the reader makes of that value."""
    column = held_list(scenario).columns[field]
    meanings: dict[str, Any] = {
        key: said
        for key, said in choices_of(scenario).meanings.items()
        if (said.field, said.column or column, said.text) != (field, column, text)
    }
    if means is not None:
        meanings[new_id(f"{field} {text}", meanings)] = {"field": field, "column": column, "text": text, "means": means}
    return choosing(scenario, meanings=meanings)


def placing(scenario: Scenario, site_id: str, position_deg: tuple[float, float] | None) -> dict[str, Any]:
    """The edit that gives a row a latitude and a longitude, or sets it aside again."""
    given = choices_of(scenario).positions.items()
    positions: dict[str, Any] = {key: row for key, row in given if row.site_id != site_id}
    if position_deg:
        lat_deg, lon_deg = map(float, position_deg)
        positions[new_id(site_id, positions)] = {"site_id": site_id, "lat_deg": lat_deg, "lon_deg": lon_deg}
    return choosing(scenario, positions=positions)


def confirming(scenario: Scenario, site_ids: Iterable[str]) -> dict[str, Any]:
    """The edit that makes these the rows whose doubtful positions are taken as they stand."""
    return choosing(scenario, confirmed=tuple(dict.fromkeys(site_ids)) or None)


def forcing(scenario: Scenario, site_ids: Iterable[str], wanted: str) -> dict[str, Any]:
    """The edit that forces some rows `in` or `out`. Anything else frees them."""
    forced = forced_sites(scenario) | dict.fromkeys(site_ids, wanted)
    sides = {side: tuple(key for key, choice in forced.items() if choice == side) for side in ("in", "out")}
    return choosing(scenario, forced_in=sides["in"], forced_out=sides["out"])
