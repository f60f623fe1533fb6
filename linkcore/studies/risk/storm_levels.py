"""The values of G past which each site is slow or cut off, with one gateway and with two."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from linkcore.arrays import Array
from linkcore.geo.distance import straight_km
from linkcore.geo.places import Place
from linkcore.propagation.diversity import both_exceed
from linkcore.propagation.joint_fades import fade_level, weather_correlation

FINE, SLOW, CUT_OFF = 0, 1, 2
RAIN_LEVEL = 1.645  # G is over this for 5 % of the year, where the rain law ends

_NEWTON_STEPS = 8
_NEARLY_ONE = 0.9999


@dataclass(frozen=True)
class Levels:
    """Each array has a row for slow and one for cut off, and a column a site.

    A site fails while G is over `own` at its dish. It also fails while G is over `far` at its far end and, at the
    same time, over `second` at the second gateway.
    """

    own: Array
    far: Array
    second: Array

    def own_states(self, dish_g: Array) -> Array:
        """What each site's own rain does to it, at each step (down)."""
        return _states(dish_g > self.own[0], dish_g > self.own[1])

    def far_states(self, far_g: Array, second_g: Array) -> Array:
        """What rain at the far end does to it. `second_g` is one column."""
        return _states(
            *((far_g > far) & (second_g > second) for far, second in zip(self.far, self.second, strict=True))
        )


def _states(slow: Array, cut_off: Array) -> Array:
    return slow.astype(np.uint8) + (slow & cut_off)


def _rows(sites: pd.DataFrame, slow: str, cut_off: str) -> Array:
    return sites[[slow, cut_off]].to_numpy(dtype=float).T


def correlation_with(place: Place, sites: pd.DataFrame, end: str) -> Array:
    """Between a place and each site's `end`: `dish` or `far`."""
    lat_deg, lon_deg = sites[f"{end}_lat_deg"].to_numpy(), sites[f"{end}_lon_deg"].to_numpy()
    return np.minimum(weather_correlation(straight_km(lat_deg, lon_deg, place.lat_deg, place.lon_deg)), _NEARLY_ONE)


def levels_alone(sites: pd.DataFrame) -> Levels:
    """`sites` are rows of an `Exposure` with one gateway."""
    far = fade_level(_rows(sites, "slow_far_pct", "cut_far_pct"))
    return Levels(fade_level(_rows(sites, "slow_site_pct", "cut_site_pct")), far, np.full(far.shape, -np.inf))


def _density(level: Array) -> Array:
    return np.exp(-(level**2) / 2) / np.sqrt(2 * np.pi)


def levels_paired(alone: Levels, sites: pd.DataFrame, first: Place, second: Place) -> Levels:
    """`sites` are the same sites' rows with two gateways.

    The first gateway keeps its levels, so no site is worse at any moment. The second's are solved so that each site
    fails for its verdict's time. They are never under `RAIN_LEVEL`: a dry gateway always works.
    """
    own = np.maximum(alone.own, fade_level(_rows(sites, "slow_site_pct", "cut_site_pct")))
    left_to_the_pair = np.maximum(_rows(sites, "outage_pct", "cut_off_pct") / 100 - ndtr(-own), 1e-12)
    apart_km = straight_km(first.lat_deg, first.lon_deg, second.lat_deg, second.lon_deg)
    rho = np.minimum(weather_correlation(apart_km), _NEARLY_ONE)
    with_first, with_second = (correlation_with(place, sites, "dish") for place in (first, second))
    spread, far = np.sqrt(1 - rho**2), alone.far
    level = fade_level(100 * left_to_the_pair)  # too high, from which side Newton's steps cannot overshoot
    for _step in range(_NEWTON_STEPS):
        both = both_exceed(far, level, rho)
        first_edge = _density(far) * ndtr((rho * far - level) / spread)
        second_edge = _density(level) * ndtr((rho * level - far) / spread)
        corner = _density(far) * _density((level - rho * far) / spread) / spread
        # For part of the pair's outage the site is down already. Its G is then nearly normal, with these moments.
        mean = (with_first * first_edge + with_second * second_edge) / both
        square = with_first**2 * far * first_edge + with_second**2 * level * second_edge
        square += corner * (2 * with_first * with_second - rho * (with_first**2 + with_second**2))
        still_up = ndtr((own - mean) / np.sqrt(np.maximum(1 + square / both - mean**2, 1e-3)))
        excess = np.log(both * np.maximum(still_up, 0.05) / left_to_the_pair)
        level = np.maximum(level + np.clip(excess * both / np.maximum(second_edge, 1e-300), -1, 1), RAIN_LEVEL)
    uses_the_pair = correlation_with(first, sites, "far") == _NEARLY_ONE
    return replace(alone, own=own, second=np.where(uses_the_pair, level, -np.inf))
