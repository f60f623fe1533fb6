"""XLSX workbooks.

The cells are streamed here because no library is both fast and safe on an upload: calamine allocates the whole
rectangle up to the farthest cell and aborts the process if it cannot, and openpyxl is several times slower.
"""

import posixpath
import re
from collections.abc import Callable, Collection
from functools import cached_property, lru_cache
from xml.parsers import expat

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io import limits
from linkcore.io.archive import Archive
from linkcore.io.grid import HEAD_ROWS, from_grid
from linkcore.io.table import Cell, Table, distinct
from linkcore.io.text import clean, encodable

WORKBOOK_PART = "xl/workbook.xml"
Attributes = dict[str, str]


def _parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_doctype(*_declaration: object) -> None:
        raise InputError(_("The workbook declares XML entities, which are not read."))

    limits.check("cells", xml.count(b"<") // 6)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    try:
        parser.Parse(xml, True)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, LookupError):
        raise InputError(_("The workbook is damaged. Open it in a spreadsheet and save it again.")) from None


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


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
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        self._parts = {
            link.get("Id"): (link.get("Type", "").rpartition("/")[2], posixpath.join("/xl", link.get("Target", "")))
            for link in links
        }
        # Hidden sheets come last, so that one is read only if it is asked for or nothing else will do.
        sheets = sorted(self._elements(WORKBOOK_PART, "sheet"), key=lambda sheet: "idden" in sheet.get("state", ""))
        limits.check("members", len(sheets))
        names = distinct(clean(sheet.get("name", "")) for sheet in sheets)
        parts = (self._parts.get(sheet.get("id"), ("", "")) for sheet in sheets)
        self.sheets = {name: path for name, (kind, path) in zip(names, parts, strict=True) if kind == "worksheet"}

    def _read(self, path: str) -> bytes:
        return self._archive.read(posixpath.normpath(path).lstrip("/"))

    def _part(self, kind: str) -> str | None:
        path = next((path for part_kind, path in self._parts.values() if part_kind == kind), None)
        return path if path and path.lstrip("/") in self._archive else None

    def _elements(self, path: str, wanted: str, after: str = "") -> list[Attributes]:
        """The attributes of each `wanted` element, from the element `after` on."""
        found: list[Attributes] = []

        def start(tag: str, attributes: Attributes) -> None:
            if _local(tag) == wanted:
                found.append({_local(key): value for key, value in attributes.items()})
            elif _local(tag) == after:
                found.clear()

        _parse(self._read(path), start)
        return found

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        keep = phonetic = False

        def start(tag: str, _attributes: Attributes) -> None:
            nonlocal keep, phonetic
            phonetic = phonetic or _local(tag) == "rPh"
            keep = _local(tag) == "t" and not phonetic

        def end(tag: str) -> None:
            nonlocal keep, phonetic
            keep = False
            if _local(tag) == "si":
                strings.append(_unescaped("".join(pieces)))
                pieces.clear()
                phonetic = False

        if path := self._part("sharedStrings"):
            _parse(self._read(path), start, end, lambda text: pieces.append(text) if keep else None)
        return strings

    @cached_property
    def _date_styles(self) -> set[str]:
        """A spreadsheet turns 8:51:59 or 8.5 into a time or a date. Its serial number must not pass for a value."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format  # type: ignore[import-untyped]

        if not (path := self._part("styles")):
            return set()
        formats = {str(key): code for key, code in BUILTIN_FORMATS.items()}
        formats |= {
            item.get("numFmtId", ""): item.get("formatCode", "")[:255] for item in self._elements(path, "numFmt")
        }
        dates = {key for key, code in formats.items() if is_date_format(code)}
        styles = self._elements(path, "xf", after="cellXfs")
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
        return any(item.get("date1904") in ("1", "true") for item in self._elements(WORKBOOK_PART, "workbookPr"))

    def table(self, sheet: str, wanted: Collection[str], row_limit: str) -> Table:
        """The table in one sheet. `row_limit` names the limit that its rows count against."""
        strings, date_styles = self._strings, self._date_styles
        rows: list[list[Cell]] = []
        numbers: list[int] = []
        row: list[Cell] = []
        pieces: list[str] = []
        cell: Attributes = {}
        number, column, cells, keep, formula = 0, -1, 0, False, False

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal cell, number, column, keep, formula
            tag = _local(tag)
            if tag == "c":
                cell, formula = attributes, False
                column += 1
            elif tag == "v" or tag == "t":
                keep = True
            elif tag == "f":
                formula = True
            elif tag == "row":
                number, column = int(attributes.get("r", "")[:9] or number + 1), -1

        def value(text: str) -> Cell:
            kind = cell.get("t", "n")
            if kind == "s":
                return strings[int(text)]
            if kind == "n":
                return self._date(float(text)) if cell.get("s") in date_styles else float(text)
            return ("FALSE", "TRUE")[text == "1"] if kind == "b" else _unescaped(text)

        def end(tag: str) -> None:
            nonlocal row, column, cells, keep
            keep = False
            tag = _local(tag)
            if tag == "c" and (pieces or (formula and cell.get("t") != "str")):
                if "r" in cell:
                    column = _column_index(cell["r"].rstrip("0123456789"))
                if column > len(row):
                    row += [""] * (column - len(row))
                # A formula that no spreadsheet has calculated yet has no value.
                row[column : column + 1] = [value("".join(pieces)) if pieces else "#FORMULA"]
                pieces.clear()
            elif tag == "row":
                if any(not isinstance(item, str) or item.strip() for item in row):
                    rows.append(row)
                    numbers.append(number)
                    cells += len(row)
                    if len(rows) % 1000 == 0:
                        limits.check(row_limit, len(rows) - HEAD_ROWS)
                        limits.check("cells", cells)
                row = []

        xml = self._read(self.sheets[sheet])
        _parse(xml, start, end, lambda text: pieces.append(text) if keep else None)
        del xml
        return from_grid(rows, numbers, wanted, delimited=False)
