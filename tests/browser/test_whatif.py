"""A planner's four questions, and the keeping of their work."""

import json

import pytest
from playwright.sync_api import expect
from pytest import approx

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.network.subjects import planned_ids
from linkcore.scenario.reading import parse_scenario

pytestmark = pytest.mark.long


def saved(app):
    return app.go("Scenario", "What-if").press("Open and save").download("Download this plan")


def test_what_if_the_satellite_is_at_23_east(app, cli, tmp_path):
    app.go("Compare", "What-if").press("Pin this as the baseline")
    app.go("Scenario", "What-if").press("Satellite and losses").fill("field_satellite.lon_deg", 23)
    expect(app.widget("field_satellite-lon_deg")).to_contain_text("yours")
    app.go("Compare", "What-if")
    expect(app.headline).to_contain_text("Margins change by")
    expect(app.page.get_by_text("1 change from the pinned baseline")).to_be_visible()
    expect(app.page.locator(".heatmaplayer image")).to_be_attached()
    (tmp_path / "plan.toml").write_bytes(saved(app))
    command = "budget", "--scenario", tmp_path / "plan.toml", "--site", "Cabinda", "--format", "json"
    assert json.loads(cli(*command).stdout)["sat_lon_deg"] == 23
    budget = json.loads(cli(*command, "--service", "internet").stdout)
    expect(app.go("Link budget").headline).to_contain_text(f"by {-budget['margin_db']:.1f} dB")


def test_what_if_the_north_gets_larger_dishes(app):
    app.go("Scenario", "What-if").press("Many sites").press("North of").fill("choice_group_lat", -8)
    expect(app.page.get_by_text("4 sites: Mbanza Kongo, Cabinda, Uíge and Dundo")).to_be_visible()
    app.fill("choice_group_dish_m", 1.8).press("Give to these sites").go("Compare", "What-if")
    expect(app.headline).to_have_text("Sites connected: 13 of 14 before, 14 of 14 now. Gained: Cabinda.")
    expect(app.press("Undo").headline).to_contain_text("Nothing differs")


def test_what_if_the_zaire_minihub_moves_to_uige(app, angosat):
    app.select("Connection", "Ku-band trunk return").go("Scenario", "What-if").select("Site", "Mbanza Kongo")
    app.fill("choice_site_place", "uige").press("Move this site there")
    margin_db = linkcore.evaluate(angosat, "ku-trunk-return", -7.6087, 15.0613).margin_db
    expect(app.headline).to_contain_text(f"The tightest is Uíge (Minihub), with {margin_db:.1f} dB")


def test_what_does_99_9_need_at_every_clinic(app):
    app.fill("control_target", 99.9).go("Explore and solve", "What-if").go("Solve")
    expect(app.headline).to_contain_text("99.9 % needs new dishes")
    expect(app.press("Apply to the scenario").headline).to_have_text("99.9 % needs no new equipment.")
    plan = parse_scenario(saved(app))
    for service in ("internet", "vsat-forward", "vsat-return"):
        assert (assess_sites(plan, service, planned_ids(plan, service)).availability_pct >= 99.9).all()


def test_a_site_is_added_by_a_click_and_an_invalid_edit_is_refused(app):
    app.go("Scenario", "What-if").click_map("site_map", -15, 20).press("Add a site there")
    expect(app.headline).to_contain_text("of 15 sites")
    latitude = app.page.get_by_role("textbox", name="Latitude")
    clicked = latitude.input_value()
    assert float(clicked.replace("−", "-")) == approx(-15, abs=0.11)  # a cell of the map
    latitude.fill("-95")
    latitude.press("Enter")
    expect(app.page.get_by_role("alert")).to_contain_text("from −90 to 90")
    expect(latitude).to_have_value(clicked)
    expect(app.press("Delete…").press("Delete").headline).to_contain_text("of 14 sites")


def test_a_reload_keeps_the_work_and_another_user_never_sees_it(app, visit, server):
    app.fill("control_dish", 2.4).go("Compare", "What-if").press("Pin this as the baseline").fill("control_dish", 1.8)
    other = visit(server)
    app.page.reload()
    expect(app.page.get_by_text("1 change from the pinned baseline")).to_be_visible()
    expect(app.widget("control_dish").locator("input")).to_have_value("1.8")
    expect(other.open(server).widget("control_dish").locator("input")).to_have_value("1.2")
    expect(app.press("Reset").widget("control_dish").locator("input")).to_have_value("1.2")


def test_a_file_opens_and_a_faulty_one_loses_nothing(app, tmp_path):
    text = saved(app).decode()
    (tmp_path / "good.toml").write_text(text.replace("dish_m = 1.2", "dish_m = 1.5"), encoding="utf-8")
    (tmp_path / "bad.toml").write_text(text.replace("dish_m = 1.2", "dishm = 3"), encoding="utf-8")
    app.upload(tmp_path / "good.toml").upload(tmp_path / "bad.toml")
    expect(app.page.get_by_role("alert")).to_contain_text("Did you mean “dish_m”?")
    expect(app.widget("control_dish").locator("input")).to_have_value("1.5")
