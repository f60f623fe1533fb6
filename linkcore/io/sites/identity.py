"""The id that a row keeps for life, and the rows that repeat another."""

import hashlib
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from linkcore.io.formats import numbers
from linkcore.io.formats.table import distinct

_ACCENTS = re.compile("[\u0300-\u036f]+")
_WORD = re.compile(r"[^\W_]+")
_LONGEST_ID = 200
# A register has a few blank or doubled codes, and next year's edition must not lose all its ids to them.
_LEAST_FILLED, _LEAST_DISTINCT = 0.5, 0.9


def plain_name(name: str) -> str:
    """Without case, accents or punctuation, in any script."""
    name = name[:500].casefold()
    return "-".join(_WORD.findall(name if name.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", name))))


def _digest(text: str) -> str:
    return hashlib.blake2s(text.encode(), digest_size=5).hexdigest()


def _made_id(plain: str, place: str) -> str:
    return f"{plain[:30].rstrip('-') or 'site'}-{_digest(f'{plain}|{place}')}"


def _place(lat_deg: float, lon_deg: float) -> str:
    """To about a metre."""
    return f"{lat_deg:.5f},{lon_deg:.5f}"


def site_id_for(name: str, lat_deg: float, lon_deg: float) -> str:
    """The id of a site whose list has none, such as `lobito-5c1f0e77ab`. Plans hold these, so it must never change."""
    return _made_id(plain_name(name), _place(lat_deg, lon_deg))


def made_ids(
    names: Sequence[str], lat_deg: NDArray[np.float64], lon_deg: NDArray[np.float64], typed: pd.DataFrame
) -> list[str]:
    """`site_id_for` of each row's `plain_name`. Where a position cannot be read, its `typed` cells stand for it."""
    places = list(map(_place, lat_deg.tolist(), lon_deg.tolist()))
    unread = np.flatnonzero(~np.isfinite(lat_deg) | ~np.isfinite(lon_deg))
    for position, cells in zip(unread.tolist(), typed.iloc[unread].to_numpy().tolist(), strict=True):
        places[position] = "|".join(cell for cell in cells if not numbers.is_missing(cell))
    return list(map(_made_id, names, places))


def is_row_counter(cells: pd.Series) -> bool:
    """Whether a column merely numbers the rows from 0 or 1. It is numbered anew when a row is added."""
    filled = cells[cells != ""]
    if filled.empty or not filled.str.fullmatch(r"[0-9]{1,7}(?:\.0?)?").all():
        return False
    values = np.sort(filled.astype(float).to_numpy())
    return bool(values[0] <= 1 and (np.diff(values) == 1).all())


def _codes(cells: pd.Series) -> list[str]:
    missing = [cell for cell in cells[cells.str.len() < 5].unique() if numbers.is_missing(cell)]
    # pandas writes the code 1042 as 1042.0 once its column has a blank.
    return (
        cells.mask(cells.isin(missing), "")
        .str.replace(r"^([0-9]+)[.,]0$", r"\1", regex=True)
        .str[:_LONGEST_ID]
        .tolist()
    )


def tells_rows_apart(cells: pd.Series, made: Sequence[str]) -> bool:
    """Whether a column can give the ids. Rows with the same `made` id are one site, and may share a code."""
    codes = _codes(cells)
    if len(set(codes) - {""}) == len(codes):
        return not is_row_counter(cells)
    sites = {pair for pair in zip(codes, made, strict=True) if pair[0]}
    enough = max(math.ceil(_LEAST_FILLED * len(set(made))), _LEAST_DISTINCT * len(sites), 1)
    return len({code for code, _made in sites}) >= enough and not is_row_counter(cells)


def row_ids(made: Sequence[str], codes: pd.Series | None, cells: pd.DataFrame, unplaced: Collection[int]) -> list[str]:
    """A different id for each row: its own code if it has one, or else the `made` one."""
    ids = list(made) if codes is None else [code or own for code, own in zip(_codes(codes), made, strict=True)]
    if len(set(ids)) == len(ids):
        return ids
    sites_with = Counter(key for key, _own in set(zip(ids, made, strict=True)))
    ids = [f"{key} {own}" if sites_with[key] > 1 else key for key, own in zip(ids, made, strict=True)]
    rows_with = Counter(ids)
    # Two rows with one name and no position may be different sites, which only their other cells tell apart.
    if alike := [position for position in unplaced if rows_with[ids[position]] > 1]:
        lasting = cells[[header for header in cells if not is_row_counter(cells[header])]]
        for position, row in zip(alike, lasting.iloc[alike].to_numpy().tolist(), strict=True):
            ids[position] += "-" + _digest("|".join(sorted(filter(None, row))))
    return distinct(ids)


def repeats(names: Sequence[str], sites: pd.DataFrame, precedence: NDArray[np.int64]) -> NDArray[np.bool_]:
    """The rows with another's `plain_name` and position. The site is the first row with the lowest `precedence`."""
    keys = sites[["lat_deg", "lon_deg"]].round(5).assign(name=names).reset_index(drop=True)
    return keys.iloc[np.argsort(precedence, kind="stable")].duplicated().sort_index().to_numpy()
