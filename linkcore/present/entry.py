"""What the glossary knows of one column."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from linkcore.i18n import _, number
from linkcore.present import values


@dataclass(frozen=True)
class Column:
    """A column's label, help and rounding. `decimals` is None for text. `shown` replaces plain rounding."""

    label: str
    decimals: int | None = None
    explanation: str = ""
    shown: Callable[[Any], str] | None = None


def trimmed(value: float) -> str:
    return number(value, 4, trim=True)


def coded(label: str, explanation: str = "", words: Mapping[str, str] | None = None) -> Column:
    """A column of codes. `words` adds to those that `values.word` knows."""
    own = words or {}
    return Column(label, None, explanation, lambda code: _(own[code]) if code in own else values.word(code))


def margin(label: str, explanation: str = "") -> Column:
    return Column(label, 1, explanation, values.margin_number)


def availability(label: str, explanation: str = "") -> Column:
    return Column(label, 3, explanation, values.availability_number)
