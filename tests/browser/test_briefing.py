"""A planner answers a question from the room, and leaves a file."""

import re

import pytest
from playwright.sync_api import expect

import linkcore
from tests.report.test_programme import planned
from tools.browser import serve
from tools.layout import layout_faults

pytestmark = pytest.mark.long


def test_a_question_is_answered_live_and_exported(visit, server):
    app = visit(server + "briefing", size=(1920, 1080)).press("Reliability")
    picture, figures, dish = (
        app.page.locator(name).bounding_box()
        for name in (".main-svg >> nth=0", ".briefing-figures", ".st-key-control_dish")
    )
    assert picture["height"] > 600
    assert picture["x"] + picture["width"] < figures["x"]
    assert picture["y"] + picture["height"] < dish["y"] < 1080 - dish["height"]
    app.page.keyboard.press("PageDown")
    expect(app.headline).to_contain_text("1 of 14 sites is slow or cut off for more")
    app.fill("control_dish", 1.5)
    expect(app.headline).to_contain_text("all 14 sites are connected")
    app.page.keyboard.press("PageDown")  # the dish's box still has the focus
    expect(app.headline).to_contain_text("Rain hurts most")
    assert b"Dish = 1.5" in app.go("Exports", "Present").download("GEOJSON")


@pytest.fixture(scope="module")
def with_programme(tmp_path_factory):
    file = tmp_path_factory.mktemp("briefing") / "programme.toml"
    linkcore.save_scenario(planned(linkcore.load_scenario("angosat-2"), budget_usd=1e6), file)
    with serve(arguments=["--scenario", str(file)]) as address:
        yield address


@pytest.mark.parametrize("size", [(390, 844), (1024, 768), (1280, 720)])
def test_no_step_is_cut_on_any_screen(visit, server, with_programme, size):
    for address in (server, with_programme):
        app = visit(address + "briefing", size=size, locale="pt-PT")
        next_step = app.page.locator(".st-key-briefing_PageDown button").first
        while next_step.is_enabled():
            assert layout_faults(app) == []
            headline = app.headline.inner_text()
            app.page.keyboard.press("PageDown")
            expect(app.settle().headline).not_to_have_text(headline)
        assert layout_faults(app) == []


def test_the_check_finds_a_label_past_the_edge_and_a_notice_under_it(visit, server):
    app = visit(server + "briefing", size=(1280, 720)).press("Who is covered")
    app.page.add_style_tag(content=".track span { left: 1250px !important; } .briefing-chart { height: 700px; }")
    faults = layout_faults(app)
    assert "cut: the foot of the briefing" in faults
    assert any(fault.startswith("cut: ") and "%" in fault for fault in faults)


def test_new_money_chooses_again_on_the_same_step_and_one_undo_takes_it_back(visit, with_programme):
    app = visit(with_programme + "briefing").press("Where")
    expect(app.headline).to_contain_text("connects 3 clinics")
    expect(app.hold("target", 1).page.locator("[data-figure=vsat]")).to_have_attribute("data-frame", "0")
    expect(app.page.locator(".change-key")).to_have_text(re.compile("^Lost: 3"))
    app.page.keyboard.press("Escape")
    app.page.mouse.up()
    app.press("Money and rules").fill("field_programme.budget_usd", 1)
    expect(app.headline).to_contain_text("connects none")
    app.page.keyboard.press("Escape")
    app.settle().widget("undo").locator("button:visible").first.click()
    expect(app.headline).to_contain_text("connects 3 clinics")
    assert not app.settle().page.get_by_text("Include it").count()
