"""GeoPackage, read in memory through plain SQLite.

Only stored tables are read. A view or a virtual table is a program, and under GDAL it can name other files.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.table import Table, from_features
from linkcore.io.formats.text import quoted

MAGIC = b"SQLite format 3\x00"
_ENVELOPE_BYTES = {0: 0, 1: 32, 2: 48, 3: 48, 4: 64}


@contextmanager
def _database(data: bytes) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            # QGIS leaves files in write-ahead mode, which cannot be opened from memory. Two header bytes hold the mode.
            connection.deserialize(data[:18] + b"\x01\x01" + data[20:])
            connection.text_factory = lambda raw: raw.decode(errors="replace")
            connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.MAX_FILE_BYTES)
            connection.execute("PRAGMA trusted_schema = OFF")
            # Reading the largest table that is allowed takes fewer steps than this.
            connection.set_progress_handler(lambda: 1, 5 * limits.MAX_CELLS)
            yield connection
    except (sqlite3.Error, UnicodeDecodeError, MemoryError):
        raise InputError(
            _(
                "The file is a damaged GeoPackage, or another kind of database. Export the layer again as GeoPackage "
                "or GeoJSON."
            )
        ) from None


def _stored_columns(connection: sqlite3.Connection, table: str) -> list[str]:
    """The columns of `table`, or none if it is computed in any part."""
    kinds = connection.execute("SELECT type, rootpage FROM sqlite_master WHERE name = ? COLLATE NOCASE", [table])
    if not any(kind == "table" and page for kind, page in kinds):
        return []
    columns = connection.execute("SELECT name, hidden FROM pragma_table_xinfo(?)", [table]).fetchall()
    return [] if any(hidden for _name, hidden in columns) else [name for name, _hidden in columns]


def _rows(connection: sqlite3.Connection, table: str) -> list[dict[str, object]]:
    """Every row of a stored table, within the limits."""
    if not (columns := _stored_columns(connection, table)):
        raise InputError(
            _(
                "The GeoPackage has no stored table {name}. Views and links to other files are not read. Export "
                "the layer to a new GeoPackage."
            ).format(name=quoted(table))
        )
    rows, size = [], 0
    for row in connection.execute(f"SELECT * FROM {_identifier(table)}"):
        rows.append(dict(zip(columns, row, strict=True)))
        size += sum(len(value) for value in row if isinstance(value, str | bytes))
        if size > limits.MAX_UNPACKED_BYTES or len(rows) * len(columns) > limits.MAX_CELLS:
            limits.check("unpacked", size)
            limits.check("cells", len(rows) * len(columns))
    return rows


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _wkb(blob: object) -> bytes | None:
    if not isinstance(blob, bytes) or len(blob) < 8 or not blob.startswith(b"GP"):
        return None
    return blob[8 + _ENVELOPE_BYTES.get(blob[3] >> 1 & 7, 0) :]


def _geometries(blobs: list[object]) -> list[BaseGeometry | None]:
    wkb = np.fromiter(map(_wkb, blobs), object, len(blobs))
    # A vertex takes 32 bytes at most, and its share of the headers less than as much again.
    limits.check("vertices", sum(len(item) for item in wkb if item) // 64)
    try:
        with np.errstate(invalid="ignore"):
            return list(shapely.from_wkb(wkb, on_invalid="fix"))
    except NotImplementedError:
        raise InputError(_("The layer has curved geometries. Convert them to straight segments.")) from None


def layer_names(data: bytes) -> list[str]:
    with _database(data) as connection:
        contents = _rows(connection, "gpkg_contents")
    limits.check("members", len(contents))
    return [
        str(row.get("table_name"))
        for kind in ("features", "attributes")
        for row in contents
        if row.get("data_type") == kind and row.get("table_name") != "layer_styles"
    ]


def read_geopackage(data: bytes, layer: str, row_limit: str) -> Table:
    with _database(data) as connection:
        if _stored_columns(connection, layer):
            limits.check(row_limit, connection.execute(f"SELECT count(*) FROM {_identifier(layer)}").fetchone()[0])
        records = _rows(connection, layer)
        spatial = _stored_columns(connection, "gpkg_geometry_columns") and _rows(connection, "gpkg_geometry_columns")
        about = next((row for row in spatial if isinstance(row, dict) and row.get("table_name") == layer), {})
        systems = _rows(connection, "gpkg_spatial_ref_sys")
    blobs = [record.pop(str(about.get("column_name")), None) for record in records]
    geometries = _geometries(blobs)
    table = from_features(records, geometries)
    table.faults = {n: _("The geometry is damaged.") for n, blob in enumerate(blobs) if blob and geometries[n] is None}
    system = next((row for row in systems if row.get("srs_id") == about.get("srs_id")), {})
    definition = str(system.get("definition") or "undefined")
    if str(system.get("organization")).upper() == "EPSG":
        table.crs = f"EPSG:{system.get('organization_coordsys_id')}"
    elif "undefined" not in definition[:40].lower():
        table.crs = definition
    return table
