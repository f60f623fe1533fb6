"""The panel that shows what each column and each value of the plan's list was taken to mean, and corrects it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _, listing, number
from linkcore.io.formats.text import quoted
from linkcore.io.formats.typed_numbers import rule_for
from linkcore.io.sites.meanings import CODES, PEOPLE_COUNTED, TREATED_AS
from linkcore.io.sites.reading import FIELDS, ColumnsError, SiteList
from linkcore.present import style
from linkcore.scenario.fields import spec_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST
from linkcore.studies.coverage import words
from linkcore.studies.coverage.held_list import reader_options
from linkcore.studies.programme import kinds
from linkcore.workspace import lists, new_list
from pages.lists import mending
from pages.shared import fields, state, uploads, widgets
from pages.shared.number_box import number_box

_ANCHOR = "how-the-list-was-read"
_CONTROL = "list_reading"
_ACROSS = 3
_VALUES_AT_ONCE = 12
_MOST_VALUES = 2_000  # a list to choose from is no use beyond this


def summary(scenario: Scenario, listed: SiteList) -> None:
    """What the user must know of the reading, beside the results, with the way to the panel."""
    widgets.caption(words.reading_summary(listed, mending.doubtful_count(scenario, listed)))
    widgets.notes([*listed.notes, *words.not_understood_lines(listed, scenario), *words.no_kind_lines(listed)])
    label = _("See and correct how the list was read")
    st.caption(f"[{widgets.plain(label)}](#{_ANCHOR})")


def _column_box(field: str, label: str, header: str | None, headers: Sequence[str]) -> None:
    work = state.workspace()

    def commit(new: str | None) -> None:
        work.edit(_CONTROL, lists.taking_column(work.scenario, field, new))

    tie = state.bound(f"list_column_{field}", header if header in headers else None, commit)
    st.selectbox(label, headers, index=None, placeholder=_("Not used"), **tie)


def _take_value(field: str, text: str, means: str | None) -> None:
    work = state.workspace()
    if field == "kind":
        work.edit(_CONTROL, kinds.mapping(work.scenario.programme, text, means))
    else:
        work.edit(_CONTROL, lists.taking_value(work.scenario, field, text, means))


def _value_box(field: str, place: int, value: Any) -> None:
    """`value` is a row of the field's table of values."""
    text = style.shortened(value.text, 40) or _("Left blank")
    label = widgets.plain(f"{text} ({number(value.rows)})")
    if value.chosen:
        label += " :blue-badge[{}]".format(_("yours"))
    elif value.text and not value.meaning:
        label += " :orange-badge[{}]".format(_("not understood"))
    key, otherwise = f"list_value_{field}_{place}", _("Treated as: {meaning}").format(meaning=_(TREATED_AS[field]))
    if field == "priority" and (spec := spec_at("candidates.any.priority")):

        def commit(weight: float | None) -> None:
            _take_value(field, value.text, None if weight is None else repr(weight))

        weight, rule = float(value.meaning) if value.meaning else None, rule_for(spec.name, spec.low, spec.high)
        number_box(label, key, weight, rule, commit, optional=True, placeholder=otherwise)
    else:
        titles = {code: _(title) for code, title in CODES[field].items()}
        tie = state.bound(key, value.meaning or None, partial(_take_value, field, value.text))
        st.selectbox(label, list(titles), index=None, format_func=titles.__getitem__, placeholder=otherwise, **tie)


def value_boxes(field: str, values: pd.DataFrame) -> None:
    """A box for each distinct value. Of many, those that need the user come first, and then the commonest."""
    is_settled = (values["meaning"] != "") & ~values["chosen"]
    rows = list(
        (values.iloc[is_settled.argsort(kind="stable")] if len(values) > _VALUES_AT_ONCE else values).itertuples()
    )
    shown, others = rows[:_VALUES_AT_ONCE], {value.text: value for value in rows[_VALUES_AT_ONCE:_MOST_VALUES]}
    for start in range(0, len(shown), _ACROSS):
        places = st.columns(_ACROSS, vertical_alignment="bottom")
        for index, (place, value) in enumerate(zip(places, shown[start : start + _ACROSS], strict=False), start):
            with place:
                _value_box(field, index, value)
    if others:
        first, second, _rest = st.columns([1, 1, _ACROSS - 2], vertical_alignment="bottom")
        with first:
            labels = {text: f"{style.shortened(text, 60)} ({number(value.rows)})" for text, value in others.items()}
            label = _("Other values ({count})").format(count=number(len(rows) - len(shown)))
            text = widgets.choice(label, f"list_other_{field}", labels)
        with second:
            _value_box(field, len(shown), others[text])


def _columns_and_values(scenario: Scenario, listed: SiteList | ColumnsError) -> None:
    taken = listed.columns | reader_options(scenario)["columns"] if isinstance(listed, InputError) else listed.columns
    values = words.list_values(listed, scenario) if isinstance(listed, SiteList) else {}
    labels = {field: _(label) for field, label in FIELDS.items()}
    if isinstance(listed, SiteList) and listed.people_counted:
        labels["population"] = _(PEOPLE_COUNTED[listed.people_counted])
    plain_fields = [field for field in FIELDS if field not in values]
    for start in range(0, len(plain_fields), 6):
        for place, field in zip(
            st.columns(6, vertical_alignment="bottom"), plain_fields[start : start + 6], strict=False
        ):
            with place:
                _column_box(field, widgets.plain(labels[field]), taken.get(field), listed.headers)
    for field, table in values.items():
        with st.container(border=True):
            column, meanings = st.columns([1, _ACROSS], gap="medium")
            with column:
                _column_box(field, f"**{widgets.plain(labels[field])}**", taken.get(field), listed.headers)
            with meanings:
                value_boxes(field, table)
    if isinstance(listed, SiteList):
        unused = _("Columns not used: {columns}.").format(columns=listing(list(map(quoted, listed.unused)), 40))
        widgets.caption(unused if listed.unused else _("Every column is used."))


def _take_sheet(layer: str) -> None:
    """Another sheet is another list."""
    work = state.workspace()
    work.edit(_CONTROL, new_list.loading_list(work.scenario, work.scenario.uploads[LIST], layer))


def panel(scenario: Scenario, listed: SiteList | InputError) -> None:
    st.subheader(_("How the list was read"), anchor=_ANCHOR)
    if isinstance(listed, SiteList | ColumnsError):
        widgets.caption(
            _("Each box names the column that was taken, or tells what a value means. The counts are rows."),
            _("The kind sets a site's data rates. A site of priority 2 counts as two sites of priority 1."),
        )
        _columns_and_values(scenario, listed)
    fields.refusal(_CONTROL)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        uploads.source_options(LIST, listed, _take_sheet)
        fields.edit_button(_("Detect again"), _CONTROL, lists.detecting_again(scenario), key="list_detect")
