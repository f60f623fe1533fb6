"""Required groups, standard kits, the reserve and growth; their conflicts; and what must hold under any of them."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import linkcore
from linkcore.errors import InputError
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme import optimiser
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.adoption import adopting
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.model import kit_sets
from linkcore.studies.programme.model.solver import between_solves
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.prospects import prospects
from linkcore.studies.programme.required import requiring
from linkcore.studies.programme.words.rules import rules_sentences
from tests.studies.programme.test_choosing import listed, scattered

HOSPITALS = {"column": "profile", "value": "hospital"}
EVERY_RULE = {
    "required.hospitals": HOSPITALS | {"share_pct": 30.0},
    "most_kits": 2,
    "reserve_db": 1.5,
    "growth_pct": 10.0,
    "design_year": 3,
    "capital_limit_usd": 300_000.0,
    "yearly_limit_usd": 250_000.0,
}


@cache
def surveyed(name="angosat-2", count=40):
    scenario = edited(linkcore.load_scenario(name), {"programme.hops": False})
    table = scattered(scenario, count).assign(Dono=np.resize(["Estado", "Missão", "Privado"], count))
    return scenario, table, Planner(scenario, listed(scenario, table)).survey


def planner_with(rules, base=None, changes=None):
    scenario, table, survey = base or surveyed()
    ruled = edited(edited(scenario, {f"programme.{key}": value for key, value in rules.items()}), dict(changes or {}))
    is_same_network = all(path.startswith("programme.") for path in changes or {})
    return Planner(ruled, listed(ruled, table), survey if is_same_network else None)


def proposed(planner):
    return planner.propose(planner.programme.budget_usd)


def connected(proposal):
    return proposal.programme.sites.query("connected")


@cache
def with_every_rule():
    return proposed(planner_with(EVERY_RULE))


def test_no_limit_is_passed_with_every_rule_at_once():
    found, sites = with_every_rule().programme, connected(with_every_rule())
    assert 0 < len(sites) < 40
    assert (sites["profile"] == "hospital").sum() >= 0.3 * (found.sites["profile"] == "hospital").sum()
    assert sites.groupby(["dish_m", "amplifier_w"]).ngroups <= 2
    assert sites["margin_db"].min() >= 1.5
    assert found.totals.capital_usd <= 300_000
    assert found.totals.yearly_usd <= 250_000
    grown = {
        f"sites.{key}.demand.{rate}": 1.331 * sites.at[key, rate]
        for key in sites.index
        for rate in ("down_mbps", "up_mbps")
    }
    later = Adopted(edited(found.scenario, grown | {"traffic.vsat.down_mbps": 13.31, "traffic.vsat.up_mbps": 1.331}))
    assert later.plan.fits
    assert later.failing.empty
    assert rules_sentences(found) == [
        "Rules: 30 % of the hospitals, at most 2 kits, a reserve of 1.5 dB "
        "and room for 1.33 times today's traffic after 3 years."
    ]


def test_shuffling_the_rows_changes_nothing():
    scenario, table, _survey = surveyed()
    shuffled = proposed(planner_with(EVERY_RULE, (scenario, table.sample(frac=1, random_state=5), None)))
    columns = ["way", "dish_m", "amplifier_w", "power_w", "cost_usd", "year", "reason"]
    plans = (own.programme.sites.set_index("site_id").sort_index()[columns] for own in (shuffled, with_every_rule()))
    pd.testing.assert_frame_equal(*plans)


def test_of_sites_that_nothing_tells_apart_the_same_are_chosen_in_any_order(angosat):
    scenario = edited(angosat, {"programme.hops": False, "programme.yearly_installations": 1})
    table = pd.DataFrame({"name": list("ABCD"), "lat": -14.8, "lon": 15.9})
    budget_usd = 0.7 * Planner(scenario, listed(scenario, table)).propose(None).programme.totals.cost_usd
    first, second = (
        connected(Planner(scenario, listed(scenario, rows)).propose(budget_usd))["year"].to_dict()
        for rows in (table, table[::-1])
    )
    assert len(first) == 2
    assert first == second


@pytest.mark.parametrize("most_sets", [7000, 10])
def test_the_bound_holds_for_every_set_of_kits(monkeypatch, most_sets):
    monkeypatch.setattr(kit_sets, "_MOST_SETS", most_sets)
    planner = planner_with({"most_kits": 2, "goal": "people"})
    quick = planner.optimiser.best(planner.aim(900_000), cheapest=False)
    monkeypatch.setattr(optimiser, "EXACT_SITES", 40)
    full = planner.optimiser_with({}).best(planner.aim(900_000), cheapest=False)
    assert 0.98 * full.value <= quick.value <= full.value <= quick.bound * (1 + 1e-9)
    assert planner.ways.options.loc[quick.options].groupby(["dish_m", "amplifier_w"]).ngroups == 2


@pytest.mark.parametrize(("count", "budget_usd"), [(12, None), (40, None), (40, 1.5e6)])
def test_priorities_far_apart_leave_out_no_site_that_fits(count, budget_usd):
    scenario, table, survey = surveyed(count=count)
    table = table.assign(
        priority=np.resize([1000, 0.001], count), type="Posto" if budget_usd is None else table["type"]
    )
    planner = planner_with({"most_kits": None}, (scenario, table, survey))
    proposal, options = planner.propose(budget_usd), planner.ways.options
    left_out = options[~options["site"].isin(options.loc[proposal.choice.options, "site"])]
    assert left_out.empty == (budget_usd is None)
    for option in left_out.sort_values("cost_usd").index[:3]:
        more = adopting(planner, np.append(proposal.choice.options, option), np.full(count, "budget"), None)
        fuller = Adopted(edited(planner.scenario, more))
        assert fuller.totals.cost_usd > budget_usd or not fuller.plan.fits


def test_a_group_from_the_users_column_is_built_first_and_outlasts_its_list(tmp_path):
    rules = {"required.missions": {"column": "dono", "value": "MISSAO", "share_pct": 50.0}, "yearly_installations": 7}
    found = planner_with(rules).propose(1.5e6).programme
    is_mission = surveyed()[1]["Dono"].eq("Missão").to_numpy()
    assert is_mission.sum() == 13
    assert is_mission[found.sites["year"] == 1].tolist() == [True] * 7 < [True] * found.totals.sites
    (path := tmp_path / "plan.toml").write_text(to_toml(found.scenario), encoding="utf-8")
    reopened = Adopted(linkcore.load_scenario(path))
    assert reopened.sites["year"].equals(found.sites["year"])
    others = edited(reopened.scenario, {"programme.required.missions.value": "Privado"})
    sites = Planner(others, reopened.candidates, surveyed()[2]).propose(1.5e6).programme.sites
    assert sites["connected"][surveyed()[1]["Dono"].eq("Privado").to_numpy()].sum() >= 7


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [("Owner", "Estado", "“Owner”, which the list does not have"), ("province", "Huambu", "Did you mean “Huambo”")],
)
def test_a_group_that_names_no_site_is_refused(column, value, words):
    with pytest.raises(InputError, match=words):
        planner_with({}, changes=requiring(surveyed()[0].programme, column, value)).propose(None)


def test_coverage_and_the_programme_agree_on_the_reserve():
    planner = planner_with({"reserve_db": 3.0})
    kits = prospects(planner.scenario, planner.survey, planner.needs, np.ones(40, bool))
    smallest_m = planner.ways.options.groupby("site")["dish_m"].min()
    assert "reserve" in set(kits["obstacle"])
    assert kits["dish_m"].dropna().to_dict() == smallest_m.to_dict() != {}


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_a_long_list_gets_the_same_kits_from_its_screened_batches(name, monkeypatch):
    planner, asked = planner_with({"reserve_db": 3.0}, surveyed(name)), np.arange(40) % 5 > 0
    in_full = prospects(planner.scenario, planner.survey, planner.needs, asked)
    monkeypatch.setattr("linkcore.studies.programme.prospects._SHARED_SITES", 0)
    monkeypatch.setattr("linkcore.studies.programme.prospects.SITES_AT_ONCE", 20)
    screened = prospects(planner.scenario, planner.survey.on(planner.survey.network), planner.needs, asked)
    pd.testing.assert_frame_equal(screened, in_full)


def conflict_of(planner):
    with pytest.raises(Conflict) as caught:
        proposed(planner)
    return caught.value


@pytest.mark.parametrize(
    ("name", "rules", "cause", "kinds"),
    [
        (
            "angosat",
            {"capital_limit_usd": 60_000.0},
            "The capital is too small for all hospitals.",
            {"money", "share"},
        ),
        (
            "angosat",
            {"profiles.hospital": {"contention": 1.5}},
            "has no room for all hospitals",
            {"transponders", "rate"},
        ),
        ("angosat-2", {"reserve_db": 3.0, "budget_usd": 1e6}, "the reserve rules out", {"share"}),
    ],
)
def test_a_conflict_names_its_cause_and_each_remedy_works(name, rules, cause, kinds):
    scenario, table, survey = surveyed(name)
    base, rules = (
        (scenario, table, survey),
        rules | {"required.hospitals": HOSPITALS, "reserve_db": rules.get("reserve_db")},
    )
    rules |= {"profiles.hospital": rules.get("profiles.hospital", {}) | {"up_mbps": 3.0}}
    conflict = conflict_of(planner_with(rules, base))
    had, size = (connected(conflict.nearest)["profile"] == "hospital").sum(), (table["type"] == "Hospital").sum()
    assert cause in str(conflict)
    assert f"The nearest plan connects {had} of the {size} hospitals." in conflict.summary
    assert f"but this plan connects only {had} of the {size}" in rules_sentences(conflict.nearest.programme)[-1]
    assert capacity_plan(conflict.nearest.programme.scenario).fits
    assert kinds <= {remedy.kind for remedy in conflict.remedies}
    for remedy in conflict.remedies:
        hospitals = (connected(proposed(planner_with(rules, base, remedy.changes)))["profile"] == "hospital").sum()
        assert hospitals >= (had if remedy.kind == "share" else size), remedy


def test_the_money_that_a_conflict_asks_for_is_the_least():
    rules = {"required.hospitals": HOSPITALS | {"share_pct": 50.0}, "budget_usd": 500_000.0}
    needed_usd = conflict_of(planner_with(rules)).remedies[0].purses["budget_usd"]
    assert conflict_of(planner_with(rules | {"budget_usd": 0.98 * needed_usd})).causes.purses == ["budget_usd"]


def test_a_full_spot_is_named():
    scenario, table, _survey = surveyed()
    crowd = table[:8].assign(lat=-14.8, lon=15.9, type="Posto", demand_mbps=60)
    rules = {"required.posts": {"column": "profile", "value": "post"}, "profiles.post": {"contention": 1.0}}
    planner = planner_with(rules, (scenario, crowd, None))
    conflict, (spot,) = conflict_of(planner), set(planner.ways.uses["spot"])
    assert f"no room for all health posts in spot {spot}." in conflict.summary
    assert "added in every spot, on an assumed frequency" in conflict.advice(conflict.remedies[0])
    assert set(conflict.remedies[0].transponders) == {("vsat-forward", spot)}
    assert len(connected(proposed(planner_with(rules, (scenario, crowd, None), conflict.remedies[0].changes)))) == 8


def test_a_solve_can_be_stopped_and_asked_again():
    planner, calls = planner_with(EVERY_RULE), []

    def stop_at_the_third():
        calls.append(1)
        if len(calls) == 3:
            raise TimeoutError

    with between_solves(stop_at_the_third), pytest.raises(TimeoutError):
        proposed(planner)
    assert proposed(planner).programme.totals == with_every_rule().programme.totals


def test_the_library_takes_the_rules_by_name():
    scenario, table, _survey = surveyed(count=12)
    asked = {"kits": np.int64(1), "reserve_db": 0, "growth_pct": 5, "design_year": 2}
    rules = linkcore.plan(scenario, table[:4], require=["Dono = Estado:12,5 %", "kind=Hospital:0"], **asked).programme
    assert (rules.most_kits, rules.reserve_db, rules.growth_pct, rules.design_year) == (1, 0, 5, 2)
    assert [rule.model_dump() for rule in rules.required.values()] == [
        {"column": "Dono", "value": "Estado", "share_pct": 12.5}
    ]
    for wrong, words in (("hospital", "Write COLUMN=VALUE"), ("profile=hospital:120", "from 0 to 100"), (5, "require")):
        with pytest.raises(InputError, match=words):
            linkcore.plan(scenario, table[:4], require=wrong)


@pytest.mark.parametrize(("require", "names"), [((), "BDE"), ("province=Huambo", "ABD")])
def test_a_tie_falls_to_hospitals_and_then_to_people(angosat, require, names):
    """Three business plans and their spare are 10,000 of capital. Any VSAT is dearer."""
    sites = pd.DataFrame(
        {
            "name": list("ABCDE"),
            "lat": [-12.8, -14.9, -9.5, -11.8, -12.4],
            "lon": [15.7, 13.5, 16.3, 19.9, 16.9],
            "type": ["Centro de Saúde", "Hospital", "Centro de Saúde", "Hospital", "Centro de Saúde"],
            "population": [500, 10, 600, 20, 700],
        }
    )
    dear = edited(angosat, {"programme.prices.modem": {"base": 50_000}, "programme.hops": False})
    for rows in (sites, sites[::-1]):
        table = linkcore.programme(linkcore.plan(dear, rows, capital_usd=10_000, bought=True, require=require))
        assert "".join(sorted(table["name"][table["connected"]])) == names


@pytest.mark.parametrize("few_sites", [0, 10])
def test_trying_the_largest_dish_first_or_all_at_once_finds_the_same_obstacles(few_sites, monkeypatch):
    planner, asked = planner_with({"reserve_db": 3.0}), np.arange(40) % 5 > 0
    with_a_way = planner.needs.index.isin(planner.ways.options["site"])
    monkeypatch.setattr("linkcore.studies.programme.prospects._FEW_SITES", few_sites)
    obstacles = [
        prospects(planner.scenario, planner.survey, planner.needs, asked, any_kit=any_kit)["obstacle"].tolist()
        for any_kit in (False, True)
    ]
    assert obstacles[0] == obstacles[1]
    assert [bool(obstacle) for obstacle in obstacles[1]] == (asked & ~with_a_way).tolist() != [False] * 40
