"""Finding the table in a sheet of cells: past titles and blank rows, with or without a header."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import zip_longest

from linkcore.errors import InputError
from linkcore.i18n import _, listing, ngettext
from linkcore.io.formats import headers, limits
from linkcore.io.formats.coordinates import parse_angle, parse_pair
from linkcore.io.formats.looks.sheet import Looks, filled_in, show
from linkcore.io.formats.numbers import is_missing
from linkcore.io.formats.table import Cell, Table, as_text, from_columns
from linkcore.io.formats.text import clean

# How many rows are searched for the header.
HEAD_ROWS = 40
_SPLIT_DECIMALS = re.compile(r"(?:^|,) ?-?\d{1,3},\d+, ?-?\d{1,3},\d+(?:,|$)")


def _texts(row: Sequence[Cell]) -> list[str]:
    return [clean(as_text(cell)[:200]) for cell in row[: limits.MAX_COLUMNS]]


def coordinates_in(cell: str) -> int:
    """1 if a cell reads as a coordinate, 2 if as a pair, else 0."""
    with suppress(InputError):
        parse_angle(cell)
        return 1
    with suppress(InputError):
        parse_pair(cell)
        return 2
    return 0


def _is_data(texts: Sequence[str]) -> bool:
    return sum(map(coordinates_in, texts)) >= 2


def _are_tags(texts: Sequence[str]) -> bool:
    """Whether a row holds the hashtags that humanitarian data sets put under their headers."""
    tags = [text for text in texts if text]
    return len(tags) > 1 and all(re.fullmatch(r"#[a-z]\w*(?: ?\+\w+)*", tag) for tag in tags)


def best_header(rows: Sequence[Sequence[Cell]], wanted: Collection[str]) -> tuple[int, int]:
    """The score and position of the row that names the coordinates and most else. The score is 0 if none does."""
    best = (0, 0)
    for position, row in enumerate(rows[:HEAD_ROWS]):
        texts = _texts(row)
        found = headers.detect(texts)
        if "position" in found and _is_data(texts):
            # "GPS" is a header, but also a common cell in a column of sources.
            del found["position"]
        named = sum(headers.find(name, texts) is not None for name in wanted)
        # Headers that the user named count most. "Lat" and "Long" come next: "Coordinates" may be merged above them.
        score = 100 * named + 20 * ("lat" in found and "lon" in found) + len(found) * headers.locates(found)
        if score > best[0]:
            best = (score, position)
        elif best[0] and _is_data(texts):
            break
    return best


def _layout(rows: Sequence[Sequence[Cell]], wanted: Collection[str]) -> tuple[int, bool]:
    """The position of the table's first row, and whether that row is a header."""
    score, position = best_header(rows, wanted)
    head = [_texts(row) for row in rows[:HEAD_ROWS]]
    filled = [sum(not is_missing(text) for text in texts) for texts in head]
    first_data = next((n for n, texts in enumerate(head) if _is_data(texts)), None)
    # A title such as "Coordinates" above a wider table is no header.
    if score and (filled[position] > 1 or first_data is None or filled[first_data] == 1):
        return position, True
    if first_data is None:
        return filled.index(max(filled)), True
    above = [n for n in range(first_data) if filled[n] >= max(0.6 * filled[first_data], min(2, filled[first_data]))]
    if above:
        return max(above, key=lambda n: (len(headers.detect(head[n])), filled[n])), True
    # With no header, a row as wide as the data is a site that lacks its coordinates, not a title.
    return next(n for n, texts in enumerate(head) if len(texts) >= len(head[first_data])), False


def _check_widths(table: Table, body: Sequence[Sequence[Cell]], width: int) -> None:
    """A separator too many or too few moves every later cell of a row into the wrong column."""
    reason = _("The row has more cells than the table has columns. Put quotes around cells that hold a separator.")
    usual = Counter(map(len, body)).most_common(1)[0][0] if body else width
    short = []
    for position, row in enumerate(body):
        if len(row) > width:
            texts = [as_text(cell).strip() for cell in row]
            # Empty cells at the end can hide the two that decimal commas have added.
            if any(texts[width:]) or (len(row) > width + 1 and _SPLIT_DECIMALS.search(",".join(texts))):
                table.faults[position] = reason
        elif 1 < len(row) < min(width, usual):
            short.append(str(table.rows[position]))
    if short:
        note = _("Check that no cell is missing from the middle of these rows, which are short: {rows}.")
        table.notes.append(note.format(rows=listing(short, most=8)))


def from_grid(
    rows: Sequence[Sequence[Cell]], numbers: Sequence[int], wanted: Collection[str], looks: Looks | None = None
) -> Table:
    """The table in `rows`, none of which is blank.

    `wanted` are headers that the user has named. A workbook's sheet has `looks`, and delimited text has none.
    """
    if not rows:
        raise InputError(_("The table is empty."))
    limits.check("columns", widest := max(map(len, rows)))
    limits.check("cells", widest * len(rows))
    start, has_header = _layout(rows, wanted)
    body, body_numbers = rows[start + has_header :], numbers[start + has_header :]
    if has_tags := has_header and len(body) > 1 and _are_tags(_texts(body[0])):
        body, body_numbers = body[1:], body_numbers[1:]
    if looks:
        body = filled_in(body, body_numbers, looks)
    names = [as_text(cell) for cell in rows[start]] if has_header else []
    if has_header and start and numbers[start - 1] == numbers[start] - 1 and sum(map(bool, rows[start - 1])) > 1:
        # A header two rows deep, with cells merged down from the upper row.
        upper = [as_text(cell) for cell in rows[start - 1]]
        names = [low or high for low, high in zip_longest(names, upper, fillvalue="")]
    width = len(names) or Counter(map(len, body)).most_common(1)[0][0]

    columns: list[Sequence[Cell]] = list(zip_longest(*body, fillvalue=""))
    columns += [[""] * len(body)] * (len(names) - len(columns))
    names += [""] * (len(columns) - len(names))
    table = from_columns(names, columns, body_numbers)
    table.has_header = has_header
    table.titles = [" ".join(filter(None, _texts(row))) for row in rows[:start]]
    unused = [
        header
        for header, name in zip(table.headers, names, strict=True)
        if not name.strip() and not table.text[header].ne("").any()
    ]
    if looks:
        show(table, looks)
    else:
        _check_widths(table, body, width)
    table.text = table.text.drop(columns=unused)
    if has_tags:
        note = _("Row {row} holds HXL tags, such as #geo+lat, and was skipped.")
        table.notes.append(note.format(row=numbers[start + 1]))
    if start:
        table.notes.append(
            ngettext(
                "The table starts in row {row}. {count} row of text above it was skipped.",
                "The table starts in row {row}. {count} rows of text above it were skipped.",
                start,
            ).format(row=numbers[start], count=start)
        )
    return table
