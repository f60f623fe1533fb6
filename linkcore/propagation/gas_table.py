"""Zenith gas attenuation from tables, built once a frequency. Summing 79 lines at every point is what costs the time.

The pressure is that of the reference atmosphere, so oxygen depends only on altitude and temperature, and weakly on
the vapour. Water depends only on its column. The tables stay within 0.0002 dB of the line-by-line sum.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.propagation import gas, maps
from linkcore.propagation.climate import ALTITUDE_RANGE_KM

_ALTITUDES_KM = np.linspace(*ALTITUDE_RANGE_KM, 49)
_TEMPERATURES_K = np.linspace(215, 310, 25)
_AIR = maps.Lattice(_ALTITUDES_KM[0], np.diff(_ALTITUDES_KM)[0], _TEMPERATURES_K[0], np.diff(_TEMPERATURES_K)[0])
_DENSITIES_G_M3 = np.array([0.0, 20.0, 40.0])
_LN_COLUMNS = np.linspace(np.log(1e-3), np.log(2000), 600)
_LN_STEP = _LN_COLUMNS[1] - _LN_COLUMNS[0]
_MOST_FREQUENCIES = 16


@dataclass(frozen=True)
class _Tables:
    oxygen_db: Array  # the three coefficients of a quadratic in the vapour density, each over altitude and temperature
    water_db_per_kg: Array


@lru_cache(maxsize=128)
def _tables(f_ghz: float) -> _Tables:
    air = (f_ghz, gas.standard_pressure_hpa(_ALTITUDES_KM)[:, None], _TEMPERATURES_K, _DENSITIES_G_M3[:, None, None])
    oxygen_db = (gas.oxygen_db_km(*air) * gas.oxygen_height_km(*air)).reshape(len(_DENSITIES_G_M3), -1)
    columns_kg_m2 = np.exp(_LN_COLUMNS)
    return _Tables(
        np.linalg.solve(np.vander(_DENSITIES_G_M3, increasing=True), oxygen_db),
        gas.zenith_water_db(f_ghz, columns_kg_m2, 0.0) / columns_kg_m2,
    )


class Air:
    """The air over some points, at one frequency."""

    def __init__(self, f_ghz: float, hs_km: Values, temp_k: Values) -> None:
        self._tables = _tables(f_ghz)
        nodes = maps.corners(_AIR, (len(_ALTITUDES_KM), len(_TEMPERATURES_K)), hs_km, temp_k)
        self._oxygen_db = [maps.weighted(plane, nodes) for plane in self._tables.oxygen_db]
        self._altitude_factor = gas.water_altitude_factor(f_ghz, hs_km)

    def zenith_db(self, rho_g_m3: Array, column_kg_m2: Array) -> Array:
        dry, linear, square = self._oxygen_db
        # The table's steps are even, so the place in it needs no search.
        place = np.clip((np.log(column_kg_m2) - _LN_COLUMNS[0]) / _LN_STEP, 0, len(_LN_COLUMNS) - 1.000001)
        node, table = place.astype(np.intp), self._tables.water_db_per_kg
        per_kg = table.take(node, mode="clip") + (place - node) * np.diff(table).take(node, mode="clip")
        return dry + rho_g_m3 * (linear + rho_g_m3 * square) + per_kg * column_kg_m2 * self._altitude_factor


def zenith_db(f_ghz: Array, hs_km: Array, temp_k: Array, rho_g_m3: Array, column_kg_m2: Array) -> Array:
    """The attenuation by gas straight up, at any mix of frequencies.

    It comes from tables unless there are so many frequencies that they would cost more than they save.
    """
    frequencies = np.unique(f_ghz).tolist()
    if not 0 < len(frequencies) <= _MOST_FREQUENCIES:
        return gas.zenith_db(f_ghz, gas.standard_pressure_hpa(hs_km), temp_k, rho_g_m3, column_kg_m2, hs_km)
    found = [Air(f, hs_km, temp_k).zenith_db(rho_g_m3, column_kg_m2) for f in frequencies]
    return found[0] if len(found) == 1 else np.select([f_ghz == f for f in frequencies], found)
