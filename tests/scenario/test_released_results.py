"""Margins, hours and rates stay as they were released. `release-4513b59-results.json` holds what that release gave."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from linkcore import load_scenario
from linkcore.network.connections import assess_points
from linkcore.network.rates import Throughput
from linkcore.network.subjects import subject_ids
from linkcore.resources import DATA_DIR
from linkcore.scenario.editing import edited

FILES = {name: DATA_DIR / "scenarios" / "edition-1" / f"{name}.toml" for name in ("angosat", "angosat-2")}
FILES["format-2"] = Path(__file__).with_name("format-2.toml")
# Rainy Cabinda, dry Moçâmedes, and a place a few km from the hubs.
LAT_DEG, LON_DEG = [-5.56, -15.2, -8.86], [12.19, 12.15, 13.4]
EDITS = {
    "as saved": {},
    "lowest target": {"services.vsat-forward.target_pct": 95, "services.vsat-return.target_pct": 95},
    "highest target": {"services.vsat-forward.target_pct": 99.99, "services.vsat-return.target_pct": 99.99},
    "small dish": {"terminals.vsat.dish_m": 0.45},
    "large dish": {"terminals.vsat.dish_m": 9.0},
    "power control": {"terminals.vsat.power_w": 100.0, "terminals.vsat.upc_db": 8.0},
}
# 0.005 dB moves an outage by about 0.1 % of itself.
TOLERANCES = {"db": {"abs": 0.005}, "pct": {"rel": 1e-3}, "mbps": {"rel": 1e-5}}


def results(scenario, subject_id):
    sites = assess_points(scenario, subject_id, LAT_DEG, LON_DEG)
    columns = {
        "margin_db": sites.margin_db,
        "outage_pct": 100 - sites.availability_pct,
        "cut_off_pct": 100 - sites.working_pct,
    }
    if not sites.subject.is_connection:
        link = sites.links[0]
        columns["uplink_pct"] = link.where_served(link.margin.uplink_pct)
        columns["mean_mbps"] = Throughput(link).mean_mbps
    return columns


def results_of(name, edit):
    scenario = edited(load_scenario(FILES[name]), EDITS[edit])
    keys = ["internet", "vsat-forward", "vsat-return"] if EDITS[edit] else subject_ids(scenario)
    return {key: results(scenario, key) for key in keys}


@cache
def released():
    return json.loads(Path(__file__).with_name("release-4513b59-results.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("name", FILES)
def test_every_service_and_connection_gives_what_it_gave(name, edit):
    computed = results_of(name, edit)
    for subject_id, columns in released()[name][edit].items():
        for column, values in columns.items():
            expected = approx(np.array(values, dtype=float), nan_ok=True, **TOLERANCES[column.rpartition("_")[2]])
            assert computed[subject_id][column] == expected, (subject_id, column)
