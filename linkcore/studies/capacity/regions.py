"""Busy-hour traffic by region."""

import pandas as pd

from linkcore.network.room.demand import PEAK_OF, demand_table, offered
from linkcore.scenario.model import Scenario


def region_table(scenario: Scenario) -> pd.DataFrame:
    """Busy-hour traffic by region: on the trunks to its minihubs, and on its VSATs' own carriers."""
    demand = demand_table(scenario)
    down, up = (offered(scenario, demand, direction).busy_mbps for direction in PEAK_OF)
    rows = []
    for key in (*scenario.regions, ""):
        minihub, vsat = ((demand["region_id"] == key) & (demand["role"] == role) for role in ("minihub", "vsat"))
        if minihub.any() or vsat.any():
            title = scenario.regions[key].title if key else ""
            rates_mbps = down[minihub].sum(), up[minihub].sum(), down[vsat].sum(), up[vsat].sum()
            rows.append((title, ", ".join(demand["name"][minihub]), int(vsat.sum()), *rates_mbps))
    rates = ["trunk_down_mbps", "trunk_up_mbps", "direct_down_mbps", "direct_up_mbps"]
    return pd.DataFrame(rows, columns=["traffic_region", "region_minihubs", "region_vsats", *rates])
