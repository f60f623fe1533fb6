"""The optional numbers of a row: altitude, rain rate, demand and population, each in its unit."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.io import numbers
from linkcore.io.table import Table
from linkcore.io.text import quoted, terms, words


@dataclass(frozen=True)
class Quantity:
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
# MB/s is eight times Mb/s, and a bare GB is a volume.
_BYTES = re.compile(r"(?<![A-Za-z])(?:[kKMG]B(?:ps|/s)|(?i:[kmgt]b(?![/_ ]s)))(?![A-Za-z])|(?i:byte)")


@dataclass
class Values:
    values: NDArray[np.float64]
    # Why a cell that is not empty gave no value, by position.
    problems: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class NoUnitError(InputError):
    """A number that means nothing without its unit."""


def _header_factor(header: str, quantity: Quantity) -> float | None:
    return next((quantity.factors[term] for term in terms(header) if term in quantity.factors), None)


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


def read_quantity(
    table: Table,
    header: str,
    quantity: Quantity,
    file_mark: str | None = None,
    names: Mapping[str, float] | None = None,
) -> Values:
    """A column in `quantity.unit`. `file_mark` is the coordinates' decimal mark; `names` stand for values."""
    cells = table.text[header].tolist()
    stored = table.stored.get(header, np.full(len(cells), np.nan)).tolist()
    typed = {cell for cell, value in zip(cells, stored, strict=True) if math.isnan(value)}
    column_mark = numbers.decimal_mark(typed) if any(re.search(r"[.,]\d{3}(?!\d)", cell) for cell in typed) else None
    header_factor = _header_factor(header, quantity)
    names = {name.upper(): value for name, value in (names or {}).items()}
    notes: dict[str, str] = {}

    def factor_of(unit: str) -> float:
        if _BYTES.search(unit or header) and quantity is DEMAND:
            raise InputError(_("The unit may be bytes or bits. Give the demand in Mbit/s."))
        if unit:
            if (factor := quantity.factors.get("".join(words(unit)))) is None:
                raise InputError(_("The unit {unit} is not known.").format(unit=quoted(unit)))
            return factor
        if header_factor is None and not quantity.has_usual_unit:
            raise NoUnitError(_("The value has no unit."))
        if header_factor is None and quantity is DEMAND:
            notes["unit"] = _("Column {column} has no unit and was read as Mbit/s.").format(column=quoted(header))
        return header_factor or 1

    def read(cell: str, exact: float) -> float:
        if numbers.is_missing(cell):
            return math.nan
        if cell.upper() in names:
            return names[cell.upper()]
        if math.isnan(exact):
            digits, unit = numbers.split_unit(cell)
            factor = factor_of(unit)
            guess = None if column_mark else _doubtful_mark(digits, factor, quantity, file_mark)
            value = numbers.parse_number(digits, column_mark or guess) * factor
            if guess and guess not in digits and guess != file_mark:
                notes.setdefault(
                    "mark",
                    _("In column {column}, numbers such as {value} were read as thousands.").format(
                        column=quoted(header), value=digits
                    ),
                )
        else:
            value = exact * factor_of("")
        if not quantity.lowest <= value <= quantity.highest:
            lowest, highest = number(quantity.lowest, 1, trim=True), f"{number(quantity.highest)} {quantity.unit}"
            raise InputError(
                _("{value} is outside {lowest} to {highest}.").format(
                    value=quoted(cell), lowest=lowest, highest=highest.strip()
                )
            )
        return value

    outcomes: dict[tuple[str, bool], float | InputError] = {}
    result = Values(np.full(len(cells), np.nan))
    for position, (cell, exact) in enumerate(zip(cells, stored, strict=True)):
        key = (cell, math.isnan(exact))
        if key not in outcomes:
            try:
                outcomes[key] = read(cell, exact)
            except InputError as error:
                outcomes[key] = error.with_traceback(None)
        outcome = outcomes[key]
        if isinstance(outcome, NoUnitError):
            notes["unit"] = _(
                "Values with no unit in column {column} were not used. Add (m), (km) or (ft) to its header."
            ).format(column=quoted(header))
        if isinstance(outcome, InputError):
            result.problems[position] = str(outcome)
        else:
            result.values[position] = outcome
    result.notes = list(notes.values())
    return result
