import numpy as np
import pyproj
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from linkcore import InputError, look_angles
from linkcore.link.geometry import tilt_deg


def test_published_spherical_figures():
    volgograd = look_angles(48.8, 44.467, 108)
    assert (volgograd.azimuth_deg, volgograd.elevation_deg) == approx((110.54, 8.47), abs=0.05)
    assert look_angles(-8.84, 13.23, 23).azimuth_deg == approx(48.25, abs=0.05)


@pytest.mark.parametrize(
    ("lat", "lon", "sat_lon"),
    [
        (40, 0, 20),
        (40, 40, 20),
        (-40, 0, 20),
        (-40, 40, 20),
        (-17, 178, -177),
        (20, -170, 170),
        (0, 10, 30),
        (60, 120, 14.5),
    ],
)
def test_every_quadrant_and_the_date_line_against_proj(lat, lon, sat_lon):
    local = pyproj.Transformer.from_pipeline(f"+proj=topocentric +ellps=WGS84 +lat_0={lat} +lon_0={lon}")
    east, north, up = local.transform(
        *(42164170 * np.array([np.cos(np.radians(sat_lon)), np.sin(np.radians(sat_lon)), 0]))
    )
    look = look_angles(lat, lon, sat_lon)
    assert look.azimuth_deg == approx(np.degrees(np.arctan2(east, north)) % 360, abs=1e-6)
    assert look.elevation_deg == approx(np.degrees(np.arctan2(up, np.hypot(east, north))), abs=1e-6)
    assert look.range_km == approx(np.linalg.norm([east, north, up]) / 1000, abs=1e-3)


def test_under_the_satellite():
    look = look_angles(0, 14.5, 14.5)
    assert (look.azimuth_deg, look.elevation_deg, look.skew_deg) == (0, 90, 0)
    assert look.range_km == approx(42164.17 - 6378.137)
    assert look.delay_ms == approx(119.37, abs=0.01)


@pytest.mark.parametrize(("lat", "lon"), [(42, 30), (42, 0), (-9, 30), (-9, 0)])
def test_skew_is_clockwise_as_seen_from_behind_the_dish(lat, lon):
    """The satellite's vertical is the Earth's axis. Measure its lean from the local vertical, toward the right."""
    look = look_angles(lat, lon, 14.5)
    az, el = np.radians([look.azimuth_deg, look.elevation_deg])
    axis = np.array([0, np.cos(np.radians(lat)), np.sin(np.radians(lat))])  # east, north, up
    right, up = [np.cos(az), -np.sin(az), 0], [-np.sin(el) * np.sin(az), -np.sin(el) * np.cos(az), np.cos(el)]
    assert look.skew_deg == approx(np.degrees(np.arctan((axis @ right) / (axis @ up))), abs=0.3)


def test_skew_and_tilt_by_hand():
    assert look_angles(45, 44.5, 14.5).skew_deg == approx(26.565, abs=0.001)  # atan(sin 30° / tan 45°)
    assert abs(look_angles(0, 30, 14.5).skew_deg) == 90
    assert_allclose([tilt_deg(pol, np.array(-20.0)) for pol in ("H", "V", "RHCP")], [20, 70, 45])


def test_arrays_broadcast_and_errors_name_the_range():
    assert look_angles([[0], [10]], [1, 2, 3], 14.5).range_km.shape == (2, 3)
    with pytest.raises(InputError, match=r"sat_lon_deg = 400 .* from -180 to 180"):
        look_angles(0, 0, 400)
