"""The two ways to start the dashboard: `linkcore app`, and Streamlit's own command."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tools.browser import plain_server, serve

pytestmark = pytest.mark.long

PLOTLY_FETCHES = "performance.getEntriesByType('resource').map(r => r.name).filter(name => /plotly.*min/.test(name))"


@pytest.mark.parametrize(("path", "drawn"), [("", ".scatterlayer .point"), ("margins", ".heatmaplayer image")])
def test_streamlits_own_command_draws_the_maps(visit, path, drawn):
    with plain_server() as (address, _pid):
        app = visit(address + path)
        expect(app.page.locator(drawn).first).to_be_attached()
        expect(app.page.get_by_role("link", name="Link budget")).to_be_visible()


SLOW_SHAPELY = """
import pathlib, sys, threading, time
import pandas  # now, so that the page comes to shapely at once
from linkcore.cli import main

class SlowDisk:
    def find_spec(self, name, *_where):
        if name == "shapely.lib":
            pathlib.Path({begun!r}).touch()
            while not any("ScriptRunner" in thread.name for thread in threading.enumerate()):
                time.sleep(0.05)
            time.sleep(3)

sys.meta_path.insert(0, SlowDisk())
main()
"""


def test_a_link_opens_while_the_fresh_server_is_half_way_through_an_import(visit, tmp_path):
    begun = tmp_path / "begun"
    with serve([sys.executable, "-c", SLOW_SHAPELY.format(begun=str(begun))]) as address:
        deadline = time.monotonic() + 60
        while not begun.exists():
            assert time.monotonic() < deadline, "the server never began to prepare the first page"
            time.sleep(0.05)
        expect(visit(address + "backhaul").headline).to_be_visible()


def test_plotly_is_fetched_once_for_all_maps(visit, server):
    app = visit(server).go("Margins")
    expect(app.page.locator(".heatmaplayer image").first).to_be_attached()
    assert len(app.page.evaluate(PLOTLY_FETCHES)) == 1


def test_a_request_to_another_host_is_blocked_and_reported(app, server):
    """The test's own server stands in for that host, under its other name."""
    health = server + "_stcore/health"
    elsewhere = health.replace("127.0.0.1", "localhost")
    is_answered = "address => fetch(address, {mode: 'no-cors'}).then(() => true, () => false)"
    assert app.page.evaluate(is_answered, health)
    assert not app.page.evaluate(is_answered, elsewhere)
    assert app.settle().faults.pop() == f"Request to the outside: {elsewhere}"


def test_streamlits_variables_still_apply(visit):
    with serve(env=os.environ | {"STREAMLIT_SERVER_MAX_UPLOAD_SIZE": "5"}) as address:
        app = visit(address + "coverage").press("Upload a list")
        expect(app.page.get_by_test_id("stFileUploader")).to_contain_text("5MB per file")


@pytest.mark.skipif(sys.platform != "linux", reason="It stands in for xdg-open")
def test_the_command_finds_a_free_port_opens_a_browser_and_stops_quietly(visit, tmp_path):
    opened, opener = tmp_path / "opened", tmp_path / "xdg-open"
    opener.write_text(f'#!/bin/sh\necho "$1" > "{opened}.part" && mv "{opened}.part" "{opened}"\n')
    opener.chmod(0o755)
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # already taken, which does as well
            stack.enter_context(socket.create_server(("127.0.0.1", 8501)))
        process = subprocess.Popen(
            [sys.executable, "-m", "linkcore", "app"],
            env=os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "DISPLAY": ":none", "HOME": str(tmp_path)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        )
        stack.callback(process.kill)
        deadline = time.monotonic() + 60
        while not opened.exists() and process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.05)
        address = opened.read_text().strip()
        assert urlsplit(address).hostname == "127.0.0.1"
        assert urlsplit(address).port > 8501
        expect(visit(address).headline).to_contain_text("Internet: 1 of 14 sites misses")
        process.send_signal(signal.SIGINT)
        written, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert address in written
    assert "Traceback" not in written
