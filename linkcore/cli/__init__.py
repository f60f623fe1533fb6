"""The `linkcore` command. Results go to standard output and messages to standard error; bad input exits 2."""

import io
import sys
from typing import Any

import click

import linkcore
from linkcore.cli import dashboard, links, scenarios
from linkcore.errors import InputError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(linkcore.__version__, prog_name="linkcore")
def main() -> None:
    """Plan a satellite network: margins, budgets and the dashboard."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # Windows would write a redirected stream in its own code page


for _command in (dashboard.app, links.margins, links.budget, scenarios.scenario):
    main.add_command(_command)
