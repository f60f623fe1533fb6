"""Columns of a programme's sites, bill and prices."""

import math

from linkcore.i18n import N_, NO_VALUE, number
from linkcore.present.entry import Column, coded, trimmed
from linkcore.present.values import share_number

LINK_WORKS = "link_works"  # stands for an empty reason, where that is to be read
REASONS = {
    "budget": N_("Beyond the budget"),
    "no_room": N_("No room on the satellite"),
    "weather": N_("Too many hours lost to rain"),
    "gateway_rain": N_("Stopped by the gateway's rain"),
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


COLUMNS = {
    "kind": Column(N_("Kind")),
    "way": coded(N_("Way")),
    "equipment": coded(N_("Equipment")),
    "amplifier_w": Column(N_("Amplifier"), 1, shown=trimmed),
    "calendar_year": Column(N_("Year"), 0, shown=lambda year: f"{year:.0f}" if math.isfinite(year) else NO_VALUE),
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
        N_("Upkeep, fees and the lease of satellite capacity, with any replacements spread over the years."),
    ),
    "running_usd": Column(N_("Running (US$)"), 0, N_("Upkeep, fees, and the lease of satellite capacity.")),
    "replacement_usd": Column(N_("Replacements (US$)"), 0, N_("Electronics that are bought again after their life.")),
    "capacity_mhz": Column(
        N_("Capacity taken"), 2, N_("In both directions, by bandwidth or by power, whichever is greater.")
    ),
    "cost_usd": Column(
        N_("Cost (US$)"),
        0,
        N_("The capital plus the running costs of all the years, converted to today's money at the discount rate."),
    ),
    "spending_usd": Column(N_("Spent in the year (US$)"), 0),
    "budget_usd": Column(N_("Budget (US$)"), 0),
    "candidate_sites": Column(N_("Candidates"), 0),
    "connected_pct": Column(N_("Share"), 1, shown=share_number),
    "people_served": Column(N_("People served"), 0),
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
