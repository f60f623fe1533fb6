"""Bit error ratio against Eb/N0, for uncoded PSK and for QPSK with Viterbi decoding."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import erfc

from linkcore.arrays import Array, Values
from linkcore.link import radio
from linkcore.link.modems import Modcod, modcods
from linkcore.network.links import Link

UNCODED_BITS = {"BPSK": 1, "QPSK": 2, "8PSK": 3, "16PSK": 4}

_VITERBI = re.compile(r"Viterbi \(BER (.+)\)")


def uncoded_ber(bits_per_symbol: int, ebn0_db: Values) -> Array:
    """The bit error ratio of coherent, Gray-coded PSK in white noise.

    From 8PSK up it is the nearest-symbol form, which is low above 0.01.
    """
    bits = max(bits_per_symbol, 2)  # QPSK is two BPSK signals in quadrature
    return erfc(np.sqrt(bits * radio.from_db(ebn0_db)) * np.sin(np.pi / 2**bits)) / bits


def ebn0_db(mode: Modcod, esn0_db: Values) -> Array:
    """The Eb/N0 of a mode: its Es/N0, shared among the information bits of a symbol."""
    return np.asarray(esn0_db - mode.ebn0_offset_db)


def viterbi_curve_of(mode: Modcod) -> str | None:
    return f"Viterbi {mode.mode}" if _VITERBI.fullmatch(mode.modem) else None


@cache
def viterbi_points() -> dict[str, Array]:
    """For each code rate, Eb/N0 in dB (rising) and the BER there."""
    points: dict[str, list[tuple[float, float]]] = {}
    for mode in modcods().values():
        if found := _VITERBI.fullmatch(mode.modem):
            point = float(ebn0_db(mode, mode.esn0_db)), float(found[1])
            points.setdefault(str(viterbi_curve_of(mode)), []).append(point)
    return {name: np.array(sorted(pairs)).T for name, pairs in points.items()}


def ber(curve: str, at_db: Values) -> Array:
    """The bit error ratio on one curve, at an Eb/N0.

    A Viterbi curve runs straight in log BER between its tabulated points, and is NaN beyond them.
    """
    if curve in UNCODED_BITS:
        return uncoded_ber(UNCODED_BITS[curve], at_db)
    known_db, ratios = viterbi_points()[curve]
    return 10 ** np.interp(np.round(at_db, 9), known_db.round(9), np.log10(ratios), left=np.nan, right=np.nan)


def ber_table() -> pd.DataFrame:
    """Eb/N0 down, a column a curve."""
    at_db = np.arange(0, 221) / 10
    return pd.DataFrame({"ebn0_db": at_db} | {name: ber(name, at_db) for name in (*UNCODED_BITS, *viterbi_points())})


@dataclass(frozen=True)
class ModemLevels:
    """The Eb/N0 that a service's modem gets and needs, with interference counted as noise.

    `curve` is None for a DVB modem.
    """

    clear_db: float
    rain_db: float
    required_db: float
    curve: str | None


def modem_levels(link: Link) -> ModemLevels:
    """The modem's levels on a link with one terminal, in clear sky and in the rain that the target allows for.

    They are NaN where there is no link.
    """
    mode, required_db = link.service.mode, link.budget.carrier.required_esn0_db
    levels_db = link.where_served(link.budget.clear_cni_db), link.margin_db + required_db, required_db
    clear_db, rain_db, needed_db = (ebn0_db(mode, level_db).item() for level_db in levels_db)
    return ModemLevels(clear_db, rain_db, needed_db, viterbi_curve_of(mode))
