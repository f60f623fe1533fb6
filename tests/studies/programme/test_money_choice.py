"""How the rules about money decide a choice: the two purses, the lease rules and the second gateway."""

import io
import shutil
import subprocess
import sys
import tarfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import linkcore
from linkcore.network.new.plan import Datasheet, new_network
from linkcore.scenario.editing import edited
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme import survey, words
from linkcore.studies.programme.adopted import MONEY, adopted
from linkcore.studies.programme.bill import by_year
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.planner import Planner, choice_basis
from linkcore.studies.programme.settings import is_as_asked
from linkcore.studies.programme.words.money import free_capacity_sentence, second_gateway_sentence

pytestmark = pytest.mark.filterwarnings("ignore::linkcore.InputWarning")
# A bought terminal for a health post takes 600 to build and 660 a year to run, and nothing else is cheaper.
SIMPLE = {
    "programme.bought": True,
    "programme.hops": False,
    "programme.prices.spares": {"base": 0},
    "programme.prices.life": {"base": 10},
    "programme.prices.modem": {"base": 50_000},
}


def scattered(count, seed, kinds=("Health post", "Health centre", "Hospital")):
    random = np.random.default_rng(seed)
    places = {"lat": random.uniform(-16.5, -9.5, count).round(4), "lon": random.uniform(14.2, 20.5, count).round(4)}
    return pd.DataFrame({**places, "type": random.choice(kinds, count)})


def planner_of(scenario, sites):
    return Planner(scenario, from_list(scenario, read_list(scenario, sites.to_csv(index=False).encode(), "list.csv")))


def without_vsats(scenario):
    return edited(scenario, {f"sites.{key}": None for key, site in scenario.sites.items() if site.role == "vsat"})


@pytest.fixture(scope="module")
def posts(angosat):
    return planner_of(edited(angosat, SIMPLE), scattered(10, 1, ["Health post"]))


def limited(planner, **limits):
    scenario = edited(planner.scenario, {f"programme.{key}": value for key, value in limits.items()})
    return planner.on(scenario, planner.candidates).propose(scenario.programme.budget_usd).programme


@pytest.mark.parametrize(
    ("limits", "count", "named"),
    [
        ({"capital_limit_usd": 2400.0}, 4, "6 are beyond the limit on capital."),
        ({"capital_limit_usd": 2399.0}, 3, "7 are beyond the limit on capital."),
        ({"yearly_limit_usd": 3400.0}, 5, "5 are beyond the limit on running costs."),
        # The running money is the more nearly used up, at 94 %, but it would pay for no third site either.
        ({"capital_limit_usd": 1700.0, "yearly_limit_usd": 1400.0}, 2, "the limits on capital and on running costs."),
        ({"capital_limit_usd": 1700.0, "yearly_limit_usd": 2000.0}, 2, "8 are beyond the limit on capital."),
        ({"capital_limit_usd": 9000.0, "yearly_limit_usd": 2000.0}, 3, "7 are beyond the limit on running costs."),
        ({"capital_limit_usd": 9000.0, "budget_usd": 15_000.0}, 3, "7 are beyond the budget."),
        ({"capital_limit_usd": 9000.0, "yearly_limit_usd": 9000.0}, 10, "at illustrative prices."),
    ],
    ids=str,
)
def test_each_purse_stops_the_programme_and_is_named(posts, limits, count, named):
    programme = limited(posts, **limits)
    assert programme.totals.sites == count
    assert f"US${600 * count:,} to build and US${660 * count:,} a year" in words.headline(programme)
    assert words.headline(programme).endswith(named)
    assert is_as_asked(programme.scenario)


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_no_year_of_the_clinics_needs_more_running_money_than_the_limit(name, clinics):
    planned = linkcore.plan(linkcore.load_scenario(name), clinics, capital_usd=5e6, yearly_usd=2e6)
    years = by_year(adopted(planned))
    assert (years["running_usd"] + years["replacement_usd"]).max() > 2e6  # so it is the saving that keeps the limit
    assert 1.95e6 < (years["spending_usd"] - years["capital_usd"]).max() <= 2e6
    assert (years["saving_usd"] - years["replacement_usd"]).cumsum().min() > -0.01


def test_a_change_of_purse_surveys_nothing_again(posts, monkeypatch):
    changed = edited(posts.scenario, {"programme.capital_limit_usd": 2000.0, "programme.yearly_limit_usd": 2000.0})
    assert choice_basis(changed) == choice_basis(posts.scenario)
    trying = planner_of(edited(posts.scenario, {"programme.second_hub_choice": "try"}), scattered(3, 1))
    trying.propose(None)
    monkeypatch.setattr(survey, "_trials", None)
    assert limited(posts, capital_limit_usd=2000.0).totals.sites == 3
    assert limited(trying, capital_limit_usd=1e7).totals.sites == 3


def test_a_kept_programme_says_which_limit_it_now_passes(posts):
    kept = limited(posts, yearly_limit_usd=3400.0).scenario
    dearer = adopted(edited(kept, {"programme.prices.bought-service": {"base": 700}}))
    assert "costs more to run than the limit of US$3,400 a year" in words.outdated_sentence(dearer)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"capital_limit_usd": 0.0}, "A limit of zero"),
        ({"goal": "cost", "capital_limit_usd": 5000.0}, "to build, which is over the limit on capital"),
        ({"goal": "cost", "yearly_limit_usd": 5000.0}, "a year, which is over the limit on running costs"),
    ],
)
def test_limits_that_cannot_be_kept_are_named(posts, limits, message):
    with pytest.raises(linkcore.InputError, match=message):
        limited(posts, **limits)


def test_every_site_is_connected_a_dearer_way_if_that_keeps_the_purse(angosat):
    """A VSAT takes over 2,600 to build, and a bought service here 600, with a far higher fee."""
    changes = {"programme.bought": True, "programme.prices.bought-service": {"base": 9000}, "programme.goal": "cost"}
    planner = planner_of(edited(angosat, changes | {"programme.hops": False}), scattered(3, 1, ["Health post"]))
    assert set(limited(planner).costed["way"]) == {"vsat"}
    assert set(limited(planner, capital_limit_usd=2400.0).costed["way"]) == {"bought"}


@pytest.mark.parametrize("access", ["MF-TDMA", "FDMA"])
@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_the_optimiser_and_the_ledger_agree(name, access):
    network = edited(linkcore.load_scenario(name), {"traffic.access": access})
    for seed, scenario in enumerate([network, without_vsats(network), edited(network, {"outages.second_hub": True})]):
        proposal = planner_of(scenario, scattered(8, seed)).propose(None)
        assert proposal.programme.totals.sites > 3
        ledger = {total: getattr(proposal.programme.totals, total) for total in MONEY}
        assert proposal.choice.totals_usd == pytest.approx(ledger)


def test_they_agree_beside_built_sites():
    network = edited(without_vsats(linkcore.load_scenario("angosat-2")), {"outages.second_hub": True})
    first = planner_of(network, sites := scattered(10, 3)).propose(None).programme
    built = {f"candidates.{key}.built": True for key in first.costed.query("connected").index[::2]}
    proposal = planner_of(edited(first.scenario, built), sites).propose(None)
    assert proposal.programme.totals.capital_usd < first.totals.capital_usd
    assert proposal.choice.totals_usd == pytest.approx(
        {name: getattr(proposal.programme.totals, name) for name in MONEY}
    )


@pytest.mark.parametrize("dish_m", [0.9, 1.2, 1.8])
def test_no_site_costs_less_than_its_own_equipment(dish_m):
    """Release 0.2.0 gave the first of these a cost of −US$19,759."""
    changes = {"programme.full_costs": False, "terminals.vsat.dish_m": dish_m}
    network = edited(linkcore.load_scenario("angosat-2"), changes)
    centre = pd.DataFrame({"lat": [-14.69556], "lon": [16.026002], "type": ["Health centre"]})
    surveyed = planner_of(network, pd.concat([centre, *(scattered(seed, seed) for seed in (2, 3, 5))]))
    for rule, rows in product(("use", "added"), np.split(np.arange(11), [1, 3, 6])):
        listed = replace(surveyed.candidates, sites=surveyed.candidates.sites.iloc[rows])
        planner = Planner(edited(network, {"programme.capacity_cost": rule}), listed, surveyed.survey.at(rows))
        programme = planner.propose(None).programme
        assert programme.totals.sites and (programme.costed[MONEY] >= 0).all(axis=None)
        chosen = programme.costed.query("connected")
        assert (chosen["cost_usd"] >= 1.6144 * chosen["own_capital_usd"]).all()  # with ten years of upkeep


@pytest.fixture(scope="module")
def clinics(shared):
    return shared / "samples" / "health_facilities.csv"


def chosen_by_release(folder, *arguments):
    """The scenario that release 0.2.0 itself saves. Today's solver may pick another of the equally good plans."""
    git = shutil.which("git")
    archive = git and subprocess.run([git, "archive", "4513b59"], cwd=Path(__file__).parents[3], capture_output=True)
    if not archive or archive.returncode:
        pytest.skip("the repository's history is absent")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    command = [sys.executable, "-m", "linkcore", "plan", *arguments, "--save", "plan.toml"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    assert "format_version = 2" in (folder / "plan.toml").read_text(encoding="utf-8")
    return linkcore.load_scenario(folder / "plan.toml")


def test_the_released_programme_pays_for_58_mhz_and_fills_284(clinics, tmp_path):
    programme = adopted(chosen_by_release(tmp_path, clinics, "--scenario", "angosat-2", "--budget", "10000000"))
    pools = programme.lease.pools()
    assert programme.totals.sites == 1240
    assert pools["leased_mhz"].sum() == pytest.approx(58, abs=0.5)
    assert pools.loc["vsat-forward", "capacity_mhz"].sum() == pytest.approx(284, abs=0.5)
    assert pools["free_mhz"].sum() > 284
    worth = f"US${6000 * pools['free_mhz'].sum() / 1e6:.2f} million a year"
    assert worth in free_capacity_sentence(programme) in words.assumptions(programme)
    by_use = adopted(edited(programme.scenario, {"programme.capacity_cost": "use"}))
    assert by_use.totals.yearly_usd - programme.totals.yearly_usd > 6000 * 284
    assert free_capacity_sentence(by_use) == ""


def test_by_use_the_example_vsats_hardly_change_what_the_money_buys(angosat, clinics):
    networks = angosat, without_vsats(angosat)
    with_them, without = (adopted(linkcore.plan(own, clinics, budget_usd=10_000_000)).totals.sites for own in networks)
    assert without == pytest.approx(with_them, rel=0.03)


def test_the_second_gateway_is_kept_only_where_it_connects_more():
    """On this network the gateway's rain stops the wet north, and a second gateway mends that."""
    network = edited(
        linkcore.load_scenario("angosat-2"), {"programme.second_hub_choice": "try", "programme.hops": False}
    )
    targets = {f"services.vsat-{way}.target_pct": 99.95 for way in ("forward", "return")}
    planner = planner_of(edited(network, targets), scattered(6, 2, ["Health post"]))
    alone = {
        has_one: planner_of(
            edited(planner.scenario, {"programme.second_hub_choice": None, "outages.second_hub": has_one}),
            scattered(6, 2, ["Health post"]),
        )
        .propose(None)
        .programme.totals
        for has_one in (False, True)
    }
    assert alone[True].sites > alone[False].sites
    proposal = planner.propose(None)
    assert proposal.programme.totals == alone[True]
    assert edited(planner.scenario, proposal.changes) == proposal.programme.scenario
    assert not limited(planner, capital_limit_usd=1e6).scenario.outages.second_hub


def test_a_second_gateway_that_connects_no_more_is_left_out(angosat):
    network = edited(angosat, {"programme.second_hub_choice": "try", "outages.second_hub": True})
    programme = adopted(linkcore.plan(network, scattered(3, 1, ["Health post"])))
    assert programme.totals.sites == 3 and not programme.scenario.outages.second_hub
    assert "was tried, and left out" in second_gateway_sentence(programme)


def test_a_budget_that_the_second_gateway_uses_up_is_refused(angosat):
    with pytest.raises(linkcore.InputError, match=r"gateway alone costs US\$2,421,685"):  # 1.5 million × 1.6144567
        linkcore.plan(edited(angosat, {"outages.second_hub": True}), scattered(3, 1), budget_usd=2e6)


def test_the_command_and_the_library_take_the_same_options(angosat, cli, tmp_path):
    (sites := scattered(8, 4)).to_csv(path := tmp_path / "sites.csv", index=False)
    options = "--capital", 30_000, "--yearly", 12_000, "--capacity-cost", "added"
    printed = pd.read_csv(io.StringIO(cli("plan", path, *options, "--format", "csv").stdout))
    scenario = linkcore.plan(angosat, sites, capital_usd=30_000, yearly_usd=12_000, capacity_cost="added")
    programme = scenario.programme
    assert (programme.capital_limit_usd, programme.yearly_limit_usd, programme.capacity_cost) == (
        30_000,
        12_000,
        "added",
    )
    assert 0 < printed["capital_usd"].sum() <= 30_000 and 0 < printed["yearly_usd"].sum() <= 12_000
    assert printed["capacity_mhz"].tolist() == pytest.approx(
        linkcore.programme(scenario)["capacity_mhz"].tolist(), abs=1e-3
    )
    assert (printed["capacity_mhz"] > 0).tolist() == printed["connected"].tolist()


def test_new_plans_start_with_every_cost():
    new = new_network(Datasheet(23.0, "ku", 50.0, 5.0, -88.0, 72.0, "", "AGO"))
    for scenario in (new, *map(linkcore.load_scenario, ("angosat", "angosat-2"))):
        assert (scenario.programme.capacity_cost, scenario.programme.full_costs) == ("use", True)
