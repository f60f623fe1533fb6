"""The frequency plan: every transponder in its band and polarisation, with the carriers that it holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _, number
from linkcore.network.room.carriers import totals
from linkcore.network.room.plan import CapacityPlan
from linkcore.present import columns, style, values
from linkcore.present.bars import name_rows
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Transponder
from linkcore.studies.capacity.usage import FAULTS, Block, Usage, blocks_of, overlaps_mhz
from linkcore.studies.capacity.words import copy_name

# Within a lane, measured downward from its middle.
_TOP, _FLOOR, _GAUGE_TOP, _GAUGE_FLOOR = -0.26, 0.13, 0.17, 0.23
_MOST_DRAWN = 60  # more carriers than this in one block are drawn as a solid band
_FREE = "#f4f6f8"
# The chart palette, without its black and its vermilion, which would read as a fault.
_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#8fd3b6", "#e69f00", "#cc79a7", "#8c6d31", "#6a51a3")

_Box = tuple[float, float, float, float]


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
    """Of a transponder that each spot has a copy of, this shows the one in `spot`, or else the fullest."""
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
        blocks = blocks_of(scenario, key, plan.by_copy.get((key, rows.loc[key, "plan_spot"]), []))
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
