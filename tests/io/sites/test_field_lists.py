"""What field teams and ministries export: OpenStreetMap, KoboToolbox, ODK, DHIS2 and GPS units."""

import json
from xml.sax.saxutils import escape, quoteattr

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats import limits
from linkcore.io.sites.reading import ColumnsError, read_sites
from tests.io.builders import CASES, CLEAN, PLACES, TERRITORY, by_gdal, geojson, gpx, kml, places, square, zipped

A, B = (-12.77, 15.74), (-14.91, 13.49)
# A building about 22 m wide, whose centre is A.
HOUSE = square(0.0001, 15.74, -12.77)


def read(content, name="sites.csv", **options):
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    return read_sites(text.encode() if isinstance(text, str) else text, name, **options)


def near(*expected):
    return [(name, pytest.approx(lat, abs=1e-6), pytest.approx(lon, abs=1e-6)) for name, lat, lon in expected]


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("osm_buildings.geojson", [("Escola A", *A), ("Escola B", -14.91015, 13.49015)], "drawn as a building"),
        ("dhis2_lonlat.csv", [("Posto A", *A), ("Posto B", *B), ("Posto C", -9.66, 20.39)], "[longitude, latitude]"),
        ("kobo_prefixed.csv", [("Escola A", *A), ("Escola B", *B)], ""),
        ("kobo_group.csv", [("Posto A", *A), ("Posto B", *B)], ""),
        ("odk_geotrace.csv", [("Row 2", *A), ("Row 3", *B)], ""),
        ("waypoints.gpx", [("A", *A)], ""),
    ],
)
def test_the_cases(name, expected, note):
    result = read((CASES / name).read_bytes(), name, territory=TERRITORY)
    assert places(result) == near(*expected)
    assert note in result.notes[0] if note else result.notes == ()
    assert result.rejected.empty and result.moves.empty and result.sites.hs_km.isna().all()


@pytest.mark.parametrize(
    "text",
    [
        # ODK Central
        "SubmissionDate,info-enumerator_name,info-nome_escola,loc-gps-Latitude,loc-gps-Longitude,loc-gps-Altitude,"
        "SubmitterName\n2026-01-31T04:15:00.000Z,Ana,A,-12.77,15.74,1700,Ana",
        # KoboToolbox, with the place where the form was opened, and with labels as headers
        '"_start-geopoint_latitude";"_start-geopoint_longitude";"Name of the enumerator";"District name";'
        '"Name of the school";"GPS";"_GPS_latitude";"_GPS_longitude"\n-8.8;13.2;Ana;Huambo;A;"";-12.77;15.74',
        "grupo/nome;Registe o local (latitude, longitude);_Registe o local (latitude, longitude)_latitude;"
        "_Registe o local (latitude, longitude)_longitude\nA;-12.77 15.74 0 5;-12.77;15.74",
        "Latitude da escola,Longitude da escola,Nome\n-12.77,15.74,A",
        # A point that was not split, beside a track and beside other fractions
        "nome,onde,track\nA,-12.77 15.74 1700.5 4.9,-12.1 15.1 0 9;-12.2 15.2 0 0;-12.3 15.3 0 0",
        "nome,area,taxa,onde\nA,1.5,2.5,-12.77 15.74 1700.5 4.9",
        "local,escola\n-12.77 15.74 0.0 0.0,A",
        "nome,recinto\nA," + ";".join(f"{lat:.4f} {lon:.4f} 0 0" for lon, lat in HOUSE),
        # A pair of other coordinates does not take the place of the site's own
        'name,Coordinates,hub_lat,hub_lon\nA,"-12.77, 15.74",-8.8,13.2',
        # Overpass, HDX, and GDAL
        "@type\t@id\t@lat\t@lon\tname\nway\t2\t-12.77\t15.74\tA",
        "name,lat,lon\n#loc+name,#geo+lat,#geo +lon\nA,-12.77,15.74",
        f'WKT,name\n"{shapely.MultiPolygon([shapely.Polygon(HOUSE)]).wkt}",A',
        "name,geom\nA,SRID=4326;POINT(15.74 -12.77)",
        # DHIS2
        'displayName,geometry\nA,"{""type"":""Point"",""coordinates"":[15.74,-12.77]}"',
        f'organisationunitname,coordinates\nA,"{json.dumps([[HOUSE]])}"',
        'name,_geolocation\nA,"[-12.77, 15.74]"',
    ],
)
def test_exports_as_tables(text):
    result = read(text)
    assert places(result) == near(("A", *A))
    assert result.rejected.empty


def test_a_second_point_of_a_survey_is_mentioned():
    result = read("a-Latitude,a-Longitude,b-Latitude,b-Longitude,geral/provincia\n-12.77,15.74,-8.8,13.2,Huambo")
    assert (places(result)[0][1:], result.sites.province[0]) == (A, "Huambo")
    assert "not from “b-Latitude”" in result.notes[0]


def test_words_that_only_resemble_an_axis_are_not_read():
    with pytest.raises(ColumnsError):
        read("name,min_lat,min_lon,How long\nA,-12.7,15.7,3.5")


def test_brackets_that_fit_the_territory_only_with_latitude_first_keep_that_order():
    result = read('name,coordinates\nA,"[-12.77, 15.74]"\nB,"[-14.91, 13.49]"\n', territory=TERRITORY)
    assert places(result) == [("A", *A), ("B", *B)]
    assert "[latitude, longitude]" in result.notes[0]


POINT = {"type": "Point", "coordinates": [15.74, -12.77]}
CORNERS = [{"type": "node", "id": n, "lat": lat, "lon": lon} for n, (lon, lat) in enumerate(HOUSE[:4])]
WAY = {"type": "way", "id": 9, "tags": {"name": "A"}}
BOUNDS = {"minlat": -12.7701, "minlon": 15.7399, "maxlat": -12.7699, "maxlon": 15.7401}


@pytest.mark.parametrize(
    "document",
    [
        {"system": {}, "organisationUnits": [{"parent": {"name": "Huambo"}, "name": "A", "geometry": POINT}]},
        {"organisationUnits": [{"displayName": "A", "featureType": "POINT", "coordinates": "[15.74,-12.77]"}]},
        [{"id": "x", "na": "A", "ty": 1, "co": "[15.74,-12.77]"}],
        {"count": 1, "results": [{"g/nome": "A", "g/onde": "-12.77 15.74 0 5", "_geolocation": [-12.77, 15.74]}]},
        {"value": [{"g": {"nome": "A", "onde": POINT | {"properties": {"accuracy": 5}}}}]},
        [{"name": "A", "location": {"lat": -12.77, "lng": 15.74}}],
        {"elements": [WAY | {"center": {"lat": -12.77, "lon": 15.74}}]},
        {"elements": [WAY | {"nodes": [0, 1, 2, 3, 0]}, *CORNERS]},
        {"elements": [WAY | {"geometry": [*CORNERS, CORNERS[0]]}]},
        {"elements": [WAY | {"nodes": [7], "bounds": BOUNDS}]},
        {"elements": [WAY | {"type": "relation", "members": [{"type": "way", "ref": 1, "geometry": CORNERS}]}]},
    ],
)
def test_exports_as_json(document):
    result = read(document, "export.json")
    assert places(result) == near(("A", *A))
    assert result.rejected.empty


def test_dhis2_districts_are_set_aside_and_a_missing_page_is_noted():
    district = {"type": "Polygon", "coordinates": [square(0.5, 15, -12)]}
    units = [{"name": "Huambo", "geometry": district}, {"name": "A", "geometry": POINT}, {"name": "No place"}]
    result = read({"pager": {"page": 1, "total": 1332}, "organisationUnits": units}, "units.json")
    assert places(result) == [("A", *A)]
    assert "111.2 km across" in result.rejected.reason[0] and "-12.0000, 15.0000" in result.rejected.reason[0]
    assert "missing" in result.rejected.reason[1]
    assert "3 of 1,332 records" in result.notes[0]


def test_osm_xml():
    nodes = "".join('<node id="{id}" lat="{lat}" lon="{lon}"/>'.format(**node) for node in CORNERS)
    ring = "".join(f'<nd ref="{n}"/>' for n in (0, 1, 2, 3, 0))
    gone = '<node id="7" action="delete" lat="-9" lon="14"><tag k="name" v="Gone"/></node>'
    ways = f'<way id="9">{ring}<tag k="name" v="A"/></way><way id="8"><nd ref="55"/><tag k="name" v="Lost"/></way>'
    result = read(f"<osm>{nodes}{gone}{ways}</osm>", "map.osm")
    assert (places(result), list(result.rejected.name)) == (near(("A", *A)), ["Lost"])
    assert "out center" in result.notes[0]


def test_the_point_that_stands_for_a_shape():
    u_shape = shapely.box(15, -12.003, 15.003, -12).difference(shapely.box(15.0005, -12.0025, 15.0025, -12))
    bow_tie = shapely.Polygon([HOUSE[0], HOUSE[2], HOUSE[1], HOUSE[3]])
    marked = shapely.GeometryCollection([shapely.Point(15.74, -12.77), shapely.box(15, -13, 16, -12)])
    shapes = [u_shape, bow_tie, marked, shapely.LineString(HOUSE), shapely.LineString(HOUSE[:3])]
    result = read(geojson([({}, shape) for shape in shapes]), "a.geojson")
    first, *others = places(result)
    assert u_shape.contains(shapely.Point(first[2], first[1])) and not u_shape.contains(u_shape.centroid)
    assert [place[1:] for place in others] == [pytest.approx(A, abs=1e-4)] * 3
    assert "is a line" in result.rejected.reason[0]


def test_a_building_in_metres(tmp_path):
    # 10° S on the central meridian of UTM zone 33. The second is 3 km wide.
    shapes = [shapely.Polygon(square(half_m, 500_000, 8_894_587.51)) for half_m in (20, 1500)]
    result = read(by_gdal(tmp_path, "gpkg", [({"name": "A"}, shape) for shape in shapes], "EPSG:32733"), "a.gpkg")
    assert places(result) == near(("A", -10, 15))
    assert "3.0 km across" in result.rejected.reason[0] and "-10.0000, 15.0000" in result.rejected.reason[0]


TRACK = '<trk><name>Road</name><trkseg><trkpt lat="-9" lon="14"/></trkseg></trk>'


def test_gpx_fields_extensions_and_tracks():
    address = '<extensions><x:Address xmlns:x="urn:x"><x:State>Huambo</x:State></x:Address></extensions>'
    first = f'<wpt lat="-12,77" lon="15,74"><ele>1700</ele><link><name>B</name></link><name>A</name>{address}</wpt>'
    result = read(gpx(first + '<wpt lat="x" lon="1"/>' + TRACK), "a.gpx")
    assert (places(result), list(result.rejected.row)) == ([("A", *A)], [2])
    assert result.extra.iloc[0].to_dict() == {"ele": "1700", "State": "Huambo"}
    assert result.notes == ("Tracks and routes were skipped: 1.",)


def test_gpx_without_waypoints():
    assert places(read(gpx('<rte><rtept lat="-12.77" lon="15.74"><name>A</name></rtept></rte>'))) == [("A", *A)]
    with pytest.raises(InputError, match="no waypoints"):
        read(gpx(TRACK), "a.gpx")


def test_tables_and_map_files_in_an_archive():
    survey = zipped({"media/1.jpg": b"\xff\xd8\xff", "form.csv": CLEAN, "form-rooms.csv": "room,KEY\nx,y\n"})
    assert (places(read(survey, "form.zip")), read(survey, "form.zip").layer) == (PLACES, "form")
    book = zipped({"README.txt": "x", "sites.xls": (CASES / "libreoffice.xls").read_bytes()})
    assert places(read(book, "export.zip")) == near(*PLACES)


FORMS = {
    "gpx": lambda rows: gpx("".join(f'<wpt lat="{y}" lon="{x}"><name>{escape(n)}</name></wpt>' for n, y, x in rows)),
    "osm": lambda rows: "<osm>{}</osm>".format(
        "".join(f'<node lat="{y}" lon="{x}"><tag k="name" v={quoteattr(n)}/></node>' for n, y, x in rows)
    ),
    "overpass.json": lambda rows: {
        "elements": [{"type": "way", "center": {"lat": y, "lon": x}, "tags": {"name": n}} for n, y, x in rows]
    },
    "dhis2.json": lambda rows: {
        "organisationUnits": [{"name": n, "coordinates": f"[{x:.7f},{y:.7f}]"} for n, y, x in rows]
    },
    "kobo.csv": lambda rows: "name;where\n" + "".join(f'"{n}";{y:.6f} {x:.6f} 0 5\n' for n, y, x in rows),
    "geojson": lambda rows: geojson([({"name": n}, shapely.Polygon(square(1e-4, x, y))) for n, y, x in rows]),
}
NAMES = st.text("abçãé<>&'=,Ж中", min_size=1, max_size=8).map("P{}".format)
ROWS = st.lists(st.tuples(NAMES, st.floats(-80, -0.01), st.floats(-179, 179)), min_size=1, max_size=4)


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=8)
@given(rows=ROWS)
def test_any_sites_come_back_from_every_form(form, rows):
    assert places(read(FORMS[form](rows), f"sites.{form}")) == near(*rows)


@pytest.mark.parametrize("form", FORMS)
def test_the_site_limit_holds(monkeypatch, form):
    monkeypatch.setattr(limits, "MAX_SITES", 2)
    with pytest.raises(InputError, match="limit of 2 sites"):
        read(FORMS[form](PLACES), f"sites.{form}")


def test_the_vertex_limit_holds_for_shared_ways_and_for_cells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VERTICES", 30)
    relation = WAY | {"type": "relation", "members": [{"type": "way", "ref": 9}] * 9}
    with pytest.raises(InputError, match="30 vertices"):
        read({"elements": [WAY | {"nodes": [0, 1, 2, 3, 0]}, relation, *CORNERS]}, "a.json")
    with pytest.raises(InputError, match="30 vertices"):
        read("name,wkt\n" + f'A,"{shapely.Polygon(HOUSE).wkt}"\n' * 7)


@pytest.mark.parametrize("root", ["gpx", "osm"])
def test_entities_are_refused(tmp_path, root):
    with pytest.raises(InputError, match="entities"):
        read(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{(tmp_path / "a").as_uri()}">]><{root}>&e;</{root}>', f"a.{root}")


@pytest.mark.parametrize(
    ("encoding", "label", "names"),
    [
        ("cp1251", "Windows-1251", ["Больница Луанда", "Школа номер один", "Центр здоровья"]),
        ("cp1251", "Windows-1251", ["Луанда"]),
        ("gbk", "GBK", ["罗安达"]),
        ("gbk", "GBK", ["罗安达医院", "万博第一学校", "本格拉卫生中心"]),
        ("cp1256", "Windows-1256", ["مستشفى لواندا", "المدرسة الأولى", "مركز الصحة"]),
    ],
)
def test_text_in_another_script_is_read_with_a_note(encoding, label, names):
    result = read(("name,lat,lon\n" + "".join(f"{name},-8.8,13.2\n" for name in names)).encode(encoding))
    assert list(result.sites.name) == names
    assert label in result.notes[0] and "guess" in result.notes[0]


def test_portuguese_with_accents_side_by_side_stays_western():
    result = read("name,lat,lon\nESTAÇÃO\u00a0\u00a0\u00a0\u00a0Nº1,-8.8,13.2\n".encode("cp1252"))
    assert (result.sites.name[0], "Windows-1252" in result.notes[0]) == ("ESTAÇÃO Nº1", True)


def test_one_damaged_word_does_not_make_a_utf_8_file_foreign():
    assert places(read(CLEAN.encode() + b"\xc7\xe3\xf5,-9,14\n"))[:3] == PLACES


def test_xml_is_read_in_the_encoding_that_it_declares():
    body = "<Placemark><name>Łódź</name><Point><coordinates>13,-8</coordinates></Point></Placemark>"
    result = read(kml(body).decode().replace('"1.0"', '"1.0" encoding="windows-1250"').encode("cp1250"), "a.kml")
    assert (places(result), result.notes) == ([("Łódź", -8, 13)], ())
