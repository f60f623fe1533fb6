"""The stormy day's look, and a still map of its worst moment for slides and reports."""

import numpy as np
import plotly.graph_objects as go
import shapely
from scipy import ndimage

from linkcore.geo.distance import straight_km
from linkcore.geo.places import Place, places_of
from linkcore.geo.territory import border
from linkcore.i18n import _, number
from linkcore.present import style
from linkcore.present.basemap import MAP_HEIGHT_PX, View, base_map
from linkcore.present.site_markers import label_sides
from linkcore.studies.risk import storm_words
from linkcore.studies.risk.storm import HEAVY_RAIN, StormDay
from linkcore.studies.risk.storm_rain import rain_grid

STATE_COLOURS = (style.GOOD, style.SLOW, style.BAD)
STATE_SIZES = (0.9, 1.15, 1.35)  # the worse are larger, so that colour is not the only sign
# Along the rain's scale: red, green, blue and opacity. It is greyer than any site's colour.
RAIN_STOPS = (
    (0.0, 190, 202, 216, 0.0),
    (0.2, 178, 193, 211, 0.2),
    (0.42, 150, 173, 201, 0.46),
    (0.58, 108, 136, 178, 0.66),
    (0.78, 66, 82, 134, 0.82),
    (1.0, 32, 34, 74, 0.92),
)

_MOST_TOWNS = 14
_FINER = 3


def storm_view(day: StormDay, height_px: int = MAP_HEIGHT_PX) -> View:
    places = [*day.sites[["lon_deg", "lat_deg"]].to_numpy(), *((each.lon_deg, each.lat_deg) for each in day.gateways)]
    return View.around([border(day.territory), shapely.multipoints(places)], height_px)


def main_towns(day: StormDay, view: View) -> list[Place]:
    """The largest towns that stand well apart from each other and from the first gateway."""
    apart_km, towns = 0.1 * 111 * view.span_deg, day.gateways[:1]
    for town in places_of(day.territory)[:120]:
        if all(straight_km(town.lat_deg, town.lon_deg, other.lat_deg, other.lon_deg) > apart_km for other in towns):
            towns.append(town)
    return towns[len(day.gateways[:1]) :][:_MOST_TOWNS]


def _rain(day: StormDay) -> go.Heatmap:
    grid = rain_grid(day)
    shades = ndimage.zoom(grid.shades[day.worst_step], _FINER, order=2).clip(0, 1)
    return go.Heatmap(
        z=np.where(shades > 0.005, shades, np.nan).astype(np.float32),
        x=np.linspace(grid.lon_deg[0], grid.lon_deg[-1], shades.shape[1]),
        y=np.linspace(grid.lat_deg[0], grid.lat_deg[-1], shades.shape[0]),
        colorscale=[[at, "rgba({},{},{},{})".format(*colour)] for at, *colour in RAIN_STOPS],
        zmin=0,
        zmax=1,
        showscale=False,
        hoverinfo="skip",
    )


def _add_names(figure: go.Figure, view: View, places: list[Place], names: list[str]) -> None:
    lat_deg, lon_deg = np.reshape([(place.lat_deg, place.lon_deg) for place in places], (-1, 2)).T
    sides = label_sides((lon_deg / view.stretch / view.pixel_deg).tolist(), (lat_deg / view.pixel_deg).tolist(), names)
    figure.add_scatter(
        x=lon_deg,
        y=lat_deg,
        text=[style.safe(name) if side else "" for name, side in zip(names, sides, strict=True)],
        textposition=[side or "top center" for side in sides],
        mode="markers+text",
        marker={"size": 14, "opacity": 0},
        textfont={"size": 13, "color": style.INK, "shadow": "0 0 2px white, 0 0 2px white, 0 0 3px white"},
        hoverinfo="skip",
        showlegend=False,
    )


def worst_moment_map(day: StormDay, height_px: int = MAP_HEIGHT_PX) -> go.Figure:
    """The rain and the sites at `day.worst_step`, with the gateways that the plan has."""
    view, step, run = storm_view(day, height_px), day.worst_step, day.planned_run
    figure = base_map(day.territory, view, [_rain(day)])
    size_px = np.clip(50 / np.cbrt(len(day.sites)), 1.8, 11)
    for state, name in enumerate(storm_words.state_names()):
        sites, colour = day.sites[run.states[step] == state], STATE_COLOURS[state]
        rim = {"color": "white", "width": 0.5 if size_px > 3 else 0}
        marker = {"color": colour, "size": size_px * STATE_SIZES[state], "line": rim}
        position = {"x": sites["lon_deg"].to_numpy(np.float32), "y": sites["lat_deg"].to_numpy(np.float32)}
        figure.add_scatter(**position, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)
        key = {"color": colour, "size": 9 * STATE_SIZES[state]}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=key, name=f"{name}: {number(len(sites))}")
    rain_key = {"symbol": "square", "size": 12, "color": "rgba({},{},{},{})".format(*RAIN_STOPS[3][1:])}
    figure.add_scatter(x=[None], y=[None], mode="markers", marker=rain_key, name=_("Simulated rain"))
    gateways = day.gateways[: 1 + day.second_is_planned]
    for place, title, weather in zip(gateways, storm_words.gateway_titles(day), day.gateway_weather, strict=False):
        is_down = weather[step] == HEAVY_RAIN
        star = {"symbol": "star", "size": 20, "color": style.BAD if is_down else style.INK}
        figure.add_scatter(
            x=[place.lon_deg],
            y=[place.lat_deg],
            mode="markers",
            marker=star | {"line": {"color": "white", "width": 1.5}},
            name=style.safe(_("{gateway}, in heavy rain").format(gateway=title) if is_down else title),
            hoverinfo="skip",
        )
    named = [*gateways[:1], *main_towns(day, view)]
    _add_names(figure, view, named, [style.shortened(place.name) for place in named])
    return figure
