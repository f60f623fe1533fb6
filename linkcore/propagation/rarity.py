"""How rare some weather is, with the terms that follow from that alone."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from linkcore.arrays import Array, Values

_Term = TypeVar("_Term")


class Rarity:
    """ln p, for the p % of the year in which some weather is exceeded.

    A search reads several paths at one rarity. `rarity[term]` works out `term(ln_p)` for the first, and keeps it.
    """

    def __init__(self, ln_p: Values) -> None:
        self.ln_p: Array = np.asarray(ln_p)
        self._terms: dict[Callable[[Array], Any], Any] = {}

    @classmethod
    def of(cls, ln_p: "Values | Rarity") -> "Rarity":
        return ln_p if isinstance(ln_p, Rarity) else cls(ln_p)

    def __getitem__(self, term: Callable[[Array], _Term]) -> _Term:
        if term not in self._terms:
            self._terms[term] = term(self.ln_p)
        return self._terms[term]
