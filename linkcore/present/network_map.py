"""The network on a map: regions, coverage zones, links and sites."""

from collections.abc import Collection
from functools import lru_cache
from itertools import combinations, cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.geo.territory import border, is_among, provinces
from linkcore.i18n import _, ngettext
from linkcore.network.beams import zone_outlines
from linkcore.network.footprints import surface_of
from linkcore.network.second_hub import SecondHub, second_hub_name, second_hub_of
from linkcore.present import style, values
from linkcore.present.basemap import MAP_HEIGHT_PX, View, base_map, drawn, filled, path_of
from linkcore.present.site_markers import MOST_LABELS, add_labels, add_ring, add_sites_by_margin
from linkcore.scenario.base import outline
from linkcore.scenario.footprints import Footprint
from linkcore.scenario.ground import Site, Territory
from linkcore.scenario.model import Scenario

# Neither red nor blue, which belong to the margin.
_REGION_FILLS = ("#e4efd9", "#fbf0cf", "#ebe3f1", "#d9d9d9", "#dcefec")
_SECOND_HUB = "#e69f00"
_BEAM_COLOURS = ((166, 97, 26), (1, 133, 113), (123, 50, 148), (90, 90, 90))


def home_view(scenario: Scenario, height_px: int = MAP_HEIGHT_PX) -> View:
    """The territory, every site, and any second gateway."""
    stations: list[Site | SecondHub] = [*scenario.sites.values(), *filter(None, [second_hub_of(scenario)])]
    points = np.reshape([(station.lon_deg, station.lat_deg) for station in stations], (-1, 2))
    corners = shapely.points([points.min(axis=0), points.max(axis=0)]) if len(points) else []
    return View.around([border(scenario.territory), *corners], height_px)


def footprint_view(scenario: Scenario, beams: Collection[str], height_px: int = MAP_HEIGHT_PX) -> View:
    zones = [outline(wkt) for beam, wkt in zone_outlines(scenario).values() if beam in beams or not beams]
    return View.around([home_view(scenario).box(), *zones], height_px)


def _contour_lines(footprint: Footprint, view: View, colour: str, dash: str) -> go.Scatter:
    lines = [area.simplify(view.pixel_deg / 4) for area in surface_of(footprint).areas.values()]
    name = _("{beam} G/T contours") if footprint.eirp_dbw is None else _("{beam} EIRP contours")
    return drawn(path_of(lines), colour, 1, name=name.format(beam=footprint.beam), dash=dash)


def add_zones(figure: go.Figure, scenario: Scenario, beams: Collection[str], view: View, *, shaded: bool) -> None:
    outlines = zone_outlines(scenario)
    for beam_id, (red, green, blue) in zip(scenario.beams, cycle(_BEAM_COLOURS)):
        spots = [outline(wkt) for key, (beam, wkt) in outlines.items() if beam == beam_id and key in scenario.spots]
        if spots and beam_id in beams:
            if shaded:
                figure.add_trace(filled(shapely.union_all(spots), f"rgba({red},{green},{blue},0.15)"))
            name = ngettext("{beam} spot", "{beam} spots", len(spots)).format(beam=beam_id)
            figure.add_trace(drawn(path_of(spots), f"rgba({red},{green},{blue},0.55)", 1, name=name))
        zones = [key for key, zone in scenario.zones.items() if zone.beam == beam_id and beam_id in beams]
        for index, (zone_id, dash) in enumerate(zip(zones, cycle(style.DASHES))):
            shape = outline(outlines[zone_id][1]).simplify(view.pixel_deg / 4)
            if not shape.intersects(view.box(spare=0.5)):
                continue
            if shaded:
                figure.add_trace(filled(shape, f"rgba({red},{green},{blue},{0.3 / max(len(zones), 2):.3f})"))
            # A beam of many contours gets one entry in the legend.
            many = len(zones) > len(style.DASHES)
            name = ("" if index else beam_id) if many else zone_id
            colour = f"rgb({red},{green},{blue})"
            figure.add_trace(drawn(path_of([shape]), colour, 1.6, name=name, dash="solid" if many else dash))
        footprints = [key for key, own in scenario.footprints.items() if own.beam == beam_id and beam_id in beams]
        for key, dash in zip(footprints, cycle(style.DASHES)):
            if shaded:
                shape = outline(outlines[key][1]).simplify(view.pixel_deg / 4)
                figure.add_trace(filled(shape, f"rgba({red},{green},{blue},0.12)"))
            figure.add_trace(_contour_lines(scenario.footprints[key], view, f"rgba({red},{green},{blue},0.6)", dash))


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


def site_label(site: pd.Series) -> str:
    """A margin in brackets is for a terminal that is not planned at that site."""
    margin = "" if site["reason"] else values.margin_number(site["margin_db"])
    return f"{style.shortened(site['name'])} {margin if site['planned'] or not margin else f'({margin})'}".strip()


def network_map(
    scenario: Scenario,
    sites: pd.DataFrame,
    *,
    layers: Collection[str] = ("regions", "star"),
    beams: Collection[str] = (),
    whole_footprint: bool = False,
    chosen: str | None = None,
    height_px: int = MAP_HEIGHT_PX,
) -> go.Figure:
    """`sites` is a site table. `layers` may hold `regions`, `star` and `mesh`; `beams` holds beam ids."""
    view = footprint_view(scenario, beams, height_px) if whole_footprint else home_view(scenario, height_px)
    figure = base_map(scenario.territory, view, _regions(scenario, view) if "regions" in layers else ())
    add_zones(figure, scenario, beams, view, shaded=whole_footprint)
    if "mesh" in layers:
        figure.add_trace(drawn(path_of(_links(sites, "mesh")), "rgba(123,50,148,0.22)", 0.8, name=_("Mesh links")))
    if "star" in layers:
        figure.add_trace(drawn(path_of(_links(sites, "star")), "rgba(40,50,60,0.3)", 1, name=_("Star links")))
    add_sites_by_margin(figure, view, sites, 0.45 if whole_footprint else 1)
    if second := second_hub_of(scenario):
        add_second_hub(figure, second, second_hub_name(scenario))
    if not whole_footprint and len(sites):
        shown = sites if len(sites) <= MOST_LABELS else sites[sites["role"] != "vsat"]
        texts, rings = pd.Series([site_label(site) for _key, site in shown.iterrows()], shown.index), []
        if chosen is not None and chosen not in shown.index:  # another site's label must not seem to name it
            centre = shapely.Point(sites.at[chosen, "lon_deg"], sites.at[chosen, "lat_deg"])
            rings = [centre.buffer(10 * view.pixel_deg, quad_segs=2).exterior]
        add_labels(figure, view, sites, texts, clear_of=rings)
        if chosen is not None:
            add_ring(figure, sites.at[chosen, "lat_deg"], sites.at[chosen, "lon_deg"])
    return figure
