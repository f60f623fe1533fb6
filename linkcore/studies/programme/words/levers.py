"""What a change or a rule does to a programme, in sentences."""

from collections.abc import Sequence

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.present import values
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.conflict_messages import added_everywhere
from linkcore.studies.programme.levers import LOWER_RATE_PCT, Lever
from linkcore.studies.programme.rule_costs import RuleCost
from linkcore.studies.programme.variants import Reach
from linkcore.studies.programme.words import counted
from linkcore.studies.programme.words.money import money
from linkcore.studies.programme.words.rules import rule_titles

PURSE_TITLES = {
    "budget_usd": N_("Whole budget"),
    "capital_limit_usd": N_("Capital to build"),
    "yearly_limit_usd": N_("Running cost a year"),
}
_RAISED = {
    "programme.budget_usd": N_("raise the budget to {amount}"),
    "programme.capital_limit_usd": N_("raise the capital to {amount}"),
    "programme.yearly_limit_usd": N_("raise the running cost to {amount} a year"),
}
_DROPPED = {
    "programme.most_kits": N_("allow any kit"),
    "programme.reserve_db": N_("drop the reserve"),
    "programme.growth_pct": N_("plan for no growth"),
}
_NOTABLE_COST_SHARE = 0.02  # a plan that money limits spends a little more or less of it by chance


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _more_or_fewer(noun: str, change: int) -> str:
    """Such as `480 fewer health posts`. The noun is a profile, or what the sites are called."""
    count = abs(change)
    more = {
        "post": ngettext("{count} more health post", "{count} more health posts", count),
        "centre": ngettext("{count} more health centre", "{count} more health centres", count),
        "hospital": ngettext("{count} more hospital", "{count} more hospitals", count),
        "school": ngettext("{count} more school", "{count} more schools", count),
        "clinics": ngettext("{count} more clinic", "{count} more clinics", count),
        "sites": ngettext("{count} more site", "{count} more sites", count),
    }
    fewer = {
        "post": ngettext("{count} fewer health post", "{count} fewer health posts", count),
        "centre": ngettext("{count} fewer health centre", "{count} fewer health centres", count),
        "hospital": ngettext("{count} fewer hospital", "{count} fewer hospitals", count),
        "school": ngettext("{count} fewer school", "{count} fewer schools", count),
        "clinics": ngettext("{count} fewer clinic", "{count} fewer clinics", count),
        "sites": ngettext("{count} fewer site", "{count} fewer sites", count),
    }
    return (more if change > 0 else fewer)["school" if noun == "schools" else noun].format(count=number(count))


def difference(programme: Adopted, before: Reach, after: Reach) -> str:
    """Such as `408 fewer clinics (72 more hospitals and 480 fewer health posts)`.

    A profile is named only if it changes by more than the solver's gap.
    """
    gap_sites, more_sites = max(before.gap_sites, after.gap_sites), after.sites - before.sites
    changes = {key: count - before.by_profile.get(key, 0) for key, count in after.by_profile.items()}
    notable = {key: change for key, change in changes.items() if abs(change) > gap_sites}
    profiles = listing([_more_or_fewer(key, notable[key]) for key in sorted(notable, key=lambda key: -notable[key])], 4)
    if len(changes) > 1 and notable and (not more_sites or list(notable.values()) == [more_sites]):
        parts = [profiles]
    elif more_sites:
        total = _more_or_fewer(programme.noun, more_sites)
        is_nearly_all = len(notable) == 1 and abs(sum(notable.values()) - more_sites) <= gap_sites
        parts = [f"{total} ({profiles})" if len(changes) > 1 and notable and not is_nearly_all else total]
    else:
        parts = []
    if programme.programme.goal == "people" and (more_people := after.people - before.people):
        text = _("{people} more people served") if more_people > 0 else _("{people} fewer people served")
        parts.insert(0, text.format(people=values.people(abs(more_people))))
    return listing(parts, 2) if parts else _("a different choice of as many sites")


def _cost_change(programme: Adopted, before: Reach, after: Reach) -> str:
    more_usd = after.cost_usd - before.cost_usd
    if abs(more_usd) <= _NOTABLE_COST_SHARE * before.cost_usd:
        return ""
    text = _("The programme costs {amount} more.") if more_usd > 0 else _("The programme costs {amount} less.")
    return text.format(amount=money(programme.programme, abs(more_usd)))


def rule_cost_sentence(programme: Adopted, cost: RuleCost) -> str:
    """Such as `“All hospitals” means 408 fewer clinics (72 more hospitals and 480 fewer health posts).`"""
    rule, before, after = _capital(rule_titles(programme)[cost.path]), cost.without_rule, cost.with_rule
    if before.connects_more_than(after):
        text = _("“{rule}” means {difference}.").format(rule=rule, difference=difference(programme, before, after))
        return f"{text} {_cost_change(programme, before, after)}".strip()
    if cost.is_measurable:
        amount = money(programme.programme, after.cost_usd - before.cost_usd)
        return _("“{rule}” adds {amount} to the cost.").format(rule=rule, amount=amount)
    return _("“{rule}” costs too little to measure, if anything.").format(rule=rule)


def _transponder_steps(programme: Adopted, lever: Lever) -> list[str]:
    steps = []
    for service_id, spots in lever.spots.items():
        step = ngettext("add a transponder for “{service}”", "add {count} transponders for “{service}”", 1)
        step = step.format(service=_(programme.scenario.services[service_id].title) or service_id)
        where = ngettext("spot {names}", "spots {names}", len(spots)).format(names=listing(spots, 6))
        steps.append(_("{step} in {spots}").format(step=step, spots=where) if any(spots) else step)
    return steps


def lever_title(programme: Adopted, lever: Lever) -> str:
    """What to do, such as `Raise the capital to US$4.4 million`."""
    path = next(iter(lever.changes))
    if lever.kind == "money":
        steps = [_(_RAISED[key]).format(amount=money(programme.programme, usd)) for key, usd in lever.changes.items()]
    elif lever.kind == "transponders":
        steps = _transponder_steps(programme, lever)
    elif lever.kind == "rule" and path in _DROPPED:
        steps = [_(_DROPPED[path])]
    elif lever.kind == "rule":
        steps = [_("stop asking for {rule}").format(rule=rule_titles(programme)[path])]
    elif lever.kind == "target":
        targets = listing([values.target(pct) for pct in sorted(set(lever.changes.values()))])
        steps = [_("lower the availability target to {target}").format(target=targets)]
    else:
        texts = {
            "rate": _("lower every profile's rates by {share} %").format(share=LOWER_RATE_PCT),
            "gateway": _("add a second gateway"),
            "hospitals": _("ask for all hospitals"),
        }
        steps = [texts[lever.kind]]
    return _capital(listing(steps, len(steps)))


def lever_gain(programme: Adopted, lever: Lever) -> str:
    if lever.kind != "hospitals" and not lever.connects_more:
        return _("It saves {amount}.").format(amount=money(programme.programme, -lever.more_cost_usd))
    return _("It means {difference}.").format(difference=difference(programme, lever.before, lever.after))


def lever_table(programme: Adopted, levers: Sequence[Lever]) -> pd.DataFrame:
    rows = [
        (lever_title(programme, lever), lever.more_sites, lever.after.people - lever.before.people, lever.more_cost_usd)
        for lever in levers
    ]
    table = pd.DataFrame(rows, columns=["lever", "more_sites", "more_people", "more_cost_usd"])
    return table.drop(columns="more_people") if programme.totals.people is None else table


def lever_result(programme: Adopted, lever: Lever) -> str:
    """What the page will show once the lever is applied."""
    amount = money(programme.programme, lever.after.cost_usd)
    text = _("In all: {sites} for {amount}.").format(sites=counted(programme.noun, lever.after.sites), amount=amount)
    pools = [(service_id, spot) for service_id, spots in lever.spots.items() for spot in spots]
    return f"{text} {added_everywhere(pools)}".strip()
