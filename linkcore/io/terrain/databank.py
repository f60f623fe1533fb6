"""Profiles in the layout of ITU-R Study Group 3's databank, where the points are one block among several."""

import re

from linkcore.errors import InputError
from linkcore.i18n import _, number

_START = re.compile(r"\W*\{ *begin of profile\b", re.I)
_END = re.compile(r"\W*\{ *end of profile\b", re.I)
_COUNT = re.compile(r"\W*number of points\D*(\d{1,9})?", re.I)
_EMPTY = re.compile(r'[\s,;"]*$|\W*#')


def profile_block(text: str) -> str | None:
    """The text with only the profile's headers and points left, each on its own row still. None for other files."""
    if "begin of profile" not in text[:20_000].lower():
        return None
    lines = re.split(r"\r*\n|\r", text)
    if (start := next((n for n, line in enumerate(lines) if _START.match(line[:200])), None)) is None:
        return None
    if (end := next((n for n in range(start, len(lines)) if _END.match(lines[n][:200])), None)) is None:
        raise InputError(_("The profile has no line “End of Profile”, so the file seems to be cut short."))
    filled = [n for n in range(end) if not _EMPTY.match(lines[n][:200])]
    headers, points = [n for n in filled if n < start][-2:], [n for n in filled if n > start]  # names, then units
    if points and (stated := _COUNT.match(lines[points[0]][:200])):
        del points[0]
        if stated[1] and int(stated[1]) != len(points):
            message = _("The file says that its profile has {stated} points, but it has {count}.")
            raise InputError(message.format(stated=number(int(stated[1])), count=number(len(points))))
    kept = {*headers, *points}
    return "\n".join(line if n in kept else "" for n, line in enumerate(lines))
