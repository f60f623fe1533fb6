"""A mixed-integer model, written as named blocks of variables and named rows. It knows nothing of satellites."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from linkcore.arrays import Array
from linkcore.imports import import_turn

# A sum of variables: pairs of their positions and their weights.
Terms = Sequence[tuple[Array | int, Array | float]]


@dataclass(frozen=True)
class Block:
    """Some variables, `at` these positions of a solution."""

    name: str
    at: Array
    low: Array
    high: Array
    whole: bool


@dataclass(frozen=True)
class Rows:
    """Some constraints, `at` these rows of the matrix, with the `row`, `variable` and `weight` of each entry."""

    name: str
    at: Array
    low: Array
    high: Array
    row: Array
    variable: Array
    weight: Array


def _flat(terms: Sequence[Sequence[Array | float]], parts: int) -> list[Array]:
    spread = [np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms]
    return [np.concatenate([np.zeros(0), *(term[part] for term in spread)]) for part in range(parts)]


@dataclass
class Model:
    """The variables and the constraints, in the order in which they were added."""

    blocks: list[Block] = field(default_factory=list)
    rows: list[Rows] = field(default_factory=list)
    size: int = 0
    row_count: int = 0

    def copy(self) -> "Model":
        """To which more can be added, leaving this one as it is."""
        return Model(list(self.blocks), list(self.rows), self.size, self.row_count)

    def add_variables(
        self, name: str, count: int, *, whole: bool, low: Array | float = 0.0, high: Array | float = np.inf
    ) -> Array:
        """Returns their positions."""
        at, self.size = np.arange(self.size, self.size + count), self.size + count
        self.blocks.append(Block(name, at, np.full(count, low, float), np.full(count, high, float), whole))
        return at

    def add_variable(self, name: str, *, whole: bool, low: float = 0.0, high: float = np.inf) -> int:
        return int(self.add_variables(name, 1, whole=whole, low=low, high=high)[0])

    def add_rows(
        self,
        name: str,
        count: int,
        entries: Sequence[tuple[Array | int, Array | int, Array | float]],
        low: Array | float = -np.inf,
        high: Array | float = np.inf,
    ) -> Array:
        """Each entry gives rows, counted from 0 among these, with the positions and the weights of their variables."""
        row, variable, weight = _flat(entries, 3)
        at, ends = self.row_count + np.arange(count), (np.full(count, low, float), np.full(count, high, float))
        self.rows.append(Rows(name, at, *ends, self.row_count + row.astype(int), variable.astype(int), weight))
        self.row_count += count
        return at

    def add_row(self, name: str, terms: Terms, low: float = -np.inf, high: float = np.inf) -> int:
        return int(self.add_rows(name, 1, [(0, *term) for term in terms], low, high)[0])

    def vector(self, terms: Terms) -> Array:
        """A sum's weight for every variable."""
        variable, weight = _flat(terms, 2)
        return np.bincount(variable.astype(int), weight, self.size).astype(float)

    def rows_named(self, name: str) -> Array:
        return np.concatenate([np.zeros(0, int), *(rows.at for rows in self.rows if rows.name == name)])

    @property
    def low(self) -> Array:
        return np.concatenate([block.low for block in self.blocks])

    @property
    def high(self) -> Array:
        return np.concatenate([block.high for block in self.blocks])

    @property
    def whole(self) -> Array:
        return np.concatenate([np.full(len(block.at), block.whole) for block in self.blocks])

    def constraints(self) -> tuple[Any, Array, Array]:
        """The sparse matrix, and the least and the most of each row."""
        with import_turn:
            from scipy.sparse import csc_array

        row, variable, weight, low, high = (
            np.concatenate([getattr(rows, part) for rows in self.rows])
            for part in ("row", "variable", "weight", "low", "high")
        )
        return csc_array((weight, (row, variable)), shape=(self.row_count, self.size)), low, high


def value_of(terms: Terms, solution: Array) -> float:
    return float(sum(np.sum(solution[at] * weight) for at, weight in terms))
