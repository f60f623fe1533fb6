"""`linkcore size`: the equipment that would meet the target."""

import click

from linkcore.api.sizing_answers import ABOUT_COLUMNS, hub_sizes, sizes
from linkcore.cli import files, options, output
from linkcore.io.formats.export import to_json
from linkcore.network.subjects import same_dish_services
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing.bill import EXACT_COLUMNS, Unknown


def _size_hub(scenario: Scenario, site: str | None, form: str) -> None:
    answer = hub_sizes(scenario, site)
    options.print_table(answer.table, form, ["name", *answer.table.columns[:5]], answer.notice)
    options.tell([answer.summary, answer.notice])


@click.command(cls=files.CarefulCommand)
@click.option("--solve", type=click.Choice([*EXACT_COLUMNS, "hub"]), default="dish", show_default=True)
@options.service_options
@options.place_options
@options.scenario_option
@output.table_options
def size(
    solve: Unknown,
    service: str | None,
    target: float | None,
    lat: float | None,
    lon: float | None,
    site: str | None,
    scenario: Scenario,
    form: str,
) -> None:
    """What it takes to meet the availability target: the smallest dish, power or G/T, or the fastest MODCOD.

    If you give no place, it sizes every site that takes the connection or service.

    `--solve hub` sizes the hub's amplifiers for all the carriers that the demand needs. Add --site to size those of
    a minihub.
    """
    scenario, subject = options.chosen_subject(scenario, service, target)
    if solve not in EXACT_COLUMNS:
        if lat is not None or lon is not None:
            raise click.UsageError("--solve hub takes --site, not --lat and --lon.")
        _size_hub(scenario, site, form)
        return
    everywhere = lat is None and lon is None and site is None
    answer = sizes(scenario, subject.id, solve, None if everywhere else options.chosen_place(lat, lon, site))
    table, notice, said = answer.table, answer.notice, [answer.summary]
    if form == "json" and not everywhere:
        output.deliver(to_json(table.to_dict("records")[0] | {"notice": notice}))
    else:
        shown = table.rename(columns={"dish_m": "exact_dish_m"}) if form == "table" else table
        options.print_table(shown, form, ["name", *shown.columns[len(ABOUT_COLUMNS) :]], notice)
    if table.empty:
        said.append(f"No site takes {subject.id}. Give --site, or --lat and --lon.")
    if same_dish_services(scenario, subject.id):
        said.append(f"This is for {subject.id} alone. For both directions, give --service {subject.connection_ids[0]}.")
    options.tell([*said, *answer.notes, notice])
