"""Traffic in the design year. Every peak rate grows alike, at the existing sites too, and the busy hour with it."""

import pandas as pd

from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.scenario.base import unchecked_copy
from linkcore.scenario.editing import edited
from linkcore.scenario.programme import Programme

USUAL_DESIGN_YEAR = 5  # assumed: the life of the electronics
_RATES = ("down_mbps", "up_mbps")
_MOST_MBPS = 100_000.0  # that a scenario may hold


def design_year(programme: Programme) -> int:
    return programme.design_year or USUAL_DESIGN_YEAR


def growth_factor(programme: Programme) -> float:
    """The design year's traffic over today's: 1.61 after five years at 10 %."""
    return (1 + (programme.growth_pct or 0) / 100) ** design_year(programme)


def grown_needs(programme: Programme, needs: pd.DataFrame) -> pd.DataFrame:
    return needs.assign(**{rate: needs[rate] * growth_factor(programme) for rate in _RATES})


def grown_plan(programme: Programme, plan: CapacityPlan) -> CapacityPlan:
    """The capacity plan of the same sites and equipment in the design year."""
    if (factor := growth_factor(programme)) == 1:
        return plan

    def grown(demand: object) -> dict[str, float]:
        today = {rate: getattr(demand, rate) for rate in _RATES}
        return {rate: min(factor * mbps, _MOST_MBPS) for rate, mbps in today.items() if mbps is not None}

    scenario = plan.scenario
    changes: dict[str, object] = {
        f"traffic.{role}.{rate}": mbps
        for role in ("vsat", "minihub")
        for rate, mbps in grown(getattr(scenario.traffic, role)).items()
    }
    changes["sites"] = {
        key: unchecked_copy(site, demand=unchecked_copy(site.demand, **grown(site.demand))) if site.demand else site
        for key, site in scenario.sites.items()
    }
    return capacity_plan(edited(scenario, changes))
