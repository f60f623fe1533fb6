"""Columns of microwave hops."""

import math

from linkcore.i18n import N_, NO_VALUE, _, number
from linkcore.present.entry import Column, availability, coded, margin, trimmed
from linkcore.propagation.terrestrial import RAIN_RANGE_PCT

TERRAINS = {"map": N_("ITU map"), "profile": N_("Profile"), "tiles": N_("Tiles"), "mixed": N_("Tiles and ITU map")}
WAYS = {"hop": N_("Microwave hop"), "cable": N_("Cable"), "vsat": N_("VSAT"), "neither": N_("Neither")}
_VERDICTS = {
    "works": N_("Works"),
    "blocked": N_("Blocked"),
    "rain": N_("Fails in rain"),
    "multipath": N_("Fails on multipath"),
    "wrong_profile": N_("Profile does not join its ends"),
    "too_far": N_("Too far"),
    "on_site": N_("Same place"),
}
_LEAST_SHOWN_PCT = 1e-6


def small_share(share_pct: float) -> str:
    """Three significant figures."""
    if not math.isfinite(share_pct):
        return NO_VALUE
    if share_pct < _LEAST_SHOWN_PCT:
        return "< " + number(_LEAST_SHOWN_PCT, 6)
    return number(share_pct, max(2 - math.floor(math.log10(share_pct)), 0), trim=True)


def rain_share(share_pct: float) -> str:
    """No figure is shown beyond the range of the rain law."""
    least_pct, most_pct = RAIN_RANGE_PCT
    if most_pct < share_pct < 100:
        return "> " + number(most_pct)
    return "< " + number(least_pct, 3) if share_pct < least_pct else small_share(share_pct)


def mast(height_m: float) -> str:
    """Rounded up, so that the mast that is shown does clear."""
    return number(math.ceil(height_m * 10 - 0.02) / 10, 1) if math.isfinite(height_m) else NO_VALUE


_FRESNEL = N_(
    "The smallest gap between the radio path and the ground, divided by the radius of the first Fresnel zone "
    "(F1). At 1, the whole zone is clear. At 0, the path grazes the ground."
)
_TWO_WAY = N_("The share of an average year for which both directions work, all the way to the hub.")

COLUMNS = {
    "hop": Column(N_("Hop")),
    "terrain_source": coded(
        N_("Terrain"), N_("Where the ground's heights come from. The ITU's map is coarse, and misses hills."), TERRAINS
    ),
    "lat_a_deg": Column(N_("Latitude of the start"), 4),
    "lon_a_deg": Column(N_("Longitude of the start"), 4),
    "lat_b_deg": Column(N_("Latitude of the end"), 4),
    "lon_b_deg": Column(N_("Longitude of the end"), 4),
    "length_km": Column(N_("Length"), 1),
    "hop_f_ghz": Column(N_("Frequency"), 2, shown=trimmed),
    "hop_polarisation": Column(N_("Polarisation")),
    "hop_verdict": coded(
        N_("Verdict"), N_("A hop works if it clears the ground and meets both objectives."), _VERDICTS
    ),
    "clears": coded(N_("Clears the ground")),
    "height_a_m": Column(N_("First mast"), 1, N_("The antenna's height above the ground, at the start."), mast),
    "height_b_m": Column(N_("Second mast"), 1, N_("The antenna's height above the ground, at the end."), mast),
    "antenna_altitude_a_m": Column(N_("First antenna above the sea"), 1),
    "antenna_altitude_b_m": Column(N_("Second antenna above the sea"), 1),
    "blocked_at_km": Column(N_("Blocked at"), 1),
    "clearance_short_m": Column(N_("Clearance lacking"), 1),
    "normal_clearance_f1": Column(N_("Clearance, normal (F1)"), 2, _FRESNEL),
    "subrefraction_clearance_f1": Column(N_("Clearance, sub-refraction (F1)"), 2, _FRESNEL),
    "subrefraction_k_factor": Column(N_("k factor at sub-refraction"), 3),
    "hop_gain_dbi": Column(N_("Gain of each dish"), 1),
    "fspl_db": Column(N_("Free-space loss"), 2),
    "obstruction_db": Column(N_("Obstruction loss"), 1),
    "received_dbm": Column(N_("Received level (dBm)"), 1),
    "fade_margin_db": margin(N_("Fade margin"), N_("How far the signal may fade before the radio fails.")),
    "subrefraction_loss_db": Column(
        N_("Sub-refraction loss"),
        1,
        N_(
            "In some weather the air bends the radio path less than usual, so it passes closer to the ground. "
            "This is the signal that the ground then blocks."
        ),
    ),
    "subrefraction_margin_db": margin(N_("Margin left in sub-refraction")),
    "rain_a001_db": Column(N_("Rain fade at 0.01 %"), 1),
    "unavailability_pct": Column(N_("Lost to rain"), 5, N_("A share of an average year."), rain_share),
    "unavailability_objective_pct": Column(N_("Unavailability objective"), 5, shown=small_share),
    "meets_unavailability": coded(N_("Meets the unavailability objective")),
    "verdict_extrapolated": coded(N_("Rain verdict extrapolated")),
    "refractivity_dn1": Column(N_("Refractivity gradient (N/km)"), 0),
    "terrain_roughness_m": Column(N_("Terrain roughness"), 0),
    "multipath_p0_pct": Column(N_("Multipath occurrence factor"), 3, shown=small_share),
    "multipath_pct": Column(
        N_("Lost to multipath"),
        5,
        N_(
            "The share of the worst month that is lost to brief fades. They happen when layers of air make echoes"
            " that cancel the signal."
        ),
        small_share,
    ),
    "multipath_objective_pct": Column(N_("Errored seconds objective"), 5, shown=small_share),
    "meets_multipath": coded(N_("Meets the errored seconds objective")),
    "hop_availability_pct": availability(N_("Hop availability"), N_("Rain and multipath together, for the hop alone.")),
    "hop_stage": Column(N_("Stage"), shown=_),
    "level_dbm": Column(N_("Level (dBm)"), 1),
    "rain_limit_km": Column(N_("Limit set by rain"), 1),
    "multipath_limit_km": Column(N_("Limit set by multipath"), 1),
    "longest_hop_km": Column(N_("Longest workable hop"), 1),
    "connect_by": coded(N_("Connect by"), words=WAYS),
    "via": Column(
        N_("Hub or minihub"),
        None,
        N_("The best hub or minihub that a hop from this site can reach. If no hop works, the nearest one is shown."),
    ),
    "trunk_availability_pct": availability(N_("Minihub's satellite link")),
    "by_hop_pct": availability(N_("By hop"), _TWO_WAY),
    "vsat_verdict": coded(
        N_("VSAT's verdict"),
        N_(
            "Whether a VSAT would connect this site, if every site of the list had one and they all shared the "
            "satellite's room."
        ),
    ),
    "by_vsat_pct": availability(N_("By VSAT"), _TWO_WAY),
}
