"""Dragging, with the clinics' US$10 million programme: a frame's time, a blend's error, and the waits."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

import linkcore
from linkcore.arrays import Array
from linkcore.network.service_map import service_map
from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import bundled_names
from linkcore.scenario.writing import to_toml
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.planner import Planner
from linkcore.studies.whatif.frames import blendable, even_scale
from linkcore.studies.whatif.sliders import Slider, sliders_of
from pages.dragging.pictures import STEP
from tools.benchmark_app import redraws
from tools.browser import Dashboard, chromium, serve
from tools.measuring import CLINICS, row

_BUDGET_USD = 10e6
_NAMES = ("dish", "power", "target", "rain", "satellite")
# A new stop in every frame, back and forth. Gives the time from each frame to the next, and the main thread's part.
_SWEEP = """async input => {
    const [between, working] = [[], []];
    input.dispatchEvent(new PointerEvent('pointerdown'));
    for (let step = 0, last = 0, most = Number(input.max); step <= 4 * most; step++) {
        await new Promise(requestAnimationFrame);
        const start = performance.now();
        input.value = Math.abs(step % (2 * most) - most);
        input.dispatchEvent(new Event('input'));
        await new Promise(done => { const {port1, port2} = new MessageChannel(); port1.onmessage = done; port2.postMessage(0); });
        if (!document.querySelector('[data-follows] .live-map')) throw new Error('The map does not follow.');
        if (last) between.push(start - last);
        working.push(performance.now() - start);
        last = start;
    }
    window.dispatchEvent(new PointerEvent('pointercancel'));
    return [between, working];
}"""  # noqa: E501
# After the next edit, a hand reaches for a slider as soon as the exact map is drawn and the run has ended.
# Gives the seconds from then until the slider has its nearest stops, and until it has them all.
_WATCH = """name => { window.waited = new Promise(done => {
    const plot = () => document.querySelector('.live-map'), stamp = plot().stamp;
    const has = kind => document.body.dataset[kind].split(' ').includes(name);
    let rest = 0, begun = 0, isCleared = false;
    const look = () => {
        const isRunning = !document.querySelector('[data-test-script-state=notRunning]');
        if (!rest && !isRunning && plot()?.stamp && plot().stamp !== stamp) rest = performance.now();
        if (rest && !isCleared && document.querySelector('.follower').follower.data.stamp !== stamp) {
            isCleared = true;
            document.querySelector(`.st-key-sliding_${name} input[type=range]`).dispatchEvent(new Event('pointerenter'));
        }
        if (isCleared && !begun && has('framesBegun')) begun = performance.now();
        if (begun && has('framesReady')) done([(begun - rest) / 1000, (performance.now() - rest) / 1000]);
        else setTimeout(look, 10);
    };
    look();
}) }"""  # noqa: E501


def blend_errors_db(slider: Slider, shares: tuple[float, ...] = (0.25, 0.5, 0.75)) -> Iterator[float | None]:
    """For each gap between stops, the worst cell of a blend against the exact map; None if it is never blended."""

    def exact_db(value: float) -> Array:
        return service_map(edited(slider.scenario, slider.changes(value)), slider.subject.id).cells.margin_db

    def value_at(place: float, gap: int) -> float:
        return float(brentq(lambda value: even_scale(slider.name, [value])[0] - place, *slider.stops[gap : gap + 2]))

    places, frames_db = even_scale(slider.name, slider.stops), np.array([exact_db(stop) for stop in slider.stops])
    sent_db = np.rint(frames_db / STEP) * STEP
    for gap, is_blended in enumerate(blendable(places, frames_db)):
        errors_db = (
            (1 - share) * sent_db[gap]
            + share * sent_db[gap + 1]
            - exact_db(value_at((1 - share) * places[gap] + share * places[gap + 1], gap))
            for share in shares
        )
        yield max(float(np.nanmax(np.abs(error_db))) for error_db in errors_db) if is_blended else None


def _with_programme(name: str) -> Scenario:
    scenario = linkcore.load_scenario(name)
    listed = read_list(scenario, CLINICS.read_bytes(), CLINICS.name)
    return Planner(scenario, from_list(scenario, listed)).propose(_BUDGET_USD).programme.scenario


def _drags(app: Dashboard, about: str, offset: float) -> None:
    """Each slider comes after a small edit of another that no cache has seen, so all its frames are made anew."""
    waits_s, swept = [], []
    for turn, name in enumerate(_NAMES, 1):
        app.page.evaluate(_WATCH, name)
        small = round(offset + turn / 1000, 4)
        key, value = ("control_rain", 100 - small) if name == "satellite" else ("control_satellite", small)
        box = app.widget(key).locator("input")
        box.fill(str(value))
        box.press("Enter")
        waits_s.append(app.page.evaluate("window.waited"))
        swept.append(app.settle().slider(name).evaluate(_SWEEP))
    between_ms, working_ms = (np.percentile(np.concatenate(part), 95) for part in zip(*swept, strict=True))
    measured = f"{between_ms:.0f} ms to the next frame, of which {working_ms:.0f} ms is the page's work"
    row(f"A frame while dragging, 95th percentile, {about}", measured, "50 ms; aim 16")
    begun_s, ready_s = np.max(waits_s, axis=0)
    measured = f"{ready_s:.1f} s for the slowest of five; its nearest stops after {begun_s:.1f} s"
    row(f"The page at rest to a slider that is ready, {about}", measured, "2 s; aim 0.5")


def _in_browser(name: str, scenario: Scenario) -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        (path := Path(folder) / "plan.toml").write_text(to_toml(scenario), encoding="utf-8")
        with serve(arguments=["--scenario", str(path)]) as address:
            app = Dashboard(browser, guarded=False).open(address)
            _drags(app, f"Network, `{name}`", 0.0)
            _drags(app.go("Margins"), f"Margins, `{name}`", 0.01)
            _drags(app.go("Briefing", "Present").press("Where"), f"Briefing, `{name}`", 0.02)
            redraws(app, f", with the programme, `{name}`", "400 ms; aim 150")


def drag() -> None:
    if not CLINICS.exists():
        row("Dragging, with the sample clinics", "skipped: ../shared/samples is absent")
        return
    for name in bundled_names():
        scenario = _with_programme(name)
        sliders = sliders_of(scenario, subject_of(scenario, "internet"), scenario).values()
        errors_db = [error_db for slider in sliders for error_db in blend_errors_db(slider)]
        blended_db = [error_db for error_db in errors_db if error_db is not None]
        measured = f"{max(blended_db):.3f} dB; {len(blended_db)} of {len(errors_db)} gaps are blended"
        row(f"A blended frame against the exact result, `{name}`", measured, "0.1 dB")
        _in_browser(name, scenario)
