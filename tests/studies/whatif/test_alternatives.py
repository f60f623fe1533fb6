"""Plans side by side. Cabinda, which alone misses 99.7 % with 33 hours, is the example of docs/connections.md."""

import io
from types import SimpleNamespace

import pptx
import pytest

from linkcore.report.comparison_slide import comparison_pptx
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import load_scenario
from linkcore.studies.whatif.alternatives import Alternative, Comparison
from linkcore.studies.whatif.figures import plan_map
from linkcore.studies.whatif.words import plans as plan_words

PEOPLE = {"sites.cabinda.population": 700, "sites.uige.population": 50, "sites.luanda.population": 9000}


def compared(subject_id="internet", **plans):
    return Comparison([Alternative(name, scenario) for name, scenario in plans.items()], subject_id)


def spaced(text):
    return text.replace("\u00a0", " ")


def cells(rows):
    return {row.label: list(map(spaced, row.cells)) for row in rows}


@pytest.fixture(scope="module")
def found(angosat):
    first = edited(angosat, PEOPLE)
    new = {"name": "<b>Cuangar", "lat_deg": -17.5, "lon_deg": 18.6}
    changes = {"terminals.vsat.dish_m": 1.8, "sites.dundo": None, "sites.new": new, "traffic.price_usd_mhz": 1000}
    return compared(A=first, B=edited(first, changes))


def test_sites_people_hours_and_cost(found):
    assert plan_words.plans_verdict(found) == "Sites connected (Internet): 14 of 14 in “B”, against 13 of 14 in “A”."
    rows = cells(plan_words.result_rows(found))
    # Cabinda counts only once it is connected, and the hub never.
    assert rows["People at those sites"] == ["50 (at 1 of 13)", "750 (at 2 of 14)"]
    assert rows["Hours lost a year, worst site"][0] == "33 h"
    assert rows["Sites connected: Telephony"] == ["17 of 17", "16 of 16"]
    assert rows["Yearly lease, all connections"][0].endswith("MHz, no price")
    assert found.totals["lease_usd"][1] == pytest.approx(1000 * found.totals["leased_mhz"][1])


def test_what_differs(found):
    rows, hidden = plan_words.input_rows(found, 2)
    assert (cells(rows), hidden) == ({"Sites in the plan": ["18", "18 (+1, −1)"], "VSAT: Dish": ["1.2 m", "1.8 m"]}, 1)
    assert len(plan_words.input_table(found)) == 4


def test_the_map_marks_new_removed_and_gained_sites(found, angosat):
    marked = {trace.marker.symbol: trace for trace in plan_map(found, 1, 250).data if trace.mode == "markers"}
    assert marked["triangle-up"].y == (-17.5,) and "&lt;b&gt;Cuangar" in marked["triangle-up"].hovertext[0]
    assert marked["x"].y == (angosat.sites["dundo"].lat_deg,)
    assert marked["diamond"].y == (angosat.sites["cabinda"].lat_deg,)
    assert len(marked["circle"].y) == 12


def test_a_lower_target_is_not_passed_off_as_a_gain(angosat):
    lower = edited(angosat, {f"services.vsat-{way}.target_pct": 99 for way in ("forward", "return")})
    found = compared(A=angosat, B=lower)
    assert spaced(plan_words.plans_verdict(found)).endswith("The availability target is 99.7 % in “A”; 99 % in “B”.")
    rows = cells(plan_words.result_rows(found))
    assert (rows["Availability target"], rows["People at those sites"]) == (["99.7 %", "99 %"], ["Not given"] * 2)


def test_the_headline_names_the_plans_whose_targets_differ(angosat):
    """It sets the best plan against one other, and those two have the same target."""
    stricter = edited(angosat, {f"services.vsat-{way}.target_pct": 99.9 for way in ("forward", "return")})
    found = compared(A=angosat, B=edited(angosat, {"terminals.vsat.dish_m": 1.8}), C=stricter)
    assert spaced(plan_words.plans_verdict(found)) == (
        "Sites connected (Internet): 14 of 14 in “B”, against 13 of 14 in “A”. "
        "The availability target is 99.7 % in “A” and “B”; 99.9 % in “C”."
    )


def test_programmes_are_named_with_their_own_targets_and_years(angosat):
    totals = SimpleNamespace(sites=5, people=None, capital_usd=1.0, yearly_usd=1.0, cost_usd=9.0, illustrative=False)
    other = edited(angosat, {"programme.years": 5, "services.vsat-forward.target_pct": 99.9})
    plans = [Alternative(name, own, totals) for name, own in {"A": angosat, "B": angosat, "C": other}.items()]
    assert spaced(plan_words.plans_verdict(Comparison(plans, "internet"))).endswith(
        "The availability target is 99.7 % in “A” and “B”; 99.9 % in “C”. "
        "Costs are counted over 10 years at 10 % in “A” and “B”; 5 years at 10 % in “C”."
    )


def test_a_tie_is_told_apart_by_hours(angosat):
    found = compared(**{name: edited(angosat, {"terminals.vsat.dish_m": m}) for name, m in (("A", 1.5), ("B", 1.8))})
    assert "14 of 14 in every plan. The worst site loses least in “B”" in plan_words.plans_verdict(found)


def test_a_plan_that_lacks_the_connection_has_no_figures(angosat):
    found = compared("television", A=edited(angosat, {"name": "A"}), B=load_scenario("angosat-2"))
    rows = cells(plan_words.result_rows(found))
    assert (rows["Sites connected: Television"][1], rows["Room needed on the satellite"][1]) == ("Not offered", "–")


def test_every_cost_of_a_programme_says_that_its_prices_are_illustrative(found):
    totals = SimpleNamespace(sites=40, people=None, capital_usd=1e6, yearly_usd=2e5, cost_usd=2e6, illustrative=True)
    first, second = found.plans
    both = Comparison([first, Alternative("B", second.scenario, totals)], "internet")
    assert plan_words.plans_verdict(both).endswith("“B” connects 40 sites for US$2 million (illustrative prices).")
    rows = {label: own for label, own in cells(plan_words.result_rows(both)).items() if label.startswith("Programme")}
    assert [own[1].endswith("(illustrative prices)") for own in rows.values()] == [False, False, True, True, True]
    assert rows["Programme: people"] == ["–", "–"]


def test_the_slide_holds_the_table_and_a_map_a_plan(found):
    (slide,) = pptx.Presentation(io.BytesIO(comparison_pptx(found))).slides
    table = next(shape.table for shape in slide.shapes if shape.has_table)
    rows = [[spaced(cell.text) for cell in row.cells] for row in table.rows]
    assert ["VSAT: Dish", "1.2 m", "1.8 m"] in rows and ["Sites connected: Internet", "13 of 14", "14 of 14"] in rows
    assert len(slide.element.xpath(".//p:pic")) == 2
