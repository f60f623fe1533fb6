"""The pages, and the ways between them."""

import html
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import Page

from linkcore.i18n import N_, _
from linkcore.imports import import_turn

_FOLDER = Path(__file__).resolve().parents[1]
_ENTERED = "navigation_ready"
_HOME = "network"

# Menu, then script and title. Pages under "" stand in the bar on their own.
MENUS = {
    "": {
        "network": N_("Network"),
        "margins": N_("Margins"),
        "fades": N_("Fades"),
        "budget": N_("Link budget"),
        "programme": N_("Programme"),
        "coverage": N_("Coverage"),
    },
    N_("What-if"): {"scenario": N_("Scenario"), "compare": N_("Compare"), "explore": N_("Explore and solve")},
    N_("Engineering"): {
        "capacity": N_("Capacity"),
        "interference": N_("Interference"),
        "outages": N_("Outages"),
        "pointing": N_("Pointing"),
        "backhaul": N_("Backhaul"),
    },
    N_("Present"): {"briefing": N_("Briefing"), "exports": N_("Exports")},
}
# The pages that have tabs. Each tab is a script with an address of its own, and the first is the page's.
TABS = {
    "coverage": {"coverage": N_("Check sites"), "provinces": N_("By province")},
    "scenario": {
        "scenario": N_("Inputs"),
        "footprints": N_("Import footprints"),
        "boundaries": N_("Import boundaries"),
    },
    "explore": {"explore": N_("Explore"), "solve": N_("Solve")},
    "capacity": {
        "capacity": N_("Demand and lease"),
        "transponders": N_("Transponders"),
        "throughput": N_("Throughput"),
        "television": N_("Television"),
    },
}
# Every script, with the menu and the page that hold it.
SCRIPTS = {script: (menu, page) for menu, pages in MENUS.items() for page in pages for script in TABS.get(page, [page])}


def _path(script: str) -> Path:
    return _FOLDER / f"{script}.py"


def _declared(script: str) -> Page:
    menu, page = SCRIPTS[script]
    if script == _HOME:
        return st.Page(_path(script), title=_(MENUS[menu][page]), url_path="home", default=True)
    if script != page:
        return st.Page(_path(script), title=_(TABS[page][script]), url_path=script, visibility="hidden")
    return st.Page(_path(script), title=_(MENUS[menu][page]), url_path=script)


def navigate() -> Page:
    """Draw the bar, and return the page to run."""
    st.set_page_config(page_icon=_FOLDER / "shared" / "icon.svg", layout="wide", initial_sidebar_state=270)
    st.logo(_FOLDER / "shared" / "icon.svg")
    st.session_state[_ENTERED] = True
    menus = {_(menu): [_declared(script) for script in SCRIPTS if SCRIPTS[script][0] == menu] for menu in MENUS}
    # Streamlit serves the default page at / alone, and would call /network not found.
    menus[""].append(st.Page(_path(_HOME), title=_(MENUS[""][_HOME]), url_path=_HOME, visibility="hidden"))
    return st.navigation(menus, position="top")


def _mark_in_bar(menu: str, page: str) -> None:
    """Streamlit marks neither the menu that holds the open page, nor a page whose later tab is open."""
    marked = [f'a[data-testid*="Nav"][href$="/{"" if page == _HOME else page}"]']
    if menu:
        place = [*MENUS].index(menu) + len(MENUS[""])
        marked.append(f'.rc-overflow-item:nth-child({place}) [data-testid="stTopNavSection"]')
    st.html(f"<style>{', '.join(marked)} {{ background: var(--here); & p {{ font-weight: 600; }} }}</style>")


def whereabouts(script: str, *, trail: bool = True) -> None:
    """Show where the user is: in the bar, and in a line above the page that also holds its tabs."""
    menu, page = SCRIPTS[script or _HOME]
    _mark_in_bar(menu, page)
    if not trail or not (menu or page in TABS):
        return
    with st.container(key="whereabouts", horizontal=True, vertical_alignment="center", gap="xsmall"):
        within = f"{html.escape(_(menu))} › " if menu else ""
        st.html(f'<span class="trail">{within}<b>{html.escape(_(MENUS[menu][page]))}</b></span>', width="content")
        for tab, title in TABS.get(page, {}).items():
            with st.container(key="open_tab" if tab == script else None, width="content"):
                st.page_link(_path(tab), label=_(title))


@contextmanager
def opening() -> Iterator[None]:
    """Every page begins with this, around its imports.

    On a fresh server, a link straight to a page runs that script alone and skips app.py. Declaring the pages ends
    that mode, so the second run comes through app.py.
    """
    with import_turn:
        if _ENTERED not in st.session_state:
            navigate()
            st.rerun()
        yield


def go_to(name: str) -> None:
    st.switch_page(_path(name))
