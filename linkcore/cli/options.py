"""Options that several commands share, and the printing of results."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click
import pandas as pd

from linkcore.cli import files, output
from linkcore.io.formats.export import to_csv, to_json, with_notice
from linkcore.network.subjects import Subject, default_service_id, subject_of
from linkcore.present import columns
from linkcore.resources import DEFAULT_SCENARIO
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import load_scenario

_F = TypeVar("_F", bound=Callable[..., Any])

scenario_option = click.option(
    "--scenario",
    type=files.ScenarioName(),
    default=DEFAULT_SCENARIO,
    show_default=True,
    metavar="NAME_OR_FILE",
    help="A scenario file, or the name of a bundled scenario such as angosat-2.",
    callback=lambda _context, _option, name: load_scenario(name),
)


def service_options(command: _F) -> _F:
    command = click.option(
        "--target",
        type=float,
        metavar="PCT",
        help="Use this availability target, such as 99.9, in place of the scenario's.",
    )(command)
    return click.option(
        "--service", metavar="ID", help="A connection, such as internet, or one service, such as vsat-return."
    )(command)


def place_options(command: _F) -> _F:
    command = click.option("--site", metavar="NAME", help="A site of the scenario, in place of --lat and --lon.")(
        command
    )
    command = click.option("--lon", type=float, help="Longitude in degrees; west is negative.")(command)
    return click.option("--lat", type=float, help="Latitude in degrees; south is negative.")(command)


def chosen_subject(scenario: Scenario, subject_id: str | None, target_pct: float | None) -> tuple[Scenario, Subject]:
    """The scenario with the target that was asked for, and the connection or service, or else the default service."""
    subject = subject_of(scenario, default_service_id(scenario) if subject_id is None else subject_id)
    if target_pct is not None:
        scenario = edited(scenario, subject.with_target(target_pct))
    return scenario, subject_of(scenario, subject.id)


def chosen_place(lat: float | None, lon: float | None, site: str | None) -> str | tuple[float, float]:
    """The site or the point that was asked for."""
    if site is None and lat is not None and lon is not None:
        return lat, lon
    if site is None or lat is not None or lon is not None:
        raise click.UsageError("Give either --lat and --lon, or --site.")
    return site


def tell(messages: Iterable[str]) -> None:
    for message in messages:
        if message:
            click.echo(message, err=True)


def aligned(text: pd.DataFrame, left: Iterable[bool]) -> str:
    """Columns of text under their headings, each set to the left or to the right."""
    padded = []
    for (heading, cells), to_left in zip(text.items(), left, strict=True):
        lines = [heading, *cells]
        width = max(map(len, lines))
        padded.append([line.ljust(width) if to_left else line.rjust(width) for line in lines])
    return "\n".join("  ".join(row).rstrip().replace("\u00a0", " ") for row in zip(*padded, strict=True))


def print_aligned(text: pd.DataFrame, left: Iterable[bool]) -> None:
    output.deliver(aligned(text, left) + "\n")


def print_table(
    table: pd.DataFrame,
    form: str,
    shown: Iterable[str] | None = None,
    notice: str = "",
) -> None:
    """CSV and JSON hold every column, unrounded, and `notice` or the scenario's own. A table holds those `shown`."""
    if form == "table":
        table = table[list(table.columns if shown is None else shown)]
        print_aligned(columns.as_text(table), [not pd.api.types.is_float_dtype(kind) for kind in table.dtypes])
    else:
        table = with_notice(table, notice or click.get_current_context().params["scenario"].notice)
        output.deliver(to_csv(table) if form == "csv" else to_json(table))


tiles_option = click.option(
    "--tiles",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Elevation tiles for microwave hops: a GeoTIFF, an SRTM .hgt file, a zip or a folder. May be repeated.",
)
