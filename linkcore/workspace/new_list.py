"""Giving a plan another list, or another sheet of it, with whatever the user had said that still holds."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.io.sites.identity import plain_name
from linkcore.io.sites.reading import ColumnsError, CrsError, SiteList
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST, ListChoices, Upload
from linkcore.studies.coverage.held_list import choices_of, held_list, read_upload
from linkcore.studies.programme.matching import matches
from linkcore.workspace.lists import choosing
from linkcore.workspace.uploads import option_key, source_of

_SAME_PLACE_DEG = 0.01  # about a kilometre


def _attempt(scenario: Scenario, upload: Upload, **options: Any) -> SiteList | InputError:
    try:
        return read_upload(scenario, upload, **options)
    except InputError as error:
        return error


def check_is_a_list(scenario: Scenario, upload: Upload) -> None:
    """Raises `InputError` for a file that no choice of sheet, columns or coordinate system could make a list of."""
    if isinstance(error := _attempt(scenario, upload), InputError) and not isinstance(error, ColumnsError | CrsError):
        raise InputError(f"{upload.name}: {error}")


def _rows(listed: SiteList) -> pd.DataFrame:
    placed = listed.sites[["site_id", "name", "lat_deg", "lon_deg"]]
    return pd.concat([placed, listed.rejected[["site_id", "name"]]]).set_index("site_id")


def _renamed(earlier: SiteList, later: SiteList) -> dict[str, str]:
    """The new id of each site that the later list renames, or moves a little."""
    before, after = (listed.sites.assign(set_aside=listed.sites["excluded"]) for listed in (earlier, later))
    old_ids, new_ids = before["site_id"].tolist(), after["site_id"].tolist()
    pairs = zip(matches(after, before).tolist(), new_ids, strict=True)
    return {old_ids[at]: key for at, key in pairs if at >= 0 and old_ids[at] != key}


def _row_choices(choices: ListChoices, earlier: SiteList | None, later: SiteList | None) -> dict[str, Any]:
    """Two registers may both have a code 101. A choice that has no row of its own waits under `101 (Escola A)`."""
    before, after = (None if listed is None else _rows(listed) for listed in (earlier, later))
    waiting = {} if after is None else {f"{key} ({name})": key for key, name in after["name"].items()}

    def new_key(key: str) -> str:
        if earlier is None or before is None or "id" not in earlier.columns or key not in before.index:
            return waiting.get(key, key)
        if after is not None and key in after.index:
            old, new = before.loc[key], after.loc[key]
            moved_deg = np.hypot(old["lat_deg"] - new["lat_deg"], old["lon_deg"] - new["lon_deg"])
            if plain_name(old["name"]) == plain_name(new["name"]) or moved_deg < _SAME_PLACE_DEG:
                return key
        return f"{key} ({before.at[key, 'name']})"

    named = {name: getattr(choices, name) for name in ("forced_in", "forced_out", "confirmed")}
    renamed = _renamed(earlier, later) if earlier and later and (choices.forced_in or choices.forced_out) else {}
    carried = {name: keys and tuple(map(new_key, keys)) for name, keys in named.items()}
    # To confirm a row is to confirm its position, so only the forced choices follow one that has moved.
    for name in ("forced_in", "forced_out"):
        carried[name] = named[name] and tuple(renamed.get(key) or new_key(key) for key in named[name])
    positions = {key: dict(row) | {"site_id": new_key(row.site_id)} for key, row in choices.positions.items()}
    return carried | {"positions": positions}


def loading_list(
    scenario: Scenario, upload: Upload, layer: str | None = None, crs: str | None = None
) -> dict[str, Any]:
    """The edit that gives the plan a list. Unless they are named, its sheet and system are the old list's, if they fit.

    The meanings of values need no carrying, since each names its column.
    """
    held, source, choices = scenario.uploads.get(LIST), source_of(scenario, LIST), choices_of(scenario)
    changes: dict[str, Any] = {f"uploads.{LIST}": upload}
    is_same = held is not None and held.data == upload.data and layer in (None, source["layer"])
    if is_same or not (scenario.site_list or any(source.values())):
        layer, crs = layer or source["layer"], crs or source["crs"]
    else:
        later = _attempt(scenario, upload, layer=layer, crs=crs)
        if layer is None and source["layer"] in getattr(later, "layers", ()):
            later = _attempt(scenario, upload, layer=(layer := source["layer"]), crs=crs)
        if isinstance(later, CrsError) and crs is None and source["crs"]:
            later = _attempt(scenario, upload, layer=layer, crs=(crs := source["crs"]))
        earlier, headers = None, getattr(later, "headers", ())
        with suppress(InputError):
            earlier = held_list(scenario) if held else None
        is_alike = earlier is not None and set(earlier.headers) <= set(headers)
        columns = {field: name for field, name in choices.columns.items() if (name in headers if name else is_alike)}
        if columns:
            named = {field: name or None for field, name in columns.items()}
            later = _attempt(scenario, upload, layer=layer, crs=crs, columns=named)
        rows = _row_choices(choices, earlier, later if isinstance(later, SiteList) else None)
        changes |= choosing(scenario, columns=columns, mend=choices.mend and is_alike, **rows)
    return changes | {
        f"upload_options.{option_key(LIST, name)}": text for name, text in (("layer", layer), ("crs", crs))
    }
