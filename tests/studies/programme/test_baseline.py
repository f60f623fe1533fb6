"""A kept programme pays for what its own sites add, whatever dishes the existing sites are given later."""

import pandas as pd
import pytest

import linkcore
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.settings import is_as_asked

SITES = pd.DataFrame({"lat": [-15 - row / 200 for row in range(200)], "lon": 13.0})
FIXED_CODING = {"services.vsat-forward.acm": False, "services.vsat-return.acm": False, "programme.hops": False}


@pytest.fixture(scope="module")
def kept():
    """Under fixed coding a dish changes no site's load, but only the power that it draws."""
    return linkcore.plan(edited(linkcore.load_scenario("angosat-2"), FIXED_CODING), SITES)


def added_mhz(scenario):
    return adopted(scenario).added()["leased_mhz"].sum()


def test_larger_dishes_at_the_existing_sites_do_not_lower_its_lease(kept):
    larger = edited(kept, {"terminals.vsat.dish_m": 1.8})
    before_mhz, after_mhz = (adopted(own).existing_plan.table["leased_mhz"].sum() for own in (kept, larger))
    assert after_mhz > before_mhz + 10
    assert added_mhz(larger) == pytest.approx(added_mhz(kept), abs=0.1)
    assert added_mhz(edited(larger, {"programme.existing_power": None})) < added_mhz(kept) - 1


def test_unedited_it_pays_the_difference_between_the_two_capacity_plans(kept):
    whole, existing = (capacity_plan(own).table["leased_mhz"].sum() for own in (kept, adopted(kept).network))
    reopened = parse_scenario(to_toml(kept).encode())
    assert is_as_asked(reopened)
    for scenario in (reopened, edited(kept, {"programme.existing_power": None})):
        assert added_mhz(scenario) == pytest.approx(whole - existing, abs=1e-9)


@pytest.mark.parametrize("access", ["FDMA", "TDMA", "MF-TDMA"])
def test_a_programme_just_chosen_passes_the_one_test_inside_its_part_of_a_transponder(angosat, access):
    changes = {"traffic.access": access, "traffic.placements.vsat-return.start_mhz": 50, "connections.internet-c": None}
    found = adopted(linkcore.plan(edited(angosat, FIXED_CODING | changes), SITES))
    assert found.plan.fits and found.failing.empty and found.totals.sites
