"""Columns of sites, links, connections and their verdicts."""

from linkcore.i18n import N_, _, number
from linkcore.present.entry import Column, availability, coded, margin, trimmed
from linkcore.terms import meaning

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
        N_(
            "Where the site lies in the satellite's coverage. “Edge” means a little outside a zone's outline, "
            "where the signal is weaker but the site is still served."
        ),
    ),
    "reason": coded(N_("Why no service")),
    "margin_db": margin(N_("Margin"), meaning("margin")),
    "availability_pct": availability(N_("Availability"), meaning("availability")),
    "target_pct": Column(N_("Target"), 2, shown=trimmed),
    "outage_hours": Column(
        N_("Under promised rate"), 1, N_("Time in an average year for which the weather slows the site or cuts it off.")
    ),
    "cut_off_hours": Column(
        N_("Cut off"), 1, N_("The time in an average year with no link at all, even at the modem's slowest rate.")
    ),
    "working_pct": availability(
        N_("Not cut off"), N_("The share of an average year in which the link works, even if only slowly.")
    ),
    "on_target": coded(
        N_("On target"),
        N_("Whether the site meets its availability target. This does not ask whether the satellite has room for it."),
    ),
    "verdict": coded(N_("Verdict"), meaning("verdict")),
    "limiting_service": Column(N_("Weaker direction")),
    "partner": coded(
        N_("Worst partner"),
        N_("Of all the sites that this one can call, the one with which the call has the least margin."),
    ),
    "limiting_leg": coded(
        N_("Limited by"),
        N_("Whether more time is lost to rain on the way up to the satellite (uplink) or on the way down (downlink)."),
    ),
    "dish_m": Column(N_("Dish"), 2, shown=lambda size_m: number(size_m, 2, trim=True)),
    "elevation_deg": Column(N_("Elevation"), 1, meaning("elevation")),
    "azimuth_deg": Column(N_("Azimuth"), 1, meaning("azimuth")),
    "skew_deg": Column(N_("Skew"), 1, meaning("skew")),
    "range_km": Column(N_("Range"), 0),
    "attenuation_db": Column(
        N_("Attenuation"),
        1,
        N_(
            "The signal lost to the weather between the site and the satellite. At a target of 99.7 %, it is "
            "the loss that is exceeded for 0.3 % of the year."
        ),
    ),
    "r001_mm_h": Column(N_("Rain rate"), 0, meaning("rain_rate")),
    "service_title": Column(N_("Service")),
    "connection": Column(N_("Connection"), shown=_),
    "connections_taken": Column(N_("Connections")),
    "connected_sites": Column(N_("Connected"), 0),
    "no_coverage_sites": Column(N_("No coverage"), 0),
    "weather_sites": Column(N_("Miss the target"), 0),
    "no_room_sites": Column(N_("No room"), 0),
    "equipment_sites": Column(N_("Cannot send"), 0),
    "far_end_sites": Column(N_("Far end not connected"), 0),
    "room_needed_pct": Column(
        N_("Room needed"),
        0,
        N_(
            "The demand, as a share of the most that the connection's transponders can carry. It is given for "
            "the fullest direction and spot. Above 100 %, the demand does not fit. A transponder's use can be "
            "higher, because it counts whole carriers."
        ),
    ),
    "planned_sites": Column(N_("Sites"), 0),
    "sites_on_target": Column(N_("Sites on target"), 0),
    "weakest_site": Column(N_("Weakest site")),
    "lowest_margin_db": margin(N_("Lowest margin")),
    "input_key": Column(N_("Key in the scenario file")),
    "input_unit": Column(N_("Unit")),
}
