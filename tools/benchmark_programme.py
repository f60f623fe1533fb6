"""The programme's speed, its distance from the solver's bound, and what a simple rule would connect instead."""

import subprocess
import sys
import time
from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

import linkcore
from linkcore.geo.territory import province_at
from linkcore.network.room.carriers import totals
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.site_lists import read_list
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.kinds import with_needs
from linkcore.studies.programme.planner import Planner, choice_basis
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.survey import Survey, vsat_connections
from linkcore.studies.programme.ways import USE_COLUMNS, ways_of
from tools.measuring import CLINICS, fresh_points, peak_mb, rng, row, seconds

_SYNTHETIC_SITES = 20_000
_BUDGETS_USD = {"clinics": (5e6, 2e6, 10e6, 15e6, 40e6), "synthetic": (20e6,)}
_NO_RULES = {"most_kits": None, "reserve_db": None, "capacity_cost": "added", "full_costs": False}
# Beside the bundled four kits and reserve: the share of the hospitals, the capital, and a year's running cost.
_RULES = {"clinics": (25.0, 5e6, 2e6), "synthetic": (1.0, 5e6, 2e6)}


def _synthetic(scenario: Scenario, count: int = _SYNTHETIC_SITES) -> bytes:
    lat_deg, lon_deg = fresh_points(3 * count)
    sites = pd.DataFrame({"lat": lat_deg, "lon": lon_deg})[province_at(scenario.territory, lat_deg, lon_deg) != ""]
    kinds = rng.choice(["Posto", "Centro", "Hospital"], count, p=[0.7, 0.2, 0.1])
    return sites[:count].assign(type=kinds).to_csv(index_label="name").encode()


def _cheapest_first(planner: Planner, budget_usd: float) -> int:
    """How many sites the scenario's own VSATs connect, taken cheapest first while there is money and room."""
    scenario, plan, prices = planner.scenario, capacity_plan(planner.survey.network), PriceList(planner.scenario)
    ways = ways_of(scenario, planner.survey, planner.needs, prune=False)
    options = ways.options[ways.options["site"].isin(planner.ways.options["site"])]
    standard = [(own.id, scenario.terminals[own.terminal]) for own in vsat_connections(scenario)]
    sizes = [(key, own.dish_m, own.power_w) for key, own in standard]
    options = options[pd.MultiIndex.from_frame(options[["connection", "dish_m", "amplifier_w"]]).isin(sizes)]
    uses: dict[int, list[tuple]] = {}
    for option, *use in ways.uses[ways.uses["option"].isin(options.index)][["option", *USE_COLUMNS]].to_numpy():
        uses.setdefault(option, []).append(tuple(use))

    def shared_usd(needs: dict) -> float:
        total_usd = 0.0
        for (key, _spot), need in needs.items():
            service = scenario.services[key]
            count, *shares = totals(need.carriers)
            leased_mhz = max(shares) * scenario.transponders[service.transponder].bandwidth_mhz
            hub_carriers = count * (service.direction == "forward")
            total_usd += prices.money({"hub-carrier": hub_carriers, "capacity": leased_mhz})["cost_usd"]
        return total_usd

    needs, chosen = {(need.service_id, need.spot): need for need in plan.needs}, set()
    widths = (ways.uses["load"] + ways.uses["own_width"]).groupby(ways.uses["option"]).sum()
    for option in options.assign(width=widths).sort_values(["cost_usd", "width"], kind="stable").itertuples():
        if option.site in chosen:
            continue
        before = {
            (key, spot): needs.get((key, spot)) or plan.need_of(key, spot) for key, spot, *_use in uses[option.Index]
        }
        after = {
            (key, spot): before[key, spot].plus(load, power, 0, width)
            for key, spot, load, width, power in uses[option.Index]
        }
        cost_usd = option.cost_usd + shared_usd(after) - shared_usd(before)
        if cost_usd <= budget_usd and plan.supply.holds([(own, own.carriers) for own in (needs | after).values()]):
            needs, budget_usd = needs | after, budget_usd - cost_usd
            chosen.add(option.site)
    return len(chosen)


def _with(scenario: Scenario, settings: Mapping[str, object]) -> Scenario:
    return edited(scenario, {f"programme.{key}": value for key, value in settings.items()})


def _measure_rules(which: str, name: str) -> None:
    """In a new process: two purses, a required group, four kits and a reserve, and then a change to each."""
    share_pct, capital_usd, yearly_usd = _RULES[which]
    hospitals = {"column": "profile", "value": "hospital", "share_pct": share_pct}
    rules = {"required.hospitals": hospitals, "capital_limit_usd": capital_usd, "yearly_limit_usd": yearly_usd}
    scenario = _with(linkcore.load_scenario(name), rules)
    data = CLINICS.read_bytes() if which == "clinics" else _synthetic(scenario)
    start, start_cpu = time.perf_counter(), time.process_time()
    planner = Planner(scenario, from_list(scenario, read_list(scenario, data, "sites.csv")))
    gaps_pct = [planner.propose(None).choice.gap_pct]
    cold = f"{time.perf_counter() - start:.1f} s ({time.process_time() - start_cpu:.1f} s of CPU), {peak_mb():.0f} MB"
    about = f"{len(planner.needs):,} {'clinics' if which == 'clinics' else 'synthetic sites'}, `{name}`"
    row(f"With every rule, {about}, from a cold start", cold, "10 s" if which == "clinics" else "60 s, 2 GB")
    changes: list[Mapping[str, object]] = [
        {"capital_limit_usd": 0.8 * capital_usd},
        {"yearly_limit_usd": 0.8 * yearly_usd},
        {"required.hospitals.share_pct": 0.8 * share_pct},
        {"most_kits": 3},
        {"reserve_db": 0.5},
    ]
    taken_s, cpu_s = [], []
    for changed in (_with(scenario, change) for change in changes if which == "clinics"):
        start, start_cpu = time.perf_counter(), time.process_time()
        if choice_basis(changed) == choice_basis(scenario):  # as the page does
            other = planner.on(changed, planner.candidates)
        else:
            other = Planner(changed, planner.candidates, planner.survey)
        gaps_pct.append(other.propose(None).choice.gap_pct)
        taken_s.append(time.perf_counter() - start)
        cpu_s.append(time.process_time() - start_cpu)
    if taken_s:
        slowest = f"slowest of {len(taken_s)}, {max(taken_s):.1f} s ({max(cpu_s):.1f} s of CPU)"
        row("After a change of a purse or a rule", f"{np.median(taken_s):.1f} s; {slowest}", "5 s")
    row("Greatest gap to the solver's bound", f"{max(gaps_pct):.2f} %", "1 %")


def _measure(which: str, name: str) -> None:
    """In a new process, so that no map is loaded and nothing is cached. With no rules, and a budget alone."""
    scenario, (first_usd, *others_usd) = _with(linkcore.load_scenario(name), _NO_RULES), _BUDGETS_USD[which]
    data = CLINICS.read_bytes() if which == "clinics" else _synthetic(scenario)
    start, start_cpu = time.perf_counter(), time.process_time()
    planner = Planner(scenario, from_list(scenario, read_list(scenario, data, "sites.csv")))
    proposals = {first_usd: planner.propose(first_usd)}
    cold = f"{time.perf_counter() - start:.1f} s ({time.process_time() - start_cpu:.1f} s of CPU), {peak_mb():.0f} MB"
    about = f"{len(planner.needs):,} {'clinics' if which == 'clinics' else 'synthetic sites'}, `{name}`"
    row(f"Programme for {about}, from a cold start", cold, "10 s" if which == "clinics" else "60 s, 2 GB")
    taken_s = []
    for budget_usd in others_usd:
        start = time.perf_counter()
        proposals[budget_usd] = planner.propose(budget_usd)
        taken_s.append(time.perf_counter() - start)
    if taken_s:
        row("After a change of budget", f"{np.median(taken_s):.1f} s; slowest of 4, {max(taken_s):.1f} s", "3 s")
    row("Greatest gap to the solver's bound", f"{max(own.choice.gap_pct for own in proposals.values()):.2f} %", "0.5 %")
    row("Greatest gap in cost", f"{max(own.choice.cost_gap_pct for own in proposals.values()):.2f} %")
    counts = [
        f"US${usd / 1e6:g} million: {own.programme.totals.sites:,} against {_cheapest_first(planner, usd):,}"
        for usd, own in sorted(proposals.items())
    ]
    row("Sites connected, against cheapest first with the standard terminal", "; ".join(counts))


def _options_s(scenario: Scenario, count: int) -> float:
    """Every way of connecting each of some new sites, found and costed."""
    lists = [from_list(scenario, read_list(scenario, _synthetic(scenario, count), "sites.csv")) for _run in range(3)]

    def options() -> object:
        sites = lists.pop().sites
        return ways_of(scenario, Survey(scenario, sites), with_needs(scenario.programme, sites).reset_index(names="id"))

    return seconds(options, len(lists))


def programme() -> None:
    few_s, many_s = (_options_s(linkcore.load_scenario(), _SYNTHETIC_SITES // share) for share in (10, 1))
    row("The programme's options, 20,000 sites against 2,000", f"{many_s / few_s:.1f} times the time", "12 times")
    for which in _BUDGETS_USD:
        if which == "clinics" and not CLINICS.exists():
            row("Programme for the sample clinics", "skipped: ../shared/samples is absent")
            continue
        for name, rules in product(("angosat", "angosat-2"), ("plain", "rules")):
            subprocess.run([sys.executable, "-m", "tools.benchmark_programme", rules, which, name], check=True)


if __name__ == "__main__":
    (_measure_rules if sys.argv[1] == "rules" else _measure)(*sys.argv[2:])
