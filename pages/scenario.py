"""Scenario: edit any part of the plan, and keep it as a file."""

import pandas as pd
import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.present import inputs, verdicts
from linkcore.scenario.differences import changed_inputs
from linkcore.scenario.editing import new_id
from linkcore.scenario.fields import spec_of
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import bundled_names, load_scenario, parse_scenario
from linkcore.scenario.writing import to_toml
from pages.editors import sites as site_editor
from pages.editors.entries import entry_editor
from pages.shared import fields, state, widgets
from pages.shared.navigation import through_app
from pages.shared.results import current

through_app()
work = state.workspace()
scenario = work.scenario
now = current() if scenario.services else None
TABS = {
    "sites": _("Sites"),
    "groups": _("Many sites"),
    "satellite": _("Satellite and losses"),
    "transponders": _("Transponders"),
    "beams": _("Beams"),
    "terminals": _("Terminals"),
    "services": _("Services"),
    "connections": _("Connections"),
    "other": _("Other"),
    "file": _("Open and save"),
}


def open_upload() -> None:
    if upload := st.session_state["scenario_file"]:
        try:
            work.open(parse_scenario(upload.getvalue()))
        except InputError as error:
            work.refusal = "scenario_file", f"{upload.name}: {error}"


def show_file() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        widgets.section(_("Save"))
        fields.form("", ["name", "notice", "default_connection", "default_service"], 1)
        name = new_id(scenario.name, ()) + ".toml"
        widgets.download_file(_("Download this scenario"), lambda: to_toml(scenario).encode(), name, type="primary")
        widgets.caption(_("One readable file holds everything, your sites and footprints included."))
    with right:
        widgets.section(_("Open"))
        st.file_uploader(_("A scenario file"), type="toml", key="scenario_file", on_change=open_upload)
        fields.refusal("scenario_file")
        with st.container(horizontal=True):
            for key in bundled_names():
                st.button(_("Open {name}").format(name=key), on_click=work.open, args=(load_scenario(key),))
        widgets.caption(_("Undo brings back the scenario that was open before."))


def show_tables(*tables: str) -> None:
    titles = {table: spec_of(Scenario, table).label for table in tables}
    table = widgets.switch(_("Table"), f"table_{tables[0]}", titles) if len(tables) > 1 else tables[0]
    if isinstance(getattr(scenario, table), dict):
        entry_editor(table)
    else:
        fields.form(table)


def show_sites() -> None:
    if now:
        site_editor.one_site(scenario, now.sites, now.site_id)
    else:
        site_id = state.chosen("site", list(scenario.sites)) if scenario.sites else None
        site_editor.one_site(scenario, pd.DataFrame(), site_id)


count = sum(1 for _change in changed_inputs(work.start, scenario))
status = _("{changes} so far.").format(changes=inputs.changes_counted(count)) if count else ""
verdict = verdicts.sites_verdict(now.sites, now.subject) if now else _("This scenario has no service yet.")
widgets.headline(f"{status} {verdict}".strip())
tab = widgets.switch(_("Part of the scenario"), "scenario_tab", TABS)
if tab == "sites" or (tab == "groups" and not (scenario.sites and scenario.terminals)):
    show_sites()
elif tab == "groups":
    site_editor.many_sites(scenario, now.sites if now else None)
elif tab == "satellite":
    fields.form("satellite")
    widgets.section(_("Losses and conditions"))
    fields.form("conditions")
elif tab == "file":
    show_file()
else:
    grouped = {
        "transponders": ["transponders", "operating_points"],
        "beams": ["zones", "spots", "beams"],
        "other": ["catalogue", "territory", "regions", "study_rain", "neighbours", "limits", "outages", "backhaul"],
    }
    show_tables(*grouped.get(tab, [tab]))
