"""The year in which each chosen site is built."""

import math
from collections import defaultdict

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.network.room.carriers import whole
from linkcore.network.room.plan import CapacityPlan
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.prices import PriceList
from linkcore.studies.programme.supply import Key

MOST_YEARS = 50


def values_of(programme: Programme, sites: pd.DataFrame) -> pd.Series:
    """What each site counts for under the programme's goal."""
    if programme.goal == "people":
        return sites["people"].fillna(0) * sites["priority"]
    return sites["priority"] if programme.goal == "sites" else pd.Series(1.0, sites.index)


def years_of(scenario: Scenario, existing: CapacityPlan, chosen: pd.DataFrame, uses: pd.DataFrame) -> pd.Series:
    """Each year takes the sites that give most for their cost, within its capital and its installations.

    Sites that the user forced in come first. A hub carrier is paid for in the year of the site that first needs it.
    """
    programme = scenario.programme
    worth = values_of(programme, chosen) / chosen["cost_usd"].clip(lower=0.01)
    ranking = pd.DataFrame({"forced": chosen["forced"] == "in", "worth": worth.round(12)})
    waiting = ranking.sort_values(["forced", "worth"], ascending=False, kind="stable").index.tolist()
    from_hub = uses[uses["service"].isin([key for key, own in scenario.services.items() if own.direction == "forward"])]
    loads: dict[str, list[tuple[Key, float]]] = defaultdict(list)
    for site_id, service_id, spot, load in from_hub[["site", "service", "spot", "load"]].itertuples(index=False):
        loads[site_id].append(((service_id, spot), load))
    carried = {key: existing.need_of(*key).load for own in loads.values() for key, _load in own}
    carrier_usd, own_usd = (
        PriceList(scenario).of("hub-carrier") if carried else 0.0,
        chosen["own_capital_usd"].to_dict(),
    )

    def capital_usd(site_id: str) -> float:
        added = sum(whole(carried[key] + load) - whole(carried[key]) for key, load in loads[site_id])
        return own_usd[site_id] + added * carrier_usd

    years: dict[str, int] = {}
    for year in range(1, MOST_YEARS + 1):
        left_usd = math.inf if programme.yearly_capital_usd is None else programme.yearly_capital_usd
        later, last = [], len(years) + programme.yearly_installations
        for site_id in waiting:
            if len(years) < last and (needed_usd := capital_usd(site_id)) <= left_usd + 1e-6:
                years[site_id], left_usd = year, left_usd - needed_usd
                carried |= {key: carried[key] + load for key, load in loads[site_id]}
            else:
                later.append(site_id)
        if not later:
            return pd.Series(years, dtype=float)
        if len(later) == len(waiting):
            message = _(
                "The capital for a year is too little: the next site takes US${needed}, with any hub carrier that "
                "it needs. Raise the capital a year to at least that."
            )
            raise InputError(message.format(needed=number(math.ceil(min(map(capital_usd, later))))))
        waiting = later
    message = _(
        "At this pace the programme would take over {years} years. Raise the installations or the capital a year."
    )
    raise InputError(message.format(years=MOST_YEARS))
