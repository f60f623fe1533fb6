"""Fade depth, duration and season."""

import math
from collections.abc import Mapping
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _
from linkcore.present import columns, style, values

_CAUSES = {"rain_db": "#0072b2", "cloud_db": "#56b4e9", "gas_db": "#009e73", "scintillation_db": "#e69f00"}


def _exceedance_axes(title: str, top_db: float) -> go.Figure:
    figure = style.chart(
        columns.heading("time_exceeded_pct"), columns.heading("attenuation_db"), title=style.safe(title), height=420
    )
    figure.update_xaxes(range=[-3, math.log10(5)], **style.log_axis([0.001, 0.01, 0.1, 1, 5]))
    return figure.update_yaxes(range=[0, top_db * 1.08])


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


def exceedance_chart(
    name: str, curve: pd.DataFrame, *, bearable_db: float, margin_db: float, target_pct: float, top_db: float
) -> go.Figure:
    """Attenuation by cause, with the fade that the link can bear and the outage that its target allows."""
    figure = _exceedance_axes(
        _("{name}: margin {margin}").format(name=style.shortened(name), margin=values.margin(margin_db)), top_db
    )
    _add_curve(figure, curve, "total_db", columns.label("total_db"), color=style.INK, width=3)
    for cause, colour in _CAUSES.items():
        _add_curve(figure, curve, cause, columns.label(cause), color=colour, width=1.8)
    _mark_target(figure, target_pct)
    if math.isfinite(bearable_db):
        style.level_line(figure, y=bearable_db, colour=style.BAD)
        text = _("Link lost beyond {fade}").format(fade=values.amount(bearable_db, "dB", 1))
        side = "top" if bearable_db > 0.85 * top_db else "bottom"
        style.note(figure, text, style.BAD, x=1, xref="paper", xanchor="right", y=bearable_db, yanchor=side)
    return figure


def rain_source_chart(name: str, curves: Mapping[str, pd.DataFrame], target_pct: float) -> go.Figure:
    figure = _exceedance_axes(style.shortened(name), max(curve["total_db"].max() for curve in curves.values()))
    for (source, curve), colour in zip(curves.items(), style.SERIES, strict=False):
        _add_curve(figure, curve, "total_db", values.word(source), color=colour, width=2.5)
    _mark_target(figure, target_pct)
    return figure


def duration_chart(tables: Mapping[str, pd.DataFrame], column: str, title: str) -> go.Figure:
    """One line a site."""
    figure = style.chart(_("Duration D (s)"), columns.heading(column), title=title, height=360)
    for (name, table), dash in zip(tables.items(), cycle(style.DASHES)):  # the curves often coincide
        label = style.safe(style.shortened(name))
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
