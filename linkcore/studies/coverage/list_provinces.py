"""The province under which each row of a list is counted: the list's own, in the territory's spelling."""

import re
from difflib import get_close_matches

import pandas as pd

from linkcore.geo.territory import bundled_rows, census_year, provinces, spelling
from linkcore.io.formats import numbers
from linkcore.scenario.ground import Territory

_TITLE = re.compile(r"^prov(?:[ií]ncia|ince|\.) +(?:(?:d[aeo]|of) +)?| +province$", re.I)
_SAME_SOUND = str.maketrans("kwy", "cui")
_MOST_SPELLINGS = 500  # beyond this, the column holds something else, and comparing them all would be slow


def _sound(name: str) -> str:
    """Kwanza-Sul and Província do Cuanza Sul sound the same."""
    return spelling(_TITLE.sub("", name)).translate(_SAME_SOUND)


def _is_misspelt(sound: str, drawn: str) -> bool:
    is_as_long = abs(len(sound) - len(other := _sound(drawn))) <= 1
    same_numbers = re.findall(r"\d+", sound) == re.findall(r"\d+", other)
    return is_as_long and same_numbers and bool(get_close_matches(sound, [other], cutoff=0.8))


def counted_provinces(territory: Territory, listed: pd.Series, drawn: pd.Series) -> pd.Series:
    """`listed` is what each row says, and `drawn` the outline that holds it, which serves where it says nothing.

    A name that is one letter off is the same province only if most of its rows lie there: Lunda is not Luanda.
    Any other name is a province that is newer than the outlines.
    """
    year = census_year(territory)
    newer = [row["province"] for row in bundled_rows(territory, f"census_{year}.csv")] if year else []
    known = {_sound(name): name for name in [*newer, *(area.name for area in provinces(territory))]}
    names = {}
    for place, text in enumerate(listed.value_counts().index):
        if numbers.is_missing(text) or not (sound := _sound(text)):
            continue
        if sound not in known:
            usual = drawn[(listed == text) & (drawn != "")].mode().tolist() if place < _MOST_SPELLINGS else []
            known[sound] = next((name for name in usual if _is_misspelt(sound, name)), text[:200])
        names[text] = known[sound]
    return listed.map(names).astype("str").fillna(drawn)
