"""One leg of a link: earth stations, and their paths to the satellite at one frequency."""

from dataclasses import dataclass, field, replace

import numpy as np

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array
from linkcore.link import antenna, noise, radio
from linkcore.link.geometry import LookAngles, look_angles, tilt_deg
from linkcore.link.typed_fades import TypedFades, TypedWeather
from linkcore.propagation.depolarisation import DepolarisingFades
from linkcore.propagation.statistics import FadeStatistics, sky_over
from linkcore.propagation.total import Attenuation

# Paths below the horizon are computed at this elevation to keep the arithmetic finite; callers discard them.
_GRAZING_DEG = 0.01
OPPOSITE = {"H": "V", "V": "H", "LHCP": "RHCP", "RHCP": "LHCP"}


_look_angles = cached_on_arrays(megabytes=32)(look_angles)  # both directions share them


def _unknown() -> Array:
    return np.array([np.nan])


@dataclass(frozen=True)
class Stations:
    """Earth stations. Each field is a 1-D array with a value a station, or one value for all."""

    lat_deg: Array
    lon_deg: Array
    # NaN in these three means: from the ITU's maps.
    hs_km: Array
    r001_mm_h: Array
    h0_km: Array
    dish_m: Array
    eta: Array
    # The dish is off the satellite by the sum of these two. A tracking dish has only the second.
    pointing_error_deg: Array
    tracking_error_beamwidths: Array
    power_w: Array
    upc_db: Array
    tx_loss_db: Array
    lnb_k: Array
    feed_loss_db: Array
    spillover_k: Array
    # A datasheet's figures, which stand in for `eta` and for the parts of the noise wherever they are not NaN. They
    # hold for a dish of `quoted_dish_m`, so another size keeps its efficiency and its noise.
    quoted_dish_m: Array = field(default_factory=_unknown)
    tx_gain_dbi: Array = field(default_factory=_unknown)
    rx_gain_dbi: Array = field(default_factory=_unknown)
    tx_at_ghz: Array = field(default_factory=_unknown)  # NaN: at the carrier's own frequency
    rx_at_ghz: Array = field(default_factory=_unknown)
    system_k: Array = field(default_factory=_unknown)
    gt_dbk: Array = field(default_factory=_unknown)
    added_k: Array = field(default_factory=lambda: np.zeros(1))  # noise on top of all that, such as the Sun's

    def tuned(self, f_ghz: float, *, sending: bool) -> "Stations":
        """The same at one frequency, with a quoted gain turned into `eta`, and a quoted G/T into `system_k`."""
        gain_dbi, at_ghz = (self.tx_gain_dbi, self.tx_at_ghz) if sending else (self.rx_gain_dbi, self.rx_at_ghz)
        if np.isnan(gain_dbi).all() and np.isnan(self.gt_dbk).all():
            return self
        at_ghz = np.where(np.isnan(at_ghz), f_ghz, at_ghz)
        eta = np.where(np.isnan(gain_dbi), self.eta, antenna.efficiency(gain_dbi, self.quoted_dish_m, at_ghz))
        if sending:
            return replace(self, eta=eta)
        implied_k = radio.from_db(antenna.gain_dbi(self.quoted_dish_m, at_ghz, eta) - self.gt_dbk)
        return replace(self, eta=eta, system_k=np.where(np.isnan(self.gt_dbk), self.system_k, implied_k))

    def own_noise_k(self, clear_sky_k: Array) -> Array:
        """All the noise but the sky's. A quoted system temperature holds the clear sky, so rain still adds to it."""
        from_parts_k = noise.station_k(self.spillover_k, self.feed_loss_db, self.lnb_k)
        if np.isnan(self.system_k).all():
            return from_parts_k + self.added_k
        return (
            np.where(np.isnan(self.system_k), from_parts_k, np.maximum(self.system_k - clear_sky_k, 0)) + self.added_k
        )


@cached_on_arrays(megabytes=128)
def _paths(
    sat_lon_deg: float,
    f_ghz: float,
    polarisation: str,
    crossed: Array | bool,
    depolarising: bool,
    rain_scale: float,
    *place: Array,
) -> tuple[LookAngles, Array, FadeStatistics]:
    """Pointing, tilt and fades: what a what-if on the equipment leaves as it was."""
    if rain_scale != 1:
        look, tau_deg, fades = _paths(sat_lon_deg, f_ghz, polarisation, crossed, depolarising, 1.0, *place)
        return look, tau_deg, fades.in_scaled_rain(rain_scale, np.maximum(look.elevation_deg, _GRAZING_DEG), tau_deg)
    lat_deg, lon_deg, *climate = place
    look = _look_angles(lat_deg, lon_deg, sat_lon_deg)
    tau_deg = np.where(crossed, *(tilt_deg(p, look.skew_deg) for p in (OPPOSITE[polarisation], polarisation)))
    statistics = DepolarisingFades if depolarising else FadeStatistics
    sky, el_deg = sky_over(lat_deg, lon_deg, f_ghz, *climate), np.maximum(look.elevation_deg, _GRAZING_DEG)
    return look, tau_deg, statistics(sky, el_deg, tau_deg, dish_m=1.0, eta=1.0)


class Leg:
    """An uplink or a downlink: everything between a station's antenna flange and the satellite's antenna.

    `crossed` marks the stations whose spot uses the opposite polarisation. `polarisation` then names all that
    occur, such as `H/V`. `rain_scale` multiplies the stations' rain rate, wherever that comes from.
    """

    def __init__(
        self,
        stations: Stations,
        sat_lon_deg: float,
        f_ghz: float,
        polarisation: str,
        polarisation_loss_db: float,
        *,
        crossed: Array | bool = False,
        depolarising: bool = False,
        rain_scale: float = 1.0,
        sending: bool = False,
        typed: TypedWeather | None = None,
    ) -> None:
        self.stations = s = stations.tuned(f_ghz, sending=sending)
        self.sat_lon_deg, self.f_ghz = sat_lon_deg, f_ghz
        opposite = OPPOSITE[polarisation]
        self.polarisation = polarisation
        if np.any(crossed):
            self.polarisation = opposite if np.all(crossed) else f"{polarisation}/{opposite}"
        self.polarisation_loss_db = polarisation_loss_db
        place = s.lat_deg, s.lon_deg, s.hs_km, s.r001_mm_h, s.h0_km
        self.look, self.tau_deg, fades = _paths(
            sat_lon_deg, f_ghz, polarisation, crossed, depolarising, rain_scale, *place
        )
        self.fades: FadeStatistics = fades.through(s.dish_m, s.eta)
        if typed:
            self.fades = TypedFades(self.fades, typed)
        self.gain_dbi = antenna.gain_dbi(s.dish_m, f_ghz, s.eta)
        self.beamwidth_deg = antenna.beamwidth_deg(s.dish_m, f_ghz)
        self.pointing_error_deg = s.pointing_error_deg + s.tracking_error_beamwidths * self.beamwidth_deg
        self.pointing_loss_db = antenna.pointing_loss_db(self.pointing_error_deg, self.beamwidth_deg)
        self.free_space_loss_db = radio.free_space_loss_db(self.look.range_km, f_ghz)
        self._steady_loss_db = self.free_space_loss_db + self.pointing_loss_db + polarisation_loss_db

    def loss_db(self, weather: Attenuation) -> Array:
        """From EIRP at one end to the power at an isotropic antenna at the other."""
        return self._steady_loss_db + weather.total_db
