"""A link's levels, and where its dish points."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _, number
from linkcore.present import style, values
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
            textposition=_LABEL_SIDES,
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
