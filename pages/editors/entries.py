"""The editor of a scenario's tables: pick an entry, then change, copy or delete it."""

import streamlit as st

from linkcore.i18n import _
from linkcore.network.subjects import subject_of
from linkcore.present.inputs import entries_table, names_in
from linkcore.scenario.editing import connecting, duplicating
from linkcore.scenario.model import Scenario
from pages.editors.groups import entry_form
from pages.shared import state, widgets
from pages.shared.fields import delete_button, refusal, spec


def _duplicate(table: str, key: str) -> None:
    work = state.workspace()
    copy_id, changes = duplicating(work.scenario, table, key)
    if work.edit(f"delete_{table}", changes):
        state.remember(_choice_of(table), copy_id)


def _choice_of(table: str) -> str:
    return f"entry_{table}"


def _connect(service_id: str) -> None:
    work = state.workspace()
    key, changes = connecting(work.scenario, service_id)
    if work.edit("delete_services", changes):
        state.remember(_choice_of("connections"), key)
        state.remember("scenario_tab", "connections")


def _unused_service(scenario: Scenario, service_id: str) -> None:
    if not subject_of(scenario, service_id).connection_ids:
        widgets.notes([_("No connection holds this service, so no site uses it.")])
        widgets.button(_("Make a connection of it"), icon=":material/add_link:", on_click=_connect, args=(service_id,))


def entry_editor(table: str) -> None:
    """Pick an entry of a table, then edit, copy or delete it. All entries are listed underneath."""
    scenario = state.workspace().scenario
    names = names_in(scenario, table)
    if not names:
        widgets.info(_("This scenario has none. Open a file or a bundled scenario that has some."))
        return
    default = {}
    if service_id := state.service_id():
        service = scenario.services[service_id]
        default = {"services": service_id, "terminals": service.terminal, "transponders": service.transponder}
        default["connections"] = state.subject_id() or ""
    key = state.chosen(_choice_of(table), list(names), default.get(table))
    with st.container(horizontal=True, vertical_alignment="center"):
        tie = state.bound(f"entry_of_{table}", key, lambda new: state.remember(_choice_of(table), new))
        st.selectbox(
            spec(table).label,
            list(names),
            format_func=lambda k: names.get(k, ""),
            label_visibility="collapsed",
            width=320,
            **tie,
        )
        widgets.button(
            _("Duplicate"), icon=":material/content_copy:", key=f"copy_{table}", on_click=_duplicate, args=(table, key)
        )
        delete_button(table, key)
    refusal(f"delete_{table}")
    if table == "services":
        _unused_service(scenario, key)
    entry_form(table, key)
    widgets.table(entries_table(scenario, table), table)
