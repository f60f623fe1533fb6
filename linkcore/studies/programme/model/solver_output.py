"""Keeping HiGHS's own lines out of standard output. It prints some from C, whatever its options say."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache

_STDOUT = 1


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


@contextmanager
def stdout_discarded() -> Iterator[None]:
    """Drops all that the process writes to its standard output, from any language and any thread."""
    try:
        kept = os.dup(_STDOUT)
    except OSError:  # there is none, as under pythonw
        yield
        return
    flush_c_streams = _c_library().fflush
    flush_c_streams(None)  # what was printed before is not ours to drop
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), _STDOUT)
        yield
    finally:
        flush_c_streams(None)  # or C would hold the lines back, and print them when the program ends
        os.dup2(kept, _STDOUT)
        os.close(kept)


def solver_silenced() -> AbstractContextManager[None]:
    """For one call to HiGHS.

    Threads share standard output. Where there are others, as in the dashboard or a notebook, it is left alone: to
    lose what they print would be worse than a rare stray line. A caller who knows better uses `stdout_discarded`.
    """
    return stdout_discarded() if threading.active_count() == 1 else nullcontext()
