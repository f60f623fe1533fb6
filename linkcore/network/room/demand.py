"""What each site asks for, and what each region brings to its minihub."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from threading import Lock

import numpy as np
import pandas as pd
from cachetools import LRUCache, cached

from linkcore.geo.territory import province_at, region_of
from linkcore.scenario.model import Scenario
from linkcore.scenario.traffic import RoleDemand

DEMAND_FIELDS = tuple(RoleDemand.model_fields)
# The column of peak rates that a direction carries.
PEAK_OF = {"forward": "down_mbps", "return": "up_mbps"}

_NOTHING = RoleDemand(down_mbps=0.0, up_mbps=0.0)


def region_ids(scenario: Scenario, provinces: Sequence[str]) -> list[str]:
    """The region of each province; empty where it has none."""
    found = {name: region_of(scenario, name) or "" for name in set(provinces)}
    return [found[name] for name in provinces]


def _regions(scenario: Scenario) -> list[str]:
    sites = list(scenario.sites.values())
    names = np.array([site.province for site in sites], dtype=object)
    if scenario.regions and (blank := np.flatnonzero(names == "")).size:
        lat_deg, lon_deg = np.array([(sites[i].lat_deg, sites[i].lon_deg) for i in blank]).T
        names[blank] = province_at(scenario.territory, lat_deg, lon_deg)
    return region_ids(scenario, names.tolist())


def demand_by_role(scenario: Scenario) -> dict[str, RoleDemand]:
    """The demand that a site of each role has unless it sets its own."""
    return {"hub": _NOTHING, "minihub": scenario.traffic.minihub, "vsat": scenario.traffic.vsat}


@cached(LRUCache(8), key=attrgetter("sites", "traffic", "regions", "territory"), lock=Lock())
def demand_table(scenario: Scenario) -> pd.DataFrame:
    """Each site's demand, indexed by its id: its own where it has one, or else its role's. A hub has none by role.

    Callers must not modify the result.
    """
    by_role = demand_by_role(scenario)
    sites = scenario.sites.values()
    own = [site.demand.model_dump(exclude_none=True) if site.demand else {} for site in sites]
    rows = [vars(by_role[site.role]) | given for site, given in zip(sites, own, strict=True)]
    table = pd.DataFrame(rows, index=list(scenario.sites), columns=list(DEMAND_FIELDS), dtype=float)
    table.insert(0, "name", [site.name for site in sites])
    table.insert(1, "role", [site.role for site in sites])
    return table.assign(
        own_demand=[bool(given) for given in own],
        region_id=_regions(scenario),
        via=[site.via or "" for site in sites],
        is_candidate=[site.status == "candidate" for site in sites],
        bought_w=[max((own.bought_w or 0.0 for own in site.equipment.values()), default=0.0) for site in sites],
    )


@dataclass(frozen=True)
class Offered:
    """One direction's traffic on each site's own satellite terminal, in Mbit/s."""

    peak_mbps: pd.Series
    busy_mbps: pd.Series


def offered(scenario: Scenario, demand: pd.DataFrame, direction: str) -> Offered:
    """The traffic on each site's terminal, once VSATs have handed their share to the minihubs of their region.

    The minihubs of a region divide that share equally.
    """
    region, role, via = (demand[name].to_numpy(dtype=object) for name in ("region_id", "role", "via"))
    group, by_hop = pd.factorize(region)[0], via != ""
    minihubs = np.bincount(group, (role == "minihub") & (region != ""))[group]
    # A programme gives each of its sites one way, so they hand over all of their traffic or none.
    sharing = (role == "vsat") & (minihubs > 0) & ~by_hop & ~demand["is_candidate"].to_numpy(dtype=bool)
    handed = sharing * scenario.traffic.via_minihub_pct / 100
    peak_mbps = demand[PEAK_OF[direction]].to_numpy()
    busy_mbps = peak_mbps / demand["contention"].to_numpy()
    gathered_mbps = (role == "minihub") * np.bincount(group, busy_mbps * handed)[group] / np.maximum(minihubs, 1)
    if by_hop.any():
        hopped_mbps = pd.Series(busy_mbps[by_hop]).groupby(via[by_hop]).sum()
        gathered_mbps += hopped_mbps.reindex(demand.index, fill_value=0.0).to_numpy()
    kept = (1 - handed) * ~by_hop
    return Offered(*(pd.Series(mbps * kept + gathered_mbps, demand.index) for mbps in (peak_mbps, busy_mbps)))
