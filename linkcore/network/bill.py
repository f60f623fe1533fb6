"""Solved sizes as a bill of equipment, and the edit that applies it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from linkcore.link.modems import modcods
from linkcore.network import sizing
from linkcore.network.grid import grid_of
from linkcore.network.links import Link, link_at_sites
from linkcore.network.service_map import service_map
from linkcore.network.stations import site_labels
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service

Unknown = Literal["dish", "power", "gt", "modcod"]

# The column that holds each unknown's exact value.
EXACT_COLUMNS: dict[Unknown, str] = {"dish": "dish_m", "power": "power_w", "gt": "gt_dbk", "modcod": "rate_mbps"}


def partners(scenario: Scenario, service_id: str) -> list[str]:
    """The other services that go through the same dish at some of the same sites, such as the opposite direction."""
    own = scenario.services[service_id]
    alike = (
        key for key, s in scenario.services.items() if s.terminal == own.terminal and set(s.serves) & set(own.serves)
    )
    return [key for key in alike if key != service_id]


def _raised_targets(scenario: Scenario, service_id: str, others: Sequence[str]) -> dict[str, Any]:
    """The edit that holds other services to at least this one's target. None is ever lowered."""
    target_pct = scenario.services[service_id].target_pct
    return {
        f"services.{key}.target_pct": target_pct for key in others if scenario.services[key].target_pct < target_pct
    }


def solved_table(links: Sequence[Link], unknown: Unknown, **options: Any) -> pd.DataFrame:
    """A row a terminal. `margin_db` goes with the exact value; `best_margin_db` is given where there is none.

    With several links, `blocked_by` is the title of another service where that is what cannot be met.
    `options` are those of `sizing.size_table`.
    """
    link, column = links[0], EXACT_COLUMNS[unknown]
    if unknown in ("dish", "power"):
        names = {"present": f"present_{column}", "exact": column, "standard": f"standard_{column}"}
        table = sizing.size_table(links, unknown, **options).rename(columns=names)
        if len(links) > 1:
            titles = {other.service_id: other.service.title for other in links[1:]}
            table["blocked_by"] = table["set_by"].map(titles).where(table["limit"] != "").fillna("")
    else:
        if unknown == "gt":
            found, about = sizing.required_gt(link), {"present_gt_dbk": sizing.clear_gt_dbk(link)}
        else:
            found, modes = sizing.fastest_modcod(link)
            about = {"modcod": modes}
        table = pd.DataFrame({**about, column: found.exact, "margin_db": found.margin_db, "limit": found.limit})
    unmet = table[column].isna()
    return table.assign(margin_db=table["margin_db"].mask(unmet), best_margin_db=table["margin_db"].where(unmet))


def solved_map(scenario: Scenario, service_id: str, unknown: Unknown, others: Sequence[str] = ()) -> pd.DataFrame:
    """A row a cell of the map. The services in `others` are held to at least the same target."""
    scenario = edited(scenario, _raised_targets(scenario, service_id, others))
    return solved_table([service_map(scenario, key).link for key in (service_id, *others)], unknown)


def sized_alone(service: Service) -> bool:
    """Whether this one carrier decides its amplifier. A hub's is sized for all its carriers, so never cut here."""
    return service.direction == "return" and service.power_set_by == "amplifier"


@dataclass(frozen=True)
class Bill:
    """`table` has a row a site, indexed by id. `items` counts what to buy; `changes` is the edit that applies it."""

    table: pd.DataFrame
    items: dict[float, int]
    changes: dict[str, Any]


def bill(
    scenario: Scenario,
    service_id: str,
    site_ids: Sequence[str],
    unknown: Unknown,
    others: Sequence[str] = (),
    *,
    keep_enough: bool = True,
) -> Bill:
    """What those sites need. A site that nothing will serve keeps what it has."""
    service, changes = scenario.services[service_id], _raised_targets(scenario, service_id, others)
    held, roles = edited(scenario, changes), [scenario.sites[key].role for key in site_ids]
    counts = np.array([np.ones(len(roles), bool), *(np.isin(roles, held.services[key].serves) for key in others)])
    links = [link_at_sites(held, key, site_ids) for key in (service_id, *others)]
    table = solved_table(links, unknown, keep_enough=keep_enough, counts=counts)
    table = table.set_axis(list(site_ids))
    table.insert(0, "name", pd.Series(site_labels(scenario)))

    buy = pd.Series(dtype=float)
    if unknown == "modcod" and (name := _common_modcod(table)) not in (None, service.modcod):
        changes[f"services.{service_id}.modcod"] = name
    if unknown in ("dish", "power"):
        column = EXACT_COLUMNS[unknown]
        standard, present = table[f"standard_{column}"].dropna(), table[f"present_{column}"]
        buy, terminal_id = standard[standard != present[standard.index]], service.terminal
        if unknown == "power" and service.direction == "forward":  # one amplifier serves every site
            buy, terminal_id = pd.Series({service.fixed_site: standard.max()}), service.fixed_terminal
            present = pd.Series({service.fixed_site: present.max()})
        if unknown == "power" and not sized_alone(service):
            buy = buy[buy > present[buy.index]]
        changes |= {f"sites.{key}.equipment.{terminal_id}.{column}": value for key, value in buy.items()}
    return Bill(table, buy.value_counts().sort_index().to_dict(), changes)


def _common_modcod(table: pd.DataFrame) -> str | None:
    """The fastest mode that every site with a mode can hold. A slower mode does not always need less signal."""
    found = table[table["modcod"] != ""]
    if found.empty:
        return None
    level_db = np.array([modcods()[name].esn0_db for name in found["modcod"]]) + found["margin_db"]
    return str(found["modcod"][level_db.idxmin()])


def area_by_size(scenario: Scenario, cells: pd.DataFrame, unknown: Unknown) -> pd.DataFrame:
    """From a solved map: the share of the territory that each standard size, or each bit rate, is enough for."""
    grid, column = grid_of(scenario.territory), EXACT_COLUMNS[unknown]
    column = column if unknown == "modcod" else f"standard_{column}"
    found, enough = cells[column].to_numpy(), np.greater_equal if unknown == "modcod" else np.less_equal
    sizes = np.unique(found[~np.isnan(found)])
    return pd.DataFrame(
        {column: sizes, "area_served_pct": [grid.area_share_pct(enough(found, size)) for size in sizes]}
    )
