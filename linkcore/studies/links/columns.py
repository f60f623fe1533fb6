"""Columns of sites, links, connections and their verdicts."""

from linkcore.i18n import N_, _, number
from linkcore.present.entry import Column, availability, coded, margin, trimmed

COLUMNS = {
    "name": Column(N_("Site")),
    "role": coded(N_("Role")),
    "province": Column(N_("Province")),
    "lat_deg": Column(N_("Latitude"), 4),
    "lon_deg": Column(N_("Longitude"), 4),
    "service": Column(N_("Service")),
    "planned": coded(N_("Planned here"), N_("Whether the site takes this connection.")),
    "coverage": coded(
        N_("Coverage"),
        N_("Inside a coverage zone; at its edge, a little beyond the outline, where the beam is weaker; or outside."),
    ),
    "reason": coded(N_("Why no service")),
    "margin_db": margin(
        N_("Margin"), N_("Signal to spare in the rain that the target allows for. At 0 dB or more, the target is met.")
    ),
    "availability_pct": availability(
        N_("Availability"), N_("The share of an average year at the promised rate or better.")
    ),
    "target_pct": Column(N_("Target"), 2, shown=trimmed),
    "outage_hours": Column(
        N_("Under promised rate"), 1, N_("Time in an average year for which the weather slows the site or cuts it off.")
    ),
    "cut_off_hours": Column(
        N_("Cut off"), 1, N_("Time in an average year with no link at all, even in the modem's most robust mode.")
    ),
    "working_pct": availability(N_("Not cut off"), N_("The share of an average year with a link, at any rate.")),
    "on_target": coded(N_("On target"), N_("Whether the weather leaves it its availability target.")),
    "verdict": coded(
        N_("Verdict"), N_("A site is connected if it is covered, meets its target and has room on the satellite.")
    ),
    "limiting_service": Column(N_("Weaker direction")),
    "partner": coded(N_("Worst partner"), N_("The site with which a mesh call has the least margin.")),
    "limiting_leg": coded(N_("Limited by"), N_("The leg whose rain uses more of the allowed outage.")),
    "dish_m": Column(N_("Dish"), 2, shown=lambda size_m: number(size_m, 2, trim=True)),
    "elevation_deg": Column(N_("Elevation"), 1, N_("Height of the satellite above the horizon.")),
    "azimuth_deg": Column(N_("Azimuth"), 1, N_("Direction of the satellite, clockwise from true north.")),
    "skew_deg": Column(N_("Skew"), 1, N_("Turn of the feed, clockwise as seen from behind the dish.")),
    "range_km": Column(N_("Range"), 0),
    "attenuation_db": Column(
        N_("Attenuation"), 1, N_("Loss in the atmosphere on the terminal's path, exceeded for the allowed outage.")
    ),
    "r001_mm_h": Column(N_("Rain rate"), 0, N_("Exceeded for 0.01 % of an average year, about 53 minutes.")),
    "service_title": Column(N_("Service")),
    "connection": Column(N_("Connection"), shown=_),
    "connections_taken": Column(N_("Connections")),
    "connected_sites": Column(N_("Connected"), 0),
    "no_coverage_sites": Column(N_("No coverage"), 0),
    "weather_sites": Column(N_("Miss the target"), 0),
    "no_room_sites": Column(N_("No room"), 0),
    "room_needed_pct": Column(
        N_("Room needed"), 0, N_("The demand over what its transponders can carry, in the fullest direction and spot.")
    ),
    "planned_sites": Column(N_("Sites"), 0),
    "sites_on_target": Column(N_("Sites on target"), 0),
    "weakest_site": Column(N_("Weakest site")),
    "lowest_margin_db": margin(N_("Lowest margin")),
    "input_key": Column(N_("Key in the scenario file")),
    "input_unit": Column(N_("Unit")),
}
