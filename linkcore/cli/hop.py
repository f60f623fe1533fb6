"""`linkcore hop`: the masts, budget and verdict of a microwave hop."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import pandas as pd

from linkcore.arrays import checked_position
from linkcore.cli import files, options, output
from linkcore.errors import InputError
from linkcore.geo.places import Place, locate
from linkcore.i18n import _, listing
from linkcore.io.formats.export import to_json
from linkcore.io.formats.limits import read_file
from linkcore.io.terrain.profiles import PROFILE_FIELDS, read_profile
from linkcore.io.terrain.tiles import tiles_at
from linkcore.present import columns, values
from linkcore.scenario.backhaul import RADIOS, Terrain
from linkcore.scenario.editing import edited, plain_letters
from linkcore.scenario.model import Scenario
from linkcore.studies.backhaul import terrain
from linkcore.studies.backhaul import words as backhaul
from linkcore.studies.backhaul.hops import hop_table


def _place(scenario: Scenario, text: str) -> Place:
    found = locate(scenario, text)
    exact = [place for place in found if plain_letters(place.name) == plain_letters(text.strip())]
    # The scenario's own sites come first, and win over a town of the same name.
    own = {(site.lat_deg, site.lon_deg) for site in scenario.sites.values()}
    found = [place for place in exact if (place.lat_deg, place.lon_deg) in own] or exact or found
    if len(found) > 1:
        names = listing([f"{place.name} ({place.lat_deg:g}, {place.lon_deg:g})" for place in found])
        raise InputError(_("“{text}” could be {names}. Give its coordinates.").format(text=text, names=names))
    return replace(found[0], name=found[0].name or values.position(found[0].lat_deg, found[0].lon_deg))


def _climate_place(scenario: Scenario, lat: float | None, lon: float | None) -> Place:
    if lat is not None and lon is not None:
        checked_position(lat, lon)
        return Place(values.position(lat, lon), lat, lon, "")
    hub = next((site for site in scenario.sites.values() if site.role == "hub"), None)
    if hub is None or lat is not None or lon is not None:
        raise click.UsageError("Give both --lat and --lon: they say where to take the climate.")
    return Place(hub.name, hub.lat_deg, hub.lon_deg, hub.province)


def _print(table: pd.DataFrame, form: str) -> None:
    if form == "json":
        output.deliver(to_json(table.to_dict("records")[0]))
    elif form == "csv":
        options.print_table(table, form)
    else:
        text = columns.as_text(table).iloc[0]
        options.print_aligned(pd.DataFrame({_("Quantity"): text.index, _("Value"): text}), [True, False])


@click.command(cls=files.CarefulCommand)
@click.argument("profile", required=False, type=click.Path(path_type=Path))
@click.option("--freq", "f_ghz", type=float, metavar="GHZ", help="Frequency in GHz.")
@click.option("--pol", "polarisation", type=click.Choice(["V", "H"], case_sensitive=False), metavar="V|H")
@click.option("--radio", type=click.Choice(list(RADIOS)), help="One of the assumed radios.")
@click.option("--dish", "dish_m", type=float, metavar="M", help="Diameter at each end.")
@click.option("--min-mast", "lowest_mast_m", type=float, metavar="M")
@click.option("--max-mast", "highest_mast_m", type=float, metavar="M")
@click.option("--mast-a", "mast_a_m", type=float, metavar="M", help="A fixed antenna height at the start.")
@click.option("--mast-b", "mast_b_m", type=float, metavar="M", help="A fixed antenna height at the end.")
@click.option("--rain-rate", "r001_mm_h", type=float, metavar="MM_H", help="R0.01 in place of the ITU's.")
@click.option("--lat", type=float, help="Where to take the climate for a profile; by default, at the hub.")
@click.option("--lon", type=float)
@click.option("--from", "start", metavar="PLACE", help="A site, a town or 'LAT, LON'.")
@click.option("--to", "end", metavar="PLACE")
@options.tiles_option
@click.option("--distance-column", metavar="HEADER")
@click.option("--elevation-column", metavar="HEADER")
@click.option("--clutter-column", metavar="HEADER")
@click.option("--layer", metavar="NAME", help="The profile's sheet or layer.")
@options.scenario_option
@output.table_options
def hop(
    profile: Path | None,
    radio: str | None,
    lat: float | None,
    lon: float | None,
    start: str | None,
    end: str | None,
    tiles: tuple[Path, ...],
    layer: str | None,
    scenario: Scenario,
    form: str,
    **given: Any,
) -> None:
    """Masts, fade margin and outage of a microwave hop.

    PROFILE has the columns distance_km, elevation_m and perhaps clutter_m. Without it, give --from and --to: the
    terrain then comes from --tiles, or else from the ITU's coarse map. What is not given comes from the scenario.
    """
    headers = {field: given.pop(f"{field}_column") for field in PROFILE_FIELDS}
    given |= RADIOS[radio][1] if radio else {}
    design = edited(scenario, {f"backhaul.{key}": value for key, value in given.items() if value is not None}).backhaul
    if (start is None) != (end is None) or (profile is None and start is None):
        raise click.UsageError("Give a PROFILE, or both --from and --to.")
    if (profile and tiles) or (start is not None and (lat, lon) != (None, None)):
        raise click.UsageError("A PROFILE excludes --tiles, and --from and --to exclude --lat and --lon.")
    said = []
    if start is not None and end is not None:
        a, b = _place(scenario, start), _place(scenario, end)
    else:
        place = _climate_place(scenario, lat, lon)
        a, b = replace(place, name="A"), replace(place, name="B")
        said.append(_("The climate is that of {place}.").format(place=place.name))

    source: Terrain
    if profile:
        source, ground = "profile", read_profile(read_file(profile), profile.name, columns=headers, layer=layer)
    elif tiles:
        source, ground = "tiles", terrain.tile_profile(a, b, tiles_at(tiles, terrain.tiles_needed(a, b)))
    else:
        source, ground = "map", terrain.map_profile(a, b)
    planned = terrain.hop_between(a, b, design, ground, source)
    _print(hop_table(planned), form)
    options.tell(
        [
            backhaul.hop_verdict(planned),
            *said,
            *ground.notes,
            *backhaul.hop_caveats(planned),
            backhaul.radio_basis(design),
        ]
    )
