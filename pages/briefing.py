"""Briefing: the story a step at a time, in large type, with the controls that answer a question from the room."""

import html
from pathlib import Path

import streamlit as st

from linkcore.i18n import _
from linkcore.present.verdicts import overbooked_sentence
from linkcore.report.story import PROGRAMME_STEPS, story_of
from pages.shared import controls, language, state, widgets
from pages.shared.results import current

_LONG_HEADLINE = 125  # letters beyond which the type is set smaller

now = current(shows_margins=False)
story = story_of(now.scenario, now.subject.id, state.workspace().baseline)
keys = list(story.topics)
st.html(Path(__file__).with_name("briefing.css"))
clicker = Path(__file__).with_name("briefing.js").read_text(encoding="utf-8")
st.components.v2.component("linkcore_clicker", js=clicker)(key="briefing_clicker")


def offered_steps() -> dict[str, str]:
    """A programme and its annex would not fit one row, so the part that is not open is a single button."""
    if not story.annex:
        return story.topics
    if state.chosen("briefing_step", keys) in story.annex:
        return {
            keys[0]: _("Programme"),
            **{key: story.topics[key] for key in story.annex},
            story.annex[0]: story.heading(story.annex[0]),
        }
    return {key: topic for key, topic in story.topics.items() if key not in story.annex} | {story.annex[0]: _("Annex")}


def turn_button(label: str, icon: str, turn_key: str, to: int) -> None:
    st.button(
        "",
        key=f"briefing_{turn_key}",
        help=label,
        icon=f":material/{icon}:",
        disabled=not 0 <= to < len(keys),
        on_click=lambda: state.remember("briefing_step", keys[to]),
    )


with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="briefing_steps"):
    key = widgets.switch(_("Step"), "briefing_step", offered_steps())
    st.space("stretch")
    turn_button(_("Previous step"), "arrow_back", "PageUp", keys.index(key) - 1)
    turn_button(_("Next step"), "arrow_forward", "PageDown", keys.index(key) + 1)

step = story.step(key)
with st.container(key="briefing_stage"):
    is_long = len(step.headline) > _LONG_HEADLINE
    with st.container(key="briefing_long" if is_long else "briefing_short"):
        widgets.headline(step.headline)
    picture, side = st.columns([1.4 if step.is_wordy else 2.3, 1], gap="large")
    with picture, st.container(key="briefing_picture"):
        widgets.chart(step.drawing, f"briefing_{key}", image=False)
    with side:
        figures = "".join(
            f"<dd>{html.escape(value)}</dd><dt>{html.escape(label)}</dt>" for value, label in step.figures
        )
        st.html(f'<dl class="briefing-figures">{figures}</dl><p class="briefing-note">{html.escape(step.note)}</p>')

with st.container(key="briefing_controls"):
    if key in PROGRAMME_STEPS:  # its sites have their own connections and dishes
        notice, spoken = st.columns([6.15, 0.95], vertical_alignment="bottom")
    else:
        service, target, dish, notice, spoken = st.columns([1.15, 1.45, 0.95, 2.6, 0.95], vertical_alignment="bottom")
        with service:
            controls.subject_control(now.scenario)
        with target:
            controls.target_control(now.subject)
        with dish:
            controls.dish_control(now.subject)
    with notice:
        widgets.caption(_(now.scenario.notice))
    with spoken:
        language.switch()
state.workspace().overbooked = overbooked_sentence(story.findings.plan, now.subject.id)
widgets.download(step.data, f"briefing_{key}", _("Download the data behind this step"))
