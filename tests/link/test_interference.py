"""Antenna patterns, the ITU's limits and spot geometry, against published values and hand calculations."""

import numpy as np
import pytest
from pytest import approx

from linkcore.link import antenna, interference, limits, spots

F_GHZ = 29.9792458  # a wavelength of 1 cm


@pytest.mark.parametrize(
    ("dish_m", "angle_deg", "low_sidelobes", "expected_dbi"),
    [
        # 200 wavelengths at 65 %: peak 54.093, G1 36.515, main lobe to 0.419°, plateau to 0.660°.
        (2, 0, False, 54.093),
        (2, 0.4, False, 38.093),
        (2, 0.43, False, 36.515),
        (2, 0.65, False, 36.515),
        (2, 0.7, False, 35.873),
        (2, 10, False, 7),
        (2, 48, False, -10),
        (2, 180, False, -10),
        # 50 wavelengths: peak 42.052, G1 27.485, main lobe to 1.527°, plateau to 2°.
        (0.5, 1, False, 35.802),
        (0.5, 1.9, False, 27.485),
        (0.5, 10, False, 10.010),
        (0.5, 90, False, -6.990),
        (2, 10, True, 4),
        (2, 0.7, True, 35.873),
        (2, 25, True, -3.5),
        (0.6, 10, True, 4),
        (0.4, 10, True, 10.979),  # too small for the envelope
    ],
)
def test_the_reference_patterns(dish_m, angle_deg, low_sidelobes, expected_dbi):
    assert antenna.off_axis_gain_dbi(angle_deg, dish_m, F_GHZ, 0.65, low_sidelobes) == approx(expected_dbi, abs=0.001)


def test_appendix_8s_example():
    satellite_k = interference.noise_rise_k(-37, 14.5, 15.5, 200)
    station_k = interference.noise_rise_k(-57, 15.5, 14.5, 196)
    assert (satellite_k, station_k) == (approx(145, abs=0.5), approx(3.6, abs=0.05))
    assert interference.link_noise_rise_pct(satellite_k, station_k, -15, 105) == approx(7.8, abs=0.05)


def test_the_two_forms_of_the_single_entry_criterion_agree():
    assert approx(limits.NOISE_RISE_PCT, abs=0.03) == 100 * 10 ** (-limits.SINGLE_ENTRY_DB / 10)


@pytest.mark.parametrize(
    ("f_mhz", "grazing", "reference_hz"),
    [
        (3800, -152, 4e3),
        (4600, -152, 4e3),
        (7500, -152, 4e3),
        (11_000, -150, 4e3),
        (12_600, -148, 4e3),
        (18_200, -115, 1e6),
    ],
)
def test_article_21(f_mhz, grazing, reference_hz):
    limit = limits.flux_limit(f_mhz - 36, f_mhz + 36)
    assert limit.reference_hz == reference_hz
    assert limit.at_dbw_m2(np.array([0, 5, 15, 25, 90])) - grazing == approx([0, 0, 5, 10, 10])


def test_a_band_with_no_flux_limit():
    assert limits.flux_limit(11_900, 11_972) is None


def test_the_off_axis_masks():
    """S.524-9 prints 18 dBW for the flat part in Ku band, and 0 dBW beyond 48°."""
    angles_deg = np.array([2.5, 7, 9.2, 10, 48, 120])
    ku_dbw = np.array([29.05, 17.87, 17.87, 17, -0.03, -0.03])
    masks = limits.OFF_AXIS_MASKS["Ku"], limits.OFF_AXIS_MASKS["C"], limits.vsat_mask(33)
    for mask, lower_db in zip(masks, (0, 7, 6), strict=True):
        assert mask.at_dbw(angles_deg) == approx(ku_dbw - lower_db, abs=0.005)
    assert [(mask.reference_hz, mask.from_deg) for mask in masks] == [(40e3, 2.5), (4e3, 2.5), (40e3, 2)]


def test_the_largest_pointing_error():
    assert antenna.largest_error_deg(3, 1.4) == approx(0.7)  # half power is half a beamwidth off


def test_a_spots_mean_gain_over_a_disc_agrees_with_a_sum():
    x, y = np.meshgrid(*[np.linspace(-0.3, 0.3, 1201)] * 2)
    gain = 10 ** (-1.2 * (np.hypot(x + 0.9, y) / 0.5) ** 2)
    assert spots.mean_response(0.5, 0.9, 0.3) == approx(gain[np.hypot(x, y) <= 0.3].mean(), rel=0.002)


def test_a_rim_under_the_satellite_and_one_beyond_the_earth():
    """On the equator, 1° at the satellite is asin(6.6107 sin 1°) − 1° = 5.625° of longitude; the limb is 81.3°."""
    assert spots.rim_deg(0, 23, 23, 1)[1].max() == approx(28.625, abs=0.001)
    assert spots.rim_deg(0, 23, 23, 12)[1].max() == approx(23 + 81.3, abs=0.005)
