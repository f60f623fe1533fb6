"""Demand against room, ways of access, delay, regional traffic, balance and programmes."""

from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _
from linkcore.network.room.plan import CapacityPlan
from linkcore.present import columns, style, values
from linkcore.present.bars import grouped_bars, name_rows
from linkcore.studies.capacity.balance import balanced
from linkcore.studies.capacity.topology import SPEECH_LIMIT_MS
from linkcore.studies.capacity.usage import Usage
from linkcore.studies.capacity.words import copy_name, speech_limit

MOST_TRANSPONDERS = 16


def _bars(table: pd.DataFrame, names: Sequence[str], series: Mapping[str, str], x_title: str, height: int) -> go.Figure:
    return grouped_bars(table.assign(name=list(names)), series, x_title, height).update_xaxes(rangemode="tozero")


def _spectrum_bars(table: pd.DataFrame, names: Sequence[str], height: int) -> go.Figure:
    series = {"occupied_mhz": _("Bandwidth"), "power_equivalent_mhz": _("Power, as equivalent bandwidth")}
    return _bars(table, names, series, _("Needed (MHz)"), height)


def needs_chart(plan: CapacityPlan, height: int = 400) -> go.Figure:
    """Each service's bandwidth and power in its fullest spot, with a mark at what its transponders have there."""
    rows = plan.spot_table
    table = rows.loc[rows.groupby("service", sort=False)["leased_mhz"].idxmax()]
    names = [copy_name(_(row.plan_service), row.plan_spot) for row in table.itertuples()]
    figure, transponders = _spectrum_bars(table, names, height), plan.scenario.transponders
    room_mhz = [sum(transponders[key].bandwidth_mhz for key in plan.supply.usable[own]) for own in table["service"]]
    x = [value for at_mhz in room_mhz for value in (at_mhz, at_mhz, None)]
    y = [value for row in range(len(table)) for value in (row - 0.46, row + 0.46, None)]
    line = {"color": style.INK, "width": 2}
    figure.add_scatter(x=x, y=y, mode="lines", line=line, name=_("Its transponders"), hoverinfo="skip")
    return figure.update_traces(textposition="auto", textangle=0, constraintext="none", selector={"type": "bar"})


def access_chart(table: pd.DataFrame, height: int = 300) -> go.Figure:
    return _spectrum_bars(table, table["access_scheme"], height)


def delay_chart(table: pd.DataFrame, height: int = 260) -> go.Figure:
    names = [_("Star: two hops"), _("Mesh: one hop")]
    figure = _bars(table, names, {"one_way_ms": ""}, _("One-way delay (ms)"), height)
    style.level_line(figure, x=SPEECH_LIMIT_MS, colour=style.BAD)
    style.note(figure, speech_limit(), style.BAD, x=SPEECH_LIMIT_MS, y=1, xanchor="left", xshift=4)
    return figure.update_traces(texttemplate="%{x:.0f}").update_layout(showlegend=False, xaxis_range=[0, 620])


def regions_chart(table: pd.DataFrame, height: int = 340) -> go.Figure:
    series = {name: columns.label(name) for name in table if name.endswith("_mbps")}
    names = list(map(columns.formatter("traffic_region"), table["traffic_region"]))
    return _bars(table, names, series, _("Busy-hour traffic (Mbit/s)"), height)


def usage_chart(usage: Usage, height: int = 420) -> go.Figure:
    """Bandwidth and power of the transponders in use, fullest first. Of copies in spots, only the fullest."""
    series = {"bandwidth_use_pct": _("Bandwidth"), "power_use_pct": _("Power")}
    used = usage.used
    used = used.loc[used[list(series)].max(axis=1).round(6).sort_values(ascending=False, kind="stable").index]
    used = used.drop_duplicates("plan_transponder").head(MOST_TRANSPONDERS)
    names = [f"{copy_name(row.plan_transponder, row.plan_spot)} · {row.carried_services}" for row in used.itertuples()]
    figure = _bars(used, names, series, _("Share of the transponder (%)"), height)
    style.level_line(figure, x=100)
    return name_rows(figure, names, 44).update_traces(texttemplate="%{x:.0f}")


def balance_chart(table: pd.DataFrame, height: int = 460) -> go.Figure:
    """A faster mode needs less bandwidth for each Mbit/s, and more power. The lease follows the higher curve."""
    figure = style.chart(_("MODCOD"), _("MHz for each Mbit/s"), height=height)
    steps, best = list(range(len(table))), balanced(table)
    for column, name in (
        ("occupied_mhz", _("Bandwidth")),
        ("power_equivalent_mhz", _("Power, as equivalent bandwidth")),
    ):
        each_mhz = table[column] / table["carrier_mbps"]
        figure.add_scatter(x=steps, y=each_mhz, name=name, mode="lines+markers", hovertemplate="%{y:.2f}")
    marker = {"symbol": "circle-open", "size": 22, "color": style.INK, "line": {"width": 2}}
    figure.add_scatter(
        x=[best.name], y=[1 / best["lease_efficiency"]], mode="markers", marker=marker, name=_("Least lease")
    )
    ticks = {"tickvals": steps, "ticktext": table["acm_modcod"].tolist(), "range": [-0.5, len(table) - 0.5]}
    return figure.update_layout(xaxis=ticks, yaxis_rangemode="tozero")


def programmes_chart(mixes: pd.DataFrame, hd_mbps: float, sd_mbps: float, height: int = 320) -> go.Figure:
    """Ways to fill one carrier, a bar each. A long list is thinned evenly."""
    mixes = mixes.iloc[sorted({*range(0, len(mixes), -(-len(mixes) // 8)), len(mixes) - 1})]
    figure, rows = style.chart(columns.heading("carrier_mbps"), height=height), list(range(len(mixes)))
    parts = [
        ("hd_programmes", mixes["hd_programmes"] * hd_mbps, style.SERIES[0]),
        ("sd_programmes", mixes["sd_programmes"] * sd_mbps, style.SERIES[5]),
        ("unfilled_mbps", mixes["unfilled_mbps"], style.RULE),
    ]
    for column, rate_mbps, colour in parts:
        name = columns.label(column)
        figure.add_bar(
            x=rate_mbps, y=rows, orientation="h", name=name, marker_color=colour, hovertemplate="%{x:.1f} Mbit/s"
        )
    text = _("{hd} HD + {sd} SD")
    names = [
        text.format(hd=values.amount(row.hd_programmes, ""), sd=values.amount(row.sd_programmes, ""))
        for row in mixes.itertuples()
    ]
    return name_rows(figure, names).update_layout(barmode="stack", legend_traceorder="normal")


def lnb_chart(table: pd.DataFrame, height: int = 500, most: int = 18) -> go.Figure:
    """The sites with the least signal in rain. Levels in dB have no true zero, so they are marks and not bars."""
    shown = table.dropna(subset="lnb_rain_dbuv").sort_values("lnb_rain_dbuv").head(most)
    figure = style.chart(_("Level at the LNB input (dBµV)"), height=min(height, 150 + 50 * len(shown)))
    for column, name, symbol in (
        ("lnb_clear_dbuv", _("Clear sky"), "circle"),
        ("lnb_rain_dbuv", _("In rain"), "diamond"),
    ):
        figure.add_scatter(
            x=shown[column], y=list(range(len(shown))), mode="markers", name=name,
            marker={"symbol": symbol, "size": 11}, hovertemplate="%{x:.1f} dBµV",
        )  # fmt: skip
    return name_rows(figure, shown["name"].tolist()).update_yaxes(showgrid=True)
