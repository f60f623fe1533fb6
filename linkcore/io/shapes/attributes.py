"""Which field of a footprint holds its levels, and what they probably mean."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import numbers
from linkcore.io.formats.text import PLAIN_SIGNS, quoted, terms, words

Kind = Literal["eirp", "gt"]

_EIRP_WORDS = frozenset(("eirp", "pire", "dbw"))
_GT_WORDS = frozenset(("gt", "dbk", "govert"))
_LEVEL_WORDS = (_EIRP_WORDS, frozenset(("level", "nivel", "gain", "ganho", "db", "dbi")), _GT_WORDS)
# What the name of a file or a beam may say.
_NAME_WORDS: dict[Kind, frozenset[str]] = {
    "eirp": _EIRP_WORDS | {"downlink", "tx"},
    "gt": _GT_WORDS | {"uplink", "rx"},
}
_RELATIVE_WORDS = frozenset(("rel", "relative", "relativo"))
_NUMBER = re.compile(
    r"(?<![\w.,])(?P<sign>[+-] ?)?(?P<digits>\d*[.,]?\d+(?:e[+-]?\d+)?)(?P<unit> ?db)?", re.I | re.ASCII
)
LARGEST_DB = 200
# Satellite G/T stays below this figure, and the EIRP of a usable contour above it.
_GT_EIRP_DIVIDE_DB = 20
# A boresight further above the top contour than this is on another scale, such as dBi over relative contours.
HIGHEST_RISE_DB = 10


@dataclass(frozen=True)
class Reading:
    """What the levels of a footprint seem to be. Files seldom say, so the user confirms it."""

    quantity: Kind
    # Whether levels are in dB from the beam's peak.
    relative: bool
    why: str
    # Whether anything in the file shows the quantity.
    shown: bool = True


@dataclass(frozen=True)
class Clues:
    """What a file says about its levels, besides their size."""

    # Of the file and of its layer or beam.
    names: tuple[str, ...] = ()
    field: str = ""
    cells: tuple[str, ...] = ()
    # GXT's E for a beam that emits or R for one that receives, and the gain of its highest boresight.
    direction: str = ""
    peak_db: float | None = None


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
        if labelled and not dash and abs(level_db) <= LARGEST_DB and not after.lower().startswith("m"):
            return level_db + 0.0
    raise InputError(_("{value} is not a level in dB.").format(value=quoted(text)))


def grid_level(text: str) -> float:
    """The level in a cell of a grid; NaN if the cell says that there is none."""
    return math.nan if numbers.is_missing(text) or text.lower() in ("-inf", "nodata") else parse_level(text)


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


def propose_grid_field(text: pd.DataFrame) -> str | None:
    """The column of a table of points whose header shows that it holds levels."""
    ranked = [header for group in _LEVEL_WORDS for header in text.columns if _terms(header) & group]
    ranked += [header for header in text.columns if words(header) in (["value"], ["valor"], ["z"])]
    return next(iter(ranked), None)


def _quantity(clues: Clues, stated: set[Kind], top_db: float) -> tuple[Kind, str]:
    """Labels count most. Many G/T files say that they emit, so a name and the size of the levels come before that."""
    if len(stated) == 1:
        (quantity,) = stated
        return quantity, _("The file's labels say EIRP.") if quantity == "eirp" else _("The file's labels say G/T.")
    # Such as "KuGT", in which capitals start a word.
    said = set().union(*(_terms(name) | _terms(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)) for name in clues.names))
    named = [kind for kind, group in _NAME_WORDS.items() if said & group]
    if named == ["gt"] and top_db < _GT_EIRP_DIVIDE_DB:
        return "gt", _("The name of the file or its beam says G/T.")
    if named == ["eirp"]:
        return "eirp", _("The name of the file or its beam says EIRP.")
    if clues.direction == "R":
        return "gt", _("The beam receives.")
    low = 0 < top_db < _GT_EIRP_DIVIDE_DB
    if clues.direction == "E" and low:
        return "gt", _("The file says that the beam emits, but its levels are too low for EIRP.")
    if clues.direction == "E":
        return "eirp", _("The beam emits.")
    return "gt" if low else "eirp", ""


def reading(clues: Clues, highest_db: float, known: Kind | None = None) -> Reading:
    """What levels up to `highest_db` seem to be. `known` is their quantity, where the user has given it."""
    stated = stated_kinds(clues.cells) or stated_kinds([clues.field])
    # A boresight of 0 dB marks relative levels, and any other one just above the contours is on their own scale.
    own_peak_db = clues.peak_db if clues.peak_db and 0 <= clues.peak_db - highest_db <= HIGHEST_RISE_DB else None
    quantity, cause = _quantity(clues, stated, own_peak_db or highest_db)
    unsaid = _("Nothing in the file says whether the levels are EIRP or G/T.")
    quantity, causes = known or quantity, [] if known else [cause or unsaid]

    highest = number(highest_db, 2, trim=True)
    absolute_gt = quantity == "gt" and (stated == {"gt"} or own_peak_db is not None)
    relative = highest_db <= 0 and (not absolute_gt or bool(_terms(clues.field) & _RELATIVE_WORDS))
    if relative:
        causes.append(_("No level is above 0, as with levels relative to the beam's peak."))
    elif (highest_db < _GT_EIRP_DIVIDE_DB) == (quantity == "gt"):
        usual = _("The highest level, {level}, is usual for EIRP in dBW.")
        if quantity == "gt":
            usual = _("The highest level, {level}, is usual for G/T in dB/K.")
        causes.append(usual.format(level=highest))
    else:
        unusual = _(
            "The highest level, {level}, is unusual for that quantity. The levels may be antenna gains, or losses"
            " from the peak."
        )
        causes.append(unusual.format(level=highest))
    return Reading(quantity, relative, " ".join(causes), bool(cause) or highest_db > 0)
