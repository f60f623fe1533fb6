"""The sun behind a geostationary satellite: when it passes, and the noise that it adds (S.1525)."""

import datetime
from dataclasses import dataclass
from functools import lru_cache

import ephem
import numpy as np
from scipy.constants import astronomical_unit, day
from scipy.special import chndtr

from linkcore.arrays import Array, Values
from linkcore.link.geometry import ORBIT_RADIUS_KM, earth_fixed_km
from linkcore.link.radio import to_db
from linkcore.roots import bisect

YEAR_RANGE = (1950, 2100)

_DISC_RADIUS_DEG = 0.265
_WIDTH_IN_SIGMAS = 2.355


def temperature_k(f_ghz: Values) -> Values:
    """The noise temperature of the quiet sun in one polarisation, 60,000 f^−0.75 K (ITU-R S.1525)."""
    return 60_000 * f_ghz**-0.75


def noise_rise_k(f_ghz: Values, beamwidth_deg: Values, offset_deg: Values) -> Array:
    """The noise that the sun adds to a dish: its temperature times the share of a Gaussian beam that it fills."""
    sigma_deg = beamwidth_deg / _WIDTH_IN_SIGMAS
    return temperature_k(f_ghz) * chndtr((_DISC_RADIUS_DEG / sigma_deg) ** 2, 2, (offset_deg / sigma_deg) ** 2)


def loss_db(rise_k: Values, system_k: Values) -> Array:
    """The fall in the downlink's C/N when the sun adds noise, 10 log(1 + rise / T)."""
    return to_db(1 + rise_k / system_k)


def transit_radius_deg(beamwidth_deg: Values) -> Values:
    """The angle from a dish's axis within which the sun's centre counts as in transit."""
    return (beamwidth_deg + 0.48) / 2


def harmful_radius_deg(f_ghz: float, beamwidth_deg: Array, bearable_k: Array) -> Array:
    """The angle from the axis within which the sun adds more than `bearable_k`; 0 if it never does."""
    widest_deg = np.minimum(_DISC_RADIUS_DEG + 3 * beamwidth_deg, 90.0)
    return bisect(lambda offset: noise_rise_k(f_ghz, beamwidth_deg, offset) <= bearable_k, 0.0, widest_deg, 20)


@lru_cache(maxsize=16)
def _ephemeris(year: int) -> tuple[Array, Array, Array]:
    """At each midnight UTC: the day from 1 January, the sun's declination, and its Greenwich hour angle in turns."""
    days = np.arange(-2, 370)
    greenwich, body, rows = ephem.Observer(), ephem.Sun(), []
    for index in days.tolist():
        greenwich.date = datetime.datetime(year, 1, 1) + datetime.timedelta(days=index)
        body.compute(greenwich.date)
        rows.append((body.g_dec, (greenwich.sidereal_time() - body.g_ra) / (2 * np.pi) % 1))
    declination, turns = np.array(rows).T
    return days, declination, days + turns


@dataclass(frozen=True)
class Passes:
    """The sun's closest approach to a dish's axis, an element a station and day, in order of station and time."""

    station: Array
    peak_unix_s: Array
    offset_deg: Array
    cosines: Array  # of the declinations of the sun and of the axis, multiplied

    def half_time_s(self, radius_deg: Values) -> Array:
        """How long before and after the peak the sun is within an angle of the axis; NaN if it stays outside."""
        gap = np.cos(np.radians(self.offset_deg)) - np.cos(np.radians(radius_deg))
        return np.arccos(np.maximum(1 - np.where(gap > 0, gap, np.nan) / self.cosines, -1)) / (2 * np.pi) * day


def passes(lat_deg: Array, lon_deg: Array, sat_lon_deg: float, year: int, radius_deg: Array) -> Passes:
    """The passes of a UTC year that come within each station's radius; NaN for a radius gives none.

    Refraction bends the rays from the sun and from the satellite alike, so it is left out.
    """
    slot = np.radians(sat_lon_deg)
    here_km = np.column_stack(earth_fixed_km(lat_deg, lon_deg))
    axis = ORBIT_RADIUS_KM * np.array([np.cos(slot), np.sin(slot), 0]) - here_km
    # Where the sun must be, seen from the centre of the Earth, to stand on the axis.
    x, y, z = (here_km + axis / np.linalg.norm(axis, axis=1, keepdims=True) * astronomical_unit / 1000).T
    aim, radius = np.arctan2(z, np.hypot(x, y)), np.broadcast_to(np.radians(radius_deg), x.shape)

    days, declination, turns = _ephemeris(year)
    # The declination moves under 0.5° a day, which rules out most days before any interpolation.
    station, index = np.nonzero(np.abs(declination - aim[:, None]) < radius[:, None] + np.radians(1.0))
    peak_day = np.interp(days[index] + 1 - np.arctan2(y, x)[station] / (2 * np.pi), turns, days)
    at_peak = np.interp(peak_day, days, declination)
    offset = np.abs(at_peak - aim[station])
    start_s, end_s = (datetime.datetime(n, 1, 1, tzinfo=datetime.UTC).timestamp() for n in (year, year + 1))
    peak_s = start_s + peak_day * day
    kept = (offset < radius[station]) & (peak_s >= start_s) & (peak_s < end_s)
    return Passes(station[kept], peak_s[kept], np.degrees(offset[kept]), (np.cos(at_peak) * np.cos(aim[station]))[kept])
