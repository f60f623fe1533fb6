"""Margins in a table of colours, with every value printed."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.i18n import _
from linkcore.link.availability import meets_target
from linkcore.present import style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import drawn, path_of

_LIGHT_BETWEEN_DB = (-2.0, 3.2)  # outside these the cell is dark enough for white text


def wrapped(text: str, width: int = 14) -> str:
    return "<br>".join(map(style.safe, textwrap.wrap(text, width, max_lines=3, placeholder="…")))


def _zero_edges(margins_db: Array) -> list[shapely.LineString]:
    """The sides between a cell that meets its target and one that misses."""
    sign = np.select([meets_target(margins_db), np.isnan(margins_db)], [1, 0], -1)
    across = [[(j + 0.5, i - 0.5), (j + 0.5, i + 0.5)] for i, j in np.argwhere(sign[:, 1:] * sign[:, :-1] < 0)]
    down = [[(j - 0.5, i + 0.5), (j + 0.5, i + 0.5)] for i, j in np.argwhere(sign[1:] * sign[:-1] < 0)]
    return [shapely.LineString(ends) for ends in across + down]


def margin_heatmap(
    margins_db: pd.DataFrame, planned: Array, names: Sequence[str], headings: Sequence[str], x_title: str
) -> go.Figure:
    """Sites down. A value in brackets is for a terminal that is not planned at that site."""
    z = margins_db.to_numpy()
    rows, columns = np.indices(z.shape).reshape(2, -1)
    text = [
        _("no service")
        if np.isnan(value)
        else values.margin_number(value)
        if meant
        else f"({values.margin_number(value)})"
        for value, meant in zip(z.ravel(), np.broadcast_to(planned, z.shape).ravel(), strict=True)
    ]
    figure = style.chart(x_title, height=max(100 + 25 * len(z), 260))
    figure.add_heatmap(z=z, coloraxis="coloraxis", hoverinfo="skip", xgap=1, ygap=1)
    figure.add_trace(drawn(path_of(_zero_edges(z)), style.INK, 2))
    colours = np.where(
        (z.ravel() < _LIGHT_BETWEEN_DB[0]) | (z.ravel() > _LIGHT_BETWEEN_DB[1]), "white", style.INK
    ).tolist()
    figure.add_scatter(
        x=columns, y=rows, text=text, mode="text", textfont={"color": colours}, hoverinfo="skip", showlegend=False
    )
    plain = {"showgrid": False, "showline": False}
    return name_rows(figure, list(names)).update_layout(
        coloraxis=style.margin_axis(),
        plot_bgcolor=style.RULE,
        xaxis={"side": "top", "tickvals": list(range(z.shape[1])), "ticktext": list(headings), "tickangle": 0, **plain},
        xaxis_range=[-0.5, z.shape[1] - 0.5],
        yaxis=plain,
    )
