"""Solved sizes as a bill of equipment, and the edit that applies it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from linkcore.geo.grid import grid_of
from linkcore.link.modems import modcods
from linkcore.network.connections import Assessment, assess_sites
from linkcore.network.service_map import service_map
from linkcore.network.stations import site_labels
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.studies.sizing import solver

Unknown = Literal["dish", "power", "gt", "modcod"]

# The column that holds each unknown's exact value.
EXACT_COLUMNS: dict[Unknown, str] = {"dish": "dish_m", "power": "power_w", "gt": "gt_dbk", "modcod": "rate_mbps"}


def solved_table(found: Assessment, unknown: Unknown, **options: bool) -> pd.DataFrame:
    """The size that each terminal needs.

    A row a terminal. `margin_db` goes with the exact value; `best_margin_db` is given where there is none.

    `options` are those of `solver.size_table`.
    """
    column = EXACT_COLUMNS[unknown]
    if unknown in ("dish", "power"):
        names = {"present": f"present_{column}", "exact": column, "standard": f"standard_{column}"}
        table = solver.size_table(found, unknown, **options).rename(columns=names)
    else:
        if unknown == "gt":
            solution, about = solver.required_gt(found), {"present_gt_dbk": solver.clear_gt_dbk(found)}
        else:
            solution, modes = solver.fastest_modcod(found)
            about = {"modcod": modes}
        results = {"margin_db": solution.margin_db, "set_by": solution.set_by, "limit": solution.limit}
        table = pd.DataFrame({**about, column: solution.exact, **results})
    unmet = table[column].isna()
    table = table.assign(margin_db=table["margin_db"].mask(unmet), best_margin_db=table["margin_db"].where(unmet))
    return table if len(found.subject.services) > 1 else table.drop(columns="set_by")


def solved_map(scenario: Scenario, subject_id: str, unknown: Unknown) -> pd.DataFrame:
    """The size that the standard terminal needs in each cell of the map."""
    return solved_table(service_map(scenario, subject_id).cells, unknown)


def sized_alone(service: Service) -> bool:
    """Whether this one carrier decides its amplifier. A hub's is sized for all its carriers, so never cut here."""
    return service.direction == "return" and service.power_set_by == "amplifier"


@dataclass(frozen=True)
class Bill:
    """A bill of equipment: the size that each site needs, and what must be bought.

    `table` has a row a site, indexed by id. `items` counts what to buy; `changes` is the edit that applies it.
    """

    table: pd.DataFrame
    items: dict[float, int]
    changes: dict[str, Any]


def bill(
    scenario: Scenario,
    subject_id: str,
    site_ids: Sequence[str],
    unknown: Unknown,
    *,
    keep_enough: bool = True,
    whole_mesh: bool = False,
) -> Bill:
    """What those sites need for a connection or a service. A site that nothing will serve keeps what it has."""
    found = assess_sites(scenario, subject_id, site_ids)
    table = solved_table(found, unknown, keep_enough=keep_enough, whole_mesh=whole_mesh).set_axis(list(site_ids))
    table.insert(0, "name", pd.Series(site_labels(scenario)))

    buy, changes, received = pd.Series(dtype=float), dict[str, Any](), solver.receiving_link(found)
    if unknown == "modcod" and (name := _common_modcod(table, found)) not in (None, received.service.modcod):
        changes[f"services.{received.service_id}.modcod"] = name
    if unknown in ("dish", "power"):
        column = EXACT_COLUMNS[unknown]
        standard, present = table[f"standard_{column}"].dropna(), table[f"present_{column}"]
        buy, terminal_id = standard[standard != present[standard.index]], found.subject.terminal
        if solver.sized_end(found, unknown) == "far_end":  # one amplifier serves every site
            hub_id, terminal_id = found.subject.fixed_site, received.service.fixed_terminal
            buy, present = pd.Series({hub_id: standard.max()}), pd.Series({hub_id: present.max()})
        if unknown == "power" and not any(map(sized_alone, found.subject.services)):
            buy = buy[buy > present[buy.index]]
        changes |= {f"sites.{key}.equipment.{terminal_id}.{column}": value for key, value in buy.items()}
    return Bill(table, buy.value_counts().sort_index().to_dict(), changes)


def _common_modcod(table: pd.DataFrame, found: Assessment) -> str | None:
    """The fastest mode that every site with a mode can hold. A slower mode does not always need less signal."""
    held = table[table["modcod"] != ""]
    if held.empty:
        return None
    # A connection's margin may be set by its other direction, so it tells nothing of this one's level.
    spare_db = held["margin_db"] * (not found.subject.is_connection)
    return str(held["modcod"][(spare_db + [modcods()[name].esn0_db for name in held["modcod"]]).idxmin()])


def area_by_size(scenario: Scenario, cells: pd.DataFrame, unknown: Unknown) -> pd.DataFrame:
    """From a solved map: the share of the territory that each standard size, or each bit rate, is enough for."""
    grid, column = grid_of(scenario.territory), EXACT_COLUMNS[unknown]
    column = column if unknown == "modcod" else f"standard_{column}"
    found, enough = cells[column].to_numpy(), np.greater_equal if unknown == "modcod" else np.less_equal
    sizes = np.unique(found[~np.isnan(found)])
    return pd.DataFrame(
        {column: sizes, "area_served_pct": [grid.area_share_pct(enough(found, size)) for size in sizes]}
    )
