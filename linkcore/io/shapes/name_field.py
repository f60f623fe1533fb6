"""Which field of a boundary file holds each area's name."""

import re

import pandas as pd

from linkcore.io.formats import headers
from linkcore.io.formats.text import words
from linkcore.io.shapes.hierarchy import fields_above, unit_names

# Districts of two provinces may share a name, so a field need not tell quite every area apart.
_ENOUGH_SHARE = 0.7
_NAME_WORDS = frozenset(("shapename", "zone", "zona", "region", "regiao"))
# These differ between the parts of one area, or say what kind of area it is.
_OTHER_WORDS = re.compile(r"(?:eng)?type|tipo|parte?|islands?|ilhas?|descri\w*|not[ae]s?|obs\w*|style\w*|source|fonte")


def _by_header(fields: list[str], varied: list[str]) -> list[str]:
    """The fields whose headers say that they hold names, the likeliest first."""
    units = unit_names(fields)
    # Of the numbered names of an administrative layer, the highest number is the layer's own.
    ranked = [header for header in units if re.fullmatch(r"name?_\d|adm\d_(?:name|pt|en)", header, re.I)]
    ranked += headers.candidates("name", fields) + [header for header in units if header in varied]
    ranked += headers.candidates("province", fields)
    return ranked + [header for header in fields if _NAME_WORDS & set(words(header))]


def _holds_names(header: str, cells: pd.Series) -> bool:
    """Short words in nearly every row, and so no codes, numbers or remarks."""
    are_words = cells.str.len().between(2, 60) & ~cells.str.contains(r"[0-9#<_]") & cells.str.contains("[A-Za-z]{2}")
    are_codes = cells.str.fullmatch(r"[A-Z]{2,3}(?:[.-][A-Z]{2,3})*").all()
    return bool(are_words.mean() >= 0.9) and not are_codes and not any(map(_OTHER_WORDS.fullmatch, words(header)))


def _areas_told_apart(text: pd.DataFrame, header: str) -> int:
    """Its parents help a field, as in “Vale (Norte)”, unless it has one value for a whole layer of areas."""
    named = text[text[header].ne("")]
    if len(named) > 2 and named[header].nunique() == 1:
        return 1
    parents = unit_names(fields_above(header, list(text.columns))) if header in _by_header([header], [header]) else []
    return len(named[[header, *parents]].drop_duplicates())


def propose_name_field(text: pd.DataFrame) -> str | None:
    """The likeliest field by its header, unless another one's values tell many more of the areas apart."""
    filled = [header for header in text.columns if text[header].ne("").any()]
    varied = [header for header in filled if text[header].nunique() > 1]
    fields = _by_header(filled, varied) + [header for header in varied if _holds_names(header, text[header])]
    counts = {header: _areas_told_apart(text, header) for header in fields}
    return next((header for header in fields if counts[header] >= _ENOUGH_SHARE * max(counts.values())), None)
