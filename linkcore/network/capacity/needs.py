"""From demand to carriers, service by service and spot by spot."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.link import radio
from linkcore.network.capacity.acm import Throughput, adapts
from linkcore.network.capacity.carriers import SLACK, Carriers, totals, whole
from linkcore.network.capacity.demand import offered
from linkcore.network.capacity.programmes import carried_programmes, programme_carriers
from linkcore.network.links import Link
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.scenario.traffic import Access


@dataclass(frozen=True)
class Need:
    """What one service needs of one copy of its transponder.

    `own` carriers are cut to their traffic. `pool` counts standard carriers, as a fraction until they are rounded up,
    `at_once` at a time; under plain TDMA it only measures the load. `sender_w` is what the hardest-pressed
    VSAT must send to keep the power density of the service's own carrier.
    """

    service_id: str
    spot: str
    site_ids: tuple[str, ...]
    busy_mbps: float
    filled_share: float  # of the transponder's bandwidth, that the traffic itself takes
    pool: Carriers
    own: tuple[Carriers, ...] = ()
    at_once: int = 1
    peak: float = 0.0  # the standard carriers that the fastest site's peak rate takes
    sender_w: float = 0.0
    rated_w: float = 0.0  # the amplifier of that VSAT
    access: str = ""

    def _pooled(self, growth: float) -> Carriers:
        return replace(self.pool, count=self.at_once * whole(growth * self.pool.count / self.at_once))

    @cached_property
    def carriers(self) -> tuple[Carriers, ...]:
        groups = self.own if self.access == "TDMA" else (self._pooled(1), *self.own)
        return tuple(group for group in groups if group.count)

    @cached_property
    def _own_totals(self) -> tuple[float, float, float]:
        return totals(self.own)

    @property
    def misses_peak(self) -> bool:
        """Carriers that are not cut to size are counted for the busy hour, and may be slower than one site's peak."""
        return not self.access and self.peak > totals(self.carriers)[0] * (1 + SLACK)

    def grown(self, growth: float) -> list[Carriers]:
        """As if there were `growth` times as many such sites. Good for totals only."""
        if self.access == "TDMA":  # its one carrier widens, and is never narrower than a peak
            load = max(growth * self.pool.count, self.peak)
            return [Carriers(1, load * self.pool.bandwidth_share, load * self.pool.power_share)]
        count, bandwidth, power = self._own_totals
        own = [Carriers(growth * count, bandwidth / count, power / count)] if count else []
        return [self._pooled(growth), *own]


def is_vsat_data(service: Service) -> bool:
    return service.topology == "star" and "vsat" in service.serves


def planning_mbps(link: Link) -> Array:
    """The carrier's rate at each terminal, as the plan counts it; 0 where the link fails even in clear sky."""
    rates = Throughput(link)
    if not adapts(link.service):
        return np.nan_to_num(rates.clear_mbps)
    planned_mbps = rates.mean_mbps if link.scenario.traffic.plan_on_mean else rates.committed_mbps
    # A site at which no mode lasts for the target share of the year is planned on the most robust one.
    return np.where(rates.clear_mbps > 0, np.maximum(planned_mbps, rates.step_mbps[1]), 0.0)


class _Sites:
    """The sites that one service carries in one spot."""

    def __init__(self, link: Link, spot: str, here: Array, ids: Array) -> None:
        self.link, self.spot, self.ids = link, spot, tuple(ids[here])
        self.bandwidth_share = link.budget.carrier.bandwidth_share
        budget = link.budget
        self.power_share, self.power_w, self.rated_w = (
            np.broadcast_to(column, here.shape)[here]
            for column in (budget.power_share, radio.from_db(budget.power_dbw), budget.uplink.stations.power_w)
        )

    def pool(self, loads: Array) -> Carriers:
        """Sites take turns, so a carrier draws their power in proportion to their time on it."""
        power_share = np.average(self.power_share, weights=loads) if loads.any() else 0.0
        return Carriers(float(loads.sum()), self.bandwidth_share, float(power_share))

    def cut(self, width: float, power_share: float) -> Carriers:
        """`width` standard carriers' worth at the same power density, in as few carriers as a transponder allows."""
        count = whole(width * max(self.bandwidth_share, power_share))
        return Carriers(count, width * self.bandwidth_share / count, width * power_share / count)

    def need(self, busy_mbps: float, load: float, pool: Carriers) -> Need:
        """`load` is the traffic itself, in standard carriers."""
        return Need(self.link.service_id, self.spot, self.ids, float(busy_mbps), load * self.bandwidth_share, pool)


def _data_need(sites: _Sites, peak_mbps: Array, busy_mbps: Array, rate_mbps: Array, access: Access) -> Need:
    """A site with demand d takes d / (its rate) of a carrier's time."""
    service, peaks, loads = sites.link.service, peak_mbps / rate_mbps, busy_mbps / rate_mbps
    sending, load = service.direction == "return", float(loads.sum())
    if sending:
        loads = loads * 100 / sites.link.scenario.traffic.tdma_fill_pct
    need = replace(sites.need(busy_mbps.sum(), load, sites.pool(loads)), peak=float(peaks.max()))
    if not (sending and is_vsat_data(service)):
        return need
    if access == "TDMA":
        wide = sites.cut(max(need.pool.count, need.peak), need.pool.power_share)
        need, widths = replace(need, own=(wide,)), np.asarray(wide.bandwidth_share / sites.bandwidth_share)
    else:
        # In the mix, a site has a carrier to itself if a shared one is too slow for it, or would save nothing.
        apart = (peaks > 1 + SLACK) | (loads >= peaks) | (access == "FDMA")
        own = tuple(map(sites.cut, peaks[apart].tolist(), sites.power_share[apart].tolist()))
        need, widths = replace(need, pool=sites.pool(loads * ~apart), own=own), np.where(apart, peaks, 1)
    sender_w = widths * sites.power_w
    hardest = np.argmax(sender_w / sites.rated_w)
    return replace(need, sender_w=float(sender_w[hardest]), rated_w=float(sites.rated_w[hardest]), access=access)


def _mesh_need(sites: _Sites, circuits: Array) -> Need:
    """A circuit is a carrier each way."""
    pool = sites.pool(2 * circuits)
    return replace(sites.need(pool.count * sites.link.service.bit_rate_mbps, pool.count, pool), at_once=2)


def _broadcast_need(sites: _Sites) -> Need:
    traffic, rate_mbps = sites.link.scenario.traffic, sites.link.service.bit_rate_mbps
    hd, sd = carried_programmes(traffic, rate_mbps)
    pool = Carriers(programme_carriers(traffic, rate_mbps), sites.bandwidth_share, float(sites.power_share.max()))
    busy_mbps = hd * traffic.hd_mbps + sd * traffic.sd_mbps
    return sites.need(busy_mbps, busy_mbps / rate_mbps, pool)


def _kind(service: Service) -> str:
    """Services of one kind carry the same traffic."""
    return service.direction if service.topology == "star" else service.topology


class Loading:
    """Each service's part of each site's demand. Services of one kind divide it in proportion to their bit rates."""

    def __init__(self, scenario: Scenario, links: Mapping[str, Link], demand: pd.DataFrame) -> None:
        self.scenario, self.links, self.demand = scenario, links, demand
        self.offered = {direction: offered(scenario, demand, direction) for direction in ("forward", "return")}
        self.rates_mbps = {key: planning_mbps(link) for key, link in links.items()}
        self._weights = {
            key: demand["role"].isin(service.serves).to_numpy() * (self.rates_mbps[key] > 0) * service.bit_rate_mbps
            for key, service in scenario.services.items()
        }
        self._asked = {key: rates.busy_mbps.to_numpy() for key, rates in self.offered.items()}
        programmes = scenario.traffic.hd_programmes + scenario.traffic.sd_programmes
        self._asked |= {"mesh": demand["circuits"].to_numpy(), "broadcast": np.full(len(demand), programmes)}

    def _weight_of_kind(self, kind: str) -> Array:
        alike = [self._weights[key] for key, service in self.scenario.services.items() if _kind(service) == kind]
        return sum(alike, np.zeros(len(self.demand)))

    def _planned_for(self, topology: str) -> Array:
        roles = {role for s in self.scenario.services.values() if s.topology == topology for role in s.serves}
        return self.demand["role"].isin(roles).to_numpy()

    @cached_property
    def stranded(self) -> pd.DataFrame:
        """Sites with data traffic, or with circuits on a planned mesh, that no service can carry even in clear sky.

        A broadcast's sites are among them only if it reaches none, since its programmes are then not carried at all.
        """
        lost = {kind: asked * (self._weight_of_kind(kind) == 0) for kind, asked in self._asked.items()}
        table = self.demand[["name"]].assign(
            lost_mbps=(lost["forward"] + lost["return"]) * (self.demand["role"] != "hub"),
            circuits=lost["mesh"] * self._planned_for("mesh"),
            programmes=lost["broadcast"] * self._planned_for("broadcast") * lost["broadcast"].all(),
        )
        return table[table.drop(columns="name").any(axis=1)]

    @property
    def off_target(self) -> Array:
        """Sites whose traffic is counted on a link that misses its availability target."""
        missing = [
            (self._weights[key] * self._asked[_kind(link.service)] > 0) & (link.margin_db < 0)
            for key, link in self.links.items()
        ]
        return np.any([np.zeros(len(self.demand), dtype=bool), *missing], axis=0)

    def needs(self, service_id: str, access: Access) -> Iterator[Need]:
        link = self.links[service_id]
        kind, weight, ids = _kind(link.service), self._weights[service_id], self.demand.index.to_numpy()
        part = weight / np.maximum(self._weight_of_kind(kind), 1e-12)
        asked = self._asked[kind] * part
        spots = np.broadcast_to(link.terminal_beam.spot, ids.shape)
        for spot in np.unique(spots[asked > 0]).tolist():
            here = (spots == spot) & (asked > 0)
            sites = _Sites(link, spot, here, ids)
            if kind == "broadcast":
                need = _broadcast_need(sites)
            elif kind == "mesh":
                need = _mesh_need(sites, asked[here])
            else:
                peak_mbps = self.offered[kind].peak_mbps.to_numpy() * part
                need = _data_need(sites, peak_mbps[here], asked[here], self.rates_mbps[service_id][here], access)
            if need.carriers:
                yield need
