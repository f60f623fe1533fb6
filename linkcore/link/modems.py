"""Modulation and coding modes, and the Es/N0 that each needs."""

import csv
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from linkcore.resources import DATA_DIR


@dataclass(frozen=True)
class Modcod:
    """A mode of one kind of modem. `ideal` thresholds leave out the modem's own losses."""

    modem: str
    mode: str
    info_bits_per_symbol: float
    esn0_db: float
    ideal: bool
    payload_share: float = 1.0  # what pilots and encapsulation leave; `info_bits_per_symbol` already allows for it

    @property
    def name(self) -> str:
        return f"{self.modem} {self.mode}"

    @property
    def ebn0_offset_db(self) -> float:
        """Es/N0 less Eb/N0. The modem's bits count, whatever they carry."""
        return 10 * math.log10(self.info_bits_per_symbol / self.payload_share)

    def adjusted(self, threshold_shift_db: float | None, efficiency_ratio: float, payload_share: float) -> "Modcod":
        """The mode as one make of modem runs it. A threshold of its own holds the modem's losses."""
        return replace(
            self,
            info_bits_per_symbol=self.info_bits_per_symbol * efficiency_ratio * payload_share,
            esn0_db=self.esn0_db + (threshold_shift_db or 0.0),
            ideal=self.ideal and threshold_shift_db is None,
            payload_share=payload_share,
        )

    def allowance_db(self, modem_allowance_db: float) -> float:
        return modem_allowance_db if self.ideal else 0.0

    def required_esn0_db(self, modem_allowance_db: float) -> float:
        return self.esn0_db + self.allowance_db(modem_allowance_db)


def _rows(name: str) -> list[dict[str, str]]:
    with (DATA_DIR / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def modcods() -> Mapping[str, Modcod]:
    """Every mode by name, such as `DVB-S2 8PSK 2/3` or `Viterbi (BER 1e-7) QPSK 7/8`."""
    found = []
    for row in _rows("modcods.csv"):
        modems = ("DVB-S2", "DVB-S2X") if row["standard"] == "DVB-S2" else (row["standard"],)  # S2X includes S2
        for modem in modems:
            found.append(Modcod(modem, row["name"], float(row["info_bits_per_symbol"]), float(row["esn0_db"]), True))
    for row in _rows("viterbi.csv"):
        bits = 2 * float(Fraction(row["code_rate"]))
        esn0_db = float(row["ebn0_db"]) + 10 * math.log10(bits)
        found.append(Modcod(f"Viterbi (BER {row['ber']})", f"QPSK {row['code_rate']}", bits, esn0_db, False))
    return {mode.name: mode for mode in sorted(found, key=lambda mode: (mode.modem, mode.info_bits_per_symbol))}


def modes_of(modem: str) -> list[Modcod]:
    """One modem's modes, slowest first."""
    return [mode for mode in modcods().values() if mode.modem == modem]


def ladder(modem: str) -> list[Modcod]:
    """The steps of one modem of the tables."""
    return ladder_of(modes_of(modem))


def ladder_of(modes: Iterable[Modcod]) -> list[Modcod]:
    """A modem's modes, most robust first, without those that another beats in both threshold and efficiency."""
    steps: list[Modcod] = []
    for mode in sorted(modes, key=lambda mode: (mode.esn0_db, -mode.info_bits_per_symbol)):
        if not steps or mode.info_bits_per_symbol > steps[-1].info_bits_per_symbol:
            steps.append(mode)
    return steps


def shannon_esn0_db(bits_per_symbol: float) -> float:
    """The Es/N0 under which no modem can carry that many bits in a symbol."""
    return 10 * math.log10(2**bits_per_symbol - 1)
