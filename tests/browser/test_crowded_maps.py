"""A map draws a crowd of markers itself. Plotly, told to draw them too, is the check."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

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


@pytest.fixture
def crowded(visit, angosat, tmp_path):
    places = [(-17 + row / 2, 14 + column / 3) for row in range(20) for column in range(20)]
    sites = {
        f"sites.p{n}": {"name": f"Posto {n}", "lat_deg": lat, "lon_deg": lon, "connections": []}
        for n, (lat, lon) in enumerate(places)
    }
    (path := tmp_path / "crowded.toml").write_text(to_toml(edited(angosat, sites)), encoding="utf-8")
    with serve(arguments=["--scenario", path]) as address:
        yield visit(address)


def test_a_crowd_is_drawn_as_plotly_would_draw_it_and_takes_clicks(crowded):
    plot = crowded.page.locator(".st-key-network_map .js-plotly-plot")
    crowded.click_map("network_map", -14, 19)  # row 6, column 15
    expect(crowded.page.locator('input[aria-label^="Site"]')).to_have_value(re.compile("Posto 135"))
    plot.hover()
    plot.locator('[data-title="Zoom out"]').click()
    crowded.fill("control_dish", 1.0)
    ours, theirs = map(np.array, plot.evaluate(BOTH_WAYS))
    assert len(ours) == 400 + 14 and len({tuple(colour) for colour in ours[:, 3:]}) > 50
    assert ours[:, :3] == pytest.approx(theirs[:, :3], abs=0.1)
    assert ours[:, 3:] == pytest.approx(theirs[:, 3:], abs=1)
