"""What a page shows of one frame, and how that is written for the browser."""

import base64
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any

import contourpy
import numpy as np
import pandas as pd
import shapely

from linkcore.arrays import Array
from linkcore.geo.grid import Grid
from linkcore.i18n import number
from linkcore.imports import import_turn
from linkcore.network.verdict import is_connected
from linkcore.present import style
from linkcore.present.field_map import contour_lines, value_span
from linkcore.present.network_map import site_label
from linkcore.present.site_markers import DESPITE_MARGIN, MOST_LABELS, OBSTACLE_COLOURS
from linkcore.studies.whatif.frames import Frame, SitesOf, verdict_table
from linkcore.studies.whatif.words.leading import Leading

_NO_VALUE = -32768
STEP = 0.002  # of a packed value: for margins, in dB
_Line = list[list[float]]
_Place = tuple[str, float, float]  # a site's id, longitude and latitude


@dataclass(frozen=True)
class Paint:
    """A value a cell, on the map's own colour axis, or in `bands`: the colour under each edge, then the one above.

    `key_moves_with` names a slider under which the words of the map's key no longer hold. An axis that `is_fitted` to
    its values widens to hold a frame's. A map `fades_sites` if their colours cannot follow.
    """

    cells: Array
    bands: tuple[list[float], list[str]] | None = None
    key_moves_with: str = ""
    is_fitted: bool = False
    fades_sites: bool = False


def _margins_db(frame: Frame) -> Array:
    return frame.field.cells.margin_db


@dataclass(frozen=True)
class Follower:
    """The parts of a page that follow a slider. The functions run in another thread, so they may not use the page.

    `name` tells it from the page's other views. The map's contour runs where `limit` is zero. A map with no `paint`
    is hatched where that is negative. `sites_of` gives a frame's sites, with no more than the page needs.
    """

    name: str
    map_key: str
    figures: Callable[[Frame], Mapping[str, Leading]]
    headline: Callable[[Frame], str] | None = None
    paint: Callable[[Frame], Paint] | None = None
    limit: Callable[[Frame], Array] = _margins_db
    sites_of: SitesOf = verdict_table
    colours_sites: bool = False
    key_counts_sites: bool = False

    def contour(self, frame: Frame) -> dict[str, list[_Line]]:
        """The `zero` lines and, if they are hatched, the rings of the ground that has `missed` the target."""
        grid, limit = frame.field.grid, self.limit(frame)
        lines = contour_lines(grid.lon_axis_deg, grid.lat_axis_deg, grid.raster(limit), 0)
        zero = [shapely.get_coordinates(line).round(3).tolist() for line in lines]
        return {"zero": zero} if self.paint else {"zero": zero, "missed": _rings_under_zero(grid, limit)}


def _rings_under_zero(grid: Grid, cells: Array) -> list[_Line]:
    """A cell with no value has no link, so it is among them."""
    image = np.ma.masked_invalid(grid.raster(np.nan_to_num(cells, nan=-1.0)))
    if min(image.shape) < 2:
        return []
    tracer = contourpy.contour_generator(grid.lon_axis_deg, grid.lat_axis_deg, image, fill_type="OuterOffset")
    found: Any = tracer.filled(-np.inf, 0)
    return [ring.round(3).tolist() for own, starts in zip(*found, strict=True) for ring in np.split(own, starts[1:-1])]


def packed(values: Array) -> str:
    steps = np.where(np.isnan(values), _NO_VALUE, np.clip(np.rint(values / STEP), _NO_VALUE + 1, -_NO_VALUE - 1))
    return base64.b64encode(steps.astype("<i2").tobytes()).decode()


def _places(sites: pd.DataFrame) -> list[_Place]:
    lon_deg, lat_deg = (sites[name].to_numpy().round(5).tolist() for name in ("lon_deg", "lat_deg"))
    return list(zip(sites.index.tolist(), lon_deg, lat_deg, strict=True))


def _connected_places(sites: pd.DataFrame) -> dict[str, _Place]:
    return {place[0]: place for place in compress(_places(sites), is_connected(sites).tolist())}


def site_changes(before: pd.DataFrame, after: pd.DataFrame) -> dict[str, list[_Place]]:
    """The id, longitude and latitude of each site that is `gained` or `lost` between two site tables."""
    had, has = _connected_places(before), _connected_places(after)
    return {"gained": [has[key] for key in has if key not in had], "lost": [had[key] for key in had if key not in has]}


def site_labels(sites: pd.DataFrame) -> list[list[Any]]:
    """The longitude, latitude and text of each label that tells a margin."""
    rows = np.flatnonzero((sites["role"] != "vsat").to_numpy() | (len(sites) <= MOST_LABELS))
    told = {name: sites[name].array[rows] for name in ("lon_deg", "lat_deg", "name", "reason", "margin_db", "planned")}
    named = (dict(zip(told, row, strict=True)) for row in zip(*told.values(), strict=True))
    return [[row["lon_deg"], row["lat_deg"], site_label(row)] for row in named]


def _on_widened_axis(cells: Array, resting: Array) -> dict[str, Any]:
    """Cells as shares of an axis that holds the resting map too, and the place and text of its ticks if it is wider."""
    low, high = span = value_span(np.concatenate([cells, resting]))
    step = 10 ** np.floor(np.log10((high - low) / 3))
    step *= next(times for times in (1, 2, 5, 10) if (high - low) / (step * times) <= 8)
    marks = np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step
    ticks = [[(mark - low) / (high - low), number(mark, 4, trim=True)] for mark in marks]
    shares = packed((cells - low) / (high - low))
    return {"cells": shares, "is_share": True, "ticks": None if span == value_span(resting) else ticks}


def raster_of(grid: Grid) -> dict[str, Any]:
    """Where the cells lie. A pixel off the territory takes the nearest cell, so that colours reach the border."""
    with import_turn:  # here, so that the first page opens sooner
        from scipy.ndimage import distance_transform_edt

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


@dataclass(frozen=True, eq=False)
class Picture:
    """The little that is kept of a frame. `fixed` is what does not depend on the frame that it is compared with.

    That is kept in JSON, which takes a fifth of the memory of its lists.
    """

    margin_db: Array | None  # where the cells are painted, and so may be blended
    is_connected: Array
    figures: Mapping[str, Leading]
    fixed: str
    zero_hash: int
    fitted_cells: Array | None

    @classmethod
    def of(cls, frame: Frame, follower: Follower) -> "Picture":
        sites, paint = frame.sites, follower.paint(frame) if follower.paint else None
        fixed: dict[str, Any] = {"headline": follower.headline(frame) if follower.headline else None}
        fixed |= follower.contour(frame) | {"key_counts_sites": follower.key_counts_sites}
        margin_db = fitted_cells = None
        if paint:
            fixed |= {"bands": paint.bands, "key_moves_with": paint.key_moves_with, "fades_sites": paint.fades_sites}
        if paint and paint.is_fitted:
            fitted_cells = paint.cells.astype(np.float32)
        elif paint:
            fixed["cells"], margin_db = packed(paint.cells), frame.field.cells.margin_db.astype(np.float32)
        if follower.colours_sites:
            verdicts = sites["verdict"].tolist()
            fixed |= {"margins": packed(sites["margin_db"].to_numpy()), "verdicts": verdicts}
            fixed["labels"] = site_labels(sites)
        zero = to_json({"zero": fixed.pop("zero")})
        connected, figures = np.array(is_connected(sites)), follower.figures(frame)
        return cls(margin_db, connected, figures, merged(to_json(fixed), zero), hash(zero), fitted_cells)

    @property
    def size_bytes(self) -> int:
        arrays = self.margin_db, self.is_connected, self.fitted_cells
        return len(self.fixed) + sum(array.nbytes for array in arrays if array is not None)


def to_json(content: Mapping[str, Any]) -> str:
    return json.dumps(content, separators=(",", ":"))


def merged(first: str, second: str) -> str:
    """Two JSON objects as one. Neither may be empty."""
    return f"{first[:-1]},{second[1:]}"


class Resting:
    """The frame that the page shows, beside which a slider's frames are told. They have the same sites as it has."""

    def __init__(self, frame: Frame, follower: Follower) -> None:
        self.picture, self._places = Picture.of(frame, follower), _places(frame.sites)
        fixed = json.loads(self.picture.fixed)
        heading = {
            "site_ids": frame.sites.index.tolist(),
            "resting": {key: fixed.get(key) for key in ("zero", "labels")},
        }
        self.heading = to_json(heading | {"raster": raster_of(frame.field.grid) if follower.paint else None})

    def told(self, picture: Picture) -> str:
        """A picture in JSON, with how it differs from this one."""
        resting, has, had = self.picture, picture.is_connected, self.picture.is_connected
        shown: dict[str, Any] = {"has_moved": picture.zero_hash != resting.zero_hash}
        shown["figures"] = {
            name: [figure.text, *figure.change_from(resting.figures.get(name))]
            for name, figure in picture.figures.items()
        }
        for name, is_changed in (("gained", has & ~had), ("lost", had & ~has)):
            shown[name] = list(compress(self._places, is_changed.tolist()))
        if picture.fitted_cells is not None and resting.fitted_cells is not None:
            shown |= _on_widened_axis(picture.fitted_cells, resting.fitted_cells)
        return merged(picture.fixed, to_json(shown))


LOOK = {
    "step": STEP,
    "no_service": style.NO_SERVICE,
    "ink": style.INK,
    "missed": style.BAD,
    "failing": list(OBSTACLE_COLOURS),
    "despite_margin": {verdict: OBSTACLE_COLOURS[verdict] for verdict in DESPITE_MARGIN},
}
