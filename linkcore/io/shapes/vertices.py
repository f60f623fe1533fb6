"""A table with a row for each vertex, divided into rings."""

from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing, ngettext
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, words
from linkcore.io.shapes import outlines
from linkcore.io.shapes.attributes import names_a_level
from linkcore.io.shapes.features import Drawing, Feature
from linkcore.io.sites.positions import Positions, map_columns, read_positions

Indices = NDArray[np.intp]

_RING_WORDS = frozenset(
    words(
        "ring anel part parte polygon poligono contour contorno id fid shape feature name nome zone zona beam feixe "
        "province provincia region regiao area"
    )
)
_ORDER_WORDS = frozenset(words("order ordem seq sequence sequencia vertex vertice point ponto pt"))
_BLANK_ROWS = N_("A blank row was taken as the start of a new ring: {places}.")
_SORTED = N_("Vertices were put in the order of their numbers: {places}.")


def _is_attribute(cells: pd.Series) -> bool:
    """Whether a column describes rings, not vertices: a ring has at least three rows."""
    return 3 * cells.ne(cells.shift()).sum() <= len(cells)


def _dividing_columns(text: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The table with each ring's labels on all its rows, and the columns that tell one ring from the next."""
    text = text.copy()
    keys = []
    for header in text.columns:
        if names_a_level(header) or _RING_WORDS & set(words(header)):
            # A label is often typed on the first row of its ring only, or in a merged cell.
            filled = text[header].where(text[header] != "").ffill().fillna("")
            if _is_attribute(filled):
                text[header] = filled
                keys.append(header)
            elif names_a_level(header) and not {"name", "nome"} & set(words(header)):
                raise InputError(
                    _(
                        "Column {column} changes from row to row. The vertices of a ring must follow one another."
                    ).format(column=quoted(header))
                )
    return text, keys or [
        header for header in text.columns if text[header].ne("").all() and _is_attribute(text[header])
    ]


def _vertex_numbers(text: pd.DataFrame, keys: list[str]) -> NDArray[np.float64] | None:
    for header in text.columns:
        if header not in keys and _ORDER_WORDS & set(words(header)) and text[header].str.fullmatch("[0-9]{1,9}").all():
            return text[header].astype(float).to_numpy()
    return None


def _split_where_closed(rows: Indices, xy: NDArray[np.float64]) -> list[Indices]:
    rings, start = [], 0
    points = xy[rows].tolist()
    for n, point in enumerate(points):
        if n >= start + 3 and point == points[start] and points[n + 1 : n + 2] != [point]:
            rings.append(rows[start : n + 1])
            start = n + 1
    return [*rings, rows[start:]] if start < len(rows) else rings


def vertex_positions(table: Table, crs: str | None) -> tuple[dict[str, str], Positions, list[str]]:
    """The columns that hold the coordinates, the position of every row, and notes on the choice of columns."""
    columns, notes = map_columns(
        table, dict.fromkeys(("province", "role", "terminal", "altitude", "rain_rate", "name"))
    )
    columns = {key: header for key, header in columns.items() if key in ("lat", "lon", "position")}
    found = read_positions(table, columns, crs, vertices=True)
    if found.problems:
        # Without one of its vertices a ring has another shape, so none is set aside.
        position = min(found.problems)
        column, reason = found.problems[position]
        raise InputError(f"{table.place(position, column)}: {reason}")
    return columns, found, notes


def from_vertices(table: Table, crs: str | None) -> Drawing:
    """A ring ends where a label changes, where it returns to its first vertex, or where its numbering restarts."""
    columns, found, notes = vertex_positions(table, crs)
    xy = np.column_stack([found.lon_deg, found.lat_deg])
    text, keys = _dividing_columns(table.text.drop(columns=list(columns.values())))
    order = _vertex_numbers(text, keys)
    changes = np.flatnonzero(text[keys].ne(text[keys].shift()).any(axis=1).to_numpy()[1:]) + 1

    remarks = outlines.Remarks()
    rings: list[Indices] = []
    for start, end in pairwise([0, *changes.tolist(), len(xy)]):
        rows = np.arange(start, end)
        runs = [rows]
        if order is not None and len(restarts := np.flatnonzero(np.diff(order[rows]) < 0) + 1):
            if len(np.unique(order[rows])) == len(rows):
                runs = [rows[np.argsort(order[rows])]]
                remarks.add(_SORTED, table.place(start))
            else:
                runs = np.split(rows, restarts)
        for ring in (ring for run in runs for ring in _split_where_closed(run, xy)):
            blocks = np.split(ring, np.flatnonzero(np.diff(table.rows[ring]) > 1) + 1)
            if order is None and (xy[ring[0]] != xy[ring[-1]]).any() and min(map(len, blocks)) >= 3:
                rings += blocks
                for block in blocks[1:]:
                    remarks.add(_BLANK_ROWS, table.place(block[0]))
            elif len(ring) > 1 or not rings or (xy[ring[0]] != xy[rings[-1][0]]).any():
                rings.append(ring)

    features = []
    for ring in rings:
        place = table.place(ring[0])
        area = outlines.ring_area(xy[ring], place, remarks)
        if area.is_empty:
            labels = "".join(f", {header} {quoted(text[header].iloc[ring[0]])}" for header in keys)
            cause = _("{place}: the ring that starts here has no area. It needs three vertices that are not in line.")
            raise InputError(cause.format(place=place + labels))
        features.append(Feature(int(ring[0]), area, from_line=True))

    table.text = text[[header for header in text.columns if _is_one_per_ring(text[header], rings)]]
    summary = ngettext("The rows were read as {count} ring.", "The rows were read as {count} rings.", len(rings))
    notes.append(summary.format(count=len(rings)))
    if unused := [quoted(header) for header in text.columns if header not in table.headers]:
        notes.append(
            _("These columns were not used, because their values change within one ring: {columns}.").format(
                columns=listing(unused)
            )
        )
    return Drawing(table, features, [*table.notes, *found.notes, *notes, *remarks.notes()])


def _is_one_per_ring(cells: pd.Series, rings: list[Indices]) -> bool:
    codes = pd.factorize(cells)[0]
    firsts = np.repeat([ring[0] for ring in rings], [len(ring) for ring in rings])
    rows = np.concatenate(rings)
    return bool(((codes[rows] == codes[firsts]) | cells.eq("").to_numpy()[rows]).all())
