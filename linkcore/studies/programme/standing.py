"""What later edits have done to a kept programme's sites: where they stand, and whether their way still exists."""

import pandas as pd

from linkcore.geo.distance import distance_km
from linkcore.geo.territory import province_at
from linkcore.scenario.backhaul import SAME_END_KM
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.rows import ABROAD_KM, outside_territory_km
from linkcore.studies.coverage.site_lists import positions
from linkcore.studies.programme.ground_ways import ground_options


def is_abroad(scenario: Scenario, sites: pd.DataFrame) -> pd.Series:
    return pd.Series(outside_territory_km(scenario, sites) > ABROAD_KM if len(sites) else False, sites.index)


def moved_sites(scenario: Scenario, listed: pd.DataFrame) -> pd.DataFrame:
    """Those of the `listed` that stand elsewhere now: the position, `province`, and whether it `left` the country.

    The list's own province holds for as long as the site stays within the same outline.
    """
    places = [(scenario.sites[key].lat_deg, scenario.sites[key].lon_deg) for key in listed.index]
    today = pd.DataFrame(places, listed.index, ["lat_deg", "lon_deg"], dtype=float)
    has_moved = distance_km(*positions(listed), *positions(today)) > SAME_END_KM
    listed, today = listed[has_moved], today[has_moved]
    if today.empty:
        return today.assign(province="", left=False)
    before, after = (province_at(scenario.territory, *positions(own)) for own in (listed, today))
    left = is_abroad(scenario, today) & ~is_abroad(scenario, listed)
    return today.assign(province=listed["province"].where((before == after) & ~left, after), left=left)


def out_of_reach(network: Scenario, chosen: pd.DataFrame) -> pd.Index:
    """The sites on fibre or a bought service where that `way` is no longer on offer. A built one keeps its own."""
    grounded = chosen[chosen["way"].isin(["fibre", "bought"]) & ~chosen["built"]]
    if grounded.empty:
        return grounded.index
    is_offered = pd.Series(False, range(len(grounded)))
    for options in ground_options(network.programme, grounded):
        is_offered[options.index] |= options["way"].to_numpy() == grounded["way"].to_numpy()[options.index]
    return grounded.index[~is_offered.to_numpy()]
