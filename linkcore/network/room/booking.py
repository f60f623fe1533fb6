"""Carriers booked onto transponders: first each service's own, then its further ones in order."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from linkcore.network.neighbours import overlap
from linkcore.network.room.carriers import SLACK, Carriers, totals
from linkcore.network.room.layout import Layout
from linkcore.network.room.needs import Need
from linkcore.scenario.base import unchecked_copy
from linkcore.scenario.model import Scenario

# A transponder's id and a spot's: each spot has its own copy. Under a contour beam the spot is "".
Copy = tuple[str, str]
# A need, with the carriers that are to be found room for.
Order = tuple[Need, Sequence[Carriers]]


@dataclass(frozen=True)
class Booked:
    """Some of a need's carriers, on one transponder."""

    need: Need
    transponder_id: str
    carriers: tuple[Carriers, ...]

    @property
    def copy(self) -> Copy:
        return self.transponder_id, self.need.spot


def bandwidth_shares(bookings: Iterable[Booked]) -> dict[str, float]:
    """What each service takes of the transponder that holds some bookings."""
    shares: dict[str, float] = defaultdict(float)
    for booked in bookings:
        shares[booked.need.service_id] += totals(booked.carriers)[1]
    return shares


def is_like_the_first(scenario: Scenario, service_id: str, further_id: str) -> bool:
    """Whether a service's budget, which is worked out on its first transponder, also holds on a further one."""
    service = scenario.services[service_id]
    first, further = scenario.transponders[service.transponder], scenario.transponders[further_id]
    moved = unchecked_copy(service, transponder=further_id)
    more_interference = any(
        overlap(scenario, moved, other, leg) > overlap(scenario, service, other, leg)
        for other in scenario.neighbours.values()
        for leg in ("uplink", "downlink")
    )
    alike = all(
        getattr(first, key) == getattr(further, key) for key in ("bandwidth_mhz", "gain_step_db", "operating_point")
    )
    return alike and not more_interference


class Supply:
    """The transponders that each service can use, and how carriers fit on them."""

    def __init__(self, scenario: Scenario) -> None:
        self.usable: dict[str, tuple[str, ...]] = {}
        for key, service in scenario.services.items():
            further = (other for other in service.further_transponders if is_like_the_first(scenario, key, other))
            self.usable[key] = tuple(dict.fromkeys([service.transponder, *further]))
        self.is_shared = {
            key: scenario.operating_points[own.operating_point].shared for key, own in scenario.transponders.items()
        }
        self.layouts = {key: Layout(scenario, key, self.usable) for key in scenario.transponders}

    def rivals(self, service_id: str) -> list[str]:
        """The services that compete with this one for a transponder, directly or through another; itself too."""
        claimed, count = set(self.usable[service_id]), 0
        while count < len(claimed):
            count = len(claimed)
            claimed.update(*(keys for keys in self.usable.values() if not claimed.isdisjoint(keys)))
        return [key for key, keys in self.usable.items() if keys[0] in claimed]

    def room_for(self, group: Carriers, transponder_id: str, there: Sequence[Carriers]) -> float:
        """How many carriers of a group fit beside others. A transponder that is not shared takes one carrier."""
        count, bandwidth, power = totals(there)
        left = self.layouts[transponder_id].open_share + SLACK - bandwidth
        room = min(left / group.bandwidth_share, (1 + SLACK - power) / max(group.power_share, 1e-15))
        return min(group.count, max(math.floor(room if self.is_shared[transponder_id] else min(room, 1 - count)), 0))

    def _room_among(self, need: Need, group: Carriers, transponder_id: str, there: Sequence[Booked]) -> float:
        """As `room_for`, less the carriers that would then lie past the edge or over another block."""
        count = self.room_for(group, transponder_id, [own for booked in there for own in booked.carriers])
        if (layout := self.layouts[transponder_id]).is_free:
            return count
        shares = bandwidth_shares(there)

        def overruns(added: float) -> bool:
            share = shares.get(need.service_id, 0.0) + added * group.bandwidth_share
            return layout.overrun_mhz(shares | {need.service_id: share}) > 0

        return bisect_left(range(1, math.floor(count) + 1), True, key=overruns) if overruns(count) else count

    def book(self, orders: Sequence[Order], taken: Iterable[Booked] = ()) -> tuple[list[Booked], list[Booked]]:
        """The carriers that find room, and those left over, which are put down to their service's own transponder.

        Earlier orders come first, but no order goes to a further transponder before all have tried their own.
        `taken` is what the transponders hold already.
        """
        held: dict[Copy, list[Booked]] = defaultdict(list)
        for earlier in taken:
            held[earlier.copy].append(earlier)
        waiting = [sorted(groups, key=lambda g: -max(g.bandwidth_share, g.power_share)) for _need, groups in orders]
        booked = []
        for turn in (slice(1), slice(1, None)):
            for index, (need, _groups) in enumerate(orders):
                for key in self.usable[need.service_id][turn] if waiting[index] else ():
                    there, rest = held[key, need.spot], []
                    before = len(there)
                    for group in waiting[index]:
                        if count := self._room_among(need, group, key, there):
                            there.append(
                                Booked(need, key, (group if count == group.count else replace(group, count=count),))
                            )
                        if count < group.count:
                            rest.append(replace(group, count=group.count - count))
                    if len(there) > before:
                        booked.append(Booked(need, key, tuple(own.carriers[0] for own in there[before:])))
                    waiting[index] = rest
        left = zip(orders, waiting, strict=True)
        return booked, [
            Booked(need, self.usable[need.service_id][0], tuple(rest)) for (need, _all), rest in left if rest
        ]

    def holds(self, orders: Sequence[Order], taken: Iterable[Booked] = ()) -> bool:
        return not self.book(orders, taken)[1]
