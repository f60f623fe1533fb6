"""Gaussian spot beams, aimed at points on the ground. Angles are as the satellite sees them."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.imports import import_turn
from linkcore.link.geometry import ORBIT_RADIUS_KM, earth_fixed_km, geodetic_deg

# Dividing by these turns the ellipsoid into a sphere of radius 1.
_AXES_KM = np.array([earth_fixed_km(0, 0)[0], earth_fixed_km(0, 90)[1], earth_fixed_km(90, 0)[2]])
_SATELLITE_KM = np.array([ORBIT_RADIUS_KM, 0.0, 0.0])
_RIM_POINTS = 120


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def directions(lat_deg: Values, lon_deg: Values, sat_lon_deg: float) -> Array:
    """Unit vectors from the satellite to points on the ground, in a frame whose x axis runs out to the satellite."""
    return _unit(np.stack(earth_fixed_km(lat_deg, lon_deg - sat_lon_deg), axis=-1) - _SATELLITE_KM)


def angles_deg(first: Array, second: Array) -> Array:
    """The angle between each of the first directions (rows) and each of the second (columns)."""
    return np.degrees(np.arccos(np.clip(np.einsum("ik,jk->ij", first, second), -1, 1)))


def mean_response(beamwidth_deg: Values, apart_deg: Values, disc_radius_deg: Values) -> Array:
    """A spot's gain, as a share of its peak, averaged over a disc whose centre is `apart_deg` from its own."""
    variance = beamwidth_deg**2 / (2.4 * np.log(10))
    reach = disc_radius_deg**2 / variance
    with import_turn:  # on demand: importing SciPy takes longer than drawing a map
        from scipy.special import chndtr

    return 2 / reach * chndtr(reach, 2, apart_deg**2 / variance)


def rim_deg(lat_deg: float, lon_deg: float, sat_lon_deg: float, half_angle_deg: float) -> tuple[Array, Array]:
    """Where a cone around a spot's axis meets the ground, or else the Earth's limb. Longitudes may pass ±180."""
    axis = directions(lat_deg, lon_deg, sat_lon_deg)
    across = _unit(np.cross(axis, [0.0, 0.0, 1.0]))
    turn, cone = np.linspace(0, 2 * np.pi, _RIM_POINTS, endpoint=False)[:, None], np.radians(half_angle_deg)
    rays = np.cos(cone) * axis + np.sin(cone) * (np.cos(turn) * across + np.sin(turn) * np.cross(axis, across))

    rays, distance = _unit(rays / _AXES_KM), ORBIT_RADIUS_KM / _AXES_KM[0]
    sideways = np.hypot(rays[:, 1], rays[:, 2])
    sine = np.minimum(sideways, 1 / distance)
    from_nadir = np.arcsin(np.minimum(distance * sine, 1)) - np.arcsin(sine)  # at the Earth's centre
    outward = np.sin(from_nadir) / np.maximum(sideways, 1e-15)
    ground_km = np.column_stack([np.cos(from_nadir), outward * rays[:, 1], outward * rays[:, 2]]) * _AXES_KM
    lat, lon = geodetic_deg(*ground_km.T)
    return lat, lon + sat_lon_deg
