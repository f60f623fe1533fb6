"""The steps that lead to a decision: what to buy, what room is left, and what a proposal changes."""

from typing import Any

import numpy as np
import pandas as pd

from linkcore.i18n import _, ngettext, number
from linkcore.network.room.plan import CapacityPlan
from linkcore.network.subjects import Subject, subject_ids, subject_of
from linkcore.network.verdict import Tally, tally
from linkcore.present import style, summaries, values, verdicts
from linkcore.report import changes as differences
from linkcore.report import words as briefing
from linkcore.report.bars import PALE, Bars, Series
from linkcore.report.findings import Findings, Step
from linkcore.report.situation import hours_down, site_bars, verdict_labels
from linkcore.scenario.fields import is_table, value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import UNSOURCED
from linkcore.studies.capacity import words as capacity
from linkcore.studies.capacity.usage import Usage, usage_of
from linkcore.studies.sizing.upgrades import Upgrades, upgrades
from linkcore.studies.sizing.words import limit_sentences, shopping_list
from linkcore.studies.whatif.columns import OUTCOMES
from linkcore.studies.whatif.comparison import as_before, baseline_map, other_changes, site_changes
from linkcore.studies.whatif.words import comparison_verdict, other_losses

_MOST_BARS = 10
_MOST_PAIRS = 6
_MOST_CHANGES = 3


def _arrow(before: str, after: str) -> str:
    return f"{before} → {after}"


def _about(subject: Subject, headline: str) -> str:
    """A single service says that it is one."""
    return headline if subject.is_connection else f"{verdicts.subject_name(subject)}. {headline}"


def _other_needs(counted: Tally) -> dict[str, int]:
    """The sites that no dish would connect, by what they lack."""
    lacking = {
        "no_room": _("Room on the satellite"),
        "equipment": _("Equipment that can send its peak rate"),
        "far_end": _("A link at the far end of its hop"),
    }
    return {label: counted.stopped[key] for key, label in lacking.items() if key in counted.stopped}


def _dish_counts(found: Upgrades, others: dict[str, int]) -> Bars:
    new = {_("Larger dish: {size}").format(size=values.amount(size, "m")): n for size, n in found.dishes.items.items()}
    stuck, planned = len(found.unmended), _("The planned dish")
    groups = [
        (planned, PALE, {planned: found.site_count - sum(new.values()) - stuck - sum(others.values())}),
        (_("Larger dish"), style.GOOD, new),
        (_("Something other than a dish"), style.MUTED, others),
        (_("No dish is enough"), style.BAD, {_("No dish is enough"): stuck} if stuck else {}),
    ]
    counts = {name: count for _name, _colour, own in groups for name, count in own.items()}
    lengths, labels = list(counts.values()), [number(count) for count in counts.values()]
    series = [Series(name, hue, lengths, labels).keeping(key in own for key in counts) for name, hue, own in groups]
    return Bars(_("Number of sites, by what they need"), list(counts), series)


def _dish_bars(found: Upgrades, others: dict[str, int]) -> Bars:
    """Site by site if few need a dish, and otherwise a count of each size."""
    table = found.dishes.table
    if others or found.weak_count > _MOST_BARS or table["dish_m"].isna().all():
        return _dish_counts(found, others)
    table = table[table["dish_m"].notna()].head(max(found.weak_count, _MOST_PAIRS))
    weak = table.index.isin(found.weak.index)
    needed_m = table["standard_dish_m"].fillna(table["dish_m"])
    labels = [
        _arrow(values.amount(old, "m"), values.amount(new, "m")) if short else values.amount(old, "m")
        for old, new, short in zip(table["present_dish_m"], needed_m, weak, strict=True)
    ]
    present = Series(_("Dish now"), PALE, table["present_dish_m"].tolist(), np.where(weak, "", labels).tolist())
    needed = Series(_("Dish needed"), style.BAD, needed_m.tolist(), labels).keeping(weak)
    least = Series(_("Smallest dish that works"), style.GOOD, table["dish_m"].tolist(), [""] * len(table)).keeping(
        ~weak
    )
    return Bars(_("Dish diameter at the weakest sites (m)"), table["name"].tolist(), [needed, present, least])


def needs(found: Findings) -> Step:
    """What the sites that are not connected lack: a dish, or room on the satellite."""
    needed, counted = upgrades(found.scenario, found.subject.id, found.sites, _MOST_PAIRS), tally(found.sites)
    counts = {
        _("Sites with no room on the satellite"): counted.stopped.get("no_room", 0),
        _("Sites that cannot send their peak rate"): counted.stopped.get("equipment", 0),
        _("Sites that need a larger dish"): len(needed.mended),
        _("Sites where no dish is enough"): len(needed.unmended),
    }
    shown = {label: count for label, count in counts.items() if count} or {_("Sites that need a larger dish"): 0}
    figures = [(briefing.out_of(count, needed.site_count), label) for label, count in shown.items()]
    if needed.relief:
        name, *available_pct = needed.relief
        label = _("{lost}, with the new dish").format(lost=briefing.lost_at(found.subject, name))
        figures.append((_arrow(*map(briefing.time_down, available_pct)), label))
    notes = [*filter(None, [verdicts.gateway_rain_sentence(found.sites)]), *limit_sentences(needed.weak)][:2]
    if needed.amplifiers:
        text = _("New amplifiers would also work, instead of new dishes: {items}.")
        notes.append(text.format(items=shopping_list(needed.amplifiers, "power")))
    for hub in needed.weak_hubs.head(2).itertuples():
        text = _("To carry all the traffic, {name} needs an amplifier of {needed}. It has {present} today.")
        powers = {"needed": values.amount(hub.power_w, "W", 0), "present": values.amount(hub.present_power_w, "W")}
        notes.append(text.format(name=hub.name, **powers))
    notes.append(
        _(
            "A site that is not yet built also needs a whole terminal. The Programme page chooses one and gives "
            "its cost."
        )
    )
    headline = briefing.needs_headline(needed, counted, found.subject.target_pct)
    return Step(
        _about(found.subject, headline),
        _dish_bars(needed, _other_needs(counted)),
        needed.dishes.table,
        figures[:3],
        notes,
    )


def _room_bars(plan: CapacityPlan, connections: pd.DataFrame) -> Bars:
    """Each connection that some site takes, fullest first."""
    taken = connections[connections["planned_sites"] > 0].sort_values("room_needed_pct", ascending=False, kind="stable")
    needed_pct = taken["room_needed_pct"].head(_MOST_BARS).to_numpy()
    labels, blank = [verdicts.booked_share(pct) for pct in needed_pct], [""] * len(needed_pct)
    over = np.array([plan.is_overbooked(key) for key in taken.index[:_MOST_BARS]])
    series = [
        Series(_("Does not fit"), style.BAD, needed_pct.tolist(), labels).keeping(over),
        Series(_("Room left"), PALE, [100.0] * len(needed_pct), labels).keeping(~over),
        Series(_("Demand that fits"), style.GOOD, np.minimum(needed_pct, 100).tolist(), blank),
    ]
    names = [_(title) for title in taken["connection"].head(_MOST_BARS)]
    return Bars(_("Demand, as a share of each connection's room on the satellite"), names, series)


def _room_figures(found: Findings, usage: Usage) -> list[tuple[str, str]]:
    plan, counted = found.plan, tally(found.sites)
    figures = []
    if crowded := counted.stopped.get("no_room"):
        figures.append((briefing.out_of(crowded, counted.total), _("Sites with no room on the satellite")))
    elif plan.more_vsats is not None:
        figures.append((number(plan.more_vsats), _("More sites that would fit")))
    if spots := usage.spots:
        label = _("Beams over {territory} that are overbooked").format(territory=found.scenario.territory.name)
        return [*figures, (briefing.out_of(len(plan.overbooked_spots), len(spots)), label)]
    if not plan.transponders_short:
        return [*figures, (briefing.out_of(len(usage.used), len(usage.transponders)), _("Transponders in use"))]
    label = _("More transponders needed, making {needed} in all (the satellite has {total})")
    counts = {"needed": number(plan.transponders_needed), "total": number(len(usage.transponders))}
    return [*figures, (number(plan.transponders_short), label.format(**counts))]


def satellite(found: Findings) -> Step:
    """Whether the demand fits, and how much room is left or lacking."""
    plan, usage = found.plan, usage_of(found.plan)
    about = _("A transponder is one of the satellite's channels.")
    if usage.spots:
        about = _("Each of the satellite's beams serves one area, and has room of its own. The fullest is shown.")
    idle = len(usage.transponders) - len(usage.used)
    unused = ngettext(
        "{count} transponder is idle, but is not set up to carry this traffic.",
        "{count} transponders are idle, but are not set up to carry this traffic.",
        idle,
    )
    connections = found.connections
    if connections.empty or not connections["planned_sites"].any():
        return Step(_("There is no demand to carry."), site_bars(found), usage.transponders, [], [])
    return Step(
        briefing.satellite_headline(plan, connections),
        _room_bars(plan, connections),
        connections,
        _room_figures(found, usage),
        [
            about,
            unused.format(count=number(idle)) if idle and not plan.fits and not usage.spots else "",
            capacity.demand_sentence(found.scenario),
            *capacity.uncarried_sentences(plan),
            capacity.lease_sentence(plan),
        ],
    )


def _verdict_change_bars(subject: Subject, before: Tally, now: Tally) -> Bars:
    obstacles = list({**now.stopped, **before.stopped})
    series = []
    for name, colour, counted in ((_("Before"), PALE, before), (_("With the proposal"), style.GOOD, now)):
        counts = [counted.connected, *(counted.stopped.get(key, 0) for key in obstacles)]
        series.append(Series(name, colour, counts, list(map(number, counts))))
    return Bars(_("Number of sites"), verdict_labels(subject, obstacles), series, mode="group")


def _change_bars(subject: Subject, changes: pd.DataFrame) -> Bars:
    """The sites that cross the target first, then those that move most, then those that are new or gone.

    Where the change is about room, or about many new sites, it is told by the count of each verdict instead.
    """
    tallies = tally(as_before(changes)), tally(changes)
    if any("no_room" in own.stopped for own in tallies) or abs(tallies[0].total - tallies[1].total) > _MOST_PAIRS:
        return _verdict_change_bars(subject, *tallies)
    before, now = (np.array(hours_down(changes[name])) for name in ("baseline_availability_pct", "availability_pct"))
    new_or_gone = changes["outcome"].isin(["added", "removed"]).to_numpy()
    moved = np.abs(now - before).round(1) * ~new_or_gone
    order = np.lexsort([-now, ~new_or_gone, -moved, ~changes["outcome"].isin(["gains", "loses"])])
    shown = changes.iloc[order[:_MOST_PAIRS]]
    series = [
        Series(name, colour, hours_down(shown[column]), [briefing.time_down(pct) for pct in shown[column]]).keeping(
            shown["outcome"] != absent
        )
        for name, colour, column, absent in (
            (_("Before"), PALE, "baseline_availability_pct", "added"),
            (_("With the proposal"), style.GOOD, "availability_pct", "removed"),
        )
    ]
    title = _("Hours a year {state}, at the sites that change most").format(state=verdicts.lost_state(subject))
    return Bars(title, shown["name"].tolist(), series, mode="group")


def _change_note(row: Any, baseline: Scenario, scenario: Scenario) -> str:
    if row.Index == "candidates":
        return _("The earlier programme is no longer in the plan.")
    label, old, new = style.shortened(row.input, 70), value_at(baseline, row.Index), value_at(scenario, row.Index)
    if is_table(old) or is_table(new):
        return f"{label}: {_(OUTCOMES['added' if old is None else 'removed']).lower()}."
    return f"{label}: {_arrow(style.shortened(row.before), style.shortened(row.after))}."


def _change_notes(baseline: Scenario, scenario: Scenario, changed: pd.DataFrame) -> list[str]:
    """The first few changes. Names and notices change no result, and many new sites are told as one change."""
    new_ids = scenario.sites.keys() - baseline.sites.keys()
    told_together = {f"sites.{key}" for key in new_ids if len(new_ids) > _MOST_CHANGES}
    notes = [_("{sites} are new in the plan.").format(sites=summaries.counted(len(new_ids)))] * bool(told_together)
    own = [
        row
        for row in changed.itertuples()
        if row.Index.rpartition(".")[2] not in UNSOURCED and row.Index not in told_together
    ][:_MOST_CHANGES]
    more = [_("The report lists every change.")] * (len(changed) > len(own) + len(told_together))
    return notes + [_change_note(row, baseline, scenario) for row in own] + more


def proposal(found: Findings) -> Step:
    """What the scenario changes from its baseline."""
    baseline, scenario, subject = found.baseline or found.scenario, found.scenario, found.subject
    changed = differences.changes(baseline, scenario)
    figures = [(number(len(changed)), _("Inputs changed"))]
    notes = _change_notes(baseline, scenario, changed)
    if subject.id not in subject_ids(baseline):
        headline = _("The baseline has no {subject}, so there is nothing to compare.").format(subject=_(subject.title))
        return Step(headline, site_bars(found), changed, figures, notes)
    changes = site_changes(baseline, scenario, subject.id)
    if changes.empty:
        return Step(verdicts.sites_verdict(found.sites, subject), site_bars(found), changed, figures, notes)
    counts = (number(tally(table).connected) for table in (as_before(changes), changes))
    shares_pct = baseline_map(baseline, found.field).meeting_pct, found.field.meeting_pct
    moved, worse = briefing.proposal_notes(subject_of(baseline, subject.id), subject, changes)
    losses = other_losses(scenario, other_changes(baseline, scenario, but=[subject.id]))
    change = (briefing.proposal_headline if subject.is_connection else comparison_verdict)(subject, changes)
    headline = " ".join(filter(None, [_about(subject, change), moved, losses]))
    return Step(
        _("Nothing differs from the baseline yet.") if changed.empty else headline,
        _change_bars(subject, changes),
        changes,
        [
            (_arrow(*counts), verdicts.connected_label(subject)),
            (_arrow(*map(values.share, shares_pct)), _("Area on target")),
            *figures,
        ],
        [*notes, *filter(None, [worse])],
    )
