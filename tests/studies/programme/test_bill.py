"""The bill, the tables and the sentences of a small programme, against sums made by hand."""

import pytest

from linkcore.i18n import speaking
from linkcore.network.connections import assess_sites
from linkcore.present import columns
from linkcore.scenario.editing import edited
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme import bill, tables, words
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.levers import levers, lower_target_pct
from linkcore.studies.programme.outcomes import kept_tally
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.prices import sized_item
from linkcore.studies.programme.sensitivity import money_curve
from linkcore.studies.programme.variants import Variants

LIST = """name,lat,lon,type,population,mains
Bailundo,-12.19,15.87,Health post,1000,yes
Cubal,-13.04,14.24,Health post,2000,no
Jamba,-14.70,16.06,Health post,3000,yes
Nowhere,,,Health post,5,yes
"""
ANNUITY = 6.144567  # 10 years at 10 %, from any annuity table
NO_DISHES = {f"programme.prices.dish-{size}m": {} for size in ("0p9", "1p2", "1p5", "1p8")}


def planner_for(scenario, changes):
    scenario = edited(scenario, {"programme.hops": False, "programme.first_year": 2030, **changes})
    return Planner(scenario, from_list(scenario, read_list(scenario, LIST.encode(), "list.csv")))


@pytest.fixture(scope="module")
def bought_planner(angosat):
    """The bought service is the cheapest way, so every figure can be worked out by hand. It has no spares."""
    return planner_for(
        angosat,
        {"programme.full_costs": False, "programme.bought": True, "programme.yearly_installations": 2, **NO_DISHES},
    )


@pytest.fixture(scope="module")
def bought(bought_planner):
    return bought_planner.propose(None).programme


@pytest.fixture(scope="module")
def vsats(angosat):
    return planner_for(angosat, {"programme.yearly_installations": 1}).propose(None).programme


def test_the_bill_of_three_bought_terminals(bought):
    table = bill.bill(bought)
    assert table["quantity"].to_dict() == {"solar": 400, "bought-terminal": 3, "bought-service": 3, "upkeep": 10}
    # 3 × 600 and 400 W × 3.5 to build; 3 × 600 and a tenth of the capital each year
    assert table[["capital_usd", "yearly_usd"]].sum().tolist() == pytest.approx([3200, 2120])
    assert bought.totals.cost_usd == pytest.approx(3200 + 2120 * ANNUITY)


def test_low_and_high_prices(bought):
    low, high = 3 * 300 + 400 * 2.7, 3 * 1200 + 400 * 9.6
    expected = low + ANNUITY * (900 + 0.04 * low), high + ANNUITY * (3600 + 0.12 * high)
    assert bill.price_range_usd(bought) == pytest.approx(expected)


def test_spending_by_year_puts_the_site_that_needs_solar_power_last(bought):
    assert bill.by_year(bought).to_numpy().tolist() == [
        pytest.approx([2030, 2, 4000, 1200, 1320, 2520]),
        pytest.approx([2031, 1, 2000, 2000, 2120, 4120]),
        *(pytest.approx([year, 0, 0, 0, 2120, 2120]) for year in range(2032, 2040)),
    ]


def test_every_table_adds_up_to_the_totals_when_capacity_is_leased(vsats):
    totals, years = vsats.totals, bill.by_year(vsats)
    for table in (
        bill.bill(vsats),
        words.schedule(vsats),
        tables.summed(vsats, "province"),
        tables.summed(vsats, "kind"),
    ):
        assert table[["capital_usd", "yearly_usd"]].sum().tolist() == pytest.approx(
            [totals.capital_usd, totals.yearly_usd]
        )
    assert [
        years["capital_usd"].sum(),
        years["running_usd"].iloc[-1] + bill.bill(vsats).at["replacement", "yearly_usd"],
    ] == pytest.approx([totals.capital_usd, totals.yearly_usd])
    leased_mhz = vsats.plan.table["leased_mhz"].sum() - vsats.existing_plan.table["leased_mhz"].sum()
    as_added = adopted(edited(vsats.scenario, {"programme.capacity_cost": "added"}))
    assert bill.lease(as_added)["leased_mhz"].sum() == pytest.approx(leased_mhz, abs=1e-6)
    assert bill.lease(vsats)["leased_mhz"].sum() == pytest.approx(bill.bill(vsats).at["capacity", "quantity"])


def test_the_headline_gives_sites_people_cost_and_what_stops_the_rest(bought_planner):
    found = bought_planner.propose(10_000).programme  # two at 600 + 660 × 6.144567 = 4,655.41
    assert words.headline(found) == (
        "2 of 3 clinics, serving 4,000 people, can be connected for US$9,311 (US$1,200 to build and US$1,320 a year "
        "to run), at illustrative prices. Left out: 1 is beyond the budget."
    )
    assert kept_tally(found).stopped["site"]["position"] == 1
    with speaking("pt"):
        assert "2 de 3 unidades de saúde" in words.headline(found)
        assert "a preços ilustrativos" in words.headline(found)


def test_confirmed_prices_in_another_currency(bought):
    changes = {"programme.prices_confirmed": True, "programme.currency": "Kz", "programme.currency_per_usd": 1000}
    found = adopted(edited(bought.scenario, changes))
    assert words.headline(found).endswith(
        "for 16.23 million Kz (3.2 million Kz to build and 2.12 million Kz a year to run), at confirmed prices."
    )
    shown = columns.as_text(tables.in_currency(found.programme, tables.summed(found, "kind")))
    assert shown["Capital (Kz)"].tolist() == ["3,200,000"]


def test_what_would_help_and_the_curve(bought_planner):
    scenario = edited(bought_planner.scenario, {"programme.budget_usd": 9000})  # a second site needs 9,311
    (lever,) = levers(Variants(bought_planner.on(scenario, bought_planner.candidates)))
    assert (lever.changes, lever.more_sites) == ({"programme.budget_usd": 9900}, 1)
    assert lever.more_cost_usd == pytest.approx(600 + 660 * ANNUITY)
    curve = money_curve(bought_planner)
    assert curve["people_served"].tolist() == [0, 0, 0, 3000, 3000, 3000, 4000, 5000, 6000]
    for point in curve.itertuples():
        assert point.connected_sites == sum(point.budget_usd >= cost for cost in (4655, 9310, 16226))
    assert lower_target_pct(99.5) == 99


def test_heavier_rain_agrees_with_sites_that_are_given_that_rain(vsats):
    """Each dish is cut until it only just meets its target, so that the rain decides."""
    site_id = vsats.costed.index[0]
    connection = vsats.costed.at[site_id, "connection"]
    seen = set()
    for dish_m in (1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.4):
        priced = {f"programme.prices.{sized_item('dish', dish_m)}": {"base": 1}}
        scenario = edited(vsats.scenario, {f"sites.{site_id}.equipment.vsat.dish_m": dish_m, **priced})
        usual = assess_sites(scenario, connection, [site_id])
        here, hub = (leg.fades.sky.r001_mm_h.item() for leg in (usual.links[0].terminal_leg, usual.links[0].fixed_leg))
        wetter = edited(scenario, {f"sites.{site_id}.r001_mm_h": 1.25 * here, "sites.luanda.r001_mm_h": 1.25 * hub})
        misses = usual.on_target.item() and not assess_sites(wetter, connection, [site_id]).on_target.item()
        assert (site_id in adopted(scenario).missing_in_heavier_rain) == misses
        seen.add(misses)
    assert seen == {True, False}
