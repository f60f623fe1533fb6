"""The map of the hours that a second gateway would save at each place."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.i18n import _
from linkcore.network.second_hub import SecondHub
from linkcore.present import style, values
from linkcore.present.basemap import View, base_map, click_layer, drawn, path_of
from linkcore.present.field_map import contour_lines
from linkcore.present.network_map import add_second_hub
from linkcore.present.site_markers import add_labels
from linkcore.studies.gateway.savings import Savings, SavingsMap

_HEIGHT_PX = 500
_GREENS = [[0, "#fff7d6"], [0.5, "#f1eeae"], [0.75, "#c5e29d"], [0.9, "#8ccb94"], [1, "#3fa283"]]
_MOST_OF_IT = 0.9
_MOST_LABELS = 12
_TOWNS_APART_PX = 55


def _landmarks(towns: pd.DataFrame, view: View, taken: list[tuple[float, float]]) -> pd.DataFrame:
    """The largest towns that stand clear of one another, and of the longitudes and latitudes `taken`."""
    kept = []
    for row, point in zip(towns.index, zip(towns["lon_deg"], towns["lat_deg"], strict=True), strict=True):
        if np.hypot(*(np.array(taken) - point).T).min() > _TOWNS_APART_PX * view.pixel_deg:
            kept.append(row)
            taken = [*taken, point]
    return towns.loc[kept[:_MOST_LABELS]]


def savings_map(savings: Savings, field: SavingsMap, second: SecondHub) -> go.Figure:
    """The gateway beam, coloured by the hours saved, with both gateways. A click on it gives a position."""
    lat_axis, lon_axis, saved_hours, hub = field.lat_axis_deg, field.lon_axis_deg, field.saved_hours, second.hub
    gateways = [(hub.lon_deg, hub.lat_deg), (second.lon_deg, second.lat_deg)]
    view = View.around(
        [shapely.box(lon_axis[0], lat_axis[0], lon_axis[-1], lat_axis[-1]), *shapely.points(gateways)], _HEIGHT_PX
    )
    step_deg, lost_hours = lat_axis[1] - lat_axis[0], savings.alone.gateway_hours
    corner = {"x0": lon_axis[0], "y0": lat_axis[0], "dx": step_deg, "dy": step_deg}
    layers = [go.Heatmap(z=saved_hours.astype(np.float32), coloraxis="coloraxis", hoverinfo="skip", **corner)]
    if lines := contour_lines(lon_axis, lat_axis, saved_hours, _MOST_OF_IT * lost_hours):
        name = _("{share} of the hours saved").format(share=values.share(100 * _MOST_OF_IT))
        layers.append(drawn(path_of(lines), "#1d6b55", 1.5, name=name, dash="dot"))
    figure = base_map(savings.scenario.territory, view, layers)
    bar = style.colour_bar(_("Hours saved a year"))
    figure.layout.coloraxis = {"colorscale": _GREENS, "cmin": 0, "cmax": lost_hours, "colorbar": bar}

    towns = _landmarks(savings.towns, view, gateways)
    dot = {"size": 6, "color": style.INK}
    figure.add_scatter(
        x=towns["lon_deg"], y=towns["lat_deg"], mode="markers", marker=dot, hoverinfo="skip", showlegend=False
    )
    star = {"symbol": "star", "size": 21, "color": "white", "line": {"color": style.INK, "width": 1.2}}
    figure.add_scatter(
        x=[hub.lon_deg], y=[hub.lat_deg], mode="markers", marker=star, name=values.word("hub"), hoverinfo="skip"
    )
    add_second_hub(figure, second)
    named = pd.DataFrame([(hub.name, "hub", *gateways[0])], columns=["name", "role", "lon_deg", "lat_deg"])
    named = pd.concat([named, towns.assign(role="vsat")], ignore_index=True)
    add_labels(
        figure,
        view,
        named,
        named["name"].map(style.shortened),
        clear_of=[shapely.LineString(gateways)] * (second.apart_km > 0),
    )

    row, column = np.nonzero(~np.isnan(saved_hours))
    hover = _("A gateway here saves {hours} h a year").format(hours="%{customdata:.1f}")
    return figure.add_trace(click_layer(lat_axis[row], lon_axis[column], hover, saved_hours[row, column]))
