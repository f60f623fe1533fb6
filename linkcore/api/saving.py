"""Writing a user's file so that nothing is lost if it fails."""

import errno
import os
import secrets
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from linkcore.errors import InputError

_ACCESS_LIST = "system.posix_acl_access"


@contextmanager
def explaining_failure(target: Path | str) -> Iterator[None]:
    """Turns a fault of the system into a message that names what was being written."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror or error}.") from error


def write_all(stream: IO[bytes], content: bytes) -> None:
    """An unbuffered stream may take only a part, as on a disk that is nearly full. The next try raises the cause."""
    rest = memoryview(content)
    while rest:
        if not (taken := stream.write(rest)):  # a pipe that does not block, and whose reader is behind
            time.sleep(0.01)
        rest = rest[taken or 0 :]


def check_writable(path: Path) -> None:
    """Refuse what `write_file` is sure to refuse, so that no work is spent on it."""
    with explaining_failure(path):
        _status_if_writable(path)


def write_file(path: Path, content: bytes) -> None:
    """The new file takes the old one's place only once it is whole and on the disk, and keeps its permissions.

    A symbolic link is followed. Another hard link to the old file keeps the old content, since only a write in place
    could reach it, and that could be cut short. A pipe or a device is written to, not replaced.
    """
    with explaining_failure(path):
        old = _status_if_writable(path)
        if old and (descriptor := _standard_descriptor(old)):  # as with /dev/stdout: what came before must stay
            with open(descriptor, "wb", buffering=0, closefd=False) as stream:
                write_all(stream, content)
        elif old and not stat.S_ISREG(old.st_mode):
            with path.open("wb", buffering=0) as stream:
                write_all(stream, content)
        else:
            _replace(path.resolve(), content, old)


def _status_if_writable(path: Path) -> os.stat_result | None:
    """None for a new file."""
    try:
        status = path.stat()
    except FileNotFoundError:
        if not (folder := path.resolve().parent).is_dir():
            raise OSError(errno.ENOENT, f"There is no folder {folder}") from None
        return None
    if stat.S_ISDIR(status.st_mode):
        raise OSError(errno.EISDIR, "It is a folder")
    # Replacing asks only for the folder's permission, and would pass over the file's own.
    if stat.S_ISREG(status.st_mode) and not (status.st_mode & 0o222 and os.access(path, os.W_OK)):
        raise OSError(errno.EACCES, "The file is read-only")
    return status


def _standard_descriptor(status: os.stat_result) -> int | None:
    """1 or 2, if this is the file that standard output or standard error goes to."""
    for descriptor in (1, 2):
        with suppress(OSError):
            # Windows numbers all its pipes and devices 0.
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(file: Path, content: bytes, old: os.stat_result | None) -> None:
    partial = file.with_name(f".linkcore-{secrets.token_hex(8)}.part")
    mode = 0o600 if old else 0o666  # private until it has the old file's owner and permissions
    try:
        with open(partial, "xb", buffering=0, opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            write_all(stream, content)
            if old:
                _keep_permissions(stream.fileno(), file, old)
            os.fsync(stream.fileno())  # some disks tell only now that they are full
        partial.replace(file)
    finally:
        with suppress(OSError):
            partial.unlink()
    with suppress(OSError):  # makes the new name outlast a power cut, where the system can sync a folder
        folder = os.open(file.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _keep_permissions(descriptor: int, file: Path, old: os.stat_result) -> None:
    """Whatever cannot be kept, as on a memory stick, leaves the new file more private and never less."""
    if sys.platform == "win32":
        return
    for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
        with suppress(OSError):
            os.fchown(descriptor, owner, group)
    mode = stat.S_IMODE(old.st_mode)
    if os.fstat(descriptor).st_gid != old.st_gid:
        mode &= ~stat.S_IRWXG
    elif sys.platform == "linux":
        with suppress(OSError):  # a list that the folder handed down
            os.removexattr(descriptor, _ACCESS_LIST)
        with suppress(OSError):
            os.setxattr(descriptor, _ACCESS_LIST, os.getxattr(file, _ACCESS_LIST))
    with suppress(OSError):
        os.fchmod(descriptor, mode)
