"""What a bidder needs of each site: where to point its dish, the signal to expect, and its link on the ground."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.distance import WGS84
from linkcore.link import radio
from linkcore.link.leg import OPPOSITE
from linkcore.network.connections import Assessment
from linkcore.network.links import Link
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.lots import in_order, is_tendered, lot_names

# As a site sees them: down is the forward carrier, and up the return.
DIRECTIONS = ("down", "up")
POINTING = ["plan_spot", "true_azimuth_deg", "dish_elevation_deg", "skew_deg"]
SIGNAL = {
    "down": ["down_polarisation", "down_carrier_mbd", "expected_down_db", "least_down_db"],
    "up": ["up_polarisation", "up_carrier_mbd", "test_power_w", "expected_up_db", "least_up_db"],
}
VSAT_COLUMNS = [*POINTING, *SIGNAL["down"], *SIGNAL["up"]]


def _tested_links(assessment: Assessment) -> Iterator[tuple[str, Link]]:
    """The first carrier in each direction, as the Budget page gives it."""
    for direction in DIRECTIONS:
        if links := [link for link in assessment.links if link.forward == (direction == "down")]:
            yield direction, links[0].on_sheet


def _polarisation(link: Link) -> Array:
    usual = link.transponder.downlink_pol if link.forward else link.transponder.uplink_pol
    return np.where(link.terminal_beam.crossed, OPPOSITE[usual], usual)


def _vsat_rows(site_ids: pd.Index, assessment: Assessment, reserve_db: float) -> pd.DataFrame:
    first = assessment.links[0]
    look = first.terminal_leg.look
    columns = dict(
        zip(POINTING, (first.terminal_beam.spot, look.azimuth_deg, look.elevation_deg, look.skew_deg), strict=True)
    )
    for direction, link in _tested_links(assessment):
        # The budget's noise bandwidth is the symbol rate, so its C/(N+I) is what a modem shows as Es/N0.
        expected_db = link.budget.clear_cni_db
        columns |= {
            f"{direction}_polarisation": _polarisation(link),
            f"{direction}_carrier_mbd": link.service.symbol_rate_mbd,
            f"expected_{direction}_db": expected_db,
            f"least_{direction}_db": expected_db - reserve_db,
        }
        if direction == "up":
            columns["test_power_w"] = radio.from_db(link.budget.power_dbw)
    rows = pd.DataFrame({name: np.broadcast_to(column, len(site_ids)) for name, column in columns.items()}, site_ids)
    return rows[assessment.served]


@lru_cache(maxsize=4)
def vsat_figures(programme: Adopted) -> pd.DataFrame:
    """`VSAT_COLUMNS` for each chosen VSAT that has a link, built or not. Callers must not modify the result."""
    reserve_db = programme.programme.reserve_db or 0.0
    parts = [_vsat_rows(ids, assessment, reserve_db) for ids, assessment in programme.assessments.values()]
    return (pd.concat(parts) if parts else pd.DataFrame()).reindex(columns=VSAT_COLUMNS)


def tendered_sites(programme: Adopted) -> pd.DataFrame:
    """The programme's sites that are still to build, lot by lot, with their `lot` and `calendar_year`."""
    sites = programme.sites[is_tendered(programme)]
    sites = sites.assign(lot=lot_names(programme)[sites.index], calendar_year=programme.calendar_year(sites["year"]))
    places = {lot: place for place, lot in enumerate(in_order(sites["lot"]))}
    return sites.loc[sites.assign(lot=sites["lot"].map(places)).sort_values(["lot", "year", "name", "site_id"]).index]


def tested_carriers(programme: Adopted) -> pd.DataFrame:
    """A row for each carrier on which the VSATs to build are measured. Frequencies are the transponder's centre."""
    rows, tendered = [], is_tendered(programme)
    for connection_id, (ids, assessment) in programme.assessments.items():
        for direction, link in _tested_links(assessment) if tendered[ids].any() else ():
            rows.append(
                {
                    "connection": programme.scenario.connections[connection_id].title,
                    "test_direction": direction,
                    "test_hub": programme.scenario.sites[link.service.fixed_site].name,
                    "plan_transponder": link.service.transponder,
                    "site_frequency_mhz": 1000 * link.terminal_leg.f_ghz,
                    "test_carrier_mbd": link.service.symbol_rate_mbd,
                    "occupied_mhz": link.service.occupied_mhz,
                    "test_share_pct": 100 * np.max(link.budget.power_share) if link.forward else np.nan,
                    "satellite_lon_deg": programme.scenario.satellite.lon_deg,
                }
            )
    return pd.DataFrame(rows)


def ground_links(programme: Adopted) -> pd.DataFrame:
    """The `tendered_sites` that have no VSAT. A hop has its far end, the bearing to it and its frequency."""
    sites = tendered_sites(programme)
    sites, scenario = sites[sites["way"] != "vsat"], programme.scenario
    rows = {}
    for hop in sites[sites["way"] == "hop"].itertuples():
        end = scenario.sites[hop.via]
        bearing_deg = WGS84.inv(hop.lon_deg, hop.lat_deg, end.lon_deg, end.lat_deg)[0] % 360
        radio_link = (bearing_deg, scenario.backhaul.f_ghz) if hop.masts_m > 0 else (np.nan, np.nan)
        rows[hop.Index] = end.name, end.lat_deg, end.lon_deg, *radio_link
    names = ["far_end_name", "far_end_lat_deg", "far_end_lon_deg", "far_end_bearing_deg", "hop_f_ghz"]
    return sites.join(pd.DataFrame(list(rows.values()), list(rows), names))
