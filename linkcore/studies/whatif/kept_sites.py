"""How the sites that a programme has chosen fare under a what-if. They keep their ways and their kits."""

import pandas as pd

from linkcore.network.hop_sites import hop_sites
from linkcore.network.room.plan import capacity_plan
from linkcore.network.verdict import CONNECTED, verdicts
from linkcore.scenario.model import Scenario

_BEYOND_SLIDERS = ("removed", "position")


def kept_sites(checked: pd.DataFrame) -> pd.DataFrame:
    """The chosen rows of a programme's `checked` table, with their verdicts."""
    chosen = checked[checked["way"] != ""]
    return chosen[["lon_deg", "lat_deg", "way", "connection"]].assign(verdict=chosen["reason"].replace("", CONNECTED))


def judged_again(kept: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """The same sites in a scenario that differs only by a slider. Adopting its programme takes three times as long."""
    plan, verdict = capacity_plan(scenario), kept["verdict"].to_numpy(dtype=object, copy=True)
    way, connection = (kept[name].to_numpy(dtype=object) for name in ("way", "connection"))
    is_open = ~kept["verdict"].isin(_BEYOND_SLIDERS).to_numpy()
    at, by_dish = plan.roster.demand.index.get_indexer(kept.index), is_open & (way == "vsat")
    for key in set(connection[by_dish]):
        own = by_dish & (connection == key)
        batches = plan.roster.assessed(key, at[own])
        verdict[own] = [each for rows, found in batches for each in verdicts(found, plan, rows)]
    if (by_hop := is_open & (way == "hop")).any():
        verdict[by_hop] = hop_sites(scenario)["verdict"][kept.index[by_hop]]
    return kept.assign(verdict=verdict)
