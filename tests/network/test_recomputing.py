"""What is kept from one edit to the next never hides a change, and the start does no needless work."""

import subprocess
import sys

import numpy as np
import pytest

from linkcore.errors import ScenarioError
from linkcore.geo.territory import province_at
from linkcore.network.connections import assess_points
from linkcore.network.links import link_at_sites
from linkcore.network.room.demand import demand_table
from linkcore.network.room.needs import planning_mbps
from linkcore.network.room.plan import capacity_plan
from linkcore.network.stations import scenario_stations
from linkcore.network.subjects import planned_ids
from linkcore.scenario.base import Entries
from linkcore.scenario.editing import edited


def test_tables_once_found_equal_still_differ_from_others():
    first, second, third = (Entries(a=1, b=2) for _copy in range(3))
    for _turn in range(2):
        assert first == second == third == first
        assert second != Entries(b=2, a=1) and third != Entries(a=1, b=3)


@pytest.mark.parametrize(
    ("key", "value"),
    [("hs_km", 2.0), ("r001_mm_h", 99.0), ("h0_km", 3.0), ("rain_zone", "P"), ("equipment.vsat.dish_m", 2.4)],
)
def test_sites_that_differ_in_one_value_get_their_own_stations(angosat, key, value):
    twins = {f"sites.twin{n}": {"name": "Twin", "lat_deg": -12.0 - n, "lon_deg": 16.0} for n in range(3)}
    scenario = edited(edited(angosat, twins), {f"sites.twin1.{key}": value})
    grouped, one_by_one = (scenario_stations(scenario, "vsat", ids) for ids in (None, list(scenario.sites)))
    for name, column in vars(one_by_one).items():
        np.testing.assert_array_equal(getattr(grouped, name), column)


def test_demand_and_takers_follow_an_edit_that_leaves_the_sites_alone(angosat):
    first = edited(angosat, {"sites.new": {"name": "New", "lat_deg": -12.0, "lon_deg": 16.0}})
    assert demand_table(first).at["new", "down_mbps"] != 7 and "new" in planned_ids(first, "internet")
    changed = edited(first, {"traffic.vsat.down_mbps": 7.0, "connections.internet.default_for": ()})
    assert demand_table(changed).at["new", "down_mbps"] == 7 and "new" not in planned_ids(changed, "internet")


def test_the_first_page_loads_no_slow_library_that_it_does_not_need():
    code = (
        "import sys, pages.shared.frame, linkcore.present.network_map, linkcore.present.glossary as glossary;"
        "glossary.all_columns(); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "pandas" in loaded and not {"scipy.special", "scipy.spatial", "rasterio", "geopandas"} & set(loaded)
    later = ("linkcore.studies.programme.", "linkcore.studies.risk.", "linkcore.report.")
    assert not [name for name in loaded if name.startswith(later) and not name.endswith(".columns")]


@pytest.mark.parametrize(
    "change",
    [
        {"terminals.vsat.dish_m": 0.9},
        {"terminals.hub-ku.dish_m": 2.4},
        {"sites.uige.equipment.vsat.dish_m": 0.6},
        {"conditions.rain_rate_pct": 300},
    ],
)
def test_a_plan_made_after_another_has_the_links_of_its_own_scenario(angosat, change):
    capacity_plan(angosat)
    plan = capacity_plan(changed := edited(angosat, change))
    for key in ("vsat-forward", "vsat-return"):
        takers, link = plan.roster.takers(key), link_at_sites(changed, key)
        np.testing.assert_allclose(plan.loading.rates_mbps[key][takers], planning_mbps(link)[takers])
        shares = np.broadcast_to(link.budget.power_share, takers.shape)
        np.testing.assert_allclose(plan.asks[key].power_share[takers], shares[takers])


def test_a_table_that_was_checked_in_one_place_is_refused_in_another(angosat):
    with pytest.raises(ScenarioError):
        edited(angosat, {"spots": angosat.sites})


def test_a_site_whose_levels_overflow_32_bits_keeps_its_result_beside_others(angosat):
    """At 0.02° of elevation the air takes hundreds of decibels."""
    lon_deg = np.array([15.7, angosat.satellite.lon_deg + 81.28])
    together = assess_points(angosat, "internet", [-12.8, 0], lon_deg).circuit
    assert np.isfinite(together.margin.margin_db).all() and together.margin.margin_db[1] < -385
    alone_db = assess_points(angosat, "internet", -12.8, lon_deg[0]).circuit.margin.margin_db
    assert together.margin.margin_db[0] == alone_db[0]
    assert (together.margin.margin_db <= together.most_margin_db).all()


def test_a_long_list_finds_the_same_provinces_as_short_ones(angosat):
    lat_deg, lon_deg = np.random.default_rng(0).uniform((-18.2, 11.4), (-4.2, 24.3), (3000, 2)).T
    parts = [province_at(angosat.territory, lat_deg[first::10], lon_deg[first::10]) for first in range(10)]
    assert province_at(angosat.territory, lat_deg, lon_deg).tolist() == np.transpose(parts).ravel().tolist()
