"""Single values as a reader should see them."""

import math
from typing import Any

from linkcore.i18n import N_, NO_VALUE, _, number
from linkcore.link.availability import BEST_PCT, LOWEST_SHOWN_PCT
from linkcore.network.stations import ROLE_LABELS
from linkcore.propagation.dynamics import hours_a_year
from linkcore.units import with_unit

# The words behind the codes that results and scenarios hold.
WORDS = {
    **ROLE_LABELS,
    "inside": N_("Inside"),
    "edge": N_("Edge"),
    "outside": N_("Outside"),
    "uplink": N_("Uplink"),
    "downlink": N_("Downlink"),
    "below_horizon": N_("Below the horizon"),
    "outside_zones": N_("Outside coverage"),
    "fixed_end_below_horizon": N_("Fixed site below the horizon"),
    "fixed_end_outside_zones": N_("Fixed site outside coverage"),
    "connected": N_("Is connected"),
    "on_target": N_("On target"),
    "no_coverage": N_("No coverage"),
    "weather": N_("Misses the target"),
    "gateway_rain": N_("Stopped by the gateway's rain"),
    "no_room": N_("No room"),
    "equipment": N_("Cannot send"),
    "far_end": N_("Far end not connected"),
    "hop_moved": N_("An end of its hop has moved"),
    "not_taken": N_("Does not take it"),
    "everywhere": N_("Everywhere"),
    "itu": N_("ITU maps"),
    "study": N_("Study"),
    "forward": N_("Forward"),
    "return": N_("Return"),
    "star": N_("Star"),
    "mesh": N_("Mesh"),
    "broadcast": N_("Broadcast"),
    "share": N_("Transponder share"),
    "use": N_("By use"),
    "added": N_("Only where added"),
    "try": N_("Plan with and without it"),
    "built": N_("Built"),
    "budget_usd": N_("The budget"),
    "capital_limit_usd": N_("The limit on capital"),
    "yearly_limit_usd": N_("The limit on running costs"),
    "amplifier": N_("Amplifier"),
}


def word(code: Any) -> str:
    if isinstance(code, bool):
        return _("Yes") if code else _("No")
    return _(WORDS[code]) if code in WORDS else str(code) or NO_VALUE


def amount(value: float, unit: str, decimals: int = 2) -> str:
    """Without trailing zeros: 1.2 m."""
    return with_unit(number(value, decimals, trim=True), unit) if math.isfinite(value) else NO_VALUE


def rounded_up(value: float, decimals: int) -> float:
    return math.ceil(value * 10**decimals - 1e-9) / 10**decimals if math.isfinite(value) else value


def margin_number(margin_db: float) -> str:
    """Signed, with a second decimal where one alone would hide which side of zero it is on."""
    return number(margin_db, 2 if 0.005 <= abs(margin_db) < 0.05 else 1, signed=True)


def margin(margin_db: float) -> str:
    return with_unit(margin_number(margin_db), "dB") if math.isfinite(margin_db) else NO_VALUE


def availability_number(available_pct: float) -> str:
    """Rounded down, so that a miss never reads as the target."""
    if not math.isfinite(available_pct):
        return NO_VALUE
    if available_pct < LOWEST_SHOWN_PCT:
        return "< " + number(LOWEST_SHOWN_PCT)
    if available_pct >= BEST_PCT - 1e-9:
        return "≥ " + number(BEST_PCT, 3)
    decimals = 3 if available_pct >= 99.9 else 2
    return number(math.floor(available_pct * 10**decimals + 1e-7) / 10**decimals, decimals)


def availability(available_pct: float) -> str:
    return with_unit(availability_number(available_pct), "%") if math.isfinite(available_pct) else NO_VALUE


def target(target_pct: float) -> str:
    return amount(target_pct, "%", 4)


def share_number(share_pct: float) -> str:
    """Never rounded to all or none unless it is so."""
    if 0 < share_pct < 0.05:
        return "< " + number(0.1, 1)
    return number(100 if share_pct >= 100 - 1e-9 else min(share_pct, 99.9), 1, trim=True)


def share(share_pct: float) -> str:
    return with_unit(share_number(share_pct), "%") if math.isfinite(share_pct) else NO_VALUE


def hours(count: float) -> str:
    if count < 1:
        return with_unit(number(count * 60), _("min"))
    return with_unit(number(count, 1 if count < 10 else 0), _("h")) if math.isfinite(count) else NO_VALUE


def downtime(available_pct: float) -> str:
    """The time lost in a year."""
    if available_pct == 0:
        return _("always")
    if available_pct < LOWEST_SHOWN_PCT:
        return "> " + hours(hours_a_year(100 - LOWEST_SHOWN_PCT))
    return ("≤ " if available_pct >= BEST_PCT - 1e-9 else "") + hours(hours_a_year(100 - available_pct))


def latitude(lat_deg: float, decimals: int = 2) -> str:
    return amount(abs(lat_deg), "°", decimals) + (_("S") if lat_deg < 0 else _("N") if lat_deg else "")


def longitude(lon_deg: float, decimals: int = 2) -> str:
    return amount(abs(lon_deg), "°", decimals) + (_("W") if lon_deg < 0 else _("E") if lon_deg else "")


def position(lat_deg: float, lon_deg: float) -> str:
    return f"{latitude(lat_deg)} {longitude(lon_deg)}"


def mhz(value: float) -> str:
    return amount(value, "MHz", 2 if value < 1 else 1 if value < 100 else 0)


def mbps(value: float) -> str:
    return amount(value, "Mbit/s", 2 if value < 10 else 1 if value < 100 else 0)


def dollars(amount_usd: float) -> str:
    if amount_usd >= 1e6:
        return _("US${amount} million").format(amount=number(amount_usd / 1e6, 2, trim=True))
    return _("US${amount}").format(amount=number(amount_usd))


def people(count: float) -> str:
    """An estimate: `36.6 million`, or `412,000`."""
    if count >= 1e6:
        return _("{count} million").format(count=number(count / 1e6, 1))
    return number(round(count, -3) if count >= 10_000 else count)
