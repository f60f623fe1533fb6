"""The bent-pipe budget: one carrier, from the amplifier on the ground to the receiver on the ground."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from linkcore.arrays import Array, Values, at_least, copy_with, in_single_precision
from linkcore.link import interference, noise, radio
from linkcore.link.interference import Interferer, together_db
from linkcore.link.leg import Leg
from linkcore.link.transponder import Amplifier
from linkcore.propagation.depolarisation import Rainy
from linkcore.propagation.total import Attenuation

# What some weather does on one leg, as plain ratios: its fade, and the share of the other polarisation that leaks in.
Effect = tuple[Array, Array]
_NO_LEAK = np.zeros((), dtype=np.float32)  # it adds to an array of either precision, and leaves it in that
_READ_BY_SEARCHES = ("_station_k", "_ceiling_share", "_noise_share_per_k", "_clear_share", "_upc_share", "clear_cni_db")


@dataclass(frozen=True)
class Carrier:
    """One modulated signal: its symbol rate, the Es/N0 that its modem needs, and its share of the transponder.

    `power_share` is the part of the transponder's power that it aims for; None sends all that the station has.
    """

    symbol_rate_baud: float
    required_esn0_db: float
    bandwidth_share: float
    power_share: float | None
    cross_polar_ci_db: float  # on each leg
    # An operator's figure for a leg, in place of the cross-polar C/I and that of the other spots.
    uplink_ci_db: float | None = None
    downlink_ci_db: float | None = None
    receive_only: bool = False  # someone else sends it, at its share of the transponder and with no noise


@dataclass(frozen=True)
class Payload:
    """The satellite as the two ends see it."""

    gt_dbk: Array
    sfd_dbw_m2: Array
    saturated_eirp_dbw: Array
    amplifier: Amplifier
    # C/I from other spots of the same colour, when all carry the same power density.
    uplink_co_channel_db: Values = np.inf
    downlink_co_channel_db: Values = np.inf


@dataclass(frozen=True)
class Reception:
    """The noise and the carrier level at the receiving station, in some weather on the downlink alone."""

    sky_k: Array
    system_k: Array
    gt_dbk: Array
    isotropic_dbw: Array
    cn_db: Array


def _leak_share(weather: Attenuation) -> Array:
    return radio.from_db(-weather.xpd_db) if isinstance(weather, Rainy) else _NO_LEAK


class Budget:
    """The link budget of one carrier: its level and its ratio to noise and interference, from sender to receiver.

    Attributes hold clear-sky values; methods give the link in other weather.
    """

    def __init__(
        self,
        uplink: Leg,
        downlink: Leg,
        payload: Payload,
        carrier: Carrier,
        medium_k: float,
        cosmic_k: float,
        interferers: Mapping[str, Interferer] | None = None,
    ) -> None:
        self.uplink, self.downlink, self.payload, self.carrier = uplink, downlink, payload, carrier
        self._sky_temperatures_k = medium_k, cosmic_k
        sender, receiver, amplifier = uplink.stations, downlink.stations, payload.amplifier

        # Work out the drive at the amplifier's full rating, then turn it down to what the carrier may have.
        rated_dbw = radio.to_db(sender.power_w)
        uplink_loss_db = uplink.loss_db(uplink.fades.clear_sky())
        area_db_m2 = radio.isotropic_area_db_m2(uplink.f_ghz)
        rated_eirp_dbw = radio.eirp_dbw(rated_dbw, sender.tx_loss_db, uplink.gain_dbi)
        rated_ibo_db = payload.sfd_dbw_m2 - (rated_eirp_dbw - uplink_loss_db - area_db_m2)
        spare_db = amplifier.carrier_ibo_db(carrier.power_share or 1.0) - rated_ibo_db
        headroom_db = np.maximum(spare_db, 0.0)

        self.wanted_power_w: Array = radio.from_db(rated_dbw - (spare_db if carrier.power_share else headroom_db))
        self.power_dbw: Array = rated_dbw - headroom_db
        self.upc_range_db: Array = np.minimum(sender.upc_db, headroom_db)
        self.power_limited: Array = (spare_db < 0) & (carrier.power_share is not None)
        self.upc_limited: Array = self.upc_range_db < sender.upc_db
        self.transponder_limited: Array = (spare_db > 0) & (carrier.power_share is None)

        self.uplink_eirp_dbw: Array = rated_eirp_dbw - headroom_db
        self.uplink_isotropic_dbw: Array = self.uplink_eirp_dbw - uplink_loss_db
        self.flux_dbw_m2: Array = self.uplink_isotropic_dbw - area_db_m2
        self.ibo_db: Array = payload.sfd_dbw_m2 - self.flux_dbw_m2
        self.uplink_cn_db = self._cn_db(self.uplink_isotropic_dbw, payload.gt_dbk)
        if carrier.receive_only:  # its sender has no amplifier, so all that is above is NaN
            self.ibo_db = np.full_like(self.ibo_db, amplifier.carrier_ibo_db(carrier.power_share or 1.0))
            self.uplink_cn_db, self.upc_range_db = np.full_like(self.ibo_db, np.inf), np.zeros_like(self.ibo_db)
        self.obo_db = amplifier.carrier_obo_db(self.ibo_db)
        self.power_share = amplifier.power_share(self.ibo_db)
        self.downlink_eirp_dbw: Array = payload.saturated_eirp_dbw - self.obo_db

        self.cim_db = amplifier.carrier_cim_db(self.ibo_db, carrier.bandwidth_share)

        rate_db = radio.to_db(carrier.symbol_rate_baud)
        self.feed_density_dbw_hz: Array = self.power_dbw - sender.tx_loss_db - rate_db
        self.eirp_density_dbw_hz: Array = self.downlink_eirp_dbw - rate_db
        # For each interferer, its uplink and then its downlink.
        self.intrusions = {
            key: (
                interference.on_uplink(uplink, other, self.feed_density_dbw_hz),
                interference.on_downlink(downlink, other, self.eirp_density_dbw_hz),
            )
            for key, other in (interferers or {}).items()
        }
        self.adjacent_uplink_db = together_db(*(up.ci_db for up, _down in self.intrusions.values()))
        self.adjacent_downlink_db = together_db(*(down.ci_db for _up, down in self.intrusions.values()))
        self.co_channel_uplink_db = payload.uplink_co_channel_db
        # The other spots run at their operating point, however weak this carrier is.
        self.co_channel_downlink_db = payload.downlink_co_channel_db + amplifier.density_db(
            self.ibo_db, carrier.bandwidth_share
        )
        own_uplink_db: tuple[Values, ...] = carrier.cross_polar_ci_db, self.co_channel_uplink_db
        own_downlink_db: tuple[Values, ...] = carrier.cross_polar_ci_db, self.co_channel_downlink_db
        if carrier.uplink_ci_db is not None or carrier.receive_only:
            own_uplink_db = () if carrier.uplink_ci_db is None else (carrier.uplink_ci_db,)
        if carrier.downlink_ci_db is not None:
            own_downlink_db = (carrier.downlink_ci_db,)
        self.uplink_ci_db = together_db(self.adjacent_uplink_db, *own_uplink_db)
        # Intermodulation arises on board, so it counts with the downlink.
        self.downlink_ci_db = together_db(self.cim_db, self.adjacent_downlink_db, *own_downlink_db)
        self.ci_db = radio.combined_db(self.uplink_ci_db, self.downlink_ci_db)
        # All but the downlink's noise. A larger receiving dish improves only its adjacent-satellite part.
        self.ceiling_db = radio.combined_db(self.uplink_cn_db, self.ci_db)
        self._ceiling_share = radio.from_db(-self.ceiling_db)
        # The solvers ask for the level in hundreds of weathers, so what does not change is kept as a plain ratio.
        clear = downlink.fades.clear_sky()
        self._station_k = receiver.own_noise_k(noise.sky_k(clear.absorbed_db, medium_k, cosmic_k))
        received = self.reception(clear)
        self._noise_share_per_k = radio.from_db(-received.cn_db - clear.total_db) / received.system_k
        self.clear_cni_db = self.cni_with_downlink_db(clear)
        self._clear_share, self._upc_share = radio.from_db(-self.clear_cni_db), radio.from_db(-self.upc_range_db)

    def in_single_precision(self, legs: Iterable[str]) -> "Budget":
        """The same for a search: `cni_db`, and the effects of weather on the named legs, then come in 32 bits."""
        terms = {name: in_single_precision(getattr(self, name)) for name in _READ_BY_SEARCHES}
        for name in legs:
            terms[name] = copy_with(getattr(self, name), {"fades": getattr(self, name).fades.in_single_precision()})
        return copy_with(self, terms)

    def converted(self, legs: Iterable[str], convert: Callable[[Any], Any]) -> "Budget":
        """With all that such a search reads put through a function."""
        terms = {name: convert(getattr(self, name)) for name in _READ_BY_SEARCHES}
        for name in legs:
            terms[name] = copy_with(getattr(self, name), {"fades": getattr(self, name).fades.converted(convert)})
        return copy_with(self, terms)

    def _cn_db(self, isotropic_dbw: Values, gt_dbk: Values) -> Array:
        return radio.cn_db(radio.cn0_dbhz(isotropic_dbw, gt_dbk), self.carrier.symbol_rate_baud)

    def uplink_fade_db(self, weather: Attenuation) -> Array:
        """The part of an uplink fade that power control cannot make up. It lowers every ratio downstream."""
        return np.maximum(weather.total_db - self.uplink.fades.clear_db - self.upc_range_db, 0.0)

    def reception(self, weather: Attenuation) -> Reception:
        """The noise, G/T and C/N at the receiving station, with that weather on the downlink."""
        sky_k = noise.sky_k(weather.absorbed_db, *self._sky_temperatures_k)
        system_k = sky_k + self._station_k
        gt_dbk = noise.gt_dbk(self.downlink.gain_dbi, system_k)
        isotropic_dbw = self.downlink_eirp_dbw - self.downlink.loss_db(weather)
        return Reception(sky_k, system_k, gt_dbk, isotropic_dbw, self._cn_db(isotropic_dbw, gt_dbk))

    def has_one_station(self, *, sending: bool) -> bool:
        """Whether weather has the same effect at that end for every link, as it has at a hub."""
        leg = self.uplink if sending else self.downlink
        return leg.fades.clear_db.size == leg.gain_dbi.size == 1 and (sending or self._station_k.size == 1)

    def uplink_effect(self, weather: Attenuation) -> Effect:
        """What weather does to the uplink: its fade beyond clear sky, before power control, and its leak."""
        return radio.from_db(weather.total_db - self.uplink.fades.clear_db), _leak_share(weather)

    def downlink_effect(self, weather: Attenuation) -> Effect:
        """What weather does to the downlink: its loss times the system temperature in K, and its leak."""
        system_k = noise.sky_k(weather.absorbed_db, *self._sky_temperatures_k) + self._station_k
        return system_k * radio.from_db(weather.total_db), _leak_share(weather)

    def cni_db(self, uplink: Effect | None, downlink: Effect | None) -> Array:
        """Overall C/(N+I) with some weather on each leg; None is clear sky.

        The uplink's XPD is a ratio within the wave, so the uplink's fade does not lower it.
        """
        if downlink is None:
            unwanted = self._clear_share
        else:
            unwanted = self._ceiling_share + downlink[1] + self._noise_share_per_k * downlink[0]
        if uplink is not None:
            unwanted = unwanted * at_least(uplink[0] * self._upc_share, 1.0) + uplink[1]
        return np.log(unwanted) * (-1 / radio.NEPERS_A_DB)  # half the time of log10, in the solvers' innermost loop

    def cni_with_uplink_db(self, weather: Attenuation) -> Array:
        """The overall C/(N+I) with that weather on the uplink, and the downlink clear."""
        return self.cni_db(self.uplink_effect(weather), None)

    def cni_with_downlink_db(self, weather: Attenuation) -> Array:
        """The overall C/(N+I) with that weather on the downlink, and the uplink clear."""
        return self.cni_db(None, self.downlink_effect(weather))
