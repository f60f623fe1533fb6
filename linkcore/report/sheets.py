"""A table laid out on a worksheet, for every workbook that linkcore writes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from linkcore.i18n import _
from linkcore.present import style

_WIDEST = 60
# The indent parts text from a number in the column before it.
_LEFT = {"align": "left", "indent": 1}


class Cell(NamedTuple):
    """Text, or a number and the Excel format that shows it."""

    value: str | float
    number_format: str = "General"


@dataclass(frozen=True)
class SheetColumn:
    """`left` lines numbers up with text, in a column that has both."""

    heading: str
    cells: Sequence[Cell]
    total: Cell | None = None
    left: bool = False

    @property
    def width(self) -> float:
        """In characters. The heading may take two lines, and a number that does not fit would show as ###."""
        values = [cell.value for cell in (*self.cells, self.total) if cell]
        texts = [*self.heading.split(), *(value for value in values if isinstance(value, str))]
        largest = max((abs(value) for value in values if not isinstance(value, str) and _is_filled(value)), default=0)
        return min(max(11, len(f"{largest:,.2f}"), len(self.heading) / 2 + 2, *map(len, texts)) + 3, _WIDEST)


def _is_filled(value: str | float) -> bool:
    return bool(value) if isinstance(value, str) else math.isfinite(value)


def set_up_printing(page: Any, footer: str) -> None:
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.set_footer("&L" + footer[-110:].replace("&", "&&") + "&R&P")


def add_sheet(book: Any, name: str, table: Sequence[SheetColumn], *, title: str, about: str, footer: str) -> None:
    """A table that needs a word of explanation starts on the fourth row, under its title and that."""
    page = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", name)[:31])
    head = {"bold": True, "font_color": "white", "bg_color": style.GOOD, "text_wrap": True, "valign": "top"}
    top, rows = 3 if about else 0, max((len(column.cells) for column in table), default=0)
    has_totals = any(column.total for column in table)

    @cache
    def look(number_format: str, left: bool, is_total: bool) -> Any:
        more = (_LEFT if left else {}) | ({"bold": True, "top": 1} if is_total else {})
        return book.add_format({"num_format": number_format, **more})

    def write(row: int, place: int, cell: Cell, is_total: bool = False) -> None:
        shown = look(cell.number_format, table[place].left or isinstance(cell.value, str), is_total)
        if _is_filled(cell.value):
            # Never `page.write`, which takes some text for a formula or a link.
            (page.write_string if isinstance(cell.value, str) else page.write_number)(row, place, cell.value, shown)
        elif is_total:
            page.write_blank(row, place, None, shown)

    if about:
        page.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
        page.write_string(1, 0, about)
    for place, column in enumerate(table):
        is_text = column.left or all(isinstance(cell.value, str) for cell in column.cells)
        page.write_string(
            top, place, column.heading, book.add_format(head | (_LEFT if is_text else {"align": "right"}))
        )
        for row, cell in enumerate(column.cells, start=top + 1):
            write(row, place, cell)
        if has_totals:  # after an empty row, which keeps it out of the filter
            write(top + rows + 2, place, (column.total or Cell("")) if place else Cell(_("Total")), is_total=True)
        page.set_column(place, place, column.width)
    page.set_row(top, 32)
    page.freeze_panes(top + 1, 1)
    page.autofilter(top, 0, top + rows, max(len(table) - 1, 0))
    page.repeat_rows(0, top)
    set_up_printing(page, footer)
