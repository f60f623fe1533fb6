"""Bar charts described as plain data, so that a page and a slide's own chart draw the same thing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import plotly.graph_objects as go

from linkcore.present import style
from linkcore.present.bars import name_rows

PALE = "#c9d6e3"
HEIGHT_PX = 440


@dataclass(frozen=True)
class Series:
    """One set of bars, in one colour. NaN draws no bar. Each label stands at the end of its bar."""

    name: str
    colour: str
    values: Sequence[float]
    labels: Sequence[str] = ()

    def keeping(self, kept: Iterable[bool]) -> "Series":
        """The same, with the other bars left out."""
        kept = list(kept)
        values = [value if keep else math.nan for value, keep in zip(self.values, kept, strict=True)]
        labels = [label if keep else "" for label, keep in zip(self.labels, kept, strict=bool(self.labels))]
        return Series(self.name, self.colour, values, labels)


@dataclass(frozen=True)
class Bars:
    """A bar chart as plain data.

    The title gives the unit. Under `overlay`, later series cover earlier ones. A stack takes the last labels.
    """

    title: str
    categories: Sequence[str]
    series: Sequence[Series]
    upright: bool = False
    mode: Literal["overlay", "group", "stack"] = "overlay"
    # The rows to name in bold. A chart that has them explains itself, and needs no legend.
    milestones: Sequence[int] = ()

    @property
    def drawn(self) -> list[Series]:
        return [series for series in self.series if any(map(math.isfinite, series.values))]

    @property
    def longest(self) -> float:
        lengths = np.nan_to_num([series.values for series in self.series])
        return float((lengths.sum(axis=0) if self.mode == "stack" else lengths).max(initial=0)) or 1.0

    @property
    def label_letters(self) -> int:
        return max((len(label) for series in self.drawn for label in series.labels), default=0)

    @property
    def axis_end(self) -> float:
        """Leaves room for the label of the longest bar."""
        return self.longest * (1.12 if self.upright else 1.06 + 0.02 * self.label_letters)

    @property
    def most_letters(self) -> int:
        """Of a row's name. The names between milestones are our own, and must not be cut."""
        return 44 if self.milestones else 38

    @property
    def has_legend(self) -> bool:
        return not self.milestones and (len(self.drawn) > 1 or self.mode == "group")

    @property
    def is_crowded(self) -> bool:
        return not self.upright and len(self.categories) * (len(self.drawn) if self.mode == "group" else 1) > 13


def bars_figure(bars: Bars) -> go.Figure:
    figure, size = style.chart(title=style.safe(bars.title), height=HEIGHT_PX), 14 if bars.is_crowded else 17
    places = list(range(len(bars.categories)))
    for series in bars.drawn:
        figure.add_bar(
            **dict(zip("xy" if bars.upright else "yx", (places, list(series.values)), strict=True)),
            orientation="v" if bars.upright else "h",
            name=style.safe(series.name),
            marker_color=series.colour,
            text=[style.safe(label) for label in series.labels] or None,
            textposition="outside",
            textfont={"size": size, "color": style.INK},
            constraintext="none",
            cliponaxis=False,
            hoverinfo="skip",
        )
    measure = {"range": [0, bars.axis_end], "visible": False}
    if bars.upright:
        names = [style.safe(name) for name in bars.categories]
        figure.update_xaxes(tickvals=places, ticktext=names, range=[-0.6, len(places) - 0.4], showgrid=False)
    else:
        name_rows(figure, list(bars.categories), bars.most_letters).update_yaxes(ticklabelstandoff=6)
        ticks = enumerate(figure.layout.yaxis.ticktext)
        figure.update_yaxes(ticktext=[f"<b>{name}</b>" if row in bars.milestones else name for row, name in ticks])
    return figure.update_layout(
        {"yaxis" if bars.upright else "xaxis": measure},
        font_size=size,
        title={"xref": "container", "x": 0.005, "font": {"size": 17, "color": style.MUTED}},
        barmode=bars.mode,
        bargap=0.3 if len(places) > 3 else 0.55,
        showlegend=bars.has_legend,
        legend={"font": {"size": 15}, "traceorder": "normal", "itemclick": False, "itemdoubleclick": False},
    )
