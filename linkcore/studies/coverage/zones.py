"""For each band that users' terminals work in: the zone or spot of each place, and the distance to its edge."""

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.distance import covers, distance_to_outline_km
from linkcore.link.geometry import look_angles
from linkcore.network.beams import illumination, status, zone_outlines
from linkcore.scenario.base import outline
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import positions

# Each band, with the downlink frequency in MHz that it lies under.
BANDS = {"c": 6_000, "x": 10_000, "ku": 15_000, "ka": np.inf}


def user_beams(scenario: Scenario) -> dict[str, list[str]]:
    """By band, the beams that face the sites. One that only faces a gateway is of no use to them."""
    beams: dict[str, dict[str, None]] = {band: {} for band in BANDS}
    for service in scenario.services.values():
        transponder = scenario.transponders[service.transponder]
        is_return = service.direction == "return"
        # An uplink lies about a third above the downlink of its band.
        mhz = 0.75 * transponder.uplink_mhz if is_return else transponder.downlink_mhz
        band = next(band for band, top_mhz in BANDS.items() if mhz < top_mhz)
        beams[band][transponder.uplink_beam if is_return else transponder.downlink_beam] = None
    return {band: list(ids) for band, ids in beams.items() if ids}


def _best_zones(scenario: Scenario, wkts: dict[str, str], spot: Array, lat_deg: Array, lon_deg: Array) -> pd.DataFrame:
    """The serving `spot`, or else the strongest zone that holds the place, or else the nearest."""
    ids = np.array(list(wkts))
    is_asked = (spot == "") | (spot == ids[:, None])
    is_inside = is_asked & [covers(outline(wkt), lat_deg, lon_deg) for wkt in wkts.values()]
    eirp_dbw = np.array([getattr(scenario.zones.get(key), "eirp_dbw", None) or 0.0 for key in wkts])
    strongest, is_held = np.where(is_inside, eirp_dbw[:, None], -np.inf).argmax(axis=0), is_inside.any(axis=0)
    distance_km = np.full(is_inside.shape, np.inf)
    for index, wkt in enumerate(wkts.values()):
        if (rows := np.where(is_held, strongest == index, is_asked[index])).any():
            distance_km[index, rows] = distance_to_outline_km(wkt, lat_deg[rows], lon_deg[rows])
    best = np.where(is_held, strongest, distance_km.argmin(axis=0))
    signed_km = np.where(is_held, 1, -1) * distance_km[best, np.arange(len(best))]
    return pd.DataFrame({"zone": ids[best], "distance_km": signed_km})


def band_zones(scenario: Scenario, sites: pd.DataFrame) -> pd.DataFrame:
    """For each band, such as `ku`: `ku_zone`, `ku_status`, and `ku_distance_km`, which is positive inside."""
    lat_deg, lon_deg = positions(sites)
    is_seen = look_angles(lat_deg, lon_deg, scenario.satellite.lon_deg).elevation_deg > 0
    outlines, columns = zone_outlines(scenario), dict[str, Array]()
    for band, beam_ids in user_beams(scenario).items():
        if not (wkts := {key: wkt for key, (beam_id, wkt) in outlines.items() if beam_id in beam_ids}):
            continue
        spot = np.full(len(sites), "")
        for beam_id in beam_ids if wkts.keys() & scenario.spots.keys() else ():
            spot = np.where(spot == "", illumination(scenario, beam_id, "eirp_dbw", lat_deg, lon_deg).spot, spot)
        zones = _best_zones(scenario, wkts, spot, lat_deg, lon_deg)
        distance_km = zones["distance_km"].to_numpy()
        columns[f"{band}_zone"] = zones["zone"].to_numpy()
        columns[f"{band}_status"] = np.where(is_seen, status(-distance_km, scenario.conditions.edge_km), "outside")
        columns[f"{band}_distance_km"] = distance_km
    return pd.DataFrame(columns, sites.index)
