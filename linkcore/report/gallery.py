"""Every figure of the story and the report, by name, and each as a PNG."""

from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.imports import import_turn
from linkcore.network.beam_areas import terminal_beams
from linkcore.network.room.plan import capacity_plan
from linkcore.present import summaries, verdicts
from linkcore.present.field_map import field_map
from linkcore.present.network_map import network_map
from linkcore.report.findings import Findings
from linkcore.report.story import Story
from linkcore.report.tables import at_weakest_site
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.studies.backhaul.figures import profile_chart, saved_hops_map
from linkcore.studies.backhaul.words import hop_verdict, saved_hops_verdict
from linkcore.studies.capacity.figures import usage_chart
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.capacity.words import usage_verdict
from linkcore.studies.links.figures import level_diagram
from linkcore.studies.links.sheet import levels, sheet_cases
from linkcore.studies.links.words import typed_sentence

# The sentences that head a figure, and the figure.
Exhibit = tuple[list[str], go.Figure]
_WIDTH_PX, _MAP_PX = 860, 480


def _step(story: Story, key: str) -> Exhibit:
    step = story.step(key)
    return [step.headline], step.drawing


def _margin_map(found: Findings) -> Exhibit:
    verdict = summaries.area_verdict(found.scenario, found.subject, found.field.meeting_pct)
    return [verdict], field_map(found.field, "margin_db", found.sites, height_px=_MAP_PX)


def _site_map(story: Story) -> Exhibit:
    found = story.existing
    beams = terminal_beams(found.scenario, found.subject)[:1]
    drawing = network_map(found.scenario, found.sites, layers=(), beams=beams, subject=found.subject, height_px=_MAP_PX)
    return [story.about_existing(verdicts.sites_verdict(found.sites, found.subject))], drawing


def _levels(found: Findings) -> Exhibit:
    weakest, name = at_weakest_site(found, found.subject.id)
    link = weakest.links[weakest.limiting_link.item()]
    cases = sheet_cases(link)
    drawing = level_diagram({key: levels(link, cases[key]) for key in ("clear", "both_rain")})
    return [
        verdicts.link_verdict(weakest, name),
        f"{summaries.service_path(found.scenario, link.service)} {typed_sentence(weakest)}".strip(),
    ], drawing


def _transponders(scenario: Scenario) -> Exhibit:
    usage = usage_of(capacity_plan(scenario))
    return [usage_verdict(usage)], usage_chart(usage)


def _hop(scenario: Scenario, key: str) -> Exhibit:
    return [hop_verdict(scenario.hops[key])], profile_chart(scenario.hops[key])


def gallery(story: Story) -> dict[str, tuple[str, Callable[[], Exhibit]]]:
    """Each figure's title, and the function that draws it."""
    found, scenario = story.existing, story.findings.scenario
    existing = _("Existing network · {topic}")
    others = {key: existing.format(topic=title) for key, title in story.network_topics.items() if story.has_programme}
    figures: dict[str, tuple[str, Callable[[], Exhibit]]] = {
        key: (title, partial(_step, story, key)) for key, title in (story.topics | others).items()
    }
    figures["margin-map"] = _("Margin map"), partial(_margin_map, found)
    figures["site-map"] = _("Sites and zones"), partial(_site_map, story)
    if found.ranked["margin_db"].notna().any():
        figures["levels"] = _("Signal levels at the weakest site"), partial(_levels, found)
    if capacity_plan(scenario).needs:
        figures["transponders"] = _("Transponders"), partial(_transponders, scenario)
    if scenario.hops:
        figures["hops"] = _("Microwave hops"), lambda: ([saved_hops_verdict(scenario)], saved_hops_map(scenario))
    return figures | {f"hop-{key}": (hop.title, partial(_hop, scenario, key)) for key, hop in scenario.hops.items()}


def stamped_png(story: Story, heading: list[str], drawing: go.Figure, note: str = "") -> bytes:
    """With its sentence above and its provenance below, since an image travels alone."""
    with import_turn:  # Matplotlib is slow to import
        from linkcore.present.png import to_png

    provenance = story.provenance
    facts = {key: f"{label}: {text}" for key, (label, text) in provenance.facts.items()}
    footnotes = [
        " ".join([note, *provenance.notices]).strip(),
        " · ".join([provenance.stamp, facts["service"], facts["itu_editions"]]),
        _("Main assumptions") + ": " + "; ".join(provenance.assumption_lines),
        facts["credits"],
    ]
    return to_png(drawing, _WIDTH_PX, heading=heading, footnotes=footnotes, metadata=provenance.record)


def figure_png(story: Story, name: str) -> bytes:
    figures = gallery(story)
    if name not in figures:
        raise InputError(_("There is no figure “{name}”. {hint}").format(name=name, hint=suggestion(name, figures)))
    return stamped_png(
        story, *figures[name][1](), story.step(name).note if name in story.topics | story.network_topics else ""
    )
