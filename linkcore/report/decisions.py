"""The steps that lead to a decision: what to buy, what room is left, and what a proposal changes."""

from typing import Any

import numpy as np
import pandas as pd

from linkcore.figures import style
from linkcore.figures.story_bars import PALE, Bars, Series
from linkcore.i18n import _, listing, number
from linkcore.network.bill import Bill, bill
from linkcore.network.capacity.plan import plan_of
from linkcore.network.capacity.usage import Usage, usage_of
from linkcore.network.comparison import baseline_margin_db, changed_inputs, other_changes, site_changes
from linkcore.network.links import link_at_sites
from linkcore.report.findings import Findings, Step
from linkcore.report.situation import hours_down, site_bars
from linkcore.scenario.editing import edited
from linkcore.scenario.fields import is_table
from linkcore.scenario.origins import UNSOURCED
from linkcore.text import briefing, capacity, inputs, values
from linkcore.text.glossary.whatif import OUTCOMES
from linkcore.text.sizing import limit_sentences, shopping_list
from linkcore.text.whatif import other_losses

_MOST_BARS = 10
_MOST_PAIRS = 6
_MOST_CHANGES = 3


def _arrow(before: str, after: str) -> str:
    return f"{before} → {after}"


def _dish_bars(dishes: Bill, weak_count: int, total: int) -> Bars:
    """Site by site if few need a dish, and otherwise a count of each size. The bill has the weakest first."""
    table = dishes.table
    if weak_count > _MOST_BARS or table["dish_m"].isna().all():
        new = {_("New {size} dish").format(size=values.amount(size, "m")): n for size, n in dishes.items.items()}
        stuck = int((table["limit"].head(weak_count) != "").sum())
        groups = [
            (_("No change"), PALE, {_("No change"): total - weak_count}),
            (_("New dish"), style.GOOD, new),
            (_("No dish is enough"), style.BAD, {_("No dish is enough"): stuck} if stuck else {}),
        ]
        counts = {name: count for _name, _colour, own in groups for name, count in own.items()}
        lengths, labels = list(counts.values()), [number(count) for count in counts.values()]
        series = [Series(name, hue, lengths, labels).only(key in own for key in counts) for name, hue, own in groups]
        return Bars(_("Number of sites, by what they need"), list(counts), series)
    table = table[table["dish_m"].notna()].head(max(weak_count, _MOST_PAIRS))
    weak = table.index.isin(dishes.table.index[:weak_count])
    needed_m = table["standard_dish_m"].fillna(table["dish_m"])
    labels = [
        _arrow(values.amount(old, "m"), values.amount(new, "m")) if short else values.amount(old, "m")
        for old, new, short in zip(table["present_dish_m"], needed_m, weak, strict=True)
    ]
    present = Series(_("Dish now"), PALE, table["present_dish_m"].tolist(), np.where(weak, "", labels).tolist())
    needed = Series(_("Dish needed"), style.BAD, needed_m.tolist(), labels).only(weak)
    least = Series(_("Smallest that would do"), style.GOOD, table["dish_m"].tolist(), [""] * len(table)).only(~weak)
    return Bars(_("Dish diameter at the weakest sites (m)"), table["name"].tolist(), [needed, present, least])


def _relief(found: Findings, dishes: Bill, site_id: str) -> tuple[str, str]:
    """A site's time down before and after, for the service that sets the size of its dish."""
    own = {path: size for path, size in dishes.changes.items() if path.startswith(f"sites.{site_id}.")}
    key, name = dishes.table.loc[site_id, ["set_by", "name"]]
    after_pct = link_at_sites(edited(found.scenario, own), key, [site_id]).availability_pct.item()
    times = map(briefing.time_down, (found.table(key).at[site_id, "availability_pct"], after_pct))
    label = _("Down a year at {name}, with the new dish ({service})")
    return _arrow(*times), label.format(name=name, service=_(found.scenario.services[key].title))


def _amplifier_note(found: Findings, margins_db: pd.DataFrame) -> str:
    """From the margins of the weak sites. More power helps only the direction in which a site sends."""
    if margins_db.empty or found.service.direction != "return" or not (margins_db[found.partners] >= 0).all(axis=None):
        return ""
    amplifiers = bill(found.scenario, found.service_id, margins_db.index, "power")
    if not amplifiers.items or (amplifiers.table["limit"] != "").any():
        return ""
    return _("New amplifiers would do in place of dishes: {items}.").format(items=shopping_list(amplifiers, "power"))


def needs(found: Findings) -> Step:
    """Dishes are sized for every service through them, all at this service's target."""
    scenario, target_pct, keys = found.scenario, found.service.target_pct, [found.service_id, *found.partners]
    margins_db = pd.DataFrame({key: found.link(key).margin_at_db(target_pct) for key in keys}, found.sites.index)
    least_db = margins_db.min(axis=1, skipna=False)[found.ranked.index].sort_values(na_position="first", kind="stable")
    count = int((~(least_db >= 0)).sum())
    dishes = bill(scenario, found.service_id, least_db.index[: max(count, _MOST_PAIRS)], "dish", found.partners)
    weak = dishes.table.head(count)
    fixable = weak.index[weak["limit"] == ""]
    figures = [(briefing.out_of(len(fixable), len(least_db)), _("Sites that need new equipment"))]
    if stuck := count - len(fixable):
        figures = figures if len(fixable) else []
        figures.append((briefing.out_of(stuck, len(least_db)), _("Sites where no dish is enough")))
    figures += [_relief(found, dishes, site_id) for site_id in fixable[:1]]
    titles = {key: _(scenario.services[key].title) for key in keys}
    sized = _("Each dish is sized for {services}, at {target}.")
    notes = [
        sized.format(services=listing(list(titles.values())), target=values.target(target_pct)),
        *limit_sentences(weak)[:2],
        _amplifier_note(found, margins_db.loc[weak.index]),
    ]
    # A service with a stricter target of its own can still miss after this bill.
    stricter = {
        titles[key]: found.misses(key).tolist()
        for key in found.partners
        if scenario.services[key].target_pct > target_pct and len(found.misses(key))
    }
    return Step(
        briefing.needs_headline(dishes, weak, target_pct),
        _dish_bars(dishes, count, len(least_db)),
        dishes.table,
        figures,
        notes,
        " ".join(filter(None, [briefing.unfixable_warning(weak), briefing.partner_warning(stricter)])),
    )


def _taken(share_pct: float) -> str:
    return values.share(share_pct) if share_pct < 1 or 99 < share_pct <= 100 else values.amount(share_pct, "%", 0)


def _usage_bars(usage: Usage) -> Bars:
    """Each transponder in use, or each band where they are many or none."""
    used = usage.used
    if 0 < len(used) <= _MOST_BARS:
        title = _("Share taken of the satellite, and of each transponder in use")
        taken = used[["bandwidth_use_pct", "power_use_pct"]].max(axis=1).sort_values(ascending=False, kind="stable")
        names = [f"{used.at[row, 'carried_services']} · {used.at[row, 'plan_transponder']}" for row in taken.index]
        shares_pct = taken.tolist()
    else:
        title, names = _("Share taken of the satellite, and of each band"), list(usage.by_band)
        shares_pct = [part.taken_pct for part in usage.by_band.values()]
    names, shares_pct = [_("Whole satellite"), *names], [usage.taken_pct, *shares_pct]
    labels, over = list(map(_taken, shares_pct)), np.array(shares_pct) > 100.001
    is_whole, blank = np.arange(len(names)) == 0, [""] * len(names)
    series = [
        Series(_("Taken in all"), style.INK, shares_pct, blank).only(is_whole),
        Series(_("Taken"), style.GOOD, shares_pct, blank).only(~over & ~is_whole),
        Series(_("Overloaded"), style.BAD, shares_pct, blank).only(over),
        Series(_("Free"), PALE, [max(100 - pct, 0) for pct in shares_pct], labels),
    ]
    return Bars(title, names, series, mode="stack")


def satellite(found: Findings) -> Step:
    plan = plan_of(found.scenario)
    usage = usage_of(plan)
    if usage.has_spots:
        label, about = _("Taken in band {band}. Free channels: {free} of {total}"), capacity.channel_explanation()
    else:
        label = _("Taken in band {band}. Free transponders: {free} of {total}")
        about = _("A transponder is one of the satellite's channels.")
    figures = [
        (
            _taken(part.taken_pct),
            label.format(
                band=band, free=number(len(part.transponders) - len(part.used)), total=number(len(part.transponders))
            ),
        )
        for band, part in usage.by_band.items()
    ]
    fits = (
        not plan.table["unmet_mbps"].any()
        and plan.loading.stranded.empty
        and not capacity.left_out_sentences(plan.scenario)
    )
    return Step(
        capacity.usage_verdict(usage),
        _usage_bars(usage),
        usage.transponders,
        figures[:3],
        [
            about,
            _("The demand is the scenario's estimate."),
            capacity.vsat_room_sentence(plan),
            capacity.lease_sentence(plan),
        ],
        "" if fits else capacity.capacity_verdict(plan),
    )


def _change_bars(changes: pd.DataFrame) -> Bars:
    """The sites that cross the target first, then those that move most, then those that are new or gone."""
    before, now = (np.array(hours_down(changes[name])) for name in ("baseline_availability_pct", "availability_pct"))
    new_or_gone = changes["outcome"].isin(["added", "removed"]).to_numpy()
    moved = np.abs(now - before).round(1) * ~new_or_gone
    order = np.lexsort([-now, ~new_or_gone, -moved, ~changes["outcome"].isin(["gains", "loses"])])
    shown = changes.iloc[order[:_MOST_PAIRS]]
    series = [
        Series(name, colour, hours_down(shown[column]), [briefing.time_down(pct) for pct in shown[column]]).only(
            shown["outcome"] != absent
        )
        for name, colour, column, absent in (
            (_("Before"), PALE, "baseline_availability_pct", "added"),
            (_("With the proposal"), style.GOOD, "availability_pct", "removed"),
        )
    ]
    title = _("Hours down a year, at the sites that change most")
    return Bars(title, shown["name"].tolist(), series, mode="group")


def _change_note(row: Any, old: object, new: object) -> str:
    label = style.shortened(row.input, 70)
    if is_table(old) or is_table(new):
        return f"{label}: {_(OUTCOMES['added' if old is None else 'removed']).lower()}."
    return f"{label}: {_arrow(style.shortened(row.before), style.shortened(row.after))}."


def proposal(found: Findings) -> Step:
    baseline, scenario, service_id = found.baseline or found.scenario, found.scenario, found.service_id
    changed = inputs.change_table(baseline, scenario)
    figures = [(number(len(changed)), _("Inputs changed"))]
    # Names and notices change no result.
    notes = [
        _change_note(row, old, new)
        for row, (path, old, new) in zip(changed.itertuples(), changed_inputs(baseline, scenario), strict=True)
        if path.rpartition(".")[2] not in UNSOURCED
    ][:_MOST_CHANGES]
    if len(changed) > len(notes):
        notes.append(_("The report lists every change."))
    if service_id not in baseline.services:
        return Step(
            _("The baseline does not have this service."), site_bars(found), changed, figures, notes, found.site_warning
        )
    changes = site_changes(baseline, scenario, service_id)
    if changes.empty:
        return Step(_("This service is planned for none of the sites."), site_bars(found), changed, figures, notes)
    counts = (number((changes[name] >= 0).sum()) for name in ("baseline_margin_db", "margin_db"))
    shares_pct = (
        found.field.grid.area_share_pct(baseline_margin_db(baseline, found.field) >= 0),
        found.field.meeting_pct,
    )
    warning = briefing.proposal_warning(baseline.services[service_id], found.service, changes)
    # The site warning speaks for the services through the same dish.
    losses = other_losses(scenario, other_changes(baseline, scenario, but=[service_id, *found.partners]))
    return Step(
        _("Nothing differs from the baseline yet.") if changed.empty else briefing.proposal_headline(changes),
        _change_bars(changes),
        changes,
        [
            (_arrow(*counts), _("Sites on target")),
            (_arrow(*map(values.share, shares_pct)), _("Area on target")),
            *figures,
        ],
        notes,
        " ".join(filter(None, [warning, found.site_warning, losses])),
    )
