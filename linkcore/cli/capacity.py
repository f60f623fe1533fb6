"""`linkcore capacity`: how much of each transponder the demand takes."""

import click

from linkcore.api.capacity_answers import CAPACITY_COLUMNS, transponder_use
from linkcore.cli import files, options, output
from linkcore.scenario.model import Scenario


@click.command(cls=files.CarefulCommand)
@options.scenario_option
@output.table_options
def capacity(scenario: Scenario, form: str) -> None:
    """Whether the demand fits the satellite.

    It prints a row for each transponder in use, and for each spot if there are spot beams. A transponder that is
    booked past 100 % cannot carry its demand.
    """
    answer = transponder_use(scenario)
    if form == "table":
        shown = [own for name, own in CAPACITY_COLUMNS.items() if name != "spot" or answer.table["spot"].ne("").any()]
        options.print_table(answer.table.rename(columns=CAPACITY_COLUMNS), form, shown)
    else:
        options.print_table(answer.table, form)
    options.tell([answer.summary, *answer.notes, answer.notice])
