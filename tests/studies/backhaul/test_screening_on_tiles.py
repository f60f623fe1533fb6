"""Lists of sites and programmes, with the user's elevation tiles under their hops."""

import io
import json

import pandas as pd
import pytest

from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.tiles import read_tiles
from linkcore.studies.backhaul import terrain, words
from linkcore.studies.backhaul.screening import best_hops, hop_or_vsat
from linkcore.studies.coverage.site_lists import read_list
from tests.io.builders import ridge_east_of

RESULTS = ["height_a_m", "height_b_m", "fade_margin_db", "hop_availability_pct"]


@pytest.fixture(scope="module")
def hub(angosat):
    return angosat.sites["luanda"]


@pytest.fixture(scope="module")
def rows(hub):
    """Behind the ridge; in the open, twice; and behind the ridge but past the edge of the tile."""
    offsets = {"Behind": (0, 0.08), "Open": (-0.08, 0), "Near": (-0.03, 0), "Beyond": (0, 0.15)}
    lines = [f"{name},{hub.lat_deg + north:.5f},{hub.lon_deg + east:.5f}" for name, (north, east) in offsets.items()]
    return "\n".join(["name,lat,lon", *lines]).encode()


@pytest.fixture
def dem(hub, tmp_path):
    (path := tmp_path / "dem.tif").write_bytes(ridge_east_of(hub))
    return path


def test_a_ridge_that_the_itu_map_misses_blocks_the_hops_behind_it(angosat, rows, dem, cli):
    sites, tiles = read_list(angosat, rows, "a.csv").sites, Tiles(read_tiles(dem.read_bytes(), dem.name))
    assert best_hops(angosat, sites)["screened"].to_dict() == dict.fromkeys(range(4), True)
    assert best_hops(angosat, sites, tiles)["screened"].to_dict() == {1: False, 2: False}
    table, _plan = hop_or_vsat(angosat, sites, tiles=tiles)
    assert table["hop_verdict"].tolist() == ["blocked", "works", "works", "blocked"]
    assert table["terrain_source"].tolist() == ["tiles", "tiles", "tiles", "mixed"]
    assert words.terrain_basis(table).startswith("1 of the 4 hops shown rests wholly or partly on the ITU's map")
    # Level ground over 8.85 km: trees of 10 m, a bulge of 1.15 m and a Fresnel radius of 9.40 m at the middle.
    assert table.loc[1, RESULTS[:2]].tolist() == pytest.approx([20.55, 20.55], abs=0.05)
    for row in table.iloc[1:3].to_dict("records"):
        ends = "--from", f"{row['lat_deg']}, {row['lon_deg']}", "--to", "Luanda"
        alone = json.loads(cli("hop", *ends, "--tiles", dem, "--format", "json").stdout)
        assert alone["terrain_source"] == "tiles"
        assert [row[name] for name in RESULTS[2:]] == pytest.approx([alone[name] for name in RESULTS[2:]])
        assert row["height_a_m"] + row["height_b_m"] == pytest.approx(
            alone["height_a_m"] + alone["height_b_m"], abs=0.01
        )


def test_the_programme_buys_no_hop_through_the_ridge(rows, dem, cli, tmp_path):
    (sites := tmp_path / "a.csv").write_bytes(rows)
    (prices := tmp_path / "prices.csv").write_text("item,base\nmodem,900000\n")  # so that any hop beats a VSAT
    result = cli("plan", sites, "--goal", "cost", "--prices", prices, "--tiles", tmp_path, "--format", "csv")
    found = pd.read_csv(io.StringIO(result.stdout))
    assert (found["way"] == "hop").tolist() == [False, True, True, False]
    assert found["screened"].dropna().to_dict() == {1: False, 2: False}
    assert "The microwave hops to 2 sites were checked on elevation tiles" in result.stderr


def test_tiles_that_are_nothing_like_the_ground_are_doubted(angosat, hub):
    high, right = (Tiles(read_tiles(ridge_east_of(hub, plain_m), "a.tif")) for plain_m in (2000, 80))
    assert "Check that they hold heights in metres" in terrain.doubts_at_hubs(angosat, high)[0]
    assert terrain.doubts_at_hubs(angosat, right) == []
    assert {(-9, 13), (-10, 12)} <= terrain.tiles_in_reach(angosat) and (-9, 11) not in terrain.tiles_in_reach(angosat)
