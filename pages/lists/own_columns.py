"""Filtering and grouping results by the columns of a user's own list, such as the type of facility."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from linkcore.i18n import _, number
from linkcore.io.formats.table import distinct
from linkcore.present import columns, style
from pages.shared import state, widgets

# A list to choose from is no use beyond this, and slows the page.
_MOST_VALUES = 2_000


@dataclass(frozen=True)
class Selection:
    """What the user has chosen. Each part has a row a site."""

    keep: pd.Series
    # The column to group by, if any.
    groups: pd.Series | None
    # The columns that filter or group, under headers that no column of results has.
    cells: pd.DataFrame


def _unmistakable(header: str) -> str:
    """In quotation marks if it would be taken for a column of ours, and so be translated, rounded or converted."""
    return f"“{header}”" if columns.heading(header) != header or header.endswith("_usd") else header


def _header(label: str, chosen: str, name: str, cells: pd.DataFrame) -> str | None:
    """`chosen` is how a column reads once it is chosen, since the box has no label above it."""
    header = state.remembered(name, None)
    header = header if header in cells else None
    tie = state.kept(name, header)
    look: dict[str, Any] = {"placeholder": f"{label}…", "label_visibility": "collapsed", **tie}
    st.selectbox(label, list(cells), index=None, format_func=lambda own: chosen.format(column=own), **look)
    return header


def _kept(column: pd.Series, name: str) -> pd.Series:
    counts = column.value_counts().head(_MOST_VALUES)
    labels = {
        value: f"{style.shortened(value, 60) or _('Not given')} ({number(count)})" for value, count in counts.items()
    }
    look = {"label_visibility": "collapsed", "placeholder": _("Any value")}
    chosen = widgets.several(_("Values to keep"), name, labels, [], **look)
    return column.isin(chosen) if chosen else pd.Series(True, column.index)


def controls(cells: pd.DataFrame, *, groups: bool = True) -> Selection:
    """`cells` are the list's own columns. Each page has its own filter."""
    page, keep = state.workspace().page, pd.Series(True, cells.index)
    if cells.columns.empty:
        return Selection(keep, None, cells)
    first, second, third = st.columns([1, 1.3, 1])
    with first:
        header = _header(_("Filter by a column of your list"), _("Filter by: {column}"), f"{page}_filter", cells)
    if header:
        with second:
            keep = _kept(cells[header], f"{page}_values_{list(cells).index(header)}")
    group = None
    if groups:
        with third:
            group = _header(_("Group by a column of your list"), _("Group by: {column}"), f"{page}_group", cells)
    used = list(dict.fromkeys(filter(None, [header, group])))
    shown = cells[used].set_axis(distinct(map(_unmistakable, used)), axis=1)
    return Selection(keep, shown.iloc[:, used.index(group)] if group else None, shown)


def filtered_table(
    whole: pd.DataFrame, kept: pd.DataFrame, name: str, shown: Sequence[str], user_columns: Collection[str] = ()
) -> None:
    """A table of the rows `kept`, whose download has the `whole` of them whatever the filters."""
    if kept.empty:
        widgets.info(_("No site fits these filters."))
    else:
        widgets.table(kept, name, shown, 12, with_download=False)
    widgets.download(whole, name, user_columns=user_columns)


def headed(summary: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """A summary whose first column takes the user's header."""
    return summary.rename(columns={summary.columns[0]: distinct([*summary.columns[1:], str(groups.name)])[-1]})
