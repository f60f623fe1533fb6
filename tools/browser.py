"""Start the dashboard and use it in Chromium, for the tests, the benchmark and the screenshots."""

import http.client
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, Self

from playwright.sync_api import Browser, BrowserContext, Locator, Request, ViewportSize, expect, sync_playwright

from linkcore.i18n import _

_PATIENCE_MS = 60_000
# Chromium heeds only the last such list, so this one repeats what matters of Playwright's.
_FEATURES_OFF = [
    # Each new window would otherwise spend a second of CPU on the address bar's hidden pop-ups.
    *("WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"),
    # These reach for the network.
    *("AimEnabled", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints", "PreconnectToSearch"),
    # These upset a driven browser.
    *("AvoidUnnecessaryBeforeUnloadCheckSync", "DestroyProfileOnBrowserClose", "HttpsUpgrades", "PaintHolding"),
    *("AvoidCorsURLLoaderRestartOnRedirect", "HttpsFirstBalancedModeAutoEnable", "LensOverlay"),
]
# Only the loopback address resolves. Blocking by Playwright's routes would turn the cache off, and slow every load.
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
_QUIET = [
    *OFFLINE,
    f"--disable-features={','.join(_FEATURES_OFF)}",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
_LOCAL = ("http://127.0.0.1:", "data:", "blob:", "file:")
_PIXEL_OF = """([key, x, y]) => {
    const plot = document.querySelector(`.st-key-${key} .js-plotly-plot`), box = plot.getBoundingClientRect();
    const {xaxis, yaxis} = plot._fullLayout;
    return [box.left + xaxis._offset + xaxis.l2p(x), box.top + yaxis._offset + yaxis.l2p(y)];
}"""
# True once no run has been under way, and nothing has been loading, for a moment.
_SETTLED = """() => {
    const busy = !document.querySelector('[data-test-script-state=notRunning] h1')
        || document.querySelector('[data-testid=stSkeleton], [data-stale=true], .live-map:empty');
    if (busy || !window.quietSince) window.quietSince = performance.now();
    return performance.now() - window.quietSince > 350;
}"""

expect.set_options(timeout=20_000)


def browser_path() -> str | None:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=browser_path(), args=_QUIET)


def started_on(browser: Browser, folder: Path) -> BrowserContext:
    """Another Chromium process, whose profile is kept in a folder. Closing it ends the process."""
    return browser.browser_type.launch_persistent_context(
        folder, executable_path=browser_path(), args=_QUIET, viewport={"width": 1366, "height": 768}, locale="en-GB"
    )


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def _answers(port: int) -> bool:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=5)
    try:
        connection.request("GET", "/_stcore/health")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()


@contextmanager
def _running(words: Sequence[Any], port: int, **options: Any) -> Iterator[tuple[str, int]]:
    """Runs a command that serves on a loopback `port`: its address and process id. A logged traceback is a failure."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(words, stdout=log, stderr=log, **options)
        try:
            deadline = time.monotonic() + _PATIENCE_MS / 1000
            while not _answers(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError("The dashboard did not start.")
                time.sleep(0.03)
            yield f"http://127.0.0.1:{port}/", process.pid
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            if "Traceback" in (written := log.read()) or process.returncode > 0:
                raise RuntimeError(f"The server failed:\n{written}")


def server(
    command: Sequence[Any] = (), arguments: Sequence[Any] = (), port: int = 0, **options: Any
) -> AbstractContextManager[tuple[str, int]]:
    """A fresh `linkcore app`, by default on a free port."""
    port = port or free_port()
    words = [*(command or [sys.executable, "-m", "linkcore"]), "app", "--no-browser", "--port", str(port), *arguments]
    return _running(words, port, **options)


def plain_server(port: int = 0) -> AbstractContextManager[tuple[str, int]]:
    """A fresh `streamlit run app.py`."""
    port = port or free_port()
    words = [sys.executable, "-m", "streamlit", "run", "app.py", f"--server.port={port}", "--server.headless=true"]
    return _running(words, port, cwd=Path(__file__).parents[1])


@contextmanager
def serve(command: Sequence[Any] = (), arguments: Sequence[Any] = (), **options: Any) -> Iterator[str]:
    with server(command, arguments, **options) as (address, _pid):
        yield address


class Dashboard:
    """One user, with a browser profile of their own. `faults` gathers errors and requests to the outside."""

    def __init__(
        self,
        browser: Browser | BrowserContext,
        size: tuple[int, int] = (1366, 768),
        locale: str = "en-GB",
        guarded: bool = True,
    ) -> None:
        """Given a profile in place of a browser, it is one more tab of that profile."""
        self.faults: list[str] = []
        viewport: ViewportSize = {"width": size[0], "height": size[1]}
        self.context = (
            browser.new_context(viewport=viewport, locale=locale) if isinstance(browser, Browser) else browser
        )
        if guarded:
            self.context.on("request", self._check_request)
        self.page = self.context.new_page()
        self.page.set_default_timeout(_PATIENCE_MS)
        self.page.on("pageerror", lambda error: self.faults.append(f"Script error: {error}"))

    def _check_request(self, request: Request) -> None:
        if not request.url.startswith(_LOCAL):
            self.faults.append(f"Request to the outside: {request.url}")

    @property
    def headline(self) -> Locator:
        return self.page.locator("h1").first

    def settle(self) -> Self:
        self.page.evaluate("window.quietSince = 0")
        self.page.wait_for_function(_SETTLED, polling=50)
        if self.page.get_by_test_id("stException").count():
            self.faults.append(f"Exception on {self.page.url}")
        return self

    def open(self, address: str) -> Self:
        self.page.goto(address)
        return self.settle()

    def go(self, title: str, menu: str = "") -> Self:
        """Follow a link to a page or a tab. `menu` is what to open first in the bar."""
        if menu:
            bar = self.page.locator("[data-testid=stTopNavSection], [data-testid=stTopNavLink]")
            bar.filter(has_text=menu, visible=True).click()
            self.settle()
        self.page.locator("a:visible").filter(has=self.page.get_by_text(title, exact=True)).first.click()
        return self.settle()

    def _button(self, label: str) -> Locator:
        return self.page.locator("button:visible").filter(has=self.page.get_by_text(label, exact=True)).first

    def press(self, label: str) -> Self:
        self._button(label).click()
        return self.settle()

    def toggle(self, label: str) -> Self:
        self.page.get_by_test_id("stCheckbox").get_by_text(label).click()
        return self.settle()

    def select(self, label: str, option: str) -> Self:
        """Pick from the drop-down list whose label starts with `label`."""
        box = self.page.locator(f'input[role=combobox][aria-label^="{label}"]').first
        box.click()
        box.fill(option.split(" ")[0])
        self.page.get_by_role("option").filter(has_text=option).first.click()
        if box.get_attribute("aria-expanded") == "true":
            box.press("Escape")
        return self.settle()

    def widget(self, key: str) -> Locator:
        """Under its key as it is, or with the number that `state.numbered_key` adds."""
        name = f"st-key-{key.replace('.', '-')}"
        return self.page.locator(f':is([class~="{name}"], [class*="{name}--"]):not([data-stale="true"])')

    def fill(self, key: str, value: object) -> Self:
        box = self.widget(key).locator("input, textarea").first
        box.fill(str(value))
        box.press("Tab" if "\n" in str(value) else "Enter")
        return self.settle()

    def slider(self, name: str) -> Locator:
        return self.page.locator(f".st-key-sliding_{name} input[type=range]")

    def await_frames(self, name: str) -> Self:
        self.slider(name).hover()
        self.page.wait_for_function("name => document.body.dataset.framesReady?.split(' ').includes(name)", arg=name)
        return self

    def hold(self, name: str, share: float) -> Self:
        """Drag a slider to that share of its length, and keep the button down."""
        box = self.slider(name).bounding_box()
        assert box
        middle = box["y"] + box["height"] / 2
        self.page.mouse.move(box["x"] + box["width"] / 2, middle)
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + share * box["width"], middle, steps=4)
        return self

    def plan_menu(self) -> Self:
        self.page.locator("[class*=st-key-plan_menu] button:visible").first.click()
        expect(self.page.locator(".st-key-plan_actions")).to_be_visible()
        return self

    def shut_menu(self) -> Self:
        self.page.keyboard.press("Escape")
        expect(self.page.locator(".st-key-plan_actions")).to_be_hidden()
        return self

    def duplicate(self, name: str) -> Self:
        """Go on in a copy of the open plan."""
        return self.plan_menu().press(_("Duplicate")).fill("plan_name", name).shut_menu()

    def upload(self, path: Path, index: int = 0) -> Self:
        self.page.locator("input[type=file]").nth(index).set_input_files(path)
        self.page.wait_for_timeout(500)
        return self.settle()

    def download(self, label: str) -> bytes:
        with self.page.expect_download() as started:
            self._button(label).click()
        return started.value.path().read_bytes()

    def click_map(self, key: str, lat_deg: float, lon_deg: float) -> Self:
        self.page.locator(f".st-key-{key} .js-plotly-plot").scroll_into_view_if_needed()
        x, y = self.page.evaluate(_PIXEL_OF, [key, lon_deg, lat_deg])
        self.page.mouse.move(x, y)
        self.page.wait_for_timeout(200)  # Plotly finds the point under the pointer a moment later
        self.page.mouse.click(x, y)
        return self.settle()

    def screenshot(self, path: Path | str) -> None:
        self.page.mouse.move(0, 0)
        self.settle().page.screenshot(path=path)

    def close(self) -> None:
        self.context.close()
