"""The ways to connect besides a VSAT: microwave hops, fibre and a bought service."""

from collections.abc import Callable
from typing import Any

import shapely
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.shapes.reading import SHAPE_ENDINGS, read_shapes
from linkcore.io.sites.reading import SITE_ENDINGS
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import read_list
from pages.shared import fields, uploads, widgets

_Reader = Callable[[Scenario, bytes, str], dict[str, Any]]


def _file_edit(control: str, label: str, endings: tuple[str, ...], reader: _Reader) -> None:
    """A file picker whose file becomes an edit at once."""
    uploads.picker(label, endings, control, lambda scenario, file: reader(scenario, file.data, file.name))


def _fibre_points(scenario: Scenario, data: bytes, filename: str) -> dict[str, Any]:
    found = read_list(scenario, data, filename)
    if len(found.rejected):
        message = _("These rows of the fibre points have no usable position: {rows}. {reason}")
        rows = listing([str(row) for row in found.rejected["row"]], 12)
        raise InputError(message.format(rows=rows, reason=found.rejected["reason"].iloc[0]))
    return {f"programme.fibre_{name}": found.sites[name].tolist() for name in ("lat_deg", "lon_deg")}


def _bought_area(_scenario: Scenario, data: bytes, filename: str) -> dict[str, Any]:
    outlines = [feature.outline for feature in read_shapes(data, filename).drawing.features]
    return {"programme.bought_area_wkt": shapely.to_wkt(shapely.set_precision(shapely.union_all(outlines), 1e-5))}


def form(scenario: Scenario) -> None:
    widgets.section(_("Ways to connect, besides the satellite"))
    programme = scenario.programme
    hops, fibre, bought = st.columns(3, gap="medium")
    with hops:
        fields.field("programme.hops")
    with fibre:
        if count := len(programme.fibre_lat_deg):
            label = ngettext("Remove the fibre point", "Remove the {count} fibre points", count)
            cleared = dict.fromkeys(["programme.fibre_lat_deg", "programme.fibre_lon_deg"])
            fields.edit_button(label.format(count=number(count)), "fibre_points", cleared)
            fields.form("programme", ["fibre_km", "route_factor"], across=2)
        else:
            _file_edit("fibre_points", _("A list of the points where fibre can be joined"), SITE_ENDINGS, _fibre_points)
    with bought:
        fields.field("programme.bought")
        if programme.bought and programme.bought_area_wkt:
            fields.edit_button(_("Offer it everywhere"), "bought_area", {"programme.bought_area_wkt": None})
        elif programme.bought:
            _file_edit(
                "bought_area",
                _("A map file of where it is sold (without one, everywhere)"),
                SHAPE_ENDINGS,
                _bought_area,
            )
