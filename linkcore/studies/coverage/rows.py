"""The first question about each row of a list: is there a site to connect?"""

import numpy as np
import pandas as pd

from linkcore.array_cache import cached_on_arrays
from linkcore.arrays import Array
from linkcore.geo.distance import distance_outside_km
from linkcore.geo.territory import border
from linkcore.io.sites.meanings import EXCLUSIONS
from linkcore.scenario.ground import Territory
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.held_list import choices_of
from linkcore.studies.coverage.site_lists import known_ids, positions

# The reasons why a row is no site to connect. It gets the first that applies.
NO_SITE = ("position", *EXCLUSIONS)
ABROAD_KM = 50.0


@cached_on_arrays(megabytes=4)
def _outside_km(territory: Territory, lat_deg: Array, lon_deg: Array) -> Array:
    return distance_outside_km(border(territory).wkt, lat_deg, lon_deg)


def outside_territory_km(scenario: Scenario, sites: pd.DataFrame) -> Array:
    return _outside_km(scenario.territory, *positions(sites))


def _in_network(scenario: Scenario, sites: pd.DataFrame) -> Array:
    return np.array(
        [bool(key) and scenario.sites[key].status == "existing" for key in known_ids(scenario, sites)], bool
    )


def looks_misplaced(scenario: Scenario, sites: pd.DataFrame) -> Array:
    """The rows that look mistyped or lie abroad, unless the network has that very site."""
    is_abroad = outside_territory_km(scenario, sites) > ABROAD_KM
    return (is_abroad | np.asarray(sites.get("mistyped", False))) & ~_in_network(scenario, sites)


def is_confirmed(scenario: Scenario, sites: pd.DataFrame) -> Array:
    """To confirm a row is to confirm its position, so it holds for the rows that repeat it too."""
    if not (confirmed := choices_of(scenario).confirmed):
        return np.zeros(len(sites), bool)
    places = pd.MultiIndex.from_frame(sites[["lat_deg", "lon_deg"]].round(5))
    return places.isin(places[sites["site_id"].isin(confirmed).to_numpy()])


def row_reasons(scenario: Scenario, sites: pd.DataFrame) -> Array:
    """For the rows that have a position: one of `NO_SITE`, or empty for a site to connect."""
    is_doubtful = looks_misplaced(scenario, sites) & ~is_confirmed(scenario, sites)
    stopped = [is_doubtful, sites["excluded"] != "", _in_network(scenario, sites)]
    return np.select(stopped, ["position", sites["excluded"], "existing"], "")


def abroad_ids(scenario: Scenario, sites: pd.DataFrame) -> list[str]:
    """The ids that are confirmed already, and those of the rows abroad that no slip of the hand explains."""
    is_abroad = looks_misplaced(scenario, sites) & ~sites["mistyped"].to_numpy()
    return [*(choices_of(scenario).confirmed or ()), *sites["site_id"][is_abroad]]
