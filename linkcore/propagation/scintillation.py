"""Tropospheric scintillation (P.618-13, section 2.4.1)."""

import math

import numpy as np

from linkcore.arrays import Array, Values, sin_cos


def sigma_db(f_ghz: Values, el_deg: Values, dish_m: Values, eta: Values, n_wet: Values) -> Array:
    """Standard deviation of the signal, for a turbulent layer 1 km high. A large dish averages it away."""
    return sigma_from_sine_db(f_ghz, sin_cos(el_deg)[0], dish_m, eta, n_wet)


def sigma_from_sine_db(f_ghz: Values, sin_el: Array, dish_m: Values, eta: Values, n_wet: Values) -> Array:
    path_m = 2000 / (np.sqrt(sin_el**2 + 2.35e-4) + sin_el)
    x = 1.22 * eta * dish_m**2 * f_ghz / path_m
    sine = np.sin(11 / 6 * (np.pi / 2 - np.arctan(x)))
    averaging = 3.86 * (x**2 + 1) ** (11 / 12) * sine - 7.08 * x ** (5 / 6)
    g = np.sqrt(np.where(x < 7, np.maximum(averaging, 0), 0))
    return (3.6e-3 + 1e-4 * n_wet) * f_ghz ** (7 / 12) * g / sin_el**1.2


def time_factor(ln_p: Values) -> Array:
    """The fade exceeded for p % of the time, in standard deviations."""
    y = np.asarray(ln_p) * (1 / math.log(10))
    return ((-0.061 * y + 0.072) * y - 1.71) * y + 3
