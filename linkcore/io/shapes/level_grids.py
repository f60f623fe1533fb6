"""A footprint given as a grid of levels: a GeoTIFF, or a table of latitude, longitude and level."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.imports import import_turn
from linkcore.io.formats import limits
from linkcore.io.formats.geotiff import band_values, is_picture, open_dataset
from linkcore.io.formats.sources import Layers
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import clean, quoted
from linkcore.io.shapes import attributes
from linkcore.io.shapes.vertices import vertex_positions

Numbers = NDArray[np.float64]

MAX_GRID_CELLS = 2_000_000
# A beam is smooth, and a scenario must stay small enough for a browser to keep.
MAX_KEPT_CELLS = 250_000
# Further under the peak than this, a value is a mark for no data, or of no use to any link.
DEEPEST_DB = 60
_FILL_VALUES = (-999, -9999, -99999, -32768, -32767)
# Coordinates that were rounded for printing miss their grid line by up to this share of a step.
_OFF_LINE_SHARE = 0.11
_FEWEST_SCATTERED_LEVELS = 20


@dataclass(frozen=True, eq=False)
class LevelGrid:
    """Levels at evenly spaced points, in rows from north to south. NaN stands where there is none."""

    west_deg: float
    north_deg: float
    lon_step_deg: float
    lat_step_deg: float
    levels_db: Numbers


@dataclass(frozen=True, eq=False)
class LevelTable:
    """A table whose rows are the points of a grid. `fields` are its columns that may hold the level."""

    table: Table
    lat_deg: Numbers
    lon_deg: Numbers
    fields: tuple[str, ...]
    level_field: str | None
    notes: list[str]


def _check_cells(count: int) -> None:
    if count > MAX_GRID_CELLS:
        message = _("The grid is over the limit of {limit} cells. Crop it, or export it with larger cells.")
        raise limits.LimitError(message.format(limit=number(MAX_GRID_CELLS)))


def _cropped(grid: LevelGrid) -> LevelGrid:
    """Without the empty ground around it. A grid that circles the Earth is opened where it is empty."""
    levels_db, west_deg = grid.levels_db, grid.west_deg
    if levels_db.shape[1] >= (lap := round(360 / grid.lon_step_deg)) and abs(lap * grid.lon_step_deg - 360) < 0.01:
        levels_db = levels_db[:, :lap]
        used = np.flatnonzero(np.isfinite(levels_db).any(axis=0))
        first = used[np.diff(used, prepend=used[-1] - lap).argmax()]
        levels_db, west_deg = np.roll(levels_db, -first, axis=1), west_deg + first * grid.lon_step_deg
        if len(used) == lap:
            levels_db = np.hstack([levels_db, levels_db[:, :1]])
    rows, columns = (np.flatnonzero(np.isfinite(levels_db).any(axis=axis)) for axis in (1, 0))
    return replace(
        grid,
        west_deg=float(west_deg + columns[0] * grid.lon_step_deg + 180) % 360 - 180,
        north_deg=float(grid.north_deg - rows[0] * grid.lat_step_deg),
        levels_db=levels_db[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1],
    )


def _thinned(grid: LevelGrid) -> tuple[LevelGrid, list[str]]:
    with import_turn:
        from scipy.ndimage import map_coordinates

    every = math.ceil(math.sqrt(grid.levels_db.size / MAX_KEPT_CELLS))
    while (kept_db := grid.levels_db[::every, ::every]).size > MAX_KEPT_CELLS:
        every += 1
    if every == 1:
        return grid, []
    again_db = map_coordinates(kept_db, np.indices(grid.levels_db.shape) / every, order=1, cval=np.nan)
    moved_db = np.nan_to_num(np.abs(again_db - grid.levels_db)).max()
    note = _("One row and column in {every} were kept, to keep the scenario small. No level moves by over {moved} dB.")
    thin = LevelGrid(grid.west_deg, grid.north_deg, grid.lon_step_deg * every, grid.lat_step_deg * every, kept_db)
    return thin, [note.format(every=every, moved=number(math.ceil(moved_db * 100) / 100, 2))]


def _tidied(grid: LevelGrid) -> tuple[LevelGrid, list[str]]:
    """The grid as a scenario keeps it, with notes on what was left out."""
    levels_db = np.where(np.isfinite(grid.levels_db), grid.levels_db, np.nan)
    if np.isnan(levels_db).all():
        raise InputError(_("The grid holds no levels."))
    if abs(peak_db := np.nanmax(levels_db)) > attributes.LARGEST_DB:
        cause = _(
            "The grid's highest value is {value}, which is not a level in dB. Ask the operator for a grid of EIRP"
            " or G/T in dB."
        )
        raise InputError(cause.format(value=f"{peak_db:g}"))
    notes = []
    if count := int((faint := levels_db < peak_db - DEEPEST_DB).sum()):
        note = _("Values more than {depth} dB under the peak were taken as no coverage: {count}.")
        notes.append(note.format(depth=DEEPEST_DB, count=number(count)))
    levels_db[faint] = np.nan
    # Zero far under every other level is the background of a raster that declares no value for no data.
    zeros = levels_db == 0
    if zeros.any() and np.min(levels_db, where=~zeros & ~np.isnan(levels_db), initial=peak_db) >= 15:
        notes.append(_("Values of 0 were taken as no coverage: {count}.").format(count=number(int(zeros.sum()))))
        levels_db[zeros] = np.nan
    grid, thinning = _thinned(_cropped(replace(grid, levels_db=levels_db)))
    known = np.isfinite(grid.levels_db)
    if not (known[1:, 1:] & known[1:, :-1] & known[:-1, 1:] & known[:-1, :-1]).any():
        raise InputError(_("The grid covers no area. It needs levels at the four corners of at least one cell."))
    rows, columns = known.shape
    south_deg = grid.north_deg - (rows - 1) * grid.lat_step_deg
    if grid.north_deg > 90.001 or south_deg < -90.001 or (columns - 1) * grid.lon_step_deg > 360.01:
        raise InputError(_("The grid reaches beyond a pole, or goes round the Earth more than once."))
    return grid, notes + thinning


def _band_grid(data: bytes, band: int) -> tuple[LevelGrid, list[str]]:
    """Each value stands at the centre of its cell."""
    with open_dataset(data) as dataset:
        grid, (rows, columns) = dataset.transform, dataset.shape
        lon_step, lat_step = grid.a, abs(grid.e)
        if not dataset.crs.is_geographic or grid.b or grid.d or not (1e-7 < lon_step < 90 and 1e-7 < lat_step < 90):
            raise InputError(_("This raster is not a grid of longitude and latitude. Export it in WGS 84 (EPSG:4326)."))
        _check_cells(rows * columns)
        levels_db = band_values(dataset, band, slice(0, rows), slice(0, columns))
    west, north = grid.c, grid.f
    if grid.e > 0:  # its first row is the southernmost
        levels_db, north = levels_db[::-1], north + rows * lat_step
    return _tidied(LevelGrid(west + lon_step / 2, north - lat_step / 2, lon_step, lat_step, levels_db))


def raster_bands(data: bytes) -> Layers[tuple[LevelGrid, list[str]]]:
    """A reader for each band of a GeoTIFF, named by its number and unit."""
    limits.check("file", len(data))
    with open_dataset(data) as dataset:
        if is_picture(dataset):
            raise InputError(_("This GeoTIFF is a picture in colours. Ask the operator for its levels in dB."))
        limits.check("members", dataset.count)
        units = [clean((unit or "")[:20]) for unit in dataset.units]
    band = _("Band {n}")
    names = (f"{band.format(n=n)} {unit}".strip() for n, unit in enumerate(units, 1))
    return {name: partial(_band_grid, data, n) for n, name in enumerate(names, 1)}


def _grid_lines(values_deg: Numbers) -> tuple[NDArray[np.intp], float] | None:
    """The number of the evenly spaced line on which each value lies, and the spacing; None if they are on none."""
    lines = np.unique(values_deg.round(5))
    if len(lines) < 2:
        return None
    gaps = np.diff(lines)
    steps = np.round(gaps / gaps[gaps < 1.5 * gaps.min()].mean()).sum()
    step_deg = (values_deg.max() - values_deg.min()) / steps
    at = (values_deg - values_deg.min()) / step_deg
    return (at.round().astype(np.intp), float(step_deg)) if np.abs(at - at.round()).max() <= _OFF_LINE_SHARE else None


def _unbroken(lon_deg: Numbers) -> Numbers:
    """Longitudes that run on across the date line, or across 0° where the file counts up to 360°."""
    lines = np.unique(lon_deg % 360)
    gaps = np.diff(lines, prepend=lines[-1] - 360)
    if gaps.max() <= 1.5 * (360 - np.ptp(lon_deg)) or gaps.max() < 30:
        return lon_deg
    west_deg = lines[gaps.argmax()]
    return (lon_deg % 360 - west_deg) % 360 + west_deg


def _is_grid(lat_deg: Numbers, lon_deg: Numbers, levels: pd.Series | None) -> bool:
    """Whether rows are points of a grid. Otherwise they are vertices, which keep one level all round each ring."""
    rows, columns = (len(np.unique(values.round(5))) for values in (lat_deg, lon_deg))
    filled = len(np.unique(lat_deg.round(5) + 1j * lon_deg.round(5))) / (rows * columns)
    if levels is not None and 3 * levels.ne(levels.shift()).sum() > len(levels):
        return (filled >= 0.5 and min(rows, columns) >= 2) or levels.nunique() >= _FEWEST_SCATTERED_LEVELS
    steps = (np.diff(values) for values in (lat_deg, lon_deg))
    row_by_row = any((step >= 0).all() or (step <= 0).all() for step in steps)
    return min(rows, columns) >= 3 and (filled == 1 or (row_by_row and filled >= 0.3))


def level_table(table: Table, crs: str | None) -> LevelTable | None:
    """The table as the points of a grid; None if it holds outlines, or the vertices of outlines."""
    if not table.has_header or (
        table.geometries is not None and (shapely.get_num_coordinates(table.geometries) != 1).any()
    ):
        return None
    columns, found, notes = vertex_positions(table, crs)
    text = table.text.drop(columns=list(columns.values()))
    level_field = attributes.propose_grid_field(text)
    # A ring's level may be typed on its first row only.
    levels = text[level_field].where(text[level_field] != "").ffill().fillna("") if level_field else None
    if text.columns.empty or not _is_grid(found.lat_deg, found.lon_deg, levels):
        return None
    notes = [*table.notes, *found.notes, *notes]
    return LevelTable(table, found.lat_deg, _unbroken(found.lon_deg), tuple(text.columns), level_field, notes)


def _levels_db(table: Table, header: str) -> Numbers:
    levels_db, text = table.plain_numbers(header, doubt_thousands=False), table.text[header]
    rest = text[np.isnan(levels_db)]
    read = {}
    for position, cell in rest.drop_duplicates().items():
        try:
            read[cell] = attributes.grid_level(cell)
        except InputError as error:
            raise InputError(f"{table.place(position, header)}: {error}") from None
    levels_db[rest.index] = rest.map(read).to_numpy(float)
    levels_db[np.isin(levels_db, _FILL_VALUES)] = np.nan
    if len(wild := np.flatnonzero(levels_db > attributes.LARGEST_DB)):
        cause = _("{value} is not a level in dB.").format(value=quoted(text.iloc[wild[0]]))
        raise InputError(f"{table.place(wild[0], header)}: {cause}")
    return levels_db


def _one_level_a_point(points: LevelTable, levels_db: Numbers) -> NDArray[np.intp]:
    """The first row of each distinct point. A second level for a point is refused, as it may be another beam's."""
    places = points.lat_deg.round(5) + 1j * points.lon_deg.round(5)
    _places, firsts, which = np.unique(places, return_index=True, return_inverse=True)
    if len(other := np.flatnonzero(~np.isclose(levels_db, levels_db[firsts[which]], atol=0.011, equal_nan=True))):
        cause = _("{place} gives a second level for the point of row {row}. Put each beam in a file of its own.")
        raise InputError(
            cause.format(place=points.table.place(other[0]), row=points.table.rows[firsts[which[other[0]]]])
        )
    return firsts


def _resampled(lat_deg: Numbers, lon_deg: Numbers, levels_db: Numbers) -> LevelGrid:
    """Points that are evenly spaced as the satellite sees them, or not at all, on a grid about three times as fine."""
    with import_turn:
        from scipy.interpolate import LinearNDInterpolator
        from scipy.spatial import Delaunay, QhullError

    try:
        mesh = Delaunay(np.column_stack([lon_deg, lat_deg]))
    except QhullError:
        raise InputError(_("The grid covers no area. Its points lie in a line.")) from None
    width, height = np.ptp(lon_deg), np.ptp(lat_deg)
    corners = mesh.points[mesh.simplices]
    longest_deg = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    step = max(np.median(longest_deg) / 4, math.sqrt(width * height / (0.9 * MAX_KEPT_CELLS)), (width + height) / 1e4)
    lon_axis = np.linspace(lon_deg.min(), lon_deg.max(), math.ceil(width / step) + 1)
    lat_axis = np.linspace(lat_deg.max(), lat_deg.min(), math.ceil(height / step) + 1)
    nodes = np.stack(np.meshgrid(lon_axis, lat_axis), axis=-1)
    grid_db = LinearNDInterpolator(mesh, levels_db)(nodes)
    # A long triangle spans ground of which the file says nothing.
    grid_db[longest_deg[mesh.find_simplex(nodes)] > 5 * np.median(longest_deg)] = np.nan
    return LevelGrid(lon_axis[0], lat_axis[0], width / (len(lon_axis) - 1), height / (len(lat_axis) - 1), grid_db)


def table_grid(points: LevelTable, header: str) -> tuple[LevelGrid, list[str]]:
    """The grid of one column's levels. A point that is missing or empty has no coverage."""
    levels_db = _levels_db(points.table, header)
    kept = _one_level_a_point(points, levels_db)
    lat_deg, lon_deg, levels_db = points.lat_deg[kept], points.lon_deg[kept], levels_db[kept]
    rows, columns = _grid_lines(-lat_deg), _grid_lines(lon_deg)
    shape = (int(rows[0].max()) + 1, int(columns[0].max()) + 1) if rows and columns else (0, 0)
    if rows and columns and len(kept) >= 0.3 * math.prod(shape):
        _check_cells(math.prod(shape))
        grid_db = np.full(shape, np.nan)
        grid_db[rows[0], columns[0]] = levels_db
        grid = LevelGrid(lon_deg.min(), lat_deg.max(), columns[1], rows[1], grid_db)
        note = _("The rows were read as a grid of {columns} by {rows} points.")
        note = note.format(columns=number(shape[1]), rows=number(shape[0]))
    else:
        levels_db[levels_db < np.max(levels_db, where=~np.isnan(levels_db), initial=-np.inf) - DEEPEST_DB] = np.nan
        grid = _resampled(lat_deg, lon_deg, levels_db)
        note = _("The points are not evenly spaced, so their levels were interpolated onto a grid of {step}°.")
        note = note.format(step=number(grid.lat_step_deg, 3, trim=True))
    grid, notes = _tidied(grid)
    return grid, [note, *notes]
