"""Properties of margin and availability, and the ways in which there is no link."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

from linkcore import InputError, evaluate, load_scenario, slant_path_attenuation
from linkcore.link.cases import four_cases
from linkcore.network.cautions import cautions
from linkcore.network.links import link_at_points, link_at_sites
from linkcore.network.service_map import service_map
from linkcore.network.tables import site_table
from linkcore.scenario.editing import edited
from linkcore.studies.fades import statistics as fades
from linkcore.studies.links.sheet import levels, sheet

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


@pytest.mark.parametrize("service", ANGOSAT.services)
def test_grid_table_and_sheet_agree(service):
    field = service_map(ANGOSAT, service)
    for cell in np.random.default_rng(3).integers(len(field.grid.row), size=3):
        place = {
            "sites.uige.lat_deg": field.grid.lat_deg[cell].item(),
            "sites.uige.lon_deg": field.grid.lon_deg[cell].item(),
        }
        scenario = edited(ANGOSAT, place)
        row = site_table(scenario, service).loc["uige"]
        last = sheet(link_at_sites(scenario, service, ["uige"])).iloc[-1]
        assert row["margin_db"] == approx(field.values("margin_db")[cell], abs=1e-4)
        assert row["availability_pct"] == approx(field.values("availability_pct")[cell], abs=1e-5)
        assert min(last["uplink_rain"], last["downlink_rain"]) == approx(row["margin_db"], abs=1e-4)


@pytest.mark.parametrize("scenario", [ANGOSAT, CROWDED, SPOTS], ids=["alone", "crowded", "spots"])
@pytest.mark.parametrize("service", ["c-trunk-return", "vsat-forward", "vsat-return", "ku-trunk-return"])
def test_the_sheets_lines_add_up_in_every_case(scenario, service):
    link = link_at_sites(scenario, service if service in scenario.services else "mesh-e1", ["dundo"])
    lines = sheet(link).set_index(["section", "name"])
    for name, case in four_cases(link.budget, link.margin).items():
        up, down, overall = (lines[name][section] for section in ("uplink", "downlink", "overall"))
        losses = ["pointing_loss_db", "polarisation_loss_db", "free_space_loss_db", "atmosphere_db"]
        assert up["eirp_dbw"] == approx(up["power_dbw"] - up["tx_loss_db"] + up["gain_dbi"])
        assert up["cn0_dbhz"] == approx(up["eirp_dbw"] - up[losses].sum() + up["sat_gt_dbk"] + 228.5992, abs=1e-3)
        assert down["cn0_dbhz"] == approx(down["eirp_dbw"] - down[losses].sum() + down["gt_dbk"] + 228.5992, abs=1e-3)
        ratios_db = np.array([up["cn_db"], down["cn_db"], overall["ci_db"]])
        assert 10 ** (-overall["cni_db"] / 10) == approx((10 ** (-ratios_db / 10)).sum())
        parts_db = np.append(overall["cim_db":"xpd_downlink_db"].dropna(), overall["cross_polar_db"])
        assert 10 ** (-overall["ci_db"] / 10) == approx((10 ** (-parts_db / 10)).sum())
        diagram = levels(link, case).dropna()
        assert_allclose(diagram["carrier_dbw"] - diagram["noise_dbw"], [up["cn_db"], down["cn_db"]])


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


def test_saurimo_has_about_12_db_by_the_maps_and_16_by_the_study():
    links = fades.under_each_rain_source(ANGOSAT, "vsat-return", ["saurimo"])
    assert [link.terminal_leg.fades.at(np.log(0.01)).rain_db.item() for link in links.values()] == approx(
        [12, 16], abs=0.7
    )


@pytest.mark.parametrize("service", ["vsat-forward", "vsat-return"])
def test_the_bearable_fades_of_both_legs_make_up_the_outage(service):
    link = link_at_sites(ANGOSAT, service, ["uige"])
    legs_pct = [
        fades.leg_of(link, k).fades.time_exceeded_pct(fades.bearable_db(link, k)) for k in ("uplink", "downlink")
    ]
    outage_pct = np.nan_to_num(legs_pct, nan=0.001).sum()  # a leg that outlasts the models counts 0.001 %
    assert outage_pct == approx(100 - link.availability_pct, rel=1e-3)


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
