"""Where a geostationary satellite stands in a station's sky."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from linkcore.arrays import Array, Values, checked, checked_position, common_shape, shaped, sin_cos
from linkcore.link.radio import LIGHT_M_S

ORBIT_RADIUS_KM = 42164.17
_EQUATOR_RADIUS_KM = 6378.137
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY2 = _FLATTENING * (2 - _FLATTENING)


@dataclass(frozen=True)
class LookAngles:
    """The direction and the distance from a station to the satellite, as floats or arrays.

    Azimuth is clockwise from true north; a negative elevation is below the horizon.

    Skew is the turn of the feed, clockwise as seen from behind the dish, looking at the satellite. It is
    positive in Rome for a satellite to the west, and in Luanda for one to the east.
    """

    azimuth_deg: Any
    elevation_deg: Any
    skew_deg: Any
    range_km: Any

    @property
    def delay_ms(self) -> Any:
        """One way, between the station and the satellite."""
        return self.range_km * 1e6 / LIGHT_M_S


def earth_fixed_km(lat_deg: Values, lon_deg: Values) -> tuple[Array, Array, Array]:
    """The Earth-centred x, y and z of a point on the WGS-84 ellipsoid."""
    (sin_lat, cos_lat), (sin_lon, cos_lon) = sin_cos(lat_deg), sin_cos(lon_deg)
    normal_km = _EQUATOR_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY2 * sin_lat**2)
    from_axis_km = normal_km * cos_lat
    return from_axis_km * cos_lon, from_axis_km * sin_lon, normal_km * (1 - _ECCENTRICITY2) * sin_lat


def geodetic_deg(x_km: Array, y_km: Array, z_km: Array) -> tuple[Array, Array]:
    """Latitude and longitude of a point on the ellipsoid."""
    lat = np.arctan2(z_km, (1 - _ECCENTRICITY2) * np.hypot(x_km, y_km))
    return np.degrees(lat), np.degrees(np.arctan2(y_km, x_km))


def look_angles(lat_deg: ArrayLike, lon_deg: ArrayLike, sat_lon_deg: ArrayLike) -> LookAngles:
    """Pointing from a station on the WGS-84 ellipsoid to a geostationary satellite. Arguments broadcast.

    Parameters
    ----------
    lat_deg, lon_deg
        The station's position in degrees. North and east are positive.
    sat_lon_deg
        The satellite's longitude in degrees.

    Returns
    -------
    LookAngles
        `azimuth_deg` (clockwise from true north), `elevation_deg`, `skew_deg` (the turn of the feed), `range_km` and
        `delay_ms` (one way). Straight under the satellite, azimuth and skew have no meaning and are 0.

    Examples
    --------
    >>> overhead = linkcore.look_angles(0, 14.5, sat_lon_deg=14.5)
    >>> print(f"{overhead.elevation_deg:.0f}° up, {overhead.range_km:.0f} km away")
    90° up, 35786 km away
    """
    lat_checked, lon = checked_position(lat_deg, lon_deg)
    sat_lon = checked("sat_lon_deg", sat_lon_deg, -180, 180)
    shape = common_shape(lat_deg=lat_checked, sat_lon_deg=sat_lon)
    (sin_lat, cos_lat), (sin_offset, cos_offset) = sin_cos(lat_checked), sin_cos((lon - sat_lon + 180) % 360 - 180)

    # In a frame turned so that the station lies in the x-z plane, y points east.
    x_km, _y_km, z_km = earth_fixed_km(lat_checked, 0.0)
    outward_km, east_km = ORBIT_RADIUS_KM * cos_offset - x_km, -ORBIT_RADIUS_KM * sin_offset
    north_km = -outward_km * sin_lat - z_km * cos_lat
    up_km = outward_km * cos_lat - z_km * sin_lat
    level_km = np.sqrt(east_km**2 + north_km**2)

    azimuth_deg = np.where(level_km > 1e-9, np.degrees(np.arctan2(east_km, north_km)) % 360, 0.0)
    skew = np.arctan2(sin_offset * cos_lat * np.where(sin_lat < 0, -1, 1), np.abs(sin_lat))
    return LookAngles(
        azimuth_deg=shaped(azimuth_deg, shape),
        elevation_deg=shaped(np.degrees(np.arctan2(up_km, level_km)), shape),
        skew_deg=shaped(np.degrees(skew) + 0.0, shape),
        range_km=shaped(np.sqrt(level_km**2 + up_km**2), shape),
    )


def tilt_deg(polarisation: str, skew_deg: Array) -> Array:
    """The wave's tilt from the local horizontal. Rain treats circular polarisation as 45°."""
    if polarisation == "H":
        return np.abs(skew_deg)
    if polarisation == "V":
        return 90 - np.abs(skew_deg)
    return np.full_like(skew_deg, 45.0)
