"""The files that a story can become."""

import io
import pkgutil
import zipfile
from collections.abc import Callable
from dataclasses import dataclass

from linkcore.i18n import N_, speaking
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
        N_("Each candidate on the globe, with its way, year and cost."),
    ),
    "geojson": Format(
        N_("GIS layers"),
        N_("The same places with their results, for a mapping program such as QGIS."),
        "geodata:to_geojson",
    ),
}


def export(story: Story, ending: str) -> bytes:
    with speaking(story.language):
        return bytes(pkgutil.resolve_name(f"{__package__}.{FORMATS[ending].writer}")(story))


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
