"""The briefing's sentences, for a reader who is no engineer: hours and people, and never decibels."""

import math

import numpy as np
import pandas as pd

from linkcore.geo.territory import province_at
from linkcore.i18n import _, listing, month_name, ngettext, number
from linkcore.network.room.plan import CapacityPlan
from linkcore.network.subjects import Subject
from linkcore.network.verdict import Tally, is_connected, tally
from linkcore.present import summaries, values
from linkcore.present.values import people
from linkcore.present.verdicts import lost_state, obstacle_count, subject_name
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing.upgrades import Upgrades
from linkcore.studies.sizing.words import shopping_list
from linkcore.studies.whatif.comparison import as_before

_NOTICEABLE_HOURS = 0.5


def _unbroken(items: str) -> str:
    return items.replace(" × ", "\u00a0×\u00a0")


def out_of(count: int, total: int) -> str:
    return _("{count} of {total}").format(count=number(count), total=number(total))


def time_down(available_pct: float) -> str:
    return _("No service") if math.isnan(available_pct) else values.downtime(available_pct)


def lost_label(subject: Subject) -> str:
    """Heads a time a year."""
    return _("Slow or cut off") if subject.adapts else _("Cut off")


def lost_at(subject: Subject, name: str) -> str:
    return _("{lost} each year at {name}").format(lost=lost_label(subject), name=name)


def in_annex(topic: str) -> str:
    return _("Annex · {topic}").format(topic=topic)


def network_headline(scenario: Scenario) -> str:
    text = ngettext(
        "The plan has {count} site in {territory}, on {satellite}.",
        "The plan has {count} sites across {territory}, on {satellite}.",
        len(scenario.sites),
    )
    lat_deg, lon_deg = np.reshape([(site.lat_deg, site.lon_deg) for site in scenario.sites.values()], (-1, 2)).T
    if (province_at(scenario.territory, lat_deg, lon_deg) == "").any():
        text = ngettext(
            "The plan has {count} site, on {satellite}.",
            "The plan has {count} sites, on {satellite}.",
            len(scenario.sites),
        )
    names = {"territory": scenario.territory.name, "satellite": scenario.satellite.name}
    return text.format(count=number(len(scenario.sites)), **names)


def covered_headline(scenario: Scenario, subject: Subject, totals: pd.Series) -> str:
    """From the national totals of a table by province. It tells where a dish would work, not who has one."""
    words = {"service": subject_name(subject), "territory": scenario.territory.name}
    if not totals["covered_pct"]:
        return _("{service} reaches no part of {territory}.").format(**words)
    if not totals["on_target_pct"]:
        return _("{service} is reliable nowhere in {territory}.").format(**words)
    if not totals["population"] > 0:
        text = _("{service}: the signal reaches {covered} of {territory}, and a dish would be reliable in {share}.")
        return text.format(
            covered=values.share(totals["covered_pct"]), share=values.share(totals["on_target_pct"]), **words
        )
    text = _("{service}: {share} of the people, about {count}, live where a dish would be reliable.")
    share = values.share(100 * totals["on_target_people"] / totals["population"])
    return text.format(share=share, count=people(totals["on_target_people"]), **words)


def reliable_headline(scenario: Scenario, subject: Subject, share_pct: float) -> str:
    text = (
        _("{service}: in {share} of {territory}, the weather leaves a site {state} for at most {allowed} a year.")
        if share_pct
        else _("{service}: everywhere in {territory}, a site is {state} for more than {allowed} a year.")
    )
    return text.format(
        share=values.share(share_pct),
        territory=scenario.territory.name,
        service=subject_name(subject),
        state=lost_state(subject),
        allowed=values.downtime(subject.target_pct),
    )


def reliable_means(subject: Subject) -> str:
    text = _(
        "Reliable means full service {target} of the time. In an average year, the weather leaves a site {state} "
        "for at most {allowed}."
    )
    target_pct = subject.target_pct
    return text.format(target=values.target(target_pct), state=lost_state(subject), allowed=values.downtime(target_pct))


def rain_headline(subject: Subject, name: str, months: pd.DataFrame, available_pct: float) -> str:
    worst = months.loc[months["month_outage_hours"].idxmax(), "month"]
    text = _("Rain hurts most at {name}: it is {state} for {time} a year, worst in {month}.")
    words = {"state": lost_state(subject), "time": values.downtime(available_pct), "month": month_name(int(worst))}
    return text.format(name=name, **words)


def beyond_rain_note(names: list[str]) -> str:
    text = _("Not shown, because they have no service or fail too often to estimate by month: {names}.")
    return text.format(names=listing(names, 3)) if names else ""


def _dishes_sentence(found: Upgrades, target_pct: float) -> str:
    mended, target = found.mended, values.target(target_pct)
    stuck = found.unmended["name"].tolist()
    if not found.weak_count:
        return _("No site needs a larger dish than planned to reach {target}.").format(target=target)
    if mended.empty:
        return _("A new dish alone cannot bring {names} to {target}.").format(names=listing(stuck, 2), target=target)
    row = mended.iloc[0]
    if len(mended) == 1 and row["standard_dish_m"] != row["present_dish_m"]:
        new, old = (values.amount(row[f"{which}_dish_m"], "m") for which in ("standard", "present"))
        text = _("{name} needs a {new} dish in place of its {old} to reach {target}.")
        said = text.format(name=row["name"], new=new, old=old, target=target)
    else:
        text = _("Larger dishes than planned bring {sites} up to {target}: {items}.")
        items = _unbroken(shopping_list(found.dishes, "dish"))
        said = text.format(sites=summaries.counted(len(mended)), target=target, items=items)
    return f"{said} {_('No dish is enough at {names}.').format(names=listing(stuck, 2))}" if stuck else said


def needs_headline(found: Upgrades, counted: Tally, target_pct: float) -> str:
    """Room comes first if more sites lack it than need a dish."""
    dishes, crowded = _dishes_sentence(found, target_pct), counted.stopped.get("no_room", 0)
    room = ngettext(
        "{count} site needs more room on the satellite.", "{count} sites need more room on the satellite.", crowded
    ).format(count=number(crowded))
    said = [room, dishes] if crowded > found.weak_count else [dishes, room] if crowded else [dishes]
    said += [obstacle_count(key, counted.stopped[key]) for key in ("equipment", "far_end") if key in counted.stopped]
    if len(found.weak_hubs):
        said.append(_("The hub needs a stronger amplifier."))
    return " ".join(said)


def times(share_pct: float) -> str:
    """A share over 100 %, as a multiple that is never rounded down to 1."""
    multiple = share_pct / 100
    decimals = 2 if multiple < 1.1 else 1
    return number(multiple) if multiple >= 10 else number(values.rounded_up(multiple, decimals), decimals, trim=True)


def satellite_headline(plan: CapacityPlan, connections: pd.DataFrame) -> str:
    """From the summary of the connections."""
    if not plan.needs:
        return _("There is no demand to carry.")
    if not plan.fits:
        fullest = connections.loc[connections["room_needed_pct"].idxmax()]
        text = (
            _(
                "The demand does not fit the satellite. In the busiest area, {subject} needs {times} times the "
                "room it has."
            )
            if plan.overbooked_spots
            else _("The demand does not fit the satellite: {subject} needs {times} times the room that it has.")
        )
        return text.format(subject=_(fullest["connection"]), times=times(fullest["room_needed_pct"]))
    if plan.more_vsats is None:
        return _("The demand fits the satellite.")
    if not plan.more_vsats:
        return _("The demand fits the satellite, with no room for another site.")
    return ngettext(
        "The demand fits the satellite, with room for {count} more site with a small dish.",
        "The demand fits the satellite, with room for {count} more sites with a small dish.",
        plan.more_vsats,
    ).format(count=number(plan.more_vsats))


def proposal_headline(subject: Subject, changes: pd.DataFrame) -> str:
    """From the table of changes at the sites."""
    before, now = tally(as_before(changes)), tally(changes)
    words = {"before": number(before.connected), "now": number(now.connected), "total": number(now.total)}
    obstacle = " " + obstacle_count(now.main_obstacle, now.stopped[now.main_obstacle]) if now.stopped else ""
    if before.total != now.total:
        text = _("The proposal connects {now} of {total} sites, against {before} of {earlier} before.")
        return text.format(earlier=number(before.total), **words) + obstacle
    if now.connected != before.connected:
        text = (
            _("The proposal raises the sites connected from {before} to {now}, out of {total}.")
            if now.connected > before.connected
            else _("The proposal lowers the sites connected from {before} to {now}, out of {total}.")
        )
        return text.format(**words) + obstacle
    worst = [time_down(changes[name].min()) for name in ("baseline_availability_pct", "availability_pct")]
    if worst[0] == worst[1] or changes[["baseline_availability_pct", "availability_pct"]].isna().any(axis=None):
        return _("The proposal leaves the sites connected at {now}, out of {total}.").format(**words)
    text = _(
        "Sites connected stay at {now} of {total}. The worst site is {state} for {new} a year, against {old} before."
    )
    return text.format(old=worst[0], new=worst[1], state=lost_state(subject), **words)


def _worse_sites(changes: pd.DataFrame) -> str:
    if names := changes["name"][changes["outcome"] == "loses"].tolist():
        return _("No longer connected: {names}.").format(names=listing(names, 3))
    if names := changes["name"][(changes["outcome"] == "added") & ~is_connected(changes)].tolist():
        return _("New, but not connected: {names}.").format(names=listing(names, 3))
    longer = changes[changes["outage_change_hours"] >= _NOTICEABLE_HOURS].sort_values("outage_change_hours")
    names = longer["name"].tolist()[::-1]
    return _("These lose more hours than before: {names}.").format(names=listing(names, 3)) if names else ""


def proposal_notes(before: Subject, now: Subject, changes: pd.DataFrame) -> list[str]:
    """What the count of connected sites does not show: a moved target, or sites that do worse."""
    targets = {"old": values.target(before.target_pct), "new": values.target(now.target_pct)}
    moved = _("The target itself has changed, from {old} to {new}.") if before.target_pct != now.target_pct else ""
    return [moved.format(**targets), _worse_sites(changes) if now.is_connection else ""]
