"""What would help, what each rule costs, and the curve of one purse."""

from dataclasses import replace

import pytest

import linkcore
from linkcore.scenario.editing import edited
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme import words
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.levers import levers, requiring_hospitals
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.rule_costs import RuleCost, rule_costs, rules_in_force
from linkcore.studies.programme.sensitivity import money_curve, purses_to_vary
from linkcore.studies.programme.variants import Reach, Variants, best_or_nearest
from linkcore.studies.programme.words import levers as wording
from tests.studies.programme.test_bill import NO_DISHES
from tests.studies.programme.test_rules import EVERY_RULE, HOSPITALS, planner_with

POSTS = "".join(f"Post {index},-12.{index},15.87,Health post,yes\n" for index in range(1, 7))
LIST = f"name,lat,lon,type,mains\n{POSTS}Central,-13.04,14.24,Hospital,no\n".encode()
# With the bought service alone, a post takes 600 to build and 660 a year. The hospital has 1,400 of solar panels
# besides, and so takes 2,000 and 800.
BOUGHT = {"programme.full_costs": False, "programme.bought": True, "programme.hops": False, **NO_DISHES}


def planner_of(scenario, text=LIST):
    return Planner(scenario, from_list(scenario, read_list(scenario, text, "list.csv")))


def bought(angosat, **rules):
    return Variants(planner_of(edited(angosat, BOUGHT | {f"programme.{key}": rule for key, rule in rules.items()})))


def sentences(variants):
    programme = variants.proposal.programme
    return [wording.rule_cost_sentence(programme, cost).replace("\u00a0", " ") for cost in rule_costs(variants)]


def test_all_hospitals_costs_the_posts_that_its_capital_would_buy(angosat):
    variants = bought(angosat, capital_limit_usd=3600, required={"h": HOSPITALS})  # 6 posts, or 2 and the hospital
    hospitals, kits, reserve = sentences(variants)
    assert hospitals.startswith("“All hospitals” means 3 fewer clinics (1 more hospital and 4 fewer health posts).")
    assert kits == "“At most 4 kits” costs too little to measure, if anything."
    assert reserve.startswith("“A reserve of 1 dB” costs too little")


def test_giving_up_the_hospitals_is_offered_last_although_it_gains_most(angosat):
    variants = bought(angosat, capital_limit_usd=3600, required={"h": HOSPITALS})
    helpful = levers(variants, ["money", "rule"])
    assert [(lever.kind, lever.more_sites) for lever in helpful] == [("money", 1), ("rule", 3)]


def test_asking_for_hospitals_is_offered_as_a_trade_only_while_some_are_left_out(angosat):
    lever = requiring_hospitals(bought(angosat, capital_limit_usd=3600))
    assert (lever.after.by_profile, lever.more_sites) == ({"hospital": 1, "post": 2}, -3)
    assert requiring_hospitals(bought(angosat)) is None


def test_every_rule_in_force_can_be_dropped_and_has_a_title():
    planner = planner_with(EVERY_RULE | {"min_share_pct": 1.0})
    rules = rules_in_force(planner.programme)
    names = ["required.hospitals", "min_share_pct", "most_kits", "reserve_db", "growth_pct"]
    assert list(rules) == [f"programme.{name}" for name in names]
    for path, dropping in rules.items():
        assert set(rules_in_force(edited(planner.scenario, dropping).programme)) == set(rules) - {path}


def test_a_difference_within_the_solvers_gap_is_neither_a_cost_nor_a_gain(angosat):
    programme = bought(angosat).proposal.programme
    present = Reach(1000, 0, {"post": 900, "hospital": 100}, 1e7, 0, 1000, bound=1005, least_cost_usd=9.91e6)

    def said(**without):
        cost = RuleCost("programme.most_kits", present, replace(present, **without))
        return wording.rule_cost_sentence(programme, cost).removeprefix("“At most 4 kits” ")

    assert said(sites=1005, value=1005).startswith("costs too little")
    assert said(cost_usd=9.92e6).startswith("costs too little")
    assert said(sites=999, value=999, cost_usd=9e6).startswith("costs too little")  # cheaper, but not for as many
    assert said(cost_usd=9.9e6) == "adds US$100,000 to the cost."
    nearest = replace(present, missing=23, missing_gap=1)
    assert [replace(nearest, missing=count).connects_more_than(nearest) for count in (24, 22, 21)] == [
        False,
        False,
        True,
    ]
    more = {"sites": 1020, "value": 1020, "bound": 1020, "by_profile": {"post": 917, "hospital": 103}}
    assert said(**more) == "means 20 fewer clinics."  # 17 posts and 3 hospitals, within the gap of 5


@pytest.mark.parametrize(
    ("limits", "raised"),
    [
        ({"capital_limit_usd": 1700, "yearly_limit_usd": 9000}, {"capital_limit_usd": 1870}),
        ({"capital_limit_usd": 9000, "yearly_limit_usd": 1600}, {"yearly_limit_usd": 2000}),  # 1,760 buys no third
        ({"capital_limit_usd": 1700, "yearly_limit_usd": 1900}, {"capital_limit_usd": 1870, "yearly_limit_usd": 2090}),
    ],
)
def test_more_is_offered_of_the_money_that_binds_and_of_no_other(angosat, limits, raised):
    variants = bought(angosat, **limits)
    (lever,) = levers(variants)
    assert lever.changes == {f"programme.{key}": usd for key, usd in raised.items()}
    assert (lever.before.sites, lever.after.sites) == (2, 3)
    assert purses_to_vary(variants.proposal.programme)[0] == next(iter(raised))


def test_the_curve_varies_one_purse_and_keeps_the_other(angosat):
    curve = money_curve(bought(angosat, capital_limit_usd=1700, yearly_limit_usd=3000).planner, "capital_limit_usd")
    assert curve["capital_limit_usd"].max() == pytest.approx(4 * 600, rel=0.002)  # 3,000 a year runs four posts
    assert curve["connected_sites"].tolist() == (curve["capital_limit_usd"] // 600).tolist()


def test_the_curve_starts_from_what_the_required_group_needs(angosat):
    curve = money_curve(bought(angosat, capital_limit_usd=3600, required={"h": HOSPITALS}).planner, "capital_limit_usd")
    assert len(curve) == 9
    assert curve["connected_sites"].tolist() == (1 + (curve["capital_limit_usd"] - 2000) // 600).tolist()


def test_each_lever_gives_what_it_promises_to_a_planner_that_starts_afresh():
    variants = Variants(planner_with({"budget_usd": 600_000.0, "reserve_db": 3.0, "most_kits": None}))
    helpful = levers(variants, ["money", "rule", "rate", "target"])
    assert {"money", "rate", "target"} <= {lever.kind for lever in helpful}
    for lever in helpful:
        scenario = edited(variants.scenario, lever.changes)
        totals = best_or_nearest(Planner(scenario, variants.planner.candidates)).proposal.programme.totals
        assert (totals.sites, totals.cost_usd) == (lever.after.sites, lever.after.cost_usd)
        assert totals.sites > lever.before.sites or totals.cost_usd < lever.before.cost_usd


def test_a_further_transponder_names_the_spot_that_is_full():
    crowd = "".join(f"Hospital {index},-12.{700 + index},15.75,Hospital\n" for index in range(60))
    scenario = edited(linkcore.load_scenario("angosat-2"), {"programme.hops": False})
    variants = Variants(planner_of(scenario, f"name,lat,lon,type\n{crowd}".encode()))
    programme = variants.proposal.programme
    (spot,) = set(programme.uses["spot"])
    (lever,) = levers(variants, ["transponders"])
    assert lever.more_sites > 0 and list(lever.spots.values()) in ([[spot]], [[spot], [spot]])
    assert f"in spot {spot}" in wording.lever_title(programme, lever)


def test_the_nearest_plan_says_first_which_rule_it_misses(angosat):
    variants = bought(angosat, capital_limit_usd=1500, required={"h": HOSPITALS})
    assert variants.conflict and variants.present.missing == 1
    headline = words.headline(variants.proposal.programme)
    assert headline.startswith(
        "The rules ask for all hospitals, but this plan connects only 0 of the 1 hospitals. 2 of"
    )


def test_doubling_the_profiles_traffic_connects_fewer_for_the_same_money():
    variants = Variants(planner_with({"budget_usd": 400_000.0}))
    usual = {"post": (4, 1), "centre": (10, 2), "hospital": (25, 5)}
    doubled = {
        f"programme.profiles.{key}": {"down_mbps": 2 * down, "up_mbps": 2 * up} for key, (down, up) in usual.items()
    }
    assert variants.present.connects_more_than(variants.after(doubled))
