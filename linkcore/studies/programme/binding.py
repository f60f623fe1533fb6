"""Which limits on money hold a programme back, and the errors for limits that no programme can keep."""

from linkcore.errors import InputError
from linkcore.i18n import _, ngettext, number
from linkcore.studies.programme.adopted import Totals
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.conflict_messages import usd_up
from linkcore.studies.programme.optimiser import Aim, Choice
from linkcore.studies.programme.prices import SECOND_GATEWAY, PriceList
from linkcore.studies.programme.purses import PURSES, Purses, passed


def binding_limits(brief: Brief, aim: Aim, choice: Choice) -> list[str]:
    """For a choice that money stops: each limit without which more could be connected.

    How much of a limit is left does not tell, since the next site may need a whole carrier. If no limit can be lifted
    alone, they are all those that the plan with no limits would pass.
    """

    def gains_without(key: str) -> bool:
        return brief.optimiser.can_exceed(aim, choice.bound, [key])

    if len(aim.purses) < 2:
        return list(aim.purses)
    if alone := list(filter(gains_without, aim.purses)):
        return alone
    most = brief.optimiser.best(aim.with_any_money)
    return [key for key, usd in aim.purses.items() if most and most.totals_usd[PURSES[key]] > usd] or list(aim.purses)


def _check_built_sites_can_run(brief: Brief, limits_usd: Purses) -> None:
    if (ledger := brief.installed.ledger) is None:
        return
    count, totals_usd = len(brief.installed.site_ids), ledger.by_site().sum()
    texts = {
        "budget_usd": ngettext(
            "Running the {count} built site takes more than the budget. Raise it to at least {needed}.",
            "Running the {count} built sites takes more than the budget. Raise it to at least {needed}.",
            count,
        ),
        "yearly_limit_usd": ngettext(
            "Running the {count} built site takes more than the yearly limit. Raise it to at least {needed}.",
            "Running the {count} built sites takes more than the yearly limit. Raise it to at least {needed}.",
            count,
        ),
    }
    for key, text in texts.items():
        if key in limits_usd and (needed_usd := totals_usd[PURSES[key]]) > limits_usd[key]:
            raise InputError(text.format(count=number(count), needed=usd_up(needed_usd)))


def check_limits_leave_money(brief: Brief, limits_usd: Purses) -> None:
    """Raises `InputError` for a limit of zero, or one that the built sites or the second gateway would use up."""
    if limits_usd.get("budget_usd", 1) <= 0:
        raise InputError(_("A budget of zero connects no site. Enter an amount, or leave it empty for no limit."))
    if 0 in limits_usd.values() and not brief.installed.site_ids:
        raise InputError(_("A limit of zero connects no site. Enter an amount, or leave it empty for no limit."))
    _check_built_sites_can_run(brief, limits_usd)
    if not brief.scenario.outages.second_hub:
        return
    gateway = PriceList(brief.scenario).money({SECOND_GATEWAY: 1}, spent=brief.is_gateway_built)
    texts = {
        "budget_usd": _("The second gateway alone costs {needed}, which is over the budget."),
        "capital_limit_usd": _("The second gateway alone costs {needed} to build, which is over the limit on capital."),
        "yearly_limit_usd": _(
            "The second gateway alone costs {needed} a year, which is over the limit on running costs."
        ),
    }
    for key, usd in limits_usd.items():
        if gateway[PURSES[key]] > usd:
            needed = _("US${amount}").format(amount=number(gateway[PURSES[key]]))
            raise InputError(f"{texts[key].format(needed=needed)} " + _("Raise that, or plan without the gateway."))


def too_dear(limits_usd: Purses, totals: Totals) -> InputError:
    """For the goal of every possible site, whose cheapest programme has these `totals` and passes a limit."""
    texts = {
        "budget_usd": _(
            "Connecting every site that can be connected costs {needed}, which is over the budget. Raise the "
            "budget, or choose another goal."
        ),
        "capital_limit_usd": _(
            "Connecting every site that can be connected costs {needed} to build, which is over the limit on capital. "
            "Raise the limit, or choose another goal."
        ),
        "yearly_limit_usd": _(
            "Connecting every site that can be connected costs {needed} a year, which is over the limit on running "
            "costs. Raise the limit, or choose another goal."
        ),
    }
    over = passed(limits_usd, totals)
    return InputError(" ".join(texts[key].format(needed=usd_up(getattr(totals, PURSES[key]))) for key in over))
