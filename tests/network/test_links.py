"""Properties of margin and availability, and the ways in which there is no link."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

from linkcore import InputError, evaluate, load_scenario, slant_path_attenuation
from linkcore.network.cautions import cautions
from linkcore.network.links import link_at_sites
from linkcore.scenario.editing import edited
from tests.network.points import link_at_points

ANGOSAT = load_scenario()
CROWDED = edited(ANGOSAT, {"neighbours.eutelsat-16a.co_frequency": True})
SPOTS = load_scenario("angosat-2")
services = st.sampled_from(list(ANGOSAT.services))
RNG = np.random.default_rng(7)
LAT, LON = RNG.uniform(-17, -7, 300), RNG.uniform(14, 21, 300)


@settings(max_examples=40)
@given(services, st.floats(0.05, 2000), st.floats(1, 5), st.floats(95, 99.99))
def test_more_power_never_lowers_the_margin(service, power_w, factor, target):
    def margin_db(watts):
        changes = {
            f"terminals.{ANGOSAT.services[service].sender}.power_w": watts,
            f"services.{service}.target_pct": target,
        }
        return evaluate(edited(ANGOSAT, changes), service, LAT, LON).margin_db

    assert (margin_db(power_w * factor) >= margin_db(power_w) - 1e-4).all()  # the solver's resolution


@settings(max_examples=60)
@given(
    st.sampled_from([(s, key) for s in (ANGOSAT, CROWDED, SPOTS) for key in s.services]),
    st.floats(0.3, 9),
    st.floats(95, 99.99),
)
def test_the_margin_is_not_negative_exactly_when_the_target_is_met(case, dish_m, target):
    scenario, service = case
    changes = {
        f"terminals.{scenario.services[service].terminal}.dish_m": dish_m,
        f"services.{service}.target_pct": target,
    }
    found = evaluate(edited(scenario, changes), service, LAT, LON)
    assert np.isfinite(found.margin_db).all()
    assert ((found.margin_db >= 0) == (found.availability_pct >= target)).all()


@pytest.mark.parametrize("service", ["vsat-forward", "vsat-return", "ku-trunk"])
def test_a_links_own_availability_as_its_target_leaves_no_margin(service):
    target = evaluate(ANGOSAT, service, -7, 15).availability_pct
    found = evaluate(edited(ANGOSAT, {f"services.{service}.target_pct": target}), service, -7, 15)
    assert found.margin_db == approx(0, abs=1e-4)
    assert (found.margin_db >= 0) == (found.availability_pct >= target)


@pytest.mark.parametrize(
    ("changes", "lat", "lon", "reason"),
    [
        ({}, 35, 139, "below_horizon"),
        ({}, 90, 0, "below_horizon"),
        ({}, 0, 180, "below_horizon"),
        ({}, 48.9, 2.3, "outside_zones"),
        ({"satellite.lon_deg": 100}, -20, 33, "fixed_end_below_horizon"),
        ({"sites.luanda.lon_deg": 0}, -12, 17, "fixed_end_outside_zones"),
    ],
)
def test_no_link_is_no_number(changes, lat, lon, reason):
    found = evaluate(edited(ANGOSAT, changes), "vsat-forward", lat, lon)
    assert (found.coverage, found.reason, found.limiting_leg) == ("outside", reason, "")
    assert np.isnan([found.margin_db, found.availability_pct, found.elevation_deg]).all()


def test_the_zenith_and_the_date_line_give_finite_results():
    assert np.isfinite(evaluate(ANGOSAT, "c-trunk", 0, 14.5).margin_db)
    pacific = (
        "MULTIPOLYGON (((170 -25, 180 -25, 180 -10, 170 -10, 170 -25)), "
        "((-180 -25, -170 -25, -170 -10, -180 -10, -180 -25)))"
    )
    changes = {
        "satellite.lon_deg": 180,
        "zones.Ku-AA.outline_wkt": pacific,
        "sites.luanda.lat_deg": -18,
        "sites.luanda.lon_deg": 178,
    }
    found = evaluate(edited(ANGOSAT, changes), "vsat-forward", -17, [-180, 180])
    assert found.coverage.tolist() == ["inside", "inside"]
    assert found.margin_db[0] == approx(found.margin_db[1], abs=1e-3)


def test_the_ends_of_the_availability_scale():
    def available_pct(service, changes):
        return evaluate(edited(ANGOSAT, changes), service, -9, 16).availability_pct

    assert available_pct("c-trunk", {}) == 99.998
    assert available_pct("vsat-forward", {"terminals.vsat.dish_m": 0.3}) == 0
    clear_db = link_at_points(ANGOSAT, "vsat-forward", -9, 16).budget.clear_cni_db.item()
    assert 0 < available_pct("vsat-forward", {"services.vsat-forward.allowance_db": clear_db - 6.62 - 0.1}) < 95


def test_the_limiting_leg_is_the_vsats_own():
    assert [evaluate(ANGOSAT, key, -7, 15).limiting_leg for key in ("vsat-forward", "vsat-return")] == [
        "downlink",
        "uplink",
    ]


def test_ends_within_50_km_share_their_rain():
    link = link_at_points(ANGOSAT, "vsat-forward", [-8.8666 - 0.44, -8.8666 - 0.46], 13.2962)  # 48.7 and 50.9 km
    assert cautions(link)["shared_rain"].tolist() == [True, False]


def test_overrides_and_the_studys_rain():
    def climate(changes, site):
        sky = link_at_sites(edited(ANGOSAT, changes), "vsat-return", [site]).terminal_leg.fades.sky
        return sky.r001_mm_h.item(), sky.h0_km.item()

    study = {"conditions.rain_source": "study"}
    assert climate(study, "saurimo") == (129.66, 3.33)
    assert climate(study | {"sites.saurimo.province": "LUNDA-SUL"}, "saurimo") == (129.66, 3.33)
    assert climate(study, "uige") == climate({}, "uige")
    assert climate(study | {"sites.saurimo.rain_zone": "K"}, "saurimo") == (42, 3.33)
    assert climate({"sites.uige.r001_mm_h": 10, "sites.uige.h0_km": 2}, "uige") == (10, 2)
    above_rain = edited(ANGOSAT, {"sites.uige.hs_km": 6})
    assert (
        link_at_sites(above_rain, "vsat-return", ["uige"]).margin_db
        > link_at_sites(ANGOSAT, "vsat-return", ["uige"]).margin_db
    )


def test_the_attenuation_map_is_the_public_functions():
    link = link_at_points(ANGOSAT, "vsat-forward", LAT, LON)
    leg = link.terminal_leg
    expected = slant_path_attenuation(
        LAT, LON, 10.99, leg.look.elevation_deg, 0.3, 1.2, tau_deg=90 - abs(leg.look.skew_deg)
    )
    assert_allclose(link.attenuation_db, expected.total_db, atol=1e-4)


def test_shapes_follow_the_positions_and_errors_name_the_cause():
    assert evaluate(ANGOSAT, "dth-tv", [[-8], [-12]], [14, 16, 18]).coverage.shape == (2, 3)
    assert evaluate(ANGOSAT, "dth-tv", [], []).margin_db.shape == (0,)
    with pytest.raises(InputError, match="Did you mean “vsat-forward”"):
        evaluate(ANGOSAT, "vsat-foward", 0, 0)
    with pytest.raises(InputError, match=r"lat_deg = -95 .* from -90 to 90"):
        evaluate(ANGOSAT, "dth-tv", -95, 0)
    with pytest.raises(InputError, match=r"load_scenario\(\) returns, not str"):
        evaluate("angosat", "dth-tv", 0, 0)
