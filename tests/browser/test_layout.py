"""Nothing is clipped, a large screen is filled, and a phone can be used."""

import json

from playwright.sync_api import expect

from pages.plans.view import WorkspaceView
from tools.layout import layout_faults
from tools.stress import Visit

PHONE = (390, 844)
# Measures in the font of the tables' headings.
WIDTHS_PX = """texts => {
    const pen = document.createElement('canvas').getContext('2d');
    pen.font = `13px ${getComputedStyle(document.querySelector('h1')).fontFamily}`;
    return texts.map(text => pen.measureText(text).width);
}"""


def test_long_figures_and_headings_are_whole(visit, server, angosat):
    app = visit(server, locale="pt-PT")
    figure = app.page.get_by_test_id("stMetricValue").first
    for longest in ("1\u00a0423 de 1\u00a0449", "24\u00a0999 de 25\u00a0000"):
        figure.locator("p").evaluate("(node, text) => node.textContent = text", longest)
        assert layout_faults(app) == []
        assert figure.evaluate("node => node.scrollWidth <= node.clientWidth")

    for spoken in ("en", "pt"):
        work = WorkspaceView(angosat, choices={"language": spoken, "solve_scope": "hub"})
        tables = Visit.of("solve", work).app.dataframe
        shown = [own for table in tables for own in json.loads(table.proto.columns).values() if "label" in own]
        assert len(shown) > 10
        for column, text_px in zip(shown, app.page.evaluate(WIDTHS_PX, [own["label"] for own in shown]), strict=True):
            assert column["width"] >= text_px + 16, column["label"]  # a cell has 8 px of padding to either side


def test_a_map_fills_a_large_screen(visit, server):
    app = visit(server + "network", size=(1920, 1080))
    expect(app.page.get_by_text("Page not found")).to_have_count(0)
    box = app.page.locator(".st-key-network_map .main-svg").first.bounding_box()
    assert 1000 < box["y"] + box["height"] <= 1080


def test_on_a_phone_the_menu_opens_and_labels_keep_apart(visit, server):
    app = visit(server + "briefing", size=PHONE)  # the one page with no controls in its sidebar
    assert layout_faults(app) == []
    app.page.get_by_test_id("stExpandSidebarButton").click()
    expect(app.go("Network").headline).to_contain_text("Internet: 1 of 14")
    assert layout_faults(app) == []
    expect(app.page.get_by_text("Check your own list of sites")).to_be_in_viewport()
    assert app.page.locator(".textpoint text:visible").count() >= 8
