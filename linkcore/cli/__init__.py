"""The `linkcore` command. Results go to standard output and messages to standard error; bad input exits 2."""

import gc
import importlib
import io
import os
import sys
import warnings
from contextlib import suppress
from typing import Any

import click

import linkcore
from linkcore.cli import warming
from linkcore.errors import InputError, InputWarning

# Each command's module. Only the one that is run gets imported, which keeps the start quick.
_MODULES = {
    "app": "dashboard",
    "margins": "links",
    "budget": "links",
    "coverage": "site_lists",
    "scenario": "scenarios",
    "new": "new",
    "footprint": "footprint",
    "size": "sizing",
    "capacity": "capacity",
    "plan": "plan",
    "risk": "risk",
    "sun": "sun",
    "report": "report",
    "hop": "hop",
}
_NEED_CLIMATE = ("new", "margins", "budget", "size", "capacity", "plan", "risk", "report")


def _tell_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    """As any other message, without the line of code that Python would add."""
    click.echo(f"Warning: {message}", err=True)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        with warming.importing():
            module = importlib.import_module(f"{__name__}.{_MODULES[cmd_name]}")
            gc.freeze()
        return getattr(module, cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] in _NEED_CLIMATE:
            from linkcore.propagation import maps  # the dashboard starts its server first

            maps.load_largest()  # they unpack while the command is being imported
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(action="always", category=InputWarning):
                warnings.showwarning = _tell_warning
                return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().main(*args, **kwargs)
        except OSError as error:  # such as a full disk under the help, the messages or a temporary file
            with suppress(OSError):
                click.echo(
                    f"Error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}.", err=True
                )
            _drop_unwritten()
            sys.exit(2)


def _drop_unwritten() -> None:
    """Python would try a failed stream again as it ends, and report that as a fault of its own."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(linkcore.__version__, prog_name="linkcore")
def main() -> None:
    """Plan a satellite network: the dashboard, margins, budgets, coverage, sizing, capacity, programmes and reports."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")  # Windows would write a redirected stream in its own code page
