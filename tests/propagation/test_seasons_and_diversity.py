import numpy as np
import pytest
from scipy.stats import norm

from linkcore.geo.distance import distance_km
from linkcore.propagation import climate, diversity, maps, rain, seasons
from linkcore.propagation.seasons import MONTH_DAYS, seasons_at
from tests.propagation import log_normal


def test_london_as_in_the_itu_validation_examples():
    london = seasons_at(51.5, -0.14)
    assert london.yearly_raining_pct == pytest.approx(5.36150960, rel=1e-3)
    assert london.rate_mm_h(0.1) == pytest.approx(8.9924712, rel=1e-3)


def test_the_rainfall_grid_is_regular():
    lat, lon = (np.load(maps.data_dir() / "837" / f"v7_{axis}_mt.npz")["arr_0"] for axis in ("lat", "lon"))
    np.testing.assert_allclose(seasons._RAINFALL.position(lat, lon), np.indices(lat.shape), atol=1e-9)


def test_it_never_rains_for_more_than_70_pct_of_a_month():
    lat, lon = np.meshgrid(np.arange(55.0, 63, 0.25), np.arange(-150.0, -128, 0.25))  # the Gulf of Alaska
    found = seasons_at(lat, lon)
    assert found.raining_pct.max() == pytest.approx(70)
    np.testing.assert_allclose(found.raining_pct / 100 * 24 * MONTH_DAYS * found.mean_rate_mm_h, found.rainfall_mm)


def test_shares_follow_the_rain_even_when_the_outage_outlasts_it():
    luanda = seasons_at(-8.84, 13.23)
    np.testing.assert_allclose(
        luanda.shares(4.0), luanda.raining_pct * MONTH_DAYS / (luanda.raining_pct @ MONTH_DAYS), atol=1e-9
    )
    dry = seasons.Seasons(np.zeros(12), np.zeros(12), np.ones(12))
    np.testing.assert_allclose(dry.shares(0.1), MONTH_DAYS / 365.25)


def test_the_bivariate_tail_has_its_closed_forms():
    assert diversity.both_exceed(0.0, 0.0, 0.5) == pytest.approx(1 / 3)
    assert diversity.both_exceed(1.0, 4.0, 0.0) == pytest.approx(norm.sf(1) * norm.sf(4))
    assert diversity.both_exceed(3.0, 3.0, 1.0) == pytest.approx(norm.sf(3))
    assert diversity.both_exceed(2.0, 3.5, 1.0) == pytest.approx(norm.sf(3.5))


def path(lat, lon, f_ghz, el_deg):
    lat, lon = np.array([lat]), np.array([lon])
    weather = climate.altitude_km(lat, lon), climate.rain_rate_mm_h(lat, lon), climate.isotherm_km(lat, lon)
    return log_normal.fitted(rain.law(lat, f_ghz, el_deg, 45, *weather), seasons_at(lat, lon).yearly_raining_pct)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("first", "second", "f_ghz", "el_deg"),
    [
        ((-8.87, 13.30, 6.0), (-8.87, 13.39, 6.0), 14.2, 79.0),
        ((-8.87, 13.30, 15.0), (-9.30, 14.93, 9.0), 29.5, 74.0),
        ((-9.66, 20.40, 4.0), (-9.90, 20.40, 7.0), 11.5, 76.0),
        ((25.768, -80.205, 9.0), (25.463, -80.486, 3.0), 14.5, 52.4),
    ],
)
def test_diversity_agrees_with_itur(first, second, f_ghz, el_deg):
    from itur.models.itu618 import site_diversity_rain_outage_probability

    expected = site_diversity_rain_outage_probability(*first, el_deg, *second, el_deg, f_ghz).value
    one, other = path(*first[:2], f_ghz, el_deg), path(*second[:2], f_ghz, el_deg)
    found = log_normal.joint_outage_pct(one, first[2], other, second[2], distance_km(*first[:2], *second[:2]))
    assert found.item() == pytest.approx(expected, rel=1e-3)
