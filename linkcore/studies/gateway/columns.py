"""The columns of the places at which a second gateway could stand."""

from linkcore.i18n import N_
from linkcore.present.columns import Column

COLUMNS = {
    "from_hub_km": Column(N_("Distance from the hub"), 0),
    "saved_hours": Column(
        N_("Saved at a typical site"),
        1,
        N_("The hours under the promised rate that a second gateway there would save, in both directions together."),
    ),
}
