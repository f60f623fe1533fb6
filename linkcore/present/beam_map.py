"""A beam on a map: each zone, spot and contour in a tint of its own, with its name and level."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import cycle, pairwise

import numpy as np
import plotly.graph_objects as go
import shapely

from linkcore.arrays import Array
from linkcore.geo.territory import border
from linkcore.i18n import _, ngettext, number
from linkcore.network.beam_areas import BeamArea, beam_areas, shown_quantity
from linkcore.present import style, values
from linkcore.present.basemap import View, drawn, fill_path, path_of, tinted
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import origin

IMAGE_ONLY = "image only"  # the `meta` of a trace that a browser replaces with its own drawing
LABEL_INK = "#24493a"
# Neither red nor blue, which belong to the margin.
_TINTS = ("#5fb57a", "#e9c94a", "#a98bd0", "#c49a6c", "#58bdb3", "#a5a58d")
_STRONG_TO_WEAK = ("#238443", "#4fae62", "#86c977", "#bfdc7c", "#e6e27f", "#f5e9ae")
_FULLNESS_TINTS = {50: "#8cc99a", 80: "#ecd95c", 100: "#ee9434", np.inf: "#b0358c"}  # up to that percentage
_NO_TRAFFIC = "#c3c7cc"
_LINE_COLOURS = ("#3d6b55", "#a6611a", "#7b3294", "#5a5a5a")
_OUTLINE_FIELDS = {"zones": ("outline_wkt",), "spots": ("lat_deg", "lon_deg", "beamwidth_deg"), "footprints": ()}
_MOST_KEYS = 4  # zones of one beam in the legend
_MOST_NAMED = 60
_LABEL_STEP_PX = 14


@dataclass(frozen=True)
class _Piece:
    """What a view shows of an area, once the stronger areas have taken their ground."""

    index: int
    fill: dict[str, Array]
    edge: dict[str, Array]
    svg_path: str
    label_places: Array  # longitude and latitude, the roomiest first


@dataclass(frozen=True)
class AreaLabel:
    lines: tuple[str, ...]
    svg_path: str  # the area, in degrees, so that a browser can keep the label inside it at any zoom
    places: Array


@dataclass(frozen=True)
class BeamLayers:
    """Tints, outlines and names. An assumed outline is dashed."""

    fills: list[go.Scatter]
    edges: list[go.Scatter]
    labels: list[AreaLabel]


def _label_places(shape: shapely.Geometry, home: shapely.Geometry, view: View) -> Array:
    seen = shape.intersection(view.box())
    if seen.is_empty:
        return np.zeros((0, 2))
    step_deg, (west, south, east, north) = _LABEL_STEP_PX * view.pixel_deg, seen.bounds
    grid = np.meshgrid(np.arange(west, east, step_deg), np.arange(south, north, step_deg))
    lon_deg, lat_deg = (axis[shapely.contains_xy(seen, *grid)] for axis in grid)
    room_px = shapely.distance(seen.simplify(view.pixel_deg).boundary, shapely.points(lon_deg, lat_deg))
    room_px /= view.pixel_deg
    order = np.argsort(-(room_px + 25 * (room_px > 25) * shapely.contains_xy(home, lon_deg, lat_deg)), kind="stable")
    return np.column_stack([lon_deg, lat_deg])[order[room_px[order] > 7][:150]]


def _svg_path(shape: shapely.Geometry) -> str:
    rings = shapely.get_rings(shapely.get_parts(shape))
    return "".join("M" + " ".join(f"{x:.3f},{y:.3f}" for x, y in ring.coords) + "Z" for ring in rings)


@lru_cache(maxsize=16)
def _pieces(shapes: tuple[shapely.Geometry, ...], territory: Territory, view: View) -> list[_Piece]:
    frame, taken, pieces = view.box(spare=1.0), shapely.Polygon(), []
    for index, whole in enumerate(shapes):
        detail_deg = view.pixel_deg / (4 if shapely.get_num_coordinates(whole) > 500 else 40)
        within = whole.simplify(detail_deg).intersection(frame).buffer(0)
        if (shape := within.difference(taken).buffer(0)).is_empty:
            continue
        # A border between two areas is drawn once, or its dashes would fill each other's gaps.
        edge = within.boundary.difference(taken.buffer(view.pixel_deg / 8, quad_segs=1)).difference(frame.boundary)
        places, rough = _label_places(shape, border(territory), view), shape.simplify(view.pixel_deg / 3)
        pieces.append(_Piece(index, fill_path(shape), path_of([shapely.line_merge(edge)]), _svg_path(rough), places))
        taken = taken.union(within)
    return pieces


def _few_contours(areas: Sequence[BeamArea], view: View) -> list[BeamArea]:
    """Of a footprint's contours, as many as there are tints: chosen among those in view, and always the outermost."""
    contours, box = [area for area in areas if area.kind == "footprints"], view.box()
    seen = [area for area in contours if area.shape.intersects(box)]
    seen = seen[: next((index + 1 for index, area in enumerate(seen) if area.shape.covers(box)), len(seen))]
    spread = np.linspace(0, len(seen) - 1, min(len(seen), len(_STRONG_TO_WEAK) - 1)).round().astype(int)
    kept = {id(area) for area in (*(seen[index] for index in spread), *contours[-1:])}
    return [area for area in areas if area.kind != "footprints" or id(area) in kept]


def _joined(paths: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    gap = np.array([np.nan], dtype=np.float32)
    return {axis: np.concatenate([part for path in paths for part in (path[axis], gap)]) for axis in "xy"}


def _is_assumed(scenario: Scenario, area: BeamArea, fields: Collection[str]) -> bool:
    part = getattr(scenario, area.kind)[area.id]
    given = (name for name in fields if getattr(part, name) is not None)
    return any(origin(scenario, f"{area.kind}.{area.id}.{name}") == "assumed" for name in given)


def _level_text(area: BeamArea, quantity: str) -> str:
    level = f"{number(area.level_db, 1, trim=True)} {'dBW' if quantity == 'eirp_dbw' else 'dB/K'}"
    return _("peak {level}").format(level=level) if area.kind == "spots" else level


def _fullness_text(full_pct: float) -> str:
    if not full_pct:
        return _("no traffic")
    share = values.amount(max(full_pct, 0.1), "%", int(full_pct < 1))
    return (_("overbooked: {share}") if full_pct > 100 else _("{share} full")).format(share=share)


def _fullness_look(full_pct: float) -> tuple[str, str]:
    """The tint, and its name in the legend."""
    if not full_pct:
        return _NO_TRAFFIC, _("No traffic")
    least, most = next(ends for ends in pairwise([0, *_FULLNESS_TINTS]) if full_pct <= ends[1])
    name = _("Overbooked") if most > 100 else _("{share} full").format(share=f"{least}–{values.amount(most, '%')}")
    return _FULLNESS_TINTS[most], name


def _tints(scenario: Scenario, areas: Sequence[BeamArea], first: int) -> list[str]:
    """Spots share a tint if they share a frequency. Contours fade from the strongest to the weakest."""
    groups = [scenario.spots[area.id].colour if area.kind == "spots" else area.id for area in areas]
    tint_of = dict(zip(dict.fromkeys(groups), cycle(_TINTS[first:] + _TINTS[:first])))
    count = sum(area.kind == "footprints" for area in areas)
    steps = iter(np.linspace(0, len(_STRONG_TO_WEAK) - 1, count).round().astype(int))
    return [
        _STRONG_TO_WEAK[next(steps)] if area.kind == "footprints" else tint_of[group]
        for area, group in zip(areas, groups, strict=True)
    ]


def _edge_name(scenario: Scenario, beam_id: str, areas: Sequence[BeamArea], quantity: str) -> str:
    """The legend's entry for the outlines of areas of one kind. It says if any of them, or any level, is assumed."""
    kind = areas[0].kind
    if kind == "footprints":
        name = _("{beam} EIRP contours") if quantity == "eirp_dbw" else _("{beam} G/T contours")
    elif kind == "spots":
        name = ngettext("{beam} spot", "{beam} spots", len(areas))
    else:
        name = ngettext("{beam} zone", "{beam} zones", len(areas))
    name = name.format(beam=style.safe(beam_id))
    if any(_is_assumed(scenario, area, _OUTLINE_FIELDS[kind]) for area in areas):
        return _("{name}: assumed").format(name=name)
    if any(_is_assumed(scenario, area, [quantity]) for area in areas):
        return _("{name}: assumed level").format(name=name)
    return name


def beam_layers(
    scenario: Scenario, beams: Collection[str], view: View, full_pct: Mapping[str, float] | None = None
) -> BeamLayers:
    """`full_pct` tints the areas by how full they are. Its keys are spots, and "" for the rest of the beam."""
    fills: dict[tuple[str, str], list[Mapping[str, Array]]] = {}
    edges, labels, box = [], [], view.box()
    for order, beam_id in enumerate(key for key in scenario.beams if key in beams):
        quantity, areas = shown_quantity(scenario, beam_id), _few_contours(beam_areas(scenario, beam_id), view)
        pieces = _pieces(tuple(area.shape for area in areas), scenario.territory, view)
        areas = [areas[piece.index] for piece in pieces]
        has_few_zones = sum(area.kind == "zones" for area in areas) <= _MOST_KEYS
        for area, piece, tint in zip(areas, pieces, _tints(scenario, areas, 2 * order % len(_TINTS)), strict=True):
            lines = [area.id] * (area.kind != "footprints") + [_level_text(area, quantity)]
            has_key = area.kind == "footprints" or (area.kind == "zones" and has_few_zones)
            look = tint, style.safe(lines[0]) if has_key and area.shape.intersects(box) else ""
            if full_pct is not None:
                area_pct = full_pct.get(area.id if area.kind == "spots" else "", 0)
                look, lines = _fullness_look(area_pct), [lines[0], _fullness_text(area_pct)]
            fills.setdefault(look, []).append(piece.fill)
            labels.append(AreaLabel(tuple(lines), piece.svg_path, piece.label_places))
        for kind in dict.fromkeys(area.kind for area in areas):
            alike = [(area, piece) for area, piece in zip(areas, pieces, strict=True) if area.kind == kind]
            name = _edge_name(scenario, beam_id, [area for area, _piece in alike], quantity)
            by_dash: dict[str, list[Mapping[str, Array]]] = {}
            for area, piece in alike:
                dash = "dash" if _is_assumed(scenario, area, _OUTLINE_FIELDS[kind]) else "solid"
                by_dash.setdefault(dash, []).append(piece.edge)
            for dash in sorted(by_dash):
                colour = tinted(_LINE_COLOURS[order % len(_LINE_COLOURS)], 0.8)
                edges.append(drawn(_joined(by_dash[dash]), colour, 1.1, name=name, dash=dash))
                name = ""
    rank, traces = [*_FULLNESS_TINTS.values(), _NO_TRAFFIC], []
    for tint, name in fills if full_pct is None else sorted(fills, key=lambda look: rank.index(look[0])):
        colour = tinted(tint, 0.3 if full_pct is None else 0.42)
        traces.append(drawn(_joined(fills[tint, name]), colour, 0, fill=colour, name=name))
    return BeamLayers(traces, edges, sorted(labels, key=lambda label: not len(label.places))[:_MOST_NAMED])


def _written_boxes_px(figure: go.Figure, pixel_deg: Array) -> list[Array]:
    """The middle and the half size of each text that a map already has."""
    ways, boxes = {"left": -1, "right": 1, "bottom": -1, "top": 1}, []
    for trace in (trace for trace in figure.data if "text" in (trace.mode or "")):
        sides = trace.textposition or ["middle center"] * len(trace.text)
        for x, y, text, side in zip(trace.x, trace.y, trace.text, sides, strict=True):
            half_px, way = np.array([3.2 * len(text), 7]), [ways.get(word, 0) for word in side.split()[::-1]]
            boxes.append(np.array([(x, y) / pixel_deg + way * (half_px + 10), half_px]))
    return boxes


def add_area_labels(figure: go.Figure, view: View, labels: Sequence[AreaLabel], sites_deg: Array) -> None:
    """For an image: each label clear of the map's other texts, where it covers fewest sites.

    `sites_deg` has rows of longitude and latitude. A browser places the labels anew for its own size and zoom.
    """
    pixel_deg = np.array([view.stretch, 1]) * view.pixel_deg
    sites_px, written = sites_deg[:: len(sites_deg) // 200 + 1] / pixel_deg, _written_boxes_px(figure, pixel_deg)
    placed, texts = [], []
    for label in (label for label in labels if len(label.places)):
        places_px, half_px = (
            label.places / pixel_deg,
            np.array([3.2 * max(map(len, label.lines)), 7 * len(label.lines)]),
        )
        middles_px, halves_px = np.reshape(written, (-1, 2, 2)).transpose(1, 0, 2)
        is_clear = ~(np.abs(places_px[:, None] - middles_px) < half_px + halves_px).all(axis=2).any(axis=1)
        covered = (np.abs(places_px[:, None] - sites_px) < half_px + 6).all(axis=2).sum(axis=1)
        if is_clear.any():
            best = np.flatnonzero(is_clear)[covered[is_clear].argmin()]
            written.append(np.array([places_px[best], half_px]))
            placed.append(label.places[best])
            texts.append("<b>" + "</b><br>".join(map(style.safe, label.lines)))
    if placed:
        x, y = np.transpose(placed)
        font = {"size": 12, "color": LABEL_INK, "shadow": "0 0 3px white"}
        trace = {"x": x, "y": y, "text": texts, "mode": "text", "textfont": font, "meta": IMAGE_ONLY}
        figure.add_trace(trace | {"hoverinfo": "skip", "showlegend": False})
