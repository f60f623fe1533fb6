"""Pieces of the HTML report. Every text is escaped here, and only `Html` passes as it is."""

import base64
import html
import math
from collections.abc import Collection, Iterable, Sequence

import pandas as pd
import plotly.graph_objects as go

from linkcore.imports import import_turn
from linkcore.present import columns, style
from linkcore.report.bars import Bars

_LONG_WORD = 18


class Html(str):
    """Text that is markup already."""


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(part) for part in parts))


def tag(name: str, *children: str, **attributes: str) -> Html:
    """`name` may carry a class, as in `p.note`. An empty element is left out, unless it is a cell or a bar."""
    name, _dot, kind = name.partition(".")
    own = "".join(f' {key}="{html.escape(value)}"' for key, value in ({"class": kind} | attributes).items() if value)
    content = joined(children)
    return Html(f"<{name}{own}>{content}</{name}>" if content or name in ("td", "th", "i") else "")


def notes(sentences: Iterable[str]) -> Html:
    return tag("p.note", " ".join(filter(None, sentences)))


def image(drawing: go.Figure, description: str, width_px: int, height_px: int | None) -> Html:
    with import_turn:  # Matplotlib is slow to import
        from linkcore.present.png import to_png

    encoded = base64.b64encode(to_png(drawing, width_px, height_px, scale=2)).decode()
    return Html(f'<img alt="{html.escape(description)}" src="data:image/png;base64,{encoded}">')


def _track(bars: Bars, index: int) -> Html:
    """One category's bars, placed in percent of the axis and of the row."""
    along, length, across, breadth = (
        ("bottom", "height", "left", "width") if bars.upright else ("left", "width", "top", "height")
    )
    lanes, start, marks = len(bars.drawn) if bars.mode == "group" else 1, 0.0, []
    for lane, series in enumerate(bars.drawn):
        if math.isfinite(size := 100 * series.values[index] / bars.longest):
            side = f"{across}:{14 + 72 * (lane % lanes) / lanes:.1f}%;{breadth}:{72 / lanes:.1f}%"
            label = tag("span", series.labels[index] if series.labels else "")
            look = f"{side};{along}:{start:.2f}%;{length}:{size:.2f}%;background:{series.colour}"
            marks.append(tag("i", label, style=look))
            start += size if bars.mode == "stack" else 0
    name = tag("em.milestone" if index in bars.milestones else "em", style.shortened(bars.categories[index], 60))
    return tag("div", name, tag("div.track", *marks))


def chart(bars: Bars) -> Html:
    """In plain HTML, which prints sharper than an image, and takes no time to draw.

    The stylesheet sizes it by its `--rows`, and leaves room for the `--letters` of its longest label.
    """
    keys = [tag("span", tag("i", style=f"background:{series.colour}"), series.name) for series in bars.drawn]
    rows = len(bars.categories) * (len(bars.drawn) if bars.mode == "group" else 1)
    tracks = (_track(bars, index) for index in range(len(bars.categories)))
    return tag(
        "figure",
        tag("figcaption", bars.title),
        tag(
            "div.bars upright" if bars.upright else "div.bars lying",
            *tracks,
            style=f"--rows:{rows};--letters:{bars.label_letters}",
        ),
        tag("p.key", *keys if bars.has_legend else ()),
    )


def definitions(pairs: Iterable[tuple[str, str]]) -> Html:
    return tag("dl", *(part for term, text in pairs for part in (tag("dt", term), tag("dd", text))))


def text_table(text: pd.DataFrame, numeric: Collection[int] = (), misses: Sequence[bool] | None = None) -> Html:
    """Columns whose positions are in `numeric` are set to the right. Rows that miss are marked."""

    def cell(name: str, index: int, content: str) -> Html:
        is_long = max(map(len, content.split()), default=0) > _LONG_WORD
        return tag(f"{name}.number" if index in numeric else f"{name}.long" if is_long else name, content)

    rows = [
        tag("tr.miss" if miss else "tr", *(cell("td", *entry) for entry in enumerate(row)))
        for row, miss in zip(text.to_numpy().tolist(), [False] * len(text) if misses is None else misses, strict=True)
    ]
    head = tag("tr", *(cell("th", *entry) for entry in enumerate(text.columns)))
    return tag("table", tag("thead", head), tag("tbody", *rows)) if rows else Html()


def table(content: pd.DataFrame, shown: Sequence[str], misses: Sequence[bool] | None = None) -> Html:
    """Headed and rounded as on the screen."""
    if content.empty:
        return Html()
    numeric = [index for index, name in enumerate(shown) if content[name].dtype.kind in "fi"]
    return text_table(columns.as_text(content[list(shown)]), numeric, misses)
