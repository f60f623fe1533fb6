"""Columns of sun transits, seasons, hub diversity and pointing."""

import datetime

from linkcore.i18n import N_, NO_VALUE, day, month_name
from linkcore.present.entry import Column, availability, coded, margin


def _clock(label: str, explanation: str = "") -> Column:
    """ISO 8601 in the file, and the time of day on the screen."""
    return Column(label, None, explanation, lambda stamp: stamp[11:19] or NO_VALUE)


_TRANSIT = N_("A transit lasts while any part of the sun is inside the dish's beam.")
_LOST = N_("A link counts as lost while it cannot keep its promised rate. This can last longer than the transit.")
_CUT_OFF = N_("The part of the time lost in which not even the slowest rate works.")

COLUMNS = {
    "local_date": Column(N_("Date"), shown=lambda date: day(datetime.date.fromisoformat(date))),
    "start_utc": _clock(N_("Start (UTC)"), _TRANSIT),
    "peak_utc": _clock(N_("Peak (UTC)")),
    "end_utc": _clock(N_("End (UTC)"), _TRANSIT),
    "start_local": _clock(N_("Start (local)"), _TRANSIT),
    "peak_local": _clock(N_("Peak (local)")),
    "end_local": _clock(N_("End (local)"), _TRANSIT),
    "lost_from_utc": _clock(N_("Lost from (UTC)"), _LOST),
    "lost_until_utc": _clock(N_("Lost until (UTC)"), _LOST),
    "lost_from_local": _clock(N_("Lost from (local)"), _LOST),
    "lost_until_local": _clock(N_("Lost until (local)"), _LOST),
    "loss_db": Column(N_("Loss"), 1, N_("How far the sun lowers the downlink's C/N at the peak.")),
    "transit_minutes": Column(N_("Transit (min)"), 1, _TRANSIT),
    "sun_offset_deg": Column(N_("Sun off axis"), 2),
    "sun_noise_k": Column(N_("Noise added"), 0),
    "sun_margin_db": margin(
        N_("Left at peak"), N_("The signal to spare when the sun's noise is at its peak. Under 0 dB, the link is lost.")
    ),
    "lost_minutes": Column(N_("Lost (min)"), 1, _LOST),
    "sun_dish": Column(N_("Dish at"), None, N_("Only a receiving dish picks up the sun's noise.")),
    "sun_cut_off_minutes": Column(N_("Cut off (min)"), 1, _CUT_OFF),
    "yearly_cut_off_minutes": Column(N_("Cut off in the year (min)"), 0, _CUT_OFF),
    "site_dish_days": Column(N_("Days at its own dish"), 0),
    "far_dish_days": Column(N_("Days at the far end"), 0),
    "sun_outage_days": Column(N_("Days with an outage"), 0),
    "longest_lost_minutes": Column(N_("Most lost in a day (min)"), 1),
    "yearly_lost_minutes": Column(N_("Lost in the year (min)"), 0),
    "month": Column(N_("Month"), 0, shown=lambda month: month_name(int(month))),
    "month_rainfall_mm": Column(N_("Rainfall at the site (mm)"), 0),
    "site_weather_hours": Column(N_("Weather at the site"), 2),
    "fixed_weather_hours": Column(N_("Weather at the far end"), 2),
    "month_outage_hours": Column(N_("Under promised rate in the month"), 2),
    "month_availability_pct": availability(N_("Availability in the month")),
    "magnetic_azimuth_deg": Column(N_("Magnetic azimuth"), 1, N_("What a compass reads toward the satellite.")),
    "declination_deg": Column(N_("Declination"), 1, N_("How far east of true north a compass points.")),
    "satellite_lon_deg": Column(N_("Orbital slot"), 1),
    "magnetic_model": Column(N_("Magnetic model")),
    "magnetic_date": Column(N_("Date of the declination")),
    "magnetic_model_valid": coded(N_("Model valid on that date")),
}
