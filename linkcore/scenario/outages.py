"""Inputs of the outage studies."""

from linkcore.i18n import N_
from linkcore.scenario.base import Number, Part, quantity


class Outages(Part):
    """The settings of the outage studies: local time, and hub diversity."""

    utc_offset_hours: Number = quantity(
        N_("Local time ahead of UTC"), -12, 14, N_("The same all year: no summer time is applied."), 1.0
    )
    second_hub_km: Number = quantity(
        N_("Distance to the second site"), 0, 500, N_("The second site has the same dish and amplifier."), 20.0
    )
    second_hub_bearing_deg: Number = quantity(
        N_("Bearing of the second site"), 0, 360, N_("Clockwise from true north: 90° is east."), 90.0
    )
