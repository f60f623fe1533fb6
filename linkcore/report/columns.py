"""Columns of the briefing and the exports."""

from linkcore.i18n import N_, _
from linkcore.present.entry import Column, margin

COLUMNS = {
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
