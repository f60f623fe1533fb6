"""Names, reduced to what two spellings of them have in common."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from linkcore.i18n import _


def plain_letters(text: str) -> str:
    """Lower case without accents, for matching and for ids."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


@lru_cache(maxsize=4096)
def spelling(name: str) -> str:
    """For matching names: boundary files and typists write Uíge as UIGE, and Lunda Sul as Lunda-Sul."""
    return re.sub(r"[\W_]+", "", plain_letters(name))


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that proposes the nearest known word, or lists them."""
    choices = {choice.lower(): choice for choice in known}
    near = difflib.get_close_matches(word.lower()[:80], choices, n=1, cutoff=0.6)
    if near:
        return _("Did you mean “{word}”?").format(word=choices[near[0]])
    if not choices:
        return _("There are none to choose from.")
    shown = ", ".join(list(choices.values())[:20]) + (", …" if len(choices) > 20 else "")
    return _("Choose from: {choices}.").format(choices=shown)
