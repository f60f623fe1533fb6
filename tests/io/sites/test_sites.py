"""Site lists as text: encodings, separators, headers and values."""

import codecs
import math

import pytest

from linkcore.errors import InputError
from linkcore.io.formats.export import spreadsheet_csv
from linkcore.io.sites.reading import ColumnsError, CrsError, read_sites, template_table
from tests.io.builders import CLEAN, PLACES, TERRITORY, places

SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
TABS = SEMICOLONS.replace(";", "\t")
# On the central meridian of zone 33, 10° S is 0.9996 × 1,105,854.83 m (the WGS-84 meridian arc) from the equator.
UTM = "name;X;Y\nA;500000;8894587,51\n"


def read(text, **options):
    return read_sites(text.encode(), "sites.csv", **options)


def one_value(header, cell, **options):
    return read(f"lat;lon;{header}\n-8.8666;13.2962;{cell}\n", **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    result = read_sites(CLEAN.encode(encoding), "sites.csv")
    assert (places(result), result.notes) == (PLACES, ())


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "Windows-1252"), ("cp850", "850"), ("mac_roman", "Mac")])
def test_a_code_page_is_guessed_aloud(encoding, name):
    result = read_sites(CLEAN.encode(encoding), "sites.csv")
    assert places(result) == PLACES
    assert name in result.notes[0]


def test_rows_in_two_encodings():
    data = CLEAN.encode() + "Cuíto,-12.3649,16.9387\n".encode("cp1252")
    assert list(read_sites(data, "sites.csv").sites.name) == ["Luanda", "Uíge", "Moçâmedes", "Cuíto"]


@pytest.mark.parametrize(
    "text",
    [
        SEMICOLONS,
        TABS,
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", "  "),
        "sep=;\n" + SEMICOLONS,
        "Sites, phase 1\nCoordinates\n\n" + CLEAN,
        "Lista de sítios;;\n;;\n" + SEMICOLONS,
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", " , ").replace("\n", "\u00a0\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("í", "i\u0301"),
        '"' + SEMICOLONS.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(text):
    result = read(text)
    assert places(result) == PLACES
    assert result.rejected.empty and result.extra.columns.empty


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    result = read('sep=;\nTitle\n\nname;lat;lon\n"Two\nlines";-8;13\n\n;-9;14\n')
    assert list(result.sites.row) == [4, 6]
    assert list(result.sites.name) == ["Two lines", "Row 6"]
    assert "row 3" in result.notes[0]


@pytest.mark.parametrize(
    "header",
    [
        "NAME,LAT,LONG",
        "Facility name,latitude_deg,longitude_deg",
        "Nome,Y,X",
        "Localidade,Latitude (°),Longitude (°)",
        "Nome da escola,Latitude (graus decimais),lng",
    ],
)
def test_headers(header):
    assert places(read(CLEAN.replace("name,lat,lon", header))) == PLACES


def test_x_is_longitude_wherever_it_stands():
    result = read("X,Y,Província,Nome\n13.2962,-8.8666,Bengo,Luanda\n")
    assert places(result) == PLACES[:1]
    assert result.sites.province[0] == "Bengo"


def test_a_header_that_says_south_gives_the_sign():
    result = read(CLEAN.replace("lat,", "Latitude (°S),").replace("-8", "8"))
    assert places(result) == PLACES
    assert "south" in result.notes[0]


def test_a_second_candidate_column_is_mentioned():
    result = read("lat,lon,lat\n-8,13,-9\n")
    assert result.sites.lat_deg[0] == -8
    assert "lat (2)" in result.notes[0]


def test_unknown_headers_can_be_mapped():
    text = "Title\n" + CLEAN.replace("lat,lon", "Acima,Ao lado")
    with pytest.raises(ColumnsError, match="Acima") as caught:
        read(text)
    assert (caught.value.headers, caught.value.columns) == (("name", "Acima", "Ao lado"), {"name": "name"})
    assert places(read(text, columns={"lat": "acima", "lon": "Ao lado"})) == PLACES


def test_a_field_can_be_left_unused():
    result = read(CLEAN, columns={"name": None})
    assert (result.sites.name[0], result.extra.name[0]) == ("Row 2", "Luanda")
    assert result.columns == {"lat": "lat", "lon": "lon"}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"lat": "north"}, "no column “north”"),
        ({"lat": "lon", "lon": "lon"}, "same column"),
        ({"lat": "lat", "position": "name"}, "not both"),
        ({"colour": "name"}, "not a field"),
    ],
)
def test_a_bad_mapping_is_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        read(CLEAN, columns=columns)


def test_degrees_are_not_read_without_their_minutes():
    with pytest.raises(ColumnsError, match="separate columns"):
        read("name,lat_deg,lat_min,lon_deg,lon_min\nA,-8,52,13,18\n")


def test_degrees_minutes_and_seconds_in_cells():
    result = read("name;lat;lon\nA;8°51'59,67\"S;13°17'46,32\"L\nB;S 8 51.995;13.2962 O\nC;−8.8666;13.2962E\n")
    assert list(result.sites.lat_deg) == pytest.approx([-8.8666] * 3, abs=3e-5)
    assert list(result.sites.lon_deg) == pytest.approx([13.2962, -13.2962, 13.2962])


@pytest.mark.parametrize(
    "text",
    [
        'name,Coordenadas\nLuanda,"-8.8666, 13.2962"\n',
        "name;GPS\nLuanda;-8,8666, 13,2962\n",
        "name;lon, lat\nLuanda;13.2962, -8.8666\n",
        "Location;code\n-8.8666, 13.2962;A\n",
        "Coordinates\n-8.8666, 13.2962\n",
        "-8.8666, 13.2962",
        "-8,8666 13,2962\n",
        "Luanda\t-8.8666, 13.2962\n",
    ],
)
def test_both_coordinates_in_one_column(text):
    assert [place[1:] for place in places(read(text))] == [(-8.8666, 13.2962)]


@pytest.mark.parametrize("text", [CLEAN, SEMICOLONS, TABS])
def test_pasted_rows_need_no_header(text):
    result = read_sites(text.partition("\n")[2].encode(), "pasted.txt")
    assert places(result) == PLACES
    assert "no header" in result.notes[0]


def test_pasted_rows_with_spaces_in_and_between_cells():
    found = places(read("Mbanza Kongo -6.27 14.24\nPosto 4  -8,8  13,2\nUíge 7.6S 15.1E\n"))
    assert found == [("Mbanza Kongo", -6.27, 14.24), ("Posto 4", -8.8, 13.2), ("Uíge", -7.6, 15.1)]


@pytest.mark.parametrize("first", ["A\t\t", "A\tn/a\tn/a"])
def test_a_first_pasted_row_with_no_coordinates_is_set_aside(first):
    result = read(first + "\nLuanda\t-8.8666\t13.2962\n")
    assert (places(result), list(result.rejected.name)) == (PLACES[:1], ["A"])


def test_a_source_named_gps_does_not_make_a_header():
    assert places(read("Luanda\t-8.8666\t13.2962\tGPS\n")) == PLACES[:1]


def test_cells_that_may_have_shifted():
    result = read("name,lat,lon,code,owner\nA,-8.5,13.2,,\nB,-8.6,13.3,,\nC,-8,5,13,2,,\nD,-8.7,13.4\n")
    assert (list(result.sites.name), list(result.rejected.name)) == (["A", "B", "D"], ["C"])
    assert result.notes[0].endswith("short: 5.")


def test_pasted_rows_with_a_count_beside_the_coordinates():
    assert places(read("1\tLuanda\t-8,8666\t13,2962\t40\n")) == PLACES[:1]


def test_pasted_rows_with_three_columns_of_fractions_are_not_guessed():
    text = "Luanda\t2.4\t-8.8666\t13.2962\n"
    with pytest.raises(ColumnsError):
        read(text)
    assert places(read(text, columns={"lat": "Column 3", "lon": "Column 4"})) == PLACES[:1]


def test_a_slip_is_kept_as_typed_with_a_warning():
    sites = read("lat,lon\n8.8666,13.2962\n13.2962,-8.8666\n-8.8666,13.2962\n", territory=TERRITORY).sites
    assert list(sites.lat_deg) == [8.8666, 13.2962, -8.8666]
    assert "minus" in sites.warning[0] and "swapped" in sites.warning[1] and sites.warning[2] == ""


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ("0,0", "lat, lon", "0, 0"),
        (",13", "lat", "missing"),
        ("-8,N/A", "lon", "missing"),
        ("-95,13", "lat", "outside"),
        ("-8,181", "lon", "outside"),
        ("soon,13", "lat", "“soon” is not a coordinate"),
        ("inf,13", "lat", "not a coordinate"),
        ("13.2E,8.8S", "lat", "swapped"),
        ("-8,5,13,2", "", "more cells"),
    ],
)
def test_a_bad_row_is_set_aside_and_the_others_load(cells, column, cause):
    result = read(CLEAN + f"Bad,{cells}\n")
    assert places(result) == PLACES
    (row,) = result.rejected.to_dict("records")
    assert (row["row"], row["name"], row["column"], row["lat"]) == (5, "Bad", column, cells.split(",")[0])
    assert cause in row["reason"]


@pytest.mark.parametrize("rows", ['"A,-8,13\nB,-9,14\n', '"A,-8,13\n"B,-9,14\n', '",-8,13\n",-9,14\n'])
def test_a_stray_quotation_mark_swallows_no_rows(rows):
    with pytest.raises(InputError, match="Row 5 has a quotation mark"):
        read(CLEAN + rows)


@pytest.mark.parametrize("text", [UTM, "name;Easting;Northing\nA;500.000;8.894.587,51\n"])
def test_projected_coordinates_need_their_system(text):
    with pytest.raises(CrsError, match="projected"):
        read(text)
    assert places(read(text, crs="EPSG:32733"))[0][1:] == pytest.approx((-10, 15), abs=1e-6)


def test_camacupa_gets_its_datum_shift_inland_too():
    # On Clarke 1880 the arc to 10° is 1,105,754.6 m, so this northing is 10° S, 15° E on Camacupa.
    # Molodensky's formulas with EPSG:1318's shift (-42, -332, -230 m) move it 129 m south and 310 m west.
    _name, lat, lon = places(read("X,Y\n500000,8894688\n", crs="22033"))[0]
    assert (lat + 10) * 110_600 == pytest.approx(-129, abs=25)
    assert (lon - 15) * 109_640 == pytest.approx(-310, abs=25)


def test_swapped_metres_and_stray_degrees_are_set_aside():
    reasons = read(UTM + "B;8894587;500000\nC;13,3;-8,9\n", crs="EPSG:32733").rejected.reason
    assert "swapped" in reasons[0] and "look like degrees" in reasons[1]


@pytest.mark.parametrize(
    ("text", "crs", "cause"),
    [(CLEAN, "EPSG:32733", "look like degrees"), (UTM, "EPSG:99999", "not a known"), (UTM, "+init=x:1", "not a known")],
)
def test_an_unsuitable_system_is_refused(text, crs, cause):
    with pytest.raises(CrsError, match=cause):
        read(text, crs=crs)


def test_a_row_of_totals_is_not_a_site():
    result = read(CLEAN + "TOTAL,-31.676,40.5191\n")
    assert places(result) == PLACES
    assert "total" in result.rejected.reason[0]
    assert len(read("day,lat,lon\nMonday,-8,13\nTotal,-8,13\n").sites) == 1


def test_repeated_names_and_extra_columns_are_kept():
    result = read("name,code,lat,lon\nA,007,-8,13\nB,8,,\nA,1e3,-9,14\n")
    assert list(result.sites.name) == ["A", "A"]
    assert result.extra.to_dict() == {"code": {0: "007", 1: "1e3"}}


def test_optional_columns():
    text = "lat;lon;Função;Terminal;Altitude (m);R0.01 (mm/h);Procura (kbit/s);População 2014\n"
    site = read(text + "-12,7768;15,7325;Mini-hub;vsat-2.4;1721;62,5;512;2.019.555\n").sites.iloc[0]
    assert (site.role, site.terminal, site.warning) == ("minihub", "vsat-2.4", "")
    assert [site.hs_km, site.r001_mm_h, site.demand_mbps, site.population] == pytest.approx(
        [1.721, 62.5, 0.512, 2019555]
    )


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("hs_km", "1.721", "hs_km", 1.721),
        ("Altitude (km)", "1,721", "hs_km", 1.721),
        ("Altitude (m)", "1,721", "hs_km", 1.721),
        ("Altitude", "1 721 m", "hs_km", 1.721),
        ("Elevation (ft)", "1000", "hs_km", 0.3048),
        ("Altitude (m)", "1.7 km", "hs_km", 1.7),
        ("Rain zone", "k", "r001_mm_h", 42),
        ("Rain rate (in/h)", "2", "r001_mm_h", 50.8),
        ("demand_mbps", "1.500", "demand_mbps", 1.5),
        ("Demand (Mb/s)", "2 Gbps", "demand_mbps", 2000),
        ("Population", "12,345", "population", 12345),
        ("Population", "12.345", "population", 12345),
        ("Population (thousands)", "12.5", "population", 12500),
    ],
)
def test_units_and_separators(header, cell, column, value):
    assert one_value(header, cell, rain_zones={"K": 42}).sites[column][0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("header", "cell", "column", "cause"),
    [
        ("Altitude", "1721", "hs_km", "no unit"),
        ("Altitude (km)", "1721", "hs_km", "outside −0.5 to 9 km"),
        ("Altitude (m)", "1.721", "hs_km", "decimals or thousands"),
        ("Altitude (m)", "3 fathoms", "hs_km", "not known"),
        ("Rain rate", "1200", "r001_mm_h", "outside 0 to 300"),
        ("Rain rate", "K", "r001_mm_h", "not a number"),
        ("demand_mbps", "1,500", "demand_mbps", "decimals or thousands"),
        ("Demand (MB/s)", "2", "demand_mbps", "bytes"),
        ("traffic_gb", "2", "demand_mbps", "bytes"),
        ("Population", "-5", "population", "outside"),
    ],
)
def test_a_doubtful_value_is_left_out_with_a_warning(header, cell, column, cause):
    site = one_value(header, cell).sites.iloc[0]
    assert math.isnan(site[column])
    assert header in site.warning and cause in site.warning


def test_the_rest_of_a_column_settles_a_doubtful_number():
    sites = read("lat;lon;Altitude (m)\n-8.1;13.1;5.432\n-8.2;13.2;12.5\n").sites
    assert list(sites.hs_km) == pytest.approx([0.005432, 0.0125])


@pytest.mark.parametrize(
    ("header", "cell", "note"),
    [("Altitude", "1721", "Add (m)"), ("Demand", "2", "read as Mbit/s"), ("Population", "12.345", "as thousands")],
)
def test_what_is_assumed_of_a_column_is_noted(header, cell, note):
    assert note in one_value(header, cell).notes[0]


def test_an_unknown_role_gives_a_warning():
    site = one_value("Role", "clinic").sites.iloc[0]
    assert site.role == "" and "“clinic” is not hub" in site.warning


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ("=1+1", "=1+1"),
        ("<b>x</b>", "<b>x</b>"),
        ("'=1+1", "=1+1"),
        ("'t Zand", "'t Zand"),
        ("NA", "NA"),
        ("a\x1bb", "a b"),
    ],
)
def test_a_name_stays_text(cell, name):
    assert read_sites(f"{cell}\t-8.8\t13.2".encode(), "pasted.txt").sites.name[0] == name


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"name,lat,lon\n", "no rows"),
        (b"\x01\x02\x00\x00\x00\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "workbook is damaged"),
        (b"PK\x03\x04", "damaged"),
        (b"[GeoMain]\nlong_nom=1\n", "GXT"),
    ],
)
def test_an_unusable_file_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_sites(data, "sites.csv")


def test_the_template_reads_cleanly():
    result = read_sites(spreadsheet_csv(template_table()), "template.csv", territory=TERRITORY)
    assert spreadsheet_csv(template_table()).startswith(codecs.BOM_UTF8)
    assert list(result.sites.warning) == ["", "", ""]
    assert result.notes == () and result.extra.columns.empty


def test_the_health_facilities(shared):
    result = read_sites((shared / "samples" / "health_facilities.csv").read_bytes(), "health_facilities.csv")
    assert (len(result.sites), len(result.rejected)) == (1435, 140)
    assert result.columns == {
        "name": "Facility name",
        "lat": "Lat",
        "lon": "Long",
        "province": "Admin1",
        "kind": "Facility type",
    }
