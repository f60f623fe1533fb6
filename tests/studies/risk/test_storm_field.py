"""G through time and between places, against the formulas of P.1853-2 worked by hand."""

import numpy as np
import pytest

from linkcore.geo.distance import WGS84
from linkcore.studies.risk.storm_field import WAVES, Field, series

# With ρ = 0.76296 and 0.98482 at 5 minutes, the filters' covariance is 0.64645 × 0.17358 / (1 − 0.75138) = 0.45133.
# G's variance is 0.27115 + 0.72959, of which the first part decays as the fast filter and the second as the slow.
AUTOCORRELATION = {1: 0.9247, 12: 0.6173, 72: 0.2423}  # after 5 minutes, 1 hour and 6 hours
APART_KM = np.array([0, 10, 50, 300, 1000])
CORRELATION = [1, 0.8322, 0.5028, 0.2818, 0.1175]  # 0.59 exp(−d / 31) + 0.41 exp(−d / 800)


def along(bearing_deg, lat_deg=-9.0, lon_deg=13.0):
    ones = np.ones(len(APART_KM))
    lon, lat, _back = WGS84.fwd(lon_deg * ones, lat_deg * ones, bearing_deg * ones, APART_KM * 1000.0)
    return lat, lon


def test_a_long_run_has_unit_variance_and_the_filters_memory():
    g = series(np.random.default_rng(1), 4_000_000, 1)[:, 0].astype(float)
    assert g.var() == pytest.approx(1, abs=0.015)
    for lag, expected in AUTOCORRELATION.items():
        assert np.corrcoef(g[:-lag], g[lag:])[0, 1] == pytest.approx(expected, abs=0.01)


def test_a_run_needs_no_warming_up():
    g = series(np.random.default_rng(2), 13, 200_000)
    assert g.var(axis=1) == pytest.approx(1, abs=0.015)
    assert np.corrcoef(g[0], g[12])[0, 1] == pytest.approx(AUTOCORRELATION[12], abs=0.01)


@pytest.mark.parametrize("origin", [(-9, 13), (60, 179.5)])
def test_the_waves_give_the_correlation_between_places_in_every_direction(origin):
    one_wave_a_step = Field(np.eye(2 * WAVES, dtype=np.float32) / np.float32(np.sqrt(WAVES)))
    for bearing_deg in (0, 50, 90, 140):
        weights = one_wave_a_step.at(*along(bearing_deg, *origin))
        assert weights[:, 0] @ weights == pytest.approx(CORRELATION, abs=0.03)


def test_drawn_weather_has_the_variance_and_both_correlations():
    rng = np.random.default_rng(3)
    lines = [along(*start) for start in rng.uniform([0, -60, -180], [360, 60, 180], (200, 3))]
    lat_deg, lon_deg = np.concatenate(lines, axis=1)
    g = np.array([Field.drawn(rng, 13).at(lat_deg, lon_deg) for _draw in range(60)]).reshape(60, 13, 200, 5)
    assert (g**2).mean() == pytest.approx(1, abs=0.03)
    assert (g * g[..., :1]).mean(axis=(0, 1, 2)) == pytest.approx(CORRELATION, abs=0.04)
    assert (g[:, 0] * g[:, 12]).mean() == pytest.approx(AUTOCORRELATION[12], abs=0.03)


def test_a_storm_at_one_place_raises_the_others_by_their_correlation():
    lat_deg, lon_deg = along(70)
    calm = Field(np.zeros((1, 2 * WAVES), np.float32))
    stormy = calm.given(lat_deg[:1], lon_deg[:1], np.array([[3.0]]))
    assert stormy.at(lat_deg, lon_deg)[0] / 3 == pytest.approx(CORRELATION, abs=0.03)


@pytest.mark.parametrize(("places", "known"), [([0, 1], [3.0, 1.0]), ([0, 0], [3.0, 3.0])])
def test_the_weather_keeps_what_is_given_at_two_places_even_if_they_are_one(places, known):
    lat_deg, lon_deg = (degrees[places] for degrees in along(70))
    field = Field.drawn(np.random.default_rng(4), 1).given(lat_deg, lon_deg, np.array([known]))
    assert field.at(lat_deg, lon_deg)[0] == pytest.approx(known, abs=1e-3)
