"""What a programme costs, in sentences."""

from linkcore.i18n import _, ngettext, number
from linkcore.present import values
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.bill import price_range_usd
from linkcore.studies.programme.outcomes import left_out
from linkcore.studies.programme.settings import is_as_asked


def currency_of(programme: Programme) -> tuple[str, float]:
    """The currency in which amounts are shown, and how many of it make a dollar."""
    if programme.currency and programme.currency_per_usd:
        return programme.currency, programme.currency_per_usd
    return "US$", 1.0


def money(programme: Programme, amount_usd: float) -> str:
    currency, per_usd = currency_of(programme)
    if not (programme.currency and programme.currency_per_usd):
        return values.dollars(amount_usd)
    amount = amount_usd * per_usd
    if amount < 1e6:
        return f"{number(amount)} {currency}"
    return _("{amount} million {currency}").format(
        amount=number(amount / 1e6, 2 if amount < 1e9 else 0, trim=True), currency=currency
    )


def price_basis(programme: Programme) -> str:
    """What stands beside every total."""
    return _("at confirmed prices") if programme.prices_confirmed else _("at illustrative prices")


def cost_explained(found: Adopted) -> str:
    totals, programme = found.totals, found.programme
    text = ngettext(
        "The cost is {capital} to build, plus {yearly} a year to run for {years} year. Running costs are discounted "
        "at {rate} a year.",
        "The cost is {capital} to build, plus {yearly} a year to run for {years} years. Running costs are discounted "
        "at {rate} a year.",
        programme.years,
    )
    amounts = {"capital": money(programme, totals.capital_usd), "yearly": money(programme, totals.yearly_usd)}
    sentence = text.format(**amounts, years=programme.years, rate=values.amount(programme.discount_pct, "%"))
    currency, per_usd = currency_of(programme)
    rate = _("US$1 is taken as {rate} {currency}.").format(rate=number(per_usd, 4, trim=True), currency=currency)
    return f"{sentence} {rate}" if programme.currency and programme.currency_per_usd else sentence


def unspent_sentence(found: Adopted) -> str:
    """Capacity comes in whole carriers, so a budget can stop sites and still not be used up."""
    budget_usd = found.programme.budget_usd or 0
    if "budget" not in left_out(found) or len(found.failing) or found.totals.cost_usd > 0.98 * budget_usd:
        return ""
    if not is_as_asked(found.scenario):  # the budget may have been raised since
        return ""
    text = _(
        "{amount} of the budget is not spent: one more site, with the satellite capacity that it needs, would "
        "cost more."
    )
    return text.format(amount=money(found.programme, budget_usd - found.totals.cost_usd))


def price_risk(found: Adopted) -> str:
    low, high = (money(found.programme, amount_usd) for amount_usd in price_range_usd(found))
    return _("The same programme costs {low} at the lowest prices, and {high} at the highest.").format(
        low=low, high=high
    )
