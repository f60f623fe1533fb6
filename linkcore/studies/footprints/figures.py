"""A footprint's surface on a map, with its own lines over it."""

import numpy as np
import plotly.graph_objects as go
import shapely

from linkcore.geo.territory import border
from linkcore.i18n import number
from linkcore.network.footprints import footprint_levels, surface_of
from linkcore.present import style
from linkcore.present.basemap import View, base_map, drawn, path_of
from linkcore.scenario.base import outline
from linkcore.scenario.footprints import Footprint
from linkcore.scenario.model import Scenario

_HEIGHT_PX = 520
_CELL_PX = 3
_MOST_LABELS = 14
_LABELS_APART_PX = 26
# Light enough at both ends for dark lines and labels to show.
_COLOURS = [[0, "#ffffd9"], [0.25, "#d6efb3"], [0.5, "#8fd3ba"], [0.75, "#4db8c4"], [1, "#3d8fc4"]]


def _labels(lines: dict[float, shapely.Geometry], view: View) -> list[tuple[float, float, float]]:
    """A place on each line, as near the middle of the view as the labels before it allow."""
    placed: list[tuple[float, float, float]] = []
    middle = view.box().centroid.coords[0]
    for level_db, line in list(lines.items())[:: len(lines) // (_MOST_LABELS + 1) + 1]:
        for part in sorted(shapely.get_parts(line), key=lambda part: -part.length)[:4]:
            seen = shapely.clip_by_rect(part, *view.box(spare=-0.03).bounds)
            if seen.length < 2 * _LABELS_APART_PX * view.pixel_deg:
                continue
            points = shapely.get_coordinates(shapely.segmentize(seen, 5 * view.pixel_deg))
            for _level_db, *other in placed:
                points = points[np.hypot(*(points - other).T) > _LABELS_APART_PX * view.pixel_deg]
            if len(points):
                x, y = points[np.hypot(*(points - middle).T).argmin()]
                placed.append((level_db, x, y))
    return placed


def surface_map(scenario: Scenario, footprint: Footprint, peak_db: float, title: str, *, whole: bool) -> go.Figure:
    """The levels that budgets would use, over the territory or over the whole footprint. Blank means no service."""
    surface, conditions, home = surface_of(footprint), scenario.conditions, border(scenario.territory)
    view = View.around([home, outline(surface.outline_wkt)] if whole else [home], _HEIGHT_PX)
    frame, step_deg = view.box(spare=0.5), _CELL_PX * view.pixel_deg
    west, south, east, north = (frame & shapely.box(-180, -90, 180, 90)).bounds
    lon_axis, lat_axis = np.arange(west, east, step_deg * view.stretch), np.arange(south, north, step_deg)
    lon_deg, lat_deg = np.meshgrid(lon_axis, lat_axis)
    relative_db, outside_km = footprint_levels(footprint, conditions.beam_slope_db_per_100km / 100, lat_deg, lon_deg)
    levels_db = np.where(outside_km <= conditions.edge_km, peak_db + relative_db, np.nan)

    in_view = shapely.contains_xy(view.box(), lon_deg, lat_deg) & ~np.isnan(levels_db)
    shown_db = levels_db[in_view] if in_view.any() else np.array([peak_db])
    low_db, high_db = np.floor(np.percentile(shown_db, 1) - 0.01), np.ceil(shown_db.max())
    painted = go.Heatmap(
        z=levels_db.astype(np.float32),
        x0=west,
        y0=south,
        dx=step_deg * view.stretch,
        dy=step_deg,
        coloraxis="coloraxis",
        hoverongaps=False,
        hovertemplate=style.safe(title) + " %{z:.1f}<extra>%{y:.2f}°, %{x:.2f}°</extra>",
    )
    figure = base_map(scenario.territory, view, [painted])
    # The sea and the neighbours are painted over a map's field, to clip it. A footprint runs on across them.
    figure.data = [trace for trace in figure.data if getattr(trace, "fill", None) != "toself"]
    figure.update_traces(line_color="rgba(50,60,70,0.4)", selector={"line_width": 0.8})  # the neighbours' outlines
    figure.update_traces(textfont_color="#44505c", selector={"mode": "text"})
    lines = {level_db: area.boundary.simplify(view.pixel_deg / 4) for level_db, area in surface.areas.items()}
    figure.add_trace(drawn(path_of(lines.values()), "#14406b", 1.1))
    if footprint.grid:  # its edge has no one level
        del lines[min(lines)]
    notes = [
        {"x": x, "y": y, "text": number(peak_db + level_db, 1, trim=True)} for level_db, x, y in _labels(lines, view)
    ]
    look = {"showarrow": False, "font": {"size": 12, "color": style.INK}, "bgcolor": "rgba(255,255,255,0.8)"}
    colours = {"colorscale": _COLOURS, "cmin": low_db, "cmax": high_db, "colorbar": style.colour_bar(title)}
    return figure.update_layout(annotations=[note | look for note in notes], coloraxis=colours)
