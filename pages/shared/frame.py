"""What surrounds every page: the language, the style, the shared controls, and the handling of faults."""

import gc
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import Page

from linkcore import i18n
from linkcore.i18n import _
from pages.dragging.stacks import page_running
from pages.plans import menu, storage
from pages.shared import controls, language, navigation, places, state, widgets

_STYLE = Path(__file__).with_name("style.css")
_PLANS_STYLE = Path(menu.__file__).with_name("plans.css")
_DRAGGING_STYLE = Path(__file__).parents[1] / "dragging" / "dragging.css"
_SIDEBAR_STYLE = Path(__file__).with_name("sidebar.css")
_WITHOUT_SIDEBAR = ("briefing",)
# On a phone it stays, because there it holds the menu of pages.
_NO_SIDEBAR = '<style>@media (min-width: 768px) { [data-testid="stSidebar"] { display: none; } }</style>'
_WITH_A_MAP = ("", "margins")
_LAST_DRAWN = "page_last_drawn"
_ONE_DIRECTION = ("throughput", "transponders", "interference")

# Spares the garbage collector the libraries, which are most of the objects.
gc.freeze()
gc.set_threshold(5000)  # a run makes many short-lived objects, and few cycles
# Lets the server thread send what is ready while a page is still computing.
sys.setswitchinterval(0.0005)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        with widgets.errors_shown():
            yield
    except Exception:
        logging.getLogger("linkcore").exception("A page failed")
        message = _("This page met a fault in the program. Your work is safe: press Undo, or go to another page.")
        st.error(widgets.plain(message), icon=":material/bug_report:")


def _draw_sidebar(page: Page) -> None:
    with st.sidebar:
        controls.draw(one_direction=page.url_path in _ONE_DIRECTION)


def _awaits_its_map(page: Page) -> bool:
    """After an edit on a page with a map, the user waits for that map, and already has the sidebar."""
    scenario = state.workspace().scenario
    last_path, last_scenario = st.session_state.get(_LAST_DRAWN, (None, None))
    st.session_state[_LAST_DRAWN] = page.url_path, scenario
    is_edited = page.url_path == last_path and scenario is not last_scenario
    return is_edited and page.url_path in _WITH_A_MAP and bool(scenario.services)


def _draw(page: Page) -> None:
    is_sidebar_last = _awaits_its_map(page)
    if page.url_path in _WITHOUT_SIDEBAR:  # Streamlit would leave the last page's standing, empty
        st.html(_NO_SIDEBAR)
        menu.control(in_bar=True)
    elif not is_sidebar_last:
        _draw_sidebar(page)
    with _explained():  # whatever befalls the page, the sidebar's Undo must follow
        navigation.whereabouts(page.url_path, trail=page.url_path not in _WITHOUT_SIDEBAR)
        menu.news()
        places.follow_chosen_site()
        page.run()
    if is_sidebar_last:
        _draw_sidebar(page)


def run_framed(page: Page) -> None:
    with i18n.speaking(language.current()), _explained(), page_running():
        work = state.workspace()
        work.begin_run(page.url_path)
        st.html(_STYLE)
        st.html(_PLANS_STYLE)
        st.html(_DRAGGING_STYLE)
        st.html(_SIDEBAR_STYLE)
        st.html(language.builtin_words())
        storage.sync()
        shown, saved = work.handle, work.handle.timeline
        with work.acting_on(shown):
            _draw(page)
        if work.handle is not shown or shown.timeline is not saved:  # the page itself has acted, after the saving
            st.rerun()
