"""One of the dashboard's tables as a workbook that reads as the page does: in words, and rounded."""

import io
import math
import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any

import pandas as pd
import xlsxwriter

from linkcore.i18n import _, separators
from linkcore.present import columns
from linkcore.report.sheets import Cell, SheetColumn, add_sheet
from linkcore.scenario.model import Scenario


def _as_shown(value: float, text: str) -> Cell:
    """The number that the page shows as `text`. Going by the text keeps each column's own way of rounding."""
    decimal, group = separators()
    figure = re.fullmatch(r"([+−]?)(\d+)(?:\.(\d+))?", text.replace(group, "").replace(decimal, "."))
    if figure is None:
        # A bound such as "< 95" keeps its number, so that it sorts and filters. A month's name is only a word.
        return Cell(value, f'"{text}"') if text.startswith(("<", ">", "≤", "≥")) else Cell(text)
    sign, whole, fraction = figure.groups("")
    digits = ("#,##0" if group in text else "0") + ("." + "0" * len(fraction) if fraction else "")
    rounded = float(f"{whole}.{fraction}") * (-1 if sign == "−" else 1)
    # A margin of −0.0 dB is a miss, and a spreadsheet has no negative zero.
    return Cell(value if sign and not rounded else rounded, f"+{digits};-{digits}" if sign else digits)


def _cells(column: pd.Series, show: Callable[[Any], str]) -> list[Cell]:
    @cache
    def cell(value: Any, _kind: type) -> Cell:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return Cell(show(value))
        return Cell(value) if show is str or not math.isfinite(value) else _as_shown(value, show(value))

    return [Cell("") if pd.isna(value) or value == "" else cell(value, type(value)) for value in column.tolist()]


def table_xlsx(
    table: pd.DataFrame,
    scenario: Scenario,
    notice: str = "",
    *,
    verdict_words: Mapping[str, str] | None = None,
    user_columns: Collection[str] = (),
) -> bytes:
    """`verdict_words` replace the usual. `user_columns` keep their headers and their text."""
    written = []
    for name, column in table.items():
        if name in user_columns:
            written.append(SheetColumn(str(name), _cells(column, str)))
        else:
            worded = column.replace(dict(verdict_words)) if name == "verdict" and verdict_words else column
            written.append(SheetColumn(columns.heading(str(name)), _cells(worded, columns.formatter(str(name)))))
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        add_sheet(book, _("Table"), written, title=scenario.name, about=notice, footer=scenario.name)
    return file.getvalue()
