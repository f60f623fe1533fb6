"""Result tables as CSV and JSON."""

import json
import math
from typing import Any

import pandas as pd

# A spreadsheet would run text that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def with_notice(table: pd.DataFrame, notice: str) -> pd.DataFrame:
    """A last column that holds the scenario's notice once, so that a table which travels alone still carries it."""
    if not notice or table.empty or "notice" in table:
        return table
    return table.assign(notice=[notice] + [""] * (len(table) - 1))


def to_csv(table: pd.DataFrame) -> str:
    """Decimal points and commas. A missing number is an empty cell."""
    safe = table.copy()
    for position, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(position, table.iloc[:, position].map(_as_text))
    return str(safe.rename(columns=_as_text).to_csv(index=False, lineterminator="\n"))


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(content: pd.DataFrame | dict[str, Any]) -> str:
    """A table becomes a list of rows. A missing number is null."""
    plain = content.to_dict("records") if isinstance(content, pd.DataFrame) else content
    return json.dumps(_without_nan(plain), ensure_ascii=False, indent=1, allow_nan=False) + "\n"
