"""Neighbours, limits and spots in a scenario."""

from math import log10, pi

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from linkcore import ScenarioError, evaluate, load_scenario
from linkcore.geo.distance import covers
from linkcore.network.beams import illumination, zone_outlines
from linkcore.network.links import link_at_sites
from linkcore.network.service_map import service_map
from linkcore.network.tables import site_table
from linkcore.scenario.base import outline
from linkcore.scenario.editing import edited
from linkcore.studies.interference import sources as interference
from linkcore.studies.interference.limits import limits_table, needed_ci_db, noise_rise_pct

ANGOSAT, SPOTS = load_scenario(), load_scenario("angosat-2")
EUTELSAT = "neighbours.eutelsat-16a"
CROWDED = edited(ANGOSAT, {f"{EUTELSAT}.co_frequency": True})
ON_S1A = {"name": "N", "lon_deg": 17.5, "downlink_low_mhz": 10_900.0, "downlink_high_mhz": 11_100.0}


def huambo(changes, service="vsat-forward"):
    return link_at_sites(edited(ANGOSAT, changes), service, ["huambo"]).budget


def checks(scenario, service):
    return limits_table(scenario, [service]).set_index("limit_check")


@pytest.mark.parametrize("service", ANGOSAT.services)
def test_eutelsat_matters_only_in_ku_band_and_only_as_a_what_if(service):
    alone, default, crowded = (
        link_at_sites(s, service).margin_db for s in (edited(ANGOSAT, {EUTELSAT: None}), ANGOSAT, CROWDED)
    )
    assert_array_equal(default, alone)
    in_c_band = ANGOSAT.transponders[ANGOSAT.services[service].transponder].downlink_beam == "C"
    assert (crowded == alone).all() if in_c_band else (crowded < alone - 0.05).all()


def test_densities_overlaps_and_neighbours_add_as_powers():
    whole = huambo({"neighbours.n": ON_S1A})
    equal_db, ours_dbw_hz = whole.adjacent_downlink_db.item(), 49.2 - 1 - 10 * log10(60e6)
    assert whole.adjacent_uplink_db == np.inf
    for changes, better_db in [
        ({"neighbours.n": ON_S1A | {"downlink_density_dbw_hz": ours_dbw_hz - 5}}, 5),
        ({"neighbours.n": ON_S1A | {"downlink_low_mhz": 11_020.0}}, 10),  # 6 MHz of a 60 MBd carrier
        ({"neighbours.n": ON_S1A, "neighbours.m": ON_S1A}, -3.0103),
        ({"neighbours.n": ON_S1A | {"lon_deg": -160.0}}, np.inf),
    ]:
        assert huambo(changes).adjacent_downlink_db.item() == approx(equal_db + better_db, abs=1e-4)


def test_a_neighbours_own_uplink_by_hand():
    """Its 3 m dish, 3° along the orbit: 3.52° from Huambo, less our 0.2° of pointing error."""
    theirs = {"uplink_low_mhz": 14_000.0, "uplink_high_mhz": 14_500.0, "uplink_density_dbw_hz": -50.0, "dish_m": 3.0}
    wanted_db = 6.0206 - 0.5 - 60 + 43.119 - 0.313
    for low_sidelobes, envelope_db in ((False, 32), (True, 29)):
        budget = huambo({"neighbours.n": ON_S1A | theirs, "conditions.low_sidelobes": low_sidelobes}, "vsat-return")
        assert budget.adjacent_uplink_db.item() == approx(wanted_db + 50 - envelope_db + 25 * log10(3.32), abs=0.03)


def test_the_curves_pass_through_the_budget():
    link = link_at_sites(CROWDED, "vsat-forward", ["huambo"])
    by_dish, by_spacing = interference.ci_by_dish(link), interference.ci_by_spacing(link)
    row = interference.adjacent_table(interference.overlap_to_study(ANGOSAT, "vsat-forward")).loc["huambo"]
    assert np.interp(1.2, by_dish["dish_m"], by_dish["adjacent_db"]) == approx(row["adjacent_db"], abs=0.02)
    assert np.interp(1.5, by_spacing["orbital_spacing_deg"], by_spacing["adjacent_db"]) == approx(
        row["adjacent_db"], abs=0.02
    )
    assert row["margin_beside_db"] == approx(link.margin_db.item())
    assert row["margin_alone_db"] == approx(link_at_sites(ANGOSAT, "vsat-forward", ["huambo"]).margin_db.item())


def test_a_study_says_what_it_supposed():
    cases = [(CROWDED, "dth-tv"), (ANGOSAT, "dth-tv"), (ANGOSAT, "c-trunk")]
    assert [interference.overlap_to_study(*case).what_if for case in cases] == ["", "co_frequency", "imagined"]


def test_flux_density_by_hand():
    """Television at the beam's 49.49 dBW, less 1 dB, from the 35,790 km of the point nearest the satellite."""
    row = checks(ANGOSAT, "dth-tv").loc["flux"]
    flux = 49.49 - 1 - 10 * log10(13.3e6 / 4e3) - 10 * log10(4 * pi * 35_790e3**2)
    assert (row["limit_value"], row["limit_allowed"], row["limit_headroom_db"]) == approx(
        (flux, -140, -140 - flux), abs=0.01
    )
    narrow = checks(edited(ANGOSAT, {"services.dth-tv.symbol_rate_mbd": 1.33}), "dth-tv").loc["flux"]
    assert (narrow["limit_verdict"], narrow["limit_headroom_db"]) == ("fail", approx(-150 - flux, abs=0.01))


def test_flux_in_c_band_is_tightest_where_the_satellite_is_lowest():
    row = checks(ANGOSAT, "c-trunk").loc["flux"]
    assert (row["limit_place"], row["limit_angle_deg"]) == ("Edge of C-A", approx(9.7, abs=0.2))  # 71.6°N


def test_off_axis_density_by_hand():
    """4 W less 0.5 dB over 1 MBd, into 56.54 wavelengths, whose sidelobes are 52 − 10 log x − 25 log a."""
    sidelobes_dbw = 6.0206 - 0.5 - 10 * log10(1e6 / 40e3) + 52 - 10 * log10(56.54)
    for changes, base_dbw, basis in [
        ({}, 33, "S.728-1"),
        ({"limits.vsat_off_axis_dbw": 25.0}, 25, "S.728-1"),
        ({"limits.vsat_dish_m": 1.0}, 39, "S.524-9"),
    ]:
        row = checks(edited(ANGOSAT, changes), "vsat-return").loc["off_axis"]
        assert (row["limit_headroom_db"], row["limit_basis"]) == (approx(base_dbw - sidelobes_dbw, abs=0.005), basis)
        assert row["limit_verdict"] == ("fail" if base_dbw == 25 else "pass")


@pytest.mark.parametrize(("service", "leg"), [("vsat-forward", "downlink"), ("vsat-return", "uplink")])
def test_noise_rise_is_the_single_entry_ratio_in_free_space(service, leg):
    """They are worked out apart. On one leg, ΔT/T = (C/N) / (C/I), but for the gas and polarisation loss."""
    ends = {"uplink_low_mhz": 14_000.0, "uplink_high_mhz": 14_200.0, "downlink_high_mhz": 10_901.0}
    budget = huambo({"neighbours.n": ON_S1A | (ends if leg == "uplink" else {})}, service)
    over_db = getattr(budget, f"adjacent_{leg}_db") - (needed_ci_db(budget) - 12.2)
    left_out_db = getattr(budget, leg).fades.clear_db + 0.07
    assert noise_rise_pct(budget, *budget.intrusions["n"]) == approx(100 * 10 ** ((left_out_db - over_db) / 10))


def test_a_co_frequency_neighbour_fails_small_dishes_on_both_criteria():
    verdicts = checks(CROWDED, "dth-tv")["limit_verdict"].tolist()
    assert verdicts == ["pass", "pass", "fail", "fail"]
    distant = edited(CROWDED, {f"{EUTELSAT}.lon_deg": 40.0})
    assert set(checks(distant, "dth-tv")["limit_verdict"]) == {"pass"}


def test_checks_that_cannot_be_made_say_why():
    assert checks(SPOTS, "vsat-forward")["limit_verdict"].tolist() == ["pass", "no_limit", "no_overlap", "no_overlap"]
    assert set(limits_table(edited(ANGOSAT, {"satellite.lon_deg": -150.0}))["limit_verdict"]) == {"no_link"}


def test_a_spots_outline_is_where_its_level_says():
    lone = edited(SPOTS, {"spots": {"one": SPOTS.spots["Ku-11"]}})
    beam, wkt = zone_outlines(lone)["one"]
    lon, lat = np.array(outline(wkt).exterior.coords).T
    assert_allclose(illumination(lone, beam, "eirp_dbw", lat, lon).level_db, 55 - 4.3, atol=0.001)
    spot = lone.spots["one"]
    # The outline is 0.63° off axis, about 3.7° of latitude to the north. The edge adds 1.1°.
    lat, lon = spot.lat_deg + np.array([0, 4.3, 6]), np.full(3, spot.lon_deg)
    found = illumination(lone, beam, "gt_dbk", lat, lon)
    assert (found.status.tolist(), found.spot.tolist()) == (["inside", "edge", "outside"], ["one", "one", ""])
    assert covers(outline(wkt), lat, lon).tolist() == [True, False, False]
    assert found.level_db[0] == approx(12)


def test_only_spots_of_one_colour_interfere():
    """Two 1° spots, centred 1° apart as the satellite sees them: 12 dB at a centre."""
    first = {"beam": "Ku", "lat_deg": 0.0, "lon_deg": 23.0, "beamwidth_deg": 1.0, "eirp_dbw": 50.0, "gt_dbk": 5.0}

    def ratio_db(quantity, **second):
        pair = edited(SPOTS, {"spots": {"a": first, "b": first | {"lon_deg": 28.625} | second}})
        return illumination(pair, "Ku", quantity, np.array([0.0]), np.array([23.0])).co_channel_db.item()

    assert ratio_db("eirp_dbw") == approx(12, abs=0.002)
    assert ratio_db("gt_dbk", beamwidth_deg=0.05) == approx(12, abs=0.02)  # its stations are all near its centre
    assert ratio_db("eirp_dbw", channel=2) == ratio_db("gt_dbk", cross_polarised=True) == np.inf


def test_spots_across_the_date_line_and_out_of_sight():
    pacific = edited(SPOTS, {"satellite.lon_deg": 179.0, "spots.Ku-01.lon_deg": -179.5})
    assert list(zone_outlines(pacific)) == ["C-A", "Ku-01"]
    found = illumination(pacific, "Ku", "eirp_dbw", np.full(3, -3.6), np.array([179.5, -179.0, 0]))
    assert found.status.tolist() == ["inside", "inside", "outside"]
    assert evaluate(pacific, "vsat-forward", -12, 17).reason == "below_horizon"


@pytest.mark.parametrize("service", SPOTS.services)
def test_angosat_2_is_sound(service):
    sites, field = site_table(SPOTS, service), service_map(SPOTS, service)
    assert (sites["margin_db"] > 0).all()
    assert field.cells.served.all()
    assert field.meeting_pct > 99


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spots.C-A": SPOTS.spots["Ku-01"]}, "both a zone and a spot"),
        ({"spots.Ku-01.eirp_dbw": None, "spots.Ku-01.gt_dbk": None}, "needs an EIRP"),
        ({"spots.Ku-01.beam": "Kx"}, r"not in \[beams\]"),
        ({"neighbours.n": ON_S1A | {"downlink_low_mhz": 12_000.0}}, "must end above its start"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ScenarioError, match=message):
        edited(SPOTS, changes)
