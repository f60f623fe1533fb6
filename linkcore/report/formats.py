"""The files that a story can become."""

import io
import os
import pkgutil
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from linkcore.errors import InputError
from linkcore.i18n import N_, speaking
from linkcore.imports import import_turn
from linkcore.report.gallery import figure_png
from linkcore.report.story import Story
from linkcore.scenario.editing import new_id


@dataclass(frozen=True)
class Format:
    """One kind of export. `writer` is named and not imported, because its libraries are slow to load."""

    title: str
    about: str
    writer: str
    with_programme: str = ""


FORMATS = {
    "pptx": Format(
        N_("Slides"),
        N_("The briefing for PowerPoint, with text, charts and tables that you can edit."),
        "slides:to_pptx",
    ),
    "html": Format(
        N_("Report"),
        N_("The briefing with all its evidence. Print it from a browser for an A4 PDF."),
        "document:to_html",
    ),
    "xlsx": Format(
        N_("Workbook"),
        N_("Sites, margins, budgets, capacity and assumptions, as numbers for Excel."),
        "workbook:to_xlsx",
        N_("The site schedule, the bill and the prices, to attach to a tender."),
    ),
    "kmz": Format(
        N_("Google Earth"),
        N_("Sites, zones and margin contours on the globe."),
        "geodata:to_kmz",
        N_("Each listed site on the globe, with how it is connected, when, and at what cost."),
    ),
    "gpkg": Format(
        N_("GeoPackage"),
        N_("Sites, zones and the margin map, as layers for QGIS."),
        "geopackage:to_gpkg",
        N_("The programme's sites and costs, and the margin map, for QGIS."),
    ),
    "geojson": Format(
        N_("GeoJSON"),
        N_("The places and their results, for web maps and scripts."),
        "geodata:to_geojson",
    ),
}


def export(story: Story, ending: str) -> bytes:
    with import_turn:
        write = pkgutil.resolve_name(f"{__package__}.{FORMATS[ending].writer}")
    with speaking(story.language):
        return bytes(write(story))


def file_name(story: Story, ending: str, part: str = "") -> str:
    """Such as `angosat-1a2b3c4d-pt.pptx`."""
    words = new_id(story.findings.scenario.name, ()), story.provenance.record["fingerprint"], part, story.language
    return "-".join(filter(None, words)) + f".{ending}"


def export_all(story: Story, progress: Callable[[float], None] = lambda _done: None) -> bytes:
    """A ZIP archive of every format. `progress` is told the share done."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for done, ending in enumerate(FORMATS, start=1):
            progress(done / (len(FORMATS) + 1))
            archive.writestr(file_name(story, ending), export(story, ending))
    progress(1.0)
    return file.getvalue()


def ending_of(path: Path) -> str:
    """The format that a file's name asks for. It is refused now if it could not be written after all the work."""
    ending, known = path.suffix[1:].lower(), [*FORMATS, "png", "zip"]
    if ending not in known:
        raise InputError(f"The file's name must end in one of: {', '.join('.' + name for name in known)}.")
    if not os.path.isdir(path.parent):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    return ending


def content_of(story: Story, ending: str, figure: str) -> bytes:
    """The file for any ending that `ending_of` gives. `figure` names the one that a PNG shows."""
    if ending == "png":
        with speaking(story.language):
            return figure_png(story, figure)
    return export_all(story) if ending == "zip" else export(story, ending)
