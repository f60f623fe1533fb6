"""Television programmes, packed onto carriers."""

import math

import numpy as np
import pandas as pd

from linkcore.network.room.carriers import SLACK
from linkcore.scenario.model import Scenario
from linkcore.scenario.traffic import Traffic


def broadcast_ids(scenario: Scenario) -> list[str]:
    """The ids of the services that broadcast to the sites."""
    return [key for key, s in scenario.services.items() if s.topology == "broadcast" and s.direction == "forward"]


def programme_mixes(traffic: Traffic, carrier_mbps: float) -> pd.DataFrame:
    """Every way to fill one carrier: for each number of HD programmes, from none, the most SD that go with them."""
    hd = np.arange(math.floor(carrier_mbps / traffic.hd_mbps + SLACK) + 1)
    left_mbps = carrier_mbps - hd * traffic.hd_mbps
    sd = np.floor(left_mbps / traffic.sd_mbps + SLACK).astype(int)
    spare_mbps = np.maximum(left_mbps - sd * traffic.sd_mbps, 0)
    return pd.DataFrame({"hd_programmes": hd, "sd_programmes": sd, "unfilled_mbps": spare_mbps})


def carried_programmes(traffic: Traffic, carrier_mbps: float) -> tuple[int, int]:
    """The HD and SD programmes wanted, without a kind that is faster than the whole carrier."""
    hd_fits, sd_fits = (rate_mbps <= carrier_mbps * (1 + SLACK) for rate_mbps in (traffic.hd_mbps, traffic.sd_mbps))
    return traffic.hd_programmes * hd_fits, traffic.sd_programmes * sd_fits


def programme_carriers(traffic: Traffic, carrier_mbps: float) -> int:
    """The fewest carriers for the programmes wanted, none of which is split between two."""
    hd, sd = carried_programmes(traffic, carrier_mbps)
    sd_beside = programme_mixes(traffic, carrier_mbps)["sd_programmes"].to_numpy()[: hd + 1]
    # most_sd[h]: the most SD programmes that the carriers so far hold beside h HD ones.
    most_sd, count = np.array([0, *[-np.inf] * hd]), 0
    while most_sd[hd] < sd:
        before, most_sd, count = most_sd, np.full(hd + 1, -np.inf), count + 1
        for added, beside in enumerate(sd_beside):
            most_sd[added:] = np.maximum(most_sd[added:], before[: hd + 1 - added] + beside)
    return count
