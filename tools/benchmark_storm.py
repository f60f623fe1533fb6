"""The stormy day: the CPU time to work it out, what is sent to the browser, and the time to paint a frame."""

import json
import time
from typing import Any

from playwright.sync_api import Locator, Page

import linkcore
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.risk.storm import storm_day
from pages.shared import storm_player
from tools.browser import Dashboard, chromium
from tools.measuring import rng, row

# Plays from noon for five seconds: the script's mean time for a frame, and the frames that reached the screen.
_PLAYED = """async root => {
    const player = root.player, show = player.show, times = [];
    player.show = () => {
        const start = performance.now();
        show.call(player);
        times.push(performance.now() - start);
    };
    Object.assign(player.place, {position: 144, touched: true});
    player.setPlaying(true);
    await new Promise(done => setTimeout(done, 5000));
    player.setPlaying(false);
    return [times.reduce((sum, each) => sum + each) / times.length, times.length / 5];
}"""


def with_sites(count: int) -> Scenario:
    """`angosat-2` with so many more VSATs in the west, at so little demand that all of them have room."""
    scenario = linkcore.load_scenario("angosat-2")
    places = rng.uniform([-16, 13.9], [-7, 16.9], (count, 2)).tolist()
    site = {"role": "vsat", "connections": ["internet"]}
    sites = {
        f"sites.posto-{n}": site | {"name": f"Posto {n}", "lat_deg": lat, "lon_deg": lon}
        for n, (lat, lon) in enumerate(places)
    }
    return edited(scenario, sites | {"traffic.vsat.down_mbps": 0.01, "traffic.vsat.up_mbps": 0.001})


def mounted(page: Page, data: dict[str, Any]) -> Locator:
    """The player alone on a blank page."""
    page.set_content(f"<style>{storm_player.STYLE}</style>")
    page.add_script_tag(content=storm_player.SCRIPT.replace("export default", "window.mount ="))
    page.evaluate("data => { mount({data, parentElement: document.body}) }", data | {"key": "storm", "spare": 15})
    return page.locator(".storm.ready")


def storm() -> None:
    storm_day(linkcore.load_scenario("angosat-2"), "internet")  # reads the ITU's maps, and simulates the 50 years
    for count in (1_400, 19_980):
        scenario, start = with_sites(count), time.process_time()
        day = storm_day(scenario, "internet")
        assert day is not None
        data, title = storm_player.frames(day, "en"), f"A stormy day for {len(day.sites):,} sites, with their verdicts"
        row(title, f"{time.process_time() - start:.1f} s, and {len(json.dumps(data)) / 1e6:.1f} MB for the browser")
        with chromium() as browser:
            frame_ms, rate = mounted(Dashboard(browser, size=(1066, 768)).page, data).evaluate(_PLAYED)
        row("Playing it, with no graphics card", f"{frame_ms:.1f} ms of script a frame, {rate:.0f} frames a second")
