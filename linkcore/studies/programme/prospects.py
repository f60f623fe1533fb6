"""The second question about each site: could a link work there, taken alone, with any kit on offer?"""

from functools import partial

import numpy as np
import pandas as pd

from linkcore.array_cache import kept_if_repeated
from linkcore.arrays import Array
from linkcore.network.gateway_rain import GATEWAY_RAIN
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.growth import grown_needs, grown_plan
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.survey import Progress, Survey
from linkcore.studies.programme.ways import amplifier_needed_w, ground_blocks

# The reasons why no link could work. A site gets the first that applies.
NO_LINK = ("no_coverage", GATEWAY_RAIN, "weather", "reserve", "equipment")
_SHARED_SITES = 25_000  # up to here, the trials are solved in full and kept, so that a programme can use them too
_FEW_SITES = 70  # for so few, one pass through the link core tries every dish as soon as it would try one
SITES_AT_ONCE = 15_000  # few enough to stay in the processor's cache


def prospects(
    scenario: Scenario,
    survey: Survey,
    needs: pd.DataFrame,
    asked: Array,
    progress: Progress = float,
    *,
    any_kit: bool = False,
) -> pd.DataFrame:
    """A row for each of the survey's sites, of which only those `asked` for are judged.

    `obstacle` is one of `NO_LINK`, or empty. `connection` is that of the smallest kit: the least `dish_m`, and then the
    least `amplifier_w`, of which `power_w` goes into a standard carrier.
    It keeps the programme's reserve, and sends the peaks of its design year.
    Failing a VSAT, it is `hop`, `fibre` or `bought`.
    With `any_kit` the largest dish is tried first, which tells the same `obstacle` sooner.
    """
    judged = partial(_judged, scenario, sorted(PriceList(scenario).offered("dish"), reverse=any_kit))
    if len(needs) <= _SHARED_SITES:
        return judged(survey, needs, asked, progress)
    parts, wanted = [], np.flatnonzero(asked)
    for rows in np.array_split(wanted, len(wanted) // SITES_AT_ONCE + 1) if len(wanted) else ():
        with kept_if_repeated(needs["lat_deg"].to_numpy()[rows]):
            parts.append(judged(survey.screening(rows), needs.iloc[rows], asked[rows], float).set_axis(rows))
        progress(sum(map(len, parts)) / len(wanted))
    rows = np.flatnonzero(~asked)
    parts.append(judged(survey.at(rows), needs.iloc[rows], asked[rows], float).set_axis(rows))
    return pd.concat(parts).sort_index().reset_index(drop=True)


def _judged(
    scenario: Scenario, dishes_m: list[float], survey: Survey, needs: pd.DataFrame, asked: Array, progress: Progress
) -> pd.DataFrame:
    programme, prices, count = scenario.programme, PriceList(scenario), len(needs)
    plan = grown_plan(programme, capacity_plan(survey.network))
    amplifiers_w = prices.offered("amplifier")
    needs, connection = needs.reset_index(drop=True), np.full(count, "", object)
    dish_m, amplifier_w, power_w = np.full((3, count), np.nan)
    served, on_target, keeps_reserve = np.zeros((3, count), bool)
    rows, surveyed = np.flatnonzero(asked), None
    for tried, size_m in enumerate(dishes_m):
        if not len(rows):
            break
        if len(rows) <= _FEW_SITES and surveyed is None:
            surveyed, few = rows, survey if len(rows) == count else survey.at(rows)
            few.trials(dishes_m[tried:], amplifiers_w)
        # While most sites are still open, all are tried, so that a programme can use the same trials.
        if surveyed is not None:
            trials = [trial.at(np.searchsorted(surveyed, rows)) for trial in few.trials([size_m], amplifiers_w)]
        elif 2 * len(rows) > count:
            trials = [trial.at(rows) for trial in survey.trials([size_m], amplifiers_w)]
        else:
            trials = survey.at(rows).trials([size_m], amplifiers_w)
        open_needs = grown_needs(programme, needs.iloc[rows])
        for bare in trials:
            trial = bare.with_reserve(programme.reserve_db or 0.0)
            served[rows] |= trial.served
            on_target[rows] |= bare.on_target
            keeps_reserve[rows] |= trial.on_target
            if not trial.on_target.any():
                continue
            needed_w = amplifier_needed_w(plan, trial, open_needs, amplifiers_w)
            # A connection's trials rise in power, so the last with the same amplifier has the most margin.
            is_stronger = (needed_w == amplifier_w[rows]) & (connection[rows] == trial.connection_id)
            is_better = is_stronger | (needed_w < np.nan_to_num(amplifier_w[rows], nan=np.inf))
            better = rows[is_better]
            connection[better], dish_m[better], power_w[better] = trial.connection_id, size_m, trial.power_w
            amplifier_w[better] = needed_w[is_better]
        rows = rows[served[rows] & (connection[rows] == "")]
        progress(1 - len(rows) / count)
    if len(rows := np.flatnonzero(asked & (connection == ""))):
        for block in reversed(ground_blocks(scenario, survey.at(rows), needs.iloc[rows].reset_index(drop=True))):
            connection[rows[block.sites]] = block.options["way"]
    unlinked, by_gateway = asked & (connection == ""), np.zeros(count, bool)
    if len(rows := np.flatnonzero(unlinked & served & ~on_target)):
        by_gateway[rows] = survey.at(rows).stopped_by_gateway_rain(max(dishes_m), max(amplifiers_w))
    obstacle = np.select([~unlinked, ~served, by_gateway, ~on_target, ~keeps_reserve], ["", *NO_LINK[:-1]], NO_LINK[-1])
    kit = {"dish_m": dish_m, "amplifier_w": amplifier_w, "power_w": power_w}
    return pd.DataFrame({"obstacle": obstacle, "connection": pd.array(connection, "str"), **kit})
