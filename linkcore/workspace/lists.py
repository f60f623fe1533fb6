"""The plan's list of sites: the edits that load and correct it."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from linkcore.errors import InputError
from linkcore.io.sites.reading import ColumnsError, CrsError
from linkcore.scenario.editing import new_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, Upload
from linkcore.studies.coverage.held_list import NO_CHOICES, choices_of, forced_sites, held_list
from linkcore.studies.coverage.site_lists import read_list
from linkcore.workspace.uploads import loading, option_key

PASTED = "pasted.txt"


def choosing(scenario: Scenario, **values: Any) -> dict[str, Any]:
    """The edit that sets some of the list's choices."""
    choices = choices_of(scenario).model_copy(update=values)
    return {"site_list": None if choices == NO_CHOICES else choices}


def headers_of(scenario: Scenario, upload: Upload) -> tuple[str, ...]:
    """Raises `InputError` for a file that no choice of sheet, columns or coordinate system could make a list of."""
    try:
        return read_list(scenario, upload.data, upload.name).headers
    except (ColumnsError, CrsError) as error:
        return getattr(error, "headers", ())


def _readings_that_hold(scenario: Scenario, upload: Upload) -> dict[str, Any]:
    """The user's choices of columns and meanings that are about columns which a new list has too."""
    choices = choices_of(scenario)
    with suppress(InputError):
        if (choices.columns or choices.meanings) and LIST in scenario.uploads:
            earlier, headers = held_list(scenario), headers_of(scenario, upload)
            is_alike = set(earlier.headers) <= set(headers)
            columns = {
                field: name for field, name in choices.columns.items() if (name in headers if name else is_alike)
            }
            meanings = {
                key: said for key, said in choices.meanings.items() if earlier.columns.get(said.field) in headers
            }
            return {"columns": columns, "meanings": meanings}
    return {"columns": {}, "meanings": {}}


def loading_list(scenario: Scenario, upload: Upload) -> dict[str, Any]:
    """The edit that gives the plan a list. Forced sites and typed positions go by the rows' ids, so they carry over."""
    if LIST in scenario.uploads and scenario.uploads[LIST].data == upload.data:
        return {f"uploads.{LIST}": upload}
    return loading(scenario, LIST, upload) | choosing(scenario, mend=False, **_readings_that_hold(scenario, upload))


def reading_as(
    scenario: Scenario, columns: Mapping[str, str | None], layer: str | None, crs: str | None, mend: bool
) -> dict[str, Any]:
    """The edit that adds a command's options to what the plan says of reading its list."""
    choices = choices_of(scenario)
    named = {**choices.columns, **{field: header or "" for field, header in columns.items()}}
    source = {
        f"upload_options.{option_key(LIST, name)}": text for name, text in (("layer", layer), ("crs", crs)) if text
    }
    return source | choosing(scenario, columns=named, mend=mend or choices.mend)


def removing_list(scenario: Scenario) -> dict[str, Any]:
    return loading(scenario, LIST, None) | {"site_list": None}


def taking_column(scenario: Scenario, field: str, header: str | None) -> dict[str, Any]:
    """None leaves the field unused. What was said of the old column's values goes with it."""
    choices = choices_of(scenario)
    meanings = {key: meaning for key, meaning in choices.meanings.items() if meaning.field != field}
    return choosing(scenario, columns={**choices.columns, field: header or ""}, meanings=meanings)


def detecting_again(scenario: Scenario) -> dict[str, Any]:
    return loading(scenario, LIST, scenario.uploads[LIST]) | choosing(scenario, columns={}, meanings={})


def taking_value(scenario: Scenario, field: str, text: str, means: str | None) -> dict[str, Any]:
    """None goes back to what the reader makes of that value."""
    said = choices_of(scenario).meanings.items()
    meanings: dict[str, Any] = {key: meaning for key, meaning in said if (meaning.field, meaning.text) != (field, text)}
    if means is not None:
        meanings[new_id(f"{field} {text}", meanings)] = {"field": field, "text": text, "means": means}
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
