"""The climate at a point, from the ITU's maps."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.propagation import maps

# What a site may put in place of the maps.
ALTITUDE_RANGE_KM = (-0.5, 9.0)
RAIN_RATE_RANGE_MM_H = (0.0, 300.0)
ISOTHERM_RANGE_KM = (0.0, 8.0)

# R0.01 in mm/h of the lettered rain zones of P.837-1.
RAIN_ZONES_MM_H = dict(
    zip(
        "ABCDEFGHJKLMNP",
        (8.0, 12.0, 15.0, 19.0, 22.0, 28.0, 30.0, 32.0, 35.0, 42.0, 60.0, 63.0, 95.0, 145.0),
        strict=True,
    )
)

_WATER_SHAPE = (161, 321)
_MAPPED_PCT = np.array([0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50])


def rain_rate_mm_h(lat_deg: Values, lon_deg: Values) -> Array:
    """Rain rate exceeded for 0.01 % of an average year (P.837-7)."""
    return maps.bilinear(maps.RAIN_RATE_MAP, maps.RAIN_RATE, lat_deg, lon_deg)


def isotherm_km(lat_deg: Values, lon_deg: Values) -> Array:
    """Mean height of the 0 °C isotherm above sea level (P.839-4)."""
    return maps.bilinear("839/v4_esa0height", maps.ISOTHERM, lat_deg, lon_deg)


def altitude_km(lat_deg: Values, lon_deg: Values) -> Array:
    """Height of the ground above sea level, never negative (P.1511-2)."""
    return np.maximum(maps.bicubic(maps.TOPOGRAPHY_MAP, maps.TOPOGRAPHY, lat_deg, lon_deg) / 1000, 0.0)


def temperature_k(lat_deg: Values, lon_deg: Values) -> Array:
    """Annual mean surface temperature (P.1510-1)."""
    return maps.bilinear("1510/v1_t_annual", maps.SURFACE, lat_deg, lon_deg)


def wet_refractivity(lat_deg: Values, lon_deg: Values) -> Array:
    """Median wet term of the surface refractivity, in N-units (P.453-14)."""
    return maps.bilinear("453/v13_nwet_annual_50", maps.SURFACE, lat_deg, lon_deg)


class Water:
    """The water in the air over some points. Its maps share one lattice, so the points are placed on it once."""

    def __init__(self, lat_deg: Values, lon_deg: Values) -> None:
        self._nodes = maps.corners(maps.WATER, _WATER_SHAPE, lat_deg, lon_deg)

    def liquid_kg_m2(self, p_pct: Values) -> Array:
        return _between_maps(p_pct, lambda p: (maps.weighted(maps.load(f"840/v7_lred_{p}"), self._nodes),))[0]

    @cached_property
    def _heights_km(self) -> list[Array]:
        return [_node_heights_km().take(index) for index, _weight in self._nodes]

    def vapour(self, hs_km: Values, p_pct: Values) -> list[Array]:
        def at(p: str) -> tuple[Array, ...]:
            scale_km = maps.load(f"836/v6_vsch_{p}")
            scaled = [
                (index, weight * np.exp((height_km - hs_km) / scale_km.take(index, mode="clip")))
                for (index, weight), height_km in zip(self._nodes, self._heights_km, strict=True)
            ]
            return tuple(maps.weighted(maps.load(f"836/v6_{name}_{p}"), scaled) for name in ("rho", "v"))

        return _between_maps(p_pct, at)


def cloud_liquid_kg_m2(lat_deg: Values, lon_deg: Values, p_pct: Values) -> Array:
    """Columnar reduced cloud liquid exceeded for p, from 0.1 to 50 % (P.840-8)."""
    return Water(lat_deg, lon_deg).liquid_kg_m2(p_pct)


def water_vapour(lat_deg: Values, lon_deg: Values, hs_km: Values, p_pct: Values) -> list[Array]:
    """Surface density in g/m³ and column in kg/m² exceeded for p, from 0.1 to 50 %, at an altitude (P.836-6)."""
    return Water(lat_deg, lon_deg).vapour(hs_km, p_pct)


@cache
def _node_heights_km() -> Array:
    lat, lon = np.meshgrid(np.linspace(90, -90, _WATER_SHAPE[0]), np.linspace(0, 360, _WATER_SHAPE[1]), indexing="ij")
    return maps.bicubic("836/v6_topo_0dot5", maps.WATER_TOPOGRAPHY, lat, lon)


def _map_name(p_pct: float) -> str:
    return f"{p_pct:g}".replace(".", "")


def _between_maps(p_pct: Values, read: Callable[[str], tuple[Array, ...]]) -> list[Array]:
    """Interpolate linearly in ln p, reading only the maps that carry weight."""
    place = np.interp(np.log(p_pct), np.log(_MAPPED_PCT), np.arange(len(_MAPPED_PCT)))
    if place.ndim == 0 and place == int(place):
        return list(read(_map_name(_MAPPED_PCT[int(place)])))
    parts: list[list[Array]] = []
    for index, mapped_pct in enumerate(_MAPPED_PCT):
        weight = np.maximum(1 - np.abs(place - index), 0)
        if weight.any() or (weight.size == 0 and not parts):
            parts.append([weight * value for value in read(_map_name(mapped_pct))])
    return [np.asarray(sum(quantity)) for quantity in zip(*parts, strict=True)]
