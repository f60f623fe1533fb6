"""Result columns headed, explained and rounded as the glossary says."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from linkcore.i18n import _, number
from linkcore.present.entry import Column
from linkcore.present.glossary import all_columns
from linkcore.terms import tip as term_tip
from linkcore.units import labelled, unit_of


def label(name: str) -> str:
    return _(all_columns()[name].label)


def _entry(name: str) -> tuple[str, Column | None]:
    """A name such as `Ku-A distance_km` is a glossary's column for one subject.

    `EUR cost_converted` is `cost_usd` in another currency.
    """
    subject, _space, own = name.rpartition(" ")
    if own.endswith("_converted") and (dollars := all_columns().get(own.replace("_converted", "_usd"))):
        return "", replace(dollars, label=_(dollars.label).replace("US$", subject))
    return (subject, all_columns()[own]) if own in ("status", "distance_km") else ("", all_columns().get(name))


def explanation(name: str) -> str:
    column = _entry(name)[1]
    return _(column.explanation) if column else ""


def tip(name: str) -> str:
    """For a table's heading: the explanation, and the glossary's words on each abbreviation in the label."""
    column = _entry(name)[1]
    return term_tip(column.label, _(column.explanation)) if column else ""


def heading(name: str) -> str:
    """With the unit. A column that is not in the glossary, such as a user's own, keeps its name."""
    subject, column = _entry(name)
    return (
        name
        if column is None
        else labelled(f"{subject}: {_(column.label)}" if subject else _(column.label), unit_of(name))
    )


def entry(name: str) -> Column | None:
    return _entry(name)[1]


def formatter(name: str) -> Callable[[Any], str]:
    return formatter_of(entry(name))


def formatter_of(column: Column | None) -> Callable[[Any], str]:
    if column is not None and column.shown:
        return column.shown
    if column is None or column.decimals is None:
        return str
    decimals = column.decimals
    return lambda value: number(value, decimals)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell and heading as it should be read."""
    return pd.DataFrame({heading(name): [formatter(name)(cell) for cell in table[name].tolist()] for name in table})
