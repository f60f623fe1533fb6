"""Scenario: edit any part of the plan, and keep it as a file."""

from pages.shared.navigation import opening

with opening():
    import pandas as pd
    import streamlit as st

    from linkcore.i18n import _
    from linkcore.present import inputs, verdicts
    from linkcore.scenario.differences import change_count
    from linkcore.scenario.model import Scenario
    from linkcore.scenario.specs import spec_of
    from pages.editors import sites as site_editor
    from pages.editors.entries import entry_editor
    from pages.editors.new_network import new_network_form
    from pages.plans import menu
    from pages.shared import fields, previews, state, widgets
    from pages.shared.results import current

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
    "new": _("New network"),
}


def show_file() -> None:
    left, right = st.columns(2, gap="large")
    with left:
        widgets.section(_("Save"))
        menu.name_field("page")
        fields.form("", ["notice", "default_connection", "default_service"], 1)
        with st.container(horizontal=True):
            menu.download_one("page", type="primary")
            menu.download_all("page")
        widgets.caption(_("One readable file holds everything, your list and other uploads included."))
    with right:
        widgets.section(_("Open"))
        menu.opener("page")
        menu.starters("page")
        widgets.caption(_("Each becomes a new plan. Those that you have stay as they are."))
        if work.library.deleted():
            widgets.section(_("Deleted or replaced in the last 30 days"))
            menu.deleted("page")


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


def show_tab(tab: str) -> None:
    if tab == "sites" or (tab == "groups" and not (scenario.sites and scenario.terminals)):
        show_sites()
    elif tab == "groups":
        site_editor.many_sites(scenario, now.sites if now else None)
    elif tab == "satellite":
        fields.form("satellite")
        widgets.section(_("Losses and conditions"))
        fields.form("conditions")
    elif tab == "new":
        new_network_form()
    elif tab == "file":
        show_file()
    else:
        grouped = {
            "transponders": ["transponders", "operating_points"],
            "beams": ["zones", *["footprints"] * bool(scenario.footprints), "spots", "beams"],
            "other": ["catalogue", "territory", "regions", "study_rain", "neighbours", "limits", "outages", "backhaul"],
        }
        show_tables(*grouped.get(tab, [tab]))


count = change_count(work.start, scenario)
status = _("{changes} so far.").format(changes=inputs.changes_counted(count)) if count else ""
verdict = verdicts.sites_verdict(now.sites, now.subject) if now else _("This scenario has no service yet.")
starting = state.remembered("scenario_tab", "") == "new"
widgets.headline(_("Start a new plan from a satellite's datasheet.") if starting else f"{status} {verdict}".strip())
tab = widgets.switch(_("Part of the scenario"), "scenario_tab", TABS)
with previews.computed_last():
    show_tab(tab)
