"""What the benchmarks share: a stopwatch, a memory gauge, random sites, and the printing of a row."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from linkcore.arrays import Array

CLINICS = Path(__file__).parents[2] / "shared" / "samples" / "health_facilities.csv"
POINTS = 17_136  # Angola's bounding box at 0.1°
rng = np.random.default_rng(0)


def row(work: str, result: str, goal: str = "") -> None:
    print(f"| {work} | {result} | {goal} |", flush=True)


def seconds(work: Callable[[], object], runs: int = 5) -> float:
    found = []
    for _run in range(runs):
        start = time.perf_counter()
        work()
        found.append(time.perf_counter() - start)
    return statistics.median(found)


def fresh_points(count: int = POINTS) -> tuple[Array, Array]:
    """Points over Angola that no cache has seen."""
    return rng.uniform(-18, -4.4, count), rng.uniform(11.6, 24.1, count)


def write_sites(path: Path, count: int) -> Path:
    rows = (f"Posto {n},{lat:.5f},{lon:.5f}\n" for n, (lat, lon) in enumerate(zip(*fresh_points(count), strict=True)))
    path.write_text("name,latitude,longitude\n" + "".join(rows), encoding="utf-8")
    return path


def peak_mb(process: int | str = "self") -> float:
    status = Path(f"/proc/{process}/status").read_text().splitlines()
    return int(next(line for line in status if line.startswith("VmHWM")).split()[1]) / 1024
