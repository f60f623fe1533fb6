"""The benchmark's part on what saving adds to an edit, in a plan that holds 20,000 rows."""

import json
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import linkcore
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import upload_of
from linkcore.scenario.writing import to_toml
from linkcore.studies.coverage.site_lists import adopting
from linkcore.workspace import lists, new_list
from linkcore.workspace.storage import Storage
from linkcore.workspace.tab import Workspace
from linkcore.workspace.timeline import UNDO_DEPTH
from tools.browser import Dashboard, chromium, serve
from tools.measuring import row, write_sites

_ROWS = 20_000
# The milliseconds for which the sign says “Saving…”, at each edit.
_TIME_SIGN = """() => {
    window.savingMs = [];
    let since = 0;
    new MutationObserver(() => {
        if (document.documentElement.dataset.plan === "saving") since ||= performance.now();
        else if (since) since = 0 * savingMs.push(performance.now() - since);
    }).observe(document.documentElement, { attributeFilter: ["data-plan"] });
}"""


def _largest_plan(folder: Path) -> Scenario:
    """Every row stands in it three times: in the list, as a site, and as a candidate."""
    path, scenario = write_sites(folder / "sites.csv", _ROWS), linkcore.load_scenario()
    scenario = edited(scenario, new_list.loading_list(scenario, upload_of(path.name, path.read_bytes())))
    sites = lists.held_list(scenario).sites
    rows = sites[["name", "lat_deg", "lon_deg", "site_id"]].assign(reason="budget").to_dict("records")
    candidates = {f"row-{number}": candidate for number, candidate in enumerate(rows)}
    return edited(scenario, adopting(scenario, "internet", sites) | {"candidates": candidates})


def _server_ms(scenario: Scenario, edit: Callable[[Scenario, int], dict[str, Any]]) -> str:
    """Packing the plan and writing the order: the median and the slowest, from the first edit until Undo is full."""
    workspace = Workspace(scenario)
    storage, taken_ms = Storage(workspace, ["benchmark"]), []
    storage.order()  # as when the plan opens
    for step in range(UNDO_DEPTH + 9):
        workspace.opened.edit(edit(workspace.opened.plan.scenario, step))
        start = time.perf_counter()
        message = json.dumps(storage.order())
        taken_ms.append(1000 * (time.perf_counter() - start))
    return f"{statistics.median(taken_ms):.0f} ms, at most {max(taken_ms):.0f} ms, {len(message) / 1000:.0f} kB"


def saving() -> None:
    edits: dict[str, Callable[[Scenario, int], dict[str, Any]]] = {
        "the dish": lambda _scenario, step: {"terminals.vsat.dish_m": 1.3 + step / 100},
        "one site": lambda _scenario, step: {"sites.posto-9000.r001_mm_h": 50.0 + step},
        "a forced site": lambda scenario, step: lists.forcing(scenario, [f"row-{step}"], "out"),
    }
    with tempfile.TemporaryDirectory() as folder:
        scenario = _largest_plan(Path(folder))
        for name, edit in edits.items():
            row(f"Saving an edit to {name}, with {_ROWS:,} rows: on the server", _server_ms(scenario, edit), "100 ms")
        (path := Path(folder) / "plan.toml").write_text(to_toml(scenario), encoding="utf-8")
        with chromium() as browser, serve(arguments=["--scenario", str(path)]) as address:
            app = Dashboard(browser, guarded=False).open(address + "budget").fill("control_dish", 1.25)
            app.page.evaluate(_TIME_SIGN)
            for step in range(7):
                app.fill("control_dish", 1.3 + step / 10)
            sign_ms = statistics.median(app.page.evaluate("savingMs"))
    row("The browser then writes it, while the page is computed", f"{sign_ms:.0f} ms")
