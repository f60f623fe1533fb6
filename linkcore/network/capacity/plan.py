"""The capacity plan: what the demand needs, whether it fits, and the room that is left."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import get_args

import numpy as np
import pandas as pd

from linkcore.i18n import language
from linkcore.network.capacity.carriers import Carriers, fit, totals, transponders_for
from linkcore.network.capacity.demand import demand_table
from linkcore.network.capacity.needs import Loading, Need, is_vsat_data
from linkcore.network.links import Link, link_at_sites
from linkcore.roots import bisect
from linkcore.scenario.model import Scenario
from linkcore.scenario.traffic import Access

# A transponder's id and a spot's: each spot has its own copy. Under a contour beam the spot is "".
Copy = tuple[str, str]

_SUMMED = (
    "served_sites", "busy_mbps", "carriers_needed", "occupied_mhz", "power_equivalent_mhz", "leased_mhz",
    "transponders_needed", "unmet_mbps", "filled_mhz",
)  # fmt: skip
_LN_GROWTH_RANGE = (-25.0, 25.0)


def carriers_of(needs: Iterable[Need]) -> list[Carriers]:
    return [group for need in needs for group in need.carriers]


def _growth(growing: Sequence[Need], others: Sequence[Carriers], shared: bool) -> float:
    """How many times over some needs fit in a transponder, beside other carriers."""

    def overflows(ln_growth: np.ndarray) -> np.ndarray:
        grown = [group for need in growing for group in need.grown(math.exp(ln_growth))]
        return np.asarray(not fit([*others, *grown], shared))

    ln_growth = float(bisect(overflows, *_LN_GROWTH_RANGE, steps=42))
    return 0.0 if ln_growth == _LN_GROWTH_RANGE[0] else math.exp(ln_growth)


class Plan:
    """`links` has every service at every site."""

    def __init__(self, scenario: Scenario, links: Mapping[str, Link]) -> None:
        self.scenario, self.demand = scenario, demand_table(scenario)
        self.loading = Loading(scenario, links, self.demand)
        self.needs = self._needs(scenario.traffic.access, scenario.services)
        self.by_copy = self._by_copy(self.needs)

    def _needs(self, access: Access, service_ids: Iterable[str]) -> list[Need]:
        return [need for key in service_ids for need in self.loading.needs(key, access)]

    def _by_copy(self, needs: Iterable[Need]) -> dict[Copy, list[Need]]:
        found = defaultdict(list)
        for need in needs:
            found[self.scenario.services[need.service_id].transponder, need.spot].append(need)
        return dict(found)

    def is_shared(self, transponder_id: str) -> bool:
        return self.scenario.operating_points[self.scenario.transponders[transponder_id].operating_point].shared

    def _rows(self, needs: Sequence[Need]) -> pd.DataFrame:
        """On a transponder that is too small for all its services, the first in the scenario are served first."""
        rows = []
        for (transponder_id, spot), together in self._by_copy(needs).items():
            width_mhz, shared = self.scenario.transponders[transponder_id].bandwidth_mhz, self.is_shared(transponder_id)
            earlier: list[Carriers] = []
            for need in together:
                carried = 1.0 if fit([*earlier, *need.carriers], shared) else min(_growth([need], earlier, shared), 1)
                earlier += need.carriers if carried == 1 else need.grown(carried * (1 - 1e-6)) if carried else []
                count, bandwidth, power = totals(need.carriers)
                megahertz = (width_mhz * share for share in (bandwidth, power, max(bandwidth, power)))
                sizes = len(need.site_ids), need.busy_mbps, round(count), *megahertz
                wanted = transponders_for(need.carriers, shared), need.busy_mbps * (1 - carried)
                rows.append((need.service_id, transponder_id, spot, *sizes, *wanted, need.filled_share * width_mhz))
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
    def _spot_rows(self) -> pd.DataFrame:
        return self._rows(self.needs)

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

    @property
    def transponders_short(self) -> int:
        """How many more transponders, like those that are full, would carry the demand that does not fit."""
        return sum(
            max(transponders_for(carriers_of(needs), self.is_shared(key)) - 1, 0)
            for (key, _spot), needs in self.by_copy.items()
        )

    def _vsats_that_fit(self, needs: Sequence[Need], without: Iterable[str] = ()) -> tuple[int, str] | None:
        growth = pd.Series(np.inf, index=self.demand.index[self.demand["role"] == "vsat"].difference(list(without)))
        limit = pd.Series("", index=growth.index)
        for (transponder_id, spot), together in self._by_copy(needs).items():
            growing = [need for need in together if is_vsat_data(self.scenario.services[need.service_id])]
            if growing:
                others = carriers_of(need for need in together if all(need is not own for own in growing))
                times = _growth(growing, others, self.is_shared(transponder_id))
                tighter = growth.index.isin([key for need in growing for key in need.site_ids]) & (times < growth)
                growth[tighter], limit[tighter] = times, f"{transponder_id} {spot}"
        if (growth := growth[np.isfinite(growth)]).empty:
            return None
        counts = np.floor(growth.groupby(limit).sum() + 1e-6)
        return int(counts.sum()), limit[growth.idxmin()].split()[0]

    @cached_property
    def vsats_that_fit(self) -> tuple[int, str] | None:
        """How many VSATs like the present ones the data services' transponders hold, and the first to fill up.

        None if no VSAT's data is carried. Telephony is not counted, nor is a spot that has no VSAT now, nor a VSAT
        whose data is carried one way only.
        """
        return self._vsats_that_fit(self.needs, self.loading.stranded.query("lost_mbps > 0").index)

    def access_table(self) -> pd.DataFrame:
        """The VSATs' return carriers under each way of sharing them; empty if they have none."""
        services = self.scenario.services
        sending = [key for key, service in services.items() if is_vsat_data(service) and service.direction == "return"]
        rows = []
        for access in get_args(Access):
            if needs := self._needs(access, sending):
                others = [need for need in self.needs if need.service_id not in sending]
                everything = sorted([*needs, *others], key=lambda need: list(services).index(need.service_id))
                table = self._rows(everything)
                sizes = table[table["service"].isin(sending)][list(_SUMMED[2:])].sum().to_dict()
                power_w = max(need.sender_w for need in needs)
                held = self._vsats_that_fit(needs + [n for n in others if not is_vsat_data(services[n.service_id])])
                rows.append(
                    {"access_scheme": access, **sizes, "burst_power_w": power_w, "vsats_held": held and held[0]}
                )
        return self._finished(pd.DataFrame(rows)) if rows else pd.DataFrame()


@lru_cache(maxsize=8)
def _plan_in(scenario: Scenario, _language: str) -> Plan:
    """A site's label may hold its role, in the reader's language."""
    return Plan(scenario, {key: link_at_sites(scenario, key) for key in scenario.services})


def plan_of(scenario: Scenario) -> Plan:
    """Callers must not modify the result."""
    return _plan_in(scenario, language())
