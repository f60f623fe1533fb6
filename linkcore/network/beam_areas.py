"""A beam's ground, shared out among its zones, spots and contours, so that a map can draw each point once."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import contourpy
import numpy as np
import shapely

from linkcore.link.antenna import pointing_loss_db
from linkcore.link.spots import angles_deg, directions
from linkcore.network.beams import Quantity, zone_outlines
from linkcore.network.footprints import surface_of
from linkcore.network.subjects import Subject
from linkcore.scenario.base import outline
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Spot

_STEPS = 48  # across a spot. The difference of two spots' levels is nearly a plane, so few are enough


@dataclass(frozen=True)
class BeamArea:
    """A zone, a spot, or one contour of a footprint. `level_db` is a spot's peak, and the least inside the others."""

    id: str
    kind: Literal["zones", "spots", "footprints"]
    level_db: float
    shape: shapely.Geometry


def terminal_beams(scenario: Scenario, subject: Subject) -> list[str]:
    """The beams under which a connection's sites stand. The gateway may use another."""
    beams = (getattr(scenario.transponders[own.transponder], f"{own.terminal_leg}_beam") for own in subject.services)
    return list(dict.fromkeys(beams))


def shown_quantity(scenario: Scenario, beam_id: str) -> Quantity:
    """EIRP, unless the beam only receives."""
    parts = (*scenario.zones.values(), *scenario.spots.values(), *scenario.footprints.values())
    sends = any(part.beam == beam_id and part.eirp_dbw is not None for part in parts)  # type: ignore[attr-defined]
    return "eirp_dbw" if sends else "gt_dbk"


@lru_cache(maxsize=512)
def _served_by(wkt: str, spot: Spot, rivals: tuple[Spot, ...], quantity: Quantity, slot_deg: float) -> shapely.Geometry:
    """The part of a spot's outline in which no rival is stronger, which is where links use that spot."""
    shape = outline(wkt)
    if not rivals:
        return shape
    west, south, east, north = shape.bounds
    lon_deg, lat_deg = np.linspace(west, east, _STEPS), np.linspace(south, north, _STEPS)
    grid_lon_deg, grid_lat_deg = np.meshgrid(lon_deg, lat_deg)
    peak_db, width_deg, centre_lat_deg, centre_lon_deg = np.array(
        [(getattr(each, quantity), each.beamwidth_deg, each.lat_deg, each.lon_deg) for each in (spot, *rivals)]
    ).T
    off_deg = angles_deg(
        directions(grid_lat_deg.ravel(), grid_lon_deg.ravel(), slot_deg),
        directions(centre_lat_deg, centre_lon_deg, slot_deg),
    )
    levels_db = peak_db - pointing_loss_db(off_deg, width_deg)
    for rival_db in levels_db.T[1:]:
        behind_db = (rival_db - levels_db[:, 0]).reshape(_STEPS, _STEPS)
        tracer = contourpy.contour_generator(lon_deg, lat_deg, behind_db, fill_type="OuterOffset")
        for points, offsets in zip(*tracer.filled(0, np.inf), strict=True):
            shell, *holes = np.split(points, offsets[1:-1])
            shape = shape.difference(shapely.Polygon(shell, holes).buffer(0))
    return shape


@lru_cache(maxsize=16)
def _overlapping(wkts: tuple[str, ...]) -> list[list[int]]:
    shapes = [outline(wkt) for wkt in wkts]
    tree = shapely.STRtree(shapes)
    return [sorted(set(tree.query(shape, "intersects").tolist()) - {index}) for index, shape in enumerate(shapes)]


def beam_areas(scenario: Scenario, beam_id: str) -> list[BeamArea]:
    """Spots, cut where a neighbour takes over; then whole zones and contours, the strongest first."""
    quantity, outlines = shown_quantity(scenario, beam_id), zone_outlines(scenario)
    raised_db = scenario.conditions.satellite_power_db if quantity == "eirp_dbw" else 0

    def levels_db(kind: str) -> dict[str, float]:
        return {
            key: getattr(part, quantity) + raised_db
            for key, part in getattr(scenario, kind).items()
            if part.beam == beam_id and key in outlines and getattr(part, quantity) is not None
        }

    peaks_db, cells = levels_db("spots"), []
    spots, wkts = [scenario.spots[key] for key in peaks_db], tuple(outlines[key][1] for key in peaks_db)
    for key, spot, wkt, neighbours in zip(peaks_db, spots, wkts, _overlapping(wkts), strict=True):
        rivals = tuple(spots[index] for index in neighbours)
        shape = _served_by(wkt, spot, rivals, quantity, scenario.satellite.lon_deg)
        cells.append(BeamArea(key, "spots", peaks_db[key], shape))
    nested = [BeamArea(key, "zones", level, outline(outlines[key][1])) for key, level in levels_db("zones").items()]
    nested += [
        BeamArea(key, "footprints", peak_db + relative_db, shape)
        for key, peak_db in levels_db("footprints").items()
        for relative_db, shape in surface_of(scenario.footprints[key]).areas.items()
    ]
    return cells + sorted(nested, key=lambda area: -area.level_db)
