"""Which field of a footprint holds its levels, and what they probably mean."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import headers
from linkcore.io.formats.text import PLAIN_SIGNS, quoted, terms, words

Kind = Literal["eirp", "gt"]

_EIRP_WORDS = frozenset(("eirp", "pire", "dbw"))
_GT_WORDS = frozenset(("gt", "dbk", "govert"))
_LEVEL_WORDS = (_EIRP_WORDS, frozenset(("level", "nivel", "gain", "ganho", "db", "dbi")), _GT_WORDS)
_RELATIVE_WORDS = frozenset(("rel", "relative", "relativo"))
_NUMBER = re.compile(
    r"(?<![\w.,])(?P<sign>[+-] ?)?(?P<digits>\d*[.,]?\d+(?:e[+-]?\d+)?)(?P<unit> ?db)?", re.I | re.ASCII
)
_LARGEST_DB = 200
# Satellite G/T stays below this figure, and the EIRP of a usable contour above it.
_GT_EIRP_DIVIDE_DB = 20


@dataclass(frozen=True)
class Reading:
    """What the levels of a footprint seem to be. Files seldom say, so the user confirms it."""

    quantity: Kind
    # Whether levels are in dB from the beam's peak.
    relative: bool
    why: str


def _terms(text: str) -> set[str]:
    return set(terms(re.sub(r"\d+", " ", text[:200])))


def names_a_level(header: str) -> bool:
    return any(_terms(header) & group for group in _LEVEL_WORDS)


def parse_level(text: str) -> float:
    """The level in dB in a cell such as '48', '−2,5' or 'Beam 3, 48 dBW'."""
    plain = text[:200].translate(PLAIN_SIGNS)
    matches = list(_NUMBER.finditer(plain))
    with_unit = [match for match in matches if match["unit"]]
    if len(with_unit or matches) == 1:
        match = (with_unit or matches)[0]
        before, after = plain[: match.start()], plain[match.end() :]
        level_db = float((match["sign"] or "").strip() + match["digits"].replace(",", "."))
        # In 'EIRP - 48', 'C-2' and '48-50 dBW' the dash may or may not be a minus sign.
        dash = before.endswith("-") or (before.strip() and match["sign"] == "- ") or re.search(r"\d (to |a )?$", before)
        # Among other words, only a unit or a word such as 'gain' shows that a number is a level.
        labelled = match["unit"] or (not after and (not before or names_a_level(before) or "contour" in _terms(before)))
        if labelled and not dash and abs(level_db) <= _LARGEST_DB and not after.lower().startswith("m"):
            return level_db + 0.0
    raise InputError(_("{value} is not a level in dB.").format(value=quoted(text)))


def stated_kinds(labels: Sequence[str]) -> set[Kind]:
    found = set().union(*map(_terms, labels))
    kinds: dict[Kind, frozenset[str]] = {"eirp": _EIRP_WORDS, "gt": _GT_WORDS}
    return {kind for kind, group in kinds.items() if found & group}


def _are_levels(cells: pd.Series) -> bool:
    with suppress(InputError):
        return bool([parse_level(cell) for cell in cells.unique() if cell])
    return False


def propose_level_field(text: pd.DataFrame) -> str | None:
    """A field whose name or cells show that it holds levels. A column of plain numbers may be no more than ids."""
    readable = [header for header in text.columns if _are_levels(text[header])]
    ranked = [header for group in _LEVEL_WORDS for header in readable if _terms(header) & group]
    ranked += [header for header in readable if text[header].str.contains("db", case=False).any()]
    ranked += [
        header for header in readable if words(header) in (["contour"], ["contorno"], ["value"], ["valor"], ["name"])
    ]
    return next(iter(ranked), None)


def propose_name_field(text: pd.DataFrame) -> str | None:
    fields = [header for header in text.columns if text[header].ne("").any()]
    # Of the numbered names of an administrative layer, the highest number is the layer's own.
    numbered = [header for header in fields if re.fullmatch(r"name_\d|adm\d_(?:name|pt|en)", header, re.I)]
    ranked = sorted(numbered, key=lambda header: re.sub(r"\D", "", header), reverse=True)
    ranked += headers.candidates("name", fields) + headers.candidates("province", fields)
    ranked += [header for header in fields if {"shapename", "zone", "zona", "region", "regiao"} & set(words(header))]
    return next(iter(ranked), None)


def reading(field: str, cells: Sequence[str], direction: str, peak_db: float | None) -> Reading:
    """`direction` is GXT's E or R, and `peak_db` its boresight gain, where the file has them."""
    highest_db = max(map(parse_level, cells))
    stated = stated_kinds(cells) or stated_kinds([field])
    causes = []
    quantity: Kind
    if len(stated) == 1:
        (quantity,) = stated
        causes.append(_("The file's labels say EIRP.") if quantity == "eirp" else _("The file's labels say G/T."))
    elif direction in ("E", "R"):
        quantity = "eirp" if direction == "E" else "gt"
        causes.append(_("The beam emits.") if direction == "E" else _("The beam receives."))
    else:
        quantity = "gt" if 0 < highest_db < _GT_EIRP_DIVIDE_DB else "eirp"
        causes.append(_("Nothing in the file says whether the levels are EIRP or G/T."))

    highest = number(highest_db, 2, trim=True)
    absolute_gt = quantity == "gt" and (stated == {"gt"} or 0 < (peak_db or 0) < _GT_EIRP_DIVIDE_DB)
    relative = highest_db <= 0 and (not absolute_gt or bool(_terms(field) & _RELATIVE_WORDS))
    if relative:
        causes.append(_("No level is above 0, as with levels relative to the beam's peak."))
    elif (highest_db < _GT_EIRP_DIVIDE_DB) == (quantity == "gt"):
        usual = _("The highest level, {level}, is usual for EIRP in dBW.")
        if quantity == "gt":
            usual = _("The highest level, {level}, is usual for G/T in dB/K.")
        causes.append(usual.format(level=highest))
    else:
        unusual = _("The highest level, {level}, is unusual for that: it may be antenna gain, or a loss from the peak.")
        causes.append(unusual.format(level=highest))
    return Reading(quantity, relative, " ".join(causes))
