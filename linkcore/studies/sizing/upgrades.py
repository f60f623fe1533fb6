"""What to buy so that the sites which miss their target meet it."""

from dataclasses import dataclass

import pandas as pd

from linkcore.network.connections import assess_sites
from linkcore.network.subjects import subject_of
from linkcore.network.tables import planned_or_all, weakest_first
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids, too_weak
from linkcore.studies.sizing.bill import Bill, bill


@dataclass(frozen=True)
class Upgrades:
    """What the sites that miss their target must buy, and what it would do for them.

    `dishes` sizes the weakest sites, of which the first `weak_count` miss the target, out of `site_count`.

    `amplifiers` would do in place of the dishes, if they can. `relief` is the first mended site's name, with its
    availability before and after. `weak_hubs` are the hub amplifiers that are too small for the demand.
    """

    dishes: Bill
    weak_count: int
    site_count: int
    amplifiers: Bill | None
    relief: tuple[str, float, float] | None
    weak_hubs: pd.DataFrame

    @property
    def weak(self) -> pd.DataFrame:
        return self.dishes.table.head(self.weak_count)

    @property
    def mended(self) -> pd.DataFrame:
        return self.weak[self.weak["limit"] == ""]

    @property
    def unmended(self) -> pd.DataFrame:
        """The weak sites at which no dish is enough."""
        return self.weak.drop(self.mended.index)


def upgrades(scenario: Scenario, subject_id: str, sites: pd.DataFrame, at_least: int) -> Upgrades:
    """The upgrades that a site table calls for. The dishes of `at_least` sites are sized, even if fewer are weak."""
    ranked = weakest_first(planned_or_all(sites))
    weak_ids = ranked.index[~ranked["on_target"]]
    dishes = bill(scenario, subject_id, ranked.index[: max(len(weak_ids), at_least)], "dish", whole_mesh=True)
    powers = relief = None
    if len(weak_ids) and subject_of(scenario, subject_id).terminal_sends:
        powers = bill(scenario, subject_id, weak_ids, "power", whole_mesh=True)
        powers = powers if powers.items and (powers.table["limit"] == "").all() else None
    for site_id in weak_ids[dishes.table.loc[weak_ids, "limit"] == ""][:1]:
        after_pct = assess_sites(edited(scenario, dishes.changes), subject_id, [site_id]).availability_pct.item()
        relief = sites.at[site_id, "name"], sites.at[site_id, "availability_pct"], after_pct
    hubs = too_weak(amplifiers(scenario, hub_ids(scenario)))
    return Upgrades(dishes, len(weak_ids), len(ranked), powers, relief, hubs)
