"""A scenario against its baseline."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from linkcore.arrays import Array, is_among
from linkcore.network.connections import assess_points
from linkcore.network.service_map import ServiceMap
from linkcore.network.tables import planned_table
from linkcore.network.verdict import is_connected
from linkcore.scenario.model import Scenario


def _aligned(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, Array]:
    """Two site tables on the rows of both, and what has become of each site."""
    index = new.index.union(old.index, sort=False)
    was_planned, is_planned = is_among(index, old.index), is_among(index, new.index)
    old, new = old.reindex(index), new.reindex(index)
    was, now = is_connected(old), is_connected(new)
    outcome = np.select(
        [~was_planned, ~is_planned, was & now, now, was], ["added", "removed", "meets", "gains", "loses"], "misses"
    )
    return old, new, outcome


def placed_changes(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """From two tables of planned sites, for a map. A removed site stands where it was, with no verdict."""
    old, new, outcome = _aligned(old, new)
    place = ["name", "role", "lat_deg", "lon_deg"]
    return (
        new[place]
        .fillna(old[place])
        .assign(outcome=outcome, verdict=new["verdict"].fillna(""), margin_db=new["margin_db"])
    )


def site_changes(baseline: Scenario, scenario: Scenario, subject_id: str) -> pd.DataFrame:
    """A row for each site that takes the connection in either scenario, with its verdict in each."""
    old, new, outcome = _aligned(*(planned_table(side, subject_id) for side in (baseline, scenario)))
    return pd.DataFrame(
        {
            "name": new["name"].fillna(old["name"]),
            "outcome": outcome,
            "baseline_verdict": old["verdict"].fillna(""),
            "verdict": new["verdict"].fillna(""),
            "baseline_margin_db": old["margin_db"],
            "margin_db": new["margin_db"],
            "margin_change_db": new["margin_db"] - old["margin_db"],
            "baseline_availability_pct": old["availability_pct"],
            "availability_pct": new["availability_pct"],
            "outage_change_hours": new["outage_hours"] - old["outage_hours"],
        }
    )


def as_before(changes: pd.DataFrame) -> pd.DataFrame:
    """A table of changes with the baseline's verdicts in place of the present ones."""
    return changes.assign(verdict=changes["baseline_verdict"])


def baseline_map(baseline: Scenario, field: ServiceMap) -> ServiceMap:
    """The baseline's results in the cells of another scenario's map."""
    return ServiceMap(
        field.grid, assess_points(baseline, field.cells.subject.id, field.grid.lat_deg, field.grid.lon_deg)
    )


def other_changes(baseline: Scenario, scenario: Scenario, but: Collection[str]) -> dict[str, pd.DataFrame]:
    """The changes at the sites for each connection of both scenarios, but for those named."""
    common = (key for key in scenario.connections if key in baseline.connections and key not in but)
    return {key: site_changes(baseline, scenario, key) for key in common}
