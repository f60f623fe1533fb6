"""The ground that a footprint covers, in longitudes that may run on past the date line."""

import numpy as np
import shapely

from linkcore.arrays import Array
from linkcore.geo.lines import chords_of
from linkcore.io.shapes import outlines


def edge_chords(area: shapely.Geometry) -> Array:
    """The chords of an area's edge. Where it circles the Earth or holds a pole, the map's seam is no edge."""
    chords = chords_of(shapely.get_rings(shapely.get_parts(area)))
    west, _south, east, _north = area.bounds
    seam = np.isin(chords[..., 0], (west, east)) & (east - west > 359.99) & (chords[:, :1, 0] == chords[:, 1:, 0])
    return chords[~(seam.all(axis=1) | (np.abs(chords[..., 1]) == 90).all(axis=1))]


def on_map(area: shapely.Geometry) -> shapely.Geometry:
    """An area cut at the date line and brought between −180° and 180°."""
    return outlines.wrapped(outlines.polygons_of(area), "", outlines.Remarks())
