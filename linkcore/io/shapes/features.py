"""The outlines of a footprint or boundary file, with their attributes."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import shapely
from shapely import LineString, Polygon

from linkcore.errors import InputError
from linkcore.i18n import N_, _
from linkcore.io.formats.coordinates import range_problem
from linkcore.io.formats.crs import check_kind, projection
from linkcore.io.formats.table import Table
from linkcore.io.shapes import outlines
from linkcore.io.shapes.outlines import Area, Remarks

_POINTS = N_("Points were skipped: {places}.")
_NO_GEOMETRY = N_("Skipped, because their geometry is missing or damaged: {places}.")
_OPEN = N_("Lines that are not closed were skipped: {places}.")
# A line counts as closed if the gap between its ends is no more than this share of its length.
_GAP_SHARE = 0.05


@dataclass(frozen=True)
class Feature:
    """One area of a drawing."""

    # Its position in `Drawing.table`.
    position: int
    outline: Area
    # A closed line does not say which side is inside: within another of its kind, it bounds a hole.
    from_line: bool


@dataclass(frozen=True)
class Boresight:
    """A point at which a beam peaks. Some files leave out its level."""

    lat_deg: float
    lon_deg: float
    level_db: float | None


@dataclass
class Drawing:
    """One layer of a file: its areas, and the table that describes them."""

    table: Table
    features: list[Feature]
    notes: list[str]
    # How the user finds each row of `table` in the file.
    places: dict[int, str] = field(default_factory=dict)
    sat_lon_deg: float | None = None
    # "E" for a beam that emits and "R" for one that receives, as GXT has it.
    direction: str = ""
    peak_db: float | None = None
    boresights: list[Boresight] = field(default_factory=list)
    is_service_area: bool = False

    @property
    def described(self) -> pd.DataFrame:
        """The rows of the table that describe an area."""
        return self.table.text.iloc[sorted({feature.position for feature in self.features})]

    def place(self, position: int) -> str:
        return self.places.get(position) or self.table.place(position)


def in_wgs84(table: Table, crs: str | None) -> tuple[np.ndarray, list[str]]:
    """A layer's geometries in longitude and latitude, and the notes on their conversion."""
    geometries = shapely.force_2d(table.geometries)
    xy, owners = shapely.get_coordinates(geometries, return_index=True)
    way = projection(table.crs, crs)
    check_kind(xy[:, 0], xy[:, 1], way)
    if way and len(xy):
        xy = way.to_lon_lat(xy[:, 0], xy[:, 1])
    # Rounding in other programs leaves vertices a hair beyond the edge of the map.
    edge = np.copysign([180, 90], xy)
    xy = np.where(np.abs(xy - edge) < 1e-9, edge, xy)
    if len(bad := np.flatnonzero(~(np.abs(xy) <= (360, 90)).all(axis=1))):
        lon_deg, lat_deg = xy[bad[0]]
        cause = way.misfit() if way else range_problem("lat", lat_deg) or range_problem("lon", lon_deg)
        raise InputError(f"{table.place(owners[bad[0]])}: {cause}")
    return shapely.set_coordinates(geometries, xy), list(way.notes) if way else []


def _joined(lines: list[LineString]) -> list[LineString]:
    """Pieces of a contour joined end to end, across the date line too."""
    if any(abs(line.coords[end][0]) == 180 for line in lines for end in (0, -1)):
        lines = [shapely.transform(line, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]])) for line in lines]
    return outlines.simple_parts(shapely.line_merge(shapely.MultiLineString(lines)))


def _is_nearly_closed(line: LineString) -> bool:
    xy = shapely.get_coordinates(line)
    xy[:, 0] = np.unwrap(xy[:, 0], period=360)
    gap_deg = np.hypot((xy[-1, 0] - xy[0, 0] + 180) % 360 - 180, xy[-1, 1] - xy[0, 1])
    return bool(gap_deg <= _GAP_SHARE * LineString(xy).length)


def from_geometries(table: Table, crs: str | None) -> Drawing:
    """The areas that the polygons and closed lines of a layer enclose."""
    geometries, notes = in_wgs84(table, crs)
    features: list[Feature] = []
    remarks = Remarks()

    def keep(position: int, area: Area, *, from_line: bool) -> None:
        if area.is_empty:
            remarks.add(outlines.NO_AREA, table.place(position))
        else:
            features.append(Feature(position, area, from_line))

    def keep_line(position: int, line: LineString) -> None:
        keep(
            position, outlines.ring_area(shapely.get_coordinates(line), table.place(position), remarks), from_line=True
        )

    described = table.text.drop(columns=[h for h in table.headers if h.lower() in ("id", "fid", "objectid")])
    attributes = described.to_numpy()
    pieces = defaultdict(list)
    for position, geometry in enumerate(geometries):
        place = table.place(position)
        if not (parts := outlines.simple_parts(geometry)):
            remarks.add(_NO_GEOMETRY, place)
        for part in parts:
            if isinstance(part, Polygon):
                keep(position, outlines.polygon_area(part, place, remarks), from_line=False)
            elif not isinstance(part, LineString):
                remarks.add(_POINTS, place)
            elif part.is_closed:
                keep_line(position, part)
            else:
                pieces[tuple(attributes[position])].append((position, part))
    for group in pieces.values():
        owners = {(line.coords[end][0] % 360, line.coords[end][1]): n for n, line in group for end in (0, -1)}
        for line in _joined([line for _position, line in group]):
            position = owners.get((line.coords[0][0] % 360, line.coords[0][1]), group[0][0])
            if not _is_nearly_closed(line):
                remarks.add(_OPEN, table.place(position))
                continue
            if not line.is_closed:
                remarks.add(outlines.CLOSED, table.place(position))
            keep_line(position, line)
    return Drawing(table, features, [*table.notes, *notes, *remarks.notes()])


def require_areas(drawing: Drawing) -> Drawing:
    if not drawing.features:
        raise InputError(
            " ".join(
                [_("There is no polygon or closed line. Choose a file or a layer that holds areas."), *drawing.notes]
            )
        )
    return drawing
