"""The briefing's sentences, for a reader who is no engineer: hours and people, and never decibels."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from linkcore.i18n import _, listing, month_name, ngettext, number
from linkcore.network.bill import Bill
from linkcore.network.links import REASONS
from linkcore.network.territory import province_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.text import summaries, values
from linkcore.text.coverage import people
from linkcore.text.sizing import shopping_list

_NOTICEABLE_HOURS = 0.5


def _sites(count: int) -> str:
    return summaries.counted(count, ())


def _unbroken(items: str) -> str:
    return items.replace(" × ", "\u00a0×\u00a0")


def out_of(count: int, total: int) -> str:
    return _("{count} of {total}").format(count=number(count), total=number(total))


def time_down(available_pct: float) -> str:
    return _("No service") if math.isnan(available_pct) else values.downtime(available_pct)


def no_service(sites: pd.DataFrame) -> str:
    """For a site table in which no site has a link."""
    return _("No site has this service. {reason}").format(reason=_(REASONS[sites["reason"].iloc[0]]))


def network_headline(scenario: Scenario) -> str:
    text = ngettext(
        "The plan has {count} site in {territory}, on {satellite}.",
        "The plan joins {count} sites across {territory} through {satellite}.",
        len(scenario.sites),
    )
    lat_deg, lon_deg = np.reshape([(site.lat_deg, site.lon_deg) for site in scenario.sites.values()], (-1, 2)).T
    if (province_at(scenario.territory, lat_deg, lon_deg) == "").any():
        text = ngettext(
            "The plan has {count} site, on {satellite}.",
            "The plan joins {count} sites through {satellite}.",
            len(scenario.sites),
        )
    names = {"territory": scenario.territory.name, "satellite": scenario.satellite.name}
    return text.format(count=number(len(scenario.sites)), **names)


def covered_headline(scenario: Scenario, service: Service, totals: pd.Series) -> str:
    """From the national totals of a table by province."""
    words = {"service": _(service.title), "territory": scenario.territory.name}
    if not totals["covered_pct"]:
        return _("{service} reaches no part of {territory}.").format(**words)
    if not totals["population"] > 0:
        text = _("{service} reaches {covered} of {territory}, and is reliable in {share}.")
        return text.format(
            covered=values.share(totals["covered_pct"]), share=values.share(totals["on_target_pct"]), **words
        )
    if not totals["on_target_pct"]:
        return _("{service} is reliable nowhere in {territory}.").format(**words)
    text = _("{service} is reliable for {share} of the people, about {count}.")
    share = values.share(100 * totals["on_target_people"] / totals["population"])
    return text.format(share=share, count=people(totals["on_target_people"]), **words)


def reliable_headline(scenario: Scenario, service: Service, share_pct: float) -> str:
    text = (
        _("In {share} of {territory}, {service} is down no more than {allowed} a year.")
        if share_pct
        else _("Nowhere in {territory} does {service} stay within {allowed} down a year.")
    )
    return text.format(
        share=values.share(share_pct),
        territory=scenario.territory.name,
        service=_(service.title),
        allowed=values.downtime(service.target_pct),
    )


def reliable_means(service: Service) -> str:
    text = _("Reliable means working {target} of the time: down for weather no more than {allowed} in an average year.")
    return text.format(target=values.target(service.target_pct), allowed=values.downtime(service.target_pct))


def sites_headline(sites: pd.DataFrame, service: Service, partner_misses: Mapping[str, Sequence[str]]) -> str:
    """The sites come weakest first."""
    missing = sites["name"][~(sites["margin_db"] >= 0)].tolist()
    words = {"allowed": values.downtime(service.target_pct), "total": number(len(sites)), "service": _(service.title)}
    if sites["margin_db"].isna().all():
        return no_service(sites)
    if len(missing) == len(sites) == 1:
        return _("{name} is down more than the {allowed} a year allowed.").format(name=missing[0], **words)
    if missing:
        text = ngettext(
            "{count} of {total} sites is down more than the {allowed} a year allowed: {names}.",
            "{count} of {total} sites are down more than the {allowed} a year allowed. The worst are {names}.",
            len(missing),
        )
        return text.format(count=number(len(missing)), names=listing(missing[:2]), **words)
    if partner_misses:
        text = _("{service} meets its target, but the same dish falls short for {others}.")
        return text.format(others=listing(list(partner_misses), 2), **words)
    text = ngettext(
        "{name} stays within the {allowed} down a year allowed.",
        "All {total} sites stay within the {allowed} down a year allowed.",
        len(sites),
    )
    return text.format(name=sites["name"].iloc[0], **words)


def partner_warning(misses: Mapping[str, Sequence[str]]) -> str:
    """`misses` maps a service's title to the names of sites."""
    text = _("{service}, through the same dish, misses its target at {names}.")
    return " ".join(text.format(service=title, names=listing(names, 3)) for title, names in misses.items())


def together_warning(scenario: Scenario, partners: Sequence[str], share_pct: float, *, of_people: bool = False) -> str:
    text = (
        _("The same dish also needs {services}. Together they are reliable for {share} of the people.")
        if of_people
        else _("The same dish also needs {services}. Together they are reliable over {share} of {territory}.")
    )
    return text.format(
        services=listing([_(scenario.services[key].title) for key in partners], 3),
        share=values.share(share_pct),
        territory=scenario.territory.name,
    )


def rain_headline(name: str, months: pd.DataFrame, available_pct: float) -> str:
    worst = months.loc[months["month_outage_hours"].idxmax(), "month"]
    text = _("Rain hurts most at {name}: {time} down a year, worst in {month}.")
    return text.format(name=name, time=values.downtime(available_pct), month=month_name(int(worst)))


def beyond_rain_warning(names: Sequence[str]) -> str:
    text = _("Left out, because they have no service or fail far more often: {names}.")
    return text.format(names=listing(names, 3)) if names else ""


def needs_headline(dishes: Bill, weak: pd.DataFrame, target_pct: float) -> str:
    """`weak` holds the bill's rows for the sites that miss the target."""
    fixable, target = weak[weak["limit"] == ""], values.target(target_pct)
    if weak.empty:
        return _("No site needs new equipment to reach {target}.").format(target=target)
    if fixable.empty:
        return _("A new dish alone cannot bring {names} to {target}.").format(
            names=listing(weak["name"].tolist(), 2), target=target
        )
    if len(fixable) == 1:
        row = fixable.iloc[0]
        new, old = (values.amount(row[f"{which}_dish_m"], "m") for which in ("standard", "present"))
        text = _("{name} needs a {new} dish in place of its {old} to reach {target}.")
        return text.format(name=row["name"], new=new, old=old, target=target)
    text = _("New dishes bring {sites} up to {target}: {items}.")
    return text.format(sites=_sites(len(fixable)), target=target, items=_unbroken(shopping_list(dishes, "dish")))


def unfixable_warning(weak: pd.DataFrame) -> str:
    """Empty if the headline says it already."""
    names = weak["name"][weak["limit"] != ""].tolist()
    text = _("No dish is enough at {names}.")
    return text.format(names=listing(names, 3)) if 0 < len(names) < len(weak) else ""


def services_headline(table: pd.DataFrame) -> str:
    """From the table of services."""
    short = table["service_title"][table["sites_on_target"] < table["planned_sites"]].tolist()
    if not table["planned_sites"].any():
        return _("No service is planned for any of the sites.")
    if not short:
        return _("Every service meets its target at all of its sites.")
    text = ngettext(
        "{count} of {total} services falls short at one site or more: {names}.",
        "{count} of {total} services fall short at one site or more: {names}.",
        len(short),
    )
    return text.format(count=number(len(short)), total=number(len(table)), names=listing(short, 3))


def proposal_headline(changes: pd.DataFrame) -> str:
    """From the table of changes at the sites."""
    before, now = ((changes[name] >= 0).sum() for name in ("baseline_margin_db", "margin_db"))
    words = {"before": number(before), "now": number(now), "total": number((changes["outcome"] != "removed").sum())}
    if (earlier := (changes["outcome"] != "added").sum()) != (changes["outcome"] != "removed").sum():
        text = _("The proposal takes the sites on target from {before} of {earlier} to {now} of {total}.")
        return text.format(earlier=number(earlier), **words)
    if now != before:
        text = (
            _("The proposal raises the sites on target from {before} to {now}, out of {total}.")
            if now > before
            else _("The proposal lowers the sites on target from {before} to {now}, out of {total}.")
        )
        return text.format(**words)
    worst = [time_down(changes[name].min()) for name in ("baseline_availability_pct", "availability_pct")]
    if worst[0] == worst[1] or changes[["baseline_availability_pct", "availability_pct"]].isna().any(axis=None):
        return _("The proposal leaves the sites on target at {now}, out of {total}.").format(**words)
    text = _("Sites on target stay at {now} of {total}. The longest time down a year goes from {old} to {new}.")
    return text.format(old=worst[0], new=worst[1], **words)


def _worse_sites(changes: pd.DataFrame) -> str:
    if names := changes["name"][changes["outcome"] == "loses"].tolist():
        return _("No longer on target: {names}.").format(names=listing(names, 3))
    if names := changes["name"][(changes["outcome"] == "added") & ~(changes["margin_db"] >= 0)].tolist():
        return _("New, but not on target: {names}.").format(names=listing(names, 3))
    longer = changes[changes["outage_change_hours"] >= _NOTICEABLE_HOURS].sort_values("outage_change_hours")
    names = longer["name"].tolist()[::-1]
    return _("Down longer than before: {names}.").format(names=listing(names, 3)) if names else ""


def proposal_warning(before: Service, now: Service, changes: pd.DataFrame) -> str:
    """What the count of sites on target hides: a moved target, or sites that do worse."""
    targets = {"old": values.target(before.target_pct), "new": values.target(now.target_pct)}
    moved = _("The target itself has changed, from {old} to {new}.") if before.target_pct != now.target_pct else ""
    return " ".join(filter(None, [moved.format(**targets), _worse_sites(changes)]))
