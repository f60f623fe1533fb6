"""Zip files, read in memory. A member's name is never used as a path."""

import io
import zipfile
import zlib

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.text import quoted

_DAMAGE = (zipfile.BadZipFile, zlib.error, NotImplementedError, EOFError, OSError, ValueError, OverflowError)


class Archive:
    """An uploaded zip file, whose members are read within the limits on size."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            raise InputError(
                _("The file is a damaged or incomplete zip archive. Download it or zip it again.")
            ) from None
        members = self._zip.infolist()
        limits.check("members", len(members))
        limits.check("unpacked", sum(member.file_size for member in members))
        self._members = {member.filename.replace("\\", "/").lower(): member for member in members}
        # macOS adds a file of the same ending beside each real one.
        self.names = [
            name
            for name in (member.filename.replace("\\", "/") for member in self._members.values())
            if not name.rpartition("/")[2].startswith("._")
        ]

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def ending_in(self, ending: str) -> list[str]:
        return [name for name in self.names if name.lower().endswith(ending)]

    def read(self, name: str) -> bytes:
        if name not in self:
            raise InputError(_("The archive lacks {name}. Get a complete copy of the file.").format(name=quoted(name)))
        member = self._members[name.lower()]
        if member.flag_bits & 1:
            raise InputError(_("The archive is protected by a password. Save it without one."))
        # Only these two methods can be unpacked a bounded piece at a time.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(_("The archive uses an unusual compression. Save it as an ordinary zip file."))
        try:
            with self._zip.open(member) as stream:
                # Asking for the declared size bounds the work, even if that size is false.
                return stream.read(member.file_size)
        except _DAMAGE:
            raise InputError(
                _("{name} in the archive is damaged. Download the archive or zip it again.").format(name=quoted(name))
            ) from None
