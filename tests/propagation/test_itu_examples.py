"""Every row of the ITU-R Study Group 3 validation examples that these models cover."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from linkcore import slant_path_attenuation
from linkcore.propagation import climate, dynamics, gas, rain, scintillation, total


@pytest.fixture
def example(shared):
    def read(name):
        table = pd.read_csv(shared / "reference" / "itu" / f"ITURP{name}.csv", skiprows=[1], encoding_errors="replace")
        assert len(table) >= 8
        return table.to_records(index=False).view(np.ndarray)

    return read


def assert_db(actual, expected):
    assert_allclose(actual, expected, rtol=0, atol=0.02, equal_nan=False)


def assert_quantity(actual, expected):
    # The examples print eight decimals, which is all that a zero can be held to.
    assert_allclose(actual, expected, rtol=1e-3, atol=1e-8, equal_nan=False)


@pytest.mark.parametrize(
    ("name", "function", "column"),
    [
        ("1510-1_temperature", climate.temperature_k, "T"),
        ("1511-2_topographic_altitude", climate.altitude_km, "hs"),
        ("453-14_Nwet", climate.wet_refractivity, "Nwet"),
        ("837-7_rainfall_rate_R001", climate.rain_rate_mm_h, "Rp"),
        ("839-4_rain_height", climate.isotherm_km, "h0"),
        ("839-4_rain_height", lambda lat, lon: rain.height_km(climate.isotherm_km(lat, lon)), "hr"),
    ],
)
def test_maps(example, name, function, column):
    x = example(name)
    assert_quantity(function(x["lat"], x["lon"]), x[column])


@pytest.mark.parametrize(
    ("name", "index", "column"),
    [("836-6_surface_water_vapour_density_annual", 0, "rho"), ("836-6_total_water_vapour_content_annual", 1, "V")],
)
def test_p836_water_vapour(example, name, index, column):
    x = example(name)
    assert_quantity(climate.water_vapour(x["lat"], x["lon"], x["alt"], x["p"])[index], x[column])


def test_p840_liquid(example):
    x = example("840-8_columnar_content_reduced_liquid")
    assert_quantity(climate.cloud_liquid_kg_m2(x["lat"], x["lon"], x["p"]), x["Lred"])


def test_p840_attenuation(example):
    x = example("840-8_cloud_attenuation")
    assert_db(total.zenith_cloud_db(x["lat"], x["lon"], x["f"], x["p"]) / np.sin(np.radians(x["el"])), x["Ac"])


def test_p838_specific_attenuation(example):
    x = example("838-3_rain_specific_attenuation")
    assert_quantity(rain.coefficients(x["f"], x["el"], x["tau"]), [x["k"], x["alpha"]])
    assert_quantity(rain.specific_db_km(x["f"], x["el"], x["tau"], x["R"]), x["gamma_r"])


def test_p676_specific_attenuation(example):
    x = example("676-12_gamma")
    oxygen, water = (kernel(x["f"], x["P"], x["T"], x["rho"]) for kernel in (gas.oxygen_db_km, gas.water_db_km))
    assert_quantity([oxygen, water, oxygen + water], [x["gamma0"], x["gammaw"], x["gamma"]])


def test_p676_zenith_water(example):
    x = example("676-12_zenith_attenuation")
    assert_quantity(gas.zenith_water_db(x["f"], x["V_t"], x["h"]), x["Aw"])


def test_p676_slant_path(example):
    x = example("676-12_A_gas")
    assert_quantity(gas.standard_pressure_hpa(x["h"]), x["P"])
    zenith_db = gas.zenith_db(x["f"], x["P"], x["T"], x["rho"], x["V_t"], x["h"])
    assert_db(zenith_db / np.sin(np.radians(x["el"])), x["A_gas"])


def test_p618_rain(example):
    x = example("618-13_A_rain")
    found = slant_path_attenuation(
        x["lat"], x["lon"], x["f"], x["el"], x["p"], 1, tau_deg=x["tau"], hs_km=x["hs"], r001_mm_h=x["R001"]
    )
    assert_db(found.rain_db, x["A_rain"])
    depth_km = rain.height_km(climate.isotherm_km(x["lat"], x["lon"])) - x["hs"]
    assert_quantity(rain.slant_length_km(depth_km, x["el"]), x["Ls"])


def test_p618_scintillation(example):
    x = example("618-13_A_sci")
    sigma_db = scintillation.sigma_db(x["f"], x["el"], x["D"], x["eta"], climate.wet_refractivity(x["lat"], x["lon"]))
    assert_db(sigma_db * scintillation.time_factor(np.log(x["p"])), x["A_scin"])


def test_p618_total(example):
    x = example("618-13_A_total")
    found = slant_path_attenuation(
        x["lat"], x["lon"], x["f"], x["el"], x["p"], x["D"], eta=x["eta"], tau_deg=x["tau"], hs_km=x["hs"]
    )
    assert_db([found.gas_db, found.cloud_db, found.total_db], [x["A_gas_1"], x["A_clouds_1"], x["A_total"]])


def test_p1623_shares(example):
    x = example("1623-1_fade_duration_params")
    fades = dynamics.fade_durations(x["A"], x["f"], x["el"])
    assert_quantity(dynamics.hours_a_year(x["p"]) * 3600, x["T_tot"])
    assert_quantity(fades.share_of_fades(x["D"]), x["P"])
    assert_quantity(fades.share_of_time(x["D"]), x["F"])
    assert_quantity(fades.share_of_time(x["D"]) * x["T_tot"], x["T"])
    assert_quantity(fades.fades_a_year(x["D"], x["T_tot"]), x["N"])


def test_p1623_number_of_fades(example):
    x = example("1623-1_number_of_fades")
    assert_quantity(dynamics.fade_durations(x["A"], x["f"], x["el"]).fades_a_year(x["D"], x["T_tot"]), x["N"])
