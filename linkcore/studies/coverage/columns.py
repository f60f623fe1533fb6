"""Columns of site lists, zones and provinces."""

from linkcore.i18n import N_, number
from linkcore.present.entry import Column, coded, margin
from linkcore.present.values import share_number


def _people(label: str) -> Column:
    """An estimate, so it is given in whole thousands once it is large."""
    return Column(label, 0, shown=lambda count: number(count // 1000 * 1000 if count >= 10_000 else count))


_TO_THE_EDGE = N_("The distance to the zone's outline. It is positive inside the zone, and negative outside.")


def _band(band: str, zone: str, status: str, distance: str) -> dict[str, Column]:
    which = N_("The spot that serves the place, or the strongest zone that holds it, or else the nearest.")
    return {
        f"{band}_zone": Column(zone, None, which),
        f"{band}_status": coded(status),
        f"{band}_distance_km": Column(distance, 0, _TO_THE_EDGE),
    }


COLUMNS = {
    "row": Column(N_("Row"), 0, N_("Its number in your file.")),
    "column": Column(N_("Column")),
    "problem": Column(N_("Why it was set aside")),
    "warning": Column(N_("Warning")),
    "typed_lat_deg": Column(N_("Latitude as typed"), 4),
    "typed_lon_deg": Column(N_("Longitude as typed"), 4),
    "slip": Column(N_("What was wrong")),
    "listed_sites": Column(N_("Sites"), 0),
    "workable_sites": Column(N_("A link can work"), 0),
    "listed_province": Column(N_("Province in the file")),
    "same_dish_margin_db": margin(
        N_("Whole dish"), N_("The lowest margin of all the services through this dish, such as both directions.")
    ),
    "zone": Column(N_("Zone")),
    **_band("c", N_("C zone"), N_("C coverage"), N_("C: to the edge")),
    **_band("x", N_("X zone"), N_("X coverage"), N_("X: to the edge")),
    **_band("ku", N_("Ku zone"), N_("Ku coverage"), N_("Ku: to the edge")),
    **_band("ka", N_("Ka zone"), N_("Ka coverage"), N_("Ka: to the edge")),
    "status": coded(N_("Status")),
    "distance_km": Column(N_("Distance"), 1, _TO_THE_EDGE),
    "sat_eirp_dbw": Column(
        N_("Satellite EIRP"), 1, N_("The satellite's radiated power toward this place, at saturation.")
    ),
    "sat_gt_dbk": Column(N_("Satellite G/T"), 1, N_("How well the satellite hears this place.")),
    "area_km2": Column(N_("Area"), 0),
    "population": Column(N_("Population"), 0),
    "covered_pct": Column(N_("Covered"), 1, N_("Inside a zone, or at its edge."), share_number),
    "inside_pct": Column(N_("Inside"), 1, N_("Inside the zone's outline."), share_number),
    "on_target_pct": Column(N_("On target"), 1, N_("Where the standard terminal meets the target."), share_number),
    "covered_people": _people(N_("People covered")),
    "inside_people": _people(N_("People inside")),
    "on_target_people": _people(N_("People on target")),
    "level_db": Column(N_("Level in the file"), 2),
}
