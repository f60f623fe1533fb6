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
from linkcore.io.formats import geopackage, limits, markup, other_forms, shapefile, workbook
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.crs import CrsError
from linkcore.io.formats.delimited import read_delimited
from linkcore.io.formats.geojson import read_geojson
from linkcore.io.formats.gpx import read_gpx
from linkcore.io.formats.headers import ColumnsError, find
from linkcore.io.formats.kml import read_kml
from linkcore.io.formats.osm import read_osm
from linkcore.io.formats.records import read_records
from linkcore.io.formats.table import Table, distinct
from linkcore.io.formats.text import clean, decode, quoted
from linkcore.io.formats.topojson import topology_layers

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
MAP_ENDINGS = (".geojson", ".topojson", ".json", ".kml", ".kmz", ".gpkg", ".zip")

_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
# What an archive may hold, the likeliest first. Only a file that is alone there may have sheets or layers of its own.
_ZIPPED_TEXT = (".kml", ".geojson", ".topojson", ".gpx", ".osm", ".csv", ".tsv", ".json")
_ZIPPED_LAYERS = (".gpkg", ".xlsx", ".xls", ".ods")
_XML_READERS = {"gpx": read_gpx, "osm": read_osm}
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
    other_forms.check_bytes(data)
    if data.startswith(other_forms.OLD_OFFICE_MAGIC):
        return None
    text, notes = decode(data)
    if not text.strip():
        raise InputError(_("The file is empty."))
    return text, notes


def is_gxt(text: str) -> bool:
    return bool(_GXT_SECTION.search(text[:20_000].replace("\r", "\n")))


def _read_json(text: str, row_limit: str) -> Table:
    if objects := topology_layers(text, [], row_limit):  # one of several files in an archive, so one layer only
        table, _name, notes = choose(objects, None, lambda _table: True)
        table.notes += notes
        return table
    return read_records(text, row_limit) or read_geojson(text, row_limit)


def _read_text(text: str, notes: list[str], filename: str, wanted: Collection[str], row_limit: str) -> Table:
    ending, opening, root = PurePosixPath(filename).suffix.lower(), text[:2000].lstrip(), markup.root_name(text)
    other_forms.check_text(text, root, ending)
    # Many systems give the ending .xls to rows of text, so that Excel opens them. Those are read.
    if ending in (".xlsx", ".ods", ".gpkg", ".zip"):
        message = _("The file's name ends in {ending}, but its content is plain text. If it is a table, name it .csv.")
        raise InputError(message.format(ending=ending))
    if is_gxt(text):
        raise InputError(_("The file is a GXT footprint, not a list of sites. Open it under Import footprints."))
    if root in _XML_READERS:
        table = _XML_READERS[root](text, row_limit)
    # A name such as <b>x</b> may open a pasted row, so a bracket alone does not make XML.
    elif ending in (".kml", ".kmz", ".gpx", ".osm") or re.match(r"<(?:\?xml|!|kml|OGR|VRT)", opening, re.I):
        table = read_kml(text, row_limit)
    elif ending in (".geojson", ".topojson", ".json") or re.match(r'(?:\[\s*)?\{\s*"', opening):
        table = _read_json(text, row_limit)
    else:
        table = read_delimited(text, wanted, row_limit)
    table.notes[:0] = notes
    return table


def _sheets(data: bytes, form: str, wanted: Collection[str], row_limit: str) -> Layers[Table]:
    book = workbook.Workbook(data, form, row_limit)
    return {sheet: partial(book.table, sheet, wanted) for sheet in book.sheets}


def _zipped_layers(archive: Archive, wanted: Collection[str], row_limit: str, *, nested: bool) -> Layers[Table]:
    if form := workbook.zipped_form(archive):
        return _sheets(workbook.checked_copy(archive), form, wanted, row_limit)
    other_forms.check_archive(archive)
    if nested:
        raise other_forms.nothing_to_read(archive)

    def read(name: str) -> Table:
        if name.lower().endswith(".shp"):
            return shapefile.read_shapefile(archive, name, row_limit)
        data = archive.read(name)
        if not name.lower().endswith(".kml"):
            limits.check("file", len(data))
        return _read_text(*decode(data), name, wanted, row_limit)

    texts = [name for ending in _ZIPPED_TEXT for name in archive.ending_in(ending)]
    members = archive.ending_in(".shp") + sorted(texts, key=lambda name: name.lower() != "doc.kml")
    layered = [name for ending in _ZIPPED_LAYERS for name in archive.ending_in(ending)]
    if len(layered) == 1 and all(name.lower().endswith(".json") for name in members):
        return _layers(archive.read(layered[0]), layered[0], wanted, row_limit, nested=True)
    if not members:
        raise other_forms.nothing_to_read(archive)
    if len(members) == 1 and members[0].lower().endswith(("topojson", ".json")):
        limits.check("file", len(data := archive.read(members[0])))
        if objects := topology_layers(*decode(data), row_limit):
            return objects
    names = distinct(clean(PurePosixPath(member).stem) for member in members)
    return {name: partial(read, member) for name, member in zip(names, members, strict=True)}


def _layers(
    data: bytes, filename: str, wanted: Collection[str], row_limit: str, *, nested: bool = False
) -> Layers[Table]:
    if decoded := text_of(data):
        objects = topology_layers(*decoded, row_limit)
        return objects or {"": partial(_read_text, *decoded, filename, wanted, row_limit)}
    if data.startswith(geopackage.MAGIC):
        names = geopackage.layer_names(data)
        return {name: partial(geopackage.read_geopackage, data, name, row_limit) for name in names}
    if data.startswith(other_forms.OLD_OFFICE_MAGIC):
        return _sheets(data, "xls", wanted, row_limit)
    return _zipped_layers(Archive(data), wanted, row_limit, nested=nested)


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
