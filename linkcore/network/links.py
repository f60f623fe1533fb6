"""One service, between its fixed site and any set of stations."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached

from linkcore.arrays import Array, Values
from linkcore.errors import InputError
from linkcore.i18n import N_, _
from linkcore.link import availability
from linkcore.link.budget import Budget, Carrier, Payload
from linkcore.link.cases import LegMargin, LegShares
from linkcore.link.circuit import Circuit, Direction
from linkcore.link.hub_pair import LN_READINGS, HubPair, hub_pair
from linkcore.link.leg import Leg, Stations
from linkcore.link.transponder import Amplifier, saturation_flux_dbw_m2
from linkcore.link.typed_fades import TypedWeather
from linkcore.network.beams import illumination
from linkcore.network.neighbours import interferers
from linkcore.network.second_hub import can_switch, second_hub_of, stands_outside_beam, twins_of
from linkcore.network.stations import scenario_stations, site_stations, stations_at
from linkcore.propagation.seasons import seasons_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.scenario.services import Service

# Why there is no link, in the order in which the causes are tested.
REASONS = {
    "below_horizon": N_("The satellite is below the horizon."),
    "outside_zones": N_("Outside the coverage zones."),
    "fixed_end_below_horizon": N_("The satellite is below the horizon at the fixed site."),
    "fixed_end_outside_zones": N_("The fixed site is outside the coverage zones."),
}


def service_of(scenario: Scenario, service_id: str) -> Service:
    """The service with that id, or an error that suggests one."""
    if not isinstance(scenario, Scenario):
        message = _("scenario must be what load_scenario() returns, not {kind}.")
        raise InputError(message.format(kind=type(scenario).__name__))
    if service_id not in scenario.services:
        hint = suggestion(str(service_id), scenario.services)
        raise InputError(_("There is no service “{name}”. {hint}").format(name=service_id, hint=hint))
    return scenario.services[service_id]


def carrier_of(scenario: Scenario, service: Service) -> Carrier:
    """A service's carrier as the budget takes it, with its shares of the transponder's bandwidth and power."""
    transponder = scenario.transponders[service.transponder]
    bandwidth_share = service.occupied_mhz / transponder.bandwidth_mhz
    if service.power_set_by == "amplifier":
        power_share = None
    elif service.power_share_pct is not None:
        power_share = service.power_share_pct / 100
    else:
        power_share = bandwidth_share if scenario.operating_points[transponder.operating_point].shared else 1.0
    return Carrier(
        symbol_rate_baud=service.symbol_rate_mbd * 1e6,
        required_esn0_db=service.mode.required_esn0_db(service.allowance_db),
        bandwidth_share=bandwidth_share,
        power_share=power_share,
        cross_polar_ci_db=scenario.conditions.cross_polar_ci_db,
        uplink_ci_db=service.uplink_ci_db,
        downlink_ci_db=service.downlink_ci_db,
        receive_only=bool(service.receive_only),
    )


def typed_weather(service: Service) -> tuple[TypedWeather, TypedWeather]:
    """What the user typed for the budget sheet, on the uplink and on the downlink."""
    return (
        TypedWeather(service.sheet_uplink_clear_db, service.sheet_uplink_fade_db),
        TypedWeather(service.sheet_downlink_clear_db, service.sheet_downlink_fade_db),
    )


def _operator_at(stations: Stations) -> Stations:
    """Whoever sends a receive-only carrier. Nothing is known of their amplifier, and their dish plays no part."""
    unknown, none = np.array([np.nan]), np.zeros(1)
    return replace(stations, power_w=unknown, tx_gain_dbi=unknown, eta=np.ones(1), upc_db=none, pointing_error_deg=none)


class Link:
    """One carrier's way from a sending dish, up to the satellite and down to a receiving dish.

    One end is the service's fixed site, and the other is each of `terminals` in turn. Results are 1-D arrays, a value
    a terminal, and NaN where there is no link. `budget` is finite everywhere, so pass whatever is read from it through
    `where_served`. `reverse` sends the carrier the other way, as the second half of a mesh call does.
    """

    def __init__(
        self,
        scenario: Scenario,
        service_id: str,
        terminals: Stations,
        fixed: Stations | None = None,
        *,
        reverse: bool = False,
        typed: bool = False,
    ) -> None:
        self.scenario, self.service_id = scenario, service_id
        self.service = service = service_of(scenario, service_id)
        self.transponder = transponder = scenario.transponders[service.transponder]
        if fixed is None:
            fixed = site_stations(scenario, service.fixed_terminal, [scenario.sites[service.fixed_site]])
        self.terminals, self.fixed = terminals, fixed
        self.forward = forward = (service.direction == "forward") != reverse  # whether the terminals receive
        sender, receiver = (fixed, terminals) if forward else (terminals, fixed)

        up_typed, down_typed = typed_weather(service) if typed else (None, None)
        if service.receive_only:
            sender, up_typed = _operator_at(sender), TypedWeather(0.0, 0.0)

        conditions, slot_deg = scenario.conditions, scenario.satellite.lon_deg
        uplink_beam = illumination(scenario, transponder.uplink_beam, "gt_dbk", sender.lat_deg, sender.lon_deg)
        downlink_beam = illumination(
            scenario, transponder.downlink_beam, "eirp_dbw", receiver.lat_deg, receiver.lon_deg
        )
        leg = partial(
            Leg,
            polarisation_loss_db=conditions.polarisation_loss_db,
            depolarising=conditions.rain_depolarisation,
            rain_scale=conditions.rain_scale,
        )
        up = sender, slot_deg, transponder.uplink_mhz / 1000, transponder.uplink_pol
        down = receiver, slot_deg, transponder.downlink_mhz / 1000, transponder.downlink_pol
        uplink = leg(*up, crossed=uplink_beam.crossed, sending=True, typed=up_typed)
        downlink = leg(*down, crossed=downlink_beam.crossed, typed=down_typed)
        sfd_base_dbw_m2 = scenario.beams[transponder.uplink_beam].base_dbw_m2 or np.nan
        payload = Payload(
            gt_dbk=uplink_beam.level_db,
            sfd_dbw_m2=saturation_flux_dbw_m2(sfd_base_dbw_m2, uplink_beam.level_db, transponder.gain_step_db),
            saturated_eirp_dbw=downlink_beam.level_db,
            amplifier=Amplifier(**scenario.operating_points[transponder.operating_point].model_dump(exclude={"title"})),
            uplink_co_channel_db=uplink_beam.co_channel_db,
            downlink_co_channel_db=downlink_beam.co_channel_db,
        )
        carrier = carrier_of(scenario, service)
        self.interferers = interferers(scenario, service)
        self.budget = Budget(
            uplink, downlink, payload, carrier, conditions.medium_k, conditions.cosmic_k, self.interferers
        )

        self.fixed_leg, self.terminal_leg = (uplink, downlink) if forward else (downlink, uplink)
        self.beams = uplink_beam, downlink_beam  # of the uplink and the downlink
        self.fixed_beam, self.terminal_beam = (uplink_beam, downlink_beam) if forward else (downlink_beam, uplink_beam)
        self.faults = np.broadcast_arrays(
            self.terminal_leg.look.elevation_deg <= 0,
            self.terminal_beam.status == "outside",
            (self.fixed_leg.look.elevation_deg <= 0) & (not service.receive_only),
            (self.fixed_beam.status == "outside") & (not service.receive_only),
        )
        self.served: Array = ~np.any(self.faults, axis=0)

    @cached_property
    def on_sheet(self) -> "Link":
        """The same under the fades typed for the budget sheet, if any. Its margin and availability mean nothing."""
        if not any(typed_weather(self.service)):
            return self
        reverse = self.forward != (self.service.direction == "forward")
        return Link(self.scenario, self.service_id, self.terminals, self.fixed, reverse=reverse, typed=True)

    def where_served(self, values: Values) -> Array:
        return np.where(self.served, values, np.nan)

    @property
    def coverage(self) -> Array:
        return np.where(self.served, self.terminal_beam.status, "outside")

    @property
    def reason(self) -> Array:
        """A key of `REASONS`, or empty where there is a link."""
        return np.select(self.faults, list(REASONS), "")

    @cached_property
    def hub_pair(self) -> HubPair | None:
        """How the fixed site shares its weather with the second gateway; None where that carries nothing."""
        scenario, fixed = self.scenario, self.fixed
        if not (scenario.outages.second_hub and scenario.outages.second_hub_km and can_switch(scenario, self.service)):
            return None
        columns = {name: column for name, column in vars(fixed).items() if len(column) != 1}
        if not columns:
            return _hub_pair(scenario, self.service_id, fixed)
        if "lat_deg" in columns or not all(map(len, columns.values())):
            return None
        kinds, rows = np.unique(_rounded(np.array(list(columns.values()))), axis=1, return_inverse=True)
        pair = _hub_pair(scenario, self.service_id, replace(fixed, **dict(zip(columns, kinds, strict=True))))
        return pair and pair.for_links(rows.ravel())

    @cached_property
    def circuit(self) -> Circuit:
        """The service on its own, whose two ends are taken to fade at different times."""
        direction = Direction(self.budget, site_sends=not self.forward, pair=self.hub_pair)
        return Circuit([direction], [self.budget.carrier.required_esn0_db], self.service.target_pct)

    def _by_leg(self, site_pct: Array, far_end_pct: Array) -> tuple[Array, Array]:
        return (far_end_pct, site_pct) if self.forward else (site_pct, far_end_pct)

    @property
    def margin(self) -> LegMargin:
        by_end = self.circuit.margin
        return LegMargin(*self._by_leg(by_end.site_pct, by_end.far_end_pct), by_end.margin_db)

    @property
    def faded_to(self) -> LegShares:
        """The weather of the margin on each leg, as the share of the year for which that path's fade is exceeded.

        With a second gateway, the hub's path may be faded for longer than its share of the allowed outage.
        """
        site_pct, hub_pct = self.circuit.margin.site_pct, self.circuit.margin.far_end_pct
        if self.hub_pair:
            hub_pct = np.exp(self.hub_pair.ln_alone_at(np.log(hub_pct)))
        return LegShares(*self._by_leg(site_pct, hub_pct))

    @property
    def outage(self) -> LegShares:
        """How the time under the promised rate divides between the legs."""
        return LegShares(*self._by_leg(self.circuit.outage.site_pct, self.circuit.outage.far_end_pct))

    @property
    def margin_db(self) -> Array:
        return self.where_served(self.margin.margin_db)

    @cached_property
    def availability_pct(self) -> Array:
        return self.where_served(availability.availability_pct(self.circuit))

    @property
    def limiting_leg(self) -> Array:
        return np.where(self.served, self.circuit.limiting_leg, "")

    @property
    def attenuation_db(self) -> Array:
        """On the terminal's own path, exceeded for the whole of the allowed outage."""
        return self.where_served(self.terminal_leg.fades.at(np.log(100 - self.service.target_pct)).total_db)


def _rounded(sizes: Array) -> Array:
    """To the nearest 1 %. Sizing tries other equipment at the hub for every site, and sizes so close share a table."""
    return np.where(sizes > 0, np.exp(np.round(np.log(np.where(sizes > 0, sizes, 1)), 2)), sizes)


def _pair_key(scenario: Scenario, service_id: str, hub: Stations) -> Hashable:
    return scenario, service_id, *(column.tobytes() for column in vars(hub).values())


@cached(LRUCache(32), key=_pair_key, lock=Lock())
def _hub_pair(scenario: Scenario, service_id: str, hub: Stations) -> HubPair | None:
    """Each gateway has its own budget, to a standard terminal at the hub. They compare alike at any other terminal."""
    service, second = scenario.services[service_id], second_hub_of(scenario)
    if second is None or stands_outside_beam(scenario, service):
        return None
    terminal = stations_at([scenario.terminals[service.terminal]], hub.lat_deg, hub.lon_deg)
    gateways = hub, twins_of(hub, second.lat_deg, second.lon_deg)
    first_db, second_db = (
        Direction(Link(scenario, service_id, terminal, gateway).budget, service.direction == "return").spare_over(0.0)(
            "far_end", LN_READINGS[:, None]
        )
        for gateway in gateways
    )
    first_pct, second_pct = (seasons_at(each.lat_deg, each.lon_deg).yearly_raining_pct.item() for each in gateways)
    return hub_pair(first_db, second_db, (first_pct, second_pct), second.apart_km)


def link_at_sites(scenario: Scenario, service_id: str, site_ids: Iterable[str] | None = None) -> Link:
    """A service's link to the scenario's sites, or some of them, each with its own equipment and climate."""
    terminal_id = service_of(scenario, service_id).terminal
    return Link(scenario, service_id, scenario_stations(scenario, terminal_id, site_ids))
