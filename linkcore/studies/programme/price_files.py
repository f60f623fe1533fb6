"""Prices as a table to edit, and read back from a spreadsheet."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import LANGUAGES, _, speaking
from linkcore.io.formats.sources import any_bytes, choose, table_layers
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import words
from linkcore.io.sites.quantities import Quantity, read_quantity
from linkcore.scenario.base import suggestion
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.prices import PriceList, item_title, pricing

_HEADERS = {
    "item": "item id priceitem artigo rubrica",
    "base": "base baseprice price preco priceusd precousd baseusd priceus precous",
    "low": "low lowprice baixo precobaixo minimo",
    "high": "high highprice alto precoalto maximo",
    "source": "source pricesource fonte",
}
_DOLLARS = Quantity("US$", 0, 1e13, {"usd": 1, "us": 1})


def price_table(scenario: Scenario) -> pd.DataFrame:
    """A row an item, indexed by its id. The figures are NaN where it has no price."""
    prices, rows = PriceList(scenario), {}
    for item in prices.items:
        entry = prices.entry(item)
        figures = [np.nan] * 3
        if entry.base is not None:
            figures = [PriceList(scenario, level).of(item) for level in ("base", "low", "high")]
        source = (entry.source or _("yours")) if prices.is_own(item) else _(entry.source) or _("assumed")
        rows[item] = (item_title(item), *figures, source if entry.base is not None else "")
    return pd.DataFrame.from_dict(rows, "index", columns=["price_item", "base", "low", "high", "source"])


def _key(text: str) -> str:
    return " ".join(words(text))


def _items_by_name(scenario: Scenario) -> dict[str, str]:
    items, known = PriceList(scenario).items, dict[str, str]()
    for code in LANGUAGES:
        with speaking(code):
            known |= {_key(item_title(item)): item for item in items}
    return known | {_key(item): item for item in items}


def _read(scenario: Scenario, load: Callable[[], Table]) -> dict[str, Any]:
    table = load()
    columns = {
        field: header
        for field, names in _HEADERS.items()
        for header in reversed(table.headers)
        if "".join(words(header)) in names.split()
    }
    if not {"item", "base"} <= columns.keys():
        raise InputError(
            _(
                "A price list needs the columns “item” and “base” (the price). Download the table of prices, and use "
                "it as a template."
            )
        )
    figures = {field: np.full(len(table.rows), np.nan) for field in ("base", "low", "high")}
    for field in figures.keys() & columns.keys():
        read = read_quantity(table, columns[field], _DOLLARS)
        if read.problems:
            position = min(read.problems)
            raise InputError(f"{table.place(position, columns[field])}: {read.problems[position]}")
        figures[field] = read.values
    known, changes, seen = _items_by_name(scenario), dict[str, Any](), set()
    present = price_table(scenario)[list(figures)]
    for position, name in enumerate(table.text[columns["item"]]):
        item = known.get(_key(name))
        if item is None or item in seen:
            text = (
                _("“{name}” is priced twice. Keep only one of its rows.")
                if item
                else _("There is no item “{name}”. {hint}")
            )
            cause = text.format(name=name[:80], hint=suggestion(name, present.index))
            raise InputError(f"{table.place(position, columns['item'])}: {cause}")
        seen.add(item)
        row = [figures[field][position] for field in figures]
        if not np.array_equal(row, present.loc[item], equal_nan=True):  # an untouched row keeps its source
            source = table.text[columns["source"]].iloc[position] if "source" in columns else ""
            source = "" if source == price_table(scenario).at[item, "source"] else source[:500]
            base, low, high = (None if np.isnan(value) else float(value) for value in row)
            changes |= pricing(item, base, low, high, source)
    return changes


def read_prices(scenario: Scenario, data: bytes, filename: str) -> dict[str, Any]:
    """The edit that gives the scenario a file's prices. Items that it leaves out keep theirs."""
    with any_bytes():
        tables = table_layers(data, filename, [name for names in _HEADERS.values() for name in names.split()], "sites")
        readers = {name: partial(_read, scenario, load) for name, load in tables.items()}
        return choose(readers, None, lambda _changes: True)[0]
