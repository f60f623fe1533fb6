"""One leg of a link: earth stations, and their paths to the satellite at one frequency."""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array, cached_on_arrays
from linkcore.link import antenna, radio
from linkcore.link.geometry import LookAngles, look_angles, tilt_deg
from linkcore.propagation.depolarisation import DepolarisingFades
from linkcore.propagation.statistics import FadeStatistics, sky_over
from linkcore.propagation.total import Attenuation

# Paths below the horizon are computed at this elevation to keep the arithmetic finite; callers discard them.
_GRAZING_DEG = 0.01
_OPPOSITE = {"H": "V", "V": "H", "LHCP": "RHCP", "RHCP": "LHCP"}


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


@cached_on_arrays(megabytes=128)
def _paths(
    sat_lon_deg: float, f_ghz: float, polarisation: str, crossed: Array | bool, depolarising: bool, *place: Array
) -> tuple[LookAngles, Array, FadeStatistics]:
    """Pointing, tilt and fades: what a what-if on the equipment leaves as it was."""
    lat_deg, lon_deg, *climate = place
    look = look_angles(lat_deg, lon_deg, sat_lon_deg)
    tau_deg = np.where(crossed, *(tilt_deg(p, look.skew_deg) for p in (_OPPOSITE[polarisation], polarisation)))
    statistics = DepolarisingFades if depolarising else FadeStatistics
    sky, el_deg = sky_over(lat_deg, lon_deg, f_ghz, *climate), np.maximum(look.elevation_deg, _GRAZING_DEG)
    return look, tau_deg, statistics(sky, el_deg, tau_deg, dish_m=1.0, eta=1.0)


class Leg:
    """An uplink or a downlink: everything between a station's antenna flange and the satellite's antenna.

    `crossed` marks the stations whose spot uses the opposite polarisation. `polarisation` then names all that
    occur, such as `H/V`.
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
    ) -> None:
        self.stations = s = stations
        self.sat_lon_deg, self.f_ghz = sat_lon_deg, f_ghz
        opposite = _OPPOSITE[polarisation]
        self.polarisation = polarisation
        if np.any(crossed):
            self.polarisation = opposite if np.all(crossed) else f"{polarisation}/{opposite}"
        self.polarisation_loss_db = polarisation_loss_db
        place = s.lat_deg, s.lon_deg, s.hs_km, s.r001_mm_h, s.h0_km
        self.look, self.tau_deg, fades = _paths(sat_lon_deg, f_ghz, polarisation, crossed, depolarising, *place)
        self.fades = fades.through(s.dish_m, s.eta)
        self.gain_dbi = antenna.gain_dbi(s.dish_m, f_ghz, s.eta)
        self.beamwidth_deg = antenna.beamwidth_deg(s.dish_m, f_ghz)
        self.pointing_error_deg = s.pointing_error_deg + s.tracking_error_beamwidths * self.beamwidth_deg
        self.pointing_loss_db = antenna.pointing_loss_db(self.pointing_error_deg, self.beamwidth_deg)
        self.free_space_loss_db = radio.free_space_loss_db(self.look.range_km, f_ghz)
        self._steady_loss_db = self.free_space_loss_db + self.pointing_loss_db + polarisation_loss_db

    def loss_db(self, weather: Attenuation) -> Array:
        """From EIRP at one end to the power at an isotropic antenna at the other."""
        return self._steady_loss_db + weather.total_db
