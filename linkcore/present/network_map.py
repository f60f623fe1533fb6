"""The network on a map: regions, coverage zones, links and sites."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from itertools import combinations, cycle
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.geo.territory import border, is_among, provinces
from linkcore.i18n import _
from linkcore.network.beams import zone_outlines
from linkcore.network.second_hub import SecondHub, second_hub_name, second_hub_of
from linkcore.network.subjects import Subject
from linkcore.network.verdict import HOP_MOVED, OBSTACLES, carries_data, is_left_out
from linkcore.present import style, values
from linkcore.present.basemap import MAP_HEIGHT_PX, View, base_map, drawn, filled, path_of
from linkcore.present.beam_map import IMAGE_ONLY, add_area_labels, beam_layers
from linkcore.present.map_overlay import APART, FAILING, GOOD, add_overlay
from linkcore.present.site_markers import MOST_LABELS, add_labels, add_ring, add_sites_by_margin
from linkcore.scenario.base import outline
from linkcore.scenario.ground import Site, Territory
from linkcore.scenario.model import Scenario

# Neither red nor blue, which belong to the margin.
_REGION_FILLS = ("#e4efd9", "#fbf0cf", "#ebe3f1", "#d9d9d9", "#dcefec")
_SECOND_HUB = "#e69f00"
# Rows are picked from a site table many times, which takes longer with every column.
_DRAWN_COLUMNS = (
    "name", "role", "province", "lat_deg", "lon_deg", "planned", "verdict", "reason", "margin_db", "availability_pct",
)  # fmt: skip


def home_view(scenario: Scenario, height_px: int = MAP_HEIGHT_PX) -> View:
    """The territory, every site, and any second gateway."""
    stations: list[Site | SecondHub] = [*scenario.sites.values(), *filter(None, [second_hub_of(scenario)])]
    points = np.reshape([(station.lon_deg, station.lat_deg) for station in stations], (-1, 2))
    corners = shapely.points([points.min(axis=0), points.max(axis=0)]) if len(points) else []
    return View.around([border(scenario.territory), *corners], height_px)


def footprint_view(scenario: Scenario, beams: Collection[str], height_px: int = MAP_HEIGHT_PX) -> View:
    zones = [outline(wkt) for beam, wkt in zone_outlines(scenario).values() if beam in beams or not beams]
    return View.around([home_view(scenario).box(), *zones], height_px)


@lru_cache(maxsize=64)
def _region_shape(territory: Territory, names: tuple[str, ...], view: View) -> shapely.Geometry:
    members = [province.outline for province in provinces(territory) if is_among(province.name, names)]
    return shapely.union_all(members).simplify(view.pixel_deg / 3)


def _regions(scenario: Scenario, view: View) -> list[go.Scatter]:
    shapes = ((r, _region_shape(scenario.territory, r.provinces, view)) for r in scenario.regions.values())
    return [
        filled(shape, colour, style.safe(_(region.title)))
        for (region, shape), colour in zip(shapes, cycle(_REGION_FILLS))
        if not shape.is_empty
    ]


def _links(sites: pd.DataFrame, kind: str) -> list[shapely.LineString]:
    """A star joins each site to the hub, and a mesh joins every pair. A large network shows only its backbone."""
    if len(sites) > MOST_LABELS:
        sites = sites[sites["role"] != "vsat"].head(MOST_LABELS)
    ends = list(zip(sites["role"], zip(sites["lon_deg"], sites["lat_deg"], strict=True), strict=True))
    pairs = combinations(ends, 2)
    return [
        shapely.LineString([a, b]) for (role_a, a), (role_b, b) in pairs if kind == "mesh" or "hub" in (role_a, role_b)
    ]


def add_second_hub(figure: go.Figure, second: SecondHub, name: str = "") -> None:
    """A star, with a line to the hub that it stands in for. `name` shows under the pointer."""
    ends = shapely.LineString([(second.hub.lon_deg, second.hub.lat_deg), (second.lon_deg, second.lat_deg)])
    figure.add_trace(drawn(path_of([ends]), style.INK, 1.5, dash="dash"))
    figure.add_scatter(
        x=[second.lon_deg],
        y=[second.lat_deg],
        mode="markers",
        marker={"symbol": "star", "size": 21, "color": _SECOND_HUB, "line": {"color": style.INK, "width": 1.2}},
        name=_("Second gateway"),
        hovertext=[style.safe(name)],
        hoverinfo="text" if name else "skip",
    )


def site_label(site: Mapping[Any, Any]) -> str:
    """A margin in brackets is for a terminal that is not planned at that site."""
    margin = "" if site["reason"] else values.margin_number(site["margin_db"])
    return f"{style.shortened(site['name'])} {margin if site['planned'] or not margin else f'({margin})'}".strip()


def _standings(sites: pd.DataFrame, subject: Subject | None) -> Array:
    """A site fails if it takes the connection and does not get it, or gets its data by a hop that fails."""
    failing = is_left_out(sites)
    if subject and subject.is_connection and carries_data(subject) and "hop_verdict" in sites:
        failing = failing | (~sites["planned"] & sites["hop_verdict"].isin([*OBSTACLES, HOP_MOVED]))
    return np.select([failing, ~sites["planned"] & sites["planned"].any()], [FAILING, APART], GOOD)


def _ring_failing(figure: go.Figure, failing: pd.DataFrame, size_px: int) -> None:
    """A site that only just fails is pale, and would be lost among the good ones."""
    if len(failing):
        marker = {"symbol": "circle-open", "size": size_px, "color": style.BAD, "line": {"width": 1.8}}
        where = {"x": failing["lon_deg"].to_numpy(), "y": failing["lat_deg"].to_numpy()}
        figure.add_trace(where | {"mode": "markers", "marker": marker, "name": _("Not connected"), "meta": IMAGE_ONLY})


def network_map(
    scenario: Scenario,
    sites: pd.DataFrame,
    *,
    layers: Collection[str] = ("regions", "star"),
    beams: Collection[str] = (),
    full_pct: Mapping[str, float] | None = None,
    subject: Subject | None = None,
    whole_footprint: bool = False,
    chosen: str | None = None,
    height_px: int = MAP_HEIGHT_PX,
) -> go.Figure:
    """`sites` is a site table. `layers` may hold `regions`, `star` and `mesh`; `beams` holds beam ids.

    `full_pct` tints the beams by how full they are: see `beam_layers`. `subject` is what the table is about.
    """
    view = footprint_view(scenario, beams, height_px) if whole_footprint else home_view(scenario, height_px)
    ground = beam_layers(scenario, beams, view, full_pct)
    if "regions" in layers:
        figure = base_map(scenario.territory, view, _regions(scenario, view))
    elif whole_footprint:
        figure = base_map(scenario.territory, view).add_traces(ground.fills)
    else:
        figure = base_map(scenario.territory, view, ground.fills, see_through=bool(ground.fills))
    figure.add_traces(ground.edges)
    standings, sites = _standings(sites, subject), sites.filter(_DRAWN_COLUMNS)
    if "mesh" in layers:
        figure.add_trace(drawn(path_of(_links(sites, "mesh")), "rgba(123,50,148,0.22)", 0.8, name=_("Mesh links")))
    if "star" in layers:
        figure.add_trace(drawn(path_of(_links(sites, "star")), "rgba(40,50,60,0.3)", 1, name=_("Star links")))
    add_sites_by_margin(figure, view, sites, 0.6 if whole_footprint else 1, standings)
    _ring_failing(figure, sites[standings == FAILING], 11 if whole_footprint or len(sites) > MOST_LABELS else 19)
    shown = sites if len(sites) <= MOST_LABELS else sites[sites["role"] != "vsat"]
    if second := second_hub_of(scenario):
        add_second_hub(figure, second, second_hub_name(scenario))
    if not whole_footprint and len(sites):
        texts, rings = pd.Series([site_label(site) for site in shown.to_dict("records")], shown.index), []
        if chosen is not None and chosen not in shown.index:  # another site's label must not seem to name it
            centre = shapely.Point(sites.at[chosen, "lon_deg"], sites.at[chosen, "lat_deg"])
            rings = [centre.buffer(10 * view.pixel_deg, quad_segs=2).exterior]
        add_labels(figure, view, sites, texts, clear_of=rings)
    if chosen is not None:
        add_ring(figure, sites.at[chosen, "lat_deg"], sites.at[chosen, "lon_deg"])
    add_area_labels(figure, view, ground.labels, sites[["lon_deg", "lat_deg"]].to_numpy())
    add_overlay(
        figure, scenario.territory, ground.labels, chosen, failing=_("Not connected"), apart=_("Not on this connection")
    )
    return figure
