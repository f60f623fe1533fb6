"""The looks of a sheet of Excel 97 to 2003. Names in capitals are those of Microsoft's [MS-XLS] and [MS-CFB]."""

import struct
from collections.abc import Iterator, Sequence

from linkcore.io.formats.looks.number_formats import BUILT_IN_UNITS, unit_of_format
from linkcore.io.formats.looks.sheet import Looks

_FORMULA, _EOF, _BOUNDSHEET, _MULRK, _XF = 0x06, 0x0A, 0x85, 0xBD, 0xE0
_NUMBER, _BOOLERR, _ROW, _RK, _FORMAT, _BOF = 0x203, 0x205, 0x208, 0x27E, 0x41E, 0x809
_BIFF8 = b"\x00\x06"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_HIDDEN = 0x20
_MINI_SECTOR_BYTES, _MINI_STREAM_BYTES, _ENTRY_BYTES = 64, 4096, 128


def _integers(data: bytes) -> tuple[int, ...]:
    """Signed, so that the marks which end a chain of sectors are negative."""
    return struct.unpack_from(f"<{len(data) // 4}i", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], first: int) -> bytes:
    parts: list[bytes] = []
    while first >= 0:
        if len(parts) * size > len(sectors):
            raise ValueError("a chain of sectors is a loop")
        parts.append(sectors[first * size : (first + 1) * size])
        first = following[first]
    return b"".join(parts)


def _workbook_stream(data: bytes) -> bytes:
    """An XLS file is a small file system, in which one file holds the sheets."""
    size = {9: 512, 12: 4096}[data[30]]
    sectors, header = data[size:], _integers(data[:512])
    directory_at, mini_fat_at, difat_at, fat_at = header[12], header[15], header[17], list(header[19:])
    while difat_at >= 0 and len(fat_at) * size < len(data):
        *more, difat_at = _integers(sectors[difat_at * size : (difat_at + 1) * size])
        fat_at += more
    fat = _integers(b"".join(sectors[at * size : (at + 1) * size] for at in fat_at[: len(data) // size] if at >= 0))
    directory = _chain(sectors, size, fat, directory_at)
    entries = [directory[at : at + _ENTRY_BYTES] for at in range(0, len(directory), _ENTRY_BYTES)]
    book = next(entry for entry in entries if entry[:18].lower() == "workbook\0".encode("utf-16-le"))
    first, length = _integers(book[116:124])
    if length >= _MINI_STREAM_BYTES:
        return _chain(sectors, size, fat, first)
    mini_sectors = _chain(sectors, size, fat, _integers(entries[0][116:120])[0])
    return _chain(mini_sectors, _MINI_SECTOR_BYTES, _integers(_chain(sectors, size, fat, mini_fat_at)), first)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those from one BOF to its EOF, without those of a chart that lies between."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _text(flagged: bytes, characters: int) -> str:
    is_wide = flagged[0] & 1
    return flagged[1 : 1 + characters * (1 + is_wide)].decode("utf-16-le" if is_wide else "latin-1", errors="replace")


def _units_and_sheets(stream: bytes) -> tuple[dict[int, str], dict[str, int]]:
    """The unit of each style that has one, and where each sheet starts."""
    units, formats, starts = dict(BUILT_IN_UNITS), [], {}
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            number, characters = struct.unpack_from("<HH", body)
            units[number] = unit_of_format(_text(body[4:], characters))
        elif kind == _XF:
            formats.append(struct.unpack_from("<H", body, 2)[0])
        elif kind == _BOUNDSHEET:
            starts[_text(body[7:], body[6])] = struct.unpack_from("<I", body)[0]
    return {style: units[number] for style, number in enumerate(formats) if units.get(number)}, starts


def read_looks(data: bytes, name: str) -> Looks:
    """Those of the sheet of this name, but for its merged cells, which calamine gives."""
    stream, looks = _workbook_stream(data), Looks()
    if stream[4:6] != _BIFF8:
        raise ValueError("older than Excel 97")
    units, starts = _units_and_sheets(stream)
    for kind, body in _records(stream, starts[name]):
        if kind not in (_ROW, _NUMBER, _RK, _MULRK, _FORMULA, _BOOLERR):
            continue
        row, first_column = struct.unpack_from("<HH", body)
        row += 1
        if kind == _ROW:
            looks.hidden_rows += [range(row, row + 1)] if body[12] & _HIDDEN else []
            continue
        # MULRK holds neighbouring numbers, each after its own style.
        for column, at in enumerate(range(4, len(body) - 2, 6) if kind == _MULRK else [4], first_column):
            if unit := units.get(struct.unpack_from("<H", body, at)[0]):
                looks.units[column][row] = unit
        result = body[6] if kind == _FORMULA and body[12:14] == b"\xff\xff" else None
        if result == _ERROR_RESULT or (kind == _BOOLERR and body[7]):
            looks.unread[row, first_column] = _ERRORS.get(body[6 if kind == _BOOLERR else 8], "#VALUE!")
        elif result == _EMPTY_RESULT:
            looks.blank_formula_rows.append(row)
    return looks
