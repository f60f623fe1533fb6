"""Bars as a chart of PowerPoint's own, with its data in a workbook behind it."""

import io
import math
from dataclasses import replace
from typing import Any

import xlsxwriter
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LABEL_POSITION, XL_LEGEND_POSITION, XL_TICK_MARK
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from linkcore.present import style
from linkcore.report.bars import PALE, Bars, Series
from linkcore.report.slide_parts import WHITE, Box, Words, add_text, fill, paint, set_text


class _ChartData(CategoryChartData):
    """python-pptx would write a name such as `=1+1` into the chart's workbook as a formula."""

    @property
    def xlsx_blob(self) -> bytes:
        file, options = io.BytesIO(), {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        with xlsxwriter.Workbook(file, options) as book:
            sheet = book.add_worksheet()
            for row, category in enumerate(self.categories, start=1):
                sheet.write_string(row, 0, category.label)
            for column, series in enumerate(self, start=1):
                sheet.write_column(0, column, [series.name, *series.values])
        return file.getvalue()


def _keep_every_name(chart: Any, label_share: float) -> None:
    """Left to itself, a viewer wraps a long name and then drops every other one. So names get a fixed share."""
    place = {"x": label_share, "y": 0.02, "w": 0.99 - label_share, "h": 0.87 if chart.has_legend else 0.96}
    edges = '<c:layoutTarget val="inner"/><c:xMode val="edge"/><c:yMode val="edge"/>'
    edges += "".join(f'<c:{name} val="{share:.3f}"/>' for name, share in place.items())
    area = chart._chartSpace.plotArea
    for old in area.findall(qn("c:layout")):
        area.remove(old)
    area.insert(0, parse_xml(f"<c:layout {nsdecls('c')}><c:manualLayout>{edges}</c:manualLayout></c:layout>"))
    last = chart.category_axis._element.find(qn("c:noMultiLvlLbl"))
    last.addprevious(parse_xml(f'<c:tickLblSkip {nsdecls("c")} val="1"/>'))


def add_chart(slide: Any, box: Box, bars: Bars) -> None:
    """A chart with no bar, as of a list whose sites are all closed, is left out: PowerPoint needs one."""
    if not bars.drawn:
        return
    data, size = _ChartData(), 11 if bars.is_crowded else 14
    data.categories = [style.shortened(name, bars.most_letters) for name in bars.categories]
    shown, stacked = bars.drawn, bars.mode == "stack"
    if stacked:  # a stack's label cannot stand outside it, so it starts an empty bar on the end
        *lower, top = shown
        shown = [*lower, replace(top, labels=()), Series(" ", WHITE, [0.0] * len(top.values), top.labels)]
    for series in shown:
        data.add_series(series.name, [value if math.isfinite(value) else None for value in series.values])
    add_text(slide, box._replace(height=0.3), Words(bars.title, 14, style.MUTED, bold=True))
    kind = XL_CHART_TYPE[f"{'COLUMN' if bars.upright else 'BAR'}_{'STACKED' if stacked else 'CLUSTERED'}"]
    frame = slide.shapes.add_chart(kind, *box._replace(top=box.top + 0.3, height=box.height - 0.3).emu, data)
    frame._element.nvGraphicFramePr.cNvPr.set("descr", bars.title)
    chart = frame.chart
    chart.font.size, chart.has_title, chart.has_legend = Pt(size), False, bars.has_legend
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
        chart.legend.font.size = Pt(12)
    measure, names, plot = chart.value_axis, chart.category_axis, chart.plots[0]
    measure.visible, measure.has_major_gridlines = False, False
    measure.minimum_scale, measure.maximum_scale = 0, bars.axis_end
    names.reverse_order, names.major_tick_mark = not bars.upright, XL_TICK_MARK.NONE
    paint(names.format.line.color, PALE)
    if not bars.upright:
        letters = max(len(category.label) for category in data.categories)
        _keep_every_name(chart, (0.54 * letters + 2) * size / 72 / box.width)
    plot.vary_by_categories, plot.overlap = False, 0 if bars.mode == "group" else 100
    plot.gap_width = 45 if len(bars.categories) > 3 else 120
    for drawn, series in zip(plot.series, shown, strict=True):
        fill(drawn.format.fill, series.colour)
        for index, text in enumerate(series.labels):
            if text:
                label = drawn.points[index].data_label
                set_text(label.text_frame, [Words(text, size)])
                label.text_frame.word_wrap = False
                label.position = XL_LABEL_POSITION.INSIDE_BASE if stacked else XL_LABEL_POSITION.OUTSIDE_END
        # Labelling one point switches on the plain numbers of all the others.
        drawn.data_labels.show_value = False
