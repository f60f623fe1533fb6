"""A real server and a real Chromium, with every request to the outside blocked."""

import os

import pytest

from tools.browser import Dashboard, browser_path, chromium, serve


@pytest.fixture(scope="module")
def browser():
    if browser_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def server():
    with serve() as address:
        yield address


@pytest.fixture
def visit(browser):
    """Open an address as a new user. At the end, no user may have met an error or reached for the outside."""
    opened = []

    def open_page(address, **options):
        opened.append(Dashboard(browser, **options))
        return opened[-1].open(address)

    yield open_page
    faults = [fault for dashboard in opened for fault in dashboard.faults]
    for dashboard in opened:
        dashboard.close()
    assert faults == []


@pytest.fixture
def app(visit, server):
    return visit(server)
