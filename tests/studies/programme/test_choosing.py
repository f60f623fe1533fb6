"""The programme's choice, against the full search, the link core and the capacity plan."""

import itertools
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import linkcore
from linkcore.errors import InputError
from linkcore.geo.places import bundled_places
from linkcore.network.connections import assess_sites
from linkcore.network.room.carriers import totals
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.writing import to_toml
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme import optimiser
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.adoption import adopting
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.model.relaxation import Relaxation
from linkcore.studies.programme.outcomes import left_out
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.words import unusable_room_sentence

ANNUITY = sum(1.1**-year for year in range(1, 11))
KINDS = ["Posto", "Centro", "Hospital"]


# The hand sums here are those of a scenario that has none of the rules, and pays only for the capacity that it adds.
PLAIN = {
    "programme.capacity_cost": "added",
    "programme.full_costs": False,
    "programme.most_kits": None,
    "programme.reserve_db": None,
}


def listed(scenario, table):
    return from_list(scenario, read_list(scenario, table.to_csv(index=False).encode(), "sites.csv"))


def scattered(scenario, count, seed=0):
    """Sites of three kinds, each near one of the bundled places."""
    rng, places = np.random.default_rng(seed), [own for own in bundled_places(scenario.territory) if own.province]
    near = [places[at] for at in rng.integers(len(places), size=count)]
    return pd.DataFrame(
        {
            "name": [f"Unidade {n}" for n in range(count)],
            "lat": [place.lat_deg for place in near] + rng.uniform(-0.02, 0.02, count),
            "lon": [place.lon_deg for place in near] + rng.uniform(0, 0.04, count),
            "type": rng.choice(KINDS, count, p=[0.3, 0.2, 0.5]),
            "population": rng.integers(500, 20_000, count),
        }
    )


@cache
def surveyed(count=56):
    scenario = edited(linkcore.load_scenario("angosat"), PLAIN)
    return Planner(scenario, listed(scenario, scattered(scenario, count)))


def planner_with(changes=None, forced=None, base=None):
    """The same sites under other settings of the programme."""
    base = base or surveyed()
    settings = {f"programme.{key}": value for key, value in (changes or {}).items()}
    by_site_id = {base.candidates.sites.at[key, "site_id"]: way for key, way in (forced or {}).items()}
    return Planner(edited(base.scenario, settings), base.candidates.forcing(by_site_id), base.survey)


def hub_carriers(plan):
    forward = [key for key, own in plan.scenario.services.items() if own.direction == "forward"]
    return plan.table.loc[forward, "carriers_needed"].sum()


@pytest.mark.parametrize("budget_usd", [300_000, None])
def test_the_quick_search_keeps_within_its_gap_of_the_full_one(monkeypatch, budget_usd):
    base = surveyed(count=70)
    quick = base.optimiser.best(base.aim(budget_usd), cheapest=False)
    monkeypatch.setattr(optimiser, "EXACT_SITES", 70)
    full = base.optimiser_with({}).best(base.aim(budget_usd), cheapest=False)
    assert quick.value <= full.value <= quick.bound
    assert quick.gap_pct <= 0.5


def test_each_solve_from_the_last_gives_what_scipy_gives_from_nothing():
    """For the least cost of a value, which is solved with that value rewarded, and as kits are shut out and let in."""
    plain = surveyed(count=40)
    base = Planner(edited(plain.scenario, {"programme.most_kits": 4}), plain.candidates, plain.survey)
    problem = base.optimiser.formulation.least_cost(base.aim(None), least_value=20)
    relaxation = Relaxation(problem)
    for kits in ([0, 1], [4, 7], [0, 1], list(range(problem.kit.max() + 1))[-4:]):
        branch = problem.with_kits(np.array(kits))
        rows = scipy.optimize.LinearConstraint(branch.matrix, branch.row_low, branch.row_high)
        expected = scipy.optimize.milp(branch.objective, constraints=rows, bounds=(branch.low, branch.high))
        assert relaxation.solved(branch).bound == pytest.approx(expected.fun if expected.success else np.inf)


def test_the_cheapest_of_equal_plans_keeps_within_its_gap_of_the_full_search(monkeypatch):
    base = surveyed(count=40)
    quick = base.optimiser.best(base.aim(None))
    monkeypatch.setattr(optimiser, "EXACT_SITES", 40)
    full = base.optimiser_with({}).best(base.aim(None))
    assert quick.value == full.value
    assert quick.least_cost_usd - 0.01 <= full.cost_usd <= quick.cost_usd + 0.01
    assert quick.cost_usd <= 1.005 * full.cost_usd


def test_of_sites_that_cost_the_same_those_with_most_people_are_chosen(angosat):
    scenario = edited(angosat, PLAIN | {"programme.hops": False})
    table = pd.DataFrame({"name": list("ABC"), "lat": -14.8, "lon": 15.9, "population": [100, 900, 500]})
    planner = Planner(scenario, listed(scenario, table))
    one_usd = planner.propose(None).programme.totals.cost_usd / 3
    assert planner.propose(1.5 * one_usd).programme.sites["connected"].tolist() == [False, True, False]


def test_more_budget_never_connects_fewer():
    planner, budgets_usd = surveyed(count=70), np.geomspace(20_000, 5e6, 8)
    choices = [planner.optimiser.best(planner.aim(budget_usd), cheapest=False) for budget_usd in budgets_usd]
    assert all(own.cost_usd <= budget_usd for own, budget_usd in zip(choices, budgets_usd, strict=True))
    assert all(more.bound >= less.value for less, more in itertools.pairwise(choices))
    assert max(own.gap_pct for own in choices) <= 0.5
    assert choices[-1].value > 5 * choices[0].value > 0


def test_a_budget_that_does_not_bind_changes_nothing_and_neither_does_asking_again():
    free = surveyed(count=70).propose(None).choice
    assert (
        planner_with(base=surveyed(count=70)).propose(1.01 * free.cost_usd).choice.options.tolist()
        == free.options.tolist()
    )


def lease_mhz(plan, need):
    transponder = plan.scenario.transponders[plan.scenario.services[need.service_id].transponder]
    return transponder.bandwidth_mhz * max(totals(need.carriers)[1:])


def check(found, budget_usd):
    """What holds for every programme, judged from its scenario alone."""
    scenario, sites = found.scenario, found.sites
    plan, before = capacity_plan(scenario), capacity_plan(found.network)
    assert plan.fits
    assert sites["connected"].any()
    assert (sites["connected"] == (sites["way"] != "")).all()
    assert (sites["connected"] == (sites["reason"] == "")).all()
    for connection, own in sites[sites["way"] == "vsat"].groupby("connection"):
        assert assess_sites(scenario, connection, own.index).on_target.all()
    for need in (need for need in plan.needs if need.access):
        asks = plan.asks[need.service_id]
        new = replace(asks, rated_w=np.where(plan.roster.demand["is_candidate"], asks.rated_w, np.inf))
        sent_w, rated_w = new.hardest_sender_w(need)
        assert sent_w <= rated_w * (1 + 1e-6)
    leased_mhz = sum(
        max(lease_mhz(plan, need) - lease_mhz(before, before.need_of(need.service_id, need.spot)), 0)
        for need in plan.needs
    )
    capital_usd = sites["own_capital_usd"].sum() + 60_000 * (hub_carriers(plan) - hub_carriers(before))
    yearly_usd = 0.1 * capital_usd + sites["fee_usd"].sum() + 6000 * leased_mhz
    expected = [capital_usd, yearly_usd, capital_usd + ANNUITY * yearly_usd]
    assert sites[MONEY].sum().tolist() == pytest.approx(expected)
    assert [getattr(found.totals, name) for name in MONEY] == pytest.approx(expected)
    assert not sites.loc[~sites["connected"], MONEY].any(axis=None)
    assert found.totals.cost_usd <= (budget_usd or np.inf)


@pytest.mark.parametrize("access", ["MF-TDMA", "FDMA", "TDMA"])
@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_every_programme_works_fits_and_adds_up(name, access):
    scenario = edited(linkcore.load_scenario(name), PLAIN | {"traffic.access": access, "programme.most_kits": 3})
    planner = Planner(scenario, listed(scenario, scattered(scenario, 30)))
    for budget_usd in (200_000, None):
        found = planner.propose(budget_usd).programme
        assert (found.sites["way"] == "vsat").any()
        check(found, budget_usd)


def test_hops_fibre_and_a_bought_service_are_chosen_beside_vsats():
    sites = surveyed().candidates.sites[:20]
    ways = {"fibre_lat_deg": (sites["lat_deg"] + 0.001).tolist(), "fibre_lon_deg": sites["lon_deg"].tolist()}
    ways |= {"bought": True, "bought_area_wkt": "POLYGON((11 -18, 25 -18, 25 -14, 11 -14, 11 -18))"}
    found = planner_with(ways).propose(None).programme
    check(found, None)
    chosen = found.sites[found.sites["connected"]]
    assert set(chosen["way"]) == {"vsat", "hop", "fibre", "bought"}
    assert (chosen["lat_deg"][chosen["way"] == "bought"] <= -14).all()
    assert chosen["cost_usd"][chosen["way"] == "bought"].tolist()[0] == pytest.approx(600 + ANNUITY * 660)
    # 0.001° of latitude is 0.11 km, and the route is 1.3 times that.
    assert chosen["capital_usd"][chosen["way"] == "fibre"].min() == pytest.approx(0.14 * 8000)


def test_every_limit_holds_at_once():
    base = surveyed()
    free = base.propose(400_000).programme.sites
    forced = {free.index[free["connected"]][0]: "out", free.index[free["reason"] == "budget"][-1]: "in"}
    limits = {"min_share_pct": 25.0, "yearly_installations": 8, "yearly_capital_usd": 100_000.0}
    found = planner_with(limits, forced).propose(900_000).programme
    sites = found.sites
    check(found, 900_000)
    assert sites.loc[list(forced), "reason"].tolist() == ["forced_out", ""]
    assert sites[sites["province"] != ""].groupby("province")["connected"].mean().min() >= 0.25
    assert sites["year"].value_counts().max() <= 8
    spent_usd = [0.0]
    for year in range(1, int(sites["year"].max()) + 1):
        later = sites.index[sites["year"] > year].intersection(list(found.scenario.sites))
        plan = capacity_plan(edited(found.scenario, {"candidates": None} | {f"sites.{key}": None for key in later}))
        added = hub_carriers(plan) - hub_carriers(found.existing_plan)
        spent_usd.append(sites["own_capital_usd"][sites["year"] <= year].sum() + 60_000 * added)
    assert len(spent_usd) > 3
    assert np.diff(spent_usd).max() <= 100_000
    assert spent_usd[-1] == pytest.approx(found.totals.capital_usd)


def test_the_reasons_are_true():
    planner = surveyed()
    free, tight = planner.propose(None), planner.propose(500_000).programme.sites
    sites, options = free.programme.sites, planner.ways.options
    assert "budget" not in set(sites["reason"])
    assert 0 < (tight["reason"] == "budget").sum() <= sites["connected"].sum()
    without_room = np.flatnonzero(sites["reason"] == "no_room")
    assert len(without_room)
    for option in options.index[options["site"].isin(without_room[:3])]:
        more = adopting(planner, np.append(free.choice.options, option), np.full(len(sites), "budget"), None)
        assert not capacity_plan(edited(planner.scenario, more)).fits


def test_sites_with_no_room_beside_an_empty_connection_are_told_why(angosat):
    # Each hospital sends 5 Mbit/s, which no priced amplifier can do in the C band.
    scenario = edited(angosat, {"programme.hops": False, "programme.profiles.hospital": {"contention": 1.0}})
    planner = Planner(scenario, listed(scenario, scattered(scenario, 12).assign(type="Hospital")))
    found = planner.propose(None).programme
    assert set(planner.ways.options["connection"]) == {"internet"}
    assert "no_room" in left_out(found)
    assert "still room on “Internet, C band”" in unusable_room_sentence(found)


def test_sites_that_no_way_reaches_say_why(angosat):
    rows = "name,lat,lon,demand_mbps\nTokyo,35.7,139.7,\nFast,-14.9,15.9,5000\nFine,-14.8,15.9,\n"
    scenario = edited(angosat, {"programme.hops": False})
    candidates = from_list(scenario, read_list(scenario, rows.encode(), "sites.csv"))
    assert Planner(scenario, candidates).propose(None).programme.sites["reason"].tolist() == [
        "position", "equipment", "",
    ]  # fmt: skip
    strict = edited(scenario, {f"services.{key}.target_pct": 99.99 for key in ("vsat-return", "vsat-c-return")})
    strict = edited(strict, {"catalogue.dishes_m": [0.9], "catalogue.amplifiers_w": [2.0]})
    assert Planner(strict, candidates).propose(None).programme.sites["reason"].tolist()[2] == "weather"


def test_a_saved_programme_reopens_as_it_was(tmp_path):
    found = surveyed().propose(3e6).programme
    (path := tmp_path / "programme.toml").write_text(to_toml(found.scenario), encoding="utf-8")
    reopened = Adopted(linkcore.load_scenario(path))
    assert reopened.totals == found.totals
    pd.testing.assert_frame_equal(reopened.sites, found.sites)
    again = Planner(reopened.scenario, reopened.candidates, surveyed().survey).propose(3e6).programme
    assert again.totals == found.totals


def refusal(planner, budget_usd, words):
    with pytest.raises(InputError, match=words) as caught:
        planner.propose(budget_usd)
    return str(caught.value)


def dollars(message):
    return float(re.search(r"US\$([\d,]+)", message)[1].replace(",", ""))


def last_share_pct(message):
    return float(re.findall(r"(\d+)\s%", message)[-1])


def test_a_budget_too_small_for_the_least_share_offers_two_remedies_that_work():
    planner = planner_with({"min_share_pct": 40.0})
    message = refusal(planner, 300_000, "too small for 40")
    check(planner.propose(dollars(message)).programme, dollars(message))
    check(planner_with({"min_share_pct": last_share_pct(message)}).propose(300_000).programme, 300_000)


def test_a_share_that_has_no_room_offers_one_that_has():
    planner = planner_with({"min_share_pct": 100.0, "profiles.centre": {"up_mbps": 5.0}})
    share_pct = last_share_pct(refusal(planner, None, "[Ll]ower the least share to"))
    changes = {"min_share_pct": share_pct, "profiles.centre": {"up_mbps": 5.0}}
    check(planner_with(changes).propose(None).programme, None)


def test_forced_sites_that_cannot_be_had_are_explained():
    base = surveyed()
    possible = base.needs["id"][base.needs.index.isin(base.ways.options["site"])]
    refusal(planner_with(forced=dict.fromkeys(possible, "in")), None, "no room for all the sites that are forced in")
    planner = planner_with(forced=dict.fromkeys(possible[:5], "in"))
    needed_usd = dollars(refusal(planner, 5000, "too small for all the sites that are forced in"))
    assert planner.propose(needed_usd).programme.sites.loc[possible[:5], "connected"].all()


def test_the_goal_of_least_cost_says_what_it_needs():
    planner = planner_with({"goal": "cost"})
    needed_usd = dollars(refusal(planner, 1e6, "over the budget"))
    assert planner.propose(needed_usd).programme.totals.sites == surveyed().propose(None).programme.totals.sites


def test_a_pace_that_is_too_slow_offers_one_that_works():
    needed_usd = dollars(refusal(planner_with({"yearly_capital_usd": 1000.0}), 1e6, "yearly limit on capital"))
    assert planner_with({"yearly_capital_usd": needed_usd}).propose(1e6).programme.sites["year"].max() <= 50
    slow = planner_with({"yearly_installations": 1}, base=surveyed(count=70))
    refusal(planner_with({"bought": True}, base=slow), None, "Raise the installations a year to 2")


def test_nothing_to_plan_with_is_explained(angosat):
    base = surveyed()
    refusal(base, 0, "A budget of zero")
    assert base.propose(1).programme.totals.sites == 0
    with pytest.raises(InputError, match="nothing to plan"):
        Planner(angosat, replace(base.candidates, sites=base.candidates.sites[:0]))
    with pytest.raises(InputError, match="“Modem and installation” has no price"):
        planner_with({"prices.modem": {}})
    with pytest.raises(InputError, match="population column"):
        Planner(
            edited(angosat, {"programme.goal": "people"}),
            listed(angosat, scattered(angosat, 2).drop(columns="population")),
        )
