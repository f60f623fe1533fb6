"""Which rows of a transmission network are fibre that is built, from their own words in English or Portuguese.

The headers and codes are those of the Open Fibre Data Standard (OFDS), the ITU's map and OpenStreetMap, among others.
"""

import re
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from linkcore.io.formats.numbers import is_missing
from linkcore.io.formats.text import terms, words

Cause = Literal["not_fibre", "not_built", "no_access", "not_understood"]


def _any_of(patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns.split()))


_FIBRE = _any_of(r"fib(?:er|re|ra)s? op?tic(?:al|[oa])? fo ofc opgw adss ftt[hxbc] [cd]wdm g?pon")
# The `_SURELY` words can mean nothing else, so they count even in a name. "Rádio Nacional" may be a fibre node.
_SURELY_NOT_FIBRE = _any_of(r"microwaves? microondas? feixes?hertzianos?")
_NOT_FIBRE = _any_of(r"mw radio wireless semfios? satell?ite vsat copper cobre coax(?:ial)? [ax]?dsl hertzianos?")
_SURELY_NOT_BUILT = _any_of(
    r"planned proposed underconstruction decommissioned plane?j?ad[oa]s? planificad[oa]s? propost[oa]s? "
    r"projec?tad[oa]s? previst[oa]s? emconstrucao desac?tivad[oa]s?"
)
_NOT_BUILT = _any_of(
    r"plan(?:ning)? futur[eoa] construction construcao construir inprogress emcurso emobras? projec?t(?:o|ed)? "
    r"inac?tiv[eoa] inoperaciona(?:l|is) inoperante abandon(?:ed|ad[oa]) disused retired cancell?(?:ed|ad[oa]) "
    r"damaged avariad[oa] outof forade tobe"
)
_BUILT = _any_of(
    r"opera[ct]iona(?:l|is) operating operation operacao operante ac?tiv[eoa] live lit built existing existente "
    r"inservice emservico inuse emuso complete[d]? concluid[oa] construid[oa] install?(?:ed|ad[oa]) deployed "
    r"commissioned funciona(?:l|mento) functional working online"
)
_YES, _NO = _any_of("yes y true 1 sim s verdadeiro"), _any_of("no n false 0 nao falso")
_NEGATION = _any_of("not non no nao")

_STATUS_HEADER = _any_of("status estado situacao state stage")
_MEDIUM_HEADER = _any_of("medium media meio")
_TYPE_HEADER = _any_of("type tipo technology technologies tecnologia category categoria class kind phase fase")
_NAME_HEADER = _any_of("name nome folder layer camada")
# Such as OFDS's transmissionMediumOwner, which is about something else.
_ABOUT_ANOTHER = _any_of("owner provider providers proprietario details date data start end")


@dataclass(frozen=True)
class Objection:
    """Why a row cannot be joined, with the `column` and the `value` that say so."""

    cause: Cause
    column: str
    value: str


def _says(text: str, *patterns: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(term) for term in terms(text[:300]) for pattern in patterns)


def _by_status(value: str) -> Cause | None:
    if _says(value, _SURELY_NOT_BUILT, _NOT_BUILT, _NEGATION) or _NO.fullmatch("".join(words(value))):
        return "not_built"
    return None if _says(value, _BUILT) or _YES.fullmatch("".join(words(value))) else "not_understood"


def _by_medium(value: str) -> Cause | None:
    if _says(value, _FIBRE):
        return "not_fibre" if _says(value, _NEGATION) else None
    return "not_fibre" if _says(value, _SURELY_NOT_FIBRE, _NOT_FIBRE) else "not_understood"


def by_name(value: str) -> Cause | None:
    """For a name, a folder or a layer, which need not say anything."""
    if _says(value, _SURELY_NOT_FIBRE) and not _says(value, _FIBRE):
        return "not_fibre"
    return "not_built" if _says(value, _SURELY_NOT_BUILT) else None


def _by_type(value: str) -> Cause | None:
    return "not_fibre" if _by_medium(value) == "not_fibre" else by_name(value)


def _by_yes_or_no(header: str, value: str) -> Cause | None:
    """For a column such as `live`, `planned` or `microwave`."""
    answer = "".join(words(value))
    if _YES.fullmatch(answer):
        return by_name(header)
    subject = "".join(word for word in words(header) if word not in ("is", "has", "tem"))
    if not _NO.fullmatch(answer):
        return None
    if subject in ("accesspoint", "pontodeacesso"):
        return "no_access"
    return "not_built" if _BUILT.fullmatch(subject) else "not_fibre" if _FIBRE.fullmatch(subject) else None


def _title(header: str) -> str:
    """Such as `transmission Medium`, for `transmissionMedium`."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", header[:300])


def _causes(header: str, values: list[str]) -> list[Cause | None]:
    """For the distinct values of one column."""
    title = _title(header)
    if _says(title, _ABOUT_ANOTHER):
        return [None] * len(values)
    for pattern, judge in ((_STATUS_HEADER, _by_status), (_MEDIUM_HEADER, _by_medium)):
        if _says(title, pattern):
            causes = list(map(judge, values))
            # "State" and "Estado" also head provinces, and "Média" an average.
            is_plain = not {"status", "medium"}.isdisjoint(words(title))
            if is_plain or set(causes) != {"not_understood"}:
                return causes
    if _says(title, _TYPE_HEADER):
        return list(map(_by_type, values))
    if _says(title, _NAME_HEADER):
        return list(map(by_name, values))
    if all(_says(value, _YES, _NO) for value in values):
        return [_by_yes_or_no(title, value) for value in values]
    # Under any other header, a cell counts if it is one such word and nothing else.
    return [by_name(value) if len(words(value)) <= 2 else None for value in values]


def objections(cells: pd.DataFrame) -> dict[int, Objection]:
    """By position, the rows that are not built fibre. A row that says nothing on the matter is taken to be."""
    objected: dict[int, Objection] = {}
    for header in cells.columns:
        values = [value for value in cells[header].unique().tolist() if words(value[:300]) and not is_missing(value)]
        causes = dict(zip(values, _causes(header, values), strict=True))
        for position, value in enumerate(cells[header].tolist()):
            is_open = position not in objected or objected[position].cause == "not_understood"
            if is_open and (cause := causes.get(value)):
                objected[position] = Objection(cause, header, value)
    return objected


def unstated(kept: pd.DataFrame) -> dict[str, int]:
    """For each column of statuses or media, how many of the rows that are kept leave it empty."""
    counts = {
        header: sum(map(is_missing, kept[header].tolist()))
        for header in kept.columns
        if _says(_title(header), _STATUS_HEADER, _MEDIUM_HEADER) and not _says(_title(header), _ABOUT_ANOTHER)
    }
    return {header: count for header, count in counts.items() if count}
