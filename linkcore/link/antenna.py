"""A parabolic dish."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link.radio import to_db, wavelength_m


def gain_dbi(dish_m: Values, f_ghz: Values, eta: Values) -> Array:
    """η (πD/λ)²."""
    return to_db(eta * (np.pi * dish_m / wavelength_m(f_ghz)) ** 2)


def beamwidth_deg(dish_m: Values, f_ghz: Values) -> Array:
    """Full width between the half-power points, 70 λ/D."""
    return np.asarray(70 * wavelength_m(f_ghz) / dish_m)


def pointing_loss_db(error_deg: Values, width_deg: Values) -> Array:
    """12 (error / beamwidth)². It describes the main lobe, so it is trusted to about half a beamwidth."""
    return np.asarray(12 * (error_deg / width_deg) ** 2)


def most_useful_dish_m(error_deg: Values, f_ghz: Values) -> Array:
    """The diameter beyond which a fixed pointing error costs more than the area gains; infinite with no error."""
    with np.errstate(divide="ignore"):
        return np.sqrt(20 / np.log(10) / 24) * 70 * wavelength_m(f_ghz) / np.asarray(error_deg)
