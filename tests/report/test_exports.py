"""Each export is opened again by another library, and its numbers are held against the core's."""

import base64
import io
import json
import re
import zipfile
from html.parser import HTMLParser
from itertools import combinations

import numpy as np
import openpyxl
import pptx
import pyogrio
import pytest
import shapely
from defusedxml import ElementTree
from PIL import Image

import linkcore
from linkcore.network.links import link_at_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.tables import site_table
from linkcore.report.formats import FORMATS, export, export_all, file_name
from linkcore.report.gallery import figure_png
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.scenario.writing import fingerprint, to_toml
from linkcore.studies.backhaul.hops import saved_hops_table
from linkcore.studies.links.sheet import sheet

# GDAL reads these from memory, where they have no name.
pytestmark = pytest.mark.filterwarnings("ignore:.*non conformant file extension")

SUBJECT, SERVICE, KML = "internet", "vsat-return", {"": "http://www.opengis.net/kml/2.2"}
HOP = {
    "name_a": "Catumbela", "lat_a_deg": -12.43, "lon_a_deg": 13.55, "name_b": "Benguela", "lat_b_deg": -12.58,
    "lon_b_deg": 13.41, "distance_km": (0.0, 22.5), "elevation_m": (60.0, 20.0),
}  # fmt: skip


@pytest.fixture(scope="module")
def scenario(angosat):
    names = {"sites.cabinda.name": "=1+1", "sites.uige.name": "<script>", "sites.caxito.name": r"$\bad{$"}
    return edited(angosat, names | {"name": 'a"</style><script>', "hops.one": HOP})


@pytest.fixture(scope="module")
def story(scenario, angosat):
    return story_of(scenario, SUBJECT, edited(angosat, {"terminals.vsat.dish_m": 1.0}))


@pytest.fixture(scope="module")
def files(story):
    shares = []
    archive = zipfile.ZipFile(io.BytesIO(export_all(story, shares.append)))
    assert shares == sorted(shares)
    assert shares[-1] == 1
    return {ending: archive.read(file_name(story, ending)) for ending in FORMATS}


@pytest.fixture(scope="module")
def core(scenario):
    return site_table(scenario, SUBJECT).set_index("name")


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.text, self.rows, self.sources = [], "", [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]
        if tag == "tr":
            self.rows.append([])
        elif tag == "td":
            self.rows[-1].append("")

    def handle_data(self, data):
        self.text += data + " "
        if self.tags[-1:] == ["td"]:
            self.rows[-1][-1] += data


def rows_of(book, name):
    head, *rows = book[name].values
    return [dict(zip(head, row, strict=True)) for row in rows]


def slide_texts(content):
    slides = pptx.Presentation(io.BytesIO(content)).slides
    return [" ".join(slide.element.xpath(".//a:t/text()")) for slide in slides]


def assert_tidy(content, most_slides=13, fewest_slides=8):
    """Every shape is on its slide, and none lies over another."""
    deck = pptx.Presentation(io.BytesIO(content))
    assert fewest_slides <= len(deck.slides) <= most_slides
    assert deck.slide_width / deck.slide_height == pytest.approx(16 / 9, abs=1e-3)
    for slide in deck.slides:
        boxes = [shapely.box(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
        assert all(shapely.box(0, 0, deck.slide_width, deck.slide_height).covers(box) for box in boxes)
        assert not any(a.buffer(-100).intersects(b) for a, b in combinations(boxes, 2))
        assert all(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
        assert len({shape.shape_id for shape in slide.shapes}) == len(boxes)
    assert not any("nan" in text.split() for text in slide_texts(content))


def test_every_export_carries_its_provenance(files, scenario, story):
    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    kml = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(files["kmz"])).read("doc.kml"))
    texts = {
        "pptx": " ".join(slide_texts(files["pptx"])),
        "html": Page(files["html"]).text,
        "xlsx": " ".join(str(cell) for name in ("Summary", "Assumptions") for row in book[name].values for cell in row),
        "kmz": " ".join(kml.itertext()),
        "geojson": " ".join(json.loads(files["geojson"])["provenance"].values()),
        "gpkg": " ".join(pyogrio.read_dataframe(files["gpkg"], layer="provenance")["value"]),
        "png": " ".join(Image.open(io.BytesIO(figure_png(story, "sites"))).text.values()),
    }
    marks = [scenario.name, fingerprint(scenario), scenario.notice, str(story.date.year), linkcore.__version__]
    for ending, text in texts.items():
        for mark in (*marks, "P.618-13", "P.530-17", "GeoNames", "Contention", "assumed"):
            assert mark in text, (ending, mark)
    for_engineers = json.loads(export(story_of(scenario, SERVICE), "geojson"))["provenance"]
    assert "Modem allowance" in " ".join(for_engineers.values())


def test_slides_tell_the_story_with_native_charts(files, story, core):
    assert_tidy(files["pptx"])
    slides = dict(zip(story.steps, list(pptx.Presentation(io.BytesIO(files["pptx"])).slides)[2:], strict=False))
    for key, step in story.steps.items():
        assert slides[key].shapes.title.text == step.headline
    chart = next(shape.chart for shape in slides["sites"].shapes if shape.has_chart)
    names = list(chart.plots[0].categories)
    hours = {n: v for series in chart.series for n, v in zip(names, series.values, strict=True) if v is not None}
    assert hours == pytest.approx(core.query("planned")["outage_hours"].to_dict() | {"Allowed": 26.298})
    behind = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active
    assert (behind["A3"].value, behind["A3"].data_type) == ("=1+1", "s")
    assert behind["C3"].value == pytest.approx(core.at["=1+1", "outage_hours"])


def test_report_is_self_contained_and_has_the_numbers(files, story, core):
    page = Page(files["html"])
    assert "script" not in page.tags
    assert all(source.startswith(("#", "data:image/png")) for source in page.sources)
    images = [Image.open(io.BytesIO(base64.b64decode(s.partition(",")[2]))) for s in page.sources if s[0] != "#"]
    assert min(np.asarray(image.convert("L")).std() for image in images) > 5
    assert all(step.headline in page.text for step in story.steps.values())
    margins = {row[0]: float(row[5].replace("−", "-")) for row in page.rows if len(row) == 9 and row[0] in core.index}
    assert margins == pytest.approx(core["margin_db"].to_dict(), abs=0.05)
    # The bar of “=1+1” against that of the 26.3 hours allowed.
    widths = re.findall(r"<em>(?:Allowed|=1\+1)</em>.*?width:([\d.]+)%", files["html"].decode())
    assert float(widths[1]) / float(widths[0]) == pytest.approx(core.at["=1+1", "outage_hours"] / 26.298, rel=1e-3)
    for words in ("Catumbela", "Off-axis EIRP density", "Free-space loss", "Method and sources", "What changed"):
        assert words in page.text


def test_workbook_holds_real_numbers_and_no_formula(files, scenario, core):
    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    assert not [cell for page in book for row in page.iter_rows() for cell in row if cell.data_type == "f"]
    rows = {row["Site"]: row for row in rows_of(book, "Margins") if row["Service"] == "Internet"}
    for heading, name in (("Margin (dB)", "margin_db"), ("Availability (%)", "availability_pct")):
        assert {site: row[heading] for site, row in rows.items()} == pytest.approx(core[name].to_dict())
    assert book["Margins"]["E2"].number_format.startswith("+0.00")
    budget = [row["Rain on both"] for row in rows_of(book, "Link budgets") if row["Service"] == "VSAT return"]
    expected = sheet(link_at_sites(scenario, SERVICE, ["cabinda"]))["both_rain"]
    np.testing.assert_allclose(np.array(budget, dtype=float), expected)
    leased = [row["To lease (MHz)"] for row in rows_of(book, "Capacity")]
    assert leased == pytest.approx(capacity_plan(scenario).table["leased_mhz"].tolist())
    fade_db = saved_hops_table(scenario)["fade_margin_db"].item()
    assert rows_of(book, "Microwave hops")[0]["Fade margin (dB)"] == pytest.approx(fade_db)
    inputs = {row["Key in the scenario file"]: row for row in rows_of(book, "Assumptions")}
    assert [inputs["terminals.vsat.power_w"][name] for name in ("Value", "Unit", "Origin")] == [4, "W", "assumed"]


def test_geojson_opens_in_gdal_and_its_contours_lie_at_their_levels(files, scenario, core):
    layers = dict(list(pyogrio.read_dataframe(files["geojson"]).groupby("layer")))
    sites = layers["site"].set_index("name")
    assert sites["margin_db"].to_dict() == pytest.approx(core["margin_db"].to_dict())
    assert sites.geometry.y.to_dict() == pytest.approx(core["lat_deg"].to_dict())
    assert set(layers["zone"]["name"]) == set(scenario.zones)
    assert len(layers["hop"]) == 1
    assert 0 in layers["contour"]["margin_db"].tolist()
    for contour in layers["contour"].itertuples():
        lon, lat = shapely.get_coordinates(contour.geometry)[::5].T
        found_db = linkcore.evaluate(scenario, SUBJECT, lat, lon).margin_db
        # A contour is interpolated between cells 11 km apart.
        assert np.median(np.abs(found_db - contour.margin_db)) < 0.1


def test_the_geopackage_has_a_layer_for_each_kind_and_its_cells_hold_the_maps_results(files, scenario, core):
    kinds = {"sites": "Point", "hops": "LineString", "contours": "MultiLineString", "zones": "MultiPolygon"}
    assert dict(pyogrio.list_layers(files["gpkg"]).tolist()) == kinds | {"coverage": "Polygon", "provenance": None}
    sites, zones, cells = (pyogrio.read_dataframe(files["gpkg"], layer=own) for own in ("sites", "zones", "coverage"))
    assert (sites.crs, set(zones["name"])) == ("EPSG:4326", set(scenario.zones))
    for column in ("margin_db", "verdict"):
        assert sites.set_index("name")[column].to_dict() == pytest.approx(core[column].to_dict())
    middles = shapely.get_coordinates(shapely.centroid(cells.geometry.to_numpy()[::200]))
    found = linkcore.evaluate(scenario, SUBJECT, middles[:, 1], middles[:, 0])
    assert cells["margin_db"][::200].tolist() == pytest.approx(found.margin_db.tolist(), abs=0.005)
    assert cells["area_km2"].sum() == pytest.approx(1_246_700, rel=0.005)  # Angola's published area
    assert scenario.notice in pyogrio.read_info(files["gpkg"], layer="sites")["layer_metadata"]["DESCRIPTION"]


def test_a_very_fine_map_is_coarsened_in_the_geopackage(story, monkeypatch):
    monkeypatch.setattr("linkcore.report.geopackage.MOST_CELLS", 500)
    cells = pyogrio.read_dataframe(export(story, "gpkg"), layer="coverage")
    assert shapely.area(cells.geometry.to_numpy()) == pytest.approx(0.5**2)


def test_kmz_has_the_same_features_and_keeps_names_as_text(files, core):
    archive = zipfile.ZipFile(io.BytesIO(files["kmz"]))
    kml = ElementTree.fromstring(archive.read("doc.kml"))
    marks = {mark.findtext("name", namespaces=KML): mark for mark in kml.iterfind(".//Placemark", KML)}
    assert len(marks) == len(json.loads(files["geojson"])["features"])
    for name, site in core.iterrows():
        assert float(marks[name].findtext(".//Data[@name='margin_db']/value", namespaces=KML)) == site["margin_db"]
        place = map(float, marks[name].findtext(".//coordinates", namespaces=KML).split(","))
        assert list(place) == pytest.approx([site["lon_deg"], site["lat_deg"]])
    assert not any("<script" in text.text for text in kml.iterfind(".//description", KML))
    assert {link.text for link in kml.iterfind(".//href", KML)} <= set(archive.namelist())


def test_one_site_under_a_satellite_below_the_horizon(angosat):
    hub = angosat.services[SERVICE].fixed_site
    alone = {f"sites.{key}": None for key in angosat.sites if key != hub}
    story = story_of(edited(angosat, alone | {"satellite.lon_deg": -120.0}), SUBJECT, angosat)
    assert_tidy(export(story, "pptx"))
    text = Page(export(story, "html")).text
    assert "below the horizon" in text
    assert "nan" not in text.split()
    assert rows_of(openpyxl.load_workbook(io.BytesIO(export(story, "xlsx"))), "Margins")[0]["Margin (dB)"] is None
    assert json.loads(export(story, "geojson"))["features"][0]["properties"]["margin_db"] is None
    assert pyogrio.read_dataframe(export(story, "gpkg"), layer="sites")["margin_db"].dtype == float
    assert b">nan<" not in zipfile.ZipFile(io.BytesIO(export(story, "kmz"))).read("doc.kml").lower()


def test_command_passes_on_its_options(cli, tmp_path):
    out = tmp_path / "map.GeoJSON"
    options = "--service", "dth-tv", "--target", 99.5, "--baseline", "angosat", "--lang", "pt"
    result = cli("report", "--out", out, *options)
    assert (result.exit_code, result.stdout) == (0, "")
    assert "9/9" in result.stderr
    found = json.loads(out.read_bytes())
    assert (found["features"][0]["properties"]["service"], found["features"][0]["properties"]["target_pct"]) == (
        "dth-tv",
        99.5,
    )
    assert " de " in found["provenance"]["date"]
    assert cli("report", "--out", tmp_path / "a.png", "--figure", "levels").exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.png", "map.GeoJSON"]


@pytest.mark.parametrize(
    ("name", "more", "message"),
    [
        ("a.pdf", [], "must end in"),
        ("a.png", [], "margin-map"),
        ("a.png", ["--figure", "rian"], "Did you mean “rain”"),
        ("a.kmz", ["--figure", "rain"], "goes with"),
        ("a.kmz", ["--baseline", "nothing"], "nothing"),
    ],
)
def test_bad_input_is_explained_and_loses_no_file(cli, tmp_path, name, more, message):
    (out := tmp_path / name).write_text("old")
    result = cli("report", "--out", out, *more)
    assert (result.exit_code, out.read_text()) == (2, "old")
    assert message in result.stderr


def test_a_full_disk_loses_no_file(cli, tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    (out := tmp_path / "a.geojson").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in cli("report", "--out", out).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_empty_scenario_is_refused(cli, tmp_path, angosat):
    gone = {f"{table}.{key}": None for table in ("connections", "services", "sites") for key in getattr(angosat, table)}
    empty = edited(angosat, gone | {"default_connection": None, "default_service": None})
    (file := tmp_path / "empty.toml").write_text(to_toml(empty), "utf-8")
    result = cli("report", "--out", tmp_path / "a.pptx", "--scenario", file)
    assert result.exit_code == 2
    assert "nothing to report" in result.stderr
