"""One look for all figures."""

import html
import textwrap
from typing import Any

import plotly.graph_objects as go

from linkcore.i18n import number, separators
from linkcore.present import columns

INK = "#1c2733"
MUTED = "#5f6b78"
RULE = "#e3e7ec"
NO_ROOM = "#f0b323"  # outside the margin's scale, whose colour would promise what the site cannot have
CANNOT_SEND = "#8e44ad"
FAR_END = "#8c6d31"
NO_SERVICE = "#b9bec5"
GOOD = "#2166ac"
SLOW = "#e08a00"  # under the promised rate, but not cut off
BAD = "#b2182b"
FONT = "Source Sans, Source Sans Pro, Segoe UI, Arial, sans-serif"

# Okabe and Ito's palette, which colour-blind readers can tell apart.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")

DASHES = ("solid", "dash", "dot", "dashdot")

# ColorBrewer's RdBu, with its stops drawn in toward the middle: the first decibel either way matters most.
MARGIN_LIMIT_DB = 6.0
DIVERGING = [
    [0.0, "#67001f"], [0.2, "#b2182b"], [0.36, "#d6604d"], [0.45, "#f4a582"], [0.499, "#fddbc7"],
    [0.5, "#e4eff6"], [0.56, "#c0dcec"], [0.66, "#7bb7d7"], [0.82, "#2f79b5"], [1.0, "#053061"],
]  # fmt: skip


def safe(text: object) -> str:
    """Plotly reads tags, and `%{...}` in templates. This keeps a user's text as text."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def shortened(text: str, most: int = 28) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def colour_bar(title: str, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "side": "right", "font": {"size": 14}},
        "thickness": 12,
        "len": 0.85,
        "outlinewidth": 0,
        "xpad": 6,
        **more,
    }


def margin_axis(title: str | None = None) -> dict[str, Any]:
    """The colour axis of every margin."""
    ticks = [-6, -4, -2, 0, 2, 4, 6]
    text = [number(tick, signed=tick != 0) for tick in ticks]
    text[0], text[-1] = "≤ " + text[0], "≥ " + text[-1]
    bar = colour_bar(title or columns.heading("margin_db"), tickvals=ticks, ticktext=text)
    return {"colorscale": DIVERGING, "cmin": -MARGIN_LIMIT_DB, "cmax": MARGIN_LIMIT_DB, "colorbar": bar}


def log_axis(ticks: list[float]) -> dict[str, Any]:
    return {"type": "log", "tickvals": ticks, "ticktext": [number(tick, 3, trim=True) for tick in ticks]}


def chart(x_title: str = "", y_title: str = "", *, title: str = "", height: int = 380) -> go.Figure:
    """An empty figure with its legend underneath."""
    return go.Figure(layout=layout(x_title, y_title, title, height))


def layout(x_title: str, y_title: str, title: str, height: int) -> dict[str, Any]:
    axis = {"gridcolor": RULE, "zeroline": False, "linecolor": MUTED, "automargin": True, "fixedrange": True}
    return {
        "template": {},
        "height": height,
        "font": {"family": FONT, "size": 14, "color": INK},
        "title": {"text": title, "x": 0, "xref": "paper", "font": {"size": 16, "weight": 600}},
        "margin": {"l": 10, "r": 10, "t": 36 if title else 10, "b": 10},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": SERIES,
        "separators": separators(),
        "hoverlabel": {"bgcolor": "white", "font": {"family": FONT, "color": INK}, "namelength": -1},
        "hovermode": "closest",
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "font": {"size": 13},
        },
        "xaxis": {"title": {"text": x_title, "standoff": 8, "font": {"size": 14}}, **axis},
        "yaxis": {"title": {"text": y_title, "standoff": 8, "font": {"size": 14}}, **axis},
    }


def level_line(figure: go.Figure, *, x: float | None = None, y: float | None = None, colour: str = MUTED) -> None:
    """A dashed rule right across the plot."""
    ends = (
        {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
        if y is None
        else {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "paper"}
    )
    figure.add_shape(type="line", line={"color": colour, "width": 1.5, "dash": "dash"}, **ends)


def note(figure: go.Figure, text: str, colour: str = MUTED, **place: Any) -> None:
    figure.add_annotation(
        text=text, showarrow=False, font={"color": colour, "size": 13}, bgcolor="rgba(255,255,255,0.8)", **place
    )


def wrapped(text: str, width: int = 14) -> str:
    return "<br>".join(map(safe, textwrap.wrap(text, width, max_lines=3, placeholder="…")))
