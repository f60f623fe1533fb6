"""How much an imported footprint slows the margin map. Times are CPU times, which other work disturbs less."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

import linkcore
from linkcore.io.shapes.footprints import read_footprint
from linkcore.network.service_map import service_map
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.footprints.importing import using_footprint
from tools.measuring import fresh_points, rng, row

_LARGER = Path(__file__).parents[2] / "shared" / "samples" / "footprints" / "eutelsat-16a-sub-sahara-africa.kml"
_RUNS = 11


def _cpu_s(work: Callable[[Scenario], object], scenario: Scenario) -> float:
    start = time.process_time()
    work(scenario)
    return time.process_time() - start


def _map_after_an_edit(scenario: Scenario) -> float:
    return service_map(edited(scenario, {"terminals.vsat.dish_m": rng.uniform(1, 2)}), "internet").meeting_pct


def _map_of_new_points(scenario: Scenario) -> object:
    return linkcore.evaluate(scenario, "internet", *fresh_points())


def footprint() -> None:
    if not _LARGER.exists():
        row("Margin map under a real footprint", "skipped: ../shared/samples is absent")
        return
    zones, pattern = linkcore.load_scenario(), read_footprint(_LARGER.read_bytes(), _LARGER.name).pattern()
    imported = edited(zones, using_footprint(zones, "Ku", "eirp_dbw", pattern, None, _LARGER.name))
    _map_after_an_edit(zones)
    row("First margin map under Eutelsat 16A's footprint", f"{_cpu_s(_map_after_an_edit, imported) * 1000:.0f} ms")
    for name, work in (("Its later maps", _map_after_an_edit), ("The same at 17,136 new points", _map_of_new_points)):
        runs = [(_cpu_s(work, imported), _cpu_s(work, zones)) for _run in range(_RUNS)]
        own_s, zones_s = map(statistics.median, zip(*runs, strict=True))
        row(name, f"{own_s * 1000:.0f} ms, {own_s / zones_s:.1f} times that under the bundled zones", "2 times")
