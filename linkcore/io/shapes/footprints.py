"""A footprint file, whether it holds contours or a grid of levels."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath

import numpy as np

from linkcore.errors import InputError
from linkcore.i18n import _, listing, number
from linkcore.io.formats.geotiff import GEOTIFF_ENDINGS, is_tiff
from linkcore.io.formats.sources import any_bytes, choose
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted
from linkcore.io.shapes import attributes, nesting
from linkcore.io.shapes.attributes import Clues, Kind, Reading
from linkcore.io.shapes.features import Boresight, Drawing, require_areas
from linkcore.io.shapes.level_grids import LevelGrid, LevelTable, level_table, raster_bands, table_grid
from linkcore.io.shapes.outlines import Area
from linkcore.io.shapes.reading import SHAPE_ENDINGS, drawing_of, layers_of, one_of

_TIFF_ENDINGS = tuple(f".{ending}" for ending in GEOTIFF_ENDINGS)
FOOTPRINT_ENDINGS = (*SHAPE_ENDINGS, *_TIFF_ENDINGS)
MAX_LEVELS = 200
MAX_OUTLINES = 20_000


@dataclass(frozen=True)
class Contour:
    """The ground on which a footprint reaches one level."""

    level_db: float
    outline: Area


@dataclass(frozen=True, eq=False)
class Pattern:
    """A beam's levels as its file gives them: contours, highest first, with their boresights; or else a grid."""

    contours: tuple[Contour, ...] = ()
    boresights: tuple[Boresight, ...] = ()
    grid: LevelGrid | None = None
    notes: tuple[str, ...] = ()
    clues: Clues = field(default_factory=Clues)

    @property
    def range_db(self) -> tuple[float, float]:
        """The lowest and the highest level of the contours or the grid."""
        if self.grid:
            return float(np.nanmin(self.grid.levels_db)), float(np.nanmax(self.grid.levels_db))
        return self.contours[-1].level_db, self.contours[0].level_db

    def reading(self, quantity: Kind | None = None) -> Reading:
        """Whether the levels seem to be EIRP or G/T, unless that is known, and absolute or relative to the peak."""
        return attributes.reading(self.clues, self.range_db[1], quantity)


@dataclass(frozen=True, eq=False)
class FootprintFile:
    """One layer of a footprint file. `level_field` is a proposal for the user to confirm."""

    name: str
    fields: tuple[str, ...]
    level_field: str | None
    layers: tuple[str, ...]
    # The one of `layers` that was read.
    layer: str
    notes: tuple[str, ...]
    sat_lon_deg: float | None
    content: Drawing | LevelTable | LevelGrid = field(repr=False)

    def pattern(self, level_field: str | None = None) -> Pattern:
        """The levels that one field holds; by default, the proposed one."""
        clues = Clues(names=(PurePosixPath(self.name).stem, self.layer))
        if isinstance(self.content, LevelGrid):
            return Pattern(grid=self.content, notes=self.notes, clues=clues)
        if isinstance(self.content, Drawing) and self.content.is_service_area:
            raise InputError(
                _("This GXT diagram is a service area, which has no levels. Use the beam's gain contours.")
            )
        if self.fields and not (level_field or self.level_field):
            cause = _("It is not clear which field holds the levels. Choose the field, from {fields}.")
            raise InputError(cause.format(fields=listing(list(map(quoted, self.fields)), most=12)))
        header = one_of(self.fields, level_field or self.level_field)
        with any_bytes():
            if isinstance(self.content, Drawing):
                found = _contoured(self.content, header, replace(clues, field=header))
                return replace(found, notes=self.notes + found.notes)
            grid, notes = table_grid(self.content, header)
        clues = replace(clues, field=header, cells=tuple(self.content.table.text[header][:50]))
        return Pattern(grid=grid, notes=(*self.notes, *notes), clues=clues)


def _levelled_areas(drawing: Drawing, header: str) -> list[tuple[float, Area, str]]:
    cells, areas = drawing.described[header].to_dict(), []
    for feature in drawing.features:
        cell, place = cells[feature.position], drawing.place(feature.position)
        try:
            areas.append((attributes.parse_level(cell), feature.outline, place))
        except InputError as error:
            words = {"place": place, "field": header, "cause": error if cell else _("The level is missing.")}
            raise InputError(_("{place}, field {field}: {cause}").format(**words)) from None
    if len(attributes.stated_kinds(list(set(cells.values())))) > 1:
        raise InputError(
            _("Field {field} holds both EIRP and G/T. Put each in a file of its own.").format(field=header)
        )
    if len({level_db for level_db, _area, _place in areas}) > MAX_LEVELS or len(areas) > MAX_OUTLINES:
        cause = _(
            "A footprint may have at most {levels} levels and {outlines} outlines. If these are the cells of a grid, "
            "export it as a GeoTIFF."
        )
        raise InputError(cause.format(levels=MAX_LEVELS, outlines=number(MAX_OUTLINES)))
    return areas


def _contoured(drawing: Drawing, header: str, clues: Clues) -> Pattern:
    areas, notes = nesting.level_areas(_levelled_areas(drawing, header))
    if not areas:
        raise InputError(
            " ".join([_("There is no polygon or closed line. Choose a file or a layer that holds areas."), *notes])
        )
    contours = tuple(Contour(level_db, area) for level_db, area in areas.items())
    cells = tuple(drawing.described[header].unique())
    clues = replace(clues, cells=cells, direction=drawing.direction, peak_db=drawing.peak_db)
    return Pattern(contours, tuple(drawing.boresights), notes=tuple(notes), clues=clues)


def read_footprint(data: bytes, filename: str, *, crs: str | None = None, layer: str | None = None) -> FootprintFile:
    """Read one layer of a footprint file. `crs` is an EPSG code, for projected coordinates."""

    def of_table(table: Table) -> Drawing | LevelTable:
        return level_table(table, crs) or drawing_of(table, crs)

    def read(load: Callable[[], Drawing | LevelTable]) -> Drawing | LevelTable:
        content = load()
        return require_areas(content) if isinstance(content, Drawing) else content

    with any_bytes():
        if is_tiff(data) or filename.lower().endswith(_TIFF_ENDINGS):
            bands = raster_bands(data)
            (grid, more), name, notes = choose(bands, layer, lambda _band: True)
            names = tuple(bands) if len(bands) > 1 else ()
            return FootprintFile(filename, (), None, names, name, (*notes, *more), None, grid)
        layers = {name: partial(read, load) for name, load in layers_of(data, filename, crs, of_table).items()}
        content, name, notes = choose(layers, layer, lambda _content: True)
        level_field: str | None
        if isinstance(content, LevelTable):
            fields, level_field, sat_lon_deg = content.fields, content.level_field, None
        else:
            fields, sat_lon_deg = content.table.headers, content.sat_lon_deg
            level_field = attributes.propose_level_field(content.described)
    names, notes = tuple(filter(None, layers)), notes + content.notes
    return FootprintFile(filename, fields, level_field, names, name, tuple(notes), sat_lon_deg, content)
