"""`linkcore size`: the equipment that would meet the target."""

import click
import pandas as pd

from linkcore.cli import options
from linkcore.io.formats.export import to_json
from linkcore.network.connections import assess_sites
from linkcore.network.stations import site_labels
from linkcore.network.subjects import planned_ids, same_dish_services
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing import words
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids
from linkcore.studies.sizing.bill import EXACT_COLUMNS, Unknown, solved_table


def _size_hub(scenario: Scenario, site: str | None, form: str) -> None:
    site_ids = hub_ids(scenario) if site is None else [options.chosen_site_id(scenario, site)]
    table, notice = amplifiers(scenario, site_ids), options.notice_for(scenario, None)
    options.print_table(table, form, ["name", *table.columns[:5]], notice)
    options.tell([words.amplifier_verdict(scenario, scenario.sites[site_ids[0]].name, table), notice])


@click.command()
@click.option("--solve", type=click.Choice([*EXACT_COLUMNS, "hub"]), default="dish", show_default=True)
@options.service_options
@options.place_options
@options.scenario_option
@options.format_option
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
    if everywhere:
        site_ids, labels = planned_ids(scenario, subject.id), site_labels(scenario)
        found, names = assess_sites(scenario, subject.id, site_ids), [labels[key] for key in site_ids]
    else:
        found, name = options.chosen_place(scenario, subject.id, lat, lon, site)
        names = [name]
    place = {"name": names, "lat_deg": found.terminals.lat_deg, "lon_deg": found.terminals.lon_deg}
    about = pd.DataFrame(place).assign(service=subject.id, target_pct=subject.target_pct, coverage=found.coverage)
    notice = options.notice_for(scenario, subject.id)
    table = about.join(solved_table(found, solve, whole_mesh=everywhere))
    if form == "json" and not everywhere:
        click.echo(to_json(table.to_dict("records")[0] | {"notice": notice}), nl=False)
    else:
        shown = table.rename(columns={"dish_m": "exact_dish_m"}) if form == "table" else table
        options.print_table(shown, form, ["name", *shown.columns[len(about.columns) :]], notice)
    said = (
        words.limit_sentences(table) if everywhere else [words.site_verdict(table.iloc[0], solve, subject.target_pct)]
    )
    if not names:
        said.append(f"No site takes {subject.id}. Give --site, or --lat and --lon.")
    if same_dish_services(scenario, subject.id):
        said.append(f"This is for {subject.id} alone. For both directions, give --service {subject.connection_ids[0]}.")
    said += words.method_notes(found, solve, whole_mesh=everywhere)
    options.tell([*said, notice])
