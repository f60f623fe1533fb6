"""Columns of throughput and television."""

from linkcore.i18n import N_
from linkcore.present.entry import Column, coded

_NO_MODE = {"": N_("No link")}

COLUMNS = {
    "clear_modcod": coded(N_("Clear-sky MODCOD"), words=_NO_MODE),
    "committed_modcod": coded(N_("Committed MODCOD"), N_("The fastest mode that meets the target here."), _NO_MODE),
    "acm_modcod": coded(N_("MODCOD"), words=_NO_MODE),
    "clear_mbps": Column(N_("Clear sky"), 2, N_("The rate of the whole carrier in clear sky.")),
    "committed_mbps": Column(N_("Committed"), 2, N_("The rate that is kept for the target share of the year.")),
    "mean_mbps": Column(N_("Mean"), 2, N_("The rate averaged over a year, outages included.")),
    "fixed_mbps": Column(
        N_("Fixed coding"),
        2,
        N_("The average rate that the carrier would give if its modem never adapted to the weather."),
    ),
    "acm_gain_pct": Column(N_("Gain from ACM"), 0, N_("How much more adaptive coding carries than fixed coding.")),
    "carrier_mbps": Column(N_("Carrier rate"), 2),
    "year_share_pct": Column(N_("Share of the year"), 3),
    "in_mode_hours": Column(N_("Time a year"), 1),
    "ebn0_db": Column(
        N_("Eb/N0"), 1, N_("The strength of the signal for each bit, with interference counted as noise.")
    ),
    "hd_programmes": Column(N_("HD programmes"), 0),
    "sd_programmes": Column(N_("SD programmes"), 0),
    "unfilled_mbps": Column(N_("Left over"), 1),
    "lnb_clear_dbuv": Column(
        N_("At the LNB, clear (dBµV)"), 1, N_("The level of one carrier at the LNB's input, on 75 Ω.")
    ),
    "lnb_rain_dbuv": Column(
        N_("At the LNB, in rain (dBµV)"),
        1,
        N_(
            "The level in the heaviest rain that the link must survive. At a target of 99.7 %, the level is lower"
            " than this for 0.3 % of the year."
        ),
    ),
}
