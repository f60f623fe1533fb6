"""Footprints and boundaries. Every outline is a valid area in WGS-84 (lon, lat), cut at the date line."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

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
from linkcore.io.shapes.features import Drawing, Feature, from_geometries, require_areas
from linkcore.io.shapes.gxt import read_diagrams
from linkcore.io.shapes.gxt_areas import from_diagram
from linkcore.io.shapes.name_field import propose_name_field
from linkcore.io.shapes.outlines import Area
from linkcore.io.shapes.shape_cells import with_geometries
from linkcore.io.shapes.vertices import from_vertices
from linkcore.io.sites import quantities

__all__ = ["SHAPE_ENDINGS", "CrsError", "ShapeSet", "read_shapes"]

_T = TypeVar("_T")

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


def drawing_of(table: Table, crs: str | None) -> Drawing:
    return from_vertices(table, crs) if table.geometries is None else from_geometries(table, crs)


def layers_of(data: bytes, filename: str, crs: str | None, of_table: Callable[[Table], _T]) -> Layers[Drawing | _T]:
    """A reader for each diagram of a GXT file, or else for what `of_table` makes of each sheet or layer."""
    decoded = text_of(data)
    if decoded and (is_gxt(decoded[0]) or filename.lower().endswith(".gxt")):
        diagrams, notes = read_diagrams(decoded[0])
        if crs:
            notes.append(_("GXT is always in degrees, so the coordinate system that you named was not used."))
        return {title: partial(from_diagram, diagram, title, decoded[1] + notes) for title, diagram in diagrams.items()}

    def draw(load: Callable[[], Table]) -> _T:
        return of_table(with_geometries(load()))

    return {name: partial(draw, load) for name, load in table_layers(data, filename, (), "vertices").items()}


def read_shapes(data: bytes, filename: str, *, crs: str | None = None, layer: str | None = None) -> ShapeSet:
    """Read the outlines in one layer of a file. `crs` is an EPSG code, for projected coordinates."""

    def read(draw: Callable[[], Drawing]) -> Drawing:
        return require_areas(draw())

    with any_bytes():
        drawings = layers_of(data, filename, crs, partial(drawing_of, crs=crs))
        layers = {name: partial(read, draw) for name, draw in drawings.items()}
        drawing, name, notes = choose(layers, layer, lambda _drawing: True)
        text = drawing.described
        name_field = propose_name_field(text)
        population_field = next(iter(headers.candidates("population", drawing.table.headers)), None)
        notes += drawing.notes
        if population_field:
            notes += quantities.read_quantity(drawing.table, population_field, quantities.POPULATION).notes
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
    return one_of(shapes.fields, wanted)


def one_of(known: tuple[str, ...], wanted: str | None) -> str:
    """The field that is meant, or an error that lists the fields."""
    if wanted and (header := headers.find(wanted, known)):
        return header
    if not known:
        raise InputError(_("The outlines have no fields to give their level or name."))
    cause = _("There is no field {name}.").format(name=quoted(wanted)) if wanted else _("No field is chosen.")
    fields = listing(list(map(quoted, known)), most=12)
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
