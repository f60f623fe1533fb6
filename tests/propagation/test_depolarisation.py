"""Rain depolarisation against the ITU's examples, and the properties that the solvers rely on."""

import numpy as np
import pytest
from itur.models.itu618 import rain_cross_polarization_discrimination
from pytest import approx

from linkcore.propagation.depolarisation import DepolarisingFades, xpd_db
from linkcore.propagation.statistics import LN_LEAST, LN_MOST, sky_over


def test_two_of_the_itus_examples():
    """ITU-R Study Group 3 validation examples for P.618-13."""
    assert xpd_db(6.79807227, 14.25, 31.07699124, 0.01, 0) == approx(32.88758591, abs=1e-5)
    assert xpd_db(22.22622902, 29, 48.24117054, 0.1, 90) == approx(30.44277019, abs=1e-5)


@pytest.mark.parametrize("f_ghz", [4.13, 6.355, 8.4, 11, 20, 37, 45])
def test_every_frequency_range_agrees_with_itur(f_ghz):
    expected = rain_cross_polarization_discrimination(3.0, f_ghz, 50, 0.01, 30).value
    assert xpd_db(3.0, f_ghz, 50, 0.01, 30) == approx(expected, abs=1e-6)


@pytest.mark.parametrize("f_ghz", [3.6, 6.4, 11.0, 14.2, 20.0, 30.0])
def test_the_leak_never_grows_as_the_weather_gets_commoner(f_ghz):
    rng, unset = np.random.default_rng(5), np.array([np.nan])
    lat, lon, el, tau = rng.uniform([-60, -180, 5, 0], [60, 180, 90, 90], (500, 4)).T
    fades = DepolarisingFades(sky_over(lat, lon, f_ghz, unset, unset, unset), el, tau, 1.2, 0.65)
    leak = 10 ** (-fades.at(np.linspace(LN_LEAST, LN_MOST, 300)[:, None]).xpd_db / 10)
    assert np.diff(leak, axis=0).max() < 1e-8  # a millionth of the noise at a C/N of 20 dB


def test_the_elevation_is_held_at_60_degrees_and_no_rain_is_no_leak():
    unset, lat, lon = np.array([np.nan]), np.array([-9.0, -9.0]), np.array([16.0, 16.0])
    sky = sky_over(lat, lon, 14.0, unset, np.array([60.0, 0.0]), unset)
    weather = DepolarisingFades(sky, np.array([85.0]), 20, 1.2, 0.65).at(np.log(0.1))
    assert weather.xpd_db[0] == approx(
        rain_cross_polarization_discrimination(weather.rain_db[0], 14, 60, 0.1, 20).value
    )
    assert weather.xpd_db[1] > 200
