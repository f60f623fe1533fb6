"""The wheel carries the dashboard and its data, and runs from any folder."""

import os
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from linkcore.resources import APP_DIR
from tools.browser import serve

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel's own `linkcore` command, and the options that run it away from the checkout."""
    folder = tmp_path_factory.mktemp("wheel")
    python = [sys.executable, "-m"]
    subprocess.run([*python, "build", "--wheel", "--no-isolation", "-o", folder, APP_DIR], check=True)
    wheel, site = next(folder.glob("*.whl")), folder / "site"
    subprocess.run([*python, "pip", "install", "--no-deps", "--no-index", "--target", site, wheel], check=True)
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = subprocess.check_output(
        [sys.executable, "-c", "import linkcore.resources as r; print(r.APP_DIR)"], text=True, **options
    )
    assert where.startswith(str(site))
    return [site / "bin" / "linkcore"], options


def test_the_installed_wheel_runs_the_dashboard_with_its_theme(installed, visit):
    command, options = installed
    with serve(command, **options) as address:
        app = visit(address + "margins")
        expect(app.headline).to_contain_text("of Angola")
        expect(app.page.get_by_test_id("stSidebar")).to_have_css("background-color", "rgb(242, 245, 248)")
        app.open(address + "outages").press("A stormy day")
        expect(app.page.locator(".storm.ready")).to_have_css("display", "grid")  # its scripts and its style sheet


def test_the_installed_wheel_writes_a_report_in_portuguese(installed):
    command, options = installed
    subprocess.run([*command, "report", "--out", "report.html", "--lang", "pt"], check=True, **options)
    assert "Balanços de ligação" in (options["cwd"] / "report.html").read_text(encoding="utf-8")
