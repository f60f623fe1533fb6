"""Total attenuation on a slant path (P.618-13, section 2.5)."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from linkcore.arrays import Array, Values, checked, checked_position, common_shape, shaped
from linkcore.errors import ModelRangeWarning
from linkcore.i18n import _
from linkcore.propagation import climate, cloud, gas_table, rain, scintillation

FREQUENCY_RANGE_GHZ = (3.0, 31.0)
LOWEST_ELEVATION_DEG = 5.0
CLEAR_SKY_PCT = 50.0


@dataclass(frozen=True)
class Attenuation:
    """Attenuation in dB by cause: floats or arrays. Gas and cloud are taken at 1 % when p is smaller."""

    gas_db: Any
    cloud_db: Any
    rain_db: Any
    scintillation_db: Any

    @property
    def total_db(self) -> Any:
        """gas + √((rain + cloud)² + scintillation²)."""
        return self.gas_db + ((self.rain_db + self.cloud_db) ** 2 + self.scintillation_db**2) ** 0.5

    @property
    def absorbed_db(self) -> Any:
        """The part that also radiates noise. Scintillation only redirects power."""
        return self.gas_db + self.cloud_db + self.rain_db


def zenith_cloud_db(lat_deg: Values, lon_deg: Values, f_ghz: Values, p_pct: Values) -> Array:
    """The attenuation by cloud straight up that is exceeded for p % of the year at a point (P.840-8)."""
    return cloud.zenith_db(f_ghz, climate.cloud_liquid_kg_m2(lat_deg, lon_deg, p_pct))


def slant_path_attenuation(
    lat_deg: ArrayLike,
    lon_deg: ArrayLike,
    f_ghz: ArrayLike,
    el_deg: ArrayLike,
    p_pct: ArrayLike,
    dish_m: ArrayLike,
    *,
    eta: ArrayLike = 0.65,
    tau_deg: ArrayLike = 45,
    hs_km: ArrayLike | None = None,
    r001_mm_h: ArrayLike | None = None,
    h0_km: ArrayLike | None = None,
) -> Attenuation:
    """Attenuation exceeded for `p_pct` % of an average year, anywhere on Earth. Arguments broadcast.

    Parameters
    ----------
    lat_deg, lon_deg
        The station's position in degrees. North and east are positive.
    f_ghz
        The frequency, from 3 to 31 GHz.
    el_deg
        The path's elevation in degrees. Under 5° it gives a `ModelRangeWarning`.
    p_pct
        The share of the year, from 0.001 to 50 %. Rain counts up to 5 %.
    dish_m, eta
        The dish's diameter in metres, and its efficiency from 0 to 1.
    tau_deg
        The polarisation's tilt from the horizontal, in degrees. It is 45 for circular polarisation.
    hs_km, r001_mm_h, h0_km
        The station's altitude, the rain rate exceeded for 0.01 % of the year, and the height at which rain freezes.
        They come from the ITU's maps unless given.

    Returns
    -------
    Attenuation
        `gas_db`, `cloud_db`, `rain_db`, `scintillation_db` and `total_db`.

    Examples
    --------
    London, as in the ITU's validation examples for P.618-13:

    >>> fade = linkcore.slant_path_attenuation(51.5, -0.14, 14.25, el_deg=31.077, p_pct=0.01, dish_m=1, tau_deg=0)
    >>> print(f"{fade.rain_db:.1f} dB of rain")
    6.8 dB of rain
    """
    lat, lon = checked_position(lat_deg, lon_deg)
    f = checked("f_ghz", f_ghz, *FREQUENCY_RANGE_GHZ)
    el = checked("el_deg", el_deg, 0, 90, above_low=True)
    p = checked("p_pct", p_pct, rain.LEAST_PCT, CLEAR_SKY_PCT)
    dish = checked("dish_m", dish_m, 0, 100, above_low=True)
    efficiency = checked("eta", eta, 0, 1, above_low=True)
    tau = checked("tau_deg", tau_deg, -90, 180)
    hs = climate.altitude_km(lat, lon) if hs_km is None else checked("hs_km", hs_km, *climate.ALTITUDE_RANGE_KM)
    h0 = climate.isotherm_km(lat, lon) if h0_km is None else checked("h0_km", h0_km, *climate.ISOTHERM_RANGE_KM)
    if r001_mm_h is None:
        r001 = climate.rain_rate_mm_h(lat, lon)
    else:
        r001 = checked("r001_mm_h", r001_mm_h, *climate.RAIN_RATE_RANGE_MM_H)
    shape = common_shape(
        lat_deg=lat, f_ghz=f, el_deg=el, p_pct=p, dish_m=dish, eta=efficiency, tau_deg=tau,
        hs_km=hs, r001_mm_h=r001, h0_km=h0,
    )  # fmt: skip
    if (el < LOWEST_ELEVATION_DEG).any():
        message = _("el_deg = {value:g} is under 5°, where the atmosphere models are out of range.")
        warnings.warn(message.format(value=el.min()), ModelRangeWarning, stacklevel=2)

    sin_el, ln_p = np.sin(np.radians(el)), np.log(p)
    # Under 1 % the rain statistics already hold most of the rise in gas and cloud.
    p_gas = np.maximum(p, 1.0)
    rain_db = np.where(p <= rain.MOST_PCT, rain.law(lat, f, el, tau, hs, r001, h0).exceeded_db(ln_p), 0.0)
    sigma_db = scintillation.sigma_db(f, el, dish, efficiency, climate.wet_refractivity(lat, lon))
    gas_db = gas_table.zenith_db(f, hs, climate.temperature_k(lat, lon), *climate.water_vapour(lat, lon, hs, p_gas))
    return Attenuation(
        gas_db=shaped(gas_db / sin_el, shape),
        cloud_db=shaped(zenith_cloud_db(lat, lon, f, p_gas) / sin_el, shape),
        rain_db=shaped(rain_db, shape),
        scintillation_db=shaped(sigma_db * scintillation.time_factor(ln_p), shape),
    )
