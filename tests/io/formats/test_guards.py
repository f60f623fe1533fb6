"""Limits, files that point at other files, and arbitrary bytes."""

import sqlite3
import struct
import zipfile
from contextlib import closing

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats import limits
from linkcore.io.formats.sources import UnreadableError
from linkcore.io.shapes.footprints import read_footprint
from linkcore.io.shapes.reading import read_shapes
from linkcore.io.sites.reading import CrsError, read_sites
from tests.io import builders
from tests.io.builders import CLEAN, PLACES, by_gdal, geojson, gxt, kml, point_features, square, unzipped, zipped

SHEET = [("name", "lat", "lon"), *PLACES]
PLACEMARK = "<Placemark><name>{}</name><Point><coordinates>13,-8</coordinates></Point></Placemark>"


@pytest.fixture
def private(tmp_path):
    """A readable site list that no upload may reach."""
    path = tmp_path / "private.csv"
    path.write_text(CLEAN, encoding="utf-8")
    return path


def test_the_stated_limits():
    assert (limits.MAX_SITES, limits.MAX_VERTICES) == (200_000, 1_000_000)
    assert (limits.MAX_FILE_BYTES, limits.MAX_UNPACKED_BYTES) == (50 * 2**20, 200 * 2**20)


def test_read_file(tmp_path, private):
    assert limits.read_file(private) == private.read_bytes()
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    for name, cause in (("large.csv", "50 MB"), ("absent.csv", "no file"), (".", "folder")):
        with pytest.raises(InputError, match=cause):
            limits.read_file(tmp_path / name)


@pytest.mark.parametrize("read", [read_sites, read_shapes])
def test_an_upload_over_the_size_limit(read):
    with pytest.raises(InputError, match="50 MB"):
        read(bytes(limits.MAX_FILE_BYTES + 1), "large.csv")


def test_the_site_limit_is_exact():
    data = b"lat,lon\n" + b"-8,13\n" * 200_000
    assert len(read_sites(data, "sites.csv").sites) == 200_000
    with pytest.raises(InputError, match="200,000 sites"):
        read_sites(data + b"-8,13\n", "sites.csv")


@pytest.mark.parametrize("form", ["xlsx", "geojson", "kml", "gpkg", "zip"])
def test_the_site_limit_holds_for_every_form(tmp_path, monkeypatch, form):
    monkeypatch.setattr(limits, "MAX_SITES", 2)
    data = builders.workbook({"Sites": SHEET}) if form == "xlsx" else by_gdal(tmp_path, form, point_features())
    with pytest.raises(InputError, match="limit of 2 sites"):
        read_sites(data, f"sites.{form}")


@pytest.mark.parametrize("form", ["csv", "gxt", "geojson", "kml", "gpkg", "zip"])
def test_the_vertex_limit_holds_for_every_form(tmp_path, monkeypatch, form):
    monkeypatch.setattr(limits, "MAX_VERTICES", 4)
    texts = {"csv": "lon,lat\n" + "".join(f"{x},{y}\n" for x, y in square(1)), "gxt": gxt([(0, square(1))])}
    data = texts[form].encode() if form in texts else by_gdal(tmp_path, form, [({"a": 1}, shapely.Polygon(square(1)))])
    with pytest.raises(InputError, match="limit of 4 vertices"):
        read_shapes(data, f"beam.{form}")


@pytest.mark.parametrize("member", ["doc.kml", "xl/workbook.xml", "layer.shp"])
def test_a_zip_bomb_is_refused_by_its_declared_size(member):
    data = bytearray(zipped({member: "x"}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, limits.MAX_UNPACKED_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        read_sites(bytes(data), "sites.zip")


def test_a_zip_that_understates_its_size_is_not_unpacked():
    data = bytearray(zipped({"doc.kml": bytes(10**6)}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 100)
    with pytest.raises(InputError, match="damaged"):
        read_sites(bytes(data), "sites.kmz")


def test_compression_that_cannot_be_bounded_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "sites.kmz", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("doc.kml", kml(PLACEMARK))
    with pytest.raises(InputError, match="unusual compression"):
        read_sites((tmp_path / "sites.kmz").read_bytes(), "sites.kmz")


def test_a_sheet_with_one_far_off_cell():
    data = builders.workbook({"Sites": SHEET}, lambda book: book["Sites"].cell(1_048_576, 16_384, "x"))
    with pytest.raises(InputError, match="1,000 columns"):
        read_sites(data, "sites.xlsx")


def test_a_long_text_that_many_cells_share(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    parts = unzipped(builders.workbook({"Sites": []}))
    rows = '<row><c t="s"><v>0</v></c></row>' * 100
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    parts["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * 30_000}</t></si></sst>"
    link = b'<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>'
    parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(b"</Relationships>", link)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_sites(zipped(parts), "sites.xlsx")


def test_kml_links_are_not_followed(tmp_path):
    (tmp_path / "other.kml").write_bytes(kml(PLACEMARK.format("Private")))
    link = f"<NetworkLink><Link><href>{tmp_path / 'other.kml'}</href></Link></NetworkLink>"
    result = read_sites(kml(link + PLACEMARK.format("Own")), "sites.kml")
    assert list(result.sites.name) == ["Own"]
    assert "not followed" in result.notes[0]
    with pytest.raises(InputError, match="only links"):
        read_sites(kml(link), "sites.kml")


def test_xml_entities_are_refused(private):
    doctype = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{private.as_uri()}">]>'
    with pytest.raises(InputError, match="entities"):
        read_sites(f"{doctype}<kml>{PLACEMARK.format('&e;')}</kml>".encode(), "sites.kml")
    parts = unzipped(builders.workbook({"Sites": SHEET})) | {"xl/worksheets/sheet1.xml": doctype + "<a>&e;</a>"}
    with pytest.raises(InputError, match="entities"):
        read_sites(zipped(parts), "sites.xlsx")


@pytest.mark.parametrize("form", ["csv", "geojson", "kml", "gpkg", "vrt", "zip"])
def test_a_gdal_virtual_file_is_refused_under_any_name(private, form):
    source = f"<SrcDataSource>{private}</SrcDataSource>"
    data = f'<OGRVRTDataSource><OGRVRTLayer name="private">{source}</OGRVRTLayer></OGRVRTDataSource>'.encode()
    if form == "zip":
        data = zipped(dict.fromkeys(("a.shp", "a.shx", "a.dbf"), data))
    with pytest.raises(InputError, match=r"not KML|plain text|not part of a shapefile"):
        read_sites(data, f"sites.{form}")


@pytest.mark.parametrize(
    "definition",
    [
        "CREATE VIEW layer AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x FROM n) SELECT x FROM n",
        "INSERT INTO sqlite_master VALUES ('table', 'layer', 'layer', 0, "
        "'CREATE VIRTUAL TABLE layer USING VirtualOGR(''{path}'')')",
    ],
)
def test_views_and_virtual_tables_in_a_geopackage_are_not_run(tmp_path, private, definition):
    by_gdal(tmp_path, "gpkg", point_features())
    with closing(sqlite3.connect(tmp_path / "layer.gpkg")) as connection:
        connection.executescript("DROP TABLE layer; PRAGMA writable_schema = ON; " + definition.format(path=private))
    with pytest.raises(InputError, match="no stored table"):
        read_sites((tmp_path / "layer.gpkg").read_bytes(), "sites.gpkg")


def test_the_names_in_a_zip_are_never_paths(tmp_path):
    parts = unzipped(by_gdal(tmp_path, "zip", point_features()))
    data = zipped({f"../../..{tmp_path}/escaped{name[-4:]}": content for name, content in parts.items()})
    assert builders.places(read_sites(data, "sites.zip")) == PLACES
    assert not list(tmp_path.glob("escaped*"))


def test_a_coordinate_system_cannot_name_a_file(tmp_path):
    parts = unzipped(by_gdal(tmp_path, "zip", point_features()))
    link = {"type": "link", "properties": {"href": str(tmp_path / "layer.prj"), "type": "esriwkt"}}
    with pytest.raises(CrsError):
        read_sites(geojson(point_features(), crs=link), "sites.geojson")
    extension = f',EXTENSION["PROJ4","+proj=longlat +nadgrids={tmp_path}/grid"]]'.encode()
    with pytest.raises(CrsError):
        read_sites(zipped(parts | {"data/layer.prj": parts["data/layer.prj"][:-1] + extension}), "sites.zip")


def test_proj_stays_off_the_network():
    from pyproj import network

    network.set_network_enabled(True)
    # This system needs no grid, so nothing would be fetched even if the guard failed.
    read_sites(b"X,Y\n500000,8894587\n", "sites.csv", crs="EPSG:32733")
    assert not network.is_network_enabled()


@st.composite
def damaged(draw, sample):
    data = bytearray(sample)
    pieces = st.binary(max_size=3) | st.text('0123456789-.,;"\n\t[]{}=<>e', max_size=4).map(str.encode)
    for _ in range(draw(st.integers(0, 4))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.integers(0, 6))] = draw(pieces)
    return bytes(data)


SITE_SAMPLES = {
    "a.csv": CLEAN.encode(),
    "b.csv": "Nome;GPS;Altitude (m);Pop\nA;8°51'S 13°17'E;1.721;12 345\n".encode(),
    "c.geojson": geojson(point_features()),
    "d.kml": kml(PLACEMARK),
}
FIELD_SAMPLES = {
    "e.gpx": builders.gpx('<wpt lat="-8.5" lon="13.5"><name>A</name></wpt><trk><trkpt lat="1" lon="2"/></trk>'),
    "f.json": b'{"elements":[{"type":"way","id":1,"nodes":[2,2],"tags":{"name":"A"}},{"type":"node","id":2,"lat":-8,'
    b'"lon":13,"tags":{"a":"b"}},{"type":"relation","members":[{"type":"way","ref":1}],"tags":{"name":"B"}}]}',
    "g.osm": b'<osm><node id="1" lat="-8" lon="13"><tag k="a" v="b"/></node><way><nd ref="1"/><tag k="c"/></way></osm>',
    "h.json": b'{"organisationUnits":[{"name":"A","geometry":{"type":"Point","coordinates":[13.5,-8.5]}}]}',
    "i.csv": b'name,geometry\nA,"[[[13,-8],[13.001,-8],[13,-8.001],[13,-8]]]"\nB,"POLYGON((1 1,2 2,1 2,1 1))"\n'
    b"C,-8.1 13.1 0 0;-8.2 13.2 0 0\n",
}
SHAPE_SAMPLES = {
    "a.gxt": gxt([(-2, square(9)), (-4, [(-80, 30), (0, 35), (80, 30)]), (-4, square(2, 40))]).encode(),
    "b.csv": ("gain,point,lon,lat\n" + "".join(f"4,{n},{x},{y}\n" for n, (x, y) in enumerate(square(9, 175)))).encode(),
    "c.geojson": geojson([({"gain": 1}, shapely.Polygon(square(9, 175), [square(1, 175)]))]),
}


def sites_or_a_foreseen_error(data, name):
    try:
        result = read_sites(data, name)
    except InputError as error:
        assert not isinstance(error, UnreadableError)
    else:
        assert result.sites.lat_deg.between(-90, 90).all() and result.sites.lon_deg.between(-180, 180).all()
        assert result.rejected.reason.ne("").all()


@pytest.mark.parametrize("name", SITE_SAMPLES)
@settings(max_examples=60)
@given(data=st.data())
def test_any_bytes_give_sites_or_a_foreseen_error(name, data):
    sites_or_a_foreseen_error(data.draw(st.binary() | damaged(SITE_SAMPLES[name])), name)


@pytest.mark.parametrize("name", FIELD_SAMPLES)
@settings(max_examples=25)
@given(data=st.data())
def test_a_damaged_export_gives_sites_or_a_foreseen_error(name, data):
    sites_or_a_foreseen_error(data.draw(damaged(FIELD_SAMPLES[name])), name)


@pytest.mark.parametrize("name", SHAPE_SAMPLES)
@settings(max_examples=80)
@given(data=st.data())
def test_any_bytes_give_valid_outlines_or_a_foreseen_error(name, data):
    try:
        found = read_footprint(data.draw(st.binary() | damaged(SHAPE_SAMPLES[name])), name).pattern("gain").contours
    except InputError as error:
        assert not isinstance(error, UnreadableError)
    else:
        assert all(item.outline.is_valid and shapely.box(-180, -90, 180, 90).covers(item.outline) for item in found)
