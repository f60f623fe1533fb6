"""Every way in which each candidate could be connected: what it costs on its own, and the room that it takes."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle, groupby
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.room.needs import Shares, data_shares
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.blocks import Block, Columns, columns_of, rows_of, stacked
from linkcore.studies.programme.equipment import BLANK, PRICED_NEEDS, quantities, spare_kits
from linkcore.studies.programme.ground_ways import ground_options
from linkcore.studies.programme.growth import grown_needs, grown_plan, growth_factor
from linkcore.studies.programme.prices import MONEY, PriceList
from linkcore.studies.programme.survey import Progress, Survey, Trial

# What one way takes of one service in one spot, in the service's standard carriers.
USE_COLUMNS = ["service", "spot", "load", "own_width", "power_share"]
EXACT_SITES = 25  # up to here, every way is kept and the search runs to the end
# The columns that tell the same of the design year, if traffic grows.
GROWN = {name: f"grown_{name}" for name in ("load", "own_width", "peak")}


@dataclass(frozen=True)
class Ways:
    """`options` has a row for each way of each site: its `site` (a position), equipment, `MONEY` and `spare_kit`.

    `uses` has a row for each `option` and service that it loads, and under TDMA its `peak` and the `widest` carrier.
    """

    options: pd.DataFrame
    uses: pd.DataFrame


def _shares(scenario: Scenario, trial: Trial, key: str, needs: pd.DataFrame) -> Shares:
    service, alike = scenario.services[key], (scenario.services[other] for other in trial.services)
    part = service.bit_rate_mbps / sum(own.bit_rate_mbps for own in alike if own.direction == service.direction)
    peak_mbps = part * needs["down_mbps" if service.direction == "forward" else "up_mbps"].to_numpy()
    rate_mbps = np.maximum(trial.services[key].rate_mbps, 1e-12)
    return data_shares(scenario, key, peak_mbps, peak_mbps / needs["contention"].to_numpy(), rate_mbps)


def _present_width(plan: CapacityPlan, key: str) -> float:
    return max((max(need.load, need.peak) for need in plan.needs if need.service_id == key), default=0.0)


def _widest(plan: CapacityPlan, trials: Sequence[Trial], needs: pd.DataFrame, most_w: float) -> dict[str, float]:
    """Under plain TDMA every VSAT sends the whole carrier, so its width, in standard carriers, is settled first.

    It is what all the candidates could need, but no more than the largest amplifier can send from nine sites in ten.
    """
    widest, works = {}, np.array([trial.on_target & trial.within_limits for trial in trials])
    for key in (key for key in trials[0].services if plan.asks[key].blank.access == "TDMA" and works.any()):
        shares = [_shares(plan.scenario, trial, key, needs) for trial in trials]
        loads, peaks = (np.where(works, [getattr(own, name) for own in shares], 0) for name in ("load", "peak"))
        least_w = np.where(works, [trial.services[key].sent_w for trial in trials], np.inf).min(axis=0)
        now = _present_width(plan, key)
        wanted = max(now + math.fsum(loads.max(axis=0)), peaks.max())
        widest[key] = max(now, min(wanted, most_w / np.quantile(least_w[works.any(axis=0)], 0.9)))
    return widest


def amplifier_needed_w(
    plan: CapacityPlan,
    trial: Trial,
    needs: pd.DataFrame,
    amplifiers_w: Sequence[float],
    widest: Mapping[str, float] | None = None,
) -> Array:
    """The smallest amplifier on offer with which a trial carries each site's peak rates, or NaN if none does.

    Without `widest`, each site is judged alone: a TDMA carrier is as wide as it is today, or as that site needs.
    """
    needed_w = np.full(len(needs), trial.power_w)
    for key, carried in trial.services.items():
        peak = _shares(plan.scenario, trial, key, needs).peak
        if widest and key in widest:
            needed_w = np.where(peak > widest[key], np.inf, np.maximum(needed_w, widest[key] * carried.sent_w))
        elif plan.asks[key].blank.access == "TDMA":
            needed_w = np.maximum(needed_w, _present_width(plan, key) * carried.sent_w)
        if plan.scenario.services[key].direction == "return":  # a wider peak takes that much more power
            needed_w = np.maximum(needed_w, peak * carried.sent_w)
        else:  # a shared carrier is the most that any one site can receive
            needed_w = np.where(peak > 1, np.inf, needed_w)
    amplifier_w = np.append(amplifiers_w, np.nan)[np.searchsorted(amplifiers_w, needed_w * (1 - 1e-9))]
    return np.where(trial.on_target & trial.within_limits, amplifier_w, np.nan)


def _vsat_uses(
    scenario: Scenario, trial: Trial, needs: pd.DataFrame, grown: pd.DataFrame | None, widest: Mapping[str, float]
) -> list[Columns]:
    """For each service, a row a site."""
    uses = list[Columns]()
    for key, carried in trial.services.items():
        shares = _shares(scenario, trial, key, needs)
        columns: dict[str, Any] = dict(
            zip(USE_COLUMNS, (key, carried.spot, shares.load, shares.own_width, carried.power_share), strict=True)
        )
        columns |= {"widest": widest[key], "peak": shares.peak} if key in widest else {}
        if grown is not None:
            later = _shares(scenario, trial, key, grown)
            columns |= {GROWN[name]: getattr(later, name) if name in columns else np.nan for name in GROWN}
        uses.append(columns)
    return uses


def _dominated(blocks: Sequence[Block]) -> Array:
    """For one connection, trials down and sites across: whether another is no dearer and takes no more of anything."""
    measures = []
    for block in blocks:
        widths = [use["load"] + use["own_width"] for use in block.uses]
        widths += [use[GROWN["load"]] + use[GROWN["own_width"]] for use in block.uses if GROWN["load"] in use]
        powers = [width * use["power_share"] for width, use in zip(widths, cycle(block.uses), strict=False)]
        money = [block.options[name] for name in MONEY]
        measures.append(np.where(np.isnan(block.options["cost_usd"]), np.inf, [*money, *widths, *powers]))
    beaten = np.zeros((len(blocks), len(blocks[0].sites)), dtype=bool)
    for index, own in enumerate(measures):
        for other_index, other in enumerate(measures):
            if other_index != index:  # of two that are equal in everything, the first stays
                beaten[index] |= (other <= own).all(axis=0) & ((other < own).any(axis=0) | (other_index < index))
    return beaten


def _vsat_blocks(
    plan: CapacityPlan, trials: Sequence[Trial], needs: pd.DataFrame, prices: PriceList, *, prune: bool
) -> list[Block]:
    """For the trials of one connection. `plan` is that of the design year, whose peaks the amplifiers must send.

    A site takes the smallest amplifier that will do. Under a limit on kits it may take any larger one too, and only
    the ways of one kit can outdo each other: a kit that is worse here may be the one that other sites need.
    On a short list the same holds without that limit, since sites with one kit share a spare.
    """
    programme, amplifiers_w = prices.scenario.programme, prices.offered("amplifier")
    grown, priced_needs = grown_needs(programme, needs), columns_of(needs[list(PRICED_NEEDS)])
    widest, rivals = _widest(plan, trials, grown, amplifiers_w[-1]), defaultdict(list)
    for trial in trials:
        needed_w = amplifier_needed_w(plan, trial, grown, amplifiers_w, widest)
        if np.isnan(needed_w).all():
            continue
        uses = _vsat_uses(plan.scenario, trial, needs, grown if growth_factor(programme) > 1 else None, widest)
        bought: dict[object, Array] = {None: needed_w}
        if programme.most_kits or (prices.spare_share and len(needs) <= EXACT_SITES):
            enough_w = [size_w for size_w in amplifiers_w if size_w >= np.nanmin(needed_w)]
            bought = {(trial.dish_m, size_w): np.where(needed_w <= size_w, size_w, np.nan) for size_w in enough_w}
        sizes = {"way": "vsat", "connection": trial.connection_id, "dish_m": trial.dish_m, "power_w": trial.power_w}
        for kit, amplifier_w in bought.items():
            block = Block(np.arange(len(needs)), {**sizes, "amplifier_w": amplifier_w}, uses)
            rivals[kit].append(_costed(block, priced_needs, prices))
    return [
        block.where(is_kept)
        for blocks in rivals.values()
        for block, beaten in zip(blocks, _dominated(blocks) & prune, strict=True)
        if (is_kept := ~np.isnan(block.options["cost_usd"]) & ~beaten).any()
    ]


def _hop_block(plan: CapacityPlan, survey: Survey, needs: pd.DataFrame) -> Block:
    """A hop to a minihub adds the site's traffic to the trunks that the minihub takes."""
    hops, uses = survey.hops, []
    at, sites = plan.roster.demand.index.get_indexer(hops["via"]), needs.iloc[hops.index]
    for key, service in plan.scenario.services.items():
        if service.topology == "star":
            busy_mbps = sites["down_mbps" if service.direction == "forward" else "up_mbps"] / sites["contention"]
            load = busy_mbps.to_numpy() * plan.loading.load_per_mbps(key)[at]
            columns = key, plan.asks[key].spot[at], load, 0.0, plan.asks[key].power_share[at]
            uses.append(dict(zip(USE_COLUMNS, columns, strict=True)))
    return Block(hops.index.to_numpy(int), {**columns_of(hops), "way": "hop"}, uses)


def ground_blocks(scenario: Scenario, survey: Survey, needs: pd.DataFrame) -> list[Block]:
    """The allowed ways that need no VSAT: a hop, fibre and a bought service."""
    plan, programme = capacity_plan(survey.network), scenario.programme
    by_hop = [_hop_block(plan, survey, needs)] if programme.hops else []
    return by_hop + [Block(table.index.to_numpy(int), columns_of(table)) for table in ground_options(programme, needs)]


def _costed(block: Block, priced_needs: Columns, prices: PriceList) -> Block:
    """With its `MONEY`, which is NaN at a site where no amplifier will do."""
    given = {**BLANK, **block.options, **rows_of(priced_needs, block.sites)}
    sites = {name: np.broadcast_to(column, len(block.sites)) for name, column in given.items()}
    possible = (sites["way"] != "vsat") | ~np.isnan(sites["amplifier_w"])
    amounts_usd = prices.money(quantities(rows_of(sites, possible), prices.scenario.programme))
    money = {name: np.full(len(possible), np.nan) for name in MONEY}
    for name, column in money.items():
        column[possible] = amounts_usd[name]
    return replace(block, options={**block.options, **money})


def _blocked(plan: CapacityPlan, uses: pd.DataFrame) -> pd.Series:
    """The uses that never have room: in what is already overbooked, or as an own carrier where none is allowed."""
    full = {(rival, spot) for key, spot in plan.overbooked for rival in plan.supply.rivals(key)}
    alone = [key for key, usable in plan.supply.usable.items() if not plan.supply.is_shared[usable[0]]]
    is_full = pd.MultiIndex.from_frame(uses[["service", "spot"]]).isin(list(full)) if full else False
    return is_full | (uses["service"].isin(alone) & (uses.get(GROWN["own_width"], uses["own_width"]) > 0))


def _tables(blocks: Sequence[Block], *, grows: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The options of all the blocks, and their uses."""
    counts = [len(block.sites) for block in blocks]
    options = [{**block.options, "site": block.sites} for block in blocks]
    numbers = np.split(np.arange(sum(counts)), np.cumsum(counts, dtype=int))
    uses = [{**use, "option": at} for block, at in zip(blocks, numbers, strict=False) for use in block.uses]
    measures = [*USE_COLUMNS[2:], "widest", "peak", *(GROWN.values() if grows else ())]
    blank_use = {"option": 0, "service": "", "spot": "", **dict.fromkeys(measures, np.nan)}
    return (
        stacked(options, counts, {"site": 0, **dict.fromkeys(MONEY, np.nan), **BLANK}),
        stacked(uses, [len(use["option"]) for use in uses], blank_use),
    )


def ways_of(
    scenario: Scenario, survey: Survey, needs: pd.DataFrame, progress: Progress = float, *, prune: bool = True
) -> Ways:
    """`needs` are the survey's candidates with their needs. `prune` drops the ways that no plan would choose."""
    prices, plan = PriceList(scenario), capacity_plan(survey.network)
    needs, amplifiers_w = needs.reset_index(drop=True), prices.offered("amplifier")
    programme = scenario.programme
    trials = survey.trials(prices.offered("dish"), amplifiers_w, progress)
    trials = [trial.with_reserve(programme.reserve_db or 0.0) for trial in trials]
    design_plan, factor, blocks = grown_plan(programme, plan), growth_factor(programme), list[Block]()
    for _key, of_connection in groupby(trials, lambda trial: trial.connection_id):
        blocks += _vsat_blocks(design_plan, list(of_connection), needs, prices, prune=prune)
    for block in ground_blocks(scenario, survey, needs):
        uses = [{**use, GROWN["load"]: factor * use["load"], GROWN["own_width"]: 0.0} for use in block.uses]
        blocks.append(_costed(replace(block, uses=uses), columns_of(needs[list(PRICED_NEEDS)]), prices))
    options, loads = _tables(blocks, grows=factor > 1)
    loads = loads[(loads["load"] > 0) | (loads["own_width"] > 0)]
    options = options.drop(loads["option"][_blocked(design_plan, loads)].unique())
    equipment = columns_of(options[["way", "dish_m", "amplifier_w", "masts_m"]])
    kits = spare_kits({**equipment, "profile": needs["profile"].to_numpy()[options["site"]]}, programme)
    options["spare_kit"] = pd.Series(kits, options.index, object)
    return Ways(options, loads[loads["option"].isin(options.index)])
