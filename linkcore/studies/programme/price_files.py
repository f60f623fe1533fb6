"""Prices as a table to edit, and read back from a spreadsheet."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import LANGUAGES, _, listing, ngettext, number, speaking
from linkcore.io.formats.numbers import is_missing
from linkcore.io.formats.sources import any_bytes, choose, table_layers
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, words
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.studies.programme.price_cells import PriceCells
from linkcore.studies.programme.price_columns import LEVELS, USUAL_HEADERS, PriceColumns, price_columns
from linkcore.studies.programme.price_units import conversion
from linkcore.studies.programme.prices import (
    FULL_COST_ITEMS,
    LIFE,
    NOT_MONEY,
    UPKEEP,
    WITHOUT_RANGE,
    PriceList,
    item_title,
    pricing,
)

_WITHDRAWING = frozenset(words("withdrawn withdraw retirado retirada retirar"))
_TOTALS = ("total", "subtotal", "sub total", "grand total", "total geral", "soma")
_MOST_USD, _MOST_PCT_OR_YEARS = 1e13, 100
# Files that were downloaded from earlier releases have these names.
_EARLIER_NAMES = {
    "Internet over fibre, a Mbit/s a year": "internet",
    "Internet por fibra, por Mbit/s e por ano": "internet",
}
_HALF_A_CENT_USD = 0.005 + 1e-9


@dataclass(frozen=True)
class PriceReading:
    """The edit that gives a scenario a file's prices, and sentences that tell the user how the file was understood."""

    changes: dict[str, Any]
    notes: list[str]


def _source_of(prices: PriceList, item: str) -> str:
    source = prices.entry(item).source
    return (source or _("yours")) if prices.is_own(item) else _(source) or _("assumed")


def price_table(scenario: Scenario) -> pd.DataFrame:
    """A row an item, indexed by its id. The figures are NaN where it has no price."""
    prices, rows = PriceList(scenario), {}
    for item in prices.items:
        entry = prices.entry(item)
        figures = [np.nan] * 3
        if entry.base is not None:
            figures = [PriceList(scenario, level).of(item) for level in ("base", "low", "high")]
        figures[1:] = [np.nan] * 2 if item in WITHOUT_RANGE else figures[1:]
        rows[item] = (item_title(item), *figures, _source_of(prices, item) if entry.base is not None else "")
    return pd.DataFrame.from_dict(rows, "index", columns=["price_item", "base", "low", "high", "source"])


def _key(text: str) -> str:
    return " ".join(words(text))


def _items_by_name(scenario: Scenario) -> dict[str, str]:
    items, known = PriceList(scenario).items, {_key(name): item for name, item in _EARLIER_NAMES.items()}
    for code in LANGUAGES:
        with speaking(code):
            known |= {_key(item_title(item)): item for item in items}
    return known | {_key(item): item for item in items}


@contextmanager
def _at(table: Table, position: int, header: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{table.place(position, header)}: {error}") from None


def _items(table: Table, columns: PriceColumns, known: dict[str, str]) -> dict[int, str]:
    """The item of each row, by position. A row with neither an item nor a price is a heading or a footnote."""
    items: dict[int, str] = {}
    for position, (name, *figures) in enumerate(table.text[[columns.item, *columns.levels.values()]].to_numpy()):
        if position in table.faults:
            raise InputError(f"{table.place(position)}: {table.faults[position]}")
        with _at(table, position, columns.item):
            if (item := known.get(_key(name))) in items.values():
                raise InputError(_("“{name}” is priced twice. Keep only one of its rows.").format(name=name[:80]))
            if item:
                items[position] = item
            elif not all(map(is_missing, figures)) and _key(name) not in _TOTALS:
                hint = suggestion(name, dict.fromkeys(known.values()))
                raise InputError(_("There is no item “{name}”. {hint}").format(name=name[:80], hint=hint))
    return items


def _is_untouched(figure: float, present: float) -> bool:
    """A download may have rounded the price to cents."""
    return math.isclose(figure, present) or (figure == round(figure, 2) and abs(figure - present) <= _HALF_A_CENT_USD)


class _Sheet:
    """One sheet of a price file, set against the prices that the scenario has."""

    def __init__(self, scenario: Scenario, name: str, table: Table) -> None:
        self._scenario, self._table, self._present = scenario, table, price_table(scenario)
        known, currency = _items_by_name(scenario), scenario.programme.currency.strip()
        self._columns = price_columns(table, lambda cell: _key(cell) in known, currency)
        self._items = _items(table, self._columns, known)
        others = table.text.drop(index=list(self._items))
        self._other_rows = list(map(str, table.rows[others.index]))
        titles, headings = [name, *table.titles], list[str]()
        for position, cells in zip(others.index, others.to_numpy(), strict=True):
            # Text between the prices may tell of only some of them.
            is_between = min(self._items, default=0) < position < max(self._items, default=0)
            is_footnote = not is_between and _key(others.at[position, self._columns.item]) not in ("", *_TOTALS)
            (titles if is_footnote else headings).append(" ".join(cells))
        # A download is headed by its plan's name, such as "Budget in kwanzas", though its prices are dollars.
        titles = [title for title in titles if _key(title) not in (_key(scenario.name), _key(scenario.notice))]
        if self._is_a_download():
            titles, headings = [], headings + titles
        self._cells = PriceCells(table, self._columns, currency, list(self._items), titles, headings)
        # Each sentence, with the items that it fits.
        self._notes = defaultdict[str, dict[str, None]](dict)

    def _is_a_download(self) -> bool:
        """Whether most prices are still the plan's own, which are in dollars whatever a title says."""
        given = self._table.plain_numbers(self._columns.levels["base"], doubt_thousands=False)[list(self._items)]
        present = self._present.loc[list(self._items.values()), "base"].to_numpy(float)
        return bool(np.isclose(given, present).sum() > max(np.isfinite(given).sum() / 2, 4))

    def _figure(self, position: int, level: str) -> float:
        """In the plan's own unit. NaN if the cell is blank."""
        if not (cell := self._cells.text(position, level)):
            return math.nan
        item, clues = self._items[position], self._cells.clues(position, level)
        present = float(self._present.at[item, level])
        with _at(self._table, position, self._columns.levels[level]):
            figure = self._cells.figure(position, level, present)
            if _is_untouched(figure, present) and clues.say_nothing():
                return present
            converted = conversion(item, clues, self._scenario.programme)
            least, most = int(item == LIFE), _MOST_PCT_OR_YEARS if item in NOT_MONEY else _MOST_USD
            if not least <= (price := figure * converted.factor) <= most:
                unit = NOT_MONEY.get(item, "US$")
                span = _("{lowest} to {highest} {unit}").format(lowest=least, highest=number(most), unit=unit).strip()
                raise InputError(_("{value} is outside {span}.").format(value=quoted(cell), span=span))
        for note in converted.notes:
            self._notes[note][item] = None
        if item in NOT_MONEY and 0 < price < 1 and "%" not in cell:
            note = (
                _("Upkeep was read as {value} %. If you meant {hundredfold} %, write that.")
                if item == UPKEEP
                else _("Spares were read as {value} %. If you meant {hundredfold} %, write that.")
            )
            self._notes[
                note.format(value=number(price, 4, trim=True), hundredfold=number(100 * price, 2, trim=True))
            ] = {}
        return present if math.isclose(price, present) else float(f"{price:.15g}")

    def _source(self, position: int) -> str:
        """The source that the table had for the old price is not that of the new one."""
        source = self._table.text.at[position, self._columns.source] if self._columns.source else ""
        for code in LANGUAGES:
            with speaking(code):
                if _key(source) == _key(_source_of(PriceList(self._scenario), self._items[position])):
                    return ""
        return str(source[:500])

    def _change(self, position: int) -> dict[str, Any]:
        item, cell = self._items[position], self._cells.text(position, "base")
        present = self._present.loc[item, list(LEVELS)].to_numpy(float)
        has_price = not math.isnan(present[0])
        if _key(cell) in _WITHDRAWING:
            self._notes[_("These items were withdrawn, and now have no price: {items}.")][item] = None
            return pricing(item, None, None, None, self._source(position)) if has_price else {}
        if not cell:
            if has_price or any(self._cells.text(position, level) for level in LEVELS):
                note = _(
                    "A blank price left these items as they were: {items}. To withdraw an item, write “withdrawn”."
                )
                self._notes[note][item] = None
            return {}
        levels = LEVELS[:1] if item in WITHOUT_RANGE else LEVELS
        base, low, high = figures = [self._figure(position, level) if level in levels else math.nan for level in LEVELS]
        if np.array_equal(figures, present, equal_nan=True):  # an untouched row keeps its source
            return {}
        if item in FULL_COST_ITEMS and not self._scenario.programme.full_costs:
            self._notes[_("These count only once “Count every cost” is on (programme.full_costs): {items}.")][item] = (
                None
            )
        if low > base or high < base:
            cause = _("The low price cannot be above the price, nor the high price below it.")
            raise InputError(f"{self._table.place(position)}: {cause}")
        ends = (None if math.isnan(end) else end for end in (low, high))
        return pricing(item, base, next(ends), next(ends), self._source(position))

    def reading(self) -> PriceReading:
        edits = [edit for position in self._items if (edit := self._change(position))]
        changed = ngettext(
            "The price of {count} item was changed.", "The prices of {count} items were changed.", len(edits)
        )
        notes = [changed.format(count=len(edits)) if edits else _("No price was changed.")]
        notes += self._columns.sentences(self._table)
        for note, items in self._notes.items():
            notes.append(note.replace("{items}", listing([quoted(item_title(item)) for item in items], most=6)))
        if self._other_rows:
            note = _("These rows name no item, and were skipped: {rows}.")
            notes.append(note.format(rows=listing(self._other_rows, most=8)))
        changes = {path: value for edit in edits for path, value in edit.items()}
        return PriceReading(changes, notes + self._table.notes)


def read_price_file(scenario: Scenario, data: bytes, filename: str) -> PriceReading:
    """Items that the file leaves out, or leaves blank, keep their prices."""

    def opened(name: str, load: Callable[[], Table]) -> _Sheet:
        return _Sheet(scenario, name, load())

    with any_bytes():
        tables = table_layers(data, filename, USUAL_HEADERS, "sites")
        sheet, _name, notes = choose({name: partial(opened, name, load) for name, load in tables.items()}, None, bool)
        reading = sheet.reading()
    return PriceReading(reading.changes, reading.notes + notes)
