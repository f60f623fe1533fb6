"""The figures of a price file, each with what the file says of its unit."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import money, numbers
from linkcore.io.formats.looks.sheet import NO_RESULT
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import PLAIN_SIGNS, quoted
from linkcore.studies.programme.price_columns import PriceColumns, header_terms
from linkcore.studies.programme.price_units import Clues

# Brackets are how an accountant writes a negative amount.
_FIGURE = re.compile(r"([^\d(]*?)([.,]?\d(?:[\d.,' ]*\d)?(?:[eE][+-]?\d{1,3})?)(\D*)", re.ASCII)


def _split(cell: str) -> tuple[str, str] | None:
    """'US$ 1.200,00 a month' gives ('1.200,00', 'US$ a month')."""
    plain = re.sub(r"(?<=[A-Za-z])\.", " ", cell.translate(PLAIN_SIGNS).replace("’", "'"))
    if len(cell) > 100 or not (match := _FIGURE.fullmatch(plain)) or re.search("[<>#]", cell):
        return None
    return "-" * ("-" in match[1]) + match[2], f"{match[1]} {match[3]}"


class PriceCells:
    """`priced` are the positions of the rows that name an item. `titles` and `remarks` are the text around them."""

    def __init__(
        self,
        table: Table,
        columns: PriceColumns,
        plan_currency: str,
        priced: Sequence[int],
        titles: Iterable[str],
        remarks: Iterable[str],
    ) -> None:
        self._table, self._columns, self._plan_currency = table, columns, plan_currency
        self._titles = [money.terms_of_prose(text, plan_currency) for text in titles]
        places = [(position, level) for position in priced for level in columns.levels]
        # A period belongs to its own row, but one currency is often written only in the first.
        self._hints = [money.terms_of_prose(text, plan_currency) for text in remarks]
        currencies = {code for place in places for terms in self._near(*place) for code in terms.of("currency")}
        self._hints.append(money.Terms({"currency": currencies}))
        typed = (_split(self.text(*place)) for place in places if not self._is_stored(*place))
        self._decimal_mark = numbers.decimal_mark(parts[0] for parts in typed if parts)

    def text(self, position: int, level: str) -> str:
        """Empty for a cell that has no value, or a level that has no column."""
        cell = self._table.text.at[position, self._columns.levels[level]] if level in self._columns.levels else ""
        return "" if numbers.is_missing(cell) else str(cell)

    def _is_stored(self, position: int, level: str) -> bool:
        return not math.isnan(self._table.stored_numbers(self._columns.levels[level])[position])

    def _near(self, position: int, level: str) -> list[money.Terms]:
        """The terms of a cell's format, of its text, and of its row's columns of units."""
        shown = self._table.units.get(self._columns.levels[level], {}).get(self._table.rows[position], "")
        units = [self._table.text.at[position, header] for header in self._columns.units]
        texts = [shown, (_split(self.text(position, level)) or ("", ""))[1], *units]
        return [money.terms_of("" if numbers.is_missing(text) else text, self._plan_currency) for text in texts]

    def clues(self, position: int, level: str) -> Clues:
        shown, *written = self._near(position, level)
        headers = {other: header_terms(header, self._plan_currency) for other, header in self._columns.levels.items()}
        beside = []
        if level != "base":
            base_format, base_text, *_units = self._near(position, "base")
            # "2 million" in one cell says nothing of the next.
            base_text = replace(base_text, said={key: said for key, said in base_text.said.items() if key != "scale"})
            beside = [base_format, base_text, headers["base"]]
        remarks = [self._table.text.at[position, header] for header in self._columns.remarks]
        hints = [*self._hints, *headers.values()]
        hints += [money.terms_of_prose(text, self._plan_currency) for text in remarks]
        hints += [money.Terms({"period": money.terms_of(text).of("period")}) for text in remarks]
        if source := self._columns.source:  # a quotation "in Kz"
            in_source = money.terms_of_prose(self._table.text.at[position, source], self._plan_currency)
            hints.append(money.Terms({"currency": in_source.of("currency")}))
        return Clues(written, shown, headers[level], beside, self._titles, hints)

    def figure(self, position: int, level: str, present: float) -> float:
        """The number as it is written. One such as 1,125 is in no doubt if it can be the `present` price."""
        cell = self.text(position, level)
        if cell == NO_RESULT:
            raise InputError(_("This is a formula with no stored result. Open the file in a spreadsheet, and save it."))
        if (parts := _split(cell)) is None:
            raise numbers.not_a_number(cell)
        digits = parts[0]
        if digits.startswith("-"):
            raise InputError(_("{value} is negative. A price must be 0 or more.").format(value=quoted(cell)))
        if self._is_stored(position, level):
            return float(digits)
        if not self._decimal_mark and present in (numbers.with_mark(digits, mark) for mark in ".,"):
            return present
        return numbers.parse_number(digits, self._decimal_mark)
