"""Figures as datasheets give them: each equals its other form everywhere, and two that disagree are both named."""

import math
import tomllib

import numpy as np
import pytest
import tomli_w
from pytest import approx

from linkcore import ScenarioError, load_scenario
from linkcore.network.connections import assess_sites
from linkcore.network.links import link_at_sites
from linkcore.network.rates import Throughput
from linkcore.network.room.plan import capacity_plan
from linkcore.network.tables import site_table
from linkcore.resources import DATA_DIR
from linkcore.scenario.editing import edited
from linkcore.scenario.migration import format_1_fingerprint
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.restating import typing_in
from linkcore.scenario.validation import validated
from linkcore.scenario.writing import to_toml
from linkcore.studies.interference.limits import limits_table
from linkcore.studies.interference.sources import xpd_by_time
from linkcore.studies.links.record import record
from linkcore.studies.links.sheet import sheet, side_by_side
from linkcore.studies.outages.sun import with_more_noise
from linkcore.studies.sizing.amplifiers import carriers
from linkcore.studies.sizing.bill import bill
from linkcore.studies.whatif.sweeps import Sweeper

VSAT, FORWARD, RETURN, TV = "terminals.vsat.", "services.vsat-forward.", "services.vsat-return.", "services.dth-tv."
NO_PARTS = {VSAT + name: None for name in ("lnb_k", "feed_loss_db", "spillover_k")}


def gain_dbi(f_ghz, dish_m=1.2):
    return 10 * math.log10(0.65 * (math.pi * dish_m * f_ghz / 0.299792458) ** 2)


GAINS = {
    VSAT + "efficiency_pct": None,
    **{VSAT + "tx_gain_dbi": gain_dbi(14.25), VSAT + "tx_at_ghz": 14.25},
    **{VSAT + "rx_gain_dbi": gain_dbi(11.7), VSAT + "rx_at_ghz": 11.7},
}


def at(scenario, service, site="cabinda"):
    return link_at_sites(scenario, service, [site])


def cases(scenario, service):
    return record(at(scenario, service))["cases"]


def results(scenario):
    table = site_table(scenario, "internet")[["margin_db", "outage_hours", "cut_off_hours"]]
    mean_mbps = Throughput(link_at_sites(scenario, "vsat-forward")).mean_mbps
    return np.concatenate([table.to_numpy().ravel(), mean_mbps, capacity_plan(scenario).table["leased_mhz"]])


@pytest.mark.parametrize(
    "changes",
    [
        GAINS,
        {VSAT + "lnb_k": None, VSAT + "noise_figure_db": 10 * math.log10(1 + 70 / 290)},
        {FORWARD + "threshold_esn0_db": 6.62 + 1},  # EN 302 307's 8PSK 2/3, and the allowance
        {FORWARD + "threshold_ebn0_db": 7.62 - 10 * math.log10(1.980636)},
        {FORWARD + "uplink_ci_db": 27.0, RETURN + "downlink_ci_db": 27.0},
    ],
)
def test_the_same_figure_in_another_form_changes_no_result(angosat, changes):
    quoted = edited(angosat, changes)
    assert results(quoted) == approx(results(angosat), abs=1e-4)
    assert parse_scenario(to_toml(quoted).encode()) == quoted


def test_a_quoted_flux_holds_at_its_gt_and_step_and_follows_both(angosat):
    link = at(angosat, "vsat-return")
    beam, step = f"beams.{link.transponder.uplink_beam}.", f"transponders.{link.service.transponder}.gain_step_db"
    figures = {"sfd_base_dbw_m2": None, "sfd_dbw_m2": -88.0, "sfd_at_gain_step_db": link.transponder.gain_step_db}
    figures["sfd_at_gt_dbk"] = gt_dbk = link.budget.payload.gt_dbk.item()
    quoted = edited(angosat, {beam + name: value for name, value in figures.items()})
    for changes, sfd in (
        ({}, -88),
        ({beam + "sfd_at_gt_dbk": gt_dbk + 2}, -86),
        ({step: link.transponder.gain_step_db + 3}, -85),
    ):
        assert cases(edited(quoted, changes), "vsat-return")["clear"]["transponder"]["sfd_dbw_m2"] == approx(sfd)


def test_a_quoted_gain_follows_the_dish_in_edits_at_sites_and_in_sizing(angosat):
    quoted = edited(angosat, GAINS)
    for change in ({VSAT + "dish_m": 1.8}, {"sites.cabinda.equipment.vsat.dish_m": 1.8}):
        assert results(edited(quoted, change)) == approx(results(edited(angosat, change)), abs=2e-3)
    assert edited(quoted, {VSAT + "dish_m": 2.4}).terminals["vsat"].rx_gain_dbi == approx(gain_dbi(11.7, 2.4), abs=1e-4)
    sized = (bill(scenario, "internet", ["cabinda"], "dish").table["dish_m"].item() for scenario in (quoted, angosat))
    assert next(sized) == approx(next(sized), abs=1e-4)


def test_a_quoted_gt_holds_in_clear_sky_and_rain_and_the_sun_add_to_it(angosat):
    quoted = edited(angosat, NO_PARTS | {VSAT + "gt_dbk": 20.0})
    link = link_at_sites(quoted, "vsat-forward")
    clear = link.budget.reception(link.budget.downlink.fades.clear_sky())
    assert clear.gt_dbk == approx(20)
    hot = with_more_noise(link, 100.0).budget
    assert hot.reception(hot.downlink.fades.clear_sky()).system_k == approx(clear.system_k + 100)
    dry, wet = (cases(quoted, "vsat-forward")[case]["downlink"] for case in ("clear", "downlink_rain"))
    assert wet["system_k"] - dry["system_k"] == approx(wet["sky_k"] - dry["sky_k"])
    larger = edited(quoted, {"sites.cabinda.equipment.vsat.dish_m": 2.4})
    assert cases(larger, "vsat-forward")["clear"]["downlink"]["gt_dbk"] == approx(26.0206, abs=1e-3)


def test_a_modems_threshold_shifts_all_its_modes_and_follows_the_modcod(angosat):
    own, allowed = (
        edited(angosat, {FORWARD + key: db}) for key, db in (("threshold_esn0_db", 9.12), ("allowance_db", 2.5))
    )
    assert results(own) == approx(results(allowed), abs=1e-6)
    assert bill(own, "internet", ["uige"], "modcod").changes == bill(allowed, "internet", ["uige"], "modcod").changes
    slower = edited(own, {FORWARD + "modcod": "DVB-S2 QPSK 1/2"})
    assert slower.services["vsat-forward"].threshold_esn0_db == approx(1.0 + 2.5)
    other = edited(own, {FORWARD + "modcod": "DVB-RCS2 WF16 QPSK 3/4"})
    assert other.services["vsat-forward"].threshold_esn0_db is None


@pytest.mark.parametrize("change", [{FORWARD + "overhead_pct": 10.0}, {FORWARD + "bits_per_symbol": 0.9 * 1.980636}])
def test_overhead_and_efficiency_cut_every_rate_and_fill_the_carrier(angosat, change):
    less = edited(angosat, change)
    rates = [Throughput(at(scenario, "vsat-forward")) for scenario in (less, angosat)]
    assert rates[0].step_mbps == approx(0.9 * rates[1].step_mbps)
    assert rates[0].link.margin_db == approx(rates[1].link.margin_db)
    loads = [capacity_plan(scenario).asks["vsat-forward"].load for scenario in (less, angosat)]
    assert loads[0] == approx(loads[1] / 0.9)


def test_the_legs_add_up_and_the_worst_month_follows_p841(angosat):
    found = record(at(edited(angosat, {RETURN + "uplink_ci_db": 15.0}), "vsat-return"))
    for case in found["cases"].values():
        shares = sum(10 ** (-case[leg]["cni_db"] / 10) for leg in ("uplink", "downlink"))
        assert case["overall"]["cni_db"] == approx(-10 * math.log10(shares))
    up = found["cases"]["clear"]["uplink"]
    assert up["cni_db"] == approx(-10 * math.log10(10 ** (-up["cn_db"] / 10) + 10**-1.5))
    assert 100 - found["worst_month_pct"] == approx(2.85 * (100 - found["availability_pct"]) ** 0.87)
    assert found["cases"]["both_rain"]["availability"]["worst_month_pct"] == approx(found["worst_month_pct"])


def test_typed_fades_change_the_sheet_and_nothing_else(angosat):
    typed = edited(angosat, {RETURN + "sheet_uplink_fade_db": 4.0})
    assert results(typed) == approx(results(angosat))
    found = cases(typed, "vsat-return")
    assert found["clear"]["overall"]["cni_db"] - found["uplink_rain"]["overall"]["cni_db"] == approx(4)
    assert found["downlink_rain"]["downlink"] == approx(cases(angosat, "vsat-return")["downlink_rain"]["downlink"])
    names = side_by_side(assess_sites(typed, "internet", ["cabinda"]))["name"].tolist()
    assert names.index("gas_db") < names.index("typed_fade_db") < names.index("atmosphere_db")


def test_a_receive_only_link_owes_nothing_to_the_sender(angosat):
    alone = edited(angosat, {TV + "receive_only": True})
    abroad = edited(alone, {"sites.luanda.lon_deg": 170.0})
    link = at(abroad, "dth-tv")
    assert link.margin_db == approx(at(alone, "dth-tv").margin_db)
    assert link.margin_db > at(angosat, "dth-tv").margin_db
    clear = record(link)["cases"]["clear"]
    assert clear["overall"]["cni_db"] == approx(clear["downlink"]["cni_db"])
    assert xpd_by_time(link)["xpd_uplink_db"].isna().all()
    assert "uplink" not in set(sheet(link)["section"])
    assert "dth-tv" in carriers(angosat, "luanda").to_numpy()
    assert "dth-tv" not in carriers(alone, "luanda").to_numpy()
    assert limits_table(alone, ["dth-tv"]).set_index("limit_check").at["off_axis", "limit_verdict"] == "no_limit"


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ({VSAT + "rx_gain_dbi": 38.0}, ["efficiency_pct", "65", "rx_gain_dbi", "38"]),
        (GAINS | {VSAT + "tx_gain_dbi": 47.0}, ["tx_gain_dbi", "47", "dish_m", "1.2"]),
        (GAINS | {VSAT + "rx_at_ghz": 4.0}, ["rx_at_ghz", "another band"]),
        ({VSAT + "noise_figure_db": 2.0}, ["lnb_k", "70", "noise_figure_db", "2"]),
        ({VSAT + "system_k": 120.0}, ["system_k", "120", "lnb_k", "70"]),
        (NO_PARTS | {VSAT + "system_k": 120.0, VSAT + "gt_dbk": 17.0}, ["system_k", "120", "gt_dbk", "17"]),
        (NO_PARTS | {VSAT + "gt_dbk": 40.0}, ["gt_dbk", "40", "dish_m"]),
        (NO_PARTS, ["system_k", "gt_dbk", "lnb_k"]),
        ({FORWARD + "threshold_esn0_db": 8.0, FORWARD + "threshold_ebn0_db": 8.0}, ["esn0", "ebn0"]),
        ({FORWARD + "threshold_esn0_db": 3.0, FORWARD + "bits_per_symbol": 2.0}, ["esn0", "bits_per_symbol", "4.77"]),
        ({FORWARD + "bits_per_symbol": 3.0}, ["bits_per_symbol", "8PSK 2/3"]),
        ({RETURN + "receive_only": True}, ["receive_only", "direction"]),
        ({"beams.Ku.sfd_dbw_m2": -88.0}, ["sfd_at_gt_dbk", "sfd_at_gain_step_db"]),
        ({"beams.Ku.sfd_base_dbw_m2": None}, ["Ku", "no saturation flux"]),
        (
            {"beams.Ku.sfd_dbw_m2": -70.0, "beams.Ku.sfd_at_gt_dbk": 6.0, "beams.Ku.sfd_at_gain_step_db": 0.0},
            ["sfd_dbw_m2", "70", "sfd_base_dbw_m2"],
        ),
        ({"zones.Ku-A.eirp_dbw": 60.0, "zones.Ku-A.eirp_max_dbw": 55.0}, ["eirp_dbw", "60", "eirp_max_dbw", "55"]),
        ({"zones.Ku-A.gt_dbk": 9.0, "zones.Ku-A.gt_max_dbk": 0.0}, ["gt_dbk", "9", "gt_max_dbk"]),
    ],
)
def test_contradictions_name_both_figures(angosat, changes, names):
    with pytest.raises(ScenarioError) as refused:
        edited(angosat, changes)
    assert [name for name in names if name not in str(refused.value)] == []


def test_in_a_form_each_figure_replaces_its_rivals(angosat):
    scenario = angosat
    for path, value in (
        (VSAT + "rx_gain_dbi", 41.0),
        (VSAT + "noise_figure_db", 0.8),
        (VSAT + "system_k", 130.0),
        (VSAT + "gt_dbk", 19.5),
        (VSAT + "lnb_k", 70.0),
        (VSAT + "efficiency_pct", 65.0),
        ("beams.Ku.sfd_dbw_m2", -88.0),
        ("beams.Ku.sfd_base_dbw_m2", angosat.beams["Ku"].sfd_base_dbw_m2),
        (TV + "receive_only", True),
        (TV + "receive_only", False),
    ):
        before, scenario = scenario, edited(scenario, typing_in(scenario, path, value))
        assert scenario != before
    assert scenario == angosat


def test_a_format_1_zone_above_its_highest_level_opens_with_the_same_results(monkeypatch):
    path = DATA_DIR / "scenarios" / "edition-1" / "angosat.toml"
    content, sound = tomllib.loads(path.read_text(encoding="utf-8")), load_scenario(path)
    content["zones"]["Ku-A"]["eirp_max_dbw"] = 30.0
    opened = parse_scenario(tomli_w.dumps(content).encode())
    assert results(opened) == approx(results(sound))
    assert parse_scenario(to_toml(opened).encode()) == opened
    with pytest.raises(ScenarioError, match=r"eirp_dbw.*eirp_max_dbw"):
        parse_scenario(tomli_w.dumps(content | {"format_version": 2}).encode())
    # A browser kept work under the fingerprint of the file as it was, which nothing then refused.
    monkeypatch.setattr("linkcore.scenario.space.HIGHEST_LEVELS", {})
    assert format_1_fingerprint(opened) == format_1_fingerprint(validated(content | {"format_version": 3}))


def test_a_sweep_may_raise_a_zone_past_its_highest_level(angosat):
    sweeper, level = Sweeper(angosat, "vsat-forward", "uige"), angosat.zones["Ku-A"].eirp_max_dbw
    assert sweeper.result({"zones.Ku-A.eirp_dbw": level + 3}) > sweeper.result({})
