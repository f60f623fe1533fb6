"""Users' own sites and boundaries, from the file to the result."""

import io
import json

import pandas as pd
import pytest
import shapely
from pytest import approx

from linkcore import evaluate
from linkcore.io.shapes.boundaries import Boundary
from linkcore.network.cautions import cautions
from linkcore.network.links import link_at_sites
from linkcore.network.service_map import service_map
from linkcore.scenario.editing import edited
from linkcore.scenario.writing import to_toml
from linkcore.studies.coverage import importing, provinces, site_lists
from linkcore.studies.coverage.list_verdicts import list_margins

CLINICS = """\
Nome;Lat;Long;Terminal;Rain rate;Altitude (m);Demand (Mbit/s);Tipo
=1+1;-8,8666;13,2962;;;;;Posto
Cabinda;-5,5747;12,2006;Telephony VSAT;;;2;Hospital
Cabinda;-9,6589;20,3965;home;N;1000;;Posto
Sem posição;;;;;;;Posto
Paris;48,9;2,3;;;;;Posto
"""


@pytest.fixture
def clinics(tmp_path):
    (tmp_path / "clinics.csv").write_text(CLINICS, encoding="cp1252")
    return tmp_path / "clinics.csv"


def test_coverage_prints_good_rows_and_reports_the_others(cli, clinics):
    result = cli("coverage", clinics, "--format", "csv")
    table = pd.read_csv(io.StringIO(result.stdout))
    assert result.exit_code == 0
    assert "Row 5 (Sem posição)" in result.stderr
    assert list(table.columns[:6]) == ["name", "lat_deg", "lon_deg", "zone", "status", "distance_km"]
    zone = table[table["zone"] == "Ku-AA"]
    assert zone["name"].tolist() == ["'=1+1", "Cabinda", "Cabinda", "Paris"]
    assert zone["status"].tolist() == ["edge", "edge", "inside", "outside"]
    assert zone["distance_km"].tolist()[:3] == approx([-3.1, -55.4, 249], abs=0.5)


def test_margins_of_a_list_use_its_optional_columns(cli, clinics, angosat):
    rows = json.loads(cli("margins", clinics, "--service", "vsat-return", "--format", "json").stdout)
    assert rows[0]["margin_db"] == approx(evaluate(angosat, "vsat-return", -8.8666, 13.2962).margin_db)
    assert (rows[0]["name"], rows[0]["province"], rows[0]["Tipo"]) == ("=1+1", "Luanda", "Posto")
    assert [row["dish_m"] for row in rows[:3]] == [1.2, 2.4, 1.2]
    assert "cannot send" in rows[2]["warning"]
    wet = edited(angosat, {"sites.saurimo.r001_mm_h": 95, "sites.saurimo.hs_km": 1})
    assert rows[2]["margin_db"] == approx(link_at_sites(wet, "vsat-return", ["saurimo"]).margin_db.item())
    assert (rows[2]["sat_eirp_dbw"], rows[2]["sat_gt_dbk"]) == (49.2, 2.1)
    assert (rows[3]["coverage"], rows[3]["margin_db"], rows[3]["sat_eirp_dbw"]) == ("outside", None, None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,c\nx,-9,15\n", "--column lat=HEADER"),
        ("name,lat,lon\nA,0,0\n", "no usable row"),
        ("name,x,y\nA,312000,9019000\n", "--crs"),
        ("", ""),
    ],
)
def test_only_an_unusable_file_exits_2(cli, tmp_path, content, message):
    (tmp_path / "bad.csv").write_text(content)
    for command in ("coverage", "margins"):
        result = cli(command, tmp_path / "bad.csv")
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr.partition("Error: ")[2]


def test_columns_and_a_projection_can_be_named(cli, tmp_path):
    (tmp_path / "utm.csv").write_text("a,b,c\nCentral meridian,500000,8894588\n")  # 15°E, 10°S in UTM 33S
    named = ("--column", "name=a", "--column", "lon=b", "--column", "lat=c", "--crs", "EPSG:32733")
    (row,) = json.loads(cli("margins", tmp_path / "utm.csv", *named, "--format", "json").stdout)
    assert (row["lat_deg"], row["lon_deg"]) == approx((-10, 15), abs=1e-4)


@pytest.mark.parametrize("rain", ["itu", "study"])
def test_sites_give_the_same_results_once_added(angosat, clinics, rain):
    scenario = edited(angosat, {"conditions.rain_source": rain})
    sites = site_lists.read_list(scenario, clinics.read_bytes(), clinics.name).sites
    grown = edited(scenario, site_lists.adopting(scenario, "vsat-return", sites))
    added = list(grown.sites)[18:]
    expected_db = list_margins(scenario, "vsat-return", sites)[0]["margin_db"][[0, 2, 3]]  # Cabinda is there already
    assert link_at_sites(grown, "vsat-return", added).margin_db == approx(expected_db.to_numpy(), nan_ok=True)
    assert site_lists.adopting(grown, "vsat-return", sites) == {}


@pytest.fixture(scope="module")
def two_boxes(angosat):
    """One province inside the only Ku zone, and one that the zone's eastern edge cuts in half."""
    areas = [Boundary("West", 1000, shapely.box(13, -10, 15, -8)), Boundary("East", 3000, shapely.box(15, -10, 21, -8))]
    scenario = edited(angosat, {"zones.Ku-A": None, "zones.Ku-AA.outline_wkt": shapely.box(10, -20, 18, 0).wkt})
    return edited(scenario, importing.using_boundaries(scenario, areas, "Boxes", "a test"))


def test_shares_by_province_by_hand(two_boxes):
    table = provinces.zone_by_province(two_boxes, "Ku-AA")
    edge_deg = 125 / 109.96  # a degree of longitude at 9°S
    assert table["area_km2"].tolist() == approx([2 * 109.96 * 221.2, 6 * 109.96 * 221.2], rel=1e-3)
    assert table["inside_pct"].tolist() == approx([100, 50])
    assert table["covered_pct"].tolist() == approx([100, 100 * (3 + edge_deg) / 6], abs=0.3)
    assert provinces.national(table)[["inside_pct", "inside_people"]].tolist() == approx([62.5, 2500], abs=0.01)


def test_maps_and_sites_follow_imported_boundaries(two_boxes):
    field = service_map(two_boxes, "ku-trunk")
    table = provinces.service_by_province(field)
    assert (field.grid.lon_deg.min(), field.grid.lon_deg.max()) == (13, 21)
    assert provinces.national(table)["on_target_pct"] == approx(field.meeting_pct)
    assert [two_boxes.sites[key].province for key in ("luanda", "saurimo", "huambo")] == ["West", "East", ""]
    assert len(provinces.everything_by_province(two_boxes)) == 2 * (6 + 10 + 3)  # connections, services and zones


def test_a_list_is_judged_by_the_direction_that_fails(cli, tmp_path, angosat):
    small = edited(angosat, {"terminals.vsat.dish_m": 0.75, "terminals.vsat.power_w": 16})
    back, forth = (evaluate(small, key, -7.6, 15.06).margin_db for key in ("vsat-return", "vsat-forward"))
    assert forth < 0 < back
    (tmp_path / "plan.toml").write_text(to_toml(small), encoding="utf-8")
    (tmp_path / "sites.csv").write_text("name,lat,lon\nEscola,-7.6,15.06\n")
    command = "margins", tmp_path / "sites.csv", "--scenario", tmp_path / "plan.toml", "--format", "json"
    both = cli(*command, "--service", "internet")
    (row,) = json.loads(both.stdout)
    assert (row["verdict"], row["limiting_service"]) == ("weather", "vsat-forward")
    assert row["margin_db"] <= forth
    assert "Internet: Escola misses 99.7\u00a0%" in both.stderr
    alone = cli(*command, "--service", "vsat-return")
    assert json.loads(alone.stdout)[0]["same_dish_margin_db"] == approx(forth)
    assert "VSAT return on its own" in alone.stderr and "give --service internet" in alone.stderr


def test_a_province_that_contradicts_the_position_gets_a_warning(angosat):
    rows = [
        "Far,BENGUELA,-6.27,14.24",
        "Right,zaire,-6.27,14.24",
        "Unknown,Atlantis,-6.27,14.24",
        "Slip,Zaire,6.27,14.24",
    ]
    sites = site_lists.read_list(angosat, "\n".join(["name,province,lat,lon", *rows]).encode(), "a.csv").sites
    assert sites["warning"][0].startswith("The list says Benguela, but the position is")
    assert sites["warning"][1:3].tolist() == ["", ""] and "The list says" not in sites["warning"][3]
    assert sites["mistyped"].tolist() == [False, False, False, True]


def test_boundaries_that_lose_the_studys_rain_say_so(angosat):
    study = edited(angosat, {"conditions.rain_source": "study"})
    changes = importing.using_boundaries(
        study, [Boundary(name="All", outline=shapely.box(11, -18, 24, -4), population=None)], "Angola", ""
    )
    found = (
        cautions(link_at_sites(each, "vsat-return"))["study_rain_lost"] for each in (study, edited(study, changes))
    )
    assert [applies.any() for applies in found] == [False, True]
