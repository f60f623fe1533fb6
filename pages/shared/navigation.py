"""The pages, and the ways between them."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import Page

from linkcore.i18n import N_, _

_FOLDER = Path(__file__).resolve().parents[1]
_ENTERED = "navigation_ready"

# Menu, then script and title. Pages under "" stand in the bar on their own.
MENUS = {
    "": {"network": N_("Network"), "margins": N_("Margins"), "fades": N_("Fades"), "budget": N_("Link budget")},
    N_("What-if"): {
        "scenario": N_("Scenario"),
        "compare": N_("Compare"),
        "explore": N_("Explore"),
        "solve": N_("Solve"),
    },
    N_("Coverage"): {
        "coverage": N_("Check sites"),
        "provinces": N_("By province"),
        "footprints": N_("Footprints"),
        "boundaries": N_("Boundaries"),
    },
    N_("Engineering"): {
        "throughput": N_("Throughput"),
        "capacity": N_("Capacity"),
        "transponders": N_("Transponders"),
        "television": N_("Television"),
        "interference": N_("Interference"),
        "outages": N_("Outages"),
        "pointing": N_("Pointing"),
        "backhaul": N_("Backhaul"),
    },
    N_("Present"): {"briefing": N_("Briefing"), "exports": N_("Exports")},
}


def _page(name: str, title: str) -> Page:
    return st.Page(_FOLDER / f"{name}.py", title=_(title), url_path=name, default=name == "network")


def navigate() -> Page:
    """Draw the bar, and return the page to run."""
    st.set_page_config(page_icon=_FOLDER / "shared" / "icon.svg", layout="wide", initial_sidebar_state=270)
    st.logo(_FOLDER / "shared" / "icon.svg")
    st.session_state[_ENTERED] = True
    menus = {_(menu): [_page(*entry) for entry in pages.items()] for menu, pages in MENUS.items()}
    return st.navigation(menus, position="top")


def through_app() -> None:
    """Every page calls this first.

    On a fresh server, a link straight to a page runs that script alone and skips app.py. Declaring the pages ends
    that mode, so the second run comes through app.py.
    """
    if _ENTERED not in st.session_state:
        navigate()
        st.rerun()


def go_to(name: str) -> None:
    st.switch_page(_FOLDER / f"{name}.py")
