import io

import pytest
from PIL import Image
from playwright.sync_api import expect

import linkcore
from linkcore.present import values
from linkcore.scenario.editing import edited
from linkcore.scenario.writing import fingerprint
from tools.browser import serve

pytestmark = pytest.mark.long

SHOWN_MARGIN = '.facts dt:has-text("Margin") + dd'


@pytest.mark.parametrize(
    ("path", "answer", "drawn"),
    [
        ("", "Internet: 1 of 14 sites misses", ".scatterlayer .point"),
        ("network", "Internet: 1 of 14 sites misses", ".scatterlayer .point"),
        ("margins", "of Angola", ".heatmaplayer image"),
        ("fades", "Internet: Cabinda misses", ".scatterlayer .js-line"),
        ("budget", "Cabinda misses", "table.sheet"),
    ],
)
def test_a_page_draws_as_the_first_link_to_a_fresh_server(visit, path, answer, drawn):
    with serve() as address:
        app = visit(address + path)
        expect(app.headline).to_contain_text(answer)
        expect(app.page.locator(drawn).first).to_be_attached()
        expect(app.page.get_by_role("link", name="Link budget")).to_be_visible()
        expect(app.page.get_by_test_id("stSidebar").get_by_text("Availability target").first).to_be_visible()


def test_the_first_screen_holds_the_map_and_the_figures(app):
    for part in (".st-key-network_map", "[data-testid=stMetric] >> nth=3"):
        expect(app.page.locator(part)).to_be_in_viewport(ratio=1)


def test_the_table_of_sites_opens_and_stays_open(app):
    app.page.get_by_text("All sites").click()
    assert app.fill("control_dish", 1.5).download("Download CSV").decode("utf-8-sig").count("\n") == 19


def test_map_labels_do_not_collide(app):
    expect(app.page.locator(".textpoint text").first).to_be_attached()
    boxes = [label.bounding_box() for label in app.page.locator(".textpoint text").all()]
    assert len(boxes) >= 18 + 4  # the sites and the neighbours
    for index, a in enumerate(boxes):
        for b in boxes[:index]:
            across = min(a["x"] + a["width"], b["x"] + b["width"]) - max(a["x"], b["x"])
            down = min(a["y"] + a["height"], b["y"] + b["height"]) - max(a["y"], b["y"])
            assert across <= 0 or down <= 4  # a text box is taller than its letters


def test_each_control_changes_the_result_and_lasts_across_pages(app, angosat):
    changes = {}

    def expect_margin(change, service="internet"):
        changes.update(change)
        margin_db = linkcore.evaluate(edited(angosat, changes), service, -5.5747, 12.2006).margin_db
        expect(app.page.locator(SHOWN_MARGIN)).to_have_text(values.margin(margin_db))

    app.fill("control_dish", 1.8)
    expect_margin({"terminals.vsat.dish_m": 1.8})
    app.fill("control_power", 2)
    expect_margin({"terminals.vsat.power_w": 2})
    app.fill("control_target", 99.9)
    expect_margin({"services.vsat-forward.target_pct": 99.9, "services.vsat-return.target_pct": 99.9})
    app.select("Connection", "VSAT forward")
    expect_margin({}, "vsat-forward")
    app.go("Margins")
    expect(app.headline).to_contain_text("VSAT forward on its own meets 99.9 % over")
    expect(app.headline).to_contain_text("of Angola, with a 1.8 m dish")
    expect(app.widget("control_dish").locator("input")).to_have_value("1.8")
    app.press("Study")
    expect(app.page.get_by_text("The map always uses the ITU's climate")).to_be_visible()


def test_an_impossible_control_value_is_explained_and_changes_nothing(app):
    app.fill("control_dish", -1)
    expect(app.page.get_by_role("alert")).to_contain_text("−1 is out of range: it must be from 0.2 to 20 m")
    expect(app.widget("control_dish").locator("input")).to_have_value("1.2")


def test_a_click_on_a_site_leads_to_its_budget(app):
    app.click_map("network_map", -11.7769, 19.8967)
    expect(app.page.get_by_text("VSAT · Moxico")).to_be_visible()
    app.press("Open its link budget")
    expect(app.headline).to_contain_text("Luena meets")
    app.press("Levels")
    expect(app.page.get_by_text("Noise floor: clear sky").filter(visible=True)).to_have_count(2)  # each direction
    expect(app.go("Pointing", "Engineering").press("One place").headline).to_contain_text("At Luena")
    expect(app.page.get_by_text("Beamwidth").filter(visible=True)).to_have_count(2)


def test_a_click_on_the_map_gives_that_points_result(app, angosat):
    app.go("Margins")
    app.click_map("margin_map", -15, 20)
    expect(app.page.get_by_text("15°S 20°E · Cuando Cubango")).to_be_visible()
    expect(app.page.locator(SHOWN_MARGIN)).to_have_text(
        values.margin(linkcore.evaluate(angosat, "internet", -15, 20).margin_db)
    )
    app.press("Open its link budget")
    expect(app.headline).to_contain_text("15°S 20°E meets")
    app.fill("point_lon", 120)
    expect(app.headline).to_contain_text("below the horizon")


def test_the_heatmaps_print_their_values_and_download(app):
    app.go("Margins")
    app.press("Sites × services")
    expect(app.page.locator(".textpoint")).to_have_count(18 * 10)
    assert app.download("Download CSV").decode("utf-8-sig").count("\n") == 19
    app.press("Sites × targets")
    expect(app.page.locator(".xtick").last).to_contain_text("99.99 %")


def test_the_controls_hold_on_the_way_to_the_briefing_and_back(app):
    app.select("Connection", "Television").fill("control_dish", 0.9).go("Briefing", "Present").press("Reliability")
    expect(app.headline).to_contain_text(
        "Television: in 100 % of Angola, the weather leaves a site cut off for at most 26 h"
    )
    expect(app.page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(app.widget("control_dish").locator("input")).to_have_value("0.9")
    app.go("Margins").press("Sites × targets").press("Map")
    expect(app.headline).to_contain_text("Television meets 99.7 % over 100 % of Angola, with a 0.9 m dish")


def test_a_map_keeps_its_zoom_through_a_what_if(app):
    plot, shown = app.page.locator(".st-key-network_map .js-plotly-plot"), "plot => plot._fullLayout.yaxis.range"
    whole = plot.evaluate(shown)
    plot.get_by_title("Zoom in").click()
    zoomed = app.settle().page.locator(".st-key-network_map .js-plotly-plot").evaluate(shown)
    assert zoomed[1] - zoomed[0] == pytest.approx((whole[1] - whole[0]) / 2, rel=0.01)
    for dish_m in (1.8, 1.2):  # the legend loses its row for “Not connected”, and regains it
        app.fill("control_dish", dish_m)
        assert plot.evaluate(shown) == pytest.approx(zoomed, abs=0.1)


def test_a_charts_own_image_says_what_it_shows(app, angosat):
    app.go("Fades").page.locator(".js-plotly-plot").first.hover()
    carried = Image.open(io.BytesIO(app.download("PNG"))).text
    assert (carried["fingerprint"], carried["notice"]) == (fingerprint(angosat), angosat.notice)


def test_the_exports_and_their_preview_fit_the_first_screen(visit, server):
    app = visit(server + "exports", locale="pt-PT")
    for part in (".st-key-export_preview", ".st-key-export_geojson"):
        expect(app.page.locator(part)).to_be_in_viewport(ratio=1)
