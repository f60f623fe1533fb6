"""The files that a user has loaded into a plan, kept whole, and what the user has said about reading them."""

import base64
import binascii
import re
from contextlib import suppress
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Strict, model_validator

from linkcore.i18n import N_, _
from linkcore.scenario.base import Flag, Id, Name, Number, Part, Table, Text, quantity, setting, table

# The ids in a scenario's `uploads`. Each elevation tile has its own, which starts with `TILE`.
LIST, POPULATION, TILE = "list", "population", "tile-"
MAX_UPLOADS_BYTES = 100 * 2**20

_NOT_TEXT = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")


def _writable(text: str) -> str:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ValueError(_("The text holds a character that cannot be saved.")) from None
    return text


_AnyText = Annotated[str, Strict(), AfterValidator(_writable)]
# How to read an upload, such as its sheet, or the level at a footprint's peak.
Option = _AnyText | Number | Flag | tuple[_AnyText, ...]


class Upload(Part):
    """One file. Rows of text stay readable, so that they can be edited by hand. Anything else is in Base64."""

    name: Name = setting(N_("File name"))
    encoding: Literal["cp1252"] | None = setting(N_("Encoding, if it is not UTF-8"), default=None)
    text: _AnyText | None = setting(N_("Content"), default=None)
    base64: _AnyText | None = setting(N_("Content, in Base64"), default=None)

    @model_validator(mode="after")
    def _has_one_content(self) -> Self:
        if (self.text is None) == (self.base64 is None):
            raise ValueError(_("A file needs either its text or its base64, and not both."))
        try:
            self.data  # noqa: B018
        except (binascii.Error, ValueError):
            raise ValueError(_("The content of “{name}” is damaged.").format(name=self.name)) from None
        return self

    @property
    def data(self) -> bytes:
        if self.text is None:
            return base64.b64decode("".join((self.base64 or "").split()), validate=True)
        try:
            return self.text.encode(self.encoding or "utf-8")
        except UnicodeEncodeError:  # a row was added by hand, with a letter that the old encoding lacks
            return self.text.encode()

    @property
    def size_bytes(self) -> int:
        """Near enough for a limit. Base64 takes 77 characters, with the line's end, for 57 bytes."""
        return len(self.base64 or "") * 57 // 77 + len(self.text or "")

    def __repr__(self) -> str:
        return f"<Upload {self.name!r}: {self.size_bytes} bytes>"

    __str__ = __repr__


def upload_of(name: str, data: bytes) -> Upload:
    """A file as a plan keeps it. Only the line ends of a text file change."""
    name = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", name)[-200:].strip() or "file"
    # An SRTM tile is bare numbers, which can look like text.
    for encoding in () if name.lower().endswith(".hgt") or b"\0" in data[:4096] else (None, "cp1252"):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding or "utf-8-sig").replace("\r\n", "\n")
            if not _NOT_TEXT.search(text):
                return Upload(name=name, encoding=encoding, text=text)
    return Upload(name=name, base64=base64.encodebytes(data).decode())


class Meaning(Part):
    """What the user says that one value of a column means, such as that “Solar” counts as mains power."""

    field: Id = setting(N_("Field"))
    column: _AnyText | None = setting(N_("Column"), default=None)  # None for whichever column the field is read from
    text: _AnyText = setting(N_("Value in the list"))
    means: Text = setting(N_("Meaning"))


class Position(Part):
    """The position that the user gave a row which had none."""

    site_id: _AnyText = setting(N_("Row's id"))
    lat_deg: Number = quantity(N_("Latitude"), -90, 90)
    lon_deg: Number = quantity(N_("Longitude"), -180, 180)


class ListChoices(Part):
    """What the user has corrected or decided about the list. Rows are named by their ids, which outlast a new list."""

    mend: Flag = setting(N_("Swapped and unsigned positions are mended"), default=False)
    # While both are None, a programme saved before plans held their list keeps the choices in its candidates.
    forced_in: tuple[_AnyText, ...] | None = setting(N_("Sites forced in"), default=None)
    forced_out: tuple[_AnyText, ...] | None = setting(N_("Sites forced out"), default=None)
    confirmed: tuple[_AnyText, ...] | None = setting(N_("Doubtful positions that are confirmed"), default=None)
    columns: Table[_AnyText] = table(N_("Columns"))  # the header of each field; empty if the field is not used
    meanings: Table[Meaning] = table(N_("Meanings of values"))
    positions: Table[Position] = table(N_("Positions given"))
