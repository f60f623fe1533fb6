"""The briefing on a small programme: every export gives the programme's own figures, and keeps it apart."""

import io
import json
import math
import zipfile

import openpyxl
import pptx
import pytest

from linkcore.errors import InputError
from linkcore.i18n import speaking
from linkcore.network.subjects import first_subject_id
from linkcore.report import slides as slides_module
from linkcore.report.changes import changes
from linkcore.report.formats import export
from linkcore.report.programme_tables import materials
from linkcore.report.provenance import input_paths
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.studies.coverage.site_lists import adopting, read_list
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.prices import sized_item
from tests.report.test_exports import Page, assert_tidy, slide_texts

LIST = b"""name,lat,lon,type,population
=1+1,-12.19,15.87,Health post,1000
<script>,-13.04,14.24,=Health centre,2000
Jamba,-14.70,16.06,Health post,3000
Cuemba,-12.15,18.08,Health post,4000
Nowhere,,,Health post,5
"""
SETTINGS = {
    "programme.hops": False,
    "programme.first_year": 2030,
    "programme.yearly_installations": 2,
    "territory.grid_step_deg": 0.5,
}
LEAD = ["programme", "costs", "ways", "programme-map", "provinces", "phases", "room", "risks", "outcomes"]


def planned(angosat, listed=LIST, budget_usd=None):
    scenario = edited(angosat, SETTINGS)
    candidates = from_list(scenario, read_list(scenario, listed, "list.csv"))
    candidates = candidates.forcing({candidates.sites["site_id"].get("cuemba", ""): "out"})
    return Planner(scenario, candidates).propose(budget_usd).programme.scenario


def told(scenario, baseline=None):
    return story_of(scenario, first_subject_id(scenario), baseline)


def workbook(story):
    return openpyxl.load_workbook(io.BytesIO(export(story, "xlsx")))


def listing(book, name):
    """A sheet's rows and its total, which stand under a title and a note."""
    head, *rows, _gap, total = list(book[name].values)[3:]
    return [dict(zip(head, row, strict=True)) for row in rows], dict(zip(head, total, strict=True))


def site_rows(book):
    head, *rows = list(book["Sites to build"].values)[3:]
    return [dict(zip(head, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def scenario(angosat):
    return planned(angosat)


@pytest.fixture(scope="module")
def totals(scenario):
    return adopted(scenario).totals


@pytest.fixture(scope="module")
def proposal(totals):
    assert (totals.sites, totals.people) == (3, 6000)
    return (
        f"3 of 4 clinics, serving 6,000 people, can be connected for US${totals.cost_usd:,.0f} "
        f"(US${totals.capital_usd:,.0f} to build and up to US${totals.yearly_usd:,.0f} a year to run), at "
        "illustrative prices."
    )


def test_slides_answer_the_questions_in_order_and_never_count_the_existing_sites(scenario, proposal):
    deck = export(told(scenario), "pptx")
    assert_tidy(deck, most_slides=13)
    texts = slide_texts(deck)
    assert list(told(scenario).topics) == LEAD
    assert "Connecting 3 clinics in Angola" in texts[0]
    assert proposal in texts[1]
    assert "The programme leaves out 1 clinic." in texts[9]
    assert all("illustrative" in text for text in texts if "US$" in text)
    assert all("Annex · " in text for text in texts[10:])
    assert not any("of 14" in text or "of 17" in text or "18 sites" in text for text in texts)
    slides = pptx.Presentation(io.BytesIO(deck)).slides
    for index in (1, 5, 6):  # by kind, by province and by year
        chart = next(shape.chart for shape in slides[index].shapes if shape.has_chart)
        assert sum(chart.series[0].values) == 3


def test_report_opens_with_the_programme(scenario, totals, proposal):
    page = Page(export(told(scenario), "html"))
    assert "script" not in page.tags
    assert "of 14" not in page.text
    assert page.text.index(proposal) < page.text.index("Annex")
    sums = [row for row in page.rows if row[:1] == ["Total"] and f"{totals.capital_usd:,.0f}" in row]
    assert len(sums) == 5  # the bill, the years, the provinces, the kinds and the sites
    assert sorted({row[0] for row in page.rows if row} & {"<script>", "=1+1"}) == ["<script>", "=1+1"]


def test_workbook_rows_add_up_to_the_programmes_totals(scenario, totals, proposal):
    book = workbook(told(scenario))
    assert book.sheetnames[:3] == ["Programme", "Lots", "Sites to build"]
    assert not [cell for page in book for row in page.iter_rows() for cell in row if cell.data_type == "f"]
    first = dict(book["Programme"].values)
    assert (first["The proposal"], first["Clinics in the programme"]) == (proposal, 3)
    assert first["Cost (US$), at illustrative prices"] == pytest.approx(totals.cost_usd)
    money = {"Capital (US$)": totals.capital_usd, "Cost (US$)": totals.cost_usd, "Connected": 3, "People served": 6000}
    for name in ("Lots", "Bill of materials", "Spending by year", "By province", "By kind"):
        rows, total = listing(book, name)
        assert "illustrative" in book[name]["A2"].value
        for heading in money.keys() & total.keys():
            assert [sum(row[heading] or 0 for row in rows), total[heading]] == pytest.approx([money[heading]] * 2)
    sites = site_rows(book)
    assert sorted(row["Year"] for row in sites) == [2030, 2030, 2031]
    assert {row["Site"] for row in sites} == {"=1+1", "<script>", "Jamba"}
    assert (book["Left out"]["A5"].value, book["Left out"]["D5"].value) == ("Cuemba", "Forced out")
    assert ("Hub carrier: a modulator and its amplifier", 60000, 30000, 120000, "assumed") in book["Prices"].values


def test_totals_follow_the_other_currency_and_confirmed_prices(scenario, totals):
    own = {"currency": "=EUR", "currency_per_usd": 2.0, "prices_confirmed": True}
    story = told(edited(scenario, {f"programme.{name}": value for name, value in own.items()}))
    said = " ".join(f"{story.step(key).headline} {story.step(key).figures}" for key in LEAD) + story.subtitle
    assert f"{2 * totals.yearly_usd:,.0f} =EUR a year to run), at confirmed prices" in said
    assert "US$" not in said
    assert "illustrative" not in said + str(story.provenance.notices)
    assert listing(workbook(story), "Lots")[1]["Capital (=EUR)"] == pytest.approx(2 * totals.capital_usd)


def test_map_layers_give_each_candidate_once(scenario, totals):
    features = [own["properties"] for own in json.loads(export(told(scenario), "geojson"))["features"]]
    candidates = {own["name"]: own for own in features if own["layer"] == "candidate"}
    assert sum(own["layer"] == "site" for own in features) == 18
    assert sum(own["cost_usd"] or 0 for own in candidates.values()) == pytest.approx(totals.cost_usd)
    assert [candidates["Cuemba"][name] for name in ("connected", "reason", "year")] == [False, "forced_out", None]
    assert (candidates["Jamba"]["way"], candidates["Jamba"]["year"]) in [("internet", 2030), ("internet", 2031)]
    kml = zipfile.ZipFile(io.BytesIO(export(told(scenario), "kmz"))).read("doc.kml").decode()
    assert kml.count("at illustrative prices") == 3


def test_a_programme_is_one_change_and_its_sites_are_no_inputs(scenario, angosat):
    before = edited(angosat, SETTINGS)
    assert list(changes(scenario, before).index) == ["candidates"]
    assert [path for path in changes(before, scenario).index if not path.startswith("programme.")] == ["candidates"]
    assert "proposal" not in told(scenario, before).topics
    assert "The earlier programme is no longer" in told(before, scenario).step("proposal").note
    assert "programme.first_year" in input_paths(scenario)
    assert not [path for path in input_paths(scenario) if "jamba" in path]
    assert not [path for path in input_paths(before) if path.startswith("programme")]


def test_a_programme_that_connects_nothing_says_why(scenario):
    chosen = [key for key, own in scenario.candidates.items() if own.way]
    undone = {f"sites.{key}": None for key in chosen} | {f"candidates.{key}.way": None for key in chosen}
    story = told(edited(scenario, undone))
    assert story.step("programme").headline.startswith("The programme connects none of 4 clinics. Left out: 3 are")
    assert_tidy(export(story, "pptx"), most_slides=6, fewest_slides=5)
    assert "Sites to build" not in workbook(story).sheetnames


def test_a_list_with_no_site_to_connect_still_gives_every_export(angosat):
    story = told(planned(angosat, b"name,lat,lon,status\nA,-12.31,16.21,Closed\nB,-11.62,17.43,Connected\n"))
    assert story.step("programme").headline.startswith("No row of the list is a site to connect")
    assert_tidy(export(story, "pptx"), most_slides=6, fewest_slides=5)
    assert b"Closed, or not yet open" in export(story, "html")
    cells = {cell for row in workbook(story)["Left out"].values for cell in row}
    assert {"Already connected", "Closed, or not yet open"} <= cells


def test_a_programme_that_an_edit_has_broken_says_so_first(scenario):
    story = told(edited(scenario, {"sites.jamba.r001_mm_h": 200.0}))
    assert story.step("programme").headline.startswith("2 of 4 clinics, serving 3,000 people")
    assert story.step("programme").headline.endswith("have cut off 1 clinic. Plan it again.")
    rows = {row["Site"]: row for row in site_rows(workbook(story))}
    assert rows["Jamba"]["Why it is left out"] == "Too many hours lost to rain"


@pytest.mark.parametrize(
    ("budget_usd", "ending"),
    [(1000, "more than the budget of US$1,000."), (1e9, "have changed since the programme was chosen.")],
)
def test_a_programme_that_was_chosen_for_another_budget_says_so_first(scenario, budget_usd, ending):
    story = told(edited(scenario, {"programme.budget_usd": budget_usd}))
    assert story.step("programme").headline.endswith(f"{ending} Plan it again.")
    assert "Plan it again" not in told(scenario).step("programme").headline


def test_a_missing_price_is_named_and_does_not_stop_other_images(scenario):
    story = told(
        edited(scenario, {f"programme.prices.{sized_item('dish', adopted(scenario).costed['dish_m'].max())}": {}})
    )
    with pytest.raises(InputError, match=r"briefing cannot be made until .* “Dish of [\d.]+ m” has no price"):
        export(story, "xlsx")
    assert story.provenance.stamp.startswith(scenario.name)


def test_without_people_none_are_spoken_of(scenario):
    with speaking("pt"):
        story = told(edited(scenario, {f"candidates.{key}.people": None for key in scenario.candidates}))
    steps = [story.step(key) for key in LEAD]
    assert "3 de 4 unidades de saúde por" in steps[0].headline
    assert "popula" not in " ".join(f"{step.headline} {step.figures} {step.note}" for step in steps).lower()


def test_sites_with_no_room_are_not_said_to_need_nothing(angosat):
    listed = "name,lat,lon\n" + "\n".join(f"Post {index},-12.5,{15 + index / 100}" for index in range(200))
    crowded = edited(angosat, adopting(angosat, "internet", read_list(angosat, listed.encode(), "a.csv").sites))
    story = story_of(crowded, "internet")
    step, verdicts = story.step("needs"), story.findings.sites["verdict"].value_counts()
    bars = {
        name: max(v for v in column if v == v)
        for name, *column in zip(step.picture.categories, *(own.values for own in step.picture.series), strict=True)
    }
    assert (bars["Room on the satellite"], bars["The planned dish"]) == (verdicts["no_room"], verdicts["connected"])
    assert "not yet built also needs a whole terminal" in step.note


def test_a_long_bill_goes_on_over_slides_and_loses_no_row(angosat, monkeypatch):
    monkeypatch.setattr(slides_module, "_MOST_ROWS", 4)
    story = told(planned(angosat))
    deck = pptx.Presentation(io.BytesIO(export(story, "pptx")))
    tables = [shape.table for slide in deck.slides for shape in slide.shapes if shape.has_table]
    bills = [[row.cells[0].text for row in table.rows][1:] for table in tables if table.cell(0, 0).text == "Item"]
    assert len(bills) > 1 and max(map(len, bills)) <= 4
    assert [item for bill in bills for item in bill] == materials(story.programme).text.iloc[:, 0].tolist()


def test_the_rain_chart_has_no_empty_row_for_a_bad_year_that_the_model_does_not_cover(angosat):
    """A C-band trunk is out for less than the 0.01 % at which ITU-R P.678 begins."""
    story = story_of(edited(angosat, {"territory.grid_step_deg": 1.0}), "trunk-c")
    step = story.step("risks")
    assert all(math.isfinite(hours) for series in step.picture.series for hours in series.values)
    assert any(note.startswith("No bad year is given") for note in step.notes)
