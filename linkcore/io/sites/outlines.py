"""Sites that are drawn as outlines, in a map file or in one cell of a table, and the point that stands for each."""

import json
import re
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats.table import finite_xy

# Assumed: wider than a hospital's or a school's grounds, and narrower than nearly any district.
WIDEST_SITE_KM = 2.0
_KM_PER_DEG = 111.2
_DEEPEST = 8
_WKT = re.compile(r"(?:SRID=4326;)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?[ZM]{0,2} ?\(.*)", re.I)
_JSON = re.compile(r"""\[ ?\[|\{ ?["'](?:type|coordinates)["']""")
# ODK's geoshape and geotrace: points of two to four numbers, with semicolons between them.
_SURVEY_LINE = re.compile(r"-?\d+\.\d+ -?\d+\.\d+(?: [-\d.E]+){0,2} ?; ?-?\d+\.\d+ -?\d")

_Floats = NDArray[np.float64]


def is_shape(cell: str) -> bool:
    """Whether a cell holds WKT, GeoJSON, DHIS2's nested brackets, or a survey's line or area."""
    if wkt := _WKT.match(cell):
        return not wkt[1].upper().startswith("POINT") or wkt.start(1) > 0  # a plain point is a pair like any other
    return bool(_JSON.match(cell) or _SURVEY_LINE.match(cell))


def _nested(coordinates: Any, depth: int = 0) -> BaseGeometry:
    """GeoJSON's coordinates, whose type is told by their depth."""
    if not isinstance(coordinates, list) or depth > _DEEPEST:
        raise TypeError
    if not isinstance(coordinates[0], list):
        return shapely.Point(finite_xy(coordinates))
    if not isinstance(coordinates[0][0], list):
        points = [finite_xy(point) for point in coordinates]
        return shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
    return shapely.GeometryCollection([_nested(part, depth + 1) for part in coordinates])


def shape_in(cell: str) -> BaseGeometry:
    """The geometry in a cell for which `is_shape` holds, with longitude as x."""
    try:
        if wkt := _WKT.match(cell):
            with np.errstate(invalid="ignore", over="ignore"):
                return shapely.from_wkt(wkt[1])
        if _JSON.match(cell):
            content = json.loads(cell.replace("'", '"'))
            return _nested(content["coordinates"] if isinstance(content, dict) else content)
        return _nested([point.split()[1::-1] for point in cell.split(";") if point.strip()])
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError, shapely.GEOSException):
        raise InputError(_("The geometry is damaged.")) from None


def _site_part(shape: BaseGeometry) -> BaseGeometry | None:
    """What marks the site: its one point if it has one, else its areas, else its points. None for open lines."""
    parts = shapely.get_parts(shape)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    parts = parts[~shapely.is_empty(parts)]
    kinds, closed = shapely.get_dimensions(parts), shapely.is_closed(parts) & (shapely.get_num_points(parts) > 3)
    points = parts[kinds == 0]
    areas = [*parts[kinds == 2], *(shapely.Polygon(ring.coords) for ring in parts[closed])]
    if len(points) == 1 or not areas:
        return shapely.multipoints(points) if len(points) else None
    # Mending a ring with thousands of crossings takes minutes, and its hull has much the same centre.
    return shapely.GeometryCollection([area if area.is_valid else area.convex_hull for area in areas])


def centres(shapes: NDArray[np.object_], *, projected: bool) -> tuple[_Floats, _Floats, _Floats]:
    """The x, the y and the width in km of each shape. An open line has none. A point's width is 0."""
    x, y, widths_km = np.full((3, len(shapes)), np.nan)
    counts = shapely.get_num_coordinates(shapes)
    x[counts == 1], y[counts == 1] = shapely.get_coordinates(shapes[counts == 1]).T
    coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
    counts[owners[~(np.abs(coordinates) < 1e9).all(axis=1)]] = 0  # nothing on Earth, in degrees or in metres
    rows = np.flatnonzero(counts > 1)
    areas = shapes[rows]
    # Exports wrap each building in a multipolygon of one.
    areas = np.where(shapely.get_num_geometries(areas) == 1, shapely.get_geometry(areas, 0), areas)
    others = (shapely.get_type_id(areas) != shapely.GeometryType.POLYGON) | ~shapely.is_valid(areas)
    areas[others] = np.fromiter(map(_site_part, areas[others]), object, others.sum())
    middles = shapely.centroid(areas)
    # The centre of gravity of a building in the shape of a U lies outside it.
    outside = ~shapely.intersects(shapely.get_geometry(areas, 0), middles)
    middles[outside] = shapely.point_on_surface(areas[outside])
    x[rows], y[rows] = shapely.get_x(middles), shapely.get_y(middles)
    west, south, east, north = shapely.bounds(areas).T
    across = np.maximum((east - west) * (1 if projected else np.abs(np.cos(np.radians(y[rows])))), north - south)
    widths_km[rows] = across * (1e-3 if projected else _KM_PER_DEG)
    return x, y, np.nan_to_num(widths_km)
