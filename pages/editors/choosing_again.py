"""Choosing the programme from the Briefing and Exports pages: the new rules and the new choice are one edit."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.settings import has_aged
from pages.editors import planning, rules
from pages.editors.candidates import current_candidates
from pages.shared import state, widgets

_CONTROL = "choose_again"
_PANEL_PX = 480


def _waiting() -> list[Mapping[str, Any]]:
    """The edits that await their programme. They are dropped when the plan changes in any other way."""
    work = state.workspace()
    return state.memo("waiting_rules", (work.handle.serial, work.scenario), list)


def _asked_changes() -> dict[str, Any]:
    return {path: value for changes in _waiting() for path, value in changes.items()}


def _asked_scenario() -> Scenario:
    return edited(state.workspace().scenario, _asked_changes())


def _ask(control: str, changes: Mapping[str, Any]) -> bool:
    is_valid = state.workspace().attempt(control, lambda: edited(_asked_scenario(), changes, name_paths=False))
    if is_valid:
        _waiting().append(changes)
    return is_valid


def rules_panel() -> None:
    """The money and the main rules, behind one button."""
    key = state.numbered_key("briefing_rules", state.workspace().handle.serial)
    panel = st.popover(_("Money and rules"), icon=":material/tune:", key=key, on_change="rerun")
    if panel.open:
        with panel, st.container(width=_PANEL_PX):
            scenario = _asked_scenario()
            has_hospitals = bool((adopted(state.workspace().scenario).costed["profile"] == "hospital").any())
            rules.main_controls(scenario, _ask, has_hospitals=has_hospitals)


def _keep_button() -> None:
    widgets.button(_("Leave it as it was"), "keep_programme", lambda: _waiting().clear())


def _show_conflict(conflict: Conflict, nearest_changes: Mapping[str, Any]) -> None:
    work, changes = state.workspace(), _asked_changes() | dict(nearest_changes)
    widgets.headline(_("These rules cannot all be kept, so nothing has been changed."))
    with planning.stoppable(_("Computing…")):
        summary = conflict.summary
    widgets.error(summary)
    widgets.caption(_("The nearest plan: {result}").format(result=words.proposal_sentence(conflict.nearest.programme)))
    with st.container(horizontal=True):
        widgets.button(_("Take the nearest plan"), "take_nearest", work.edit, (_CONTROL, changes))
        _keep_button()
    with planning.stoppable(_("Looking for what would help…")):  # slow, so the buttons come first
        remedies = conflict.remedies
    for index, remedy in enumerate(remedies):
        with st.container(horizontal=True, vertical_alignment="center"):
            widgets.button(_("Apply"), f"remedy_{index}", _ask, (_CONTROL, remedy.changes), disabled=not remedy.changes)
            st.markdown(widgets.plain(conflict.advice(remedy)), width="stretch")


def settle() -> bool:
    """Chooses the programme for the edits that wait, and runs the page again. False if it has shown why it cannot."""
    if not _waiting():
        return True
    work, scenario = state.workspace(), _asked_scenario()
    try:
        proposal, conflict = planning.proposed(scenario, current_candidates(scenario))
        if conflict:
            _show_conflict(conflict, proposal.changes)
            return False
        with work.lock:
            changes = _asked_changes() | proposal.changes
            waiting = _waiting()
            work.handle.edit(changes)
            waiting.clear()
    except InputError as error:
        widgets.headline(_("No programme can be chosen, so nothing has been changed."))
        widgets.error(str(error))
        _keep_button()
        return False
    st.rerun()


def _left_behind(scenario: Scenario) -> str:
    """Why the Programme page shows another programme than these pages. Empty if it does not."""
    if not scenario.candidates:
        text = _("The programme for your list is not in the scenario yet, so the briefing and its files leave it out.")
        return text if LIST in scenario.uploads else ""
    try:
        is_as_shown = planning.held(scenario, current_candidates(scenario)) is not None
    except InputError:  # the list cannot be read, so that page shows no programme
        return ""
    if is_as_shown and not (state.remembered(planning.ANEW, False) and has_aged(scenario)):
        return ""
    return _("The Programme page shows a newer programme. The briefing and its files still have the earlier one.")


def offer_newer() -> None:
    """Says so if a programme would be left out, and takes it in at one click."""
    if sentence := _left_behind(state.workspace().scenario):
        with st.container(horizontal=True, vertical_alignment="center", key="newer_programme"):
            st.warning(widgets.plain(sentence))
            widgets.button(_("Include it"), "include_programme", _ask, (_CONTROL, {}), type="primary")
