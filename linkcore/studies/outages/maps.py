"""Which way each dish faces."""

from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.i18n import _
from linkcore.present import style
from linkcore.present.basemap import base_map, drawn, path_of
from linkcore.present.network_map import home_view
from linkcore.present.site_markers import MOST_LABELS, add_plain_sites
from linkcore.scenario.model import Scenario

_ARROW_PX = 34
_HEAD = np.exp(1j * np.radians(155)) * 0.25


def pointing_map(scenario: Scenario, sheet: pd.DataFrame, height_px: int = 540) -> go.Figure:
    """An arrow along each site's true azimuth. In a long list, one site speaks for its neighbours."""
    home = home_view(scenario, height_px)
    # The panel is narrow, so leave room for a label beside the westernmost site, and for arrows.
    room_deg = _ARROW_PX * home.pixel_deg
    view = replace(home, west=home.west - 2.2 * room_deg, south=home.south - room_deg, north=home.north + room_deg)
    figure = base_map(scenario.territory, view)
    seen, length_deg = sheet.dropna(subset="azimuth_deg"), _ARROW_PX * view.pixel_deg
    if len(seen) > MOST_LABELS:
        seen = seen[~(seen[["lat_deg", "lon_deg"]] // (1.3 * length_deg)).duplicated()]
    arrows = []
    for site in seen.itertuples():
        # East is the real part and north the imaginary part.
        ahead = length_deg * np.exp(1j * np.radians(90 - site.azimuth_deg))
        steps = ahead * np.array([0, 1, 1 + _HEAD, 1, 1 + _HEAD.conjugate()])
        arrows.append(shapely.linestrings(site.lon_deg + steps.real * view.stretch, site.lat_deg + steps.imag))
    if arrows:
        figure.add_trace(drawn(path_of(arrows), style.SERIES[1], 2, name=_("Toward the satellite")))
    add_plain_sites(figure, view, sheet)
    return figure
