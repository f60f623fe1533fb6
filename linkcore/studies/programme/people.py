"""The people near each site, from a population raster that is scaled to the census province by province."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from linkcore.arrays import Array
from linkcore.errors import InputError
from linkcore.geo.territory import provinces
from linkcore.i18n import _, listing, number
from linkcore.imports import import_turn
from linkcore.io.formats.geotiff import Bounds, Raster, open_geotiff
from linkcore.link.geometry import earth_fixed_km
from linkcore.scenario.ground import Territory
from linkcore.studies.programme.candidates import Candidates

_KM_A_DEGREE = 111.2
_PARTS_A_RADIUS = 10  # a coarse cell is cut into parts this fine, among which its people are spread evenly
_MOST_PARTS = 4_000_000
_PARTS_AT_ONCE = 1_000_000
_COVERED_SHARE = 0.99
_EDGE_DEG = 0.1  # two sources may draw one boundary this far apart


@dataclass(frozen=True)
class Reach:
    """`people` has a value a site. It is NaN in a province that the raster does not cover, which `uncovered` names.

    `by_province` is the whole raster after scaling, and `cell_km` the height of its cells.
    """

    people: Array
    by_province: Array
    cell_km: float
    uncovered: list[str]
    unscaled: list[str]


@dataclass(frozen=True)
class _Overlay:
    """The provinces as they lie on a raster, in its columns and rows, and the size of its cells there."""

    outlines: list[shapely.Geometry]
    bounds: Bounds
    cell_width_deg: float
    cell_height_deg: float


def _not_covered(territory: Territory) -> InputError:
    message = _("This raster does not cover {territory}, nor any whole province of it. Choose one that does.")
    return InputError(message.format(territory=territory.name))


def _overlay(raster: Raster, territory: Territory) -> _Overlay:
    """The outlines are moved onto the raster, and not the reverse, so that no cell's people are resampled."""
    outlines = [raster.placed(area.outline) for area in provinces(territory)]
    if not (touched := [outline for outline in outlines if outline.intersects(raster.extent)]):
        raise _not_covered(territory)
    cell_deg = raster.cell_deg(*touched[0].representative_point().coords[0])
    if not max(cell_deg) < 90:
        raise _not_covered(territory)
    return _Overlay(outlines, tuple(shapely.total_bounds(outlines)), *cell_deg)


def _parts_a_side(overlay: _Overlay, radius_km: float) -> int:
    left, top, right, bottom = overlay.bounds
    cells = (right - left + 2) * (bottom - top + 2)
    wanted = math.ceil(overlay.cell_height_deg * _KM_A_DEGREE * _PARTS_A_RADIUS / radius_km)
    return max(min(wanted, math.isqrt(int(_MOST_PARTS / cells))), 1)


def _core(outline: shapely.Geometry, cell_deg: float) -> shapely.Geometry:
    """What lies well inside a province, or as far inside as leaves a few cells."""
    rough = outline.simplify(_EDGE_DEG / 10)
    cores = (rough.buffer(-share * (cell_deg + _EDGE_DEG)) for share in (1, 0.7, 0.5))
    return next((core for core in cores if core.area >= 4 * cell_deg**2), outline)


def _raw_sums(
    raster: Raster, overlay: _Overlay, territory: Territory, lat_deg: Array, lon_deg: Array, radius_km: float
) -> tuple[Array, Array]:
    """The raster's own values added up: provinces across, and sites down, with a last row for nobody's.

    Also whether each province has any well inside it: the raster of a neighbour only spills over its edge.
    """
    with import_turn:
        from rasterio.features import rasterize
        from rasterio.transform import Affine
        from scipy.spatial import KDTree

    areas, parts = provinces(territory), _parts_a_side(overlay, radius_km)
    shapes = [(outline, index) for index, outline in enumerate(overlay.outlines) if not outline.is_empty][::-1]
    tree, sums = KDTree(np.column_stack(earth_fixed_km(lat_deg, lon_deg))), np.zeros((len(lat_deg) + 1, len(areas)))
    cell_deg = max(overlay.cell_width_deg, overlay.cell_height_deg)
    cores, inhabited = [_core(area.outline, cell_deg) for area in areas], np.zeros(len(areas), dtype=bool)
    for left, top, cells in raster.strips(overlay.bounds, _PARTS_AT_ONCE // parts**2):
        values = np.kron(np.where(np.isfinite(cells) & (cells > 0), cells, 0), np.full((parts, parts), parts**-2.0))
        grid = Affine(1 / parts, 0, left, 0, 1 / parts, top)
        province = rasterize(shapes, values.shape, fill=-1, transform=grid, dtype="int32")
        row, column = np.nonzero((province >= 0) & (values > 0))
        cell_lon_deg, cell_lat_deg = raster.lon_lat_deg(left + (column + 0.5) / parts, top + (row + 0.5) / parts)
        for index in np.flatnonzero(~inhabited):
            own = province[row, column] == index
            inhabited[index] = shapely.intersects_xy(cores[index], cell_lon_deg[own], cell_lat_deg[own]).any()
        points_km = np.column_stack(earth_fixed_km(cell_lat_deg, cell_lon_deg))
        nearest = tree.query(points_km, distance_upper_bound=radius_km)[1]  # one past the last site, if none is near
        np.add.at(sums, (nearest, province[row, column]), values[row, column])
    return sums, inhabited


def check_population_map(data: bytes, territory: Territory) -> None:
    """Raises `InputError` for a file that is no GeoTIFF, or that lies elsewhere. It reads no cells."""
    with open_geotiff(data) as raster:
        _overlay(raster, territory)


def people_within(data: bytes, territory: Territory, lat_deg: Array, lon_deg: Array, radius_km: float) -> Reach:
    """From a GeoTIFF. Each person counts at the nearest site only, and only within the radius."""
    areas = provinces(territory)
    with open_geotiff(data) as raster:
        overlay = _overlay(raster, territory)
        sums, inhabited = _raw_sums(raster, overlay, territory, lat_deg, lon_deg, radius_km)
    cell_km = overlay.cell_height_deg * _KM_A_DEGREE
    # Scaling part of a province to all of its census would crowd everyone into that part.
    whole = np.array([part.intersection(raster.extent).area >= _COVERED_SHARE * part.area for part in overlay.outlines])
    covered = whole & inhabited & (sums.sum(axis=0) > 0)
    if not covered.any():
        raise _not_covered(territory)
    census = np.array([area.population for area in areas], dtype=float)
    scaled = sums * np.where(np.isnan(census) | ~covered, 1, census / np.where(covered, sums.sum(axis=0), 1)) * covered
    missing = shapely.union_all([area.outline for area, known in zip(areas, covered, strict=True) if not known])
    people = np.where(shapely.intersects_xy(missing, lon_deg, lat_deg), np.nan, scaled[:-1].sum(axis=1))
    names = np.array([area.name for area in areas])
    return Reach(
        people, scaled.sum(axis=0), cell_km, names[~covered].tolist(), names[covered & np.isnan(census)].tolist()
    )


def with_people(
    candidates: Candidates, territory: Territory, data: bytes, filename: str, radius_km: float
) -> Candidates:
    """Candidates with no figure of their own get the raster's."""
    sites = candidates.sites
    if sites["people"].notna().all():
        unused = _("Every site has its own figure for people, so the raster is not used.")
        return replace(candidates, notes=(*candidates.notes, unused))
    serves = ~sites["set_aside"].isin(["closed", "repeated"])  # or they would take the people of an open site nearby
    if not serves.any():
        return candidates
    lat_deg, lon_deg = (sites.loc[serves, name].to_numpy() for name in ("lat_deg", "lon_deg"))
    reach = people_within(data, territory, lat_deg, lon_deg, radius_km)
    radius, notes = number(radius_km, 1, trim=True), []
    if reach.cell_km > radius_km:
        text = _("The raster's cells are {cell} km wide, more than the radius of {radius} km, so each figure is rough.")
        notes.append(text.format(cell=number(reach.cell_km), radius=radius))
    if reach.uncovered:
        notes.append(
            _("The raster does not cover {names}, so no people are counted there.").format(
                names=listing(reach.uncovered)
            )
        )
    if reach.unscaled:
        text = _("There is no census for {names}, so the raster's values are taken as people there.")
        notes.append(text.format(names=listing(reach.unscaled)))
    people = sites["people"].fillna(pd.Series(np.floor(reach.people), sites.index[serves]))
    source = {"people_raster": filename[:100], "people_radius_km": radius_km, "people_cell_km": round(reach.cell_km, 3)}
    source = {**candidates.people_source, **source}
    return replace(
        candidates, sites=sites.assign(people=people), people_source=source, notes=(*candidates.notes, *notes)
    )
