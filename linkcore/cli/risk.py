"""`linkcore risk`: bad years, and sites that fail together."""

import click

from linkcore.api.risk_answers import shared_risks, site_risks
from linkcore.cli import files, options, output
from linkcore.scenario.model import Scenario
from linkcore.studies.risk.exposure import busiest_connection

_SHOWN_BY_SITE = ["name", "outage_hours", "gateway_hours", "bad_year_hours", "miss_risk_pct", "verdict"]
_SHOWN_TOGETHER = ["share_pct", "hours", "cut_off_hours", "sites_at_once", "gateway_hours", "error_hours"]


@click.command(cls=files.CarefulCommand)
@options.service_options
@click.option("--together", is_flag=True, help="Give the hours a year in which many sites fail at the same moment.")
@options.scenario_option
@output.table_options
def risk(service: str | None, target: float | None, together: bool, scenario: Scenario, form: str) -> None:
    """Each site's worst year of ten, and its chance of missing the target.

    Without --service, it takes the connection for data that most sites use.
    """
    scenario, subject = options.chosen_subject(
        scenario, busiest_connection(scenario) if service is None else service, target
    )
    answer = (shared_risks if together else site_risks)(scenario, subject.id)
    options.print_table(answer.table, form, _SHOWN_TOGETHER if together else _SHOWN_BY_SITE, answer.notice)
    options.tell([answer.summary, *answer.notes, answer.notice])
