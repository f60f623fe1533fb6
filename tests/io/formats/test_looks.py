"""What a workbook shows besides its values. LibreOffice wrote `cases/formats.*`, one workbook in three forms."""

import io
import re
from pathlib import Path

import pytest
import xlsxwriter

from linkcore.io.formats import limits
from linkcore.io.formats.looks.number_formats import PERCENT, unit_of_format
from linkcore.io.formats.sources import table_layers
from linkcore.io.sites.reading import read_sites
from tests.io.builders import PLACES, ods, places, unzipped, workbook, zipped

CASES = Path(__file__).parents[1] / "cases"
SHEET = "xl/worksheets/sheet1.xml"
NUMBER = '<table:table-cell office:value-type="float" office:value="1"/>'


def first_table(data):
    return next(iter(table_layers(data, "a", (), "sites").values()))()


def note(table, word):
    (only,) = [text for text in table.notes if word in text]
    return only


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def sheets(request):
    layers = table_layers((CASES / f"formats.{request.param}").read_bytes(), "a", (), "sites")
    return {name: load() for name, load in layers.items()}


def test_a_merged_cell_counts_for_each_of_its_rows(sheets):
    assert sheets["Locais"].text["Província"].tolist() == ["Huambo", "Huambo", "Huambo", "Huíla"]


def test_a_percent_cell_is_the_percentage_shown(sheets):
    table = sheets["Locais"]
    assert table.text["Cobertura"].tolist() == ["8%", "12.5%", "8", "1"]
    assert table.units["Cobertura"] == {4: "%"}  # a sign in quotes multiplies nothing


def test_the_currency_of_a_format_is_known(sheets):
    assert sheets["Locais"].text["Custo"].tolist() == ["1900000", "400", "450.5", "7"]
    assert sheets["Locais"].units["Custo"] in ({2: "Kz", 3: "€", 4: "$"}, {2: "Kz", 3: "EUR €", 4: "USD"})
    assert sheets["Preços"].units["Preço"] == {2: "AOA", 4: "Kz/mês"}


def test_each_sheet_reports_its_own_hidden_rows(sheets):
    assert "too: 3." in note(sheets["Locais"], "hidden")
    assert "too: 4." in note(sheets["Preços"], "hidden")


def test_a_formula_gives_its_result_or_its_error(sheets):
    assert sheets["Locais"].text["Nota"].tolist() == ["#DIV/0!", "", "", "6"]
    assert len(sheets["Locais"].notes) == 1


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ("General", ""),
        ("0.00E+00", ""),
        ("dd/mm/yyyy", ""),
        ("[Red]#,##0.00;(#,##0.00)", ""),
        ("[$-816]0.0", ""),
        ("0.0%", PERCENT),
        (r"#,##0\ \K\z", "Kz"),
        ("0 USD", "USD"),
        (r'_-* #,##0.00\ "Kz"_-;\-* #,##0.00\ "Kz"_-;_-* "-"??\ "Kz"_-;_-@_-', "Kz"),
        ("[$R$-416] #,##0.00", "R$"),
        ("#,##0.00 €", "€"),
    ],
)
def test_the_unit_of_a_format(code, unit):
    assert unit_of_format(code) == unit


def test_formats_do_not_break_a_list_of_sites():
    def dress(book):
        for row in book["Sites"].iter_rows(min_row=2):
            for cell, code in zip(row[1:], ("0%", '0.00 "Kz"', "[$€-816] 0"), strict=True):
                cell.number_format = code

    rows = [("name", "lat", "lon", "population"), *((*place, 1200) for place in PLACES)]
    result = read_sites(workbook({"Sites": rows}, dress), "a.xlsx")
    assert (places(result), result.sites.population.tolist()) == (PLACES, [1200] * 3)


def test_a_header_that_is_merged_down_is_no_value_and_a_tall_site_is_one_site():
    def merge(book):
        for cells in ("A1:A2", "B1:C1", "A3:A4", "B3:B4", "C3:C4"):
            book["Sites"].merge_cells(cells)

    rows = [("name", "Coordinates"), (None, "lat", "lon"), PLACES[0], (), *PLACES[1:]]
    assert places(read_sites(workbook({"Sites": rows}, merge), "a.xlsx")) == PLACES


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r'(r="\w+") (s="\d+")', r"\2 \1", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ],
    ids=["no places", "style first", "prefixes"],
)
def test_xlsx_as_other_programs_write_it(rewrite):
    def dress(book):
        book["S"]["B3"].number_format, book["S"].row_dimensions[2].hidden = "0%", True

    parts = unzipped(workbook({"S": [("item", "price"), ("a", 0.5), ("b", 0.07), ("c", "=B2")]}, dress))
    table = first_table(zipped(parts | {SHEET: rewrite(parts[SHEET].decode())}))
    assert table.text["price"].tolist() == ["0.5", "7%", "#FORMULA"]
    assert ("too: 2." in note(table, "hidden"), "result: 4." in note(table, "formula")) == (True, True)


def test_filtered_rows_and_the_zero_that_stands_for_no_result():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["item", "a", "b", "c"])
        sheet.write_column(0, 1, ["price", "=2*200", 0])
        sheet.write_formula(3, 1, "=2*3", None, 6)
        sheet.autofilter("A1:B4")
        sheet.filter_column(0, "x != b")
        sheet.set_row(2, options={"hidden": True})
    table = first_table(file.getvalue())
    assert table.text["price"].tolist() == ["#FORMULA", "0", "6"]
    assert ("too: 3." in note(table, "hidden"), "result: 2." in note(table, "formula")) == (True, True)


def test_ods_rows_that_are_repeated_filtered_or_not_calculated():
    percent = '<table:table-cell table:number-columns-repeated="2" office:value-type="percentage" office:value="0.5"/>'
    rows = f'<table:table-row table:number-rows-repeated="2" table:visibility="filter">{percent}</table:table-row>'
    rows += f'<table:table-row>{NUMBER}<table:table-cell table:formula="of:=1+1"/></table:table-row>'
    table = first_table(ods([("item", "price")], rows))
    assert table.text.to_numpy().tolist() == [["50%", "50%"], ["50%", "50%"], ["1", "#FORMULA"]]
    assert ("too: 2 and 3." in note(table, "hidden"), "result: 4." in note(table, "formula")) == (True, True)


def test_an_xls_formula_with_an_empty_result_is_reported():
    # In a FORMULA record, the result 6 becomes the mark of an empty text, which some programs write for any formula.
    data = (CASES / "formats.xls").read_bytes().replace(b"\0\0\0\0\0\0\x18\x40", b"\3\0\0\0\0\0\xff\xff")
    assert "result: 5." in note(first_table(data), "formula")


def test_formats_that_cannot_be_read_are_reported():
    parts = unzipped(workbook({"S": [("item", "price"), ("a", 0.08)]}))
    parts["xl/styles.xml"] = parts["xl/styles.xml"].replace(b"<fonts", b"<unbound:prefix/><fonts")
    assert "percentages" in note(first_table(zipped(parts)), "cannot be read")


def test_merged_cells_count_against_the_limit(monkeypatch):
    parts = unzipped(workbook({"S": [("item", "price"), *[("a", 1)] * 10]}))
    merges = b"</sheetData><mergeCells>" + b'<mergeCell ref="A2:A11"/>' * 20 + b"</mergeCells>"
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    with pytest.raises(limits.LimitError, match="100 cells"):
        first_table(zipped(parts | {SHEET: parts[SHEET].replace(b"</sheetData>", merges)}))
