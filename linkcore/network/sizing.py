"""What it would take to meet a target: the least dish, power or G/T, and the fastest MODCOD."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from linkcore.arrays import Array, Values
from linkcore.link.antenna import most_useful_dish_m
from linkcore.link.modems import modes_of
from linkcore.network.links import Link
from linkcore.roots import crossing
from linkcore.scenario.ground import DISH_RANGE_M, POWER_RANGE_W

Size = Literal["dish", "power"]
SIZE_FIELDS: dict[Size, str] = {"dish": "dish_m", "power": "power_w"}

_SPARE_DB = 0.002  # the solver aims this far above the target, so that it never ends under it


@dataclass(frozen=True)
class Solution:
    """A value a terminal. Where no value will do, `exact` is NaN and `margin_db` is the best that can be had.

    `limit` is empty, or else: `no_service`; `pointing` (a larger dish loses more than it gains); `largest` (the end of
    the range); `other_leg`; `transponder` (the carrier already has all the power that it may); `modem`.
    """

    exact: Array
    margin_db: Array
    limit: Array


def _changed(link: Link, at_terminals: bool, **columns: Values) -> Link:
    arrays = {name: np.atleast_1d(np.asarray(column, dtype=float)) for name, column in columns.items()}
    terminals = replace(link.terminals, **arrays) if at_terminals else link.terminals
    return Link(
        link.scenario, link.service_id, terminals, link.fixed if at_terminals else replace(link.fixed, **arrays)
    )


def _sized_at_terminals(link: Link, size: Size) -> bool:
    """The dish is always the terminal's; the amplifier is the sender's."""
    return size == "dish" or link.service.direction == "return"


def with_size(link: Link, size: Size, value: Values) -> Link:
    return _changed(link, _sized_at_terminals(link, size), **{SIZE_FIELDS[size]: value})


def present_size(link: Link, size: Size) -> Array:
    stations = link.terminals if _sized_at_terminals(link, size) else link.fixed
    return np.broadcast_to(getattr(stations, SIZE_FIELDS[size]), link.served.shape)


def _least(link: Link, at_terminals: bool, name: str, low: float, high: Values) -> tuple[Array, Link]:
    """The least value that meets the target, or else `high`, and the link with it."""

    def sized(ln_value: Array) -> Link:
        return _changed(link, at_terminals, **{name: np.exp(ln_value)})

    ln_high = np.broadcast_to(np.log(high), link.served.shape)
    ln_value = crossing(lambda ln_value: sized(ln_value).margin_db - _SPARE_DB, np.log(low), ln_high, 0.9 * _SPARE_DB)
    return np.exp(ln_value), sized(ln_value)


def _solution(value: Array, best: Link, limit: Array) -> Solution:
    met = best.margin_db >= 0
    return Solution(
        np.where(met, value, np.nan), best.margin_db, np.select([met, ~best.served], ["", "no_service"], limit)
    )


def _least_dish(link: Link, at_terminals: bool) -> tuple[Solution, Link]:
    leg = link.terminal_leg if at_terminals else link.fixed_leg
    smallest_m, largest_m = DISH_RANGE_M
    # The margin rises with the diameter up to this, and falls beyond it.
    useful_m = np.clip(most_useful_dish_m(leg.stations.pointing_error_deg, leg.f_ghz), smallest_m, largest_m)
    dish_m, best = _least(link, at_terminals, "dish_m", smallest_m, useful_m)
    if not (best.margin_db < 0).any():
        return _solution(dish_m, best, np.array("")), best
    ideal = _changed(link, at_terminals, dish_m=largest_m, pointing_error_deg=0)
    sending = leg is link.budget.uplink
    limit = np.select(
        [
            ideal.margin_db >= 0,
            ideal.limiting_leg != ("uplink" if sending else "downlink"),
            sending & _at_full_drive(ideal),
        ],
        ["pointing", "other_leg", "transponder"],
        "largest"
        if sending
        else np.where(ideal.budget.ceiling_db < _twice_threshold_db(ideal), "other_leg", "largest"),
    )
    return _solution(dish_m, best, limit), best


def _twice_threshold_db(link: Link) -> float:
    """Under this, the uplink and the interference use up more than half of the noise that the modem can bear."""
    return link.budget.carrier.required_esn0_db + 3


def _at_full_drive(link: Link) -> Array:
    budget = link.budget
    return budget.transponder_limited if budget.carrier.power_share is None else ~budget.power_limited


def least_dish(link: Link) -> Solution:
    """The terminal's diameter in metres, with its pointing error unchanged."""
    return _least_dish(link, at_terminals=True)[0]


def least_power(link: Link) -> Solution:
    """The rating in watts of the amplifier that sends the carrier, power control included."""
    power_w, best = _least(link, _sized_at_terminals(link, "power"), "power_w", *POWER_RANGE_W)
    limit = np.select([~_at_full_drive(best), best.limiting_leg == "downlink"], ["largest", "other_leg"], "transponder")
    return _solution(power_w, best, limit)


def required_gt(link: Link) -> Solution:
    """The receiving station's clear-sky G/T in dB/K: that of the least dish at that end, with its noise unchanged."""
    dish, best = _least_dish(link, at_terminals=link.service.direction == "forward")
    return replace(dish, exact=np.where(np.isnan(dish.exact), np.nan, clear_gt_dbk(best)))


def clear_gt_dbk(link: Link) -> Array:
    return link.where_served(link.budget.reception(link.budget.downlink.fades.clear_sky()).gt_dbk)


def fastest_modcod(link: Link) -> tuple[Solution, Array]:
    """The highest bit rate in Mbit/s among the modem's modes, at the same symbol rate, and each mode's name."""
    service = link.service
    modes = modes_of(service.mode.modem)
    needs_db = np.array([mode.required_esn0_db(service.allowance_db) for mode in modes])
    margins_db = (link.margin_db + link.budget.carrier.required_esn0_db)[:, None] - needs_db
    closes = margins_db >= 0
    met = closes.any(axis=1)
    # The modes are in order of rate, but not of threshold.
    index = np.where(met, len(modes) - 1 - closes[:, ::-1].argmax(axis=1), needs_db.argmin())
    rates_mbps = np.array([mode.info_bits_per_symbol for mode in modes]) * service.symbol_rate_mbd
    limit = np.select([met, ~link.served], ["", "no_service"], "modem")
    found = Solution(np.where(met, rates_mbps[index], np.nan), margins_db[np.arange(len(index)), index], limit)
    return found, np.where(met, np.array([mode.name for mode in modes])[index], "")


def size_table(
    links: Sequence[Link], size: Size, *, keep_enough: bool = False, counts: Array | bool = True
) -> pd.DataFrame:
    """One size that serves several links at the same terminals, such as both directions: a row a terminal.

    `counts` tells, a row a link, at which terminals it is needed. `standard` is the next size in the catalogue,
    checked against the budget. With `keep_enough`, equipment that already meets every target stays as it is.
    The limit `catalogue` means that only a non-standard size would do.
    """

    def worst_db(sized: Iterable[Link]) -> Array:
        return np.where(counts, [link.margin_db for link in sized], np.inf).min(axis=0)

    solutions = [least_dish(link) if size == "dish" else least_power(link) for link in links]
    exacts = np.where(counts, [solution.exact for solution in solutions], 0)
    hardest = np.nan_to_num(exacts, nan=np.inf).argmax(axis=0), np.arange(exacts.shape[1])
    exact, limit = exacts[hardest], np.array([solution.limit for solution in solutions])[hardest]

    catalogue, present = links[0].scenario.catalogue, present_size(links[0], size)
    sizes = np.sort(catalogue.dishes_m if size == "dish" else catalogue.amplifiers_w)
    standard = np.append(sizes, np.nan)[np.searchsorted(sizes, np.nan_to_num(exact, nan=np.inf))]
    if keep_enough:
        standard = np.where(worst_db(links) >= 0, present, standard)
    standard_margin_db = worst_db(with_size(link, size, np.nan_to_num(standard, nan=1.0)) for link in links)
    works = (standard_margin_db >= 0) & ~np.isnan(standard)
    return pd.DataFrame(
        {
            "present": present,
            "exact": exact,
            "margin_db": np.array([solution.margin_db for solution in solutions])[hardest],
            "standard": np.where(works, standard, np.nan),
            "standard_margin_db": np.where(works, standard_margin_db, np.nan),
            "set_by": np.array([link.service_id for link in links])[hardest[0]],
            "limit": np.where((limit == "") & ~works, "catalogue", limit),
        }
    )
