"""XLSX, XLS and ODS. LibreOffice wrote the two files named after it."""

import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore.errors import InputError
from linkcore.io.formats import limits, workbook
from linkcore.io.formats.sources import UnreadableError
from linkcore.io.sites.reading import read_sites
from linkcore.studies.programme.price_files import read_price_file
from tests.io import builders
from tests.io.builders import CASES, CLEAN, PLACES, ods, places, unzipped, zipped

SHEET = [("name", "lat", "lon"), *PLACES]
XLS = (CASES / "libreoffice.xls").read_bytes()


@pytest.mark.parametrize("form", ["xls", "ods"])
def test_a_workbook_with_a_title_a_margin_a_formula_and_a_time(form):
    result = read_sites((CASES / f"libreoffice.{form}").read_bytes(), f"a.{form}")
    assert places(result) == [(name, pytest.approx(lat, abs=1e-12), lon) for name, lat, lon in PLACES]
    assert (result.layers, result.layer, list(result.sites.row)) == (("Notas", "Locais"), "Locais", [4, 5, 6])
    assert result.sites.population[0] == 12.345
    assert result.rejected.reason.tolist() == ["“T08:51:59” is not a coordinate."]


def test_an_error_in_a_cell_is_reported():
    assert "#DIV/0!" in read_sites((CASES / "libreoffice.ods").read_bytes(), "a.ods").sites.warning[1]


def test_rows_of_text_named_xls_are_read():
    assert places(read_sites(CLEAN.replace(",", "\t").encode(), "a.xls")) == PLACES


def test_prices_come_through_the_same_reader(angosat):
    changes = read_price_file(angosat, ods([("item", "base"), ("modem", 2500)]), "prices.ods").changes
    assert changes["programme.prices.modem"]["base"] == 2500


@pytest.mark.parametrize(
    ("limit", "most", "message"),
    [("MAX_SITES", 2, "2 sites"), ("MAX_COLUMNS", 2, "2 columns"), ("MAX_CELLS", 5, "5 cells")],
)
@pytest.mark.parametrize("data", [XLS, ods(SHEET)], ids=["xls", "ods"])
def test_the_limits_hold(monkeypatch, data, limit, most, message):
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(limits.LimitError, match=message):
        read_sites(data, "a", layer="Locais" if data is XLS else None)


def far_ods(rows, columns):
    gap = f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell/></table:table-row>'
    cells = f'<table:table-cell table:number-columns-repeated="{columns}"/>'
    cells += '<table:table-cell office:value-type="float" office:value="1"/>'
    return ods(SHEET, f"{gap}<table:table-row>{cells}</table:table-row>")


def far_xls():
    # A NUMBER record: its type, its length, then its row and column.
    at = XLS.index(struct.pack("<HH", 0x0203, 14)) + 4
    return XLS[:at] + struct.pack("<HH", 65_535, 65_535) + XLS[at + 4 :]


@pytest.mark.parametrize(
    "make",
    [
        lambda: builders.workbook({"Sites": SHEET}, lambda book: book["Sites"].cell(1_048_576, 900, "x")),
        lambda: far_ods(1_000_000, 16_000),
        lambda: far_ods(100_000, 900),
        far_xls,
    ],
)
def test_one_far_cell_is_refused_and_does_not_fill_the_memory(make):
    with pytest.raises(limits.LimitError, match="stray cell"):
        read_sites(make(), "a")


def test_a_far_cell_in_another_sheet_does_no_harm():
    def stray(book):
        book["Junk"].cell(1_048_576, 16_384, "x")

    data = builders.workbook({"Junk": [["a"]], "Sites": SHEET}, stray)
    assert places(read_sites(data, "a.xlsx", layer="Sites")) == PLACES


def test_a_workbook_that_takes_too_long(monkeypatch):
    monkeypatch.setattr(workbook, "_PATIENCE_S", 0)
    with pytest.raises(limits.LimitError, match="Save its table as CSV"):
        read_sites(XLS, "a.xls")


def test_a_password_is_named():
    # An XLS file says so with a FILEPASS record, which here takes the place of INTERFACEHDR.
    locked_xls = XLS.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x01\x00")
    parts, end = unzipped(ods(SHEET)), b"</manifest:manifest>"
    entry = b"<manifest:file-entry><manifest:encryption-data></manifest:encryption-data></manifest:file-entry>"
    parts["META-INF/manifest.xml"] = parts["META-INF/manifest.xml"].replace(end, entry + end)
    for data in (locked_xls, zipped(parts), XLS[:8] + "EncryptedPackage\0".encode("utf-16-le")):
        with pytest.raises(InputError, match="password"):
            read_sites(data, "a")


def test_a_sheet_cannot_be_a_link_to_another_file(tmp_path):
    parts = unzipped(builders.workbook({"Sites": SHEET}))
    (tmp_path / "private.xml").write_bytes(parts.pop("xl/worksheets/sheet1.xml"))
    links = parts["xl/_rels/workbook.xml.rels"].replace(b"/xl/worksheets/sheet1.xml", bytes(tmp_path / "private.xml"))
    with pytest.raises(InputError, match="damaged"):
        read_sites(zipped(parts | {"xl/_rels/workbook.xml.rels": links}), "a.xlsx")


@pytest.mark.parametrize("write", [ods, lambda rows: builders.workbook({"Sites": rows})], ids=["ods", "xlsx"])
@settings(max_examples=5)
@given(
    st.lists(st.tuples(st.text("açã<&=Ж中").map("P{}".format), st.floats(-90, -1), st.floats(-180, 180)), min_size=1)
)
def test_any_sites_come_back(write, rows):
    expected = [(name, pytest.approx(lat, abs=1e-12), pytest.approx(lon, abs=1e-12)) for name, lat, lon in rows]
    assert places(read_sites(write([SHEET[0], *rows]), "a")) == expected


@settings(max_examples=10)
@given(st.dictionaries(st.integers(8, len(XLS) - 1), st.integers(0, 255), min_size=1, max_size=20))
def test_a_damaged_xls_gives_sites_or_a_foreseen_error(changes):
    try:
        result = read_sites(bytes(changes.get(n, byte) for n, byte in enumerate(XLS)), "a.xls")
    except InputError as error:
        assert not isinstance(error, UnreadableError)
    else:
        assert result.sites.lat_deg.between(-90, 90).all()
