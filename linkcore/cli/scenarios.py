"""`linkcore scenario`: the commands that work on scenario files."""

import click

from linkcore.cli import files, options, output
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario
from linkcore.scenario.writing import to_toml


@click.command(cls=files.CarefulCommand)
@click.argument("name", required=False, type=files.ScenarioName())
@options.scenario_option
@output.scenario_out_option
def scenario(name: str | None, scenario: Scenario) -> None:
    """Print a scenario as TOML, for you to save and edit. If you name a file, this also checks it for faults."""
    output.deliver(to_toml(scenario if name is None else load_scenario(name)))
