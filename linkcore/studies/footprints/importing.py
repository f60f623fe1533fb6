"""The edit that makes a footprint file a beam's EIRP or G/T."""

from typing import Any

import numpy as np

from linkcore.errors import InputError
from linkcore.geo.grid import grid_of
from linkcore.i18n import _, number
from linkcore.io.formats.text import clean
from linkcore.io.shapes.attributes import HIGHEST_RISE_DB
from linkcore.io.shapes.footprints import Pattern
from linkcore.io.shapes.level_grids import LevelGrid
from linkcore.network.beams import Quantity, illumination
from linkcore.scenario.editing import new_id
from linkcore.scenario.footprints import DEEPEST_DB, MAX_CONTOURS, NO_LEVEL, Footprint
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion
from linkcore.scenario.specs import spec_of
from linkcore.studies.coverage.importing import rounded_wkt

_TABLES = ("zones", "spots", "footprints")


def _boresights(pattern: Pattern, *, from_zero: bool) -> list[tuple[float, float, float]]:
    """The level and place of those that are on the contours' scale, highest first."""
    low_db, high_db = pattern.range_db
    # Filings may give boresights in dBi over relative contours. The highest, or one with no gain, is then the peak.
    found, gain_dbi = [], max([0.0, *(point.level_db or 0.0 for point in pattern.boresights)])
    for point in pattern.boresights:
        level_db = point.level_db
        if from_zero:
            level_db = level_db - gain_dbi if level_db and level_db > 0 else level_db or 0.0
        if level_db is not None and low_db <= level_db and (from_zero or level_db <= high_db + HIGHEST_RISE_DB):
            found.append((level_db, point.lat_deg, point.lon_deg))
    return sorted(found, reverse=True)[:MAX_CONTOURS]


def peak_in_file_db(pattern: Pattern, *, relative: bool) -> float:
    """The file's own value for its peak. That is 0 for relative levels, unless they are above 0, as dBi are."""
    high_db = pattern.range_db[1]
    if relative and high_db <= 0:
        return 0.0
    peaks_db = [level_db for level_db, *_place in _boresights(pattern, from_zero=False) if level_db >= high_db]
    if relative and not peaks_db and not pattern.grid:
        cause = _(
            "The highest contour is at {level}, above 0, and the file gives no peak, so the levels cannot be "
            "measured from the peak. Read them as absolute levels."
        )
        raise InputError(cause.format(level=number(high_db, 2, trim=True)))
    return max(peaks_db, default=high_db)


def _rows(grid: LevelGrid, top_db: float) -> dict[str, Any]:
    levels_db = np.round(grid.levels_db - top_db, 2) + 0.0
    return {
        "west_deg": round(grid.west_deg, 9),
        "north_deg": round(min(grid.north_deg, 90.0), 9),
        "lon_step_deg": round(float(grid.lon_step_deg), 12),
        "lat_step_deg": round(float(grid.lat_step_deg), 12),
        "rows": tuple(" ".join(map("{:g}".format, row)).replace("nan", NO_LEVEL) for row in levels_db.tolist()),
    }


def _shape(pattern: Pattern, top_db: float, *, relative: bool) -> dict[str, Any]:
    """A footprint's keys for its shape, in dB from `top_db`."""
    if pattern.grid:
        return {"grid": _rows(pattern.grid, top_db)}
    boresights = _boresights(pattern, from_zero=relative and not top_db)
    contours = {
        str(n): {"relative_db": round(line.level_db - top_db, 6), "outline_wkt": rounded_wkt(line.outline)}
        for n, line in enumerate(pattern.contours, 1)
    }
    peaks = {
        str(n): {"lat_deg": lat_deg, "lon_deg": round(lon_deg, 9), "relative_db": round(level_db - top_db, 6)}
        for n, (level_db, lat_deg, lon_deg) in enumerate(boresights, 1)
    }
    return {"contours": contours, "boresights": peaks}


def _check_peak(quantity: Quantity, peak_db: float) -> None:
    about = spec_of(Footprint, quantity)
    if not (about.low or 0) <= peak_db <= (about.high or 0):
        cause = _(
            "The footprint would peak at {peak} {unit}, outside the range from {low} to {high}. Check whether "
            "its levels are EIRP or G/T, and absolute or from the peak."
        )
        low, high = (number(end or 0) for end in (about.low, about.high))
        raise InputError(cause.format(peak=f"{peak_db:g}", unit=about.unit, low=low, high=high))


def using_footprint(
    scenario: Scenario, beam_id: str, quantity: Quantity, pattern: Pattern, peak_db: float | None, source: str
) -> dict[str, Any]:
    """The edit that makes a footprint a beam's EIRP or G/T. Whatever gave that before keeps only the other.

    `peak_db` is the level at the peak if the file's levels count from it, and None if they are absolute.
    """
    if beam_id not in scenario.beams:
        cause = _("The scenario has no beam “{beam}”. {hint}")
        raise InputError(cause.format(beam=beam_id[:80], hint=suggestion(beam_id, scenario.beams)))
    top_db = peak_in_file_db(pattern, relative=peak_db is not None)
    if pattern.range_db[0] < top_db - DEEPEST_DB:
        cause = _(
            "The file has a level of {level}, which is more than {depth} dB under its peak. Correct or remove it."
        )
        raise InputError(cause.format(level=number(pattern.range_db[0], 2, trim=True), depth=DEEPEST_DB))
    shape = _shape(pattern, top_db, relative=peak_db is not None)
    peak_db = round(top_db, 4) if peak_db is None else float(peak_db)
    _check_peak(quantity, peak_db)
    other = "gt_dbk" if quantity == "eirp_dbw" else "eirp_dbw"
    changes: dict[str, Any] = {}
    for table in _TABLES:
        for key, entry in getattr(scenario, table).items():
            if entry.beam != beam_id:
                continue
            if getattr(entry, other) is None:
                changes[f"{table}.{key}"] = None
            else:
                changes |= {f"{table}.{key}.{name}": None for name in (quantity, quantity.replace("_", "_max_"))}
    taken = {key for table in _TABLES for key in getattr(scenario, table) if f"{table}.{key}" not in changes}
    key = new_id(f"{beam_id[:40]} {quantity.partition('_')[0]}", taken)
    return changes | {f"footprints.{key}": {"beam": beam_id, "note": clean(source[:200]), quantity: peak_db, **shape}}


def footprint_of(scenario: Scenario, beam_id: str, quantity: Quantity) -> Footprint:
    """The footprint that gives a beam's EIRP or G/T."""
    return next(
        own for own in scenario.footprints.values() if own.beam == beam_id and getattr(own, quantity) is not None
    )


def fixed_sites_left_out(scenario: Scenario, beam_id: str, quantity: Quantity) -> list[str]:
    """The names of the hubs that need this quantity of the beam, and lie outside it."""
    names = {}
    for service in scenario.services.values():
        transponder, site = scenario.transponders[service.transponder], scenario.sites[service.fixed_site]
        sends = service.direction == "forward"
        needed = (transponder.uplink_beam, "gt_dbk") if sends else (transponder.downlink_beam, "eirp_dbw")
        if needed == (beam_id, quantity) and service.topology != "mesh" and not service.receive_only:
            found = illumination(scenario, beam_id, quantity, np.array([site.lat_deg]), np.array([site.lon_deg]))
            names[site.name] = found.status.item() == "outside"
    return [name for name, is_outside in names.items() if is_outside]


def over_territory(scenario: Scenario, beam_id: str, quantity: Quantity) -> tuple[float, float, float]:
    """The share of the territory that a beam serves, in %, and its lowest and highest level there; NaN if none."""
    grid = grid_of(scenario.territory)
    found = illumination(scenario, beam_id, quantity, grid.lat_deg, grid.lon_deg)
    levels_db = found.level_db[served] if (served := found.status != "outside").any() else np.array([np.nan])
    return grid.area_share_pct(served), float(levels_db.min()), float(levels_db.max())
