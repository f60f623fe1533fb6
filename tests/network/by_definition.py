"""A service's outage as docs/methods.md defines it, with none of the product's tables or shortcuts."""

import numpy as np

from linkcore.roots import bisect


def leg_outages_pct(budget, level_db):
    """The shares of the year for which the uplink, and the downlink, hold a link under a level."""

    def outage_pct(leg, cni_db):
        def holds(ln_p):
            rainy_db = cni_db(leg.fades.at(np.minimum(ln_p, np.log(5))))
            cleared = np.maximum(ln_p - np.log(5), 0) / np.log(10)
            return rainy_db + cleared * (budget.clear_cni_db - rainy_db) >= level_db

        return np.exp(bisect(holds, np.log(0.001), np.log(50), 30))

    up_pct = outage_pct(budget.uplink, budget.cni_with_uplink_db)
    return up_pct, outage_pct(budget.downlink, budget.cni_with_downlink_db)
