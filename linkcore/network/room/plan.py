"""The capacity plan: what the demand needs, whether it fits, who gets room, and how much is left."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import get_args

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.room.admission import Admission
from linkcore.network.room.booking import Booked, Copy, Supply, bandwidth_shares
from linkcore.network.room.carriers import Carriers, fit, totals, transponders_for, use_share
from linkcore.network.room.needs import Loading, Need, is_vsat_data
from linkcore.network.room.roster import Roster, roster_of
from linkcore.network.subjects import subject_of
from linkcore.roots import bisect
from linkcore.scenario.model import Scenario
from linkcore.scenario.traffic import Access

_SUMMED = (
    "served_sites", "busy_mbps", "carriers_needed", "occupied_mhz", "power_equivalent_mhz", "leased_mhz",
    "transponders_needed", "unmet_mbps", "filled_mhz",
)  # fmt: skip
_LN_GROWTH_RANGE = (-25.0, 25.0)


def carriers_of(bookings: Iterable[Booked]) -> list[Carriers]:
    """Every group of carriers in some bookings."""
    return [group for booked in bookings for group in booked.carriers]


def _by_copy(bookings: Iterable[Booked]) -> dict[Copy, list[Booked]]:
    """On each transponder, one entry a need."""
    found: dict[Copy, dict[Need, tuple[Carriers, ...]]] = defaultdict(lambda: defaultdict(tuple))
    for booked in bookings:
        found[booked.copy][booked.need] += booked.carriers
    return {copy: [Booked(need, copy[0], groups) for need, groups in own.items()] for copy, own in found.items()}


class CapacityPlan:
    """The carriers that a roster's demand needs, on the scenario's transponders. Every figure about room is from here.

    `by_copy` holds all of them, so a transponder can be booked past 100 %.
    """

    def __init__(self, loading: Loading, access: Access | None = None) -> None:
        self.loading, self.roster, self.scenario = loading, loading.roster, loading.scenario
        self.supply = Supply(self.scenario)
        self._weather: dict[str, Array] = {}
        self.asks = {key: loading.asks(key, access or self.scenario.traffic.access) for key in self.scenario.services}
        self.needs = [need for asks in self.asks.values() for need in asks.needs()]
        self._booked, self._left_over = self.supply.book([(need, need.carriers) for need in self.needs])
        self.by_copy = _by_copy([*self._booked, *self._left_over])

    @property
    def fits(self) -> bool:
        return not self._left_over

    def need_of(self, service_id: str, spot: str) -> Need:
        """An empty need if the service has no traffic in that spot."""
        found = (need for need in self.needs if (need.service_id, need.spot) == (service_id, spot))
        return next(found, None) or replace(self.asks[service_id].blank, spot=spot)

    def excess_share(self, service_id: str, spot: str) -> float:
        """The carriers of a service in a spot that find no room, as a share of a transponder."""
        left = (over for over in self._left_over if (over.need.service_id, over.need.spot) == (service_id, spot))
        return max(totals(carriers_of(left))[1:])

    def use_pct(self, copy: Copy) -> float:
        """Need over supply on one transponder: the greater of its bandwidth and its power.

        One whose carriers are `misplaced` is over by as much as they overrun.
        """
        if copy in self.misplaced:
            layout = self.supply.layouts[copy[0]]
            return 100 * (1 + layout.overrun_mhz(bandwidth_shares(self.by_copy[copy])) / layout.width_mhz)
        return 100 * use_share(carriers_of(self.by_copy.get(copy, ())), self.supply.is_shared[copy[0]])

    @cached_property
    def misplaced(self) -> list[Copy]:
        """The transponders that are large enough for their carriers, but not where the frequency plan puts them."""
        full = dict.fromkeys(booked.copy for booked in self._left_over)
        return [copy for copy in full if fit(carriers_of(self.by_copy[copy]), self.supply.is_shared[copy[0]])]

    @cached_property
    def overbooked(self) -> set[tuple[str, str]]:
        """Each service and spot that uses a transponder which is booked past 100 %."""
        full = {booked.copy for booked in self._left_over}
        owners = {(key, spot) for key, own in self.supply.usable.items() for first, spot in full if first == own[0]}
        return owners | {(booked.need.service_id, booked.need.spot) for booked in self._booked if booked.copy in full}

    @property
    def overbooked_spots(self) -> set[str]:
        return {spot for _key, spot in self.overbooked if spot}

    def is_overbooked(self, subject_id: str) -> bool:
        return any(key in subject_of(self.scenario, subject_id).service_ids for key, _spot in self.overbooked)

    def _on_target(self, connection_id: str) -> Array:
        if connection_id not in self._weather:
            found = np.zeros(len(self.roster.demand), dtype=bool)
            for rows, weather in self.roster.takers_assessed(connection_id):
                found[rows] = weather.on_target
            self._weather[connection_id] = found
        return self._weather[connection_id]

    @property
    def off_target(self) -> Array:
        """Sites whose traffic is counted on a connection that misses its availability target."""
        missing = np.zeros(len(self.roster.demand), dtype=bool)
        for key, connection in self.scenario.connections.items():
            counted = np.any([self.asks[service_id].asking for service_id in connection.services], axis=0)
            missing |= self.roster.takes[key] & counted & ~self._on_target(key)
        return missing

    @cached_property
    def _has_room(self) -> dict[str, Array]:
        """Sites get room in the roster's order, and those that miss their target anyway come after all the others."""
        room = {key: takes.copy() for key, takes in self.roster.takes.items()}
        tight = {(key, over.need.spot) for over in self._left_over for key in self.supply.rivals(over.need.service_id)}
        services = {key: own.services for key, own in self.scenario.connections.items()}
        contested = [key for key in room if any(service_id in services[key] for service_id, _spot in tight)]
        is_late = {key: (~self._on_target(key)).tolist() for key in contested}
        turns = sorted(
            (is_late[key][site], site, rank)
            for rank, key in enumerate(contested)
            for site in np.flatnonzero(room[key]).tolist()
        )
        admission = Admission(self.supply, self.asks, tight)
        for _late, site, rank in turns:
            room[contested[rank]][site] = admission.admit(site, services[contested[rank]])
        return room

    def has_room(self, subject_id: str) -> Array:
        """For each site of the roster, whether it takes a connection and its demand has room there."""
        if self.fits:
            return self.roster.takers(subject_id)
        held = [self._has_room[key] for key in subject_of(self.scenario, subject_id).connection_ids]
        return np.any([np.zeros(len(self.roster.demand), dtype=bool), *held], axis=0)

    def peak_power_w(self, subject_id: str) -> tuple[Array, Array]:
        """For each site, the power that sends its peak rate, and its amplifier's, on the return that presses it most.

        Both are 0 where it has no data to send.
        """
        needed_w, rated_w = np.zeros((2, len(self.roster.demand)))
        service_ids = subject_of(self.scenario, subject_id).service_ids
        for need in (need for need in self.needs if need.service_id in service_ids and need.topology == "star"):
            if self.scenario.services[need.service_id].direction == "return":
                asks = self.asks[need.service_id]
                sent_w = asks.sent_w(need)
                harder = (sent_w > 0) & (sent_w * rated_w >= needed_w * asks.rated_w)
                needed_w, rated_w = np.where(harder, (sent_w, asks.rated_w), (needed_w, rated_w))
        return needed_w, rated_w

    def _growth(self, growing: Sequence[Need]) -> float:
        """How many times over some needs fit, beside the carriers that the others have."""
        spots = {need.spot for need in growing}
        taken = [booked for booked in self._booked if booked.need.spot in spots and booked.need not in growing]

        def overflows(ln_growth: Array) -> Array:
            return np.asarray(not self.supply.holds([(n, n.grown(math.exp(ln_growth))) for n in growing], taken))

        ln_growth = float(bisect(overflows, *_LN_GROWTH_RANGE, steps=42))
        return 0.0 if ln_growth == _LN_GROWTH_RANGE[0] else math.exp(ln_growth)

    @cached_property
    def _overbooked_pct(self) -> dict[tuple[str, str], float]:
        """For each overbooked service and spot, all the demand on its transponders over the most that they carry.

        Their use counts whole carriers, and so reads 200 % for one site too many. It is given only where it is the
        smaller, as when the carriers would not fit even if they were empty.
        """
        shares_pct = {}
        for service_id, spot in self.overbooked:
            uses_pct = [self.use_pct((key, spot)) for key in self.supply.usable[service_id]]
            use_pct = mean_pct if (mean_pct := float(np.mean(uses_pct))) > 100 else max(uses_pct)
            rivals = self.supply.rivals(service_id)
            carried = self._growth([need for need in self.needs if need.spot == spot and need.service_id in rivals])
            shares_pct[service_id, spot] = min(use_pct, 100 / carried) if 0 < carried < 1 else use_pct
        return shares_pct

    def room_needed_pct(self, subject_id: str, spot: str | None = None) -> float:
        """The demand as a share of what its transponders can carry, in the fullest direction and spot.

        At 25 %, four times the demand would just fit. At 125 %, four fifths of it would.
        Given a `spot`, it is for that one alone.
        """
        service_ids = subject_of(self.scenario, subject_id).service_ids
        if over := [pair for pair in self.overbooked if pair[0] in service_ids and spot in (None, pair[1])]:
            return max(self._overbooked_pct[pair] for pair in over)
        needs = [need for need in self.needs if need.service_id in service_ids and spot in (None, need.spot)]
        return 100 / max(self._growth(needs), 1) if needs else 0.0

    def room_needed_by_spot(self, subject_id: str) -> dict[str, float]:
        """`room_needed_pct` in each spot that has traffic. The key is empty under a beam that has no spots."""
        service_ids = subject_of(self.scenario, subject_id).service_ids
        spots = dict.fromkeys(need.spot for need in self.needs if need.service_id in service_ids)
        return {spot: self.room_needed_pct(subject_id, spot) for spot in spots}

    @cached_property
    def _spot_rows(self) -> pd.DataFrame:
        """On a transponder that is too small for all its services, the first in the scenario are served first."""
        rows, short = [], {booked.need for booked in self._left_over}
        for need in self.needs:
            key = self.scenario.services[need.service_id].transponder
            width_mhz = self.scenario.transponders[key].bandwidth_mhz
            site_count, busy_mbps, filled_share = self.asks[need.service_id].served(need)
            carried = min(self._growth([need]), 1 - 1e-9) if need in short else 1.0
            count, bandwidth, power = totals(need.carriers)
            megahertz = (width_mhz * share for share in (bandwidth, power, max(bandwidth, power)))
            wanted = transponders_for(need.carriers, self.supply.is_shared[key]), busy_mbps * (1 - carried)
            sizes = site_count, busy_mbps, round(count), *megahertz
            rows.append((need.service_id, key, need.spot, *sizes, *wanted, filled_share * width_mhz))
        table = pd.DataFrame(rows, columns=["service", "plan_transponder", "plan_spot", *_SUMMED])
        return table.astype(dict.fromkeys(_SUMMED, float)) if table.empty else table

    def _finished(self, table: pd.DataFrame) -> pd.DataFrame:
        """Adds what cannot be summed over spots, and the lease."""
        table = table.copy()
        fill_pct = 100 * table.pop("filled_mhz") / table["occupied_mhz"].where(table["occupied_mhz"] > 0)
        table.insert(list(table).index("carriers_needed") + 1, "carrier_fill_pct", fill_pct)
        price = self.scenario.traffic.price_usd_mhz
        return table if price is None else table.assign(lease_usd=table["leased_mhz"] * price)

    @cached_property
    def spot_table(self) -> pd.DataFrame:
        """A row for each service and spot that has traffic. `lease_usd` is there only if a price is given."""
        table = self._finished(self._spot_rows)
        table.insert(1, "plan_service", [self.scenario.services[key].title for key in table["service"]])
        return table

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row a service, indexed by its id, with its spots added together."""
        services = self.scenario.services
        table = self._spot_rows.groupby("service")[list(_SUMMED)].sum().reindex(list(services), fill_value=0)
        table.insert(0, "plan_service", [service.title for service in services.values()])
        table.insert(1, "plan_transponder", [service.transponder for service in services.values()])
        return self._finished(table.rename_axis(None))

    def transponders_for(self, copy: Copy) -> int:
        """How many transponders like this one would carry all that is booked on it."""
        if copy in self.misplaced or copy not in {booked.copy for booked in self._left_over}:
            return int(copy in self.by_copy)
        return max(transponders_for(carriers_of(self.by_copy[copy]), self.supply.is_shared[copy[0]]), 2)

    @property
    def transponders_needed(self) -> int:
        return sum(map(self.transponders_for, self.by_copy))

    @property
    def transponders_short(self) -> int:
        """How many more, like those that are full, would carry the demand that does not fit."""
        return self.transponders_needed - len(self.by_copy)

    def _vsats_held(self, service_ids: Collection[str]) -> int | None:
        """How many VSATs those services hold, if the present ones multiply where they stand. None if there are none."""
        needs = [need for need in self.needs if need.service_id in service_ids]
        count = self._vsat_count(service_ids)
        return math.floor(self._growth(needs) * count + 1e-6) if count else None

    def _vsat_count(self, service_ids: Collection[str]) -> int:
        """A VSAT whose data is carried one way only does not count."""
        demand = self.roster.demand
        one_way = demand.index.isin(self.loading.stranded.query("lost_mbps > 0").index)
        asking = np.any([np.zeros(len(demand), dtype=bool), *(self.asks[key].asking for key in service_ids)], axis=0)
        return int((asking & (demand["role"] == "vsat").to_numpy() & ~one_way).sum())

    @cached_property
    def more_vsats(self) -> int | None:
        """How many more VSATs fit, with the demand of the present ones and spread over the spots as they are.

        It is 0 as soon as any demand does not fit, and None if no VSAT's data is carried. Only data is counted.
        """
        data = [key for key, service in self.scenario.services.items() if is_vsat_data(service)]
        if not self.fits:
            return 0
        held = self._vsats_held(data)
        return None if held is None else max(held - self._vsat_count(data), 0)

    def access_table(self) -> pd.DataFrame:
        """The VSATs' return carriers under each way of sharing them; empty if they have none."""
        sending, rows = [key for key, asks in self.asks.items() if asks.blank.access], []
        for access in get_args(Access):
            plan = CapacityPlan(self.loading, access)
            if needs := [need for need in plan.needs if need.access]:
                sizes = plan._spot_rows[plan._spot_rows["service"].isin(sending)][list(_SUMMED[2:])].sum().to_dict()
                power_w = max(plan.asks[need.service_id].hardest_sender_w(need)[0] for need in needs)
                held = plan._vsats_held(sending)
                rows.append({"access_scheme": access, **sizes, "burst_power_w": power_w, "vsats_held": held})
        return self._finished(pd.DataFrame(rows)) if rows else pd.DataFrame()


def plan_for(roster: Roster) -> CapacityPlan:
    """The capacity plan for the sites of a roster."""
    return CapacityPlan(Loading(roster))


@lru_cache(maxsize=8)
def capacity_plan(scenario: Scenario) -> CapacityPlan:
    """The plan for the scenario's own sites. Callers must not modify it."""
    return plan_for(roster_of(scenario))
