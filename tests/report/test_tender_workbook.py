"""The tender's workbook as a bidder gets it, and as it comes back."""

import io

import openpyxl
import pytest

import linkcore
from linkcore.i18n import _, speaking
from linkcore.report.story import story_of
from linkcore.report.workbook import to_xlsx
from linkcore.scenario.editing import edited
from linkcore.scenario.uploads import upload_of
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.commissioning import commissioning
from linkcore.studies.programme.lots import lot_names
from linkcore.workspace.new_list import loading_list
from tests.studies.programme.test_tender import CHEAP_HOPS, SITES, holding, planned

LISTED = SITES.assign(
    region=["=1+1"] * 6 + ["http://example.org"] * 7,
    power=["Grid", "None"] * 6 + [""],
    demand_mbps=[None] * 11 + [6, None],
    population=range(100, 113),
    priority=[2] + [None] * 12,
)


@pytest.fixture(scope="module")
def scenario():
    settings = {"programme.lot_column": "region", "territory.grid_step_deg": 0.5}
    return planned(holding(edited(linkcore.load_scenario("angosat-2"), settings | CHEAP_HOPS), LISTED))


def book_of(scenario):
    return openpyxl.load_workbook(io.BytesIO(to_xlsx(story_of(scenario, "internet"))))


def test_a_bidders_sheets_come_first_and_hold_only_the_programme(scenario):
    book = book_of(scenario)
    assert book.sheetnames[:8] == [
        "Programme", "Lots", "Sites to build", "Links without a VSAT", "Test carriers", "Service levels",
        "Bill of each lot", "Bill of materials",
    ]  # fmt: skip
    cells = [cell for page in book for row in page.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    sites = book["Sites to build"]
    assert sorted(row[0] for row in list(sites.values)[4:]) == sorted(SITES["name"])
    assert (sites.freeze_panes, [own.id for own in sites.row_breaks.brk]) == ("B5", [10])
    examples = {site.name for site in adopted(scenario).network.sites.values() if site.role == "vsat"}
    programme_sheets = [page for page in book if not page.title.startswith("Annex")]
    provinces = {own.province for own in scenario.candidates.values()}
    assert not (examples - provinces) & {cell for page in programme_sheets for row in page.values for cell in row}


def test_each_bill_is_its_quantities_times_its_prices_and_the_bills_add_up(scenario):
    book, capital_usd, totals_usd = book_of(scenario), 0, {}
    for lot, item, quantity, price_usd, amount_usd, _yearly in list(book["Bill of each lot"].values)[4:]:
        if item == "Total of the lot":
            assert amount_usd == pytest.approx(capital_usd)
            totals_usd[lot], capital_usd = amount_usd, 0
        elif amount_usd:
            capital_usd += quantity * price_usd
    assert list(totals_usd) == ["=1+1", "http://example.org", "Shared by all lots"]
    assert sum(totals_usd.values()) == pytest.approx(list(book["Bill of materials"].values)[-1][3])


def test_each_site_has_its_cost_and_they_add_up_to_the_bill(scenario):
    book = book_of(scenario)
    head, *rows, _gap, _total = list(book["Site schedule"].values)[3:]
    capital = next(at for at, heading in enumerate(head) if heading.startswith("Capital"))
    assert sorted(row[0] for row in rows) == sorted(SITES["name"])
    assert sum(row[capital] for row in rows) == pytest.approx(list(book["Bill of materials"].values)[-1][3])
    sites = book["Sites to build"]  # its first column is printed on both pages, and its note on one
    assert sites.print_title_cols == "$A:$A" and sites["A2"].value is None and "yellow" in sites["B2"].value


def test_the_rows_and_bills_of_fibre_and_a_bought_service(angosat):
    place = {"lat_deg": -12.0, "lon_deg": 15.0, "kind": "Hospital"}
    fibre = place | {"name": "Alfa", "province": "Bié", "way": "fibre", "length_km": 2.5}
    bought = place | {"name": "Bravo", "province": "Huambo", "way": "bought"}
    book = book_of(edited(angosat, {"candidates.a": fibre, "candidates.b": bought, "territory.grid_step_deg": 0.5}))
    _head, alfa, bravo = list(book["Links without a VSAT"].values)[3:]
    assert (alfa[0], *alfa[4:], bravo[0], *bravo[4:]) == ("Alfa", 25, 5, 2.5, "Bravo", 25, 5, None)
    assert [row[-1] for row in list(book["Service levels"].values)[4:]] == ["Not computed"] * 2
    # 2.5 km at 8,000 and a modem of 2,200; a business terminal; and a spare of each.
    totals = {row[0]: row[4] for row in book["Bill of each lot"].values if row[1] == "Total of the lot"}
    assert totals == pytest.approx({"Bié": 22_200, "Huambo": 2500, "Shared by all lots": 4700})


@pytest.mark.parametrize("spoken", ["en", "pt"])
def test_a_workbook_that_comes_back_filled_in_is_the_list_of_what_was_built(scenario, spoken):
    with speaking(spoken):
        book = book_of(scenario)
        page = book[_("Sites to build")]
        at = {cell.value: cell.column for cell in page[4]}
        expected, measured = (at[f"{_(label)} (dB)"] for label in ("Expected Es/N0 down", "Measured Es/N0 down"))
        connected = at[_("Connected (yes/no)")]
    rows = {page.cell(row, 1).value: row for row in range(5, page.max_row + 1)}
    page.cell(rows["Site 0"], measured).value = page.cell(rows["Site 0"], expected).value - 3
    page.cell(rows["Site 1"], measured).value = f"{page.cell(rows['Site 1'], expected).value:.1f} dB".replace(".", ",")
    page.cell(rows["By the hub"], connected).value = {"en": "yes", "pt": "sim"}[spoken]
    book.save(file := io.BytesIO())

    later = planned(edited(scenario, loading_list(scenario, upload_of("back.xlsx", file.getvalue()))))
    before, after = (adopted(own).costed.set_index("site_id").sort_index() for own in (scenario, later))
    kept = ["name", "province", "profile", "mains", "down_mbps", "people", "priority", "way", "dish_m", "amplifier_w"]
    assert after[kept].equals(before[kept])
    assert sorted(after["name"][after["built"]]) == ["By the hub", "Site 0", "Site 1"]
    assert sorted(lot_names(adopted(later))) == sorted(LISTED["region"])
    compared = commissioning(adopted(later)).sites
    assert compared["difference_down_db"].tolist() == pytest.approx([-3, 0], abs=0.051)
    assert compared["falls_short"].tolist() == [True, False]
    again = book_of(later)
    assert (again["Sites to build"].max_row - 4, again["Already built"].max_row - 4) == (10, 3)
    assert again["Commissioning"]["A2"].value.startswith("1 of 2 measured sites falls short")
    assert not {"Site 0", "Site 1"} & {row[0] for page in again if page.title == "Left out" for row in page.values}
