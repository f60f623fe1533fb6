"""Which row of a newer list is which site of an earlier one: by id, or else by name and nearness."""

from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.distance import distance_km
from linkcore.imports import import_turn
from linkcore.io.sites.identity import plain_name
from linkcore.link.geometry import earth_fixed_km

# How far apart two positions of one site may be. All are assumed.
ONLY_NAME_KM, SAME_NAME_KM, LIKE_NAME_KM, ANY_NAME_KM = 50.0, 5.0, 2.0, 0.25
_LIKE_SPELLING = 0.85
_NEIGHBOURS = 8
# “Posto de Saúde do Alfa” and “Centro Alfa” are told from other sites by “Alfa” alone.
_COMMON_WORDS = frozenset({
    "a", "o", "e", "p", "s", "c", "de", "do", "da", "dos", "das", "n", "no", "of", "the", "ps", "cs", "posto", "centro",
    "saude", "medico", "hospital", "municipal", "clinica", "escola", "primaria", "secundaria", "post", "centre",
    "center", "health", "clinic", "school", "primary", "secondary", "site", "local", "row", "linha",
})  # fmt: skip

_Pairs = Iterator[tuple[int, int]]  # positions in the later list and in the earlier one, the likeliest first


def _are_alike(name: str, other: str) -> bool:
    """For plain names. “Escola 12” is not like “Escola 13”."""
    words, others = ([word for word in text.split("-") if word not in _COMMON_WORDS] for text in (name, other))
    if not words or not others or {*filter(str.isdigit, words)} != {*filter(str.isdigit, others)}:
        return False
    one_holds_the_other = set(words) <= set(others) or set(others) <= set(words)
    return one_holds_the_other or SequenceMatcher(None, " ".join(words), " ".join(others)).ratio() >= _LIKE_SPELLING


def _neighbours(later: pd.DataFrame, earlier: pd.DataFrame, within_km: float, *, same_name: bool = False) -> _Pairs:
    """The nearest pairs first. Ids settle a tie, so that the order of the rows does not."""
    with import_turn:
        from scipy.spatial import KDTree

    if later.empty or earlier.empty:
        return
    # As a fourth coordinate, another name is out of reach.
    apart_km = 10 * within_km * same_name * pd.factorize(pd.concat([later["name"], earlier["name"]]))[0]
    later_km, earlier_km = (
        np.column_stack([*earth_fixed_km(rows["lat_deg"].to_numpy(), rows["lon_deg"].to_numpy()), offset_km])
        for rows, offset_km in zip((later, earlier), np.split(apart_km, [len(later)]), strict=True)
    )
    gaps_km, nearest = KDTree(earlier_km).query(later_km, _NEIGHBOURS, distance_upper_bound=within_km)
    rows, ranks = np.nonzero(np.isfinite(gaps_km))
    new, old = later.iloc[rows], earlier.iloc[nearest[rows, ranks]]
    ties = old["site_id"].to_numpy(str), new["site_id"].to_numpy(str), new["is_repeat"].to_numpy()
    order = np.lexsort((*ties, gaps_km[rows, ranks].round(6)))
    yield from zip(new.index[order], old.index[order], strict=True)


def _same_ids(later: pd.DataFrame, earlier: pd.DataFrame) -> tuple[Array, Array]:
    """The pairs with one id, and for each whether its name or its place bears that out."""
    at = pd.Index(earlier["site_id"]).get_indexer(pd.Index(later["site_id"]))
    new, old = later[at >= 0], earlier.iloc[at[at >= 0]]
    gap_km = distance_km(*(rows[name].to_numpy() for rows in (new, old) for name in ("lat_deg", "lon_deg")))
    agrees = (new["name"].to_numpy() == old["name"].to_numpy()) | (gap_km <= LIKE_NAME_KM)
    return np.column_stack([new.index, old.index]), agrees


def _only_namesakes(later: pd.DataFrame, earlier: pd.DataFrame) -> Array:
    """The pairs with a name that no other site of either list has, in one province or within `ONLY_NAME_KM`."""
    new, old = (
        rows[~rows["is_repeat"]].drop_duplicates("name", keep=False).reset_index(names="at")
        for rows in (later, earlier)
    )
    pairs = new.merge(old, on="name", suffixes=("", "_old"))
    is_telling = [any(word.isalpha() for word in {*name.split("-")} - _COMMON_WORDS) for name in pairs["name"]]
    gap_km = distance_km(*(pairs[name].to_numpy() for name in ("lat_deg", "lon_deg", "lat_deg_old", "lon_deg_old")))
    is_near = (gap_km <= ONLY_NAME_KM) | ((pairs["province"] == pairs["province_old"]) & (pairs["province"] != ""))
    is_like = (pairs["kind"] == pairs["kind_old"]) | (pairs["kind"] == "")
    return pairs.loc[is_near & is_like & np.array(is_telling, bool), ["at", "at_old"]].to_numpy()


def _comparable(sites: pd.DataFrame) -> pd.DataFrame:
    names = [plain_name(name) for name in sites["name"].tolist()]
    return sites.assign(name=names, is_repeat=sites["set_aside"] == "repeated").reset_index(drop=True)


def matches(later_sites: pd.DataFrame, earlier_sites: pd.DataFrame, *, has_codes: bool = False) -> Array:
    """For each later candidate, the position of the earlier one that is the same site, or −1. None is matched twice."""
    later, earlier = _comparable(later_sites), _comparable(earlier_sites)
    matched, is_taken = np.full(len(later), -1), np.zeros(len(earlier), bool)

    def take(pairs: Array | _Pairs) -> None:
        for new, old in pairs:
            if matched[new] < 0 and not is_taken[old]:
                matched[new], is_taken[old] = old, True

    def near(within_km: float, *, same_name: bool = False) -> _Pairs:
        return _neighbours(later[matched < 0], earlier[~is_taken], within_km, same_name=same_name)

    names, kinds = ([rows[column].tolist() for rows in (later, earlier)] for column in ("name", "kind"))
    by_id, agrees = _same_ids(later, earlier)
    take(by_id[agrees])
    take(near(SAME_NAME_KM, same_name=True))
    # Two registers may both have a code 101. If most of the shared ids are borne out, it is the same register.
    if 2 * agrees.sum() >= len(agrees):
        take(by_id)
    take((new, old) for new, old in near(LIKE_NAME_KM) if _are_alike(names[0][new], names[1][old]))
    take((new, old) for new, old in near(ANY_NAME_KM) if kinds[0][new] == kinds[1][old] or not kinds[0][new])
    if not (has_codes and agrees.any()):  # in one register, another code so far away is another site
        take(_only_namesakes(later, earlier))
    return matched
