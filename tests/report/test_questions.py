"""The answers that only the briefing gives: twice the traffic, a thin list, hospitals, and the money by year."""

import pandas as pd
import pytest

import linkcore
from linkcore.geo.territory import provinces
from linkcore.report.formats import export
from linkcore.scenario.editing import edited
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.doubling import doubling, twice_as_busy
from linkcore.studies.programme.thin_list import thin_provinces
from tests.report.test_programme import planned, told

HOSPITALS = b"name,lat,lon,type\nA,-12.19,15.87,Health post\nB,-14.7,16.06,Hospital\nCuemba,-12.15,18.08,Hospital\n"


@pytest.fixture(scope="module")
def spots():
    return linkcore.load_scenario("angosat-2")


@pytest.mark.parametrize(("contention", "doubled"), [(20, (4, 1, 10)), (1.6, (5, 1.25, 1)), (1, (8, 2, 1))])
def test_twice_as_busy_raises_the_peak_only_where_it_must(contention, doubled):
    assert tuple(twice_as_busy(4, 1, contention).values()) == pytest.approx(doubled)


def test_a_small_programme_has_room_for_twice_its_traffic_and_pays_for_it(spots):
    scenario = planned(spots, HOSPITALS)
    double = doubling(adopted(scenario))
    transit_mbps = [
        found.ledger.lines.loc[lambda lines: lines["item"] == "internet", "quantity"].sum()
        for found in (double.today, double.doubled)
    ]
    assert transit_mbps == pytest.approx([4 / 20 + 25 / 10, 2 * (4 / 20 + 25 / 10)])
    assert (double.fitting, double.further_transponders) == (2, {})
    assert told(scenario).step("room").headline.startswith("If traffic doubles, there is still room for 2 clinics")


def test_a_spot_that_is_full_is_named_and_loses_about_half_of_its_sites(spots):
    rows = "\n".join(f"H{index},{-12.7 + index // 15 / 50},{15.6 + index % 15 / 50},Hospital" for index in range(150))
    scenario = planned(spots, f"name,lat,lon,type\n{rows}".encode())
    double = doubling(adopted(scenario))
    assert double.today.totals.sites < 150
    assert double.fitting == pytest.approx(double.today.totals.sites / 2, rel=0.15)
    assert double.further_transponders == {"Ku-05": 1}
    assert "fills up in beam Ku-05" in told(scenario).step("room").headline


def test_a_list_is_thin_only_where_it_lags_the_census(angosat):
    people = pd.Series({area.name: area.population for area in provinces(angosat.territory)})
    counts = (people // 20_000).astype(int)
    assert thin_provinces(angosat, pd.Series(counts.index.repeat(counts))) is None
    counts["Bié"], counts["Huíla"] = counts["Bié"] // 3, 0
    thin = thin_provinces(angosat, pd.Series(counts.index.repeat(counts)))
    assert thin.names == ["Huíla", "Bié"]
    assert thin.people_pct == pytest.approx(100 * people[thin.names].sum() / people.sum())
    assert thin.listed_pct == pytest.approx(100 * counts["Bié"] / counts.sum())
    assert thin_provinces(angosat, pd.Series(["Bié"] * 5)) is None


def test_a_thin_list_is_told_before_the_provinces_are_compared(spots):
    rows = "\n".join(f"P{index},-12.7,{15.4 + index / 100}" for index in range(50))
    step = told(planned(spots, f"name,lat,lon\n{rows}".encode())).step("provinces")
    assert step.headline.startswith("The list is thin in 1 of 18 provinces")  # only Luanda is due ten of the fifty
    assert "Luanda" in step.note


def test_hospitals_are_named_as_a_group(spots):
    story = told(planned(spots, HOSPITALS))
    assert story.step("programme").headline.endswith("They include 1 of the 2 hospitals.")
    assert story.step("programme").picture.categories[0] == "Hospital"


def test_the_bars_of_cost_have_the_capital_and_the_savings_in_their_own_years(spots):
    scenario = planned(spots, HOSPITALS)
    bars = told(scenario).step("costs").picture
    building, _running, saving = (dict(zip(bars.categories, own.values, strict=True)) for own in bars.series)
    assert building["2030"] == pytest.approx(adopted(scenario).totals.capital_usd)
    assert [year for year, usd in saving.items() if usd] == ["2030", "2031", "2032", "2033", "2034"]


def test_a_second_gateway_that_is_planned_is_not_offered_again(spots):
    story = told(planned(edited(spots, {"outages.second_hub": True}), HOSPITALS))
    step = story.step("risks")
    assert "Without the second gateway" in dict(map(reversed, step.figures))
    assert "The cost includes a second gateway" in step.note
    assert "would" not in step.note
    assert export(story, "pptx")
