"""Maps for a room: no graticule, a few flat colours, and a key in plain words."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import contourpy
import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely
from scipy.ndimage import distance_transform_edt

from linkcore.arrays import Array
from linkcore.geo.grid import Grid
from linkcore.geo.territory import border, provinces
from linkcore.i18n import _
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.second_hub import second_hub_of
from linkcore.network.service_map import ServiceMap
from linkcore.present import style, values
from linkcore.present.basemap import View, base_map, drawn, filled, path_of
from linkcore.present.network_map import add_second_hub, home_view
from linkcore.present.site_markers import MOST_LABELS, add_plain_sites, thinned
from linkcore.report.bars import HEIGHT_PX
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.figures import programme_map
from linkcore.studies.programme.outcomes import wanted

# Each band ends at this multiple of the outage that the target allows. Blue meets the target, and red misses it.
_BAND_COLOURS = {0.25: "#5f9fd0", 0.5: "#93c0e2", 1.0: "#c8dff1", 2.0: "#e8795c", np.inf: style.BAD}
_VIEW_PX = HEIGHT_PX + 70  # labels are placed for a map that has axes
_MANY_DOTS = 300
_KEY_SHARE = 0.36  # of the map's height, the room kept for the key on the left


@dataclass(frozen=True)
class Bands:
    """Ranges of time lost a year, best first, parted at the availabilities `edges_pct`."""

    edges_pct: list[float]
    labels: list[str]
    colours: list[str]

    @classmethod
    def around(cls, target_pct: float) -> "Bands":
        edges = {times: round(100 - times * (100 - target_pct), 9) for times in _BAND_COLOURS}
        edges = {times: pct for times, pct in edges.items() if times == 1 or LOWEST_SHOWN_PCT <= pct < BEST_PCT}
        ends = [values.downtime(pct) for pct in edges.values()]
        labels = [
            _("Up to {time}").format(time=ends[0]),
            *(_("{low} to {high}").format(low=low, high=high) for low, high in pairwise(ends)),
            _("Over {time}").format(time=ends[-1]),
        ]
        return cls(list(edges.values()), labels, [*(_BAND_COLOURS[times] for times in edges), style.BAD])

    def of(self, available_pct: Array) -> Array:
        """The index of each value's band; one past the last where there is no service."""
        found = (available_pct[:, None] < np.array(self.edges_pct)).sum(axis=1)
        return np.where(np.isnan(available_pct), len(self.labels), found)


def _area_above(grid: Grid, cells: Array, level: float) -> shapely.Geometry:
    """The nearest cell stands in for each missing one, so that the area runs right up to the border."""
    image = np.pad(grid.raster(cells), 1, constant_values=np.nan)
    image = image[tuple(distance_transform_edt(np.isnan(image), return_distances=False, return_indices=True))]
    x, y = (
        np.concatenate([[axis[0] - grid.step_deg], axis, [axis[-1] + grid.step_deg]])
        for axis in (grid.lon_axis_deg, grid.lat_axis_deg)
    )
    found: Any = contourpy.contour_generator(x, y, image, fill_type="OuterOffset").filled(level, np.inf)
    rings = (np.split(own, starts[1:-1]) for own, starts in zip(*found, strict=True))
    return shapely.union_all([shapely.Polygon(outer, holes).buffer(0) for outer, *holes in rings])


def _add_key(figure: go.Figure, name: str, colour: str) -> None:
    marker = {"symbol": "square", "size": 16, "color": colour, "line": {"color": style.MUTED, "width": 0.5}}
    figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=name)


def _for_a_room(figure: go.Figure, view: View, key_title: str = "") -> go.Figure:
    key = {"orientation": "v", "x": 0.015, "y": 0.03, "yref": "paper", "bgcolor": "rgba(255,255,255,0.88)"}
    return figure.update_layout(
        height=HEIGHT_PX,
        margin=dict.fromkeys("lrtb", 0),
        xaxis={"visible": False, "range": [view.west - _KEY_SHARE * view.span_deg * view.stretch, view.east]},
        yaxis_visible=False,
        dragmode=False,
        showlegend=True,
        legend={**key, "font": {"size": 15}, "title": {"text": key_title, "font": {"size": 15, "weight": 600}}},
    )


def overview_map(scenario: Scenario, sites: pd.DataFrame) -> go.Figure:
    """Every site of a site table, with a line to the hub."""
    view = home_view(scenario, _VIEW_PX)
    figure = base_map(scenario.territory, view, [filled(border(scenario.territory), "#ffffff")])
    many = len(sites) > MOST_LABELS
    ends = (sites[sites["role"] != "vsat"].head(MOST_LABELS) if many else sites).groupby(sites["role"] == "hub")
    points = {is_hub: rows[["lon_deg", "lat_deg"]].to_numpy() for is_hub, rows in ends}
    if spokes := [shapely.LineString([hub, end]) for hub in points.get(True, ()) for end in points.get(False, ())]:
        figure.add_trace(drawn(path_of(spokes), "rgba(33,102,172,0.35)", 1.2, name=_("Satellite link")))
    if many:
        small, marker = thinned(sites[sites["role"] == "vsat"], view), {"size": 4, "color": _BAND_COLOURS[0.25]}
        place = {"x": small["lon_deg"], "y": small["lat_deg"]}
        figure.add_scatter(**place, mode="markers", marker=marker, name=values.word("vsat"), hoverinfo="skip")
    add_plain_sites(figure, view, sites)
    for role, colour, size in (("vsat", style.GOOD, 11), ("minihub", style.INK, 14), ("hub", "#e69f00", 21)):
        figure.update_traces(
            {"marker": {"color": colour, "size": size, "line": {"color": "white", "width": 1}}},
            lambda trace, role=role: trace.name == values.word(role) and trace.marker.color == "white",
        )
    if second := second_hub_of(scenario):
        add_second_hub(figure, second)
    return _for_a_room(figure, view)


def _is_candidates(trace: Any) -> bool:
    return "customdata" in trace and trace.customdata is not None


def candidates_map(found: Adopted) -> go.Figure:
    """A programme's map. Its key has long names, so it gets more room."""
    figure = programme_map(found, height_px=_VIEW_PX)
    (west, east), (south, north) = figure.layout.xaxis.range, figure.layout.yaxis.range
    view = View.around([shapely.box(west, south, east, north)], _VIEW_PX)
    if len(wanted(found)) > _MANY_DOTS:
        figure.update_traces({"marker_size": 5}, _is_candidates)
    *under, existing = figure.data  # sites on a hop stand close to an existing one, which would hide them
    first = next((index for index, trace in enumerate(under) if _is_candidates(trace)), len(under))
    figure.data = (*under[:first], existing, *under[first:])
    figure = _for_a_room(figure, view).update_layout(legend={"font_size": 13, "itemsizing": "constant"})
    return figure.update_xaxes(range=[west - 0.6 * (north - south) * view.stretch, east])


def cover_map(scenario: Scenario, sites: pd.DataFrame, background: str) -> go.Figure:
    """The provinces and the sites alone, light on dark."""
    view, figure = View.around([border(scenario.territory)]), style.chart()
    outlines = path_of(province.outline.simplify(view.pixel_deg / 4) for province in provinces(scenario.territory))
    figure.add_trace(drawn(outlines, "#5b9bcd", 0.7, fill="#1b4570"))
    marker = {"size": 7 if len(sites) <= MOST_LABELS else 2.5, "color": "white"}
    figure.add_scatter(x=sites["lon_deg"], y=sites["lat_deg"], mode="markers", marker=marker)
    return figure.update_layout(
        plot_bgcolor=background,
        margin=dict.fromkeys("lrtb", 0),
        xaxis={"visible": False, "range": [view.west, view.east]},
        yaxis={"visible": False, "range": [view.south, view.north], "scaleanchor": "x", "scaleratio": view.stretch},
    )


def time_lost_scale(available_pct: Array | list[float]) -> Array:
    """The scale on which the edge of a band runs straight from one cell to the next."""
    return np.log(100 - np.maximum(available_pct, LOWEST_SHOWN_PCT - 1))


def downtime_map(field: ServiceMap, sites: pd.DataFrame, key_title: str) -> go.Figure:
    """Time lost a year, in bands about what the target allows."""
    cells, territory = field.cells, field.cells.scenario.territory
    view, bands = View.around([border(territory)], _VIEW_PX), Bands.around(cells.target_pct)
    layers = []
    if cells.served.any():
        lost = time_lost_scale(cells.availability_pct)
        areas = [border(territory), *(_area_above(field.grid, lost, edge) for edge in time_lost_scale(bands.edges_pct))]
        layers = [filled(area, colour) for area, colour in zip(areas, bands.colours, strict=True) if not area.is_empty]
    if not cells.served.all():
        layers.append(filled(_area_above(field.grid, 1.0 * ~cells.served, 0.5), style.NO_SERVICE))
    # While a slider is held, the browser's frame covers these.
    figure = base_map(territory, view, [layer.update(uid=f"painted-{index}") for index, layer in enumerate(layers)])
    for label, colour in zip(bands.labels, bands.colours, strict=True):
        _add_key(figure, label, colour)
    if not cells.served.all():
        _add_key(figure, _("No service"), style.NO_SERVICE)
    keys = len(figure.data)
    add_plain_sites(figure, view, sites)
    for trace in figure.data[keys:]:
        trace.showlegend = False
    return _for_a_room(figure, view, key_title)
