"""Microwave hops on a map."""

import pandas as pd
import plotly.graph_objects as go
import shapely

from linkcore.i18n import _, number
from linkcore.network.stations import site_labels
from linkcore.present import style, values
from linkcore.present.basemap import View, base_map, drawn, path_of
from linkcore.present.network_map import home_view
from linkcore.present.site_markers import MOST_LABELS, MOST_MARKERS, add_plain_sites
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul.columns import WAYS
from linkcore.studies.backhaul.hops import saved_hops_table

_HOP = style.SERIES[2]
_PLACE_COLUMNS = ["name", "role", "lat_deg", "lon_deg"]
_LOOKS = {
    "vsat": (style.SERIES[5], "circle"),
    "neither": (style.BAD, "x"),
    "hop": (style.SERIES[1], "square"),
    "cable": (style.INK, "square"),
}


def add_hops(figure: go.Figure, scenario: Scenario) -> go.Figure:
    """Draw the saved hops on any map. A hop is short at this scale, so its ends are marked."""
    table = saved_hops_table(scenario)
    for works, hops in () if table.empty else table.groupby(table["hop_verdict"] == "works"):
        rows = list(hops.itertuples())
        texts = [f"{style.safe(hop.hop)} · {values.amount(hop.length_km, 'km', 1)}" for hop in rows]
        colour = _HOP if works else style.SERIES[3]
        figure.add_scatter(
            x=[lon for hop in rows for lon in (hop.lon_a_deg, hop.lon_b_deg, None)],
            y=[lat for hop in rows for lat in (hop.lat_a_deg, hop.lat_b_deg, None)],
            mode="lines+markers",
            line={"color": colour, "width": 3.5, "dash": "solid" if works else "dot"},
            marker={"color": colour, "size": 6, "symbol": "square"},
            name=_("Microwave hop") if works else _("Hop that does not work"),
            hovertext=[text for text in texts for _point in range(3)],
            hoverinfo="text",
        )
    return figure


def _hubs(scenario: Scenario) -> pd.DataFrame:
    labels = site_labels(scenario)
    rows = [(labels[key], s.role, s.lat_deg, s.lon_deg) for key, s in scenario.sites.items() if s.role != "vsat"]
    return pd.DataFrame(rows, columns=_PLACE_COLUMNS)


def saved_hops_map(scenario: Scenario, height_px: int = 490) -> go.Figure:
    """Close in on the saved hops, of which there must be one."""
    hops = scenario.hops.values()
    lines = [shapely.LineString([(hop.lon_a_deg, hop.lat_a_deg), (hop.lon_b_deg, hop.lat_b_deg)]) for hop in hops]
    view = View.around([shapely.MultiLineString(lines).buffer(0.2)], height_px)
    ends = [(hop.name_a, "village", hop.lat_a_deg, hop.lon_a_deg) for hop in hops]
    ends += [(hop.name_b, "village", hop.lat_b_deg, hop.lon_b_deg) for hop in hops]
    hubs = _hubs(scenario)
    hubs = hubs[shapely.contains_xy(view.box(), hubs["lon_deg"].tolist(), hubs["lat_deg"].tolist())]
    places = pd.concat([hubs, pd.DataFrame(ends, columns=_PLACE_COLUMNS)], ignore_index=True)
    figure = add_hops(base_map(scenario.territory, view), scenario)
    add_plain_sites(figure, view, places[~places.drop(columns="role").round(1).duplicated()], lines[:MOST_LABELS])
    return figure


def screening_map(scenario: Scenario, table: pd.DataFrame, height_px: int = 520) -> go.Figure:
    """The table of `hop_or_vsat`: each site by the way that connects it."""
    view = home_view(scenario, height_px)
    figure = base_map(scenario.territory, view)
    hops = table[table["connect_by"] == "hop"].head(MOST_MARKERS)
    if len(hops):
        lines = shapely.linestrings(hops[["lon_deg", "lat_deg", "lon_b_deg", "lat_b_deg"]].to_numpy().reshape(-1, 2, 2))
        figure.add_trace(drawn(path_of(lines), "rgba(213,94,0,0.5)", 1))
    for way, (colour, symbol) in _LOOKS.items():
        sites = table[table["connect_by"] == way]
        name = f"{_(WAYS[way])} ({number(len(sites))})"
        if len(sites) > MOST_MARKERS:
            sites = sites[~(sites[["lat_deg", "lon_deg"]] // (6 * view.pixel_deg)).duplicated()]
        if len(sites):
            figure.add_scatter(
                x=sites["lon_deg"].tolist(),
                y=sites["lat_deg"].tolist(),
                mode="markers",
                marker={
                    "color": colour,
                    "symbol": symbol,
                    "size": 10 if len(table) <= MOST_LABELS else 4 if way == "vsat" else 6,
                },
                name=name,
                hovertext=[style.safe(text) for text in sites["name"]],
                hoverinfo="text",
            )
    add_plain_sites(figure, view, _hubs(scenario))
    return figure
