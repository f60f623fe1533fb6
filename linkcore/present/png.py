"""Any of our Plotly figures as a PNG, drawn by Matplotlib, with no browser."""

import io
import textwrap
import threading
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import blended_transform_factory

from linkcore.i18n import number
from linkcore.present import png_traces as traces
from linkcore.present import style, values
from linkcore.present.png_traces import colour, lettering, numbers, plain

_POINTS_AN_INCH = 72
_ON_TOP = 2000
_KM_A_DEG = 111.195  # on a sphere of 6371 km
_HEADING_PX, _FOOTNOTE_PX = 20, 10
_drawing = threading.Lock()  # Matplotlib's font and text caches are shared by all threads


def _shared_scale(drawing: go.Figure) -> tuple[ScalarMappable, bool]:
    """The figure's colour axis, and whether any trace uses it."""
    used = [numbers(t.z).ravel() for t in drawing.data if t.type == "heatmap" and t.coloraxis]
    used += [numbers(t.marker.color).ravel() for t in drawing.data if t.type == "scatter" and t.marker.coloraxis]
    axis = drawing.layout.coloraxis
    return traces.colour_scale(axis.colorscale, axis.cmin, axis.cmax, np.concatenate([[], *used])), bool(used)


def _draw_traces(axes: Axes, drawing: go.Figure, scale: ScalarMappable) -> list[tuple[Any, str]]:
    """Returns the legend's entries."""
    layout, entries, earlier = drawing.layout, [], None
    shown = [trace for trace in drawing.data if trace.visible in (None, True)]
    bars = [trace for trace in shown if trace.type == "bar"]
    for order, (trace, default) in enumerate(zip(shown, cycle(layout.colorway or style.SERIES)), start=3):
        if trace.type == "heatmap":
            traces.draw_heatmap(axes, trace, scale, order)
            continue
        if trace.type == "bar":
            key = traces.draw_bars(axes, trace, bars, layout, default, order)
        elif trace.type == "scatter":
            key, earlier = traces.draw_scatter(axes, trace, earlier, default, scale, layout.font.size, order), trace
        else:
            raise TypeError(f"A {trace.type} trace cannot be drawn as a PNG.")
        if trace.name and trace.showlegend is not False:
            entries.append((key, plain(trace.name)))
    return entries if layout.showlegend or (layout.showlegend is None and len(entries) > 1) else []


def _set_ticks(axis: Axis, tickvals: Any, ticktext: Any, ends: Sequence[float], look: dict[str, Any]) -> None:
    ticks = numbers(axis.get_majorticklocs() if tickvals is None else tickvals)
    texts = [number(tick, 6, trim=True) for tick in ticks] if ticktext is None else list(ticktext)
    within = np.flatnonzero((ticks >= min(ends) - 1e-9) & (ticks <= max(ends) + 1e-9))
    axis.set_ticks(ticks[within], [plain(texts[index]) for index in within], **look)
    axis.set_ticks([], minor=True)
    axis.set_tick_params(length=0, pad=5)


def _dress_axes(axes: Axes, layout: go.Layout) -> None:
    axes.spines[:].set_visible(False)
    for axis, own, ends, side in (
        (axes.xaxis, layout.xaxis, axes.get_xlim(), "bottom"),
        (axes.yaxis, layout.yaxis, axes.get_ylim(), "left"),
    ):
        if own.visible is False:
            axis.set_visible(False)
            continue
        if own.side == "top":
            axes.xaxis.tick_top()
            axes.xaxis.set_label_position("top")
        look = lettering(own.tickfont, layout.font.size)
        if own.tickangle:
            look |= {"rotation": -own.tickangle, "ha": "right" if own.tickangle < 0 else "left"}
        _set_ticks(axis, [] if own.showticklabels is False else own.tickvals, own.ticktext, ends, look)
        axis.set_label_text(plain(own.title.text), **lettering(own.title.font))
        if own.showgrid is not False:
            axis.grid(color=style.RULE, linewidth=1)
        axes.spines[side].set(visible=own.showline is not False, color=style.MUTED, linewidth=0.8)
    axes.set_axisbelow(True)


def _set_ranges(axes: Axes, layout: go.Layout) -> None:
    for own, set_ends, ends in (
        (layout.xaxis, axes.set_xlim, axes.get_xlim()),
        (layout.yaxis, axes.set_ylim, axes.get_ylim()),
    ):
        if own.range is not None and np.isfinite(given := numbers(own.range)).all() and given[0] != given[1]:
            ends = tuple(10**given if own.type == "log" else given)
        elif own.rangemode == "tozero":
            ends = min(ends[0], 0), max(ends[1], 0)
        set_ends(ends[::-1] if own.autorange == "reversed" else ends)


def _lock_aspect(axes: Axes, ratio: float) -> None:
    """As Plotly does: the panel keeps its size, and one range grows about its middle."""
    box, (west, east), (south, north) = axes.get_window_extent(), axes.get_xlim(), axes.get_ylim()
    unit_px = min(box.width / (east - west), box.height / (north - south) / ratio)
    half_x, half_y = box.width / unit_px / 2, box.height / unit_px / ratio / 2
    axes.set_xlim((west + east) / 2 - half_x, (west + east) / 2 + half_x)
    axes.set_ylim((south + north) / 2 - half_y, (south + north) / 2 + half_y)


def _draw_marks(axes: Axes, layout: go.Layout) -> None:
    """Shapes and annotations."""

    def frame(mark: Any) -> Any:
        return blended_transform_factory(
            *(axes.transData if ref in (None, "x", "y") else axes.transAxes for ref in (mark.xref, mark.yref))
        )

    for shape in layout.shapes:
        line = traces.stroke(shape.line, style.INK)
        place = {"transform": frame(shape), "zorder": 2 if shape.layer == "below" else _ON_TOP, "alpha": shape.opacity}
        if shape.type == "line":
            axes.add_artist(Line2D([shape.x0, shape.x1], [shape.y0, shape.y1], **line, **place))
        else:
            look = {"edgecolor": line.pop("color"), "facecolor": colour(shape.fillcolor, "none"), **line, **place}
            axes.add_artist(Rectangle((shape.x0, shape.y0), shape.x1 - shape.x0, shape.y1 - shape.y0, **look))
    for note in layout.annotations:
        # On a log axis, Plotly places an annotation by its exponent.
        x, y = (
            10**at if axis.type == "log" and ref in (None, "x", "y") else at
            for at, axis, ref in ((note.x, layout.xaxis, note.xref), (note.y, layout.yaxis, note.yref))
        )
        axes.annotate(
            plain(note.text),
            (x, y),
            (note.xshift or 0, note.yshift or 0),
            xycoords=frame(note),
            textcoords="offset points",
            ha=note.xanchor if note.xanchor in ("left", "right") else "center",
            va=note.yanchor if note.yanchor in ("top", "bottom") else "center",
            rotation=-(note.textangle or 0),
            bbox={"facecolor": colour(note.bgcolor, "none"), "linewidth": 0, "pad": 1},
            zorder=_ON_TOP + 1,
            **lettering(note.font, layout.font.size, note.text),
        )


def _draw_scale_bar(axes: Axes) -> None:
    """A round length, true from west to east across the middle of the map."""
    (west, east), middle_deg = axes.get_xlim(), np.mean(axes.get_ylim())
    width_km = (east - west) * _KM_A_DEG * np.cos(np.radians(middle_deg))
    decade_km = 10 ** np.floor(np.log10(width_km / 6))
    length_km = next(digit * decade_km for digit in (5, 2, 1) if digit * decade_km <= width_km / 6)
    place: dict[str, Any] = {"transform": axes.transAxes, "zorder": _ON_TOP}
    ends = np.repeat([0.02, 0.02 + length_km / width_km], 2)
    axes.add_artist(Line2D(ends, [0.03, 0.02, 0.02, 0.03], color=style.INK, linewidth=1.2, **place))
    text = values.amount(length_km, "km")
    if np.ptp(axes.get_ylim()) > 30:  # too tall for one scale
        text += f" ({values.latitude(float(middle_deg), 0)})"
    axes.text(0.02, 0.035, text, va="bottom", **place, **lettering(size=11))


def _draw_legend(figure: Figure, axes: Axes, own: Any, entries: list[tuple[Any, str]], width_px: float) -> None:
    keys, names = zip(*entries, strict=True)
    look = lettering(own.font)
    common: dict[str, Any] = {"prop": {"size": look["fontsize"]}, "handlelength": 1.3, "handletextpad": 0.6}
    if own.orientation == "v":
        legend = axes.legend(keys, names, loc="lower left", alignment="left", borderpad=0.7, fancybox=False, **common)
        legend.get_frame().set(facecolor="white", alpha=0.88, linewidth=0)
        legend.set(zorder=_ON_TOP + 2, in_layout=False)
        legend.set_title(plain(own.title.text))
        legend.get_title().set(**lettering(own.title.font))
    else:
        widths = sorted(((0.52 * len(name) + 3.4) * look["fontsize"] for name in names), reverse=True)
        across = max(int((np.cumsum(widths) <= width_px).sum()), 1)
        legend = figure.legend(
            keys, names, loc="outside lower left", ncols=across, frameon=False, columnspacing=1.4, **common
        )
    for text in legend.get_texts():
        text.set(**look)


def _draw_colour_bar(figure: Figure, axes: Axes, own: Any, scale: ScalarMappable) -> None:
    bar = figure.colorbar(scale, ax=axes, shrink=0.85, aspect=32, pad=0.015)
    bar.ax.spines[:].set_visible(False)
    _set_ticks(bar.ax.yaxis, own.tickvals, own.ticktext, bar.ax.get_ylim(), lettering(size=13))
    bar.set_label(plain(own.title.text), **lettering(own.title.font))


def _drawn(drawing: go.Figure, width_px: int, height_px: int) -> Figure:
    layout = drawing.layout
    pad = 0 if layout.margin.l == 0 else 6 / _POINTS_AN_INCH
    engine = ConstrainedLayoutEngine(w_pad=pad, h_pad=pad)
    figure = Figure((width_px / _POINTS_AN_INCH, height_px / _POINTS_AN_INCH), _POINTS_AN_INCH, layout=engine)
    FigureCanvasAgg(figure)
    axes = figure.add_subplot(facecolor=colour(layout.plot_bgcolor, "white"))
    axes.set(**{f"{name}scale": "log" for name in "xy" if layout[f"{name}axis"].type == "log"})
    scale, is_used = _shared_scale(drawing)
    entries = _draw_traces(axes, drawing, scale)
    for artist in (*axes.lines, *axes.patches, *axes.collections):  # clipped to the panel, and slow to measure
        artist.set_in_layout(False)
    _set_ranges(axes, layout)
    _draw_marks(axes, layout)
    _dress_axes(axes, layout)
    if layout.title.text:
        figure.suptitle(plain(layout.title.text), x=0.008, ha="left", **lettering(layout.title.font))
    if entries:
        _draw_legend(figure, axes, layout.legend, entries, width_px)
    if is_used and layout.coloraxis.showscale is not False:
        _draw_colour_bar(figure, axes, layout.coloraxis.colorbar, scale)
    engine.execute(figure)
    figure.set_layout_engine(None)
    for legend in figure.legends:  # or it would follow the image's edge when footnotes are added
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    if layout.yaxis.scaleanchor:
        _lock_aspect(axes, layout.yaxis.scaleratio or 1)
        _dress_axes(axes, layout)
    if layout.meta and "overlay" in layout.meta:
        _draw_scale_bar(axes)
    return figure


def _add_margin_text(figure: Figure, lines: Sequence[str], size: float, *, above: bool) -> None:
    letters = int(figure.get_figwidth() * _POINTS_AN_INCH / (size * (0.54 if above else 0.47)))
    text = "\n".join(textwrap.fill(line, letters) for line in lines if line)
    look: dict[str, Any] = lettering(size=size) | ({"fontweight": "bold"} if above else {"color": style.MUTED})
    figure.text(0, 1.03 if above else -0.03, text, va="bottom" if above else "top", linespacing=1.3, **look)


def to_png(
    drawing: go.Figure,
    width_px: int = 800,
    height_px: int | None = None,
    *,
    scale: float = 2.5,
    heading: Sequence[str] = (),
    footnotes: Sequence[str] = (),
    metadata: Mapping[str, str] | None = None,
) -> bytes:
    """The figure as it would be laid out at that size on a screen, with `scale` dots to each pixel.

    A heading and footnotes are plain text, and make the image larger.
    """
    with _drawing:
        figure = _drawn(drawing, width_px, height_px or drawing.layout.height or 450)
        _add_margin_text(figure, heading, _HEADING_PX, above=True)
        _add_margin_text(figure, footnotes, _FOOTNOTE_PX, above=False)
        framed: dict[str, Any] = {"bbox_inches": "tight", "pad_inches": 0.25} if heading or footnotes else {}
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=_POINTS_AN_INCH * scale, metadata=dict(metadata or {}), **framed)
    return image.getvalue()
