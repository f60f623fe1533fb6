"""The Programme page's result: its map, its summary, and the buttons that keep and export it."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from linkcore.errors import InputError
from linkcore.i18n import NO_VALUE, _, language, speaking
from linkcore.imports import import_turn
from linkcore.report.funnel import funnel_figure
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import figures, words
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.outcomes import kept_tally
from linkcore.studies.programme.words.changes import changes_sentence
from linkcore.studies.programme.words.money import cost_assumptions, saving_sentence
from linkcore.studies.programme.words.rules import shortfall_sentence
from pages.editors import built, planning
from pages.editors import candidates as listing
from pages.editors.planning import Shown
from pages.shared import fields, previews, state, widgets


def _kept_fault(scenario: Scenario) -> str:
    """Why the scenario's own programme cannot be costed or phased; empty if it can."""
    try:
        adopted(scenario).sites  # noqa: B018 (works out the costs and the years)
    except InputError as error:
        return str(error)
    return ""


def heading(scenario: Scenario, programme: Adopted, listed: Candidates) -> None:
    """The answer, and whether the other pages show the same programme."""
    missed = shortfall_sentence(programme)  # in place of who is left out, to keep the headline short
    answer = f"{missed} {words.proposal_sentence(programme)}" if missed else words.headline(programme)
    sentence = listing.mistyped_headline(scenario) or answer
    widgets.headline(_("An example: {result}").format(result=sentence) if listed.is_example else sentence)
    if listed.is_example:
        widgets.caption(_("These sites are the country's larger towns, not a real list. Upload yours to replace them."))
    elif not scenario.candidates:
        widgets.caption(_("To show this programme on the other pages too, press “Put it into the scenario” in step 4."))
    elif fault := _kept_fault(scenario):
        widgets.error(words.uncosted_sentence(fault))
    elif programme.scenario != scenario:
        widgets.caption(
            changes_sentence(built.changed_sites(scenario, programme)),
            _("This programme is not in the scenario yet, so the other pages still show the earlier one."),
        )
    else:
        widgets.caption(words.outdated_sentence(programme))


def _pick_site(point: Mapping[str, Any]) -> None:
    if point.get("customdata"):
        state.remember("site", point["customdata"][0])
        state.remember("programme_view", "sites")
        state.remember("programme_step", "result")


def site_map(programme: Adopted) -> None:
    by = state.chosen("programme_colours", ["way", "year"])
    site_id = state.remembered("site", None) if state.remembered("programme_view", "") == "sites" else None
    widgets.chart(figures.programme_map(programme, by, site_id, 500), "programme_map", _pick_site)  # type: ignore[arg-type]
    widgets.switch(_("Colour by"), "programme_colours", {"way": _("By way"), "year": _("By year")})


def _export_button(programme: Adopted, subject_id: str, label: str, ending: str, spoken: str, **look: Any) -> None:
    def made() -> bytes:
        # Imported here so that the page opens sooner.
        with import_turn:
            from linkcore.report.formats import export
            from linkcore.report.story import story_of

        with speaking(spoken):
            return export(story_of(programme.scenario, subject_id), ending)

    wait = _("A long list can take half a minute, since it is planned again in other ways for comparison.")
    look = {"type": "secondary", "width": "stretch", "help": wait, **look}
    widgets.download_file(label, made, f"programme-{spoken}.{ending}", **look)


def anew_switch(scenario: Scenario, listed: Candidates) -> None:
    """Only while the kept programme is still as asked: otherwise the sites are chosen again anyway."""
    about = _(
        "When this is off, the saved programme keeps its sites and equipment, and is only checked against the network"
        " as it is now. When it is on, they are chosen again."
    )
    if planning.held(scenario, listed):
        widgets.toggle(_("Choose again for the present network"), planning.ANEW, False, about)


def _actions(scenario: Scenario, shown: Shown, listed: Candidates, subject_id: str) -> None:
    programme = shown.programme
    first, second = st.columns(2)
    with first:
        _export_button(programme, subject_id, _("Slides in Portuguese"), "pptx", "pt", type="primary")
        _export_button(programme, subject_id, _("Workbook"), "xlsx", language())
    with second:
        _export_button(programme, subject_id, _("Slides in English"), "pptx", "en")
        _export_button(programme, subject_id, _("Report"), "html", language())
    is_in = programme.scenario == scenario
    label = _("Replace the scenario's programme") if scenario.candidates else _("Put it into the scenario")
    previews.button(
        _("It is in the scenario") if is_in else label,
        "adopt",
        shown.proposal.changes if shown.proposal and not is_in else {},
        lambda: state.remember(planning.ANEW, False),
        key="adopt",
        icon=":material/check:" if is_in else ":material/add_location:",
        width="stretch",
    )
    fields.refusal("adopt")
    anew_switch(scenario, listed)
    if scenario.candidates:
        built.removal(scenario, listed)


def summary(scenario: Scenario, shown: Shown, listed: Candidates, subject_id: str) -> None:
    """Beside the map. The headline has the money."""
    programme = shown.programme
    years = {_("New sites built in") if programme.totals.built else _("Built in"): words.period(programme) or NO_VALUE}
    tally = kept_tally(programme)
    widgets.chart(state.memo("programme_outcomes", tally, lambda: funnel_figure(tally)), "programme_outcomes")
    widgets.facts(words.connected_by_profile(programme) | years if programme.totals.sites else {})
    if listed.is_example:
        widgets.info(_("Upload your own list in the first step to get slides, and to keep the programme."))
    else:
        _actions(scenario, shown, listed, subject_id)


def caveats(shown: Shown) -> None:
    """How sure the result is. What it rests on is folded away."""
    programme = shown.programme
    widgets.section(_("How sure it is"))
    sentences = [
        words.price_risk(programme),
        words.rain_risk(programme),
        words.unspent_sentence(programme),
        words.unusable_room_sentence(programme),
        *cost_assumptions(programme),
    ]
    st.markdown("\n".join(f"- {widgets.plain(sentence)}" for sentence in sentences if sentence))
    with st.expander(_("What it rests on"), key="fold_assumptions"):
        widgets.notes(note for note in words.assumptions(programme) if note not in sentences)
        widgets.caption(words.cost_explained(programme), saving_sentence(programme))
        widgets.caption(words.bound_sentence(shown.proposal.choice) if shown.proposal else "")
