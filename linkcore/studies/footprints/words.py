"""What a footprint file holds, and what it gives the territory, in sentences."""

from linkcore.i18n import _, listing, ngettext, number
from linkcore.io.shapes.attributes import Kind
from linkcore.io.shapes.footprints import Pattern
from linkcore.network.beams import Quantity
from linkcore.present import values
from linkcore.scenario.model import Scenario
from linkcore.studies.footprints.importing import fixed_sites_left_out, over_territory, peak_in_file_db
from linkcore.units import unit_of


def contents(pattern: Pattern, quantity: Quantity | None, peak_db: float | None) -> str:
    """The file's range of levels as they will be used. With no quantity, they are plain dB."""
    shift_db = 0.0 if peak_db is None else peak_db - peak_in_file_db(pattern, relative=True)
    unit = unit_of(quantity) if quantity else "dB"
    low, high = (values.amount(level_db + shift_db, unit, 1 if pattern.grid else 2) for level_db in pattern.range_db)
    if pattern.grid:
        return _("The file has a grid of levels, from {low} to {high}.").format(low=low, high=high)
    count = len(pattern.contours)
    text = ngettext(
        "The file has {count} contour, at {high}.", "The file has {count} contours, from {low} to {high}.", count
    )
    return text.format(count=number(count), low=low, high=high)


def reach(scenario: Scenario, beam_id: str, quantity: Quantity) -> str:
    """How much of the territory a beam serves, and at what levels."""
    share_pct, low_db, high_db = over_territory(scenario, beam_id, quantity)
    if not share_pct:
        return _("It does not reach {territory}.").format(territory=scenario.territory.name)
    low, high = (values.amount(level_db, unit_of(quantity), 1) for level_db in (low_db, high_db))
    words = {"share": values.share(share_pct), "territory": scenario.territory.name, "low": low, "high": high}
    if low == high:
        return _("It reaches {share} of {territory}, at {high}.").format(**words)
    return _("It reaches {share} of {territory}, at {low} to {high}.").format(**words)


def hubs_left_out(scenario: Scenario, beam_id: str, quantity: Quantity) -> str:
    """Says so if a hub lies outside the footprint, because every site that it serves then loses its service."""
    names = fixed_sites_left_out(scenario, beam_id, quantity)
    text = _("The footprint does not reach {sites}, so the services that go through there stop at every site.")
    return text.format(sites=listing(names)) if names else ""


def other_slot(sat_lon_deg: float | None, scenario: Scenario) -> str:
    """Says so if the file was drawn for a satellite somewhere else."""
    if sat_lon_deg is None or abs((sat_lon_deg - scenario.satellite.lon_deg + 180) % 360 - 180) <= 0.5:
        return ""
    slots = {"theirs": values.longitude(sat_lon_deg), "ours": values.longitude(scenario.satellite.lon_deg)}
    return _("The file is for a satellite at {theirs}, and the scenario's is at {ours}.").format(**slots)


def doubt(pattern: Pattern, kind: Kind) -> str:
    """Says so if the file shows its levels to be of the other quantity."""
    proposed = pattern.reading()
    if proposed.quantity == kind or not proposed.shown:
        return ""
    text = _("The levels look like G/T, not EIRP.") if kind == "eirp" else _("The levels look like EIRP, not G/T.")
    return f"{text} {proposed.why}"
