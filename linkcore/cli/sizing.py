"""`linkcore size`."""

import click
import pandas as pd

from linkcore.cli import options
from linkcore.io.export import to_json
from linkcore.network.bill import EXACT_COLUMNS, Unknown, partners, solved_table
from linkcore.network.links import link_at_sites
from linkcore.network.stations import site_labels
from linkcore.network.tables import planned_ids
from linkcore.scenario.model import Scenario
from linkcore.text.sizing import limit_sentences, site_verdict


@click.command()
@click.option("--solve", type=click.Choice(list(EXACT_COLUMNS)), default="dish", show_default=True)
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
    """The least dish, power or G/T, or the fastest MODCOD, that meets a service's target.

    With no place given, it sizes every site for which the service is planned.
    """
    scenario, service = options.chosen_service(scenario, service, target)
    everywhere = lat is None and lon is None and site is None
    if everywhere:
        site_ids, labels = planned_ids(scenario, service), site_labels(scenario)
        link, names = link_at_sites(scenario, service, site_ids), [labels[key] for key in site_ids]
    else:
        link, name = options.chosen_link(scenario, service, lat, lon, site)
        names = [name]
    place = {"name": names, "lat_deg": link.terminals.lat_deg, "lon_deg": link.terminals.lon_deg}
    about = pd.DataFrame(place).assign(service=service, target_pct=link.service.target_pct, coverage=link.coverage)
    solved = solved_table([link], solve).drop(columns="set_by", errors="ignore")
    table = about.join(solved)
    if form == "json" and not everywhere:
        click.echo(to_json(table.to_dict("records")[0] | {"notice": scenario.notice}), nl=False)
    else:
        shown = table.rename(columns={"dish_m": "exact_dish_m"}) if form == "table" else table
        options.print_table(shown, form, ["name", *shown.columns[len(about.columns) :]])
    said = limit_sentences(table) if everywhere else [site_verdict(table.iloc[0], solve, link.service.target_pct)]
    if solve == "dish" and (others := partners(scenario, service)):
        said.append(f"This is for {service} alone. The same dish also serves {', '.join(others)}.")
    options.tell([*said, scenario.notice])
