"""The card that sums up one site or point, and leads to its budget."""

import streamlit as st

from linkcore.i18n import _
from linkcore.network.links import REASONS, Link
from linkcore.network.sheet import only
from linkcore.text import columns, values
from pages.shared import state, widgets
from pages.shared.navigation import go_to


def link_facts(link: Link) -> None:
    if not only(link.served):
        widgets.info(_("No service. {reason}").format(reason=_(REASONS[only(link.reason)])))
        return
    available_pct = only(link.availability_pct)
    widgets.facts(
        {
            columns.label("margin_db"): values.margin(only(link.margin_db)),
            columns.label("availability_pct"): values.availability(available_pct),
            columns.label("outage_hours"): values.downtime(available_pct),
            columns.label("limiting_leg"): values.word(only(link.limiting_leg)),
            columns.label("coverage"): values.word(only(link.coverage)),
            columns.label("dish_m"): values.amount(only(link.terminals.dish_m), "m"),
        }
    )


def budget_button(**choices: object) -> None:
    """`choices` tell the Link budget page what to show."""
    if st.button(_("Open its link budget"), icon=":material/arrow_forward:", icon_position="right", width="stretch"):
        for name, value in choices.items():
            state.remember(name, value)
        go_to("budget")
