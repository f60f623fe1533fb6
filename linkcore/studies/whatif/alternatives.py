"""Several plans side by side, for one connection or service. The first is the one that the others are measured from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest
from typing import Any, Protocol

import numpy as np
import pandas as pd

from linkcore.network.room.plan import capacity_plan
from linkcore.network.subjects import subject_ids, subject_of
from linkcore.network.tables import site_table
from linkcore.network.verdict import is_connected, tally
from linkcore.scenario.differences import changed_inputs
from linkcore.scenario.model import Scenario
from linkcore.scenario.origins import UNSOURCED
from linkcore.studies.whatif.comparison import placed_changes

MOST_PLANS = 5
SITE_TABLES = ("sites.", "candidates.")
_TOTALS = (
    "target_pct", "planned_sites", "connected_sites", "people_at_sites", "sites_with_people", "worst_availability_pct",
    "median_availability_pct", "worst_working_pct", "room_needed_pct", "leased_mhz", "lease_usd", "programme_sites",
    "programme_people", "programme_capital_usd", "programme_yearly_usd", "programme_cost_usd",
)  # fmt: skip


class Programme(Protocol):
    """The totals of the programme that a plan holds."""

    @property
    def sites(self) -> int: ...
    @property
    def people(self) -> float | None: ...
    @property
    def capital_usd(self) -> float: ...
    @property
    def yearly_usd(self) -> float: ...
    @property
    def cost_usd(self) -> float: ...
    @property
    def illustrative(self) -> bool: ...


@dataclass(frozen=True)
class Alternative:
    """One column of a comparison. `off_satellite` places the sites that its programme connects with no VSAT."""

    name: str
    scenario: Scenario
    programme: Programme | None = None
    off_satellite: pd.DataFrame | None = None


class Comparison:
    """At least one of the plans must have the subject. `table_of` may be a cache of `site_table`."""

    def __init__(
        self,
        plans: Sequence[Alternative],
        subject_id: str,
        table_of: Callable[[Scenario, str], pd.DataFrame] = site_table,
    ) -> None:
        self.plans, self._table_of = list(plans), table_of
        self.subject = next(subject_of(own.scenario, subject_id) for own in plans if _has(own, subject_id))
        self.tables = [self._planned(own, subject_id) for own in plans]

    def _planned(self, plan: Alternative, subject_id: str) -> pd.DataFrame | None:
        return self._table_of(plan.scenario, subject_id).query("planned") if _has(plan, subject_id) else None

    @cached_property
    def changes(self) -> list[pd.DataFrame | None]:
        """For each plan, its sites and those that it has dropped, with what has become of each since the first."""
        first = self.tables[0]
        return [None if own is None else placed_changes(own if first is None else first, own) for own in self.tables]

    @cached_property
    def totals(self) -> pd.DataFrame:
        """A row a plan. What a plan does not give is NaN, never zero."""
        rows = [
            _lease(plan.scenario) | _programme(plan.programme) | self._at_sites(plan.scenario, table)
            for plan, table in zip(self.plans, self.tables, strict=True)
        ]
        table = pd.DataFrame(rows, columns=list(_TOTALS), dtype=float)
        table.insert(0, "plan_name", [plan.name for plan in self.plans])
        return table.assign(prices_illustrative=[plan.programme and plan.programme.illustrative for plan in self.plans])

    def _at_sites(self, scenario: Scenario, table: pd.DataFrame | None) -> dict[str, Any]:
        if table is None:
            return {}
        counted = tally(table)
        people = pd.Series([scenario.sites[key].population for key in table.index[is_connected(table)]], dtype=float)
        has_figures = any(scenario.sites[key].population is not None for key in table.index)
        # A site with no room, or that cannot send, has no service to lose. One that only misses its target
        # counts, or missing would pay.
        carried = table[is_connected(table) | (table["verdict"] == "weather")]
        return {
            "target_pct": subject_of(scenario, self.subject.id).target_pct,
            "planned_sites": counted.total,
            "connected_sites": counted.connected,
            "people_at_sites": people.sum(min_count=0 if has_figures and people.empty else 1),
            "sites_with_people": people.count(),
            "worst_availability_pct": carried["availability_pct"].min(),
            "median_availability_pct": carried["availability_pct"].median() if len(carried) else np.nan,
            "worst_working_pct": carried["working_pct"].min(),
            "room_needed_pct": capacity_plan(scenario).room_needed_pct(self.subject.id),
        }

    @cached_property
    def other_connections(self) -> dict[str, list[tuple[int, int] | None]]:
        """Sites connected and planned in each plan, for every other connection in which the plans differ."""
        found = {}
        for key in dict.fromkeys(key for plan in self.plans for key in plan.scenario.connections):
            if key != self.subject.id:
                tables = (self._planned(plan, key) for plan in self.plans)
                found[key] = [None if own is None or own.empty else (tally(own).connected, len(own)) for own in tables]
        return {key: counts for key, counts in found.items() if len(set(counts)) > 1}

    @cached_property
    def differing_paths(self) -> list[str]:
        """Every input in which any two plans differ. Remarks come after the rest, and single sites last."""
        first, *others = (plan.scenario for plan in self.plans)
        each = [[path for path, _old, _new in changed_inputs(first, other)] for other in others]
        # In turns, so that a plan which differs in everything does not crowd out the others.
        paths = dict.fromkeys(filter(None, chain.from_iterable(zip_longest(*each))))
        return sorted(paths, key=lambda path: (path.startswith(SITE_TABLES), path.rpartition(".")[2] in UNSOURCED))


def _has(plan: Alternative, subject_id: str) -> bool:
    return subject_id in subject_ids(plan.scenario)


def _lease(scenario: Scenario) -> dict[str, float]:
    """For all of a plan's connections together."""
    table = capacity_plan(scenario).table if scenario.services else pd.DataFrame()
    return {name: table[name].sum() for name in ("leased_mhz", "lease_usd") if name in table}


def _programme(programme: Programme | None) -> dict[str, Any]:
    names = ("sites", "people", "capital_usd", "yearly_usd", "cost_usd")
    return {f"programme_{name}": getattr(programme, name) for name in names} if programme else {}
