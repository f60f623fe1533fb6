"""A page's side of dragging: its leading figures with their change, and a map that follows the sliders."""

import html
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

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
_DRAWN = "drawn_to_follow"
_HERE = Path(__file__).parent
_PARTS = (_HERE.parent / "shared" / "crowds.js", _HERE / "painting.js", _HERE / "following.js")
_SCRIPT = "".join(part.read_text(encoding="utf-8") for part in _PARTS)


class _Drawn(NamedTuple):
    """What a view showed of one version of the plan."""

    view: Hashable
    figures: Mapping[str, Leading]
    contour: Mapping[str, object]
    sites: pd.DataFrame


def _change_markup(name: str, figure: Leading, earlier: Leading | None) -> str:
    text, tone = figure.change_from(earlier)
    return f'<span class="change" data-change="{name}" data-tone="{tone}"><span>{html.escape(text)}</span></span>'


def _frame_with(scenario: Scenario, subject_id: str, sites: pd.DataFrame) -> Frame:
    return Frame(cached_map(scenario, subject_id), sites)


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
        replaced = state.last_memo(_DRAWN)
        self._drawn = state.memo(_DRAWN, self._id, lambda: self._drawn_of(frame))
        self._earlier_figures, self._marks = state.memo("last_edit", self._id, lambda: self._last_edit(replaced))
        self.figures = self._drawn.figures

    def _frame_of(self, scenario: Scenario | None) -> Frame | None:
        subject_id = self._shown.subject.id
        if scenario is None or subject_id not in subject_ids(scenario):
            return None
        sites = self._sites_of(scenario, subject_id)
        return None if sites is None else _frame_with(scenario, subject_id, sites)

    def _view(self, scenario: Scenario | None) -> Hashable:
        return scenario, self._shown.subject.id, self._follower.name, language()

    def _drawn_of(self, frame: Frame) -> _Drawn:
        view = self._view(frame.field.cells.scenario)
        return _Drawn(view, self._follower.figures(frame), self._follower.contour(frame), frame.sites)

    def _last_edit(self, replaced: _Drawn | None) -> tuple[Mapping[str, Leading], dict[str, object] | None]:
        """The figures before it, and its marks on the map. Unless the view has changed too, `replaced` has them."""
        if replaced and replaced.view == self._view(on_screen().earlier):
            earlier = replaced
        elif frame := self._frame_of(on_screen().earlier):
            earlier = self._drawn_of(frame)
        else:
            return {}, None
        lines = earlier.contour["zero"]
        marks = {"earlier": lines if lines != self._drawn.contour["zero"] else []}
        return earlier.figures, {**marks, **site_changes(earlier.sites, self._frame.sites)}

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
            resting = partial(_frame_with, self._shown.scenario, self._shown.subject.id, self._frame.sites)
            tab_stacks.start(stacks.Order(self._id, language(), self._shown.subject.id, resting, follower, sliders))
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
                data | {"contour": None if follower.paint else self._drawn.contour, "look": LOOK, "words": words},
            )
