"""Columns of interference, limits and spot beams."""

from linkcore.i18n import N_
from linkcore.present.entry import Column, coded, margin
from linkcore.studies.interference.limits import CHECKS
from linkcore.terms import meaning

_VERDICTS = {
    "pass": N_("Pass"),
    "fail": N_("Fail"),
    "no_limit": N_("No limit listed"),
    "no_overlap": N_("Pass: no overlap"),
    "no_link": N_("No link"),
}
_XPD = meaning("xpd")
_CO_CHANNEL = N_(
    "The interference from the other spots on the same frequency and polarisation, with all of them "
    "equally loaded. This is the worst figure in the part of the territory that the spot serves."
)

COLUMNS = {
    "adjacent_uplink_db": Column(
        N_("Uplink C/I"), 1, N_("The interference that the neighbours' stations spill toward our satellite.")
    ),
    "adjacent_downlink_db": Column(
        N_("Downlink C/I"), 1, N_("The interference that our dish picks up from neighbouring satellites.")
    ),
    "adjacent_db": Column(
        N_("C/I, both legs"), 1, N_("The interference from neighbours, on the uplink and the downlink together.")
    ),
    "adjacent_needed_db": Column(
        N_("C/I needed"),
        1,
        N_("The C/I from any one neighbour should be at least 12.2 dB above the link's C/N in clear sky."),
    ),
    "margin_alone_db": margin(
        N_("Margin without"), N_("The margin that the site would have with no neighbouring satellite.")
    ),
    "margin_beside_db": margin(N_("Margin with"), N_("With the neighbours' interference.")),
    "adjacent_cost_db": Column(N_("Margin lost"), 1),
    "is_what_if": coded(
        N_("What-if"),
        N_("“Yes” means that the neighbour is treated as if it used our frequencies, to see what would happen."),
    ),
    "orbital_spacing_deg": Column(N_("Orbital spacing"), 1),
    "fixed_dish_loss_db": Column(
        N_("Pointing loss"), 2, N_("The signal lost by a dish that does not track the satellite.")
    ),
    "largest_error_deg": Column(N_("Largest error allowed"), 2),
    "xpd_uplink_db": Column(N_("Uplink XPD"), 1, _XPD),
    "xpd_downlink_db": Column(N_("Downlink XPD"), 1, _XPD),
    "xpd_cost_db": Column(N_("Margin lost"), 2),
    "limit_service": Column(N_("Service")),
    "limit_check": coded(N_("Check"), words=CHECKS),
    "limit_verdict": coded(N_("Result"), words=_VERDICTS),
    "limit_headroom_db": margin(
        N_("Headroom"), N_("The dB to spare in the worst case. A negative figure means that the limit is broken.")
    ),
    "limit_value": Column(N_("Found"), 1),
    "limit_allowed": Column(
        N_("Limit"), 1, N_("For C/I, this is the lowest value allowed. For the other checks, it is the highest.")
    ),
    "limit_unit": Column(N_("Unit")),
    "limit_place": Column(N_("Worst at")),
    "limit_angle_deg": Column(
        N_("Angle"),
        1,
        N_(
            "For flux density, this is the satellite's elevation. For off-axis EIRP, it is the angle from the "
            "dish's axis. For the other checks, it is the angle between the two satellites."
        ),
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
