"""The briefing's figures, and its files."""

import tempfile
import textwrap
from pathlib import Path
from typing import Literal

import plotly.graph_objects as go

from linkcore.api.arguments import PathLike, checked_choice, checked_path, checked_scenario, checked_service
from linkcore.api.saving import check_writable, explaining_failure, write_file
from linkcore.errors import InputError
from linkcore.i18n import LANGUAGES, speaking
from linkcore.imports import import_turn
from linkcore.network.subjects import first_subject_id
from linkcore.present import style
from linkcore.report.formats import content_of, ending_of
from linkcore.report.gallery import gallery
from linkcore.report.story import Story, story_of
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import words

_WIDTH_PX = 860
# The letters on a line and the height of a line, for the heading and for the notes under it.
_HEADING, _NOTES = (92, 21), (135, 16)


def _story(scenario: Scenario, service_id: str | None, baseline: Scenario | None, language: str) -> Story:
    checked_scenario(scenario)
    service_id = first_subject_id(scenario) if service_id is None else checked_service(scenario, service_id)
    with speaking(checked_choice("language", language, LANGUAGES)):
        return story_of(scenario, service_id, None if baseline is None else checked_scenario(baseline, "baseline"))


def _headed(drawing: go.Figure, heading: str, notes: list[str]) -> go.Figure:
    """A copy with its finding and its cautions on top, since a figure is soon pasted somewhere without them."""
    lines, small = textwrap.wrap(heading, _HEADING[0]), textwrap.wrap(" ".join(filter(None, notes)), _NOTES[0])
    room_px = 30 + len(lines) * _HEADING[1] + len(small) * _NOTES[1]
    figure, own = go.Figure(drawing), drawing.layout.title
    if own.text:  # a chart's own title moves down, to just above its plot
        corner = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": 1, "yanchor": "bottom"}
        figure.add_annotation(text=own.text, font={"size": 14, "weight": 600}, showarrow=False, yshift=4, **corner)
    height_px = (drawing.layout.height or 450) + room_px
    figure.layout.title = {
        "text": "<br>".join(map(style.safe, lines)),
        "font": {"size": 16, "weight": 600, "color": style.INK},
        "subtitle": {"text": "<br>".join(map(style.safe, small)), "font": {"size": 12, "color": style.MUTED}},
        **{"xref": "container", "x": 0.012, "xanchor": "left", "yref": "container", "y": 1 - 14 / height_px},
        "yanchor": "top",
    }
    return figure.update_layout(width=_WIDTH_PX, height=height_px, margin_t=(drawing.layout.margin.t or 0) + room_px)


def figure(
    scenario: Scenario,
    name: str,
    *,
    service_id: str | None = None,
    baseline: Scenario | None = None,
    language: Literal["en", "pt"] = "en",
) -> go.Figure:
    """One figure of the briefing, headed by the sentence that it supports. Its map needs no internet.

    Parameters
    ----------
    scenario
        The network, perhaps with a programme.
    name
        Such as `"margin-map"`, `"site-map"`, `"sites"`, `"rain"`, `"levels"` or `"transponders"`. With a programme
        there are also `"programme-map"`, `"programme"`, `"provinces"` and `"phases"`, and the other figures leave its
        sites out. The names are those of `linkcore report --figure`.
    service_id
        The connection to show. By default it is the one that the dashboard shows first.
    baseline
        A scenario to compare this one with, in the figure `"proposal"`.
    language
        `"en"` for English, or `"pt"` for Portuguese.

    Returns
    -------
    plotly.graph_objects.Figure
        Your own copy, to change as you like. A notebook draws it, and `write_html` saves it. For an image, use
        `save_report` with a name that ends in `.png`.

    Examples
    --------
    >>> drawing = linkcore.figure(linkcore.load_scenario("angosat"), "margin-map", service_id="internet")
    >>> "heatmap" in [trace.type for trace in drawing.data]
    True
    """
    story = _story(scenario, service_id, baseline, language)
    with speaking(language):
        figures = gallery(story)
        if not isinstance(name, str) or name not in figures:
            raise InputError(f"This scenario has no figure {name!r:.60}. Choose from: {', '.join(figures)}.")
        heading, drawing = figures[name][1]()
        if name == "programme-map" and story.programme:  # in the briefing, the step before it has told the cost
            heading = list(dict.fromkeys([words.proposal_sentence(story.programme), *heading]))
        note = story.step(name).note if name in story.topics else ""
        notices = [notice for notice in story.provenance.notices if notice not in note]
        return _headed(drawing, heading[0], [*heading[1:], note, f"{story.provenance.stamp}.", *notices])


def write_report(file: Path, story: Story, figure_name: str) -> None:
    """The file's ending sets the format."""
    try:
        with explaining_failure(file):
            content = content_of(story, ending_of(file), figure_name)
    except RuntimeError as error:
        with import_turn:  # slow to import, and only a GeoPackage needs it
            from pyogrio.errors import DataLayerError, DataSourceError

        if not isinstance(error, DataLayerError | DataSourceError):
            raise
        raise InputError(
            f"Cannot write {file}: its map layers could not be made in {tempfile.gettempdir()}. Is that disk full?"
        ) from error
    write_file(file, content)


def save_report(
    scenario: Scenario,
    path: PathLike,
    *,
    service_id: str | None = None,
    baseline: Scenario | None = None,
    language: Literal["en", "pt"] = "en",
    figure: str | None = None,
) -> Path:
    """Write the briefing as slides, a report, a workbook, map layers or an image, as `linkcore report` does.

    Parameters
    ----------
    scenario
        The network. If it holds a programme, the briefing is about that.
    path
        Its ending sets the format: `.pptx` for slides, `.html` for the report, `.xlsx` for the workbook, `.gpkg` for
        QGIS, `.kmz` for Google Earth, `.geojson`, `.zip` for all of those, or `.png` for one figure. An existing file
        is replaced only once the new one is whole.
    service_id, baseline, language
        As for `figure`.
    figure
        For a `.png` file, the name of the figure.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> path = linkcore.save_report(linkcore.load_scenario("angosat"), "network.gpkg")
    >>> geopandas.read_file(path, layer="sites").set_index("name").loc["Luanda", "role"]
    'hub'
    """
    ending = ending_of(file := checked_path(path))
    if (figure is not None) != (ending == "png"):
        raise InputError("A .png file needs the name of a figure, such as figure='margin-map'. Other files take none.")
    check_writable(file)
    story = _story(scenario, service_id, baseline, language)
    write_report(file, story, str(figure))
    return file
