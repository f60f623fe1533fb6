"""The sentences of the error that says which rules conflict, and what would keep them."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Programme, Required
from linkcore.studies.programme.remedies import Remedy, rounded_up_usd
from linkcore.studies.programme.required import Shortfall, profile_of
from linkcore.studies.programme.supply import Key

if TYPE_CHECKING:
    from linkcore.studies.programme.conflicts import Causes

# For each profile: all of its sites, a share of them, and a count of them.
_PROFILES = {
    "post": (N_("all health posts"), N_("{share} % of the health posts"), N_("{count} of the {size} health posts")),
    "centre": (
        N_("all health centres"),
        N_("{share} % of the health centres"),
        N_("{count} of the {size} health centres"),
    ),
    "hospital": (N_("all hospitals"), N_("{share} % of the hospitals"), N_("{count} of the {size} hospitals")),
    "school": (N_("all schools"), N_("{share} % of the schools"), N_("{count} of the {size} schools")),
}
_IN_PROVINCE = (
    N_("all sites in {value}"),
    N_("{share} % of the sites in {value}"),
    N_("{count} of the {size} sites in {value}"),
)
_WITH_VALUE = (
    N_("all sites listed as “{value}”"),
    N_("{share} % of the sites listed as “{value}”"),
    N_("{count} of the {size} sites listed as “{value}”"),
)
_PURSES = {
    "budget_usd": (N_("The budget is too small for {asked}."), N_("raise the budget to {amount}")),
    "capital_limit_usd": (N_("The capital is too small for {asked}."), N_("raise the capital to {amount}")),
    "yearly_limit_usd": (
        N_("The limit on a year's running cost is too low for {asked}."),
        N_("raise the running cost to {amount} a year"),
    ),
}
_RULES = {"most_kits": N_("the limit on kits"), "reserve_db": N_("the reserve"), "growth_pct": N_("the traffic growth")}
_NO_WAY = {
    "gateway_rain": N_("the gateway's rain stops {count}"),
    "weather": N_("rain at the site stops {count}"),
    "reserve": N_("the reserve rules out {count}"),
    "equipment": N_("no kit on offer is fast enough for {count}"),
    "no_coverage": N_("no beam covers {count}"),
    "forced_out": N_("you forced out {count}"),
    "no_room": N_("the present traffic leaves no room for {count}"),
}
_CHANGES = {
    "rate": N_("lower the rates of these sites' profiles to {figure} %"),
    "reserve": N_("drop the reserve"),
    "growth": N_("plan for no growth"),
    "gateway": N_("add a second gateway"),
    "bought": N_("allow a bought service"),
}


def _usd(amount_usd: float) -> str:
    return _("US${amount}").format(amount=number(amount_usd))


def usd_up(amount_usd: float) -> str:
    """Rounded up to three figures, so that the amount shown is really enough."""
    return _usd(rounded_up_usd(amount_usd))


def _forms(rule: Required) -> tuple[str, str, str]:
    return _PROFILES.get(profile_of(rule)) or (_IN_PROVINCE if rule.column == "province" else _WITH_VALUE)


def group_title(rule: Required, share_pct: float | None = None) -> str:
    """Such as “all hospitals”, or “80 % of the sites in Huambo”."""
    share_pct = rule.share_pct if share_pct is None else share_pct
    return _(_forms(rule)[share_pct < 100]).format(share=number(share_pct, 1, trim=True), value=rule.value)


def group_count(rule: Required, count: int, size: int) -> str:
    """Such as “136 of the 150 hospitals”."""
    return _(_forms(rule)[2]).format(count=number(count), size=number(size), value=rule.value)


def asked_of(programme: Programme, short: Shortfall) -> str:
    if short.group.rule == "required":
        return group_title(programme.required[short.group.name])
    if short.group.rule == "forced":
        return _("all the sites that are forced in")
    return _("{share} % of the candidates in every province").format(
        share=number(programme.min_share_pct, 1, trim=True)
    )


def had_of(programme: Programme, short: Shortfall) -> str:
    if short.group.rule == "required":
        return group_count(programme.required[short.group.name], short.connected, short.size)
    form = _("{count} of the {size} sites that are forced in") if short.group.rule == "forced" else _(_IN_PROVINCE[2])
    return form.format(count=number(short.connected), size=number(short.size), value=short.group.name)


def _spots(spots: Sequence[str]) -> str:
    return ngettext("spot {names}", "spots {names}", len(spots)).format(names=listing(list(spots), 6))


def summary(programme: Programme, shortfalls: Sequence[Shortfall], causes: "Causes") -> str:
    asked, sentences = listing(list(dict.fromkeys(asked_of(programme, short) for short in shortfalls)), 4), []
    if causes.no_way:
        why = [_(_NO_WAY[reason]).format(count=number(count)) for reason, count in causes.no_way.most_common()]
        message = _("The allowed ways cannot connect {asked}: {reasons} ({names}).")
        sentences.append(message.format(asked=asked, reasons=listing(why, 6), names=listing(causes.names, 3)))
    if causes.full_spots:
        message = _("The satellite has no room for {asked} in {spots}.")
        sentences.append(message.format(asked=asked, spots=_spots(causes.full_spots)))
    elif causes.full_spots is not None:
        sentences.append(_("The satellite has no room for {asked}.").format(asked=asked))
    sentences += [_(_PURSES[purse][0]).format(asked=asked) for purse in causes.purses]
    sentences = sentences or [_("The programme cannot connect {asked}.").format(asked=asked)]
    if causes.rules:
        rules = listing([_(_RULES[key]) for key in causes.rules], 3)
        sentences.append(_("This conflicts with {rules} too.").format(rules=rules))
    had = listing([had_of(programme, short) for short in shortfalls], 3)
    return " ".join([*sentences, _("The nearest plan connects {had}.").format(had=had)])


def added_everywhere(transponders: Collection[Key]) -> str:
    """What adding transponders does to the scenario. Empty if there are none."""
    if any(spot for _service, spot in transponders):
        return _(
            "A further transponder is added in every spot, on an assumed frequency, and paid for where it is used."
        )
    return _("A further transponder is added on an assumed frequency.") if transponders else ""


def _transponders(scenario: Scenario, remedy: Remedy) -> list[str]:
    steps = []
    for service_id, count in sorted({(key[0], count) for key, count in remedy.transponders.items()}):
        spots = [key[1] for key, more in sorted(remedy.transponders.items()) if (key[0], more) == (service_id, count)]
        step = ngettext("add a transponder for “{service}”", "add {count} transponders for “{service}”", count)
        step = step.format(count=number(count), service=_(scenario.services[service_id].title or service_id))
        steps.append(_("{step} in {spots}").format(step=step, spots=_spots(spots)) if any(spots) else step)
    return steps


def _lower_shares(programme: Programme, remedy: Remedy) -> list[str]:
    groups = [
        group_title(rule, remedy.changes[path])
        for key, rule in programme.required.items()
        if (path := f"programme.required.{key}.share_pct") in remedy.changes
    ]
    steps = [_("ask for {groups}").format(groups=listing(groups, 12))] if groups else []
    if (share_pct := remedy.changes.get("programme.min_share_pct")) is not None:
        steps.append(_("lower the least share to {share} %").format(share=number(share_pct)))
    return steps or [_("choose “Let the plan decide” for some of the sites that are forced in")]


def advice(scenario: Scenario, remedy: Remedy) -> str:
    """Such as “Add a transponder for “VSAT return” in spot Ku-05 and raise the budget to US$12,300,000.”"""
    steps = [_(_CHANGES[remedy.kind]).format(figure=number(remedy.figure))] if remedy.kind in _CHANGES else []
    if remedy.kind == "kits":
        steps = [_("allow {count} kits").format(count=number(remedy.figure)) if remedy.figure else _("allow any kit")]
    steps += _lower_shares(scenario.programme, remedy) if remedy.kind == "share" else _transponders(scenario, remedy)
    steps += [_(_PURSES[purse][1]).format(amount=_usd(usd)) for purse, usd in remedy.purses.items()]
    text = listing(steps, 12)
    return f"{text[:1].upper()}{text[1:]}. {added_everywhere(remedy.transponders)}".strip()
