"""The television signal that a home receives."""

import numpy as np

from linkcore.arrays import Array, Values
from linkcore.link import radio
from linkcore.network.links import Link

_CABLE_OHM = 75.0


def level_dbuv(power_dbw: Values) -> Array:
    """The voltage that a power makes across 75 Ω, in dB over a microvolt."""
    return power_dbw + radio.to_db(_CABLE_OHM) + 120


def lnb_levels_dbuv(link: Link) -> tuple[Array, Array]:
    """One carrier's level at the LNB's input: in clear sky, and in the fade exceeded for the allowed outage."""
    budget, leg = link.budget, link.budget.downlink
    gain_db = leg.gain_dbi - np.nan_to_num(leg.stations.feed_loss_db)  # unknown within a quoted G/T
    clear, rain = (
        link.where_served(level_dbuv(budget.downlink_eirp_dbw - leg.loss_db(weather) + gain_db))
        for weather in (leg.fades.clear_sky(), leg.fades.at(np.log(100 - link.service.target_pct)))
    )
    return clear, rain
