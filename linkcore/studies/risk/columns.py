"""Columns of bad years, and of sites that fail together."""

from linkcore.i18n import N_
from linkcore.imports import import_turn
from linkcore.present.entry import Column, coded, trimmed

_AT_ONCE = N_("The time in an average year for which at least this share of the sites are under their rate at once.")
_ERROR = N_("The simulated figure is within this of the model's own, 19 times in 20.")


def _chance(chance_pct: float) -> str:
    with import_turn:  # every page loads these columns, and few the study
        from linkcore.studies.risk.words import chance_number

    return chance_number(chance_pct)


COLUMNS = {
    "share_pct": Column(N_("Share of the sites"), 0),
    "sites_at_once": Column(N_("Sites at once"), 0, N_("This many or more.")),
    "exposed_sites": Column(N_("Sites"), 0),
    "hours": Column(N_("Under promised rate (h)"), 1, _AT_ONCE),
    "gateway_hours": Column(
        N_("From the gateway's rain"), 1, N_("The time for which rain at the gateway, or other far end, is enough.")
    ),
    "error_hours": Column(N_("Sampling error"), 2, _ERROR),
    "cut_off_error_hours": Column(N_("Sampling error, cut off"), 2, _ERROR),
    "one_gateway_hours": Column(N_("Under rate, one gateway"), 1, _AT_ONCE),
    "one_gateway_cut_off_hours": Column(N_("Cut off, one gateway"), 1),
    "two_gateways_hours": Column(N_("Under rate, two gateways"), 1, _AT_ONCE),
    "two_gateways_cut_off_hours": Column(N_("Cut off, two gateways"), 1),
    "own_rain_hours": Column(N_("From its own rain"), 1, N_("For a site on a hop, this is the rain at its minihub.")),
    "bad_year_hours": Column(N_("Worst year of ten"), 1, N_("One year in ten has longer under the promised rate.")),
    "miss_risk_pct": Column(
        N_("Chance of missing the target"),
        0,
        N_("The chance that any one year falls short of the promised availability."),
        _chance,
    ),
    "promised_pct": Column(N_("Promised availability"), 2, shown=trimmed),
    "beyond_model": coded(
        N_("Why there is no bad year"), words={"too_short": N_("Outage too short"), "too_long": N_("Outage too long")}
    ),
}
