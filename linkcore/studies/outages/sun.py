"""Sun transits as calendars. Only the receiving dish of a link sees the sun."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd

from linkcore.arrays import Array, checked, checked_position
from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.link import antenna, sun
from linkcore.link.geometry import look_angles
from linkcore.link.radio import from_db, to_db
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.links import Link
from linkcore.network.slowest import slowest_budget
from linkcore.network.stations import site_labels
from linkcore.propagation.total import FREQUENCY_RANGE_GHZ
from linkcore.scenario.ground import DISH_RANGE_M
from linkcore.scenario.model import Scenario

DEFAULT_SYSTEM_K = 150.0

_TRIAL_RISE_K = 1000.0


def _stamps(unix_s: Array, offset_hours: float) -> list[str]:
    """ISO 8601 to the second; empty for NaN."""
    zone = datetime.timezone(datetime.timedelta(minutes=round(offset_hours * 60)))
    return [
        datetime.datetime.fromtimestamp(round(second), zone).isoformat().replace("+00:00", "Z")
        if np.isfinite(second)
        else ""
        for second in unix_s.tolist()
    ]


def _calendar(times_s: dict[str, Array], figures: dict[str, Array], offset_hours: float) -> pd.DataFrame:
    utc = {f"{name}_utc": _stamps(seconds, 0) for name, seconds in times_s.items()}
    local = {f"{name}_local": _stamps(seconds, offset_hours) for name, seconds in times_s.items()}
    return pd.DataFrame(utc | figures | local).astype(dict.fromkeys([*utc, *local], "str"))


def _transits(
    found: sun.Passes, f_ghz: float, beamwidth_deg: Array, system_k: Array
) -> tuple[dict[str, Array], dict[str, Array]]:
    half_s = found.half_time_s(sun.transit_radius_deg(beamwidth_deg))
    rise_k = sun.noise_rise_k(f_ghz, beamwidth_deg, found.offset_deg)
    times_s = {"start": found.peak_unix_s - half_s, "peak": found.peak_unix_s, "end": found.peak_unix_s + half_s}
    figures = {
        "loss_db": sun.loss_db(rise_k, system_k),
        "transit_minutes": half_s / 30,
        "sun_offset_deg": found.offset_deg,
        "sun_noise_k": rise_k,
    }
    return times_s, figures


def _checked_year(year: int) -> int:
    return int(checked("year", year, *sun.YEAR_RANGE))


def transit_calendar(
    lat_deg: float,
    lon_deg: float,
    sat_lon_deg: float,
    dish_m: float,
    f_ghz: float,
    year: int,
    system_k: float = DEFAULT_SYSTEM_K,
    utc_offset_hours: float = 0.0,
) -> pd.DataFrame:
    """A row a day on which the sun crosses the beam of one dish, with the downlink's loss at the peak."""
    lat, lon = checked_position([lat_deg], [lon_deg])
    checked("f_ghz", f_ghz, *FREQUENCY_RANGE_GHZ)
    beamwidth_deg = antenna.beamwidth_deg(checked("dish_m", dish_m, *DISH_RANGE_M), f_ghz)
    noise_k = checked("system_k", system_k, 1, 100_000)
    if look_angles(lat_deg, lon_deg, sat_lon_deg).elevation_deg <= 0:
        raise InputError(_("The satellite is below the horizon there, so no dish can point at it."))
    found = sun.passes(lat, lon, sat_lon_deg, _checked_year(year), np.asarray(sun.transit_radius_deg(beamwidth_deg)))
    return _calendar(*_transits(found, f_ghz, beamwidth_deg, noise_k), utc_offset_hours)


def with_more_noise(link: Link, rise_k: Array | float) -> Link:
    """The same link with the noise of its receiving end raised."""
    receiver = link.budget.downlink.stations
    hot = replace(receiver, added_k=receiver.added_k + rise_k)
    ends = (hot, link.fixed) if link.forward else (link.terminals, hot)
    return Link(link.scenario, link.service_id, *ends, reverse=link.forward != (link.service.direction == "forward"))


def _outages(link: Link, year: int) -> tuple[Array, dict[str, Array], dict[str, Array]]:
    """Each day's terminal, times and figures. A link that is down in clear sky has transits, but no time to lose."""
    budget, leg, shape = link.budget, link.budget.downlink, link.served.shape
    # (N+I)/C is a straight line in the receiver's noise, so one more budget gives it for any rise.
    clear = np.broadcast_to(from_db(-budget.clear_cni_db), shape)
    per_kelvin = np.maximum(from_db(-with_more_noise(link, _TRIAL_RISE_K).budget.clear_cni_db) - clear, 1e-30)
    per_kelvin = per_kelvin / _TRIAL_RISE_K
    threshold_db = budget.carrier.required_esn0_db
    bearable_k = (from_db(-threshold_db) - clear) / per_kelvin
    width_deg, lat_deg, lon_deg, system_k = (
        np.broadcast_to(value, shape)
        for value in (
            leg.beamwidth_deg,
            leg.stations.lat_deg,
            leg.stations.lon_deg,
            budget.reception(leg.fades.clear_sky()).system_k,
        )
    )
    harmful_deg = np.where(bearable_k >= 0, sun.harmful_radius_deg(leg.f_ghz, width_deg, bearable_k), 0.0)
    # The sun is still hot at the edge of the beam, so a link can be lost before and after the transit proper.
    radius_deg = link.where_served(np.maximum(harmful_deg, sun.transit_radius_deg(width_deg)))
    found = sun.passes(lat_deg, lon_deg, link.scenario.satellite.lon_deg, _checked_year(year), radius_deg)
    at = found.station
    times_s, figures = _transits(found, leg.f_ghz, width_deg[at], system_k[at])
    half_s = found.half_time_s(harmful_deg[at])
    times_s |= {"lost_from": found.peak_unix_s - half_s, "lost_until": found.peak_unix_s + half_s}
    figures["sun_margin_db"] = -to_db(clear[at] + per_kelvin[at] * figures["sun_noise_k"]) - threshold_db
    figures["lost_minutes"] = np.where(bearable_k[at] >= 0, np.nan_to_num(half_s) / 30, np.nan)
    fatal_k = (from_db(-slowest_budget(link).carrier.required_esn0_db) - clear) / per_kelvin
    cut_half_s = found.half_time_s(
        np.where(fatal_k >= 0, sun.harmful_radius_deg(leg.f_ghz, width_deg, fatal_k), 0.0)[at]
    )
    figures["sun_cut_off_minutes"] = np.where(bearable_k[at] >= 0, np.nan_to_num(cut_half_s) / 30, np.nan)
    return at, times_s, figures


def sun_calendar(link: Link, year: int) -> pd.DataFrame:
    """For a link with one terminal: a row a day with a transit or an outage, under a clear sky."""
    _at, times_s, figures = _outages(link, year)
    table = _calendar(times_s, figures, link.scenario.outages.utc_offset_hours)
    table.insert(0, "local_date", table["peak_local"].str[:10])
    return table


def connection_calendar(found: Assessment, year: int, end_names: tuple[str, str]) -> pd.DataFrame:
    """For one terminal: the calendars of all its links, in order of time. `sun_dish` names the end that receives."""
    calendars = []
    for link in found.links:
        calendar = sun_calendar(link, year)[: None if found.served.item() else 0]
        calendar.insert(1, "sun_dish", end_names[0] if link.forward else end_names[1])
        calendars.append(calendar)
    return pd.concat(calendars).sort_values("peak_utc", kind="stable", ignore_index=True)


def _minutes_by_day(spells: pd.DataFrame, column: str) -> pd.Series:
    """By terminal and day: the time for which any spell lasts. Two ends that are close meet the sun together."""
    half_s = spells[column].fillna(0) * 30
    spans = spells[["terminal", "day"]].assign(start=spells["peak_s"] - half_s, end=spells["peak_s"] + half_s)
    spans = spans.sort_values(["terminal", "start"], ignore_index=True)
    covered_until = spans.groupby("terminal")["end"].cummax().groupby(spans["terminal"]).shift()
    added_s = (spans["end"] - np.fmax(spans["start"], covered_until)).clip(lower=0)
    return added_s.groupby([spans["terminal"], spans["day"]]).sum() / 60


def sun_totals(found: Assessment, year: int) -> pd.DataFrame:
    """A row a terminal: the year's sun outage, at either end. NaN where a link is absent or never works."""
    parts, offset_s = [], found.scenario.outages.utc_offset_hours * 3600
    for link in found.links:
        at, times_s, figures = _outages(link, year)
        day = (times_s["peak"] + offset_s) // 86_400
        parts.append(pd.DataFrame(figures).assign(terminal=at, peak_s=times_s["peak"], day=day, at_site=link.forward))
    spells = pd.concat(parts, ignore_index=True)
    lost, cutting = _minutes_by_day(spells, "lost_minutes"), spells[spells["lost_minutes"] > 0]
    totals = {
        "sun_outage_days": cutting.groupby("terminal")["day"].nunique(),
        "longest_lost_minutes": lost.groupby("terminal").max(),
        "yearly_lost_minutes": lost.groupby("terminal").sum(),
        "yearly_cut_off_minutes": _minutes_by_day(spells, "sun_cut_off_minutes").groupby("terminal").sum(),
        "site_dish_days": cutting[cutting["at_site"]].groupby("terminal")["day"].nunique(),
        "far_dish_days": cutting[~cutting["at_site"]].groupby("terminal")["day"].nunique(),
    }
    table = pd.DataFrame(totals, dtype=float).reindex(range(len(found.served))).fillna(0)
    return table.where(pd.Series(found.availability_pct > 0), axis=0)


def sun_by_site(scenario: Scenario, subject_id: str, year: int, found: Assessment | None = None) -> pd.DataFrame:
    """The totals of every site, indexed by its id."""
    table = sun_totals(found or assess_sites(scenario, subject_id), year).set_axis(list(scenario.sites))
    table.insert(0, "name", list(site_labels(scenario).values()))
    return table
