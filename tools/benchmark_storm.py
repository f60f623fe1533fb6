"""The stormy day: the CPU time to work it out, what is sent to the browser, and the time to paint a frame."""

import json
import tempfile
import time
from pathlib import Path

import linkcore
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.risk.storm import storm_day
from pages.shared.storm_player import frames
from tools.browser import Dashboard, chromium, serve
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


def storm() -> None:
    for count in (1_400, 19_980):
        scenario, start = with_sites(count), time.process_time()
        day = storm_day(scenario, "internet")
        assert day is not None
        size_mb, title = len(json.dumps(frames(day, "en"))) / 1e6, f"A stormy day for {len(day.sites):,} sites"
        row(f"{title}, with both sets of verdicts", f"{time.process_time() - start:.1f} s, {size_mb:.1f} MB sent")
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "plan.toml").write_text(to_toml(scenario), encoding="utf-8")
            with chromium() as browser, serve(arguments=["--scenario", str(path)]) as address:
                app = Dashboard(browser, guarded=False).open(address + "outages").press("A stormy day")
                frame_ms, rate = app.page.locator(".storm.ready").evaluate(_PLAYED)
        row("Playing it, with no graphics card", f"{frame_ms:.1f} ms of script a frame, {rate:.0f} frames a second")
