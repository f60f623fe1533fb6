"""What each part of the territory needs."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from linkcore.arrays import Array
from linkcore.geo.grid import grid_of
from linkcore.i18n import _, number
from linkcore.present import columns, style
from linkcore.present.basemap import MAP_HEIGHT_PX, click_layer
from linkcore.present.field_map import painted_map
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing.bill import EXACT_COLUMNS, Unknown, solved_map
from linkcore.units import unit_of


def _stepped(cells: Array, title: str, scale: str) -> tuple[Array, dict[str, Any]]:
    """One flat colour for each value that occurs."""
    steps = np.unique(cells[~np.isnan(cells)])
    count = max(len(steps), 1)
    colours = sample_colorscale(scale, np.linspace(0.15, 0.85, count).tolist())
    stops = [[(index + side) / count, colour] for index, colour in enumerate(colours) for side in (0, 1)]
    ticks = {"tickvals": list(range(len(steps))), "ticktext": [number(step, 2, trim=True) for step in steps]}
    axis = {"colorscale": stops, "cmin": -0.5, "cmax": count - 0.5, "colorbar": style.colour_bar(title, **ticks)}
    return np.where(np.isnan(cells), np.nan, np.searchsorted(steps, cells)), axis


def sizing_map(
    scenario: Scenario,
    subject_id: str,
    solve: Unknown,
    sites: pd.DataFrame,
    cells: pd.DataFrame | None = None,
    height_px: int = MAP_HEIGHT_PX,
) -> go.Figure:
    """Standard sizes, or the value itself where there are none. `cells` is a solved map, if one is at hand."""
    cells = solved_map(scenario, subject_id, solve) if cells is None else cells
    grid, column = grid_of(scenario.territory), EXACT_COLUMNS[solve]
    shown = f"standard_{column}" if f"standard_{column}" in cells else column
    found = cells[shown].to_numpy()
    known = ~np.isnan(found)
    if solve == "gt":
        painted, axis = found, {"colorscale": "YlOrBr", "colorbar": style.colour_bar(columns.heading(shown))}
    else:
        painted, axis = _stepped(found, columns.heading(shown), "YlGn" if solve == "modcod" else "YlOrBr")
    figure = painted_map(scenario, grid, painted, axis | {"showscale": bool(known.any())}, sites, height_px=height_px)
    hover = _("Exactly {value}").format(value=f"%{{customdata:.2f}} {unit_of(column)}")
    figure.add_trace(click_layer(grid.lat_deg[known], grid.lon_deg[known], hover, cells[column].to_numpy()[known]))
    if not known.all():
        marker = {"symbol": "square", "size": 12, "color": style.NO_SERVICE}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=_("Cannot be met"))
    return figure
