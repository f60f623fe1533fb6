"""What must hold everywhere, at the edges of the models too."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from linkcore import InputError, ModelRangeWarning, slant_path_attenuation
from linkcore.propagation import climate, gas, gas_table, maps, rain
from linkcore.propagation.statistics import FadeStatistics, sky_over

LUANDA = {"lat_deg": -8.87, "lon_deg": 13.3, "f_ghz": 14.0, "el_deg": 79.0, "p_pct": 0.1, "dish_m": 1.2}
latitudes, longitudes = st.floats(-90, 90), st.floats(-180, 180)


@given(latitudes, longitudes, st.floats(3, 31), st.floats(5, 90), st.floats(0, 90))
def test_attenuation_falls_as_p_grows(lat, lon, f, el, tau):
    total_db = slant_path_attenuation(lat, lon, f, el, np.geomspace(0.01, 50, 40), 1.2, tau_deg=tau).total_db
    assert np.isfinite(total_db).all()
    assert (np.diff(total_db) <= 1e-9).all()


@pytest.mark.parametrize(
    "change",
    [
        {"el_deg": 90},
        {"lon_deg": 180},
        {"lon_deg": -180},
        {"lat_deg": 90},
        {"lat_deg": -90},
        {"lat_deg": 88.5, "lon_deg": 100},
    ],
)
def test_edges_of_the_world_are_finite(change):
    assert 0 < slant_path_attenuation(**LUANDA | change).total_db < 20


def test_the_zenith_continues_the_slant_paths():
    overhead, near = slant_path_attenuation(**LUANDA | {"el_deg": [90, 89.99999]}).total_db
    assert overhead == pytest.approx(near, abs=0.005)


def test_both_sides_of_the_date_line_agree():
    west, east = slant_path_attenuation(**LUANDA | {"lon_deg": [-180, 180]}).total_db
    assert west == pytest.approx(east, abs=1e-3)


@pytest.mark.parametrize("change", [{"hs_km": 6, "h0_km": 4}, {"r001_mm_h": 0}, {"p_pct": 5.01}])
def test_no_rain_above_it_without_it_or_beyond_5_pct(change):
    found = slant_path_attenuation(**LUANDA | change)
    assert found.rain_db == 0
    assert 0 < found.total_db < 2


def test_arguments_broadcast_and_match_single_calls():
    lat, f, p = np.array([-5.0, -15.0]), np.array([[6.0], [14.0], [30.0]]), np.array([0.01, 2.5])
    together = slant_path_attenuation(lat, 15, f, 60, p, 1.2)
    assert together.gas_db.shape == together.scintillation_db.shape == (3, 2)
    for i, j in np.ndindex(3, 2):
        alone = slant_path_attenuation(lat[j], 15, f[i, 0], 60, p[j], 1.2).total_db
        assert isinstance(alone, float)
        assert together.total_db[i, j] == pytest.approx(alone, abs=1e-5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lat_deg": [0, 91]}, "lat_deg = 91 .* from -90 to 90"),
        ({"lon_deg": np.nan}, "lon_deg = nan .* from -180 to 180"),
        ({"f_ghz": 14000}, "f_ghz = 14000 .* from 3 to 31"),
        ({"el_deg": -3}, "el_deg = -3 .* above 0 and at most 90"),
        ({"p_pct": 99.7}, "p_pct = 99.7 .* from 0.001 to 50"),
        ({"dish_m": 0}, "dish_m = 0 .* above 0"),
        ({"eta": 65}, "eta = 65 .* at most 1"),
        ({"hs_km": 1700}, "hs_km = 1700 .* from -0.5 to 9"),
        ({"r001_mm_h": -1}, "r001_mm_h = -1 .* from 0 to 300"),
        ({"h0_km": "high"}, "h0_km = 'high' is not a number"),
        ({"lat_deg": [1, 2], "f_ghz": [4, 5, 6]}, r"lat_deg \(2,\), f_ghz \(3,\)"),
    ],
)
def test_an_impossible_argument_is_named_with_its_range(change, message):
    with pytest.raises(InputError, match=message):
        slant_path_attenuation(**LUANDA | change)


def test_a_low_elevation_warns():
    with pytest.warns(ModelRangeWarning, match="under 5°"):
        assert np.isfinite(slant_path_attenuation(**LUANDA | {"el_deg": 2}).total_db)


@pytest.mark.parametrize(("el", "r001"), [(80, 20), (80, 120), (20, 120), (5, 300)])
def test_the_running_maximum_is_that_of_the_formula(el, r001):
    law, ln_p = rain.law(-5, 30, el, 0, 0, r001, 4.5), np.linspace(np.log(5), np.log(0.001), 20_000)
    assert_allclose(law.running_maximum_db(ln_p), np.maximum.accumulate(law.exceeded_db(ln_p)), rtol=1e-6)


@pytest.mark.parametrize("p", [0.01, 0.3, 1, 1.4, 2.5, 4, 5])
def test_the_solvers_read_the_same_attenuation_as_the_public_function(p):
    rng = np.random.default_rng(1)
    lat, lon, el, unset = (
        rng.uniform(-70, 70, 200),
        rng.uniform(-180, 180, 200),
        rng.uniform(10, 90, 200),
        np.array([np.nan]),
    )
    fades = FadeStatistics(sky_over(lat, lon, 20.0, unset, unset, unset), el, 45, 1.2, 0.65)
    assert_allclose(fades.at(np.log(p)).total_db, slant_path_attenuation(lat, lon, 20, el, p, 1.2).total_db, atol=0.001)


@pytest.mark.parametrize(
    ("lattice", "lat_file", "lon_file"),
    [
        (maps.RAIN_RATE, "837/v7_lat_r001", "837/v7_lon_r001"),
        (maps.ISOTHERM, "839/v4_esalat", "839/v4_esalon"),
        (maps.TOPOGRAPHY, "1511/v2_lat", "1511/v2_lon"),
        (maps.SURFACE, "1510/v1_lat", "1510/v1_lon"),
        (maps.SURFACE, "453/v13_lat_n", "453/v13_lon_n"),
        (maps.WATER, "840/v7_lat", "840/v7_lon"),
        (maps.WATER, "836/v6_lat", "836/v6_lon"),
        (maps.WATER_TOPOGRAPHY, "836/v6_topolat", "836/v6_topolon"),
    ],
)
def test_the_maps_are_on_the_regular_grids_that_we_assume(lattice, lat_file, lon_file):
    lat, lon = (np.load(maps.data_dir() / f"{name}.npz")["arr_0"] for name in (lat_file, lon_file))
    rows, columns = np.ogrid[: lat.shape[0], : lat.shape[1]]
    assert np.abs(lat - (lattice.lat0_deg + rows * lattice.dlat_deg)).max() < 1e-6
    assert np.abs(lon - (lattice.lon0_deg + columns * lattice.dlon_deg)).max() < 1e-6


@pytest.mark.parametrize("f", [3, 6.4, 14, 19.99, 20, 22.235, 31])
def test_the_gas_tables_follow_the_line_by_line_sum(f):
    rng = np.random.default_rng(4)
    lat, lon, hs = rng.uniform(-90, 90, 5000), rng.uniform(-180, 180, 5000), rng.uniform(-0.5, 9, 5000)
    temp_k, vapour = climate.temperature_k(lat, lon), climate.water_vapour(lat, lon, hs, 1)
    exact_db = gas.zenith_db(f, gas.standard_pressure_hpa(hs), temp_k, *vapour, hs)
    assert_allclose(gas_table.Air(f, hs, temp_k).zenith_db(*vapour), exact_db, rtol=0, atol=0.0002)
