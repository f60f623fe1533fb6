"""The two what-ifs that act on every link. Each must equal the same change made value by value."""

import numpy as np
from pytest import approx

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.scenario.editing import edited
from linkcore.scenario.writing import fingerprint
from linkcore.studies.whatif.sweeps import Sweeper


def _margins_db(scenario, changes):
    return assess_sites(edited(scenario, changes), "internet").margin_db


def test_rain_scales_the_rate_at_every_site_and_at_the_hub(angosat):
    def raining(mm_h):
        return {f"sites.{key}.r001_mm_h": mm_h for key in angosat.sites}

    scaled_db = _margins_db(angosat, raining(80) | {"conditions.rain_rate_pct": 120})
    assert scaled_db == approx(_margins_db(angosat, raining(96)), abs=1e-6, nan_ok=True)
    assert np.nanmax(scaled_db - _margins_db(angosat, raining(80))) < 0


def test_satellite_power_lowers_every_zone_and_spot():
    for name in ("angosat", "angosat-2"):
        scenario = linkcore.load_scenario(name)
        lowered = {
            f"{table}.{key}.eirp_dbw": part.eirp_dbw - 3
            for table in ("zones", "spots")
            for key, part in getattr(scenario, table).items()
            if part.eirp_dbw
        }
        weaker_db = _margins_db(scenario, {"conditions.satellite_power_db": -3})
        assert weaker_db == approx(_margins_db(scenario, lowered), abs=1e-4, nan_ok=True)


def test_a_sweep_of_a_site_s_rain_starts_from_the_present_result(angosat):
    sweeper = Sweeper(edited(angosat, {"conditions.rain_rate_pct": 150}), "internet", "uige")
    rain = sweeper.parameters["sites.uige.r001_mm_h"]
    assert sweeper.result({rain.path: rain.value}) == approx(sweeper.result({}), abs=1e-6)


def test_either_changes_the_fingerprint(angosat):
    changes = ({}, {"conditions.rain_rate_pct": 110}, {"conditions.satellite_power_db": 1})
    assert len({fingerprint(edited(angosat, change)) for change in changes}) == 3
