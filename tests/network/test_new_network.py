"""A new network from a datasheet: it works in each band, says what it assumed, and owes nothing to Angola."""

import io
import json
import re
import zipfile

import numpy as np
import pytest
import shapely
from pytest import approx

from linkcore import ScenarioError, evaluate
from linkcore.geo.distance import WGS84
from linkcore.geo.grid import grid_of
from linkcore.geo.places import locate
from linkcore.geo.territory import provinces
from linkcore.i18n import speaking
from linkcore.io.shapes.footprints import Contour, Pattern
from linkcore.network.new.ground import territory_of
from linkcore.network.new.plan import Datasheet, new_network
from linkcore.network.tables import site_table
from linkcore.report.formats import FORMATS, export
from linkcore.report.story import story_of
from linkcore.scenario.countries import country_outlines
from linkcore.scenario.editing import edited
from linkcore.scenario.fields import leaves
from linkcore.scenario.origins import UNSOURCED, origin
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.footprints.importing import using_footprint
from linkcore.studies.sizing.amplifiers import amplifiers, too_weak
from tests.network.points import link_at_points
from tools.stress import PAGES, drive

KENYA = {"sat-lon": 36, "band": "ku", "eirp": 50, "gt": 6, "sfd": -88, "bandwidth": 36}
KENYA |= {"hub": "Nairobi", "country": "Kenya"}
ANGOLA = re.compile(
    r"angol|angosat|luanda|cabinda|benguela|huambo|saurimo|\bfunda\b|kwanza|\bAOA\b|\bINE\b|vladimir|eutelsat|\bWAT\b"
    r"|census|\bcenso\b|recenseamento",
    re.IGNORECASE,
)


def words(**changes):
    return ["new", *(part for key, value in (KENYA | changes).items() for part in (f"--{key}", value))]


@pytest.fixture(scope="module")
def kenya():
    return new_network(Datasheet(36, "ku", 50, 6, -88, 36, "Nairobi", "Kenya"))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"band": "c", "eirp": 38, "gt": -3, "sfd": -85, "bandwidth": 72, "hub": "Lusaka", "country": "Zâmbia"},
        {"band": "ka", "eirp": 58, "gt": 14, "sfd": -92, "bandwidth": 250, "hub": "30.0, 31.2", "country": "EGY"},
        {"sat-lon": -30, "sfd": -100, "bandwidth": 3, "hub": "London, United Kingdom", "country": "portugal"},
    ],
)
def test_the_command_gives_a_working_two_way_network(cli, tmp_path, changes):
    typed, made = KENYA | changes, cli(*words(**changes))
    scenario = parse_scenario(made.stdout.encode())
    assert scenario.connections["internet"].services == ("vsat-forward", "vsat-return")
    table = site_table(scenario, "internet")
    assert table["planned"].sum() >= 5
    assert set(table[table["planned"]]["verdict"]) == {"connected"}
    assert too_weak(amplifiers(scenario, ["hub"])).empty
    assert [own.bandwidth_mhz for own in scenario.transponders.values()] == [typed["bandwidth"]]
    (path := tmp_path / "new.toml").write_text(made.stdout, encoding="utf-8")
    budget = cli("budget", "--scenario", path, "--service", "internet", "--site", table.index[1], "--format", "json")
    for direction in json.loads(budget.stdout)["directions"]:
        clear = direction["cases"]["clear"]
        found = (
            clear["transponder"]["sfd_dbw_m2"],
            clear["transponder"]["saturated_eirp_dbw"],
            clear["uplink"]["sat_gt_dbk"],
        )
        assert found == approx((typed["sfd"], typed["eirp"], typed["gt"]))


def test_a_satellite_too_weak_for_any_kit_gets_an_honest_verdict(cli):
    made = cli(*words(band="c", eirp=15, gt=-25, sfd=-60))
    assert made.exit_code == 0
    assert "connected" not in set(site_table(parse_scenario(made.stdout.encode()), "internet")["verdict"])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"country": "Kenia"}, "Similar names: Kenya"),
        ({"country": "DR Congo"}, "Congo - Kinshasa"),
        ({"hub": "Nairobbi"}, "Similar names: Nairobi"),
        ({"sat-lon": -120}, "west is negative"),
        ({"sfd": 88}, "Saturation flux (SFD) (dBW/m²) is 88"),
        ({"eirp": "nan"}, "EIRP"),
        ({"sat-lon": -60, "hub": "Lima"}, "No city of Kenya"),
    ],
)
def test_bad_figures_are_refused_with_their_cause(cli, changes, cause):
    made = cli(*words(**changes))
    assert (made.exit_code, made.stdout) == (2, "")
    assert cause in made.stderr


def test_typed_figures_are_the_users_and_the_rest_is_assumed_until_it_changes(kenya):
    saved = parse_scenario(to_toml(kenya).encode())
    assert saved == kenya
    marks = {path: origin(saved, path) for path, _value in leaves(saved) if path.rpartition(".")[2] not in UNSOURCED}
    assert {path for path, mark in marks.items() if mark == "user"} == {
        "satellite.lon_deg", "zones.Ku-A.eirp_dbw", "zones.Ku-A.gt_dbk", "beams.Ku.sfd_dbw_m2",
        "transponders.T1.bandwidth_mhz", "territory.country", "sites.hub.role",
    }  # fmt: skip
    assert {path.split(".")[0] for path, mark in marks.items() if mark == "published"} == {"sites"}
    for path in ("terminals.vsat.dish_m", "conditions.medium_k"):
        assert marks[path] == "assumed"
        assert origin(edited(saved, {path: 200.0 if "medium" in path else 3.0}), path) == "user"


def test_the_ground_is_the_countrys(kenya):
    assert kenya.outages.utc_offset_hours == 3
    kisumu = locate(kenya, "kisumu")[0]
    assert (kisumu.lat_deg, kisumu.lon_deg) == approx((-0.1, 34.76), abs=0.03)
    assert not kenya.neighbours
    assert [area.population for area in provinces(kenya.territory)] == [None]
    assert len(provinces(territory_of("AO"))) == 18  # a bundled territory is used where there is one


@pytest.mark.parametrize("code", ["KE", "ID"])  # Indonesia has vertices that lie on the edges of cells
def test_the_map_has_the_area_that_proj_gives_the_outline(code):
    area_m2, _perimeter = WGS84.geometry_area_perimeter(shapely.orient_polygons(country_outlines()[code]))
    assert grid_of(territory_of(code)).piece_km2.sum() == approx(area_m2 / 1e6, rel=0.002)


def test_a_beam_is_one_level_everywhere_or_a_country_or_a_footprint(kenya):
    lat, lon = [2.3, 0.3, 30.0, 0.0], [38.0, 32.6, 31.2, -120.0]  # Marsabit, Kampala, Cairo, the Pacific
    assert evaluate(kenya, "internet", lat, lon).coverage.tolist() == ["inside", "inside", "inside", "outside"]
    assert link_at_points(kenya, "vsat-forward", lat, lon).terminal_beam.level_db == approx(50)
    national = edited(kenya, {"zones.Ku-A.covers": "Quénia"})
    assert national.zones["Ku-A"].covers == "KE"
    assert evaluate(national, "internet", lat, lon).coverage.tolist() == ["inside", "outside", "outside", "outside"]
    contour = Contour(47.0, shapely.box(31, -5, 42, 5))
    imported = edited(kenya, using_footprint(kenya, "Ku", "eirp_dbw", Pattern((contour,)), None, "operator.kml"))
    link = link_at_points(imported, "vsat-forward", lat, lon)
    assert link.terminal_beam.level_db[:2] == approx(47)
    assert np.array_equal(link.served, [True, True, False, False])
    with pytest.raises(ScenarioError, match=r"outline_wkt.*covers"):
        edited(kenya, {"zones.Ku-A.outline_wkt": contour.outline.wkt})


def test_a_countrys_beam_needs_its_hub_inside(cli):
    assert 'covers = "KE"  # user' in cli(*words(), "--country-beam").stdout
    assert "the hub, Cairo, is outside it" in cli(*words(hub="Cairo"), "--country-beam").stderr


def _text_of(data):
    if data.startswith(b"SQLite"):  # a GeoPackage, whose text lies between binary geometries
        return data.decode(errors="ignore")
    if not zipfile.is_zipfile(file := io.BytesIO(data)):
        return re.sub(r"base64,[\w+/=]+", "", data.decode())
    with zipfile.ZipFile(file) as archive:
        return " ".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(("xml", "kml")))


@pytest.mark.parametrize("language", ["en", "pt"])
def test_nothing_of_angola_is_in_the_plan_its_pages_or_its_exports(kenya, language):
    coarse = edited(kenya, {"territory.grid_step_deg": 0.5})
    with speaking(language):
        story = story_of(coarse, "internet", None)
    found = {"file": to_toml(coarse)} | {ending: _text_of(export(story, ending)) for ending in FORMATS}
    for page in PAGES:
        _steps, visit = next(drive(page, coarse, language))
        assert visit.faults() == [], page
        # The menu of plans offers the bundled scenarios, and lists of countries hold them all.
        found[page] = " ".join(text for text in visit.texts() if not re.search(r"angosat(-2)?$|^Angola$", text))
    assert "Mombasa" in found["xlsx"]
    assert {where: ANGOLA.findall(text) for where, text in found.items() if ANGOLA.search(text)} == {}
