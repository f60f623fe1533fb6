"""The Earth as a geostationary satellite sees it. Longitudes here are counted from the satellite's."""

import math

import numpy as np
from numpy.typing import NDArray
from shapely import Polygon

from linkcore.io.shapes.outlines import Ring

# The angle at the Earth's centre from the point below the satellite to its horizon: 81.3°.
HORIZON_DEG = math.degrees(math.acos(6378.137 / 42164.17))
# Closing arcs run a little outside the horizon and are then cut by it, so that all share one edge.
BEYOND_DEG = 85.0
# Writers end an open contour at the horizon or a few degrees of elevation short of it. Here the elevation is 11.5°.
NEAR_DEG = 70
_STEP_DEG = 0.25


def distance_deg(points: Ring) -> NDArray[np.float64]:
    """The angle at the Earth's centre between each (lon, lat) and the point below the satellite."""
    return np.degrees(np.arccos(np.cos(np.radians(points)).prod(axis=1)))


def _bearing_deg(point: NDArray[np.float64]) -> float:
    lon, lat = np.radians(point)
    return math.degrees(math.atan2(math.sin(lon) * math.cos(lat), math.sin(lat)))


def _arc(radius_deg: float, bearings_deg: NDArray[np.float64]) -> Ring:
    radius, bearings = math.radians(radius_deg), np.radians(bearings_deg)
    lon = np.arctan2(np.sin(bearings) * math.sin(radius), math.cos(radius))
    return np.degrees(np.column_stack([lon, np.arcsin(np.cos(bearings) * math.sin(radius))]))


def visible_earth() -> Polygon:
    return Polygon(_arc(HORIZON_DEG, np.arange(0, 360, _STEP_DEG)))


def closed_beyond_horizon(line: Ring) -> Ring:
    """`line` with its ends carried straight out past the horizon, and joined there the shorter way round."""
    start_deg = _bearing_deg(line[-1])
    sweep_deg = (_bearing_deg(line[0]) - start_deg + 180) % 360 - 180
    bearings_deg = start_deg + np.linspace(0, sweep_deg, 2 + int(abs(sweep_deg) / _STEP_DEG))
    outward, inward = _outward(line[-1:], bearings_deg[:1]), _outward(line[:1], bearings_deg[-1:])
    return np.vstack([line, outward, _arc(BEYOND_DEG, bearings_deg), inward[::-1]])


def _outward(end: Ring, bearing_deg: NDArray[np.float64]) -> Ring:
    # In small steps, because a straight line on the map is far from straight on the Earth near the poles.
    return np.vstack([_arc(radius, bearing_deg) for radius in np.linspace(distance_deg(end)[0], BEYOND_DEG, 12)[1:-1]])
