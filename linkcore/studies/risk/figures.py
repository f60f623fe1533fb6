"""Sites that fail together, and the chance of missing the target."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _, number
from linkcore.network.service_map import ServiceMap
from linkcore.present import columns, style, values
from linkcore.present.bars import name_rows
from linkcore.present.basemap import click_layer
from linkcore.present.field_map import painted_map
from linkcore.present.site_markers import add_ring, add_sites_by_value
from linkcore.propagation.dynamics import hours_a_year
from linkcore.propagation.variability import BAD_YEAR_CHANCE
from linkcore.studies.risk import words
from linkcore.studies.risk.outlook import Outlook

_TICKS_HOURS = (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)
_ONE_IN_TEN_PCT = 100 * BAD_YEAR_CHANCE
# The margin's colours, turning from blue to red at one year in ten.
_RISK_SCALE = [
    [0.0, "#2f79b5"], [0.02, "#7bb7d7"], [0.06, "#c0dcec"], [BAD_YEAR_CHANCE, "#e4eff6"],
    [BAD_YEAR_CHANCE + 0.001, "#fddbc7"], [0.25, "#f4a582"], [0.5, "#d6604d"], [0.75, "#b2182b"], [1.0, "#67001f"],
]  # fmt: skip


def together_chart(outlook: Outlook, height: int = 420) -> go.Figure:
    """The hours a year against the share of the sites. The plan's curves are solid, and the alternative's dashed."""
    x_title = _("At least this share of the {count} sites, at once (%)")
    figure = style.chart(x_title.format(count=number(len(outlook.exposed.sites))), _("Time a year"), height=height)
    states = {"hours": (_("Under the promised rate"), style.SLOW)} if outlook.adapts else {}
    states["cut_off_hours"] = _("Cut off"), style.BAD
    for count, variant in outlook.by_gateways.items():
        for column, (state, colour) in states.items():
            told = variant.curve[column].clip(lower=words.LEAST_TOLD_HOURS / 10)
            figure.add_scatter(
                x=variant.curve["share_pct"],
                y=told,
                name=f"{words.gateways_name(outlook, count)}: {state.lower()}" if outlook.other else state,
                mode="lines",
                line={"color": colour, **({"width": 3.5} if variant is outlook else {"width": 2, "dash": "dash"})},
                hovertext=[words.duration(hours) for hours in told],
                hovertemplate="%{x} % · %{hovertext}",
            )
    row = outlook.leading
    if row["hours"] >= words.LEAST_TOLD_HOURS:
        marker = {"size": 12, "color": style.INK, "line": {"color": "white", "width": 1.5}}
        spot = {"x": [row["share_pct"]], "y": [row["hours"]]}
        figure.add_scatter(**spot, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)
        text, side = f"<b>{words.duration(row['hours'])}</b>", "left" if row["share_pct"] < 50 else "center"
        place = {"x": row["share_pct"], "y": math.log10(row["hours"]), "yanchor": "bottom", "yshift": 8}
        style.note(figure, text, style.INK, xanchor=side, **place)
    top_hours = 2 * max(1, *(variant.curve["hours"].max() for variant in outlook.by_gateways.values()))
    figure.update_xaxes(range=[0, 100], tickvals=[1, 10, 25, 50, 75, 90, 100])
    figure.update_yaxes(
        type="log",
        range=[math.log10(0.7 * words.LEAST_TOLD_HOURS), math.log10(top_hours)],
        tickvals=_TICKS_HOURS,
        ticktext=[values.hours(tick) if tick < 1 else values.amount(tick, _("h")) for tick in _TICKS_HOURS],
    )
    return figure.update_layout(showlegend=True, margin_r=20)


def provinces_chart(outlook: Outlook, share_pct: int, most: int = 24) -> go.Figure:
    """The hours in which a share of each province's sites fail at once, by cause. It draws the `large_provinces`."""
    table = outlook.province_table(share_pct)
    table = table[table["province"].isin(outlook.large_provinces)].head(most)
    rows, x_title = list(range(len(table))), _("Hours a year, {share} or more of its sites at once")
    figure = style.chart(x_title.format(share=values.share(share_pct)), height=max(420, 110 + 17 * len(table)))
    far_end = _("Rain at the gateway") if words.uses_the_gateway(outlook) else _("Rain at the far end")
    causes = [
        (far_end, table["gateway_hours"], style.SERIES[0]),
        (_("Rain at the sites"), table["hours"] - table["gateway_hours"], style.SERIES[5]),
    ]
    for name, hours, colour in causes:
        hover = "%{x:.1f} h"
        figure.add_bar(x=hours, y=rows, orientation="h", name=name, marker_color=colour, hovertemplate=hover)
    for count, column in ((1, "one_gateway_hours"), (2, "two_gateways_hours")):
        if column in table:
            marker = {"symbol": "diamond", "size": 7, "color": "white", "line": {"color": style.INK, "width": 1.2}}
            name = _("With one gateway") if count == 1 else _("With a second gateway")
            figure.add_scatter(
                x=table[column],
                y=rows,
                mode="markers",
                marker=marker,
                name=name,
                hovertemplate="%{x:.1f} h",
                cliponaxis=False,
            )
    names = [f"{row.province} ({number(row.exposed_sites)})" for row in table.itertuples()]
    name_rows(figure, names).update_yaxes(tickfont_size=12)
    return figure.update_layout(barmode="stack", bargap=0.25, xaxis_rangemode="tozero", legend_traceorder="normal")


def years_chart(outlook: Outlook, height: int = 380) -> go.Figure:
    """Each site's average year and its worst of ten, from the best site to the worst, against what is allowed."""
    years = outlook.years.sort_values("outage_hours")
    y_title = _("Hours a year under the promised rate") if outlook.adapts else _("Hours a year cut off")
    figure = style.chart(_("Sites, from the best to the worst"), y_title, height=height)
    shown = np.unique(np.linspace(0, len(years) - 1, 1500).round().astype(int))  # more would not show
    names = [style.safe(name) for name in years["name"].iloc[shown]]
    for column, name, colour in (
        ("bad_year_hours", _("Worst year of ten"), style.BAD),
        ("outage_hours", _("Average year"), style.GOOD),
    ):
        figure.add_scatter(
            x=shown + 1,
            y=years[column].iloc[shown],
            name=name,
            mode="lines" if len(years) > 60 else "lines+markers",
            line={"color": colour, "width": 2.5},
            hovertext=names,
            hovertemplate="%{hovertext}: %{y:.1f} h",
        )
    top_hours = np.nanmax(years[["outage_hours", "bad_year_hours"]])
    for promised_pct in years["promised_pct"].unique():
        allowed_hours = hours_a_year(100 - promised_pct)
        text = _("{target} allows {time}").format(target=values.target(promised_pct), time=values.hours(allowed_hours))
        rule = {"mode": "lines", "line": {"color": style.INK, "width": 1.5, "dash": "dash"}, "hoverinfo": "skip"}
        figure.add_scatter(x=[0.5, len(years) + 0.5], y=[allowed_hours] * 2, name=text, **rule)
        top_hours = max(top_hours, allowed_hours)
    figure.update_xaxes(tickformat=",d", **({"dtick": 1} if len(years) < 10 else {}))
    return figure.update_yaxes(range=[0, 1.12 * top_hours]).update_layout(showlegend=True)


def miss_risk_map(
    field: ServiceMap, risk_pct: pd.Series, sites: pd.DataFrame, years: pd.DataFrame, point: tuple[float, float] | None
) -> go.Figure:
    """Each cell's chance of missing the promise, and on top the sites of `years`. `sites` is the site table."""
    ticks = [0, _ONE_IN_TEN_PCT, 25, 50, 75, 100]
    bar = style.colour_bar(columns.heading("miss_risk_pct"), tickvals=ticks, ticktext=[number(tick) for tick in ticks])
    colours = {"colorscale": _RISK_SCALE, "cmin": 0, "cmax": 100, "colorbar": bar}
    cells, lat_deg, lon_deg = risk_pct.to_numpy(), field.grid.lat_deg, field.grid.lon_deg
    zero = _ONE_IN_TEN_PCT - cells, _("Missed one year in ten")
    figure = painted_map(field.cells.scenario, field.grid, cells, colours, sites, zero=zero)
    known = np.isfinite(cells)
    hover = f"{columns.label('miss_risk_pct')} %{{customdata:.0f}} %"
    figure.add_trace(click_layer(lat_deg[known], lon_deg[known], hover, cells[known]))
    unknown = {_("No service"): ~field.cells.served, _("Beyond the model's range"): field.cells.served & ~known}
    if names := [name for name, at in unknown.items() if at.any()]:
        figure.add_traces([click_layer(lat_deg[unknown[name]], lon_deg[unknown[name]], name) for name in names])
        marker = {"symbol": "square", "size": 12, "color": style.NO_SERVICE}
        figure.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=" / ".join(names))
    rated = years[years["miss_risk_pct"].notna()]
    rated = rated.assign(role=sites["role"].reindex(rated.index, fill_value="vsat"))
    add_sites_by_value(figure, rated, "miss_risk_pct", words.chance)
    figure.data = sorted(figure.data, key=lambda trace: getattr(trace, "mode", "") == "markers+text")  # names on top
    if point:
        add_ring(figure, *point)
    return figure
