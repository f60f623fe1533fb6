"""Whether it is the gateway's rain that makes a site miss its target. Every page and export asks here."""

import numpy as np

from linkcore.arrays import Array
from linkcore.network.connections import Assessment
from linkcore.network.second_hub import can_switch
from linkcore.propagation.rain import MOST_PCT
from linkcore.scenario.ground import DISH_RANGE_M

# A kind of `weather`. Commands keep that released code for a verdict or a reason.
GATEWAY_RAIN = "gateway_rain"


def stopped_by_gateway_rain(found: Assessment) -> Array:
    """The terminals that miss their target because the gateway's rain takes most of their hours, or too many by itself.

    Too many means even with the largest dish at the site, perfectly aimed. A link that fails in clear sky, or in mere
    cloud at the gateway, is too weak: a second gateway would not mend it.
    """
    missing = found.served & ~found.on_target
    if not missing.any() or not all(can_switch(found.scenario, service) for service in found.subject.services):
        return np.zeros_like(missing)
    outage, allowed_pct = found.outage, 100 - found.target_pct
    missing &= (outage.total_pct < 100) & (outage.far_end_pct <= MOST_PCT)
    takes_most = outage.far_end_pct > outage.site_pct
    if not (missing & ~takes_most & (outage.far_end_pct >= allowed_pct)).any():
        return missing & takes_most
    ideal = found.changed({"dish_m": np.array([DISH_RANGE_M[1]]), "pointing_error_deg": np.zeros(1)}, {})
    return missing & (takes_most | (ideal.outage.far_end_pct >= allowed_pct))
