"""Comparisons, sweeps and the map on which sites are edited."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.geo.grid import grid_of
from linkcore.geo.places import Place
from linkcore.geo.territory import border
from linkcore.i18n import _, number
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.service_map import ServiceMap
from linkcore.network.verdict import CONNECTED, best_verdict, is_connected
from linkcore.present import columns, style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import MAP_HEIGHT_PX, View, base_map, click_layer, drawn, path_of
from linkcore.present.field_map import availability_colours, contour_lines, painted_map
from linkcore.present.network_map import home_view
from linkcore.present.site_markers import (
    MOST_LABELS,
    OBSTACLE_COLOURS,
    add_labels,
    add_ring,
    add_sites_by_margin,
    thinned,
)
from linkcore.scenario.model import Scenario
from linkcore.studies.whatif.alternatives import Alternative, Comparison
from linkcore.studies.whatif.columns import OUTCOMES

# Purple to green, so that a change is never taken for a margin.
_CHANGE_SCALE = [[0, "#762a83"], [0.3, "#c2a5cf"], [0.5, "#f7f7f7"], [0.7, "#a6dba0"], [1, "#1b7837"]]


def difference_map(
    field: ServiceMap, before_db: Array, sites: pd.DataFrame, height_px: int = MAP_HEIGHT_PX
) -> go.Figure:
    """The change in margin, with the line along which the target is just met, now and before."""
    grid, change_db = field.grid, field.cells.margin_db - before_db
    known = ~np.isnan(change_db)
    reach_db = max(1.6 * np.abs(change_db[known]).max(initial=0), 1)  # the darkest shades would hide the names
    axis = {
        "colorscale": _CHANGE_SCALE,
        "cmin": -reach_db,
        "cmax": reach_db,
        "colorbar": style.colour_bar(columns.heading("margin_change_db")),
    }
    lines = [
        (field.cells.margin_db, _("Target just met, now"), "solid"),
        (before_db, _("Target just met, before"), "dot"),
    ]
    figure = painted_map(field.cells.scenario, grid, change_db, axis, sites, height_px=height_px)
    for margin_db, name, dash in lines:
        if found := contour_lines(grid.lon_axis_deg, grid.lat_axis_deg, grid.raster(margin_db), 0):
            figure.add_trace(drawn(path_of(found), style.INK, 2, name=name, dash=dash))
    if not known.all():
        marker = {"symbol": "square", "size": 12, "color": style.NO_SERVICE}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=_("No service in one or both"))
    return figure.add_trace(
        click_layer(grid.lat_deg[known], grid.lon_deg[known], "%{customdata:+.2f} dB", change_db[known])
    )


def before_and_after(changes: pd.DataFrame, height: int = MAP_HEIGHT_PX) -> go.Figure:
    """Each site's margin, from the baseline's to the present one."""
    figure = style.chart(columns.heading("margin_db"), height=height)
    rows = list(range(len(changes)))
    pairs = zip(changes["baseline_margin_db"], changes["margin_db"], strict=True)
    moves = {"x": [x for pair in pairs for x in (*pair, None)], "y": [y for row in rows for y in (row, row, None)]}
    figure.add_scatter(
        **moves, mode="lines", line={"color": style.NO_SERVICE, "width": 3}, hoverinfo="skip", showlegend=False
    )
    looks: list[tuple[str, str, Any]] = [
        ("baseline_margin_db", _("Before"), "white"),
        ("margin_db", _("Now"), np.where(is_connected(changes), style.GOOD, style.BAD).tolist()),
    ]
    for column, name, colour in looks:
        marker = {"size": 11, "color": colour, "line": {"color": style.INK, "width": 1}}
        figure.add_scatter(
            x=changes[column], y=rows, mode="markers", marker=marker, name=name, hovertemplate="%{x:+.2f} dB"
        )
    style.level_line(figure, x=0, colour=style.INK)
    return name_rows(figure, changes["name"].tolist(), 22)


def sweep_chart(x: pd.Series, y: pd.Series, x_title: str, present: float, target_pct: pd.Series) -> go.Figure:
    """A result against one input.

    `y` is named `margin_db` or `availability_pct`. Availability is drawn so that each nine takes equal room.
    """
    figure = style.chart(style.safe(x_title), columns.heading(y.name), height=440)
    text, goal = [columns.formatter(y.name)(value) for value in y], 0 * target_pct
    if y.name == "availability_pct":
        ticks = np.array([LOWEST_SHOWN_PCT, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.99, BEST_PCT])
        labels = ["≤ " + number(ticks[0]), *(number(tick, 3, trim=True) for tick in ticks[1:])]
        y, goal, places = (-np.log10(100 - np.maximum(pct, LOWEST_SHOWN_PCT)) for pct in (y, target_pct, ticks))
        figure.update_yaxes(tickvals=places.tolist(), ticktext=labels)
    figure.add_scatter(
        x=x, y=y, mode="lines+markers", line={"width": 3}, hovertext=text, hoverinfo="x+text", showlegend=False
    )
    figure.add_scatter(
        x=x,
        y=goal,
        mode="lines",
        line={"color": style.BAD, "dash": "dash"},
        name=_("Target"),
        hoverinfo="skip",
        showlegend=True,
    )
    if x.min() <= present <= x.max():
        style.level_line(figure, x=present)
        style.note(figure, _("Now"), x=present, y=1, yref="paper", yanchor="top", xanchor="left", xshift=2)
    return figure


def contour_chart(
    x: Array,
    y: Array,
    results: pd.Series,
    spare: pd.Series,
    titles: tuple[str, str],
    present: tuple[float, float],
    target_pct: float,
) -> go.Figure:
    """A result against two inputs.

    `results` and `spare` have a value for each pair, with x varying fastest. `spare` is zero on the target.
    """
    figure = style.chart(style.safe(titles[0]), style.safe(titles[1]), height=460)
    z, axis = results.to_numpy().reshape(len(y), len(x)), style.margin_axis()
    text = [[columns.formatter(results.name)(value) for value in row] for row in z]
    painted = z
    if results.name == "availability_pct":
        painted, axis = availability_colours(z, target_pct)
        levels = {level: values.target(level) for level in (99, 99.5, 99.9, 99.95, 99.99) if level != target_pct}
    else:
        levels = {level: number(level, signed=True) for level in (-12, -8, -6, -4, -2, -1, 1, 2, 4, 6, 8, 12)}
    smooth = False if np.isnan(z).any() else "best"
    figure.add_heatmap(x=x, y=y, z=painted, coloraxis="coloraxis", zsmooth=smooth, hovertext=text, hoverinfo="x+y+text")
    for level, label in levels.items():
        for line in contour_lines(x, y, z, level):
            figure.add_trace(drawn(path_of([line]), "rgba(28,39,51,0.45)", 1))
            middle = line.coords[len(line.coords) // 2]
            if len(line.coords) > 3:
                style.note(figure, label, style.INK, x=middle[0], y=middle[1])
    if zero := contour_lines(x, y, spare.to_numpy().reshape(z.shape), 0):
        figure.add_trace(drawn(path_of(zero), style.INK, 3, name=_("Target just met")))
    marker = {"symbol": "star", "size": 16, "color": "white", "line": {"color": style.INK, "width": 1.5}}
    figure.add_scatter(x=[present[0]], y=[present[1]], mode="markers", marker=marker, name=_("Now"), hoverinfo="skip")
    plain = {"showgrid": False}
    return figure.update_layout(
        coloraxis=axis,
        plot_bgcolor=style.NO_SERVICE,
        showlegend=True,
        xaxis=plain | {"range": [x[0], x[-1]]},
        yaxis=plain | {"range": [y[0], y[-1]]},
    )


def tornado_chart(table: pd.DataFrame) -> go.Figure:
    """The inputs that move a result most. `lower` and `higher` hold the values tried, as text."""
    figure = style.chart(columns.heading("margin_change_db"), height=max(130 + 30 * len(table), 240))
    for side, name, colour in (
        ("lower", _("A step down"), style.SERIES[4]),
        ("higher", _("A step up"), style.SERIES[0]),
    ):
        figure.add_bar(
            x=table[f"{side}_change_db"],
            y=list(range(len(table))),
            orientation="h",
            name=name,
            marker_color=colour,
            text=table[side],
            textposition="outside",
            cliponaxis=False,
            hovertemplate="%{x:+.2f} dB",
        )
    reach_db = 1.3 * table[["lower_change_db", "higher_change_db"]].abs().max(axis=None)
    figure.update_layout(barmode="overlay", xaxis_range=[-reach_db, reach_db])
    return name_rows(figure, table["input"].tolist(), 52)


def editing_map(scenario: Scenario, sites: pd.DataFrame, chosen: str | None, place: Place | None) -> go.Figure:
    """The map on which sites are added and moved. A click reports a site's id, or else a position."""
    view, grid = home_view(scenario, 540), grid_of(scenario.territory)
    figure = base_map(scenario.territory, view)
    # A small marker wins the pointer over a large one, so the clickable ground keeps clear of a small network's sites.
    free = np.ones(len(grid.row), dtype=bool)
    for site in sites.head(100).itertuples():
        free &= np.hypot(grid.lat_deg - site.lat_deg, grid.lon_deg - site.lon_deg) > 8 * view.pixel_deg
    figure.add_trace(click_layer(grid.lat_deg[free], grid.lon_deg[free], _("Click to choose this point")))
    if len(sites):
        add_sites_by_margin(figure, view, sites)
        add_labels(figure, view, sites, sites["name"].map(style.shortened))
    if chosen is not None:
        add_ring(figure, scenario.sites[chosen].lat_deg, scenario.sites[chosen].lon_deg)
    if place:
        marker = {"symbol": "x", "size": 13, "color": style.SERIES[2]}
        figure.add_scatter(
            x=[place.lon_deg],
            y=[place.lat_deg],
            mode="markers",
            marker=marker,
            name=_("Chosen point"),
            hoverinfo="skip",
        )
    return figure


# A site's colour is its verdict, and its shape is what has become of it.
_CHANGE_SYMBOLS = {"added": "triangle-up", "gains": "diamond", "loses": "diamond", "removed": "x"}
_FEW_CHANGES = 6
_OTHER_WAY = style.SERIES[2]


def _has_other_ways(plan: Alternative) -> bool:
    return plan.off_satellite is not None and not plan.off_satellite.empty


def map_key(found: Comparison) -> list[tuple[str, str, str]]:
    """The sign, colour and meaning of each kind of marker on a comparison's maps."""
    sites = pd.concat([own for own in found.changes if own is not None])
    verdicts, outcomes = set(sites["verdict"]), set(sites["outcome"])
    signs = [
        (True, "●", style.GOOD, values.word(best_verdict(found.subject))),
        *((key in verdicts, "●", colour, values.word(key)) for key, colour in OBSTACLE_COLOURS.items()),
        (any(map(_has_other_ways, found.plans)), "■", _OTHER_WAY, _("Connected with no VSAT")),
        (bool({"gains", "loses"} & outcomes), "◆", style.MUTED, _("Gained or lost")),
        ("added" in outcomes, "▲", style.MUTED, _(OUTCOMES["added"])),
        ("removed" in outcomes, "✖", style.INK, _(OUTCOMES["removed"])),
    ]
    return [(sign, colour, text) for is_used, sign, colour, text in signs if is_used]


def _add_markers(figure: go.Figure, sites: pd.DataFrame, marker: dict[str, Any], name: str = "") -> None:
    states = sites["verdict"].map(values.word).where(sites["outcome"] != "removed", _(OUTCOMES["removed"]))
    figure.add_scatter(
        x=sites["lon_deg"].tolist(),
        y=sites["lat_deg"].tolist(),
        mode="markers",
        marker=marker,
        hovertext=[f"<b>{style.safe(own)}</b><br>{state}" for own, state in zip(sites["name"], states, strict=True)],
        hoverinfo="text",
        name=name,
        showlegend=bool(name),
    )


def add_new_and_removed(figure: go.Figure, scenario: Scenario, changes: pd.DataFrame) -> go.Figure:
    """Marks them on a map that is already painted."""
    for outcome, colour in (("added", "white"), ("removed", style.INK)):
        if len(sites := thinned(changes[changes["outcome"] == outcome], home_view(scenario))):
            size, line = 6 if len(sites) > MOST_LABELS else 14, {"color": style.INK, "width": 0.8}
            marker = {"symbol": _CHANGE_SYMBOLS[outcome], "size": size, "color": colour, "line": line}
            _add_markers(figure, sites, marker, _(OUTCOMES[outcome]))
    return figure


def plan_map(found: Comparison, index: int, height_px: int) -> go.Figure:
    """One plan's small map. Plans of one territory share a view, so that their maps can be read across."""
    scenario, changes = found.plans[index].scenario, found.changes[index]
    kin = [plan.scenario for plan in found.plans if border(plan.scenario.territory) == border(scenario.territory)]
    west, south, east, north = map(float, shapely.total_bounds([home_view(own).box() for own in kin]))
    view = View(west, south, east, north, height_px + 100)  # a view leaves that much for the axes and the legend
    figure = base_map(scenario.territory, view)
    figure.data = [trace for trace in figure.data if trace.mode != "text"]
    bare = {"showticklabels": False}
    figure.update_layout(height=height_px, showlegend=False, margin=dict.fromkeys("lrtb", 2), xaxis=bare, yaxis=bare)
    if (others := found.plans[index].off_satellite) is not None and len(others):
        square = {"symbol": "square", "size": 4 if len(others) > MOST_LABELS else 7, "color": _OTHER_WAY}
        _add_markers(figure, others.assign(verdict=CONNECTED, outcome=""), square)
    if changes is None:
        return figure
    colours = OBSTACLE_COLOURS | {"": style.INK}
    sites = changes.assign(symbol=changes["outcome"].map(_CHANGE_SYMBOLS).fillna("circle"))
    groups = [own for _look, own in sites.groupby(["symbol", "verdict"])]
    for own in sorted(groups, key=len, reverse=True):  # the rare kinds on top
        symbol, is_many = own["symbol"].iloc[0], len(own) > MOST_LABELS
        marker = {
            "symbol": symbol,
            "size": (4 if is_many else 8) * (1 if symbol == "circle" else 1.4),
            "color": colours.get(own["verdict"].iloc[0], style.GOOD),
            "line": {"color": "white", "width": 0 if is_many else 0.7},
        }
        _add_markers(figure, thinned(own, view), marker)
    changed = sites[sites["symbol"] != "circle"]
    if 0 < len(changed) <= _FEW_CHANGES and len(found.plans) <= 3:  # narrower maps would cut the names
        add_labels(figure, view, changed, changed["name"].map(lambda name: style.shortened(name, 16)))
    return figure
