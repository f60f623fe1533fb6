"""The ITU's limits on what a satellite and its earth stations may radiate."""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link import radio

SINGLE_ENTRY_DB = 12.2  # by which one neighbour's C/I must exceed the C/N
NOISE_RISE_PCT = 6.0  # the same criterion as ΔT/T


@dataclass(frozen=True)
class FluxLimit:
    """The most flux that a satellite may lay on the ground in a reference bandwidth (Radio Regulations, Article 21)."""

    low_mhz: float
    high_mhz: float
    grazing_dbw_m2: float
    reference_hz: float
    regional: bool = False  # binding only in some countries

    def at_dbw_m2(self, elevation_deg: Values) -> Array:
        return self.grazing_dbw_m2 + np.clip((elevation_deg - 5) / 2, 0, 10)


_FLUX_LIMITS = (
    FluxLimit(3400, 4200, -152, 4e3),
    FluxLimit(4500, 4800, -152, 4e3),
    FluxLimit(7250, 7750, -152, 4e3),
    FluxLimit(10_700, 11_700, -150, 4e3),
    FluxLimit(12_200, 12_750, -148, 4e3, regional=True),
    FluxLimit(17_700, 19_700, -115, 1e6),
)


def flux_limit(low_mhz: float, high_mhz: float) -> FluxLimit | None:
    """The limit on any part of a range of downlink frequencies."""
    return next((limit for limit in _FLUX_LIMITS if low_mhz < limit.high_mhz and high_mhz > limit.low_mhz), None)


def flux_dbw_m2(eirp_dbw: Values, range_km: Values) -> Array:
    """The power flux density at a distance in free space, EIRP / 4πd²."""
    return eirp_dbw - radio.to_db(4 * np.pi * (range_km * 1e3) ** 2)


@dataclass(frozen=True)
class OffAxisMask:
    """The most EIRP, in a reference bandwidth, that an earth station may send off its axis."""

    source: str
    base_dbw: float
    reference_hz: float
    from_deg: float

    def at_dbw(self, angle_deg: Array) -> Array:
        near_dbw = self.base_dbw - 25 * np.log10(np.minimum(angle_deg, 7))
        return np.where(angle_deg <= 9.2, near_dbw, self.base_dbw + 3 - 25 * np.log10(np.minimum(angle_deg, 48)))


OFF_AXIS_MASKS = {"C": OffAxisMask("S.524-9", 32, 4e3, 2.5), "Ku": OffAxisMask("S.524-9", 39, 40e3, 2.5)}


def vsat_mask(base_dbw: float) -> OffAxisMask:
    """The off-axis limit for a Ku-band VSAT (ITU-R S.728-1)."""
    return OffAxisMask("S.728-1", base_dbw, 40e3, 2.0)
