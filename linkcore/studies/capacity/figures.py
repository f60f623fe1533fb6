"""Charts of demand against room, access, delay, regions and balance, and the frequency plan."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _, number
from linkcore.network.room.carriers import totals
from linkcore.network.room.plan import CapacityPlan
from linkcore.present import columns, style, values
from linkcore.present.bars import grouped_bars, name_rows
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Transponder
from linkcore.studies.capacity.balance import balanced
from linkcore.studies.capacity.topology import SPEECH_LIMIT_MS
from linkcore.studies.capacity.usage import FAULTS, Block, Usage, blocks_of, overlaps_mhz
from linkcore.studies.capacity.words import copy_name, speech_limit

MOST_TRANSPONDERS = 16
# Within a lane of the frequency plan, measured downward from its middle.
_TOP, _FLOOR, _GAUGE_TOP, _GAUGE_FLOOR = -0.26, 0.13, 0.17, 0.23
_MOST_DRAWN = 60  # more carriers than this in one block are drawn as a solid band
_FREE = "#f4f6f8"
# The chart palette, without its black and its vermilion, which would read as a fault.
_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#8fd3b6", "#e69f00", "#cc79a7", "#8c6d31", "#6a51a3")
_Box = tuple[float, float, float, float]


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
    # A mark far beyond every need would squeeze all the bars into a corner, so it is left off.
    reach_mhz = max(3 * table["leased_mhz"].max(), min(room_mhz, default=0))
    x = [value if at_mhz <= reach_mhz else None for at_mhz in room_mhz for value in (at_mhz, at_mhz, None)]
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
    """The bandwidth and the power that each MODCOD takes.

    A faster mode needs less bandwidth for each Mbit/s, and more power. The lease follows the higher curve.
    """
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


@dataclass(frozen=True)
class _Place:
    """A transponder on the picture. Each band is stretched to the full width, from 0 to 1."""

    lane: int
    left: float
    right: float

    def box(self, start: float, end: float, top: float = _TOP, floor: float = _FLOOR) -> _Box:
        """Between two shares of the transponder's width. What overflows is cut at its edge."""
        x0, x1 = (self.left + min(share, 1) * (self.right - self.left) for share in (start, end))
        return x0, x1, self.lane + top, self.lane + floor


def _edges_mhz(transponder: Transponder) -> tuple[float, float]:
    return (
        transponder.downlink_mhz - transponder.bandwidth_mhz / 2,
        transponder.downlink_mhz + transponder.bandwidth_mhz / 2,
    )


def _layout(scenario: Scenario) -> tuple[dict[str, _Place], list[str]]:
    """A lane for each beam and polarisation, and a further one where transponders would cover each other."""
    places, transponders = {}, scenario.transponders
    names: list[str] = []
    for beam in dict.fromkeys(t.downlink_beam for t in transponders.values()):
        band = {key: t for key, t in transponders.items() if t.downlink_beam == beam}
        edges = {key: _edges_mhz(t) for key, t in band.items()}
        low, high = min(pair[0] for pair in edges.values()), max(pair[1] for pair in edges.values())
        for polarisation in dict.fromkeys(t.downlink_pol for t in band.values()):
            reached_mhz: dict[int, float] = {}
            for key in sorted((key for key in band if band[key].downlink_pol == polarisation), key=edges.__getitem__):
                start, end = edges[key]
                lane = next((lane for lane, mhz in reached_mhz.items() if mhz <= start + 1e-6), len(names))
                if lane == len(names):
                    names.append(f"{beam} · {polarisation}")
                reached_mhz[lane] = end
                places[key] = _Place(lane, (start - low) / (high - low), (end - low) / (high - low))
    return places, names


def _add_boxes(figure: go.Figure, boxes: list[_Box], fill: str, edge: str, width: float = 1, name: str = "") -> None:
    if boxes:
        x = [value for x0, x1, _top, _floor in boxes for value in (x0, x1, x1, x0, x0, None)]
        y = [value for _x0, _x1, top, floor in boxes for value in (top, top, floor, floor, top, None)]
        figure.add_scatter(
            x=x, y=y, mode="lines", fill="toself", fillcolor=fill, line={"color": edge, "width": width}, name=name,
            showlegend=bool(name), hoverinfo="skip",
        )  # fmt: skip


def _carrier_boxes(place: _Place, block: Block, width_mhz: float) -> Iterator[_Box]:
    start = block.start_mhz / width_mhz
    if totals(block.booked.carriers)[0] > _MOST_DRAWN:
        yield place.box(start, block.end_mhz / width_mhz)
        return
    for group in block.booked.carriers:
        for _each in range(round(group.count)):
            yield place.box(start, start + group.bandwidth_share)
            start += group.bandwidth_share


def _add_labels(figure: go.Figure, rows: pd.DataFrame, places: dict[str, _Place]) -> None:
    middles = [(place.left + place.right) / 2 for place in places.values()]
    titles, uses = [], []
    for key, place in places.items():
        row, roomy = rows.loc[key], place.right - place.left > 0.2
        name, centre = (
            style.safe(style.shortened(copy_name(key, row["plan_spot"]) if roomy else key, 32 if roomy else 8)),
            number(row["plan_downlink_mhz"], 1, trim=True),
        )
        titles.append(f"<b>{name}</b> {centre}" if place.right - place.left > 0.075 else f"<b>{name}</b>")
        shares = {
            kind: values.amount(row[f"{kind}_use_pct"], "%", 0 if row[f"{kind}_use_pct"] > 1 else 1)
            for kind in ("bandwidth", "power")
        }
        use = (_("bandwidth {bandwidth} · power {power}") if roomy else "{bandwidth} · {power}").format(**shares)
        status = columns.formatter("plan_status")(row["plan_status"])
        uses.append(
            use
            if row["plan_status"] == "in_use"
            else f"{status}: {use}"
            if roomy and row["carriers_needed"]
            else status
        )
    colours = [
        style.BAD
        if rows.loc[key, "plan_status"] in FAULTS
        else style.INK
        if rows.loc[key, "carriers_needed"]
        else style.MUTED
        for key in places
    ]
    for text, down in ((titles, -0.36), (uses, 0.34)):
        figure.add_scatter(
            x=middles, y=[place.lane + down for place in places.values()], text=text, mode="text",
            textfont={"size": 13, "color": colours}, hoverinfo="skip", showlegend=False,
        )  # fmt: skip


def frequency_plan(plan: CapacityPlan, usage: Usage, spot: str | None = None, height: int = 500) -> go.Figure:
    """The transponders along the spectrum, with their carriers.

    Of a transponder that each spot has a copy of, this shows the one in `spot`, or else the fullest.
    """
    scenario, table = plan.scenario, usage.transponders
    rank = table.assign(
        chosen=table["plan_spot"] == spot,
        faulty=table["plan_status"].isin(FAULTS),
        full=table[["bandwidth_use_pct", "power_use_pct"]].max(axis=1),
    )
    rank = rank.sort_values(["chosen", "faulty", "full"], ascending=False, kind="stable")
    rows = rank.drop_duplicates("plan_transponder").set_index("plan_transponder")
    places, lanes = _layout(scenario)
    figure = style.chart(
        _("Downlink frequency (MHz), each band to its own scale"),
        height=max(min(height, 110 + 130 * len(lanes)), 110 + 80 * len(lanes)),
    )

    carriers: dict[str, list[_Box]] = {key: [] for key in scenario.services}
    gauges, clashes = [], []
    for key, place in places.items():
        width_mhz = scenario.transponders[key].bandwidth_mhz
        blocks = blocks_of(plan, (key, rows.loc[key, "plan_spot"]))
        for block in blocks:
            carriers[block.booked.need.service_id] += _carrier_boxes(place, block, width_mhz)
        clashes += [place.box(low / width_mhz, high / width_mhz) for low, high in overlaps_mhz(blocks)]
        if blocks:
            gauges.append(place.box(0, rows.loc[key, "power_use_pct"] / 100, _GAUGE_TOP, _GAUGE_FLOOR))

    _add_boxes(figure, [place.box(0, 1) for place in places.values()], _FREE, style.NO_SERVICE)
    _add_boxes(
        figure, [place.box(0, 1, _GAUGE_TOP, _GAUGE_FLOOR) for place in places.values()], style.RULE, style.RULE, 0
    )
    for (key, boxes), colour in zip(carriers.items(), cycle(_COLOURS)):
        _add_boxes(figure, boxes, colour, "white", 0.6, style.safe(style.shortened(_(scenario.services[key].title))))
    _add_boxes(figure, gauges, style.INK, style.INK, 0, _("Power used"))
    _add_boxes(figure, clashes, style.BAD, style.BAD, 1, _("Overlap"))
    faulty = [place.box(0, 1) for key, place in places.items() if rows.loc[key, "faulty"]]
    _add_boxes(figure, faulty, "rgba(0,0,0,0)", style.BAD, 3)
    _add_labels(figure, rows, places)
    figure.update_xaxes(range=[-0.008, 1.008], tickvals=[], showgrid=False, showline=False)
    return name_rows(figure, lanes).update_layout(yaxis_showline=False, legend_traceorder="normal")
