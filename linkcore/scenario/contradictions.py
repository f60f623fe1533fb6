"""The words for two figures of a scenario that cannot both be true."""

from linkcore.i18n import _, number
from linkcore.scenario.base import Part
from linkcore.units import unit_of, with_unit


def amount(value: float, name: str) -> str:
    """A number, in the unit that a key's name ends in."""
    return with_unit(number(value, 2, trim=True), unit_of(name))


def figure(part: Part, name: str) -> str:
    """Such as `LNB noise (lnb_k) of 70 K`, which a reader finds both in a form and in a file."""
    label = _(type(part).model_fields[name].title or name)
    return _("{label} ({key}) of {value}").format(label=label, key=name, value=amount(getattr(part, name), name))


def contradiction(part: Part, first: str, second: str, why: str) -> ValueError:
    message = _("{first} contradicts {second}. {why}")
    return ValueError(message.format(first=figure(part, first), second=figure(part, second), why=why))


def check_agreement(part: Part, first: str, implied: float, second: str, tolerance: float) -> None:
    """`first` implies a value of `second`. A datasheet rounds, so the two need only be close."""
    if abs(implied - getattr(part, second)) > tolerance:
        why = _("The first implies {value} for the second. Correct one of them, or leave one out.").format(
            value=amount(implied, second)
        )
        raise contradiction(part, first, second, why)
