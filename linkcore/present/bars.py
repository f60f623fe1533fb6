"""Bars that compare a few columns of a table, a group a row."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from linkcore.present import style


def name_rows(figure: go.Figure, names: list[str], most: int = 34) -> go.Figure:
    """Label rows 0, 1, 2 and so on, from the top. Numbered rows keep equal or number-like names apart."""
    labels = [style.safe(style.shortened(name, most)) for name in names]
    return figure.update_yaxes(
        tickvals=list(range(len(names))), ticktext=labels, range=[len(names) - 0.5, -0.5], showgrid=False
    )


def grouped_bars(table: pd.DataFrame, series: Mapping[str, str], x_title: str, height: int = 420) -> go.Figure:
    """`series` maps columns to their legend entries. Rows are named by the column `name`."""
    figure = style.chart(x_title, height=height)
    for column, name in series.items():
        figure.add_bar(
            x=table[column],
            y=list(range(len(table))),
            orientation="h",
            name=name,
            texttemplate="%{x:.1f}",
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
    return name_rows(figure, table["name"].tolist()).update_layout(margin_r=30)
