"""Several plans side by side, as a PowerPoint slide with a table that can be edited."""

import datetime
import io
from collections.abc import Sequence
from typing import Any

from linkcore import __version__
from linkcore.i18n import _, day, language
from linkcore.present import style
from linkcore.present.png import to_png
from linkcore.report import slide_parts as parts
from linkcore.report.slide_parts import BODY_WIDTH, LEFT, NAVY, Box, Words
from linkcore.scenario.writing import fingerprint
from linkcore.studies.whatif.alternatives import Comparison
from linkcore.studies.whatif.figures import map_key, plan_map
from linkcore.studies.whatif.words import plans as plan_words

_TOP, _FOOT, _LABEL_WIDTH, _ROW_HEIGHT, _CAPTION_HEIGHT = 1.15, 7.1, 3.3, 0.29, 0.22
_MOST_ROWS, _MOST_ROWS_OVER_MAPS = 16, 12
_MOST_RESULTS_OVER_MAPS = 9  # more would leave the maps too small, so they then get a slide of their own
_MOST_INPUTS = 15
_PIXELS_AN_INCH = 110


def _page(deck: Any, found: Comparison, headline: str, notes: Sequence[str] = ()) -> tuple[Any, float]:
    """The slide, and how far down its notes leave it free."""
    slide, box = deck.slides.add_slide(deck.slide_layouts[1]), Box(LEFT, 0.3, BODY_WIDTH, 0.8)
    title = slide.shapes.title
    title.left, title.top, title.width, title.height = box.emu
    parts.write(title, box, [Words(headline, 22, NAVY, bold=True)])
    notices = plan_words.plans_notices(found)
    translated = "" if language() == "en" else _("This text was translated from English by a language model.")
    small = " ".join(filter(None, [*notes, *notices, translated]))
    height = min(0.17 * (len(small) // 165 + 1), 1.1)
    parts.add_text(slide, Box(LEFT, _FOOT - height, BODY_WIDTH, height), Words(small, 10, style.MUTED))
    marks = [f"{style.shortened(plan.name, 18)} {fingerprint(plan.scenario)}" for plan in found.plans]
    parts.add_footer(slide, " · ".join([*marks, day(datetime.date.today()), f"linkcore {__version__}"]))
    return slide, _FOOT - height - 0.08


def _cells(row: plan_words.Row, colour: str = style.INK, *, bold: bool = False) -> list[list[Words]]:
    cells = [
        [Words(style.shortened(cell, 60), 11, style.BAD if at in row.alarming else colour, bold or at in row.alarming)]
        for at, cell in enumerate(row.cells)
    ]
    return [[Words(style.shortened(row.label, 70), 11, colour, bold)], *cells]


def _table(slide: Any, found: Comparison, corner: str, rows: list[list[list[Words]]], height: float) -> None:
    head = _cells(plan_words.Row(corner, [plan.name for plan in found.plans]), NAVY, bold=True)
    shares = [_LABEL_WIDTH, *[(BODY_WIDTH - _LABEL_WIDTH) / len(found.plans)] * len(found.plans)]
    parts.add_table(slide, Box(LEFT, _TOP, BODY_WIDTH, height), shares, [head, *rows])


def _maps(slide: Any, found: Comparison, top: float, bottom: float) -> None:
    width, height = (BODY_WIDTH - _LABEL_WIDTH) / len(found.plans), bottom - top - _CAPTION_HEIGHT
    height = min(height, 1.2 * width)
    key = [Words(f"{sign} {text}", 11, style.INK, after=2) for sign, _colour, text in map_key(found)]
    parts.add_text(slide, Box(LEFT + 0.05, top, _LABEL_WIDTH - 0.2, bottom - top), *key)
    for paragraph, (sign, colour, text) in zip(slide.shapes[-1].text_frame.paragraphs, map_key(found), strict=True):
        mark, rest = paragraph.runs[0], paragraph.add_run()
        mark.text, rest.text, rest.font.size = f"{sign} ", text, mark.font.size
        parts.paint(mark.font.color, colour)
    for index, (plan, changes) in enumerate(zip(found.plans, found.changes, strict=True)):
        box = Box(LEFT + _LABEL_WIDTH + index * width + 0.05, top, min(width - 0.1, 1.6 * height), height)
        size_px = round(box.width * _PIXELS_AN_INCH), round(height * _PIXELS_AN_INCH)
        parts.add_picture(slide, box, to_png(plan_map(found, index, size_px[1]), *size_px, scale=3), plan.name)
        under = box._replace(top=top + height + 0.02, width=width - 0.1, height=_CAPTION_HEIGHT)
        parts.add_text(slide, under, Words(plan_words.site_changes_counted(changes), 10, style.MUTED))


def comparison_pptx(found: Comparison) -> bytes:
    """One slide, unless the maps or the inputs that differ need one of their own."""
    deck, headline = parts.new_deck(), plan_words.plans_verdict(found)
    results, (inputs, hidden) = plan_words.result_rows(found), plan_words.input_rows(found, _MOST_INPUTS)
    maps_fit = len(results) <= _MOST_RESULTS_OVER_MAPS
    inputs_fit = len(inputs) + len(results) <= (_MOST_ROWS_OVER_MAPS if maps_fit else _MOST_ROWS)
    differing = [_cells(row, style.MUTED) for row in inputs]
    rows = differing * inputs_fit + [_cells(row, bold=not at) for at, row in enumerate(results)]
    slide, bottom = _page(deck, found, headline, [plan_words.measured_from(found), *plan_words.plans_notes(found)])
    top = _TOP + _ROW_HEIGHT * (len(rows) + 1) if maps_fit else bottom
    _table(slide, found, "", rows, top - _TOP)
    if not maps_fit:
        slide, bottom = _page(deck, found, _("Where each plan connects sites."), [plan_words.measured_from(found)])
        _table(slide, found, "", [], _ROW_HEIGHT)
        top = _TOP + 1.5 * _ROW_HEIGHT
    _maps(slide, found, top + 0.1, bottom)
    if inputs and not inputs_fit:
        slide, bottom = _page(deck, found, _("The plans differ in these inputs."))
        _table(slide, found, plan_words.inputs_heading(hidden), differing, min(0.45 * (len(inputs) + 1), bottom - _TOP))
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = headline[:255], "", "", ""
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    deck.save(file := io.BytesIO())
    return file.getvalue()
