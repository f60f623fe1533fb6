"""The programme's settings: what sites need, and prices."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from linkcore.i18n import _
from linkcore.io.formats.sources import TABLE_ENDINGS
from linkcore.io.formats.typed_numbers import DOLLARS
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Price, Profile
from linkcore.scenario.specs import spec_of
from linkcore.studies.programme.kinds import NEEDS, profile_table
from linkcore.studies.programme.price_files import price_table, read_price_file
from linkcore.studies.programme.prices import NOT_MONEY, WITHOUT_RANGE, PriceList, pricing
from linkcore.units import labelled
from pages.shared import fields, state, uploads, widgets
from pages.shared.number_box import number_box

PRICE_COLUMNS = {"base": "base_price", "low": "low_price", "high": "high_price", "source": "price_source"}
_PRICE_NOTES = "price_notes"
_Reader = Callable[[Scenario, bytes, str], dict[str, Any]]


def _file_edit(control: str, label: str, endings: tuple[str, ...], reader: _Reader) -> None:
    """A file picker whose file becomes an edit at once."""
    uploads.picker(label, endings, control, lambda scenario, file: reader(scenario, file.data, file.name))


def profiles(scenario: Scenario) -> None:
    work, own = state.workspace(), scenario.programme.profiles

    def commit(key: str, name: str, value: object) -> None:
        present = work.scenario.programme.profiles.get(key)
        work.edit("profiles", {f"programme.profiles.{key}": (present.model_dump() if present else {}) | {name: value}})

    labels = labelled(_("Peak down"), "Mbit/s"), labelled(_("Peak up"), "Mbit/s"), _("Contention")
    for key, profile in profile_table(scenario.programme).to_dict("index").items():
        badge = f":blue-badge[{_('yours')}]" if key in own else f":orange-badge[{_('assumed')}]"
        with st.container(gap=None):
            st.markdown(f"**{widgets.plain(_(profile['title']))}** {badge}", help=_(profile["source"]))
            *places, last = st.columns(4, vertical_alignment="bottom")
        for place, name, label in zip(places, NEEDS, labels, strict=False):
            rule = fields.number_rule(spec_of(Profile, name))
            with place:
                number_box(label, f"profile_{key}_{name}", profile[name], rule, partial(commit, key, name))
        last.toggle(_("Mains"), **state.bound(f"profile_{key}_mains", profile["mains"], partial(commit, key, "mains")))
    fields.refusal("profiles")
    widgets.caption(
        _("At a contention of 20, a site uses a twentieth of its peak rate in the busy hour."),
        _(
            "A site with no mains power is given solar panels. If your list gives a value for a site, that value "
            "is used instead of the profile's."
        ),
    )


def _price_editor(scenario: Scenario) -> None:
    table, work = price_table(scenario), state.workspace()
    first, *places = st.columns([1.8, 1, 1, 1])
    with first:
        item = widgets.choice(_("Item"), "price_item", table["price_item"].to_dict())
    prices = PriceList(scenario)

    def commit(level: str, value: float | None) -> None:
        entry, is_own = prices.entry(item).model_dump(), prices.is_own(item)
        if not is_own:  # a bundled source and range belong to the bundled price
            entry |= {"source": ""} | ({"low": None, "high": None} if level == "base" else {})
        entry[level] = value
        work.edit("prices", pricing(item, **entry))

    unit = NOT_MONEY.get(item, DOLLARS)
    labels = {"base": _("Price"), "low": _("Low price"), "high": _("High price")}
    for place, (level, label) in zip(places[:1] if item in WITHOUT_RANGE else places, labels.items(), strict=False):
        shown = None if math.isnan(price := table.at[item, level]) else float(price)
        rule = replace(fields.number_rule(spec_of(Price, level)), unit=unit)
        with place:
            control = f"price_{item}_{level}"
            number_box(label, control, shown, rule, partial(commit, level), optional=True, placeholder=_("None"))
    fields.refusal("prices")


def _price_state(scenario: Scenario) -> object:
    return scenario.name, scenario.programme.prices, scenario.traffic.price_usd_mhz


def _file_prices(scenario: Scenario, data: bytes, filename: str) -> dict[str, Any]:
    """How the file was read is shown for as long as the prices are those that it gave."""
    reading = read_price_file(scenario, data, filename)
    st.session_state[_PRICE_NOTES] = _price_state(edited(scenario, reading.changes, name_paths=False)), reading.notes
    return reading.changes


def prices(scenario: Scenario) -> None:
    widgets.section(_("Prices, in US dollars"))
    fields.field("programme.prices_confirmed")
    _price_editor(scenario)
    table = price_table(scenario).sort_values("base", key=lambda base: base.isna(), kind="stable")
    widgets.table(table.rename(columns=PRICE_COLUMNS), "prices", most_rows=24)
    widgets.caption(_("The programme never chooses a dish or an amplifier that has no price."))
    left, right = st.columns([1, 1.6], gap="medium")
    with left:
        label = _("Prices from a spreadsheet (download this table as a template)")
        _file_edit("price_file", label, TABLE_ENDINGS, _file_prices)
        read_into, notes = st.session_state.get(_PRICE_NOTES, (None, ()))
        widgets.notes(notes if read_into == _price_state(scenario) else ())
    with right:
        fields.form("programme", ["years", "discount_pct", "solar_w", "currency", "currency_per_usd"])
