"""One way of connecting, at many sites. There are dozens of these, so they are plain arrays until they are stacked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array

Columns = Mapping[str, Any]  # each has a value for each site, or one for all


def columns_of(table: pd.DataFrame) -> dict[str, Array]:
    return {str(name): column.to_numpy() for name, column in table.items()}


def rows_of(columns: Columns, rows: Array) -> dict[str, Any]:
    return {name: column[rows] if np.ndim(column) else column for name, column in columns.items()}


@dataclass(frozen=True)
class Block:
    """`sites` are positions. `options` has their equipment, and `uses` what they take of each service."""

    sites: Array
    options: Columns
    uses: Sequence[Columns] = ()

    def where(self, is_kept: Array) -> "Block":
        return Block(self.sites[is_kept], rows_of(self.options, is_kept), [rows_of(use, is_kept) for use in self.uses])


def stacked(parts: Sequence[Columns], counts: Sequence[int], blank: Columns) -> pd.DataFrame:
    """One table of parts that have so many rows each. It has the columns of `blank`, which fills what a part lacks."""
    table, ends = {}, np.cumsum([0, *counts])
    for name, lacking in blank.items():
        column = np.empty(ends[-1], object if isinstance(lacking, str) else type(lacking))
        for part, start, end in zip(parts, ends[:-1], ends[1:], strict=True):
            column[start:end] = part.get(name, lacking)
        table[name] = pd.array(column, "str") if isinstance(lacking, str) else column
    return pd.DataFrame(table)
