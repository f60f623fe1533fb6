"""Lines on the ground, such as fibre routes, as a scenario holds them."""

import re
from functools import lru_cache
from typing import Annotated

import numpy as np
import shapely
from pydantic import AfterValidator, Strict

from linkcore.i18n import _
from linkcore.io.formats.limits import MAX_VERTICES


@lru_cache(maxsize=8)
def routes(wkt: str) -> shapely.Geometry:
    """The lines that a field describes, in longitude and latitude."""
    if wkt.count(",") > MAX_VERTICES:
        raise ValueError(_("Routes may have at most 1,000,000 vertices."))
    is_line = re.match(r"\s*(MULTI)?LINESTRING\s*\(", wkt, re.IGNORECASE) and wkt.isascii()
    with np.errstate(invalid="ignore", over="ignore"):
        shape = shapely.from_wkt(wkt, on_invalid="ignore") if is_line else None
    if shape is None or shape.is_empty or not (np.abs(shapely.get_coordinates(shape)) <= (180, 90)).all():
        message = _("Routes must be a LINESTRING or MULTILINESTRING in well-known text (WKT), with longitude first.")
        raise ValueError(message)
    return shapely.force_2d(shape)


def _valid_routes(wkt: str) -> str:
    routes(wkt)
    return wkt


RoutesWkt = Annotated[str, Strict(), AfterValidator(_valid_routes)]
