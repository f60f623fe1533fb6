"""Depolarisation by rain and ice (P.618-13, section 4.1)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from linkcore.arrays import Array, Values, at_most, at_rows, sin_cos
from linkcore.propagation import rain
from linkcore.propagation.rarity import Rarity
from linkcore.propagation.statistics import LN_LEAST, LN_MOST, FadeStatistics, Sky
from linkcore.propagation.total import Attenuation
from linkcore.roots import bisect

HIGHEST_ELEVATION_DEG = 60.0
LOWEST_GHZ = 6.0

_LN_10 = float(np.log(10))
_NUDGE = 1e-4  # a small step in ln p
_TRACE_DB = 1e-12  # stands for no rain, to keep the logarithm finite


@dataclass(frozen=True)
class _Path:
    """The terms that do not change with the weather."""

    steady_db: Array
    rain_slope: Array
    scaling_db: Array

    @classmethod
    def of(cls, f_ghz: Values, el_deg: Values, tau_deg: Values) -> "_Path":
        f = np.maximum(f_ghz, LOWEST_GHZ)
        log_f = np.log10(f)
        frequency_db = np.select([f < 9, f < 36], [60 * log_f - 28.3, 26 * log_f + 4.1], 35.9 * log_f - 11.3)
        slope = np.select([f < 9, f < 20, f < 40], [30.8 * f**-0.21, 12.8 * f**0.19, 22.6], 13 * f**0.15)
        tilt_db = -10 / _LN_10 * np.log(1 - 0.484 * (1 + sin_cos(4 * tau_deg)[1]))
        elevation_db = -40 / _LN_10 * np.log(sin_cos(el_deg)[1])
        return cls(frequency_db + tilt_db + elevation_db, slope, 20 * np.log10(f / f_ghz))

    def xpd_db(self, ln_rain_db: Values, rarity: Rarity) -> Array:
        by_rain_db = self.steady_db - self.rain_slope / _LN_10 * ln_rain_db + rarity[_canting_db]
        return by_rain_db * rarity[_left_by_ice] + self.scaling_db


def _canting_db(ln_p: Array) -> Array:
    return 0.0053 * (5 / _LN_10) ** 2 * at_most(ln_p, 0.0) ** 2


def _left_by_ice(ln_p: Array) -> Array:
    return 0.85 - 0.05 / _LN_10 * ln_p


def xpd_db(rain_db: Values, f_ghz: Values, el_deg: Values, p_pct: Values, tau_deg: Values) -> Array:
    """Cross-polar discrimination not exceeded for `p_pct` % of the year, from the rain attenuation at that p.

    Stated from 6 to 55 GHz and up to 60° of elevation. Under 6 GHz, give the path's rain attenuation at 6 GHz.
    """
    return _Path.of(f_ghz, el_deg, tau_deg).xpd_db(np.log(rain_db + _TRACE_DB), Rarity(np.log(p_pct)))


@dataclass(frozen=True)
class Rainy(Attenuation):
    """Weather that also leaks one polarisation into the other."""

    xpd_db: Array


def discrimination_db(weather: Attenuation) -> Values:
    """The cross-polar discrimination in some weather; infinite in weather that does not depolarise."""
    return weather.xpd_db if isinstance(weather, Rainy) else np.inf


def _formula_db(path: _Path, law: rain.RainLaw, ln_a001_db: Array, ln_p: Values) -> Array:
    rarity = Rarity(ln_p)
    return path.xpd_db(ln_a001_db + law.running_growth(rarity), rarity)


class DepolarisingFades(FadeStatistics):
    """Fade statistics whose weather carries its XPD, with the elevation held within the model's range."""

    def _set_rain(self, sky: Sky, el_deg: Array, tau_deg: Values) -> None:
        super()._set_rain(sky, el_deg, tau_deg)
        self._path = _Path.of(sky.f_ghz, np.minimum(el_deg, HIGHEST_ELEVATION_DEG), tau_deg)
        self._law = self._rain
        if sky.f_ghz < LOWEST_GHZ:
            self._law = rain.law(sky.lat_deg, LOWEST_GHZ, el_deg, tau_deg, sky.hs_km, sky.r001_mm_h, sky.h0_km)
        self._ln_a001_db = np.log(self._law.a001_db + _TRACE_DB)
        self._worst = self._turn()

    def _formula_db(self, ln_p: Values) -> Array:
        return _formula_db(self._path, self._law, self._ln_a001_db, ln_p)

    def _turn(self) -> tuple[Array, Array]:
        """ln p and XPD where the formula turns: beyond it, rarer rain would depolarise less."""
        rarest_db = self._formula_db(LN_LEAST)
        ln_p, turns = np.full(rarest_db.shape, LN_LEAST), self._formula_db(LN_LEAST + _NUDGE) < rarest_db
        if not turns.any():  # it turns only in the heaviest rain
            return ln_p, rarest_db
        few = partial(_formula_db, *at_rows((self._path, self._law, self._ln_a001_db), np.flatnonzero(turns)))

        def rises(ln_p: Array) -> Array:
            here_db, beyond_db = few(ln_p + np.array([[0], [_NUDGE]]))
            return beyond_db >= here_db

        # The formula is flat at its turn, so a coarse search finds its value closely.
        ln_p[turns] = bisect(rises, LN_LEAST, LN_MOST, steps=6)
        rarest_db[turns] = few(ln_p[turns])
        return ln_p, rarest_db

    def at(self, ln_p: Values | Rarity) -> Rainy:
        growth = self._rain.running_growth(rarity := Rarity.of(ln_p))
        weather = self._with_rain(rarity, self._rain.a001_db * np.exp(growth))
        # Availability needs a level that never falls as p rises, so the worst value holds from the turn on.
        ln_turn, worst_db = self._worst
        if self.sky.f_ghz >= LOWEST_GHZ:
            found_db = self._path.xpd_db(self._ln_a001_db + growth, rarity)
            if (is_past_turn := rarity.ln_p < ln_turn).any():
                found_db = np.where(is_past_turn, worst_db, found_db)
        else:
            found_db = self._formula_db(np.maximum(rarity.ln_p, ln_turn))
        return Rainy(**vars(weather), xpd_db=found_db)
