"""Fade depth, duration and season."""

import math
from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _
from linkcore.present import columns, style, values
from linkcore.propagation.dynamics import hours_a_year
from linkcore.studies.fades.statistics import Path, exceedance

_CAUSES = {"rain_db": "#0072b2", "cloud_db": "#56b4e9", "gas_db": "#009e73", "scintillation_db": "#e69f00"}
_SLOW, _SLOW_TINT, _CUT_OFF_TINT = "#a86400", "#fdf0d5", "#f9dfdf"
_YEAR_BAND = "rgba(28,39,51,0.2)"
_FAR_END = "#7b5aa6"
_TICKS_PCT = (0.001, 0.01, 0.1, 1, 5)
# The outage of two ends is never under 0.002 %, so the connection's curve starts a little later than a path's.
_SPARE_RANGE_PCT = (0.003, 6.0)
_DECADES_A_LETTER = 0.06  # how wide a band must be to hold its name
_HEIGHT = 440


def _year_axis(figure: go.Figure, low_pct: float, high_pct: float) -> go.Figure:
    """Each share of the year has its time under it."""
    ticks = [f"{values.amount(pct, '%', 3)}<br>{values.hours(hours_a_year(pct))}" for pct in _TICKS_PCT]
    ends = [math.log10(low_pct), math.log10(high_pct)]
    figure.update_xaxes(type="log", range=ends, tickvals=_TICKS_PCT, ticktext=ticks, tickangle=0)
    return figure.update_layout(margin_r=22)


def _exceedance_axes(title: str, top_db: float, height: int = _HEIGHT) -> go.Figure:
    x_title = _("Time in a year with a deeper fade")
    figure = style.chart(x_title, columns.heading("attenuation_db"), title=style.safe(title), height=height)
    return _year_axis(figure, 0.001, 5).update_yaxes(range=[0, top_db * 1.08])


def _add_curve(figure: go.Figure, curve: pd.DataFrame, column: str, name: str, **line: object) -> None:
    hover = "%{y:.2f} dB · %{x:.3~g} %"
    figure.add_scatter(
        x=curve["time_exceeded_pct"], y=curve[column], name=name, mode="lines", line=line, hovertemplate=hover
    )


def _mark_target(figure: go.Figure, target_pct: float) -> None:
    allowed_pct = 100 - target_pct
    style.level_line(figure, x=allowed_pct)
    text = _("Target {target}").format(target=values.target(target_pct))
    style.note(figure, text, x=math.log10(allowed_pct), y=1, yref="paper", yanchor="top", xanchor="right", xshift=-2)


def _shade_year(figure: go.Figure, row: pd.Series) -> None:
    """The parts of the year that are cut off and slow, with the times of the site's own row."""
    cut_pct, lost_pct = np.clip([100 - row["working_pct"], 100 - row["availability_pct"]], *_SPARE_RANGE_PCT)
    bands = [
        (_SPARE_RANGE_PCT[0], cut_pct, _CUT_OFF_TINT, _("Cut off"), style.BAD),
        (cut_pct, lost_pct, _SLOW_TINT, _("Slow"), _SLOW),
        (lost_pct, _SPARE_RANGE_PCT[1], "white", _("Promised rate"), style.GOOD),
    ]
    for start_pct, end_pct, tint, text, colour in bands:
        place = {"x0": start_pct, "x1": end_pct, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
        if tint != "white":
            figure.add_shape(type="rect", fillcolor=tint, line_width=0, **place)
        if math.log10(end_pct / start_pct) > _DECADES_A_LETTER * len(text):
            spot = {"x": math.log10(start_pct * end_pct) / 2, "y": 0, "yref": "paper", "yanchor": "bottom"}
            if tint == _CUT_OFF_TINT:  # the curves come down through the middle of this band
                spot |= {"x": math.log10(start_pct), "xanchor": "left"}
            figure.add_annotation(text=text, showarrow=False, font={"color": colour, "size": 13}, **spot)
    marks = [(cut_pct, row["working_pct"], _("Cut off: {time}"), style.BAD, "x")]
    if row["working_pct"] > row["availability_pct"]:
        marks.append((lost_pct, row["availability_pct"], _("Slow or cut off: {time}"), _SLOW, "circle"))
    for at_pct, kept_pct, text, colour, symbol in marks:
        marker = {"symbol": symbol, "size": 12, "color": colour, "line": {"color": "white", "width": 1}}
        is_on_axis = _SPARE_RANGE_PCT[0] < at_pct < _SPARE_RANGE_PCT[1]
        name = f"<b>{text.format(time=values.downtime(kept_pct))}</b>"
        figure.add_scatter(
            x=[at_pct if is_on_axis else None], y=[0], mode="markers", marker=marker, name=name, hoverinfo="name"
        )


def _add_year_band(figure: go.Figure, curve: pd.DataFrame) -> None:
    """From the best year of ten to the worst, along the stretch of a curve for which that is modelled."""
    if len(known := curve.dropna(subset="bad_year_under_pct")) < 2:
        return
    best_pct, spare_db = known["good_year_under_pct"].clip(lower=_SPARE_RANGE_PCT[0]), known["spare_signal_db"]
    figure.add_scatter(
        x=np.append(best_pct, known["bad_year_under_pct"][::-1]),
        y=np.append(spare_db, spare_db[::-1]),
        name=_("Best to worst year of ten"),
        mode="lines",
        line={"width": 0},
        fill="toself",
        fillcolor=_YEAR_BAND,
        hoverinfo="skip",
        legendrank=1001,
    )


def connection_chart(
    row: pd.Series, promised: pd.DataFrame, slowest: pd.DataFrame | None, others: Mapping[str, pd.DataFrame]
) -> go.Figure:
    """The signal to spare through the year, for curves from `spare_signal` and a site's row of the site table.

    A curve crosses 0 dB at the time lost, and crosses the target at the margin. `others` are sites to compare.
    """
    x_title, y_title = _("Time in a year with less to spare"), columns.heading("spare_signal_db")
    title = _("Signal to spare at {name}").format(name=style.safe(style.shortened(row["name"])))
    figure = style.chart(x_title, y_title, title=title, height=_HEIGHT)
    _add_year_band(figure, promised)
    curves = [(_("At the promised rate"), promised, {"color": style.INK, "width": 3})]
    if slowest is not None:
        curves.append((_("At the slowest rate"), slowest, {"color": style.MUTED, "width": 2, "dash": "dot"}))
    for (name, curve), colour in zip(others.items(), cycle(style.SERIES)):
        curves.append((style.safe(style.shortened(name)), curve, {"color": colour, "width": 1.5}))
    for name, curve, line in curves:
        x, y, hover = curve["time_under_pct"], curve["spare_signal_db"], "%{y:.1f} dB · %{x:.3~g} %"
        figure.add_scatter(x=x, y=y, name=name, mode="lines", line=line, hovertemplate=hover)
    _shade_year(figure, row)
    figure.add_shape(type="line", x0=0, x1=1, xref="paper", y0=0, y1=0, line={"color": style.INK, "width": 1})

    allowed_pct, margin_db = 100 - row["target_pct"], row["margin_db"]
    colour = style.GOOD if row["on_target"] else style.BAD
    _mark_target(figure, row["target_pct"])
    marker = {"symbol": "diamond", "size": 11, "color": colour, "line": {"color": "white", "width": 1}}
    figure.add_scatter(
        x=[allowed_pct], y=[margin_db], mode="markers", marker=marker, hoverinfo="skip", showlegend=False
    )
    # The curve rises to the right, which leaves the corners above left and below right free.
    corner = {"xanchor": "left", "yanchor": "top", "xshift": 7, "yshift": -7}
    if allowed_pct > 1:
        corner = {"xanchor": "right", "yanchor": "bottom", "xshift": -7, "yshift": 7}
    text = f"<b>{columns.label('margin_db')} {values.margin(margin_db)}</b>"
    style.note(figure, text, colour, x=math.log10(allowed_pct), y=margin_db, **corner)
    top_db = max(2, *(curve["spare_signal_db"].max() for _name, curve, _line in curves))
    bottom_db = min(-0.7 * top_db, margin_db - 3)
    return _year_axis(figure, *_SPARE_RANGE_PCT).update_yaxes(range=[bottom_db, top_db + 0.1 * (top_db - bottom_db)])


def _limits(path: Path) -> list[tuple[float, bool]]:
    """The fades at which a path's link slows and is cut off, each with whether it is cut off."""
    limits = [(path.bearable_db(), False)] * path.link.service.adapts + [(path.bearable_db(slowest=True), True)]
    return [limit for limit in limits if math.isfinite(limit[0])]


def paths_chart(paths: Mapping[str, Path], target_pct: float) -> go.Figure:
    """The fade on every path, marked where it slows its link and where it cuts it off."""
    curves = {name: exceedance(path.leg, path.pair) for name, path in paths.items()}
    figure = _exceedance_axes(_("Fade on each path"), max(curve["total_db"].max() for curve in curves.values()))
    for name, path in paths.items():
        line = {"color": style.SERIES[0] if path.at_site else _FAR_END, "width": 2.2}
        line["dash"] = "solid" if path.leg_name == "uplink" else "dash"
        _add_curve(figure, curves[name], "total_db", style.safe(style.shortened(name, 48)), **line)
    limits = pd.DataFrame(
        [
            (path.time_exceeded_pct(fade_db), fade_db, cuts)
            for path in paths.values()
            for fade_db, cuts in _limits(path)
        ],
        columns=["time_pct", "fade_db", "cuts"],
    ).dropna()  # a path may outlast the rarest fade of the model
    for cuts, name, colour, symbol in ((True, _("Cuts off"), style.BAD, "x"), (False, _("Slows"), _SLOW, "circle")):
        if len(marked := limits[limits["cuts"] == cuts]):
            figure.add_scatter(
                x=marked["time_pct"],
                y=marked["fade_db"],
                name=name,
                mode="markers",
                marker={"symbol": symbol, "size": 11, "color": colour, "line": {"color": "white", "width": 1}},
                hovertemplate="%{y:.1f} dB · %{x:.3~g} %",
            )
    _mark_target(figure, target_pct)
    return figure.update_layout(showlegend=True)


def causes_chart(name: str, path: Path, *, target_pct: float, top_db: float) -> go.Figure:
    """One path's attenuation by cause, with the fades that slow its link and cut it off."""
    curve, limits = exceedance(path.leg, path.pair), _limits(path)
    figure = _exceedance_axes(style.shortened(name, 56), top_db, 400)
    _add_curve(figure, curve, "total_db", columns.label("total_db"), color=style.INK, width=3)
    for cause, colour in _CAUSES.items():
        _add_curve(figure, curve, cause, columns.label(cause), color=colour, width=1.8)
    _mark_target(figure, target_pct)
    for fade_db, cuts in limits:
        colour, text = (style.BAD, _("Cut off beyond {fade}")) if cuts else (_SLOW, _("Slow beyond {fade}"))
        style.level_line(figure, y=fade_db, colour=colour)
        place = {"x": 1, "xref": "paper", "xanchor": "right", "y": fade_db}
        side = "bottom" if cuts and fade_db < 0.85 * top_db else "top"
        style.note(figure, text.format(fade=values.amount(fade_db, "dB", 1)), colour, yanchor=side, **place)
    return figure


def rain_source_chart(name: str, curves: Mapping[str, pd.DataFrame], target_pct: float) -> go.Figure:
    figure = _exceedance_axes(style.shortened(name), max(curve["total_db"].max() for curve in curves.values()))
    for (source, curve), colour in zip(curves.items(), style.SERIES, strict=False):
        _add_curve(figure, curve, "total_db", values.word(source), color=colour, width=2.5)
    _mark_target(figure, target_pct)
    return figure


def duration_chart(tables: Mapping[str, pd.DataFrame], column: str, title: str) -> go.Figure:
    """One line a path."""
    figure = style.chart(_("Duration D (s)"), columns.heading(column), title=title, height=360)
    for (name, table), dash in zip(tables.items(), cycle(style.DASHES)):  # the curves often coincide
        label = style.safe(style.shortened(name, 48))
        figure.add_scatter(
            x=table["duration_s"],
            y=table[column],
            name=label,
            mode="lines",
            line={"dash": dash, "width": 2.5},
            hovertemplate="%{y:.1f} · %{x} s",
        )
    figure.update_xaxes(**style.log_axis([1, 10, 60, 600, 3600]))
    return figure.update_layout(showlegend=True, yaxis_rangemode="tozero")
