"""A few published values a model, so that a checkout without the ITU's example files still checks the physics."""

import pytest
from pytest import approx

from linkcore import look_angles, slant_path_attenuation
from linkcore.propagation import climate, dynamics, gas, rain


def test_itu_sg3_london_total_attenuation():
    found = slant_path_attenuation(51.5, -0.14, 14.25, 31.07699124, 1, 1, tau_deg=0)
    assert (found.gas_db, found.cloud_db, found.rain_db) == approx((0.226874, 0.455170, 0.495316), abs=1e-4)
    assert (found.scintillation_db, found.total_db) == approx((0.261932, 1.212791), abs=1e-4)


def test_itu_sg3_kuala_lumpur_climate():
    assert climate.altitude_km(3.133, 101.7) == approx(0.05125146, rel=1e-3)
    assert climate.rain_rate_mm_h(3.133, 101.7) == approx(99.1481136, rel=1e-3)
    assert climate.isotherm_km(3.133, 101.7) == approx(4.5979744, rel=1e-3)
    assert climate.wet_refractivity(3.133, 101.7) == approx(128.1408003, rel=1e-3)
    assert climate.water_vapour(3.133, 101.7, 0.05125146, 0.15) == approx([24.19572903, 65.35064493], rel=1e-3)


def test_itu_sg3_specific_attenuations():
    air = (20, 1013.25, 288.15, 7.5)
    assert (gas.oxygen_db_km(*air), gas.water_db_km(*air)) == approx((0.01188355, 0.097047305), rel=1e-3)
    assert rain.specific_db_km(14.25, 31.07699124, 0, 26.48052) == approx(1.58130839, rel=1e-3)


def test_itu_sg3_fade_duration():
    fades = dynamics.fade_durations(12.51, 30, 20.33)
    found = fades.share_of_fades(30), fades.share_of_time(30), fades.fades_a_year(30, 315576)
    assert found == approx((0.183841589, 0.923603873, 810.1909872), rel=1e-3)


@pytest.mark.parametrize(("year_pct", "month_pct"), [(1, 2.85), (0.01, 0.05186), (10, 24.7), (1e-6, 1.2e-5)])
def test_p841_worst_month(year_pct, month_pct):
    assert dynamics.worst_month_pct(year_pct) == approx(month_pct, rel=1e-3)


# The design study's seven rain paths to 14.5°E. The rain at 0.01 % is recomputed, with step 7 of P.618.
# lat, lon, range, elevation, f, τ, R0.01, h0, hs, printed rain, recomputed rain, D0, Dt, D2
STUDY_PATHS = [
    (-8.51, 13.11, 35869, 79.91, 14.21, 0, 63.92, 3.3, 0.04727, 12.93, 12.61, 209.97, 8.72, 21.35),
    (-12.42, 13.24, 35961, 75.33, 14.04, 90, 51.82, 3.2, 0.31056, 9.81, 9.71, 235.43, 9.37, 23.07),
    (-9.41, 20.37, 35925, 76.98, 14.125, 90, 129.66, 3.33, 1.0543, 18.97, 15.94, 182, 7.82, 19.37),
    (-6.19, 12.32, 35835, 82.28, 14.21, 90, 108.03, 3.35, 0.137, 19.56, 17.95, 176.6, 7.66, 18.89),
    (-14.44, 17.4, 36031, 72.71, 14.04, 90, 110.84, 3.15, 1.35, 13.91, 12.2, 210.23, 8.66, 21.45),
    (-12.23, 17.1, 35963, 75.31, 14.04, 0, 132.14, 3.25, 1.645, 14.83, 13.04, 200.41, 8.34, 20.67),
    (-15.12, 12.13, 36051, 72.03, 14.21, 0, 39.75, 3.1, 0.0075, 8.48, 8.66, 258.1, 10.25, 24.89),
]


@pytest.mark.parametrize("path", STUDY_PATHS)
def test_the_studys_rain_paths(agree, path):
    lat, lon, range_km, el, f, tau, r001, h0, hs, printed_db, rain_db, *durations_s = path
    look = look_angles(lat, lon, 14.5)
    agree("The study: range (it takes a spherical Earth)", look.range_km, range_km, 15, "km")
    agree("The study: elevation", look.elevation_deg, el, 0.07, "degrees")
    found = slant_path_attenuation(lat, lon, f, el, 0.01, 1, tau_deg=tau, hs_km=hs, r001_mm_h=r001, h0_km=h0)
    agree("The study: rain at 0.01 %, recomputed", found.rain_db, rain_db, 0.02, "dB")
    fades = dynamics.fade_durations(printed_db, f, el)
    agree("The study: fade durations", [fades.d0_s, fades.dt_s, fades.d2_s], durations_s, 1, "%")
