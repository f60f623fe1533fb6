"""The unit that an Excel number format, such as `#,##0 "Kz"`, shows beside its number."""

import re
import unicodedata

# The format shows a hundred times the stored number. A per cent sign in quotes does not, and is a unit like any other.
PERCENT = "×100 %"
# The format shows the currency of whichever computer opens the file.
LOCAL_CURRENCY = "¤"

# The formats that a file may use without spelling them out (ECMA-376, part 1, 18.8.30).
BUILT_IN_UNITS = dict.fromkeys((9, 10, 67, 68), PERCENT) | dict.fromkeys((5, 6, 7, 8, 42, 44), LOCAL_CURRENCY)

_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|E[+-]|(?P<bare>.)',
    re.I | re.S,
)


def unit_in(shown: str) -> str:
    """What a number is shown with, once its digits and punctuation are gone."""
    kept = (c if c.isalpha() or c in "%/" or unicodedata.category(c) == "Sc" else " " for c in shown[:100])
    return " ".join("".join(kept).split()).strip("/ ")


def unit_of_format(code: str) -> str:
    """Empty for a plain number or a date."""
    shown, bare = "", ""
    for piece in _PIECE.finditer(code[:255]):
        if piece["bare"] == ";":  # the rest is for negative numbers, zero and text
            break
        shown += piece[piece.lastgroup] if piece.lastgroup else " "
        bare += piece["bare"] or ""
    if "%" in bare:
        return f"{PERCENT}{unit_in(shown.replace('%', ''))}"
    is_date = not re.search("[#?]", bare) and re.search("[dmyhs]", bare, re.I) and not re.match(r"\W*0|.*0\.0", bare)
    return "" if is_date else unit_in(shown)
