"""XLSX workbooks.

The cells are streamed here because no library is both fast and safe on an upload: calamine allocates the whole
rectangle up to the farthest cell and aborts the process if it cannot, and openpyxl takes twice as long.
"""

import posixpath
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from xml.etree.ElementTree import Element, ParseError

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits, markup
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.grid import HEAD_ROWS, from_grid
from linkcore.io.formats.markup import local
from linkcore.io.formats.table import Cell, Table, distinct
from linkcore.io.formats.text import clean, encodable

WORKBOOK_PART = "xl/workbook.xml"
# No row, string or list of styles has anything like this many elements.
_MOST_HELD = 1_000_000


def _each(xml: bytes, wanted: str) -> Iterator[Element]:
    """Each `wanted` element in turn. It is emptied afterwards, so that only one is held at a time."""
    limits.check("cells", xml.count(b"<") // 6)
    held = 0
    for _event, element in markup.events(xml, "end"):
        held += 1
        if local(element.tag) == wanted:
            yield element
            element.clear()
            held = 0
        elif held > _MOST_HELD:
            raise ValueError(wanted)


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ParseError, ValueError, LookupError):
        raise InputError(_("The workbook is damaged. Open it in a spreadsheet and save it again.")) from None


def _rich_text(element: Element) -> str:
    """The text of a string or of its formatted runs, without phonetic hints."""
    runs = (part for part in element if local(part.tag) != "rPh")
    return _unescaped("".join(item.text or "" for run in runs for item in run.iter() if local(item.tag) == "t"))


@lru_cache(maxsize=2048)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    limits.check("columns", index)
    return index - 1


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return encodable(re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text))


class Workbook:
    """An XLSX file, whose sheets are read on demand."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationships")
        self._parts = {
            link.get("Id"): (link.get("Type", "").rpartition("/")[2], posixpath.join("/xl", link.get("Target", "")))
            for link in links
        }
        # Hidden sheets come last, so that one is read only if it is asked for or nothing else will do.
        sheets = sorted(self._elements(WORKBOOK_PART, "sheets"), key=lambda sheet: "idden" in sheet.get("state", ""))
        limits.check("members", len(sheets))
        names = distinct(clean(sheet.get("name", "")) for sheet in sheets)
        parts = (self._parts.get(sheet.get("id"), ("", "")) for sheet in sheets)
        self.sheets = {name: path for name, (kind, path) in zip(names, parts, strict=True) if kind == "worksheet"}

    def _read(self, path: str) -> bytes:
        return self._archive.read(posixpath.normpath(path).lstrip("/"))

    def _part(self, kind: str) -> str | None:
        path = next((path for part_kind, path in self._parts.values() if part_kind == kind), None)
        return path if path and path.lstrip("/") in self._archive else None

    def _elements(self, path: str, parent: str) -> list[dict[str, str]]:
        """The attributes of each child of the element `parent`."""
        with _damage_named():
            return [
                {local(key): value for key, value in child.items()}
                for element in _each(self._read(path), parent)
                for child in element
            ]

    @cached_property
    def _strings(self) -> list[str]:
        path = self._part("sharedStrings")
        return [_rich_text(item) for item in _each(self._read(path), "si")] if path else []

    @cached_property
    def _date_styles(self) -> set[str]:
        """A spreadsheet turns 8:51:59 or 8.5 into a time or a date. Its serial number must not pass for a value."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format  # type: ignore[import-untyped]

        if not (path := self._part("styles")):
            return set()
        formats = {str(key): code for key, code in BUILTIN_FORMATS.items()}
        formats |= {
            item.get("numFmtId", ""): item.get("formatCode", "")[:255] for item in self._elements(path, "numFmts")
        }
        dates = {key for key, code in formats.items() if is_date_format(code)}
        styles = self._elements(path, "cellXfs")
        return {str(n) for n, style in enumerate(styles) if style.get("numFmtId") in dates}

    def _date(self, serial: float) -> str:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel  # type: ignore[import-untyped]

        try:
            moment = from_excel(serial, MAC_EPOCH if self._counts_from_1904 else WINDOWS_EPOCH)
        except (ValueError, OverflowError):
            return "#DATE"
        # The T keeps a time of day from being read as degrees, minutes and seconds.
        return "T" + moment.isoformat() if 0 <= serial < 1 else moment.isoformat().removesuffix("T00:00:00")

    @cached_property
    def _counts_from_1904(self) -> bool:
        return any(item.get("date1904") in ("1", "true") for item in self._elements(WORKBOOK_PART, "workbook"))

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get("t"), ""
        for child in cell:
            tag = local(child.tag)
            if tag == "v" and child.text:
                text = child.text
            elif tag == "is":
                return _rich_text(child)
        if not text:
            # A formula that no spreadsheet has calculated yet has no value.
            return "#FORMULA" if kind != "str" and any(local(child.tag) == "f" for child in cell) else ""
        if kind is None or kind == "n":
            return self._date(float(text)) if cell.get("s") in self._date_styles else float(text)
        if kind == "s":
            return self._strings[int(text)]
        return ("FALSE", "TRUE")[text == "1"] if kind == "b" else _unescaped(text)

    def _row(self, element: Element) -> tuple[Cell, ...]:
        row: list[Cell] = []
        reference, skipped = "A", -1
        for cell in element:
            # A cell with no reference follows the one before it.
            reference, skipped = (stated, 0) if (stated := cell.get("r")) else (reference, skipped + 1)
            if len(cell) and (value := self._value(cell)) != "":
                gap = _column_index(reference.rstrip("0123456789")) + skipped - len(row)
                if gap < 0:
                    raise ValueError(reference)
                if gap:
                    row += [""] * gap
                row.append(value)
        return tuple(row)

    def table(self, sheet: str, wanted: Collection[str], row_limit: str) -> Table:
        """The table in one sheet. `row_limit` names the limit that its rows count against."""
        rows, numbers = [], []
        number = cells = 0
        with _damage_named():
            for element in _each(self._read(self.sheets[sheet]), "row"):
                number = int(element.get("r", "")[:9] or number + 1)
                row = self._row(element)
                if any(not isinstance(item, str) or item.strip() for item in row):
                    rows.append(row)
                    numbers.append(number)
                    cells += len(row)
                    if len(rows) % 1000 == 0 or len(row) > limits.MAX_COLUMNS:
                        limits.check(row_limit, len(rows) - HEAD_ROWS)
                        limits.check("columns", len(row))
                        limits.check("cells", cells)
        return from_grid(rows, numbers, wanted, delimited=False)
