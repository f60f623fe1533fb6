"""`linkcore coverage`, and the reading of site lists for it and for `linkcore margins`."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
import pandas as pd

from linkcore.api.planning import checked, with_rows_abroad
from linkcore.api.row_messages import RowMessage, grouped
from linkcore.cli import files, options, output
from linkcore.errors import InputError
from linkcore.io.formats.headers import FIELD_ALIASES
from linkcore.io.formats.limits import MAX_FILE_BYTES, check, read_file
from linkcore.io.sites.reading import FIELDS, ColumnsError, CrsError, SiteList
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import Upload, upload_of
from linkcore.studies.coverage import held_list
from linkcore.studies.coverage.site_lists import read_list, zone_table
from linkcore.studies.coverage.words import (
    doubt_sentence,
    list_cautions,
    meaning_lines,
    reading_summary,
    slips_sentence,
)
from linkcore.studies.programme.outcomes import with_released_reasons
from linkcore.studies.programme.words.outcomes import check_headline, check_in_words, kit_basis
from linkcore.workspace import lists, new_list

_F = TypeVar("_F", bound=Callable[..., Any])


def _mapping(_context: click.Context, _option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str | None]:
    found = {}
    for pair in pairs:
        field, equals, header = pair.partition("=")
        field = FIELD_ALIASES.get(field, field)
        if not equals or field not in FIELDS:
            raise click.BadParameter(f"“{pair}” must be FIELD=HEADER, where FIELD is one of {', '.join(FIELDS)}.")
        found[field] = header or None
    return found


def reader_options(command: _F) -> _F:
    about = f"Name a column, such as lat=Y. Repeatable. Fields: {', '.join([*FIELDS, *FIELD_ALIASES])}."
    mend = "Move the sites that look swapped, or lack a minus sign, into the territory."
    command = click.option("--mend", is_flag=True, help=mend)(command)
    command = click.option("--layer", metavar="NAME", help="The sheet or layer to read.")(command)
    command = click.option("--crs", metavar="EPSG", help="The system of projected coordinates, such as EPSG:32733.")(
        command
    )
    return click.option("--column", "columns", multiple=True, metavar="FIELD=HEADER", callback=_mapping, help=about)(
        command
    )


def _tell_moves(found: SiteList, territory: str) -> None:
    if found.mended:
        text = "moved from {0.typed_lat_deg:.10g}, {0.typed_lon_deg:.10g} to {0.lat_deg:.10g}, {0.lon_deg:.10g}."
        options.tell(grouped(RowMessage(move.row, move.name, text.format(move)) for move in found.moves.itertuples()))
        options.tell([slips_sentence(found), doubt_sentence(found)])
    elif len(found.moves):
        options.tell([f"{slips_sentence(found)} Give --mend to move them into {territory}."])


def loaded(path: Path) -> Upload:
    if str(path) != "-":
        return upload_of(path.name, read_file(path))
    check("file", len(data := sys.stdin.buffer.read(MAX_FILE_BYTES + 1)))
    files.refuse_output_holding(data)
    return upload_of(lists.PASTED, data)


def read(scenario: Scenario, upload: Upload, **reader: Any) -> SiteList:
    """Tells how the list was read, and which rows were set aside. Only a file with no usable row is an error."""
    try:
        found = read_list(scenario, upload.data, upload.name, **reader)
    except ColumnsError as error:
        raise InputError(f"{error} Name them with --column lat=HEADER --column lon=HEADER.") from None
    except CrsError as error:
        raise InputError(f"{error} Name it with --crs, such as --crs EPSG:32733.") from None
    aside = found.rejected[["row", "name", "reason", "column"]].itertuples(index=False)
    options.tell([*found.notes, *grouped(map(RowMessage._make, aside), "set aside")])
    _tell_moves(found, scenario.territory.name)
    if found.sites.empty:
        raise InputError(f"{upload.name} has no usable row.")
    options.tell([*meaning_lines(found, scenario), reading_summary(found)])
    return found


def tell_warnings(table: pd.DataFrame) -> None:
    warned = table[table["warning"] != ""]
    options.tell(grouped((RowMessage(row.row, row.name, row.warning) for row in warned.itertuples()), "to check"))


def taken_into(scenario: Scenario, upload: Upload, abroad: bool, **reader: Any) -> tuple[Scenario, SiteList]:
    """The scenario with the file as its list, and that list as its own corrections and the options have it read."""
    scenario = edited(scenario, new_list.loading_list(scenario, upload, reader["layer"], reader["crs"]))
    scenario = edited(scenario, lists.reading_as(scenario, reader["columns"], reader["mend"]))
    listed = read(scenario, upload, **held_list.reader_options(scenario))
    tell_warnings(listed.sites)
    return with_rows_abroad(scenario, listed) if abroad else scenario, listed


abroad_option = click.option(
    "--abroad", is_flag=True, help="Confirm the positions that lie over 50 km outside the territory."
)


def _by_site(scenario: Scenario, listed: SiteList, form: str) -> None:
    result = checked(scenario, listed)
    if form == "table":
        table = check_in_words(scenario, result.table)
        shown = ["row", "name", "row_outcome", "connection", "dish_m", "amplifier_w", "margin_db"]
        options.print_table(table, form, [*shown, *result.table.filter(regex="_(zone|distance_km)$")])
    else:
        first = ["name", "reason", "connection", "dish_m", "power_w", "margin_db"]
        options.print_table(with_released_reasons(result.whole)[[*first, *result.whole.columns.drop(first)]], form)
    options.tell([*list_cautions(result.table), kit_basis(scenario), scenario.notice])
    options.tell([check_headline(scenario, result.tally)])


@click.command(cls=files.CarefulCommand)
@click.argument("sites", type=click.Path(path_type=Path, allow_dash=True))
@click.option("--by-site", is_flag=True, help="A row for every row of the file, with its outcome and its smallest kit.")
@abroad_option
@reader_options
@options.scenario_option
@output.table_options
def coverage(sites: Path, by_site: bool, abroad: bool, scenario: Scenario, form: str, **reader: Any) -> None:
    """Each site of a file against each zone: inside, edge or outside, and the distance to the outline.

    The distance is positive inside. Give - to read standard input.
    """
    if by_site:
        _by_site(*taken_into(scenario, loaded(sites), abroad, **reader), form)
        return
    found = read(scenario, loaded(sites), **reader)
    tell_warnings(found.sites)
    options.print_table(zone_table(scenario, found.sites), form)
    options.tell([scenario.notice])
