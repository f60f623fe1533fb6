"""Clearance over the terrain, and the masts that give it. Arrays have a row a path and a column a point."""

from dataclasses import dataclass

import numpy as np

from linkcore.arrays import Array
from linkcore.propagation import terrestrial
from linkcore.roots import bisect

# How much of the first Fresnel zone must be clear at normal refraction, and at sub-refraction.
NORMAL_F1, SUBREFRACTIVE_F1 = 1.0, 0.6

# Among pairs of equal total height, this weight on their difference picks the most even.
_EVENNESS = 1e-6
_NUDGE_M = 1e-3
_ROUNDING_M = 1e-6


@dataclass(frozen=True)
class Clearance:
    """How well the ray between two masts clears the ground, in first Fresnel radii. It has a value a path."""

    normal_f1: Array
    subrefractive_f1: Array
    # How far the ray must rise at the worst point, and where that is.
    shortfall_m: Array
    worst_km: Array

    @property
    def clear(self) -> Array:
        return self.shortfall_m <= _ROUNDING_M


class Paths:
    """The terrain under some hops, with the Fresnel zone and the Earth's bulge along each."""

    def __init__(self, along_km: Array, ground_m: Array, clutter_m: Array | float, f_ghz: float) -> None:
        self.along_km, self.ground_m, self.tops_m = along_km, ground_m, ground_m + clutter_m
        self.length_km: Array = along_km[:, -1]
        length_km = along_km[:, -1:]
        self._share, rest_km = along_km / length_km, length_km - along_km
        self.ke = np.asarray(terrestrial.subrefractive_k(self.length_km))
        self.fresnel_m = terrestrial.fresnel_radius_m(along_km, rest_km, f_ghz)
        self.normal_bulge_m = terrestrial.bulge_m(along_km, rest_km, terrestrial.NORMAL_K)
        self.subrefractive_bulge_m = terrestrial.bulge_m(along_km, rest_km, terrestrial.subrefractive_k(length_km))
        self._needed_m = self.tops_m + np.maximum(
            self.normal_bulge_m + NORMAL_F1 * self.fresnel_m,
            self.subrefractive_bulge_m + SUBREFRACTIVE_F1 * self.fresnel_m,
        )

    def ray_m(self, mast_a_m: Array, mast_b_m: Array) -> Array:
        a_m, b_m = self.ground_m[:, 0] + mast_a_m, self.ground_m[:, -1] + mast_b_m
        return a_m[:, None] * (1 - self._share) + b_m[:, None] * self._share

    def clearance(self, mast_a_m: Array, mast_b_m: Array) -> Clearance:
        ray_m = self.ray_m(mast_a_m, mast_b_m)

        def least_f1(bulge_m: Array) -> Array:
            return ((ray_m - self.tops_m - bulge_m)[:, 1:-1] / self.fresnel_m[:, 1:-1]).min(axis=1)

        short_m = self._needed_m - ray_m
        worst = np.arange(len(short_m)), short_m.argmax(axis=1)
        ratios = least_f1(self.normal_bulge_m), least_f1(self.subrefractive_bulge_m)
        return Clearance(*ratios, np.maximum(short_m[worst], 0), self.along_km[worst])

    def lowest_masts(self, a_range_m: tuple[float, float], b_range_m: tuple[float, float]) -> tuple[Array, Array]:
        """The pair of least total height that clears each path; the tallest allowed where none does.

        Each point asks for (1 − t) a + t b ≥ its need, so the total is convex in a, and its slope can be bisected.
        """
        (a_low, a_high), (b_low, b_high) = a_range_m, b_range_m
        none, t = np.zeros_like(self.length_km), self._share
        need_m = self._needed_m - self.ray_m(none, none)
        alone_m, leverage = need_m[:, 1:] / t[:, 1:], 1 / t[:, 1:] - 1

        def partner_m(a_m: Array) -> Array:
            return np.maximum((alone_m - leverage * a_m[:, None]).max(axis=1), b_low)

        def cost_m(a_m: Array) -> Array:
            b_m = partner_m(a_m)
            return a_m + b_m + _EVENNESS * np.abs(a_m - b_m)

        least_a_m = np.maximum(((need_m - t * b_high)[:, :-1] / (1 - t[:, :-1])).max(axis=1), a_low)
        possible = (least_a_m <= a_high) & (need_m[:, -1] <= b_high)
        a_m = bisect(lambda a_m: cost_m(a_m + _NUDGE_M) >= cost_m(a_m), np.minimum(least_a_m, a_high), a_high, 22)
        a_m, b_m = np.minimum(a_m, a_high), np.minimum(partner_m(a_m), b_high)
        return np.where(possible, a_m, a_high), np.where(possible, b_m, b_high)
