"""Writing a user's file so that nothing is lost if it fails."""

import os
import threading
from pathlib import Path

from linkcore.errors import InputError


def write_file(path: Path, content: bytes) -> None:
    """The new file takes the old one's place only once it is whole."""
    partial = path.parent / f".linkcore-{os.getpid()}-{threading.get_ident()}.part"
    try:
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
