"""One of the dashboard's tables as a workbook that reads as the page does: in words, and rounded."""

import io
import math
import re
from collections.abc import Collection
from functools import cache
from typing import Any

import pandas as pd
import xlsxwriter

from linkcore.i18n import _, separators
from linkcore.report.sheets import Cell, SheetColumn, add_sheet
from linkcore.report.table_words import Worded, worded
from linkcore.scenario.model import Scenario

# What our readers take from a list of sites. Only the format rounds these, so that they read back whole.
_READ_BACK = frozenset(["lat_deg", "lon_deg", "r001_mm_h", "demand_mbps", "population"])
_PRICES = frozenset(["base_price", "low_price", "high_price"])
# Inputs come already in words, such as "1.2 m": in these columns, and in those that a page has headed itself.
_WORDED_AMOUNTS = frozenset(["before", "after", "lower", "higher"])
_BOUNDS = ("<", ">", "≤", "≥")


@cache
def _figure(marks: str) -> re.Pattern[str]:
    """A number as `i18n.number` writes it, and any unit as `units.with_unit` adds it."""
    decimal, group = map(re.escape, marks)
    return re.compile(rf'([+−]?)(\d+(?:{group}\d{{3}})*)(?:{decimal}(\d+))?(°|\u00a0[^\s\d"]+)?')


def _number_shown(text: str, marks: str) -> Cell | None:
    """Going by the page's text keeps each column's own way of rounding: availability down, and a dish up."""
    if not (figure := _figure(marks).fullmatch(text)):
        return None
    sign, whole, fraction, unit = figure.groups("")
    form = ("#,##0" if marks[1] in whole else "0") + ("." + "0" * len(fraction) if fraction else "")
    form += f'"{unit}"' if unit else ""
    size = float(f"{whole.replace(marks[1], '')}.{fraction}")
    return Cell(-size if sign == "−" else size, {"+": f"+{form};-{form}", "−": f"{form};-{form}"}.get(sign, form))


def _cell(name: str, value: Any, text: str, marks: str) -> Cell:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return Cell(text)
    if not name or not math.isfinite(value):
        return Cell(value)
    if text.startswith(_BOUNDS):  # it keeps its number, so that it sorts and filters
        return Cell(value, f'"{text}"')
    if not (shown := _number_shown(text, marks)):
        return Cell(text)  # such as a month
    if name in _PRICES:  # they read back too, and one that is typed over must show its cents
        return Cell(value, "#,##0.00")
    # A margin of −0.0 dB is a miss, and a spreadsheet has no negative zero.
    is_hidden_miss = text.startswith("−") and not shown.value
    return Cell(value, shown.number_format) if name in _READ_BACK or is_hidden_miss else shown


def _sheet_column(column: Worded) -> SheetColumn:
    marks = separators()
    cells = [_cell(column.name, value, text, marks) for value, text in zip(column.values, column.texts, strict=True)]
    if column.name in _WORDED_AMOUNTS or not (column.name or column.is_users):
        amounts = {cell: _number_shown(cell.value, marks) for cell in set(cells) if isinstance(cell.value, str)}
        with_units = {cell: amount for cell, amount in amounts.items() if amount and '"' in amount.number_format}
        cells = [with_units.get(cell, cell) for cell in cells]
    is_mixed = len({isinstance(cell.value, str) for cell in cells if cell.value != ""}) > 1
    return SheetColumn(column.heading, cells, left=is_mixed)


def table_xlsx(
    table: pd.DataFrame,
    scenario: Scenario,
    notice: str = "",
    *,
    user_columns: Collection[str] = (),
) -> bytes:
    """`user_columns` keep their headers and their text."""
    written = [_sheet_column(column) for column in worded(table, scenario, user_columns)]
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        add_sheet(book, _("Table"), written, title=scenario.name, about=notice, footer=scenario.name)
    return file.getvalue()
