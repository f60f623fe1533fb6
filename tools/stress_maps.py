"""The part of `make stress` that needs a browser: held sliders, and a map's search, counts, zoom and hint."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, expect

import linkcore
from linkcore.i18n import _, speaking
from linkcore.scenario.model import Scenario
from tools.browser import Dashboard, serve

_LOCALES = {"en": "en-GB", "pt": "pt-PT"}
_SEARCHES = (" ", "a", "<img src=x onerror=alert(1)> $& (*[", "ç" * 300, "UIGE", "posto")
_NO_VALUE = re.compile(r"\b(NaN|nan|undefined|null|Infinity)\b|\{\w+\}|\[object")
# What the scripts have written: the maps, without Plotly's own shapes, and the texts of a frame.
_WRITTEN = """() => [
    ...[...document.querySelectorAll('.live-map :is(text, .map-controls, .change-key)')].map(node => node.textContent),
    ...[...document.querySelectorAll('.live-map :is([class^=frame-], [class^=map-]) *')]
        .flatMap(node => [...node.attributes].map(({value}) => value)),
    ...[...document.querySelectorAll('[data-frame]')].map(node => node.dataset.frame),
]"""
_FIGURES = """() => [...document.querySelectorAll('[class*=st-key-leading_] [data-testid=stMetricValue], [data-figure], h1')]
    .map(node => (node.dataset.frame ?? node.innerText).replaceAll('\\u2060', '').trim())"""  # noqa: E501
Steps = Iterator[str]


def _sliders(app: Dashboard, names: Sequence[str] = ("dish", "power", "target", "rain", "satellite")) -> Steps:
    """Each is held at both ends. At the last, the figures in the hand must be those of the exact result."""
    held = None
    for name in (name for name in names if app.slider(name).count()):
        if held:
            app.page.keyboard.press("Escape")
            app.page.mouse.up()
        app.await_frames(name)
        for share in (0, 1):
            app.hold(name, share).page.wait_for_timeout(150)
            yield f"{name} held at {share}"
        held = app.page.evaluate(_FIGURES)
    if held:
        app.page.mouse.up()
        expect(app.page.locator("body[data-dragging], [data-frame]")).to_have_count(0)
        if (exact := app.settle().page.evaluate(_FIGURES)) != held:
            app.faults.append(f"showed {held} in the hand, and then {exact}")
        yield "released"
        app.widget("undo").locator("button:visible").first.click()
        app.settle()
        yield "undone"


def _click_on(app: Dashboard, part: Locator) -> None:
    """Counts let the pointer through to the map, so Playwright would refuse to click one."""
    if box := part.bounding_box():
        app.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        app.page.wait_for_timeout(450)  # or the next would be a double click


def _overlay(app: Dashboard) -> Steps:
    zoom_in, zoom_out, whole = (app.page.locator(".map-zoom button").nth(index) for index in range(3))
    for turn in range(3):
        if (counts := app.page.locator(".count .total")).count():
            _click_on(app, counts.first)
            yield f"count opened {turn + 1} times"
    for button, label in ((zoom_in, "in"), (zoom_out, "out")):
        for _press in range(10):
            button.dispatch_event("click")
        yield f"zoomed {label}"
    for text in _SEARCHES:
        app.page.locator(".map-search input").fill(text)
        yield f"search={text[:20]!r}"
        for key in ("ArrowUp", "Enter"):
            app.page.keyboard.press(key)
        app.settle()
        yield f"search={text[:20]!r} taken"
    whole.click()


def _grounds(app: Dashboard, key: str) -> Steps:
    for button in app.page.locator(f"[class*=st-key-choice_{key}] button").all():
        button.click()
        app.settle()
        yield f"ground={button.inner_text()}"


def _network(app: Dashboard) -> Steps:
    for index in range(3):
        app.page.locator(".st-key-first_visit a").nth(index).click()
        yield f"hint led to {app.settle().page.url}"
        app.go(_("Network"))
    app.page.locator(".first-visit button").click()
    expect(app.page.locator(".st-key-first_visit")).to_be_hidden()
    yield from _grounds(app, "ground")
    yield from _overlay(app)
    yield from _sliders(app)


def _margins(app: Dashboard) -> Steps:
    yield from _sliders(app)
    for index in range(1, 6):
        app.widget("choice_quantity").locator("input").click()
        app.page.get_by_role("option").nth(index).click()
        yield from (f"colouring {index} {step}" for step in _sliders(app.settle(), ["rain"]))


def _briefing(app: Dashboard) -> Steps:
    has_programme = app.widget("briefing_rules").count()
    yield from _sliders(app.press(_("Where") if has_programme else _("Reliability")))


def _coverage(app: Dashboard) -> Steps:
    yield from _grounds(app, "coverage_beam")
    yield from _overlay(app)


TOURS = {"network": _network, "margins": _margins, "briefing": _briefing, "coverage": _coverage}


@contextmanager
def serving(scenario: Scenario) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        linkcore.save_scenario(scenario, path := Path(folder) / "plan.toml")
        with serve(arguments=["--scenario", str(path)]) as address:
            yield address


def tour(browser: Browser, address: str, page: str, language: str) -> Iterator[tuple[str, list[str]]]:
    """Each state reached on a page, with its faults."""
    app = Dashboard(browser, locale=_LOCALES[language]).open(address + page)
    with speaking(language):
        for step in TOURS[page](app):
            shown = [f"shows {text[:120]!r}" for text in app.page.evaluate(_WRITTEN) if _NO_VALUE.search(text)]
            yield f" {step}", [*app.faults, *shown]
            app.faults.clear()
    app.close()
