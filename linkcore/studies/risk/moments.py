"""Draws weighted moments of weather over some sites, so that rare ones can be counted quickly.

The weather is a standard normal variable at each place, correlated as in `propagation.joint_fades`. Plain draws would
meet an hour a year once in 8,766. So it is split into three independent parts:

- The gateway's rain is drawn from a wetter law than its own, and each moment is weighted back. The time for which it
  alone takes a site down is known exactly, and is not sampled.
- Local rain is drawn as it is in one moment of eight. The others get a storm over one dish, and are weighted back.
- The wetness of the whole area, which raises every place at once, is not drawn at all. Each moment gives the wetness at
  which each site would fail: its onset. The chance that the wetness passes an onset is known exactly.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.linalg import blas, cholesky, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import ndtr, ndtri

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array
from linkcore.propagation.joint_fades import fade_level, weather_correlation
from linkcore.studies.risk.cells import gathered

BATCHES = 32  # each is an estimate of its own, and their spread gives the sampling error
MOST_CELLS = 3000

_WETTER_MEAN, _WETTER_SPREAD = 1.3, 1.3  # the law that the gateway's variable is drawn from
_STORM = 2.7  # in standard deviations of the local rain at its centre
_CALM_ONE_IN = 8  # so that no moment weighs more than eight plain ones
_USES = 4  # of each draw of local rain, which is the slow part: as it is and mirrored, with two storms each
_LEAST_RISE = 0.05  # of a place's variable with the wetness, as a share of the spread that the gateway leaves it
_NO_RISE = 1e-12  # the gateway's, which sends an onset past `_ANY_WETNESS` on one side or the other
_ANY_WETNESS = 1e4
_NO_LOCAL_RAIN = 1e-4  # a variance under this is rounding
_ROWS_AT_ONCE = 1000
_MOST_THREADS = 4

_Reading = TypeVar("_Reading")


@dataclass(frozen=True)
class Moments:
    """A batch. `onsets`, under each of the weather's `states`, have a row a moment and a column a site."""

    weights: Array
    onsets: dict[str, Array]

    def share_pct(self, onsets: Array) -> Array:
        """The share of the year in which each column of onsets is passed, but not by the gateway's rain alone."""
        return 100 * self.weights @ np.where(onsets > -_ANY_WETNESS, ndtr(-onsets), 0)


@dataclass(frozen=True)
class _Draws:
    """Each batch's weights, and its variables at a wetness of 0, in units of each place's `rise` with the wetness."""

    rise: Array
    batches: list[tuple[Array, Array]]


def _correlations(places_km: Array) -> Array:
    table = np.empty((len(places_km), len(places_km)), dtype=np.float32)
    for start in range(0, len(table), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        table[rows] = weather_correlation(cdist(places_km[rows], places_km).astype(np.float32))
    return table


def _wetness_direction(mixing: Array, dishes: Array) -> Array:
    """Among the independent normals: the mean over the dishes, bent so that every place rises with it."""
    if len(dishes) == 1:
        return np.zeros(1, dtype=np.float32)
    toward = dishes.astype(np.float32) @ mixing
    toward[0] = 0
    least_rise = _LEAST_RISE * np.sqrt(np.maximum(1 - mixing[:, 0] ** 2, 0))
    rise = np.maximum(mixing @ toward / np.linalg.norm(toward), least_rise)
    rise[0] = 0
    toward = solve_triangular(mixing, rise, lower=True, check_finite=False)
    return toward / np.linalg.norm(toward)


def _evenly_drawn(count: int, random: np.random.Generator) -> Array:
    """A number from each of so many equal parts of 0 to 1, shuffled."""
    return (random.permutation(count) + random.random(count)) / count


class _Sky:
    """The weather over some places, of which the first is the gateway. `dishes` counts those at each place."""

    def __init__(self, places_km: Array, dishes: Array) -> None:
        # The variables are `_mixing` times independent normals, the first of which is the gateway's own.
        correlations = _correlations(places_km)
        self._mixing = cholesky(correlations.T, lower=True, check_finite=False)
        self._wetness = _wetness_direction(self._mixing, dishes)
        self._rise = np.maximum(self._mixing @ self._wetness, _NO_RISE)

        # What the gateway and the wetness leave of the correlations is that of local rain: the shape of a storm.
        for part in (self._mixing[:, 0], self._rise):
            correlations -= np.outer(part, part)
        has_local_rain = correlations.diagonal() > _NO_LOCAL_RAIN
        self._storm_scale = has_local_rain * _STORM / np.sqrt(np.maximum(correlations.diagonal(), _NO_LOCAL_RAIN))
        self._storm_scale = self._storm_scale.astype(np.float32)
        self._local_covariance = correlations
        # Many sites fail at once where they crowd, so storms fall there more often.
        in_storm = np.square(correlations.clip(0, np.inf)) @ dishes.astype(np.float32) * self._storm_scale**2
        storm_odds = dishes * in_storm if has_local_rain.any() else dishes
        self._storm_chance = storm_odds / storm_odds.sum()

    def _local_rain(self, moments: int, random: np.random.Generator) -> tuple[Array, Array]:
        """Weights and variables."""
        normals = random.standard_normal((moments // _USES, len(self._rise)), dtype=np.float32)
        normals[:, 0] = 0
        normals -= np.outer(normals @ self._wetness, self._wetness)
        plain = blas.strmm(1.0, self._mixing, normals.T, lower=True, overwrite_b=True).T
        local, calm = np.concatenate([plain, -plain] * (_USES // 2)), moments // _CALM_ONE_IN
        centres = np.searchsorted(np.cumsum(self._storm_chance)[:-1], _evenly_drawn(moments - calm, random))
        local[calm:] += self._local_covariance[centres] * self._storm_scale[centres, None]
        # How much likelier each moment is with a storm than without.
        chances = self._storm_chance * np.exp(-(_STORM**2) / 2 * (self._storm_scale > 0))
        likelier = np.exp(local * self._storm_scale) @ chances.astype(np.float32)
        return _CALM_ONE_IN / (1 + (_CALM_ONE_IN - 1) * likelier), local

    def _variables(self, moments: int, random: np.random.Generator) -> tuple[Array, Array]:
        """Each moment's weight, and its variables at a wetness of 0."""
        local_weights, variables = self._local_rain(moments, random)
        normals = ndtri(_evenly_drawn(moments, random))
        at_gateway = _WETTER_MEAN + _WETTER_SPREAD * normals
        variables += np.outer(at_gateway.astype(np.float32), self._mixing[:, 0])
        gateway_weights = _WETTER_SPREAD * np.exp((normals**2 - at_gateway**2) / 2)
        return local_weights * gateway_weights / moments, variables

    def draws(self, moments: int, seed: int) -> _Draws:
        random, batches = np.random.default_rng(seed), []
        for _batch in range(BATCHES):
            weights, variables = self._variables(_CALM_ONE_IN * max(moments // BATCHES // _CALM_ONE_IN, 1), random)
            variables /= self._rise
            batches.append((weights, variables))
        return _Draws(self._rise, batches)


@cached_on_arrays(megabytes=160)
def _drawn(places_km: Array, dishes: Array, moments: int, seed: int) -> _Draws:
    """Other equipment, or a second gateway, meets the same weather. The cache holds a country's and its provinces'."""
    return _Sky(places_km, dishes).draws(moments, seed)


class Weather:
    """The weather over the rows of `Exposure.sites`, of which there must be at least one.

    The gateway is the far end that most of them have. Any other far end is a place like a site.
    """

    def __init__(self, sites: pd.DataFrame, most_cells: int = MOST_CELLS) -> None:
        self._sites = sites
        lat_deg, lon_deg = (np.append(sites[f"dish_{axis}_deg"], sites[f"far_{axis}_deg"]) for axis in ("lat", "lon"))
        places_km, place_of = gathered(lat_deg, lon_deg, most_cells)
        gateway = np.bincount(place_of[len(sites) :]).argmax()
        places_km, place_of = np.roll(places_km, -gateway, axis=0), (place_of - gateway) % len(places_km)
        self._place_of = dict(zip(("site", "far"), np.split(place_of, 2), strict=True))
        self._places_km, self._dishes = places_km, np.bincount(place_of)
        can_be_slow = any((sites[f"slow_{end}_pct"] != sites[f"cut_{end}_pct"]).any() for end in self._place_of)
        self.states = ("slow", "cut") if can_be_slow else ("slow",)  # with a fixed rate, the two are the same

    def gateway_alone_pct(self, state: str) -> Array:
        """For `slow` or `cut`: the share of the year for which the gateway's rain is enough to take each site down."""
        shares_pct = (self._sites[f"{state}_{end}_pct"].to_numpy() * (at == 0) for end, at in self._place_of.items())
        return np.maximum(*shares_pct)

    def read(self, reader: Callable[[Moments], _Reading], moments: int, seed: int) -> list[_Reading]:
        """A reading of each of `BATCHES` batches, which hold about so many moments in all. Threads share the work."""
        draws = _drawn(self._places_km, self._dishes, moments, seed)
        dish_place, far_place = self._place_of["site"], self._place_of["far"]
        levels = {
            (state, end): fade_level(self._sites[f"{state}_{end}_pct"].to_numpy()).astype(np.float32) / draws.rise[at]
            for state in self.states
            for end, at in self._place_of.items()
        }

        def reading(weights: Array, variables: Array) -> _Reading:
            at_dish = variables.take(dish_place, axis=1)
            at_far = variables.take(far_place, axis=1) if far_place.any() else variables[:, :1]
            onsets = {state: levels[state, "site"] - at_dish for state in self.states}
            for state, onset in onsets.items():
                np.minimum(onset, np.subtract(levels[state, "far"], at_far, out=at_dish), out=onset)
            return reader(Moments(weights, onsets))

        with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
            return list(threads.map(reading, *zip(*draws.batches, strict=True)))
