"""The stormy day's player, as a presenter uses it."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long

# The sites of each colour, read from the pixels at their places on the layer that is showing.
COLOURS_ON_THE_MAP = """root => {
    const {map, day} = root.player, layer = map.dots.find(canvas => canvas.style.opacity === '1');
    const colours = [...map.siteX].map((x, site) => {
        const pixel = layer.pen.getImageData(x * devicePixelRatio, map.siteY[site] * devicePixelRatio, 1, 1).data;
        return '#' + [...pixel.slice(0, 3)].map(band => band.toString(16).padStart(2, '0')).join('');
    });
    return day.colours.states.map(colour => `${colours.filter(each => each === colour).length}`);
}"""


def test_the_day_plays_scrubs_switches_and_outlives_a_rerun(visit, server):
    app = visit(server + "outages").press("A stormy day")
    player = app.page.locator(".storm.ready")
    clock, slider, counts = player.locator(".clock"), player.get_by_role("slider"), player.locator(".count b")
    worst, worst_time, with_one = slider.input_value(), clock.inner_text(), counts.all_inner_texts()
    assert with_one == player.evaluate(COLOURS_ON_THE_MAP) and with_one[0] == "0"
    expect(player.locator(".weather").first).to_have_text("Heavy rain")

    player.get_by_role("button", name="Play").click()
    expect(clock).to_contain_text("01:")
    player.get_by_role("button", name="Pause").click()
    expect(player.get_by_role("button", name="Play")).to_be_visible()

    slider.click()  # in the middle of the line
    assert clock.inner_text() in ("11:55", "12:00")
    slider.press("Home")
    slider.press("ArrowRight")
    expect(clock).to_have_text("00:05")

    slider.fill(worst)
    player.get_by_role("switch").check()
    expect(clock).to_have_text(worst_time)
    expect(player.locator(".total")).to_contain_text("with one gateway")
    assert with_one != counts.all_inner_texts() == player.evaluate(COLOURS_ON_THE_MAP)

    slider.fill("36")
    app.press("Português")
    expect(player.locator(".simulated")).to_have_text("Dia simulado")
    expect(clock).to_have_text("03:00")
    expect(player.get_by_role("switch")).to_be_checked()
