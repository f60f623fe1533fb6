"""The ground under every map: sea, countries, provinces and a graticule, in plain longitude and latitude."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.geo.territory import border, countries, provinces
from linkcore.i18n import country_name
from linkcore.present import style, values
from linkcore.scenario.ground import Territory

SEA = "#e6eef4"
LAND = "#f1f0ec"
HOME = "#fbfaf7"
MAP_HEIGHT_PX = 590
_AXIS = {
    "showgrid": False,
    "zeroline": False,
    "automargin": True,
    "ticks": "",
    "tickfont": {"size": 11, "color": style.MUTED},
}
_AXES_PX = 100  # of a map's height, what the tick labels and the legend take


@dataclass(frozen=True)
class View:
    """The part of the Earth that a map must show. A wide panel shows more to either side."""

    west: float
    south: float
    east: float
    north: float
    height_px: int = MAP_HEIGHT_PX

    @classmethod
    def around(cls, shapes: Iterable[shapely.Geometry], height_px: int = MAP_HEIGHT_PX) -> "View":
        west, south, east, north = map(float, shapely.total_bounds(list(shapes)))
        pad = 0.035 * max(east - west, north - south, 1)
        return cls(west - pad, south - pad, east + pad, north + pad, height_px)

    @property
    def stretch(self) -> float:
        """How much longer a degree of latitude is than one of longitude."""
        return 1 / math.cos(math.radians(min(abs(self.south + self.north) / 2, 70)))

    @property
    def span_deg(self) -> float:
        return max(self.north - self.south, (self.east - self.west) / self.stretch)

    @property
    def pixel_deg(self) -> float:
        return self.span_deg / (self.height_px - _AXES_PX)

    @property
    def spare_px(self) -> float:
        """What can be counted on to either side. Full-height maps stand in the widest panels."""
        return 85 if self.height_px >= MAP_HEIGHT_PX else 20

    def box(self, spare: float = 0.0) -> shapely.Polygon:
        pad = spare * self.span_deg
        return shapely.box(
            self.west - pad * self.stretch, self.south - pad, self.east + pad * self.stretch, self.north + pad
        )


def path_of(shapes: Iterable[shapely.Geometry]) -> dict[str, Array]:
    """x and y of one trace that draws many polygons or lines, with a gap after each."""
    parts = shapely.get_parts(shapely.get_parts(shapely.orient_polygons(list(shapes))))
    kinds = shapely.get_type_id(parts)
    lines = [
        *shapely.get_rings(parts[kinds == shapely.GeometryType.POLYGON]),
        *parts[kinds == shapely.GeometryType.LINESTRING],
    ]
    points, line = shapely.get_coordinates(np.array(lines, dtype=object), return_index=True)
    points = np.insert(points, np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0).astype(np.float32)
    return {"x": points[:, 0], "y": points[:, 1]}


def drawn(
    path: dict[str, Array], colour: str, width: float, *, fill: str | None = None, name: str = "", **line: Any
) -> go.Scatter:
    """Only a named outline appears in the legend."""
    filling = {"fill": "toself", "fillcolor": fill} if fill else {}
    stroke = {"color": colour, "width": width, **line}
    return go.Scatter(**path, mode="lines", line=stroke, hoverinfo="skip", name=name, showlegend=bool(name), **filling)


def _without_holes(shape: shapely.Geometry) -> list[shapely.Geometry]:
    """Plotly fills each ring on its own, so a shape with holes is cut open through each of them."""
    whole, cut = [], list(shapely.get_parts(shape))
    while cut:
        part = cut.pop()
        if not isinstance(part, shapely.Polygon) or part.is_empty:
            continue
        if not part.interiors:
            whole.append(part)
            continue
        west, south, east, north = part.bounds
        x = shapely.Polygon(part.interiors[0]).representative_point().x
        for half in (shapely.box(west, south, x, north), shapely.box(x, south, east, north)):
            cut.extend(shapely.get_parts(part.intersection(half)))
    return whole


def tinted(colour: str, opacity: float) -> str:
    """A colour written as #rrggbb, made translucent."""
    return "rgba({},{},{},{})".format(*bytes.fromhex(colour[1:]), opacity)


def fill_path(shape: shapely.Geometry) -> dict[str, Array]:
    return path_of(_without_holes(shape))


def filled(shape: shapely.Geometry, colour: str, name: str = "") -> go.Scatter:
    return drawn(fill_path(shape), colour, 0.5 if colour.startswith("#") else 0, fill=colour, name=name)


@dataclass(frozen=True)
class _Ground:
    over: tuple[go.Scatter, ...]
    names: tuple[tuple[str, float, float], ...]


@lru_cache(maxsize=16)
def _ground(territory: Territory, view: View, see_through: bool) -> _Ground:
    frame, detail_deg = view.box(spare=1.0), view.pixel_deg / 3
    home = border(territory).simplify(detail_deg)
    # A gap between two sources' outlines of one border must not show as a sliver of sea.
    near = [
        (c.name, c.outline.intersection(frame).simplify(detail_deg)) for c in countries() if c.outline.intersects(frame)
    ]
    land = shapely.union_all([shape for _name, shape in near]).buffer(detail_deg, quad_segs=1).difference(home)
    foreign = [(name, shape.difference(home)) for name, shape in near if shape.intersection(home).area < shape.area / 2]
    near_home = home.buffer(detail_deg * 6, quad_segs=1)
    frontiers = [shape.boundary.difference(near_home) for _name, shape in foreign if shape.area]
    names = []
    for name, shape in foreign:
        seen = shape.intersection(view.box(spare=0.03))
        room = (
            shapely.maximum_inscribed_circle(seen, view.pixel_deg)
            if seen.geom_type.endswith("Polygon") and seen.area
            else None
        )
        if room is not None and room.length > 17 * view.pixel_deg and view.span_deg < 40:
            names.append((name, room.coords[0][0], room.coords[0][1]))
    over = (
        filled(frame.difference(home).difference(land), tinted(SEA, 0.8)) if see_through else filled(frame - home, SEA),
        filled(land, tinted(LAND, 0.55) if see_through else LAND),
        drawn(path_of(frontiers), "#c5c7c9", 0.8),
        drawn(path_of(p.outline.simplify(detail_deg) for p in provinces(territory)), "rgba(70,80,90,0.35)", 0.7),
        drawn(path_of([home]), "#4a5560", 1.2),
    )
    return _Ground(over, tuple(names))


def _graticule(low: float, high: float, pixel_deg: float) -> list[float]:
    step = next((s for s in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20) if s / pixel_deg >= 55), 30)
    return [i * step for i in range(math.floor(low / step), math.ceil(high / step) + 1)]


def base_map(territory: Territory, view: View, within: Iterable[Any] = (), *, see_through: bool = False) -> go.Figure:
    """The traces `within` are clipped to the territory, because the sea and its neighbours are drawn over them.

    If those are `see_through`, the traces only fade beyond the territory.
    """
    ground = _ground(territory, view, see_through)
    traces = [*within, *ground.over]
    if ground.names:
        names, x, y = zip(*ground.names, strict=True)
        text = [style.safe(country_name(name)) for name in names]
        font = {"color": "#8a9097", "size": 12, "style": "italic"}
        traces.append(go.Scatter(x=x, y=y, text=text, mode="text", textfont=font, hoverinfo="skip", showlegend=False))
    # The layout is finished before Plotly sees it, because updating a figure is several times slower.
    layout: dict[str, Any] = style.layout("", "", "", view.height_px) | {
        "plot_bgcolor": HOME,
        "dragmode": "pan",
        "uirevision": str(view),
    }
    layout["legend"] |= {"itemclick": False, "itemdoubleclick": False, "font": {"size": 12}}
    west, south, east, north = view.box(spare=1.0).bounds
    for axis, shown, ticks, name in (
        (
            "xaxis",
            [view.west, view.east],
            _graticule(max(west, -180), min(east, 180), view.pixel_deg),
            values.longitude,
        ),
        (
            "yaxis",
            [view.south, view.north],
            _graticule(max(south, -90), min(north, 90), view.pixel_deg),
            values.latitude,
        ),
    ):
        layout[axis] = {"range": shown, "tickvals": ticks, "ticktext": [*map(name, ticks)], **_AXIS}
    layout["yaxis"] |= {"scaleanchor": "x", "scaleratio": view.stretch}
    return go.Figure(traces, layout)


def click_layer(lat_deg: Array, lon_deg: Array, hover: str, custom: Array | None = None) -> go.Scatter:
    """Invisible points that report a click, which a heatmap cannot. Drawing only one of them keeps the map fast."""
    return go.Scatter(
        x=lon_deg.astype(np.float32),
        y=lat_deg.astype(np.float32),
        customdata=None if custom is None else custom.astype(np.float32),
        mode="markers",
        marker={"opacity": 0, "maxdisplayed": 1, "size": 4},
        hovertemplate=hover + "<extra>%{y:.2f}°, %{x:.2f}°</extra>",
        showlegend=False,
    )
