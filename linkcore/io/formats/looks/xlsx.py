"""The looks of an XLSX sheet. Its XML is searched, not parsed, because most cells of a large one are of no interest."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element

from linkcore.io.formats import markup
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.looks.number_formats import BUILT_IN_UNITS, unit_of_format
from linkcore.io.formats.looks.sheet import NO_RESULT, Looks

_PREFIX = rb"(?:\w{1,20}:)?"
_ROW_OR_CELL = re.compile(rb"<%b(row|c)(?=[\s/>])([^<>]*)>" % _PREFIX)
_ATTRIBUTE = re.compile(rb"""\s(\w+)\s*=\s*["']([^"']*)""")
_HIDING = re.compile(rb"""h(?:idden\s*=\s*["'](?:1|true)|t\s*=\s*["']0(?:\.0*)?)["']""")
# Spreadsheets give the place of each row and cell first, and a cell's style next. Other programs may not.
_UNUSUAL_TAG = re.compile(rb'<(?:row\b(?! r="\d)|c\b(?! r="\w+"(?: s="|(?: t="\w+")? ?/?>)))')
_ERROR_CELL = re.compile(rb'(<%bc [^<>]{0,80}\bt=)"e"' % _PREFIX)
_FORMULA_CELL = rb"<(%b)c((?:\s[^<>]*)?)(?<!/)>\s*<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*(%%b)\s*</\1c>" % _PREFIX
_EMPTY_RESULT = rb"|<\1v\s*/>|<\1v></\1v>"
_WITH_NO_RESULT = re.compile(_FORMULA_CELL % _EMPTY_RESULT)
_WITH_NO_RESULT_OR_ZERO = re.compile(_FORMULA_CELL % (_EMPTY_RESULT + rb"|<\1v>0</\1v>"))


def awaits_calculation(archive: Archive) -> bool:
    """Whether a program that cannot calculate wrote the workbook. Some of those store 0 as every formula's result."""
    return bool(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", archive.read("xl/workbook.xml")))


def _marked(cell: re.Match[bytes]) -> bytes:
    prefix, attributes, result = cell.groups()
    if result and b'"str"' in attributes:
        return cell[0]  # calculated, and the result is a text
    attributes = re.sub(rb"""\st=["']\w*["']""", b"", attributes)
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, attributes, prefix, NO_RESULT.encode(), prefix, prefix)


def faults_as_text(xml: bytes, *, zero_is_no_result: bool) -> bytes:
    """Calamine gives an empty cell for an error such as #REF!, and for a formula that was never calculated."""
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1"str"', xml)
    if b"<f" in xml or b":f>" in xml:
        xml = (_WITH_NO_RESULT_OR_ZERO if zero_is_no_result else _WITH_NO_RESULT).sub(_marked, xml)
    return xml


def _elements(archive: Archive, part: str, tag: str) -> Iterator[Element]:
    events = markup.events(archive.read(part), "end") if part in archive else ()
    return (element for _event, element in events if markup.local(element.tag) == tag)


def _sheet_xml(archive: Archive, name: str) -> bytes:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    sheet = next(sheet for sheet in _elements(archive, "xl/workbook.xml", "sheet") if sheet.get("name") == name)
    target = next(targets[value] for key, value in sheet.items() if markup.local(key) == "id")
    return archive.read(posixpath.normpath(posixpath.join("/xl", target.removeprefix("xl/"))).lstrip("/"))


def _units_by_style(archive: Archive) -> dict[bytes, str]:
    units, styles = {str(number): unit for number, unit in BUILT_IN_UNITS.items()}, list[str]()
    for formats in _elements(archive, "xl/styles.xml", "numFmts"):
        units |= {item.get("numFmtId", ""): unit_of_format(item.get("formatCode", "")) for item in formats}
    for cell_styles in _elements(archive, "xl/styles.xml", "cellXfs"):
        styles = [units.get(style.get("numFmtId", ""), "") for style in cell_styles]
    return {b"%d" % position: unit for position, unit in enumerate(styles) if unit}


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()[:3]))) - 1


def _walk(xml: bytes, units: dict[bytes, str], looks: Looks) -> None:
    """Every row and cell in turn, since one that does not give its place follows the one before it."""
    row, column = 0, -1
    for tag in _ROW_OR_CELL.finditer(xml):
        attributes = dict(_ATTRIBUTE.findall(tag[2]))
        if tag[1] == b"row":
            row, column = int(attributes.get(b"r", row + 1)), -1
            if _HIDING.search(tag[2]):
                looks.hidden_rows.append(range(row, row + 1))
            continue
        column = _column(attributes[b"r"].rstrip(b"0123456789")) if b"r" in attributes else column + 1
        if unit := units.get(attributes.get(b"s", b"0")):
            looks.units[column][row] = unit


def read_looks(archive: Archive, name: str) -> Looks:
    """Those of the sheet of this name, but for its merged cells, which calamine gives."""
    xml, units, looks = _sheet_xml(archive, name), _units_by_style(archive), Looks()
    hides = _HIDING.search(xml)
    if not units and not hides:
        return looks
    if b"0" in units or b"<c " not in xml or _UNUSUAL_TAG.search(xml):
        _walk(xml, units, looks)
        return looks
    for number, attributes in re.findall(rb'<row r="(\d+)"([^<>]*)>', xml) if hides else ():
        if _HIDING.search(attributes):
            looks.hidden_rows.append(range(int(number), int(number) + 1))
    for cell in re.finditer(rb'<c r="([A-Za-z]+)(\d+)" s="(%b)"' % b"|".join(units), xml) if units else ():
        looks.units[_column(cell[1])][int(cell[2])] = units[cell[3]]
    return looks
