"""The room that the existing network leaves, as straight-line limits that an optimiser can work with."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from linkcore.network.room.carriers import Carriers, totals
from linkcore.network.room.needs import Need
from linkcore.network.room.plan import CapacityPlan, carriers_of

Key = tuple[str, str]  # a service's id and a spot's


@dataclass(frozen=True)
class Pool:
    """The carriers of one service in one spot, with the `existing` network's need of them.

    `idle_power_share` is what a standard carrier is taken to draw for the time in which it is not filled.
    """

    existing: Need
    idle_power_share: float
    most_carriers: float
    carriers_a_transponder: float
    transponder_mhz: float

    @property
    def key(self) -> Key:
        return self.existing.service_id, self.existing.spot

    @property
    def is_whole(self) -> bool:
        """Under plain TDMA, one carrier widens instead."""
        return self.existing.access != "TDMA"

    @property
    def carriers(self) -> float:
        """How many standard carriers the existing sites share."""
        shared = totals(self.existing.carriers)[1] - totals(self.existing.own)[1]
        count = shared / self.existing.bandwidth_share
        return round(count) if self.is_whole else count

    @property
    def leased_share(self) -> float:
        return max(totals(self.existing.carriers)[1:])


@dataclass(frozen=True)
class Limit:
    """Some pools together may take at most this much bandwidth, and this much power, counted in transponders."""

    keys: tuple[Key, ...]
    bandwidth: float
    power: float


class Room(NamedTuple):
    pools: Sequence[Pool] = ()
    limits: Sequence[Limit] = ()


def _others_on(plan: CapacityPlan, transponder_id: str, spot: str, keys: Iterable[Key]) -> list[Carriers]:
    own = {service_id for service_id, _spot in keys}
    return carriers_of(
        booked for booked in plan.by_copy.get((transponder_id, spot), ()) if booked.need.service_id not in own
    )


def room_left(plan: CapacityPlan, uses: pd.DataFrame, more: Mapping[str, int] | None = None) -> Room:
    """For the services and spots that some way uses. `more` gives services that many further transponders."""
    scenario, more, pools = plan.scenario, more or {}, []
    power_shares = uses.groupby(["service", "spot"])["power_share"].median()
    widest = uses.groupby("service")["widest"].min().fillna(1e9)
    by_spot = {spot: [key for key in power_shares.index if key[1] == spot] for _key, spot in power_shares.index}
    for (service_id, spot), usual_share in power_shares.items():
        existing, service = plan.need_of(service_id, spot), scenario.services[service_id]
        idle_share = existing.power_load / existing.load if existing.load else usual_share
        # A hub's carriers all draw the same power. Those of VSATs differ, so the limits below judge theirs.
        carrier = Carriers(1e9, existing.bandwidth_share, usual_share if service.direction == "forward" else 0.0)
        usable = plan.supply.usable[service_id]
        most = sum(plan.supply.room_for(carrier, key, _others_on(plan, key, spot, by_spot[spot])) for key in usable)
        each = plan.supply.room_for(carrier, usable[0], [])
        most, each = (widest[service_id], 0) if existing.access == "TDMA" else (most, each)
        most += more.get(service_id, 0) * each
        pools.append(Pool(existing, idle_share, most, each, scenario.transponders[usable[0]].bandwidth_mhz))

    limits = []
    for spot, keys in by_spot.items():
        own_sets = [frozenset(plan.supply.usable[service_id]) for service_id, _spot in keys]
        joint_sets = [
            frozenset(key for rival in plan.supply.rivals(service_id) for key in plan.supply.usable[rival])
            for service_id, _spot in keys
        ]
        for transponder_ids in dict.fromkeys([*own_sets, *joint_sets]):
            inside = tuple(key for key, own in zip(keys, own_sets, strict=True) if own <= transponder_ids)
            _count, bandwidth, power = totals(
                c for key in sorted(transponder_ids) for c in _others_on(plan, key, spot, keys)
            )
            whole = len(transponder_ids) + sum(more.get(service_id, 0) for service_id, _spot in inside)
            closed = sum(1 - plan.supply.layouts[key].open_share for key in sorted(transponder_ids))
            limits.append(Limit(inside, whole - closed - bandwidth, whole - power))
    return Room(pools, limits)
