"""Television: programmes on a carrier, and the signal that a home receives."""

import math

import numpy as np
import pandas as pd

from linkcore.arrays import Array, Values
from linkcore.link import radio
from linkcore.network.links import Link
from linkcore.network.room.carriers import SLACK
from linkcore.scenario.model import Scenario
from linkcore.scenario.traffic import Traffic

_CABLE_OHM = 75.0


def broadcast_ids(scenario: Scenario) -> list[str]:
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


def level_dbuv(power_dbw: Values) -> Array:
    """The voltage that a power makes across 75 Ω, in dB over a microvolt."""
    return power_dbw + radio.to_db(_CABLE_OHM) + 120


def lnb_levels_dbuv(link: Link) -> tuple[Array, Array]:
    """One carrier at the LNB's input: in clear sky, and in the downlink fade exceeded for the allowed outage."""
    budget, leg = link.budget, link.budget.downlink
    gain_db = leg.gain_dbi - leg.stations.feed_loss_db
    clear, rain = (
        link.where_served(level_dbuv(budget.downlink_eirp_dbw - leg.loss_db(weather) + gain_db))
        for weather in (leg.fades.clear_sky(), leg.fades.at(np.log(100 - link.service.target_pct)))
    )
    return clear, rain
