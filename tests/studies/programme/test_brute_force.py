"""The optimiser against every possible choice of four sites, with each rule alone and with all of them.

The brute force shares nothing with the optimiser. Each terminal's figures come from a scenario that has it as a site,
room comes from booking the carriers, and the prices are typed here.
"""

import itertools
import math
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.network.room.carriers import Carriers, totals
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.planner import Planner
from tests.studies.programme.test_choosing import ANNUITY, listed, scattered

DISHES_USD, AMPLIFIERS_USD, POWERS_W = {1.5: 900, 2.4: 3500}, {4.0: 400, 8.0: 1200}, (2.0, 4.0, 8.0)
SERVICES = FORWARD, RETURN = "vsat-forward", "vsat-return"
GROWTH = 1.2**2
SETTINGS = {
    "programme.hops": False,
    "programme.most_kits": None,
    "programme.reserve_db": None,
    "programme.goal": "people",
    "catalogue.dishes_m": list(DISHES_USD),
    "catalogue.amplifiers_w": list(AMPLIFIERS_USD),
    "connections.internet-c": None,
}
# With no contention, a few sites fill a transponder. The rates are those down, and up at each kind of site.
NETWORKS = {
    "bandwidth": ((30, 70), (0.4, 1.0, 4.0), {}),
    "power": ((4, 12), (2.0, 4.0, 5.0), {"transponders.RET.gain_step_db": 0.0, "traffic.vsat.contention": 3.0}),
}


class Terminal(NamedTuple):
    dish_m: float
    amplifier_w: float
    margin_db: float
    sends: dict  # by the growth: whether its amplifier can send the peak
    takes: dict  # by the growth and the service: its load, the width of its own carrier, and its power share
    transit_mbps: float


class Plan(NamedTuple):
    chosen: tuple
    kits: int
    margin_db: float
    fits: dict  # by the growth
    fits_but_for_power: bool
    totals_usd: dict  # by the rule for capacity: capital, a year, and the whole


def with_traffic(scenario, times):
    rates = {
        f"traffic.{role}.{rate}": times * getattr(getattr(scenario.traffic, role), rate)
        for role in ("vsat", "minihub")
        for rate in ("down_mbps", "up_mbps")
    }
    assert not any(site.demand and site.demand.down_mbps for site in scenario.sites.values())
    return edited(scenario, rates)


def terminals_at(scenario, site):
    """Each size stands at the site in one scenario. What one terminal asks does not depend on the others."""
    terminal_id, sizes = scenario.services[RETURN].terminal, list(itertools.product(DISHES_USD, POWERS_W))
    ids, asks = [f"new-{at}" for at in range(len(sizes))], {}
    for times in (GROWTH, 1):
        demand = {"down_mbps": times * site.down_mbps, "up_mbps": times * site.up_mbps, "contention": 1.0}
        new = {"name": "New", "lat_deg": site.lat_deg, "lon_deg": site.lon_deg, "status": "candidate"}
        new |= {"connections": ["internet"], "demand": demand | {"circuits": 0.0}}
        equipment = [{"equipment": {terminal_id: {"dish_m": dish_m, "power_w": power_w}}} for dish_m, power_w in sizes]
        trial = edited(scenario, {f"sites.{key}": new | kit for key, kit in zip(ids, equipment, strict=True)})
        asks[times] = {key: capacity_plan(trial).asks[key] for key in SERVICES}
    margins_db = assess_sites(trial, "internet", ids).margin_db
    for at, ((dish_m, power_w), margin_db) in enumerate(zip(sizes, margins_db, strict=True), -len(sizes)):
        takes = {
            (times, key): (ask.load[at], ask.own_width[at], ask.power_share[at])
            for times in asks
            for key, ask in asks[times].items()
        }
        for amplifier_w in AMPLIFIERS_USD:
            sends = {
                times: max(ask[RETURN].peak[at] * ask[RETURN].power_w[at], power_w) <= amplifier_w + 1e-6
                and ask[FORWARD].peak[at] <= 1
                for times, ask in asks.items()
            }
            if margin_db >= 0 and sends[1]:
                yield Terminal(dish_m, amplifier_w, margin_db, sends, takes, max(site.down_mbps, site.up_mbps))


@cache
def need_with(network, key, takes):
    return network.need_of(key, "").with_sites(*np.array(takes).reshape(-1, 3).T)


@cache
def has_room(network, key, takes, power=1):
    """On the transponders of one service, beside whatever else uses them."""
    others = [need for need in network.needs if need.service_id in set(network.supply.rivals(key)) - {key}]
    return network.supply.holds(
        [
            (need, [Carriers(own.count, own.bandwidth_share, power * own.power_share) for own in need.carriers])
            for need in (*others, need_with(network, key, takes))
        ]
    )


def takes_of(terminals, times, key):
    return tuple(own.takes[times, key] for own in terminals)


@cache
def shared(network, key, takes):
    """The hub carriers that a service adds, and the MHz that it pays for under each rule."""
    scenario, need = network.scenario, need_with(network, key, takes)
    width_mhz, step = scenario.transponders[scenario.services[key].transponder].bandwidth_mhz, need.bandwidth_share
    (had, *before), (has, *after) = totals(network.need_of(key, "").carriers), totals(need.carriers)
    unused = max((after[0] - before[0]) / step - sum(load + width for load, width, _power in takes), 0)
    taken = sum((load + width) * max(step, power) for load, width, power in takes)
    used = taken + unused * max([step, *(power for _load, _width, power in takes if key == FORWARD)])
    added = max(max(after) - max(before), 0)
    return round(has - had) * (key == FORWARD), {"use": width_mhz * used, "added": width_mhz * added}


def totals_usd(network, terminals):
    """Each kit has one spare. Upkeep is a tenth of the capital. All but the dishes is bought again after 5 years."""
    kits = Counter((own.dish_m, own.amplifier_w) for own in terminals)
    carriers, mhz = zip(*(shared(network, key, takes_of(terminals, 1, key)) for key in SERVICES), strict=True)
    capital_usd = sum((count + 1) * (2200 + DISHES_USD[dish] + AMPLIFIERS_USD[w]) for (dish, w), count in kits.items())
    capital_usd += 60_000 * sum(carriers)
    fixed_usd = 0.1 * capital_usd + 126 * sum(own.transit_mbps for own in terminals)
    yearly_usd = {rule: fixed_usd + 6000 * (mhz[0][rule] + mhz[1][rule]) for rule in ("use", "added")}
    again_usd = capital_usd - sum((count + 1) * DISHES_USD[dish] for (dish, _w), count in kits.items())
    return {
        rule: (capital_usd, usd + again_usd / 5, capital_usd + ANNUITY * usd + again_usd / 1.1**5)
        for rule, usd in yearly_usd.items()
    }


def plan_of(networks, choice):
    terminals = [own for own in choice if own]

    def fits(times, power=1):
        return all(own.sends[times] for own in terminals) and all(
            has_room(networks[times], key, takes_of(terminals, times, key), power) for key in SERVICES
        )

    return Plan(
        tuple(own is not None for own in choice),
        len({(own.dish_m, own.amplifier_w) for own in terminals}),
        min((own.margin_db for own in terminals), default=math.inf),
        {times: fits(times) for times in networks},
        fits(1, power=0),
        totals_usd(networks[1], terminals),
    )


@cache
def case(network_name, seed):
    """The scenario, its list, a survey of it, and every choice in which each terminal works."""
    (least, most), up_mbps, changes = NETWORKS[network_name]
    scenario = linkcore.load_scenario("angosat")
    changes = {path.replace("RET", scenario.services[RETURN].transponder): to for path, to in changes.items()}
    profiles = zip(("post", "centre", "hospital"), up_mbps, strict=True)
    changes |= {f"programme.profiles.{key}": {"contention": 1.0, "up_mbps": mbps} for key, mbps in profiles}
    scenario = edited(scenario, SETTINGS | changes)
    table = scattered(scenario, 4, seed).assign(type=["Posto", "Centro", "Hospital", "Hospital"])
    table["demand_mbps"] = np.random.default_rng(seed).integers(least, most, 4)
    planner = Planner(scenario, listed(scenario, table))
    networks = {times: capacity_plan(with_traffic(scenario, times)) for times in (1, GROWTH)}
    choices = itertools.product(*([None, *terminals_at(scenario, site)] for site in planner.needs.itertuples()))
    return scenario, table, planner.survey, [plan_of(networks, choice) for choice in choices]


def keeps(plan, rules):
    capital_usd, yearly_usd, cost_usd = plan.totals_usd[rules.get("capacity_cost", "use")]
    hospitals = math.ceil(2 * rules.get("required.hospitals", {}).get("share_pct", 0) / 100)
    return (
        plan.fits[1]
        and plan.fits[GROWTH if "growth_pct" in rules else 1]
        and cost_usd <= rules.get("budget_usd", math.inf)
        and capital_usd <= rules.get("capital_limit_usd", math.inf)
        and yearly_usd <= rules.get("yearly_limit_usd", math.inf)
        and plan.kits <= rules.get("most_kits", math.inf)
        and plan.margin_db >= rules.get("reserve_db", 0)
        and sum(plan.chosen[2:]) >= hospitals
    )


def best_of(plans, people, rules):
    """The most people, and the least that they cost. None if no plan keeps the rules."""
    rule = rules.get("capacity_cost", "use")
    kept = [(int(people @ plan.chosen), -plan.totals_usd[rule][2], plan) for plan in plans if keeps(plan, rules)]
    return max(kept, key=lambda scored: scored[:2], default=None)


def rules_for(plans, people):
    """Each rule, with the limits set just under what the best plan without them has."""
    free = best_of(plans, people, {})[2]
    capital_usd, yearly_usd, cost_usd = free.totals_usd["use"]
    hospitals = {"column": "profile", "value": "hospital", "share_pct": 100.0}
    each = {
        "budget": {"budget_usd": round(0.9 * cost_usd)},
        "capital": {"capital_limit_usd": round(0.9 * capital_usd)},
        "yearly": {"yearly_limit_usd": round(0.9 * yearly_usd)},
        "required": {"required.hospitals": hospitals},
        "kits": {"most_kits": 1},
        "reserve": {"reserve_db": round(free.margin_db + 0.3, 2)},
        "growth": {"growth_pct": 20.0, "design_year": 2},
    }
    together = {key: value for rules in each.values() for key, value in rules.items()}
    together["required.hospitals"] = hospitals | {"share_pct": 50.0}
    added = {"capacity_cost": "added"}
    return {"none": {}, **each, "all": together, "added": added, "all, added": together | added}


CASES = [("bandwidth", 1), ("bandwidth", 4), ("power", 2), ("power", 5)]


@pytest.mark.parametrize(("network_name", "seed"), CASES)
def test_the_optimiser_equals_brute_force(agree, network_name, seed):
    scenario, table, survey, plans = case(network_name, seed)
    people = table["population"].to_numpy()
    for name, rules in rules_for(plans, people).items():
        ruled = edited(scenario, {f"programme.{key}": value for key, value in rules.items()})
        planner, best = Planner(ruled, listed(ruled, table), survey), best_of(plans, people, rules)
        if best is None:
            with pytest.raises(Conflict) as caught:
                planner.propose(ruled.programme.budget_usd)
            others = {key: value for key, value in rules.items() if key != "required.hospitals"}
            most = max(sum(plan.chosen[2:]) for plan in plans if keeps(plan, others))
            assert caught.value.shortfalls[0].connected == most, name
            continue
        found = planner.propose(ruled.programme.budget_usd).programme.totals
        assert (name, found.people, found.cost_usd) == (name, best[0], pytest.approx(-best[1], abs=0.01))
        agree("The optimiser against brute force: what it connects", found.people, best[0], 0, "people")
        agree("The optimiser against brute force: cost", found.cost_usd, -best[1], 0.01, "US$")


def test_each_limit_binds_in_some_case():
    binding = set()
    for _scenario, table, _survey, plans in itertools.starmap(case, CASES):
        people = table["population"].to_numpy()
        free = best_of(plans, people, {})[:2]
        for name, rules in rules_for(plans, people).items():
            best = best_of(plans, people, rules)
            binding |= {name} if best and best[:2] != free else set()
        but_for_power = max(people @ plan.chosen for plan in plans if plan.fits_but_for_power)
        binding |= {"power"} if but_for_power > free[0] else set()
        binding |= {"bandwidth"} if max(people @ plan.chosen for plan in plans) > but_for_power else set()
    rules = {"budget", "capital", "yearly", "required", "kits", "reserve", "growth", "all", "added", "all, added"}
    assert binding == {"power", "bandwidth", *rules}


def test_power_that_is_booked_leaves_less_room(angosat):
    # Beside carriers that draw 70 % of the power, three of 10 % fit, though the bandwidth would hold many more.
    supply, transponder = capacity_plan(angosat).supply, angosat.services[RETURN].transponder
    assert supply.room_for(Carriers(50, 0.01, 0.1), transponder, [Carriers(2, 0.01, 0.35)]) == 3
