"""A table laid out on a worksheet, for every workbook that linkcore writes."""

import math
import re
import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from linkcore.i18n import _
from linkcore.present import style

_WIDEST = 60
_NOTE_WIDTH = 150  # characters, which is about one screen
_LINE_PT, _TALLEST_PT = 15, 400
_WIDEST_ON_A4 = 190  # characters; more would print smaller than 7 points
_TO_FILL = {"bg_color": "#fff8d6", "border": 1, "border_color": "#d9d2ae"}
# The indent parts text from a number in the column before it.
_LEFT = {"align": "left", "indent": 1}


class Cell(NamedTuple):
    """Text, or a number and the Excel format that shows it."""

    value: str | float
    number_format: str = "General"


@dataclass(frozen=True)
class Layout:
    """Columns are given by their places. The `frozen` ones stay on the screen, and are printed on every page.

    A new value in the column `grouped_by` starts a new page. The columns `to_fill` are marked for the reader's entries.
    Text longer than `widest` characters is wrapped. The rows at `subtotals` are set as totals are.
    """

    frozen: int = 1
    pages_across: int = 1
    grouped_by: int | None = None
    to_fill: Collection[int] = ()
    widest: int = _WIDEST
    subtotals: Collection[int] = ()


PLAIN = Layout()


@dataclass(frozen=True)
class SheetColumn:
    """`left` lines numbers up with text, in a column that has both."""

    heading: str
    cells: Sequence[Cell]
    total: Cell | None = None
    left: bool = False
    widest: int = _WIDEST

    @cached_property
    def width(self) -> float:
        """In characters. The heading may take three lines, and a number that does not fit would show as ###."""
        values = [cell.value for cell in (*self.cells, self.total) if cell]
        texts = [*self.heading.split(), *(value for value in values if isinstance(value, str))]
        largest = max((abs(value) for value in values if not isinstance(value, str) and _is_filled(value)), default=0)
        return min(max(8, len(f"{largest:,.2f}"), len(self.heading) / 3 + 2, *map(len, texts)) + 4, self.widest)


def _is_filled(value: str | float) -> bool:
    return bool(value) if isinstance(value, str) else math.isfinite(value)


def height_pt(text: str, width: float) -> float:
    """Of text that is wrapped in a column. Spreadsheets do not all make room for it by themselves."""
    return _LINE_PT * max(len(textwrap.wrap(text, max(int(width * 0.9), 1))), 1)


def set_up_printing(page: Any, footer: str, pages_across: int = 1, width: float = 0) -> None:
    page.set_paper(8 if width / pages_across > _WIDEST_ON_A4 else 9)  # A3 or A4
    page.set_landscape()
    page.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
    page.fit_to_pages(pages_across, 0)
    page.set_footer("&L" + footer[-110:].replace("&", "&&") + "&R&A · &P")


def _add_heading(book: Any, page: Any, table: Sequence[SheetColumn], title: str, about: str, layout: Layout) -> None:
    """The note is wrapped over the columns that fit on the screen, and on the first printed page."""
    edges = list(accumulate(column.width for column in table))
    most = min(_NOTE_WIDTH, edges[-1] / layout.pages_across) if edges else 0
    across = sum(edge <= most for edge in edges)
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    page.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    first = layout.frozen if layout.pages_across > 1 else 0  # the frozen columns are printed again on the next page
    if is_merged := across > first + 1:
        page.merge_range(1, first, 1, across - 1, "", wrapped)
        page.set_row(1, height_pt(about, sum(column.width for column in table[first:across])))
    page.write_string(1, first, about, wrapped if is_merged else None)
    page.set_row(2, 6)


def add_sheet(
    book: Any, name: str, table: Sequence[SheetColumn], *, title: str, about: str, footer: str, layout: Layout = PLAIN
) -> None:
    """A table that needs a word of explanation starts on the fourth row, under its title and that."""
    page = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", name)[:31])
    head = {"bold": True, "font_color": "white", "bg_color": style.GOOD, "text_wrap": True, "valign": "top"}
    top, rows = 3 if about else 0, max((len(column.cells) for column in table), default=0)
    has_totals = any(column.total for column in table)
    groups = [] if layout.grouped_by is None or not rows else table[layout.grouped_by].cells
    starts = {row for row, (last, this) in enumerate(pairwise(groups), start=top + 2) if last != this}

    heights_pt: dict[int, float] = {}

    @cache
    def look(number_format: str, left: bool, is_long: bool, is_total: bool, starts_group: bool, to_fill: bool) -> Any:
        more = (
            (_LEFT if left else {}) | (_TO_FILL if to_fill else {}) | ({"top": 1} if is_total or starts_group else {})
        )
        return book.add_format(
            {"num_format": number_format, "bold": is_total, "text_wrap": is_long, "valign": "top", **more}
        )

    def write(row: int, place: int, cell: Cell, is_total: bool = False) -> None:
        is_text, to_fill = isinstance(cell.value, str), place in layout.to_fill and not is_total
        if is_long := isinstance(cell.value, str) and len(cell.value) > table[place].width - 3:
            heights_pt[row] = max(heights_pt.get(row, 0), height_pt(str(cell.value), table[place].width + 2))
        shown = look(cell.number_format, table[place].left or is_text, is_long, is_total, row in starts, to_fill)
        if _is_filled(cell.value):
            # Never `page.write`, which takes some text for a formula or a link.
            (page.write_string if is_text else page.write_number)(row, place, cell.value, shown)
        elif is_total or to_fill or row in starts:
            page.write_blank(row, place, None, shown)

    if about:
        _add_heading(book, page, table, title, about, layout)
    for place, column in enumerate(table):
        is_text = column.left or all(isinstance(cell.value, str) for cell in column.cells)
        page.write_string(
            top, place, column.heading, book.add_format(head | (_LEFT if is_text else {"align": "right"}))
        )
        for row, cell in enumerate(column.cells, start=top + 1):
            write(row, place, cell, is_total=row - top - 1 in layout.subtotals)
        if has_totals:  # after an empty row, which keeps it out of the filter
            write(top + rows + 2, place, (column.total or Cell("")) if place else Cell(_("Total")), is_total=True)
        page.set_column(place, place, column.width)
    for row, height in heights_pt.items():
        page.set_row(row, min(height, _TALLEST_PT))
    # The filter's button covers the corner of a heading, so it gets a line of its own.
    page.set_row(top, _LINE_PT + max((height_pt(column.heading, column.width) for column in table), default=_LINE_PT))
    page.freeze_panes(top + 1, layout.frozen)
    page.autofilter(top, 0, top + rows, max(len(table) - 1, 0))
    page.repeat_rows(top)
    page.set_h_pagebreaks(sorted(starts))
    if layout.pages_across > 1:
        page.repeat_columns(0, layout.frozen - 1)
        page.print_across()
    set_up_printing(page, footer, layout.pages_across, sum(column.width for column in table))
