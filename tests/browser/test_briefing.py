"""A planner answers a question from the room, and leaves a file."""

import pytest
from playwright.sync_api import expect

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
