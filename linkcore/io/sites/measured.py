"""The columns of a list that give the clear-sky Es/N0 measured at a site, down (forward) and up (return)."""

import re
from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from linkcore.i18n import _
from linkcore.io.formats.headers import MEASURED_FIELDS
from linkcore.io.formats.text import quoted, words

DOWN, UP = MEASURED_FIELDS

_ESN0 = re.compile(r"\be ?s ?n ?[0o]\b")
# Eb/N0 is Es/N0 less the bits a symbol, and what a modem calls C/N or SNR depends on the bandwidth that it counts.
_OTHER_RATIO = re.compile(r"\b(e ?b ?n ?[0o]|c n ?[0oi]?|cn ?[0o]|cn(?= db)|cnr|cinr|snr|sinr|mer)\b")
_MEASURED = frozenset(
    words(
        "measured measurement meas reading observed actual commissioning medido medida medidos medicao leitura lido "
        "observado real comissionamento"
    )
)
_DESIGNED = frozenset(
    words(
        "expected expect predicted planned design calculated least minimum min required threshold target margin "
        "difference esperado esperada previsto prevista calculado minimo minima exigido necessario limiar meta margem "
        "diferenca"
    )
)
_WAYS = {
    DOWN: frozenset(words("down downlink dl forward fwd outbound outroute descendente descida ida directo direto")),
    UP: frozenset(words("up uplink ul return rtn inbound inroute ascendente subida retorno volta")),
}
_RECEIVING = frozenset(words("rx receive received receiving recepcao rececao recebido"))
_SENDING = frozenset(words("tx transmit transmitted sending emissao transmissao envio"))
_HUB = frozenset(words("hub gateway teleport teleporto"))
_BESIDE = frozenset(
    words(
        "db d b clear sky clearsky ceu limpo claro site modem vsat terminal local link ligacao sentido value valor "
        "at in on the of em no na de do da"
    )
)
_KNOWN = _MEASURED | _WAYS[DOWN] | _WAYS[UP] | _RECEIVING | _SENDING | _HUB | _BESIDE


def _spelt(header: str) -> str:
    """`MeasuredEsN0` gives `measured es n0`."""
    return " ".join(words(re.sub(r"(?<=[a-z0])(?=[A-Z][a-z0-9])", " ", header[:200])))


def _other_words(header: str) -> set[str]:
    return {word for word in _ESN0.sub(" ", _spelt(header)).split() if not re.fullmatch(r"20\d\d", word)}


def _directions(header: str) -> list[str]:
    """Those that a header names. What the hub receives is what the site sends."""
    said = _other_words(header)
    if named := [field for field, own in _WAYS.items() if said & own]:
        return named
    if said & _HUB:
        return [DOWN if said & _SENDING else UP]
    return [field for field, own in ((DOWN, _RECEIVING), (UP, _SENDING)) if said & own]


def _is_reading(header: str) -> bool:
    """An unknown word may change the meaning, as in "Es/N0 in rain"."""
    return bool(_ESN0.search(_spelt(header))) and _other_words(header) <= _KNOWN and len(_directions(header)) < 2


def says_measured(header: str) -> bool:
    return bool(_other_words(header) & _MEASURED)


def detect(cells: pd.DataFrame, settled: Collection[str]) -> dict[str, str]:
    """A column for each direction that is not `settled`. With no direction, it is what the site's modem shows: down.

    Of several, one that is filled in comes first, then one that says most, and then the latest year's.
    """

    def merit(header: str) -> tuple[bool, bool, bool, list[str]]:
        years = re.findall(r"20\d\d", header)
        return bool(cells[header].ne("").any()), bool(_directions(header)), says_measured(header), years

    columns: dict[str, str] = {}
    for header in sorted(filter(_is_reading, cells), key=merit, reverse=True):
        columns.setdefault(next(iter(_directions(header)), DOWN), header)
    return {field: header for field, header in columns.items() if field not in settled}


def is_installed(cells: pd.DataFrame, columns: Mapping[str, str]) -> pd.Series:
    """Only a dish that stands can be measured. A column headed just "Es/N0" could hold a design's figures."""
    headers = [columns[field] for field in MEASURED_FIELDS if says_measured(columns.get(field, ""))]
    return pd.DataFrame({header: cells[header].str.contains(r"^\W*\d") for header in headers}, cells.index).any(axis=1)


def doubts(headers: Iterable[str], columns: Mapping[str, str], chosen: Collection[str]) -> list[str]:
    """Notes on the columns that could be mistaken for a measured Es/N0, and on a direction that was not stated."""
    taken, notes = {columns[field]: field for field in MEASURED_FIELDS if field in columns}, []
    for header in headers:
        is_other_ratio, is_esn0 = (bool(ratio.search(_spelt(header))) for ratio in (_OTHER_RATIO, _ESN0))
        if header in taken and is_other_ratio:
            text = _("Column {column} is read as Es/N0, as you asked, although its heading names another ratio.")
        elif header in taken and taken[header] not in chosen and not _directions(header):
            text = _("Column {column} names no direction, and was read as the Es/N0 that the site receives.")
        elif header in columns.values() or _other_words(header) & _DESIGNED:
            continue
        elif is_other_ratio:
            text = _("Column {column} was not used: Eb/N0, C/N and SNR are not Es/N0. Give the modem's Es/N0.")
        elif is_esn0 and not set(MEASURED_FIELDS) & set(chosen):
            text = _("Column {column} was not taken as a measured Es/N0. If it is one, choose it for its direction.")
        else:
            continue
        notes.append(text.format(column=quoted(header)))
    return notes
