"""`linkcore margins` and `linkcore budget`: every site's margin, and one link's budget."""

from pathlib import Path
from typing import Any

import click

from linkcore.api.answers import at_place, notice_for
from linkcore.api.margin_answers import listed_margins, own_margins
from linkcore.cli import files, options, output, site_lists
from linkcore.io.formats.export import to_json
from linkcore.network.cautions import caution_sentences
from linkcore.network.subjects import Subject, same_dish_services
from linkcore.present import summaries, verdicts
from linkcore.scenario.model import Scenario
from linkcore.studies.links.record import connection_record
from linkcore.studies.links.sheet import sheet, sheets
from linkcore.studies.links.words import direction_names, sheet_as_text, typed_sentence

_SHOWN = ["name", "lat_deg", "lon_deg", "service", "coverage", "margin_db", "availability_pct", "limiting_leg"]


def _verdict_columns(subject: Subject) -> list[str]:
    return ["outage_hours", "cut_off_hours", *["partner"] * subject.is_mesh, "verdict"] * subject.is_connection


def _whole_connection(scenario: Scenario, subject: Subject) -> str:
    if not same_dish_services(scenario, subject.id):
        return ""
    return f"This is one direction. For the site's verdict, give --service {subject.connection_ids[0]}."


@click.command(cls=files.CarefulCommand)
@click.argument("sites", required=False, type=click.Path(path_type=Path, allow_dash=True))
@options.service_options
@site_lists.reader_options
@options.scenario_option
@output.table_options
def margins(
    sites: Path | None, service: str | None, target: float | None, scenario: Scenario, form: str, **reader: Any
) -> None:
    """Each site's margin, availability and verdict, for one connection or service.

    Without a file, it judges the scenario's own sites. The sites in a file are judged as if they were added to the
    scenario. Give - as the file to read standard input.
    """
    scenario, subject = options.chosen_subject(scenario, service, target)
    if sites is None:
        answer, last = own_margins(scenario, subject.id), _verdict_columns(subject) or ["planned"]
    else:
        answer = listed_margins(scenario, subject.id, site_lists.read(scenario, site_lists.loaded(sites), **reader))
        last = _verdict_columns(subject)
        site_lists.tell_warnings(answer.table)
    options.print_table(answer.table, form, [*_SHOWN, *last], answer.notice)
    options.tell([answer.summary, *answer.notes, _whole_connection(scenario, subject), answer.notice])


@click.command(cls=files.CarefulCommand)
@options.service_options
@options.place_options
@options.scenario_option
@output.table_options
def budget(
    service: str | None,
    target: float | None,
    lat: float | None,
    lon: float | None,
    site: str | None,
    scenario: Scenario,
    form: str,
) -> None:
    """The full link budget at a point or a site.

    It has columns for clear sky, and for rain on the uplink, on the downlink and on both. A connection has a budget
    for each direction.
    """
    scenario, subject = options.chosen_subject(scenario, service, target)
    found, name = at_place(scenario, subject.id, options.chosen_place(lat, lon, site))
    verdict, notice = verdicts.link_verdict(found, name), notice_for(scenario, subject.id)
    if form == "json":
        output.deliver(to_json(connection_record(found) | {"notice": notice}))
    elif form == "csv":
        options.print_table(sheets(found), form, notice=notice)
    else:
        lines = [verdict]
        for link, title in zip(found.links, direction_names(found), strict=True):
            lines.append(f"\n{title}" if subject.is_mesh else summaries.service_path(scenario, link.service))
            if link.served.all():
                lines.append(f"\n{options.aligned(sheet_as_text(sheet(link)), [True] * 3 + [False] * 4 + [True])}\n")
        output.deliver("\n".join(lines) + "\n")
    options.tell(["" if form == "table" else verdict, typed_sentence(found), *caution_sentences(found), notice])
