"""From demand to carriers, service by service and spot by spot."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from threading import Lock
from typing import NamedTuple

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached

from linkcore.array_cache import content_key
from linkcore.arrays import Array
from linkcore.link import radio
from linkcore.network.links import Link, carrier_of
from linkcore.network.rates import Throughput
from linkcore.network.room.broadcast import carried_programmes, programme_carriers
from linkcore.network.room.carriers import SLACK, Carriers, merged, totals, whole
from linkcore.network.room.demand import offered
from linkcore.network.room.roster import Roster
from linkcore.network.second_hub import site_of_second_hub
from linkcore.network.stations import subset
from linkcore.scenario.model import LOADED_KEYS, Scenario
from linkcore.scenario.services import Service
from linkcore.scenario.traffic import Access


@dataclass(frozen=True)
class Need:
    """What some sites need of one service in one spot. Loads are counted in the service's standard carriers.

    `load` is what the sites share, and `power_load` the same weighted by the share of the transponder's power that
    each site's carrier draws. `peak` is what the fastest site's peak rate takes. `own` carriers belong to one site
    each, and are cut to its traffic. `access` is empty except for the VSATs' return.
    """

    service_id: str
    spot: str
    topology: str
    access: str
    bandwidth_share: float
    load: float = 0.0
    power_load: float = 0.0
    peak: float = 0.0
    own: tuple[Carriers, ...] = ()

    def cut(self, width: float, power_share: float) -> Carriers:
        """`width` standard carriers' worth at the same power density, in as few carriers as a transponder allows."""
        count = whole(width * max(self.bandwidth_share, power_share))
        return Carriers(count, width * self.bandwidth_share / count, width * power_share / count)

    def grown(self, growth: float) -> tuple[Carriers, ...]:
        """The carriers if there were `growth` times as many such sites."""
        own = tuple(replace(group, count=growth * group.count) for group in self.own)
        if not self.load:
            return own
        power_share = self.power_load / self.load  # sites take turns, so each counts for its time on the carrier
        if self.access == "TDMA":  # its one carrier widens, and is never narrower than a peak
            return (self.cut(max(growth * self.load, self.peak), power_share),)
        at_once = 2 if self.topology == "mesh" else 1  # a circuit is a carrier each way
        return Carriers(at_once * whole(growth * self.load / at_once), self.bandwidth_share, power_share), *own

    @cached_property
    def carriers(self) -> tuple[Carriers, ...]:
        return self.grown(1)

    def plus(self, load: float, power_share: float, peak: float, own_width: float) -> "Need":
        """With one more site. A broadcast needs the same carriers for one site as for all."""
        kept = self.topology != "broadcast"
        return Need(  # `replace` takes several times as long, and the queue for room calls this for every site
            self.service_id,
            self.spot,
            self.topology,
            self.access,
            self.bandwidth_share,
            load=kept * self.load + load,
            power_load=kept * self.power_load + load * power_share,
            peak=max(self.peak, peak),
            own=merged([*self.own, self.cut(own_width, power_share)]) if own_width else self.own,
        )

    def with_sites(self, load: Array, own_width: Array, power_share: Array) -> "Need":
        """With many more sites of a data or mesh service, a value each."""
        apart = own_width > 0
        own = merged([*self.own, *map(self.cut, own_width[apart].tolist(), power_share[apart].tolist())])
        return replace(
            self, load=self.load + float(load.sum()), power_load=self.power_load + float(load @ power_share), own=own
        )

    @property
    def misses_peak(self) -> bool:
        """Carriers that are not cut to size are counted for the busy hour, and may be slower than one site's peak."""
        return not self.access and self.peak > totals(self.carriers)[0] * (1 + SLACK)


@dataclass(frozen=True)
class Asks:
    """What each site asks of one service: a value a site of the roster, 0 where it asks nothing.

    `blank` is the service's need with no site. `traffic` is the load before the time slots that cannot be filled.
    `power_w` is what the sender gives one standard carrier, out of `rated_w`.
    """

    blank: Need
    spot: Array
    busy_mbps: Array
    traffic: Array
    load: Array
    peak: Array
    own_width: Array
    power_share: Array
    power_w: Array
    rated_w: Array

    @cached_property
    def asking(self) -> Array:
        return (self.load > 0) | (self.own_width > 0)

    def _of(self, need: Need) -> Array:
        return self.asking & (self.spot == need.spot)

    def needs(self) -> Iterator[Need]:
        """One for each spot that has traffic."""
        for spot in sorted(set(self.spot[self.asking])):
            need = replace(self.blank, spot=spot)
            here = self._of(need)
            load, power_share, widths = self.load[here], self.power_share[here], self.own_width[here]
            if need.topology == "broadcast":
                yield need.plus(load.max(), power_share.max(), 0, 0)
            else:
                yield replace(need.with_sites(load, widths, power_share), peak=float(self.peak[here].max()))

    def served(self, need: Need) -> tuple[int, float, float]:
        """A need's number of sites, their traffic in Mbit/s, and the share of a transponder that it alone fills."""
        here, total = self._of(need), np.max if need.topology == "broadcast" else np.sum
        return (
            int(here.sum()),
            float(total(self.busy_mbps[here])),
            float(total(self.traffic[here])) * need.bandwidth_share,
        )

    def sent_w(self, need: Need) -> Array:
        """What each site of a return's need must send at its peak, at a standard carrier's power density; else 0."""
        if need.access == "TDMA":  # every site sends the whole carrier
            widths: Array | float = need.carriers[0].bandwidth_share / need.bandwidth_share
        else:
            widths = np.where(self.own_width > 0, self.own_width, np.maximum(self.peak, 1))
        return np.where(self._of(need), widths * self.power_w, 0.0)

    def hardest_sender_w(self, need: Need) -> tuple[float, float]:
        """What the hardest-pressed VSAT must send, and its amplifier's rating."""
        here = self._of(need)
        sender_w, rated_w = self.sent_w(need)[here], self.rated_w[here]
        hardest = np.argmax(sender_w / rated_w)
        return float(sender_w[hardest]), float(rated_w[hardest])


def is_vsat_data(service: Service) -> bool:
    """Whether a service carries data between a hub and VSATs."""
    return service.topology == "star" and "vsat" in service.serves


class Shares(NamedTuple):
    """What sites take of a data service, in its standard carriers. `Asks` tells what each means."""

    traffic: Array
    load: Array
    peak: Array
    own_width: Array


def data_shares(
    scenario: Scenario,
    service_id: str,
    peak_mbps: Array,
    busy_mbps: Array,
    rate_mbps: Array,
    access: Access | None = None,
) -> Shares:
    """A site with demand d takes d / (its rate) of a carrier's time."""
    service, access = scenario.services[service_id], access or scenario.traffic.access
    traffic, peak = busy_mbps / rate_mbps, peak_mbps / rate_mbps
    load = traffic * 100 / scenario.traffic.tdma_fill_pct if service.direction == "return" else traffic
    apart = np.zeros(len(load), dtype=bool)
    if service.direction == "return" and is_vsat_data(service) and access != "TDMA":
        # In the mix, a site has a carrier to itself if a shared one is too slow for it, or would save nothing.
        apart = (peak > 1 + SLACK) | (load >= peak) | (access == "FDMA")
    return Shares(traffic, load * ~apart, peak, peak * apart)


def planning_mbps(link: Link) -> Array:
    """The carrier's rate at each terminal, as the plan counts it; 0 where the link fails even in clear sky."""
    rates = Throughput(link)
    if not link.service.adapts:
        return np.nan_to_num(rates.clear_mbps)
    planned_mbps = rates.mean_mbps if link.scenario.traffic.plan_on_mean else rates.committed_mbps
    # A site at which no mode lasts for the target share of the year is planned on the most robust one.
    return np.where(rates.clear_mbps > 0, np.maximum(planned_mbps, rates.step_mbps[1]), 0.0)


def _kind(service: Service) -> str:
    """Services of one kind carry the same traffic."""
    return service.direction if service.topology == "star" else service.topology


def _link_inputs(roster: Roster, service_id: str) -> Hashable:
    """All that a service's links depend on. Other services, and terminal types that they do not use, are left out."""
    scenario, service = roster.scenario, roster.scenario.services[service_id]
    takers, fixed_site = roster.takers(service_id), scenario.sites[service.fixed_site]
    stations = subset(roster.stations(service.terminal), takers)
    terminals = scenario.terminals[service.terminal], scenario.terminal_at(service.fixed_terminal, fixed_site)
    unread = "services", "terminals", "sites", "candidates", *LOADED_KEYS
    network = (part for name, part in scenario if name not in unread)
    hubs = fixed_site, site_of_second_hub(scenario)
    return service_id, service, *hubs, *terminals, *network, *map(content_key, (takers, *vars(stations).values()))


@cached(LRUCache(400_000, lambda columns: min(len(columns["spot"]) + 3000, 400_000)), key=_link_inputs, lock=Lock())
def _carried(roster: Roster, service_id: str) -> dict[str, Array]:
    """An edit to one terminal type or target leaves most services as they were. The cache is bounded by its sites."""
    count = len(roster.demand)
    columns = {name: np.zeros(count) for name in ("rate_mbps", "power_share", "power_w", "rated_w")}
    columns["spot"] = np.full(count, "", dtype=object)
    for rows, found in roster.assessed(service_id, np.flatnonzero(roster.takers(service_id))):
        link, budget = found.links[0], found.links[0].budget
        sent = budget.power_share, radio.from_db(budget.power_dbw), budget.uplink.stations.power_w
        for column, values in zip(columns.values(), (planning_mbps(link), *sent, link.terminal_beam.spot), strict=True):
            column[rows] = values
    return columns


def _link_columns(roster: Roster, service_id: str) -> dict[str, Array]:
    """What the plan needs of a service's links, at the sites that take it."""
    columns = dict(_carried(roster, service_id))
    columns["rated_w"] = np.maximum(columns["rated_w"], roster.demand["bought_w"].to_numpy())
    return columns


class Loading:
    """Each service's part of each site's demand. Services of one kind divide it in proportion to their bit rates."""

    def __init__(self, roster: Roster) -> None:
        self.roster, self.scenario = roster, (scenario := roster.scenario)
        self._links = {key: _link_columns(roster, key) for key in scenario.services}
        self.rates_mbps = {key: columns["rate_mbps"] for key, columns in self._links.items()}
        self._weights = {key: (self.rates_mbps[key] > 0) * own.bit_rate_mbps for key, own in scenario.services.items()}
        self._offered = {way: offered(scenario, roster.demand, way) for way in ("forward", "return")}
        self._asked = {way: rates.busy_mbps.to_numpy() for way, rates in self._offered.items()}
        programmes = scenario.traffic.hd_programmes + scenario.traffic.sd_programmes
        self._asked["mesh"] = roster.demand["circuits"].to_numpy()
        self._asked["broadcast"] = np.full(len(roster.demand), programmes)

    def _weight_of_kind(self, kind: str) -> Array:
        alike = [self._weights[key] for key, service in self.scenario.services.items() if _kind(service) == kind]
        return sum(alike, np.zeros(len(self.roster.demand)))

    def _takers_of(self, topology: str) -> Array:
        taken = [self.roster.takers(key) for key, own in self.scenario.services.items() if own.topology == topology]
        return np.any([np.zeros(len(self.roster.demand), dtype=bool), *taken], axis=0)

    @cached_property
    def stranded(self) -> pd.DataFrame:
        """Sites with data traffic or circuits that none of their services can carry, even in clear sky.

        A broadcast's sites are among them only if it reaches none, since its programmes are then not carried at all.
        """
        lost = {kind: asked * (self._weight_of_kind(kind) == 0) for kind, asked in self._asked.items()}
        columns = {
            "lost_mbps": (lost["forward"] + lost["return"]) * self._takers_of("star"),
            "circuits": lost["mesh"] * self._takers_of("mesh"),
            "programmes": lost["broadcast"] * self._takers_of("broadcast") * lost["broadcast"].all(),
        }
        table = pd.DataFrame(columns, index=self.roster.demand.index)
        return table[table.any(axis=1)]

    def _part(self, service_id: str) -> Array:
        kind = _kind(self.scenario.services[service_id])
        return self._weights[service_id] / np.maximum(self._weight_of_kind(kind), 1e-12)

    def load_per_mbps(self, service_id: str) -> Array:
        """At each site, the standard carriers of a service that one more Mbit/s of steady data would take."""
        if self.scenario.services[service_id].topology != "star":
            return np.zeros(len(self.roster.demand))
        part, rate_mbps = self._part(service_id), np.maximum(self.rates_mbps[service_id], 1e-12)
        return data_shares(self.scenario, service_id, part, part, rate_mbps, "TDMA").load

    def asks(self, service_id: str, access: Access) -> Asks:
        """What each site asks of a service, with the VSATs' return carriers shared in that way."""
        scenario, service, links = self.scenario, self.scenario.services[service_id], dict(self._links[service_id])
        kind, rate_mbps = _kind(service), np.maximum(links.pop("rate_mbps"), 1e-12)
        part = self._part(service_id)
        asked, peak, own_width = self._asked[kind] * part, np.zeros(len(part)), np.zeros(len(part))
        shares_access = kind == "return" and is_vsat_data(service)
        if kind == "broadcast":
            hd, sd = carried_programmes(scenario.traffic, service.bit_rate_mbps)
            busy_mbps = (asked > 0) * (hd * scenario.traffic.hd_mbps + sd * scenario.traffic.sd_mbps)
            traffic = busy_mbps / service.bit_rate_mbps
            load = (asked > 0) * float(programme_carriers(scenario.traffic, service.bit_rate_mbps))
        elif kind == "mesh":
            traffic = load = 2 * asked
            busy_mbps = load * service.bit_rate_mbps
        else:
            busy_mbps, peak_mbps = asked, self._offered[kind].peak_mbps.to_numpy() * part
            traffic, load, peak, own_width = data_shares(scenario, service_id, peak_mbps, asked, rate_mbps, access)
        bandwidth_share = carrier_of(scenario, service).bandwidth_share
        blank = Need(service_id, "", service.topology, access if shares_access else "", bandwidth_share)
        return Asks(blank, busy_mbps=busy_mbps, traffic=traffic, load=load, peak=peak, own_width=own_width, **links)
