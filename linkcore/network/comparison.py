"""A scenario against its baseline."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.network.links import link_at_points
from linkcore.network.service_map import ServiceMap
from linkcore.network.tables import site_table
from linkcore.scenario.fields import children, is_table
from linkcore.scenario.model import Scenario


def changed_inputs(before: Any, after: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Path, old value and new value. An entry added to or removed from a top-level table is one change."""
    if before is after or before == after:
        return
    whole_entry = (before is None or after is None) and path.count(".") == 1
    if whole_entry or not (is_table(before) or is_table(after)):
        yield path, before, after
        return
    old, new = (children(side) if side is not None else {} for side in (before, after))
    for key in old | new:
        yield from changed_inputs(old.get(key), new.get(key), f"{path}.{key}" if path else key)


def site_changes(baseline: Scenario, scenario: Scenario, service_id: str) -> pd.DataFrame:
    """A row for each site at which either scenario plans the service, each judged by its own target."""
    old, new = (site_table(side, service_id).query("planned") for side in (baseline, scenario))
    index = new.index.union(old.index, sort=False)
    was_planned, is_planned = index.isin(old.index), index.isin(new.index)
    old, new = old.reindex(index), new.reindex(index)
    met, meets = old["margin_db"] >= 0, new["margin_db"] >= 0
    outcome = np.select(
        [~was_planned, ~is_planned, met & meets, meets, met], ["added", "removed", "meets", "gains", "loses"], "misses"
    )
    return pd.DataFrame(
        {
            "name": new["name"].fillna(old["name"]),
            "outcome": outcome,
            "baseline_margin_db": old["margin_db"],
            "margin_db": new["margin_db"],
            "margin_change_db": new["margin_db"] - old["margin_db"],
            "baseline_availability_pct": old["availability_pct"],
            "availability_pct": new["availability_pct"],
            "outage_change_hours": new["outage_hours"] - old["outage_hours"],
        }
    )


def baseline_margin_db(baseline: Scenario, field: ServiceMap) -> Array:
    """The baseline's margin in the cells of another scenario's map."""
    return link_at_points(baseline, field.link.service_id, field.grid.lat_deg, field.grid.lon_deg).margin_db


def other_changes(baseline: Scenario, scenario: Scenario, but: Collection[str]) -> dict[str, pd.DataFrame]:
    """The changes at the sites for each service of both scenarios, but for those named."""
    common = (key for key in scenario.services if key in baseline.services and key not in but)
    return {key: site_changes(baseline, scenario, key) for key in common}
