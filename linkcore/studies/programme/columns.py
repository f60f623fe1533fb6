"""Columns of a programme's sites, bill and prices."""

import math

from linkcore.i18n import N_, NO_VALUE, number
from linkcore.present.entry import Column, coded, trimmed
from linkcore.present.values import margin_number, share_number
from linkcore.terms import meaning

LINK_WORKS = "link_works"  # stands for an empty reason, where that is to be read
REASONS = {
    "budget": N_("Beyond the budget"),
    "no_room": N_("No room on the satellite"),
    "weather": N_("Too many hours lost to rain"),
    "gateway_rain": N_("Stopped by the gateway's rain"),
    "reserve": N_("Less margin than the reserve"),
    "equipment": N_("Equipment not fast enough"),
    "no_coverage": N_("Outside coverage"),
    "no_people": N_("No people counted"),
    "forced_out": N_("Forced out"),
    "repeated": N_("Repeats another row"),
    "closed": N_("Closed, or not yet open"),
    "existing": N_("Already connected"),
    "position": N_("No usable position"),
    "outdated": N_("Awaits a new plan"),
    "cut_off": N_("Cut off by a later change"),
    "far_end": N_("The far end of its hop is not connected"),
    "hop_moved": N_("An end of its hop has moved"),
    "removed": N_("Its site or data link was later removed"),
}
CHANGE_TITLES = {
    "built": N_("Newly built"),
    "added": N_("Added"),
    "dropped": N_("Dropped"),
    "way": N_("Another way"),
    "kit": N_("Another kit"),
}


def _more(label: str, explanation: str = "") -> Column:
    return Column(label, 0, explanation, lambda count: number(count, signed=round(count) != 0))


def _price(label: str) -> Column:
    return Column(label, 2, shown=lambda price: number(price, 2, trim=True))


_LEAST = N_("The least to accept at commissioning: the expected value less the reserve.")
_BUSY = N_("The average rate in the busiest hour: the peak rate divided by the contention.")


def _year(year: float) -> str:
    return f"{year:.0f}" if math.isfinite(year) else NO_VALUE


# A workbook that comes back is read as a list, by these headings. A plain "Elevation" would be taken for an altitude.
_TENDER = {
    "lot": Column(N_("Lot")),
    "tendered_sites": Column(N_("Sites to build"), 0),
    "first_year": Column(N_("First year"), 0, shown=_year),
    "last_year": Column(N_("Last year"), 0, shown=_year),
    "listed_site_id": Column(N_("Site id")),
    "tender_kit": Column(N_("Kit")),
    "power_supply": Column(N_("Power supply")),
    "listed_demand_mbps": Column(N_("Demand"), 2, shown=trimmed),
    "listed_priority": Column(N_("Priority"), 2, shown=trimmed),
    "true_azimuth_deg": Column(N_("True azimuth"), 1, meaning("azimuth")),
    "dish_elevation_deg": Column(N_("Dish elevation"), 1, meaning("elevation")),
    "down_polarisation": Column(N_("Polarisation down")),
    "up_polarisation": Column(N_("Polarisation up")),
    "down_carrier_mbd": Column(N_("Carrier down"), 3, shown=trimmed),
    "up_carrier_mbd": Column(N_("Carrier up"), 3, shown=trimmed),
    "test_power_w": Column(N_("Transmit power"), 2, N_("What the site's amplifier gives that carrier in clear sky.")),
    "expected_down_db": Column(N_("Expected Es/N0 down"), 1),
    "expected_up_db": Column(N_("Expected Es/N0 up"), 1),
    "least_down_db": Column(N_("Least Es/N0 down"), 1, _LEAST),
    "least_up_db": Column(N_("Least Es/N0 up"), 1, _LEAST),
    "measured_down_db": Column(N_("Measured Es/N0 down"), 1),
    "measured_up_db": Column(N_("Measured Es/N0 up"), 1),
    "difference_down_db": Column(N_("Measured less expected, down"), 1, shown=margin_number),
    "difference_up_db": Column(N_("Measured less expected, up"), 1, shown=margin_number),
    "falls_short": coded(N_("Falls short")),
    "now_connected": Column(N_("Connected (yes/no)")),
    "test_direction": coded(N_("Direction"), words={"down": N_("Down: hub to site"), "up": N_("Up: site to hub")}),
    "test_hub": Column(N_("Hub")),
    "site_frequency_mhz": Column(N_("Nominal frequency at the site"), 1),
    "test_carrier_mbd": Column(N_("Symbol rate"), 3, shown=trimmed),
    "test_share_pct": Column(N_("Share of the transponder's power"), 1),
    "far_end_name": Column(N_("Far end")),
    "far_end_lat_deg": Column(N_("Far end's latitude"), 4),
    "far_end_lon_deg": Column(N_("Far end's longitude"), 4),
    "far_end_bearing_deg": Column(N_("Bearing to the far end"), 1),
    "both_masts_m": Column(N_("Both masts"), 0),
    "checked_on": Column(N_("Terrain data")),
    "tender_profile": Column(N_("Profile")),
    "busy_down_mbps": Column(N_("Busy hour down"), 3, _BUSY, trimmed),
    "busy_up_mbps": Column(N_("Busy hour up"), 3, _BUSY, trimmed),
    "average_year_pct": Column(N_("Availability in an average year"), 2),
    "bad_year_promise_pct": Column(N_("Availability in a bad year"), 2),
    "level_remark": Column(N_("Remark")),
}

COLUMNS = {
    **_TENDER,
    "kind": Column(N_("Kind")),
    "way": coded(N_("Way")),
    "equipment": coded(N_("Equipment")),
    "amplifier_w": Column(N_("Amplifier"), 1, shown=trimmed),
    "calendar_year": Column(N_("Year"), 0, shown=_year),
    "left_out": coded(N_("Why it is left out"), words=REASONS),
    "row_outcome": coded(N_("Outcome"), words={**REASONS, LINK_WORKS: N_("A link can work")}),
    "progress": coded(N_("Built or new"), words={"built": N_("Built"), "new": N_("New")}),
    "site_change": coded(N_("Change"), words=CHANGE_TITLES),
    "site_before": Column(N_("Before")),
    "site_after": Column(N_("Now")),
    "list_step": Column(N_("Outcome")),
    "list_rows": Column(N_("Rows"), 0),
    "capital_usd": Column(
        N_("Capital (US$)"),
        0,
        N_("The cost of building, paid once. For a site, it includes a share of the hub's equipment and the spares."),
    ),
    "yearly_usd": Column(
        N_("Running a year (US$)"),
        0,
        N_("Upkeep, fees, the lease of satellite capacity, and any saving to replace the electronics."),
    ),
    "running_usd": Column(N_("Running (US$)"), 0, N_("Upkeep, fees, and the lease of satellite capacity.")),
    "saving_usd": Column(N_("Saved for replacements (US$)"), 0, N_("Running money that is kept for a later year.")),
    "replacement_usd": Column(
        N_("Replacements, paid from the savings (US$)"), 0, N_("Electronics that are bought again after their life.")
    ),
    "capacity_mhz": Column(
        N_("Capacity taken"), 2, N_("In both directions, by bandwidth or by power, whichever is greater.")
    ),
    "cost_usd": Column(
        N_("Cost (US$)"),
        0,
        N_("The capital plus the running costs of all the years, converted to today's money at the discount rate."),
    ),
    "spending_usd": Column(N_("Needed in the year (US$)"), 0),
    "budget_usd": Column(N_("Budget (US$)"), 0),
    "capital_limit_usd": Column(N_("Limit on capital (US$)"), 0),
    "yearly_limit_usd": Column(N_("Limit on running costs (US$ a year)"), 0),
    "candidate_sites": Column(N_("Candidates"), 0),
    "connected_pct": Column(N_("Share"), 1, shown=share_number),
    "people_served": Column(N_("People served"), 0),
    "way_compared": Column(N_("Way")),
    "connected_hospitals": Column(N_("Hospitals"), 0, N_("The connected sites that have the profile of a hospital.")),
    "way_remark": Column(N_("Remark")),
    "price_item": Column(N_("Item")),
    "quantity": Column(N_("Quantity needed"), 1, shown=lambda count: number(count, 1, trim=True)),
    "unit_price_usd": _price(N_("Price (US$)")),
    "base_price": _price(N_("Price")),
    "low_price": _price(N_("Low price")),
    "high_price": _price(N_("High price")),
    "price_source": Column(N_("Source")),
    "hub_carriers": Column(N_("New hub carriers"), 0),
    "hub_terminal": Column(N_("Terminal")),
    "new_vsats": Column(N_("New VSATs"), 0),
    "room_before_pct": Column(
        N_("Room taken today"),
        0,
        N_("How full the connection is on the satellite, in its busier direction and its fullest spot beam."),
    ),
    "room_after_pct": Column(
        N_("With the programme"),
        0,
        N_("How full the connection is on the satellite, in its busier direction and its fullest spot beam."),
    ),
    "lever": Column(N_("Change")),
    "more_sites": _more(N_("More sites")),
    "more_people": _more(N_("More people")),
    "more_cost_usd": _more(N_("Change in cost (US$)")),
}
