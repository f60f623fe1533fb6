"""A quantity painted over the territory."""

from typing import Any

import contourpy
import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely
from plotly.colors import sequential, unlabel_rgb

from linkcore.arrays import Array
from linkcore.geo.grid import Grid
from linkcore.geo.territory import border
from linkcore.i18n import _, number
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.service_map import ServiceMap
from linkcore.present import columns, style, values
from linkcore.present.basemap import MAP_HEIGHT_PX, View, base_map, click_layer, drawn, path_of
from linkcore.present.site_markers import add_no_service_key, add_plain_sites, add_ring
from linkcore.scenario.model import Scenario
from linkcore.units import unit_of

_SEQUENTIAL = {"attenuation_db": sequential.YlOrBr, "r001_mm_h": sequential.YlGnBu, "elevation_deg": sequential.Purples}


def contour_lines(x: Array, y: Array, z: Array, level: float) -> list[shapely.LineString]:
    if min(z.shape) < 2:
        return []
    lines = contourpy.contour_generator(x, y, np.ma.masked_invalid(z), line_type="Separate").lines(level)
    return [shapely.LineString(line) for line in lines if len(line) > 1]


def _raster(grid: Grid, cells: Array, **look: Any) -> go.Heatmap:
    corner = {"x0": grid.lon_axis_deg[0], "y0": grid.lat_axis_deg[0], "dx": grid.step_deg, "dy": grid.step_deg}
    return go.Heatmap(z=grid.raster(cells).astype(np.float32), hoverinfo="skip", **corner, **look)


def painted_map(
    scenario: Scenario,
    grid: Grid,
    cells: Array,
    colour_axis: dict[str, Any],
    sites: pd.DataFrame,
    *,
    zero: tuple[Array, str] | None = None,
    height_px: int = MAP_HEIGHT_PX,
) -> go.Figure:
    """A value a cell, grey where it is NaN. `zero` gives a field whose zero contour is drawn, and its legend entry.

    While a slider is held, the browser's frame covers the traces whose `uid` starts with `painted`.
    """
    view = View.around([border(scenario.territory)], height_px)
    layers = [_raster(grid, cells, coloraxis="coloraxis")]
    if (missing := np.isnan(cells)).any():
        grey = [[0, style.NO_SERVICE], [1, style.NO_SERVICE]]
        layers.append(_raster(grid, np.where(missing, 0.0, np.nan), colorscale=grey, showscale=False))
    if zero and (lines := contour_lines(grid.lon_axis_deg, grid.lat_axis_deg, grid.raster(zero[0]), 0)):
        layers.append(drawn(path_of(lines), style.INK, 2, name=zero[1]).update(uid="painted-zero"))
    figure = base_map(scenario.territory, view, layers)
    add_plain_sites(figure, view, sites)
    figure.layout.coloraxis = colour_axis
    return figure


def availability_colours(available_pct: Array, target_pct: float) -> tuple[Array, dict[str, Any]]:
    """Each tenfold change in outage is an equal step, with the target in the middle of the margin's scale."""

    def decades(pct: Array) -> Array:
        return np.log10((100 - target_pct) / (100 - np.maximum(pct, LOWEST_SHOWN_PCT)))

    standard = np.array([LOWEST_SHOWN_PCT, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.98, 99.99, 99.995, BEST_PCT])
    ticks = np.append(standard[(np.abs(decades(standard)) > 0.15) & (np.abs(decades(standard)) <= 1.5)], target_pct)
    text = [("≤ " if tick == LOWEST_SHOWN_PCT else "") + number(tick, 3, trim=True) for tick in ticks]
    bar = style.colour_bar(columns.heading("availability_pct"), tickvals=decades(ticks).tolist(), ticktext=text)
    return decades(available_pct), {"colorscale": style.DIVERGING, "cmin": -1.5, "cmax": 1.5, "colorbar": bar}


def value_span(cells: Array) -> tuple[float, float]:
    """The ends of a colour axis that fits some values. They are never equal."""
    known = cells[np.isfinite(cells)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    return low, max(high, low + 0.01)


def _fitted_axis(quantity: str, cells: Array) -> dict[str, Any]:
    """Its colours are written as #rrggbb, as the browser's frames need them."""
    colours = ["#" + bytes(map(int, unlabel_rgb(colour))).hex() for colour in _SEQUENTIAL[quantity]]
    (low, high), bar = value_span(cells), style.colour_bar(columns.heading(quantity))
    return {"colorscale": colours, "cmin": low, "cmax": high, "colorbar": bar}


def _add_click_layers(figure: go.Figure, field: ServiceMap, quantity: str) -> None:
    """One layer for the cells that have a number, and one for each kind that has words instead."""
    cells, reason = field.values(quantity), field.cells.reason
    worded = {values.word(key): reason == key for key in np.unique(reason[~field.cells.served])}
    decimals = 1
    if quantity == "availability_pct":
        worded |= {values.availability(0): cells < LOWEST_SHOWN_PCT, values.availability(BEST_PCT): cells >= BEST_PCT}
        cells, decimals = np.floor(cells * 1000) / 1000, 3
    numeric = ~np.any([np.isnan(cells), *worded.values()], axis=0)
    lat, lon = field.grid.lat_deg, field.grid.lon_deg
    hover = f"{columns.label(quantity)} %{{customdata:.{decimals}f}} {unit_of(quantity)}"
    figure.add_trace(click_layer(lat[numeric], lon[numeric], hover, cells[numeric]))
    figure.add_traces([click_layer(lat[at], lon[at], style.safe(text)) for text, at in worded.items() if at.any()])


def field_map(
    field: ServiceMap,
    quantity: str,
    sites: pd.DataFrame,
    point: tuple[float, float] | None = None,
    height_px: int = MAP_HEIGHT_PX,
) -> go.Figure:
    """One of a service map's quantities, with the line along which the target is just met."""
    cells, found = field.values(quantity), field.cells
    if quantity == "margin_db":
        colours = style.margin_axis()
    elif quantity == "availability_pct":
        cells, colours = availability_colours(cells, found.target_pct)
    else:
        colours = _fitted_axis(quantity, cells)
    zero = found.margin_db, _("Target just met (0 dB)")
    colours["showscale"] = bool(found.served.any())
    figure = painted_map(found.scenario, field.grid, cells, colours, sites, zero=zero, height_px=height_px)
    if not found.served.all():
        add_no_service_key(figure)
    _add_click_layers(figure, field, quantity)
    if point:
        add_ring(figure, *point)
    return figure
