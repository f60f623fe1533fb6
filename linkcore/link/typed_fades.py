"""Losses in the atmosphere that an engineer types, in place of those of the ITU's models."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from linkcore.arrays import Values
from linkcore.propagation.rarity import Rarity
from linkcore.propagation.statistics import FadeStatistics
from linkcore.propagation.total import Attenuation


@dataclass(frozen=True)
class TypedWeather:
    """One leg's loss in clear sky, and what rain adds to it. None leaves that part to the ITU's models."""

    clear_db: float | None = None
    fade_db: float | None = None

    def __bool__(self) -> bool:
        return self.clear_db is not None or self.fade_db is not None


class TypedFades(FadeStatistics):
    """A path whose fade is the same however rare. A typed fade counts as rain: it absorbs, and so adds noise."""

    def __init__(self, modelled: FadeStatistics, typed: TypedWeather) -> None:
        self._modelled, self._fade_db, self.sky = modelled, typed.fade_db, modelled.sky
        self.clear_db = modelled.clear_db if typed.clear_db is None else np.full_like(modelled.clear_db, typed.clear_db)

    def in_single_precision(self) -> Self:
        return self  # a budget sheet has one site, so there is no time to save

    def at(self, ln_p: Values | Rarity) -> Attenuation:
        if self._fade_db is None:
            weather = self._modelled.at(ln_p)
            return replace(weather, gas_db=weather.gas_db - self._modelled.clear_db + self.clear_db)
        none = np.zeros(np.broadcast_shapes(self.clear_db.shape, Rarity.of(ln_p).ln_p.shape))
        return Attenuation(self.clear_db + none, none, self._fade_db + none, none)
