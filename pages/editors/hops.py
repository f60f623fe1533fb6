"""The controls of a microwave hop: its ends, its terrain and its radio."""

import hashlib
from dataclasses import replace

import streamlit as st

from linkcore.errors import InputError
from linkcore.geo.places import Place
from linkcore.i18n import _
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.profiles import PROFILE_ENDINGS, Profile, read_profile
from linkcore.present import values
from linkcore.scenario.backhaul import RADIOS, Hop, Terrain
from linkcore.scenario.fields import value_at
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul import terrain
from linkcore.studies.backhaul.columns import TERRAINS
from linkcore.studies.backhaul.ends import hop_ends
from linkcore.studies.backhaul.hops import joins_its_ends
from linkcore.studies.backhaul.words import hop_verdict
from pages.editors.terrain import tile_picker
from pages.shared import fields, state, uploads, widgets
from pages.shared.locator import locator

_ELSEWHERE = "another place"  # no id has a space
_ASSUMPTIONS = (
    "transmit_dbm", "threshold_dbm", "dish_m", "efficiency_pct", "feeder_loss_db", "r001_mm_h", "lowest_mast_m",
    "highest_mast_m", "clutter_allowance_m", "route_unavailability_pct", "route_errored_pct",
)  # fmt: skip


def _end(scenario: Scenario, places: dict[str, Place], label: str, name: str, default: str | None) -> Place | None:
    names = {_ELSEWHERE: _("Another place…"), **{key: place.name for key, place in places.items()}}
    if (key := widgets.choice(label, name, names, default)) != _ELSEWHERE:
        return places[key]
    place = locator(scenario, f"{name}_place")
    return place and replace(place, name=place.name or values.position(place.lat_deg, place.lon_deg))


def _ground(source: Terrain, a: Place, b: Place) -> Profile:
    if source == "map":
        return terrain.map_profile(a, b)
    if source == "tiles":
        tiles = tile_picker(_("Elevation tiles under the path"))
        return state.memo("hop_tiles", (tiles, a, b), lambda: terrain.tile_profile(a, b, tiles or Tiles()))
    file = uploads.uploader("profile", _("Columns distance_km, elevation_m and, if known, clutter_m"), PROFILE_ENDINGS)
    if file is None:
        raise InputError(_("Upload the profile from {start} to {end}.").format(start=a.name, end=b.name))
    return state.memo("hop_profile", file, lambda: read_profile(file.data, file.name))


def _check_profile_is_of(hop: Hop) -> None:
    """A profile is of the first ends that it fits. Another path may be as long, and cross other hills."""
    ground = hashlib.sha256(repr((hop.distance_km, hop.elevation_m)).encode()).hexdigest()[:16]
    path = f"{ground} {hop.lat_a_deg:.4f} {hop.lon_a_deg:.4f} {hop.lat_b_deg:.4f} {hop.lon_b_deg:.4f}"
    known = state.remembered("hop_profile_path", "")
    if not known.startswith(ground):
        state.remember("hop_profile_path", path)
    elif known != path:
        widgets.button(
            _("Use it for these ends"), width="stretch", on_click=state.remember, args=("hop_profile_path", path)
        )
        message = _("This profile was uploaded for other ends. Upload the profile from {start} to {end}.")
        raise InputError(message.format(start=hop.name_a, end=hop.name_b))


def new_hop(scenario: Scenario) -> tuple[Hop, tuple[str, ...]]:
    """Draw the controls of a new hop, and return it with the notes on its terrain. An InputError says what it lacks."""
    places, start, end = hop_ends(scenario)
    a, b = _end(scenario, places, _("From"), "hop_from", start), _end(scenario, places, _("To"), "hop_to", end)
    sources: dict[Terrain, str] = {key: _(TERRAINS[key]) for key in ("map", "profile", "tiles")}
    source = widgets.switch(_("Terrain"), "hop_terrain", sources, label_visibility="visible", width="stretch")
    if a is None or b is None:
        raise InputError(_("Choose the two ends of the hop."))
    ground = _ground(source, a, b)
    hop = terrain.hop_between(a, b, scenario.backhaul, ground, source)
    if not joins_its_ends(hop):
        raise InputError(hop_verdict(hop))
    if source == "profile":
        _check_profile_is_of(hop)
    return hop, ground.notes


def radio_controls(path: str) -> None:
    """For the design at a path of the scenario."""
    work = state.workspace()
    for column, name in zip(st.columns(2, vertical_alignment="bottom"), ("f_ghz", "polarisation"), strict=True):
        with column:
            fields.field(f"{path}.{name}")

    def pick(key: str | None) -> None:
        if key:
            work.edit("hop_radio", {f"{path}.{name}": level for name, level in RADIOS[key][1].items()})

    st.selectbox(
        fields.marked(_("Radio"), f"{path}.threshold_dbm"),
        list(RADIOS),
        index=None,
        format_func=lambda key: _(RADIOS[key][0]),
        placeholder=_("Your own"),
        help=_("Round figures for a 28 MHz channel. Enter a real radio's power and threshold under Assumptions."),
        **state.bound("hop_radio", value_at(work.scenario, path).radio, pick),
    )


def assumptions(path: str, *more: str) -> None:
    with st.expander(_("Assumptions: radio, masts and objectives")):
        fields.form(path, [*_ASSUMPTIONS, *more], across=3)
