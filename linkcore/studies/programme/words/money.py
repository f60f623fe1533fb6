"""What a programme costs, in sentences."""

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.present import values
from linkcore.scenario.programme import Programme
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.bill import price_range_usd
from linkcore.studies.programme.built import marks_have_changed
from linkcore.studies.programme.outcomes import left_out
from linkcore.studies.programme.prices import CAPACITY, LIFE, MONEY, SECOND_GATEWAY, PriceList
from linkcore.studies.programme.purses import PURSES, passed, purses_of
from linkcore.studies.programme.settings import has_aged, is_as_asked
from linkcore.studies.programme.words.outcomes import stopped_count

# As they stand inside a sentence.
LIMITS = {
    "budget_usd": N_("the budget"),
    "capital_limit_usd": N_("the limit on capital"),
    "yearly_limit_usd": N_("the limit on running costs"),
}
_NOTABLE_MHZ = 0.01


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


def _saving_usd(found: Adopted) -> float:
    return float(found.ledger.priced()["saving_usd"].sum())


def running_cost(found: Adopted) -> str:
    """The amount alone, or `up to` it if the years after the last replacement need less."""
    amount = money(found.programme, found.totals.yearly_usd)
    return _("up to {amount}").format(amount=amount) if _saving_usd(found) else amount


def cost_phrase(found: Adopted) -> str:
    """Both amounts, for a headline. The whole cost leads, unless the money is limited by the two purses alone."""
    programme = found.programme
    amounts = {name.removesuffix("_usd"): money(programme, getattr(found.totals, name)) for name in MONEY}
    amounts["yearly"] = running_cost(found)
    if programme.budget_usd is None and purses_of(programme, None):
        return _("{capital} to build and {yearly} a year to run").format(**amounts)
    return _("{cost} ({capital} to build and {yearly} a year to run)").format(**amounts)


def _binding(found: Adopted) -> list[str]:
    """The limits that held the programme back when it was chosen. Earlier releases had only the budget."""
    return list(found.programme.binding_limits or ["budget_usd"])


def beyond_limits(found: Adopted, count: int) -> str:
    """Such as `12 are beyond the limit on capital`."""
    if (binding := _binding(found)) == ["budget_usd"]:
        return stopped_count("budget", count)
    text = ngettext("{count} is beyond {limits}", "{count} are beyond {limits}", count)
    limits = [_(LIMITS[key]) for key in binding]
    if {"capital_limit_usd", "yearly_limit_usd"} <= set(binding):
        limits[-2:] = [_("the limits on capital and on running costs")]
    return text.format(count=number(count), limits=listing(limits))


def over_limit_sentence(found: Adopted) -> str:
    """Empty unless a later change has made the programme pass a limit on its money."""
    limits_usd = purses_of(found.programme, found.programme.budget_usd)
    texts = {
        "budget_usd": _("The programme now costs more than the budget of {budget}. Plan it again."),
        "capital_limit_usd": _("The programme now costs more to build than the limit of {budget}. Plan it again."),
        "yearly_limit_usd": _("The programme now costs more to run than the limit of {budget} a year. Plan it again."),
    }
    over = passed(limits_usd, found.totals)
    return texts[over[0]].format(budget=money(found.programme, limits_usd[over[0]])) if over else ""


def cost_explained(found: Adopted) -> str:
    """How the whole cost is added up, in figures with which a reader can do it again."""
    totals, programme, saving_usd = found.totals, found.programme, _saving_usd(found)
    text = ngettext(
        "The cost is {capital} to build, plus {yearly} a year to run for {years} year. Running costs are discounted "
        "at {rate} a year.",
        "The cost is {capital} to build, plus {yearly} a year to run for {years} years. Running costs are discounted "
        "at {rate} a year.",
        programme.years,
    )
    amounts_usd = {"capital": totals.capital_usd, "yearly": totals.yearly_usd - saving_usd}
    life_years = found.ledger.prices().of(LIFE) if saving_usd else 0.0
    if saving_usd:
        text = _(
            "The cost is {capital} to build, {yearly} a year of upkeep, fees and lease for {years} years, and "
            "{electronics} to replace the electronics every {life} years. Later payments are discounted at {rate} a "
            "year."
        )
        amounts_usd["electronics"] = saving_usd * life_years
    amounts = {name: money(programme, usd) for name, usd in amounts_usd.items()}
    rate, life = values.amount(programme.discount_pct, "%"), number(life_years, 1, trim=True)
    said = [text.format(**amounts, years=programme.years, life=life, rate=rate)]
    if programme.currency and programme.currency_per_usd:
        rate = number(programme.currency_per_usd, 4, trim=True)
        said.append(_("US$1 is taken as {rate} {currency}.").format(rate=rate, currency=programme.currency))
    return " ".join(said)


def unspent_sentence(found: Adopted) -> str:
    """Capacity comes in whole carriers, so a limit can stop sites and still not be used up."""
    if "budget" not in left_out(found) or len(found.failing) or not is_as_asked(found.scenario):
        return ""
    if marks_have_changed(found.scenario):  # the money is left because capital is spent
        return ""
    limits_usd = purses_of(found.programme, found.programme.budget_usd)
    binding = [key for key in _binding(found) if key in limits_usd]
    left_usd = {key: limits_usd[key] - getattr(found.totals, PURSES[key]) for key in binding}
    if not binding or any(usd <= 0.02 * limits_usd[key] for key, usd in left_usd.items()):
        return ""
    left = {
        "budget_usd": _("{amount} of the budget"),
        "capital_limit_usd": _("{amount} of the capital"),
        "yearly_limit_usd": _("{amount} a year of the running money"),
    }
    text = _("{left} is not spent: one more site, with the satellite capacity that it needs, would cost more.")
    return text.format(left=left[binding[0]].format(amount=money(found.programme, left_usd[binding[0]])))


def free_capacity_sentence(found: Adopted) -> str:
    """Empty if capacity is paid for by use."""
    free_mhz, prices = found.lease.pools()["free_mhz"].sum(), PriceList(found.scenario)
    if free_mhz < _NOTABLE_MHZ or prices.entry(CAPACITY).base is None:
        return ""
    text = _(
        "The programme takes {capacity} free on the existing network's carriers. That is worth {amount} a year, "
        "which is not in its cost."
    )
    capacity = values.amount(free_mhz, "MHz", 0 if free_mhz >= 10 else 2)
    return text.format(capacity=capacity, amount=money(found.programme, free_mhz * prices.of(CAPACITY)))


def second_gateway_sentence(found: Adopted) -> str:
    """What it costs, or that it was tried and left out."""
    lines = found.ledger.priced().loc[lambda lines: lines["item"] == SECOND_GATEWAY]
    capital, yearly = (money(found.programme, lines[name].sum()) for name in ("capital_usd", "yearly_usd"))
    if len(lines) and lines["spent"].all():
        return _("The second gateway counts as built. The cost includes {yearly} a year to run it.").format(
            yearly=yearly
        )
    if len(lines):
        text = _("The cost includes a second gateway: {capital} to build, and {yearly} a year to run.")
        return text.format(capital=capital, yearly=yearly)
    if found.programme.second_hub_choice == "try" and not has_aged(found.scenario) and found.totals.sites:
        return _("A second gateway was tried, and left out: the programme does better without it.")
    return ""


def cost_assumptions(found: Adopted) -> list[str]:
    """What the cost holds or lacks that a reader would not expect."""
    said = [free_capacity_sentence(found), second_gateway_sentence(found)]
    if found.totals.sites and not found.programme.full_costs:
        said.append(_("The cost leaves out spares, replacements, and Internet transit except on fibre."))
    if (found.costed["way"] == "bought").any():
        said.append(
            _("Whether the bought service is licensed here is not known, and its availability is not computed.")
        )
    return [sentence for sentence in said if sentence]


def saving_sentence(found: Adopted) -> str:
    """Empty if nothing is replaced."""
    if not (saving_usd := _saving_usd(found)):
        return ""
    text = _(
        "The running cost includes up to {amount} a year that is saved to replace the electronics. Saving stops once "
        "the programme's last replacement is covered."
    )
    return text.format(amount=money(found.programme, saving_usd))


def price_risk(found: Adopted) -> str:
    cost, low, high = (money(found.programme, usd) for usd in (found.totals.cost_usd, *price_range_usd(found)))
    text = _("The whole cost of {cost} would be {low} at the lowest prices, and {high} at the highest.")
    return text.format(cost=cost, low=low, high=high)
