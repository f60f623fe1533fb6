"""The map on which sites are picked, added and moved."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.geo.grid import grid_of
from linkcore.geo.places import Place
from linkcore.i18n import _
from linkcore.present import style
from linkcore.present.basemap import base_map, click_layer
from linkcore.present.network_map import home_view
from linkcore.present.site_markers import add_labels, add_ring, add_sites_by_margin
from linkcore.scenario.model import Scenario


def editing_map(scenario: Scenario, sites: pd.DataFrame, chosen: str | None, place: Place | None) -> go.Figure:
    """A click reports a site's id, or else a position."""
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
