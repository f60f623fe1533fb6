"""Plotly's traces, text and colours in Matplotlib's terms. One of Plotly's pixels is drawn as one point."""

import html
import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import plotly.graph_objects as go
from matplotlib import font_manager, patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from linkcore.arrays import Array
from linkcore.i18n import number
from linkcore.present import style

_DASHES = {"dash": (0, (4, 3)), "dot": (0, (1, 2)), "dashdot": (0, (4, 2, 1, 2)), "longdash": (0, (7, 3))}
_SYMBOLS = {
    "circle": "o", "square": "s", "diamond": "D", "star": "*", "x": "X", "cross": "P",
    "triangle-up": "^", "triangle-down": "v", "line-ns": "|", "line-ew": "_", "x-thin": "x",
}  # fmt: skip
_CLEAR = (0.0, 0.0, 0.0, 0.0)


@cache
def _typeface() -> tuple[list[str], float]:
    """The families to try, and a scale that makes them as narrow as the screen's, for which labels are placed."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    narrow = [name for name in ("Arial", "Liberation Sans", "Helvetica") if name in installed][:1]
    return [*narrow, "DejaVu Sans"], 0.94 if narrow else 0.84


def colour(css: Any, default: str = style.INK) -> tuple[float, float, float, float]:
    if isinstance(css, str) and css.startswith("rgb"):
        red, green, blue, *alpha = map(float, re.findall(r"[\d.]+(?:e-?\d+)?", css))
        return red / 255, green / 255, blue / 255, alpha[0] if alpha else 1.0
    return to_rgba(css or default)


def plain(text: Any) -> str:
    """Tags go before entities are read, so that a user's escaped `<b>` stays as it was typed."""
    return html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"<br\s*/?>", "\n", "" if text is None else str(text))))


def lettering(font: Any = None, size: float = 14, text: Any = "", index: int = 0) -> dict[str, Any]:
    """Arguments for any Matplotlib text."""
    families, scale = _typeface()
    own = {} if font is None else font.to_plotly_json()
    bold = str(text).startswith("<b>") or own.get("weight") in ("bold", 600, 700)
    return {
        "fontfamily": families,
        "fontsize": (nth(own.get("size"), index) or size) * scale,
        "color": colour(nth(own.get("color"), index)),
        "fontweight": "bold" if bold else "normal",
        "fontstyle": own.get("style", "normal"),
        "parse_math": False,
        "path_effects": [patheffects.withStroke(linewidth=3, foreground="white")] if own.get("shadow") else [],
    }


def _is_many(value: Any) -> bool:
    return isinstance(value, tuple | list | np.ndarray)


def nth(value: Any, index: int) -> Any:
    """Plotly takes one value for all points, or one for each."""
    return (value[index] if index < len(value) else None) if _is_many(value) else value


def numbers(values: Any) -> Array:
    return np.array(() if values is None else values, dtype=float)


def stroke(line: Any, default: str, width: float = 2) -> dict[str, Any]:
    width = width if line.width is None else line.width
    dashes = _DASHES.get(line.dash, "-") if width else "-"
    return {"color": colour(line.color, default), "linewidth": width, "linestyle": dashes}


def colour_scale(scale: Any, low: float | None, high: float | None, values: Array) -> ScalarMappable:
    known = values[np.isfinite(values)] if np.isfinite(values).any() else np.array([0.0, 1.0])
    stops: list[Any] = [(at, colour(css)) for at, css in scale or style.DIVERGING]
    span = Normalize(known.min() if low is None else low, known.max() if high is None else high)
    return ScalarMappable(span, LinearSegmentedColormap.from_list("", stops, 1024))


def _labels(axes: Axes, trace: Any, x: Array, y: Array, size: float, order: int) -> None:
    for index in np.flatnonzero(np.isfinite(x + y)).tolist():
        if text := nth(trace.text, index):
            upright, across = (nth(trace.textposition, index) or "middle center").split()
            gap = 2 + ((nth(trace.marker.size, index) or 6) / 2 if "markers" in trace.mode else 0)
            dx, ha = {"left": (-gap, "right"), "center": (0, "center"), "right": (gap, "left")}[across]
            dy, va = {"bottom": (-gap, "top"), "middle": (0, "center"), "top": (gap, "bottom")}[upright]
            look: dict[str, Any] = lettering(trace.textfont, size, text, index) | {"ha": ha, "va": va, "zorder": order}
            label = axes.annotate(plain(text), (x[index], y[index]), (dx, dy), textcoords="offset points", **look)
            label.set_in_layout(False)


def _markers(axes: Axes, trace: Any, default: str, shared: ScalarMappable, order: int) -> dict[str, Any]:
    """Returns the look of one of them, for the legend."""
    marker, x, y = trace.marker, numbers(trace.x), numbers(trace.y)
    if not _is_many(marker.color):
        faces = np.array([colour(marker.color or trace.line.color, default)])
    elif isinstance(nth(marker.color, 0), str):
        faces = np.array([colour(css) for css in marker.color])
    else:
        values = numbers(marker.color)
        scale = shared if marker.coloraxis else colour_scale(marker.colorscale, marker.cmin, marker.cmax, values)
        faces = scale.to_rgba(values)
    name = nth(marker.symbol, 0) or "circle"
    symbol, edges, width = _SYMBOLS.get(name.removesuffix("-open"), "o"), [colour(marker.line.color)], marker.line.width
    if name.endswith("-open"):
        faces, edges, width = np.array([_CLEAR]), list(faces), width or 1
    size = numbers(6 if marker.size is None else marker.size) * {"*": 1.3, "D": 0.9}.get(symbol, 1)
    if symbol in "|_x":
        faces = np.array(edges)
    outline: dict[str, Any] = {} if symbol in "|_x" else {"edgecolors": edges}
    axes.scatter(x, y, size**2, marker=symbol, facecolors=faces, linewidths=width or 0, zorder=order, **outline)
    first = faces[0] if len(faces) else _CLEAR
    return {"marker": symbol, "ms": min(size.max(initial=0), 16), "mfc": first, "mec": edges[0], "mew": width or 0}


def draw_scatter(
    axes: Axes, trace: go.Scatter, earlier: Any, default: str, shared: ScalarMappable, size: float, order: int
) -> Any:
    """Returns its entry for the legend. `earlier` is the trace down to which `tonexty` fills."""
    x, y, mode = numbers(trace.x), numbers(trace.y), trace.mode or "lines"
    line, key = stroke(trace.line, default), {"linestyle": "none"}
    face = colour(trace.fillcolor) if trace.fillcolor else (*line["color"][:3], 0.5)
    if trace.fill == "toself":
        rings = np.split(np.column_stack([x, y]), np.flatnonzero(np.isnan(x + y)))
        rings = [ring[np.isfinite(ring).all(axis=1)] for ring in rings]
        shapes = PolyCollection(
            [ring for ring in rings if len(ring) > 2], facecolors=[face], linewidths=0, zorder=order
        )
        axes.add_collection(shapes)
    elif trace.fill == "tonexty" and earlier is not None:
        ring = np.append(x, numbers(earlier.x)[::-1]), np.append(y, numbers(earlier.y)[::-1])
        axes.fill(*ring, facecolor=face, linewidth=0, zorder=order)
    elif trace.fill in ("tozeroy", "tonexty"):
        axes.fill_between(x, y, facecolor=face, linewidth=0, zorder=order)
    if "lines" in mode:
        steps = {"hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}.get(trace.line.shape, "default")
        axes.plot(x, y, drawstyle=steps, zorder=order, **line)
        key = line
    if "markers" in mode and nth(trace.marker.opacity, 0) != 0:
        key = key | _markers(axes, trace, default, shared, order)
    if "text" in mode:
        _labels(axes, trace, x, y, size, order)
    return Patch(facecolor=face) if trace.fill not in (None, "none") else Line2D([], [], **key)  # type: ignore[arg-type]


def draw_heatmap(axes: Axes, trace: go.Heatmap, shared: ScalarMappable, order: int) -> None:
    z = numbers(trace.z)
    x, y = (
        (start or 0) + (step or 1) * np.arange(count) if given is None else numbers(given)
        for given, start, step, count in (
            (trace.x, trace.x0, trace.dx, z.shape[1]),
            (trace.y, trace.y0, trace.dy, z.shape[0]),
        )
    )
    scale = shared if trace.coloraxis else colour_scale(trace.colorscale, trace.zmin, trace.zmax, z)
    look: dict[str, Any] = {"edgecolors": "white", "linewidth": trace.xgap} if trace.xgap else {}
    look |= {"cmap": scale.cmap, "norm": scale.norm, "zorder": order}
    axes.pcolormesh(_cell_edges(x), _cell_edges(y), z, **look)


def _cell_edges(centres: Array) -> Array:
    halves = np.diff(centres) / 2 if len(centres) > 1 else np.array([0.5])
    return np.concatenate(
        [centres[:1] - halves[0], centres[:-1] + halves[: len(centres) - 1], centres[-1:] + halves[-1]]
    )


def _bar_label(trace: go.Bar, index: int, length: float) -> str:
    if not trace.texttemplate:
        return nth(trace.text, index) or ""
    template = nth(trace.texttemplate, index).replace("%{text}", str(nth(trace.text, index)))
    return re.sub(r"%\{[xy](?::,?\.(\d)f)?\}", lambda found: number(length, int(found[1] or 0)), template)


def draw_bars(axes: Axes, trace: go.Bar, group: Sequence[go.Bar], layout: go.Layout, default: str, order: int) -> Any:
    """`group` holds all the figure's bars, which share each place or stack on it."""

    def measured(bar: go.Bar) -> tuple[Array, Array]:
        return (numbers(bar.y), numbers(bar.x)) if bar.orientation == "h" else (numbers(bar.x), numbers(bar.y))

    (places, lengths), rank = measured(trace), next(i for i, bar in enumerate(group) if bar is trace)
    steps = np.diff(np.unique(np.concatenate([measured(bar)[0] for bar in group])))
    width = (steps.min() if len(steps) else 1) * (1 - (0.2 if layout.bargap is None else layout.bargap))
    bases = np.zeros(len(places)) + (0 if trace.base is None else numbers(trace.base))
    if layout.barmode in ("stack", "relative"):
        for below in group[:rank]:
            heights = dict(zip(*measured(below), strict=True))
            bases += np.nan_to_num([heights.get(place, 0) for place in places])
    elif layout.barmode != "overlay":
        width /= len(group)
        places = places + width * (rank - (len(group) - 1) / 2)
    faces = [colour(nth(trace.marker.color, index), default) for index in range(len(places))]
    lying, width = trace.orientation == "h", width if trace.width is None else numbers(trace.width)
    (axes.barh if lying else axes.bar)(places, np.nan_to_num(lengths), width, bases, color=faces, zorder=order)
    for index in np.flatnonzero(np.isfinite(lengths)).tolist():
        if text := _bar_label(trace, index, lengths[index]):
            inside = nth(trace.textposition, index) == "inside"
            end, gap = bases[index] + lengths[index], 4 if (lengths[index] >= 0) != inside else -4
            look: dict[str, Any] = lettering(trace.textfont, layout.font.size or 14, text, index) | {"zorder": 1000}
            if lying:
                at, shift, side = (end, places[index]), (gap, 0), {"ha": "left" if gap > 0 else "right", "va": "center"}
            else:
                at, shift, side = (places[index], end), (0, gap), {"ha": "center", "va": "bottom" if gap > 0 else "top"}
            look.update(side)
            axes.annotate(plain(text), at, shift, textcoords="offset points", **look)
    return Patch(facecolor=faces[0] if faces else _CLEAR)
