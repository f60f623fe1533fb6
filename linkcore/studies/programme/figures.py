"""A programme on the map, what each budget would connect, and what each way alone would."""

from itertools import cycle
from typing import Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import shapely
from plotly.colors import sample_colorscale

from linkcore.geo.territory import border
from linkcore.i18n import _, ngettext, number
from linkcore.present import style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import View, base_map, drawn, filled, path_of
from linkcore.present.site_markers import MOST_LABELS, add_ring
from linkcore.scenario.base import outline
from linkcore.scenario.programme import Programme
from linkcore.studies.coverage.figures import add_site_group
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.columns import REASONS
from linkcore.studies.programme.fibre import routes_of
from linkcore.studies.programme.other_ways import MIX, Comparison
from linkcore.studies.programme.outcomes import wanted
from linkcore.studies.programme.purses import PURSES
from linkcore.studies.programme.words import other_ways
from linkcore.studies.programme.words.levers import PURSE_TITLES
from linkcore.studies.programme.words.money import money, price_basis

Colouring = Literal["way", "year"]
_LEFT_OUT = "#8d949c"
_ANOTHER_WAY = "#a9bccf"
_FIBRE = "#5b2a86"
_SOLD = "rgba(230,159,0,0.16)"


def _groups(found: Adopted, by: Colouring) -> tuple[pd.Series, list[tuple[str, str]]]:
    """Each new connected site's group, and the groups in the legend's order with their colours."""
    sites = found.sites[found.sites["connected"] & ~found.sites["built"]]
    if by == "way":
        group = words.way_titles(found)[sites.index]
        colours = zip(words.way_names(found.scenario).values(), cycle(style.SERIES))  # the same at every budget
        return group, [(name, colour) for name, colour in colours if (group == name).any()]
    group = found.calendar_year(sites["year"]).map("{:.0f}".format)
    names = sorted(group.unique())
    places = [0.1 + 0.8 * index / max(len(names) - 1, 1) for index in range(len(names))]
    return group, list(zip(names, sample_colorscale("Plasma", places) if names else [], strict=True))


def _sold_area(programme: Programme, view: View) -> list[go.Scatter]:
    if not (programme.bought and programme.bought_area_wkt):
        return []
    area = outline(programme.bought_area_wkt).simplify(view.pixel_deg / 4)
    return [filled(area, _SOLD, _("Where the service is sold")).update(legendrank=1005)]


def _add_fibre(figure: go.Figure, programme: Programme, view: View) -> None:
    frame = view.box(spare=1.0)  # an operator's file may hold a continent
    routes = [line.simplify(view.pixel_deg / 10) for line in routes_of(programme) if line.intersects(frame)]
    if routes:
        figure.add_trace(drawn(path_of(routes), _FIBRE, 1.6, name=_("Fibre routes")).update(legendrank=1003))
    nodes = np.column_stack([programme.fibre_lon_deg, programme.fibre_lat_deg])
    if len(nodes := nodes[shapely.intersects_xy(frame, *nodes.T)]):
        size = 8 if len(nodes) <= 5 * MOST_LABELS else 4
        figure.add_scatter(
            x=nodes[:, 0],
            y=nodes[:, 1],
            mode="markers",
            marker={"symbol": "square", "size": size, "color": _FIBRE, "line": {"color": "white", "width": 0.6}},
            name=_("Fibre nodes ({count})").format(count=number(len(programme.fibre_lat_deg))),
            hoverinfo="skip",
            legendrank=1004,
        )


def programme_map(found: Adopted, by: Colouring = "way", chosen: str | None = None, height_px: int = 590) -> go.Figure:
    """The candidates by way or by year, with those left out as crosses. The existing network's sites are diamonds."""
    sites, territory = wanted(found), found.scenario.territory
    corners = sites[["lon_deg", "lat_deg"]].quantile([0.01, 0.99] if len(sites) > 100 else [0, 1]).dropna().to_numpy()
    view = View.around([border(territory), shapely.MultiPoint(corners)], height_px)
    figure = base_map(territory, view, _sold_area(found.programme, view))
    _add_fibre(figure, found.programme, view)
    size = 11 if len(sites) <= 5 * MOST_LABELS else 7
    if len(rest := sites[~sites["connected"]]):
        reasons = rest["reason"].map({key: _(text) for key, text in REASONS.items()})
        marker = {"symbol": "x-thin", "size": size - 1, "line": {"color": _LEFT_OUT, "width": 1.3}}
        add_site_group(figure, rest, _("Left out"), reasons, marker)
        figure.data[-1].legendrank = 1001
    (group, colours), ways = _groups(found, by), words.way_titles(found)
    if len(built := sites[sites["connected"] & sites["built"]]):
        marker = {"symbol": "square", "size": size - 1, "color": style.INK, "line": {"color": "white", "width": 0.6}}
        add_site_group(figure, built, _("Built"), ways, marker)
    for name, colour in colours:
        marker = {"size": size, "color": colour, "line": {"color": "white", "width": 0.6}}
        title = _("New · {group}").format(group=name) if len(built) else name
        add_site_group(figure, sites.loc[group.index[group == name]], title, ways, marker)
    existing = found.network.sites.values()
    figure.add_scatter(
        x=[site.lon_deg for site in existing],
        y=[site.lat_deg for site in existing],
        mode="markers",
        marker={
            "symbol": "diamond",
            "size": 9 if len(existing) <= MOST_LABELS else 5,
            "color": "white",
            "line": {"color": style.INK, "width": 1.3},
        },
        name=_("Existing sites ({count})").format(count=number(len(existing))),
        hovertext=[style.safe(site.name) for site in existing],
        hoverinfo="text",
        legendrank=1002,
    )
    if chosen in sites.index:
        add_ring(figure, sites.at[chosen, "lat_deg"], sites.at[chosen, "lon_deg"])
    return figure


def budget_curve(found: Adopted, curve: pd.DataFrame, column: str, height_px: int = 340) -> go.Figure:
    """`connected_sites` or `people_served` against the curve's limit on money, with the proposed programme marked."""
    purse = str(curve.columns[0])
    currency, per_usd = words.currency_of(found.programme)
    in_millions = curve[purse].max() * per_usd >= 2e6
    title = _("{limit} (millions, {currency}), {prices}") if in_millions else _("{limit} ({currency}), {prices}")
    limit = _(PURSE_TITLES[purse])
    figure = style.chart(
        style.safe(title.format(limit=limit, currency=currency, prices=words.price_basis(found.programme))),
        _("Most sites") if column == "connected_sites" else _("Most people"),
        height=height_px,
    )
    scale, totals = per_usd / (1e6 if in_millions else 1), found.totals
    x, own_x = curve[purse] * scale, getattr(totals, PURSES[purse]) * scale
    hover = "%{y:,.0f}<extra>%{x:,.2f}</extra>"
    figure.add_scatter(x=x, y=curve[column], mode="lines+markers", line_color=style.GOOD, hovertemplate=hover)
    figure.add_scatter(
        x=[own_x],
        y=[totals.sites if column == "connected_sites" else totals.people],
        mode="markers+text",
        text=[_("This programme")],
        textposition="bottom right" if own_x < 0.8 * x.max() else "bottom left",
        marker={"size": 14, "color": style.SERIES[1]},
        hovertemplate=hover,
        cliponaxis=False,
    )
    figure.update_xaxes(rangemode="tozero", tickformat=",~f")
    return figure.update_yaxes(rangemode="tozero", tickformat=",d").update_layout(showlegend=False)


def _way_label(comparison: Comparison, way: str) -> str:
    """What the way connects and what it costs, and under that any remark."""
    plan, lines = comparison.plans[way], []
    if programme := plan.programme:
        settings, totals = programme.programme, programme.totals
        count = values.people(totals.people or 0) if settings.goal == "people" else number(totals.sites)
        hospitals = ngettext("{count} hospital", "{count} hospitals", plan.hospitals).format(
            count=number(plan.hospitals)
        )
        lines.append(f"{count} ({hospitals})" if other_ways.has_hospitals(comparison) else count)
        costs = {"capital": money(settings, totals.capital_usd), "yearly": money(settings, totals.yearly_usd)}
        lines += [style.safe(_("{capital} to build, {yearly} a year").format(**costs))] if totals.sites else []
    return "<br>".join(
        [*lines, *(style.safe(style.shortened(line, 72)) for line in other_ways.remarks(comparison, way))]
    )


def ways_compared(comparison: Comparison, height_px: int = 380) -> go.Figure:
    """A bar for the mix and for each way alone: the sites connected, or the people if they are the goal."""
    settings, plans = comparison.shown.programme, comparison.plans
    title = (
        _("People served with the same money and rules, {prices}")
        if settings.goal == "people"
        else _("Sites connected with the same money and rules, {prices}")
    )
    figure = style.chart(title=title.format(prices=price_basis(settings)), height=height_px)
    amounts = [other_ways.amount_connected(plan.programme) if plan.programme else 0 for plan in plans.values()]
    rows, longest = list(range(len(plans))), max(amounts) or 1
    colours = [style.GOOD if way == MIX else _ANOTHER_WAY for way in plans]
    figure.add_bar(x=amounts, y=rows, orientation="h", marker_color=colours, hoverinfo="skip")
    figure.add_scatter(  # a bar's own label would centre its lines
        x=[amount + 0.015 * longest for amount in amounts],
        y=rows,
        mode="text",
        text=[_way_label(comparison, way) for way in plans],
        textposition="middle right",
        textfont={"size": 14, "color": style.INK},
        cliponaxis=False,
        hoverinfo="skip",
    )
    name_rows(figure, [other_ways.way_title(comparison, way) for way in plans]).update_yaxes(ticklabelstandoff=6)
    room_for_labels = {"range": [0, 2.1 * longest], "visible": False}
    return figure.update_layout(xaxis=room_for_labels, bargap=0.25, showlegend=False)
