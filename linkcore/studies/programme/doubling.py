"""What becomes of a programme if its sites' busy-hour traffic doubles, with the same equipment and promised rates."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from linkcore.arrays import is_among
from linkcore.network.room.booking import Copy
from linkcore.scenario.base import unchecked_copy
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.kinds import profile_table

_MOST_MBPS = 100_000.0  # that a scenario may hold


def twice_as_busy(down_mbps: float, up_mbps: float, contention: float) -> dict[str, float]:
    """Half the contention. The busy hour cannot pass the peak, so under a contention of 2 the peak rises too."""
    rise = max(2 / contention, 1)
    rates = {"down_mbps": min(rise * down_mbps, _MOST_MBPS), "up_mbps": min(rise * up_mbps, _MOST_MBPS)}
    return {**rates, "contention": max(contention / 2, 1)}


def _doubled_scenario(today: Adopted) -> Scenario:
    scenario, needs = today.scenario, ["down_mbps", "up_mbps", "contention"]
    sites = dict(scenario.sites)
    for key, *demand in today.costed.loc[is_among(today.costed.index, sites), needs].itertuples():
        if sites[key].status == "candidate" and (given := sites[key].demand):
            sites[key] = unchecked_copy(sites[key], demand=unchecked_copy(given, **twice_as_busy(*demand)))
    profiles = {  # for the sites on fibre, which pay for their transit
        f"programme.profiles.{key}": {"mains": bool(mains), **twice_as_busy(*demand)}
        for key, mains, *demand in profile_table(today.programme)[["mains", *needs]].itertuples()
    }
    return edited(scenario, {"sites": sites, **profiles})


@dataclass(frozen=True, eq=False)
class Doubling:
    """The programme `today`, and `doubled`. The latter is costed as if all the capacity that it needs could be had."""

    today: Adopted
    doubled: Adopted

    @property
    def lost(self) -> pd.Series:
        """How many of today's connected sites each reason would stop."""
        stopped = self.today.costed["connected"] & ~self.doubled.costed["connected"]
        return self.doubled.costed["reason"][stopped].value_counts()

    @property
    def fitting(self) -> int:
        return self.today.totals.sites - int(self.lost.sum())

    @cached_property
    def _copies(self) -> list[Copy]:
        """The transponders, in each spot, that may carry some of the programme."""
        plan, pools = self.doubled.plan, self.doubled.uses[["service", "spot"]].drop_duplicates()
        usable = {(key, spot) for service, spot in pools.to_numpy() for key in plan.supply.usable[service]}
        return [copy for copy in plan.by_copy if copy in usable]

    @cached_property
    def further_transponders(self) -> dict[str, int]:
        """By spot, where any are lacking. Under a single beam, the spot's name is empty."""
        lacking: dict[str, int] = {}
        for copy in self._copies:
            if count := self.doubled.plan.transponders_for(copy) - 1:
                lacking[copy[1]] = lacking.get(copy[1], 0) + count
        return lacking

    @property
    def more_capital_usd(self) -> float:
        return max(self.doubled.totals.capital_usd - self.today.totals.capital_usd, 0.0)

    @property
    def more_yearly_usd(self) -> float:
        return max(self.doubled.totals.yearly_usd - self.today.totals.yearly_usd, 0.0)


@lru_cache(maxsize=2)
def doubling(today: Adopted) -> Doubling:
    return Doubling(today, Adopted(_doubled_scenario(today)))
