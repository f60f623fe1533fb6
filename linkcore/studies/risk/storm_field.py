"""The rain variable G of ITU-R P.1853-2 through time, at any places.

In space, G is a sum of plane waves drawn from the spectrum of 0.59 exp(−d / 31) + 0.41 exp(−d / 800). In time, each
wave's two amplitudes follow the Recommendation's two filters. So G is normal with unit variance, the work grows only in
step with the number of places, and a place gets the same weather whichever others are asked for.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from linkcore.arrays import Array
from linkcore.imports import import_turn
from linkcore.link.geometry import earth_fixed_km

STEP_S = 300
WAVES = 2048  # enough to meet the correlation between places to about 0.01 (root mean square)

_DECAYS_PER_S = np.array([9.0186e-4, 5.0990e-5])
_FILTER_WEIGHTS = np.array([0.3746, 0.7738])
_SCALES_KM = ((0.59, 31.0), (0.41, 800.0))
_PLACES_AT_ONCE = 1024


def series(rng: np.random.Generator, steps: int, count: int) -> Array:
    """`count` independent runs of G (across), a step apart (down). They start in their steady state."""
    with import_turn:  # slow to import, and only this view needs it
        from scipy.signal import lfilter

    kept = np.exp(-_DECAYS_PER_S * STEP_S)
    fresh = np.sqrt(1 - kept**2)
    steady = np.outer(fresh, fresh) / (1 - np.outer(kept, kept))  # the covariance of the two filters
    before = np.linalg.cholesky(steady) @ rng.standard_normal((2, count))
    noise = rng.standard_normal((count, steps), dtype=np.float32)
    weights = _FILTER_WEIGHTS / np.sqrt(_FILTER_WEIGHTS @ steady @ _FILTER_WEIGHTS)
    total = np.zeros_like(noise)
    for weight, rho, gain, start in zip(weights, kept, fresh, before, strict=True):
        total += lfilter([weight * gain], [1, -rho], noise, zi=weight * rho * start[:, None])[0]
    return total.T


@cache
def _wave_vectors_per_km() -> Array:
    """In three dimensions, exp(−d / L) has a share (2/π)(atan u − u / (1 + u²)) of its power below k = u / L."""
    angle = np.linspace(0, np.pi / 2, 20_001)[:-1]  # atan u
    power_below = (2 * angle - np.sin(2 * angle)) / np.pi
    vectors = []
    for share, scale_km in _SCALES_KM:
        rank = np.arange(round(share * WAVES)) + 0.5
        length = np.tan(np.interp(rank / len(rank), power_below, angle)) / scale_km
        # Steps of irrational size spread the directions more evenly than chance would.
        up, turn = rank * 0.7548776662 % 1, 2 * np.pi * (rank * 0.5698402910 % 1)
        level = np.sqrt(1 - up**2)
        vectors.append(length * np.array([level * np.cos(turn), level * np.sin(turn), up]))
    return np.hstack(vectors)


def _waves_at(lat_deg: Array, lon_deg: Array, used: Array | slice = slice(None)) -> Iterator[Array]:
    """For a batch of places at a time, a row of cosines and then sines for each."""
    places_km = np.column_stack(earth_fixed_km(lat_deg, lon_deg))
    vectors = _wave_vectors_per_km()[:, used]
    for first in range(0, max(len(places_km), 1), _PLACES_AT_ONCE):
        phase = (places_km[first : first + _PLACES_AT_ONCE] @ vectors).astype(np.float32)
        yield np.hstack([np.cos(phase), np.sin(phase)])


@dataclass(frozen=True)
class Field:
    """A stretch of weather over the whole Earth: the waves' amplitudes (across) at each step (down)."""

    amplitudes: Array

    @classmethod
    def drawn(cls, rng: np.random.Generator, steps: int) -> "Field":
        return cls(series(rng, steps, 2 * WAVES) / np.float32(np.sqrt(WAVES)))

    def given(self, lat_deg: Array, lon_deg: Array, known: Array) -> "Field":
        """The weather elsewhere, given G at each step (down) at a few places (across).

        Every place has the same filters, so what those places do not explain is independent of them at all times, and
        this is an exact draw from the conditional distribution.
        """
        waves = next(_waves_at(lat_deg, lon_deg))
        lacking = known - self.amplitudes @ waves.T
        return Field(self.amplitudes + (lacking @ np.linalg.pinv(waves.T, rtol=1e-3)).astype(np.float32))

    def at(self, lat_deg: Array, lon_deg: Array) -> Array:
        """G at each step (down) and place (across)."""
        return np.hstack([self.amplitudes @ waves.T for waves in _waves_at(lat_deg, lon_deg)])

    def averaged_at(self, lat_deg: Array, lon_deg: Array, blur_km: float) -> Array:
        """G averaged round each place, with normal weights whose standard deviation is `blur_km`."""
        gains = np.exp(-0.5 * blur_km**2 * (_wave_vectors_per_km() ** 2).sum(axis=0)).astype(np.float32)
        used = gains > 0.05
        amplitudes = (self.amplitudes * np.tile(gains, 2))[:, np.tile(used, 2)]
        return np.hstack([amplitudes @ waves.T for waves in _waves_at(lat_deg, lon_deg, used)])
