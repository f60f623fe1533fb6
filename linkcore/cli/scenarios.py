"""`linkcore scenario`: the commands that work on scenario files."""

import click

from linkcore.cli import options
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario
from linkcore.scenario.writing import to_toml


@click.command()
@click.argument("name", required=False)
@options.scenario_option
def scenario(name: str | None, scenario: Scenario) -> None:
    """Print a scenario as TOML, for you to save and edit. If you name a file, this also checks it for faults."""
    click.echo(to_toml(scenario if name is None else load_scenario(name)), nl=False)
