"""The ways to connect besides a VSAT: microwave hops, fibre and a bought service."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.crs import CrsError
from linkcore.io.shapes.fibre import FIBRE_ENDINGS, FibreFile, read_fibre
from linkcore.io.shapes.reading import SHAPE_ENDINGS, ShapeSet, read_shapes
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.fibre import NO_FIBRE, loading_fibre
from linkcore.studies.programme.ground_ways import loading_area
from linkcore.studies.programme.words.fibre import area_sentence, fibre_sentence, reach_sentence
from linkcore.workspace.uploads import loading, source_of
from pages.shared import fields, previews, state, uploads, widgets

# The ids of the uploads that wait for the user to confirm them. Afterwards the plan keeps what was read.
_FIBRE, _AREA = "fibre", "bought_area"
_File = TypeVar("_File", FibreFile, ShapeSet)


def _has_sites_at_stake(scenario: Scenario, slot: str) -> bool:
    """Otherwise a preview would say that nothing changes, beside a programme that is about to be chosen again."""
    way = "fibre" if slot == _FIBRE else "bought"
    return any(candidate.way == way for candidate in scenario.candidates.values())


def _removal(scenario: Scenario, slot: str, label: str, changes: Mapping[str, Any]) -> None:
    button = previews.removal_button if _has_sites_at_stake(scenario, slot) else fields.edit_button
    button(label, slot, changes, key=f"no_{slot}")


def _offer(
    scenario: Scenario,
    slot: str,
    label: str,
    endings: Sequence[str],
    reader: Callable[..., _File],
    edits_of: Callable[[_File], Mapping[str, Mapping[str, Any]]],
    describe: Callable[[Programme], Sequence[str]],
) -> bool:
    """A file box, and then how its file was read, with a button for each edit. Returns whether a file is waiting."""
    if (upload := uploads.uploader(slot, label, endings)) is None:
        return False
    file, source = uploads.attempt(slot, upload, reader), source_of(scenario, slot)
    if isinstance(file, CrsError) or any(source.values()) or len(getattr(file, "layers", ())) > 1:
        uploads.source_options(slot, file, all_layers=slot == _FIBRE)
    if isinstance(file, InputError):
        widgets.error(str(file))
        return True
    try:
        edits = state.memo(f"{slot}_edits", scenario, lambda: edits_of(file))
        outcomes = [edited(scenario, changes, name_paths=False).programme for changes in edits.values()]
    except InputError as error:
        widgets.error(str(error))
        return True
    widgets.notes(file.notes)
    for index, ((title, changes), outcome) in enumerate(zip(edits.items(), outcomes, strict=True)):
        widgets.caption(*describe(outcome))
        look: dict[str, Any] = {"type": "secondary" if index else "primary", "width": "stretch"}
        button = previews.button if _has_sites_at_stake(scenario, slot) else fields.edit_button
        button(title, slot, {**changes, **loading(scenario, slot, None)}, key=f"use_{slot}_{index}", **look)
    fields.refusal(slot)
    return True


def _anywhere_switch(programme: Programme) -> None:
    """Off is kept as no value, so that switching on and off again leaves a kept programme as it was asked for."""
    work, path = state.workspace(), "programme.fibre_anywhere"
    about = fields.spec(path)
    tie = state.bound(f"field_{path}", bool(programme.fibre_anywhere), lambda on: work.edit(_FIBRE, {path: on or None}))
    st.toggle(about.label, help=_(about.explanation), **tie)


def _fibre(scenario: Scenario, sites: pd.DataFrame) -> None:
    programme = scenario.programme
    has_fibre = bool(programme.fibre_lat_deg or programme.fibre_routes_wkt)

    def describe(own: Programme) -> list[str]:
        return [fibre_sentence(own), reach_sentence(own, sites)]

    def edits_of(file: FibreFile) -> dict[str, dict[str, Any]]:
        alone = loading_fibre(scenario, file)
        if not has_fibre:
            return {_("Use this fibre"): alone}
        return {_("Add it to the fibre"): loading_fibre(scenario, file, adding=True), _("Use it alone"): alone}

    label = _("More fibre: nodes or routes") if has_fibre else _("Fibre: a file of its nodes or routes")
    is_waiting = _offer(scenario, _FIBRE, label, FIBRE_ENDINGS, read_fibre, edits_of, describe)
    if has_fibre and not is_waiting:
        widgets.caption(*describe(programme))
        if programme.fibre_routes_wkt:
            _anywhere_switch(programme)
        fields.form("programme", ["fibre_km", "route_factor"], across=2)
        _removal(scenario, _FIBRE, _("Remove the fibre"), NO_FIBRE)


def _bought_service(scenario: Scenario, sites: pd.DataFrame) -> None:
    """Its area counts while it is off too, since the comparison of ways always includes it."""
    fields.field("programme.bought")

    def describe(own: Programme) -> list[str]:
        return [area_sentence(own, sites)]

    def edits_of(shapes: ShapeSet) -> dict[str, dict[str, Any]]:
        return {_("Use this area"): loading_area(scenario, shapes)}

    has_area = scenario.programme.bought_area_wkt is not None
    label = (
        _("Another area where it is sold")
        if has_area
        else _("A map file of where it is sold (without one, everywhere)")
    )
    if not _offer(scenario, _AREA, label, SHAPE_ENDINGS, read_shapes, edits_of, describe) and has_area:
        widgets.caption(*describe(scenario.programme))
        _removal(scenario, _AREA, _("Offer it everywhere"), {"programme.bought_area_wkt": None})


def form(scenario: Scenario, listed: Candidates | None) -> None:
    widgets.section(_("Ways to connect, besides the satellite"))
    sites = listed.sites[listed.sites["set_aside"] == ""] if listed else pd.DataFrame()
    hops, fibre, bought = st.columns([0.5, 1, 1], gap="medium")
    with hops:
        fields.field("programme.hops")
    with fibre:
        _fibre(scenario, sites)
    with bought:
        _bought_service(scenario, sites)
