"""Sites on the Scenario page: one at a time on a map, or many at once."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from linkcore.geo import places
from linkcore.geo.territory import region_of
from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.formats.typed_numbers import LATITUDE
from linkcore.present import columns, values
from linkcore.present.inputs import names_in
from linkcore.scenario.editing import removing
from linkcore.scenario.fields import leaves, spec_at
from linkcore.scenario.ground import Equipment
from linkcore.scenario.model import Scenario
from linkcore.scenario.specs import spec_of
from linkcore.studies.whatif.figures import editing_map
from linkcore.units import labelled
from pages.shared import fields, previews, state, widgets
from pages.shared.locator import locator
from pages.shared.number_box import remembered_number


def _clicked(point: Mapping[str, Any]) -> None:
    if isinstance(point.get("customdata"), list | dict):
        state.remember("site", point["customdata"][0])
    else:
        state.remember("site_place", f"{values.latitude(point['y'], 3)} {values.longitude(point['x'], 3)}")


def _add_button(scenario: Scenario, place: places.Place | None) -> str:
    site_id, changes = "", dict[str, Any]()
    if place:
        site_id, changes = places.adding(scenario, place, place.name or values.position(place.lat_deg, place.lon_deg))

    def show_it() -> None:
        state.remember("site", site_id)
        state.remember("site_place", "")

    return fields.add_button(_("Add a site there"), "site_place", changes, show_it, width="stretch")


def _move(site_id: str, place: places.Place) -> None:
    if state.workspace().edit("site_place", places.moving(site_id, place)):
        state.remember("site_place", "")


def _used_terminals(scenario: Scenario, site_id: str) -> dict[str, str]:
    """The terminal types of this site: first the chosen service's, then any other that it has."""
    site, used = scenario.sites[site_id], []
    taken = {key for own in scenario.connections_of(site) for key in scenario.connections[own].services}
    for key, service in sorted(scenario.services.items(), key=lambda item: item[0] != state.service_id()):
        used += [service.fixed_terminal] * (service.fixed_site == site_id) + [service.terminal] * (key in taken)
    titles = names_in(scenario, "terminals")
    return {key: titles[key] for key in [*used, *site.equipment, *titles]}


def _site_form(scenario: Scenario, site_id: str) -> None:
    path = f"sites.{site_id}"
    tab = widgets.switch(
        _("Part"), "site_part", {"place": _("Site"), "equipment": _("Equipment"), "climate": _("Climate")}
    )
    if tab == "place":
        fields.form(path, ["name", "role", "lat_deg", "lon_deg", "province", "population"], 2)
        fields.field(f"{path}.connections")
    elif tab == "climate":
        fields.form(path, ["r001_mm_h", "rain_zone", "h0_km", "hs_km"], 2)
        widgets.caption(_("An empty field takes its value from the rain source."))
    elif terminals := _used_terminals(scenario, site_id):
        left, right = st.columns(2)
        with left:
            terminal_id = widgets.choice(_("In place of"), f"equipment_{site_id}", terminals)
            fields.field(f"{path}.equipment.{terminal_id}.dish_m")
        with right:
            fields.field(f"{path}.equipment.{terminal_id}.terminal")
            fields.field(f"{path}.equipment.{terminal_id}.power_w")
        widgets.caption(_("An empty field keeps the terminal type's own value."))


def one_site(scenario: Scenario, sites: pd.DataFrame, site_id: str | None) -> None:
    left, right = st.columns([1.35, 1], gap="medium")
    with right:
        if site_id is not None:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                widgets.choice(_("Site"), "site", names_in(scenario, "sites"), site_id)
                fields.delete_button("sites", site_id)
            fields.refusal("delete_sites")
            _site_form(scenario, site_id)
        with st.container(border=True):
            place = locator(scenario, "site_place", _("Place name, coordinates or a click on the map"))
            with st.container(horizontal=True):
                objection = _add_button(scenario, place)
                tip = _(
                    "The site takes the name of the new place. Any climate values that you gave the site are cleared."
                )
                off = not place or site_id is None
                widgets.button(
                    _("Move this site there"),
                    help=tip,
                    on_click=_move,
                    args=(site_id, place),
                    disabled=off,
                    width="stretch",
                )
            taken = [names_in(scenario, "connections")[key] for key in scenario.default_connections("vsat")]
            widgets.caption(_("A new site takes {connections}.").format(connections=listing(taken)) if taken else "")
            widgets.notes(filter(None, [objection]))
            fields.refusal("site_place")
    with left:
        widgets.chart(editing_map(scenario, sites, site_id, place), "site_map", _clicked)


def _pick_group(scenario: Scenario) -> list[str]:
    ways = {"region": _("A region"), "north": _("North of"), "south": _("South of"), "named": _("By name")}
    way = widgets.switch(_("Which sites"), "group_way", ways if scenario.regions else dict(list(ways.items())[1:]))
    if way == "named":
        return widgets.several(
            _("Sites"), "group_sites", names_in(scenario, "sites"), [], placeholder=_("Choose sites")
        )
    if way == "region":
        region = widgets.choice(_("Region"), "group_region", names_in(scenario, "regions"))
        return [key for key, site in scenario.sites.items() if region_of(scenario, site.province) == region]
    middle_deg = round(pd.Series([site.lat_deg for site in scenario.sites.values()]).median())
    lat_deg = remembered_number(columns.heading("lat_deg"), "group_lat", float(middle_deg), LATITUDE)
    return [key for key, site in scenario.sites.items() if (site.lat_deg > lat_deg) == (way == "north")]


def _connection_buttons(scenario: Scenario, group: list[str]) -> None:
    if not scenario.connections:
        return
    titles = names_in(scenario, "connections")
    key = widgets.choice(_("Connection to add or remove"), "group_connection", titles, state.subject_id())
    had = {f"sites.{site_id}.connections": scenario.connections_of(scenario.sites[site_id]) for site_id in group}
    added = {path: [*own, key] for path, own in had.items() if key not in own}
    removed = {path: [other for other in own if other != key] for path, own in had.items() if key in own}
    previews.button(_("Add to these sites"), "group", added)
    previews.removal_button(_("Remove from these sites"), "group", removed, f"group_remove_{len(removed)}")


def _deleting(scenario: Scenario, group: list[str]) -> dict[str, Any]:
    """The edit that deletes those sites, and clears what names them, as deleting each one does."""
    changes: dict[str, Any] = {}
    deleted = {f"sites.{key}": None for key in group}
    naming = ((path, value) for path, value in leaves(scenario) if f"sites.{value}" in deleted)
    for key in {value for path, value in naming if (about := spec_at(path)) and about.refers_to == "sites"}:
        changes |= removing(scenario, "sites", key)
    return {path: value for path, value in changes.items() if path not in deleted} | deleted  # the sites go last


def many_sites(scenario: Scenario, sites: pd.DataFrame | None) -> None:
    service_id = state.service_id()
    left, right = st.columns(2, gap="large")
    with left:
        group, labels = _pick_group(scenario), names_in(scenario, "sites")
        text = ngettext("{count} site: {names}", "{count} sites: {names}", len(group))
        widgets.caption(text.format(count=number(len(group)), names=listing([labels[key] for key in group], 20)))
    with right:
        default = scenario.services[service_id].terminal if service_id else None
        terminal_id = widgets.choice(_("Terminal"), "group_terminal", names_in(scenario, "terminals"), default)
        sizes = {}
        for column, name in zip(st.columns(2), ("dish_m", "power_w"), strict=True):
            about = spec_of(Equipment, name)
            label, rule = labelled(about.label, about.unit), fields.number_rule(about)
            with column:
                sizes[name] = remembered_number(label, f"group_{name}", None, rule, placeholder=_("Unchanged"))
        given = {
            f"sites.{key}.equipment.{terminal_id}.{name}": size
            for key in group
            for name, size in sizes.items()
            if size is not None
        }
        standard = {
            f"sites.{key}.equipment.{terminal_id}": None
            for key in group
            if terminal_id in scenario.sites[key].equipment
        }
        previews.button(_("Give to these sites"), "group", given, type="primary")
        with st.container(horizontal=True):
            previews.removal_button(_("Back to standard"), "group", standard, f"group_standard_{len(standard)}")
            deleting: Any = partial(_deleting, scenario, group) if group else {}
            previews.removal_button(_("Delete these sites"), "group", deleting, f"group_delete_{hash(tuple(group))}")
        _connection_buttons(scenario, group)
        fields.refusal("group")
    if sites is not None and group:
        widgets.table(
            sites.loc[group],
            "group",
            ["name", "role", "province", "dish_m", "margin_db", "availability_pct", "verdict"],
            11,
        )
