"""Throughput by site, by mode and over the map; bit error curves."""

import math
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.arrays import Array
from linkcore.i18n import _, number
from linkcore.network.service_map import ServiceMap
from linkcore.network.tables import planned_or_all
from linkcore.present import columns, style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import click_layer
from linkcore.present.field_map import painted_map
from linkcore.present.site_markers import add_no_service_key
from linkcore.studies.throughput import bit_errors as ber
from linkcore.studies.throughput.words import power_of_ten
from linkcore.units import labelled

MOST_SITES = 18

# The light part of ColorBrewer's YlGnBu: most of a map is near the top rate, and its labels must stay readable.
_RATE_COLOURS = ["#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0"]


def site_rates_chart(table: pd.DataFrame, fixed_mbps: float, height: int = 500) -> go.Figure:
    """The weakest planned sites: a bar to the committed rate, on to the mean, and a mark at the clear-sky rate."""
    shown = planned_or_all(table)
    shown = shown.dropna(subset="mean_mbps").sort_values(["committed_mbps", "mean_mbps"]).head(MOST_SITES)
    rows = list(range(len(shown)))
    figure = style.chart(columns.heading("carrier_mbps"), height=min(height, 150 + 60 * len(rows)))
    for column, colour in (("mean_mbps", "#a6cfe8"), ("committed_mbps", style.SERIES[0])):
        figure.add_bar(
            x=shown[column], y=rows, orientation="h", name=columns.label(column), marker_color=colour, width=0.66,
            hovertemplate="%{x:.2f} Mbit/s",
        )  # fmt: skip
    figure.add_scatter(
        x=shown["clear_mbps"], y=rows, mode="markers", name=columns.label("clear_mbps"), cliponaxis=False,
        marker={"symbol": "diamond", "size": 10, "color": style.INK}, hovertemplate="%{x:.2f} Mbit/s",
    )  # fmt: skip
    line = {"color": style.SERIES[1], "width": 2, "dash": "dash"}
    figure.add_scatter(
        x=[fixed_mbps] * 2, y=[-0.5, len(rows) - 0.5], mode="lines", line=line, name=columns.label("fixed_mbps")
    )
    return name_rows(figure, shown["name"].tolist()).update_layout(barmode="overlay", xaxis_rangemode="tozero")


def modcod_time_chart(times: pd.DataFrame, height: int = 520) -> go.Figure:
    """The time spent in each MODCOD.

    On a log scale, since the slow modes last minutes and the fastest most of the year.
    """
    figure = style.chart(_("Share of the year (%, log scale)"), height=min(height, 130 + 60 * len(times)))
    figure.add_bar(
        x=times["year_share_pct"],
        y=list(range(len(times))),
        orientation="h",
        marker_color=[style.SERIES[0] if mode else style.BAD for mode in times["acm_modcod"]],
        text=[values.hours(count) if count >= 1 / 60 else "" for count in times["in_mode_hours"]],
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{x:.3f} %<extra></extra>",
    )
    figure.update_xaxes(range=[-4, 2.7], **style.log_axis([0.001, 0.01, 0.1, 1, 10, 100]))
    return name_rows(figure, [columns.formatter("acm_modcod")(mode) for mode in times["acm_modcod"]])


def throughput_map(field: ServiceMap, quantity: str, cells_mbps: Array, sites: pd.DataFrame) -> go.Figure:
    """One of the rates in `tables.RATES`, painted over the territory."""
    known = np.isfinite(cells_mbps)
    bar = style.colour_bar(labelled(columns.label(quantity), "Mbit/s"))
    colours = {"colorscale": _RATE_COLOURS, "colorbar": bar, "showscale": bool(known.any())}
    if known.any():
        # A scale at least a tenth of the rate long keeps trifling differences from looking large.
        most = max(cells_mbps[known].max(), 0.01)
        colours |= {"cmin": min(cells_mbps[known].min(), 0.9 * most), "cmax": most}
    figure = painted_map(field.cells.scenario, field.grid, cells_mbps, colours, sites)
    if not known.all():
        add_no_service_key(figure)
    lat, lon = field.grid.lat_deg[known], field.grid.lon_deg[known]
    return figure.add_trace(click_layer(lat, lon, "%{customdata:.2f} Mbit/s", cells_mbps[known]))


def _mark_level(figure: go.Figure, text: str, at_db: float, height: float, colour: str) -> None:
    style.level_line(figure, x=at_db, colour=colour)
    label = f"{text} {values.amount(at_db, 'dB', 1)}"
    style.note(figure, label, colour, x=at_db, y=height, yref="paper", yanchor="top", xanchor="left", xshift=3)


def ber_chart(point: ber.ModemLevels, height: int = 500) -> go.Figure:
    """Uncoded and Viterbi curves, with a link's Eb/N0 in clear sky and in rain, and what its modem needs."""
    figure, curves = style.chart(columns.heading("ebn0_db"), _("Bit error ratio"), height=height), ber.ber_table()
    hover = "%{y:.1e} · %{x:.1f} dB"
    uncoded = {"QPSK": _("BPSK and QPSK, uncoded"), "8PSK": _("8PSK, uncoded"), "16PSK": _("16PSK, uncoded")}
    for (curve, name), dash in zip(uncoded.items(), ("solid", "dashdot", "dot"), strict=True):
        line = {"color": style.MUTED, "width": 2, "dash": dash}
        ratios = curves[curve].where(curves[curve] > 1e-11)
        figure.add_scatter(x=curves["ebn0_db"], y=ratios, name=name, mode="lines", line=line, hovertemplate=hover)
    for (curve, (at_db, ratios)), colour in zip(ber.viterbi_points().items(), cycle(style.SERIES)):
        line = {"color": colour, "width": 4 if curve == point.curve else 2}
        figure.add_scatter(x=at_db, y=ratios, name=curve, mode="lines+markers", line=line, hovertemplate=hover)
    levels = [
        (_("Clear sky"), point.clear_db, 1.0, style.GOOD),
        (_("In rain"), point.rain_db, 0.94, style.INK),
        (_("Needed"), point.required_db, 0.88, style.BAD),
    ]
    low, high = 0.0, 22.0
    for text, at_db, top, colour in levels:
        if math.isfinite(at_db) and at_db > -20:
            _mark_level(figure, text, at_db, top, colour)
            low, high = min(low, at_db - 1), max(high, at_db + 4)
    if point.curve:
        at_db = [point.clear_db, point.rain_db]
        if np.isfinite(ratios := ber.ber(point.curve, np.array(at_db))).any():
            marker = {"symbol": "circle-open", "size": 16, "color": style.INK, "line": {"width": 2}}
            figure.add_scatter(x=at_db, y=ratios, mode="markers", marker=marker, name=_("Operating point"))
    exponents = range(-9, 1)
    ticks = {
        "tickvals": [10.0**n for n in exponents],
        "ticktext": [power_of_ten(n) if n else number(1) for n in exponents],
    }
    return figure.update_layout(yaxis={"type": "log", "range": [-9, 0.6], **ticks}, xaxis_range=[low, high])


def programmes_chart(mixes: pd.DataFrame, hd_mbps: float, sd_mbps: float, height: int = 320) -> go.Figure:
    """Ways to fill one carrier, a bar each. A long list is thinned evenly."""
    mixes = mixes.iloc[sorted({*range(0, len(mixes), -(-len(mixes) // 8)), len(mixes) - 1})]
    figure, rows = style.chart(columns.heading("carrier_mbps"), height=height), list(range(len(mixes)))
    parts = [
        ("hd_programmes", mixes["hd_programmes"] * hd_mbps, style.SERIES[0]),
        ("sd_programmes", mixes["sd_programmes"] * sd_mbps, style.SERIES[5]),
        ("unfilled_mbps", mixes["unfilled_mbps"], style.RULE),
    ]
    for column, rate_mbps, colour in parts:
        name = columns.label(column)
        figure.add_bar(
            x=rate_mbps, y=rows, orientation="h", name=name, marker_color=colour, hovertemplate="%{x:.1f} Mbit/s"
        )
    text = _("{hd} HD + {sd} SD")
    names = [
        text.format(hd=values.amount(row.hd_programmes, ""), sd=values.amount(row.sd_programmes, ""))
        for row in mixes.itertuples()
    ]
    return name_rows(figure, names).update_layout(barmode="stack", legend_traceorder="normal")


def lnb_chart(table: pd.DataFrame, height: int = 500, most: int = 18) -> go.Figure:
    """The sites with the least signal in rain. Levels in dB have no true zero, so they are marks and not bars."""
    shown = table.dropna(subset="lnb_rain_dbuv").sort_values("lnb_rain_dbuv").head(most)
    figure = style.chart(_("Level at the LNB input (dBµV)"), height=min(height, 150 + 50 * len(shown)))
    for column, name, symbol in (
        ("lnb_clear_dbuv", _("Clear sky"), "circle"),
        ("lnb_rain_dbuv", _("In rain"), "diamond"),
    ):
        figure.add_scatter(
            x=shown[column], y=list(range(len(shown))), mode="markers", name=name,
            marker={"symbol": symbol, "size": 11}, hovertemplate="%{x:.1f} dBµV",
        )  # fmt: skip
    return name_rows(figure, shown["name"].tolist()).update_yaxes(showgrid=True)
