"""Changes to a list's positions: slips of the hand undone, and positions given to rows that lack one."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.io.formats.coordinates import find_slips, range_problem
from linkcore.io.sites.positions import Positions

# `slip` is swapped, sign or swapped_sign. `doubtful` says that another slip would put the site elsewhere.
MOVE_COLUMNS = ["row", "name", "typed_lat_deg", "typed_lon_deg", "lat_deg", "lon_deg", "slip", "doubtful"]


def correct(found: Positions, site_ids: Sequence[str], corrections: Mapping[str, tuple[float, float]]) -> list[int]:
    """Give the rows that have a problem the positions in `corrections`. Returns where they stand in the table."""
    corrected = sorted(position for position in found.problems if site_ids[position] in corrections)
    for position in corrected:
        lat_deg, lon_deg = corrections[site_ids[position]]
        if problem := range_problem("lat", lat_deg) or range_problem("lon", lon_deg):
            raise InputError(problem)
        found.lat_deg[position], found.lon_deg[position] = lat_deg, lon_deg
        del found.problems[position]
    return corrected


def slips(
    found: Positions, rows: NDArray[np.int64], names: Sequence[str], territory: BaseGeometry | None, *, mend: bool
) -> tuple[pd.DataFrame, list[str]]:
    """The moves that would bring sites into the territory, and a warning for each row. `mend` makes the moves."""
    lat_deg = found.lat_deg.copy()
    lat_deg[list(found.problems.keys() - found.crossed)] = np.nan
    seen = find_slips(lat_deg, found.lon_deg, territory)
    # A row that was set aside comes back only by the swap that its own cells point to.
    kept = np.flatnonzero(seen.swapped | ~np.isin(seen.points, list(found.problems)))
    at = seen.points[kept]
    slip = np.select([~seen.swapped, seen.wrong_sign], ["sign", "swapped_sign"], "swapped")
    typed = rows[at], pd.array([names[n] for n in at], "str"), found.lat_deg[at], found.lon_deg[at]
    proposed = (column[kept] for column in (seen.lat_deg, seen.lon_deg, slip, seen.doubtful))
    moves = pd.DataFrame(dict(zip(MOVE_COLUMNS, (*typed, *proposed), strict=True)))
    warnings = [""] * len(rows)
    for n, position in zip(kept.tolist(), at.tolist(), strict=True):
        if mend:
            found.lat_deg[position], found.lon_deg[position] = seen.lat_deg[n], seen.lon_deg[n]
            found.problems.pop(position, None)
        else:
            warnings[position] = seen.warnings[n]
    return moves, warnings
