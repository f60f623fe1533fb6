"""The one chart that leads from the rows of a file down to the sites connected."""

import pandas as pd
import plotly.graph_objects as go

from linkcore.i18n import _, number
from linkcore.present import style
from linkcore.report.bars import Bars, Series, bars_figure
from linkcore.studies.programme.columns import REASONS
from linkcore.studies.programme.outcomes import Tally
from linkcore.studies.programme.words.outcomes import PASSED

_CARRIED_ON, _REACHED = "#eef2f6", "#8fb4d6"


def _rungs(counted: Tally) -> list[tuple[str, int, int]]:
    """Each bar's name, the rows that are left after it, and those that it takes away."""
    rungs = [(_("Rows in the file"), left := counted.rows, 0)]
    for stage, stopped in counted.stopped.items():
        rungs += [(_(REASONS[reason]), left := left - count, count) for reason, count in stopped.items()]
        rungs.append((_(PASSED[stage]), left, 0))
    return rungs


def funnel_bars(counted: Tally) -> Bars:
    """A whole bar for what is left after each stage, and between them a piece for what each reason takes away."""
    rungs = _rungs(counted)
    built = [(_("Of these, built"), counted.built, 0), (_("Built, but off the list"), counted.unlisted, 0)]
    names, left, lost = zip(*rungs, *(rung for rung in built if rung[1]), strict=True)
    milestones, rows = [row for row, rung in enumerate(rungs) if not rung[2]], range(len(names))
    labels = [number(-gone if gone else kept) for kept, gone in zip(left, lost, strict=True)]
    series = [
        Series(_("After each stage"), _REACHED, left).keeping(row in milestones[:-1] for row in rows),
        Series(rungs[-1][0], style.GOOD, left).keeping(row == milestones[-1] for row in rows),
        Series(_("Still in"), _CARRIED_ON, left).keeping(count > 0 for count in lost),
        *[Series(_("Built"), style.INK, left).keeping(row >= len(rungs) for row in rows)] * (len(names) > len(rungs)),
        Series(_("Left out"), style.SERIES[1], lost, labels),
    ]
    return Bars(_("What becomes of each row of the list"), names, series, mode="stack", milestones=milestones)


def funnel_figure(counted: Tally) -> go.Figure:
    """In the smaller type of a page."""
    bars = funnel_bars(counted)
    figure = bars_figure(bars).update_traces(textfont_size=14)
    return figure.update_layout(
        height=48 + 26 * len(bars.categories), font_size=14, title_font_size=15, margin={"t": 34, "b": 4}, bargap=0.25
    )


def funnel_table(counted: Tally) -> pd.DataFrame:
    """A row an outcome. They add up to the rows of the file."""
    rungs = _rungs(counted)
    rows = [*((name, lost) for name, _left, lost in rungs if lost), rungs[-1][:2]]
    if counted.built:
        rows[-1:] = [(_("Connected: built"), counted.built), (_("Connected: new"), rungs[-1][1] - counted.built)]
    return pd.DataFrame(rows, columns=["list_step", "list_rows"])
