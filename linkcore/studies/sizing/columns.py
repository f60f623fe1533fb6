"""Columns of solved sizes and hub amplifiers."""

from linkcore.i18n import N_, number
from linkcore.present.entry import Column, coded, margin, trimmed
from linkcore.present.values import rounded_up, share_number
from linkcore.terms import meaning

LIMITS = {
    "no_service": N_("No service there"),
    "pointing": N_("Pointing loss"),
    "largest": N_("The largest size"),
    "other_leg": N_("The other leg"),
    "other_direction": N_("The other direction"),
    "transponder": N_("The transponder"),
    "modem": N_("The modem's slowest mode"),
    "catalogue": N_("The catalogue"),
}


def _needed(label: str, decimals: int, explanation: str = "") -> Column:
    return Column(label, decimals, explanation, lambda value: number(rounded_up(value, decimals), decimals))


COLUMNS = {
    "present_dish_m": Column(N_("Dish now"), 2, shown=trimmed),
    "standard_dish_m": Column(N_("Standard dish"), 2, N_("The next size in the catalogue."), trimmed),
    "exact_dish_m": _needed(N_("Least dish"), 2),
    "power_w": _needed(N_("Amplifier needed"), 2),
    "present_power_w": Column(N_("Amplifier now"), 2, shown=trimmed),
    "standard_power_w": Column(N_("Standard amplifier"), 2, N_("The next size in the catalogue."), trimmed),
    "standard_margin_db": margin(N_("Margin with it")),
    "best_margin_db": margin(
        N_("Best margin"), N_("Where no size meets the target, this is the best margin that any size gives.")
    ),
    "gt_dbk": _needed(
        N_("G/T needed"),
        1,
        N_(
            "The clear-sky G/T of the smallest receiving dish that meets the target, with the receiver that the "
            "station has now."
        ),
    ),
    "present_gt_dbk": Column(N_("G/T now"), 1),
    "modcod": Column(N_("MODCOD")),
    "rate_mbps": Column(N_("Bit rate"), 2),
    "set_by": Column(N_("Set by"), None, N_("The direction that needs the larger size, and so decides it.")),
    "limit": coded(N_("What limits"), N_("Why the target cannot be met."), LIMITS),
    "area_served_pct": Column(N_("Area on target"), 1, shown=share_number),
    "terminal": Column(N_("Terminal")),
    "carriers": Column(N_("Carriers"), 0),
    "clear_power_w": Column(N_("In clear sky"), 1),
    "upc_db": Column(N_("Power control"), 1),
    "rain_power_w": Column(N_("With power control"), 1),
    "backoff_db": Column(N_("Back-off"), 1, meaning("back_off")),
}
