"""Modulation and coding modes, and the Es/N0 that each needs."""

import csv
import math
from collections.abc import Mapping
from dataclasses import dataclass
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

    @property
    def name(self) -> str:
        return f"{self.modem} {self.mode}"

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
    """A modem's modes, most robust first, without those that another beats in both threshold and efficiency."""
    steps: list[Modcod] = []
    for mode in sorted(modes_of(modem), key=lambda mode: (mode.esn0_db, -mode.info_bits_per_symbol)):
        if not steps or mode.info_bits_per_symbol > steps[-1].info_bits_per_symbol:
            steps.append(mode)
    return steps
