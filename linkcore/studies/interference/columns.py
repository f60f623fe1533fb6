"""Columns of interference, limits and spot beams."""

from linkcore.i18n import N_
from linkcore.present.entry import Column, coded, margin
from linkcore.studies.interference.limits import CHECKS

_VERDICTS = {
    "pass": N_("Pass"),
    "fail": N_("Fail"),
    "no_limit": N_("No limit listed"),
    "no_overlap": N_("Pass: no overlap"),
    "no_link": N_("No link"),
}
_XPD = N_("Cross-polar discrimination: the carrier over what rain leaks in from the other polarisation.")
_CO_CHANNEL = N_("Against the other spots of its colour, all equally loaded, where it serves the territory.")

COLUMNS = {
    "adjacent_uplink_db": Column(N_("Uplink C/I"), 1, N_("Carrier to what neighbours' stations spill toward us.")),
    "adjacent_downlink_db": Column(N_("Downlink C/I"), 1, N_("Carrier to what the dish picks up from neighbours.")),
    "adjacent_db": Column(N_("C/I, both legs"), 1, N_("Carrier to interference from neighbours. More is better.")),
    "adjacent_needed_db": Column(N_("C/I needed"), 1, N_("Against any one neighbour: the clear-sky C/N + 12.2 dB.")),
    "margin_alone_db": margin(N_("Margin without"), N_("With no neighbour.")),
    "margin_beside_db": margin(N_("Margin with"), N_("With the neighbours' interference.")),
    "adjacent_cost_db": Column(N_("Margin lost"), 1),
    "is_what_if": coded(N_("What-if"), N_("Whether the overlap is only supposed.")),
    "orbital_spacing_deg": Column(N_("Orbital spacing"), 1),
    "fixed_dish_loss_db": Column(N_("Pointing loss"), 2, N_("Of a dish that does not track the satellite.")),
    "largest_error_deg": Column(N_("Largest error allowed"), 2),
    "xpd_uplink_db": Column(N_("Uplink XPD"), 1, _XPD),
    "xpd_downlink_db": Column(N_("Downlink XPD"), 1, _XPD),
    "xpd_cost_db": Column(N_("Margin lost"), 2),
    "limit_service": Column(N_("Service")),
    "limit_check": coded(N_("Check"), words=CHECKS),
    "limit_verdict": coded(N_("Result"), words=_VERDICTS),
    "limit_headroom_db": margin(N_("Headroom"), N_("How far within the limit the worst case is.")),
    "limit_value": Column(N_("Found"), 1),
    "limit_allowed": Column(N_("Limit"), 1, N_("The least that C/I may be, and the most for the others.")),
    "limit_unit": Column(N_("Unit")),
    "limit_place": Column(N_("Worst at")),
    "limit_angle_deg": Column(
        N_("Angle"), 1, N_("The elevation for flux, the angle off axis for EIRP, or that between the two satellites.")
    ),
    "limit_basis": Column(N_("Rule or neighbour")),
    "spot_id": Column(N_("Spot")),
    "spot_width_deg": Column(N_("Beamwidth"), 2),
    "spot_channel": Column(N_("Channel"), 0),
    "spot_crossed": coded(N_("Opposite polarisation")),
    "spot_eirp_dbw": Column(N_("Peak EIRP"), 1),
    "spot_gt_dbk": Column(N_("Peak G/T"), 1),
    "spot_area_pct": Column(N_("Area served"), 1, N_("The share of the territory where it is the strongest spot.")),
    "spot_uplink_db": Column(N_("Lowest C/I up"), 1, _CO_CHANNEL),
    "spot_downlink_db": Column(N_("Lowest C/I down"), 1, _CO_CHANNEL),
}
