"""Sites on a map: a shape for each role, and labels that keep clear of each other."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely
from numpy.typing import ArrayLike

from linkcore.arrays import Array
from linkcore.i18n import N_, _
from linkcore.present import style, values
from linkcore.present.basemap import View
from linkcore.present.map_overlay import COUNTED, counted_keys

MOST_LABELS = 40
MOST_MARKERS = 3000
OBSTACLE_COLOURS = {
    "no_coverage": style.NO_SERVICE,
    "weather": style.BAD,
    "no_room": style.NO_ROOM,
    "equipment": style.CANNOT_SEND,
    "far_end": style.FAR_END,
}
# The verdicts of sites whose margin is good, and must not be painted as if they were connected.
DESPITE_MARGIN = {
    "no_room": N_("No room on the satellite"),
    "equipment": N_("Cannot send"),
    "far_end": N_("Far end not connected"),
}

_SYMBOLS = {"vsat": ("circle", 14), "minihub": ("diamond", 16), "hub": ("star", 21)}
_FONT_PX = 13
_CLEARANCE_PX = 11
# A label's side, as Plotly names it, and the way that it moves the label from the marker.
_SIDES = {
    "middle right": (1, 0), "middle left": (-1, 0), "top center": (0, 1), "bottom center": (0, -1),
    "top right": (1, 1), "bottom right": (1, -1), "top left": (-1, 1), "bottom left": (-1, -1),
    "middle center": (0, 0),
}  # fmt: skip
_BESIDE = tuple(_SIDES)[:-1]

_Box = tuple[float, float, float, float]


def _overlap_px2(boxes: Array, others: Array) -> Array:
    """How much of each box the others cover. A box is its left, bottom, right and top."""
    sizes = np.minimum(boxes[:, None, 2:], others[:, 2:]) - np.maximum(boxes[:, None, :2], others[:, :2])
    return np.maximum(sizes, 0).prod(axis=2).sum(axis=1)


def label_sides(
    x_px: Sequence[float],
    y_px: Sequence[float],
    texts: Sequence[str],
    sides_allowed: Sequence[str] = _BESIDE,
    walls: Sequence[_Box] = (),
    dots_px: ArrayLike = (),
) -> list[str | None]:
    """A free side for each label, in order of priority; None for one that fits nowhere.

    A label may cover `dots_px`, the small markers of a crowd, but takes the side where it covers fewest.
    """
    points, outward = np.column_stack([x_px, y_px]), np.array([-1, -1, 1, 1])
    taken = np.vstack([np.tile(points, 2) + outward * (_CLEARANCE_PX - 3), np.reshape(walls, (-1, 4))])
    dots = np.tile(np.reshape(dots_px, (-1, 2)), 2) + 3 * outward
    ways = np.array([_SIDES[side] for side in sides_allowed])
    sides: list[str | None] = []
    for own, text in enumerate(texts):
        half = np.array([0.24 * _FONT_PX * len(text), _FONT_PX / 2])
        centres, others = points[own] + ways * (half + _CLEARANCE_PX), np.delete(taken, own, axis=0)
        boxes = np.hstack([centres - half, centres + half])
        # Of the sides that are free, the one with the most room around it.
        crowding = np.where(_overlap_px2(boxes, others) > 0, np.inf, _overlap_px2(boxes + 5 * outward, others))
        best = int((crowding + _overlap_px2(boxes, dots)).argmin())
        sides.append(sides_allowed[best] if np.isfinite(crowding[best]) else None)
        taken = np.vstack([taken, boxes[best]]) if sides[-1] else taken
    return sides


def add_labels(
    figure: go.Figure,
    view: View,
    sites: pd.DataFrame,
    texts: pd.Series,
    *,
    centred: bool = False,
    clear_of: Sequence[shapely.LineString] = (),
) -> None:
    """Name the sites, or only the hubs and minihubs of a large network."""
    dots_deg = np.zeros((0, 2))
    if len(sites) > MOST_LABELS:
        dots_deg = sites[["lon_deg", "lat_deg"]].to_numpy(dtype=float)
        sites = sites[sites["role"].isin(["hub", "minihub"])].head(MOST_LABELS)
    sites = sites.sort_values("role", kind="stable")
    texts = texts[sites.index]
    x_px, y_px = sites["lon_deg"] / view.stretch / view.pixel_deg, sites["lat_deg"] / view.pixel_deg
    # A narrow panel shows little beyond the view, and would cut a label that reached out of it.
    west_px, east_px = (lon / view.stretch / view.pixel_deg for lon in (view.west, view.east))
    walls = [(-1e9, -1e9, west_px - view.spare_px, 1e9), (east_px + view.spare_px, -1e9, 1e9, 1e9)]
    along = shapely.get_coordinates([line.segmentize(8 * view.pixel_deg) for line in clear_of])
    walls += [(x - 2, y - 2, x + 2, y + 2) for x, y in along / (view.stretch, 1) / view.pixel_deg]
    allowed = ("middle center", *_BESIDE) if centred else _BESIDE
    dots_px = dots_deg / (view.stretch, 1) / view.pixel_deg
    sides = pd.Series(
        label_sides(x_px.tolist(), y_px.tolist(), texts.tolist(), allowed, walls, dots_px), index=sites.index
    ).dropna()
    figure.add_scatter(
        x=sites["lon_deg"][sides.index].tolist(),
        y=sites["lat_deg"][sides.index].tolist(),
        text=[style.safe(text) for text in texts[sides.index]],
        textposition=sides.tolist(),
        mode="markers+text",
        marker={"size": 17, "opacity": 0},  # sets the text off from the real marker
        textfont={"size": _FONT_PX, "color": style.INK, "shadow": "0 0 2px white, 0 0 2px white, 0 0 3px white"},
        hoverinfo="skip",
        showlegend=False,
    )


def thinned(sites: pd.DataFrame, view: View) -> pd.DataFrame:
    """Few enough sites for a browser to draw. Of close neighbours the weakest stays, so no trouble is hidden."""
    cell_deg = view.pixel_deg
    while len(sites) > MOST_MARKERS:
        cell_deg *= 1.5
        sites = sites.sort_values("margin_db", na_position="first", kind="stable")
        if "verdict" in sites:
            sites = sites.sort_values("verdict", key=lambda own: ~own.isin(list(OBSTACLE_COLOURS)), kind="stable")
        cells = (sites[["lat_deg", "lon_deg"]] // cell_deg).assign(role=sites["role"])
        sites = sites[~cells.duplicated()]
    return sites


def _positions(sites: pd.DataFrame) -> tuple[Array, Array]:
    return sites["lat_deg"].to_numpy(), sites["lon_deg"].to_numpy()


def _add_role(
    figure: go.Figure,
    role: str,
    lat_deg: object,
    lon_deg: object,
    scale: float,
    colour: Mapping[str, object],
    **more: object,
) -> None:
    symbol, size = _SYMBOLS[role]
    outline = {"color": style.INK, "width": 1.2 if scale > 0.6 else 0.5}
    marker = {"symbol": symbol, "size": size * scale, "line": outline, **colour}
    # Given as a dictionary, a trace is validated once instead of twice.
    figure.add_trace({"x": lon_deg, "y": lat_deg, "mode": "markers", "marker": marker, **more})


def add_plain_sites(
    figure: go.Figure, view: View, sites: pd.DataFrame, clear_of: Sequence[shapely.LineString] = ()
) -> None:
    """Landmarks over a coloured map. A site of no known role gets its name alone."""
    shown = sites if len(sites) <= MOST_LABELS else sites[sites["role"] != "vsat"]
    for role in _SYMBOLS:
        if (here := shown[shown["role"] == role]).size:
            _add_role(
                figure, role, *_positions(here), 0.62, {"color": "white"}, name=values.word(role), hoverinfo="skip"
            )
    add_labels(figure, view, shown, shown["name"].map(style.shortened), clear_of=clear_of)


def _tooltip(name: str, reason: str, margin_db: float, availability_pct: float, look: str) -> str:
    heading = f"<b>{style.safe(name)}</b><br>"
    if reason:
        return heading + values.word(reason)
    verdict = f" · {values.word(look)}" if look in DESPITE_MARGIN else ""
    return heading + f"{values.margin(margin_db)} · {values.availability(availability_pct)}{verdict}"


def add_sites_by_margin(
    figure: go.Figure, view: View, sites: pd.DataFrame, scale: float = 1.0, standings: Array | None = None
) -> None:
    """Markers coloured by margin, unless something else stops a site. Each carries its row's index for a click.

    With the `standings` of `map_overlay`, a browser gathers the VSATs into counts, so none may be left out.
    """
    if standings is None:
        sites = thinned(sites, view)
        keys = sites.index.to_numpy(dtype=object)[:, None]
    else:
        keys = counted_keys(sites, standings)
    margin_db, roles = sites["margin_db"].to_numpy(dtype=float), sites["role"].to_numpy(dtype=object)
    verdict = sites["verdict"].to_numpy(dtype=str) if "verdict" in sites else np.full(len(sites), "")
    looks = np.select([np.isnan(margin_db), np.isin(verdict, list(DESPITE_MARGIN))], ["no_link", verdict], "rated")
    told = (sites[name].tolist() for name in ("name", "reason", "margin_db", "availability_pct"))
    # Plotly checks a list an item at a time, and an array at once.
    text = np.array(list(map(_tooltip, *told, looks.tolist())), dtype=object)
    lat_deg, lon_deg = _positions(sites)
    order = np.argsort(-margin_db, kind="stable")  # the weakest on top
    for role in _SYMBOLS:
        here = order[roles[order] == role]
        size = scale * (0.5 if len(here) > MOST_LABELS else 1)
        if here.size:
            _add_role(figure, role, [None], [None], 0.8, {"color": "white"}, name=values.word(role))
        for look in sorted(np.unique(looks[here]), key=lambda look: look != "rated"):  # no good site covers the others
            rows = here[looks[here] == look]
            rated = {"color": margin_db[rows], "coloraxis": "coloraxis"}
            colour = rated if look == "rated" else {"color": OBSTACLE_COLOURS.get(look, style.NO_SERVICE)}
            tips = {"hovertext": text[rows], "hoverinfo": "text", "customdata": keys[rows]}
            tips |= {"meta": COUNTED} if standings is not None and role == "vsat" else {}
            _add_role(figure, role, lat_deg[rows], lon_deg[rows], size, colour, showlegend=False, **tips)
    if sites["margin_db"].isna().any():
        add_no_service_key(figure)
    for look in (look for look in DESPITE_MARGIN if look in looks):
        marker = {"symbol": "square", "size": 12, "color": OBSTACLE_COLOURS[look]}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=_(DESPITE_MARGIN[look]))
    figure.layout.coloraxis = style.margin_axis()


def add_sites_by_value(figure: go.Figure, sites: pd.DataFrame, column: str, worded: Callable[[float], str]) -> None:
    """Markers on the figure's own colour axis, the highest on top. Of too many to draw, an even spread is kept."""
    sites = sites.sort_values(column, ascending=False, kind="stable")[:: len(sites) // MOST_MARKERS + 1][::-1]
    for role in _SYMBOLS:
        if len(here := sites[sites["role"] == role]):
            told = zip(here["name"], here[column], strict=True)
            text = np.array([f"<b>{style.safe(name)}</b><br>{worded(value)}" for name, value in told], dtype=object)
            colour = {"color": here[column].to_numpy(dtype=float), "coloraxis": "coloraxis"}
            scale = 0.45 if len(here) > MOST_LABELS else 0.9
            _add_role(
                figure, role, *_positions(here), scale, colour, showlegend=False, hovertext=text, hoverinfo="text"
            )


def add_no_service_key(figure: go.Figure) -> None:
    marker = {"symbol": "square", "size": 12, "color": style.NO_SERVICE}
    figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=_("No service"))


def add_ring(figure: go.Figure, lat_deg: float, lon_deg: float) -> None:
    """Marks the chosen site or point."""
    marker = {"symbol": "circle-open", "size": 22, "color": style.INK, "line": {"width": 2}}
    figure.add_scatter(
        x=np.array([lon_deg]), y=np.array([lat_deg]), mode="markers", marker=marker, hoverinfo="skip", showlegend=False,
    )  # fmt: skip
