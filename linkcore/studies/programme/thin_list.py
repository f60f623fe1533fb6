"""The provinces in which a list has far fewer sites than their people would suggest."""

from dataclasses import dataclass

import pandas as pd

from linkcore.geo.territory import provinces
from linkcore.scenario.model import Scenario

THIN_SHARE = 0.5  # assumed: of the sites that the province would have at the whole list's rate a person
_LEAST_EXPECTED = 10  # with fewer, chance alone often halves a count


@dataclass(frozen=True)
class ThinProvinces:
    """Their `names`, the most populous first, out of `total` provinces, and their shares of the people and the list."""

    names: list[str]
    total: int
    people_pct: float
    listed_pct: float


def thin_provinces(scenario: Scenario, listed_in: pd.Series) -> ThinProvinces | None:
    """`listed_in` is the province of each listed site. None if no province is thin, or no people are known."""
    people = pd.Series({area.name: area.population for area in provinces(scenario.territory)}, dtype=float).dropna()
    counts = listed_in.value_counts().reindex(people.index, fill_value=0)
    if not people.sum():
        return None
    expected = counts.sum() * people / people.sum()
    thin = people[(counts < THIN_SHARE * expected) & (expected >= _LEAST_EXPECTED)].sort_values(ascending=False)
    if thin.empty:
        return None
    shares_pct = 100 * thin.sum() / people.sum(), 100 * counts[thin.index].sum() / counts.sum()
    return ThinProvinces(thin.index.tolist(), len(people), *shares_pct)
