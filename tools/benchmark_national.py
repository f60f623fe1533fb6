"""The benchmark's parts that hold a national list: the sample clinics in the plan, with and without a programme."""

import tempfile
from functools import cache
from pathlib import Path

import linkcore
from linkcore.resources import bundled_names
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.coverage.site_lists import adopting, read_list
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.planner import Planner
from tools.benchmark_app import crossed_dishes, redraws, slowest_pages
from tools.browser import Dashboard, chromium, serve, server
from tools.measuring import CLINICS, peak_mb, row

_BUDGET_USD = 20e6


@cache
def _plans(name: str) -> dict[str, Scenario]:
    """Every clinic as a site that takes `internet`; and the clinics as the candidates of a programme."""
    scenario = linkcore.load_scenario(name)
    listed = read_list(scenario, CLINICS.read_bytes(), CLINICS.name)
    return {
        "the clinics": edited(scenario, adopting(scenario, "internet", listed.sites)),
        "their programme": Planner(scenario, from_list(scenario, listed)).propose(_BUDGET_USD).programme.scenario,
    }


def _saved(scenario: Scenario, folder: str) -> list[str]:
    (path := Path(folder) / "plan.toml").write_text(to_toml(scenario), encoding="utf-8")
    return ["--scenario", str(path)]


def _redraw() -> None:
    for title, scenario in _plans("angosat").items():
        with (
            tempfile.TemporaryDirectory() as folder,
            chromium() as browser,
            serve(arguments=_saved(scenario, folder)) as address,
        ):
            redraws(Dashboard(browser, guarded=False).open(address), f", with {title}", "400 ms; aim 150")


def _pages() -> None:
    for name in bundled_names():
        slowest_pages(_plans(name)["their programme"], f"`{name}` with the programme", "1.5 s; aim 0.5")


def _sessions() -> None:
    """Each user has the clinics in their plan and changes the dish. Each then uploads them and plans a programme."""
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        server(arguments=_saved(_plans("angosat")["the clinics"], folder)) as (address, pid),
    ):
        users = [Dashboard(browser) for _user in range(10)]
        crossed = crossed_dishes(users, address)
        in_plan = f"{sum(len(user.faults) for user in users)} errors, {crossed} crossed, {peak_mb(pid):.0f} MB"
    row("Ten sessions at once, each with the clinics in its plan", in_plan, "none, none, 2 GB")
    with chromium() as browser, server() as (address, pid):
        users = [Dashboard(browser).open(address + "programme") for _user in range(10)]
        for user in users:
            user.page.set_default_timeout(300_000)
            user.upload(CLINICS).press("3 · Goal and budget")
        boxes = [user.widget("field_programme-budget_usd").locator("input") for user in users]
        for millions, box in enumerate(boxes, 3):
            box.fill(str(millions * 10**6))
        for box in boxes:
            box.press("Enter")
        costs = [user.settle().headline.inner_text().partition("US$")[2].split()[0] for user in users]
        crossed = sum(not millions - 1 < float(cost) <= millions for millions, cost in enumerate(costs, 3))
        planning = f"{sum(len(user.faults) for user in users)} errors, {crossed} crossed, {peak_mb(pid):.0f} MB"
    row("Ten sessions at once, each planning the clinics with its own budget", planning, "none, none, 2 GB")


def national() -> None:
    if not CLINICS.exists():
        row("The dashboard with the sample clinics", "skipped: ../shared/samples is absent")
        return
    for part in (_redraw, _pages, _sessions):
        part()
