"""Briefing: the story a step at a time, in large type, with the controls that answer a question from the room."""

from pages.shared.navigation import opening

with opening():
    import html
    from pathlib import Path

    import streamlit as st

    from linkcore.i18n import _
    from linkcore.present.verdicts import overbooked_sentence
    from linkcore.report import markup
    from linkcore.report.bars import Bars
    from linkcore.report.findings import Step
    from linkcore.report.story import SLOW_STEPS, story_of
    from linkcore.studies.risk import storm_words
    from linkcore.studies.risk.storm import storm_day
    from pages.dragging.briefing_follower import RELIABILITY, programme_follower, programme_sites
    from pages.dragging.following import Following
    from pages.editors import choosing_again, planning
    from pages.shared import controls, language, state, storm_player, widgets
    from pages.shared.results import current

_LONG_HEADLINE = 125  # letters beyond which the type is set smaller

now = current(shows_margins=False)
story = story_of(now.scenario, now.subject.id, state.workspace().baseline)
keys = list(story.topics)
st.html(Path(__file__).with_name("briefing.css"))
clicker = Path(__file__).with_name("briefing.js").read_text(encoding="utf-8")
st.components.v2.component("linkcore_clicker", js=clicker)(key="briefing_clicker")


def turn_button(label: str, icon: str, turn_key: str, to: int) -> None:
    st.button(
        "",
        key=f"briefing_{turn_key}",
        help=label,
        icon=f":material/{icon}:",
        disabled=not 0 <= to < len(keys),
        on_click=lambda: state.remember("briefing_step", keys[to]),
    )


def show_headline(sentence: str) -> None:
    with st.container(key="briefing_long" if len(sentence) > _LONG_HEADLINE else "briefing_short"):
        widgets.headline(sentence)


def following_of_step() -> Following | None:
    if story.programme and key == "programme-map":
        return Following(now, programme_follower(story.programme), programme_sites)
    return Following(now, RELIABILITY) if key == "reliable" else None


def show_step(step: Step) -> None:
    """Bars are plain HTML, whose names and labels can wrap to fit any screen."""
    show_headline(step.headline)
    picture, side = st.columns([1.4 if step.is_wordy else 2.3, 1], gap="large")
    with picture:
        if isinstance(step.picture, Bars):
            if chart := markup.chart(step.picture):  # a step with no site to speak of has none
                st.html(markup.tag("div.briefing-chart", chart))
        else:
            with st.container(key="briefing_picture"):
                widgets.chart(step.picture, f"briefing_{key}", image=False, hatched=key == "programme-map")
    if following := following_of_step():
        figures = following.listed()
    else:
        figures = "".join(f"<dd>{html.escape(text)}</dd><dt>{html.escape(label)}</dt>" for text, label in step.figures)
    side.html(f'<dl class="briefing-figures">{figures}</dl><p class="briefing-note">{html.escape(step.note)}</p>')
    if following:
        following.start()


def show_storm() -> bool:
    """False if there are no sites to show it on."""
    with st.spinner(_("Computing…")):
        day = storm_day(now.scenario, None if story.programme else now.subject.id)
    if day:
        show_headline(storm_words.headline(day))
        storm_player.play(day, "briefing_storm", spare_rem=20)
        st.html(markup.tag("p.briefing-note", storm_words.note(day)))
    return day is not None


def worked_out() -> Step:
    if key not in SLOW_STEPS:
        return story.step(key)
    with planning.stoppable(_("Working out this step…")):
        return story.step(key)


def show_controls() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key="briefing_controls"):
        with st.container(horizontal=True, key="briefing_sliders_kits" if story.programme else "briefing_sliders"):
            with st.container(width=160):
                controls.subject_control(now.scenario)
            for draw_slider in controls.slider_controls(now.subject):
                with st.container():
                    draw_slider()
        work = state.workspace()
        widgets.button(
            "", "undo", work.undo, icon=":material/undo:", help=_("Undo"), disabled=not work.handle.timeline.past
        )
        with st.container(key="briefing_notice"):
            own_kits = _("The programme's sites keep their own dishes and amplifiers.") if story.programme else ""
            widgets.caption(own_kits, _(now.scenario.notice))
        with st.container(width=180):
            language.switch()


with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="briefing_steps"):
    key = widgets.switch(_("Step"), "briefing_step", story.topics)
    st.space("stretch")
    if key == "risks":
        widgets.toggle(_("Play a stormy day"), "briefing_plays", False)
    if story.programme:  # up here, since its panel opens downwards
        choosing_again.rules_panel()
    turn_button(_("Previous step"), "arrow_back", "PageUp", keys.index(key) - 1)
    turn_button(_("Next step"), "arrow_forward", "PageDown", keys.index(key) + 1)

# The controls are drawn first, so that they stay in reach while a programme is chosen or a step is worked out.
stage = st.container(key="briefing_stage")
show_controls()
shown = None
with stage:
    if choosing_again.settle():
        choosing_again.offer_newer()
        if not (key == "risks" and state.remembered("briefing_plays", False) and show_storm()):
            show_step(shown := worked_out())
state.workspace().overbooked = overbooked_sentence(story.findings.plan, now.subject.id)
if shown:
    widgets.download(shown.data, f"briefing_{key}", _("Download the data behind this step"))
