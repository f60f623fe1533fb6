"""The looks of an ODS sheet."""

import re
from xml.etree.ElementTree import Element

from linkcore.io.formats import limits, markup
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.looks.number_formats import PERCENT, unit_in
from linkcore.io.formats.looks.sheet import NO_RESULT, Looks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_ERROR = b' office:string-value="" calcext:value-type="error"'
_EMPTY_CELL = re.compile(rb"<table:table-cell( [^<>]*table:formula=[^<>]*?)(?:/>|></table:table-cell>)")
# A sheet with none of these need not be parsed. The last is a number that is shown with more than digits.
_SIGNS = (b'"percentage"', b'"currency"', b'table:visibility="', b"table:number-rows-spanned", b'table:display="false"')
_NUMBER_WITH_UNIT = re.compile(rb'"float"[^<>]*(?<!/)>\s*+(?!<text:p>[-\d.,]*</text:p>|</)')


def _marked(cell: re.Match[bytes]) -> bytes:
    if re.search(rb" office:(?:\w+-)?value=", cell[1]):
        return cell[0]
    attributes = re.sub(rb' \w+:value-type="\w*"', b"", cell[1])
    text = b'office:value-type="string" office:string-value="%b"' % NO_RESULT.encode()
    return b"<table:table-cell%b %b/>" % (attributes, text)


def faults_as_text(xml: bytes) -> bytes:
    """Calamine gives an empty cell for an error such as #REF!, and for a formula that was never calculated."""
    xml = xml.replace(_ERROR, b"")
    return _EMPTY_CELL.sub(_marked, xml) if b"table:formula=" in xml else xml


def _unit(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind not in ("float", "percentage", "currency"):
        return ""
    shown = " ".join("".join(paragraph.itertext()) for paragraph in cell.findall(_PARAGRAPH))
    if kind == "percentage":
        return PERCENT + unit_in(shown.replace("%", ""))
    # The sign alone does not tell one country's dollar from another's.
    code = cell.get(f"{_OFFICE}currency", "") if kind == "currency" else ""
    unit = unit_in(re.sub(r"(?<=\d)E[+-]?\d", "", shown))
    return f"{code[:20]} {'' if code and unit in ('$', code) else unit}".strip()


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _take_row(row: Element, rows: range, looks: Looks) -> int:
    """Gives the number of cells that have a unit."""
    column = with_unit = 0
    for cell in row:
        columns = range(column, min(column := column + _count(cell, "columns-repeated"), limits.MAX_COLUMNS))
        if (spanned := _count(cell, "rows-spanned")) > 1 and columns:
            looks.merged.append((columns.start, range(rows.start, rows.start + spanned)))
        if unit := _unit(cell):
            limits.check("cells", with_unit := with_unit + len(rows) * len(columns))
            for repeat in columns:
                looks.units[repeat].update(dict.fromkeys(rows, unit))
    return with_unit


def read_looks(archive: Archive, name: str) -> Looks:
    """Those of the sheet of this name."""
    xml, looks = archive.read("content.xml"), Looks()
    if not any(sign in xml for sign in _SIGNS) and not _NUMBER_WITH_UNIT.search(xml):
        return looks
    is_wanted, next_row, with_unit, folded = False, 1, 0, list[bool]()
    for event, element in markup.events(xml, "start", "end"):
        if element.tag == f"{_TABLE}table":
            if is_wanted:
                break
            is_wanted = event == "start" and element.get(f"{_TABLE}name") == name
        elif element.tag == f"{_TABLE}table-row-group":
            if event == "start":
                folded.append(any(folded[-1:]) or element.get(f"{_TABLE}display") == "false")
            else:
                folded.pop()
        elif element.tag == f"{_TABLE}table-row" and event == "end":
            if is_wanted:
                rows = range(next_row, next_row := next_row + _count(element, "rows-repeated"))
                if any(folded[-1:]) or element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                    looks.hidden_rows.append(rows)
                limits.check("cells", with_unit := with_unit + _take_row(element, rows, looks))
            element.clear()
    return looks
