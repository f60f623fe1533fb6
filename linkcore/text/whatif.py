"""The sentences that lead comparisons and sweeps."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.scenario.model import Scenario
from linkcore.text import values
from linkcore.text.inputs import path_label
from linkcore.units import unit_of

_NOTICEABLE_DB = 0.005


def comparison_verdict(changes: pd.DataFrame) -> str:
    """From the table of changes at the sites."""
    said = []
    for outcome in ("gains", "loses"):
        if names := changes["name"][changes["outcome"] == outcome].tolist():
            text = (
                ngettext(
                    "{count} site starts to meet the target: {names}.",
                    "{count} sites start to meet the target: {names}.",
                    len(names),
                )
                if outcome == "gains"
                else ngettext(
                    "{count} site stops meeting the target: {names}.",
                    "{count} sites stop meeting the target: {names}.",
                    len(names),
                )
            )
            said.append(text.format(count=number(len(names)), names=listing(names, 3)))
    added, removed = changes[changes["outcome"] == "added"], int((changes["outcome"] == "removed").sum())
    if len(added):
        text = ngettext(
            "{count} site is new, with {meeting} on target.",
            "{count} sites are new, with {meeting} on target.",
            len(added),
        )
        said.append(text.format(count=number(len(added)), meeting=number((added["margin_db"] >= 0).sum())))
    if removed:
        said.append(ngettext("{count} site is gone.", "{count} sites are gone.", removed).format(count=number(removed)))
    change_db = changes["margin_change_db"].dropna()
    if said:
        return " ".join(said)
    if change_db.empty or change_db.abs().max() < _NOTICEABLE_DB:
        return _("No site starts or stops meeting the target, and no margin changes.")
    low, high = (number(end, 2, signed=True) for end in (change_db.min(), change_db.max()))
    return _("No site starts or stops meeting the target. Margins change by {low} to {high} dB.").format(
        low=low, high=high
    )


def other_losses(scenario: Scenario, changes: Mapping[str, pd.DataFrame]) -> str:
    """From the other services' tables of changes. Empty if none of them loses a site."""
    lost = {key: table["name"][table["outcome"] == "loses"].tolist() for key, table in changes.items()}
    found = [f"{_(scenario.services[key].title)} ({listing(names, 2)})" for key, names in lost.items() if names]
    return _("Other services lose sites: {services}.").format(services=listing(found, 2)) if found else ""


def others_moved(scenario: Scenario, changes: Mapping[str, pd.DataFrame]) -> str:
    moved = [key for key, table in changes.items() if (table["margin_change_db"].abs() >= _NOTICEABLE_DB).any()]
    titles = [_(scenario.services[key].title) for key in moved]
    return _("Margins of other services change: {services}.").format(services=listing(titles, 8)) if moved else ""


def sweep_verdict(scenario: Scenario, name: str, path: str, x: pd.Series, spare: pd.Series) -> str:
    """`spare` is positive where the target is met, and is interpolated to find where that changes."""
    words = {"name": name, "input": path_label(scenario, path)}
    if spare.isna().all():
        return _("{name} has no link anywhere in this range of “{input}”.").format(**words)
    x_known, spare_known = x[spare.notna()].to_numpy(), spare.dropna().to_numpy()
    meets = spare_known >= 0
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
        return _("{name} crosses its target when “{input}” is about {values}.").format(values=listing(shown), **words)
    if meets[-1]:
        return _("{name} meets its target when “{input}” is above about {value}.").format(value=shown[0], **words)
    return _("{name} meets its target when “{input}” is below about {value}.").format(value=shown[0], **words)


def contour_verdict(name: str, spare: pd.Series) -> str:
    text = _("{name} meets its target in {count} of the {total} combinations.")
    return text.format(name=name, count=number((spare >= 0).sum()), total=number(len(spare)))


def tornado_verdict(scenario: Scenario, name: str, table: pd.DataFrame) -> str:
    if table.empty:
        return _("{name} has no link, so no input changes its margin.").format(name=name)
    first = table.iloc[0]
    swing_db = max(abs(change) for change in first[["lower_change_db", "higher_change_db"]].dropna())
    text = _("“{input}” matters most at {name}: one step moves the margin by {swing}.")
    return text.format(input=path_label(scenario, first["path"]), name=name, swing=values.amount(swing_db, "dB", 1))
