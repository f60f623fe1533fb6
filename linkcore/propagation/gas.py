"""Absorption by oxygen and water vapour (P.676-12): line by line, then along the path by annex 2."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.propagation import maps

# (coefficient, frequency in GHz) of the oxygen lines that shape the equivalent height.
_HEIGHT_LINES = (
    (0.1597, 118.750334),
    (0.1066, 368.498246),
    (0.1325, 424.763020),
    (0.1242, 487.249273),
    (0.0938, 715.392902),
    (0.1448, 773.839490),
    (0.1374, 834.145546),
)


def standard_pressure_hpa(hs_km: Values) -> Array:
    """The air pressure at an altitude below 11 km, in the reference atmosphere of P.835."""
    geopotential_km = 6356.766 * np.asarray(hs_km) / (6356.766 + hs_km)
    return 1013.25 * (1 - 6.5 * geopotential_km / 288.15) ** (34.1632 / 6.5)


def _vapour_pressure_hpa(rho_g_m3: Values, temp_k: Values) -> Array:
    return np.asarray(rho_g_m3) * temp_k / 216.7


def oxygen_db_km(f_ghz: Values, pressure_hpa: Values, temp_k: Values, rho_g_m3: Values) -> Array:
    """Specific attenuation of dry air: 44 lines and the continuum."""
    t = 300 / np.asarray(temp_k)
    e = _vapour_pressure_hpa(rho_g_m3, temp_k)
    mixing = 1e-4 * (pressure_hpa + e) * t**0.8
    cooling, wet_broadening = 1 - t, 1.1 * e * t
    table = maps.spectral_lines("oxygen")
    broadening = {a4: 1e-4 * (pressure_hpa * t ** (0.8 - a4) + wet_broadening) for a4 in set(table[:, 4])}
    lines: Values = 0.0
    for f0, a1, a2, a3, a4, a5, a6 in table:
        width2 = (a3 * broadening[a4]) ** 2 + 2.25e-6
        width, overlap = np.sqrt(width2), (a5 + a6 * t) * mixing
        below, above = f0 - f_ghz, f0 + f_ghz
        shape = (width - overlap * below) / (below**2 + width2) + (width - overlap * above) / (above**2 + width2)
        lines = lines + a1 / f0 * np.exp(a2 * cooling) * shape
    d = 5.6 * mixing
    debye = 6.14e-5 / (d * (1 + (f_ghz / d) ** 2))
    nitrogen = 1.4e-12 * pressure_hpa * t**1.5 / (1 + 1.9e-5 * f_ghz**1.5)
    return 0.182 * f_ghz**2 * pressure_hpa * t**2 * (1e-7 * t * lines + debye + nitrogen)


def water_db_km(f_ghz: Values, pressure_hpa: Values, temp_k: Values, rho_g_m3: Values) -> Array:
    """Specific attenuation of water vapour: 35 lines."""
    return _water_db_km((f_ghz,), pressure_hpa, temp_k, rho_g_m3)[0]


def _water_db_km(frequencies_ghz: tuple[Values, ...], pressure_hpa: Values, temp_k: Values, rho: Values) -> list[Array]:
    """Several frequencies at once, because the strengths and widths cost the most and do not depend on them."""
    t = 300 / np.asarray(temp_k)
    e = _vapour_pressure_hpa(rho, temp_k)
    ln_t, cooling = np.log(t), 1 - t
    sums: list[Values] = [0.0] * len(frequencies_ghz)
    for f0, b1, b2, b3, b4, b5, b6 in maps.spectral_lines("water_vapour"):
        collision = b3 * 1e-4 * (pressure_hpa * np.exp(b4 * ln_t) + b5 * e * np.exp(b6 * ln_t))
        width = 0.535 * collision + np.sqrt(0.217 * collision**2 + 2.1316e-12 * f0**2 / t)
        weight, width2 = b1 / f0 * np.exp(b2 * cooling) * width, width**2
        for i, f in enumerate(frequencies_ghz):
            sums[i] = sums[i] + weight / ((f0 - f) ** 2 + width2) + weight / ((f0 + f) ** 2 + width2)
    return [0.0182 * f**2 * e * t**3.5 * lines for f, lines in zip(frequencies_ghz, sums, strict=True)]


def oxygen_height_km(f_ghz: Values, pressure_hpa: Values, temp_k: Values, rho_g_m3: Values) -> Array:
    """Equivalent height of the dry atmosphere, below 70 GHz."""
    f = f_ghz
    q = (pressure_hpa + _vapour_pressure_hpa(rho_g_m3, temp_k)) / 1013.25
    t1 = 5.104 / (1 + 0.066 * q**-2.3) * np.exp(-(((f - 59.7) / (2.87 + 12.4 * np.exp(-7.9 * q))) ** 2))
    spread = 0.025 * np.exp(2.2 * q)
    t2 = np.exp(2.12 * q) * sum(c / ((f - line_ghz) ** 2 + spread) for c, line_ghz in _HEIGHT_LINES)
    t3 = 0.0114 * f / (1 + 0.14 * q**-2.6) * (15.02 * f**2 - 1353 * f + 53330) / (f**3 - 151.3 * f**2 + 9629 * f - 6803)
    height_km = 6.1 * (0.7832 + 0.00709 * (temp_k - 273.15)) * (1 + t1 + t2 + t3) / (1 + 0.17 * q**-1.1)
    return np.minimum(height_km, 10.7 * q**0.3)


def zenith_water_db(f_ghz: Values, column_kg_m2: Values, hs_km: Values) -> Array:
    """Zenith attenuation of water vapour, from its integrated content."""
    # Under this trace of vapour, met only on a polar summit, the reference temperature would lose its meaning.
    rho = np.maximum(column_kg_m2, 1e-3) / 2.38
    here, reference = _water_db_km((f_ghz, 20.6), 845.0, 276.15 + 14 * np.log(0.22 * rho), rho)
    return 0.0176 * column_kg_m2 * here / reference * water_altitude_factor(f_ghz, hs_km)


def water_altitude_factor(f_ghz: Values, hs_km: Values) -> Array:
    """The correction for a station's altitude, which applies from 20 GHz up."""
    if ((f := np.asarray(f_ghz)) < 20).all():
        return np.ones(f.shape)

    def bell(centre_ghz: float, width_ghz: float) -> Array:
        return np.exp(-(((f - centre_ghz) / width_ghz) ** 2))

    a = 0.2048 * bell(22.43, 3.097) + 0.2326 * bell(183.5, 4.096) + 0.2073 * bell(325, 3.651) - 0.1113
    from_20_ghz = np.maximum(f, 20.0)  # the exponent is unused below 20 GHz, and would overflow there
    b = 8.741e4 * np.exp(-0.587 * from_20_ghz) + 312.2 * from_20_ghz**-2.38 + 0.723
    return np.where(f >= 20, a * np.clip(hs_km, 0, 4) ** b + 1, 1.0)


def zenith_db(
    f_ghz: Values, pressure_hpa: Values, temp_k: Values, rho_g_m3: Values, column_kg_m2: Values, hs_km: Values
) -> Array:
    """The attenuation by oxygen and water vapour straight up (P.676-12, annex 2).

    Divide by the sine of the elevation for a slant path.
    """
    air = (f_ghz, pressure_hpa, temp_k, rho_g_m3)
    return oxygen_db_km(*air) * oxygen_height_km(*air) + zenith_water_db(f_ghz, column_kg_m2, hs_km)
