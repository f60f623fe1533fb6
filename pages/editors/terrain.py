"""The user's elevation tiles. One set serves single hops, the screening of a list and the programme."""

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing, number
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import TILE_ENDINGS, read_tiles
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.terrain import doubts_at_hubs
from pages.shared import state, widgets
from pages.shared.uploads import Upload

_SLOT = "terrain_files"
# They stay in the server's memory for as long as the user does.
_MOST_MB = 300


def _files() -> tuple[Upload, ...]:
    return state.remembered(_SLOT, ())


def held_tiles() -> Tiles | None:
    """The same object for as long as the files are the same. None if there are no files."""
    files = _files()
    if not files:
        return None
    return state.memo(_SLOT, files, lambda: Tiles(tile for file in files for tile in read_tiles(file.data, file.name)))


def _add(offered: list[Upload]) -> list[str]:
    """Keep the files that can be read, and return why each other one cannot. A file replaces its namesake."""
    held, refusals = {file.name: file for file in _files()}, []
    for file in offered:
        try:
            read_tiles(file.data, file.name)
        except InputError as error:
            refusals.append(str(error))
            continue
        if sum(len(other.data) for other in (held | {file.name: file}).values()) > _MOST_MB * 2**20:
            message = _("“{name}” was not added, because the page holds at most {most} MB of tiles. Use 90 m tiles.")
            refusals.append(message.format(name=file.name, most=number(_MOST_MB)))
        else:
            held[file.name] = file
    state.remember(_SLOT, tuple(held.values()))
    return refusals


def tile_picker(label: str) -> Tiles | None:
    """A picker for more tiles, above the names of those that are held."""
    turn = state.remembered("terrain_turn", 0)
    key = f"upload_terrain_{turn}"

    def take() -> None:
        offered = [Upload(file.name, file.getvalue()) for file in st.session_state[key]]
        state.remember(f"{_SLOT}_refusals", {label: _add(offered)})  # shown at this picker alone
        state.remember("terrain_turn", turn + 1)  # a new key empties the picker

    explanation = _(
        "Files of ground heights, such as the free Copernicus DEM and SRTM downloads: GeoTIFF or .hgt, zipped or not. "
        "You can choose several at once. They serve both the Backhaul page and the programme."
    )
    st.file_uploader(label, list(TILE_ENDINGS), accept_multiple_files=True, key=key, help=explanation, on_change=take)
    for refusal in state.remembered(f"{_SLOT}_refusals", {}).get(label, ()):
        widgets.error(refusal)
    if files := _files():
        widgets.caption(listing([file.name for file in files], 4))
        st.button(_("Remove the tiles"), icon=":material/close:", type="tertiary", on_click=state.forget, args=(_SLOT,))
    return held_tiles()


def screening_picker(scenario: Scenario) -> list[str]:
    """The picker of a page that tries many hops. Returns what is suspect about the tiles."""
    if (tiles := tile_picker(_("Elevation tiles, to try hops on the real ground (optional)"))) is None:
        return []
    try:
        return state.memo(f"{_SLOT}_doubts", (tiles, scenario.sites), lambda: doubts_at_hubs(scenario, tiles))
    except InputError:
        return []  # the page meets the same damage when it tries the hops, and shows it there
