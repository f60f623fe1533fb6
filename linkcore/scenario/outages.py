"""Local time, the second gateway, and how much one year's rain differs from the next."""

from linkcore.i18n import N_
from linkcore.scenario.base import Flag, Number, Part, quantity, setting

# Keys that older files lack. At these values they stay out of a fingerprint, so that those files keep theirs.
LATER_DEFAULTS = (
    ("conditions.rain_rate_pct", 100),
    ("conditions.satellite_power_db", 0),
    ("outages.second_hub", False),
    ("outages.climatic_ratio", 0.2),
    ("programme.capacity_cost", "added"),
    ("programme.full_costs", False),
    ("programme.reserve_db", 0),
    ("programme.growth_pct", 0),
)


class Outages(Part):
    """The settings of the outage studies. The second gateway's distance and bearing are its only position."""

    utc_offset_hours: Number = quantity(
        N_("Local time ahead of UTC"), -12, 14, N_("The same all year: no summer time is applied."), 1.0
    )
    second_hub: Flag = setting(
        N_("Second gateway"),
        N_("A twin of the hub, with the same dish and amplifier. It takes over at once when rain fades the hub."),
        False,
    )
    second_hub_km: Number = quantity(N_("Distance from the hub"), 0, 20_000, N_("Along the ground."), 20.0)
    second_hub_bearing_deg: Number = quantity(
        N_("Bearing from the hub"), 0, 360, N_("Clockwise from true north: 90° is east."), 90.0
    )
    climatic_ratio: Number = quantity(
        N_("Change in rain from year to year"),
        0,
        1,
        N_("The climatic ratio of ITU-R P.678. It is about 0.1 in a wet climate, and 0.3 or more in a dry one."),
        0.2,
    )
