"""Columns of the briefing and the exports."""

from linkcore.i18n import N_
from linkcore.text.glossary.entry import Column, margin

COLUMNS = {
    "service_title": Column(N_("Service")),
    "planned_sites": Column(N_("Sites"), 0),
    "sites_on_target": Column(N_("Sites on target"), 0),
    "weakest_site": Column(N_("Weakest site")),
    "lowest_margin_db": margin(N_("Lowest margin")),
    "input_key": Column(N_("Key in the scenario file")),
    "input_unit": Column(N_("Unit")),
}
