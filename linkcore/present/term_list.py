"""The glossary of terms as a reader looks it up."""

from linkcore.i18n import _
from linkcore.scenario.names import plain_letters
from linkcore.terms import TERMS


def term_list(wanted: str = "") -> dict[str, str]:
    """Names and meanings in the reader's language and in alphabetical order.

    With `wanted`, only the terms that mention it, and first those that have it in their name.
    """
    sought = plain_letters(wanted.strip())
    meanings = {_(term.name): _(term.meaning) for term in TERMS.values()}
    found = [name for name, meaning in meanings.items() if sought in plain_letters(f"{name} {meaning}")]
    found.sort(key=lambda name: (sought not in plain_letters(name), plain_letters(name)))
    return {name: meanings[name] for name in found}
