"""What a page shows of one frame, and how that is written for the browser."""

import base64
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely

from linkcore.arrays import Array
from linkcore.geo.grid import Grid
from linkcore.network.verdict import is_connected
from linkcore.present import style
from linkcore.present.field_map import contour_lines
from linkcore.present.network_map import site_label
from linkcore.present.site_markers import DESPITE_MARGIN, MOST_LABELS, OBSTACLE_COLOURS
from linkcore.studies.whatif.frames import Frame
from linkcore.studies.whatif.words.leading import Leading

_NO_VALUE = -32768
STEP = 0.002  # of a packed value: for margins, in dB


@dataclass(frozen=True)
class Paint:
    """A value a cell, on the map's own colour axis, or in `bands`: the colour under each edge, then the one above.

    `key_moves_with` names a slider under which the words of the map's key no longer hold.
    """

    cells: Array
    bands: tuple[list[float], list[str]] | None = None
    key_moves_with: str = ""


@dataclass(frozen=True)
class Follower:
    """The parts of a page that follow a slider. The functions may read only their frame: they run in another thread.

    `name` tells it from the page's other views. A map with no `paint` is dimmed, unless it `colours_sites` instead.
    """

    name: str
    map_key: str
    figures: Callable[[Frame], Mapping[str, Leading]]
    headline: Callable[[Frame], str] | None = None
    paint: Callable[[Frame], Paint] | None = None
    colours_sites: bool = False


def packed(values: Array) -> str:
    steps = np.where(np.isnan(values), _NO_VALUE, np.clip(np.rint(values / STEP), _NO_VALUE + 1, -_NO_VALUE - 1))
    return base64.b64encode(steps.astype("<i2").tobytes()).decode()


def zero_lines(frame: Frame) -> list[list[list[float]]]:
    grid = frame.field.grid
    lines = contour_lines(grid.lon_axis_deg, grid.lat_axis_deg, grid.raster(frame.field.cells.margin_db), 0)
    return [shapely.get_coordinates(line).round(3).tolist() for line in lines]


def site_changes(before: pd.DataFrame, after: pd.DataFrame) -> dict[str, list[list[Any]]]:
    """The id, longitude and latitude of each site that is `gained` or `lost` between two site tables."""
    had, has = before[is_connected(before)], after[is_connected(after)]
    changed = {"gained": has[~has.index.isin(had.index)], "lost": had[~had.index.isin(has.index)]}
    return {
        kind: list(map(list, zip(rows.index, rows["lon_deg"].tolist(), rows["lat_deg"].tolist(), strict=True)))
        for kind, rows in changed.items()
    }


def site_labels(sites: pd.DataFrame) -> list[list[Any]]:
    """The longitude, latitude and text of each label that tells a margin."""
    named = sites if len(sites) <= MOST_LABELS else sites[sites["role"] != "vsat"]
    return [[row["lon_deg"], row["lat_deg"], site_label(row)] for row in named.to_dict("records")]


def raster_of(grid: Grid) -> dict[str, Any]:
    """Where the cells lie. A pixel off the territory takes the nearest cell, so that colours reach the border."""
    from scipy.ndimage import distance_transform_edt  # here, so that the first page opens sooner

    cells = grid.raster(np.arange(len(grid.row)))[::-1]
    nearest = cells[tuple(distance_transform_edt(np.isnan(cells), return_distances=False, return_indices=True))]
    return {
        "west": grid.lon_axis_deg[0] - grid.step_deg / 2,
        "north": grid.lat_axis_deg[-1] + grid.step_deg / 2,
        "step": grid.step_deg,
        "rows": cells.shape[0],
        "columns": cells.shape[1],
        "cells": base64.b64encode(nearest.astype("<i4").tobytes()).decode(),
    }


@dataclass(frozen=True)
class Picture:
    """The little that is kept of a frame. `fixed` is what does not depend on the frame that it is compared with."""

    margin_db: Array
    sites: pd.DataFrame
    figures: Mapping[str, Leading]
    fixed: dict[str, Any]

    @classmethod
    def of(cls, frame: Frame, follower: Follower) -> "Picture":
        sites = frame.sites
        fixed: dict[str, Any] = {"headline": follower.headline(frame) if follower.headline else None}
        if follower.paint:
            paint = follower.paint(frame)
            fixed |= {"cells": packed(paint.cells), "bands": paint.bands, "zero": zero_lines(frame)}
            fixed["key_moves_with"] = paint.key_moves_with
        if follower.colours_sites:
            verdicts = sites["verdict"].tolist()
            fixed |= {"margins": packed(sites["margin_db"].to_numpy()), "verdicts": verdicts}
            fixed["labels"] = site_labels(sites)
        margin_db = frame.field.cells.margin_db.astype(np.float32)
        return cls(margin_db, sites[["lon_deg", "lat_deg", "verdict"]], follower.figures(frame), fixed)

    def beside(self, resting: "Picture") -> dict[str, Any]:
        figures = {
            name: [figure.text, *figure.change_from(resting.figures.get(name))] for name, figure in self.figures.items()
        }
        has_moved = self.fixed.get("zero") != resting.fixed.get("zero")
        return self.fixed | {"figures": figures, "has_moved": has_moved, **site_changes(resting.sites, self.sites)}


LOOK = {
    "step": STEP,
    "no_service": style.NO_SERVICE,
    "ink": style.INK,
    "failing": list(OBSTACLE_COLOURS),
    "despite_margin": {verdict: OBSTACLE_COLOURS[verdict] for verdict in DESPITE_MARGIN},
}
