"""The edits that put a user's files into a plan, and take them out."""

from typing import Any

from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import read_tiles
from linkcore.scenario.editing import new_id
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import TILE, Upload


def option_key(slot: str, name: str) -> str:
    return f"{slot}_{name}"


def loading(scenario: Scenario, slot: str, upload: Upload | None) -> dict[str, Any]:
    """The edit that gives a plan this file under the id `slot`, or none. The old file's options go with it."""
    options = (key for key in scenario.upload_options if key.startswith(option_key(slot, "")))
    return {f"uploads.{slot}": upload, **{f"upload_options.{key}": None for key in options}}


def source_of(scenario: Scenario, slot: str) -> dict[str, str | None]:
    """The `layer` and the `crs` that the user has named for an upload, as options of its reader."""
    named = {name: scenario.upload_options.get(option_key(slot, name)) for name in ("layer", "crs")}
    return {name: str(value) if value else None for name, value in named.items()}


def tiles_of(scenario: Scenario) -> dict[str, Upload]:
    return {key: upload for key, upload in scenario.uploads.items() if key.startswith(TILE)}


def tiles_read(scenario: Scenario) -> Tiles:
    return Tiles(tile for upload in tiles_of(scenario).values() for tile in read_tiles(upload.data, upload.name))


def loading_tile(scenario: Scenario, upload: Upload) -> dict[str, Any]:
    """A tile takes the place of one of the same name."""
    namesakes = (key for key, held in tiles_of(scenario).items() if held.name == upload.name)
    return {f"uploads.{next(namesakes, new_id(TILE + upload.name[-40:], scenario.uploads))}": upload}
