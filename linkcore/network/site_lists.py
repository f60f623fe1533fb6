"""A user's list of sites against the scenario: zones, levels and links, and the edit that adopts it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.coordinates import position_warnings
from linkcore.io.sites import SiteList, read_sites
from linkcore.io.table import distinct
from linkcore.link.geometry import look_angles
from linkcore.network.bill import partners
from linkcore.network.coverage import Quantity, illumination, status, zone_outlines
from linkcore.network.distance import distance_outside_km, signed_distance_km
from linkcore.network.links import Link, service_of
from linkcore.network.stations import stations_at, subset
from linkcore.network.tables import link_table
from linkcore.network.territory import border, province_at, provinces, spelling, study_rain_of
from linkcore.propagation.climate import RAIN_ZONES_MM_H
from linkcore.scenario.editing import new_id, plain_letters
from linkcore.scenario.model import MAX_SITES, Scenario

_BATCH = 25_000  # keeps a long list within a few hundred megabytes
_ASTRAY_KM = 25.0  # less could be the coarseness of the outlines


def read_list(scenario: Scenario, data: bytes, filename: str, **options: Any) -> SiteList:
    """The one reader behind the dashboard and the commands. `options` are those of `read_sites`."""
    found = read_sites(data, filename, territory=border(scenario.territory), rain_zones=RAIN_ZONES_MM_H, **options)
    sites = found.sites.rename(columns={"province": "listed_province"})
    sites["province"] = pd.array(province_at(scenario.territory, *_positions(sites)), dtype="str")
    sites["mistyped"] = np.array(position_warnings(*_positions(sites), border(scenario.territory)), object) != ""
    sites["warning"] = (sites["warning"] + " " + _province_warnings(scenario, sites)).str.strip()
    return replace(found, sites=sites)


def _province_warnings(scenario: Scenario, sites: pd.DataFrame) -> pd.Series:
    """For the rows whose position lies well outside the province that the list names."""
    warnings, listed = pd.Series("", sites.index, dtype="str"), sites["listed_province"].map(spelling)
    text = _("The list says {province}, but the position is {distance} km outside it.")
    for area in provinces(scenario.territory):
        rows = sites[(listed == spelling(area.name)) & (sites["province"] != area.name) & ~sites["mistyped"]]
        if len(rows):
            outside_km = pd.Series(distance_outside_km(area.outline.wkt, *_positions(rows)), rows.index)
            far_km = outside_km[outside_km > _ASTRAY_KM]
            warnings[far_km.index] = [text.format(province=area.name, distance=number(km)) for km in far_km]
    return warnings


def _positions(sites: pd.DataFrame) -> tuple[Array, Array]:
    return sites["lat_deg"].to_numpy(float), sites["lon_deg"].to_numpy(float)


def listed_terminals(scenario: Scenario, service_id: str, typed: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The terminal type that each row names, or else the service's own, with a warning where it cannot be used."""
    service = service_of(scenario, service_id)
    known: dict[str, str] = {}
    for key, terminal in scenario.terminals.items():
        known |= {plain_letters(name): key for name in (terminal.title, _(terminal.title), key)}
    sends = any(
        other.direction == "return" and other.terminal == service.terminal for other in scenario.services.values()
    )
    ids, warnings = {"": service.terminal}, {"": ""}
    for text in set(typed.unique()) - {""}:
        ids[text], warnings[text] = known.get(plain_letters(text), service.terminal), ""
        if plain_letters(text) not in known:
            warnings[text] = _("The scenario has no terminal “{name}”, so the service's own is used.").format(name=text)
        elif sends and scenario.terminals[ids[text]].power_w is None:
            ids[text] = service.terminal
            warnings[text] = _("Terminal “{name}” cannot send, so the service's own is used.").format(name=text)
    return typed.map(ids), typed.map(warnings)


def list_link(scenario: Scenario, service_id: str, sites: pd.DataFrame, terminal_ids: pd.Series) -> Link:
    which, used = pd.factorize(terminal_ids)
    kinds = stations_at([scenario.terminals[key] for key in used], np.zeros(len(used)), np.zeros(len(used)))
    lat, lon = _positions(sites)
    r001_mm_h, h0_km = sites["r001_mm_h"], pd.Series(np.nan, sites.index)
    if scenario.conditions.rain_source == "study":
        study = {name: rain for name in set(sites["province"]) if (rain := study_rain_of(scenario, name))}
        r001_mm_h = r001_mm_h.fillna(sites["province"].map({name: rain.r001_mm_h for name, rain in study.items()}))
        h0_km = sites["province"].map({name: rain.h0_km for name, rain in study.items()})
    climate = {"hs_km": sites["hs_km"], "r001_mm_h": r001_mm_h, "h0_km": h0_km}
    own = {name: column.to_numpy(float) for name, column in climate.items()}
    return Link(scenario, service_id, replace(subset(kinds, which), lat_deg=lat, lon_deg=lon, **own))


def _margins(scenario: Scenario, service_id: str, sites: pd.DataFrame) -> pd.DataFrame:
    terminal_ids, warnings = listed_terminals(scenario, service_id, sites["terminal"])
    link = list_link(scenario, service_id, sites, terminal_ids)
    table, look = link_table(link, sites["name"].tolist()).set_axis(sites.index), link.terminal_leg.look
    seen = look.elevation_deg > 0
    for name in ("azimuth_deg", "elevation_deg", "skew_deg"):
        table[name] = np.where(seen, getattr(look, name), np.nan)
    levels: tuple[tuple[Quantity, str], ...] = (
        ("eirp_dbw", link.transponder.downlink_beam),
        ("gt_dbk", link.transponder.uplink_beam),
    )
    for quantity, beam_id in levels:
        lit = illumination(scenario, beam_id, quantity, *_positions(sites))
        table[f"sat_{quantity}"] = np.where(seen & (lit.status != "outside"), lit.level_db, np.nan)
    others = (list_link(scenario, key, sites, terminal_ids) for key in partners(scenario, service_id))
    table["same_dish_margin_db"] = np.min([each.margin_db for each in (link, *others)], axis=0)
    warning = (sites["warning"] + " " + warnings.astype("str")).str.strip()
    return table.assign(province=sites["province"], row=sites["row"], warning=warning)


def list_margins(scenario: Scenario, service_id: str, sites: pd.DataFrame) -> pd.DataFrame:
    """A row a site: the service's link, the look angles, and the satellite's EIRP and G/T there."""
    starts = range(0, max(len(sites), 1), _BATCH)
    return pd.concat([_margins(scenario, service_id, sites.iloc[start : start + _BATCH]) for start in starts])


def zone_checks(scenario: Scenario, sites: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each zone and spot, each site's status and its distance to the outline, positive inside."""
    lat, lon = _positions(sites)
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


def adopting(scenario: Scenario, service_id: str, sites: pd.DataFrame) -> dict[str, Any]:
    """The edit that adds the sites. One that the scenario already has, by name and position, is left out."""
    have = {(site.name, site.lat_deg, site.lon_deg) for site in scenario.sites.values()}
    new = sites[
        [key not in have for key in zip(sites["name"].str[:500], sites["lat_deg"], sites["lon_deg"], strict=True)]
    ]
    if len(scenario.sites) + len(new) > MAX_SITES:
        message = _("A scenario may hold at most {most} sites, not {count}.")
        raise InputError(message.format(most=number(MAX_SITES), count=number(len(scenario.sites) + len(new))))
    standard, changes, taken = scenario.services[service_id].terminal, {}, set(scenario.sites)
    for row, terminal_id in zip(
        new.itertuples(), listed_terminals(scenario, service_id, new["terminal"])[0], strict=True
    ):
        site = {"name": row.name[:500], "role": row.role or "vsat", "lat_deg": row.lat_deg, "lon_deg": row.lon_deg}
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
    """The results, then the file's own other columns."""
    given = found.sites[["listed_province", "role", "demand_mbps", "population"]]
    used = [
        name
        for name, field in zip(given, ("province", "role", "demand", "population"), strict=True)
        if field in found.columns
    ]
    joined = pd.concat([table, given[used], found.extra], axis=1)
    return joined.set_axis(distinct(joined.columns), axis=1)
