"""The sites that hang on hops, against a baseline."""

import numpy as np
import pandas as pd

from linkcore.network.hop_sites import hop_sites
from linkcore.network.verdict import is_connected
from linkcore.scenario.model import Scenario


def hop_changes(baseline: Scenario, scenario: Scenario) -> pd.DataFrame:
    """For the sites on a hop in both: the `name`, and an `outcome` that is `gains`, `loses` or empty."""
    old, new = hop_sites(baseline).align(hop_sites(scenario), join="inner", axis=0)
    was, now = is_connected(old), is_connected(new)
    return new[["name"]].assign(outcome=np.select([now & ~was, was & ~now], ["gains", "loses"], ""))
