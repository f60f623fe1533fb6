"""XLSX, XLS and ODS workbooks. Calamine reads them in another process, which has limits on memory and time."""

import io
import json
import re
import struct
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import limits, markup, other_forms
from linkcore.io.formats.archive import Archive
from linkcore.io.formats.grid import HEAD_ROWS, from_grid
from linkcore.io.formats.looks import ods, xls, xlsx
from linkcore.io.formats.looks.sheet import Looks
from linkcore.io.formats.table import Table, distinct
from linkcore.io.formats.text import clean

_PROGRAM = Path(__file__).with_name("workbook_process.py")
_PATIENCE_S = 120
# Calamine takes 32 bytes for each cell of a sheet's rectangle, filled or not, and more for those that the file holds.
_LEAST_MEMORY_BYTES = 512 * 2**20
_MEMORY_PER_BYTE = 12
_ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
# What reading the looks of a damaged or very old workbook may raise, though calamine has read its values.
_UNREAD_LOOKS = (ValueError, LookupError, StopIteration, ParseError, struct.error)


def zipped_form(archive: Archive) -> str:
    """xlsx or ods, or an empty string if the archive is no workbook."""
    if "xl/workbook.xml" in archive:
        return "xlsx"
    return "ods" if "mimetype" in archive and archive.read("mimetype").startswith(_ODS_TYPE) else ""


def checked_copy(archive: Archive) -> bytes:
    """A zipped workbook with only the parts that hold its cells, each unpacked within its declared size."""
    copy, faults_as_text = io.BytesIO(), ods.faults_as_text
    if zipped_form(archive) == "xlsx":
        faults_as_text = partial(xlsx.faults_as_text, zero_is_no_result=xlsx.awaits_calculation(archive))
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.names:
            if name == "mimetype" or name.lower().endswith((".xml", ".rels")):
                part = archive.read(name)
                if b"<!ENTITY" in part:
                    raise markup.entities_refused()
                target.writestr(name, faults_as_text(part))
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
        self._names = self._read_from(0)
        limits.check("members", len(self._names))
        self.sheets = distinct(map(clean, self._names))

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

    def _looks(self, name: str) -> Looks | None:
        try:
            if self._form == "xls":
                return xls.read_looks(self._data, name)
            return (xlsx if self._form == "xlsx" else ods).read_looks(Archive(self._data), name)
        except limits.LimitError:
            raise
        except _UNREAD_LOOKS:
            return None

    def table(self, sheet: str, wanted: Collection[str]) -> Table:
        """The table in one sheet. `wanted` are headers that the user has named."""
        if (position := self.sheets.index(sheet)) not in self._read:
            self._read_from(position)
        if isinstance(content := self._read[position], InputError):
            raise content
        limits.check(self._row_limit, content["counts"]["rows"] - HEAD_ROWS)
        for what in ("columns", "cells", "unpacked"):
            limits.check(what, content["counts"][what])
        known = self._looks(self._names[position])
        looks = known or Looks()
        looks.merged += [(column, range(top, bottom + 1)) for column, top, bottom in content["merged"]]
        table = from_grid(content["rows"], content["numbers"], wanted, looks)
        if known is None:
            note = _(
                "This workbook's formats cannot be read, so percentages, currencies and hidden rows may have been "
                "missed. Save it as XLSX from a spreadsheet."
            )
            table.notes.append(note)
        return table
