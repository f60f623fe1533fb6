"""Rain: specific attenuation (P.838-3) and its yearly statistics on a slant path (P.618-13, section 2.2.1.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linkcore.arrays import Array, Values, at_least, copy_with, in_single_precision, sin_cos
from linkcore.propagation.rarity import Rarity

LEAST_PCT = 0.001
MOST_PCT = 5.0
_LN_LEAST = float(np.log(LEAST_PCT))
_LN_REFERENCE = float(np.log(0.01))

# Each fit is a sum of Gaussians (a, b, c) in log f, plus a line (m, n).
_Fit = tuple[tuple[float, ...], tuple[float, ...], tuple[float, ...], float, float]
_LOG_K_H: _Fit = (
    (-5.33980, -0.35351, -0.23789, -0.94158),
    (-0.10008, 1.26970, 0.86036, 0.64552),
    (1.13098, 0.45400, 0.15354, 0.16817),
    -0.18961,
    0.71147,
)
_LOG_K_V: _Fit = (
    (-3.80595, -3.44965, -0.39902, 0.50167),
    (0.56934, -0.22911, 0.73042, 1.07319),
    (0.81061, 0.51059, 0.11899, 0.27195),
    -0.16398,
    0.63297,
)
_ALPHA_H: _Fit = (
    (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
    (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
    (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
    0.67849,
    -1.95537,
)
_ALPHA_V: _Fit = (
    (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
    (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
    (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
    -0.053739,
    0.83433,
)


def _fitted(fit: _Fit, log_f: Array) -> Array:
    *gaussians, slope, offset = fit
    return (
        slope * log_f + offset + sum(a * np.exp(-(((log_f - b) / c) ** 2)) for a, b, c in zip(*gaussians, strict=True))
    )


def coefficients(f_ghz: Values, el_deg: Values, tau_deg: Values) -> tuple[Array, Array]:
    """The k and α of γ = k R^α (P.838-3), for a polarisation tilted τ from the horizontal (45° for circular)."""
    return _coefficients(f_ghz, sin_cos(el_deg)[1], tau_deg)


def _coefficients(f_ghz: Values, cos_el: Array, tau_deg: Values) -> tuple[Array, Array]:
    log_f = np.log10(f_ghz)
    k_h, k_v = 10 ** _fitted(_LOG_K_H, log_f), 10 ** _fitted(_LOG_K_V, log_f)
    horizontal = (1 + cos_el**2 * sin_cos(2 * tau_deg)[1]) / 2
    k_h, k_v = k_h * horizontal, k_v * (1 - horizontal)
    return k_h + k_v, (k_h * _fitted(_ALPHA_H, log_f) + k_v * _fitted(_ALPHA_V, log_f)) / (k_h + k_v)


def specific_db_km(f_ghz: Values, el_deg: Values, tau_deg: Values, rate_mm_h: Values) -> Array:
    """The attenuation of a kilometre of rain, γ = k R^α (P.838-3)."""
    return _specific_db_km(f_ghz, sin_cos(el_deg)[1], tau_deg, rate_mm_h)


def _specific_db_km(f_ghz: Values, cos_el: Array, tau_deg: Values, rate_mm_h: Values) -> Array:
    k, alpha = _coefficients(f_ghz, cos_el, tau_deg)
    return k * rate_mm_h**alpha


def height_km(h0_km: Values) -> Values:
    """Top of the rain, from the 0 °C isotherm (P.839-4)."""
    return h0_km + 0.36


def slant_length_km(depth_km: Values, el_deg: Values) -> Array:
    """Path below the top of the rain. Under 5° the curvature of the Earth counts."""
    return _slant_length_km(depth_km, el_deg, sin_cos(el_deg)[0])


def _slant_length_km(depth_km: Values, el_deg: Values, sin_el: Array) -> Array:
    curved_km = 2 * depth_km / (np.sqrt(sin_el**2 + 2 * depth_km / 8500) + sin_el)
    return np.where(np.asarray(el_deg) >= 5, depth_km / sin_el, curved_km)


@dataclass(frozen=True)
class RainLaw:
    """A path's rain attenuation as a function of the time for which it is exceeded."""

    a001_db: Array
    exponent: Array  # the part of the exponent that does not depend on p
    tropical: Array  # β sin θ, which applies under 1 %

    def _growth(self, rarity: Rarity) -> Array:
        rise, tropical_share, ln_ratio = rarity[_terms_of_growth]
        return (self.exponent + rise - self.tropical * tropical_share) * ln_ratio

    def exceeded_db(self, ln_p: Values) -> Array:
        """The recommendation's formula, for p from 0.001 to 5 %."""
        return self.a001_db * np.exp(self._growth(Rarity(ln_p)))

    def running_growth(self, ln_p: Values | Rarity) -> Array:
        """ln(A / A0.01), but never smaller at a rarer p: in very heavy rain the formula turns over."""
        if ((rarity := Rarity.of(ln_p)).ln_p < self._ln_p_of_peak).any():
            rarity = Rarity(np.maximum(rarity.ln_p, self._ln_p_of_peak))
        return self._growth(rarity)

    def running_maximum_db(self, ln_p: Values | Rarity) -> Array:
        """The attenuation that `running_growth` stands for."""
        return self.a001_db * np.exp(self.running_growth(ln_p))

    def in_single_precision(self) -> "RainLaw":
        """Its peak is found before the rounding, so that the copy is the same whatever was read before."""
        return in_single_precision(copy_with(self, {"_ln_p_of_peak": self._ln_p_of_peak}))

    @cached_property
    def _ln_p_of_peak(self) -> Array:
        """Where the formula's slope is zero, by Newton's method."""
        exponent, tropical = np.broadcast_arrays(self.exponent, self.tropical)
        ln_peak, turns_over = np.full(exponent.shape, _LN_LEAST), _fall(exponent, tropical, _LN_LEAST) < 0
        if turns_over.any():  # only in the heaviest rain
            exponent, tropical, ln_p = exponent[turns_over], tropical[turns_over], np.asarray(_LN_REFERENCE)
            for _step in range(4):
                bend = 0.066 + tropical * np.exp(ln_p) * (2 + ln_p - _LN_REFERENCE)
                ln_p = np.clip(ln_p - _fall(exponent, tropical, ln_p) / bend, _LN_LEAST, 0)
            ln_peak[turns_over] = ln_p
        return ln_peak


def _terms_of_growth(ln_p: Array) -> tuple[Array, Array, Array]:
    return 0.033 * ln_p, at_least(1 - np.exp(ln_p), 0.0), _LN_REFERENCE - ln_p


def _fall(exponent: Array, tropical: Array, ln_p: Values) -> Array:
    """How fast the logarithm of a rain law falls with ln p."""
    p_pct = np.exp(ln_p)
    return exponent + 0.033 * ln_p - tropical * (1 - p_pct) + (ln_p - _LN_REFERENCE) * (0.033 + tropical * p_pct)


def law(
    lat_deg: Values, f_ghz: Values, el_deg: Values, tau_deg: Values, hs_km: Values, r001_mm_h: Values, h0_km: Values
) -> RainLaw:
    """The rain law of some paths (P.618-13, section 2.2.1.1). A site above the rain, or without rain, gets zero."""
    depth_km = np.maximum(height_km(h0_km) - hs_km, 0.0)
    sin_el, cos_el = sin_cos(el_deg)
    gamma = _specific_db_km(f_ghz, cos_el, tau_deg, r001_mm_h)

    slant_km = _slant_length_km(depth_km, el_deg, sin_el)
    ground_km = slant_km * cos_el
    reduction = 1 / (1 + 0.78 * np.sqrt(ground_km * gamma / f_ghz) - 0.38 * (1 - np.exp(-2 * ground_km)))
    leaves_by_side = depth_km * cos_el > ground_km * reduction * sin_el
    wet_km = np.where(leaves_by_side, slant_km * reduction, depth_km / sin_el)

    chi = np.maximum(36 - np.abs(lat_deg), 0)
    stretch = 31 * (1 - np.exp(-np.asarray(el_deg) / (1 + chi))) * np.sqrt(wet_km * gamma) / f_ghz**2 - 0.45
    a001_db = gamma * wet_km / (1 + np.sqrt(sin_el) * stretch)

    beta = np.where(chi > 0, 0.005 * chi + np.where(np.asarray(el_deg) < 25, 1.8 - 4.25 * sin_el, 0), 0)
    return RainLaw(a001_db, 0.655 - 0.045 * np.log(np.where(a001_db > 0, a001_db, 1)), beta * sin_el)
