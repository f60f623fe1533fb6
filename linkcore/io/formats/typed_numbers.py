"""A number typed into one field: reading it as it was meant, and writing it so that it reads back the same."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from linkcore.errors import InputError
from linkcore.i18n import _, separators
from linkcore.io.formats.coordinates import parse_angle
from linkcore.io.formats.numbers import not_a_number, other_mark, split_unit, with_mark
from linkcore.io.formats.text import PLAIN_SIGNS, clean, quoted
from linkcore.units import unit_of, with_unit

DOLLARS = "US$"
_DOLLAR_SIGNS = (DOLLARS, "USD", "$", "dollars", "dólares")
_SPELLINGS = {
    DOLLARS: _DOLLAR_SIGNS,
    "US$/MHz": (*_DOLLAR_SIGNS, "USD/MHz", "$/MHz", "/MHz"),
    "°": ("º", "˚", "deg", "degrees", "graus"),
    "m": ("metres", "meters", "metros"),
    "W": ("watts",),
    "h": ("hours", "horas"),
    "Mbit/s": ("Mbps",),
    "dBW/m²": ("dBW/m2",),
    "km²": ("km2",),
    "× beamwidth": ("×", "x"),
}
_AROUND_DIGITS = re.compile(r"([+-]?) ?([^\d.,+-]*?) ?([+-]? ?[.,]?\d(?:[\d.,'’ ]*\d)?[.,]?(?:[eE][+-]?\d+)?) ?(.*)")
_STEPS = {"m": 0.1, "°": 0.1, "dB": 0.5, "dBW": 0.5, "dB/K": 0.5, "km": 0.1, "MBd": 0.1, "× beamwidth": 0.01, "": 0.05}
_LONGEST = 200
_GROUPED_FROM = 10_000  # so that a year has no separator


@dataclass(frozen=True)
class NumberRule:
    """What a field takes. With an `axis` of "lat" or "lon" it also takes hemispheres, minutes and seconds."""

    low: float = -math.inf
    high: float = math.inf
    unit: str = ""
    whole: bool = False
    axis: str = ""

    def allows(self, value: float) -> bool:
        return self.low <= value <= self.high and (not self.whole or value.is_integer())


def rule_for(name: str, low: float | None = None, high: float | None = None, *, whole: bool = False) -> NumberRule:
    """The rule of a quantity whose name tells its unit, such as `dish_m`, `budget_usd` or `lat_deg`."""
    axis = re.search(r"(?:^|[._])(lat|lon)_deg$", name)
    unit = DOLLARS if name.endswith("_usd") and not name.endswith("_per_usd") else unit_of(name)
    ends = -math.inf if low is None else low, math.inf if high is None else high
    return NumberRule(*ends, unit, whole, axis[1] if axis else "")


LATITUDE = rule_for("lat_deg", -90, 90)
LONGITUDE = rule_for("lon_deg", -180, 180)


def written(value: float) -> str:
    """Every digit of a value, in the reader's notation."""
    exact = Decimal(repr(float(value) + 0.0)).normalize()  # the sum turns −0 into 0
    form = "e" if abs(exact.adjusted()) > 15 else ",f" if abs(value) >= _GROUPED_FROM else "f"
    return format(exact, form).translate(str.maketrans(".,-", separators() + "−"))


def _digits(text: str, unit: str) -> str:
    """The signed digits, without the field's unit. Any other unit is refused."""
    match = _AROUND_DIGITS.fullmatch(text)
    if not match or re.match(r"[\d.,+*-]|/ ?\d", match[4]):
        raise not_a_number(text)
    sign, before, digits, after = match.groups()
    spellings = {spelling.replace(" ", "").casefold() for spelling in ("", unit, *_SPELLINGS.get(unit, ()))}
    for word in (before, after):
        if word.replace(" ", "").casefold() not in spellings:
            message = (
                _("This field is in {unit}, and cannot read {word}. Type the number in full, in {unit}.")
                if unit
                else _("This field takes a number alone, and cannot read {word}.")
            )
            raise InputError(message.format(unit=unit, word=quoted(word)))
    try:
        return split_unit(sign + digits.rstrip(".,"))[0]
    except InputError:
        raise not_a_number(text) from None


def _plain_value(text: str, rule: NumberRule) -> float:
    digits = _digits(text, rule.unit)
    decimal, thousands = tuple(separators())
    # A zero added to the 750,000 that a field shows is not meant to make it 750.
    if re.fullmatch(rf"[1-9]\d{{0,2}}{thousands}\d{{3,}}0", digits) and rule.allows(
        ungrouped := float(digits.replace(thousands, ""))
    ):
        raise InputError(
            _("{value} may have decimals or thousands. Write it as {whole} or as {decimal}.").format(
                value=quoted(text), whole=written(ungrouped), decimal=written(float(digits.replace(thousands, ".")))
            )
        )
    readings = [value for mark in (decimal, other_mark(decimal)) if (value := with_mark(digits, mark)) is not None]
    if not readings:
        raise not_a_number(text)
    return next(filter(rule.allows, readings), readings[0])


def _coordinate_deg(text: str, axis: str) -> float:
    angle = parse_angle(text)
    if angle.axis not in ("", axis):
        message = (
            _("{value} is a longitude. A latitude is north or south.")
            if axis == "lat"
            else _("{value} is a latitude. A longitude is east or west.")
        )
        raise InputError(message.format(value=quoted(text)))
    return angle.value_deg if angle.parts == 1 else round(angle.value_deg, 7)  # about a centimetre


def read_number(text: str, rule: NumberRule) -> float:
    """The value that was meant. Of the two readings of 1.500 the rule picks one, or else the language does."""
    text = " ".join(clean(text).translate(PLAIN_SIGNS).split())
    if len(text) > _LONGEST:
        raise not_a_number(text)
    try:
        value = _plain_value(text, rule)
    except InputError:
        if not rule.axis:
            raise
        value = _coordinate_deg(text, rule.axis)
    if not rule.low <= value <= rule.high:
        low, high = written(rule.low), with_unit(written(rule.high), rule.unit)
        message = _("{value} is out of range: it must be from {low} to {high}.")
        raise InputError(message.format(value=written(value), low=low, high=high))
    if not rule.allows(value):
        raise InputError(_("{value} is not a whole number.").format(value=quoted(text)))
    return int(value) if rule.whole else value + 0.0


def read_stepped(text: str, rule: NumberRule) -> float:
    """As `read_number`, but each ↑ or ↓ after the number moves it by a step, as far as the range allows."""
    value = read_number(text.rstrip("↑↓"), rule)
    step = 1 if rule.whole else _STEPS.get(rule.unit, 1)
    # In decimals, or 1.1 and 0.1 would make 1.2000000000000002.
    moved = float(Decimal(str(value)) + Decimal(str(step)) * (text.count("↑") - text.count("↓")))
    moved = min(max(moved, rule.low), rule.high)
    return int(moved) if rule.whole else float(moved)


def read_numbers(text: str, rule: NumberRule) -> list[float]:
    """Numbers parted by semicolons. Spaces and commas part them too, where they cannot belong to one number."""
    numbers = []
    for cell in filter(None, (cell.strip().rstrip(",") for cell in text.split(";"))):
        try:
            numbers.append(read_number(cell, rule))
        except InputError:
            # In 1.2,1.8 the points are the decimal marks, so the comma is not.
            gap = r"\s*,\s*|\s+(?=\d)" if re.search(r"\.\d+,\d+\.|,\d+\.\d+,", cell) else r",?\s+(?=\d)"
            numbers += [read_number(part, rule) for part in re.split(gap, cell)]
    return numbers
