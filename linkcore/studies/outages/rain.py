"""A link's weather outage: how it falls over the months, and what a second hub site takes off it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.distance import WGS84
from linkcore.i18n import _
from linkcore.link import availability
from linkcore.link.leg import Leg
from linkcore.network.connections import Assessment
from linkcore.network.links import Link
from linkcore.network.stations import subset
from linkcore.propagation import diversity, rain
from linkcore.propagation.dynamics import hours_a_year
from linkcore.propagation.seasons import MONTH_DAYS, seasons_at

DISTANCES_KM = (0, 1, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100)


def outage_by_end_pct(link: Link) -> tuple[Array, Array]:
    """The share of the year lost to the terminal's weather, and to the fixed site's. NaN under 95 % availability."""
    known, outage = link.availability_pct >= availability.LOWEST_SHOWN_PCT, link.circuit.outage
    return np.where(known, outage.site_pct, np.nan), np.where(known, outage.far_end_pct, np.nan)


def _shared_between_ends_pct(found: Assessment) -> tuple[Array, Array]:
    """The same for a connection. What shared rain adds is divided between the ends in proportion."""
    known, outage = found.availability_pct >= availability.LOWEST_SHOWN_PCT, found.outage
    scale = np.where(known, outage.total_pct / (outage.site_pct + outage.far_end_pct), np.nan)
    return outage.site_pct * scale, outage.far_end_pct * scale


def monthly_outage(found: Assessment) -> pd.DataFrame:
    """One terminal's outage in each month. Each end's outage follows that end's own rainy season."""
    here, there = (seasons_at(end.lat_deg, end.lon_deg) for end in (found.terminals, found.links[0].fixed))
    site_pct, fixed_pct = _shared_between_ends_pct(found)
    site_hours = hours_a_year(site_pct) * here.shares(site_pct)[0]
    fixed_hours = hours_a_year(fixed_pct) * there.shares(fixed_pct)[0]
    return pd.DataFrame(
        {
            "month": range(1, 13),
            "month_rainfall_mm": here.rainfall_mm[0],
            "site_weather_hours": site_hours,
            "fixed_weather_hours": fixed_hours,
            "month_outage_hours": site_hours + fixed_hours,
            "month_availability_pct": 100 - 100 * (site_hours + fixed_hours) / (24 * MONTH_DAYS),
        }
    )


def _log_normal(leg: Leg) -> diversity.LogNormalFades:
    sky, elevation_deg = leg.fades.sky, np.maximum(leg.look.elevation_deg, 0.01)
    law = rain.law(sky.lat_deg, leg.f_ghz, elevation_deg, leg.tau_deg, sky.hs_km, sky.r001_mm_h, sky.h0_km)
    return diversity.fitted(law, seasons_at(leg.stations.lat_deg, leg.stations.lon_deg).yearly_raining_pct)


def hub_diversity(link: Link) -> pd.DataFrame:
    """What a twin of a link's fixed site saves, against the distance to it (P.618-13, section 2.2.4.1).

    The link has one terminal. The scenario's own distance is among the rows.

    Results are NaN where the twin has no usable link, or an outage is longer than the time for which it rains.
    """
    plan, hub = link.scenario.outages, link.fixed
    apart_km = np.array(sorted({*DISTANCES_KM, plan.second_hub_km}), dtype=float)
    ones = np.ones_like(apart_km)
    lon_deg, lat_deg, _back = WGS84.fwd(
        hub.lon_deg * ones, hub.lat_deg * ones, plan.second_hub_bearing_deg * ones, apart_km * 1000
    )
    twins = replace(hub, lat_deg=lat_deg, lon_deg=lon_deg)
    twin = Link(link.scenario, link.service_id, subset(link.terminals, np.zeros(len(apart_km), int)), twins)

    site_pct, hub_pct = outage_by_end_pct(link)
    first, second = _log_normal(link.fixed_leg), _log_normal(twin.fixed_leg)
    # Each threshold is read off the fitted line at the budget's own outage. The budget's fade in dB would let the
    # error of the fit pass for a gain, even with the two dishes side by side.
    first_db, second_db = first.exceeded_db(hub_pct), second.exceeded_db(outage_by_end_pct(twin)[1])
    joint_pct = diversity.joint_outage_pct(first, first_db, second, second_db, apart_km)
    counted_pct = np.clip(joint_pct, rain.LEAST_PCT, hub_pct)
    return pd.DataFrame(
        {
            "separation_km": apart_km,
            "lat_deg": lat_deg,
            "lon_deg": lon_deg,
            "coverage": twin.coverage,
            "first_threshold_db": first_db.item(),
            "second_threshold_db": second_db,
            "joint_outage_pct": joint_pct,
            "hub_outage_minutes": hours_a_year(counted_pct) * 60,
            "saved_minutes": np.round(hours_a_year(hub_pct - counted_pct) * 60, 6),
            "availability_pct": 100 - site_pct - counted_pct,
            "outage_hours": hours_a_year(site_pct + counted_pct),
        }
    )


def diversity_by_service(links: Iterable[Link]) -> pd.DataFrame:
    """A row for each link that has an estimate, at the scenario's distance, the greatest gain first."""
    rows = []
    for link in links:
        row = hub_diversity(link).set_index("separation_km").loc[link.scenario.outages.second_hub_km]
        left, saved = row["hub_outage_minutes"], row["saved_minutes"]
        rows.append((_(link.service.title), left + saved, left, saved))
    table = pd.DataFrame(rows, columns=["service", "one_hub_minutes", "hub_outage_minutes", "saved_minutes"])
    return table.dropna().sort_values("saved_minutes", ascending=False, kind="stable")
