"""Columns of demand and of the use of transponders."""

from linkcore.i18n import N_, _, number
from linkcore.present.entry import Column, coded, trimmed
from linkcore.terms import meaning

STATUSES = {
    "free": N_("Free"),
    "in_use": N_("In use"),
    "overloaded": N_("Overloaded"),
    "overlapping": N_("Overlap"),
    "off_edge": N_("Past the edge"),
}


def _small(value: float) -> str:
    """A little is never shown as none."""
    return "< " + number(0.1, 1) if 0 < value < 0.05 else number(value, 1)


COLUMNS = {
    "down_mbps": Column(N_("Peak down"), 2, shown=trimmed),
    "up_mbps": Column(N_("Peak up"), 2, shown=trimmed),
    "contention": Column(N_("Contention"), 1, meaning("contention"), trimmed),
    "circuits": Column(N_("Mesh circuits"), 2, N_("Two-way circuits in the busy hour."), trimmed),
    "own_demand": coded(
        N_("Own demand"), N_("Whether the site has its own figures for demand. If not, it takes those of its role.")
    ),
    "plan_transponder": Column(N_("Transponder")),
    "plan_service": Column(N_("Service"), shown=_),
    "plan_band": Column(N_("Beam")),
    "carrier_fill_pct": Column(N_("Filled"), 0, N_("The share of the carriers' time that the demand takes.")),
    "plan_spot": Column(N_("Spot")),
    "served_sites": Column(N_("Sites"), 0),
    "busy_mbps": Column(
        N_("Demand"),
        1,
        N_(
            "The average traffic in the busy hour. It is the sum of the sites' peak rates, each divided by its "
            "contention."
        ),
    ),
    "carriers_needed": Column(N_("Carriers"), 0),
    "occupied_mhz": Column(
        N_("Occupied"),
        1,
        N_("The bandwidth that the carriers occupy together. Each takes its symbol rate × (1 + roll-off)."),
    ),
    "power_equivalent_mhz": Column(
        N_("Power"),
        1,
        N_(
            "The power that the carriers take, expressed as bandwidth. Half the power of a 72 MHz transponder "
            "counts as 36 MHz."
        ),
    ),
    "leased_mhz": Column(N_("To lease"), 1, meaning("lease")),
    "transponders_needed": Column(
        N_("Transponders"), 0, N_("The number of whole transponders needed. A carrier cannot be split between two.")
    ),
    "unmet_mbps": Column(N_("Does not fit"), 1, N_("Demand for which the service's transponder has no room."), _small),
    "lease_usd": Column(N_("Yearly lease (US$)"), 0),
    "access_scheme": Column(N_("Access")),
    "burst_power_w": Column(
        N_("VSAT power"), 1, N_("The power that a VSAT needs with this way of sharing, to keep its present margin.")
    ),
    "vsats_held": Column(
        N_("VSATs, return only"),
        0,
        N_(
            "How many VSATs the return transponder could hold. This ignores the other direction, and the power "
            "that each VSAT would need."
        ),
    ),
    "topology": coded(N_("Topology")),
    "satellite_hops": Column(N_("Hops"), 0, N_("How many times the signal goes up to the satellite and down again.")),
    "one_way_ms": Column(
        N_("Delay"),
        0,
        N_("The time that the signal takes one way, at the speed of light. Modems and voice coding add to it."),
    ),
    "round_trip_ms": Column(N_("Round trip"), 0),
    "traffic_region": Column(N_("Region"), shown=lambda title: _(title) or _("No region")),
    "region_minihubs": coded(N_("Minihub")),
    "region_vsats": Column(N_("VSATs"), 0),
    "trunk_down_mbps": Column(N_("Trunk down"), 1, N_("From the hub to the region's minihub, in the busy hour.")),
    "trunk_up_mbps": Column(N_("Trunk up"), 1),
    "direct_down_mbps": Column(N_("VSATs down"), 1, N_("From the hub straight to the region's VSATs.")),
    "direct_up_mbps": Column(N_("VSATs up"), 1),
    "plan_downlink_mhz": Column(N_("Downlink"), 0, N_("The transponder's centre frequency."), trimmed),
    "plan_polarisation": Column(N_("Polarisation")),
    "plan_width_mhz": Column(N_("Width"), 0, shown=trimmed),
    "carried_services": Column(N_("Carries")),
    "bandwidth_use_pct": Column(N_("Bandwidth"), 1, N_("The share of the transponder's bandwidth."), _small),
    "power_use_pct": Column(N_("Power"), 1, N_("The share of the transponder's operating power."), _small),
    "use_pct": Column(
        N_("Booked"),
        0,
        N_(
            "How full the transponder is, by bandwidth or by power, whichever is fuller. Above 100 %, the "
            "demand does not fit."
        ),
    ),
    "plan_status": coded(N_("Status"), words=STATUSES),
    "excess_mhz": Column(
        N_("Over by"),
        1,
        N_(
            "How far the demand exceeds the transponder, in MHz. If it is power that is short, the shortfall is "
            "converted to bandwidth: 10 % of the power of a 72 MHz transponder counts as 7.2 MHz."
        ),
        _small,
    ),
    "overlap_mhz": Column(
        N_("Overlap"), 1, N_("The frequencies that two services, or two transponders, both try to use."), _small
    ),
    "lower_edge_mhz": Column(N_("From"), 2),
    "upper_edge_mhz": Column(N_("To"), 2),
    "lease_efficiency": Column(N_("Mbit/s per MHz leased"), 2),
}
