"""A table as a workbook, read by openpyxl, and as CSV for a spreadsheet."""

import io
import math
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from linkcore.i18n import speaking
from linkcore.io.formats.export import spreadsheet_csv
from linkcore.report.table_workbook import table_xlsx


@pytest.fixture
def sheet(angosat):
    def made(cells, language="en", notice="", **more):
        with speaking(language):
            return openpyxl.load_workbook(io.BytesIO(table_xlsx(pd.DataFrame(cells), angosat, notice, **more))).active

    return made


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    ("name", "value", "stored", "form"),
    [
        ("margin_db", 3.14159, 3.1, "+0.0;-0.0"),
        ("margin_db", -2.26, -2.3, "0.0;-0.0"),
        ("margin_db", -0.001, -0.001, "0.0;-0.0"),  # still a miss
        ("availability_pct", 99.6999, 99.69, "0.00"),  # never the target of 99.7
        ("availability_pct", 12.5, 12.5, '"< 95"'),
        ("exact_dish_m", 1.201, 1.21, "0.00"),  # a smaller dish would not do
        ("cost_usd", 1234567.8, 1234568, "#,##0"),
        ("EUR cost_converted", 1234.4, 1234, "#,##0"),
        ("calendar_year", 2027.0, 2027, "0"),
        ("time_exceeded_pct", 0.0011549, 0.00115, "0.00000"),
        ("lat_deg", -8.1234567, -8.1234567, "0.0000;-0.0000"),
        ("margin_db", math.nan, None, "General"),
        ("margin_db", -math.inf, None, "General"),
    ],
)
def test_numbers_are_rounded_as_on_the_page(sheet, language, name, value, stored, form):
    cell = sheet({name: [value]}, language)["A2"]
    assert (cell.value, cell.number_format) == (stored, form)


def test_an_amount_in_words_becomes_a_number(sheet):
    page = sheet({"Antena": ["1,2\u00a0m", "−14\u00a0040\u00a0MHz", "0012"]}, "pt")
    assert [cell.value for cell in page["A"]] == ["Antena", 1.2, -14040, "0012"]
    assert page["A2"].number_format == '0.0"\u00a0m"'


def test_codes_become_words_under_the_notice(sheet):
    cells = {"service": ["vsat-return"], "on_target": [False], "verdict": ["weather"], "month": [3], "dish_m": [1.2]}
    page = sheet(cells, "pt", "Valores ilustrativos.")
    assert page["A2"].value == "Valores ilustrativos."
    assert [cell.value for cell in page[4]] == ["Serviço", "Cumpre a meta", "Conclusão", "Mês", "Antena (m)"]
    assert [cell.value for cell in page[5]] == ["VSAT retorno", "Não", "Não cumpre a meta", "março", 1.2]
    assert (page.freeze_panes, page.auto_filter.ref) == ("B5", "A4:E5")


def test_the_users_text_stays_as_it_is(sheet):
    cells = {"=A1": "=1+1", "status": "edge", "month": "Jan", "label": "Rain", "web": "https://a.ao", "Azimute": "12°"}
    cells |= {"margin_db (2)": "3", "demand_mbps": "muita", "satellite.lon_deg": "13"}
    page = sheet({name: [text] for name, text in cells.items()}, "pt", user_columns=["status", "Azimute"])
    assert list(page.values) == [tuple(cells), tuple(cells.values())]
    assert {(cell.data_type, cell.hyperlink) for row in page for cell in row} == {("s", None)}


def test_a_table_with_no_rows_has_its_headings(sheet):
    assert list(sheet({"name": [], "margin_db": []}).values) == [("Site", "Margin (dB)")]


def test_a_comparison_of_plans_is_in_words(sheet):
    page = sheet({"plan_name": ["A"], "programme_cost_usd": [10.6], "prices_illustrative": [True]})
    assert list(page.values) == [("Plan", "Programme: whole cost (US$)", "Prices are illustrative"), ("A", 11, "Yes")]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", 'name,x,mixed,count\n\'=Uíge; 1.5,-1.5,0.25,1200\n"a,b",1.234,v1.2,3\n,,,0\n'),
        ("pt", 'name;x;mixed;count\n"\'=Uíge; 1.5";-1,5;0,25;1200\na,b;1,2340;v1.2;3\n;;;0\n'),
    ],
)
def test_csv_in_each_language(language, text):
    table = pd.DataFrame(
        {
            "name": ["=Uíge; 1.5", "a,b", None],
            "x": [-1.5, 1.234, math.nan],
            "mixed": [0.25, "v1.2", None],
            "count": [1200, 3, 0],
        }
    )
    with speaking(language):
        assert spreadsheet_csv(table) == b"\xef\xbb\xbf" + text.encode()


def test_xlsxwriter_waits_for_the_button():
    code = "import sys, pages.shared.widgets; sys.exit('xlsxwriter' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
