"""The card that sums up one site or point, and leads to its budget."""

import pandas as pd
import streamlit as st

from linkcore.i18n import _
from linkcore.network.links import REASONS
from linkcore.network.subjects import Subject
from linkcore.present import columns, values, verdicts
from linkcore.scenario.model import Scenario
from pages.shared import state, widgets
from pages.shared.navigation import go_to


def _year_facts(subject: Subject, row: pd.Series) -> dict[str, str]:
    """By column. What does not apply to the subject is empty."""
    return {
        "verdict": verdicts.verdict_word(subject, row) if "verdict" in row and subject.is_connection else "",
        "margin_db": values.margin(row["margin_db"]),
        "availability_pct": values.availability(row["availability_pct"]),
        "outage_hours": values.downtime(row["availability_pct"]) if subject.adapts else "",
        "cut_off_hours": values.downtime(row["working_pct"]),
    }


def year_figures(subject: Subject, row: pd.Series) -> None:
    """The card's main facts, as a row of headline figures."""
    shown = {name: text for name, text in _year_facts(subject, row).items() if text}
    with st.container(horizontal=True):
        for name, text in shown.items():
            widgets.figure(columns.label(name), text, explanation=columns.explanation(name))


def result_facts(scenario: Scenario, subject: Subject, row: pd.Series) -> None:
    """From one row of a result table."""
    if row["reason"]:
        widgets.info(_("No service. {reason}").format(reason=_(REASONS[row["reason"]])))
        return
    shown = _year_facts(subject, row) | {
        "limiting_service": _(scenario.services[row["limiting_service"]].title) if len(subject.services) > 1 else "",
        "limiting_leg": "" if len(subject.services) > 1 else values.word(row["limiting_leg"]),
        "partner": row["partner"],
        "coverage": values.word(row["coverage"]) if row["coverage"] != "inside" else "",
        "dish_m": values.amount(row["dish_m"], "m"),
    }
    widgets.facts({columns.label(name): text for name, text in shown.items() if text})


def budget_button(**choices: object) -> None:
    """`choices` tell the Link budget page what to show."""
    if widgets.button(
        _("Open its link budget"), icon=":material/arrow_forward:", icon_position="right", width="stretch"
    ):
        for name, value in choices.items():
            state.remember(name, value)
        go_to("budget")
