"""The plan's elevation tiles. One set serves single hops, the screening of a list and the programme."""

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import TILE_ENDINGS, read_tiles
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import upload_of
from linkcore.studies.backhaul.terrain import doubts_at_hubs
from linkcore.workspace.uploads import loading_tile, tiles_of, tiles_read
from pages.shared import fields, state, uploads, widgets

_CONTROL = "terrain"


def held_tiles() -> Tiles | None:
    """The same object for as long as the files are the same. None if there are no files."""
    scenario = state.workspace().scenario
    files = list(tiles_of(scenario).values())
    return state.memo("tiles", files, lambda: tiles_read(scenario)) if files else None


def _add(name: str, data: bytes) -> None:
    """Of several files, those that can be read are kept, and each other one is refused with its own reason."""
    work = state.workspace()
    try:
        read_tiles(data, name)
    except InputError as error:
        refusal = str(error)
    else:
        if work.edit(_CONTROL, loading_tile(work.scenario, upload_of(name, data))) or not work.refusal:
            return
        refusal = _("“{name}” was not added. {reason}").format(name=name, reason=work.refusal[1])
    st.session_state.setdefault("tiles_refused", []).append(refusal)


def tile_picker(label: str) -> Tiles | None:
    """A picker for more tiles, above the names of those that are held."""
    explanation = _(
        "Files of ground heights, such as the free Copernicus DEM and SRTM downloads: GeoTIFF or .hgt, zipped or not. "
        "You can choose several at once. They serve both the Backhaul page and the programme."
    )
    uploads.file_box(label, _CONTROL, _add, type=list(TILE_ENDINGS), accept_multiple_files=True, help=explanation)
    for refusal in st.session_state.pop("tiles_refused", ()):
        widgets.error(refusal)
    if files := tiles_of(state.workspace().scenario):
        widgets.caption(listing([file.name for file in files.values()], 4))
        removal = {f"uploads.{key}": None for key in files}
        fields.edit_button(_("Remove the tiles"), _CONTROL, removal, icon=":material/close:", type="tertiary")
    return held_tiles()


def screening_picker(scenario: Scenario) -> list[str]:
    """The picker of a page that tries many hops. Returns what is suspect about the tiles."""
    if (tiles := tile_picker(_("Elevation tiles, to try hops on the real ground (optional)"))) is None:
        return []
    try:
        return state.memo("tile_doubts", (tiles, scenario.sites), lambda: doubts_at_hubs(scenario, tiles))
    except InputError:
        return []  # the page meets the same damage when it tries the hops, and shows it there
