"""From the currency and period in which a price is written to the plan's own: US dollars, once or a year."""

from dataclasses import dataclass

from linkcore.errors import InputError
from linkcore.i18n import N_, _, listing, number
from linkcore.io.formats import money
from linkcore.io.formats.looks.number_formats import LOCAL_CURRENCY
from linkcore.io.formats.money import DOLLARS, PERCENT, Aspect, Terms
from linkcore.io.formats.text import quoted
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.prices import LIFE, MEASURES, NOT_MONEY, SPARES, UPKEEP, YEARLY_ITEMS, item_title

# How many of each period make a year.
_PERIODS = {
    "day": (365, N_("a day")),
    "week": (52, N_("a week")),
    "month": (12, N_("a month")),
    "quarter": (4, N_("a quarter")),
    "half-year": (2, N_("a half-year")),
    "year": (1, N_("a year")),
}
_NOT_AN_AMOUNT = {
    UPKEEP: N_("Upkeep is a percentage of the capital, not an amount. Write it as in “8 %”."),
    SPARES: N_("Spares are a percentage of each kit's units, not an amount. Write them as in “5 %”."),
    LIFE: N_("The life of electronics is a number of years, at least 1. Write it as in “5”."),
}


@dataclass(frozen=True)
class Clues:
    """What a file says of one price, from the nearest place to the farthest."""

    # The cell's own text and its row's columns of units.
    written: list[Terms]
    format: Terms
    header: Terms
    # The row's other figures and their headers: a bare low price is in the currency of its price.
    beside: list[Terms]
    titles: list[Terms]
    # Remarks, and the prices of other rows. They settle nothing, but may show that a bare number is in doubt.
    hints: list[Terms]

    def say_nothing(self) -> bool:
        """Whether the figure is as the plan would write it, whatever its neighbours are."""
        usual = {DOLLARS, PERCENT, "year"}
        places = (*self.written, self.format, self.header, *self.titles)
        return all(not terms.unknown and set().union(*terms.said.values()) <= usual for terms in places)


@dataclass(frozen=True)
class Conversion:
    """`factor` leads to the plan's own unit. `notes` are sentences, each with a place for the items that it fits."""

    factor: float
    notes: list[str]


def _all(aspect: Aspect, places: list[Terms]) -> set[str]:
    return {meaning for terms in places for meaning in terms.of(aspect)}


def _nearest(aspect: Aspect, clues: Clues, *, only_cell: bool = False) -> str | None:
    """What is written beside a price outranks its header. A format does not: it is often the spreadsheet's default."""
    written, shown = _all(aspect, clues.written), clues.format.of(aspect) - {LOCAL_CURRENCY}
    around = clues.header.of(aspect) or (set() if shown else _all(aspect, clues.beside)) or _all(aspect, clues.titles)
    # A heading such as "US$ or %" leaves the choice to the item.
    around = set() if only_cell or (len(around) > 1 and shown and shown <= around) else around - {PERCENT} or around
    meanings = shown | (written or around)
    if len(meanings) > 1:
        shown_as = sorted(_(_PERIODS[meaning][1]) if meaning in _PERIODS else meaning for meaning in meanings)
        message = _("The file gives this price more than one unit: {units}. Keep only the right one.")
        raise InputError(message.format(units=listing(list(map(quoted, shown_as)))))
    return meanings.pop() if meanings else None


def _per_usd(currency: str, programme: Programme) -> float:
    if not programme.currency_per_usd or money.currency_code(programme.currency) != currency:
        message = _(
            "This price is in {currency}, and the plan has no rate for that. Under Needs and prices, enter {currency} "
            "as “Other currency”, and fill in “How many make one US$”. In a scenario file, these are "
            "programme.currency and programme.currency_per_usd. Or write the price in US dollars."
        )
        raise InputError(message.format(currency=currency))
    return programme.currency_per_usd


def _to_dollars(item: str, clues: Clues, programme: Programme) -> Conversion:
    if item in NOT_MONEY:
        is_percent = PERCENT in _all("currency", [clues.written[0], clues.format])
        if not is_percent and _nearest("currency", clues, only_cell=True) not in (None, PERCENT):
            raise InputError(_(_NOT_AN_AMOUNT[item]))
        if item == LIFE and PERCENT in _all("currency", [*clues.written, clues.format]):
            raise InputError(_(_NOT_AN_AMOUNT[item]))
        return Conversion(1, [])
    currency = _nearest("currency", clues)
    if currency == PERCENT:
        raise InputError(_("Only upkeep and spares are percentages. Give this price as an amount."))
    if currency is None:
        if _all("currency", [*clues.hints, clues.format]) - {DOLLARS, PERCENT}:
            raise InputError(
                _(
                    "This price names no currency, and the file suggests one other than US dollars. Write the "
                    "currency in the cell or in the header, as in “Price (USD)”."
                )
            )
        return Conversion(1, [_("These prices name no currency, and were read as US dollars: {items}.")])
    if currency == DOLLARS:
        return Conversion(1, [])
    per_usd = _per_usd(currency, programme)
    note = _("These prices were converted at {rate} {currency} to US$1: {items}.")
    return Conversion(
        1 / per_usd, [note.format(rate=number(per_usd, 6, trim=True), currency=currency, items="{items}")]
    )


def _to_own_period(item: str, clues: Clues) -> Conversion:
    if item == LIFE:
        if _nearest("period", clues, only_cell=True) not in (None, "year"):
            raise InputError(_(_NOT_AN_AMOUNT[item]))
        return Conversion(1, [])
    period, is_yearly = _nearest("period", clues, only_cell=item == SPARES), item in YEARLY_ITEMS
    if period is None and is_yearly and item != UPKEEP and _all("period", clues.hints) - {"year", "once"}:
        raise InputError(
            _(
                "This price names no period, and the file suggests one other than a year. Write “per year” or "
                "“per month” after it."
            )
        )
    if period in (None, "year" if is_yearly else "once"):
        return Conversion(1, [])
    if period not in _PERIODS:
        raise InputError(_("“{item}” is paid every year. Give its price for a year.").format(item=item_title(item)))
    count, phrase = _PERIODS[period]
    if not is_yearly:
        message = _("“{item}” is paid once, but this price is for {period}. Give the whole price, with no period.")
        raise InputError(message.format(item=item_title(item), period=_(phrase)))
    note = _("These prices are for {period}, and were multiplied by {count} to give a year's: {items}.")
    return Conversion(count, [note.format(period=_(phrase), count=count, items="{items}")])


def _scale_is_in_doubt(clues: Clues) -> bool:
    """Under “thousands of Kz”, a price in dollars, or one with a sign of its own, may be written out in full."""
    cell, *row = clues.written
    if clues.format.of("scale"):  # a format may divide the number that it shows, or only label it
        return True
    scaling = [terms for terms in (*row, clues.header, *clues.titles) if terms.of("scale")]
    if not scaling or cell.of("scale"):
        return False
    return bool(cell.of("currency")) or len(_all("currency", [*scaling, *row, clues.format, clues.header])) > 1


def _to_units(item: str, clues: Clues) -> Conversion:
    """From thousands or millions."""
    if item not in NOT_MONEY and _scale_is_in_doubt(clues):
        raise InputError(_("It is not clear whether this price is in thousands or millions. Write it out in full."))
    if item in NOT_MONEY or (scale := _nearest("scale", clues)) is None:
        return Conversion(1, [])
    note = _("These prices were multiplied by {count}, as the file says: {items}.")
    return Conversion(float(scale), [note.format(count=number(float(scale)), items="{items}")])


def conversion(item: str, clues: Clues, programme: Programme) -> Conversion:
    """Raises `InputError` for a unit that is unknown, in doubt, or not one that the item can have."""
    unknown = [word for terms in (*clues.written, clues.format, clues.header) for word in terms.unknown]
    if item == LIFE and {word.lower() for word in unknown} - {"years", "yrs", "anos"}:
        raise InputError(_(_NOT_AN_AMOUNT[item]))
    if unknown and item != LIFE:
        message = _("{word} is not a known currency or unit. Use a code such as USD or AOA, or “per month”.")
        raise InputError(message.format(word=quoted(unknown[0])))
    if (measure := _nearest("measure", clues)) not in (None, MEASURES.get(item)):
        message = _("“{item}” is not priced by the {unit}. Give its price as the table of prices does.")
        raise InputError(message.format(item=item_title(item), unit=measure))
    steps = _to_dollars(item, clues, programme), _to_own_period(item, clues), _to_units(item, clues)
    return Conversion(
        steps[0].factor * steps[1].factor * steps[2].factor, [note for step in steps for note in step.notes]
    )
