"""A beam's level at a point, and whether the point is inside it, at its edge or outside."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import shapely

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array, Values
from linkcore.geo.distance import distance_outside_km
from linkcore.geo.grid import grid_of
from linkcore.network import spots
from linkcore.network.footprints import footprint_levels, surface_of
from linkcore.scenario.countries import country_wkt
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import EVERYWHERE, Zone

Quantity = Literal["eirp_dbw", "gt_dbk"]

_STATUSES = np.array(["outside", "edge", "inside"])
_HORIZON_RAD = np.radians(81.3)  # from the point under a geostationary satellite
_distance_outside_km = cached_on_arrays(megabytes=32)(distance_outside_km)


@dataclass(frozen=True)
class Illumination:
    """How a beam covers some points: its EIRP or G/T at each, and whether each is inside it.

    `level_db` is finite everywhere, but means nothing where the status is `outside`.
    """

    level_db: Array
    outside_km: Array
    status: Array
    spot: Array  # the id of the spot that serves each point; empty under a beam of contours
    co_channel_db: Values = np.inf  # C/I from the other spots of its colour
    crossed: Array | bool = False  # whether that spot uses the opposite polarisation


def status(outside_km: Array, edge_km: float) -> Array:
    """Whether each point is `inside` a beam, at its `edge` or `outside`, from its distance beyond the contours."""
    return _STATUSES.take(np.add(outside_km <= 0, outside_km <= edge_km, dtype=np.intp))


@lru_cache(maxsize=16)
def _in_sight_wkt(sat_lon_deg: float) -> str:
    """The ground from which a satellite is above the horizon, cut in two where it crosses the date line."""
    turn = np.radians(np.arange(0, 360, 2))
    lat_deg = np.degrees(np.arcsin(np.sin(_HORIZON_RAD) * np.cos(turn)))
    east_deg = np.degrees(np.arctan2(np.sin(_HORIZON_RAD) * np.sin(turn), np.cos(_HORIZON_RAD)))
    discs = [shapely.Polygon(zip(sat_lon_deg + east_deg + lap, lat_deg, strict=True)) for lap in (-360, 0, 360)]
    parts = shapely.intersection(discs, shapely.box(-180, -90, 180, 90))
    return str(shapely.to_wkt(shapely.union_all(parts[shapely.area(parts) > 1e-6]), rounding_precision=6))


def _outline_wkt(zone: Zone, sat_lon_deg: float) -> str:
    if zone.covers is None:
        return str(zone.outline_wkt)
    return _in_sight_wkt(sat_lon_deg) if zone.covers == EVERYWHERE else country_wkt(zone.covers)


def zone_outlines(scenario: Scenario) -> dict[str, tuple[str, str]]:
    """The beam and the WKT outline of every zone, of every footprint, and of every spot that reaches the ground."""
    zones = {key: (zone.beam, _outline_wkt(zone, scenario.satellite.lon_deg)) for key, zone in scenario.zones.items()}
    zones |= {key: (own.beam, surface_of(own).outline_wkt) for key, own in scenario.footprints.items()}
    return zones | {key: (scenario.spots[key].beam, wkt) for key, wkt in spots.spot_outlines(scenario).items()}


def illumination(scenario: Scenario, beam_id: str, quantity: Quantity, lat_deg: Array, lon_deg: Array) -> Illumination:
    """A beam's level at each point: the best of its footprints, its spots, and its zones less their fall-off."""
    conditions = scenario.conditions
    added_db = conditions.satellite_power_db if quantity == "eirp_dbw" else 0.0
    slope_db_km = conditions.beam_slope_db_per_100km / 100
    level_db, nearest_km = np.full(lat_deg.shape, -100.0), np.full(lat_deg.shape, np.inf)
    for zone in scenario.zones.values():
        if zone.beam == beam_id and (zone_db := getattr(zone, quantity)) is not None:
            outside_km = np.zeros(lat_deg.shape)
            if zone.covers != EVERYWHERE:
                outside_km = _distance_outside_km(_outline_wkt(zone, scenario.satellite.lon_deg), lat_deg, lon_deg)
            level_db = np.maximum(level_db, zone_db - slope_db_km * outside_km)
            nearest_km = np.minimum(nearest_km, outside_km)
    for footprint in scenario.footprints.values():
        if footprint.beam == beam_id and (peak_db := getattr(footprint, quantity)) is not None:
            relative_db, outside_km = footprint_levels(footprint, slope_db_km, lat_deg, lon_deg)
            level_db = np.maximum(level_db, peak_db + relative_db)
            nearest_km = np.minimum(nearest_km, outside_km)

    spot_wkts = {
        key: wkt
        for key, wkt in spots.spot_outlines(scenario).items()
        if scenario.spots[key].beam == beam_id and getattr(scenario.spots[key], quantity) is not None
    }
    if not spot_wkts:
        return Illumination(
            level_db + added_db, nearest_km, status(nearest_km, conditions.edge_km), np.full(lat_deg.shape, "")
        )
    beams = tuple(scenario.spots[key] for key in spot_wkts)
    best = spots.serving(beams, quantity, scenario.satellite.lon_deg, conditions.spot_inside_db, lat_deg, lon_deg)
    nearest_km = np.minimum(nearest_km, _distance_outside_km(spots.joined(tuple(spot_wkts.values())), lat_deg, lon_deg))
    found = status(nearest_km, conditions.edge_km)
    by_spot = (best.level_db > level_db) & (found != "outside")
    return Illumination(
        level_db=np.maximum(level_db, best.level_db) + added_db,
        outside_km=nearest_km,
        status=found,
        spot=np.where(by_spot, np.array(list(spot_wkts))[best.index], ""),
        co_channel_db=np.where(by_spot, best.co_channel_db, np.inf),
        crossed=by_spot & np.array([spot.cross_polarised for spot in beams])[best.index],
    )


def spots_over_territory(scenario: Scenario, beam_id: str, quantity: Quantity) -> list[str]:
    """The beam's spots that serve some part of the territory. The others are capacity for other countries."""
    own = [key for key, spot in scenario.spots.items() if spot.beam == beam_id]
    if not own:
        return []
    grid = grid_of(scenario.territory)
    serving = set(np.unique(illumination(scenario, beam_id, quantity, grid.lat_deg, grid.lon_deg).spot))
    return [key for key in own if key in serving]
