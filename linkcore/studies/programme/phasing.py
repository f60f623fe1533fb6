"""The year in which each chosen site is built."""

import math
from collections import defaultdict

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.network.room.carriers import whole
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.ledger import Ledger
from linkcore.studies.programme.prices import SECOND_GATEWAY
from linkcore.studies.programme.required import needed_first

MOST_YEARS = 50
_Group = tuple[str, str]


def values_of(programme: Programme, sites: pd.DataFrame) -> pd.Series:
    """What each site counts for under the programme's goal."""
    if programme.goal == "people":
        return sites["people"].fillna(0) * sites["priority"]
    return sites["priority"] if programme.goal == "sites" else pd.Series(1.0, sites.index)


def years_of(ledger: Ledger, candidates: pd.DataFrame) -> pd.Series:
    """Each year takes the sites that give most for their cost, within its capital and its installations.

    Built sites get no year.
    Sites that the user forced in come first, and then the share of each required group.
    What is shared is paid for in the year of its first site.
    """
    programme, chosen = ledger.programme, candidates[candidates["way"] != ""]
    built_ids, chosen = chosen.index[chosen["built"]], chosen[~chosen["built"]]
    worth = values_of(programme, chosen) / chosen["cost_usd"].clip(lower=0.01)
    ranking = pd.DataFrame({"unforced": chosen["forced"] != "in", "rank": -worth.round(12), "id": chosen["site_id"]})
    ranking = ranking.sort_values(["unforced", "rank", "id"])
    ranking["can_wait"] = ~ranking.index.isin(needed_first(programme, candidates, [*built_ids, *ranking.index]))
    ranked = ranking.sort_values(["unforced", "can_wait"], kind="stable").index.tolist()
    # By item and group: the units that are filled before any new site, what each site fills, and a unit's capital.
    before: dict[_Group, float] = {}
    loads: dict[str, list[tuple[_Group, float]]] = defaultdict(list)
    shared = (ledger.shared_equipment[name].tolist() for name in ("item", "shared_by", "site", "filled", "fills"))
    for item, shared_by, site_id, filled, fills in zip(*shared, strict=True):
        before[item, shared_by] = filled
        loads[site_id].append(((item, shared_by), fills))
    for key, load in (pair for site_id in built_ids for pair in loads[site_id]):
        before[key] += load
    is_spent = {SECOND_GATEWAY: ledger.is_gateway_built}
    unit_usd = {key: 0.0 if is_spent.get(key[0]) else ledger.prices().of(key[0]) for key in before}
    own_usd = chosen["own_capital_usd"].to_dict()

    def phased(yearly_usd: float) -> tuple[dict[str, int], float]:
        """The years of the sites that get one, and what the cheapest site takes that no year could pay for."""
        years, carried, waiting = dict[str, int](), dict(before), ranked

        def capital_usd(site_id: str) -> float:
            return own_usd[site_id] + sum(
                (whole(carried[key] + load) - whole(carried[key])) * unit_usd[key] for key, load in loads[site_id]
            )

        for year in range(1, MOST_YEARS + 1):
            left_usd, later, last = yearly_usd, [], len(years) + programme.yearly_installations
            for site_id in waiting:
                if len(years) < last and (needed_usd := capital_usd(site_id)) <= left_usd + 1e-6:
                    years[site_id], left_usd = year, left_usd - needed_usd
                    carried |= {key: carried[key] + load for key, load in loads[site_id]}
                else:
                    later.append(site_id)
            if len(later) == len(waiting):
                return years, min(map(capital_usd, later), default=0.0)
            waiting = later
        return years, 0.0

    if len(ranked) > MOST_YEARS * programme.yearly_installations:
        message = _(
            "At this pace the programme would take over {years} years. Raise the installations a year to {count}."
        )
        raise InputError(message.format(years=MOST_YEARS, count=number(math.ceil(len(ranked) / MOST_YEARS))))
    yearly_usd = math.inf if programme.yearly_capital_usd is None else programme.yearly_capital_usd
    years, stuck_usd = phased(yearly_usd)
    if len(years) == len(ranked):
        return pd.Series(years, dtype=float)
    while len(years) < len(ranked):  # the amount that is offered has been tried
        yearly_usd = math.ceil(max(stuck_usd, 1.05 * yearly_usd, sum(own_usd.values()) / MOST_YEARS))
        years, stuck_usd = phased(yearly_usd)
    message = _(
        "The yearly limit on capital is too low to build every site within {years} years, counting what the sites "
        "share. Raise the capital a year to US${needed}."
    )
    raise InputError(message.format(years=MOST_YEARS, needed=number(yearly_usd)))
