"""A kept programme pays for what its own sites add, whatever equipment the existing sites are given later."""

import pandas as pd
import pytest

import linkcore
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.differences import changed_inputs
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.bill import bill, by_year
from linkcore.studies.programme.candidates import from_scenario
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.settings import is_as_asked

SITES = pd.DataFrame({"lat": [-15 - row / 200 for row in range(200)], "lon": 13.0})
FOUR = pd.DataFrame(
    {
        "lat": [-12.31, -11.62, -13.48, -14.21],
        "lon": [16.21, 17.43, 18.12, 15.64],
        "type": ["Health post", "Health post", "Health centre", "Health post"],
    }
)
FIXED_CODING = {"services.vsat-forward.acm": False, "services.vsat-return.acm": False, "programme.hops": False}
LARGER = {"terminals.vsat.dish_m": 1.8}
AS_ADDED = {"programme.capacity_cost": "added"}


@pytest.fixture(scope="module", params=[("angosat", "use"), ("angosat-2", "added")], ids="-".join)
def network(request):
    name, rule = request.param
    changes = {"sites.lubango.equipment.vsat.dish_m": 1.5, "programme.capacity_cost": rule}
    scenario = edited(linkcore.load_scenario(name), changes)
    assert scenario.services["vsat-forward"].adapts
    return scenario


@pytest.fixture(scope="module", params=[FOUR, SITES], ids=["four", "many"])
def kept(network, request):
    return linkcore.plan(network, request.param)


def cost_usd(scenario):
    return adopted(scenario).totals.cost_usd


@pytest.mark.parametrize(
    "changes",
    [
        *({"terminals.vsat.dish_m": dish_m} for dish_m in (0.9, 1.8, 2.4)),
        {"terminals.vsat.power_w": 16.0, "terminals.minihub-c.dish_m": 3.0},
        {"sites.lubango.equipment": None, "sites.huambo.equipment.vsat.dish_m": 2.4},
    ],
    ids=str,
)
def test_equipment_at_the_existing_sites_moves_no_cost(kept, changes):
    before, after = adopted(kept), adopted(edited(kept, changes))
    assert after.existing_plan.needs != before.existing_plan.needs
    columns = ["cost_usd", "capital_usd", "yearly_usd", "year"]
    pd.testing.assert_frame_equal(after.sites[columns], before.sites[columns], rtol=1e-9)
    pd.testing.assert_frame_equal(bill(after), bill(before), rtol=1e-9)
    pd.testing.assert_series_equal(by_year(after)["spending_usd"], by_year(before)["spending_usd"], rtol=1e-9)


def test_the_record_is_saved_and_a_new_choice_replaces_it(network):
    larger = parse_scenario(to_toml(edited(kept := linkcore.plan(network, FOUR), LARGER)).encode())
    assert is_as_asked(larger) and cost_usd(larger) == pytest.approx(cost_usd(kept))
    again, afresh = linkcore.plan(larger, FOUR), linkcore.plan(edited(network, LARGER), FOUR)
    assert (
        again.programme.existing_equipment == afresh.programme.existing_equipment != kept.programme.existing_equipment
    )
    assert cost_usd(again) == pytest.approx(cost_usd(afresh))


def test_a_programme_with_no_record_takes_one_from_before_the_edit(kept):
    released = edited(kept, {"programme.existing_equipment": None})
    assert not edited(released, {"programme.years": 5}).programme.existing_equipment
    larger = edited(edited(released, {"terminals.vsat.dish_m": 0.9}), LARGER)
    assert cost_usd(larger) == pytest.approx(cost_usd(kept))
    assert all(path.startswith("terminals.vsat.") for path, _old, _new in changed_inputs(released, larger))


def test_it_still_follows_prices_and_its_own_sites(network):
    kept = linkcore.plan(network, SITES)
    larger, ids = edited(kept, LARGER), [key for key, own in kept.candidates.items() if own.way == "vsat"]
    for changes in (
        {"traffic.price_usd_mhz": 9999.0},
        {f"sites.{key}.demand.contention": 2.0 for key in ids},
        {f"sites.{key}.equipment.vsat.dish_m": 2.4 for key in ids},
    ):
        assert cost_usd(edited(larger, changes)) == pytest.approx(cost_usd(edited(kept, changes)))
        assert cost_usd(edited(larger, changes)) != pytest.approx(cost_usd(kept), rel=0.01)


def test_a_site_that_lowers_a_carriers_power_earns_no_credit():
    found = adopted(linkcore.plan(edited(linkcore.load_scenario("angosat-2"), LARGER | AS_ADDED), FOUR))
    assert found.plan.table["leased_mhz"].sum() < found.existing_plan.table["leased_mhz"].sum()
    assert (found.added() >= 0).all(axis=None)
    assert (found.costed["cost_usd"] > found.costed["own_capital_usd"]).all()


def test_the_optimiser_seeks_no_credit():
    kept = linkcore.plan(edited(linkcore.load_scenario("angosat-2"), LARGER | AS_ADDED), FOUR)
    planner = Planner(kept, from_scenario(kept))
    choice = planner.optimiser.best(planner.aim(None))
    assert choice.value == len(FOUR)
    assert choice.cost_usd >= planner.ways.options.loc[choice.options, "cost_usd"].sum() - 0.01


def test_unedited_it_pays_the_difference_between_the_two_capacity_plans(network):
    found = adopted(kept := linkcore.plan(edited(network, FIXED_CODING), SITES))
    whole, existing = (capacity_plan(own).table["leased_mhz"].sum() for own in (kept, found.network))
    assert found.lease.pools()["added_mhz"].sum() == pytest.approx(whole - existing, abs=1e-9)


@pytest.mark.parametrize("access", ["FDMA", "TDMA", "MF-TDMA"])
def test_a_programme_just_chosen_passes_the_one_test_inside_its_part_of_a_transponder(angosat, access):
    changes = {"traffic.access": access, "traffic.placements.vsat-return.start_mhz": 50, "connections.internet-c": None}
    found = adopted(linkcore.plan(edited(angosat, FIXED_CODING | changes), SITES))
    assert found.plan.fits and found.failing.empty and found.totals.sites
