"""Price files as suppliers and ministries write them. At 950 kwanzas to the dollar, 1,900,000 Kz is US$2,000."""

from pathlib import Path

import pytest

from linkcore.errors import InputError
from linkcore.i18n import speaking
from linkcore.io.formats.export import spreadsheet_csv, with_notice
from linkcore.present.columns import heading
from linkcore.report.table_workbook import table_xlsx
from linkcore.scenario.editing import edited
from linkcore.studies.programme.price_files import price_table, read_price_file
from linkcore.studies.programme.prices import PriceList, pricing
from tests.io.builders import workbook

CASES = Path(__file__).parent / "cases"
NAMES = {"base": "base_price", "low": "low_price", "high": "high_price", "source": "price_source"}


@pytest.fixture(scope="module")
def plan(angosat):
    return edited(angosat, {"programme.currency": "Kz", "programme.currency_per_usd": 950})


def read(scenario, content):
    data = content.replace("|", "\n").encode() if isinstance(content, str) else content
    return read_price_file(scenario, data, "prices")


def prices(scenario, content):
    changes = read(scenario, content).changes
    edited(scenario, changes)
    return {path.rpartition(".")[2]: price.get("base") for path, price in changes.items() if "prices" in path}


def formatted(header, item, value, code, title="Prices"):
    def dress(book):
        book[title]["B2"].number_format = code

    return workbook({title: [("Item", header), (item, value)]}, dress)


def test_the_case_of_a_percent_cell(angosat):
    assert prices(angosat, (CASES / "prices_percent.xlsx").read_bytes()) == {"upkeep": 8}


def test_the_case_of_a_symbol(angosat):
    assert prices(angosat, (CASES / "prices_symbol.csv").read_bytes()) == {"modem": 1200, "dish-1p2m": 450}


def test_the_case_of_a_currency_column(angosat, plan):
    data = (CASES / "prices_currency.csv").read_bytes()
    assert prices(plan, data) == {"modem": 2000, "dish-1p2m": 400}
    assert read(plan, data).notes == [
        "The prices of 2 items were changed.",
        "The columns were read so: items from “Item”, prices from “Preço” and currencies or units from “Moeda”.",
        "These prices were converted at 950 AOA to US$1: “Modem and installation”.",
    ]
    for other in (angosat, edited(plan, {"programme.currency": "EUR"}), edited(angosat, {"programme.currency": "Kz"})):
        with pytest.raises(InputError, match=r"Row 2, column Preço: .* in AOA, .* no rate .*Other currency"):
            read(other, data)


@pytest.mark.parametrize(
    "content",
    [
        "Item;Preço|modem;1.900.000,00 Kz",
        "Item;Preço|modem;Kz. 1 900 000",
        "Item;Preço|modem;1,9 milhões de kwanzas",
        "Item;Preço unitário 2026 (AKZ)|modem;1900000",
        "item,price_aoa|modem,1900000",
        "Item;Preço (milhares de Kz)|modem;1900",
        "Item;Preço (US$)|modem;1900000 AOA",
        "Item;Preço;|modem;1900000;kz",
        "Tabela de preços em Kwanzas||Item;Preço|modem;1900000",
        "Moeda:;AOA|Item;Preço|modem;1900000",
        "Valores em milhares de Kz|Item;Preço|modem;1900",
        "Item;Preço|modem;1900000|Nota: valores em Kz;",
        "Item;Descrição;Valor (Kz)|1;Modem e instalação;1900000",
        formatted("Preço", "modem", 1900000, '#,##0.00 "Kz"'),
        formatted("Preço", "modem", 1900000, "General", title="Preços em Kz"),
    ],
    ids=lambda content: content if isinstance(content, str) else "xlsx",
)
def test_kwanzas_are_converted_or_refused_wherever_they_are_named(angosat, plan, content):
    assert prices(plan, content) == {"modem": 2000}
    with pytest.raises(InputError, match="no rate"):
        read(angosat, content)


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_formats_in_every_form_of_workbook(plan, form):
    data = (Path(__file__).parents[2] / "io" / "cases" / f"formats.{form}").read_bytes()
    assert prices(plan, data) == {"modem": 2000, "upkeep": 8, "bought-service": 600}
    assert any("hidden" in note for note in read(plan, data).notes)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("item,base|modem,$1200", {"modem": 1200}),
        ("item,base|modem,1200|Total,1200", {"modem": 1200}),
        ("item,priceusd|modem,1200", {"modem": 1200}),
        ("Item;Preço (Kz);Preço (USD)|modem;1900000;2100", {"modem": 2100}),
        ("PRICES FOR ALL SITES, ANNUAL BUDGET OF 10 MILLION|item,base|modem,1200", {"modem": 1200}),
        ("item;base|upkeep;7,5 %", {"upkeep": 7.5}),
        ("Item;Preço (Kz)|upkeep;8", {"upkeep": 8}),
        ("item,base|bought-service,55 per month|capacity,7000 a year", {"bought-service": 660, "capacity": 7000}),
        ("Item;Preço|internet;9500 Kz/Mbit/s/mês", {"internet": 120}),
        ("Item;Preço;Unidade|capacity;2000;MHz por trimestre|fibre;9000;km", {"capacity": 8000, "fibre": 9000}),
        ("Item;Preço mensal|bought-service;55", {"bought-service": 660}),
        ("Preços por mês|Item;Preço|bought-service;55", {"bought-service": 660}),
    ],
)
def test_units(plan, content, expected):
    assert prices(plan, content) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("item;base|modem;€ 1.200,00", "in EUR"),
        ("item;base|modem;R$ 1200", "in BRL"),
        ("item;base|modem;1200 CHF", "in CHF"),
        ("item;base|modem;C$1200", r"in C\$"),
        ("item;Preço (MT)|modem;1200", "“MT” is not a known"),
        ("item;base;moeda|modem;1200;dólares namibianos", "“namibianos” is not a known"),
        ("item;base;moeda|modem;1200 Kz;USD", "more than one unit"),
        ("item;base;moeda|modem;1900000;Kz|dish-1p2m;380000;", "Row 3.*names no currency"),
        ("item;base;obs|modem;1900000;cotação em Kz", "names no currency"),
        ("item;base|modem;1200|Em kwanzas;|dish-1p2m;380000", "names no currency"),
        ("item;base;obs|bought-service;55;pagamento mensal", "names no period"),
        ("item;Preço (milhares de Kz)|modem;1900000 Kz", "thousands or millions"),
        ("item;base|modem;100 por mês", "paid once"),
        ("item;base|capacity;100 one-off", "paid every year"),
        ("item;base|fibre;8 per metre", "not priced by the m"),
        ("item;base|modem;8%", "Only upkeep"),
        ("item;base|upkeep;US$ 50", "not an amount"),
        ("item;base|upkeep;800", "outside 0 to 100 %"),
        ("item;base|modem;US$ 1.200", "decimals or thousands"),
        ("item;base|modem;-5", "negative"),
        ("item;base|modem;(500)", "not a number"),
        ("item;base|modem;#DIV/0!", "not a number"),
        ("item;base|modem;400-500", "not a number"),
        ("item,base|modem,1,200|solar,3", "Row 2: The row has more cells"),
        ("item;base;high|modem;5000;4400", "Row 2: The low price cannot"),
        ("item;base|modme;5", "Did you mean “modem”"),
        ("item;base|modem;5|Modem e instalação;6", "priced twice"),
        (formatted("Preço (Kz)", "modem", 1900000, '"$"#,##0'), "more than one unit"),
        # The built-in format 7 shows the currency of the computer.
        (formatted("Preço", "modem", 1900000, '"$"#,##0.00_);("$"#,##0.00)'), "names no currency"),
        (formatted("Preço", "modem", "=2*600", "General"), "formula with no stored result"),
    ],
    ids=lambda content: content if isinstance(content, str) else "xlsx",
)
def test_what_is_wrong_or_in_doubt_is_refused(plan, content, message):
    with pytest.raises(InputError, match=message):
        read(plan, content)


def test_a_range_is_in_the_unit_of_its_price_unless_it_was_left_as_downloaded(plan):
    for content, low, high in (
        ("Item;Preço (Kz);Mínimo;Máximo|modem;1900000;950000;2850000", 1000, 3000),
        ("item;base;low;high|modem;1900000 Kz;950000;2850000", 1000, 3000),
        ("item;base;low;high|modem;1900000 Kz;1100;4400|dish-1p2m;400;200;800", 1100, 4400),
    ):
        assert read(plan, content).changes == pricing("modem", 2000, low, high)


def test_a_blank_keeps_the_price_and_a_word_withdraws_it(angosat):
    reading = read(angosat, "item,base|dish-1p2m,|dish-1p5m,n/a|dish-1p8m,Retirado|dish-2p4m,withdrawn")
    assert PriceList(edited(angosat, reading.changes)).offered("dish") == [0.9, 1.2, 1.5]
    assert "as they were: “Dish of 1.2 m” and “Dish of 1.5 m”." in reading.notes[2]
    assert "no price: “Dish of 1.8 m” and “Dish of 2.4 m”." in reading.notes[3]


def test_an_upkeep_that_may_be_a_fraction_is_pointed_out(angosat):
    assert "Upkeep was read as 0.08 %. If you meant 8 %, write that." in read(angosat, "item,base|upkeep,0.08").notes


@pytest.mark.parametrize("written_in", ["en", "pt"])
@pytest.mark.parametrize("form", ["csv", "csv with headings", "xlsx"])
def test_a_download_reads_back_unchanged(plan, written_in, form):
    odd = pricing("modem", 2083.3333333, None, None, "=Cotação; em Kz") | pricing("solar", 1.125, None, None)
    plan = edited(plan, odd | {"name": "Orçamento em kwanzas"})
    with speaking(written_in):
        table = price_table(plan).rename(columns=NAMES)
        if form == "xlsx":
            data = table_xlsx(table, plan, plan.notice)
        else:
            data = spreadsheet_csv(with_notice(table if form == "csv" else table.rename(columns=heading), plan.notice))
    for read_in, name in (("en", plan.name), ("pt", "Another name")):
        with speaking(read_in):
            reading = read(edited(plan, {"name": name}), data)
        assert (reading.changes, any("Dish of" in note for note in reading.notes)) == ({}, False)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("item;Preço (Kz)|life;7|spares;8|second-gateway;950 000 000", {"life": 7, "spares": 8, "second-gateway": 1e6}),
        ("item;base|life;7 years|spares;8 %", {"life": 7, "spares": 8}),
        ("item;base|life;7,5 anos", {"life": 7.5}),
        (
            "item;base|business-service;US$ 150 por mês|business-terminal;2000",
            {"business-service": 1800, "business-terminal": 2000},
        ),
        ("item;base|Internet over fibre, a Mbit/s a year;90", {"internet": 90}),
    ],
)
def test_the_items_of_the_full_cost(plan, content, expected):
    assert prices(plan, content) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("life;0", "outside 1 to 100"),
        ("life;60 months", "number of years"),
        ("life;7 %", "number of years"),
        ("life;US$ 7", "number of years"),
        ("spares;US$ 500", "percentage of each kit"),
        ("spares;500", "outside 0 to 100"),
    ],
)
def test_a_life_or_spares_in_another_unit_are_refused(plan, row, message):
    with pytest.raises(InputError, match=message):
        read(plan, f"item;base|{row}")


def test_a_price_that_the_plan_does_not_count_is_pointed_out(plan):
    notes = read(edited(plan, {"programme.full_costs": False}), "item;base|life;7").notes
    assert any("only once “Count every cost” is on" in note for note in notes)
