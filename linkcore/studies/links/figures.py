"""Margins as a table of colours, a budget's levels, and where a dish points."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.i18n import _, number
from linkcore.link.availability import meets_target
from linkcore.network.verdict import NOT_TAKEN, OBSTACLES
from linkcore.present import style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import drawn, path_of
from linkcore.present.site_markers import OBSTACLE_COLOURS
from linkcore.present.summaries import counted
from linkcore.studies.links.grid import SiteGrid
from linkcore.studies.links.sheet import CASE_LABELS

_LABEL_SIDES = (
    "bottom center",
    "bottom center",
    "middle right",
    "middle left",
    "top center",
    "bottom center",
    "top center",
)
_LIGHT_BETWEEN_DB = (-2.0, 3.2)  # outside these the cell is dark enough for white text
_MOST_COLUMNS_WITH_WORDS = 3  # with more, only the legend names an obstacle
_MOST_COLUMNS_WITH_RANGES = 6
_OVERPAINTED = [key for key in OBSTACLES if key != "weather"]  # a margin's own colour shows only the weather
_DARK_OBSTACLES = ["equipment", "far_end"]
_MISSES = "#d6604d"
_CORNERS = np.array([[-1, 1, 1, -1, -1, np.nan], [-1, -1, 1, 1, -1, np.nan]])


def level_diagram(cases: Mapping[str, pd.DataFrame], height: int = 470) -> go.Figure:
    """The carrier from amplifier to receiver, with the noise floors. The first case is labelled with its values."""
    figure = style.chart("", _("Power (dBW)"), height=height)
    stages = [_(stage) for stage in next(iter(cases.values()))["stage"]]
    for index, ((case, levels), colour) in enumerate(zip(cases.items(), style.SERIES, strict=False)):
        carrier_dbw, name = levels["carrier_dbw"].to_numpy(), _(CASE_LABELS[case])
        figure.add_scatter(
            x=list(range(len(levels))),
            y=carrier_dbw,
            name=name,
            mode="lines+markers" if index else "lines+markers+text",
            text=[number(level, 1) for level in carrier_dbw],
            textposition=_LABEL_SIDES[-len(levels) :],
            line={"color": colour, "width": 1.5 if index else 2.5, "dash": "dot" if index else "solid"},
            hovertemplate="%{y:.1f} dBW",
        )
        floors = levels["noise_dbw"].dropna()
        figure.add_scatter(
            x=[x for stage in floors.index for x in (stage - 0.3, stage + 0.3, None)],
            y=[y for floor_dbw in floors for y in (floor_dbw, floor_dbw, None)],
            name=_("Noise floor: {case}").format(case=name.lower()),
            mode="lines",
            line={"color": style.BAD if index else style.INK, "width": 2, "dash": "dot" if index else "solid"},
            hovertemplate="%{y:.1f} dBW",
        )
        for stage, floor_dbw in () if index else floors.items():
            text = _("noise {floor}<br>C/N {ratio}").format(
                floor=number(floor_dbw, 1), ratio=values.amount(carrier_dbw[stage] - floor_dbw, "dB", 1)
            )
            style.note(
                figure, text, style.INK, x=stage, y=min(floor_dbw, carrier_dbw[stage]), yanchor="top", yshift=-10
            )
    powers_dbw = pd.concat(cases)[["carrier_dbw", "noise_dbw"]]
    figure.update_yaxes(range=[powers_dbw.min(axis=None) - 50, powers_dbw.max(axis=None) + 20])
    return figure.update_xaxes(tickvals=list(range(len(stages))), ticktext=stages, range=[-0.4, len(stages) - 0.5])


def sky_plot(azimuth_deg: float, elevation_deg: float, height: int = 400) -> go.Figure:
    """The sky from above, with north up: the rim is the horizon and the centre is overhead."""
    figure = style.chart(height=height)
    turn = np.radians(np.arange(0, 361, 3))
    quiet = {"hoverinfo": "skip", "showlegend": False}
    for ring_deg in (0, 30, 60):
        line = {"color": style.MUTED if ring_deg == 0 else style.NO_SERVICE, "width": 1}
        figure.add_scatter(
            x=(90 - ring_deg) * np.sin(turn), y=(90 - ring_deg) * np.cos(turn), mode="lines", line=line, **quiet
        )
        style.note(figure, values.amount(ring_deg, "°"), x=(90 - ring_deg) * 0.71, y=-(90 - ring_deg) * 0.71)
    figure.add_scatter(
        x=[-90, 90, None, 0, 0], y=[0, 0, None, -90, 90], mode="lines", line={"color": style.RULE}, **quiet
    )
    figure.add_scatter(
        x=[0, 100, 0, -100], y=[100, 0, -100, 0], text=[_("N"), _("E"), _("S"), _("W")], mode="text", **quiet
    )
    east, north = np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))
    bearing = {"color": style.SERIES[0], "dash": "dash"}
    figure.add_scatter(
        x=[0, 90 * east], y=[0, 90 * north], mode="lines", line=bearing, name=_("Bearing"), hoverinfo="skip"
    )
    marker = {"symbol": "star", "size": 18, "color": style.SERIES[1]}
    x, y = (90 - elevation_deg) * east, (90 - elevation_deg) * north
    figure.add_scatter(x=[x], y=[y], mode="markers", marker=marker, name=_("Satellite"), hoverinfo="skip")
    hidden = {"visible": False, "range": [-110, 110]}
    return figure.update_layout(xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"})


def _zero_edges(margins_db: Array) -> list[shapely.LineString]:
    """The sides between a cell that meets its target and one that misses."""
    sign = np.select([meets_target(margins_db), np.isnan(margins_db)], [1, 0], -1)
    across = [[(j + 0.5, i - 0.5), (j + 0.5, i + 0.5)] for i, j in np.argwhere(sign[:, 1:] * sign[:, :-1] < 0)]
    down = [[(j - 0.5, i + 0.5), (j + 0.5, i + 0.5)] for i, j in np.argwhere(sign[1:] * sign[:-1] < 0)]
    return [shapely.LineString(ends) for ends in across + down]


def margin_heatmap(
    margins_db: pd.DataFrame, painted: Array, names: Sequence[str], headings: Sequence[str], x_title: str
) -> go.Figure:
    """Margins as a table, with the cells `painted` in their colours. The caller gives the last trace its text."""
    z = np.where(painted, margins_db, np.nan)
    rows, columns = np.indices(z.shape).reshape(2, -1)
    figure = style.chart(x_title, height=max(100 + 25 * len(z), 260))
    figure.add_heatmap(z=z, coloraxis="coloraxis", hoverinfo="skip", xgap=1, ygap=1)
    figure.add_trace(drawn(path_of(_zero_edges(z)), style.INK, 2))
    is_dark = (z < _LIGHT_BETWEEN_DB[0]) | (z > _LIGHT_BETWEEN_DB[1])
    lettering = {"color": np.where(is_dark.ravel(), "white", style.INK).tolist()}
    figure.add_scatter(x=columns, y=rows, mode="text", textfont=lettering, hoverinfo="skip", showlegend=False)
    plain = {"showgrid": False, "showline": False}
    return name_rows(figure, list(names)).update_layout(
        coloraxis=style.margin_axis(),
        plot_bgcolor=style.RULE,
        xaxis={"side": "top", "tickvals": list(range(z.shape[1])), "ticktext": list(headings), "tickangle": 0, **plain},
        xaxis_range=[-0.5, z.shape[1] - 0.5],
        yaxis=plain,
    )


def _cell_text(verdict: str, low_db: float, high_db: float, *, is_group: bool, columns: int) -> str:
    """As much as the cell has space for."""
    if verdict == NOT_TAKEN and is_group:
        return ""
    low, high = values.margin_number(low_db), values.margin_number(high_db)
    if np.isnan(low_db):
        text = _("no service")
    elif low == high:
        text = low
    else:
        text = f"{low} … {high}" if columns <= _MOST_COLUMNS_WITH_RANGES else f"≥ {low}"
    if verdict in _OVERPAINTED and not np.isnan(low_db) and columns <= _MOST_COLUMNS_WITH_WORDS:
        return f"{values.word(verdict)} · {text}"
    return f"({text})" if verdict == NOT_TAKEN else text


def sites_heatmap(
    grid: SiteGrid,
    groups: Sequence[Sequence[str]],
    names: Mapping[str, str],
    headings: Sequence[str],
    chosen_id: str = "",
    x_title: str = "",
) -> go.Figure:
    """A row for each group of sites that have the same verdicts, with their range of margins. A group may be one site.

    A cell has the colour of its lowest margin, unless something other than the weather stops its sites.
    """
    low_db, high_db = (
        np.array([grid.margins_db.loc[list(group)].agg(end) for group in groups]) for end in ("min", "max")
    )
    verdicts = grid.verdicts.loc[[group[0] for group in groups]].to_numpy()
    texts = [
        _cell_text(
            verdicts[i, j], low_db.item(i, j), high_db.item(i, j), is_group=len(groups[i]) > 1, columns=len(headings)
        )
        for i, j in np.ndindex(verdicts.shape)
    ]
    # Only a site that takes a connection is coloured for it, so that blue always means connected.
    painted = ~np.isin(verdicts, [*_OVERPAINTED, NOT_TAKEN])
    figure = margin_heatmap(pd.DataFrame(low_db), painted, [""] * len(groups), headings, x_title)
    *under, lettering = figure.data
    is_dark = np.isin(verdicts, _DARK_OBSTACLES).ravel()
    lettering.update(text=texts, textfont_color=np.where(is_dark, "white", lettering.textfont.color).tolist())
    for obstacle in (key for key in OBSTACLES if key in verdicts):
        look = {"name": values.word(obstacle), "showlegend": True, "hoverinfo": "skip"}
        if obstacle not in _OVERPAINTED:
            marker = {"symbol": "square", "size": 14, "color": _MISSES}
            figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, **look)
            continue
        rows, columns = np.nonzero(verdicts == obstacle)
        x, y = (columns[:, None] + 0.495 * _CORNERS[0]).ravel(), (rows[:, None] + 0.48 * _CORNERS[1]).ravel()
        figure.add_scatter(
            x=x, y=y, mode="lines", fill="toself", fillcolor=OBSTACLE_COLOURS[obstacle], line_width=0, **look
        )
    figure.data = (*under, *figure.data[len(under) + 1 :], lettering)
    letters = 34 if len(headings) <= _MOST_COLUMNS_WITH_RANGES else 22
    labels = [_group_label(group, style.shortened(names[group[0]], letters), chosen_id) for group in groups]
    return figure.update_layout(yaxis_ticktext=labels, showlegend=True, height=max(125 + 25 * len(groups), 280))


def _group_label(group: Sequence[str], first_name: str, chosen_id: str) -> str:
    if len(group) > 1:
        return f"<b>{counted(len(group))}</b>"
    return f"<b>► {style.safe(first_name)}</b>" if group[0] == chosen_id else style.safe(first_name)
