"""Pieces of the HTML report. Every text is escaped here, and only `Html` passes as it is."""

import base64
import html
from collections.abc import Collection, Iterable, Sequence

import pandas as pd
import plotly.graph_objects as go

from linkcore.figures.png import to_png
from linkcore.text import columns

_LONG_WORD = 18


class Html(str):
    """Text that is markup already."""


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(part) for part in parts))


def tag(name: str, *children: str, **attributes: str) -> Html:
    """`name` may carry a class, as in `p.note`. An element with no content is left out, unless it is a cell."""
    name, _dot, kind = name.partition(".")
    own = "".join(f' {key}="{html.escape(value)}"' for key, value in ({"class": kind} | attributes).items() if value)
    content = joined(children)
    return Html(f"<{name}{own}>{content}</{name}>" if content or name in ("td", "th") else "")


def notes(sentences: Iterable[str]) -> Html:
    return tag("p.note", " ".join(filter(None, sentences)))


def image(drawing: go.Figure, description: str, width_px: int, height_px: int | None) -> Html:
    encoded = base64.b64encode(to_png(drawing, width_px, height_px, scale=2)).decode()
    return Html(f'<img alt="{html.escape(description)}" src="data:image/png;base64,{encoded}">')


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
