import io
import json
from contextlib import suppress
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats.sources import UnreadableError
from linkcore.io.terrain.grids import Tiles
from linkcore.io.terrain.profiles import read_profile
from linkcore.io.terrain.tiles import read_tiles
from tests.io.builders import zipped

CLEAN = "distance_km,elevation_m,clutter_m\n0,1120,0\n4.5,1131.5,8\n12.25,1160,15\n30,1170,0\n"
EXPECTED = (0, 4.5, 12.25, 30), (1120, 1131.5, 1160, 1170), (0, 8, 15, 0)
DATABANK = (
    "A path\nTx LAT:,-8.5\nTx LON:,13.2\n{Begin of Meteorology}\nTx rain zone:,\n{End of meteorology}\n#\n#Profile\n"
    "Distance from first point,Gnd hgt a.m.s.l.,Coverage Code,Ground cover height,Radio Met Code\n"
    "[km],[m],(1-water/sea 2-open/rural),[m],(1 3 4)\n{Begin of Profile}\nNumber of Points:,4\n"
    "0,1120,2,0,4\n4.5,1131.5,2,8,4\n12.25,1160,4,15,4\n30,1170,2,,4\n{End of Profile}\n#\n"
    "Frequency,Tx antenna height\n[MHz],[m]\n{Begin of Measurements}\n95.3,60\n{End of Measurements}\n"
)
ROWS_AND_ZONES = CLEAN.partition("\n")[2].replace("\n", ",A2,2\n")
TABLE = pd.read_csv(io.StringIO(CLEAN))


def ground(data, name="p.csv", **options):
    found = read_profile(data.encode() if isinstance(data, str) else data, name, **options)
    return found.distance_km, found.elevation_m, found.clutter_m


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        CLEAN.replace("\n", "\nkm,m,m\n", 1),
        "Distance,Elevation,Clutter\n(km),(m),(m)\n" + CLEAN.partition("\n")[2],
        "d (km),h(m),Ground Cover Height (m),zone: A1=Coastal Land/A2=Inland/B=Sea,zone: 1=Coastal\n" + ROWS_AND_ZONES,
        "Path 7\ndi [km],hi [m amsl],R [m],Land cover,Clutter category\n" + ROWS_AND_ZONES,
        "Distância (km),Cota (m),Altura da cobertura do solo (m),Zona,Código\n" + ROWS_AND_ZONES,
        DATABANK,
        DATABANK.replace(",", ";").replace(".5", ",5").replace(".25", ",25").replace("\n", ";;\r\n"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "Perfil Uíge;;\r\n\r\nDistância (km);Cota (m);Vegetação (m)\r\n0;1 120;\r\n4,5;1131,5;8\r\n12,25;1160;15\r\n"
        "30;1170;0\r\n".encode("cp1252"),
        "Survey,2026,Ltd\nTree height (m),Distance (m),Height (m)\n"
        "0,0,1120\n8,4500,1131.5\n15,12250,1160\n0,30000,1170",
        "distance,elevation,clutter\n0 km,1120 m,0 m\n4500 m,1131.5 m,8 m\n12.25 km,1160 m,15 m\n30 km,1170 m,0 m",
    ],
)
def test_text_forms(data):
    assert ground(data) == EXPECTED


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("ending", ["xlsx", "geojson", "gpkg", "kml", "shp"])
def test_the_other_forms_of_a_site_list(tmp_path, ending):
    path = tmp_path / f"p.{ending}"
    if ending == "xlsx":
        TABLE.to_excel(path, index=False)
    else:
        points = geopandas.GeoDataFrame(TABLE, geometry=geopandas.points_from_xy([13] * 4, [-9] * 4), crs=4326)
        points.to_file(path, driver="KML" if ending == "kml" else None)
    if ending == "shp":
        assert ground(zipped({part.name: part.read_bytes() for part in tmp_path.iterdir()}), "p.zip") == EXPECTED
    else:
        assert ground(path.read_bytes(), path.name) == EXPECTED


def test_an_unsorted_profile_is_sorted_and_says_so():
    found = read_profile(TABLE.iloc[[2, 0, 3, 1, 0]].to_csv(index=False).encode(), "p.csv")
    assert (found.distance_km, found.elevation_m, found.clutter_m) == EXPECTED
    assert found.notes == ("The rows were not in order of distance, and have been sorted.",)


def test_a_repeated_distance_keeps_the_higher_ground_and_chainage_starts_at_zero():
    found = read_profile(b"distance_km,elevation_ft\n10,100\n12,1000\n12,500\n15,0", "p.csv")
    assert (found.distance_km, found.elevation_m, found.clutter_m) == ((0, 2, 5), (30.48, 304.8, 0), ())
    assert len(found.notes) == 2


def test_the_itu_case_needs_masts_that_clear_its_ground_cover(cli):
    """At the middle: ground 4 m above the ends, cover of 20 m, a bulge of 0.24 m and a Fresnel radius of 6.32 m."""
    result = cli("hop", Path(__file__).parents[1] / "cases" / "p452_headers.csv", "--freq", 7.5, "--format", "json")
    assert json.loads(result.stdout)["height_a_m"] == pytest.approx(30.56, abs=0.02)
    assert "masts of 30.6 m and 30.6 m" in result.stderr.replace("\u00a0", " ")


def test_ground_cover_is_never_taken_for_the_ground():
    with pytest.raises(InputError, match="needs the columns"):
        ground("distance_km,z,Ground cover height (m)\n0,100,0\n2,100,20")


def test_an_empty_clutter_column_is_no_clutter():
    assert ground("distance_km,elevation_m,clutter_m\n0,5,\n2,7,")[2] == ()


def test_columns_can_be_named():
    chosen = {"distance": "s (km)", "elevation": "z (m)"}
    assert ground("s (km),z (m)\n0,5\n2,7", columns=chosen)[:2] == ((0, 2), (5, 7))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN.replace("1160", ""), "Row 4, column elevation_m has no value"),
        (CLEAN.replace("1160", "-32768"), "Row 4, column elevation_m: .* is outside"),
        (CLEAN.replace("1160", "hill"), "Row 4, column elevation_m: .* is not a number"),
        (CLEAN.replace("4.5", "4,5"), "Row 3: The row has more cells"),
        (CLEAN.replace("distance_km", "distance"), "Add .m., .km."),
        (CLEAN.replace("clutter_m", "elevation_ft"), "Several columns"),
        (CLEAN.partition("\n")[2], "no header row"),
        ("name,lat,lon\nA,-8,13", "needs the columns distance_km and elevation_m"),
        ("distance_km,elevation_m\n0,5", "not 1"),
        ("distance_km,elevation_m\n0,5\n0,5", "same distance"),
        (CLEAN.replace("\n", "\nm,m,m\n", 1), "another unit than its header"),
        ("", "empty"),
        (DATABANK.replace("1160", "hill"), "Row 15, column Gnd hgt"),
        (DATABANK.replace("Points:,4", "Points:,5"), "has 5 points, but it has 4"),
        (DATABANK.partition("30,1170")[0], "cut short"),
    ],
)
def test_a_bad_profile_is_refused_with_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        ground(data)


def test_a_tile_is_read_north_row_first_from_the_corner_in_its_name():
    row, column = np.indices((1201, 1201))
    data = (row + 2 * column).astype(">i2").tobytes()
    for tiles, lon in (
        (read_tiles(data, "S09E013.hgt"), 13),
        (read_tiles(zipped({"x/s09w001.SRTMGL3.hgt": data}), "tiles.zip"), -1),
    ):
        found = Tiles(tiles).heights_m(np.array([-8, -9, -8, -8.2501]), lon + np.array([0, 0, 1, 0.5]))
        np.testing.assert_allclose(found, [0, 1200, 2400, 300.12 + 1200])


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (b"\0" * 1000, "S09E013.hgt", "not a whole SRTM tile"),
        (b"\0" * 1000, "luanda.hgt", "not named like"),
        (zipped({"a.txt": "x"}), "a.zip", "holds no .hgt"),
    ],
    ids=["cut short", "renamed", "no tile"],
)
def test_a_bad_tile_is_refused_with_its_cause(data, name, cause):
    with pytest.raises(InputError, match=cause):
        read_tiles(data, name)


def damaged(data):
    cuts = st.tuples(st.integers(0, len(data)), st.integers(0, 6), st.binary(max_size=6))
    return cuts.map(lambda cut: data[: cut[0]] + cut[2] + data[cut[0] + cut[1] :])


FEATURES = [{"type": "Feature", "geometry": None, "properties": row} for row in TABLE.to_dict("records")]
CELLS = st.sampled_from(["", "0", "1", "2.5", "1,234", "-3", "1e308", "1e-320", "nan", "inf", "5 m", '"', "x"])
ROWS = st.lists(st.lists(CELLS, min_size=2, max_size=3).map(";".join), max_size=5).map("\n".join)


@given(
    st.binary(max_size=200)
    | damaged(CLEAN.encode())
    | damaged(DATABANK.encode())
    | damaged(json.dumps({"type": "FeatureCollection", "features": FEATURES}).encode())
    | ROWS.map(lambda rows: f"distance_km;elevation_m;clutter_m\n{rows}".encode())
)
def test_any_bytes_give_a_sound_profile_or_a_foreseen_message(data):
    try:
        distance_km, elevation_m, clutter_m = ground(data)
    except InputError as error:
        assert not isinstance(error, UnreadableError)
    else:
        assert distance_km[0] == 0 and (np.diff(distance_km) > 0).all()
        assert len(elevation_m) == len(distance_km) and np.isfinite([*elevation_m, *clutter_m]).all()


TILE_BYTES = 2 * 1201**2


@given(
    st.binary(max_size=200)
    | st.binary(min_size=1, max_size=9).map(lambda unit: (unit * TILE_BYTES)[:TILE_BYTES])
    | damaged(zipped({"S09E013.hgt": bytes(TILE_BYTES)})),
    st.sampled_from(["S09E013.hgt", "S09E013.hgt.zip", "N99W999.hgt", ""]),
)
def test_any_bytes_give_ground_or_voids_or_a_message(data, name):
    with suppress(InputError):
        found_m = Tiles(read_tiles(data, name)).heights_m(np.array([-8.5, -8.123]), np.array([13.5, 13.987]))
        assert not ((found_m < -500.001) | (found_m > 9000.001)).any()
