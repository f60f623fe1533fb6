"""The `linkcore` command. Results go to standard output and messages to standard error; bad input exits 2."""

import importlib
import io
import pkgutil
import sys
from typing import Any

import click

import linkcore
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


for _module in pkgutil.iter_modules(__path__):
    for _command in vars(importlib.import_module(f"{__name__}.{_module.name}")).values():
        if isinstance(_command, click.Command):
            main.add_command(_command)
