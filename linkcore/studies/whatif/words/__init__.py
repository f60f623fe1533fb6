"""The sentences that lead a sweep, and a comparison with the baseline."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.link.availability import meets_target
from linkcore.network.subjects import Subject
from linkcore.network.verdict import tally
from linkcore.present import values
from linkcore.present.inputs import path_label
from linkcore.present.verdicts import booked_share, connected_label, obstacle_count, subject_name
from linkcore.scenario.model import Scenario
from linkcore.studies.whatif.comparison import as_before
from linkcore.units import unit_of

_NOTICEABLE_DB = 0.005


def count_of(count: float, total: float) -> str:
    return _("{count} of {total}").format(count=number(count), total=number(total))


def comparison_verdict(subject: Subject, changes: pd.DataFrame) -> str:
    """From the table of changes at the sites."""
    gains, loses = (changes["name"][changes["outcome"] == outcome].tolist() for outcome in ("gains", "loses"))
    before, now = tally(as_before(changes)), tally(changes)
    counts = [count_of(own.connected, own.total) for own in (before, now)]
    words = {"label": connected_label(subject), "before": counts[0], "now": counts[1]}
    text = _("{label}: {now}, as before.") if counts[0] == counts[1] else _("{label}: {before} before, {now} now.")
    said = [text.format(**words)]
    said += [_("Gained: {names}.").format(names=listing(gains, 3))] if gains else []
    said += [_("Lost: {names}.").format(names=listing(loses, 3))] if loses else []
    added, removed = (int((changes["outcome"] == outcome).sum()) for outcome in ("added", "removed"))
    said += [ngettext("{count} site is new.", "{count} sites are new.", added).format(count=number(added))] * bool(
        added
    )
    gone = ngettext("{count} site is gone.", "{count} sites are gone.", removed)
    said += [gone.format(count=number(removed))] * bool(removed)
    if now.connected - before.connected < now.total - before.total:  # more sites go without than did
        said.append(obstacle_count(now.main_obstacle, now.stopped[now.main_obstacle]))
    change_db = changes["margin_change_db"].dropna()
    if len(said) > 1 or counts[0] != counts[1]:
        return " ".join(said)
    if change_db.empty or change_db.abs().max() < _NOTICEABLE_DB:
        return f"{said[0]} {_('No margin changes.')}"
    low, high = (number(end, 2, signed=True) for end in (change_db.min(), change_db.max()))
    return said[0] + " " + _("Margins change by {low} to {high} dB.").format(low=low, high=high)


def beyond_the_connection(programme_sites: tuple[int, int] | None, hop_changes: pd.DataFrame) -> str:
    """Changes that no connection's table shows: in the programme's count, before and now, and in the hops."""
    said = []
    if programme_sites and programme_sites[0] != programme_sites[1]:
        before, now = map(number, programme_sites)
        said.append(
            _("{label}: {before} before, {now} now.").format(
                label=_("Programme: sites connected"), before=before, now=now
            )
        )
    for outcome, text in (("gains", _("Gained by microwave hop: {names}.")), ("loses", _("Hops cut off: {names}."))):
        if names := hop_changes["name"][hop_changes["outcome"] == outcome].tolist():
            said.append(text.format(names=listing(names, 3)))
    return " ".join(said)


def baseline_verdict(subject: Subject, changes: pd.DataFrame, beyond: str) -> str:
    """`beyond` leads. The connection then speaks only if its own sites have changed, and under its own name."""
    if not beyond:
        return comparison_verdict(subject, changes)
    if changes["outcome"].isin(["meets", "misses"]).all():
        return beyond
    return f"{beyond} {subject_name(subject)} · {comparison_verdict(subject, changes)}"


def other_losses(scenario: Scenario, changes: Mapping[str, pd.DataFrame]) -> str:
    """From the other connections' tables of changes. Empty if none of them loses a site."""
    lost = {key: table["name"][table["outcome"] == "loses"].tolist() for key, table in changes.items()}
    found = [f"{_(scenario.connections[key].title)} ({listing(names, 2)})" for key, names in lost.items() if names]
    return _("Other connections lose sites: {services}.").format(services=listing(found, 2)) if found else ""


def others_moved(scenario: Scenario, changes: Mapping[str, pd.DataFrame]) -> str:
    moved = [key for key, table in changes.items() if (table["margin_change_db"].abs() >= _NOTICEABLE_DB).any()]
    titles = [_(scenario.connections[key].title) for key in moved]
    return _("Margins of other connections change: {services}.").format(services=listing(titles, 8)) if moved else ""


def sweep_verdict(scenario: Scenario, name: str, path: str, x: pd.Series, spare: pd.Series) -> str:
    """`spare` is positive where the target is met, and is interpolated to find where that changes."""
    words = {"name": name, "input": path_label(scenario, path)}
    if spare.isna().all():
        return _("{name} has no link anywhere in this range of “{input}”.").format(**words)
    x_known, spare_known = x[spare.notna()].to_numpy(), spare.dropna().to_numpy()
    meets = meets_target(spare_known)
    if meets.all() or not meets.any():
        if meets.all():
            return _("{name} meets its target at every value of “{input}” that gives a result.").format(**words)
        return _("{name} misses its target at every value of “{input}” in this range.").format(**words)
    at = np.flatnonzero(meets[1:] != meets[:-1])
    crossings = x_known[at] + (x_known[at + 1] - x_known[at]) * spare_known[at] / (
        spare_known[at] - spare_known[at + 1]
    )
    shown = [values.amount(value, unit_of(path)) for value in crossings]
    if len(shown) > 1:
        return _("{name} changes between meeting and missing its target when “{input}” is about {values}.").format(
            values=listing(shown), **words
        )
    if meets[-1]:
        return _("{name} meets its target when “{input}” is above about {value}.").format(value=shown[0], **words)
    return _("{name} meets its target when “{input}” is below about {value}.").format(value=shown[0], **words)


def contour_verdict(name: str, spare: pd.Series) -> str:
    text = _("{name} meets its target in {count} of the {total} combinations.")
    return text.format(name=name, count=number(meets_target(spare).sum()), total=number(len(spare)))


def tornado_verdict(scenario: Scenario, name: str, table: pd.DataFrame) -> str:
    if table.empty:
        return _("{name} has no link, so no input changes its margin.").format(name=name)
    first = table.iloc[0]
    swing_db = max(abs(change) for change in first[["lower_change_db", "higher_change_db"]].dropna())
    text = _("“{input}” matters most at {name}: one step moves the margin by {swing}.")
    return text.format(input=path_label(scenario, first["path"]), name=name, swing=values.amount(swing_db, "dB", 1))


def overbooked_corner_sentence(scenario: Scenario, changes: Mapping[str, float], booked_pct: float) -> str:
    """For an end of a sweep at which the satellite is overbooked."""
    inputs = [
        f"“{path_label(scenario, path)}” = {values.amount(value, unit_of(path))}" for path, value in changes.items()
    ]
    text = _(
        "With {inputs}, the demand needs {share} of its room on the satellite. Near that setting, the sites "
        "cannot all have the margin shown."
    )
    return text.format(inputs=listing(inputs), share=booked_share(booked_pct))
