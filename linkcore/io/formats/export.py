"""Result tables as CSV and JSON."""

import json
import math
from typing import Any

import pandas as pd

from linkcore.i18n import separators
from linkcore.io.formats.numbers import two_way_separator

# A spreadsheet would run text that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _as_text(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def with_notice(table: pd.DataFrame, notice: str) -> pd.DataFrame:
    """A last column that holds the scenario's notice once, so that a table which travels alone still carries it."""
    if not notice or table.empty or "notice" in table:
        return table
    return table.assign(notice=[notice] + [""] * (len(table) - 1))


def _without_formulas(table: pd.DataFrame) -> pd.DataFrame:
    safe = table.copy()
    for position, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(position, table.iloc[:, position].map(_as_text))
    return safe.rename(columns=_as_text)


def to_csv(table: pd.DataFrame) -> str:
    """Decimal points and commas. A missing number is an empty cell."""
    return str(_without_formulas(table).to_csv(index=False, lineterminator="\n"))


def _with_decimal_comma(cell: Any) -> Any:
    if not isinstance(cell, float) or math.isnan(cell):
        return cell
    digits = str(cell).replace(".", ",")
    # A reader could take 1,234 for thousands, but not 1,2340.
    return digits + "0" if two_way_separator(digits) else digits


def spreadsheet_csv(table: pd.DataFrame) -> bytes:
    """CSV as Excel expects it in the reader's language: where decimals take a comma, semicolons part the cells.

    The byte-order mark makes Excel read the accents. A `sep=` line would make it ignore that mark.
    """
    if separators()[0] == ".":
        return to_csv(table).encode("utf-8-sig")
    # Cell by cell, because pandas leaves the point in a column that mixes numbers and text.
    safe = _without_formulas(table)
    rows = [[_with_decimal_comma(cell) for cell in row] for row in safe.astype(object).to_numpy().tolist()]
    written = pd.DataFrame(rows, columns=safe.columns, dtype=object)
    return str(written.to_csv(index=False, sep=";", lineterminator="\n")).encode("utf-8-sig")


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
