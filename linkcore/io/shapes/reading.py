"""Footprints and boundaries. Every outline is a valid area in WGS-84 (lon, lat), cut at the date line."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from linkcore.errors import InputError
from linkcore.i18n import _, listing
from linkcore.io.formats import headers
from linkcore.io.formats.crs import CrsError
from linkcore.io.formats.sources import (
    MAP_ENDINGS,
    TABLE_ENDINGS,
    Layers,
    any_bytes,
    choose,
    is_gxt,
    table_layers,
    text_of,
)
from linkcore.io.formats.table import Table
from linkcore.io.formats.text import quoted
from linkcore.io.shapes import attributes, outlines
from linkcore.io.shapes.attributes import Reading
from linkcore.io.shapes.features import Drawing, Feature, from_geometries, require_areas
from linkcore.io.shapes.gxt import read_diagrams
from linkcore.io.shapes.gxt_areas import from_diagram
from linkcore.io.shapes.outlines import Area
from linkcore.io.shapes.vertices import from_vertices
from linkcore.io.sites import quantities

__all__ = [
    "SHAPE_ENDINGS",
    "Boundary",
    "Contour",
    "CrsError",
    "Reading",
    "ShapeSet",
    "boundaries",
    "contours",
    "propose_reading",
    "read_shapes",
]

SHAPE_ENDINGS = (*MAP_ENDINGS, ".gxt", *TABLE_ENDINGS)


@dataclass(frozen=True, eq=False)
class ShapeSet:
    """One layer of a file. The three `_field` values are proposals for the user to confirm."""

    fields: tuple[str, ...]
    layers: tuple[str, ...]
    # The one of `layers` that was read.
    layer: str
    notes: tuple[str, ...]
    level_field: str | None
    name_field: str | None
    population_field: str | None
    sat_lon_deg: float | None
    drawing: Drawing = field(repr=False)


@dataclass(frozen=True)
class Contour:
    """The area of a footprint that lies within one level."""

    level_db: float
    outline: Area


@dataclass(frozen=True)
class Boundary:
    """A named area from a boundary file, perhaps with its population."""

    name: str
    population: float | None
    outline: Area


def _drawings(data: bytes, filename: str, crs: str | None) -> Layers[Drawing]:
    decoded = text_of(data)
    if decoded and (is_gxt(decoded[0]) or filename.lower().endswith(".gxt")):
        diagrams, notes = read_diagrams(decoded[0])
        if crs:
            notes.append(_("GXT is always in degrees, so the coordinate system that you named was not used."))
        return {title: partial(from_diagram, diagram, title, decoded[1] + notes) for title, diagram in diagrams.items()}

    def draw(load: Callable[[], Table]) -> Drawing:
        table = load()
        return from_vertices(table, crs) if table.geometries is None else from_geometries(table, crs)

    return {name: partial(draw, load) for name, load in table_layers(data, filename, (), "vertices").items()}


def read_shapes(data: bytes, filename: str, *, crs: str | None = None, layer: str | None = None) -> ShapeSet:
    """Read the outlines in one layer of a file. `crs` is an EPSG code, for projected coordinates."""

    def read(draw: Callable[[], Drawing]) -> Drawing:
        return require_areas(draw())

    with any_bytes():
        layers = {name: partial(read, draw) for name, draw in _drawings(data, filename, crs).items()}
        drawing, name, notes = choose(layers, layer, lambda _drawing: True)
        text = drawing.table.text.iloc[sorted({feature.position for feature in drawing.features})]
        name_field = attributes.propose_name_field(text)
        population_field = next(iter(headers.candidates("population", drawing.table.headers)), None)
        notes += drawing.notes
        if population_field:
            notes += quantities.read_quantity(drawing.table, population_field, quantities.POPULATION).notes
        if population_field and name_field and text[name_field].duplicated().any():
            notes.append(_("Where features share a name, equal populations count once and different ones are added."))
        return ShapeSet(
            fields=drawing.table.headers,
            layers=tuple(filter(None, layers)),
            layer=name,
            notes=tuple(notes),
            level_field=attributes.propose_level_field(text),
            name_field=name_field,
            population_field=population_field,
            sat_lon_deg=drawing.sat_lon_deg,
            drawing=drawing,
        )


def _header(shapes: ShapeSet, wanted: str | None) -> str:
    if wanted and (header := headers.find(wanted, shapes.fields)):
        return header
    if not shapes.fields:
        raise InputError(_("The outlines have no fields to give their level or name."))
    cause = _("There is no field {name}.").format(name=quoted(wanted)) if wanted else _("No field is chosen.")
    fields = listing(list(map(quoted, shapes.fields)), most=12)
    raise InputError(_("{cause} The fields are {fields}.").format(cause=cause, fields=fields))


def _cells(shapes: ShapeSet, header: str) -> list[str]:
    """The cell of each feature in a field."""
    column = shapes.drawing.table.text[header].tolist()
    return [column[feature.position] for feature in shapes.drawing.features]


def _fault(shapes: ShapeSet, feature: Feature, header: str, cause: object) -> InputError:
    return InputError(
        _("{place}, field {field}: {cause}").format(
            place=shapes.drawing.place(feature.position), field=header, cause=cause
        )
    )


def _outline(features: Sequence[Feature]) -> Area:
    polygons = [feature.outline for feature in features if not feature.from_line]
    lines = [feature.outline for feature in features if feature.from_line]
    with any_bytes():
        return outlines.merged([*polygons, outlines.nested(lines)] if lines else polygons)


def _by_level(shapes: ShapeSet, header: str) -> dict[float, list[Feature]]:
    cells = _cells(shapes, header)
    levels = defaultdict(list)
    for feature, cell in zip(shapes.drawing.features, cells, strict=True):
        try:
            levels[attributes.parse_level(cell)].append(feature)
        except InputError as error:
            raise _fault(shapes, feature, header, error if cell else _("The level is missing.")) from None
    if len(attributes.stated_kinds(list(set(cells)))) > 1:
        raise InputError(
            _("Field {field} holds both EIRP and G/T. Put each in a file of its own.").format(field=header)
        )
    return levels


def contours(shapes: ShapeSet, level_field: str | None) -> list[Contour]:
    """One contour for each level, highest first. A closed line inside another of its level bounds a hole."""
    levels = _by_level(shapes, _header(shapes, level_field))
    return [Contour(level_db, _outline(levels[level_db])) for level_db in sorted(levels, reverse=True)]


def propose_reading(shapes: ShapeSet, level_field: str | None) -> Reading:
    """Whether the levels seem to be EIRP or G/T, and absolute or relative to the peak."""
    header = _header(shapes, level_field)
    _by_level(shapes, header)
    return attributes.reading(header, _cells(shapes, header), shapes.drawing.direction, shapes.drawing.peak_db)


def _population(name: str, counts: list[float]) -> float | None:
    """The population of an area that is made of several features."""
    known = [count for count in counts if not math.isnan(count)]
    # The islands of a province each repeat its total; its municipalities each have their own.
    if len(set(known)) < 2:
        return known[0] if known else None
    inhabited = [count for count in known if count]
    if len(known) < len(counts) or len(set(inhabited)) < len(inhabited):
        raise InputError(
            _(
                "The populations of the features named {name} cannot be added up: some are missing or repeated. "
                "Give the area one total."
            ).format(name=quoted(name))
        )
    return sum(known)


def boundaries(shapes: ShapeSet, name_field: str | None, population_field: str | None = None) -> list[Boundary]:
    """One boundary for each name, in the file's order. A feature with no name is named by its place in the file."""
    drawing = shapes.drawing
    names = _cells(shapes, _header(shapes, name_field)) if name_field else [""] * len(drawing.features)
    groups = defaultdict(list)
    for feature, name in zip(drawing.features, names, strict=True):
        groups[name or drawing.place(feature.position)].append(feature)
    found = [Boundary(name, None, _outline(features)) for name, features in groups.items()]
    if not population_field:
        return found
    header = _header(shapes, population_field)
    read = quantities.read_quantity(drawing.table, header, quantities.POPULATION)
    for feature in drawing.features:
        if feature.position in read.problems:
            raise _fault(shapes, feature, header, read.problems[feature.position])
    counts = {name: read.values[sorted({item.position for item in group})].tolist() for name, group in groups.items()}
    return [replace(boundary, population=_population(boundary.name, counts[boundary.name])) for boundary in found]
