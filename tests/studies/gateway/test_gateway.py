"""Placing a second gateway, and what every page, command and export makes of it."""

import io
import json
import zipfile
from itertools import product
from xml.etree import ElementTree

import numpy as np
import pyogrio
import pytest

from linkcore import evaluate, load_scenario
from linkcore.network.connections import assess_sites
from linkcore.network.spots import spot_outlines
from linkcore.network.subjects import planned_ids, subject_of
from linkcore.report.formats import export
from linkcore.report.story import story_of
from linkcore.scenario.base import outline
from linkcore.scenario.editing import edited
from linkcore.scenario.second_hub import placing
from linkcore.scenario.writing import to_toml
from linkcore.studies.gateway import words
from linkcore.studies.gateway.savings import Savings

KA = edited(load_scenario("angosat-2"), {"territory.grid_step_deg": 0.5})
STRICT = edited(KA, subject_of(KA, "internet").with_target(99.9))
CLINICS = "name,lat,lon\nA,-14.5,16.2\nB,-13.1,15.5\nC,-15.9,14.8\n"


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_the_map_gives_what_building_there_would_save(name):
    scenario = load_scenario(name)
    savings = Savings(scenario, "internet")
    field, rng = savings.map, np.random.default_rng(3)
    cells = np.argwhere(~np.isnan(field.saved_hours))
    least = np.unravel_index(np.nanargmin(field.saved_hours), field.saved_hours.shape)
    for row, column in (least, *rng.choice(cells, 6)):
        built = edited(scenario, placing(scenario, field.lat_axis_deg[row], field.lon_axis_deg[column]))
        saved_hours = savings.alone.gateway_hours - savings.year(built).gateway_hours
        assert field.saved_hours[row, column] == pytest.approx(saved_hours, abs=0.01)


def test_the_saving_is_the_connections_and_not_its_return_links():
    """The return link loses minutes to the gateway's rain, and the forward link most of a day."""
    savings, built = Savings(KA, "internet"), edited(KA, {"outages.second_hub": True})
    before_h, after_h = (
        87.66 * np.sort(assess_sites(each, "vsat-forward", planned_ids(KA, "internet")).outage.far_end_pct)[7]
        for each in (KA, built)
    )
    said = words.headline(savings, built, savings.year(built), is_built=False).replace("\u00a0", " ")
    assert before_h - after_h > 10
    assert f"20 km from Funda, would save a typical site {before_h - after_h:.0f} h a year" in said


def test_each_ring_gives_what_building_at_that_distance_would_save():
    savings = Savings(KA, "internet")
    assert [ring.radius_km for ring in savings.rings] == [10, 25, 50, 100]
    for ring in savings.rings:
        built = edited(KA, {"outages.second_hub": True, "outages.second_hub_km": ring.radius_km})
        turned = (edited(built, {"outages.second_hub_bearing_deg": deg}) for deg in (0, 90, 180))
        left_hours = [savings.year(each).gateway_hours for each in turned]
        assert min(left_hours) - 0.02 <= savings.alone.gateway_hours - ring.saved_hours <= max(left_hours) + 0.02


def test_the_map_stops_at_the_gateway_beam():
    savings = Savings(KA, "internet")
    assert savings.map.lon_axis_deg[-1] < 17.5 and savings.map.lat_axis_deg[0] > -12.5
    assert "Sumbe" in savings.towns["name"].tolist() and "Lubango" not in savings.towns["name"].tolist()


def test_coverage_and_the_programme_name_the_gateways_rain_and_keep_their_codes(cli, tmp_path):
    (sites := tmp_path / "sites.csv").write_text(CLINICS)
    (plan := tmp_path / "plan.toml").write_text(to_toml(STRICT), encoding="utf-8")
    for command in (["coverage", sites, "--by-site"], ["plan", sites]):
        result = cli(*command, "--scenario", plan, "--format", "json")
        assert [row["reason"] for row in json.loads(result.stdout)] == ["weather"] * 3
        assert "3 would lose too many hours to the gateway's rain. A second gateway" in result.stderr
        assert "gateway's rain" in cli(*command, "--scenario", plan).stdout
    plan.write_text(to_toml(edited(STRICT, placing(STRICT, -9.7, 14.4))), encoding="utf-8")
    assert all(
        row["connected"] for row in json.loads(cli("plan", sites, "--scenario", plan, "--format", "json").stdout)
    )


def test_sizing_says_that_no_dish_mends_the_gateways_rain(cli, tmp_path):
    (plan := tmp_path / "plan.toml").write_text(to_toml(STRICT), encoding="utf-8")
    result = cli("size", "--service", "internet", "--solve", "dish", "--scenario", plan)
    assert "The cause is the gateway's rain. A second gateway" in result.stderr


def test_geodata_has_the_gateway_and_the_verdicts_that_it_gives(cli, tmp_path):
    scenario = edited(STRICT, placing(STRICT, -9.7, 14.4))
    (plan := tmp_path / "plan.toml").write_text(to_toml(scenario), encoding="utf-8")
    rows = json.loads(cli("margins", "--service", "internet", "--scenario", plan, "--format", "json").stdout)
    features = json.loads(export(story_of(scenario, "internet"), "geojson"))["features"]
    sites = [each["properties"] for each in features if each["properties"]["layer"] == "site"]
    assert [site["verdict"] for site in sites] == [row["verdict"] for row in rows]
    assert "connected" in [site["verdict"] for site in sites]
    (gateway,) = (each for each in features if each["properties"]["layer"] == "gateway")
    assert gateway["geometry"]["coordinates"] == pytest.approx([14.4, -9.7], abs=1e-4)
    assert gateway["properties"]["in_beam"]


@pytest.mark.filterwarnings("ignore:.*non conformant file extension")
def test_kmz_and_geopackage_have_the_gateway_where_it_was_placed():
    story = story_of(edited(KA, placing(KA, -11.20605, 13.84371)), "internet")
    kml = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(export(story, "kmz"))).read("doc.kml"))
    (mark,) = (each for each in kml.iterfind(".//{*}Placemark") if each.findtext("{*}name") == "Second gateway (Sumbe)")
    lon_lat_deg = [float(part) for part in mark.findtext(".//{*}coordinates").split(",")[:2]]
    assert lon_lat_deg == pytest.approx([13.84371, -11.20605], abs=1e-4)
    (row,) = pyogrio.read_dataframe(export(story, "gpkg"), layer="second_gateway").itertuples()
    assert (row.geometry.x, row.geometry.y) == pytest.approx((13.84371, -11.20605), abs=1e-4)
    assert row.in_beam and row.hub == "Funda"


def test_a_place_on_the_spots_outline_needs_more_power():
    """The hub is at the spot's centre, and the outline is 4.3 dB down, which is 2.7 times."""
    key = next(key for key, spot in KA.spots.items() if spot.beam == "Ka")
    lon_deg, lat_deg = outline(spot_outlines(KA)[key]).exterior.coords[0]
    weaker_db = Savings(KA, "internet").weaker_db(lat_deg, lon_deg)
    assert weaker_db == pytest.approx(4.3, abs=0.05)
    assert "takes 3 times the power" in words.amplifier_notes(weaker_db)[0] and not words.amplifier_notes(1.0)


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_points_on_and_under_the_horizon_leave_the_others_as_they_are(name):
    scenario = edited(load_scenario(name), {"outages.second_hub": True})
    lat_deg, lon_deg = np.array([(-12.19, 15.87), *product(range(-85, 90, 10), range(-175, 180, 10))]).T
    world = evaluate(scenario, "internet", lat_deg, lon_deg)
    assert world.margin_db[0] == pytest.approx(evaluate(scenario, "internet", -12.19, 15.87).margin_db)
    assert np.isnan(world.margin_db[np.abs(lon_deg) > 110]).all()
