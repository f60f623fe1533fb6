"""What every file is read into: rows of text, each with its number and perhaps a geometry."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.text import BLANKS, INVISIBLE, clean, encodable

# A number that the file stores as a number stays one, so that 1.234 is never in doubt.
Cell = str | float
# A point stays a pair until its layer is complete: building them all at once is far quicker.
XY = tuple[float, float]


@dataclass
class Table:
    """One sheet or layer of a file, as cells of text."""

    text: pd.DataFrame
    # The row as a spreadsheet shows it, or the feature's place in the file, from 1.
    rows: NDArray[np.int64]
    # For each column that has cells stored as numbers: their values, and NaN for the other cells.
    # A percent cell whose text is 8% has the value 0.08.
    stored: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    geometries: NDArray[np.object_] | None = None
    crs: str | None = None
    has_header: bool = True
    # Rows that cannot be trusted, by position, each with its reason.
    faults: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # For each column of a workbook, by the row's number: what a cell's format shows beside its number, such as Kz.
    units: dict[str, dict[int, str]] = field(default_factory=dict)
    # The rows of text above the header.
    titles: list[str] = field(default_factory=list)
    # Whether the geometries were read from a column, so that the user knows them by their rows.
    is_sheet: bool = False

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.text.columns)

    def stored_numbers(self, header: str) -> NDArray[np.float64]:
        return self.stored.get(header, np.full(len(self.rows), np.nan))

    def plain_numbers(self, header: str, *, doubt_thousands: bool) -> NDArray[np.float64]:
        """The cells of a column that are simply numbers, and NaN for those that need a closer look."""
        text, values = self.text[header], self.stored_numbers(header).copy()
        plain = np.isnan(values) & text.str.fullmatch(r"-?[0-9]{1,10}(?:[.,][0-9]{1,30})?").to_numpy()
        if doubt_thousands:
            plain &= ~text.str.fullmatch(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}").to_numpy()
        values[plain] = text[plain].str.replace(",", ".").astype(float)
        return values

    def place(self, position: int, column: str = "") -> str:
        """'Row 7, column Lat' or 'Feature 7, field Lat'."""
        if self.geometries is None or self.is_sheet:
            pattern = _("Row {row}, column {column}") if column else _("Row {row}")
        else:
            pattern = _("Feature {row}, field {column}") if column else _("Feature {row}")
        return pattern.format(row=self.rows[position], column=column)


def as_text(cell: Cell) -> str:
    # 15 digits are what a spreadsheet shows; beyond them lies rounding noise.
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def distinct(names: Iterable[str]) -> list[str]:
    """`names`, with a count added to each repeat."""
    seen: dict[str, None] = {}
    counts: dict[str, int] = {}
    for name in names:
        candidate = name
        while candidate in seen:
            counts[name] = counts.get(name, 1) + 1
            candidate = f"{name} ({counts[name]})"
        seen[candidate] = None
    return list(seen)


def _cleaned(cells: Sequence[str]) -> pd.Series:
    column = pd.Series(cells, dtype="str")
    if column.str.contains(r"[^ -~]|  ").any():
        column = column.str.replace(INVISIBLE, "", regex=True).str.replace(BLANKS, " ", regex=True)
        if column.str.contains("[\u0300-\u036f]").any():
            column = column.str.normalize("NFC")
    column = column.str.strip()
    if column.str.startswith("'").any():
        # The apostrophe that keeps a spreadsheet from running the text as a formula.
        column = column.str.replace(r"^'([=+@-])", r"\1", regex=True)
    return column


def from_columns(headers: Sequence[str], columns: Iterable[Sequence[Any]], rows: Sequence[int]) -> Table:
    """A table from columns of `Cell`. Headers are made distinct, and a column with none is named by its place."""
    names = distinct(clean(header) or _("Column {n}").format(n=n) for n, header in enumerate(headers, 1))
    text, stored, characters = {}, {}, 0
    for name, cells in zip(names, columns, strict=True):
        if float in set(map(type, cells)):
            stored[name] = np.array([math.nan if isinstance(cell, str) else cell for cell in cells])
            cells = list(map(as_text, cells))
        # A workbook stores a long text once, however many cells show it.
        characters += sum(map(len, cells))
        limits.check("unpacked", characters)
        text[name] = _cleaned(cells)
    return Table(pd.DataFrame(text, index=pd.RangeIndex(len(rows))), np.array(rows, np.int64), stored)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return encodable(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else ""
    if isinstance(value, dict | list):
        return encodable(json.dumps(value, ensure_ascii=False))
    return "" if value is None or isinstance(value, bytes) else str(value)


def finite_xy(position: Sequence[Any]) -> XY:
    x, y = float(position[0]), float(position[1])
    if not math.isfinite(x + y):
        raise ValueError(position)
    return x, y


def _built(geometries: Sequence[object]) -> NDArray[np.object_]:
    built = np.fromiter(geometries, object, len(geometries))
    if points := [n for n, geometry in enumerate(geometries) if isinstance(geometry, tuple)]:
        built[points] = shapely.points(built[points].tolist())
    return built


def collection(parts: Sequence[object]) -> shapely.GeometryCollection:
    return shapely.GeometryCollection(_built(parts).tolist())


def from_features(records: Sequence[Mapping[str, object]], geometries: Sequence[object]) -> Table:
    """A table with a row for each feature. A missing geometry is None."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits.check("columns", len(keys))
    limits.check("cells", len(keys) * len(records))
    columns = ([_cell(record.get(key)) for record in records] for key in keys)
    table = from_columns(keys, columns, range(1, len(records) + 1))
    table.geometries = _built(geometries)
    return table
