"""`linkcore plan`: from a list of candidate sites and a budget to a costed programme."""

from pathlib import Path
from typing import Any, get_args

import click
import pandas as pd

from linkcore.cli import options, site_lists
from linkcore.io.formats.limits import read_file
from linkcore.io.terrain.tiles import tiles_at
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Goal
from linkcore.scenario.writing import to_toml
from linkcore.studies.backhaul.terrain import doubts_at_hubs, tiles_in_reach
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.candidates import from_list
from linkcore.studies.programme.people import with_people
from linkcore.studies.programme.planner import Planner, network_of
from linkcore.studies.programme.price_files import read_prices
from linkcore.studies.programme.survey import Survey

_COLUMNS = [
    "name", "province", "kind", "connected", "way", "dish_m", "power_w", *MONEY, "year", "reason", "lat_deg", "lon_deg",
    "profile", "down_mbps", "up_mbps", "people", "via", "length_km", "margin_db", "availability_pct",
    "screened",
]  # fmt: skip
_SHOWN = ["name", "province", "kind", "way", "dish_m", "amplifier_w", "cost_usd", "calendar_year", "left_out"]
_FILE = click.Path(dir_okay=False, path_type=Path)


def _rows(found: Adopted) -> pd.DataFrame:
    sites = found.sites
    return sites.assign(
        way=sites["connection"].where(sites["way"] == "vsat", sites["way"]),
        power_w=sites["amplifier_w"],
        year=sites["year"].astype("Int64"),
        calendar_year=sites["year"] + (found.programme.first_year or 1) - 1,
        screened=sites["screened"].astype("boolean").where(sites["way"] == "hop"),
        left_out=sites["reason"],
    ).reset_index(drop=True)


@click.command()
@click.argument("sites", type=click.Path(path_type=Path, allow_dash=True))
@click.option("--budget", type=float, metavar="USD", help="For the capital and all the years of running.")
@click.option("--goal", type=click.Choice(get_args(Goal)), help="Most sites, most people, or all at the least cost.")
@click.option("--min-share", type=float, metavar="PCT", help="The least share of the candidates in every province.")
@click.option("--save", type=_FILE, help="Write the scenario, with the programme in it.")
@click.option("--kind-column", metavar="HEADER", help="The column that tells each site's kind.")
@click.option("--population", type=_FILE, metavar="RASTER", help="A GeoTIFF of people, for sites with no figure.")
@click.option("--prices", type=_FILE, help="A spreadsheet or CSV with the columns item and base.")
@options.tiles_option
@site_lists.reader_options
@options.scenario_option
@options.format_option
def plan(
    sites: Path,
    budget: float | None,
    goal: str | None,
    min_share: float | None,
    save: Path | None,
    kind_column: str | None,
    population: Path | None,
    prices: Path | None,
    tiles: tuple[Path, ...],
    scenario: Scenario,
    form: str,
    **reader: Any,
) -> None:
    """Which sites of a file to connect, how, for how much and in which year: a row a candidate.

    What is not given is as in the scenario: at first the most sites, with no budget. Give - to read standard input.
    """
    asked = {"programme.budget_usd": budget, "programme.goal": goal, "programme.min_share_pct": min_share}
    scenario = edited(scenario, {key: value for key, value in asked.items() if value is not None})
    if prices:
        scenario = edited(scenario, read_prices(scenario, read_file(prices), prices.name))
    listed = site_lists.read(scenario, sites, **reader)
    site_lists.tell_warnings(listed.sites)
    candidates = from_list(scenario, listed, kind_column)
    if population:
        options.tell(["Counting people …"])
        radius_km = scenario.programme.radius_km
        candidates = with_people(candidates, scenario.territory, read_file(population), population.name, radius_km)
    ground = tiles_at(tiles, tiles_in_reach(scenario))
    options.tell([*candidates.notes, *doubts_at_hubs(scenario, ground), "1/2 Trying every way at every site …"])
    planner = Planner(scenario, candidates, Survey(network_of(scenario), candidates.sites, ground))
    options.tell(["2/2 Choosing, and checking the choice in the capacity plan …"])
    proposal = planner.propose(scenario.programme.budget_usd)
    found = proposal.programme
    if save:
        options.write_file(save, to_toml(found.scenario).encode())
    notice = f"Costs are {words.price_basis(found.programme)}. {scenario.notice}".strip()
    options.print_table(_rows(found)[_SHOWN if form == "table" else _COLUMNS], form, notice=notice)
    said = [
        words.bound_sentence(proposal.choice),
        *words.terrain_sentences(found),
        *words.list_sentences(found),
        scenario.notice,
    ]
    options.tell([*said, f"Wrote {save}." if save else "", words.headline(found)])
