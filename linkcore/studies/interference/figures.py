"""Interference, pointing and spot beams."""

from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.geo.territory import border
from linkcore.i18n import _, number
from linkcore.network.spots import spot_outlines
from linkcore.present import columns, style, values
from linkcore.present.basemap import View, base_map, drawn, path_of
from linkcore.present.style import wrapped
from linkcore.scenario.base import outline
from linkcore.scenario.model import Scenario
from linkcore.studies.interference.limits import CHECKS
from linkcore.studies.links.figures import margin_heatmap
from linkcore.units import labelled

_CI_LOOKS = {
    "adjacent_uplink_db": (style.SERIES[2], 1.5, "dot"),
    "adjacent_downlink_db": (style.SERIES[4], 1.5, "dashdot"),
    "adjacent_db": (style.SERIES[0], 3, "solid"),
    "adjacent_needed_db": (style.BAD, 2, "dash"),
}


def _curves(
    table: pd.DataFrame, y_title: str, looks: dict[str, tuple[str, float, str]], title: str, height: int
) -> go.Figure:
    """The table's first column runs along the x axis."""
    x = table.columns[0]
    figure = style.chart(columns.heading(x), y_title, title=title, height=height)
    for column, (colour, width, dash) in looks.items():
        if table[column].notna().any():
            figure.add_scatter(
                x=table[x],
                y=table[column],
                name=columns.label(column),
                mode="lines",
                line={"color": colour, "width": width, "dash": dash},
                hovertemplate="%{x:.3~f}: %{y:.2f}",
            )
    return figure


def _mark_x(figure: go.Figure, x: float, unit: str) -> None:
    style.level_line(figure, x=x)
    style.note(figure, values.amount(x, unit), x=x, y=1, yref="paper", xanchor="left", yanchor="top", xshift=2)


def _mark_y(figure: go.Figure, y: float, text: str, *, under: bool = False) -> None:
    style.level_line(figure, y=y, colour=style.BAD)
    anchor, shift = ("top", -2) if under else ("bottom", 2)
    style.note(figure, text, style.BAD, x=1, xref="paper", y=y, xanchor="right", yanchor=anchor, yshift=shift)


def ci_chart(table: pd.DataFrame, now: float, *, what_if: bool, height: int = 380) -> go.Figure:
    """For `ci_by_dish` or `ci_by_spacing`, with the present dish or spacing marked."""
    if "dish_m" in table:
        unit, title = "m", _("What-if: C/I against dish size") if what_if else _("C/I against dish size")
    else:
        unit, title = "°", _("What-if: C/I against orbital spacing") if what_if else _("C/I against orbital spacing")
    figure = _curves(table, labelled(_("C/I"), "dB"), _CI_LOOKS, title, height)
    _mark_x(figure, now, unit)
    return figure


def _by_dish(table: pd.DataFrame, column: str, title: str, dish_m: float, rule: float, label: str) -> go.Figure:
    """One curve, the present dish and a rule. A loss over 4 dB is off the main lobe, so the axis ends there."""
    figure = _curves(table, columns.heading(column), {column: (style.SERIES[0], 3, "solid")}, title, 400)
    _mark_x(figure, dish_m, "m")
    _mark_y(figure, rule, label)
    return figure.update_layout(showlegend=False, yaxis_range=[0, 1.12 * max(min(table[column].max(), 4), rule)])


def pointing_charts(table: pd.DataFrame, dish_m: float, error_deg: float, allowed_db: float) -> dict[str, go.Figure]:
    """For `pointing_by_dish`: the loss, and the largest error allowed."""
    words = {"error": values.amount(error_deg, "°"), "loss": values.amount(allowed_db, "dB")}
    charts = {
        "fixed_dish_loss_db": (_("Loss of a fixed dish that is {error} off"), allowed_db, _("Allowed: {loss}")),
        "largest_error_deg": (_("Largest error that loses no more than {loss}"), error_deg, _("A fixed dish: {error}")),
    }
    return {
        column: _by_dish(table, column, title.format(**words), dish_m, rule, label.format(**words))
        for column, (title, rule, label) in charts.items()
    }


def xpd_chart(table: pd.DataFrame, clear_sky_db: float, height: int = 400) -> go.Figure:
    """For `xpd_by_time`, beside the cross-polar C/I of clear sky."""
    looks = {"xpd_uplink_db": (style.SERIES[0], 2.5, "solid"), "xpd_downlink_db": (style.SERIES[1], 2.5, "dashdot")}
    figure = _curves(table, labelled(_("Rain XPD"), "dB"), looks, "", height)
    _mark_y(figure, clear_sky_db, _("Cross-polar C/I in clear sky"), under=True)
    x_title = labelled(_("Share of the year for which the XPD is lower"), "%")
    return figure.update_xaxes(title_text=x_title, **style.log_axis([0.001, 0.01, 0.1, 1, 5]))


def headroom_chart(table: pd.DataFrame) -> go.Figure:
    """For `limits_table`: services down and checks across."""
    grid = pd.DataFrame(table["limit_headroom_db"].to_numpy().reshape(-1, len(CHECKS)))
    headings = [f"<b>{wrapped(_(title))}</b>" for title in CHECKS.values()]
    names = table["limit_service"].tolist()[:: len(CHECKS)]
    figure = margin_heatmap(grid, np.full(grid.shape, True), names, headings, "")
    cells = [
        columns.formatter("limit_verdict")(verdict) if np.isnan(headroom_db) else values.margin_number(headroom_db)
        for verdict, headroom_db in zip(table["limit_verdict"], table["limit_headroom_db"], strict=True)
    ]
    figure.update_traces(text=cells, selector={"mode": "text"})
    return figure.update_layout(coloraxis=style.margin_axis(columns.heading("limit_headroom_db")))


def spot_map(scenario: Scenario, beam_id: str, height_px: int = 540) -> go.Figure:
    """A beam's spots at their inside level, painted by colour."""
    spots = scenario.spots
    shapes = {key: outline(wkt) for key, wkt in spot_outlines(scenario).items() if spots[key].beam == beam_id}
    view = View.around([border(scenario.territory), *shapes.values()], height_px)
    figure = base_map(scenario.territory, view)
    for colour, paint in zip(sorted({spots[key].colour for key in shapes}), cycle(style.SERIES)):
        name = _("Channel {channel}, opposite polarisation") if colour[1] else _("Channel {channel}")
        path = path_of(shape for key, shape in shapes.items() if spots[key].colour == colour)
        fill = "rgba({},{},{},0.22)".format(*bytes.fromhex(paint[1:]))
        figure.add_trace(drawn(path, paint, 1.3, fill=fill, name=name.format(channel=number(colour[0]))))
    return figure.add_scatter(
        x=[spots[key].lon_deg for key in shapes],
        y=[spots[key].lat_deg for key in shapes],
        text=[style.safe(style.shortened(key, 12)) for key in shapes],
        mode="text",
        textfont={"size": 12, "color": style.INK},
        hoverinfo="skip",
        showlegend=False,
    )
