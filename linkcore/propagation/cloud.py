"""Absorption by cloud (P.840-8)."""

import numpy as np

from linkcore.arrays import Array, Values


def zenith_db(f_ghz: Values, liquid_kg_m2: Values) -> Array:
    """The attenuation by cloud straight up, from its liquid content (P.840-8).

    It is Rayleigh absorption by droplets at 0 °C, whose permittivity follows a double Debye law.
    """
    warmth = 300 / 273.15 - 1
    static = 77.66 + 103.3 * warmth
    middle, optical = 0.0671 * static, 3.52
    principal_ghz = 20.2 - 146 * warmth + 316 * warmth**2
    x = 1j * np.asarray(f_ghz) / principal_ghz
    permittivity = optical + (static - middle) / (1 + x) + (middle - optical) / (1 + x / 39.8)
    loss = -np.imag(permittivity)
    return liquid_kg_m2 * 0.819 * f_ghz / (loss * (1 + ((2 + np.real(permittivity)) / loss) ** 2))
