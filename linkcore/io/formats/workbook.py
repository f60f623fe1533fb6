"""XLSX, XLS and ODS workbooks. Calamine reads them in another process, which has limits on memory and time."""

import io
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import limits, markup, other_forms
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.grid import HEAD_ROWS, from_grid
from linkcore.io.formats.table import Table, distinct
from linkcore.io.formats.text import clean

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_PATIENCE_S = 120
# Calamine takes 32 bytes for each cell of a sheet's rectangle, filled or not, and more for those that the file holds.
_LEAST_MEMORY_BYTES = 512 * 2**20
_MEMORY_PER_BYTE = 12
_ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
# Calamine gives an empty cell for an error, and for a formula that no spreadsheet has calculated yet.
_ERROR_CELL = re.compile(rb'(<(?:\w{1,20}:)?c [^<>]{0,80}\bt=)"e"')
_BARE_FORMULA = re.compile(rb'<c( r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_ODS_ERROR = b' office:string-value="" calcext:value-type="error"'


def zipped_form(archive: Archive) -> str:
    """xlsx or ods, or an empty string if the archive is no workbook."""
    if "xl/workbook.xml" in archive:
        return "xlsx"
    return "ods" if "mimetype" in archive and archive.read("mimetype").startswith(_ODS_TYPE) else ""


def _errors_as_text(xml: bytes) -> bytes:
    """So that a cell such as #REF! is reported, and does not pass for one that was left empty."""
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1"str"', xml)
    if b"<f" in xml:
        xml = _BARE_FORMULA.sub(rb'<c\1 t="str"><v>#FORMULA</v></c>', xml)
    return xml.replace(_ODS_ERROR, b"")


def checked_copy(archive: Archive) -> bytes:
    """A zipped workbook with only the parts that hold its cells, each unpacked within its declared size."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.names:
            if name == "mimetype" or name.lower().endswith((".xml", ".rels")):
                part = archive.read(name)
                if b"<!ENTITY" in part:
                    raise markup.entities_refused()
                target.writestr(name, _errors_as_text(part))
    return copy.getvalue()


def _failure(complaint: bytes) -> InputError:
    """What the last words of the reading process mean to a user."""
    if b"PasswordError" in complaint:
        return other_forms.locked_workbook()
    if re.search(rb"memory allocation|MemoryError|capacity overflow|[Cc]ell limit", complaint):
        message = _(
            "The workbook is over the limit of {columns} columns or {cells} cells, or is damaged. "
            "One stray cell far from the table is enough. Copy the table alone into a new workbook."
        )
        return limits.LimitError(message.format(columns=number(limits.MAX_COLUMNS), cells=number(limits.MAX_CELLS)))
    return InputError(_("The workbook is damaged. Open it in a spreadsheet and save it again."))


class Workbook:
    """A workbook whose sheets are read on demand. `row_limit` names the limit that their rows count against."""

    def __init__(self, data: bytes, form: str, row_limit: str) -> None:
        self._data, self._form, self._row_limit = data, form, row_limit
        self._read: dict[int, dict[str, Any] | InputError] = {}
        names = self._read_from(0)
        limits.check("members", len(names))
        self.sheets = distinct(map(clean, names))

    def _read_from(self, first: int) -> list[str]:
        """Read one sheet, and those after it while they are small. Gives the names of all."""
        most = {what: limits.most(what) for what in ("columns", "cells", "unpacked", "members")}
        most["rows"] = limits.most(self._row_limit) + HEAD_ROWS
        most["memory"] = _LEAST_MEMORY_BYTES + _MEMORY_PER_BYTE * len(self._data)
        try:
            with tempfile.TemporaryDirectory() as folder:
                # Calamine tells why it refuses a workbook only if a file's ending has told it the form.
                (path := Path(folder, f"book.{self._form}")).write_bytes(self._data)
                # -P keeps the modules beside the program from hiding the standard library's.
                command = [sys.executable, "-P", str(_PROGRAM), str(path), str(first), json.dumps(most)]
                done = subprocess.run(command, capture_output=True, timeout=_PATIENCE_S, check=False)
        except subprocess.TimeoutExpired:
            message = _("The workbook was not read in {seconds} seconds. Save its table as CSV.")
            raise limits.LimitError(message.format(seconds=_PATIENCE_S)) from None
        *lines, _unfinished = done.stdout.split(b"\n")
        if not lines:
            raise _failure(done.stderr)
        self._read = dict(enumerate(map(json.loads, lines[1:]), first))
        if done.returncode:
            self._read[first + len(lines) - 1] = _failure(done.stderr)
        return list(json.loads(lines[0]))

    def table(self, sheet: str, wanted: Collection[str]) -> Table:
        """The table in one sheet. `wanted` are headers that the user has named."""
        if (position := self.sheets.index(sheet)) not in self._read:
            self._read_from(position)
        if isinstance(content := self._read[position], InputError):
            raise content
        limits.check(self._row_limit, content["counts"]["rows"] - HEAD_ROWS)
        for what in ("columns", "cells", "unpacked"):
            limits.check(what, content["counts"][what])
        return from_grid(content["rows"], content["numbers"], wanted, delimited=False)
