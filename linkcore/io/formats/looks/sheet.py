"""The looks of one sheet, whatever its form, and what they do to the table that is read from it."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from linkcore.i18n import _, listing
from linkcore.io.formats import limits
from linkcore.io.formats.looks.number_formats import PERCENT
from linkcore.io.formats.table import Cell, Table, as_text

# Stands in a cell whose formula no spreadsheet has calculated, so that it does not pass for an empty one.
NO_RESULT = "#FORMULA"


@dataclass
class Looks:
    """Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    # By column and then row: what a cell's format shows beside its number.
    units: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    hidden_rows: list[range] = field(default_factory=list)
    # The first column of each merged cell, and its rows.
    merged: list[tuple[int, range]] = field(default_factory=list)
    # By row and column: the text of cells that calamine gives as empty, though they are not.
    unread: dict[tuple[int, int], str] = field(default_factory=dict)
    # Rows with a formula whose result is empty, in a form that does not tell whether it was ever calculated.
    blank_formula_rows: list[int] = field(default_factory=list)


def _positions(numbers: Sequence[int], rows: range) -> range:
    return range(bisect_left(numbers, rows.start), bisect_right(numbers, rows.stop - 1))


def _put(row: list[Cell], column: int, cell: Cell) -> None:
    limits.check("columns", column + 1)
    row += [""] * (column + 1 - len(row))
    row[column] = cell


def filled_in(body: Sequence[Sequence[Cell]], numbers: Sequence[int], looks: Looks) -> Sequence[Sequence[Cell]]:
    """The rows under the header, with each merged cell repeated in every one of them that it spans."""
    if not looks.merged and not looks.unread:
        return body
    rows, spanned = [list(row) for row in body], 0
    for (number, column), text in looks.unread.items():
        for position in _positions(numbers, range(number, number + 1)):
            _put(rows[position], column, text)
    for column, span in looks.merged:
        positions = _positions(numbers, span)
        limits.check("cells", spanned := spanned + len(positions))
        # A cell that is merged down from the header is no value.
        if not positions or numbers[positions[0]] != span.start or column >= len(rows[positions[0]]):
            continue
        cell, units = rows[positions[0]][column], looks.units[column]
        for position in positions[1:]:
            _put(rows[position], column, cell)
            units[numbers[position]] = units.get(span.start, "")
    return rows


def _show_units(table: Table, header: str, units: dict[int, str]) -> None:
    stored, numbers = table.stored[header], table.rows.tolist()
    text, beside = table.text[header].tolist(), {}
    for position in np.flatnonzero(~np.isnan(stored)).tolist():
        unit = units.get(numbers[position], "")
        if unit.startswith(PERCENT):
            text[position], unit = f"{as_text(100 * stored[position])}%", unit.removeprefix(PERCENT)
        if unit:
            beside[numbers[position]] = unit
    table.text[header], table.units[header] = text, beside


def _note(table: Table, message: str, numbers: Sequence[int]) -> None:
    if len(numbers):
        table.notes.append(message.format(rows=listing(list(map(str, numbers)), most=8)))


def show(table: Table, looks: Looks) -> None:
    """Give the table its cells' units, and notes on what the sheet hides. It must still have all of its columns."""
    for column, header in enumerate(table.headers):
        if looks.units.get(column) and header in table.stored:
            _show_units(table, header, looks.units[column])
    numbers, hidden = table.rows.tolist(), np.zeros(len(table.rows), bool)
    for rows in looks.hidden_rows:
        positions = _positions(numbers, rows)
        hidden[positions.start : positions.stop] = True
    message = _("These rows are hidden or filtered out, and were read too: {rows}. Delete those that must not count.")
    _note(table, message, table.rows[hidden].tolist())
    no_result = table.text.eq(NO_RESULT).any(axis=1).to_numpy() | np.isin(table.rows, looks.blank_formula_rows)
    message = _(
        "These rows have a formula with no stored result: {rows}. Open the file in a spreadsheet, calculate it, "
        "and save it again."
    )
    _note(table, message, table.rows[no_result].tolist())
