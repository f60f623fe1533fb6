"""How often rain fades two earth stations at once (P.618-13, section 2.2.4.1)."""

from collections.abc import Sequence

import numpy as np
import scipy  # it loads each of its parts on first use, and a plain map needs none

from linkcore.arrays import Array, Values

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_TRACE = 1e-12  # keeps a deviate finite


def both_exceed(h: Values, k: Values, correlation: Values) -> Array:
    """The chance that two standard normals pass h and k together.

    Integrating over the arcsine of the correlation keeps its relative accuracy far out in the tail.
    """
    top = np.arcsin(np.minimum(correlation, 1.0))
    angle, a, b = top[..., None] * (_NODES + 1) / 2, np.asarray(h)[..., None], np.asarray(k)[..., None]
    density = np.exp(-((a - b) ** 2) / (2 * np.cos(angle) ** 2) - a * b / (1 + np.sin(angle)))
    return scipy.special.ndtr(-h) * scipy.special.ndtr(-k) + top * (density @ _WEIGHTS) / (4 * np.pi)


def fade_correlation(apart_km: Values) -> Array:
    """The correlation ρ of rain fades at two stations.

    It is 1 for two dishes side by side, 0.38 at 32 km and 0.05 at 200 km.
    """
    return 0.94 * np.exp(-apart_km / 30) + 0.06 * np.exp(-((apart_km / 500) ** 2))


def _joint_pct(raining_pct: Sequence[Values], deviates: Sequence[Values], apart_km: Values) -> Array:
    """The chance that it rains at both stations, times the chance that both fades then pass their deviates."""
    rain_correlation = 0.7 * np.exp(-apart_km / 60) + 0.3 * np.exp(-((apart_km / 700) ** 2))
    first, second = (-scipy.special.ndtri(np.where(np.asarray(wet) > 0, wet / 100, np.nan)) for wet in raining_pct)
    both_deep = both_exceed(deviates[0], deviates[1], fade_correlation(apart_km))
    return 100 * both_exceed(first, second, rain_correlation) * both_deep


def both_lost_pct(first_pct: Values, second_pct: Values, raining_pct: tuple[Values, Values], apart_km: Values) -> Array:
    """The share of the year that two stations lose together, from the share that each loses alone.

    Each threshold is taken where the station's log-normal law gives its own outage. The fade in dB would let the error
    of that law's fit pass for a gain, even with two dishes side by side. An outage that outlasts the rain is due to
    cloud and vapour, which the recommendation leaves out, so that part of it is taken to strike both stations.
    """
    alone_pct = first_pct, second_pct
    deep = [
        -scipy.special.ndtri(np.clip(lost / np.maximum(wet, _TRACE), _TRACE, 1 - _TRACE))
        for lost, wet in zip(alone_pct, raining_pct, strict=True)
    ]
    in_rain_pct = _joint_pct([np.maximum(wet, _TRACE) for wet in raining_pct], deep, apart_km)
    dry_pct = sum(np.maximum(lost - wet, 0) for lost, wet in zip(alone_pct, raining_pct, strict=True))
    return np.minimum(in_rain_pct + dry_pct, np.minimum(first_pct, second_pct))
