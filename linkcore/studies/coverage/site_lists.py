"""A user's list of sites against the scenario: its reading, its zones and stations, and the edit that adopts it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.geo.distance import distance_outside_km, signed_distance_km
from linkcore.geo.territory import border, province_at, provinces, study_rain_of
from linkcore.i18n import _, number
from linkcore.io.formats.table import Table, distinct
from linkcore.io.sites.reading import Choices, SiteList, read_sites, sites_in
from linkcore.link.geometry import look_angles
from linkcore.link.leg import Stations
from linkcore.network.beams import status, zone_outlines
from linkcore.network.stations import ROLE_LABELS, stations_at, subset
from linkcore.network.subjects import subject_of
from linkcore.network.tables import LAST_COLUMNS
from linkcore.propagation.climate import RAIN_ZONES_MM_H
from linkcore.scenario.editing import new_id, plain_letters
from linkcore.scenario.model import MAX_SITES, Scenario
from linkcore.studies.coverage.list_provinces import counted_provinces

_ASTRAY_KM = 25.0  # less could be the coarseness of the outlines


def read_list(scenario: Scenario, data: bytes, filename: str, **options: Any) -> SiteList:
    """The one reader behind the dashboard and the commands. `options` are those of `read_sites`."""
    territory = border(scenario.territory)
    return _placed(scenario, read_sites(data, filename, territory=territory, rain_zones=RAIN_ZONES_MM_H, **options))


def list_in_table(scenario: Scenario, table: Table, choices: Choices) -> SiteList:
    """The same reader, for a table that came from no file."""
    territory = border(scenario.territory)
    return _placed(scenario, sites_in(table, choices, territory=territory, rain_zones=RAIN_ZONES_MM_H))


def _placed(scenario: Scenario, found: SiteList) -> SiteList:
    """`province` is where a site stands, and decides its rain and region. Totals go by `counted_province`."""
    sites = found.sites.rename(columns={"province": "listed_province"})
    sites["province"] = pd.array(province_at(scenario.territory, *positions(sites)), dtype="str")
    sites["counted_province"] = counted_provinces(scenario.territory, sites["listed_province"], sites["province"])
    sites["mistyped"] = sites["row"].isin([] if found.mended else found.moves["row"])
    sites["warning"] = (sites["warning"] + " " + _province_warnings(scenario, sites)).str.strip()
    return replace(found, sites=sites)


def _province_warnings(scenario: Scenario, sites: pd.DataFrame) -> pd.Series:
    """For the rows whose position lies well outside the province that the list names."""
    warnings = pd.Series("", sites.index, dtype="str")
    elsewhere = sites[(sites["counted_province"] != sites["province"]) & ~sites["mistyped"]]
    text = _("The list says {province}, but the position is {distance} km outside it.")
    for area in provinces(scenario.territory):
        if len(rows := elsewhere[elsewhere["counted_province"] == area.name]):
            outside_km = pd.Series(distance_outside_km(area.outline.wkt, *positions(rows)), rows.index)
            far_km = outside_km[outside_km > _ASTRAY_KM].round()
            said = {km: text.format(province=area.name, distance=number(km)) for km in far_km.unique()}
            warnings[far_km.index] = far_km.map(said).tolist()
    return warnings


def positions(sites: pd.DataFrame) -> tuple[Array, Array]:
    return sites["lat_deg"].to_numpy(float), sites["lon_deg"].to_numpy(float)


def listed_terminals(scenario: Scenario, standard_id: str, typed: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The terminal type that each row names, or else the standard one, with a warning where it cannot be used."""
    known: dict[str, str] = {}
    for key, terminal in scenario.terminals.items():
        known |= {plain_letters(name): key for name in (terminal.title, _(terminal.title), key)}
    sends = any(other.direction == "return" and other.terminal == standard_id for other in scenario.services.values())
    ids, warnings = {"": standard_id}, {"": ""}
    for text in set(typed.unique()) - {""}:
        ids[text], warnings[text] = known.get(plain_letters(text), standard_id), ""
        if plain_letters(text) not in known:
            warnings[text] = _("The scenario has no terminal “{name}”, so the service's own is used.").format(name=text)
        elif sends and scenario.terminals[ids[text]].power_w is None:
            ids[text] = standard_id
            warnings[text] = _("Terminal “{name}” cannot send, so the service's own is used.").format(name=text)
    return typed.map(ids), typed.map(warnings)


def list_stations(scenario: Scenario, sites: pd.DataFrame, terminal_ids: pd.Series) -> Stations:
    """Each row's terminal, with the climate that the row gives."""
    which, used = pd.factorize(terminal_ids)
    kinds = stations_at([scenario.terminals[key] for key in used], np.zeros(len(used)), np.zeros(len(used)))
    lat, lon = positions(sites)
    r001_mm_h, h0_km = sites["r001_mm_h"], pd.Series(np.nan, sites.index)
    if scenario.conditions.rain_source == "study":
        study = {name: rain for name in set(sites["province"]) if (rain := study_rain_of(scenario, name))}
        r001_mm_h = r001_mm_h.fillna(sites["province"].map({name: rain.r001_mm_h for name, rain in study.items()}))
        h0_km = sites["province"].map({name: rain.h0_km for name, rain in study.items()})
    climate = {"hs_km": sites["hs_km"], "r001_mm_h": r001_mm_h, "h0_km": h0_km}
    own = {name: column.to_numpy(float) for name, column in climate.items()}
    return replace(subset(kinds, which), lat_deg=lat, lon_deg=lon, **own)


def zone_checks(scenario: Scenario, sites: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each zone and spot, each site's status and its distance to the outline, positive inside."""
    lat, lon = positions(sites)
    seen = look_angles(lat, lon, scenario.satellite.lon_deg).elevation_deg > 0
    checks = {}
    for zone_id, (_beam, wkt) in zone_outlines(scenario).items():
        distance_km = signed_distance_km(wkt, lat, lon)
        found = np.where(seen, status(-distance_km, scenario.conditions.edge_km), "outside")
        checks[zone_id] = pd.DataFrame({"status": found, "distance_km": distance_km}, index=sites.index)
    return checks


def zone_table(scenario: Scenario, sites: pd.DataFrame) -> pd.DataFrame:
    """A row a site and zone, with a site's zones together."""
    place = sites[["name", "lat_deg", "lon_deg"]]
    parts = [place.assign(zone=key).join(check) for key, check in zone_checks(scenario, sites).items()]
    empty = place.head(0).assign(zone="", status="", distance_km=np.nan)
    table = pd.concat(parts or [empty]).sort_index(kind="stable")
    return table.join(sites[["province", "row"]]).reset_index(drop=True)


def known_ids(scenario: Scenario, sites: pd.DataFrame) -> list[str]:
    """For each row, the id of the scenario's site with the same name and position; empty if it has none."""
    ids = {(site.name, site.lat_deg, site.lon_deg): key for key, site in scenario.sites.items()}
    known, is_near = np.full(len(sites), "", object), sites["lat_deg"].isin([place[1] for place in ids]).to_numpy()
    rows = sites[is_near]
    places = zip(rows["name"].str[:500], rows["lat_deg"], rows["lon_deg"], strict=True)
    known[is_near] = [ids.get(place, "") for place in places]
    return known.tolist()


def assigned_connections(scenario: Scenario, subject_id: str, role: str = "vsat") -> tuple[str, ...]:
    """What a listed site takes: the connection that it was checked for. A hub or minihub also takes its role's own."""
    checked = subject_of(scenario, subject_id).connection_ids[:1]
    return tuple(dict.fromkeys([*checked, *(() if role == "vsat" else scenario.default_connections(role))]))


def adopting(scenario: Scenario, subject_id: str, sites: pd.DataFrame) -> dict[str, Any]:
    """The edit that adds the sites. One that the scenario already has only gains the connection, if it lacks it.

    Rows that are repeated, closed or already connected are left out.
    """
    sites = sites[sites["excluded"] == ""]
    known, changes, taken = known_ids(scenario, sites), dict[str, Any](), set(scenario.sites)
    new, standard = sites.loc[[not key for key in known]], subject_of(scenario, subject_id).terminal
    if len(scenario.sites) + len(new) > MAX_SITES:
        message = _("A scenario may hold at most {most} sites, not {count}.")
        raise InputError(message.format(most=number(MAX_SITES), count=number(len(scenario.sites) + len(new))))
    by_role = {role: assigned_connections(scenario, subject_id, role) for role in ROLE_LABELS}
    for key in filter(None, known):
        had = scenario.connections_of(scenario.sites[key])
        if gained := [own for own in by_role[scenario.sites[key].role] if own not in had]:
            changes[f"sites.{key}.connections"] = [*had, *gained]
    for row, terminal_id in zip(
        new.itertuples(), listed_terminals(scenario, standard, new["terminal"])[0], strict=True
    ):
        site = {"name": row.name[:500], "role": row.role or "vsat", "lat_deg": row.lat_deg, "lon_deg": row.lon_deg}
        site["connections"] = by_role[site["role"]]
        site |= {
            name: getattr(row, name)
            for name in ("province", "hs_km", "r001_mm_h", "population")
            if pd.notna(getattr(row, name))
        }
        if pd.notna(row.demand_mbps):
            site["demand"] = {"down_mbps": row.demand_mbps}
        if terminal_id != standard:
            site["equipment"] = {standard: {"terminal": terminal_id}}
        site_id = new_id(row.name, ())
        site_id = new_id(f"{site_id[:40]} {row.row}", taken) if site_id in taken else site_id
        taken.add(site_id)
        changes[f"sites.{site_id}"] = site
    return changes


def with_extra(table: pd.DataFrame, found: SiteList) -> pd.DataFrame:
    """The results, then the file's own other columns, then the verdict."""
    given = found.sites[["listed_province", "role", "demand_mbps", "population"]]
    used = [
        name
        for name, field in zip(given, ("province", "role", "demand", "population"), strict=True)
        if field in found.columns
    ]
    last = [name for name in table if name in LAST_COLUMNS]
    joined = pd.concat([table.drop(columns=last), given[used], found.extra, table[last]], axis=1)
    # A column of the file that has one of our names is the one to be renamed.
    names = distinct([*last, *joined.columns[: -len(last) or None]])
    return joined.set_axis([*names[len(last) :], *last], axis=1)
