"""The price of each item of a programme, and the present value of paying for years."""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

from linkcore.errors import InputError
from linkcore.i18n import N_, _, number
from linkcore.resources import DATA_DIR
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Price, Programme

Level = Literal["low", "base", "high"]
Size = Literal["dish", "amplifier"]

MONEY = ["capital_usd", "yearly_usd", "cost_usd"]
CAPACITY, HUB_CARRIER, SECOND_GATEWAY = "capacity", "hub-carrier", "second-gateway"
UPKEEP, SPARES, LIFE = "upkeep", "spares", "life"
SPARE = "spare-"  # before an item's id, for those that are kept in store
ITEMS = {
    "modem": N_("Modem and installation"),
    "solar": N_("Solar power, a watt of panel"),
    CAPACITY: N_("Satellite capacity, a MHz a year"),
    HUB_CARRIER: N_("Hub carrier: a modulator and its amplifier"),
    SECOND_GATEWAY: N_("Second gateway"),
    "radios": N_("Microwave radios, a hop"),
    "mast": N_("Mast, a metre"),
    "fibre": N_("Fibre, a km"),
    "internet": N_("Internet transit, a Mbit/s a year"),
    "bought-terminal": N_("Bought service: terminal"),
    "bought-service": N_("Bought service: a year's fee"),
    "business-terminal": N_("Bought service, business plan: terminal"),
    "business-service": N_("Bought service, business plan: a year's fee"),
    UPKEEP: N_("Upkeep a year, in % of the capital"),
    SPARES: N_("Spares, in % of each kit"),
    LIFE: N_("Life of electronics, in years"),
}
# The others are paid once.
YEARLY_ITEMS = frozenset((CAPACITY, "internet", "bought-service", "business-service", UPKEEP))
# These count only under `programme.full_costs`.
FULL_COST_ITEMS = frozenset(("business-terminal", "business-service", SPARES, LIFE))
# The figures that are not amounts of money, with their units.
NOT_MONEY = {UPKEEP: "%", SPARES: "%", LIFE: ""}
# These decide how much is bought, so they are the same at low and at high prices.
WITHOUT_RANGE = (SPARES, LIFE)
_ELECTRONICS = ("modem", "amplifier-", HUB_CARRIER, "radios", "bought-terminal", "business-terminal")
# What one of an item is, where it is not a piece.
MEASURES = {"solar": "W", CAPACITY: "MHz", "mast": "m", "fibre": "km", "internet": "Mbit/s"}
_UNITS: dict[Size, str] = {"dish": "m", "amplifier": "w"}
_SIZED = re.compile(r"(dish|amplifier)-(\d+(?:p\d+)?)[mw]")
_LARGEST_LISTED = {"dish": 4.5, "amplifier": 40.0}  # larger sizes of the catalogue are for hubs


@cache
def bundled_defaults() -> dict[str, Any]:
    """The profiles and prices that a programme starts from."""
    return tomllib.loads((DATA_DIR / "programme.toml").read_text(encoding="utf-8"))


def sized_item(kind: Size, size: float) -> str:
    """Such as `dish-1p2m`: an id has no room for a decimal point."""
    return f"{kind}-{size:g}{_UNITS[kind]}".replace(".", "p")


def item_title(item: str) -> str:
    if item.startswith(SPARE):
        bought = item.removeprefix(SPARE)
        return _("Spare: {item}").format(item=_("Modem") if bought == "modem" else item_title(bought))
    if not (match := _SIZED.fullmatch(item)):
        return _(ITEMS.get(item, item))
    size = number(float(match[2].replace("p", ".")), 2, trim=True)
    return (_("Dish of {size} m") if match[1] == "dish" else _("Amplifier of {size} W")).format(size=size)


def wears_out(item: str) -> bool:
    """Electronics do. Dishes, masts, solar panels and fibre outlast the programme."""
    return item.removeprefix(SPARE).startswith(_ELECTRONICS)


def annuity(programme: Programme) -> float:
    """The present value of 1 paid at the end of each year: (1 − (1 + r)^−n) / r. At 10 % for 10 years it is 6.14."""
    rate = programme.discount_pct / 100
    return (1 - (1 + rate) ** -programme.years) / rate if rate > 1e-9 else float(programme.years)


class Rates(NamedTuple):
    """What one of an item costs: its capital, and what it takes of a year's running money.

    `saving_usd` is put aside each year, so that the price is there when the item must be bought again.
    """

    capital_usd: float
    fee_usd: float
    upkeep_usd: float
    saving_usd: float
    replacements_usd: float  # all of them, in today's money

    @property
    def running_usd(self) -> float:
        return self.fee_usd + self.upkeep_usd


@dataclass(frozen=True)
class PriceList:
    """A scenario's prices: its own, and the bundled ones for the rest.

    The items that are `installed` at built sites must still be kept up after their price is withdrawn. They are then
    valued at the bundled price, or a size with none at that of the next larger one on offer.
    """

    scenario: Scenario
    level: Level = "base"
    installed: frozenset[str] = frozenset()

    def _catalogue(self, kind: Size) -> list[float]:
        return sorted(set(self.scenario.catalogue.dishes_m if kind == "dish" else self.scenario.catalogue.amplifiers_w))

    @property
    def items(self) -> list[str]:
        """Every item that has a price or could be given one."""
        sized = [
            item
            for kind in _UNITS
            for size in self._catalogue(kind)
            if self.entry(item := sized_item(kind, size)).base is not None or size <= _LARGEST_LISTED[kind]
        ]
        return ["modem", *sized, *list(ITEMS)[1:]]

    def is_own(self, item: str) -> bool:
        """Whether the user gave this price."""
        own_lease = item == CAPACITY and self.scenario.traffic.price_usd_mhz is not None
        return own_lease or item in self.scenario.programme.prices

    def entry(self, item: str) -> Price:
        """The price of capacity is the one on the Capacity page, if it has one."""
        own = self.scenario.programme.prices.get(item)
        if item == CAPACITY and (base := self.scenario.traffic.price_usd_mhz) is not None:
            own = own or Price()
            low, high = (
                None if end is None else nearer(end, base) for end, nearer in ((own.low, min), (own.high, max))
            )
            return Price(base=base, low=low, high=high, source=own.source)
        return own or _bundled_price(item)

    def _stand_in(self, item: str) -> Price:
        if _bundled_price(item).base is not None or not (match := _SIZED.fullmatch(item)):
            return _bundled_price(item)
        kind: Size = "dish" if match[1] == "dish" else "amplifier"
        sizes = self.offered(kind)
        size = next((size for size in sizes if size >= float(match[2].replace("p", "."))), sizes[-1])
        return self.entry(sized_item(kind, size))

    def of(self, item: str) -> float:
        """Raises `InputError` if the item has no price."""
        price = self.entry(item := item.removeprefix(SPARE))
        if price.base is None and item in self.installed:
            price = self._stand_in(item)
        if price.base is None:
            message = _("“{item}” has no price. Enter one under Needs and prices; 0 is allowed.")
            raise InputError(message.format(item=item_title(item)))
        if item in WITHOUT_RANGE:
            return price.base
        given, usual = {"low": (price.low, 0.5), "base": (price.base, 1), "high": (price.high, 2)}[self.level]
        return usual * price.base if given is None else given

    def offered(self, kind: Size) -> list[float]:
        """The catalogue's sizes that have a price, smallest first."""
        sizes = [size for size in self._catalogue(kind) if self.entry(sized_item(kind, size)).base is not None]
        if not sizes:
            raise InputError(
                _("No dish of the catalogue has a price. Enter one under Needs and prices.")
                if kind == "dish"
                else _("No amplifier of the catalogue has a price. Enter one under Needs and prices.")
            )
        return sizes

    @property
    def upkeep_share(self) -> float:
        return self.of(UPKEEP) / 100

    @property
    def spare_share(self) -> float:
        return self.of(SPARES) / 100 if self.scenario.programme.full_costs else 0.0

    def replacement_ages(self, years: int) -> list[float]:
        """The ages within some years at which electronics are bought again. With a life of 5 in 10 years, only 5."""
        if not self.scenario.programme.full_costs:
            return []
        if (life_years := self.of(LIFE)) < 1:
            raise InputError(_("The life of electronics must be at least 1 year. Change it under Needs and prices."))
        return [count * life_years for count in range(1, math.ceil(years / life_years - 1e-9))]

    @cached_property
    def _saving_share(self) -> float:
        """The part of the electronics' price that is saved in a year. None is, if they outlast the programme."""
        return 1 / self.of(LIFE) if self.replacement_ages(self.scenario.programme.years) else 0.0

    @cached_property
    def _replacement_share(self) -> float:
        """The present value of buying electronics again, as a part of their price."""
        programme = self.scenario.programme
        growth = 1 + programme.discount_pct / 100
        return sum(growth**-age for age in self.replacement_ages(programme.years))

    def rates(self, item: str) -> Rates:
        """Raises `InputError` if the item has no price."""
        price_usd = self.of(item)
        if item in YEARLY_ITEMS:
            return Rates(0.0, price_usd, 0.0, 0.0, 0.0)
        worn_usd = price_usd * wears_out(item)
        renewal_usd = self._saving_share * worn_usd, self._replacement_share * worn_usd
        return Rates(price_usd, 0.0, self.upkeep_share * price_usd, *renewal_usd)

    def whole_usd(self, capital_usd: Any, running_usd: Any, replacements_usd: Any) -> Any:
        """With the present value of all the years of running. `running_usd` is a year's, without the saving."""
        return capital_usd + annuity(self.scenario.programme) * running_usd + replacements_usd

    def money(self, counts: Mapping[str, Any], *, spent: bool = False) -> dict[str, Any]:
        """The `MONEY` of so many of each item, which may be arrays. If their capital is `spent`, it is left out."""
        capital_usd = running_usd = saving_usd = replacements_usd = 0.0
        for item, count in counts.items():
            rates = self.rates(item)
            capital_usd = capital_usd + count * rates.capital_usd * (not spent)
            running_usd = running_usd + count * rates.running_usd
            saving_usd = saving_usd + count * rates.saving_usd
            replacements_usd = replacements_usd + count * rates.replacements_usd
        cost_usd = self.whole_usd(capital_usd, running_usd, replacements_usd)
        return dict(zip(MONEY, (capital_usd, running_usd + saving_usd, cost_usd), strict=True))


@cache
def _bundled_price(item: str) -> Price:
    return Price(**bundled_defaults()["prices"].get(item, {}))


def pricing(item: str, base: float | None, low: float | None, high: float | None, source: str = "") -> dict[str, Any]:
    """The edit that gives an item the user's own price. A `base` of None leaves it without one."""
    own = {"base": base, "low": low, "high": high, "source": source} if base is not None else {"source": source}
    changes: dict[str, Any] = {f"programme.prices.{item}": own}
    return changes | ({"traffic.price_usd_mhz": base} if item == CAPACITY else {})
