"""What it would take to meet a target: the least dish, power or G/T, and the fastest MODCOD."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from linkcore.arrays import Array, Values
from linkcore.link.antenna import most_useful_dish_m
from linkcore.link.availability import meets_target
from linkcore.link.modems import Modcod
from linkcore.network.connections import Assessment
from linkcore.network.links import Link
from linkcore.roots import crossing
from linkcore.scenario.ground import DISH_RANGE_M, POWER_RANGE_W

Size = Literal["dish", "power"]
# Whose equipment changes. Both ends of a mesh call grow together when every site is sized at once.
End = Literal["terminal", "far_end", "both"]
SIZE_FIELDS: dict[Size, str] = {"dish": "dish_m", "power": "power_w"}

_SPARE_DB = 0.002  # the solver aims this far above the target, so that it never ends under it
_HALF_DB = 3.0


@dataclass(frozen=True)
class Solution:
    """The size that just meets the target, at each terminal.

    Where no value will do, `exact` is NaN and `margin_db` is the best that can be had.

    `limit` is empty, or else: `no_service`; `pointing` (a larger dish loses more than it gains); `largest` (the end of
    the range); `other_leg`; `other_direction` (the one that this does not help); `transponder` (the carrier already
    has all the power that it may); `modem`. `set_by` is the service that needs the most.
    """

    exact: Array
    margin_db: Array
    limit: Array
    set_by: Array


def _changed(found: Assessment, end: End, **columns: Values) -> Assessment:
    arrays = {name: np.atleast_1d(np.asarray(column, dtype=float)) for name, column in columns.items()}
    return found.changed({} if end == "far_end" else arrays, {} if end == "terminal" else arrays)


def sized_end(found: Assessment, size: Size, *, whole_mesh: bool = False) -> End:
    """The end whose equipment is sized. It is the terminal, unless that only receives and an amplifier is sought."""
    if whole_mesh and found.subject.is_mesh:
        return "both"
    return "terminal" if size == "dish" or not all(link.forward for link in found.links) else "far_end"


def with_size(found: Assessment, size: Size, value: Values, end: End | None = None) -> Assessment:
    """The same assessment with another dish or amplifier at one end."""
    return _changed(found, end or sized_end(found, size), **{SIZE_FIELDS[size]: value})


def present_size(found: Assessment, size: Size) -> Array:
    """The dish or the amplifier that the sized end has now."""
    stations = found.links[0].fixed if sized_end(found, size) == "far_end" else found.terminals
    return np.broadcast_to(getattr(stations, SIZE_FIELDS[size]), found.served.shape)


def _least(found: Assessment, end: End, name: str, low: float, high: Values) -> tuple[Array, Assessment]:
    """The least value that meets the target, or else `high`, and the results with it."""

    def sized(ln_value: Array) -> Assessment:
        return _changed(found, end, **{name: np.exp(ln_value)})

    ln_high = np.broadcast_to(np.log(high), found.served.shape)
    ln_value = crossing(lambda ln_value: sized(ln_value).margin_db - _SPARE_DB, np.log(low), ln_high, 0.9 * _SPARE_DB)
    return np.exp(ln_value), sized(ln_value)


def _solution(value: Array, best: Assessment, limit: Array | str) -> Solution:
    limit = np.select([best.on_target, ~best.served], ["", "no_service"], limit)
    return Solution(np.where(best.on_target, value, np.nan), best.margin_db, limit, best.limiting_service)


def _sends(link: Link, end: End) -> bool:
    """Whether the end that is being sized sends this carrier."""
    return end == "both" or link.forward == (end == "far_end")


def _at_full_drive(link: Link) -> Array:
    budget = link.budget
    return budget.transponder_limited if budget.carrier.power_share is None else ~budget.power_limited


def _of_limiting_link(found: Assessment, by_link: list[Array]) -> Array:
    rows = np.array([np.broadcast_to(row, found.served.shape) for row in by_link])
    return rows[found.limiting_link, np.arange(len(found.served))]


def _dish_limit(ideal: Link, sending: bool) -> Array:
    """What stops a carrier even through the largest dish, perfectly aimed."""
    if sending:
        causes = [ideal.limiting_leg != "uplink", _at_full_drive(ideal)]
        return np.select(causes, ["other_leg", "transponder"], "largest")
    # With a ceiling this low, the uplink and the interference take over half of the noise that the modem can bear.
    crowded = ideal.budget.ceiling_db < ideal.budget.carrier.required_esn0_db + _HALF_DB
    return np.where((ideal.limiting_leg != "downlink") | crowded, "other_leg", "largest")


def _most_useful_m(found: Assessment, end: End) -> Array:
    """The diameter up to which the margin rises. Beyond it, the pointing error costs more than the area gains."""
    legs = [link.fixed_leg if end == "far_end" else link.terminal_leg for link in found.links]
    peaks_m = [np.clip(most_useful_dish_m(leg.stations.pointing_error_deg, leg.f_ghz), *DISH_RANGE_M) for leg in legs]
    least_m, most_m = np.min(peaks_m, axis=0), np.max(peaks_m, axis=0)
    if (least_m == most_m).all():
        return least_m
    # Each direction peaks at its own size. Where the first peak is not enough, the best may lie between them.
    first = _changed(found, end, dish_m=least_m)
    best_m, best_db = np.broadcast_to(least_m, found.served.shape), first.margin_db
    for dish_m in np.linspace(least_m, most_m, 4)[1:] if (found.served & ~first.on_target).any() else ():
        margin_db = _changed(found, end, dish_m=dish_m).margin_db
        better = ~first.on_target & (margin_db > best_db)
        best_m, best_db = np.where(better, dish_m, best_m), np.where(better, margin_db, best_db)
    return best_m


def _least_dish(found: Assessment, end: End) -> tuple[Solution, Assessment]:
    dish_m, best = _least(found, end, "dish_m", DISH_RANGE_M[0], _most_useful_m(found, end))
    if (best.on_target | ~best.served).all():
        return _solution(dish_m, best, ""), best
    ideal = _changed(found, end, dish_m=DISH_RANGE_M[1], pointing_error_deg=0)
    limit = _of_limiting_link(ideal, [_dish_limit(link, _sends(link, end)) for link in ideal.links])
    return _solution(dish_m, best, np.where(ideal.on_target, "pointing", limit)), best


def least_dish(found: Assessment, end: End = "terminal") -> Solution:
    """The smallest dish that meets the target, in metres, with the terminal's pointing error unchanged."""
    return _least_dish(found, end)[0]


def least_power(found: Assessment, end: End | None = None) -> Solution:
    """The smallest amplifier that meets the target: the sender's rating in watts, power control included."""
    end = end or sized_end(found, "power")
    power_w, best = _least(found, end, "power_w", *POWER_RANGE_W)
    limits = [
        np.select([~_at_full_drive(link), link.limiting_leg == "downlink"], ["largest", "other_leg"], "transponder")
        if _sends(link, end)
        else np.array("other_direction")
        for link in best.links
    ]
    return _solution(power_w, best, _of_limiting_link(best, limits))


def receiving_link(found: Assessment) -> Link:
    """The first carrier that the terminal receives, or else the one that it sends."""
    return next((link for link in found.links if link.forward), found.links[0])


def required_gt(found: Assessment) -> Solution:
    """The clear-sky G/T in dB/K of the smallest receiving dish that meets the target, with today's LNB and feed."""
    dish, best = _least_dish(found, "terminal" if receiving_link(found).forward else "far_end")
    return replace(dish, exact=np.where(np.isnan(dish.exact), np.nan, clear_gt_dbk(best)))


def clear_gt_dbk(found: Assessment) -> Array:
    """The G/T of the receiving dish in clear sky."""
    budget = receiving_link(found).budget
    return found.where_served(budget.reception(budget.downlink.fades.clear_sky()).gt_dbk)


def _fastest_of_service(link: Link) -> tuple[list[Modcod], Array, Array]:
    """The modem's modes, and at each terminal the index of the fastest that closes and its margin."""
    modes = link.service.modes
    needs_db = np.array([mode.required_esn0_db(link.service.allowance_db) for mode in modes])
    margins_db = (link.margin_db + link.budget.carrier.required_esn0_db)[:, None] - needs_db
    closes = meets_target(margins_db)
    # The modes are in order of rate, but not of threshold.
    index = np.where(closes.any(axis=1), len(modes) - 1 - closes[:, ::-1].argmax(axis=1), needs_db.argmin())
    return modes, index, margins_db[np.arange(len(index)), index]


def _fastest_of_connection(found: Assessment, link: Link) -> tuple[list[Modcod], Array, Array]:
    """The same for one service of a connection, whose other services keep their MODCODs."""
    modes = link.service.ladder
    needs_db = np.array([mode.required_esn0_db(link.service.allowance_db) for mode in modes])

    def margin_db(index: Array) -> Array:
        thresholds_db = [
            needs_db[index] if other.service_id == link.service_id else other.budget.carrier.required_esn0_db
            for other in found.links
        ]
        return found.where_served(found.joint_margin(found.target_pct, thresholds_db).margin_db)

    index = np.zeros(len(found.served), dtype=int)
    for step in 2 ** np.arange(len(modes).bit_length())[::-1]:
        tried = np.minimum(index + step, len(modes) - 1)
        index = np.where(meets_target(margin_db(tried)), tried, index)
    return modes, index, margin_db(index)


def fastest_modcod(found: Assessment) -> tuple[Solution, Array]:
    """The highest bit rate in Mbit/s of `receiving_link`, at the same symbol rate, and each mode's name."""
    link = receiving_link(found)
    modes, index, margin_db = (
        _fastest_of_connection(found, link) if found.subject.is_connection else _fastest_of_service(link)
    )
    met = meets_target(margin_db)
    rates_mbps = np.array([mode.info_bits_per_symbol for mode in modes]) * link.service.symbol_rate_mbd
    others = [~meets_target(other.margin_db) for other in found.links if other.service_id != link.service_id]
    others_fail = np.any([np.zeros(len(met), dtype=bool), *others], axis=0)
    limit = np.select([met, ~found.served, others_fail], ["", "no_service", "other_direction"], "modem")
    solution = Solution(np.where(met, rates_mbps[index], np.nan), margin_db, limit, np.full(len(met), link.service_id))
    return solution, np.where(met, np.array([mode.name for mode in modes])[index], "")


def size_table(found: Assessment, size: Size, *, keep_enough: bool = False, whole_mesh: bool = False) -> pd.DataFrame:
    """One solved size for each terminal, as a table.

    A row a terminal. `standard` is the next size in the catalogue, checked against the budget.

    With `keep_enough`, equipment that already meets the target stays as it is. The limit `catalogue` means that only a
    non-standard size would do. With `whole_mesh`, a terminal's mesh partners get the same size as it does.
    """
    end, present = sized_end(found, size, whole_mesh=whole_mesh), present_size(found, size)
    solution = least_dish(found, end) if size == "dish" else least_power(found, end)
    sizes = np.sort(found.scenario.catalogue.dishes_m if size == "dish" else found.scenario.catalogue.amplifiers_w)
    standard = np.append(sizes, np.nan)[np.searchsorted(sizes, np.nan_to_num(solution.exact, nan=np.inf))]
    if keep_enough and end == "both":  # the partners that keep their equipment rely on this site's
        standard = np.maximum(standard, present)
    standard_margin_db = with_size(found, size, np.nan_to_num(standard, nan=1.0), end).margin_db
    if keep_enough:
        standard = np.where(found.on_target, present, standard)
        standard_margin_db = np.where(found.on_target, found.margin_db, standard_margin_db)
    works = meets_target(standard_margin_db) & ~np.isnan(standard)
    return pd.DataFrame(
        {
            "present": present,
            "exact": solution.exact,
            "margin_db": solution.margin_db,
            "standard": np.where(works, standard, np.nan),
            "standard_margin_db": np.where(works, standard_margin_db, np.nan),
            "set_by": solution.set_by,
            "limit": np.where((solution.limit == "") & ~works, "catalogue", solution.limit),
        }
    )
