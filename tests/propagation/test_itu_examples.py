"""Every row of the ITU-R Study Group 3 validation examples that these models cover."""

import numpy as np
import pytest
from scipy.stats import norm

from linkcore import slant_path_attenuation
from linkcore.propagation import climate, depolarisation, diversity, dynamics, gas, rain, scintillation, total
from linkcore.propagation.seasons import seasons_at
from tests.propagation import log_normal

DB, QUANTITY = (0.02, "dB"), (0.1, "%")


@pytest.mark.parametrize(
    ("name", "function", "column", "what"),
    [
        ("1510-1_temperature", climate.temperature_k, "T", "temperature"),
        ("1511-2_topographic_altitude", climate.altitude_km, "hs", "altitude"),
        ("453-14_Nwet", climate.wet_refractivity, "Nwet", "wet refractivity"),
        ("837-7_rainfall_rate_R001", climate.rain_rate_mm_h, "Rp", "rain rate and probability"),
        (
            "837-7_rainfall_rate_probability",
            lambda *at: seasons_at(*at).yearly_raining_pct,
            "p",
            "rain rate and probability",
        ),
        ("839-4_rain_height", climate.isotherm_km, "h0", "rain height"),
        ("839-4_rain_height", lambda *at: rain.height_km(climate.isotherm_km(*at)), "hr", "rain height"),
    ],
)
def test_maps(example, agree, name, function, column, what):
    x = example(name)
    agree(f"ITU examples, P.{name.partition('_')[0]}: {what}", function(x["lat"], x["lon"]), x[column], *QUANTITY)


def test_p837_rain_rate(example, agree):
    x = example("837-7_rainfall_rate")
    found = seasons_at(x["lat"], x["lon"]).rate_mm_h(x["p"])
    agree("ITU examples, P.837-7: rain rate and probability", found, x["Rp"], *QUANTITY)


@pytest.mark.parametrize(
    ("name", "index", "column"),
    [("836-6_surface_water_vapour_density_annual", 0, "rho"), ("836-6_total_water_vapour_content_annual", 1, "V")],
)
def test_p836_water_vapour(example, agree, name, index, column):
    x = example(name)
    found = climate.water_vapour(x["lat"], x["lon"], x["alt"], x["p"])[index]
    agree("ITU examples, P.836-6: water vapour", found, x[column], *QUANTITY)


def test_p840_liquid(example, agree):
    x = example("840-8_columnar_content_reduced_liquid")
    agree(
        "ITU examples, P.840-8: cloud liquid",
        climate.cloud_liquid_kg_m2(x["lat"], x["lon"], x["p"]),
        x["Lred"],
        *QUANTITY,
    )


def test_p840_attenuation(example, agree):
    x = example("840-8_cloud_attenuation")
    found = total.zenith_cloud_db(x["lat"], x["lon"], x["f"], x["p"]) / np.sin(np.radians(x["el"]))
    agree("ITU examples, P.840-8: cloud attenuation", found, x["Ac"], *DB)


def test_p838_specific_attenuation(example, agree):
    x = example("838-3_rain_specific_attenuation")
    found = [*rain.coefficients(x["f"], x["el"], x["tau"]), rain.specific_db_km(x["f"], x["el"], x["tau"], x["R"])]
    agree("ITU examples, P.838-3: k, α and γ", found, [x["k"], x["alpha"], x["gamma_r"]], *QUANTITY)


def test_p676_specific_attenuation(example, agree):
    x = example("676-12_gamma")
    oxygen, water = (kernel(x["f"], x["P"], x["T"], x["rho"]) for kernel in (gas.oxygen_db_km, gas.water_db_km))
    expected = [x["gamma0"], x["gammaw"], x["gamma"]]
    agree("ITU examples, P.676-12: γ, zenith water and pressure", [oxygen, water, oxygen + water], expected, *QUANTITY)


def test_p676_zenith_water(example, agree):
    x = example("676-12_zenith_attenuation")
    found = gas.zenith_water_db(x["f"], x["V_t"], x["h"])
    agree("ITU examples, P.676-12: γ, zenith water and pressure", found, x["Aw"], *QUANTITY)


def test_p676_slant_path(example, agree):
    x = example("676-12_A_gas")
    agree("ITU examples, P.676-12: γ, zenith water and pressure", gas.standard_pressure_hpa(x["h"]), x["P"], *QUANTITY)
    zenith_db = gas.zenith_db(x["f"], x["P"], x["T"], x["rho"], x["V_t"], x["h"])
    agree("ITU examples, P.676-12: gas attenuation", zenith_db / np.sin(np.radians(x["el"])), x["A_gas"], *DB)


def test_p618_rain(example, agree):
    x = example("618-13_A_rain")
    found = slant_path_attenuation(
        x["lat"], x["lon"], x["f"], x["el"], x["p"], 1, tau_deg=x["tau"], hs_km=x["hs"], r001_mm_h=x["R001"]
    )
    agree("ITU examples, P.618-13: rain", found.rain_db, x["A_rain"], *DB)
    depth_km = rain.height_km(climate.isotherm_km(x["lat"], x["lon"])) - x["hs"]
    agree("ITU examples, P.618-13: slant length", rain.slant_length_km(depth_km, x["el"]), x["Ls"], *QUANTITY)


def test_p618_scintillation(example, agree):
    x = example("618-13_A_sci")
    sigma_db = scintillation.sigma_db(x["f"], x["el"], x["D"], x["eta"], climate.wet_refractivity(x["lat"], x["lon"]))
    agree(
        "ITU examples, P.618-13: scintillation", sigma_db * scintillation.time_factor(np.log(x["p"])), x["A_scin"], *DB
    )


def test_p618_total(example, agree):
    x = example("618-13_A_total")
    found = slant_path_attenuation(
        x["lat"], x["lon"], x["f"], x["el"], x["p"], x["D"], eta=x["eta"], tau_deg=x["tau"], hs_km=x["hs"]
    )
    expected = [x["A_gas_1"], x["A_clouds_1"], x["A_total"]]
    agree(
        "ITU examples, P.618-13: total, with its gas and cloud",
        [found.gas_db, found.cloud_db, found.total_db],
        expected,
        *DB,
    )


def test_p618_depolarisation(example, agree):
    x = example("618-13_A_xpd")
    found = depolarisation.xpd_db(x["Ap"], x["f"], x["el"], x["p"], x["tau"])
    agree("ITU examples, P.618-13: XPD", found, x["XPD"], 1e-5, "dB")


def test_p1623_shares(example, agree):
    x = example("1623-1_fade_duration_params")
    fades, year_s = dynamics.fade_durations(x["A"], x["f"], x["el"]), dynamics.hours_a_year(x["p"]) * 3600
    in_time = fades.share_of_time(x["D"])
    found = [year_s, fades.share_of_fades(x["D"]), in_time, in_time * year_s, fades.fades_a_year(x["D"], year_s)]
    agree(
        "ITU examples, P.1623-1: fade duration", found, [x[name] for name in ("T_tot", "P", "F", "T", "N")], *QUANTITY
    )


def test_p1623_number_of_fades(example, agree):
    x = example("1623-1_number_of_fades")
    found = dynamics.fade_durations(x["A"], x["f"], x["el"]).fades_a_year(x["D"], x["T_tot"])
    agree("ITU examples, P.1623-1: fade duration", found, x["N"], *QUANTITY)


def test_p618_site_diversity(example, agree):
    """By the recommendation's own steps, and as the network takes it: from each station's outage alone."""
    x = example("618-14_site_diversity")
    paths, alone_pct = [], []
    for n in "12":
        lat, lon, raining_pct = x[f"lat{n}"], x[f"lon{n}"], x[f"P0_{n}"]
        weather = x[f"hs{n}"], climate.rain_rate_mm_h(lat, lon), climate.isotherm_km(lat, lon)
        laws = (
            rain.law(lat[[row]], x["f"][row], x[f"el{n}"][row], x["tau"][row], *(own[[row]] for own in weather))
            for row in range(len(x))
        )
        fits = [log_normal.fitted(law, raining_pct[[row]]) for row, law in enumerate(laws)]
        mean, spread = np.array([(fit.mean.item(), fit.spread.item()) for fit in fits]).T
        paths += [log_normal.LogNormalFades(raining_pct, mean, spread), x[f"a{n}"]]
        alone_pct.append(raining_pct * norm.sf((np.log(x[f"a{n}"]) - mean) / spread))
    together_pct = diversity.both_lost_pct(*alone_pct, (x["P0_1"], x["P0_2"]), x["d"])
    agree("ITU examples, P.618-14: two gateways", together_pct, x["P_joint"], *QUANTITY)
    np.testing.assert_allclose(log_normal.joint_outage_pct(*paths, x["d"]), x["P_joint"], rtol=1e-3)
