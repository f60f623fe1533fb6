"""A beam's level at a point, and whether the point is inside it, at its edge or outside."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from linkcore.arrays import Array, cached_on_arrays
from linkcore.network.distance import distance_outside_km
from linkcore.scenario.model import Scenario

Quantity = Literal["eirp_dbw", "gt_dbk"]

_distance_outside_km = cached_on_arrays(megabytes=32)(distance_outside_km)


@dataclass(frozen=True)
class Illumination:
    """`level_db` is finite everywhere, but means nothing where the status is `outside`."""

    level_db: Array
    outside_km: Array
    status: Array
    spot: Array  # the id of the spot that serves each point; empty under a beam of contours


def status(outside_km: Array, edge_km: float) -> Array:
    return np.select([outside_km <= 0, outside_km <= edge_km], ["inside", "edge"], "outside")


def illumination(scenario: Scenario, beam_id: str, quantity: Quantity, lat_deg: Array, lon_deg: Array) -> Illumination:
    """The best, over the beam's contours, of a contour's level less the fall-off outside it."""
    slope_db_km = scenario.conditions.beam_slope_db_per_100km / 100
    level_db, nearest_km = np.full(lat_deg.shape, -100.0), np.full(lat_deg.shape, np.inf)
    for zone in scenario.zones.values():
        if zone.beam == beam_id and (zone_db := getattr(zone, quantity)) is not None:
            outside_km = _distance_outside_km(zone.outline_wkt, lat_deg, lon_deg)
            level_db = np.maximum(level_db, zone_db - slope_db_km * outside_km)
            nearest_km = np.minimum(nearest_km, outside_km)
    return Illumination(
        level_db, nearest_km, status(nearest_km, scenario.conditions.edge_km), np.full(lat_deg.shape, "")
    )
