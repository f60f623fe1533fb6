"""The results as an Excel workbook: unrounded numbers, with units in the headings and rounding in the formats."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from linkcore.i18n import _
from linkcore.network.room.plan import capacity_plan
from linkcore.present import columns, style
from linkcore.present.glossary import all_columns
from linkcore.present.inputs import names_in
from linkcore.report import programme_tables, tender_tables
from linkcore.report.changes import changes
from linkcore.report.findings import Findings
from linkcore.report.programme_tables import Listing
from linkcore.report.provenance import input_paths, input_table
from linkcore.report.sheets import Cell, SheetColumn, add_sheet, height_pt, set_up_printing
from linkcore.report.story import Story
from linkcore.report.tables import at_weakest_site, margins_table, services_table
from linkcore.report.words import in_annex
from linkcore.scenario.fields import value_at
from linkcore.studies.backhaul.hops import saved_hops_table
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.interference.limits import limits_table
from linkcore.studies.links.sheet import CASE_LABELS, SECTION_LABELS, sheet
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.lots import is_tendered
from linkcore.studies.programme.tables import in_currency
from linkcore.studies.programme.words.money import saving_sentence
from linkcore.units import unit_of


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


def _existing_sheets(found: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    yield _("Connections"), found.connections
    yield _("Services"), services_table(found)
    yield _("Sites"), _sites(found)
    yield _("Margins"), margins_table(found)
    yield _("Provinces"), found.provinces.assign(service_title=_(found.subject.title))
    yield _("Link budgets"), _budgets(found)


def _whole_sheets(found: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    scenario, plan = found.scenario, capacity_plan(found.scenario)
    yield _("Capacity"), plan.table
    yield _("Transponders"), usage_of(plan).transponders
    yield _("Compliance"), limits_table(scenario).drop(columns="service")
    if not scenario.candidates:  # these are the existing network's, and would be taken for the programme's
        yield _("Microwave hops"), saved_hops_table(scenario)
    if found.baseline:
        yield _("What changed"), changes(found.baseline, scenario)
    yield _("Assumptions"), _assumptions(found)


def _programme_listings(programme: Adopted, findings: Findings) -> list[Listing]:
    """What a bidder needs comes first. The existing sites are not tendered: the report's annex tells of them."""
    tendered = []
    if is_tendered(programme).any():
        tendered = [tender_tables.lot_summary(programme), tender_tables.sites_to_build(programme)]
        tendered += [*tender_tables.specifications(programme), tender_tables.bill_of_each_lot(programme)]
    together = _("The existing sites and the programme's together.")
    return [
        *tendered,
        tender_tables.measurements(programme),
        *programme_tables.summaries(programme, with_profiles=not tendered),
        programme_tables.schedule(programme),
        tender_tables.sites_built(programme),
        programme_tables.changed_sites(programme),
        programme_tables.left_out(programme),
        *(Listing(in_annex(title), together, table) for title, table in _whole_sheets(findings)),
    ]


def _listings(story: Story) -> list[Listing]:
    if story.programme:
        listings = _programme_listings(story.programme, story.findings)
    else:
        sheets = (*_existing_sheets(story.findings), *_whole_sheets(story.findings))
        listings = [Listing(title, "", table) for title, table in sheets]
    return [listing for listing in listings if len(listing.table)]


def _number_format(name: str) -> str:
    if name in ("calendar_year", "first_year", "last_year"):
        return "0"
    if name.endswith("_converted"):
        name = name.rpartition(" ")[2].replace("_converted", "_usd")
    decimals = all_columns()[name].decimals if name in all_columns() else 2
    if decimals is None:
        return "General"
    if name.endswith("margin_db") or name == "limit_headroom_db":
        return "+0.00;[Red]-0.00"
    if name.endswith("_mbd") or name.startswith("busy_"):  # 60.000 reads as sixty thousand in Portuguese
        return "0.0##"
    if name.startswith("difference_"):
        return "+0.0;-0.0;0.0"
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


def _add_table(book: Any, listing: Listing, stamp: str) -> None:
    written = []
    for name in listing.table:
        form = _number_format(name)
        cells = [Cell(value, form) for value in _cells(listing.table, name)]
        if name == "quantity":  # 1,208 modems, but 57.6 MHz
            cells = [Cell(cell.value, "#,##0") if float(cell.value).is_integer() else cell for cell in cells]
        total = Cell(listing.total[name], form) if name in listing.total else None
        written.append(SheetColumn(columns.heading(name), cells, total, name == "value", listing.layout.widest))
    add_sheet(
        book, listing.title, written, title=listing.title, about=listing.about, footer=stamp, layout=listing.layout
    )


def _programme_rows(found: Adopted) -> list[tuple[str, str | float]]:
    """The totals as numbers, and what goes with them."""
    totals, noun = found.totals, _(words.NOUNS[found.noun])
    money = in_currency(found.programme, pd.DataFrame({name: [getattr(totals, name)] for name in MONEY})).iloc[0]
    rows = [
        (_("{sites} in the programme").format(sites=noun), totals.sites),
        (words.people_label(found.programme), totals.people),
        *((f"{columns.heading(name)}, {words.price_basis(found.programme)}", own) for name, own in money.items()),
        (_("Years of building"), words.period(found)),
        ("", f"{words.cost_explained(found)} {saving_sentence(found)}".strip()),
    ]
    return [(name, value) for name, value in rows if value not in (None, "")]


def _add_summary(book: Any, story: Story) -> None:
    page, provenance = book.add_worksheet((_("Programme") if story.programme else _("Summary"))[:31]), story.provenance
    label = book.add_format({"bold": True, "font_color": style.GOOD, "valign": "top"})
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    page.hide_gridlines(2)
    amount = book.add_format({"num_format": "#,##0", "align": "left", "bold": True})
    page.set_column(0, 0, 50 if story.programme else 26)
    page.set_column(1, 1, 110)
    page.write_string(0, 0, story.title, book.add_format({"bold": True, "font_size": 18}))
    blank = _("An empty cell means that there is no link, or that the outage is too long for the rain model.")
    marks = [*((_("Notice"), notice) for notice in provenance.notices), *provenance.facts.values()]
    steps = story.summary(quick=True)
    blocks: list[Sequence[tuple[str, str | float]]] = [marks, steps]
    if story.programme:
        blocks = [steps[:1], _programme_rows(story.programme), steps[1:], marks]
    rows = [*(row for block in blocks for row in (*block, ("", ""))), ("", "" if story.programme else blank)]
    for row, (name, value) in enumerate(rows, start=2):
        page.write_string(row, 0, name, label)
        if isinstance(value, str):
            page.write_string(row, 1, value, wrapped)
            page.set_row(row, height_pt(value, 110))
        else:
            page.write_number(row, 1, value, amount)
    set_up_printing(page, provenance.stamp)


def to_xlsx(story: Story) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": story.title, "subject": story.provenance.stamp})
        _add_summary(book, story)
        for listing in _listings(story):
            _add_table(book, listing, story.provenance.stamp)
    return file.getvalue()
