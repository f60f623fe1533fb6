"""Each site's margin and verdict under several headings, such as connections or targets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from linkcore.network.subjects import subject_of
from linkcore.network.tables import TARGETS_PCT, site_table
from linkcore.network.verdict import NOT_TAKEN, OBSTACLES
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario


@dataclass(frozen=True)
class SiteGrid:
    """Sites down, by their ids, and headings across."""

    margins_db: pd.DataFrame
    verdicts: pd.DataFrame

    @classmethod
    def of(cls, site_tables: Mapping[Any, pd.DataFrame]) -> "SiteGrid":
        """From a site table for each heading."""
        margins_db, verdicts = (
            pd.DataFrame({heading: table[column] for heading, table in site_tables.items()})
            for column in ("margin_db", "verdict")
        )
        return cls(margins_db, verdicts)

    @property
    def planned(self) -> pd.DataFrame:
        return self.verdicts != NOT_TAKEN

    def worst_first(self) -> list[str]:
        """The sites that something stops, then those that get all they take, then the rest. Each by rising margin."""
        keys = pd.DataFrame(
            {
                "unstopped": ~self.verdicts.isin(OBSTACLES).any(axis=1),
                "lowest_db": self.margins_db.fillna(-np.inf).where(self.planned).min(axis=1),
            }
        )
        return keys.sort_values(["unstopped", "lowest_db"], kind="stable").index.tolist()

    def alike(self) -> list[list[str]]:
        """All the sites, in groups that have the same verdict under every heading. The worst come first."""
        order = self.worst_first()
        groups: dict[tuple[str, ...], list[str]] = {}
        for site_id, verdicts in zip(order, self.verdicts.loc[order].to_numpy().tolist(), strict=True):
            groups.setdefault(tuple(verdicts), []).append(site_id)
        return list(groups.values())


def grid_by_target(scenario: Scenario, subject_id: str) -> SiteGrid:
    """What the sites would get at each availability target, the present one among them."""
    subject = subject_of(scenario, subject_id)
    return SiteGrid.of(
        {
            target_pct: site_table(edited(scenario, subject.with_target(target_pct)), subject_id)
            for target_pct in sorted({*TARGETS_PCT, subject.target_pct})
        }
    )
