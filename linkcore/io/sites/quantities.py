"""The optional numbers of a row: altitude, rain rate, demand, population and Es/N0, each in its unit."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io.formats import numbers
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted, terms, words


@dataclass(frozen=True)
class Quantity:
    """A kind of number that a column may hold: its unit, its range, and the other units that are understood."""

    unit: str
    lowest: float
    highest: float
    # From each spelling of a unit to `unit`.
    factors: Mapping[str, float]
    # Whether a bare number may be taken to be in `unit`.
    has_usual_unit: bool = True
    whole: bool = False


def _spellings(*groups: tuple[str, float]) -> dict[str, float]:
    return {spelling: factor for spellings, factor in groups for spelling in spellings.split()}


ALTITUDE = Quantity(
    "km",
    -0.5,
    9,
    _spellings(
        ("m metre metres meter meters metro metros masl mamsl", 1e-3),
        ("km kilometres kilometers quilometros", 1),
        ("ft feet foot pes", 0.3048e-3),
    ),
    has_usual_unit=False,
)
RAIN_RATE = Quantity("mm/h", 0, 300, _spellings(("mmh mmhr mmhora", 1), ("inh inhr", 25.4)))
DEMAND = Quantity(
    "Mbit/s",
    0,
    1e6,
    _spellings(
        ("bps bits", 1e-6), ("kbps kbits kbit kbs", 1e-3), ("mbps mbits mbit mbs", 1), ("gbps gbits gbit gbs", 1e3)
    ),
)
POPULATION = Quantity(
    "",
    0,
    1e10,
    _spellings(
        ("hab habitantes people pessoas inhabitants", 1),
        ("thousand thousands mil milhares 000 1000 x1000", 1e3),
        ("million millions milhoes", 1e6),
    ),
    whole=True,
)
# No DVB-S2X modem locks under -10 dB, and interference keeps a satellite link well under 30 dB.
ESN0 = Quantity("dB", -10, 30, {"db": 1})
# MB/s is eight times Mb/s, and a bare GB is a volume.
_BYTES = re.compile(r"(?<![A-Za-z])(?:[kKMG]B(?:ps|/s)|(?i:[kmgt]b(?![/_ ]s)))(?![A-Za-z])|(?i:byte)")


@dataclass
class Values:
    """The numbers read from one column, and why some cells gave none."""

    values: NDArray[np.float64]
    # Why a cell that is not empty gave no value, by position.
    problems: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def _doubtful_mark(digits: str, factor: float, quantity: Quantity, file_mark: str | None) -> str | None:
    """The decimal mark of a number such as 1.234 when its own column does not settle it."""
    separator = numbers.two_way_separator(digits)
    if separator is None:
        return None
    as_thousands = numbers.other_mark(separator)
    if quantity.whole and factor == 1:
        return as_thousands
    if abs(float(digits.replace(separator, ""))) * factor > quantity.highest:
        return separator
    # The coordinates' mark is trusted only where it gives the likelier reading: thousands of metres, but not of Mbit/s.
    likelier = as_thousands if factor < 1 else separator
    return likelier if likelier == file_mark else None


@dataclass
class _Column:
    """What is known of a column, and so how each of its cells is read."""

    header: str
    quantity: Quantity
    # The decimal mark that the column's own cells prove, and that of the coordinates.
    own_mark: str | None
    file_mark: str | None
    names: Mapping[str, float]
    notes: dict[str, str] = field(default_factory=dict)

    @cached_property
    def _header_factor(self) -> float | None:
        return next((self.quantity.factors[term] for term in terms(self.header) if term in self.quantity.factors), None)

    def _note(self, topic: str, message: str, value: str = "") -> None:
        if topic not in self.notes:
            self.notes[topic] = message.format(column=quoted(self.header), value=value)

    def factor(self, unit: str) -> float:
        """To the quantity's unit from that of a cell, or from the header's if the cell has none."""
        if self.quantity is DEMAND and _BYTES.search(unit or self.header):
            raise InputError(_("The unit may be bytes or bits. Give the demand in Mbit/s."))
        if unit:
            if (factor := self.quantity.factors.get("".join(words(unit)))) is None:
                raise InputError(_("The unit {unit} is not known.").format(unit=quoted(unit)))
            return factor
        if self._header_factor is None and not self.quantity.has_usual_unit:
            self._note(
                "unit", _("Values with no unit in column {column} were not used. Add (m), (km) or (ft) to its header.")
            )
            raise InputError(_("The value has no unit."))
        if self._header_factor is None and self.quantity is DEMAND:
            self._note("unit", _("Column {column} has no unit and was read as Mbit/s."))
        return self._header_factor or 1

    def read(self, cell: str, plain: float) -> float:
        """One cell. `plain` is its number if that is known already, else NaN."""
        quantity = self.quantity
        if numbers.is_missing(cell):
            return math.nan
        if cell.upper() in self.names:
            return self.names[cell.upper()]
        if math.isnan(plain):
            digits, unit = numbers.split_unit(cell)
            factor = self.factor(unit)
            guess = None if self.own_mark else _doubtful_mark(digits, factor, quantity, self.file_mark)
            value = numbers.parse_number(digits, self.own_mark or guess) * factor
            if guess and guess not in digits and guess != self.file_mark:
                self._note("mark", _("In column {column}, numbers such as {value} were read as thousands."), digits)
        else:
            value = plain * self.factor("")
        if not quantity.lowest <= value <= quantity.highest:
            raise InputError(_("{value} is outside {span}.").format(value=quoted(cell), span=self._span))
        return value

    @cached_property
    def _span(self) -> str:
        lowest, highest = (number(value, 1, trim=True) for value in (self.quantity.lowest, self.quantity.highest))
        return _("{lowest} to {highest} {unit}").format(lowest=lowest, highest=highest, unit=self.quantity.unit).strip()


def read_quantity(
    table: Table,
    header: str,
    quantity: Quantity,
    file_mark: str | None = None,
    names: Mapping[str, float] | None = None,
) -> Values:
    """A column in `quantity.unit`. `file_mark` is the coordinates' decimal mark; `names` stand for values."""
    text = table.text[header]
    plain = table.plain_numbers(header, doubt_thousands=True)
    own_mark = None
    if text[np.isnan(plain)].str.contains("[.,][0-9]{3}").any():
        own_mark = numbers.decimal_mark(text[np.isnan(table.stored_numbers(header))].unique())
    names = {name.upper(): value for name, value in (names or {}).items()}
    column = _Column(header, quantity, own_mark, file_mark, names)

    result = Values(np.full(len(text), np.nan))
    if not np.isnan(plain).all():
        with suppress(InputError), np.errstate(over="ignore"):
            scaled = plain * column.factor("")
            result.values = np.where((scaled >= quantity.lowest) & (scaled <= quantity.highest), scaled, np.nan)
    rest = np.flatnonzero(np.isnan(result.values) & text.ne("").to_numpy())
    outcomes: dict[tuple[str, bool], float | str] = {}
    for position, cell, known in zip(rest.tolist(), text.iloc[rest].tolist(), plain[rest].tolist(), strict=True):
        if (key := (cell, math.isnan(known))) not in outcomes:
            try:
                outcomes[key] = column.read(cell, known)
            except InputError as error:
                outcomes[key] = str(error)
        if isinstance(outcome := outcomes[key], str):
            result.problems[position] = outcome
        else:
            result.values[position] = outcome
    result.notes = list(column.notes.values())
    return result
