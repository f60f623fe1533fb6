"""A table that holds a whole shape in one cell of each row, as databases and GIS programs export it."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.io.formats import limits
from linkcore.io.formats.table import Table
from linkcore.io.sites.outlines import is_shape, shape_in

_SYSTEM = re.compile(r"SRID=(\d{1,6}); ?", re.I)  # PostGIS puts it before the WKT
_POINT = re.compile(r"POINT ?[ZM]{0,2} ?\(", re.I)
_SAMPLE_CELLS = 50


def _bare(cell: str) -> str:
    return cell[system.end() :] if (system := _SYSTEM.match(cell)) else cell


def _is_point(cell: str) -> bool:
    return bool(_POINT.match(_bare(cell)))


def _shape_column(table: Table, *, points: bool) -> str | None:
    """The first column of lines or areas. Failing that, the first of points, if `points` are wanted."""
    of_points = []
    for header in table.headers:
        cells = table.text[header][table.text[header].ne("")].tolist()
        sample = cells[:_SAMPLE_CELLS]
        if 2 * sum(is_shape(_bare(cell)) or _is_point(cell) for cell in sample) > len(sample):
            if any(is_shape(_bare(cell)) for cell in cells):
                return header
            of_points.append(header)
    return of_points[0] if points and of_points else None


def _shape(cell: str) -> BaseGeometry | None:
    with suppress(InputError):
        if is_shape(cell) or _is_point(cell):
            return shape_in(cell)
    return None


def with_geometries(table: Table, *, points: bool = False) -> Table:
    """The table with its column of WKT or GeoJSON as its geometries. Any other table is returned as it is."""
    if table.geometries is not None or (header := _shape_column(table, points=points)) is None:
        return table
    cells = table.text[header].tolist()
    limits.check("vertices", sum(cell.count(",") for cell in cells) // 2)
    systems = {system[1] for cell in cells if (system := _SYSTEM.match(cell))}
    if len(systems) > 1:
        raise InputError(_("The rows name different coordinate systems. Export them all in one."))
    shapes = [None if position in table.faults else _shape(_bare(cell)) for position, cell in enumerate(cells)]
    geometries = np.fromiter(shapes, object, len(shapes))
    limits.check("vertices", int(shapely.get_num_coordinates(geometries).sum()))
    crs = f"EPSG:{systems.pop()}" if systems else None
    return replace(table, text=table.text.drop(columns=header), geometries=geometries, crs=crs, is_sheet=True)
