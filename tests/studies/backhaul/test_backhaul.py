import json

import numpy as np
import plotly.graph_objects as go
import pytest

from linkcore.errors import InputError
from linkcore.geo.places import Place
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.profiles import Profile
from linkcore.io.terrain.tiles import read_tiles
from linkcore.network.links import link_at_sites
from linkcore.scenario.backhaul import Backhaul
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.backhaul import hops as plan
from linkcore.studies.backhaul import terrain, words
from linkcore.studies.backhaul.figures import add_hops
from linkcore.studies.backhaul.screening import hop_or_vsat
from linkcore.studies.coverage.site_lists import read_list

A, B = Place("A", -8.5, 13.2, ""), Place("B", -8.5, 13.4, "")
VILLAGE = {"name": "Village", "lat_deg": -9.6, "lon_deg": 20.5}  # 13 km from the Saurimo minihub


def hop(distance_km=(0, 30), elevation_m=(100, 100), clutter_m=(), **design):
    ground = Profile(*(tuple(map(float, values)) for values in (distance_km, elevation_m, clutter_m)))
    half_deg = distance_km[-1] / 110.1 / 2  # a degree of longitude at 8.5° S
    ends = Place("A", -8.5, 13.3 - half_deg, ""), Place("B", -8.5, 13.3 + half_deg, "")
    return terrain.hop_between(*ends, Backhaul(**design), ground, "profile")


def result(*ground, **design):
    return plan.hop_table(hop(*ground, **design)).iloc[0]


def test_30_km_at_7_5_ghz_with_117_db_of_system_gain():
    dish_m = 0.299792458 / 7.5 / np.pi * np.sqrt(10**4.54 / 0.65)  # 45.4 dBi
    row = result(transmit_dbm=30, threshold_dbm=-87, dish_m=dish_m, feeder_loss_db=5)
    assert row["fspl_db"] == pytest.approx(139.49, abs=0.005)
    assert row["fade_margin_db"] + row["gas_db"] == pytest.approx(63.31, abs=0.005)
    assert 0.3 < row["gas_db"] < 0.5  # P.676 gives 0.011 dB/km in a standard atmosphere, and the tropics are wetter
    assert row[["unavailability_objective_pct", "multipath_objective_pct"]].tolist() == pytest.approx(
        [0.0036, 0.000648]
    )
    assert result()["hop_gain_dbi"] == pytest.approx(38, abs=0.5)


def test_flat_ground_given_by_its_ends_alone_still_bulges():
    """At mid-path, 225/(12.74 × 0.6738) + 0.6 × 17.3 = 36.59 m, on two equal masts."""
    assert result()[["height_a_m", "height_b_m"]].tolist() == pytest.approx([36.59, 36.59], abs=0.01)
    assert plan.flat_ground_reach_km(Backhaul(highest_mast_m=46.59)) == pytest.approx(30, abs=0.01)


@pytest.mark.parametrize("seed", range(30))
def test_the_masts_agree_with_a_brute_force_search(seed):
    draw = np.random.default_rng(seed)
    d, f = draw.uniform(2, 45), draw.uniform(4, 23)
    x = np.linspace(0, d, 301)
    ground, clutter = 500 + np.cumsum(draw.normal(0, 3, 301)), draw.uniform(0, 12, 301)
    f1, product = 17.3 * np.sqrt(x * (d - x) / (f * d)), x * (d - x) / 12.74
    needed = ground + clutter + np.maximum(product * 3 / 4 + f1, product * (144 + 2670 / d) / 157 + 0.6 * f1)

    def clears(a, b):
        return (np.multiply.outer(ground[0] + a, 1 - x / d) + np.multiply.outer(ground[-1] + b, x / d) >= needed).all(
            -1
        )

    heights = np.arange(10, 60.01, 0.25)
    totals = [a + heights[fits].min() for a in heights if (fits := clears(a, heights)).any()]
    row = result(x, ground, clutter, f_ghz=f, highest_mast_m=60)
    assert row["clears"] == bool(totals)
    if totals:
        a, b = row["height_a_m"], row["height_b_m"]
        assert min(a, b) >= 10 and max(a, b) <= 60 and clears(a + 1e-6, b + 1e-6)
        assert min(totals) - 0.5 <= a + b <= min(totals) + 0.002


def test_a_blocked_path_says_where_and_claims_no_masts():
    blocked = hop((0, 9, 10, 11, 30), (100, 100, 300, 100, 100))
    row = plan.hop_table(blocked).iloc[0]
    assert (row["hop_verdict"], row["blocked_at_km"]) == ("blocked", 10)
    assert row[["height_a_m", "height_b_m", "hop_availability_pct"]].isna().all()
    assert row["clearance_short_m"] == pytest.approx(300 + 23.30 + 0.6 * 16.31 - 180, abs=0.02)
    assert "blocked 10\u00a0km from A" in words.hop_verdict(blocked)
    assert plan.levels(blocked)["level_dbm"].iloc[-1] == pytest.approx(row["received_dbm"])


def test_fixed_masts_meet_the_sub_refraction_loss():
    """20 m masts leave 20 − 13.25 m at normal refraction and 20 − 26.21 m at ke, against an F1 of 17.3 m."""
    row = result(mast_a_m=20, mast_b_m=20)
    assert row[["obstruction_db", "subrefraction_loss_db"]].tolist() == pytest.approx([2.19, 17.18], abs=0.01)
    assert row["subrefraction_margin_db"] == pytest.approx(result()["fade_margin_db"] - 17.18, abs=0.02)
    assert result(mast_a_m=20)["height_b_m"] > 2 * 36.59 - 20


def test_an_objective_beyond_the_rain_law_is_said_to_be_extrapolated():
    for length_km, said in ((8.3, True), (8.4, False)):
        assert any("extrapolated" in note for note in words.hop_caveats(hop((0, length_km)))) == said


@pytest.mark.parametrize(("f_ghz", "verdict"), [(6.0, "multipath"), (23.0, "rain")])
def test_the_longest_hop_is_where_the_verdict_turns(f_ghz, verdict):
    design = {"f_ghz": f_ghz, "mast_a_m": 200, "mast_b_m": 200}
    reach_km = plan.reach_table(hop(**design)).set_index("hop_f_ghz").at[f_ghz, "longest_hop_km"]
    assert [result((0, reach_km * k), **design)["hop_verdict"] for k in (0.999, 1.001)] == ["works", verdict]


def tile():
    """A slope that rises 1 m with each column to the east."""
    return np.tile(np.arange(1201, dtype=">i2"), (1201, 1))


def test_a_narrow_void_is_bridged_and_a_wide_one_refused():
    grid = tile()
    grid[:, 300] = -32768
    found = terrain.tile_profile(A, B, Tiles(read_tiles(grid.tobytes(), "S09E013.hgt")))
    np.testing.assert_allclose(found.elevation_m, np.linspace(240, 480, len(found.elevation_m)), atol=0.06)
    assert "bridged" in found.notes[0]
    grid[:, 300:330] = -32768
    with pytest.raises(InputError, match=r"void from 5\.\d+ to 8\.\d+ km"):
        terrain.tile_profile(A, B, Tiles(read_tiles(grid.tobytes(), "S09E013.hgt")))


def test_the_command_reads_a_folder_of_tiles_and_names_the_missing_one(cli, tmp_path):
    (tmp_path / "S09E013.hgt").write_bytes(tile().tobytes())
    command = ["hop", "--from", "-8.5, 13.9", "--to", "-8.5, 14.1", "--tiles", tmp_path, "--format", "json"]
    refused = cli(*command)
    assert refused.exit_code == 2 and "Add S09E014.hgt" in refused.stderr
    (tmp_path / "S09E014.hgt").write_bytes((tile() + 1200).astype(">i2").tobytes())
    row = json.loads(cli(*command).stdout)
    assert row["antenna_altitude_a_m"] - row["height_a_m"] == pytest.approx(1080)
    assert row["antenna_altitude_b_m"] - row["height_b_m"] == pytest.approx(1320)


@pytest.fixture
def profile(tmp_path):
    (path := tmp_path / "flat.csv").write_text("distance_km,elevation_m\n20,100\n0,100\n")
    return path


def test_the_command_takes_the_hubs_climate_unless_given_a_position(cli, angosat, profile):
    def run(*more):
        return json.loads(cli("hop", profile, "--freq", 15, "--pol", "h", "--format", "json", *more).stdout)

    hub = next(site for site in angosat.sites.values() if site.role == "hub")
    assert {"fspl_db", "fade_margin_db", "height_a_m", "height_b_m", "unavailability_pct"} <= set(run())
    assert run() == run("--lat", hub.lat_deg, "--lon", hub.lon_deg)
    assert run("--lat", 51.5, "--lon", -0.14)["r001_mm_h"] == pytest.approx(26.48, abs=0.01)  # the ITU's example
    assert run("--rain-rate", 60)["rain_a001_db"] == pytest.approx(41.07, abs=0.005)
    assert "Screening only" in cli("hop", "--from", "Caxito", "--to", "Luanda").stderr


def test_bad_input_exits_2(cli, profile):
    for arguments, cause in (
        (["--from", "Luanda", "--to", "Luanda"], "no hop to plan"),
        (["--from", "Luanda", "--to", "Saurimo"], "at most 200 km"),
        ([profile, "--freq", 7500], "out of range"),
        ([profile, "--freq", "nan"], "f_ghz"),
        ([profile, "--lat", -9], "both --lat and --lon"),
        ([profile, "--max-mast", 5], "lowest mast"),
        ([profile.with_name("none.csv")], "no file"),
        ([], "Give a PROFILE"),
    ):
        refused = cli("hop", *arguments)
        assert (refused.exit_code, refused.stdout) == (2, "") and cause in refused.stderr


@pytest.fixture
def village(angosat):
    return edited(angosat, {"sites.village": VILLAGE})


def to_saurimo(scenario, ground=None):
    site = scenario.sites["saurimo"]
    ends = Place(province="", **VILLAGE), Place(site.name, site.lat_deg, site.lon_deg, "")
    source = "profile" if ground else "map"
    return terrain.hop_between(*ends, scenario.backhaul, ground or terrain.map_profile(*ends), source)


def test_a_saved_hop_outlives_its_sites_and_its_file(village):
    saved = edited(village, {"hops.one": to_saurimo(village)})
    later = edited(saved, {"sites.village": None, "sites.saurimo.lat_deg": -10.0, "backhaul.f_ghz": 38.0})
    read_back = parse_scenario(to_toml(later).encode())
    assert plan.saved_hops_table(read_back).equals(plan.saved_hops_table(saved))
    assert add_hops(go.Figure(), read_back).data[0].y[:2] == (-9.6, village.sites["saurimo"].lat_deg)
    assert words.saved_hops_verdict(saved) == "The saved hop works. 1 was checked only on a coarse map."
    assert not add_hops(go.Figure(), village).data
    with pytest.raises(InputError, match="start at 0 and increase"):
        edited(saved, {"hops.one.distance_km": [0, 5, 3], "hops.one.elevation_m": [1, 2, 3]})


def test_the_list_agrees_with_one_hop_and_counts_the_minihubs_satellite_link(village):
    alone = plan.hop_table(to_saurimo(village)).iloc[0]
    row = hop_or_vsat(village, trunk="trunk-ku")[0].set_index("name").loc["Village"]
    assert row[["connect_by", "via"]].tolist() == ["hop", "Saurimo"]
    same = ["height_a_m", "height_b_m", "fade_margin_db", "hop_availability_pct"]
    assert row[same].tolist() == pytest.approx(alone[same].tolist())
    assert row["by_hop_pct"] == pytest.approx(alone["hop_availability_pct"] + row["trunk_availability_pct"] - 100)
    for column, site, services in (
        ("trunk_availability_pct", "saurimo", ("ku-trunk", "ku-trunk-return")),
        ("by_vsat_pct", "village", ("vsat-forward", "vsat-return")),
    ):
        lost_pct = [100 - link_at_sites(village, key, [site]).availability_pct.item() for key in services]
        assert max(lost_pct) - 1e-9 <= 100 - row[column] < sum(lost_pct)


def test_a_saved_hop_overrules_the_screening(village):
    saved = edited(village, {"hops.one": to_saurimo(village, Profile((0.0, 6.0, 13.0), (1000.0, 1400.0, 1000.0)))})
    row = hop_or_vsat(saved)[0].set_index("name").loc["Village"]
    assert row[["connect_by", "hop_verdict", "terrain_source"]].tolist() == ["vsat", "blocked", "profile"]


def test_without_a_satellite_only_the_hub_is_worth_reaching(village):
    hub = village.sites["luanda"]
    rows = f"name,lat,lon\nVillage,-9.6,20.5\nNear,-8.9,13.35\nAt,{hub.lat_deg},{hub.lon_deg}\n"
    dark = edited(village, {"satellite.lon_deg": 150})
    table, _plan = hop_or_vsat(dark, read_list(dark, rows.encode(), "a.csv").sites)
    assert table["connect_by"].tolist() == ["neither", "hop", "cable"]


def test_the_health_facilities(angosat, shared):
    sites = read_list(angosat, (shared / "samples" / "health_facilities.csv").read_bytes(), "a.csv").sites
    table, _plan = hop_or_vsat(angosat, sites)
    hops = table[table["connect_by"] == "hop"]
    assert len(table) == 1435 and table["name"].tolist() == sites["name"].tolist()
    assert len(hops) and (hops["length_km"] <= 60).all() and hops["by_hop_pct"].between(99, 100).all()
    far = table[table["length_km"] > 60]
    assert set(far["vsat_verdict"]) >= {"connected", "no_room"}
    assert far["connect_by"].tolist() == np.where(far["vsat_verdict"] == "connected", "vsat", "neither").tolist()
    assert (far["by_vsat_pct"] > 0).all()


def test_a_programmes_sites_keep_their_own_way_and_are_not_screened(angosat):
    site = {"name": "Posto", "lat_deg": -12.0, "lon_deg": 16.0, "status": "candidate", "connections": ["internet-c"]}
    table, plan = hop_or_vsat(edited(angosat, {"sites.posto": site}), vsat="internet")
    assert "Posto" not in set(table["name"])
    assert plan.scenario.sites["posto"].connections == ("internet-c",)
