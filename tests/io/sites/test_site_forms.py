"""Site lists in workbooks and map files."""

import datetime

import pytest
import shapely

from linkcore.errors import InputError
from linkcore.io.sites.reading import ColumnsError, CrsError, read_sites
from tests.io.builders import PLACES, by_gdal, geojson, kml, places, point_features, unzipped, workbook, zipped

HEADER = ("name", "lat", "lon")
# 10° S on the central meridian of UTM zone 33.
UTM_POINT = [({"name": "A"}, shapely.Point(500_000, 8_894_587.51))]


def test_a_workbook_with_a_title_and_a_margin():
    rows = [["Sites"], [], *([None, *row] for row in [HEADER, *PLACES])]
    result = read_sites(workbook({"Sites": rows}), "sites.xlsx")
    assert places(result) == PLACES
    assert list(result.sites.row) == [4, 5, 6]


def test_a_header_two_rows_deep():
    rows = [["Nome", "Coordenadas"], [None, "Lat", "Long"], *PLACES]
    assert places(read_sites(workbook({"Sites": rows}), "sites.xlsx")) == PLACES


def test_a_stored_number_is_never_read_as_thousands():
    data = workbook({"Sites": [[*HEADER, "Altitude (m)", "Population"], [7, "-8,5", 13, 1.721, 12.345]]})
    site = read_sites(data, "sites.xlsx").sites.iloc[0]
    assert (site["name"], site.lat_deg, site.hs_km, site.population) == ("7", -8.5, pytest.approx(0.001721), 12.345)


@pytest.mark.parametrize("cell", [datetime.time(8, 51, 59), datetime.date(1900, 1, 8), "=B2", "#REF!", True])
def test_a_time_date_or_formula_is_no_coordinate(cell):
    result = read_sites(workbook({"Sites": [HEADER, *PLACES, ["Bad", cell, 13]]}), "sites.xlsx")
    assert places(result) == PLACES
    assert "not a coordinate" in result.rejected.reason[0]


def test_inline_strings_prefixes_and_cells_without_references():
    def row(cells):
        return "".join(f'<x:c t="inlineStr"><x:is><x:t>{cell}</x:t></x:is></x:c>' for cell in cells)

    rows = "".join(f"<x:row>{row(cells)}</x:row>" for cells in [HEADER, *PLACES])
    sheet = f'<x:worksheet xmlns:x="urn:x"><x:sheetData>{rows}</x:sheetData></x:worksheet>'
    data = zipped(unzipped(workbook({"Sites": []})) | {"xl/worksheets/sheet1.xml": sheet})
    assert places(read_sites(data, "sites.xlsx")) == PLACES


def test_the_first_usable_sheet_is_read_and_the_others_are_named():
    data = workbook({"Notes": [["Read me"], ["Soon"]], "North": [HEADER, *PLACES[:2]], "South": [HEADER, PLACES[2]]})
    result = read_sites(data, "sites.xlsx")
    assert (places(result), result.layer, result.layers) == (PLACES[:2], "North", ("Notes", "North", "South"))
    assert "Only “North”" in result.notes[0] and "South" in result.notes[0]
    assert places(read_sites(data, "sites.xlsx", layer="south")) == PLACES[2:]
    with pytest.raises(InputError, match="no sheet or layer “East”"):
        read_sites(data, "sites.xlsx", layer="East")
    with pytest.raises(ColumnsError, match="In “Notes”") as caught:
        read_sites(data, "sites.xlsx", layer="Notes")
    assert caught.value.layers == result.layers


def test_a_hidden_sheet_is_not_the_first_choice():
    def hide(book):
        book["Old"].sheet_state, book.active = "hidden", 1

    data = workbook({"Old": [HEADER, PLACES[0]], "New": [HEADER, *PLACES]}, hide)
    assert places(read_sites(data, "sites.xlsx")) == PLACES


@pytest.mark.parametrize("form", ["geojson", "kml", "kmz", "gpkg", "zip"])
def test_map_files_that_gdal_wrote(tmp_path, form):
    result = read_sites(by_gdal(tmp_path, form, point_features()), f"sites.{form}")
    assert places(result) == PLACES
    assert (list(result.sites.row), result.notes) == ([1, 2, 3], ())


@pytest.mark.parametrize("form", ["geojson", "gpkg", "zip"])
def test_a_file_is_reprojected_from_its_own_system(tmp_path, form):
    result = read_sites(by_gdal(tmp_path, form, UTM_POINT, "EPSG:32733"), f"sites.{form}")
    assert places(result)[0][1:] == pytest.approx((-10, 15), abs=1e-6)
    assert "UTM zone 33S" in result.notes[0]


def test_a_projected_shapefile_with_no_prj(tmp_path):
    parts = unzipped(by_gdal(tmp_path, "zip", UTM_POINT, "EPSG:32733"))
    del parts["data/layer.prj"]
    with pytest.raises(CrsError, match="projected"):
        read_sites(zipped(parts), "sites.zip")
    assert places(read_sites(zipped(parts), "sites.zip", crs="32733"))[0][1:] == pytest.approx((-10, 15), abs=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("declared", [True, False])
def test_the_encoding_of_a_shapefile(tmp_path, encoding, declared):
    parts = unzipped(by_gdal(tmp_path, "zip", point_features(), encoding=encoding))
    if not declared:
        del parts["data/layer.cpg"]
    assert places(read_sites(zipped(parts | {"__MACOSX/data/._layer.shp": b"x"}), "sites.zip")) == PLACES


def test_a_missing_part_of_a_shapefile_is_named(tmp_path):
    parts = unzipped(by_gdal(tmp_path, "zip", point_features()))
    with pytest.raises(InputError, match="in one zip file"):
        read_sites(parts["data/layer.shp"], "sites.shp")
    del parts["data/layer.dbf"]
    with pytest.raises(InputError, match=r"lacks “data/layer\.dbf”"):
        read_sites(zipped(parts), "sites.zip")


def test_the_layers_of_a_geopackage_in_write_ahead_mode(tmp_path):
    by_gdal(tmp_path, "gpkg", [({"name": "Area"}, shapely.box(0, 0, 1, 1))], layer="areas")
    data = by_gdal(tmp_path, "gpkg", point_features(), layer="towns")
    result = read_sites(data[:18] + b"\2\2" + data[20:], "sites.gpkg")
    assert (places(result), result.layers) == (PLACES, ("areas", "towns"))


def test_features_that_are_not_points_are_set_aside():
    others = [shapely.box(0, 0, 1, 1), None, {"type": "Point", "coordinates": ["x"]}, shapely.Point(0, 0)]
    result = read_sites(geojson([*point_features(), *(({}, other) for other in others)]), "sites.geojson")
    assert places(result) == PLACES
    assert list(result.rejected.row) == [4, 5, 6, 7]
    for reason, cause in zip(result.rejected.reason, ["too large", "missing", "damaged", "0, 0"], strict=True):
        assert cause in reason


def test_the_geometry_rules_unless_columns_are_named():
    data = geojson([({"lat": -9, "lon": 14}, shapely.Point(13, -8))])
    assert places(read_sites(data, "a.geojson")) == [("Row 1", -8, 13)]
    assert places(read_sites(data, "a.geojson", columns={"lat": "lat", "lon": "lon"})) == [("Row 1", -9, 14)]


def test_kml_folders_data_and_decimal_commas():
    body = """<Folder><name>North</name><Placemark><name><![CDATA[<b>x</b>]]></name>
    <ExtendedData><Data name="role"><value>hub</value></Data></ExtendedData>
    <Point><coordinates> 13.2962, -8.8666, 0 </coordinates></Point></Placemark></Folder>
    <Placemark><Point><coordinates>13,2,-8,8</coordinates></Point></Placemark>"""
    result = read_sites(kml(body), "sites.kml")
    assert places(result) == [("<b>x</b>", -8.8666, 13.2962)]
    assert (result.sites.role[0], result.extra.folder[0], list(result.rejected.row)) == ("hub", "North", [2])
