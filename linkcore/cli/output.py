"""Where a command's result goes: to standard output, or to the file that `--out` names."""

import errno
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from linkcore.api.saving import explaining_failure, write_all, write_file
from linkcore.cli.files import OutputFile

_F = TypeVar("_F", bound=Callable[..., Any])

_OUT = "linkcore.out"
_FORMS_BY_ENDING = {".csv": "csv", ".json": "json"}
_WORKBOOK_ENDINGS = (".xlsx", ".xls", ".ods")


def _out_option(file: OutputFile, about: str) -> Callable[[_F], _F]:
    def remember(context: click.Context, _option: click.Parameter, path: Path | None) -> None:
        context.meta[_OUT] = None if str(path) == "-" else path

    # Eager, so that --format can look at the ending.
    return click.option("--out", type=file, is_eager=True, expose_value=False, callback=remember, help=about)


def _form(context: click.Context, _option: click.Parameter, form: str | None) -> str:
    ending = out.suffix.lower() if (out := context.meta[_OUT]) else ""
    if form is None and ending in _WORKBOOK_ENDINGS:
        raise click.UsageError(f"--out writes text, not a {ending} workbook. End the name in .csv, which Excel opens.")
    return form or _FORMS_BY_ENDING.get(ending, "table")


def table_options(command: _F) -> _F:
    """`--format` and `--out`, for a command that prints a table."""
    command = _out_option(OutputFile(allow_dash=True), "Write the result to this file, in place of printing it.")(
        command
    )
    about = "By default it is a table, unless the name in --out ends in .csv or .json."
    forms = click.Choice(["table", "csv", "json"])
    return click.option("--format", "form", type=forms, callback=_form, help=about)(command)


def scenario_out_option(command: _F) -> _F:
    """`--out`, for a command that prints a scenario."""
    file = OutputFile(allow_dash=True, is_scenario=True)
    return _out_option(file, "Write the scenario to this file, in place of printing it.")(command)


def deliver(result: str) -> None:
    """Give a command's whole result, once."""
    if out := click.get_current_context().meta[_OUT]:
        write_file(out, result.encode())
        click.echo(f"Wrote {out}.", err=True)
    else:
        with explaining_failure("the whole result to standard output"):
            _print(result)


def _print(text: str) -> None:
    """Below Python's text layer, which takes no notice when a part of a write is refused."""
    if sys.stdout is None:
        raise OSError(errno.EBADF, "It is closed")
    sys.stdout.flush()
    if (binary := getattr(sys.stdout, "buffer", None)) is None:  # a caller in Python is collecting the text
        sys.stdout.write(text)
    else:
        write_all(getattr(binary, "raw", binary), text.replace("\n", os.linesep).encode())
