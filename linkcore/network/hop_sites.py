"""The sites that hang on microwave hops, each with its verdict."""

from functools import lru_cache

import pandas as pd

from linkcore.geo.distance import distance_km
from linkcore.network.room.plan import capacity_plan
from linkcore.network.verdict import HOP_MOVED, hop_verdicts
from linkcore.scenario.backhaul import SAME_END_KM
from linkcore.scenario.model import Scenario
from linkcore.scenario.programme import Candidate


def _far_ends(scenario: Scenario) -> dict[str, str]:
    """A programme's hop is gone once its site is deleted, or, unless it is built, once hops are not allowed."""
    planned = {key: row.via for key, row in scenario.candidates.items() if row.way == "hop"}
    ends = {key: site.via for key, site in scenario.sites.items() if site.via and key not in planned}
    for key, via in planned.items():
        # Only a hop to the hub itself has no site, since it sends nothing to the satellite.
        is_allowed = scenario.programme.hops or scenario.candidates[key].built
        if via and is_allowed and (key in scenario.sites or scenario.sites[via].role == "hub"):
            ends[key] = via
    return ends


def _has_moved(scenario: Scenario, key: str, candidate: Candidate, via: str) -> bool:
    """Whether its ends are no longer those over whose ground its masts were chosen."""
    planned, site, far_end = (candidate.lat_deg, candidate.lon_deg), scenario.sites.get(key), scenario.sites[via]
    if site and (site.via != via or distance_km(*planned, site.lat_deg, site.lon_deg) > SAME_END_KM):
        return True
    apart_km = distance_km(*planned, far_end.lat_deg, far_end.lon_deg)
    return candidate.length_km is not None and bool(abs(apart_km - candidate.length_km) > SAME_END_KM)


@lru_cache(maxsize=16)
def hop_sites(scenario: Scenario) -> pd.DataFrame:
    """By id: the `name`, the far end `via` and the `verdict`, which is `HOP_MOVED` or one of `hop_verdicts`.

    Callers must not modify the result.
    """
    ends, planned = _far_ends(scenario), scenario.candidates
    verdicts = hop_verdicts(capacity_plan(scenario), ends.values()).tolist() if ends else []
    rows = []
    for (key, via), verdict in zip(ends.items(), verdicts, strict=True):
        has_moved = key in planned and planned[key].way == "hop" and _has_moved(scenario, key, planned[key], via)
        rows.append(((scenario.sites.get(key) or planned[key]).name, via, HOP_MOVED if has_moved else verdict))
    return pd.DataFrame(rows, list(ends), ["name", "via", "verdict"], dtype="str")
