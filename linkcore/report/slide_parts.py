"""A deck's master, and its text, tables and charts as PowerPoint's own objects. Lengths are in inches."""

import copy
import io
import math
import re
import textwrap
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import pptx
from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Inches, Pt

from linkcore.present import style
from linkcore.report.bars import PALE

NAVY, WHITE = "#12304f", "#ffffff"
WIDTH, HEIGHT, LEFT = 13.333, 7.5, 0.6
BODY_WIDTH = WIDTH - 2 * LEFT

_THEME = {
    "dk1": (style.INK, MSO_THEME_COLOR.TEXT_1),
    "lt1": (WHITE, MSO_THEME_COLOR.BACKGROUND_1),
    "dk2": (NAVY, MSO_THEME_COLOR.TEXT_2),
    "lt2": (style.RULE, MSO_THEME_COLOR.BACKGROUND_2),
    "accent1": (style.GOOD, MSO_THEME_COLOR.ACCENT_1),
    "accent2": (style.BAD, MSO_THEME_COLOR.ACCENT_2),
    "accent3": (PALE, MSO_THEME_COLOR.ACCENT_3),
    "accent4": (style.MUTED, MSO_THEME_COLOR.ACCENT_4),
}
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's “No Style, No Grid”
_FOOTER, _NUMBER = 11, 12  # placeholders of the default template
_LEADING, _CELL_PAD = 1.2, 0.05
_SMALLEST_PT = 8


class Box(NamedTuple):
    """A rectangle on a slide, in inches."""

    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> list[Any]:
        return [Inches(length) for length in self]


class Words(NamedTuple):
    """A paragraph. `after` is the space under it, in points."""

    text: str
    size: float
    colour: str = style.INK
    bold: bool = False
    after: float = 0


TITLE = Box(LEFT, 0.62, BODY_WIDTH, 0.95)
COVER_TITLE, COVER_SUBTITLE = Box(LEFT, 1.3, 6.2, 2.2), Box(LEFT, 3.75, 6.2, 3.1)


def paint(target: Any, colour: str) -> None:
    """By theme colour where there is one, so that a ministry's own theme restyles the deck."""
    if themed := [slot for own, slot in _THEME.values() if own == colour]:
        target.theme_color = themed[0]
    else:
        target.rgb = RGBColor.from_string(colour[1:])


def fill(target: Any, colour: str) -> None:
    target.solid()
    paint(target.fore_color, colour)


def _lines(words: Words, width: float, scale: float) -> list[str]:
    letters = width * 72 / (words.size * scale * (0.54 if words.bold else 0.5))
    return textwrap.wrap(words.text, max(int(letters), 1)) or [""]


def _height(paragraphs: Sequence[Words], width: float, scale: float) -> float:
    return sum((len(_lines(w, width, scale)) * w.size * _LEADING + w.after) * scale for w in paragraphs) / 72


def set_text(frame: Any, paragraphs: Sequence[Words], scale: float = 1) -> None:
    for index, words in enumerate(paragraphs):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.space_before, paragraph.space_after = Pt(0), Pt(words.after * scale)
        run = paragraph.add_run()
        run.text, run.font.bold, run.font.size = words.text, words.bold, Pt(math.floor(2 * words.size * scale) / 2)
        paint(run.font.color, words.colour)


def write(shape: Any, box: Box, paragraphs: Sequence[Words]) -> None:
    """Type shrinks until it fits the box, since no viewer does so on opening. What still overflows is cut short."""
    paragraphs = [words for words in paragraphs if words.text]
    scale, least = 1.0, _SMALLEST_PT / min((words.size for words in paragraphs), default=_SMALLEST_PT)
    while _height(paragraphs, box.width, scale) > box.height and scale * 0.96 >= least:
        scale *= 0.96
    most = max((len(words.text) for words in paragraphs), default=0)
    while _height(paragraphs, box.width, scale) > box.height and (most := int(most * 0.9)) > 10:
        paragraphs = [words._replace(text=style.shortened(words.text, most)) for words in paragraphs]
    set_text(shape.text_frame, paragraphs, scale)


def _bare(shape: Any, box: Box, anchor: Any = MSO_ANCHOR.TOP) -> None:
    shape.left, shape.top, shape.width, shape.height = box.emu
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, anchor
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0


def add_text(slide: Any, box: Box, *paragraphs: Words) -> None:
    if any(words.text for words in paragraphs):
        _bare(shape := slide.shapes.add_textbox(*box.emu), box)
        write(shape, box, paragraphs)


def add_picture(slide: Any, box: Box, png: bytes, description: str) -> None:
    slide.shapes.add_picture(io.BytesIO(png), *box.emu)._element.nvPicPr.cNvPr.set("descr", description)


def _style_placeholder(shape: Any, box: Box, size: int, side: str = "l", anchor: Any = MSO_ANCHOR.TOP) -> None:
    _bare(shape, box, anchor)
    level = (
        f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="{side}"><a:buNone/><a:defRPr sz="{size}00"/></a:lvl1pPr>'
    )
    shape._element.txBody.find(qn("a:lstStyle"))[:] = [parse_xml(level)]


def new_deck() -> Any:
    """16:9, with two layouts: the cover, and a title over an empty page."""
    deck: Any = pptx.Presentation()
    deck.slide_width, deck.slide_height = Inches(WIDTH), Inches(HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    theme = deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    xml = theme.blob.decode().replace('<a:latin typeface="Calibri"', '<a:latin typeface="Arial"')
    for slot, (colour, _member) in _THEME.items():
        xml = re.sub(f"(?s)<a:{slot}>.*?</a:{slot}>", f'<a:{slot}><a:srgbClr val="{colour[1:]}"/></a:{slot}>', xml)
    theme._blob = xml.encode()
    for layout in list(deck.slide_layouts):
        if layout.name not in ("Title Slide", "Title Only"):
            deck.slide_layouts.remove(layout)
    cover, page = deck.slide_layouts
    for holder in (deck.slide_master, cover, page):
        title, *body, date, footer, page_number = holder.placeholders
        date._element.getparent().remove(date._element)
        if holder is cover:
            _style_placeholder(title, COVER_TITLE, 40, anchor=MSO_ANCHOR.BOTTOM)
            _style_placeholder(body[0], COVER_SUBTITLE, 20)
        else:
            _style_placeholder(title, TITLE, 24)
            for shape in body:
                _bare(shape, Box(LEFT, 1.75, BODY_WIDTH, 4.9))
        _style_placeholder(footer, Box(LEFT, 7.12, 11, 0.2), 9)
        _style_placeholder(page_number, Box(WIDTH - LEFT - 0.8, 7.12, 0.8, 0.2), 9, "r")
    fill(cover.background.fill, NAVY)
    return deck


def add_footer(slide: Any, text: str) -> None:
    """The layout's footer and page number, which a new slide does not inherit by itself."""
    for shape in slide.slide_layout.placeholders:
        if shape.placeholder_format.idx in (_FOOTER, _NUMBER):
            element = copy.deepcopy(shape._element)
            element.nvSpPr.cNvPr.set("id", str(max(own.shape_id for own in slide.shapes) + 1))
            slide.shapes._spTree.append(element)
    write(slide.placeholders[_FOOTER], Box(0, 0, 11, 0.2), [Words(text, 9, style.MUTED)])


def add_table(
    slide: Any,
    box: Box,
    shares: Sequence[float],
    rows: Sequence[Sequence[Sequence[Words]]],
    right: Collection[int] = (),
) -> None:
    """A cell is a list of paragraphs. Columns in `right` are set to the right. Type shrinks until the rows fit."""
    widths = [box.width * share / sum(shares) for share in shares]

    def heights(scale: float) -> list[float]:
        return [
            max(_height(cell, width - 2 * _CELL_PAD, scale) for cell, width in zip(row, widths, strict=True))
            + 2 * _CELL_PAD
            for row in rows
        ]

    scale = next((s / 100 for s in range(100, 40, -4) if sum(heights(s / 100)) <= box.height), 0.4)
    needed = heights(scale)
    # Rows are as even as the room allows.
    even = next((h / 100 for h in range(75, 0, -1) if sum(max(h / 100, own) for own in needed) <= box.height), 0)
    table = slide.shapes.add_table(len(rows), len(widths), *box.emu).table
    table.horz_banding, table._tbl.tblPr[0].text = False, _PLAIN_TABLE
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Inches(width)
    for row, cells, height in zip(table.rows, rows, needed, strict=True):
        row.height = Inches(max(height, even))
        for index, (cell, paragraphs) in enumerate(zip(row.cells, cells, strict=True)):
            cell.margin_left = cell.margin_right = cell.margin_top = cell.margin_bottom = Inches(_CELL_PAD)
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            set_text(cell.text_frame, paragraphs, scale)
            cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if index in right else PP_ALIGN.LEFT
            rule = f'<a:lnB {nsdecls("a")} w="9525"><a:solidFill><a:schemeClr val="accent3"/></a:solidFill></a:lnB>'
            cell._tc.get_or_add_tcPr().append(parse_xml(rule))
