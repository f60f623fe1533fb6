"""Language: translations, numbers and dates. Everything that a user reads passes through here."""

import datetime
import gettext
import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from babel import Locale
from babel.dates import format_date, get_month_names
from babel.lists import format_list
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from linkcore.resources import DATA_DIR

# Each language's locale. The source is in English; the others have a catalogue in data/locale.
LANGUAGES = {"pt": "pt_AO", "en": "en_GB"}
NO_VALUE = "–"

_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_fallback: list[Callable[[], str]] = [lambda: "en"]


def language() -> str:
    return _chosen.get() or _fallback[0]()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use one of `LANGUAGES` within the block, in this thread only."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


def fall_back_on(source: Callable[[], str]) -> None:
    """Where to ask for the language outside any `speaking` block."""
    _fallback[0] = source


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Compiled on first use, so that a corrected .po file needs no build step."""
    if code == "en":
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    with (DATA_DIR / "locale" / f"{code}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


@cache
def _locale(code: str) -> Locale:
    return Locale.parse(LANGUAGES[code])


@cache
def _separators(code: str) -> str:
    return get_decimal_symbol(_locale(code)) + get_group_symbol(_locale(code))


def _(message: str) -> str:
    return _catalogue(language()).gettext(message) if message else ""


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue(language()).ngettext(singular, plural, int(count))


def N_(message: str) -> str:
    """Mark a string that is defined at import and translated where it is shown."""
    return message


def separators() -> str:
    """The decimal mark, then the thousands mark."""
    return _separators(language())


def number(value: float, decimals: int = 0, *, signed: bool = False, trim: bool = False) -> str:
    """`value` in the reader's notation. `trim` drops trailing zeros; NaN and infinity give a dash."""
    if not math.isfinite(value):
        return NO_VALUE
    # Babel's own formatter is too slow for a long table, so only its symbols are used.
    text = f"{abs(value):,.{decimals}f}"
    text = (text.rstrip("0").rstrip(".") if trim and decimals else text).translate(str.maketrans(".,", separators()))
    # A signed value keeps its minus when it rounds to zero: a margin of −0.0 dB is still a miss.
    if value < 0 and (signed or round(value, decimals) != 0):
        return "−" + text
    return "+" + text if signed else text


def listing(items: Sequence[str], most: int = 4) -> str:
    """'A, B and C', or the first few and a count of the rest."""
    shown = list(items)
    if len(shown) > most:
        shown = [*shown[: most - 1], _("{count} more").format(count=number(len(shown) - most + 1))]
    return format_list(shown, locale=_locale(language()))


def country_name(code: str) -> str:
    """From an ISO 3166 two-letter code; any other text comes back as it is."""
    return str(_locale(language()).territories.get(code, code))


def day(date: datetime.date, *, year: bool = True) -> str:
    """Such as 24 March 2027."""
    return format_date(date, "long" if year else "d MMM", locale=_locale(language()))


def month_name(month: int, *, short: bool = False) -> str:
    """January is 1."""
    return str(get_month_names("abbreviated" if short else "wide", locale=_locale(language()))[month])
