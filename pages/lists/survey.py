"""The trials of each kit at the list's sites. They take the longest, so Coverage and Programme share them."""

import pandas as pd

from linkcore.scenario.model import Scenario
from linkcore.studies.programme.candidates import Candidates, network_of
from linkcore.studies.programme.survey import Survey
from pages.editors.terrain import held_tiles
from pages.shared import state


def mark(table: pd.DataFrame) -> bytes:
    return pd.util.hash_pandas_object(table).to_numpy().tobytes()


def shared_survey(scenario: Scenario, candidates: Candidates) -> Survey:
    """It is kept until the network, the places or the terrain change."""
    network, tiles = network_of(scenario), held_tiles()
    places = candidates.sites[["lat_deg", "lon_deg", "hs_km", "r001_mm_h"]]
    return state.memo("list_survey", (network, mark(places), tiles), lambda: Survey(network, candidates.sites, tiles))
