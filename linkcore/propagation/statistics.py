"""A path's whole fade distribution, prepared once so that solvers can read it at any p."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Any, Self

import numpy as np

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array, Values, copy_with, in_single_precision, sin_cos
from linkcore.propagation import climate, cloud, rain, scintillation
from linkcore.propagation.gas_table import Air
from linkcore.propagation.rarity import Rarity
from linkcore.propagation.total import CLEAR_SKY_PCT, Attenuation
from linkcore.roots import bisect

LN_LEAST = float(np.log(rain.LEAST_PCT))
LN_MOST = float(np.log(rain.MOST_PCT))

# The ITU maps vapour and cloud at these percentages, and interpolates between them in ln p.
_NODES_PCT = (1.0, 2.0, 3.0, 5.0)
_LN_NODES = np.log(_NODES_PCT).tolist()


@dataclass(frozen=True)
class Sky:
    """The atmosphere over some points at one frequency, before any dish or satellite is chosen."""

    lat_deg: Array
    f_ghz: float
    hs_km: Array
    r001_mm_h: Array
    h0_km: Array
    n_wet: Array
    clear_zenith_db: Array
    gas_zenith_db: tuple[Array, ...]
    cloud_zenith_db: tuple[Array, ...]


@dataclass(frozen=True)
class _Climate:
    """What the maps say of some points, at any frequency. Vapour is in clear sky, and then at each of the nodes."""

    hs_km: Array
    r001_mm_h: Array
    h0_km: Array
    n_wet: Array
    temperature_k: Array
    vapour: list[list[Array]]
    liquid_kg_m2: list[Array]


@cached_on_arrays(megabytes=64)
def _climate_at(lat: Array, lon: Array, hs_km: Array, r001_mm_h: Array, h0_km: Array) -> _Climate:
    hs = np.where(np.isnan(hs_km), climate.altitude_km(lat, lon), hs_km)
    water = climate.Water(lat, lon)
    return _Climate(
        hs_km=hs,
        r001_mm_h=np.where(np.isnan(r001_mm_h), climate.rain_rate_mm_h(lat, lon), r001_mm_h),
        h0_km=np.where(np.isnan(h0_km), climate.isotherm_km(lat, lon), h0_km),
        n_wet=climate.wet_refractivity(lat, lon),
        temperature_k=climate.temperature_k(lat, lon),
        vapour=[water.vapour(hs, p) for p in (CLEAR_SKY_PCT, *_NODES_PCT)],
        liquid_kg_m2=[water.liquid_kg_m2(p) for p in _NODES_PCT],
    )


@cached_on_arrays(megabytes=96)
def sky_over(lat_deg: Array, lon_deg: Array, f_ghz: float, hs_km: Array, r001_mm_h: Array, h0_km: Array) -> Sky:
    """The atmosphere over some points. The last three arguments override the ITU's maps where they are not NaN."""
    here = _climate_at(lat_deg, lon_deg, hs_km, r001_mm_h, h0_km)
    air = Air(f_ghz, here.hs_km, here.temperature_k)
    clear_db, *gas_db = (air.zenith_db(*vapour) for vapour in here.vapour)
    return Sky(
        lat_deg=lat_deg.copy(),
        f_ghz=f_ghz,
        hs_km=here.hs_km,
        r001_mm_h=here.r001_mm_h,
        h0_km=here.h0_km,
        n_wet=here.n_wet,
        clear_zenith_db=clear_db,
        gas_zenith_db=tuple(gas_db),
        cloud_zenith_db=tuple(cloud.zenith_db(f_ghz, liquid) for liquid in here.liquid_kg_m2),
    )


def _shares_between_nodes(ln_p: Array) -> list[Array]:
    """How far it is along each stretch between two nodes, up to the last that it reaches."""
    stretches = takewhile(lambda nodes: (ln_p > nodes[0]).any(), pairwise(_LN_NODES))
    return [((ln_p - start) / (end - start)).clip(0.0, 1.0) for start, end in stretches]


class FadeStatistics:
    """Attenuation on a set of paths against the time exceeded, from 0.001 to 5 %. It never rises with p."""

    def __init__(self, sky: Sky, el_deg: Array, tau_deg: Values, dish_m: Values, eta: Values) -> None:
        self._sin_el = sin_cos(el_deg)[0]
        cosecant = 1 / self._sin_el
        self.clear_db: Array = sky.clear_zenith_db * cosecant
        self._gas_db = [node * cosecant for node in sky.gas_zenith_db]
        self._cloud_db = [node * cosecant for node in sky.cloud_zenith_db]
        self._dish = dish_m, eta
        self._set_rain(sky, el_deg, tau_deg)

    def _set_rain(self, sky: Sky, el_deg: Array, tau_deg: Values) -> None:
        self.sky = sky
        self._rain = rain.law(sky.lat_deg, sky.f_ghz, el_deg, tau_deg, sky.hs_km, sky.r001_mm_h, sky.h0_km)

    def in_scaled_rain(self, rain_scale: float, el_deg: Array, tau_deg: Values) -> Self:
        """The same paths, whose angles must be given again. The two share their gas and cloud."""
        other = copy_with(self, {})
        other._set_rain(replace(self.sky, r001_mm_h=rain_scale * self.sky.r001_mm_h), el_deg, tau_deg)
        return other

    @cached_property
    def _sigma_db(self) -> Array:
        return scintillation.sigma_from_sine_db(self.sky.f_ghz, self._sin_el, *self._dish, self.sky.n_wet)

    def through(self, dish_m: Values, eta: Values) -> Self:
        """The same paths into other dishes, which change only the scintillation."""
        other = copy_with(self, {"_dish": (dish_m, eta)})
        vars(other).pop("_sigma_db", None)
        return other

    def in_single_precision(self) -> Self:
        """The same paths for a search, which reads them many times and needs only six digits."""
        sin_el, dish, n_wet = in_single_precision((self._sin_el, self._dish, self.sky.n_wet))
        sigma_db = scintillation.sigma_from_sine_db(float(self.sky.f_ghz), sin_el, *dish, n_wet)
        searched = copy_with(self, {"_sigma_db": sigma_db, "_rain": self._rain.in_single_precision()})
        return searched.converted(in_single_precision)

    def converted(self, convert: Callable[[Any], Any]) -> Self:
        """With each term that `at` reads put through a function."""
        read = {name: value for name, value in vars(self).items() if name not in ("sky", "_sin_el", "_dish")}
        return copy_with(self, {name: convert(value) for name, value in read.items()})

    def at(self, ln_p: Values | Rarity) -> Attenuation:
        rarity = Rarity.of(ln_p)
        return self._with_rain(rarity, self._rain.running_maximum_db(rarity))

    def _with_rain(self, rarity: Rarity, rain_db: Array) -> Attenuation:
        gas_db, cloud_db = self._gas_db[0], self._cloud_db[0]
        for i, share in enumerate(rarity[_shares_between_nodes]):
            gas_db = gas_db + share * (self._gas_db[i + 1] - self._gas_db[i])
            cloud_db = cloud_db + share * (self._cloud_db[i + 1] - self._cloud_db[i])
        return Attenuation(gas_db, cloud_db, rain_db, self._sigma_db * rarity[scintillation.time_factor])

    def clear_sky(self) -> Attenuation:
        """Gas alone, at its median."""
        none = np.zeros_like(self.clear_db)
        return Attenuation(self.clear_db, none, none, none)

    def time_exceeded_pct(self, total_db: Values) -> Array:
        """How often the total passes `total_db`; NaN where that is outside 0.001 to 5 %."""
        ln_p = bisect(lambda ln_p: self.at(ln_p).total_db <= total_db, LN_LEAST, LN_MOST, steps=30)
        known = (total_db <= self.at(LN_LEAST).total_db) & (total_db >= self.at(LN_MOST).total_db)
        return np.where(known, np.exp(ln_p), np.nan)
