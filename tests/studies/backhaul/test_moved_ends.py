"""A hop works only over the ground between its own ends. Along a meridian near 12° S, a degree is 110.6 km."""

import pandas as pd
import pytest

from linkcore.scenario.backhaul import Hop
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.backhaul import words
from linkcore.studies.backhaul.hops import hop_table, saved_hops_table
from linkcore.studies.backhaul.screening import best_hops

BENGUELA = {"name_b": "Benguela", "lat_b_deg": -12.5884, "lon_b_deg": 13.4002}


def hop_from(apart_km, terrain="profile", length_km=20.0):
    start = {"name_a": "Village", "lat_a_deg": -12.5884 + apart_km / 110.6, "lon_a_deg": 13.4002}
    return Hop(**start, **BENGUELA, terrain=terrain, distance_km=(0.0, length_km), elevation_m=(300.0, 300.0))


@pytest.mark.parametrize(
    ("apart_km", "terrain", "verdict"),
    [
        (20, "profile", "works"),
        (21.9, "profile", "works"),
        (22.1, "profile", "wrong_profile"),
        (17.9, "profile", "wrong_profile"),
        (800, "profile", "wrong_profile"),
        (0, "profile", "works"),  # given without its ends
        (20, "tiles", "works"),
        (20.5, "tiles", "wrong_profile"),
        (20.5, "map", "wrong_profile"),
    ],
)
def test_a_profile_of_20_km_must_join_the_ends(apart_km, terrain, verdict):
    row = hop_table(hop_from(apart_km, terrain)).iloc[0]
    assert row["hop_verdict"] == verdict
    assert pd.isna(row["hop_availability_pct"]) == pd.isna(row["height_a_m"]) == (verdict != "works")


def test_a_file_with_such_a_hop_opens_and_says_why_it_does_not_work(angosat):
    written = to_toml(edited(angosat, {"hops.one": hop_from(20)})).replace("lat_b_deg = -12.5884", "lat_b_deg = -19.64")
    scenario = parse_scenario(written.encode())
    assert saved_hops_table(scenario)["hop_verdict"].tolist() == ["wrong_profile"]
    assert words.saved_hops_verdict(scenario) == "The saved hop, Village – Benguela, does not work."
    assert "the ends are 800." in words.hop_verdict(scenario.hops["one"])


def test_it_does_not_let_a_programme_reach_a_minihub_500_km_away(angosat):
    far = hop_from(-500)
    sites = pd.DataFrame({"lat_deg": [far.lat_a_deg], "lon_deg": [far.lon_a_deg]})
    assert best_hops(edited(angosat, {"hops.one": far}), sites).empty


def test_a_saved_hop_no_longer_stands_for_a_site_that_has_moved(angosat):
    hop = hop_from(20)
    saved, sites = edited(angosat, {"hops.one": hop}), pd.DataFrame({"lat_deg": [hop.lat_a_deg], "lon_deg": [13.4002]})
    assert best_hops(saved, sites)[["via", "screened"]].to_numpy().tolist() == [["benguela", False]]
    assert best_hops(edited(saved, {"sites.benguela.lat_deg": -15.5}), sites).empty


def test_the_command_gives_the_same_verdict(cli, tmp_path):
    (profile := tmp_path / "flat.csv").write_text("distance_km,elevation_m\n0,300\n20,300\n")
    assert "wrong_profile" in cli("hop", profile, "--from", "Luena", "--to", "Luanda", "--format", "csv").stdout
