"""How large a file may be. Each reader checks a limit before it does the work that the limit bounds."""

import stat
from pathlib import Path

from linkcore.errors import InputError
from linkcore.i18n import N_, _, number

MAX_SITES = 200_000
MAX_FILE_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_VERTICES = 1_000_000
MAX_PROFILE_POINTS = 50_000
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000
MAX_MEMBERS = 2_000

_MESSAGES = {
    "sites": N_("The file is over the limit of {limit} sites. Split it."),
    "file": N_("The file is over the limit of {limit} MB. Export only the data that you need."),
    "unpacked": N_("Unpacked, the file is over the limit of {limit} MB. Export only the data that you need."),
    "vertices": N_("The file is over the limit of {limit} vertices. Simplify its outlines."),
    "columns": N_("The table is over the limit of {limit} columns. Delete what lies to the right of the data."),
    "cells": N_("The file is over the limit of {limit} cells. Delete the rows and columns that are not needed."),
    "members": N_("The archive is over the limit of {limit} files. Zip only the files that you need."),
}


class LimitError(InputError):
    """A file that is past one of the limits."""


def most(what: str) -> int:
    """The limit on `what`. Sizes are counted in bytes."""
    return {
        "sites": MAX_SITES,
        "file": MAX_FILE_BYTES,
        "unpacked": MAX_UNPACKED_BYTES,
        "vertices": MAX_VERTICES,
        "columns": MAX_COLUMNS,
        "cells": MAX_CELLS,
        "members": MAX_MEMBERS,
    }[what]


def check(what: str, count: int) -> None:
    """Refuse `count` of `what` if that is past its limit."""
    if count > (limit := most(what)):
        unit = 2**20 if what in ("file", "unpacked") else 1
        raise LimitError(_(_MESSAGES[what]).format(limit=number(limit / unit)))


def read_file(path: Path) -> bytes:
    """The bytes of a file that is within the size limit."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(_("{path} is a folder, not a file.").format(path=path))
        check("file", status.st_size)
        with path.open("rb") as stream:
            # A pipe reports no size.
            data = stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(_("There is no file {path}.").format(path=path)) from None
    except OSError as error:
        raise InputError(_("{path} cannot be read: {cause}.").format(path=path, cause=error.strerror)) from None
    check("file", len(data))
    return data
