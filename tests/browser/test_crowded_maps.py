"""Maps of many sites: Network's counts, names and search, and the crowd that other maps draw without Plotly."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pyproj import Geod

from linkcore.scenario.editing import edited
from linkcore.scenario.writing import to_toml
from tools.browser import serve

pytestmark = pytest.mark.long

BOTH_WAYS = """async plot => {
    const trace = plot.data.findIndex(own => own.uid?.startsWith('crowd'));
    const read = selector => [...plot.querySelectorAll(`.trace${plot.data[trace].uid} ${selector}`)].map(marker => {
        const box = marker.getBoundingClientRect();
        return [box.x, box.y, box.width, ...getComputedStyle(marker).fill.match(/\\d+/g).map(Number)];
    });
    const ours = read('.crowd circle');
    await Plotly.restyle(plot, {'marker.maxdisplayed': 0}, [trace]);
    return [ours, read('.point')];
}"""
BOXES = (
    "parts => parts.map(part => part.getBoundingClientRect()).map(box => [box.left, box.top, box.right, box.bottom])"
)
SCALE = """plot => {
    const {xaxis, yaxis} = plot._fullLayout, bar = plot.querySelector('.map-scale div').getBoundingClientRect();
    return [xaxis.p2l(bar.width) - xaxis.p2l(0), (yaxis.range[0] + yaxis.range[1]) / 2];
}"""


@pytest.fixture(scope="module")
def crowded_server(angosat, tmp_path_factory):
    """400 sites in rows, and a twin of one of them. Three fail, with dishes that are far too small."""
    places = [(-17 + row / 2, 14 + column / 3) for row in range(20) for column in range(20)]
    sites = {
        f"p{n}": {"name": f"Posto {n}", "lat_deg": lat, "lon_deg": lon, "connections": []}
        for n, (lat, lon) in enumerate(places)
    }
    sites["twin"] = sites["p135"] | {"name": "São João <b>&"}
    for key in ("p0", "p210", "twin"):
        sites[key] |= {"connections": ["internet"], "equipment": {"vsat": {"dish_m": 0.4}}}
    scenario = edited(angosat, {f"sites.{key}": site for key, site in sites.items()})
    (path := tmp_path_factory.mktemp("crowded") / "crowded.toml").write_text(to_toml(scenario), encoding="utf-8")
    with serve(arguments=["--scenario", path]) as address:
        yield address


def click_on(app, part):
    box = part.bounding_box()
    app.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    app.settle()


def search(app, text):
    app.page.locator(".map-search input").fill(text)
    app.page.keyboard.press("Enter")
    app.settle()


def test_counts_hold_every_site_and_hide_no_failing_one(visit, crowded_server):
    app = visit(crowded_server)
    plot = app.page.locator(".st-key-network_map .js-plotly-plot")
    for _zoom in range(2):
        totals, badges = (
            map(int, plot.locator(f".count .{kind}").all_text_contents()) for kind in ("total", "failing")
        )
        assert sum(totals) + plot.locator(".single").count() == 401 + 14
        assert sum(badges) + plot.locator('.single circle[stroke="#b2182b"]').count() == 3 + 1  # and Cabinda
        plot.get_by_title("Zoom out").click()
    plot.get_by_title("Back to the whole view").click()
    expect(plot.locator(".town")).to_have_count(0)

    click_on(app, plot.locator(".count .total").first)
    expect(plot.locator(".town").first).to_be_visible()
    boxes = np.array(plot.locator(".map-names > text, .map-names .area rect").evaluate_all(BOXES))
    shared_px = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(boxes[:, None, :2], boxes[:, :2])
    assert ((shared_px > 3).all(axis=2) == np.eye(len(boxes))).all()

    width_deg, lat_deg = plot.evaluate(SCALE)
    true_km = Geod(ellps="WGS84").inv(0, lat_deg, width_deg, lat_deg)[2] / 1000
    assert plot.locator(".map-scale").inner_text().split() == [str(round(true_km)), "km"]


def test_a_search_chooses_a_site_and_its_twin_stays_in_reach(visit, crowded_server):
    app = visit(crowded_server)
    chosen = app.page.locator('input[aria-label^="Site"]')
    search(app, "JOAO sao <b>")
    expect(chosen).to_have_value("São João <b>&")
    search(app, "posto 136")
    click_on(app, app.page.locator(".map-zoom button").nth(1))
    app.click_map("network_map", -14, 19)  # row 6, column 15
    options = app.page.locator(".at-one-place [role=option] b")
    expect(options).to_have_text(["São João <b>&", "Posto 135"])
    options.last.click()
    expect(chosen).to_have_value(re.compile("Posto 135"))
    app.settle().click_map("network_map", -14, 14 + 14 / 3)
    expect(chosen).to_have_value(re.compile("Posto 134"))
    search(app, "lobito")
    expect(app.page.locator(".map-names .chosen")).to_have_text("Lobito")


def test_a_crowd_is_drawn_as_plotly_would_draw_it(visit, crowded_server):
    app = visit(crowded_server + "scenario")
    plot = app.page.locator(".st-key-site_map .js-plotly-plot")
    plot.hover()
    plot.locator('[data-title="Zoom out"]').click()
    app.fill("control_dish", 1.0)
    ours, theirs = map(np.array, plot.evaluate(BOTH_WAYS))
    assert len(ours) == 401 + 14 and len({tuple(colour) for colour in ours[:, 3:]}) > 50
    assert ours[:, :3] == pytest.approx(theirs[:, :3], abs=0.1)
    assert ours[:, 3:] == pytest.approx(theirs[:, 3:], abs=1)


def test_a_map_is_whole_after_a_phone_is_turned(visit, server):
    app = visit(server, size=(390, 844))
    app.page.set_viewport_size({"width": 1366, "height": 768})
    app.settle().page.wait_for_function("document.querySelector('.nsewdrag').getBoundingClientRect().width > 550")
    expect(app.page.locator(".colorbar text", has_text="+6")).to_have_count(1)


def test_the_first_visit_hint_leads_on_and_stays_dismissed(app):
    hint = app.page.locator(".st-key-first_visit")
    expect(hint).to_be_in_viewport(ratio=1)
    hint.get_by_text("Check your own list").click()
    expect(app.page).to_have_url(re.compile("/coverage$"))
    app.settle().go("Network")
    hint.get_by_title("Dismiss").click()
    expect(hint).to_be_hidden()
    app.page.reload()
    app.settle()
    expect(hint).to_be_hidden()
