"""CSV, TSV and pasted rows."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from itertools import islice

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.grid import HEAD_ROWS, best_header, coordinates_in, from_grid
from linkcore.io.formats.table import Table

# In order of trust: commas and spaces also occur inside names and numbers.
_SEPARATORS = "\t;|, "
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t ]*\n', re.I)
_DECIMAL = r"([^\w\s]?\d{1,3}[.,]\d{1,20}°?[A-Z]?)"
# The name holds no decimal number of its own, so there is no doubt which two are the coordinates.
_NAME_THEN_PAIR = re.compile(rf"^([^\W\d](?:(?!\d[.,]\d).){{0,100}}) {{1,50}}{_DECIMAL} +{_DECIMAL} *$", re.M)
# Only a shape in WKT needs a longer cell than this. Any other comes from a quotation mark that is not closed.
_LONGEST_TEXT = 131_072
_WKT = re.compile(r"(?:SRID=\d+; ?)?(?:MULTI)?(?:LINESTRING|POLYGON)[-+ZMe\d\s.,()]*", re.I)


def _separator(text: str, wanted: Collection[str]) -> str:
    lines = list(islice((line for line in text[:200_000].split("\n") if line.strip(_SEPARATORS)), HEAD_ROWS))
    try:
        samples = {sep: list(csv.reader(lines, delimiter=sep, skipinitialspace=True)) for sep in _SEPARATORS}
    except csv.Error:
        return ","
    usual = [sep for sep, rows in samples.items() if 2 * sum(len(row) > 1 for row in rows) >= len(rows)]
    scores = {}
    for sep, rows in samples.items():
        score, position = best_header(rows, wanted)
        # A header of one cell suits a file of one column, but not a file that another separator divides.
        if score and (len(rows[position]) > 1 or _are_pairs(lines[position + 1 :])):
            scores[sep] = score
    if usual[:1] != [" "]:
        scores.pop(" ", None)
    if scores:
        return max(scores, key=scores.__getitem__)
    if not usual or _are_pairs(lines):
        return "\t"
    # A survey's track has semicolons in one cell of every row, but the header has none.
    even = [sep for sep in usual if sep != " " and len(set(map(len, samples[sep]))) == 1]
    return even[0] if even and len(samples[usual[0]][0]) == 1 else usual[0]


def _are_pairs(lines: list[str]) -> bool:
    return 2 * sum(coordinates_in(line) == 2 for line in lines) >= len(lines)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    lines = text.split("\n")
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    row = start = 0
    has_long_line = max(map(len, lines)) > _LONGEST_TEXT
    try:
        for record in reader:
            may_be_long = has_long_line or reader.line_num > start + 1
            if may_be_long and any(len(cell) > _LONGEST_TEXT and not _WKT.fullmatch(cell) for cell in record):
                raise csv.Error
            end = reader.line_num
            if end > start + 1:
                _check_line_breaks("\n".join(lines[start:end]), separator, len(record))
            row, start = row + 1, end
            yield record
    except csv.Error:
        raise InputError(
            _(
                "Row {row} has a quotation mark that is not closed, or a cell that is too long. Correct that row."
            ).format(row=row + 1)
        ) from None


def _check_line_breaks(source: str, separator: str, width: int) -> None:
    """Tell a cell with a line break in it from a stray quotation mark that swallows the rows below."""
    padded = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', source)
    list(csv.reader(io.StringIO(padded), delimiter=separator, skipinitialspace=True, strict=True))
    if width > 2 and all(line.count(separator) >= width - 1 for line in source.strip("\n").split("\n")):
        raise csv.Error


def read_delimited(text: str, wanted: Collection[str], row_limit: str) -> Table:
    """The table in `text`. `row_limit` names the limit that its rows count against."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    csv.field_size_limit(max(csv.field_size_limit(), min(len(text), limits.MAX_FILE_BYTES)))
    if declared := _DECLARED.match(text):
        # A spreadsheet hides this line, so it has no row number.
        separator, text = declared[1].replace('"', ","), text[declared.end() :]
    else:
        separator = _separator(text, wanted)
        if separator == " " and _NAME_THEN_PAIR.match(text.lstrip()):
            # With only spaces between cells, a name of several words would shift the coordinates.
            separator, text = "\t", _NAME_THEN_PAIR.sub("\\1\t\\2\t\\3", text)
    limits.check("cells", text.count(separator) + text.count("\n"))
    rows, numbers = [], []
    for number, record in enumerate(_records(text, separator), 1):
        if record and "".join(record).strip():
            rows.append(tuple(record))
            numbers.append(number)
            if len(rows) % 1000 == 0:
                limits.check(row_limit, len(rows) - HEAD_ROWS)
    return from_grid(rows, numbers, wanted)
