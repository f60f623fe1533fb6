"""Exports: the briefing as slides, a report, a workbook, map layers and images."""

from pages.shared.navigation import opening

with opening():
    from functools import partial

    import streamlit as st

    from linkcore.i18n import _
    from linkcore.present.verdicts import subject_name
    from linkcore.report.formats import FORMATS, export, export_all, file_name
    from linkcore.report.gallery import figure_png, gallery
    from linkcore.report.story import story_of
    from pages.editors import choosing_again
    from pages.shared import state, widgets
    from pages.shared.results import current

now = current()
if not choosing_again.settle():
    st.stop()
story = story_of(now.scenario, now.subject.id, state.workspace().baseline)
facts, figures = story.provenance.facts, gallery(story)

headline = _("Take away the briefing on {service}, from scenario {name} as it stands now.")
if story.programme:
    headline = _("Take away the briefing on the programme, from scenario {name} as it stands now.")
widgets.headline(headline.format(service=subject_name(now.subject), name=now.scenario.name))
choosing_again.offer_newer()
left, right = st.columns([1, 1.6], gap="medium")
with left:
    for ending, about in FORMATS.items():
        words, button = st.columns([2.2, 1], vertical_alignment="center")
        with words, st.container(gap=None):
            widgets.section(_(about.title))
            widgets.caption(_((story.programme and about.with_programme) or about.about))
        with button:
            look = {"type": "secondary", "width": "stretch", "key": f"export_{ending}"}
            widgets.download_file(ending.upper(), partial(export, story, ending), file_name(story, ending), **look)
    if widgets.button(_("Prepare them all"), icon=":material/folder_zip:", type="primary", width="stretch"):
        with widgets.progress(_("Writing the files…")) as report:
            archive = export_all(story, report)
        widgets.download_file(
            _("Download ZIP"), lambda: archive, file_name(story, "zip"), type="secondary", width="stretch"
        )
    widgets.facts(dict(facts[key] for key in ("fingerprint", "baseline", "date", "version") if key in facts))
    widgets.caption(
        _("Every file is in the language of this page. It carries the details above, the sources and the assumptions."),
        "" if "baseline" in facts else _("To add a “before and after” step, pin a baseline on the Compare page."),
    )
with right:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        titles = {key: title for key, (title, _draw) in figures.items()}
        name = widgets.choice(
            _("One figure, as an image"), "export_figure", titles, "programme-map" if story.programme else "reliable"
        )
        widgets.download_file("PNG", partial(figure_png, story, name), file_name(story, "png", name), type="secondary")
    with st.spinner(_("Computing…")):
        drawing = figures[name][1]()[1]
    widgets.chart(drawing, "export_preview", image=False)
