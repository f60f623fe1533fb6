"""Grids of levels. A bilinear surface gives a sloping plane exactly, so a plane is the reference."""

import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from linkcore.errors import InputError, ScenarioError
from linkcore.io.formats.sources import UnreadableError
from linkcore.io.shapes import level_grids
from linkcore.io.shapes.footprints import read_footprint
from linkcore.network.beams import illumination, zone_outlines
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import load_scenario, parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.footprints.importing import using_footprint
from tests.io.builders import geojson, workbook
from tests.io.formats.test_guards import damaged

LON, LAT = np.meshgrid(np.arange(12.0, 21), np.arange(-8.0, -15, -1))


def plane_db(lat, lon, west=12):
    return 50 + 0.5 * np.asarray(lat) + 0.25 * ((np.asarray(lon) - west + 90) % 360 - 90)


def rows_of(lat, lon, levels):
    return np.column_stack([np.ravel(lat), np.ravel(lon), np.ravel(levels)]).round(4).tolist()


def table(rows, header="lat,lon,eirp_dbw"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def geotiff(levels, west=12, north=-8, step=1.0, **more):
    """`west` and `north` are those of the first cell's centre."""
    place = rasterio.Affine(step, 0, west - step / 2, 0, -step, north + step / 2)
    profile = {"driver": "GTiff", "count": 1, "dtype": "float32", "crs": "EPSG:4326", "transform": place, **more}
    with rasterio.MemoryFile() as memory:
        with memory.open(height=levels.shape[0], width=levels.shape[1], **profile) as dataset:
            dataset.write(levels.astype(profile["dtype"]), 1)
        return memory.read()


def under(data, name):
    scenario, pattern = load_scenario(), read_footprint(data, name).pattern()
    return edited(scenario, using_footprint(scenario, "Ku", "eirp_dbw", pattern, None, name))


def beam(scenario, lat, lon):
    return illumination(scenario, "Ku", "eirp_dbw", np.array(lat, float), np.array(lon, float))


ROWS = rows_of(LAT, LON, plane_db(LAT, LON))
FORMS = {
    "a.csv": table(ROWS),
    "b.csv": table(ROWS[::-1], "Latitude,Longitude,Nível (dBW)").replace(b",", b";").replace(b".", b","),
    "c.xlsx": workbook({"Grid": [["lat", "lon", "value"], *ROWS]}),
    "d.geojson": geojson([({"eirp": level}, shapely.Point(lon, lat)) for lat, lon, level in ROWS]),
    "e.tif": geotiff(plane_db(LAT, LON)),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_surface(name):
    scenario = under(FORMS[name], name)
    lat, lon = [-8, -14, -10.3, -10, -10], [12, 20, 15.7, 20.5, 22]
    found = beam(scenario, lat, lon)
    assert found.level_db[:3] == approx(plane_db(lat, lon)[:3])
    assert found.status.tolist() == ["inside", "inside", "inside", "edge", "outside"]
    assert found.level_db[3] == approx(plane_db(-10, 20) - 0.0065 * 54.82, abs=0.002)
    assert shapely.from_wkt(zone_outlines(scenario)["ku-eirp"][1]).equals(shapely.box(12, -14, 20, -8))
    assert parse_scenario(to_toml(scenario).encode()) == scenario


@pytest.mark.parametrize("form", ["csv", "tif"])
@settings(max_examples=25)
@given(
    west=st.sampled_from([-179.5, -3, 12, 177, 178.5, 357]),
    step=st.sampled_from([0.1, 0.25, 1 / 3, 1]),
    shape=st.tuples(st.integers(3, 9), st.integers(3, 9)),
    order=st.randoms(),
)
def test_any_grid_gives_its_plane(form, west, step, shape, order):
    row, column = np.indices(shape)
    lat, lon = -8 - step * row, west + step * column
    rows = rows_of(lat, lon % 360 if west > 180 else (lon + 180) % 360 - 180, plane_db(lat, lon, west))
    order.shuffle(rows)
    data = table(rows) if form == "csv" else geotiff(plane_db(lat, lon, west), west, step=step)
    lat, lon = np.array([(order.uniform(lat.min(), -8), order.uniform(west, lon.max())) for _point in range(5)]).T
    found = beam(under(data, f"a.{form}"), lat, (lon + 180) % 360 - 180)
    assert found.level_db == approx(plane_db(lat, lon, west), abs=0.011) and found.outside_km.max() < 0.02


@pytest.mark.parametrize("gap", ["", "NaN", -9999, -100, 0, None, "nodata in a raster"])
def test_ground_without_a_level_has_no_coverage(gap):
    if gap == "nodata in a raster":
        scenario = under(geotiff(np.where((LON > 16) & (LAT < -10), 99, plane_db(LAT, LON)), nodata=99), "a.tif")
    else:
        rows = [[lat, lon, gap if lon > 16 and lat < -10 else level] for lat, lon, level in ROWS]
        scenario = under(table(row for row in rows if row[2] is not None), "a.csv")
    found = beam(scenario, [-10, -13, -13], [18, 16, 19])
    assert found.status.tolist() == ["inside", "inside", "outside"]
    assert found.level_db[:2] == approx(plane_db([-10, -13], [18, 16]))


def test_each_band_of_a_raster_is_a_layer_with_its_own_scale():
    place = rasterio.Affine(1, 0, 11.5, 0, -1, -7.5)
    with rasterio.MemoryFile() as memory:
        with memory.open("GTiff", 9, 7, 2, "EPSG:4326", place, "int16") as dataset:
            dataset.write(np.stack([100 * plane_db(LAT, LON)] * 2).astype("int16"))
            dataset.units, dataset.scales, dataset.offsets = ("dBW", "dB/K"), (0.01, 0.01), (0, -50)
        data = memory.read()
    first, second = (read_footprint(data, "a.tif", layer=name).pattern() for name in (None, "Band 2 dB/K"))
    assert (first.range_db, second.range_db) == (approx((43, 48)), approx((-7, -2)))
    assert "also has “Band 2 dB/K”" in first.notes[0] and second.reading().quantity == "gt"


def test_a_column_that_does_not_say_what_it_holds_is_not_guessed():
    source = read_footprint(table(ROWS, "lat,lon,Ku1"), "a.csv")
    with pytest.raises(InputError, match="Choose the field, from “Ku1”"):
        source.pattern()
    assert source.pattern("Ku1").range_db == (43, 48)


def test_levels_in_whole_decibels_are_no_rings():
    pattern = read_footprint(table(rows_of(LAT, LON, 50 + LAT // 2)), "a.csv").pattern()
    assert pattern.grid.levels_db.shape == (7, 9)


def test_uneven_points_are_interpolated_aloud():
    lat, lon = LAT + 0.02 * (LON - 16) ** 2, LON + 0.031 * LAT
    data = table(rows_of(lat, lon, plane_db(lat, lon)))
    assert "not evenly spaced" in read_footprint(data, "a.csv").pattern().notes[0]
    assert beam(under(data, "a.csv"), [-10.3], [15.7]).level_db == approx(plane_db(-10.3, 15.7), abs=0.01)


def test_a_world_grid_is_cropped_where_it_is_empty():
    lon, lat = np.meshgrid(np.arange(0.0, 360), np.arange(5.0, -6, -1))
    data = geotiff(np.where((lon < 6) | (lon > 354), plane_db(lat, lon, 0), np.nan), 0, 5)
    assert read_footprint(data, "a.tif").pattern().grid.levels_db.shape == (11, 11)
    assert beam(under(data, "a.tif"), [0], [-0.5]).level_db == approx(49.875, abs=0.01)


def test_a_fine_grid_is_thinned_aloud_and_one_past_the_limit_refused(monkeypatch):
    monkeypatch.setattr(level_grids, "MAX_KEPT_CELLS", 20)
    pattern = read_footprint(geotiff(50 - 0.25 * (LON - 16) ** 2), "a.tif").pattern()
    assert pattern.grid.levels_db.shape == (4, 5) and "by over 0.25 dB" in pattern.notes[0]
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        read_footprint(geotiff(np.zeros((1001, 2000)), step=0.01, dtype="uint8", compress="deflate"), "a.tif")


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (table([*ROWS[:5], [-8, 17, "high"], *ROWS[6:]]), "a.csv", "Row 7, column eirp_dbw: “high” is not a level"),
        (table([*ROWS, [-8, 12, 40]]), "a.csv", "Row 65 gives a second level for the point of row 2"),
        (table([[lat, lon, level * 100] for lat, lon, level in ROWS]), "a.csv", "Row 2, column eirp_dbw"),
        (geotiff(100 * plane_db(LAT, LON)), "a.tif", "4800, which is not a level"),
        (geotiff(-LAT, count=3, dtype="uint8", photometric="RGB"), "a.tif", "picture in colours"),
        (geotiff(LAT * np.nan), "a.tif", "holds no levels"),
        (geotiff(plane_db(LAT, LON)[:1]), "a.tif", "covers no area"),
        (b"<VRTDataset><SourceFilename>other.tif</SourceFilename></VRTDataset>", "a.tif", "not a GeoTIFF"),
    ],
    ids=range(8),
)
def test_a_bad_grid_is_refused_with_its_cause(data, name, cause):
    with pytest.raises(InputError, match=cause):
        read_footprint(data, name).pattern()


@pytest.mark.parametrize("rows", [["0 -1", "-1"], ["0 -1", "x -1"], ["1 0", "0 0"], ["0 a", "0 0"], []])
def test_bad_rows_in_a_scenario_are_refused(rows):
    with pytest.raises(ScenarioError, match="rows of a grid"):
        edited(under(FORMS["a.csv"], "a.csv"), {"footprints.ku-eirp.grid.rows": rows})


@pytest.mark.parametrize("name", ["a.csv", "e.tif"])
@settings(max_examples=40)
@given(data=st.data())
def test_any_bytes_give_a_surface_or_a_foreseen_error(name, data):
    try:
        scenario = under(data.draw(damaged(FORMS[name])), name)
    except InputError as error:
        assert not isinstance(error, UnreadableError)
    else:
        assert np.isfinite(beam(scenario, [-10, 40], [15, 100]).level_db).all()
