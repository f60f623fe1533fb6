"""Telling a file's form from its content, and choosing among its sheets or layers."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import TypeVar

import shapely

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.io.formats import geopackage, limits, shapefile
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.crs import CrsError
from linkcore.io.formats.delimited import read_delimited
from linkcore.io.formats.geojson import read_geojson
from linkcore.io.formats.headers import ColumnsError, find
from linkcore.io.formats.kml import read_kml
from linkcore.io.formats.table import Table, distinct
from linkcore.io.formats.text import clean, decode, quoted
from linkcore.io.formats.workbook import WORKBOOK_PART, Workbook

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")
MAP_ENDINGS = (".geojson", ".json", ".kml", ".kmz", ".gpkg", ".zip")

_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_OLD_OFFICE_MAGIC = b"\xd0\xcf\x11\xe0"
_GXT_SECTION = re.compile(r"^[ \t]*\[ *(?:GeoMain|COHeader|SAHeader) *\]", re.I | re.M)

T = TypeVar("T")
Layers = Mapping[str, Callable[[], T]]


class UnreadableError(InputError):
    """A file that failed in a way that no reader foresaw."""


@contextmanager
def any_bytes() -> Iterator[None]:
    """The last line of defence: whatever a file holds, its reader gives a result or an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise UnreadableError(
            _("The file cannot be read ({cause}). It may be damaged.").format(cause=type(error).__name__)
        ) from error


def text_of(data: bytes) -> tuple[str, list[str]] | None:
    """The text of a file and the notes on its encoding, or None for the binary forms."""
    limits.check("file", len(data))
    if data.startswith((*_ZIP_MAGIC, geopackage.MAGIC)):
        return None
    if data.startswith(_OLD_OFFICE_MAGIC):
        raise InputError(_("The file is an old Excel workbook, or has a password. Save it as plain XLSX or CSV."))
    if data.startswith(shapefile.MAGIC):
        raise InputError(_("A shapefile has several parts. Put its .shp, .shx, .dbf and .prj files in one zip file."))
    if data.startswith(b"%PDF"):
        raise InputError(_("The file is a PDF. Copy its table into a spreadsheet."))
    text, notes = decode(data)
    if not text.strip():
        raise InputError(_("The file is empty."))
    return text, notes


def is_gxt(text: str) -> bool:
    return bool(_GXT_SECTION.search(text[:20_000].replace("\r", "\n")))


def _noted(read: Callable[[str], Table], text: str, notes: list[str]) -> Table:
    table = read(text)
    table.notes[:0] = notes
    return table


def _zipped_layers(archive: Archive, wanted: Collection[str], row_limit: str) -> Layers[Table]:
    if WORKBOOK_PART in archive:
        book = Workbook(archive)
        return {sheet: partial(book.table, sheet, wanted, row_limit) for sheet in book.sheets}

    def read(name: str) -> Table:
        if name.lower().endswith(".shp"):
            return shapefile.read_shapefile(archive, name, row_limit)
        return _noted(partial(read_kml, row_limit=row_limit), *decode(archive.read(name)))

    members = archive.ending_in(".shp") + sorted(archive.ending_in(".kml"), key=lambda name: name.lower() != "doc.kml")
    if not members:
        raise InputError(_("The archive holds no shapefile, KML file or XLSX workbook."))
    names = distinct(clean(PurePosixPath(member).stem) for member in members)
    return {name: partial(read, member) for name, member in zip(names, members, strict=True)}


def _layers(data: bytes, filename: str, wanted: Collection[str], row_limit: str) -> Layers[Table]:
    decoded = text_of(data)
    if decoded is None and data.startswith(geopackage.MAGIC):
        names = geopackage.layer_names(data)
        return {name: partial(geopackage.read_geopackage, data, name, row_limit) for name in names}
    if decoded is None:
        return _zipped_layers(Archive(data), wanted, row_limit)
    text, ending = decoded[0], PurePosixPath(filename).suffix.lower()
    opening = text[:2000].lstrip()
    if ending in (".xlsx", ".gpkg", ".zip"):
        raise InputError(_("The file's name ends in {ending}, but its content is plain text.").format(ending=ending))
    if is_gxt(text):
        raise InputError(_("The file is a GXT footprint, not a list of sites."))
    # A name such as <b>x</b> may open a pasted row, so a bracket alone does not make XML.
    if ending in (".kml", ".kmz") or re.match(r"<(?:\?xml|!|kml|html|OGR|VRT)", opening, re.I):
        read = partial(read_kml, row_limit=row_limit)
    elif ending in (".geojson", ".json") or re.match(r'\{\s*"', opening):
        read = partial(read_geojson, row_limit=row_limit)
    else:
        read = partial(read_delimited, wanted=wanted, row_limit=row_limit)
    return {"": partial(_noted, read, *decoded)}


def table_layers(data: bytes, filename: str, wanted: Collection[str], row_limit: str) -> Layers[Table]:
    """A reader for each sheet or layer. A form that has no layers gives one, with an empty name.

    `wanted` are headers that the user has named, and `row_limit` is the limit that rows count against.
    """

    def checked(read: Callable[[], Table]) -> Table:
        table = read()
        limits.check(row_limit, len(table.rows))
        if table.geometries is not None:
            limits.check("vertices", int(shapely.get_num_coordinates(table.geometries).sum()))
        if not len(table.rows):
            raise InputError(_("The table has no rows.") if table.geometries is None else _("There are no features."))
        return table

    return {name: partial(checked, read) for name, read in _layers(data, filename, wanted, row_limit).items()}


def choose(layers: Layers[T], wanted: str | None, usable: Callable[[T], bool]) -> tuple[T, str, list[str]]:
    """The layer that is asked for, else the first usable one: its content, its name and a note on the choice."""
    names = [name for name in layers if name]
    if not layers:
        raise InputError(_("The file has no sheet or layer to read."))
    tried = list(layers)
    if wanted and names:
        if (match := find(wanted, names)) is None:
            raise InputError(
                _("The file has no sheet or layer {name}. It has {names}.").format(
                    name=quoted(wanted), names=_listed(names)
                )
            )
        tried = [match]
    results: dict[str, T] = {}
    errors: list[InputError] = []
    for name in tried:
        try:
            results[name] = layers[name]()
        except InputError as error:
            if len(names) > 1:
                error.args = (_("In {name}: {message}").format(name=quoted(name), message=error),)
            if isinstance(error, ColumnsError | CrsError):
                error.layers = tuple(names)
            # These two come from a layer with data in it, which must not be passed over.
            if isinstance(error, CrsError | limits.LimitError):
                raise
            errors.append(error)
            continue
        if usable(results[name]):
            break
    else:
        if not results:
            raise max(errors, key=lambda error: len(getattr(error, "headers", ())))
        name = next(iter(results))
    notes = []
    if len(tried) > 1:
        notes.append(
            _("Only {name} was read. The file also has {others}.").format(
                name=quoted(name), others=_listed([other for other in names if other != name])
            )
        )
    return results[name], name, notes


def _listed(names: list[str]) -> str:
    return listing([quoted(name) for name in names], most=12)
