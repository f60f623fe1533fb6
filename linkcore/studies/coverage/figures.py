"""Maps of a user's own sites and boundaries, and bars by province."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.geo.territory import border, provinces
from linkcore.i18n import _, number
from linkcore.present import style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import View, base_map, drawn, path_of
from linkcore.present.beam_map import add_area_labels, beam_layers
from linkcore.present.map_overlay import APART, COUNTED, FAILING, GOOD, MOST_COUNTED, add_overlay, counted_keys
from linkcore.present.site_markers import MOST_LABELS, MOST_MARKERS, add_labels, add_ring
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.rows import NO_SITE

_LEVEL_HEIGHT_PX = 520
_KIT_COLOURS = tuple(style.SERIES[index] for index in (5, 0, 2, 4, 3, 7, 6))  # without red, which is for no link


def add_site_group(
    figure: go.Figure,
    sites: pd.DataFrame,
    name: str,
    detail: pd.Series,
    marker: dict[str, object],
    standing: int | None = None,
    sampled_among: int = 0,
) -> None:
    """Past a few thousand, a browser draws a regular sample. The legend still counts them all.

    Groups that are `sampled_among` the same number of sites keep their proportions.
    Given a `standing` of `map_overlay`, it gathers them all into counts instead.
    """
    if standing is None:
        shown = sites.iloc[:: max(len(sites), sampled_among) // MOST_MARKERS + 1]
        keys = {"customdata": shown.index.to_numpy(dtype=object)[:, None]}
    else:
        shown, keys = sites, {"customdata": counted_keys(sites, np.full(len(sites), standing)), "meta": COUNTED}
    told = zip(shown["name"].tolist(), detail[shown.index].tolist(), strict=True)
    text = np.array([f"<b>{style.safe(own)}</b><br>{style.safe(more)}" for own, more in told], dtype=object)
    figure.add_trace(
        {
            "x": shown["lon_deg"].to_numpy(),
            "y": shown["lat_deg"].to_numpy(),
            "mode": "markers",
            "marker": marker,
            "name": f"{style.safe(name)} ({number(len(sites))})",
            "hovertext": text,
            "hoverinfo": "text",
            **keys,
        }
    )


def list_map(
    scenario: Scenario, sites: pd.DataFrame | None, beams: Sequence[str], chosen: int | None = None
) -> go.Figure:
    """The zones, and `sites` by their `group`, with their `detail` as a tip. A site that has a `reason` is a cross.

    The territory is widened to hold the sites, unless they are only a stray few or of doubtful position.
    """
    if sites is None:
        sites = pd.DataFrame({"name": "", "reason": "", "lat_deg": 0.0, "lon_deg": 0.0, "group": pd.Categorical([])})
    trusted = sites[sites["reason"] != "position"]
    corners = trusted[["lon_deg", "lat_deg"]].quantile([0.01, 0.99] if len(sites) > 100 else [0, 1]).dropna().to_numpy()
    view = View.around([border(scenario.territory), shapely.MultiPoint(corners)], _LEVEL_HEIGHT_PX)
    ground, size = beam_layers(scenario, beams, view), 11 if len(sites) <= 5 * MOST_LABELS else 7
    figure = base_map(scenario.territory, view, ground.fills, see_through=bool(ground.fills)).add_traces(ground.edges)
    colours = dict(zip(sites["group"].cat.categories, cycle(_KIT_COLOURS)))
    for name, group in sites.groupby("group", observed=True):
        marker: dict[str, object] = {"size": size, "color": colours[name], "line": {"color": "white", "width": 0.6}}
        if reason := group["reason"].iloc[0]:
            line = {"color": style.MUTED if reason in NO_SITE else style.BAD, "width": 1.5}
            marker = {"symbol": "x-thin", "size": size - 1, "line": line}
        standing = APART if reason in NO_SITE else FAILING if reason else GOOD
        among = 0 if standing == FAILING else len(sites)  # so that a few failing sites are all drawn
        counted_as = standing if len(sites) <= MOST_COUNTED else None
        add_site_group(figure, group, str(name), group["detail"], marker, counted_as, among)
    add_labels(figure, view, sites.assign(role="vsat"), sites["name"].map(style.shortened))
    if chosen in sites.index and len(sites) > 1:
        add_ring(figure, sites.at[chosen, "lat_deg"], sites.at[chosen, "lon_deg"])
    add_area_labels(figure, view, ground.labels, sites[["lon_deg", "lat_deg"]].to_numpy())
    if len(sites) <= MOST_COUNTED:
        add_overlay(figure, scenario.territory, ground.labels, chosen, failing=_("No link"), apart=_("Set aside"))
    return figure


def moves_map(territory: Territory, moves: pd.DataFrame, height_px: int = _LEVEL_HEIGHT_PX) -> go.Figure:
    """A line from where each site was typed to where it belongs. Of a long list, an even sample is drawn."""
    moves = moves.iloc[:: len(moves) // MOST_MARKERS + 1]
    # A typed latitude can be over 90, which no map holds.
    typed = np.column_stack([moves["typed_lon_deg"].clip(-180, 180), moves["typed_lat_deg"].clip(-85, 85)])
    mended = moves[["lon_deg", "lat_deg"]].to_numpy()
    view = View.around([border(territory), shapely.MultiPoint(typed)], height_px)
    figure, is_few = base_map(territory, view), len(moves) <= MOST_LABELS
    lines = shapely.linestrings(np.stack([typed, mended], axis=1)[:: len(moves) // MOST_LABELS + 1])
    figure.add_trace(drawn(path_of(lines), style.MUTED if is_few else "rgba(95,107,120,0.35)", 1))
    for name, xy, symbol, colour, (lat, lon) in (
        (_("As typed"), typed, "x", style.SERIES[1], ("typed_lat_deg", "typed_lon_deg")),
        (_("Mended"), mended, "circle", style.GOOD, ("lat_deg", "lon_deg")),
    ):
        rows = zip(moves["name"], moves[lat], moves[lon], strict=True)
        tips = [f"<b>{style.safe(site)}</b><br>{name}: {y:.4f}, {x:.4f}" for site, y, x in rows]
        marker = {"symbol": symbol, "color": colour, "size": 9 if is_few else 4}
        figure.add_scatter(
            x=xy[:, 0], y=xy[:, 1], mode="markers", marker=marker, name=name, hovertext=tips, hoverinfo="text"
        )
    add_labels(figure, view, moves.assign(role=""), moves["name"].map(style.shortened))
    return figure.update_layout(showlegend=True, legend_itemsizing="constant")


def boundary_map(territory: Territory) -> go.Figure:
    view = View.around([border(territory)], _LEVEL_HEIGHT_PX)
    figure, areas = base_map(territory, view), provinces(territory)
    lon, lat = shapely.get_coordinates(shapely.point_on_surface([area.outline for area in areas])).T
    names = pd.DataFrame({"name": [area.name for area in areas], "lat_deg": lat, "lon_deg": lon, "role": ""})
    add_labels(figure, view, names, names["name"].map(style.shortened), centred=True)
    return figure


def province_bars(table: pd.DataFrame, height: int | None = None) -> go.Figure:
    """The share that is on target, or inside the zone, in front of the share that is covered at all."""
    front, name = ("on_target_pct", _("On target")) if "on_target_pct" in table else ("inside_pct", _("Inside"))
    figure = style.chart(_("Share of the area (%)"), height=height or max(110 + 24 * len(table), 220))
    rows = {"y": list(range(len(table))), "orientation": "h", "hovertemplate": "%{x:.1f} %"}
    figure.add_bar(x=table["covered_pct"], name=_("Covered"), marker_color="#c0dcec", **rows)
    text = [values.share_number(share) for share in table[front]]
    figure.add_bar(x=table[front], name=name, marker_color=style.GOOD, text=text, textposition="auto", **rows)
    return name_rows(figure, table["province"].tolist()).update_layout(barmode="overlay", xaxis_range=[0, 101])
