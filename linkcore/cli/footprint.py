"""`linkcore footprint`."""

from pathlib import Path

import click

from linkcore.cli import files, options, output
from linkcore.errors import InputError
from linkcore.io.formats.crs import CrsError
from linkcore.io.formats.limits import read_file
from linkcore.io.shapes.attributes import Kind
from linkcore.io.shapes.footprints import read_footprint
from linkcore.network.beams import Quantity
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.footprints import words
from linkcore.studies.footprints.importing import using_footprint

_QUANTITIES: dict[Kind, Quantity] = {"eirp": "eirp_dbw", "gt": "gt_dbk"}


@click.command(cls=files.CarefulCommand)
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--beam", "beam_id", required=True, metavar="ID", help="The scenario's beam, such as Ku.")
@click.option("--quantity", "kind", type=click.Choice(list(_QUANTITIES), case_sensitive=False), required=True)
@click.option("--peak", "peak_db", type=float, metavar="DB", help="The level at the peak, for levels counted from it.")
@click.option("--absolute", is_flag=True, help="The levels are dB/K as they stand, although none is above 0.")
@click.option("--field", metavar="NAME", help="The field or column that holds the level.")
@click.option("--layer", metavar="NAME", help="The sheet, layer, band or GXT diagram to read.")
@click.option("--crs", metavar="EPSG", help="The system of projected coordinates, such as EPSG:32733.")
@options.scenario_option
@output.scenario_out_option
def footprint(
    file: Path,
    beam_id: str,
    kind: Kind,
    peak_db: float | None,
    absolute: bool,
    field: str | None,
    layer: str | None,
    crs: str | None,
    scenario: Scenario,
) -> None:
    """Print the scenario with a file of contours, or a grid of levels, as one beam's EIRP or G/T."""
    if absolute and peak_db is not None:
        raise click.UsageError("Give either --peak or --absolute.")
    try:
        source = read_footprint(read_file(file), file.name, crs=crs, layer=layer)
    except CrsError as error:
        raise InputError(f"{error} Name it with --crs, such as --crs EPSG:32733.") from None
    pattern, quantity = source.pattern(field), _QUANTITIES[kind]
    if peak_db is None and not absolute and (reading := pattern.reading(kind)).relative:
        other_way = " If they are in dB/K as they stand, add --absolute." if kind == "gt" else ""
        raise InputError(f"{reading.why} Give the level at the peak with --peak.{other_way}")
    changed = edited(scenario, using_footprint(scenario, beam_id, quantity, pattern, peak_db, file.name))
    output.deliver(to_toml(changed))
    options.tell(
        [
            *pattern.notes,
            words.doubt(pattern, kind),
            words.other_slot(source.sat_lon_deg, scenario),
            words.contents(pattern, quantity, peak_db),
            words.reach(changed, beam_id, quantity),
            words.hubs_left_out(changed, beam_id, quantity),
        ]
    )
