"""The program that reads a workbook with calamine, in a process of its own.

Calamine allocates the whole rectangle up to a sheet's farthest cell, and aborts its process if it cannot. A workbook
of 2 kB can ask for 500 GB. Here only this process ends. It imports nothing of linkcore, so it starts in about 30 ms.

Each line of the output is JSON: first the sheets' names, then a sheet a line.
"""

import datetime
import json
import math
import os
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

# Small sheets are sent together, so that a workbook of many does not start a process for each.
_CELLS_AT_ONCE = 50_000


def _cap_memory(most_bytes: int) -> None:
    """Windows has no such cap, but it refuses at once an allocation that it cannot back."""
    if sys.platform == "win32":
        return
    import resource

    def watch() -> None:
        while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < most_bytes:
            time.sleep(0.02)
        os.write(2, b"memory allocation failed")
        os._exit(1)

    for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, most_bytes)):
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (most, most))
    if sys.platform == "darwin":  # which does not enforce the cap
        threading.Thread(target=watch, daemon=True).start()


def _cell(value: object) -> str | float:
    """A spreadsheet turns 8:51:59 or 8.5 into a time or a date. Such a cell must not pass for a number."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else "#NUM!"
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    # The T keeps a time from being read as degrees, minutes and seconds.
    return f"T{value}" if isinstance(value, datetime.time | datetime.timedelta) else str(value)


def _content(sheet: CalamineSheet, most: dict[str, int]) -> dict[str, Any]:
    """The rows that are not blank, with their numbers, and the merged cells. It stops at a count past its limit."""
    rows: list[list[str | float]] = []
    numbers: list[int] = []
    counts = {"rows": 0, "columns": sheet.end[1] + 1 if sheet.end else 0, "cells": 0, "unpacked": 0}
    if sheet.start and counts["columns"] <= most["columns"]:
        margin: list[str | float] = [""] * sheet.start[1]
        # The iterator starts at the sheet's first row, but at the first column that is in use.
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if cells.count("") == len(cells):
                continue
            row = margin + [cell if isinstance(cell, str) else _cell(cell) for cell in cells]
            while row and isinstance(row[-1], str) and not row[-1].strip():
                row.pop()
            if row:
                rows.append(row)
                numbers.append(number)
                counts["rows"] += 1
                counts["cells"] += len(row)
                counts["unpacked"] += sum(len(cell) for cell in row if isinstance(cell, str))
                if any(counts[what] > most[what] for what in counts):
                    return {"counts": counts, "rows": [], "numbers": []}
    spans = sheet.merged_cell_ranges or ()
    merged = [(column, top + 1, bottom + 1) for (top, column), (bottom, _right) in spans if bottom > top]
    return {"counts": counts, "rows": rows, "numbers": numbers, "merged": merged}


def _send(message: object) -> None:
    sys.stdout.buffer.write(json.dumps(message, separators=(",", ":")).encode() + b"\n")
    sys.stdout.buffer.flush()


def main(path: str, first: int, most: dict[str, int]) -> None:
    """Send the names, then the sheets from the one at position `first`. `most` holds the limits."""
    _cap_memory(most["memory"])
    book = CalamineWorkbook.from_path(path)
    sheets = [(n, about) for n, about in enumerate(book.sheets_metadata) if about.typ == SheetTypeEnum.WorkSheet]
    # Hidden sheets come last, so that one is read only if it is asked for or nothing else will do.
    sheets.sort(key=lambda sheet: sheet[1].visible != SheetVisibleEnum.Visible)
    _send([about.name for _n, about in sheets])
    cells = 0
    for n, _about in sheets[first:] if len(sheets) <= most["members"] else ():
        sheet = book.get_sheet_by_index(n)
        _send(_content(sheet, most))
        if (cells := cells + sheet.height * sheet.width) > _CELLS_AT_ONCE:
            break


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), json.loads(sys.argv[3]))
