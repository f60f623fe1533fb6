"""Zipped shapefiles. GDAL sees only checked copies of the three binary parts, under names of our own."""

import codecs
import re
import tempfile
import warnings
from pathlib import Path

import numpy as np
import shapely

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.imports import import_turn
from linkcore.io.formats import limits
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.table import Table, from_features
from linkcore.io.formats.text import code_page_note, decode, guess_code_page, quoted

MAGIC = b"\x00\x00\x27\x0a"
_HEADER_BYTES = 100
# Where a record keeps its count of vertices, by the last digit of its shape type: lines, polygons, multipoints.
_COUNT_OFFSETS = {3: 48, 5: 48, 8: 44}


def _damaged(name: str) -> InputError:
    return InputError(
        _("{name} is damaged, or is not part of a shapefile. Export the layer again.").format(name=quoted(name))
    )


def _check_sizes(shp: bytes, shx: bytes, name: str, row_limit: str) -> None:
    """Count features and vertices from the index, before anything is built."""
    count = (len(shx) - _HEADER_BYTES) // 8
    limits.check(row_limit, count)
    starts, lengths = 2 * np.frombuffer(shx, ">u4", 2 * count, _HEADER_BYTES).astype(np.int64).reshape(-1, 2).T
    if lengths.sum() > len(shp) or (starts + 8 + lengths > len(shp)).any():
        raise _damaged(name)
    if offset := _COUNT_OFFSETS.get(shp[32] % 10):
        places = (starts + offset)[lengths >= offset - 4]
        limits.check("vertices", sum(int.from_bytes(shp[place : place + 4], "little") for place in places.tolist()))


def _encoding(dbf: bytes, cpg: bytes) -> tuple[str, list[str]]:
    declared = cpg[:40].decode("ascii", errors="ignore").strip()
    declared = re.sub(r"^(?:ANSI|OEM)? ?(\d{3,4})$", r"cp\1", re.sub(r"^8859-?", "iso8859-", declared))
    try:
        # The lookup also knows transforms such as base64, which the trial refuses.
        b"a".decode(declared, errors="replace")
        return codecs.lookup(declared).name, []
    except (LookupError, ValueError):
        records = dbf[int.from_bytes(dbf[8:10], "little") :]
    try:
        records.decode()
    except UnicodeDecodeError:
        code_page = guess_code_page(records)
        return code_page, [code_page_note(code_page)]
    return "utf-8", []


def read_shapefile(archive: Archive, name: str, row_limit: str) -> Table:
    with import_turn:
        from pyogrio import errors, raw

    stem = name[: -len(".shp")]
    parts = {ending: archive.read(f"{stem}.{ending}") for ending in ("shp", "shx", "dbf")}
    prj, cpg = (archive.read(part) if part in archive else b"" for part in (stem + ".prj", stem + ".cpg"))
    for ending in ("shp", "shx"):
        if not parts[ending].startswith(MAGIC) or len(parts[ending]) < _HEADER_BYTES:
            raise _damaged(f"{stem}.{ending}")
    _check_sizes(parts["shp"], parts["shx"], name, row_limit)
    dbf = parts["dbf"]
    count = int.from_bytes(dbf[4:8], "little")
    # With another count of records, the attributes belong to other shapes.
    if len(dbf) < 32 or dbf[0] & 7 not in (0, 1, 3, 4, 5) or count != (len(parts["shx"]) - _HEADER_BYTES) // 8:
        raise _damaged(stem + ".dbf")
    limits.check("cells", count * (int.from_bytes(dbf[8:10], "little") // 32 - 1))
    encoding, notes = _encoding(dbf, cpg)

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        for ending, content in parts.items():
            Path(folder, f"layer.{ending}").write_bytes(content)
        try:
            # Latin-1 hands every byte through, to be decoded below.
            about, _ids, wkb, columns = raw.read(Path(folder, "layer.shp"), encoding="ISO-8859-1", force_2d=True)
            geometries = shapely.from_wkb(wkb, on_invalid="fix")
        except (errors.DataSourceError, errors.DataLayerError, shapely.GEOSException, NotImplementedError, ValueError):
            raise _damaged(name) from None
    if wkb is None:
        raise _damaged(name)

    def decoded(value: object) -> object:
        return value.encode("latin-1", "replace").decode(encoding, "replace") if isinstance(value, str) else value

    fields = [str(decoded(field)) for field in about["fields"]]
    values = [column.tolist() for column in columns]
    records = [{field: decoded(cells[n]) for field, cells in zip(fields, values, strict=True)} for n in range(len(wkb))]
    table = from_features(records, geometries)
    table.crs = decode(prj)[0].strip() or None
    table.notes += notes
    # Warnings from other threads are caught too.
    if flaws := [str(complaint.message) for complaint in complaints if "pyogrio" in complaint.filename]:
        cause = flaws[0].replace(folder, "")
        table.notes.append(_("The shapefile has a flaw: {cause}").format(cause=cause))
    if table.crs is None:
        table.notes.append(_("The shapefile has no .prj file to give its coordinate system."))
    return table
