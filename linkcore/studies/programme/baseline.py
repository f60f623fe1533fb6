"""The existing network's lease, as it stood when a programme was chosen.

A programme pays for the lease that it adds. The existing sites' return carriers are often nearly empty, and are leased
at those sites' power all the same. If new dishes there raised that lease, the programme would be credited with it.
"""

import math
from dataclasses import replace

from linkcore.network.room.carriers import totals
from linkcore.network.room.needs import Need
from linkcore.network.room.plan import CapacityPlan
from linkcore.scenario.programme import Programme


def _density_pct(plan: CapacityPlan, service_id: str) -> float:
    """0 unless the service has VSATs' return carriers, whose power is set by the sites' own equipment."""
    needs = (need for need in plan.needs if need.service_id == service_id and need.access)
    _count, bandwidth, power = totals(group for need in needs for group in need.carriers)
    return 100 * power / bandwidth if bandwidth else 0.0


def existing_power(existing_plan: CapacityPlan) -> dict[str, dict[str, float]]:
    """What a programme records as `existing_power` when it is chosen."""
    densities_pct = {key: _density_pct(existing_plan, key) for key in existing_plan.scenario.services}
    return {key: {"density_pct": round(pct, 6)} for key, pct in densities_pct.items() if pct}


def need_as_chosen(programme: Programme, existing_plan: CapacityPlan, need: Need) -> Need:
    """An existing need, at the power that the programme recorded. It is the same object if that has not changed."""
    recorded, now_pct = programme.existing_power.get(need.service_id), _density_pct(existing_plan, need.service_id)
    if not recorded or not now_pct or math.isclose(recorded.density_pct, now_pct, abs_tol=1e-5):
        return need
    scale = recorded.density_pct / now_pct
    own = tuple(replace(group, power_share=scale * group.power_share) for group in need.own)
    return replace(need, power_load=scale * need.power_load, own=own)
