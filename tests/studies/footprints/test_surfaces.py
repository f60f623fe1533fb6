"""An imported footprint as a surface. Expected levels are worked by hand, or come from a known smooth beam."""

import json
from dataclasses import replace

import contourpy
import numpy as np
import pytest
import shapely
from pytest import approx

from linkcore import evaluate
from linkcore.errors import ScenarioError
from linkcore.geo.territory import border
from linkcore.io.shapes.features import Boresight
from linkcore.io.shapes.footprints import Contour, Pattern, read_footprint
from linkcore.network.beams import illumination
from linkcore.network.service_map import service_map
from linkcore.present.inputs import change_table
from linkcore.report.provenance import input_paths
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.footprints.importing import using_footprint
from linkcore.studies.whatif.sweeps import Sweeper
from tests.io.builders import geojson, gxt, square
from tests.io.shapes.test_contours import CASES, case, drawn

KM_EAST = 111.32  # a degree along the equator


def boxes(*levels, lon=0, boresights=()):
    """Squares around a point of the equator, each given by its level and half its side."""
    return replace(
        drawn(*((level, shapely.Polygon(square(half, lon))) for level, half in levels)), boresights=boresights
    )


@pytest.fixture
def under(angosat):
    """The scenario with a footprint as its Ku EIRP."""
    return lambda pattern, peak=None: edited(angosat, using_footprint(angosat, "Ku", "eirp_dbw", pattern, peak, "file"))


def beam(scenario, lat, lon):
    return illumination(
        scenario, "Ku", "eirp_dbw", *np.broadcast_arrays(np.atleast_1d(lat) * 1.0, np.multiply(lon, 1.0))
    )


@pytest.mark.parametrize(
    ("name", "lat", "lon", "low", "high"),
    [("dip.kml", -12, 18, 44, 45.9), ("between.gxt", -12, 21, 48.7, 49.3), ("pieces.gxt", -5, 16, 48, 50)],
)
def test_the_cases(under, name, lat, lon, low, high):
    found = beam(under(case(name)), lat, lon)
    assert found.status == "inside" and low <= found.level_db <= high


def test_no_point_is_above_a_contour_that_it_lies_outside(under):
    lat, lon = np.random.default_rng(0).uniform((-27, 3), (2, 34), (4000, 2)).T
    for pattern in map(case, ("between.gxt", "dip.kml", "pieces.gxt")):
        level_db = beam(under(pattern), lat, lon).level_db
        for line in pattern.contours:
            assert np.array_equal(level_db >= line.level_db - 1e-9, shapely.contains_xy(line.outline, lon, lat))


@pytest.mark.parametrize("middle", [0, 178.5])
def test_between_lines_at_the_peak_and_outside(under, middle):
    scenario = under(boxes((50, 1), (48, 3), (44, 4), lon=middle))
    found = beam(scenario, 0, (middle + np.array([0, 1, 1.5, 2.9, 3.25, 4, 4.5, 5.2]) + 180) % 360 - 180)
    assert found.level_db[:7] == approx([50, 50, 49.5, 48.1, 47, 44, 42], abs=0.01)
    assert found.outside_km[6] == approx(KM_EAST / 2, abs=0.01)
    assert found.status.tolist() == [*["inside"] * 6, "edge", "outside"]


def test_a_peak_rises_to_its_boresight_but_not_past_the_next_contour(under):
    assert beam(under(boxes((50, 2), (48, 3), boresights=(Boresight(0, 0, 53),))), 0, [0, 1.5]).level_db == approx(
        [53, 50.75], abs=0.01
    )
    two_hills = Pattern(
        (Contour(50, shapely.box(-1, -1, 1, 1)), Contour(48, shapely.box(-2, -2, 2, 2) | shapely.box(8, -2, 12, 2))),
        (Boresight(0, 10, 51),),
    )
    assert beam(under(two_hills), 0, [0, 10]).level_db == approx([50, 50])


@pytest.mark.parametrize(("gain", "level"), [(0, 54), (None, 54), (35, 54), (-1, 53)])
def test_a_boresight_among_relative_levels(under, gain, level):
    assert beam(under(boxes((-2, 2), (-4, 3), boresights=(Boresight(0, 0, gain),)), 54), 0, 0).level_db == approx(level)


def test_boresights_in_dbi_keep_their_difference(under):
    peaks = Boresight(0, 0, 49.5), Boresight(0, 10, 48.5)
    two_hills = Pattern((Contour(-2, shapely.box(-2, -2, 2, 2) | shapely.box(8, -2, 12, 2)),), peaks)
    assert beam(under(two_hills, 54), 0, [0, 10]).level_db == approx([54, 53])


def test_the_smallest_spot_keeps_its_steep_slope(under):
    assert beam(under(boxes((50, 0.1), (48, 0.12))), 0, 0.14).level_db == approx(46, abs=0.01)


def test_a_dip_falls_at_the_nearby_slope_by_at_most_one_step(under):
    scenario = under(boxes((44, 10), (46, 9), (48, 8), (48, 5), (46, 4)))
    assert beam(scenario, 0, [4.5, 3.5, 0]).level_db == approx([47, 45, 44], abs=0.02)


def test_a_dip_drawn_at_one_level_only_is_approached_smoothly(under):
    assert beam(under(boxes((48, 5), (44, 1))), 0, [4, 2]).level_db == approx([47, 45], abs=0.01)


def test_one_contour_is_flat_and_falls_at_the_scenarios_slope(under):
    assert beam(under(boxes((50, 2))), 0, [0, 3]).level_db == approx([50, 50 - 0.0065 * KM_EAST], abs=0.001)


def test_the_edge_that_cuts_contours_off_is_not_one_of_them(under):
    cut = Pattern(tuple(Contour(level, shapely.box(0, -half, 20, half)) for level, half in ((50, 1), (48, 3), (46, 5))))
    assert beam(under(cut), 2, [0.1, 10]).level_db == approx(49, abs=0.01)


def test_a_known_beam_is_recovered_from_its_lines(under):
    def true_db(lat, lon):
        return 52 - ((lon - 17) / 3) ** 2 - ((lat + 12) / 2) ** 2

    lon, lat = np.meshgrid(np.arange(5, 29, 0.1), np.arange(-20, -4, 0.1))
    tracer = contourpy.contour_generator(lon, lat, true_db(lat, lon))
    lines = [(level, tracer.lines(level)[0].round(4).tolist()) for level in range(51, 42, -1)]
    pattern = read_footprint(gxt(lines, boresight=(17, -12), peak=52).encode(), "a.gxt").pattern()
    found = beam(under(pattern), lat[::4, ::4], lon[::4, ::4])
    error_db = (found.level_db - true_db(lat, lon)[::4, ::4])[found.status == "inside"]
    assert np.abs(error_db).max() < 0.3 and np.sqrt(np.mean(error_db**2)) < 0.1


@pytest.fixture(scope="module")
def real(shared):
    folder = shared / "samples" / "footprints"
    if not folder.is_dir():
        pytest.skip("the real footprints of ../shared/samples are absent")
    return {path.stem[:3]: read_footprint(path.read_bytes(), path.name).pattern() for path in folder.glob("*.kml")}


def test_the_dip_of_nss_7_over_angola(under, real):
    assert 43 < beam(under(real["nss"]), -10.1, 19.6).level_db < 45


@pytest.mark.parametrize("satellite", ["nss", "eut"])
def test_real_contours_are_predicted_from_their_neighbours(angosat, under, real, agree, satellite):
    lines, errors_db = real[satellite].contours, []
    for index in range(1, len(lines) - 1):
        lon, lat = shapely.get_coordinates(shapely.segmentize(lines[index].outline, 0.1)).T
        if (home := shapely.contains_xy(border(angosat.territory), lon, lat)).any():
            without = under(Pattern(lines[:index] + lines[index + 1 :]))
            errors_db += list(beam(without, lat[home], lon[home]).level_db - lines[index].level_db)
    assert len(errors_db) > 150
    reference = "Two real footprints: each contour withheld in turn, over Angola"
    agree(reference, np.sqrt(np.mean(np.square(errors_db))), 0, 0.9, "dB RMS")


def test_a_footprint_takes_over_one_quantity_of_one_beam(angosat, under):
    scenario = under(case("between.gxt"))
    assert [(zone.eirp_dbw, zone.gt_dbk) for zone in scenario.zones.values() if zone.beam == "Ku"] == [
        (None, -0.2),
        (None, 2.1),
    ]
    assert (scenario.zones["C-A"], scenario.conditions) == (angosat.zones["C-A"], angosat.conditions)
    assert parse_scenario(to_toml(scenario).encode()) == scenario
    both = edited(scenario, using_footprint(scenario, "Ku", "gt_dbk", case("beam_GT.gxt"), None, "b"))
    again = edited(both, using_footprint(both, "Ku", "eirp_dbw", case("dip.kml"), None, "c"))
    assert {key: (own.eirp_dbw, own.gt_dbk) for key, own in again.footprints.items()} == {
        "ku-eirp": (48, None),
        "ku-gt": (None, 6.2),
    }
    assert not any(zone.beam == "Ku" for zone in again.zones.values())
    listed = [path.removeprefix("footprints.ku-gt.") for path in input_paths(both) if "ku-gt" in path]
    assert listed == ["beam", "gt_dbk", "contours", "boresights"]
    assert ["2 contours of 10 points", "2 contours of 20 points"] in change_table(both, again).to_numpy()[
        :, 1:
    ].tolist()


def test_a_map_cell_a_point_and_a_sweep_agree(under):
    scenario = edited(under(case("between.gxt")), {"territory.grid_step_deg": 1.0})
    field = service_map(scenario, "dth-tv")
    cell = np.flatnonzero((field.grid.lat_deg == -12) & (field.grid.lon_deg == 21)).item()
    assert field.cells.margin_db[cell] == approx(evaluate(scenario, "dth-tv", -12, 21).margin_db, abs=1e-9)
    sweeper = Sweeper(scenario, "vsat-forward", "saurimo")
    assert [path for path in sweeper.parameters if path.startswith("footprints")] == ["footprints.ku-eirp.eirp_dbw"]
    lower = edited(scenario, {"footprints.ku-eirp.eirp_dbw": 48.0})
    assert beam(lower, -12, 21).level_db == approx(46, abs=0.01)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"contours": None}, "either contours"),
        ({"eirp_dbw": None}, "needs a peak"),
        ({"contours.2.relative_db": -1.0}, "same level"),
        ({"beam": "Kw"}, "not in .beams"),
    ],
)
def test_a_footprint_that_makes_no_sense_is_refused(under, change, cause):
    with pytest.raises(ScenarioError, match=cause):
        edited(under(case("between.gxt")), {f"footprints.ku-eirp.{key}": value for key, value in change.items()})


def test_the_command_prints_a_scenario_that_every_command_takes(cli, tmp_path):
    plan, sites = tmp_path / "plan.toml", tmp_path / "sites.csv"
    done = cli("footprint", CASES / "between.gxt", "--beam", "Ku", "--quantity", "eirp")
    assert "2 contours, from 46" in done.stderr and "satellite at 23" in done.stderr
    assert "does not reach Luanda" in done.stderr  # 1.2° west of the lowest line
    plan.write_text(done.stdout, encoding="utf-8")
    done = cli("footprint", CASES / "beam_GT.gxt", "--beam", "Ku", "--quantity", "gt", "--scenario", plan)
    plan.write_text(done.stdout, encoding="utf-8")
    sites.write_text("name,lat,lon\nA,-12,21\nB,-12,18\n")
    rows = json.loads(cli("margins", sites, "--service", "vsat-return", "--scenario", plan, "--format", "json").stdout)
    assert [row["sat_eirp_dbw"] for row in rows] == approx([49, 51], abs=0.01)
    assert rows[1]["sat_gt_dbk"] == approx(6.2)
    rows = json.loads(cli("coverage", sites, "--scenario", plan, "--format", "json").stdout)
    assert {row["zone"] for row in rows if row["status"] == "inside"} == {"C-A", "ku-eirp", "ku-gt"}
    assert cli("report", "--scenario", plan, "--out", tmp_path / "map.geojson").exit_code == 0
    features = json.loads((tmp_path / "map.geojson").read_text(encoding="utf-8"))["features"]
    zones = [own["properties"] for own in features if own["properties"].get("beam") == "Ku"]
    assert [(own["eirp_dbw"], own["gt_dbk"]) for own in zones] == [(50, None), (46, None), (None, 4), (None, 1)]


@pytest.mark.parametrize(
    ("levels", "arguments", "expected"),
    [
        ((-2, -4), ["eirp", "--peak", 52], 52),
        ((-2, -4), ["gt", "--absolute"], -2),
        ((-2, -4), ["eirp"], "with --peak"),
        ((-2, -4), ["gt"], "--absolute"),
        ((50, 48), ["eirp", "--peak", 52], "gives no peak"),
        ((50, 48), ["gt"], "would peak at 50 dB/K"),
        ((-2, -4), ["eirp", "--peak", "nan"], "would peak at nan"),
        ((50, 48), ["eirp", "--beam", "Kuu"], "Did you mean “Ku”"),
        ((50, 48), ["eirp", "--field", "gain"], "no field “gain”"),
    ],
)
def test_the_commands_reading_of_levels(cli, tmp_path, levels, arguments, expected):
    path = tmp_path / "beam.geojson"
    path.write_bytes(
        geojson([({"level": level}, shapely.Polygon(square(n, 17, -12))) for n, level in enumerate(levels, 1)])
    )
    done = cli("footprint", path, "--beam", "Ku", "--quantity", *arguments)
    if isinstance(expected, str):
        assert (done.exit_code, done.stdout) == (2, "") and expected in done.stderr
    else:
        (footprint,) = parse_scenario(done.stdout.encode()).footprints.values()
        assert (footprint.eirp_dbw or footprint.gt_dbk) == expected
