"""Each limit on users' files, just within and just past it, in a process whose memory and CPU time are capped."""

import io
import json
import math
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

import linkcore
from linkcore.geo.grid import MAX_CELLS
from linkcore.geo.territory import border
from linkcore.io.formats import limits
from linkcore.io.shapes.footprints import read_footprint
from linkcore.network.service_map import service_map
from linkcore.scenario.editing import edited
from linkcore.studies.coverage.list_verdicts import list_margins
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.footprints.importing import using_footprint
from tools.measuring import peak_mb

_CAP_GB, _CAP_S = 3, 120
_SCENARIO = linkcore.load_scenario()


def _sites(count: int, padding: int = 0) -> bytes:
    rows = (f"Posto {n},{-6 - n % 1100 / 100:.2f},{14 + n % 701 / 100:.2f},{'x' * padding}\n" for n in range(count))
    return ("name,lat,lon,remark\n" + "".join(rows)).encode()


def _kmz(size: int) -> bytes:
    start, end = b"<kml><Placemark><Point><coordinates>15,-9</coordinates></Point></Placemark>", b"</kml>"
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", start + b" " * (size - len(start + end)) + end)
    return packed.getvalue()


def _ring(count: int) -> bytes:
    turn = np.linspace(0, 2 * np.pi, count - 1, endpoint=False)
    points = np.column_stack([17 + 7 * np.cos(turn), -11 + 7 * np.sin(turn)]).round(7).tolist()
    shape = {"type": "Polygon", "coordinates": [[*points, points[0]]]}
    return json.dumps({"type": "Feature", "properties": {"eirp": 50}, "geometry": shape}).encode()


def _cell_step(cells: float) -> bytes:
    west, south, east, north = border(_SCENARIO.territory).bounds
    return str(math.sqrt((east - west) * (north - south) / cells)).encode()


# What each limit is called, the file's ending, and the file just within it and just past it.
_CASES: dict[str, tuple[str, Callable[[bool], bytes]]] = {
    "200,000 sites": ("csv", lambda past: _sites(limits.MAX_SITES + past)),
    "50 MB file": ("csv", lambda past: _sites(10_000, limits.MAX_FILE_BYTES // 10_000 - (0 if past else 30))),
    "200 MB unpacked": ("kmz", lambda past: _kmz(limits.MAX_UNPACKED_BYTES + past)),
    "1,000,000 vertices": ("geojson", lambda past: _ring(limits.MAX_VERTICES + past)),
    "2,000,000 grid cells": ("step", lambda past: _cell_step(MAX_CELLS * (1.01 if past else 0.99))),
}


def _use(path: Path) -> None:
    """From the file to margins, as the dashboard would."""
    data = limits.read_file(path)
    if path.suffix in (".csv", ".kmz"):
        list_margins(_SCENARIO, "vsat-forward", read_list(_SCENARIO, data, path.name).sites)
        return
    if path.suffix == ".step":
        changes = {"territory.grid_step_deg": float(data)}
    else:
        changes = using_footprint(_SCENARIO, "Ku", "eirp_dbw", read_footprint(data, path.name).pattern(), None, "")
    _share_pct = service_map(edited(_SCENARIO, changes), "vsat-forward").meeting_pct


def _capped(path: Path) -> str:
    resource.setrlimit(resource.RLIMIT_DATA, (_CAP_GB << 30,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (_CAP_S,) * 2)
    start, outcome = time.process_time(), "done"
    try:
        _use(path)
    except linkcore.InputError as error:
        outcome = "refused" if "limit" in str(error) else f"FAILED: {error}"
    return f"{outcome} in {time.process_time() - start:.1f} s, {peak_mb():.0f} MB"


def main() -> None:
    print("| Limit | Just within | Just past |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for name, (ending, make) in _CASES.items():
            found, path = [], Path(folder) / f"file.{ending}"
            for past in (False, True):
                path.write_bytes(make(past))
                done = subprocess.run(
                    [sys.executable, "-m", "tools.benchmark_limits", path], capture_output=True, text=True
                )
                found.append(done.stdout.strip() or f"FAILED with {done.returncode}: {done.stderr[-200:]}")
            print(f"| {name} | {found[0]} | {found[1]} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(_capped(Path(sys.argv[1])))
    else:
        main()
