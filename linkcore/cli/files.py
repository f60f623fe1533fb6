"""The files that a command reads and writes, and the check that it will write over none that it needs."""

import os
import stat
import sys
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import click

from linkcore.api.saving import check_writable
from linkcore.errors import InputError
from linkcore.resources import bundled_names

_OUTPUTS, _SCENARIOS = "linkcore.outputs", "linkcore.scenarios"
_TILE_ENDINGS = (".hgt", ".tif", ".tiff", ".zip")
_ADVICE = "Nothing was written. Choose another name."


@dataclass(frozen=True)
class _File:
    """`identity` is the same under every name of one file. It is None for a device, which holds nothing."""

    title: str
    identity: Hashable
    is_scenario: bool = False


class OutputFile(click.Path):
    """The type of an option that names a file to write. One that `is_scenario` may replace its own source."""

    def __init__(self, *, allow_dash: bool = False, is_scenario: bool = False) -> None:
        super().__init__(dir_okay=False, readable=False, allow_dash=allow_dash, path_type=Path)
        self.is_scenario = is_scenario

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        path = super().convert(value, param, ctx)
        if ctx and param and not (self.allow_dash and str(path) == "-"):
            ctx.meta.setdefault(_OUTPUTS, {})[param.opts[0]] = (path, self.is_scenario)
        return path


class ScenarioName(click.types.StringParamType):
    """The type of a parameter that names a bundled scenario or a scenario file."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if ctx and param:
            ctx.meta.setdefault(_SCENARIOS, {})[param.name] = value
        return value


class CarefulCommand(click.Command):
    """Before any work, it refuses an output that is one of its inputs, is another output, or cannot be written.

    Every path among its parameters is an input, unless its type is `OutputFile`.
    """

    def invoke(self, ctx: click.Context) -> Any:
        inputs, outputs = [*_scenario_files(ctx), *_other_inputs(ctx)], list(_outputs(ctx))
        for position, output in enumerate(outputs):
            if output.identity is None:
                continue
            for read in inputs:
                if read.identity == output.identity and not (read.is_scenario and output.is_scenario):
                    raise InputError(
                        f"{output.title} would write over {read.title}, which this command reads. {_ADVICE}"
                    )
            for other in outputs[:position]:
                if other.identity == output.identity:
                    raise InputError(f"{other.title} and {output.title} are the same file. {_ADVICE}")
        for path, _is_scenario in ctx.meta.get(_OUTPUTS, {}).values():
            check_writable(path)
        return super().invoke(ctx)


def refuse_output_holding(piped: bytes) -> None:
    """A pipe does not tell which file it was fed from, but that file has the same content."""
    for option, (path, _is_scenario) in click.get_current_context().meta.get(_OUTPUTS, {}).items():
        with suppress(OSError):
            if piped and path.is_file() and path.stat().st_size == len(piped) and path.read_bytes() == piped:
                raise InputError(f"{option} {path} would write over the list that is on standard input. {_ADVICE}")


def _identity_of(status: os.stat_result) -> Hashable:
    holds_data = stat.S_ISREG(status.st_mode) or stat.S_ISFIFO(status.st_mode)
    return (status.st_dev, status.st_ino) if holds_data and status.st_ino else None


def _identity(path: Path) -> Hashable:
    with suppress(OSError):
        status = path.stat()
        if status.st_ino or not stat.S_ISREG(status.st_mode):
            return _identity_of(status)
    # A file that is yet to be made, or one on a network drive that does not number its files.
    name = os.path.realpath(path)
    return name.casefold() if sys.platform in ("win32", "darwin") else name


def _stream_identity(stream: IO[str] | None) -> Hashable:
    try:
        return _identity_of(os.fstat(stream.fileno())) if stream else None
    except (OSError, ValueError):
        return None


def _scenario_files(context: click.Context) -> Iterator[_File]:
    names = context.meta.get(_SCENARIOS, {})
    worked_on = "name" if "name" in names else "scenario"  # `linkcore scenario NAME` passes over --scenario
    for parameter, name in names.items():
        if name not in bundled_names():
            yield _File(f"the scenario {name}", _identity(Path(name)), is_scenario=parameter == worked_on)


def _other_inputs(context: click.Context) -> Iterator[_File]:
    for parameter in context.command.params:
        if not isinstance(parameter.type, click.Path) or isinstance(parameter.type, OutputFile):
            continue
        given = context.params[str(parameter.name)]
        for path in map(Path, filter(None, given if isinstance(given, tuple) else [given])):
            if parameter.type.allow_dash and str(path) == "-":
                yield _File("the file on standard input", _stream_identity(sys.stdin))
            elif os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where this gives False)
                tiles = (file for file in path.glob("*") if file.suffix.lower() in _TILE_ENDINGS)
                yield from (_File(str(tile), _identity(tile)) for tile in tiles)
            else:
                yield _File(str(path), _identity(path))


def _outputs(context: click.Context) -> Iterator[_File]:
    named = context.meta.get(_OUTPUTS, {})
    if "--out" not in named:
        yield _File("Standard output", _stream_identity(sys.stdout))
    for option, (path, is_scenario) in named.items():
        yield _File(f"{option} {path}", _identity(path), is_scenario)
