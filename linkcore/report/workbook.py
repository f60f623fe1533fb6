"""The results as an Excel workbook: unrounded numbers, with units in the headings and rounding in the formats."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from linkcore.i18n import _
from linkcore.network.room.plan import capacity_plan
from linkcore.present import columns, style
from linkcore.present.glossary import all_columns
from linkcore.present.inputs import change_table, names_in
from linkcore.report.findings import Findings
from linkcore.report.provenance import input_paths, input_table
from linkcore.report.story import Story
from linkcore.report.tables import at_weakest_site, margins_table, services_table
from linkcore.scenario.fields import value_at
from linkcore.studies.backhaul.hops import saved_hops_table
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.interference.limits import limits_table
from linkcore.studies.links.sheet import CASE_LABELS, SECTION_LABELS, sheet
from linkcore.units import unit_of

_WIDEST = 60


def _sites(found: Findings) -> pd.DataFrame:
    scenario, table = found.scenario, found.sites[["name", "role", "province", "lat_deg", "lon_deg", "elevation_deg"]]
    people = pd.Series([site.population for site in scenario.sites.values()], table.index, float)
    titles = names_in(scenario, "connections")
    taken = [", ".join(titles[key] for key in scenario.connections_of(site)) for site in scenario.sites.values()]
    return (table.assign(population=people) if people.notna().any() else table).assign(connections_taken=taken)


def _budgets(found: Findings) -> pd.DataFrame:
    """Each service at its weakest site."""
    tables = []
    for key, service in found.scenario.services.items():
        weakest, name = at_weakest_site(found, key)
        lines = sheet(weakest.links[0])
        about = {
            "service_title": _(service.title),
            "name": name,
            _("Part"): [_(SECTION_LABELS[section]) for section in lines["section"]],
            _("Line"): lines["label"].map(_),
            "input_unit": lines["unit"],
            **{_(label): lines[case] for case, label in CASE_LABELS.items()},
            "origin": [_("assumed") if assumed else "" for assumed in lines["assumed"]],
        }
        tables.append(pd.DataFrame(about))
    return pd.concat(tables)


def _assumptions(found: Findings) -> pd.DataFrame:
    table = input_table(found.scenario, input_paths(found.scenario))
    given = [value_at(found.scenario, path) for path in table["input_key"]]
    is_number = pd.Series([type(value) in (int, float) for value in given])
    table["value"] = pd.Series(given, dtype=object).where(is_number, table["value"])
    table.insert(2, "input_unit", table["input_key"].map(unit_of).where(is_number, ""))
    return table


def _sheets(found: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    scenario, plan = found.scenario, capacity_plan(found.scenario)
    yield _("Connections"), found.connections
    yield _("Services"), services_table(found)
    yield _("Sites"), _sites(found)
    yield _("Margins"), margins_table(found)
    yield _("Provinces"), found.provinces.assign(service_title=_(found.subject.title))
    yield _("Link budgets"), _budgets(found)
    yield _("Capacity"), plan.table
    yield _("Transponders"), usage_of(plan).transponders
    yield _("Compliance"), limits_table(scenario).drop(columns="service")
    yield _("Microwave hops"), saved_hops_table(scenario)
    if found.baseline:
        yield _("What changed"), change_table(found.baseline, scenario)
    yield _("Assumptions"), _assumptions(found)


def _number_format(name: str) -> str:
    decimals = all_columns()[name].decimals if name in all_columns() else 2
    if decimals is None:
        return "General"
    if name.endswith("margin_db") or name == "limit_headroom_db":
        return "+0.00;[Red]-0.00"
    # One place more than on the screen, where availability is rounded down so that a miss never reads as the target.
    decimals += name.endswith("availability_pct")
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def _cells(table: pd.DataFrame, name: str) -> Sequence[Any]:
    """Numbers as they are, and codes in words."""
    cells = table[name].tolist()
    if table[name].dtype.kind in "fi" or name == "value":
        return cells
    words = {cell: columns.formatter(name)(cell) for cell in set(cells) if cell != "" and pd.notna(cell)}
    return [words.get(cell, "") for cell in cells]


def _add_table(book: Any, title: str, table: pd.DataFrame, stamp: str) -> None:
    page = book.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", title)[:31])
    look = {"bold": True, "font_color": "white", "bg_color": style.GOOD, "text_wrap": True, "valign": "top"}
    for column, name in enumerate(table):
        heading, cells = columns.heading(name), _cells(table, name)
        page.write_string(0, column, heading, book.add_format(look))
        shown = book.add_format({"num_format": _number_format(name), **({"align": "left"} if name == "value" else {})})
        for row, cell in enumerate(cells, start=1):
            if isinstance(cell, str) and cell:
                page.write_string(row, column, cell)
            elif not isinstance(cell, str) and math.isfinite(cell):
                page.write_number(row, column, cell, shown)
        texts = [*heading.split(), *(cell for cell in cells if isinstance(cell, str))]
        page.set_column(column, column, min(max(11, len(heading) / 2, *map(len, texts)) + 3, _WIDEST))
    page.set_row(0, 32)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, len(table), table.shape[1] - 1)
    page.repeat_rows(0)
    _set_up_printing(page, stamp)


def _set_up_printing(page: Any, stamp: str) -> None:
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.set_footer("&L" + stamp[-110:].replace("&", "&&") + "&R&P")


def _add_summary(book: Any, story: Story) -> None:
    page, provenance = book.add_worksheet(_("Summary")[:31]), story.provenance
    label = book.add_format({"bold": True, "font_color": style.GOOD, "valign": "top"})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    page.hide_gridlines(2)
    page.set_column(0, 0, 26)
    page.set_column(1, 1, 110)
    page.write_string(0, 0, story.title, book.add_format({"bold": True, "font_size": 18}))
    blank = _("An empty cell has no result: there is no link, or the outage is beyond the rain model.")
    rows = [
        *((_("Notice"), notice) for notice in provenance.notices),
        *provenance.facts.values(),
        ("", ""),
        *((story.topics[key], step.headline) for key, step in story.steps.items()),
        ("", ""),
        ("", blank),
    ]
    for row, (name, text) in enumerate(rows, start=2):
        page.write_string(row, 0, name, label)
        page.write_string(row, 1, text, wrapped)
    _set_up_printing(page, provenance.stamp)


def to_xlsx(story: Story) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": story.title, "subject": story.provenance.stamp})
        _add_summary(book, story)
        for title, table in _sheets(story.findings):
            if len(table):
                _add_table(book, title, table, story.provenance.stamp)
    return file.getvalue()
