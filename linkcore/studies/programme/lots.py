"""Which sites are tendered, and in which lot."""

import re

import pandas as pd

from linkcore.i18n import _
from linkcore.io.sites.identity import plain_name
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.listed import told_of


def is_tendered(programme: Adopted) -> pd.Series:
    """For each candidate: it is chosen, and not built yet."""
    return (programme.costed["way"] != "") & ~programme.costed["built"]


def is_by_column(programme: Adopted) -> bool:
    """Whether the lots come from a column of the list. If it has no such column, they are the provinces."""
    return bool(told_of(programme.scenario)["lot"].notna().any())


def lot_names(programme: Adopted) -> pd.Series:
    """For every candidate. Values that differ in capitals or accents alone take the commonest spelling."""
    given = told_of(programme.scenario)["lot"] if is_by_column(programme) else programme.costed["province"]
    given = given.fillna("").astype("str")
    usual: dict[str, str] = {}
    spelt = {
        text: usual.setdefault(plain_name(text) or text, text)
        for text in given.value_counts().sort_index().sort_values(ascending=False, kind="stable").index
    }
    return given.map(spelt | {"": _("Not given")}).astype("str").rename("lot")


def in_order(lots: pd.Series) -> list[str]:
    """Each lot once, as a reader expects them: Bié before Cabinda, and Lot 2 before Lot 10."""

    def place(lot: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(12), plain_name(lot)), lot

    return sorted(lots.unique(), key=place)
