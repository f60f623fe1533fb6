"""The benchmark's parts that use the dashboard: in Chromium, or page by page without a browser."""

import statistics
import tempfile
import time
from pathlib import Path

from streamlit.testing.v1 import AppTest

import linkcore
from linkcore.resources import APP_DIR
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import bundled_names
from pages.shared.navigation import MENUS
from pages.shared.state import Workspace
from tools.benchmark import row, seconds, write_sites
from tools.browser import Dashboard, chromium, serve, server

# Milliseconds from the key press to the frame after Plotly has drawn the new map.
_TIME_REDRAW = """key => {
    const drawn = () => document.querySelector(`.st-key-${key} .js-plotly-plot:has(.scatterlayer .point)`)?._fullData;
    const before = drawn();
    window.redrawn = new Promise((done, fail) => document.addEventListener('keydown', () => {
        const start = performance.now();
        const look = () => {
            if (drawn() && drawn() !== before) requestAnimationFrame(() => done(performance.now() - start));
            else if (performance.now() - start > 20000) fail(new Error('The map was not redrawn.'));
            else setTimeout(look, 8);
        };
        look();
    }, {once: true, capture: true}));
}"""


def _redraw_ms(app: Dashboard, key: str, dishes_m: list[float]) -> float:
    found_ms = []
    box = app.page.locator(".st-key-control_dish input")
    for dish_m in dishes_m:
        box.fill(str(dish_m))
        app.page.evaluate(_TIME_REDRAW, key)
        box.press("Enter")
        found_ms.append(app.page.evaluate("window.redrawn"))
        app.settle()
    return statistics.median(found_ms)


def redraw() -> None:
    with chromium() as browser:
        starts_s = []
        for _run in range(3):
            app, start = Dashboard(browser, guarded=False), time.perf_counter()
            with serve() as address:
                app.page.goto(address)
                app.page.wait_for_selector(".st-key-network_map .scatterlayer .point", state="attached")
                starts_s.append(time.perf_counter() - start)
            app.close()
        row("Command started to first map drawn", f"{statistics.median(starts_s):.1f} s", "6 s; aim 3")
        with serve() as address, tempfile.TemporaryDirectory() as folder:
            app = Dashboard(browser, guarded=False).open(address)
            for page, key, first_m in (("Network", "network_map", 1.01), ("Margins", "margin_map", 1.02)):
                taken_ms = _redraw_ms(app.go(page), key, [round(first_m + step / 10, 2) for step in range(9)])
                row(f"Dish changed to map redrawn, {page} page", f"{taken_ms:.0f} ms", "500 ms; aim 200")
            app.go("Check sites", "Coverage").press("Upload a list")
            start = time.perf_counter()
            app.page.locator("input[type=file]").set_input_files(write_sites(Path(folder) / "sites.csv", 100_000))
            app.page.get_by_text("100,000 sites read").wait_for()
            app.settle()
            row("100,000 sites uploaded to map and table drawn", f"{time.perf_counter() - start:.1f} s")
            start = time.perf_counter()
            app.click_map("list_map", -12, 18)
            row("A click on that map, to the page at rest", f"{time.perf_counter() - start:.1f} s")


def sessions() -> None:
    """Each user sets a different dish at the same moment, and must then see their own."""
    with chromium() as browser, server() as (address, pid):
        users = [Dashboard(browser) for _user in range(10)]
        for user in users:
            user.page.goto(address + "margins", wait_until="commit")
        crossed = 0
        for turn in range(3):
            dishes = [f"{1 + turn + index / 10 + 0.01:.2f}" for index in range(len(users))]
            boxes = [user.settle().page.locator(".st-key-control_dish input") for user in users]
            for box, dish in zip(boxes, dishes, strict=True):
                box.fill(dish)
            for box in boxes:
                box.press("Enter")
            crossed += sum(
                f"a {dish}\u00a0m" not in user.settle().headline.inner_text()
                for user, dish in zip(users, dishes, strict=True)
            )
        status = Path(f"/proc/{pid}/status").read_text().splitlines()
        peak_mb = int(next(line for line in status if line.startswith("VmHWM")).split()[1]) / 1024
        faults = sum(len(user.faults) for user in users)
    row("Ten browser sessions at once", f"{faults} errors, {crossed} crossed, {peak_mb:.0f} MB", "none, none, 1.5 GB")


def pages() -> None:
    """The server's time for each page's first view, after a what-if that no cache has seen."""
    for name in bundled_names():
        scenario, taken_s = linkcore.load_scenario(name), {}
        path = f"terminals.{scenario.services[scenario.default_service or ''].terminal}.efficiency_pct"
        for page in (page for menu in MENUS.values() for page in menu):
            app, work = AppTest.from_file(APP_DIR / "app.py", default_timeout=120), Workspace(scenario, scenario)
            app.session_state["workspace"] = work
            app.switch_page(f"pages/{page}.py").run()

            def what_if(app: AppTest = app, work: Workspace = work) -> None:
                work.scenario = edited(work.start, {path: 60 + time.perf_counter() % 5})  # noqa: B023
                app.run()

            taken_s[page] = seconds(what_if, 3)
        slowest = sorted(taken_s, key=taken_s.__getitem__, reverse=True)
        shown = ", ".join(f"{page} {taken_s[page]:.2f} s" for page in slowest[:3])
        row(f"Slowest of {len(taken_s)} pages recomputed, `{name}`", shown, "1 s")


PARTS = {"redraw": redraw, "sessions": sessions, "pages": pages}
