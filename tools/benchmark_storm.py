"""The stormy day: the CPU time to work it out, what is sent to the browser, and the time to paint a frame."""

import json
import time
from typing import Any

from playwright.sync_api import Browser, Locator, Page

import linkcore
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.risk.storm import storm_day
from pages.shared import storm_player
from tools.browser import Dashboard, chromium
from tools.measuring import rng, row

# Plays from noon for five seconds, and counts the frames.
_PLAYED = """async ({player}) => {
    let painted = 0;
    const show = player.show.bind(player);
    player.show = () => { painted++; show(); };
    Object.assign(player.place, {position: 144, touched: true});
    player.setPlaying(true);
    await new Promise(done => setTimeout(done, 5000));
    player.setPlaying(false);
    return painted;
}"""


def _cpu_s(browser: Browser) -> float:
    """Of all Chromium's processes."""
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    return sum(process["cpuTime"] for process in processes)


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
            player = mounted(Dashboard(browser, size=(1066, 768)).page, data)  # a 1366 px screen, less the sidebar
            player.wait_for()
            before_s, painted = _cpu_s(browser), player.evaluate(_PLAYED)
            frame_ms = 1000 * (_cpu_s(browser) - before_s) / painted
        row("Playing it, with no graphics card", f"{frame_ms:.0f} ms of CPU a frame, {painted / 5:.0f} frames a second")
