"""How a connection's weather outage falls over the months."""

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.link import availability
from linkcore.network.connections import Assessment
from linkcore.propagation.dynamics import hours_a_year
from linkcore.propagation.seasons import MONTH_DAYS, seasons_at


def _shared_between_ends_pct(found: Assessment) -> tuple[Array, Array]:
    """The share of the year lost to the terminal's weather, and to the far end's. NaN under 95 % availability.

    What shared rain adds is divided between the ends in proportion.
    """
    known, outage = found.availability_pct >= availability.LOWEST_SHOWN_PCT, found.outage
    scale = np.where(known, outage.total_pct / (outage.site_pct + outage.far_end_pct), np.nan)
    return outage.site_pct * scale, outage.far_end_pct * scale


def monthly_outage(found: Assessment) -> pd.DataFrame:
    """One terminal's outage in each month. Each end's outage follows that end's own rainy season."""
    here, there = (seasons_at(end.lat_deg, end.lon_deg) for end in (found.terminals, found.links[0].fixed))
    site_pct, fixed_pct = _shared_between_ends_pct(found)
    site_hours = hours_a_year(site_pct) * here.shares(site_pct)[0]
    fixed_hours = hours_a_year(fixed_pct) * there.shares(fixed_pct)[0]
    return pd.DataFrame(
        {
            "month": range(1, 13),
            "month_rainfall_mm": here.rainfall_mm[0],
            "site_weather_hours": site_hours,
            "fixed_weather_hours": fixed_hours,
            "month_outage_hours": site_hours + fixed_hours,
            "month_availability_pct": 100 - 100 * (site_hours + fixed_hours) / (24 * MONTH_DAYS),
        }
    )
