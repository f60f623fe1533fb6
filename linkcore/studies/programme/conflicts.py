"""When the rules cannot all be kept: which of them conflict, and what would let them hold."""

import math
from dataclasses import replace

from linkcore.errors import InputError
from linkcore.i18n import _, listing, number
from linkcore.studies.programme.brief import Brief
from linkcore.studies.programme.optimiser import Aim


def usd_up(amount_usd: float) -> str:
    """Rounded up to three figures, so that the amount shown is really enough."""
    step = 10 ** max(math.floor(math.log10(max(amount_usd, 1))) - 2, 0)
    return _("US${amount}").format(amount=number(math.ceil(amount_usd * 1.002 / step) * step))


def check_sites_can_keep_the_limits(brief: Brief) -> None:
    eligible = brief.eligible.assign(
        possible=brief.eligible["built"] | brief.eligible.index.isin(brief.ways.options["site"])
    )
    forced = eligible[(eligible["forced"] == "in") & ~eligible["possible"]]
    if len(forced):
        message = _(
            "You forced in {names}, but none of the allowed ways can make the connection. Choose “Let the "
            "plan decide” there, or allow more ways to connect, such as microwave or fibre."
        )
        raise InputError(message.format(names=listing(forced["name"].tolist(), 3)))
    shares_pct = 100 * eligible[eligible["province"] != ""].groupby("province")["possible"].mean()
    if len(shares_pct) and shares_pct.min() < brief.programme.min_share_pct - 1e-9:
        message = _(
            "The programme cannot connect {share} % of the candidates in every province: in {province}, only "
            "{most} % can be connected at any price. Lower the least share to that figure."
        )
        share, most = number(brief.programme.min_share_pct, 1, trim=True), number(math.floor(shares_pct.min()))
        raise InputError(message.format(share=share, province=shares_pct.idxmin(), most=most))


def conflict(brief: Brief, aim: Aim) -> InputError:
    """Which limits cannot hold together, and what would let them."""
    least_usd, share_pct = brief.optimiser.least_budget_usd(aim), brief.optimiser.most_share_pct(aim)
    words = {"share": number(aim.min_share_pct, 1, trim=True), "most": number(math.floor((share_pct or 0) + 1e-6))}
    if least_usd is None and share_pct is None:
        if aim.min_share_pct and brief.optimiser.least_budget_usd(replace(aim, min_share_pct=0)) is not None:
            return conflict(brief, aim.with_any_money)  # the budget is short too, but room comes first
        message = _(
            "The satellite has no room for all the sites that are forced in. Choose “Let the plan decide” for"
            " some of them."
        )
    elif least_usd is None:
        message = _(
            "The satellite has no room for {share} % of the candidates in every province. Lower the least share "
            "to {most} %."
        )
    elif share_pct is None:
        message = _(
            "The budget is too small for the sites that are forced in. Raise it to {needed}, or choose “Let "
            "the plan decide” for some of them."
        )
    else:
        message = _(
            "The budget is too small for {share} % of the candidates in every province. Raise it to {needed}, "
            "or lower the share to {most} %."
        )
    return InputError(message.format(needed=usd_up(least_usd or 0), **words))
