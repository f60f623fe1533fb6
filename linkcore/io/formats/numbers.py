"""Numbers as people type them: either decimal mark, grouped thousands, a unit after."""

import math
import re
from collections.abc import Iterable

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.text import PLAIN_SIGNS, quoted

_MISSING = frozenset(
    ["", "-", "--", "?", "na", "n/a", "n.a.", "#n/a", "nd", "n/d", "n.d.", "#n/d", "s/d", "nan", "null", "none"]
)
_WITH_UNIT = re.compile(r"([+-]? ?[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][+-]?\d{1,3})?) ?([^\W\d_].*)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_FORMS = {
    mark: re.compile(rf"[+-]?(?:\d*|[1-9]\d{{0,2}}([{other}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}


def is_missing(text: str) -> bool:
    """Whether a cell is empty or holds one of the usual signs for no value."""
    return len(text) < 5 and text.translate(PLAIN_SIGNS).lower() in _MISSING


def split_unit(text: str) -> tuple[str, str]:
    """'1 721 m' gives ('1 721', 'm')."""
    match = _WITH_UNIT.fullmatch(text.translate(PLAIN_SIGNS).replace("’", "'")) if len(text) < 60 else None
    if not match:
        raise not_a_number(text)
    return re.sub(r"^([+-]) ", r"\1", match[1]), match[2] or ""


def not_a_number(text: str) -> InputError:
    return InputError(_("{value} is not a number.").format(value=quoted(text)))


def with_mark(digits: str, mark: str) -> float | None:
    """The value of `digits` if `mark` is the decimal mark, or None if it cannot be."""
    if not _FORMS[mark].fullmatch(digits):
        return None
    value = float(re.sub(r"[,' ]" if mark == "." else r"[.' ]", "", digits).replace(",", "."))
    return value if math.isfinite(value) else None


def two_way_separator(digits: str) -> str | None:
    """The separator of a number such as 1.234, which is a thousand times larger in another language."""
    match = _EITHER.fullmatch(digits)
    return match[1] if match else None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these cells prove, or None if they prove neither or both."""
    marks = set()
    for cell in cells:
        if "." not in cell and "," not in cell:
            continue
        try:
            digits = split_unit(cell)[0]
        except InputError:
            continue
        possible = [mark for mark in _FORMS if with_mark(digits, mark) is not None]
        if len(possible) == 1:
            marks.add(possible[0])
            if len(marks) == 2:
                return None
    return marks.pop() if marks else None


def parse_number(digits: str, mark: str | None) -> float:
    """The value of the first half of `split_unit`. `mark` is only needed for the likes of 1.234."""
    if digits.isdecimal():
        return float(digits)
    if separator := two_way_separator(digits):
        if mark is None:
            raise InputError(
                _("{value} may have decimals or thousands. Write it as {whole} or as {decimal}.").format(
                    value=quoted(digits), whole=digits.replace(separator, ""), decimal=digits + "0"
                )
            )
        marks = mark
    else:
        marks = ".,"
    for candidate in marks:
        if (value := with_mark(digits, candidate)) is not None:
            return value
    raise not_a_number(digits)


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."
