"""Options that several commands share, and the printing of results."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click
import pandas as pd

from linkcore.errors import InputError
from linkcore.io.formats.export import to_csv, to_json, with_notice
from linkcore.network.connections import Assessment, assess_points, assess_sites
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.stations import site_labels
from linkcore.network.subjects import Subject, default_service_id, subject_of
from linkcore.present import columns, values
from linkcore.present.verdicts import overbooked_sentence
from linkcore.scenario.base import suggestion
from linkcore.scenario.editing import edited, plain_letters
from linkcore.scenario.model import Scenario
from linkcore.scenario.reading import DEFAULT_SCENARIO, load_scenario

_F = TypeVar("_F", bound=Callable[..., Any])

scenario_option = click.option(
    "--scenario",
    default=DEFAULT_SCENARIO,
    show_default=True,
    metavar="NAME_OR_FILE",
    help="A scenario file, or the name of a bundled scenario such as angosat-2.",
    callback=lambda _context, _option, name: load_scenario(name),
)
format_option = click.option(
    "--format", "form", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True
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


def chosen_site_id(scenario: Scenario, site: str) -> str:
    """From a site's id or its name."""
    labels = site_labels(scenario)
    by_name = {plain_letters(label): key for key, label in labels.items()}
    site_id = site if site in labels else by_name.get(plain_letters(site))
    if site_id is None:
        raise InputError(f"There is no site “{site}”. {suggestion(site, labels.values())}")
    return site_id


def chosen_place(
    scenario: Scenario, subject_id: str, lat: float | None, lon: float | None, site: str | None
) -> tuple[Assessment, str]:
    """The results at the site or point that was asked for, and its name."""
    if site is None and lat is not None and lon is not None:
        return assess_points(scenario, subject_id, lat, lon), values.position(lat, lon)
    if site is None or lat is not None or lon is not None:
        raise click.UsageError("Give either --lat and --lon, or --site.")
    site_id = chosen_site_id(scenario, site)
    return assess_sites(scenario, subject_id, [site_id]), site_labels(scenario)[site_id]


def notice_for(scenario: Scenario, subject_id: str | None, plan: CapacityPlan | None = None) -> str:
    """The scenario's notice, after the warning that the margins of that connection or service need, if any."""
    overbooked = overbooked_sentence(plan or capacity_plan(scenario), subject_id)
    return f"{overbooked} {scenario.notice}" if overbooked else scenario.notice


def tell(messages: Iterable[str]) -> None:
    for message in messages:
        if message:
            click.echo(message, err=True)


def write_file(path: Path, content: bytes) -> None:
    """The new file takes the old one's place only once it is whole."""
    partial = path.with_name(f".linkcore-{os.getpid()}.part")
    try:
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def aligned(text: pd.DataFrame, left: Iterable[bool]) -> str:
    """Columns of text under their headings, each set to the left or to the right."""
    padded = []
    for (heading, cells), to_left in zip(text.items(), left, strict=True):
        lines = [heading, *cells]
        width = max(map(len, lines))
        padded.append([line.ljust(width) if to_left else line.rjust(width) for line in lines])
    return "\n".join("  ".join(row).rstrip().replace("\u00a0", " ") for row in zip(*padded, strict=True))


def print_table(
    table: pd.DataFrame,
    form: str,
    shown: Iterable[str] | None = None,
    notice: str = "",
) -> None:
    """CSV and JSON hold every column, unrounded, and `notice` or the scenario's own. A table holds those `shown`."""
    if form == "table":
        table = table[list(table.columns if shown is None else shown)]
        click.echo(aligned(columns.as_text(table), [not pd.api.types.is_float_dtype(kind) for kind in table.dtypes]))
    else:
        table = with_notice(table, notice or click.get_current_context().params["scenario"].notice)
        click.echo(to_csv(table) if form == "csv" else to_json(table), nl=False)


tiles_option = click.option(
    "--tiles",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Elevation tiles for microwave hops: a GeoTIFF, an SRTM .hgt file, a zip or a folder. May be repeated.",
)
