"""Charts of one hop, and maps of saved hops and of a screened list."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.i18n import _, number
from linkcore.network.stations import site_labels
from linkcore.present import columns, style, values
from linkcore.present.basemap import View, base_map, drawn, path_of
from linkcore.present.network_map import home_view
from linkcore.present.site_markers import MOST_LABELS, MOST_MARKERS, add_plain_sites
from linkcore.scenario.backhaul import HOP_RANGE_GHZ, HOP_RANGE_KM, Hop
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.clearance import SUBREFRACTIVE_F1
from linkcore.studies.backhaul.columns import WAYS
from linkcore.studies.backhaul.hops import levels, saved_hops_table, worked_hop
from linkcore.studies.backhaul.words import mast_height

_MOST_POINTS = 1200
_BLUE, _ORANGE = style.SERIES[:2]
_HOP = style.SERIES[2]
_PLACE_COLUMNS = ["name", "role", "lat_deg", "lon_deg"]
_LOOKS = {
    "vsat": (style.SERIES[5], "circle"),
    "neither": (style.BAD, "x"),
    "hop": (style.SERIES[1], "square"),
    "cable": (style.INK, "square"),
}


def _peaks(tops_m: Array) -> Array:
    """Few enough points to draw: the ends, and the highest of each stretch."""
    stretches = np.array_split(np.arange(len(tops_m)), min(len(tops_m), _MOST_POINTS))
    return np.unique([0, len(tops_m) - 1, *(part[tops_m[part].argmax()] for part in stretches)])


def profile_chart(hop: Hop, height: int = 440) -> go.Figure:
    """A hop's terrain, ray and Fresnel zone from the side.

    The ray is drawn straight, and the ground is raised by the Earth's bulge for each kind of refraction.
    """
    plan = worked_hop(hop)
    paths, kept = plan.paths, _peaks(plan.paths.tops_m[0])
    x, ground, tops, normal, low, fresnel, ray = (
        rows[0, kept]
        for rows in (
            paths.along_km, paths.ground_m, paths.tops_m, paths.normal_bulge_m, paths.subrefractive_bulge_m,
            paths.fresnel_m, paths.ray_m(*plan.masts_m),
        )
    )  # fmt: skip
    start = style.safe(style.shortened(hop.name_a))
    figure = style.chart(
        _("Distance from {name} (km)").format(name=start), _("Height, with the bulge (m)"), height=height
    )
    top_m, lowest_m = max((ray + fresnel).max(), (tops + low).max()), min(ground.min(), (ray - fresnel).min())
    span_m = top_m - lowest_m
    floor_m = lowest_m - 0.08 * span_m

    def band(upper: Array, lower: Array, colour: str, name: str) -> None:
        outline = {"x": np.r_[x, x[::-1]], "y": np.r_[upper, lower[::-1]], "line": {"width": 0, "color": colour}}
        figure.add_scatter(**outline, mode="lines", fill="toself", fillcolor=colour, name=name, hoverinfo="skip")

    def line(y: Array, name: str, **look: Any) -> None:
        figure.add_scatter(x=x, y=y, mode="lines", name=name, line=look, hovertemplate="%{x:.1f} km · %{y:.0f} m")

    band(ground + normal, np.full_like(x, floor_m), "#d9ccb4", _("Ground, normal refraction"))
    if (tops > ground).any():
        band(tops + normal, ground + normal, "#a9cba0", _("Trees and buildings"))
    band(ray + fresnel, ray - fresnel, "rgba(0,114,178,0.16)", _("First Fresnel zone"))
    line(ray, _("Ray"), color=_BLUE, width=2.5)
    line(tops + low, _("Sub-refraction, k = {k}").format(k=number(paths.ke.item(), 2)), color=_ORANGE, width=1.8)
    line(ray - SUBREFRACTIVE_F1 * fresnel, _("0.6 of the zone"), color=_ORANGE, width=1.2, dash="dash")
    line(floor_m + normal, _("The Earth's bulge"), color="#8c6d31", width=1.2, dash="dot")
    for end, name, mast_m, side in (
        (0, hop.name_a, plan.masts_m[0], "left"),
        (-1, hop.name_b, plan.masts_m[1], "right"),
    ):
        stroke = {"color": style.INK, "width": 4}
        figure.add_scatter(
            x=[x[end]] * 2, y=[ground[end], ray[end]], mode="lines", line=stroke, showlegend=False, hoverinfo="skip"
        )
        text = f"{style.safe(style.shortened(name))}<br>{mast_height(mast_m.item())}"
        style.note(figure, text, style.INK, x=x[end], y=ray[end], xanchor=side, yanchor="bottom", yshift=10, align=side)
    if not plan.clearance.clear.item():
        worst_km = plan.clearance.worst_km.item()
        style.level_line(figure, x=worst_km, colour=style.BAD)
        text = _("Blocked: {short} too low").format(short=mast_height(plan.clearance.shortfall_m.item()))
        side = "left" if worst_km < x[-1] / 2 else "right"
        style.note(figure, text, style.BAD, x=worst_km, y=1, yref="paper", yanchor="top", xanchor=side)
    figure.update_xaxes(range=[-0.01 * x[-1], 1.01 * x[-1]], showgrid=False)
    return figure.update_yaxes(range=[floor_m, top_m + 0.24 * span_m]).update_layout(legend_traceorder="normal")


def hop_level_chart(hop: Hop, height: int = 330) -> go.Figure:
    table, threshold_dbm = levels(hop), hop.design.threshold_dbm
    level_dbm, last = table["level_dbm"].to_numpy(), len(table) - 1
    figure = style.chart("", columns.heading("level_dbm"), height=height)
    figure.add_scatter(
        x=list(range(last + 1)),
        y=level_dbm,
        mode="lines+markers+text",
        text=[number(level, 1) for level in level_dbm],
        textposition=["top center"] * 3 + ["middle left"] + ["top center"] * 2,
        line={"color": _BLUE, "width": 2.5},
        hoverinfo="skip",
    )
    style.level_line(figure, y=threshold_dbm, colour=style.BAD)
    text = _("Receiver threshold {level}").format(level=values.amount(threshold_dbm, "dBm", 1))
    style.note(figure, text, style.BAD, x=-0.35, xanchor="left", y=threshold_dbm, yanchor="bottom")
    stroke = {"color": style.SERIES[2], "width": 3}
    figure.add_scatter(x=[last, last], y=[threshold_dbm, level_dbm[-1]], mode="lines", line=stroke, hoverinfo="skip")
    text = _("Fade margin {margin}").format(margin=values.margin(level_dbm[-1] - threshold_dbm))
    style.note(figure, text, style.INK, x=last, xanchor="right", xshift=-4, y=(threshold_dbm + level_dbm[-1]) / 2)
    figure.update_yaxes(range=[min(level_dbm.min(), threshold_dbm) - 12, level_dbm.max() + 20])
    stages = [_(stage) for stage in table["hop_stage"]]
    figure.update_xaxes(tickvals=list(range(last + 1)), ticktext=stages, range=[-0.4, last + 0.4])
    return figure.update_layout(showlegend=False)


def reach_chart(hop: Hop, reach: pd.DataFrame, height: int = 440) -> go.Figure:
    figure = style.chart(columns.heading("hop_f_ghz"), columns.heading("longest_hop_km"), height=height)
    f_ghz, length_km = reach["hop_f_ghz"], hop.distance_km[-1]
    fill = {"fill": "toself", "fillcolor": "rgba(0,158,115,0.14)", "line": {"width": 0}, "hoverinfo": "skip"}
    x, y = [*f_ghz, f_ghz.iloc[-1], f_ghz.iloc[0]], [*reach["longest_hop_km"].fillna(0), 0, 0]
    figure.add_scatter(x=x, y=y, mode="lines", name=_("Meets both objectives"), **fill)
    for column, colour in (("rain_limit_km", _BLUE), ("multipath_limit_km", _ORANGE)):
        figure.add_scatter(
            x=f_ghz,
            y=reach[column].where(reach[column] < HOP_RANGE_KM[1] - 0.01),
            mode="lines",
            name=columns.label(column),
            line={"color": colour, "width": 2.5},
            hovertemplate="%{x:.1f} GHz · %{y:.1f} km",
        )
    marker = {"size": 12, "color": style.INK, "symbol": "diamond"}
    figure.add_scatter(x=[hop.design.f_ghz], y=[length_km], mode="markers", marker=marker, name=_("This hop"))
    figure.update_xaxes(range=[*map(math.log10, HOP_RANGE_GHZ)], **style.log_axis([2, 4, 6, 8, 11, 15, 18, 23, 38]))
    return figure.update_yaxes(range=[0, 1.25 * np.fmax(reach["longest_hop_km"].max(), length_km)])


def add_hops(figure: go.Figure, scenario: Scenario) -> go.Figure:
    """Draw the saved hops on any map. A hop is short at this scale, so its ends are marked."""
    table = saved_hops_table(scenario)
    for works, hops in () if table.empty else table.groupby(table["hop_verdict"] == "works"):
        rows = list(hops.itertuples())
        texts = [f"{style.safe(hop.hop)} · {values.amount(hop.length_km, 'km', 1)}" for hop in rows]
        colour = _HOP if works else style.SERIES[3]
        figure.add_scatter(
            x=[lon for hop in rows for lon in (hop.lon_a_deg, hop.lon_b_deg, None)],
            y=[lat for hop in rows for lat in (hop.lat_a_deg, hop.lat_b_deg, None)],
            mode="lines+markers",
            line={"color": colour, "width": 3.5, "dash": "solid" if works else "dot"},
            marker={"color": colour, "size": 6, "symbol": "square"},
            name=_("Microwave hop") if works else _("Hop that does not work"),
            hovertext=[text for text in texts for _point in range(3)],
            hoverinfo="text",
        )
    return figure


def _hubs(scenario: Scenario) -> pd.DataFrame:
    labels = site_labels(scenario)
    rows = [(labels[key], s.role, s.lat_deg, s.lon_deg) for key, s in scenario.sites.items() if s.role != "vsat"]
    return pd.DataFrame(rows, columns=_PLACE_COLUMNS)


def saved_hops_map(scenario: Scenario, height_px: int = 490) -> go.Figure:
    """Close in on the saved hops, of which there must be one."""
    hops = scenario.hops.values()
    lines = [shapely.LineString([(hop.lon_a_deg, hop.lat_a_deg), (hop.lon_b_deg, hop.lat_b_deg)]) for hop in hops]
    view = View.around([shapely.MultiLineString(lines).buffer(0.2)], height_px)
    ends = [(hop.name_a, "village", hop.lat_a_deg, hop.lon_a_deg) for hop in hops]
    ends += [(hop.name_b, "village", hop.lat_b_deg, hop.lon_b_deg) for hop in hops]
    hubs = _hubs(scenario)
    hubs = hubs[shapely.contains_xy(view.box(), hubs["lon_deg"].tolist(), hubs["lat_deg"].tolist())]
    places = pd.concat([hubs, pd.DataFrame(ends, columns=_PLACE_COLUMNS)], ignore_index=True)
    figure = add_hops(base_map(scenario.territory, view), scenario)
    add_plain_sites(figure, view, places[~places.drop(columns="role").round(1).duplicated()], lines[:MOST_LABELS])
    return figure


def screening_map(scenario: Scenario, table: pd.DataFrame, height_px: int = 520) -> go.Figure:
    """The table of `hop_or_vsat`: each site by the way that connects it."""
    view = home_view(scenario, height_px)
    figure = base_map(scenario.territory, view)
    hops = table[table["connect_by"] == "hop"].head(MOST_MARKERS)
    if len(hops):
        lines = shapely.linestrings(hops[["lon_deg", "lat_deg", "lon_b_deg", "lat_b_deg"]].to_numpy().reshape(-1, 2, 2))
        figure.add_trace(drawn(path_of(lines), "rgba(213,94,0,0.5)", 1))
    for way, (colour, symbol) in _LOOKS.items():
        sites = table[table["connect_by"] == way]
        name = f"{_(WAYS[way])} ({number(len(sites))})"
        if len(sites) > MOST_MARKERS:
            sites = sites[~(sites[["lat_deg", "lon_deg"]] // (6 * view.pixel_deg)).duplicated()]
        if len(sites):
            figure.add_scatter(
                x=sites["lon_deg"].tolist(),
                y=sites["lat_deg"].tolist(),
                mode="markers",
                marker={
                    "color": colour,
                    "symbol": symbol,
                    "size": 10 if len(table) <= MOST_LABELS else 4 if way == "vsat" else 6,
                },
                name=name,
                hovertext=[style.safe(text) for text in sites["name"]],
                hoverinfo="text",
            )
    add_plain_sites(figure, view, _hubs(scenario))
    return figure
