"""Translation hooks and number formats. Every string that a user reads passes through here."""

import datetime
import gettext
import math
from collections.abc import Sequence

from babel import Locale
from babel.dates import format_date, get_month_names
from babel.lists import format_list
from babel.numbers import format_decimal, get_decimal_symbol, get_group_symbol

_LOCALE = "en_GB"
_catalogue = gettext.NullTranslations()

NO_VALUE = "–"


def _(message: str) -> str:
    return _catalogue.gettext(message) if message else ""


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalogue.ngettext(singular, plural, count)


def N_(message: str) -> str:
    """Mark a string that is defined at import and translated where it is shown."""
    return message


def number(value: float, decimals: int = 0, *, signed: bool = False, trim: bool = False) -> str:
    """`value` in the reader's notation. `trim` drops trailing zeros; NaN and infinity give a dash."""
    if not math.isfinite(value):
        return NO_VALUE
    pattern = "#,##0" + ("." + ("#" if trim else "0") * decimals if decimals else "")
    text = format_decimal(abs(float(value)), pattern, locale=_LOCALE)
    # A signed value keeps its minus when it rounds to zero: a margin of −0.0 dB is still a miss.
    if value < 0 and (signed or round(value, decimals) != 0):
        return "−" + text
    return "+" + text if signed else text


def listing(items: Sequence[str], most: int = 4) -> str:
    """'A, B and C', or the first few and a count of the rest."""
    shown = list(items)
    if len(shown) > most:
        shown = [*shown[: most - 1], _("{count} more").format(count=number(len(shown) - most + 1))]
    return format_list(shown, locale=_LOCALE)


def separators() -> str:
    """The decimal mark, then the thousands mark."""
    return get_decimal_symbol(_LOCALE) + get_group_symbol(_LOCALE)


def country_name(code: str) -> str:
    """From an ISO 3166 two-letter code; any other text comes back as it is."""
    return str(Locale.parse(_LOCALE).territories.get(code, code))


def day(date: datetime.date, *, year: bool = True) -> str:
    """Such as 24 March 2027."""
    return format_date(date, "long", locale=_LOCALE) if year else format_date(date, "d MMM", locale=_LOCALE)


def month_name(month: int, *, short: bool = False) -> str:
    """January is 1."""
    return str(get_month_names("abbreviated" if short else "wide", locale=_LOCALE)[month])
