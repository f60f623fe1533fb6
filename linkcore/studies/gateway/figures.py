"""The map of the hours that a second gateway would save at each place."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.i18n import _, number
from linkcore.network.second_hub import SecondHub, gateway_beam, nearest_town
from linkcore.present import style, values
from linkcore.present.basemap import View, base_map, click_layer, drawn
from linkcore.present.beam_map import beam_layers
from linkcore.present.network_map import add_second_hub
from linkcore.present.site_markers import add_labels
from linkcore.studies.gateway.savings import Ring, Savings, SavingsMap

_HEIGHT_PX = 500
_COLOURS = [[0, "#f6b26b"], [0.2, "#fde9b0"], [0.45, "#e6f2b3"], [0.7, "#9bd4a4"], [1, "#4aa6a6"]]
_TICK_SHARES = np.array([0, 0.5, 0.75, 0.9, 0.95, 0.98, 0.99])
_MOST_LABELS = 12
_TOWNS_APART_PX = 55

Point = tuple[float, float]  # a longitude and a latitude


def _halvings(saved_share: Array) -> Array:
    """Nearly every place saves most of the hours, so each step of colour is a halving of those that are left."""
    return -np.log2(1 - np.minimum(saved_share, _TICK_SHARES[-1]))


def _colours(saved_hours: Array, lost_hours: float) -> dict[str, Any]:
    top = _halvings(np.nanmax(saved_hours, initial=lost_hours / 2) / lost_hours)
    shares = _TICK_SHARES[_halvings(_TICK_SHARES) <= top]
    texts = [number(share * lost_hours, 1 if lost_hours >= 10 else 2, trim=True) for share in shares]
    bar = style.colour_bar(_("Hours saved a year"), tickvals=_halvings(shares).tolist(), ticktext=texts)
    return {"colorscale": _COLOURS, "cmin": 0, "cmax": float(top), "colorbar": bar}


def _landmarks(savings: Savings, view: View, gateways: pd.DataFrame, labels_deg: list[Point]) -> pd.DataFrame:
    """The largest towns in view that stand clear of the gateways, of other labels and of one another."""
    towns = savings.every_town
    towns = towns[shapely.contains_xy(view.box(spare=-0.05), *towns[["lon_deg", "lat_deg"]].to_numpy(float).T)]
    taken, kept = np.array([*gateways[["lon_deg", "lat_deg"]].to_numpy(), *labels_deg]), []
    for row, *point in towns.loc[~towns["name"].isin(gateways["name"]), ["lon_deg", "lat_deg"]].itertuples():
        if np.hypot(*(taken - point).T).min() > _TOWNS_APART_PX * view.pixel_deg:
            kept.append(row)
            taken = np.vstack([taken, point])
    return towns.loc[kept[:_MOST_LABELS]]


def _add_rings(figure: go.Figure, rings: list[Ring]) -> list[Point]:
    """Each is labelled at its top. Returns where the labels stand."""
    for ring in rings:
        figure.add_trace(drawn({"x": ring.lon_deg, "y": ring.lat_deg}, style.INK, 1, dash="dot"))
        saved = values.hours(ring.saved_hours) if ring.saved_hours < 10 else values.amount(ring.saved_hours, _("h"), 1)
        text = f"{values.amount(ring.radius_km, 'km', 0)}: <b>{saved}</b>"
        style.note(figure, text, style.INK, x=ring.lon_deg[0], y=ring.lat_deg[0], borderpad=0)
    return [(ring.lon_deg[0], ring.lat_deg[0]) for ring in rings]


def _add_places(figure: go.Figure, view: View, savings: Savings, second: SecondHub, labels_deg: list[Point]) -> None:
    hub, (town, is_in_town) = second.hub, nearest_town(savings.scenario, second.lat_deg, second.lon_deg)
    rows = [(hub.name, hub.lon_deg, hub.lat_deg), (town * is_in_town, second.lon_deg, second.lat_deg)]
    gateways = pd.DataFrame(rows, columns=["name", "lon_deg", "lat_deg"]).assign(role="hub")
    towns = _landmarks(savings, view, gateways, labels_deg)
    marks = {"mode": "markers", "hoverinfo": "skip"}
    dot = {"size": 6, "color": style.INK}
    figure.add_scatter(x=towns["lon_deg"], y=towns["lat_deg"], marker=dot, showlegend=False, **marks)
    star = {"symbol": "star", "size": 21, "color": "white", "line": {"color": style.INK, "width": 1.2}}
    figure.add_scatter(x=[hub.lon_deg], y=[hub.lat_deg], marker=star, name=_("First gateway"), **marks)
    add_second_hub(figure, second)
    named = pd.concat([gateways, towns.assign(role="vsat")], ignore_index=True)
    add_labels(figure, view, named, named["name"].map(style.shortened))


def savings_map(savings: Savings, field: SavingsMap, second: SecondHub) -> go.Figure:
    """`field` is the savings' `map` or `near_map`. Both gateways are on it, and a click gives a position."""
    scenario, lost_hours = savings.scenario, savings.alone.gateway_hours
    lat_axis, lon_axis, saved_hours = field.lat_axis_deg, field.lon_axis_deg, field.saved_hours
    rings = savings.rings if field is savings.near_map else []
    shown = [(lon_axis[0], lat_axis[0]), (lon_axis[-1], lat_axis[-1]), (second.lon_deg, second.lat_deg)]
    if rings:
        shown = [*zip(rings[-1].lon_deg, rings[-1].lat_deg, strict=True), shown[-1]]
    view, step_deg = View.around([shapely.MultiPoint(shown)], _HEIGHT_PX), lat_axis[1] - lat_axis[0]
    corner = {"x0": lon_axis[0], "y0": lat_axis[0], "dx": step_deg, "dy": step_deg}
    painted = _halvings(saved_hours / lost_hours).astype(np.float32)
    figure = base_map(
        scenario.territory, view, [go.Heatmap(z=painted, coloraxis="coloraxis", hoverinfo="skip", **corner)]
    )
    figure.layout.coloraxis = _colours(saved_hours, lost_hours)
    beams = {gateway_beam(scenario, service)[0] for service in savings.subject.services}
    figure.add_traces(beam_layers(scenario, beams, view).edges)
    _add_places(figure, view, savings, second, _add_rings(figure, rings))
    row, column = np.nonzero(~np.isnan(saved_hours))
    hover = _("A gateway here saves {hours} h a year").format(hours="%{customdata:.1f}")
    return figure.add_trace(click_layer(lat_axis[row], lon_axis[column], hover, saved_hours[row, column]))
