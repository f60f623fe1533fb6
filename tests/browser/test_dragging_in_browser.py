"""A slider in the hand."""

import pytest
from playwright.sync_api import expect

from tools.browser import Dashboard

pytestmark = pytest.mark.long

# The count of connected sites that is on show in every frame from now on, and whether the map is drawn.
RECORD = """() => {
    window.seen = new Set();
    const look = () => {
        const figure = document.querySelector('.st-key-leading_connected [data-testid=stMetricValue]');
        const map = document.querySelector('.live-map');
        const isOld = map?.stamp === stamp && !map.querySelector('.frame-cells');
        seen.add(map?.querySelector('.heatmaplayer image') && !isOld ? figure.dataset.frame ?? figure.innerText.trim() : 'flash');
        requestAnimationFrame(look);
    };
    const {stamp} = document.querySelector('.live-map');
    look();
}"""  # noqa: E501
PIXELS = """async source => {
    if (source.href) { const address = source.href.baseVal; await Object.assign(source = new Image(), {src: address}).decode(); }
    const context = new OffscreenCanvas(40, 40).getContext('2d');
    context.imageSmoothingEnabled = false;
    const [width, height] = [source.width, source.height];
    context.drawImage(source, 0, 0, width, height, 0, 0, 40, 40);
    return [...context.getImageData(15, 20, 10, 10).data];
}"""  # noqa: E501


def box(app, name):
    return app.widget(f"control_{name}").locator("input")


def connected(app):
    return app.page.locator(".st-key-leading_connected [data-testid=stMetricValue]")


def is_one_step(app, name, before):
    expect(box(app.press("Undo"), name)).to_have_value(before)
    expect(app.widget("undo").locator("button:visible")).to_be_disabled()


def test_the_map_follows_and_a_release_is_one_exact_edit_with_no_flash(app):
    app.go("Margins").await_frames("dish").hold("dish", 0.27)
    expect(app.page.locator(".st-key-sliding_dish output")).to_have_text("0.9")
    expect(app.page.locator(".change-key")).to_contain_text("Lost:")
    app.page.wait_for_timeout(400)
    count, headline = connected(app).get_attribute("data-frame"), app.headline.get_attribute("data-frame")
    held = app.page.locator(".frame-cells canvas").evaluate(PIXELS)
    assert count != "13 of 14"
    app.page.evaluate(RECORD)
    app.page.mouse.up()
    expect(box(app, "dish")).to_have_value("0.9")
    expect(app.page.locator(".frame-cells, [data-frame]")).to_have_count(0)
    assert app.settle().page.evaluate("[...seen]") == [count]
    assert app.headline.inner_text().replace("\u2060", "").strip() == headline
    exact = app.page.locator(".heatmaplayer image").first.evaluate(PIXELS)
    assert sum(abs(a - b) for a, b in zip(held, exact, strict=True)) / len(exact) < 3
    expect(app.page.locator(".change-key")).to_contain_text("Earlier limit of the target")
    is_one_step(app, "dish", "1.2")


def test_escape_cancels_and_a_run_of_keys_is_one_edit(app):
    resting = app.await_frames("dish").page.locator(".limit-zero").get_attribute("d")
    expect(connected(app.hold("dish", 1))).to_have_attribute("data-frame", "14 of 14")
    expect(app.page.locator(".limit-zero")).to_have_attribute("d", "")
    expect(app.page.locator(".earlier-zero")).to_have_attribute("d", resting)
    assert resting
    app.page.keyboard.press("Escape")
    app.page.mouse.move(60, 300)
    app.page.mouse.up()
    expect(app.page.locator("[data-frame], body[data-dragging], .change-key")).to_have_count(0)
    expect(box(app.settle(), "dish")).to_have_value("1.2")
    app.slider("rain").focus()
    for _press in range(3):
        app.page.keyboard.press("ArrowRight")
    expect(box(app, "rain")).to_have_value("130")
    is_one_step(app.settle(), "rain", "100")


def test_without_frames_the_page_is_dimmed_and_a_release_still_edits(app):
    app.await_frames("dish").page.route("**/*-index.json", lambda route: route.abort())
    app.fill("control_rain", 200).hold("dish", 1)  # the frames made for the earlier rain must not show
    expect(app.page.locator("[data-testid=stElementContainer]:has(.live-map)")).to_have_css("opacity", "0.3")
    expect(app.page.locator("[data-frame]")).to_have_count(0)
    app.page.mouse.up()
    expect(box(app, "dish")).to_have_value("3")


def test_a_finger_drags_it(browser, server):
    app = Dashboard(browser.new_context(viewport={"width": 1366, "height": 768}, has_touch=True)).open(server)
    track = app.await_frames("dish").slider("dish").bounding_box()
    touch = app.context.new_cdp_session(app.page)
    for kind, share in (("touchStart", 0.42), ("touchMove", 0.7), ("touchMove", 1)):
        point = {"x": track["x"] + share * track["width"], "y": track["y"] + track["height"] / 2}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(connected(app)).to_have_attribute("data-frame", "14 of 14")
    held = app.page.locator(".frame-labels text", has_text="Huambo").text_content()
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(box(app, "dish")).to_have_value("3")
    expect(app.page.locator(".textpoint text", has_text="Huambo")).to_have_text(held)  # only the markers are redrawn
    is_one_step(app.settle(), "dish", "1.2")
    app.close()
    assert app.faults == []


def test_the_briefing_s_map_follows(app):
    app.go("Briefing", "Present").press("Reliability").hold("target", 1)
    expect(app.page.locator("[data-figure=allowed]")).to_have_attribute("data-frame", "53\u00a0min")
    expect(app.page.locator("[data-stale-key] .frame-cells canvas")).to_be_visible()
    app.page.mouse.up()
    expect(app.page.locator("[data-change=allowed]")).to_have_text("▼ was 26\u00a0h")
