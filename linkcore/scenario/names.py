"""Names, reduced to what two spellings of them have in common."""

import re
import unicodedata
from functools import lru_cache


def plain_letters(text: str) -> str:
    """Lower case without accents, for matching and for ids."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """For matching names: boundary files and typists write Uíge as UIGE, and Lunda Sul as Lunda-Sul."""
    return re.sub(r"[\W_]+", "", plain_letters(name))
