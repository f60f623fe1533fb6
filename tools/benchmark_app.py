"""The benchmark's parts that use the dashboard: in Chromium, or page by page without a browser."""

import statistics
import tempfile
import time
from collections import defaultdict
from contextlib import AbstractContextManager
from pathlib import Path

import linkcore
from linkcore.resources import bundled_names
from linkcore.scenario.model import Scenario
from pages.plans.view import WorkspaceView
from tools.browser import Dashboard, chromium, free_port, plain_server, serve, server
from tools.measuring import peak_mb, row, seconds, write_sites
from tools.stress import PAGES, Visit

_STARTS = 5
# Milliseconds from the key press to the frame after the new map is drawn, with its counts and names.
_TIME_REDRAW = """key => {
    const plot = document.querySelector(`.st-key-${key} .live-map`), before = plot.stamp;
    window.redrawn = new Promise((done, fail) => document.addEventListener('keydown', () => {
        const start = performance.now();
        plot.addEventListener('map-drawn', () => {
            if (plot.stamp !== before) requestAnimationFrame(() => done(performance.now() - start));
        });
        setTimeout(() => fail(new Error('The map was not redrawn.')), 20000);
    }, {once: true, capture: true}));
}"""


def _redraw_ms(app: Dashboard, key: str, dishes_m: list[float]) -> float:
    found_ms = []
    box = app.widget("control_dish").locator("input")
    for dish_m in dishes_m:
        box.fill(str(dish_m))
        app.page.evaluate(_TIME_REDRAW, key)
        box.press("Enter")
        found_ms.append(app.page.evaluate("window.redrawn"))
        app.settle()
    return statistics.median(found_ms)


def _start_s(app: Dashboard, starting: AbstractContextManager[tuple[str, int]]) -> float:
    start = time.perf_counter()
    with starting as (address, _pid):
        app.page.goto(address)
        app.page.wait_for_function("document.querySelector('.st-key-network_map .scatterlayer .point')", polling=20)
        taken_s = time.perf_counter() - start
    app.page.goto("about:blank")
    return taken_s


def start() -> None:
    """A first visit must also fetch and compile Streamlit's and Plotly's scripts."""
    taken_s = defaultdict(list)
    with chromium() as browser:
        for _turn in range(_STARTS):
            for command, started in (("linkcore app", server), ("streamlit run app.py", plain_server)):
                # One profile at a time: setting up many would take the cores from the first start.
                app, port = Dashboard(browser, guarded=False), free_port()
                for visit in ("first", "later"):
                    taken_s[f"`{command}` to first map drawn, {visit} visit"].append(_start_s(app, started(port=port)))
                app.close()
    for work, times_s in taken_s.items():
        row(work, f"{statistics.median(times_s):.1f} s; slowest of {_STARTS}, {max(times_s):.1f} s", "5 s; aim 3")


def redraws(app: Dashboard, about: str, goal: str) -> None:
    for page, key, first_m in (("Network", "network_map", 1.01), ("Margins", "margin_map", 1.02)):
        taken_ms = _redraw_ms(app.go(page), key, [round(first_m + step / 10, 2) for step in range(9)])
        row(f"Dish changed to map redrawn, {page} page{about}", f"{taken_ms:.0f} ms", goal)


def redraw() -> None:
    with chromium() as browser, serve() as address, tempfile.TemporaryDirectory() as folder:
        app = Dashboard(browser, guarded=False).open(address)
        redraws(app, "", "400 ms; aim 150")
        app.go("Check sites", "Coverage").press("Upload a list")
        start = time.perf_counter()
        app.page.locator("input[type=file]").set_input_files(write_sites(Path(folder) / "sites.csv", 100_000))
        app.page.get_by_text("100,000 sites read").wait_for()
        app.settle()
        row("100,000 sites uploaded to map and table drawn", f"{time.perf_counter() - start:.1f} s")
        start = time.perf_counter()
        app.click_map("list_map", -12, 18)
        row("A click on that map, to the page at rest", f"{time.perf_counter() - start:.1f} s")


def crossed_dishes(users: list[Dashboard], address: str) -> int:
    """Each user sets a different dish at the same moment, three times. Counts how often one sees another's."""
    for user in users:
        user.page.goto(address + "margins", wait_until="commit")
    crossed = 0
    for turn in range(3):
        dishes = [f"{1 + turn + index / 10 + 0.01:.2f}" for index in range(len(users))]
        boxes = [user.settle().widget("control_dish").locator("input") for user in users]
        for box, dish in zip(boxes, dishes, strict=True):
            box.fill(dish)
        for box in boxes:
            box.press("Enter")
        crossed += sum(
            f"a {dish}\u00a0m" not in user.settle().headline.inner_text()
            for user, dish in zip(users, dishes, strict=True)
        )
    return crossed


def sessions() -> None:
    with chromium() as browser, server() as (address, pid):
        users = [Dashboard(browser) for _user in range(10)]
        crossed, most_mb = crossed_dishes(users, address), peak_mb(pid)
        faults = sum(len(user.faults) for user in users)
    row("Ten browser sessions at once", f"{faults} errors, {crossed} crossed, {most_mb:.0f} MB", "none, none, 1.5 GB")


def _recomputed_s(page: str, scenario: Scenario) -> float:
    """From the edit to the end of the run, with the sidebar and the saving of the plan."""
    work = Visit.of(page, WorkspaceView(scenario)).work
    path = f"terminals.{scenario.services[scenario.default_service or ''].terminal}.efficiency_pct"

    def what_if() -> None:
        work.edit("benchmark", {path: 60 + time.perf_counter() % 5})
        Visit.of(page, work)

    return seconds(what_if, 3)


def slowest_pages(scenario: Scenario, about: str, goal: str) -> None:
    """The server's time for each page's first view, after a what-if that no cache has seen."""
    taken_s = {page: _recomputed_s(page, scenario) for page in PAGES}
    slowest = sorted(taken_s, key=taken_s.__getitem__, reverse=True)
    shown = ", ".join(f"{page} {taken_s[page]:.2f} s" for page in slowest[:3])
    row(f"Slowest of {len(taken_s)} pages and tabs recomputed, {about}", shown, goal)


def pages() -> None:
    for name in bundled_names():
        slowest_pages(linkcore.load_scenario(name), f"`{name}`", "1 s")


PARTS = {"start": start, "redraw": redraw, "sessions": sessions, "pages": pages}
