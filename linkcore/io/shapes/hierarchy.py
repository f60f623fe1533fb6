"""The rank of a boundary file's fields: country, province, district, commune."""

import math
import re
from collections.abc import Sequence

from linkcore.io.formats.text import words

# GADM writes NAME_1 and GID_1, the UN ADM1_PT and admin1Pcode, the World Bank NAM_1, and Natural Earth adm1_code.
_NUMBERED = re.compile(r"(?:name?|nome?|gid|id|hasc)(\d)|adm(?:in)?(\d)(?:name)?(?:[a-z]{2}|a3|p?code)?")
_RANKS = {
    word: rank
    for rank, known in enumerate(
        (
            "country pais admin shapegroup zone zona",
            "region regiao",
            "province provincia prov state estado",
            "municipality municipio mun munic district distrito county concelho department",
            "commune comuna com ward freguesia",
        )
    )
    for word in known.split()
}
_FILLERS = set(words("name nome nom nm de da do of the pt en"))
_CODES = {"code", "pcode", "cod", "codigo", "id"}
_IS_CODE = re.compile(r"^(?:gid|hasc|id|cod)|(?:code|id|a3)$")
# A plain “name” is the layer's own, so every other rank lies above it.
_OWN = math.inf
_PARENT = 99.0


def _rank(header: str) -> float | None:
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:100]))
    if match := _NUMBERED.fullmatch("".join(parts)):
        level = int(match[1] or match[2])
        return level + (level > 0)  # regions have no number, and come between countries and provinces
    core = "".join(part for part in parts if part not in _FILLERS | _CODES)
    if core == "parent":
        return _PARENT
    # A row's number, such as “id” or “fid”, differs between the islands of one district. An official code does not.
    return _OWN if "".join(parts) in ("shapeid", "pcode") else _RANKS.get(core)


def _is_code(header: str) -> bool:
    return bool(_IS_CODE.search("".join(words(header[:100]))))


def unit_names(fields: Sequence[str]) -> list[str]:
    """The fields that name an administrative unit, the smallest first."""
    ranks = {header: rank for header in fields if (rank := _rank(header)) is not None and not _is_code(header)}
    return sorted((header for header, rank in ranks.items() if rank < _PARENT), key=lambda header: -ranks[header])


def fields_above(name_field: str, fields: Sequence[str]) -> list[str]:
    """The fields that may tell apart the areas named in `name_field`: parents, the nearest first, and then codes.

    A field of a lower rank never counts, so the municipalities of one province still merge into that province.
    """
    own = _OWN if (rank := _rank(name_field)) is None else rank
    found = {}
    for header in fields:
        rank, is_code = _rank(header), _is_code(header)
        if rank is not None and header != name_field and (rank < own or (rank == own and is_code)):
            found[header] = is_code, -rank
    return sorted(found, key=found.__getitem__)
