"""Solved sizes as a bill of equipment, and the edit that applies it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from linkcore.geo.grid import grid_of
from linkcore.link.modems import modcods
from linkcore.network.connections import Assessment
from linkcore.network.service_map import service_map
from linkcore.network.stations import site_labels
from linkcore.network.tables import at_sites
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.studies.sizing import solver
from linkcore.studies.sizing.safeguards import harmless_modcod, harmless_sizes, using_modcod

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

    Where the sites' own target calls for something that would do harm, `changes` stops short of it. `withheld` is then
    that edit, which is not offered.
    """

    table: pd.DataFrame
    items: dict[float, int]
    changes: dict[str, Any]
    withheld: dict[str, Any] = field(default_factory=dict)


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
    found = at_sites(scenario, subject_id, site_ids)
    table = solved_table(found, unknown, keep_enough=keep_enough, whole_mesh=whole_mesh).set_axis(list(site_ids))
    table.insert(0, "name", pd.Series(site_labels(scenario)))

    if unknown == "modcod":
        return _modcod_bill(found, table)
    return Bill(table, {}, {}) if unknown == "gt" else _size_bill(found, table, unknown, whole_mesh)


def _modcod_bill(found: Assessment, table: pd.DataFrame) -> Bill:
    """A service has one MODCOD, so the sites that were not solved for must hold it too."""
    received = solver.receiving_link(found)
    service_id, present = received.service_id, received.service.modcod
    wanted = _common_modcod(table, found) or present
    offered = harmless_modcod(found.scenario, service_id, wanted)
    changes = using_modcod(service_id, offered) if offered != present else {}
    return Bill(table, {}, changes, using_modcod(service_id, wanted) if wanted != offered else {})


def _size_bill(found: Assessment, table: pd.DataFrame, size: solver.Size, whole_mesh: bool) -> Bill:
    scenario, column, terminal_id = found.scenario, EXACT_COLUMNS[size], found.subject.terminal
    wanted, present = table[f"standard_{column}"].dropna(), table[f"present_{column}"]
    end = solver.sized_end(found, size, whole_mesh=whole_mesh)
    if end == "far_end":  # one amplifier serves every site
        hub_id, terminal_id = found.subject.fixed_site, solver.receiving_link(found).service.fixed_terminal
        wanted, present = pd.Series({hub_id: wanted.max()}), pd.Series({hub_id: present.max()})
    if size == "power" and not any(map(sized_alone, found.subject.services)):
        wanted = wanted[wanted > present[wanted.index]]

    def fitting(sizes: pd.Series) -> dict[str, Any]:
        new = sizes[sizes != present[sizes.index]]
        return {f"sites.{key}.equipment.{terminal_id}.{column}": value for key, value in new.items()}

    catalogue = scenario.catalogue.dishes_m if size == "dish" else scenario.catalogue.amplifiers_w
    offered = harmless_sizes(scenario, wanted, present, catalogue, fitting)
    if len(raised := offered[offered != wanted]):
        table.loc[raised.index, f"standard_{column}"] = raised
        margin_db = solver.with_size(found, size, table[f"standard_{column}"].fillna(1.0).to_numpy(), end).margin_db
        table.loc[raised.index, "standard_margin_db"] = pd.Series(margin_db, table.index)
    items = offered[offered != present[offered.index]].value_counts().sort_index().to_dict()
    return Bill(table, items, fitting(offered), fitting(wanted) if len(raised) else {})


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
