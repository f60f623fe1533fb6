"""A page's side of dragging: its leading figures with their change, and a map that follows the sliders."""

import html
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.components.v1 import declare_component

from linkcore.i18n import _, language, separators
from linkcore.network.subjects import subject_ids
from linkcore.scenario.model import Scenario
from linkcore.studies.whatif.frames import Frame
from linkcore.studies.whatif.sliders import sliders_of
from linkcore.studies.whatif.words.leading import Leading
from pages.dragging import stacks
from pages.dragging.pictures import LOOK, Follower, site_changes
from pages.dragging.versions import on_screen
from pages.shared import state, widgets
from pages.shared.results import Current, cached_map, cached_site_table

# Past either, a stack would take minutes and much memory, so the sliders only edit on release.
_MOST_CELLS, _MOST_SITES = 60_000, 5_000
_SitesOrNone = Callable[[Scenario, str], pd.DataFrame | None]
_HERE = Path(__file__).parent
_PARTS = (_HERE.parent / "shared" / "crowds.js", _HERE / "painting.js", _HERE / "following.js")
_SCRIPT = "".join(part.read_text(encoding="utf-8") for part in _PARTS)


def _change_markup(name: str, figure: Leading, earlier: Leading | None) -> str:
    text, tone = figure.change_from(earlier)
    return f'<span class="change" data-change="{name}" data-tone="{tone}"><span>{html.escape(text)}</span></span>'


@st.fragment
def _mount(scenario: Scenario, data: dict[str, Any]) -> None:
    """It reports the slider that the user reaches for. As a fragment, it does so without running the page again."""

    if state.workspace().scenario != scenario:  # an edit came with that report
        st.rerun()

    def reached() -> None:
        if isinstance(name := st.session_state["following"].get("reached"), str):
            stacks.of_this_tab().reach_for(name)

    component = st.components.v2.component("linkcore_following", js=_SCRIPT, isolate_styles=False)
    component(key="following", data=data, on_reached_change=reached)


class Following:
    """Make it once the map is drawn, so that it does not hold the map up."""

    def __init__(self, shown: Current, follower: Follower, sites_of: _SitesOrNone = cached_site_table) -> None:
        """`sites_of` gives the map's sites at rest, now and before the last edit."""
        self._shown, self._follower, self._sites_of = shown, follower, sites_of
        frame = self._frame_of(shown.scenario)
        assert frame
        self._frame, self._id = frame, f"{on_screen().stamp} {follower.name}"
        self.figures = follower.figures(self._frame)
        self._contour = state.memo("contour", self._id, lambda: follower.contour(frame))
        self._earlier_figures, self._marks = state.memo("last_edit", self._id, self._last_edit)

    def _frame_of(self, scenario: Scenario | None) -> Frame | None:
        subject_id = self._shown.subject.id
        if scenario is None or subject_id not in subject_ids(scenario):
            return None
        sites = self._sites_of(scenario, subject_id)
        return None if sites is None else Frame(cached_map(scenario, subject_id), sites)

    def _last_edit(self) -> tuple[Mapping[str, Leading], dict[str, object] | None]:
        """The figures before it, and its marks on the map."""
        if not (earlier := self._frame_of(on_screen().earlier)):
            return {}, None
        lines = self._follower.contour(earlier)["zero"]
        marks = {"earlier": lines if lines != self._contour["zero"] else []}
        return self._follower.figures(earlier), {**marks, **site_changes(earlier.sites, self._frame.sites)}

    def figure(self, name: str) -> None:
        figure = self.figures[name]
        with st.container(key=f"leading_{name}"):
            widgets.figure(figure.label, figure.text, explanation=figure.explanation)
            st.html(_change_markup(name, figure, self._earlier_figures.get(name)))

    def listed(self) -> str:
        """All the figures, as the terms of an HTML description list."""
        return "".join(
            f'<dd><span data-figure="{name}"><span>{html.escape(figure.text)}</span></span>'
            f"{_change_markup(name, figure, self._earlier_figures.get(name))}</dd><dt>{html.escape(figure.label)}</dt>"
            for name, figure in self.figures.items()
        )

    def start(self) -> None:
        """The page's last call: it sends the marks of the last edit, and orders the frames."""
        follower, stamp, work = self._follower, on_screen().stamp, state.workspace()
        is_quick = len(self._frame.field.grid.row) <= _MOST_CELLS and len(self._frame.sites) <= _MOST_SITES
        address = None
        if is_quick and st.context.url:  # with no address, there is no browser to fetch them
            tab_stacks = stacks.of_this_tab()
            sliders = sliders_of(self._shown.scenario, self._shown.subject, work.start)
            tab_stacks.start(stacks.Order(self._id, language(), self._frame, follower, sliders))
            served = declare_component("frames", path=stacks.folder())
            address = f"component/{served.name}/{tab_stacks.token}"
        words = {
            "gained": _("Gained: {count}"),
            "lost": _("Lost: {count}"),
            "earlier": _("Earlier limit of the target"),
            "hide": _("Hide what changed"),
            "thousands": separators()[1],
        }
        data = {"id": self._id, "stamp": stamp, "address": address, "map": follower.map_key, "changed": self._marks}
        with st.container(key="follower"):
            _mount(
                work.scenario,
                data | {"contour": None if follower.paint else self._contour, "look": LOOK, "words": words},
            )
