"""An imported footprint: a beam's EIRP or G/T as a smooth surface, given by contour lines or by a grid."""

from functools import lru_cache
from typing import Annotated, Self

import numpy as np
from pydantic import Strict, model_validator

from linkcore.arrays import Array
from linkcore.i18n import N_, _, number
from linkcore.scenario.base import Id, Number, Part, Table, Text, Wkt, quantity, setting, table

MAX_CONTOURS = 200
MAX_GRID_CELLS = 250_000
DEEPEST_DB = 100
NO_LEVEL = "x"


class ContourLine(Part):
    """The ground on which a footprint reaches one level. A hole in it is a dip."""

    relative_db: Number = quantity(N_("Level from the peak"), -DEEPEST_DB, 0)
    outline_wkt: Wkt = setting(N_("Outline"))


class Peak(Part):
    """A boresight: a point to which the level rises from the contour around it."""

    lat_deg: Number = quantity(N_("Latitude"), -90, 90)
    lon_deg: Number = quantity(N_("Longitude"), -180, 180)
    relative_db: Number = quantity(N_("Level from the peak"), -DEEPEST_DB, 0)


@lru_cache(maxsize=8)
def _parsed(rows: tuple[str, ...]) -> Array:
    if sum(row.count(" ") + 1 for row in rows) > MAX_GRID_CELLS:
        raise ValueError(_("A footprint's grid may have at most {most} levels.").format(most=number(MAX_GRID_CELLS)))
    try:
        levels_db = np.array([row.replace(NO_LEVEL, "nan").split(" ") for row in rows], dtype=float, ndmin=2)
    except ValueError:
        levels_db = np.empty((0, 0))
    known = ~np.isnan(levels_db)
    has_a_cell = (known[1:, 1:] & known[1:, :-1] & known[:-1, 1:] & known[:-1, :-1]).any()
    if not has_a_cell or ((levels_db > 0) | (levels_db < -DEEPEST_DB)).any():
        message = _(
            "The rows of a grid must be equally long, and cover at least one cell. Each holds levels from −100 to 0, "
            "or x for none, with one space between them."
        )
        raise ValueError(message)
    levels_db.flags.writeable = False
    return levels_db


class LevelRows(Part):
    """Levels at evenly spaced points, in dB from the peak: rows from north to south, each from west to east."""

    west_deg: Number = quantity(N_("Longitude of the first column"), -180, 180)
    north_deg: Number = quantity(N_("Latitude of the first row"), -90, 90)
    lon_step_deg: Number = quantity(N_("Step between columns"), 1e-7, 180)
    lat_step_deg: Number = quantity(N_("Step between rows"), 1e-7, 180)
    rows: tuple[Annotated[str, Strict()], ...] = setting(N_("Rows"))

    @property
    def relative_db(self) -> Array:
        """The rows as numbers, with NaN where there is no level."""
        return _parsed(self.rows)

    @model_validator(mode="after")
    def _fits_on_the_earth(self) -> Self:
        rows, columns = self.relative_db.shape
        if self.north_deg - (rows - 1) * self.lat_step_deg < -90.001 or (columns - 1) * self.lon_step_deg > 360.01:
            raise ValueError(_("The grid reaches beyond a pole, or goes round the Earth more than once."))
        return self


class Footprint(Part):
    """A beam's level over the ground. Its shape is counted from the peak, so one figure raises or lowers all of it."""

    beam: Id = setting(N_("Beam"), refers_to="beams")
    note: Text = setting(N_("Imported from"), default="")
    eirp_dbw: Number | None = quantity(
        N_("Peak EIRP"), 0, 80, N_("The footprint's highest level. Every other level moves with it."), None
    )
    gt_dbk: Number | None = quantity(
        N_("Peak G/T"), -40, 40, N_("The footprint's highest level. Every other level moves with it."), None
    )
    contours: Table[ContourLine] = table(N_("Contours"))
    boresights: Table[Peak] = table(N_("Boresights"))
    grid: LevelRows | None = setting(N_("Grid of levels"), default=None)

    @model_validator(mode="after")
    def _is_one_surface(self) -> Self:
        if self.eirp_dbw is None and self.gt_dbk is None:
            raise ValueError(_("A footprint needs a peak EIRP, a peak G/T or both."))
        if bool(self.contours) == (self.grid is not None) or (self.boresights and self.grid):
            raise ValueError(
                _("A footprint needs either contours or a grid, but not both. Boresights go only with contours.")
            )
        if len({line.relative_db for line in self.contours.values()}) < len(self.contours):
            raise ValueError(_("Two contours of a footprint have the same level. Join them in one MULTIPOLYGON."))
        if max(len(self.contours), len(self.boresights)) > MAX_CONTOURS:
            message = _("A footprint may have at most {most} contours, and as many boresights.")
            raise ValueError(message.format(most=MAX_CONTOURS))
        return self
