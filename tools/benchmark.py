"""Measure speed and memory against the project's goals: `make bench`, or `make bench ARGS="core lists"`.

Each figure is the median of several runs. Run it on a quiet machine.
"""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import itur

import linkcore
from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.studies.sizing.bill import solved_map
from tools import benchmark_app
from tools.benchmark_drag import drag
from tools.benchmark_footprint import footprint
from tools.benchmark_national import national
from tools.benchmark_programme import programme
from tools.benchmark_risk import risk
from tools.benchmark_saving import saving
from tools.benchmark_storm import storm
from tools.measuring import POINTS, fresh_points, rng, row, seconds, write_sites


def _peak_mb(code: str) -> float:
    """The peak memory of a new Python process that runs some code."""
    report = "; print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1], file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", f"import sys; {code}{report}"], capture_output=True, text=True, check=True
    )
    return int(done.stderr.split()[-1]) / 1024


def core() -> None:
    scenario = linkcore.load_scenario()

    def attenuation(function: Callable[..., object], count: int = POINTS, **more: float) -> Callable[[], object]:
        return lambda: function(*fresh_points(count), 14.0, rng.uniform(65, 85, count), 0.3, 1.2, **more)

    def whole_map(count: int, subject_id: str = "vsat-forward") -> Callable[[], object]:
        return lambda: linkcore.evaluate(scenario, subject_id, *fresh_points(count))

    theirs, ours = itur.atmospheric_attenuation_slant_path, linkcore.slant_path_attenuation
    for warm_up in (attenuation(theirs, 10), attenuation(ours, 10), whole_map(10)):
        warm_up()  # both sides load their maps
    # They take turns, so that a slow minute on the machine slows both sides of a ratio.
    works = attenuation(ours), whole_map(POINTS), whole_map(POINTS, "internet")
    turns = [[seconds(attenuation(theirs, eta=0.65), 1), *(seconds(work) for work in works)] for _turn in range(5)]
    itur_s, ours_s, map_s, both_s = map(statistics.median, zip(*turns, strict=True))
    row("`itur`, total attenuation at 17,136 points", f"{itur_s:.2f} s")
    row("Total attenuation", f"{ours_s * 1000:.0f} ms, {itur_s / ours_s:.0f} times faster", "100 times; aim 300")
    row("Margin and availability map", f"{map_s * 1000:.0f} ms, {itur_s / map_s:.0f} times faster", "20 times; aim 60")
    row(
        "The same for both directions",
        f"{both_s * 1000:.0f} ms, {itur_s / both_s:.0f} times faster",
        "60 times; aim 100",
    )
    ratio = seconds(whole_map(10 * POINTS, "internet"), 3) / both_s
    points = f"*np.random.default_rng(0).uniform((-18, 11.6), (-4.4, 24.1), ({10 * POINTS}, 2)).T"
    peak_mb = _peak_mb(
        f"import linkcore, numpy as np; linkcore.evaluate(linkcore.load_scenario(), 'internet', {points})"
    )
    row("Ten times the points, both directions", f"{ratio:.1f} times the time, {peak_mb:.0f} MB", "12 times, 1 GB")

    def sizing() -> object:
        harder = edited(scenario, subject_of(scenario, "internet").with_target(rng.uniform(99.8, 99.9)))
        return solved_map(harder, "internet", "dish")

    row("Whole-country dish sizing, both directions", f"{seconds(sizing, 3):.2f} s", "3 s")


def _time_margins(path: Path) -> str:
    """The whole command, from its start to its last line of CSV."""
    code = f"from linkcore.cli import main; main({['margins', str(path), '--format', 'csv']}, standalone_mode=False)"
    peaks_mb = []
    taken_s = seconds(lambda: peaks_mb.append(_peak_mb(code)), 3)
    return f"{taken_s:.1f} s, {max(peaks_mb):.0f} MB"


def lists() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for count, goal in ((10_000, "3 s"), (100_000, "20 s, 1 GB")):
            row(
                f"`linkcore margins`, {count:,} sites",
                _time_margins(write_sites(Path(folder) / "sites.csv", count)),
                goal,
            )


def exports() -> None:
    with tempfile.TemporaryDirectory() as folder:
        formats = ("pptx", "html", "xlsx", "kmz", "geojson")
        calls = [["report", "--lang", "pt", "--out", f"{folder}/plan.{ending}"] for ending in formats]
        code = f"from linkcore.cli import main; [main(call, standalone_mode=False) for call in {calls}]"
        row(
            "Five exports (all but the GeoPackage), from a cold start",
            f"{seconds(lambda: _peak_mb(code), 3):.1f} s",
            "15 s",
        )


def main() -> None:
    parts = {
        "core": core,
        "lists": lists,
        "exports": exports,
        "programme": programme,
        **benchmark_app.PARTS,
        "national": national,
        "drag": drag,
        "risk": risk,
        "saving": saving,
        "footprint": footprint,
        "storm": storm,
    }
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(f"Name any of the parts {', '.join(parts)}, or none for all.")
    warnings.filterwarnings("ignore", category=RuntimeWarning, module="itur")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Goal |\n|---|---|---|")
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
