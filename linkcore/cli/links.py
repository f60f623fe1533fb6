"""`linkcore margins` and `linkcore budget`."""

from pathlib import Path
from typing import Any

import click

from linkcore.cli import options, site_lists
from linkcore.io.export import to_json
from linkcore.network.cautions import caution_sentences
from linkcore.network.links import link_at_sites
from linkcore.network.sheet import record, sheet
from linkcore.network.site_lists import list_margins, with_extra
from linkcore.network.tables import site_table
from linkcore.scenario.model import Scenario
from linkcore.text import summaries
from linkcore.text.coverage import list_cautions, list_verdict, same_dish_warning
from linkcore.text.sheet import sheet_as_text

_SHOWN = ["name", "lat_deg", "lon_deg", "service", "coverage", "margin_db", "availability_pct", "limiting_leg"]


@click.command()
@click.argument("sites", required=False, type=click.Path(path_type=Path, allow_dash=True))
@options.service_options
@site_lists.reader_options
@options.scenario_option
@options.format_option
def margins(
    sites: Path | None, service: str | None, target: float | None, scenario: Scenario, form: str, **reader: Any
) -> None:
    """Margin and availability of a service at each site of a file, or else of the scenario.

    Give - to read standard input.
    """
    scenario, service = options.chosen_service(scenario, service, target)
    if sites is not None:
        found = site_lists.read(scenario, sites, **reader)
        table = list_margins(scenario, service, found.sites)
        site_lists.tell_warnings(table)
        options.print_table(with_extra(table, found), form, _SHOWN)
        verdict = list_verdict(table, scenario.services[service].target_pct)
        options.tell([verdict, same_dish_warning(scenario, service, table), *list_cautions(table), scenario.notice])
        return
    link = link_at_sites(scenario, service)
    table = site_table(scenario, service, link)
    options.print_table(table, form, [*_SHOWN, "planned"])
    verdict = summaries.sites_verdict(table, link.service)
    options.tell([verdict, *caution_sentences(link, table["name"].tolist()), scenario.notice])


@click.command()
@options.service_options
@options.place_options
@options.scenario_option
@options.format_option
def budget(
    service: str | None,
    target: float | None,
    lat: float | None,
    lon: float | None,
    site: str | None,
    scenario: Scenario,
    form: str,
) -> None:
    """The full link budget at a point or a site, in four kinds of weather."""
    scenario, service = options.chosen_service(scenario, service, target)
    link, name = options.chosen_link(scenario, service, lat, lon, site)
    verdict = summaries.link_verdict(link, name)
    if form == "json":
        click.echo(to_json(record(link)), nl=False)
    elif form == "csv":
        options.print_table(sheet(link), form)
    else:
        click.echo(f"{verdict}\n{summaries.service_path(scenario, link.service)}")
        if link.served.all():
            click.echo("\n" + options.aligned(sheet_as_text(sheet(link)), [True] * 3 + [False] * 4 + [True]))
    options.tell(["" if form == "table" else verdict, *caution_sentences(link), scenario.notice])
