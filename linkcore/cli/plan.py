"""`linkcore plan`: from a list of candidate sites and a budget to a costed programme."""

from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import click

from linkcore.api.ground import GroundWays
from linkcore.api.planning import PROGRAMME_COLUMNS, Request, schedule
from linkcore.api.rules import Rules
from linkcore.api.saving import write_file
from linkcore.cli import files, options, output, site_lists
from linkcore.errors import InputError
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import CapacityCost, Goal
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme import words
from linkcore.studies.programme.changes import changes_from
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.model.solver_output import stdout_discarded
from linkcore.studies.programme.words.changes import changes_sentence

_SHOWN = ["name", "province", "kind", "way", "dish_m", "amplifier_w", "cost_usd", "calendar_year", "left_out"]
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command(cls=files.CarefulCommand)
@click.argument("sites", type=click.Path(path_type=Path, allow_dash=True))
@click.option("--budget", type=float, metavar="USD", help="For the capital and all the years of running.")
@click.option("--capital", type=float, metavar="USD", help="The most that building may cost.")
@click.option("--yearly", type=float, metavar="USD", help="The most that a year of running may cost.")
@click.option(
    "--capacity-cost",
    type=click.Choice(get_args(CapacityCost)),
    help="Pay for the capacity used, or only for that added.",
)
@click.option("--goal", type=click.Choice(get_args(Goal)), help="Most sites, most people, or all at the least cost.")
@click.option("--min-share", type=float, metavar="PCT", help="The least share of the candidates in every province.")
@click.option("--require", multiple=True, metavar="COLUMN=VALUE[:PCT]", help="Such as profile=hospital. Repeatable.")
@click.option("--nearest", is_flag=True, help="If the rules cannot all be kept, give the nearest plan.")
@click.option("--kits", type=int, metavar="N", help="The most pairs of dish and amplifier; 0 for no limit.")
@click.option("--reserve", type=float, metavar="DB", help="The least margin of every VSAT.")
@click.option("--growth", type=float, metavar="PCT", help="Traffic growth a year, which must fit in the design year.")
@click.option("--design-year", type=int, metavar="N", help="After how many years of growth. At first, 5.")
@click.option(
    "--save", type=files.OutputFile(is_scenario=True), help="Write the scenario, with the list and programme."
)
@click.option("--kind-column", metavar="HEADER", help="The column that tells each site's kind.")
@click.option("--population", type=_FILE, metavar="RASTER", help="A GeoTIFF of people, for sites with no figure.")
@click.option("--prices", type=_FILE, help="A spreadsheet or CSV with the columns item and base.")
@click.option("--fibre", type=_FILE, multiple=True, help="A map file or table of fibre nodes or routes. Repeatable.")
@click.option("--fibre-anywhere/--fibre-at-nodes", default=None, help="Where a site can join a route.")
@click.option("--bought/--no-bought", default=None, help="Allow a bought service, such as low-orbit or mobile.")
@click.option("--bought-area", type=_FILE, help="A map file of where that service is sold. Implies --bought.")
@click.option("--lot", metavar="HEADER", help="The column whose values are the tender's lots. At first, the provinces.")
@options.tiles_option
@site_lists.abroad_option
@site_lists.reader_options
@options.scenario_option
@output.table_options
def plan(
    sites: Path,
    budget: float | None,
    capital: float | None,
    yearly: float | None,
    capacity_cost: str | None,
    goal: str | None,
    min_share: float | None,
    require: tuple[str, ...],
    nearest: bool,
    kits: int | None,
    reserve: float | None,
    growth: float | None,
    design_year: int | None,
    save: Path | None,
    kind_column: str | None,
    population: Path | None,
    prices: Path | None,
    fibre: tuple[Path, ...],
    fibre_anywhere: bool | None,
    bought: bool | None,
    bought_area: Path | None,
    lot: str | None,
    tiles: tuple[Path, ...],
    abroad: bool,
    scenario: Scenario,
    form: str,
    **reader: Any,
) -> None:
    """Which sites of a file to connect, how, for how much and in which year: a row a candidate.

    What is not given is as in the scenario: at first the most sites, with no budget. Give - to read standard input.
    If the scenario holds a programme, its built sites stay, and only the rest is chosen again.
    """
    ground = GroundWays(fibre, fibre_anywhere, bought, bought_area)
    request = Request(budget, goal, min_share, None, population, prices, tiles, ground=ground, lot_column=lot)
    request = replace(request, capital_limit_usd=capital, yearly_limit_usd=yearly, capacity_cost=capacity_cost)
    request = replace(request, rules=Rules(require, kits, reserve, growth, design_year), nearest=nearest)
    scenario = request.settled(scenario, options.tell)
    if kind_column is not None:
        reader["columns"] = {**reader["columns"], "kind": kind_column or None}
    scenario, listed = site_lists.taken_into(scenario, site_lists.loaded(sites), abroad, **reader)
    with stdout_discarded():  # here even if a thread is still unpacking a map
        try:
            proposal = request.proposal(scenario, listed, options.tell, options.tell)
        except Conflict as conflict:
            raise InputError(f"{conflict} To get the nearest plan, add --nearest.") from None
    found, answer = proposal.programme, schedule(proposal.programme)
    if save:
        write_file(save, to_toml(found.scenario).encode())
    table = answer.table.assign(calendar_year=found.calendar_year(found.sites["year"]))
    shown = [*_SHOWN, "built"] if table["built"].any() else _SHOWN
    options.print_table(table[shown if form == "table" else PROGRAMME_COLUMNS], form, notice=answer.notice)
    changed = changes_sentence(changes_from(scenario, found.scenario)) if scenario.candidates else ""
    said = [words.bound_sentence(proposal.choice), *answer.notes, changed, scenario.notice]
    options.tell([*said, f"Wrote {save}." if save else "", answer.summary])
