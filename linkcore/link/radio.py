"""Decibels, free space, and how a carrier compares with noise."""

from bisect import bisect

import numpy as np

from linkcore.arrays import Array, Values, at_most

# Both are exact in the SI.
LIGHT_M_S = 299_792_458.0
BOLTZMANN_DBW_K_HZ = float(10 * np.log10(1.380649e-23))
NEPERS_A_DB = float(np.log(10) / 10)
_BANDS = ("C", "X", "Ku", "Ka")
_BAND_EDGES_MHZ = {"uplink": (7500, 10_000, 20_000), "downlink": (6000, 10_000, 15_000)}


def band_of(f_mhz: float, leg: str) -> str:
    """The letter of the satellite band that a frequency lies in, such as `Ku`."""
    return _BANDS[bisect(_BAND_EDGES_MHZ[leg], f_mhz)]


def to_db(ratio: Values) -> Array:
    """A ratio of powers in decibels."""
    return 10 * np.log10(ratio)


def from_db(level_db: Values) -> Array:
    """The ratio of powers that a number of decibels stands for."""
    if getattr(level_db, "dtype", None) == np.float32:  # a search, which sees for itself where those bits overflow
        return np.exp(level_db * NEPERS_A_DB)
    # A path that grazes the horizon can lose thousands of dB, which would overflow.
    return np.exp(at_most(level_db, 1000.0) * NEPERS_A_DB)


def wavelength_m(f_ghz: Values) -> Values:
    """The wavelength in free space, c/f."""
    return LIGHT_M_S / (f_ghz * 1e9)


def free_space_loss_db(range_km: Values, f_ghz: Values) -> Array:
    """The loss between two isotropic antennas in free space, (4πd/λ)²."""
    return 2 * to_db(4 * np.pi * range_km * 1e3 / wavelength_m(f_ghz))


def isotropic_area_db_m2(f_ghz: Values) -> Array:
    """The effective area of an isotropic antenna, λ²/4π, which turns a flux density into a power."""
    return to_db(wavelength_m(f_ghz) ** 2 / (4 * np.pi))


def eirp_dbw(power_dbw: Values, feed_loss_db: Values, gain_dbi: Values) -> Array:
    """The equivalent isotropically radiated power: the amplifier's, less the feed's loss, plus the antenna's gain."""
    return np.asarray(power_dbw - feed_loss_db + gain_dbi)


def cn0_dbhz(isotropic_dbw: Values, gt_dbk: Values) -> Array:
    """Carrier to noise density, from the power that would reach an isotropic antenna."""
    return np.asarray(isotropic_dbw + gt_dbk - BOLTZMANN_DBW_K_HZ)


def cn_db(carrier_cn0_dbhz: Values, bandwidth_hz: Values) -> Array:
    """The ratio of carrier to noise in a bandwidth. In the symbol rate this is Es/N0, and in the bit rate Eb/N0."""
    return carrier_cn0_dbhz - to_db(bandwidth_hz)


def combined_db(*ratios_db: Values) -> Array:
    """Carrier to the sum of several noises or interferences: their powers add."""
    return -to_db(sum(from_db(-ratio_db) for ratio_db in ratios_db))
