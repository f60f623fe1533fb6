"""From a list of candidate sites and a budget to a costed programme."""

import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import geopandas as gpd
import pandas as pd

from linkcore.api import frames
from linkcore.api.arguments import PathLike, checked_path, checked_scenario, warn, wrong_kind
from linkcore.api.ground import GroundWays
from linkcore.api.planning import PROGRAMME_COLUMNS, Request, schedule, with_rows_abroad
from linkcore.api.rules import Rules
from linkcore.errors import InputError
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import LIST
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.candidates import with_kind_column
from linkcore.studies.programme.conflicts import Conflict
from linkcore.studies.programme.listed import keeping
from linkcore.studies.programme.words.rules import shortfall_sentence
from linkcore.workspace.uploads import loading

# A choice that may be further than this from the best is not handed over in silence.
_NOTABLE_GAP_PCT = 2.0


def _count(value: Any) -> Any:
    return int(value) if isinstance(value, numbers.Integral) and not isinstance(value, bool) else value


def _number(value: Any) -> Any:
    """NumPy's whole numbers are not Python's. Anything else is left for the scenario to judge."""
    return float(value) if isinstance(value, numbers.Real) and not isinstance(value, bool) else value


def _paths(given: Any, name: str) -> list[Path]:
    """One path, or several."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str | os.PathLike | pd.DataFrame)
    return [checked_path(path, name) for path in (given if is_several else [given]) if path is not None]


def plan(
    scenario: Scenario,
    sites: frames.Sites,
    *,
    budget_usd: float | None = None,
    capital_usd: float | None = None,
    yearly_usd: float | None = None,
    capacity_cost: Literal["use", "added"] | None = None,
    goal: Literal["sites", "people", "cost"] | None = None,
    min_share_pct: float | None = None,
    require: str | Iterable[str] = (),
    nearest: bool = False,
    kits: int | None = None,
    reserve_db: float | None = None,
    growth_pct: float | None = None,
    design_year: int | None = None,
    kind_column: str | None = None,
    population: PathLike | None = None,
    prices: PathLike | None = None,
    tiles: PathLike | Iterable[PathLike] = (),
    abroad: bool = False,
    fibre: PathLike | Iterable[PathLike] = (),
    fibre_anywhere: bool | None = None,
    bought: bool | None = None,
    bought_area: PathLike | None = None,
    lot: str | None = None,
) -> Scenario:
    """Choose which sites to connect, how and in which year, as `linkcore plan` does.

    A limit, goal or rule that is not given is the scenario's own: at first the most sites, with no limit.

    Parameters
    ----------
    scenario
        The existing network. If it holds a programme already, `sites` take the place of its list: what is built
        stays, and the rest is chosen again. Its forced sites, population map and tiles still count.
    sites
        The candidates: a GeoDataFrame in any coordinate system, a DataFrame or a file's path, as for `margins`.
    budget_usd
        The most to spend, in US dollars, on building and on all the years of running.
    capital_usd, yearly_usd
        The most to spend on building, and on a year of running. Each may stand beside the budget, or in its place.
    capacity_cost
        Pay for the satellite capacity that the sites `"use"`, or only for what is `"added"` to the existing network.
    goal
        Connect the most `"sites"`, or the most `"people"`, or all that can be connected at the least `"cost"`.
    min_share_pct
        The least share of the candidates to connect in every province, in per cent.
    require
        Groups that must be connected, each as `"COLUMN=VALUE"` or `"COLUMN=VALUE:PCT"`, such as `"profile=hospital"`.
        The column is `profile`, `kind`, `province` or a heading of the list. They add to those of the scenario.
    nearest
        If the rules cannot all be kept, give the nearest plan with a warning, in place of an error.
    kits
        The most pairs of dish and amplifier to buy; 0 for no limit.
    reserve_db
        The least margin of every VSAT.
    growth_pct
        By how much traffic grows each year. It must still fit, with the amplifiers bought, in the design year.
    design_year
        After how many years of growth: at first 5.
    kind_column
        The column that tells each site's kind, such as hospital or health post. By default linkcore looks for one.
    population
        A GeoTIFF of people, from which to count those near the sites that have no `population` of their own.
    prices
        A spreadsheet or CSV file with the columns `item` and `base`, in US dollars.
    tiles
        Elevation tiles on which to try microwave hops: a file or a folder, or several.
    abroad
        Whether to plan the sites that lie over 50 km outside the territory. By default their `reason` is `position`.
    fibre
        A map file or a table of fibre nodes or routes, or several. They take the place of the scenario's fibre.
    fibre_anywhere
        Whether a site can join a route at any point, and not only at a node.
    bought
        Whether a site can take a bought service, such as low-orbit or mobile.
    bought_area
        A map file of where that service is sold. It turns the service on, unless `bought` is False.
    lot
        The column whose values are the lots of the tender. An empty text asks for the provinces, as at first.

    Returns
    -------
    Scenario
        The scenario with the programme in it. Pass it to `programme` for the table of sites and costs, and to
        `figure`, `save_report` or `save_scenario`.

    Raises
    ------
    InputError
        If the limits cannot all be kept. The message says which to change.

    Examples
    --------
    >>> sites = pandas.DataFrame({"name": ["Lobito", "Caála"], "lat_deg": [-12.36, -12.85], "lon_deg": [13.54, 15.56]})
    >>> planned = linkcore.plan(linkcore.load_scenario("angosat"), sites, budget_usd=100_000)
    >>> planned.programme.budget_usd, list(planned.candidates)
    (100000.0, ['lobito', 'caala'])
    """
    for name, header in (("kind_column", kind_column), ("lot", lot)):
        if not isinstance(header, str | None):
            raise wrong_kind(name, "the name of a column", header)
    for name, flag in (("abroad", abroad), ("nearest", nearest)):
        if not isinstance(flag, bool):
            raise wrong_kind(name, "True or False", flag)
    for name, switch in (("fibre_anywhere", fibre_anywhere), ("bought", bought)):
        if not isinstance(switch, bool | None):
            raise wrong_kind(name, "True or False", switch)
    if not isinstance(require, Iterable) or isinstance(require, Mapping):
        raise wrong_kind("require", "a text such as profile=hospital, or a list of them", require)
    groups = [require] if isinstance(require, str) else list(require)
    area = None if bought_area is None else checked_path(bought_area, "bought_area")
    request = Request(
        _number(budget_usd),
        goal,
        _number(min_share_pct),
        kind_column,
        population=None if population is None else checked_path(population, "population"),
        prices=None if prices is None else checked_path(prices, "prices"),
        tiles=_paths(tiles, "tiles"),
        ground=GroundWays(_paths(fibre, "fibre"), fibre_anywhere, bought, area),
        rules=Rules(groups, _count(kits), _number(reserve_db), _number(growth_pct), _count(design_year)),
        lot_column=lot,
        capital_limit_usd=_number(capital_usd),
        yearly_limit_usd=_number(yearly_usd),
        capacity_cost=capacity_cost,
        nearest=nearest,
    )
    scenario = request.settled(checked_scenario(scenario), warn)
    # The dashboard plans the list that a scenario holds, so an earlier one must not outlast its programme.
    scenario = edited(scenario, loading(scenario, LIST, None)) if LIST in scenario.uploads else scenario
    listed = with_kind_column(frames.list_from(scenario, sites)[0], kind_column)
    frames.warn_of_meanings(scenario, listed, sites)
    scenario = with_rows_abroad(scenario, listed) if abroad else scenario
    try:
        proposal = request.proposal(scenario, listed, warn)
    except Conflict as conflict:
        raise InputError(f"{conflict} To get the nearest plan, pass nearest=True.") from None
    if shortfall := shortfall_sentence(proposal.programme):
        warn([shortfall], UserWarning)
    if max(proposal.choice.gap_pct, proposal.choice.cost_gap_pct) > _NOTABLE_GAP_PCT:
        warn([words.bound_sentence(proposal.choice)], UserWarning)
    planned = proposal.programme.scenario
    return edited(planned, keeping(planned, listed))


def programme(scenario: Scenario) -> gpd.GeoDataFrame:
    """A scenario's programme as a table of sites and costs, as `linkcore plan` prints it.

    The choice of sites stays as it was made. Costs and verdicts are worked out anew, so they follow an `edit`.

    Parameters
    ----------
    scenario
        What `plan` gave, or a scenario that was saved with a programme in it.

    Returns
    -------
    geopandas.GeoDataFrame
        A point for each candidate, in WGS 84, in the order of the list and indexed by its id. `connected` tells
        whether the programme connects it, and `reason` why not. `way` is a VSAT's connection, or `hop`, `fibre` or
        `bought`. `capital_usd` is paid once. `yearly_usd` is the most that a year of running needs, with any saving for
        replacements. `cost_usd` is all that is paid, in today's US dollars.
        The rows add up to the whole programme. `year` is when the site is built, counted from 1.
        A site that is `built` already has no year, and its capital is spent, so its `capital_usd` is 0.
        Each site that is still to build has its `lot` in the tender.

    Examples
    --------
    >>> sites = pandas.DataFrame({"name": ["Lobito", "Caála"], "lat_deg": [-12.36, -12.85], "lon_deg": [13.54, 15.56]})
    >>> table = linkcore.programme(linkcore.plan(linkcore.load_scenario("angosat"), sites, budget_usd=100_000))
    >>> table[["province", "connected", "year"]]
            province  connected  year
    lobito  Benguela       True     1
    caala     Huambo       True     1
    >>> bool(0 < table["cost_usd"].sum() <= 100_000)
    True
    """
    if not checked_scenario(scenario).candidates:
        raise InputError("This scenario holds no programme. Make one with linkcore.plan(scenario, sites).")
    answer = schedule(adopted(scenario))
    return frames.as_points(replace(answer, table=answer.table[PROGRAMME_COLUMNS].rename_axis(None)))
