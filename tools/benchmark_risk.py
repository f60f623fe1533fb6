"""The speed of the hours in which sites fail together, and their error against much longer runs."""

import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri

import linkcore
from linkcore.geo.distance import straight_km
from linkcore.geo.territory import province_at
from linkcore.propagation.dynamics import HOURS_A_YEAR
from linkcore.propagation.joint_fades import weather_correlation
from linkcore.scenario.model import Scenario
from linkcore.studies.risk.outlook import Outlook
from linkcore.studies.risk.together import SHARES_PCT, failing_together
from tools.measuring import CLINICS, fresh_points, peak_mb, row

_RELEASED = Path(__file__).parents[1] / "tests" / "scenario" / "release-0.2.0"
_HOURS = ["hours", "cut_off_hours"]
_SYNTHETIC_SITES = 20_000
_COUNTED_MOMENTS, _MOMENTS_AT_ONCE, _PUSH = 1_000_000, 5000, 3.2


def _counted(sites: pd.DataFrame, shares_pct: list[int]) -> pd.DataFrame:
    """By another method, for one gateway: count failed sites in moments that are pushed toward rain at one place."""
    ends = [sites[["far_lat_deg", "far_lon_deg"]].to_numpy()[:1], sites[["dish_lat_deg", "dish_lon_deg"]].to_numpy()]
    lat_deg, lon_deg = np.concatenate(ends).T
    linked = weather_correlation(straight_km(lat_deg[:, None], lon_deg[:, None], lat_deg, lon_deg))
    mixing = np.linalg.cholesky(linked + 1e-9 * np.eye(len(linked))).T.astype(np.float32)
    pushes, chances = (_PUSH * linked).astype(np.float32), np.append(0.35, np.full(len(sites), 0.65 / len(sites)))
    random, needed = np.random.default_rng(678), np.ceil(np.array(shares_pct) * len(sites) / 100 - 1e-9)
    totals = dict.fromkeys(_HOURS, np.zeros(len(needed)))
    for _batch in range(_COUNTED_MOMENTS // _MOMENTS_AT_ONCE):
        wet = random.standard_normal((_MOMENTS_AT_ONCE, len(linked)), dtype=np.float32) @ mixing
        pushed = _MOMENTS_AT_ONCE * 9 // 10
        wet[:pushed] += pushes[random.choice(len(linked), pushed, p=chances)]
        weights = 1 / (0.1 + 0.9 * np.exp(_PUSH * wet - _PUSH**2 / 2) @ chances.astype(np.float32))
        for column, state in zip(_HOURS, ("slow", "cut"), strict=True):
            own, far = (-ndtri(sites[f"{state}_{end}_pct"].to_numpy(np.float32) / 100) for end in ("site", "far"))
            failed = np.count_nonzero((wet[:, 1:] > own) | (wet[:, :1] > far), axis=1)
            totals[column] = totals[column] + weights.astype(float) @ (failed[:, None] >= needed)
    return pd.DataFrame(totals) * HOURS_A_YEAR / _COUNTED_MOMENTS


def _longer(sites: pd.DataFrame, shares_pct: list[int]) -> pd.DataFrame:
    """The same method with another seed, five times the moments and three times the cells."""
    return failing_together(sites, shares_pct, effort=5, seed=678, most_cells=9000)[_HOURS]


def _worst_error(risk: Outlook, reference: Callable[[pd.DataFrame, list[int]], pd.DataFrame]) -> str:
    sites = risk.exposed.sites
    pairs = [(risk.curve, reference(sites, risk.curve["share_pct"].tolist()))] + [
        (table, reference(sites[sites["province"] == province], list(SHARES_PCT)))
        for province, table in risk.provinces.groupby("province")
    ]
    ours, theirs = (np.concatenate([pair[side][_HOURS].to_numpy().ravel() for pair in pairs]) for side in (0, 1))
    told = np.maximum(ours, theirs) >= 1
    return f"{100 * np.abs(ours[told] / theirs[told] - 1).max():.1f} % in {told.sum()} figures"


def _synthetic() -> Scenario:
    """Spread evenly, which makes the widest cells, and with so little traffic that all have room."""
    scenario = linkcore.load_scenario(_RELEASED / "angosat-2.toml")
    lat_deg, lon_deg = fresh_points(3 * _SYNTHETIC_SITES)
    inside = pd.DataFrame({"lat": lat_deg, "lon": lon_deg})[province_at(scenario.territory, lat_deg, lon_deg) != ""]
    light = linkcore.edit(scenario, {"traffic.vsat.down_mbps": 0.02, "traffic.vsat.up_mbps": 0.01})
    return linkcore.add_sites(light, "internet", inside[:_SYNTHETIC_SITES])


def _measure(which: str) -> None:
    """In a new process, so that nothing is cached but what making the plan leaves."""
    warnings.simplefilter("ignore", linkcore.InputWarning)
    if which == "synthetic":
        risk, reference, goal = Outlook(_synthetic(), "internet"), _longer, "20 s, 2 GB"
    else:
        planned = linkcore.plan(linkcore.load_scenario(_RELEASED / f"{which}.toml"), CLINICS, budget_usd=10e6)
        risk, reference, goal = Outlook(planned, None), _counted, "3 s"
    start, start_cpu = time.perf_counter(), time.process_time()
    _results = risk.years, risk.curve, risk.provinces
    taken = f"{time.perf_counter() - start:.1f} s ({time.process_time() - start_cpu:.1f} s of CPU), {peak_mb():.0f} MB"
    about = "synthetic sites" if which == "synthetic" else f"clinics, `{which}`"
    row(f"Rain risk of {len(risk.exposed.sites):,} {about}, with provinces", taken, goal)
    row("Its worst error, where a figure passes an hour", _worst_error(risk, reference), "5 %")


def risk() -> None:
    if not CLINICS.exists():
        row("Rain risk of the sample clinics", "skipped: ../shared/samples is absent")
    for which in [*("angosat", "angosat-2") * CLINICS.exists(), "synthetic"]:
        subprocess.run([sys.executable, "-m", "tools.benchmark_risk", which], check=True)


if __name__ == "__main__":
    _measure(*sys.argv[1:])
