"""Columns of fade depth, duration and the worst month."""

from linkcore.i18n import N_
from linkcore.present.entry import Column, availability, margin

COLUMNS = {
    "itu_r001_mm_h": Column(N_("Rain rate, ITU"), 0),
    "study_r001_mm_h": Column(N_("Rain rate, study"), 0),
    "itu_attenuation_db": Column(N_("Attenuation, ITU"), 1),
    "study_attenuation_db": Column(N_("Attenuation, study"), 1),
    "itu_margin_db": margin(N_("Margin, ITU")),
    "study_margin_db": margin(N_("Margin, study")),
    "worst_month_pct": availability(
        N_("Worst month"), N_("The availability in the worst month of a year, whichever month that is.")
    ),
    "worst_month_hours": Column(N_("Under promised rate in worst month"), 1),
    "threshold_db": Column(N_("Fade depth"), 1),
    "duration_s": Column(N_("Longer than"), 0),
    "share_of_fades_pct": Column(N_("Share of fades"), 1),
    "share_of_fade_time_pct": Column(N_("Share of fade time"), 1),
    "fades_a_year": Column(N_("Fades a year"), 1),
    "fade_path": Column(N_("Path")),
    "signal_needed_for": Column(N_("Signal needed for")),
    "spare_signal_db": Column(N_("Signal to spare"), 1),
    "time_under_pct": Column(N_("Share of the year with less to spare"), 3),
    "good_year_under_pct": Column(N_("The same in the best year of ten"), 3),
    "bad_year_under_pct": Column(N_("The same in the worst year of ten"), 3),
    "time_exceeded_pct": Column(N_("Share of the year exceeded"), 3),
    "gas_db": Column(N_("Gas"), 2),
    "cloud_db": Column(N_("Cloud"), 2),
    "rain_db": Column(N_("Rain"), 2),
    "scintillation_db": Column(N_("Scintillation"), 2),
    "total_db": Column(N_("Total"), 2),
}
