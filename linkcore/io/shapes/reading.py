"""Footprints and boundaries. Every outline is a valid area in WGS-84 (lon, lat), cut at the date line."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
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
    "Contour",
    "CrsError",
    "Reading",
    "ShapeSet",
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


def field_named(shapes: ShapeSet, wanted: str | None) -> str:
    if wanted and (header := headers.find(wanted, shapes.fields)):
        return header
    if not shapes.fields:
        raise InputError(_("The outlines have no fields to give their level or name."))
    cause = _("There is no field {name}.").format(name=quoted(wanted)) if wanted else _("No field is chosen.")
    fields = listing(list(map(quoted, shapes.fields)), most=12)
    raise InputError(_("{cause} The fields are {fields}.").format(cause=cause, fields=fields))


def cells_of(shapes: ShapeSet, header: str) -> list[str]:
    """The cell of each feature in a field."""
    column = shapes.drawing.table.text[header].tolist()
    return [column[feature.position] for feature in shapes.drawing.features]


def fault_in(shapes: ShapeSet, feature: Feature, header: str, cause: object) -> InputError:
    return InputError(
        _("{place}, field {field}: {cause}").format(
            place=shapes.drawing.place(feature.position), field=header, cause=cause
        )
    )


def outline_of(features: Sequence[Feature]) -> Area:
    polygons = [feature.outline for feature in features if not feature.from_line]
    lines = [feature.outline for feature in features if feature.from_line]
    with any_bytes():
        return outlines.merged([*polygons, outlines.nested(lines)] if lines else polygons)


def _by_level(shapes: ShapeSet, header: str) -> dict[float, list[Feature]]:
    cells = cells_of(shapes, header)
    levels = defaultdict(list)
    for feature, cell in zip(shapes.drawing.features, cells, strict=True):
        try:
            levels[attributes.parse_level(cell)].append(feature)
        except InputError as error:
            raise fault_in(shapes, feature, header, error if cell else _("The level is missing.")) from None
    if len(attributes.stated_kinds(list(set(cells)))) > 1:
        raise InputError(
            _("Field {field} holds both EIRP and G/T. Put each in a file of its own.").format(field=header)
        )
    return levels


def contours(shapes: ShapeSet, level_field: str | None) -> list[Contour]:
    """One contour for each level, highest first. A closed line inside another of its level bounds a hole."""
    levels = _by_level(shapes, field_named(shapes, level_field))
    return [Contour(level_db, outline_of(levels[level_db])) for level_db in sorted(levels, reverse=True)]


def propose_reading(shapes: ShapeSet, level_field: str | None) -> Reading:
    """Whether the levels seem to be EIRP or G/T, and absolute or relative to the peak."""
    header = field_named(shapes, level_field)
    _by_level(shapes, header)
    return attributes.reading(header, cells_of(shapes, header), shapes.drawing.direction, shapes.drawing.peak_db)
