"""A scenario's spot beams: their outlines, which one serves a point, and what the others do to it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely.affinity import translate

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array
from linkcore.link import radio, spots
from linkcore.link.antenna import largest_error_deg, pointing_loss_db
from linkcore.link.geometry import look_angles
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Spot

_BATCH = 20_000


@lru_cache(maxsize=2048)
def spot_outline(spot: Spot, sat_lon_deg: float, inside_db: float) -> str | None:
    """The ground within `inside_db` of a spot's peak, as WKT. None if the satellite cannot see its centre."""
    if look_angles(spot.lat_deg, spot.lon_deg, sat_lon_deg).elevation_deg <= 0:
        return None
    half_angle_deg = float(largest_error_deg(inside_db, spot.beamwidth_deg))
    lat, lon = spots.rim_deg(spot.lat_deg, spot.lon_deg, sat_lon_deg, half_angle_deg)
    shape = shapely.make_valid(shapely.Polygon(np.column_stack([lon, lat]).round(5)), method="structure")
    if np.abs(lon).max() > 180:
        world = shapely.box(-180, -90, 180, 90)
        shape = shapely.union_all([translate(shape, turn).intersection(world) for turn in (-360, 0, 360)]).buffer(0)
    return str(shape.wkt) if shape.area else None


def spot_outlines(scenario: Scenario) -> dict[str, str]:
    """The outlines of those spots that reach the ground."""
    slot_deg, inside_db = scenario.satellite.lon_deg, scenario.conditions.spot_inside_db
    return {key: wkt for key, spot in scenario.spots.items() if (wkt := spot_outline(spot, slot_deg, inside_db))}


@lru_cache(maxsize=32)
def joined(outlines: tuple[str, ...]) -> str:
    """The union of some outlines, as WKT."""
    return str(shapely.union_all(shapely.from_wkt(outlines)).wkt)


@dataclass(frozen=True)
class Serving:
    """The spot that serves each point, its level there, and the C/I from the other spots of its colour."""

    index: Array
    level_db: Array
    co_channel_db: Array


@cached_on_arrays(megabytes=32)
def serving(
    beams: tuple[Spot, ...], quantity: str, sat_lon_deg: float, inside_db: float, lat_deg: Array, lon_deg: Array
) -> Serving:
    """The strongest spot at each point, and the C/I from the others of its colour, all equally loaded.

    Going down, they all shine on the point. Going up, each holds one station as strong as the wanted one, which is
    anywhere inside its outline with equal chance.
    """
    peak_db, width_deg, lat, lon = np.array(
        [(getattr(spot, quantity), spot.beamwidth_deg, spot.lat_deg, spot.lon_deg) for spot in beams]
    ).T
    centres = spots.directions(lat, lon, sat_lon_deg)
    rivals = np.array([[a.colour == b.colour for b in beams] for a in beams]) & ~np.eye(len(beams), dtype=bool)
    from_rivals = spots.mean_response(
        width_deg[:, None], spots.angles_deg(centres, centres), largest_error_deg(inside_db, width_deg)
    )
    from_rivals = radio.from_db(peak_db) * (from_rivals * rivals).sum(axis=1)

    index, level_db, unwanted = np.empty(len(lat_deg), dtype=int), np.empty(len(lat_deg)), np.empty(len(lat_deg))
    for first in range(0, len(lat_deg), _BATCH):
        batch = slice(first, first + _BATCH)
        off_deg = spots.angles_deg(spots.directions(lat_deg[batch], lon_deg[batch], sat_lon_deg), centres)
        levels_db = peak_db - pointing_loss_db(off_deg, width_deg)
        index[batch] = best = levels_db.argmax(axis=1)
        level_db[batch] = levels_db.max(axis=1)
        unwanted[batch] = (
            from_rivals[best] if quantity == "gt_dbk" else (radio.from_db(levels_db) * rivals[best]).sum(axis=1)
        )
    with np.errstate(divide="ignore"):
        return Serving(index, level_db, level_db - radio.to_db(unwanted))
